/* Taps, which are shown what a federation's members do, and the stand-ins that a tap may drive. */
#ifndef TAC_FEDEX_OBSERVE_TAP_H
#define TAC_FEDEX_OBSERVE_TAP_H

#include "core/member.h"

extern tac_fedex_service tac_fedex_tap_service;

/* A federation's part. */
typedef struct tac_tapping {
    TAC_VECTOR(tac_session *) taps;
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
    tac_federation *federation; /* null unless it is a tap */
    tac_session *clock;         /* null until it holds time */
    tac_session *driver;        /* for a stand-in: the tap whose connection it shares */
} tac_tap_part;

static inline tac_tapping *tac_tapping_of(const tac_federation *federation)
{
    return TAC_PART(tac_fedex_tap_service, federation, federation);
}

static inline tac_tally *tac_tally_of(const tac_member *member)
{
    return TAC_PART(tac_fedex_tap_service, member, member);
}

static inline tac_tap_part *tac_tap_part_of(const tac_session *session)
{
    return TAC_PART(tac_fedex_tap_service, session, session);
}

/* tap.c */

/* Tells the taps, once, that the roster is ready, if it is. */
void tac_tap_readiness(tac_federation *federation);

/* stand_in.c */

/* Stand-ins have no state that a save could keep, so this refuses a save or a restore. */
tactus_status tac_check_no_stand_ins(const tac_federation *federation, tac_error *error);
void tac_stand_ins_end(tac_session *driver, bool lost);

void tac_on_stand_in(tac_session *session, const tac_stand_in_frame *frame);

#endif
