/* Corners of time management that are easy to get wrong. */
#include "support/player.h"

TestSuite(time, .timeout = SUITE_TIMEOUT);

ROLE(waits_for_one_message_at_5_and_then_the_end)
{
    join(BOTH, T(1));
    next_message(tactus_final_time());
    EXPECT_TEXT(take_log(), "5 from test; grant 5");
    next_message(tactus_final_time());
    EXPECT_TEXT(take_log(), "grant final");
    tell("done");
    await_cue();
}

SCENARIO(time, request_for_the_final_time_is_cut_short_by_a_message_and_granted_once_all_ask)
{
    OPEN_STAGE("test", "a", "b");
    child *a = START(waits_for_one_message_at_5_and_then_the_end, "a");
    child *b = START(waits_for_one_message_at_5_and_then_the_end, "b");
    join(BOTH, T(1));
    await_blocked("a", TACTUS_REQUEST_NEXT_MESSAGE);
    await_blocked("b", TACTUS_REQUEST_NEXT_MESSAGE);
    OK(send_at(T(5)));
    next_message(tactus_final_time());
    EXPECT_TEXT(take_log(), "grant final");
    /* Nobody has resigned, so no grant came of that. */
    EXPECT_TEXT(await_line(a), "done");
    EXPECT_TEXT(await_line(b), "done");
    cue(a);
    cue(b);
}

ROLE(listens_with_zero_lookahead)
{
    join(BOTH, T(0));
    next_message(T(100));
    next_message(T(100));
    EXPECT_TEXT(take_log(), "5 from test; grant 5; grant 100");
}

SCENARIO(time, zero_lookahead_allows_a_send_at_the_grant_after_nmra_and_not_after_nmr)
{
    OPEN_STAGE("test", "listener");
    START(listens_with_zero_lookahead, "listener");
    join(BOTH, T(0));
    OK(tactus_next_message_request_available(me.rti, T(5)));
    EXPECT_TEXT(await_log("grant"), "grant 5");
    OK(send_at(T(5)));
    next_message(T(7));
    EXPECT_TEXT(take_log(), "grant 7");
    GIVES(TACTUS_INVALID_LOGICAL_TIME, send_at(T(7)));
}

ROLE(regulates_at_0_then_98_then_99)
{
    tactus_time ignored;
    join(REGULATING, T(1));
    for (int time = 98; time <= 100; time++) {
        /* A round trip, after which the executive has seen all that came before it. */
        OK(tactus_query_galt(me.rti, &ignored));
        tell("there");
        await_cue();
        advance(T(time));
    }
}

static void expect_no_confirmation_at_galt(double expected)
{
    tactus_time galt;
    /* Under the cut algorithm a query gives the last round's GALT, and starts the next. */
    double deadline = seconds_now() + PATIENCE;
    do
        OK(tactus_query_galt(me.rti, &galt));
    while (scenario_uses_cuts() && galt.f64 < expected && seconds_now() < deadline);
    EXPECT(galt.f64 == expected, "%g", galt.f64);
    GIVES(TACTUS_TIMED_OUT, tactus_evoke_callback(me.rti, 0));
}

SCENARIO(time, turning_constrained_ahead_of_a_regulator_waits_for_it)
{
    OPEN_STAGE("test", "regulator");
    child *regulator = START(regulates_at_0_then_98_then_99, "regulator");
    join(NEITHER, tactus_no_time());
    await_line(regulator);
    advance(T(100));
    EXPECT_TEXT(take_log(), "grant 100");
    OK(tactus_enable_time_constrained(me.rti));
    expect_no_confirmation_at_galt(1);
    cue(regulator);
    await_line(regulator);
    expect_no_confirmation_at_galt(99);
    cue(regulator);
    EXPECT_TEXT(await_log("constrained"), "constrained at 100");
    cue(regulator);
}

enum { CROWD = 8, CROWD_STEPS = 20 };

