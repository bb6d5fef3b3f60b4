/* Runs that are written down and not measured, so that each figure has a closed form. */
#include "base/clock.h"
#include "support/duration.h"
#include "support/user.h"
#include "tools/profiler/profile.h"

#include <math.h>

SUITE_IN_SCRATCH_FOLDER(arithmetic);

#define MS TAC_MILLISECOND
#define NEAR(value, expected)                                                                      \
    EXPECT(fabs((value) - (expected)) <= 1e-6 + 1e-6 * fabs((double)(expected)), "it is %.9g",     \
           (value))

enum {
    BOTH_WAYS = TAC_SEGMENT_REGULATING | TAC_SEGMENT_CONSTRAINED | TAC_SEGMENT_READY,
    STEPS = 100
};

/* A federate's probe. */
typedef struct scribe {
    const char *name;
    uint64_t handle, lookahead, sent;
    int64_t clock;
    tac_time now;
} scribe;

static tool_measurements *run;
static tool_profile profile;

static void hand_in(const scribe *self, bool is_start, const void *numbers, size_t size)
{
    tac_buffer bytes = {0};
    tac_pack_numbers(&bytes, &(tac_probe_head){is_start, self->handle}, sizeof(tac_probe_head));
    tac_pack_numbers(&bytes, numbers, size);
    tool_measurements_take("f", self->name, tac_buffer_bytes(&bytes), run);
    tac_buffer_release(&bytes);
}

static void put(scribe *self, tac_segment segment)
{
    self->clock += (int64_t)(segment.computing + segment.in_rti + segment.waiting);
    segment.lookahead = self->lookahead;
    segment.sent_at_end = self->sent;
    hand_in(self, false, &segment, sizeof segment);
}

static scribe enter(const char *name, uint64_t lookahead, bool manages_time)
{
    run = run ? run : tool_measurements_new("f", ".", 0);
    scribe self = {name, run->tracks.count + 1, lookahead};
    tool_measurements_take("f", name, (tactus_bytes){0}, run);
    hand_in(&self, true, &(tac_probe_start){.time_type = TACTUS_TIME_INT64, .cores = 8},
            sizeof(tac_probe_start));
    put(&self, (tac_segment){.flags = manages_time ? BOTH_WAYS : TAC_SEGMENT_READY,
                             .bound_time = lookahead});
    return self;
}

/* It works, sends 10 ahead, asks, and is granted at `granted_at` on the wall clock. */
static void step(scribe *self, int64_t work, tactus_request_kind kind, tac_time to,
                 int64_t granted_at)
{
    tac_time from = tac_is_next_message(kind) ? self->now : to;
    put(self, (tac_segment){.end = TAC_ENDS_IN_REQUEST,
                            .flags = BOTH_WAYS,
                            .computing = (uint64_t)work,
                            .kind = kind,
                            .time = to,
                            .bound_time = from + self->lookahead,
                            .headroom = 10 + 1});
    put(self, (tac_segment){.end = TAC_AWAITS_GRANT,
                            .flags = BOTH_WAYS | TAC_SEGMENT_ADVANCING |
                                     (to % 4 ? 0 : TAC_SEGMENT_EMPTY_GRANT),
                            .waiting = (uint64_t)(granted_at - self->clock),
                            .kind = kind,
                            .time = self->now = to,
                            .bound_time = to,
                            .bound_step = TAC_LAST_STEP});
}

static void resign(scribe *self, int64_t work)
{
    put(self, (tac_segment){.end = TAC_ENDS_IN_RESIGNATION,
                            .flags = TAC_SEGMENT_READY,
                            .computing = (uint64_t)work,
                            .time = self->now});
}

static void analyse(void)
{
    tac_error error;
    EXPECT(tool_measurements_finish(run, 0, NULL, &error), "%s", error.message);
    EXPECT(tool_profile_make(&profile, run, NULL, &error), "%s", error.message);
    EXPECT(profile.account.unexplained_waits == 0);
}

static double predicted(tool_change change)
{
    return tool_predict(run, &profile.account, &change, profile.simulated_seconds);
}

static void finish_run(void)
{
    tool_profile_release(&profile);
    tool_measurements_free(run);
}

