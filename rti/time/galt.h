/* The GALT algorithms. They differ in how they account for messages on direct routes, and so in
 * when the promises may be turned into bounds. */
#ifndef TAC_FEDEX_GALT_H
#define TAC_FEDEX_GALT_H

#include "state.h"

struct tac_galt {
    tactus_galt_algorithm name;
    /* Something about time has changed: sends the bounds that can be sent, or sets about it. */
    void (*settle)(tac_federation *federation);
    /* What a query may be told, given the GALT that the promises make now. */
    tac_tag (*query)(tac_seat *seat, tac_tag promised);
    /* The seat has become constrained, or regulating. */
    void (*enter)(tac_seat *seat, bool regulating);
    /* The seat has been taken out of its federation. */
    void (*leave)(tac_seat *seat);
};

extern const tac_galt tac_notice_galt, tac_cut_galt;

/* The least two of some tags, from which each seat's "least of the others" follows. */
typedef struct tac_least {
    tac_tag first, second;
    const tac_seat *holder; /* of the first */
} tac_least;

/* Sets the output of every seat's live stance, or of its frozen one, and returns the least two. */
tac_least tac_survey(tac_federation *federation, bool frozen);

static inline tac_tag tac_least_of_others(const tac_least *least, const tac_seat *seat)
{
    return least->holder == seat ? least->second : least->first;
}

/* The promise if the request is granted at `tag`. */
static inline tac_tag tac_promise_at(const tac_federation *federation, const tac_stance *stance,
                                     tac_tag tag)
{
    return tac_tag_max(stance->promise,
                       tac_promise_after(federation->time_type, &federation->resolution,
                                         stance->kind, tag, stance->lookahead));
}

/* No federate is granted a time past this for now. */
static inline tac_time tac_horizon(const tac_federation *federation)
{
    return federation->save_time < federation->until ? federation->save_time : federation->until;
}

/* The bound that the seat's last request needs. */
static inline tac_tag tac_need(const tac_seat *seat)
{
    return tac_needed_until(seat->live.kind, seat->live.head, tac_horizon(seat->federation));
}

static inline bool tac_is_blocked(const tac_seat *seat)
{
    return seat->live.kind != TACTUS_REQUEST_NONE && tac_tag_before(seat->bound, tac_need(seat));
}

static inline bool tac_is_freed_by(const tac_seat *seat, tac_tag galt)
{
    return tac_is_blocked(seat) && !tac_tag_before(galt, tac_need(seat));
}

/* Brings a next-message request forward to a message. Returns whether it moved. */
bool tac_lower_head(const tac_federation *federation, tac_stance *stance, tac_tag tag);
void tac_raise_bound(tac_seat *seat, tac_tag bound);
/* Sends a bound to each federate that these outputs free. */
void tac_send_bounds(tac_federation *federation, const tac_least *outputs);

#endif