static void expect_by_time_and_sender(const tactus_interaction *message)
{
    static char last[32];
    char key[32];
    const char *sender;
    OK(tactus_get_federate_name(me.rti, message->sender, &sender));
    snprintf(key, sizeof key, "%03.0f %s", message->time.f64, sender);
    EXPECT(strcmp(last, key) < 0, "'%s' came after '%s'", key, last);
    memcpy(last, key, sizeof last);
}

ROLE(rushes_in)
{
    tell("started");
    await_cue();
    join(NEITHER, tactus_no_time());
    OK(tactus_enable_time_regulation(me.rti, T(1)));
    OK(tactus_enable_time_constrained(me.rti));
    OK(tactus_evoke_callback(me.rti, PATIENCE));
    OK(tactus_evoke_callback(me.rti, PATIENCE));
    const char *log = take_log();
    EXPECT(strstr(log, "regulating at 0") && strstr(log, "constrained at 0"), "%s", log);
    tell("enabled");
    await_cue();
    me.on_interaction = expect_by_time_and_sender;
    for (size_t step = 1; step <= CROWD_STEPS; step++) {
        OK(send_at(T((double)step)));
        advance(T((double)step));
        EXPECT(me.received == step * (CROWD - 1), "%zu at step %zu", me.received, step);
    }
}

LINK_SCENARIO(time, eight_federates_create_join_and_enable_both_policies_at_once)
{
    child *crowd[CROWD];
    start_executive(NULL);
    for (int index = 0; index < CROWD; index++)
        crowd[index] = START(rushes_in, ((char[]){(char)('a' + index), 0}));
    for (int round = 0; round < 2; round++) {
        for (int index = 0; index < CROWD; index++)
            EXPECT_TEXT(await_line(crowd[index]), round ? "enabled" : "started");
        for (int index = 0; index < CROWD; index++)
            cue(crowd[index]);
    }
}

ROLE(answers_odd_times_beyond_2_to_the_53)
{
    join(BOTH, tactus_int64(2));
    for (int round = 0; round < 2; round++)
        OK(send_at(tactus_int64(next_message(tactus_final_time()).i64 + 2)));
    EXPECT_TEXT(take_log(), "9007199254740993 from test; grant 9007199254740993; "
                            "9223372036854775801 from test; grant 9223372036854775801");
}

SCENARIO(time, int64_times_beyond_2_to_the_53_stay_exact)
{
    const int64_t odd = (INT64_C(1) << 53) + 1;
    start_executive(NULL);
    create_federation(
        (tactus_federation_options){.roster = WORDS("test", "b"), .time_type = TACTUS_TIME_INT64});
    START(answers_odd_times_beyond_2_to_the_53, "b");
    join(BOTH, tactus_int64(1));
    advance(tactus_int64(odd - 1));
    GIVES(TACTUS_INVALID_LOGICAL_TIME, send_at(tactus_int64(odd - 1)));
    OK(send_at(tactus_int64(odd)));
    OK(send_at(tactus_int64(INT64_MAX - 6)));
    next_message(tactus_final_time());
    next_message(tactus_final_time());
    EXPECT_TEXT(take_log(), "grant 9007199254740992; 9007199254740995 from b; "
                            "grant 9007199254740995; 9223372036854775803 from b; "
                            "grant 9223372036854775803");
}

ROLE(sends_at_5_and_resigns_at_once)
{
    join(BOTH, T(1));
    await_cue();
    OK(send_at(T(5)));
    OK(tactus_resign_federation_execution(me.rti, TACTUS_RESIGN_NO_ACTION));
}

SCENARIO(time, last_message_of_a_sender_that_resigns_reaches_a_waiting_receiver)
{
    OPEN_STAGE("test", "sender");
    child *sender = START(sends_at_5_and_resigns_at_once, "sender");
    join(BOTH, T(1));
    OK(tactus_next_message_request(me.rti, T(100)));
    await_blocked("test", TACTUS_REQUEST_NEXT_MESSAGE);
    cue(sender);
    finish(sender);
    EXPECT_TEXT(await_log("grant"), "5 from sender; grant 5");
    next_message(T(100));
    EXPECT_TEXT(take_log(), "grant 100");
}

