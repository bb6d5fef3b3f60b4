/* Real time and an operator's commands, on clocks that the tests move. */
#include "base/clock.h"
#include "federate/core/io.h"
#include "federate/fixture.h"
#include "fedex/core/fedex.h"

SUITE(pace);

/* Far from the real clock, so that no wait ends by that. */
static int64_t wall = 1000000000 * TAC_SECOND, skew;
static tactus_federate *controller;

static int64_t executive_clock(void)
{
    return wall;
}

static int64_t skewed_clock(void)
{
    return wall + skew;
}

static void pass(double seconds)
{
    wall += llround(seconds * 1e9);
}

static tactus_federate *member(const char *name, unsigned roles)
{
    static tac_io io;
    tactus_federate *federate = joined(name, roles);
    io = *federate->io;
    io.now = skewed_clock;
    federate->io = &io;
    return federate;
}

static void set_speed(double speed)
{
    tac_fedex_set_clock(world_fedex(the_world), executive_clock);
    controller = controller ? controller : connected();
    OK(tactus_set_federation_speed(controller, NULL, speed));
    world_settle(the_world);
}

static const char *ask(tactus_federate *federate, double time)
{
    world_settle(the_world);
    OK(tactus_time_advance_request(federate, AT(time)));
    return heard(federate);
}

static const tactus_federation_report *report(void)
{
    const tactus_federation_report *federation;
    world_settle(the_world);
    OK(tactus_list_federation_execution_members(controller, NULL, &federation));
    return federation;
}

Test(pace, a_grant_and_its_messages_wait_for_their_moment)
{
    tactus_federate *a = member("a", SENDER), *b = member("b", RECEIVER);
    set_speed(4);
    OK(send_event(a, "x", AT(1)));
    IS(ask(a, 2), "");
    IS(ask(b, 2), "");
    CHECK(report()->speed == 4 && report()->federates[1]->time.f64 == 0 &&
          report()->federates[1]->requested.f64 == 2);
    OK(send_chat(a, "now", UNTIMED));
    pass(0.499999);
    HEARS(a, "");
    HEARS(b, "a:Chat(words=now) RO");
    pass(0.000001);
    HEARS(a, "grant 2");
    HEARS(b, "a:Event(text=x)@1 TSO; grant 2");
}

Test(pace, a_clock_that_is_offset_and_drifts_follows_the_executives)
{
    skew = -12345 * TAC_SECOND;
    tactus_federate *a = member("a", REGULATES);
    set_speed(1);
    for (int step = 1; step <= 300; step++) {
        IS(ask(a, step), "");
        skew += TAC_MILLISECOND; /* by the end, 0.3 s */
        pass(0.997);
        HEARS(a, "");
        pass(0.003);
        HAS(heard(a), "grant");
    }
    CHECK(report()->federates[0]->overruns == 0);
}

Test(pace, overruns_are_counted_and_caught_up)
{
    tactus_federate *a = member("a", REGULATES);
    set_speed(1);
    IS(ask(a, 1), "");
    pass(3.5);
    HEARS(a, "grant 1");
    IS(ask(a, 2), "grant 2");
    IS(ask(a, 3), "grant 3");
    IS(ask(a, 4), "");
    pass(0.5);
    HEARS(a, "grant 4");
    tactus_pace pace = {.size = sizeof pace};
    OK(tactus_query_pace(a, &pace));
    CHECK(pace.speed == 1 && pace.overruns == 3 && pace.lateness == 0 &&
          pace.worst_lateness == 2.5);
    CHECK(report()->federates[0]->overruns == 3 && report()->federates[0]->worst_overrun == 2.5);
    OK(tactus_resign_federation_execution(a, TACTUS_RESIGN_NO_ACTION));
    IS(world_warning(the_world), "a has had 3 overruns, of up to 2500.0 ms");
}

Test(pace, with_no_catching_up_an_overrun_delays_everyone_once)
{
    create((tactus_federation_options){.no_catch_up = true});
    tactus_federate *a = member("a", REGULATES), *b = member("b", REGULATES);
    set_speed(1);
    IS(ask(a, 1), "");
    IS(ask(b, 1), "");
    pass(1);
    HEARS(b, "grant 1");
    pass(2.5);
    HEARS(a, "grant 1");
    IS(ask(a, 2), "");
    IS(ask(b, 2), "");
    pass(0.999);
    HEARS(b, "");
    pass(0.001);
    HEARS(a, "grant 2");
    HEARS(b, "grant 2");
}

