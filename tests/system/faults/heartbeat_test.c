/* Frozen processes, against those that only compute. */
#include "faults/watch.h"

#include <netinet/tcp.h>
#include <signal.h>
#include <unistd.h>

SUITE_IN_SCRATCH_FOLDER(heartbeat);

ROLE(computes_outside_the_library)
{
    char byte;
    join(NEITHER, tactus_no_time());
    tell("computing");
    EXPECT(read(STDIN_FILENO, &byte, 1) == 1);
    OK(send_at(tactus_no_time()));
    tell("sent");
    GIVES(TACTUS_CONNECTION_LOST, tactus_synchronize(me.rti, "never", TACTUS_FOREVER));
}

ROLE(wakes_up_to_find_itself_dropped)
{
    join(BOTH, T(1));
    tell("joined");
    GIVES(TACTUS_CONNECTION_LOST, tactus_synchronize(me.rti, "never", TACTUS_FOREVER));
}

static void frozen_peers(void)
{
    setenv("TACTUS_HEARTBEAT", SHORT_HEARTBEAT, 1);
    OPEN_STAGE("test", "busy", "frozen");
    child *busy = START(computes_outside_the_library, "busy");
    child *frozen = START(wakes_up_to_find_itself_dropped, "frozen");
    join(BOTH, T(1));
    await_line(busy);
    await_line(frozen);
    freeze(frozen);
    advance(T(5));
    EXPECT_TEXT(take_log(), "lost frozen; grant 5");
    await_errors(&executive, "closing the connection of frozen: no heartbeat");
    kill(frozen->pid, SIGCONT);
    finish(frozen);

    /* This one has been away from the library for longer than the other was frozen. */
    cue(busy);
    await_line(busy);
    OK(tactus_enable_asynchronous_delivery(me.rti));
    EXPECT_TEXT(await_log("plain"), "plain from busy");

    freeze(&executive);
    GIVES(TACTUS_CONNECTION_LOST, tactus_synchronize(me.rti, "other", TACTUS_FOREVER));
    EXPECT_PART(tactus_error_message(me.rti),
                "no heartbeat has come from the executive for " SHORT_HEARTBEAT " s");
    finish(busy);
    EXPECT(!relay.pid || child_wait(&relay) == 1);
    kill(executive.pid, SIGCONT);
}

/* Each takes two silences, so the links and the routes are paired off. */
Test(heartbeat, frozen_peer_is_found_and_a_busy_one_kept_on_tcp_and_direct_routes)
{
    play(frozen_peers, "tcp", TACTUS_ROUTES_DIRECT, TACTUS_GALT_NOTICE);
}

Test(heartbeat, frozen_peer_is_found_and_a_busy_one_kept_on_shared_memory_and_relayed_routes)
{
    play(frozen_peers, "shm", TACTUS_ROUTES_RELAY, TACTUS_GALT_NOTICE);
}

WAY(heartbeat, frozen_peers, on_zeromq, "zmq", RELAY, NOTICE)
WAY(heartbeat, frozen_peers, through_a_relay, "relay", RELAY, NOTICE)

/* More than a ring, or a loopback connection, can hold. */
static char flood[24 << 20];

ROLE(is_flooded_while_it_stands_still)
{
    join(BOTH, T(1));
    tell("joined");
    EXPECT(read(STDIN_FILENO, &(char){0}, 1) == 1);
    GIVES(TACTUS_CONNECTION_LOST, tactus_synchronize(me.rti, "never", TACTUS_FOREVER));
    tell(tactus_error_message(me.rti));
}

/* Whether the executive still has a TCP connection that it has not shut down, with bytes stuck. */
static bool is_sending(void)
{
    char own[32];
    const char *address = getenv("TACTUS_ADDRESS");
    EXPECT(address);
    snprintf(own, sizeof own, ": 0100007F:%04lX ", strtoul(strrchr(address, ':') + 1, NULL, 10));
    for (const char *row = contents_of(getpid(), "net/tcp"); (row = strstr(row, own)); row++) {
        char *queued = NULL;
        unsigned long state = strtoul(strchr(row + strlen(own), ' '), &queued, 16);
        if (state == TCP_ESTABLISHED && strtoul(queued, NULL, 16) > 4096)
            return true;
    }
    return false;
}

