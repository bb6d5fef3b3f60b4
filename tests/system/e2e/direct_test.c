/* Direct routes between real processes. The other scenarios run on them too. */
#include "support/player.h"

#include <stdlib.h>

TestSuite(direct, .timeout = SUITE_TIMEOUT);

static void open_direct_stage(tactus_galt_algorithm galt, const char *const *roster)
{
    shuffle_bodies();
    start_executive(NULL);
    create_federation((tactus_federation_options){
        .roster = roster, .routes = TACTUS_ROUTES_DIRECT, .galt = galt});
}

ROLE(sends_at_5_and_15_and_waits_at_20)
{
    join(REGULATING, T(1));
    OK(send_at(T(5)));
    OK(send_at(T(15)));
    advance(T(20));
    tell("sent");
    while (tactus_evoke_callback(me.rti, PATIENCE) == TACTUS_OK)
        continue;
}

/* Returns the sender, whose two messages are in flight for as long as it lives. */
static child *start_stalled_sender(tactus_galt_algorithm galt)
{
    open_direct_stage(galt, WORDS("test", "stalled"));
    child *sender = START(sends_at_5_and_15_and_waits_at_20, "stalled");
    join(CONSTRAINED, tactus_no_time());
    await_line(sender);
    return sender;
}

LINK_SCENARIO(direct, notice_holds_back_only_the_grant_that_it_is_due_in_until_its_sender_is_killed)
{
    child *sender = start_stalled_sender(TACTUS_GALT_NOTICE);
    advance(T(4));
    EXPECT_TEXT(take_log(), "grant 4");
    OK(tactus_time_advance_request(me.rti, T(5)));
    GIVES(TACTUS_TIMED_OUT, tactus_evoke_callback(me.rti, 0));
    kill_outright(sender);
    EXPECT_TEXT(await_log("grant"), "cancelled 5; cancelled 15; lost stalled; grant 5");
}

LINK_SCENARIO(direct, cut_waits_for_any_message_in_flight_until_its_sender_is_killed)
{
    child *sender = start_stalled_sender(TACTUS_GALT_CUT);
    OK(tactus_time_advance_request(me.rti, T(4)));
    await_blocked("test", TACTUS_REQUEST_TIME_ADVANCE);
    GIVES(TACTUS_TIMED_OUT, tactus_evoke_callback(me.rti, 0));
    kill_outright(sender);
    EXPECT_TEXT(await_log("grant"), "lost stalled; grant 4");
}

ROLE(sends_a_megabyte_at_5)
{
    static char payload[1 << 20];
    join(REGULATING, T(1));
    OK(send_bytes(payload, sizeof payload, T(5)));
    advance(T(20));
    OK(tactus_synchronize(me.rti, "end", PATIENCE));
}

/* What the executive has sent to the test, less what the test has said that it has read. */
static uint64_t bytes_relayed_for_a_megabyte(void)
{
    join(CONSTRAINED, tactus_no_time());
    const tactus_federate_report *sender = NULL;
    while (!(sender = report_on("sender")) || tactus_time_compare(sender->time, T(20)))
        continue;
    uint64_t queued = report_on("test")->queued_bytes;
    advance(T(5));
    EXPECT_TEXT(take_log(), "5 from sender; grant 5");
    OK(tactus_synchronize(me.rti, "end", PATIENCE));
    return queued;
}

LINK_SCENARIO(direct, only_control_passes_through_the_executive)
{
    open_direct_stage(TACTUS_GALT_NOTICE, WORDS("test", "sender"));
    START(sends_a_megabyte_at_5, "sender");
    EXPECT(bytes_relayed_for_a_megabyte() < 1 << 16);
}

LINK_SCENARIO(direct, peer_that_cannot_listen_is_relayed_to_with_a_log_line)
{
    open_direct_stage(TACTUS_GALT_NOTICE, WORDS("test", "sender"));
    child *sender = START(sends_a_megabyte_at_5, "sender");
    const char *taken = getenv("TACTUS_ADDRESS");
    EXPECT(taken);
    setenv("TACTUS_DIRECT_ADDRESS", taken, 1);
    join(CONSTRAINED, tactus_no_time());
    advance(T(5));
    EXPECT_TEXT(take_log(), "5 from sender; grant 5");
    OK(tactus_synchronize(me.rti, "end", PATIENCE));
    finish(sender);
    EXPECT(strstr(child_errors(sender), "sender cannot reach test directly"), "%s", sender->text);
}
