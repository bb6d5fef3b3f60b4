/* Tags, and the arithmetic of the time protocol, which both state machines must do alike. */
#ifndef TAC_TIME_TAG_H
#define TAC_TIME_TAG_H

#include "base/image.h"
#include "base/resolution.h"
#include "base/time_value.h"

#include <tactus/report.h>

typedef struct tac_tag {
    tac_time time;
    uint32_t step;
} tac_tag;

#define TAC_LAST_STEP UINT32_MAX /* no message has it: as a bound it means "only after" */
#define TAC_NEVER ((tac_tag){TAC_NO_TIME, TAC_LAST_STEP})

static inline bool tac_tag_before(tac_tag a, tac_tag b)
{
    return a.time < b.time || (a.time == b.time && a.step < b.step);
}

static inline tac_tag tac_tag_min(tac_tag a, tac_tag b)
{
    return tac_tag_before(b, a) ? b : a;
}

static inline tac_tag tac_tag_max(tac_tag a, tac_tag b)
{
    return tac_tag_before(a, b) ? b : a;
}

/* Only float64 time has a resolution. TAC_NO_TIME passes through. */
static inline tac_time tac_time_round(const tac_resolution *resolution, tac_time time)
{
    return __builtin_expect(resolution->value == 0, 1)
               ? time
               : tac_double_time(tac_rounded(resolution, tac_time_double(time)));
}

/* A time after this one, with none between them that the federation can have. */
static inline tac_time tac_time_next(const tac_resolution *resolution, tac_time time)
{
    return resolution->value == 0
               ? time + 1
               : tac_double_time(tac_next_rounded(resolution, tac_time_double(time)));
}

/* Saturates at the final time. */
static inline tac_time tac_time_sum(tactus_time_type type, const tac_resolution *resolution,
                                    tac_time a, tac_time b)
{
    tac_time sum =
        type == TACTUS_TIME_INT64
            ? a + b
            : tac_time_round(resolution, tac_double_time(tac_time_double(a) + tac_time_double(b)));
    return sum < tac_final_time(type) ? sum : tac_final_time(type);
}

/* The least interval found that takes `from` to `to` or just past it. Rounding can make a plain
 * difference fall short. Subtraction being sum's inverse, it also finds a time from an interval. */
tac_time tac_time_gap(tactus_time_type type, const tac_resolution *resolution, tac_time from,
                      tac_time to);

/* Whether a message brings the grant forward. */
static inline bool tac_is_next_message(tactus_request_kind kind)
{
    return (1U << TACTUS_REQUEST_NEXT_MESSAGE | 1U << TACTUS_REQUEST_NEXT_MESSAGE_AVAILABLE |
            1U << TACTUS_REQUEST_NEXT_STEP | 1U << TACTUS_REQUEST_FLUSH_QUEUE) >>
               kind % 32 &
           1;
}

/* The bound that allows a grant at `tag`. */
static inline tac_tag tac_needed(tactus_request_kind kind, tac_tag tag)
{
    if (kind == TACTUS_REQUEST_TIME_ADVANCE || kind == TACTUS_REQUEST_NEXT_MESSAGE)
        tag.step = TAC_LAST_STEP;
    else if (kind == TACTUS_REQUEST_NEXT_STEP && tag.step != TAC_LAST_STEP)
        tag.step++;
    return tag;
}

/* The same in a run that ends at `until`: past it, only the messages up to the end are awaited. */
static inline tac_tag tac_needed_until(tactus_request_kind kind, tac_tag tag, tac_time until)
{
    if (kind != TACTUS_REQUEST_TIME_POLICY && tag.time > until)
        return (tac_tag){until, TAC_LAST_STEP};
    return tac_needed(kind, tag);
}

/* The least tag that a federate may send once it is granted at `tag` or later. It never falls as
 * `tag` rises. */
static inline tac_tag tac_promise_after(tactus_time_type type, const tac_resolution *resolution,
                                        tactus_request_kind kind, tac_tag tag, tac_time lookahead)
{
    /* Nothing follows the final time, so requests of all kinds for it can be granted together. */
    if (tag.time >= tac_final_time(type))
        return (tac_tag){tag.time, TAC_LAST_STEP};
    if (kind == TACTUS_REQUEST_FLUSH_QUEUE) /* it may be granted at a bound, and still send there */
        tag.step = 0;
    tac_time sum = tac_time_sum(type, resolution, tag.time, lookahead);
    if (sum == tag.time)
        return tac_needed(kind, tag);
    /* "After t" carries over to "after t + L" unless the next time rounds to the same sum. */
    bool after =
        tag.step == TAC_LAST_STEP &&
        tac_time_sum(type, resolution, tac_time_next(resolution, tag.time), lookahead) > sum;
    return (tac_tag){sum, after ? TAC_LAST_STEP : 0};
}

/* Whether `later` comes so soon after `time` that the two were most likely meant to be one, and
 * differ by the rounding of their sums. */
static inline bool tac_is_near_miss(tactus_time_type type, const tac_resolution *resolution,
                                    tac_time time, tac_time later)
{
    enum { MOST_ULPS = 16 };
    return later - time - 1 < MOST_ULPS && type == TACTUS_TIME_FLOAT64 && resolution->value == 0 &&
           time > 0;
}

/* Reads a resolution from a frame, which carries a double's bits. False if the federation cannot
 * have it. */
bool tac_resolution_read(tactus_time_type type, uint64_t bits, tac_resolution *resolution);

void tac_image_tag(tac_image *image, tac_tag *tag);

#endif