/* A step takes the slower one's 3 ms, and 1 ms on the way. */
static void write_lock_step(const char *slow_name)
{
    scribe slow = enter(slow_name, 1, true), fast = enter("fast", 1, true);
    for (int64_t i = 1; i <= STEPS; i++) {
        step(&slow, 3 * MS, TACTUS_REQUEST_TIME_ADVANCE, (tac_time)i, i * 4 * MS);
        step(&fast, 2 * MS, TACTUS_REQUEST_TIME_ADVANCE, (tac_time)i, i * 4 * MS);
    }
    resign(&slow, 0);
    resign(&fast, 0);
    analyse();
}

Test(arithmetic, critical_path_of_lock_step_is_the_slowest_federate_and_the_network)
{
    write_lock_step("slow");
    const tool_federate_account *slow = &profile.account.federates[0], *fast = slow + 1;
    NEAR(profile.seconds, 0.4);
    NEAR(profile.simulated_seconds, 0.4);
    NEAR(slow->path, 0.75);
    NEAR(fast->path, 0);
    NEAR(profile.account.network, 0.25);
    NEAR(profile.parallelism, 5.0 / 3);
    EXPECT(fast->waited_for[0] == STEPS * MS && slow->waited_for[1] == 0);
    EXPECT(fast->waiting == 2 * MS * STEPS && fast->grants == STEPS &&
           fast->empty_grants == STEPS / 4);
    EXPECT(fast->lookahead == 1 && fast->headroom == 10);
    finish_run();
}

Test(arithmetic, a_faster_federate_helps_until_another_is_the_slowest)
{
    write_lock_step("slow");
    NEAR(predicted((tool_change){.speeds = (double[]){1.2, 0}}), 0.35);
    NEAR(predicted((tool_change){.speeds = (double[]){10, 0}}), 0.3);
    NEAR(predicted((tool_change){.speeds = (double[]){0, 10}}), 0.4);
    NEAR(predicted((tool_change){.speeds = (double[]){0, 0.5}}), 0.5);
    NEAR(predicted((tool_change){.delay = 0.002}), 0.6 + 6 * 0.002); /* and the join's trips */
    NEAR(predicted((tool_change){.cores = 1}), 0.6);
    finish_run();
}

Test(arithmetic, a_federate_may_be_called_network)
{
    write_lock_step("network");
    json_t *json = tool_profile_json(&profile), *path = json_object_get(json, "critical_path");
    NEAR(json_real_value(json_object_get(path, "network")), 0.75);
    NEAR(json_real_value(json_object_get(path, "(network)")), 0.25);
    json_decref(json);
    finish_run();
}

/* Their events alternate, and with a lookahead of 1 each must wait for the other's. */
Test(arithmetic, lookahead_lets_event_driven_federates_work_side_by_side)
{
    scribe a = enter("a", 1, true), b = enter("b", 1, true);
    for (int64_t i = 0; i < STEPS; i++) {
        step(&a, i ? MS : 0, TACTUS_REQUEST_NEXT_MESSAGE, (tac_time)(4 * i + 2), 2 * i * MS);
        step(&b, i ? MS : 0, TACTUS_REQUEST_NEXT_MESSAGE, (tac_time)(4 * i + 4), (2 * i + 1) * MS);
    }
    resign(&a, MS);
    resign(&b, MS);
    analyse();
    NEAR(profile.seconds, 0.2);
    NEAR(profile.parallelism, 1);
    NEAR(profile.account.federates[0].path, 0.5);
    NEAR(predicted((tool_change){.lookaheads = (tac_time[]){10, 10}}), 0.1);
    NEAR(predicted((tool_change){.lookaheads = (tac_time[]){10, 10}, .cores = 1}), 0.2);
    EXPECT_TEXT(profile.predictions.items[0].options.items[0], "--lookahead");
    finish_run();
}

