/* What the executive notes about a federate that may be stalled. Nothing here affects a run. */
#ifndef TAC_FEDEX_STALL_H
#define TAC_FEDEX_STALL_H

#include "wire/frames.h"

typedef enum tac_hold {
    TAC_FREE,
    TAC_BY_ROSTER,
    TAC_BY_TIME,
    TAC_BY_POINT,
    TAC_BY_CREDIT
} tac_hold;

/* If any of this differs between two looks, the federate has moved. */
typedef struct tac_headway {
    tac_hold hold;
    tac_tag bound;
    tac_time now;
    uint64_t points_passed, credited;
} tac_headway;

typedef struct tac_stall {
    uint64_t points_passed;
    tac_headway headway;
    int64_t since, next_warning; /* while it is held */

    /* Its answer to the last inquiry, which holds until another frame passes either way. */
    bool asked;
    tac_wait_kind wait;
    bool advancing;
    const struct tac_point *point; /* for TAC_WAIT_POINT; only ever compared */
    uint64_t frames_sent, frames_received;

    bool stuck, told_stuck;
} tac_stall;

#endif
