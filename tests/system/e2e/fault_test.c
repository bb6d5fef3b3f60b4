/* Processes that die. */
#include "support/player.h"

TestSuite(fault, .timeout = SUITE_TIMEOUT);

ROLE(owns_an_object_and_stalls)
{
    tactus_object object;
    join(BOTH, T(1));
    OK(tactus_register_named_object(me.rti, me.thing, "orphan", PATIENCE, &object));
    OK(send_at(T(3)));
    advance(T(3));
    tell("stalled");
    await_cue();
}

ROLE(outlives_the_victim)
{
    join(BOTH, T(1));
    advance(T(20));
    OK(send_at(T(25)));
    advance(T(30));
}

ROLE(joins_again)
{
    join(NEITHER, tactus_no_time());
}

static size_t occurrences(const char *text, const char *part)
{
    size_t count = 0;
    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
}

SCENARIO(fault, killed_federate_is_resigned_for_it_and_the_others_go_on)
{
    OPEN_STAGE("test", "victim", "survivor");
    child *victim = START(owns_an_object_and_stalls, "victim");
    START(outlives_the_victim, "survivor");
    join(BOTH, T(1));
    advance(T(3));
    EXPECT_TEXT(take_log(), "discovered orphan as Thing; 3 from victim; grant 3");
    OK(tactus_time_advance_request(me.rti, T(30)));
    await_line(victim);
    await_blocked("test", TACTUS_REQUEST_TIME_ADVANCE);
    kill_outright(victim);

    const char *log = await_log("grant");
    EXPECT(occurrences(log, "lost victim") == 1 && occurrences(log, "removed orphan") == 1 &&
               strstr(log, "25 from survivor; grant 30"),
           "%s", log);
    EXPECT(!report_on("victim"));
    EXPECT(strstr(child_errors(&executive), "warning"), "%s", executive.text);
    finish(START(joins_again, "victim"));
}

static void expect_loss(tactus_status status)
{
    GIVES(TACTUS_CONNECTION_LOST, status);
    EXPECT_TEXT(take_log(), "connection lost");
    GIVES(TACTUS_CONNECTION_LOST, tactus_evoke_callback(me.rti, TACTUS_FOREVER));
    EXPECT_TEXT(take_log(), "");
}

ROLE(loses_it_in_an_advance)
{
    join(BOTH, T(1));
    expect_loss(tactus_advance_to(me.rti, T(10), TACTUS_FOREVER));
}

ROLE(loses_it_at_a_synchronization_point)
{
    join(NEITHER, tactus_no_time());
    GIVES(TACTUS_TIMED_OUT, tactus_synchronize(me.rti, "never", 0));
    tell("waiting");
    expect_loss(tactus_synchronize(me.rti, "never", TACTUS_FOREVER));
}

ROLE(loses_it_while_out_of_credit)
{
    static char block[1 << 16];
    join(NEITHER, tactus_no_time());
    tell("sending");
    tactus_status status = TACTUS_OK;
    for (int count = 0; status == TACTUS_OK && count < 4096; count++)
        status = send_bytes(block, sizeof block, tactus_no_time());
    GIVES(TACTUS_CONNECTION_LOST, status);
}

SCENARIO(fault, killed_executive_fails_every_waiting_call_and_a_new_one_takes_its_port)
{
    char address[64];
    OPEN_STAGE("test", "advancing", "synchronizing");
    child *advancing = START(loses_it_in_an_advance, "advancing");
    child *synchronizing = START(loses_it_at_a_synchronization_point, "synchronizing");
    join(BOTH, T(1));
    await_line(synchronizing);
    await_blocked("advancing", TACTUS_REQUEST_TIME_ADVANCE);
    snprintf(address, sizeof address, "%s", getenv("TACTUS_ADDRESS"));
    kill_outright(&executive);
    finish(advancing);
    finish(synchronizing);

    tactus_time galt;
    GIVES(TACTUS_CONNECTION_LOST, tactus_query_galt(me.rti, &galt));
    OK(tactus_disconnect(me.rti));
    start_executive(address);
    join(BOTH, T(1));
    advance(T(1));
    EXPECT_TEXT(take_log(), "grant 1");
}

static void await_full_queue(void)
{
    double deadline = seconds_now() + PATIENCE;
    for (uint64_t before = 0, queued;
         (queued = report_on("test")->queued_bytes) != before || !queued; before = queued) {
        EXPECT(seconds_now() < deadline);
        let_others_run();
    }
}

SCENARIO(fault, killed_executive_fails_a_send_that_waits_for_credit)
{
    OPEN_STAGE("test", "sender");
    child *sender = START(loses_it_while_out_of_credit, "sender");
    join(NEITHER, tactus_no_time());
    await_line(sender);
    await_full_queue();
    kill_outright(&executive);
}