Test(pace, a_pause_stops_the_clock_and_a_new_speed_counts_from_the_present)
{
    tactus_federate *a = member("a", REGULATES);
    set_speed(1);
    IS(ask(a, 10), "");
    pass(4);
    OK(tactus_pause_federation(controller, NULL));
    HEARS(a, "");
    pass(100);
    CHECK(report()->paused);
    HEARS(a, "");
    OK(tactus_resume_federation(controller, NULL));
    pass(2);
    set_speed(8);
    pass(0.499);
    HEARS(a, "");
    pass(0.001);
    HEARS(a, "grant 10");
    set_speed(0);
    IS(ask(a, 1000), "grant 1000");
    set_speed(1);
    IS(ask(a, 1001), "");
    pass(1);
    HEARS(a, "grant 1001");
}

Test(pace, a_pause_holds_a_free_run_and_those_who_join_it_and_is_told_to_taps)
{
    tactus_federate *a = member("a", REGULATES), *tap = connected();
    set_speed(0);
    OK(tactus_open_tap(tap, NULL));
    OK(tactus_pause_federation(controller, NULL));
    IS(ask(a, 1), "");
    tactus_federate *late = member("late", 0);
    IS(ask(late, 1), "");
    for (const tactus_tap_event *seen; tactus_read_tap(tap, 1, &seen) == TACTUS_OK;)
        continue;
    tactus_pace pace = {.size = sizeof pace};
    OK(tactus_query_pace(tap, &pace));
    CHECK(pace.paused);
    OK(tactus_resume_federation(controller, NULL));
    HEARS(a, "grant 1");
    HEARS(late, "grant 1");
}

static int warnings;

static void count_line(tactus_log_level level, const char *line, void *context)
{
    (void)line, (void)context;
    warnings += level == TACTUS_LOG_WARNING;
}

static void watch_for(tactus_federate *federate, int seconds)
{
    for (int i = 0; i < seconds; i++) {
        pass(1);
        world_watch_stalls(the_world, wall, 10 * TAC_SECOND);
        heard(federate);
    }
}

Test(pace, only_a_federate_that_is_behind_the_clock_raises_a_stall_warning)
{
    tactus_federate *a = member("a", REGULATES), *b = member("b", CONSTRAINED);
    b->callbacks.log = count_line;
    set_speed(1);
    IS(ask(a, 100), "");
    IS(ask(b, 200), "");
    watch_for(b, 99);
    CHECK(warnings == 0);
    watch_for(b, 15);
    CHECK(warnings == 1);
}

Test(pace, a_removed_federate_frees_the_others_and_is_no_loss)
{
    create((tactus_federation_options){.on_loss = TACTUS_ON_LOSS_ABORT,
                                       .roster = NAMES("a", "b", "absent")});
    tactus_federate *a = member("a", REGULATES), *b = member("b", CONSTRAINED);
    set_speed(0);
    IS(ask(b, 5), "");
    FAILS(controller, NAME_NOT_FOUND, tactus_remove_federate(controller, NULL, "c"), "'c'");
    OK(tactus_remove_federate(controller, NULL, "absent"));
    HEARS(b, "");
    OK(tactus_remove_federate(controller, NULL, "a"));
    HEARS(b, "grant 5");
    HAS(heard(a), "an operator has removed it");
    CHECK(report()->removed.count == 2 && report()->federate_count == 1);
}

Test(pace, destroying_disconnects_the_federates_and_a_replay)
{
    tactus_federate *a = member("a", SENDER), *replay = connected();
    OK(tactus_open_tap(replay, NULL));
    OK(tactus_hold_time(replay, AT(1), 0));
    GIVES(TIMED_OUT, tactus_evoke_callback(replay, 1));
    set_speed(0);
    CHECK(report()->federate_count == 2);
    OK(tactus_destroy_federation(controller, NULL));
    HAS(heard(a), "an operator has destroyed the federation");
    HAS(heard(replay), "an operator has destroyed the federation");
    FAILS(controller, FEDERATION_EXECUTION_DOES_NOT_EXIST,
          tactus_pause_federation(controller, NULL), "no federations");
}

Test(pace, a_command_needs_a_speed_that_exists_and_one_federation)
{
    create((tactus_federation_options){.name = "one"});
    create((tactus_federation_options){.name = "two"});
    controller = connected();
    FAILS(controller, INVALID_ARGUMENT, tactus_pause_federation(controller, NULL), "name one");
    FAILS(controller, INVALID_ARGUMENT, tactus_set_federation_speed(controller, "one", -1), "-1");
    FAILS(controller, INVALID_ARGUMENT, tactus_set_federation_speed(controller, "one", NAN), "nan");
    FAILS(controller, COULD_NOT_OPEN_FILE, tactus_save_federation(controller, "one", "x"),
          "--saves");
    GIVES(FEDERATE_NOT_EXECUTION_MEMBER, tactus_query_pace(controller, OPTIONS(tactus_pace)));
}