ROLE(resigns_at_10)
{
    join(BOTH, T(1));
    advance(T(10));
    tell("at 10");
    await_cue();
    OK(tactus_resign_federation_execution(me.rti, TACTUS_RESIGN_NO_ACTION));
}

SCENARIO(time, resignation_frees_a_federate_that_waits_beyond_it)
{
    OPEN_STAGE("test", "a");
    child *a = START(resigns_at_10, "a");
    join(BOTH, T(1));
    OK(tactus_time_advance_request(me.rti, T(20)));
    EXPECT_TEXT(await_line(a), "at 10");
    const tactus_federate_report *waiting = await_blocked("test", TACTUS_REQUEST_TIME_ADVANCE);
    EXPECT(waiting->held_by.count == 1);
    EXPECT_TEXT(waiting->held_by.names[0], "a");
    GIVES(TACTUS_TIMED_OUT, tactus_evoke_callback(me.rti, 0));
    cue(a);
    EXPECT_TEXT(await_log("grant"), "grant 20");
}

enum { EVENTS = 20 };

ROLE(follows_events_to_the_end)
{
    join(BOTH, T(1));
    for (int event = 0; event < 2 * EVENTS; event++) {
        next_message(tactus_final_time());
        tell("got it");
        await_cue();
    }
    EXPECT(me.received == 2 * EVENTS);
}

static uint64_t frames_of(const char *name)
{
    const tactus_federate_report *report = report_on(name);
    return report->frames_received + report->frames_sent;
}

typedef struct frame_counts {
    uint64_t least, most;
} frame_counts;

/* Between real processes an event's count varies a little, since one bound may answer two requests
 * that come in one turn. The federate's tests compare exact totals under one schedule. */
static frame_counts frames_for_events(child *follower, double *now, double gap)
{
    frame_counts counts = {UINT64_MAX, 0};
    for (int event = 0; event < EVENTS; event++) {
        await_blocked("follower", TACTUS_REQUEST_NEXT_MESSAGE);
        uint64_t before = frames_of("test") + frames_of("follower");
        *now += gap;
        EXPECT(next_message(T(*now)).f64 == *now);
        OK(send_at(T(*now + 1)));
        EXPECT(next_message(T(*now + 1)).f64 == *now + 1);
        await_line(follower);
        uint64_t frames = frames_of("test") + frames_of("follower") - before;
        counts.least = frames < counts.least ? frames : counts.least;
        counts.most = frames > counts.most ? frames : counts.most;
        cue(follower);
    }
    return counts;
}

LINK_SCENARIO(time, events_a_billion_apart_take_no_more_frames_than_events_ten_apart)
{
    OPEN_STAGE("test", "follower");
    child *follower = START(follows_events_to_the_end, "follower");
    join(BOTH, T(1));
    double now = 0;
    frame_counts near = frames_for_events(follower, &now, 10);
    frame_counts far = frames_for_events(follower, &now, 1e9);
    EXPECT(far.least > 0 && far.least <= near.most && far.most <= 2 * near.most,
           "%lu to %lu against at most %lu", (unsigned long)far.least, (unsigned long)far.most,
           (unsigned long)near.most);
}

ROLE(steps_until_the_run_ends)
{
    join(BOTH, T(1));
    for (int step = 2; step <= 4; step += 2) {
        OK(send_at(T(step + 1)));
        advance(T(step));
    }
    GIVES(TACTUS_END_OF_RUN, tactus_advance_to(me.rti, T(6), PATIENCE));
}

SCENARIO(time, end_time_delivers_the_messages_up_to_it_and_ends_every_federate)
{
    start_executive(NULL);
    create_federation((tactus_federation_options){.roster = WORDS("test", "a"), .until = T(5)});
    START(steps_until_the_run_ends, "a");
    join(BOTH, T(1));
    GIVES(TACTUS_END_OF_RUN, tactus_advance_to(me.rti, T(10), PATIENCE));
    EXPECT_TEXT(take_log(), "3 from a; 5 from a");
}