LINK_SCENARIO(heartbeat, flooded_federate_that_was_stopped_learns_why_it_was_dropped)
{
    setenv("TACTUS_HEARTBEAT", SHORT_HEARTBEAT, 1);
    OPEN_STAGE("test", "stopped");
    child *stopped = START(is_flooded_while_it_stands_still, "stopped");
    join(NEITHER, tactus_no_time());
    await_line(stopped);
    freeze(stopped);
    OK(send_bytes(flood, sizeof flood, tactus_no_time()));
    await_log("lost stopped");
    while (is_sending())
        let_others_run();
    kill(stopped->pid, SIGCONT);
    cue(stopped);
    const char *reason = child_line(stopped);
    EXPECT_PART(reason, "no heartbeat has come from it for " SHORT_HEARTBEAT " s");
}

WAY(heartbeat, flooded_federate_that_was_stopped_learns_why_it_was_dropped, on_zeromq, "zmq", RELAY,
    NOTICE)

ROLE(is_lost)
{
    join(NEITHER, tactus_no_time());
    await_cue();
}

static void abort_during_a_flood(void)
{
    start_executive(NULL);
    create_federation((tactus_federation_options){.roster = WORDS("test", "flooded", "victim"),
                                                  .on_loss = TACTUS_ON_LOSS_ABORT});
    child *flooded = START(is_flooded_while_it_stands_still, "flooded");
    child *victim = START(is_lost, "victim");
    join(NEITHER, tactus_no_time());
    await_line(flooded);
    OK(send_bytes(flood, 1 << 19, tactus_no_time()));
    OK(tactus_list_federation_executions(me.rti, &(const tactus_report *){NULL}));
    kill_outright(victim);
    GIVES(TACTUS_CONNECTION_LOST, tactus_synchronize(me.rti, "never", PATIENCE));
    cue(flooded);
    const char *reason = child_line(flooded);
    EXPECT_PART(reason, "victim was lost");
}

Test(heartbeat, any_other_reason_gets_past_a_full_ring_too)
{
    play(abort_during_a_flood, "shm", TACTUS_ROUTES_RELAY, TACTUS_GALT_NOTICE);
}

WAY(heartbeat, abort_during_a_flood, on_tcp, "tcp", RELAY, NOTICE)

ROLE(sits_in_a_debugger)
{
    join(BOTH, T(1));
    tell("joined");
    await_cue();
    OK(send_at(T(2)));
    advance(T(5));
}

ROLE(waits_for_the_debugged)
{
    join(BOTH, T(1));
    advance(T(5));
    EXPECT_TEXT(take_log(), "2 from debugged; grant 5");
}

LINK_SCENARIO(heartbeat, zero_lets_a_federate_stand_still_and_go_on)
{
    setenv("TACTUS_HEARTBEAT", "0.05", 1);
    child_start(&executive,
                WORDS(build_path("tactus"), "serve", "--listen", "127.0.0.1:0", "--heartbeat", "0",
                      "--stall-warning", "0.05"),
                NULL);
    setenv("TACTUS_ADDRESS", strrchr(child_line(&executive), ' ') + 1, 1);
    start_any_relay();
    observer = tactus_federate_new();
    EXPECT(tactus_connect(observer, NULL) == TACTUS_OK);
    create_federation((tactus_federation_options){.roster = WORDS("debugged", "other")});
    child *debugged = START(sits_in_a_debugger, "debugged");
    child *other = START(waits_for_the_debugged, "other");
    await_line(debugged);
    freeze(debugged);
    await_errors(other, "other has waited 0.2 s for the grant");
    kill(debugged->pid, SIGCONT);
    cue(debugged);
}

Test(heartbeat, wait_that_is_no_number_of_seconds_is_wrong_usage)
{
    TACTUS(2, "serve", "--listen", "127.0.0.1:0", "--heartbeat", "-1");
    EXPECT_PART(errors, "--heartbeat");
    TACTUS(2, "serve", "--listen", "127.0.0.1:0", "--stall-warning", "0.001");
    EXPECT_PART(errors, "at least 0.05 s");
    setenv("TACTUS_HEARTBEAT", "10s", 1);
    TACTUS(2, "serve", "--listen", "127.0.0.1:0");
    EXPECT_PART(errors, "TACTUS_HEARTBEAT is '10s'");
}
