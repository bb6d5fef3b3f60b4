/* What a federate's probe sends to `tactus profile`. It is never stored, so it may change.
 *
 * A frame's measurements are a tac_probe_head, and then a tac_probe_start with the host's name, or
 * any number of segments. Each struct travels as its numbers, in order. Durations are in
 * nanoseconds, and clock readings are the federate's own. */
#ifndef TAC_WIRE_PROBE_H
#define TAC_WIRE_PROBE_H

#include "base/pack.h"
#include "base/reader.h"

typedef struct tac_probe_head {
    uint64_t is_start;
    uint64_t handle;
    uint64_t clock; /* just before the frame leaves; zero if it may leave later */
} tac_probe_head;

typedef struct tac_probe_start {
    uint64_t clock;                 /* where the first segment begins */
    uint64_t round_trip;            /* the shortest of a few to the executive */
    uint64_t running, queued;       /* its thread's time so far on a core, and in line for one */
    uint64_t time_type, resolution; /* the second is the bits of a double */
    uint64_t cores, core_mask;      /* that it may use; the mask has them modulo 64 */
} tac_probe_start;

/* How a segment ends. */
typedef enum tac_segment_end {
    TAC_ENDS_PLAINLY, /* any wait in it was for a timeout */
    TAC_ENDS_IN_REQUEST,
    TAC_ENDS_IN_RESIGNATION,
    TAC_AWAITS_GRANT,   /* up to the first callback that belongs to the grant */
    TAC_AWAITS_MESSAGE, /* one in receive order */
    TAC_AWAITS_OTHERS   /* for the roster, a synchronization point, a save, credit and so on */
} tac_segment_end;

typedef enum tac_segment_flags {
    TAC_SEGMENT_REGULATING = 1,
    TAC_SEGMENT_CONSTRAINED = 2,
    TAC_SEGMENT_ADVANCING = 4,
    TAC_SEGMENT_READY = 8,        /* the roster no longer waits for it */
    TAC_SEGMENT_EMPTY_GRANT = 16, /* no message came between the request and the grant */
    TAC_SEGMENT_PAST_THE_END = 32 /* the run ended in place of the grant */
} tac_segment_flags;

/* A federate's life is a row of these, with no gaps: some work, and then a wait. */
typedef struct tac_segment {
    uint64_t end, flags;
    uint64_t computing, in_rti, waiting; /* their sum is its length */
    /* Parts of the first two, and of the third, in which the thread was not on a core. */
    uint64_t work_asleep, work_queued, wait_queued;
    uint64_t round_trips; /* of calls that the executive answers, which are in `in_rti` */
    /* The numbers of its last message that left at the segment's start, and by the end of its work.
     */
    uint64_t sent_at_start, sent_at_end;
    uint64_t sender, message;        /* the handle and the number that it awaits */
    uint64_t kind;                   /* of the last request */
    uint64_t time, step;             /* the tag that it requests, or is granted, or else is at */
    uint64_t bound_time, bound_step; /* what a grant needed; for any other end, the promise */
    uint64_t lookahead;
    uint64_t headroom; /* one more than the least from its time to a stamp, if that has fallen */
} tac_segment;

static inline void tac_pack_numbers(tac_buffer *buffer, const void *numbers, size_t size)
{
    for (size_t at = 0; at < size; at += sizeof(uint64_t)) {
        uint64_t number;
        memcpy(&number, (const char *)numbers + at, sizeof number);
        tac_pack_uint(buffer, number);
    }
}

static inline void tac_read_numbers(tac_reader *reader, void *numbers, size_t size)
{
    for (size_t at = 0; at < size; at += sizeof(uint64_t)) {
        uint64_t number = tac_read_uint(reader);
        memcpy((char *)numbers + at, &number, sizeof number);
    }
}

#endif
