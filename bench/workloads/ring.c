#include "harness/federate.h"
#include "harness/measure.h"
#include "workloads/commands.h"
#include "workloads/workloads.h"

#include "base/clock.h"

#include <inttypes.h>
#include <stdio.h>

/* A token's number is its hop, with this bit set on the last lap. */
#define LAST_LAP (UINT64_C(1) << 47)
#define FAR_TIME 1e12

typedef struct ring {
    bench_channel next; /* to the next federate */
    uint64_t due;       /* the hop with which the token comes next */
    bool holds_token, last_lap;
    double far;
} ring;

static double time_of(uint64_t hop)
{
    return (double)hop * BENCH_RING_DELAY;
}

static void receive(bench_federate *federate, const tactus_interaction *interaction,
                    bench_label label)
{
    ring *state = federate->state;
    state->last_lap = label.number & LAST_LAP;
    label.number &= ~LAST_LAP;
    if (state->holds_token)
        BENCH_FAIL(federate->member, "a second token came with hop %" PRIu64, label.number);
    if (label.number != state->due)
        BENCH_FAIL(federate->member, "hop %" PRIu64 " came when %" PRIu64 " was due", label.number,
                   state->due);
    bench_check_stamp(federate, interaction, label, time_of(state->due));
    state->holds_token = true;
}

static void request(bench_federate *federate, ring *state)
{
    if (time_of(state->due) > state->far / 2)
        state->far *= 2;
    tactus_time far = tactus_float64(state->far);
    bench_require(federate, federate->member->settings->lookahead > 0
                                ? tactus_next_message_request(federate->rti, far)
                                : tactus_next_message_request_available(federate->rti, far));
}

static void await_token(bench_federate *federate, ring *state)
{
    tactus_time granted;
    request(federate, state);
    bench_require(federate, tactus_wait_for_grant(federate->rti, TACTUS_FOREVER, &granted));
    if (!state->holds_token)
        BENCH_FAIL(federate->member, "was granted %.17g without the token", granted.f64);
    if (granted.f64 != time_of(state->due))
        BENCH_FAIL(federate->member, "was granted %.17g for a token at %.17g", granted.f64,
                   time_of(state->due));
}

static void pass_token(bench_federate *federate, ring *state, uint64_t hop)
{
    bench_send(federate, state->next, state->last_lap ? hop | LAST_LAP : hop,
               tactus_float64(time_of(hop)));
    state->holds_token = false;
    state->due = hop - 1 + (uint64_t)federate->member->settings->federates;
}

static void lead(bench_member *member, ring *state, int64_t warm)
{
    if (!bench_is_measuring(member)) {
        if (!tac_deadline_passed(warm))
            return;
        bench_end_warm_up(member);
        bench_begin_measurement(member, state->due);
    } else if (bench_is_long_enough(member, tac_clock())) {
        bench_end_measurement(member, state->due);
        state->last_lap = true;
    }
}

static void link_by_class(bench_federate *federate, ring *state, int next)
{
    char name[32];
    (void)snprintf(name, sizeof name, "Token%d", next);
    state->next = bench_publish(federate, name);
    (void)snprintf(name, sizeof name, "Token%d", federate->member->index);
    bench_subscribe(federate, name);
}

static tactus_region region_at(bench_federate *federate, int place)
{
    tactus_dimension dimension;
    tactus_region region;
    bench_require(federate, tactus_get_dimension_handle(federate->rti, "Place", &dimension));
    bench_require(federate, tactus_create_region(federate->rti, &dimension, 1, &region));
    bench_require(federate, tactus_set_range_bounds(federate->rti, region, dimension,
                                                    (tactus_range){place, place + 1}));
    bench_require(federate, tactus_commit_region_modifications(federate->rti, &region, 1));
    return region;
}

static void link_by_region(bench_federate *federate, ring *state, int next)
{
    state->next = bench_publish(federate, "Token");
    federate->region = region_at(federate, next);
    tactus_region own = region_at(federate, federate->member->index);
    bench_require(federate, tactus_subscribe_interaction_class_with_regions(
                                federate->rti, state->next.interaction_class, &own, 1));
}

static void run_federate(bench_member *member)
{
    int index = member->index, federates = member->settings->federates;
    ring state = {.due = (uint64_t)index, .far = FAR_TIME};
    bench_federate federate = {member, receive, &state, .tokens = true, .silent = true};
    bench_join(&federate);
    (member->settings->by_region ? link_by_region : link_by_class)(&federate, &state,
                                                                   (index + 1) % federates);
    bench_start(&federate);
    int64_t warm = tac_deadline_after(member->settings->warm_up);
    if (index == 0)
        pass_token(&federate, &state, 1);
    while (!state.last_lap) {
        await_token(&federate, &state);
        bench_note_progress(member);
        if (index == 0)
            lead(member, &state, warm);
        if (!state.last_lap || index != federates - 1)
            pass_token(&federate, &state, state.due + 1);
    }
    /* Without a request this federate would hold back the rest of the last lap. */
    request(&federate, &state);
    bench_leave(&federate);
}

void bench_run_ring(const bench_settings *settings, bench_result *result)
{
    /* With a class for each, every federate would hold a model as large as the federation. */
    bench_settings addressed = *settings;
    addressed.by_region = settings->per_process;
    bench_run_federation(run_federate, NULL, &addressed, result);
    result->requests = result->count;
}

int bench_ring(int argc, const char **argv)
{
    static const bench_measurement measurement = {
        .name = "ring",
        .summary =
            "Times one token on its way round a ring of event-driven federates, which wait\n"
            "in next message requests. Each hop takes 1000 units of logical time. The token\n"
            "is addressed by its class, or with --per-process by a region.",
        .example = "tactus-bench ring --federates 8 --lookahead 0",
        .unit = "hops",
        .run = bench_run_ring,
        .federates = 2,
        .most_lookahead = BENCH_RING_DELAY,
        .scales = true,
    };
    return bench_measure(&measurement, argc, argv);
}