/* With no time management: each answers the other's message, which is 1 ms on its way. */
Test(arithmetic, receive_ordered_messages_carry_the_critical_path)
{
    scribe pair[] = {enter("a", 0, false), enter("b", 0, false)};
    int64_t work[] = {MS, 2 * MS}, now = 0;
    for (int i = 0; i < 2 * STEPS; i++) {
        scribe *sender = &pair[i % 2], *receiver = &pair[1 - i % 2];
        put(sender, (tac_segment){.computing = (uint64_t)work[i % 2]});
        put(sender, (tac_segment){.sent_at_start = ++sender->sent});
        now += work[i % 2] + MS;
        put(receiver, (tac_segment){.end = TAC_AWAITS_MESSAGE,
                                    .waiting = (uint64_t)(now - receiver->clock),
                                    .sender = sender->handle,
                                    .message = sender->sent});
    }
    resign(&pair[0], 0);
    resign(&pair[1], 0);
    analyse();
    NEAR(profile.account.federates[0].path, 0.2);
    NEAR(profile.account.federates[1].path, 0.4);
    NEAR(predicted((tool_change){.speeds = (double[]){0, 2}}), 0.4);
    finish_run();
}

Test(arithmetic, a_barrier_waits_for_whoever_is_last)
{
    scribe a = enter("a", 0, false), b = enter("b", 0, false);
    put(&a, (tac_segment){.end = TAC_AWAITS_OTHERS, .computing = 30 * MS, .waiting = 51 * MS});
    put(&b, (tac_segment){.end = TAC_AWAITS_OTHERS, .computing = 80 * MS, .waiting = MS});
    resign(&a, 19 * MS);
    resign(&b, 5 * MS);
    analyse();
    NEAR(profile.account.federates[0].path, 0.19);
    NEAR(profile.account.federates[1].path, 0.8);
    NEAR(predicted((tool_change){.speeds = (double[]){0, 8}}), 0.05);
    finish_run();
}

Test(arithmetic, malformed_measurements_fail_the_profile)
{
    scribe a = enter("a", 1, true);
    put(&a, (tac_segment){.computing = MS});
    put(&a, (tac_segment){.end = 99});
    tac_error error;
    EXPECT(!tool_measurements_finish(run, 0, NULL, &error));
    EXPECT_PART(error.message, "the measurements of 'a'");
    tool_measurements_free(run);
}

/* The other clock is a day behind and loses 100 us a second. The way takes 200 us, or often more.
 */
Test(arithmetic, clock_with_an_offset_and_a_drift_is_followed_for_hours_in_fixed_space)
{
    tool_clock_map map = {0};
    int64_t day = 86400 * TAC_SECOND, hours = 3 * 3600 * TAC_SECOND;
    unsigned short seed[3] = {1};
    for (int64_t ours = 0; ours < hours; ours += 100 * MS)
        tool_clock_map_add(&map, ours - ours / 10000,
                           day + ours + 200000 +
                               (erand48(seed) < 0.5 ? nrand48(seed) % (20 * MS) : 0));
    tool_clock_map_finish(&map, 400000);
    for (int64_t ours = 0; ours < hours; ours += 7 * TAC_SECOND) {
        int64_t error = tool_clock_map_convert(&map, ours - ours / 10000) - (day + ours);
        EXPECT(llabs(error) < 50000, "%lld ns at %lld s", (long long)error,
               (long long)(ours / TAC_SECOND));
    }
}

Test(arithmetic, our_own_clock_is_not_corrected)
{
    tool_clock_map map = {0};
    for (int64_t at = 1; at < 10 * TAC_SECOND; at += TAC_SECOND)
        tool_clock_map_add(&map, at, at + (at == 1 ? 9000 : 3 * MS));
    tool_clock_map_finish(&map, 10000);
    EXPECT(tool_clock_map_convert(&map, 5 * TAC_SECOND) == 5 * TAC_SECOND);
}

Test(arithmetic, durations_need_a_unit)
{
    double seconds;
    EXPECT(tac_parse_duration("1.5ms", &seconds) && seconds == 0.0015);
    EXPECT(tac_parse_duration("250 \u00b5s", &seconds) && seconds == 0.00025);
    EXPECT(tac_parse_duration("2S", &seconds) && seconds == 2);
    EXPECT(tac_parse_duration("0", &seconds) && seconds == 0);
    for (const char *const *text = WORDS("5", "", "ms", "-1ms", "1,5ms", "1 min", "1e999s"); *text;
         text++)
        EXPECT(!tac_parse_duration(*text, &seconds), "%s", *text);
}
