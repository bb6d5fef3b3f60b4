/* One federate's own time: its promise, the bound that it has been given, and the grants that it
 * gives itself from that. It knows no queue: where a message matters, the caller passes the tag of
 * the earliest one as `first`, or TAC_NEVER if it has none.
 *
 * Others may read the struct. Only this folder writes a promise or a bound. */
#ifndef TAC_TIME_TIMELINE_H
#define TAC_TIME_TIMELINE_H

#include "base/image.h"
#include "time/tag.h"

typedef enum tac_policy {
    TAC_OFF,
    TAC_ASKED,   /* regulation only: the executive has yet to say where it starts */
    TAC_PENDING, /* the confirmation waits for a bound */
    TAC_ON
} tac_policy;

typedef enum tac_phase {
    TAC_GRANTED,
    TAC_WAITING,    /* for a bound */
    TAC_DELIVERING, /* the grant is decided, and the messages up to it are being delivered */
    TAC_ENDED
} tac_phase;

typedef struct tac_timeline {
    tactus_time_type type;
    tac_resolution resolution;
    tac_time until;
    tac_tag now, bound;
    tac_tag closed;  /* what its grants have ruled out: no message may come below it */
    tac_tag promise; /* zero until it regulates */
    tac_time lookahead;
    tac_policy regulation, constraint;
    tac_time regulation_start;
    bool asynchronous;
    bool warned_of_near_miss;

    tac_phase phase;
    uint64_t grants;
    tactus_request_kind kind;
    tac_tag requested;
    tac_tag grant;         /* while delivering */
    tac_tag reported_head; /* where the executive takes the grant to be */
    tac_tag galt;          /* the answer to the last query */

    uint64_t flushes;  /* how many the executive has been asked for */
    bool flushing;     /* the last of them has no answer yet */
    bool spared;       /* the bound in that answer stopped short of GALT */
    bool has_recalled; /* a request_retraction is queued, or has run during this request */
    tac_tag recalled;  /* the least tag of those */
} tac_timeline;

/* The policy. The caller has checked that each change is allowed. */

/* Takes the executive's word on where regulation starts. False if that cannot be right. */
bool tac_timeline_take_regulation(tac_timeline *time, tac_time start, tac_tag promise);
void tac_timeline_stop_regulating(tac_timeline *time);
void tac_timeline_lift_constraint(tac_timeline *time);
void tac_timeline_set_lookahead(tac_timeline *time, tac_time lookahead);
/* The tag that GALT must reach before a pending policy is confirmed. */
tac_tag tac_policy_need(const tac_timeline *time);
/* After a decrease, this is more than was asked for. */
tac_time tac_lookahead_in_force(const tac_timeline *time);

/* Bounds. */

static inline void tac_timeline_take_bound(tac_timeline *time, tac_tag bound)
{
    time->bound = tac_tag_max(time->bound, bound);
}

/* The answer to a query, which binds as a bound does. */
void tac_timeline_take_galt(tac_timeline *time, tac_tag galt);
void tac_timeline_take_flushed(tac_timeline *time, uint64_t serial, tac_tag bound, bool spared);

/* An advance goes through these in turn, and ends in the last if its grant is past the end time. */

/* The caller has checked that `tag` has not passed. */
void tac_timeline_request(tac_timeline *time, tactus_request_kind kind, tac_tag tag, tac_tag first);
/* Fixes `grant`, which the bound covers. The messages that are due are then delivered. */
void tac_timeline_decide(tac_timeline *time);
void tac_timeline_grant(tac_timeline *time);
void tac_timeline_end(tac_timeline *time);

/* The least tag that the federate may send now. */
tac_tag tac_send_floor(const tac_timeline *time);
/* The same by the standard, where the request counts until the callback of its grant. */
tac_tag tac_standard_send_floor(const tac_timeline *time);

/* Its share of a save. A change here is a change of the file's version. */
void tac_image_timeline(tac_image *image, tac_timeline *time);

static inline bool tac_is_available(tactus_request_kind kind)
{
    return kind == TACTUS_REQUEST_TIME_ADVANCE_AVAILABLE ||
           kind == TACTUS_REQUEST_NEXT_MESSAGE_AVAILABLE;
}

static inline bool tac_is_flush(const tac_timeline *time)
{
    return time->kind == TACTUS_REQUEST_FLUSH_QUEUE && time->constraint == TAC_ON;
}

/* Whether the last bound allows the pending request a grant here. */
static inline bool tac_is_covered(const tac_timeline *time, tac_tag grant)
{
    return time->constraint != TAC_ON ||
           (!time->flushing &&
            !tac_tag_before(time->bound, tac_needed_until(time->kind, grant, time->until)));
}

/* The least of the requested tag, the earliest message, and the earliest retraction. */
static inline tac_tag tac_next_event(const tac_timeline *time, tac_tag first)
{
    tac_tag next = tac_tag_min(time->requested, first);
    if (time->has_recalled)
        next = tac_tag_min(next, time->recalled);
    /* Only a message whose notice was withheld can be in the past. Time does not go back for it. */
    return tac_tag_max(next, time->now);
}

/* Where the grant would be. */
static inline tac_tag tac_target(const tac_timeline *time, tac_tag first)
{
    if (!tac_is_next_message(time->kind) || time->constraint != TAC_ON)
        return time->requested;
    tac_tag next = tac_next_event(time, first);
    return tac_is_flush(time) && !time->flushing && !tac_is_covered(time, next) ? time->bound
                                                                                : next;
}

/* The executive has the wrong idea of a next-message grant if the message has been dropped here, or
 * has come with no notice. */
static inline bool tac_is_misreported(const tac_timeline *time, tac_tag grant)
{
    return tac_is_next_message(time->kind) && time->constraint == TAC_ON &&
           (grant.time != time->reported_head.time || grant.step != time->reported_head.step);
}

/* Whether a message is delivered before the grant that has been decided. */
static inline bool tac_is_due(const tac_timeline *time, tac_tag tag)
{
    if (time->kind == TACTUS_REQUEST_FLUSH_QUEUE)
        return tag.time <= time->until;
    if (time->grant.time <= time->until && tac_is_available(time->kind))
        return tag.time <= time->grant.time && !tac_tag_before(time->bound, tag);
    return tac_tag_before(tag, tac_needed_until(time->kind, time->grant, time->until));
}

static inline bool tac_is_advancing(const tac_timeline *time)
{
    return time->phase == TAC_WAITING || time->phase == TAC_DELIVERING;
}

/* The time that the lookahead counts from. */
static inline tac_time tac_lookahead_origin(const tac_timeline *time)
{
    return time->phase == TAC_WAITING      ? time->requested.time
           : time->phase == TAC_DELIVERING ? time->grant.time
                                           : time->now.time;
}

static inline bool tac_policy_is_pending(const tac_timeline *time)
{
    return time->constraint == TAC_PENDING || time->regulation == TAC_PENDING;
}

static inline tactus_time tac_public_time(const tac_timeline *time, tac_time value)
{
    return tac_time_export(time->type, value);
}

#endif
