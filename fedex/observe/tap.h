/* Taps, which are shown what a federation's members do, and the stand-ins that a tap may drive. */
#ifndef TAC_FEDEX_TAP_H
#define TAC_FEDEX_TAP_H

#include "wire/frames.h"

struct tac_federation;
struct tac_fedex;
struct tac_instance;
struct tac_member;
struct tac_session;

typedef struct tac_tapping {
    TAC_VECTOR(struct tac_session *) taps;
    uint64_t points;    /* registered so far */
    size_t model_size;  /* of the packed model that the taps have */
    tac_tag past_bound; /* the highest of those who left, unless a regulator has begun lower */
    bool told_ready;
} tac_tapping;

/* A member's part. */
typedef struct tac_tally {
    uint64_t calls;
    tac_time shown_time;
    bool said_ready, flushes;
    bool uncopied; /* it has yet to hear that its direct messages are to be copied */
} tac_tally;

/* A session's part. */
typedef struct tac_tap_part {
    struct tac_federation *federation; /* null unless it is a tap */
    struct tac_session *clock;         /* null until it holds time */
    struct tac_session *driver;        /* for a stand-in, which has no connection: its tap */
} tac_tap_part;

/* tap.c; each follows what it names, unless it says otherwise */

void tac_tap_note(struct tac_member *member, const tac_frame *frame);
void tac_tap_model(struct tac_federation *federation, tactus_bytes model);
void tac_tap_join(struct tac_member *member, tactus_bytes model);
void tac_tap_point(struct tac_member *member, const tac_register_point_frame *frame);
void tac_tap_readiness(struct tac_federation *federation);
/* These two come before. */
void tac_tap_leave(struct tac_member *member, bool delete_objects, bool lost);
void tac_tap_removal(struct tac_member *member, const struct tac_instance *instance);
/* As a restore commits, and once it is complete. */
void tac_taps_hand_over(struct tac_federation *past, struct tac_federation *restored);
void tac_taps_start_over(struct tac_federation *federation);
void tac_taps_close(struct tac_federation *federation);
/* Ends the session's tap, if it has one. Its stand-ins resign, or are `lost`. */
void tac_tap_close(struct tac_session *session, bool lost);

/* stand_in.c */

/* Stand-ins have no state that a save could keep, so this refuses a save or a restore. */
tactus_status tac_check_no_stand_ins(const struct tac_federation *federation, tac_error *error);
void tac_stand_ins_end(struct tac_session *driver, bool lost);
/* Lets each stand-in read, and so drop, what it has been sent in this turn. */
void tac_stand_ins_read(struct tac_fedex *fedex);

#endif
