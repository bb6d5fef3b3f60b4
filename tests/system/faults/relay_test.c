/* `tactus relay` as a process that can be killed, stopped, frozen and refused. */
#include "faults/watch.h"

#include <signal.h>

SUITE_IN_SCRATCH_FOLDER(relay);

static void lose_connection(const char *reason)
{
    join(BOTH, T(1));
    tell("joined");
    GIVES(TACTUS_CONNECTION_LOST, tactus_synchronize(me.rti, "never", TACTUS_FOREVER));
    EXPECT_PART(tactus_error_message(me.rti), reason);
}

ROLE(loses_its_relay)
{
    const char *reason = getenv("REASON");
    lose_connection(reason ? reason : "the reason that the test gives");
}

/* The test's own federate is on shared memory, and outlives the relay. */
static void end_relay(int signal, const char *reason)
{
    setenv("REASON", reason, 1);
    setenv("TACTUS_HEARTBEAT", SHORT_HEARTBEAT, 1);
    setenv("TACTUS_LINK", "shm", 1);
    OPEN_STAGE("test", "a", "b");
    setenv("TACTUS_LINK", "relay", 1);
    child *behind[] = {START(loses_its_relay, "a"), START(loses_its_relay, "b")};
    start_relay(); /* they wait for it */
    setenv("TACTUS_LINK", "shm", 1);
    join(BOTH, T(1));
    await_line(behind[0]);
    await_line(behind[1]);
    EXPECT(report_on("a")->link == TACTUS_LINK_RELAY);
    kill(relay.pid, signal);
    advance(T(5));
    const char *log = take_log();
    EXPECT(strstr(log, "lost a; ") && strstr(log, "lost b; ") && strstr(log, "grant 5"), "%s", log);
    await_errors(&executive, "a relay is lost, with 2 federates");
    finish(behind[0]);
    finish(behind[1]);
}

static void kill_it(void)
{
    end_relay(SIGKILL, "its relay has gone");
    EXPECT(child_wait(&relay) == 128 + SIGKILL);
    start_relay(); /* another can take its place */
}

static void stop_it(void)
{
    end_relay(SIGTERM, "its relay has been stopped");
    finish(&relay);
}

static void freeze_it(void)
{
    end_relay(SIGSTOP, "heartbeat is with a relay");
    kill(relay.pid, SIGCONT);
    EXPECT(child_wait(&relay) == 1);
}

WAY(relay, kill_it, and_its_federates_are_lost, "shm", RELAY, NOTICE)
WAY(relay, stop_it, and_its_federates_are_lost, "shm", RELAY, NOTICE)
WAY(relay, freeze_it, and_its_federates_are_lost, "shm", RELAY, NOTICE)

static void refusals(void)
{
    TACTUS(0, "keygen", "site");
    TACTUS(0, "keygen", "other");
    setenv("TACTUS_KEY_FILE", "site.key", 1);
    start_executive(NULL);
    TACTUS(1, "relay", "--key", "");
    EXPECT_PART(errors, "only federates with a key");
    TACTUS(1, "relay", "--key", "other.key", "--executive-key", "site.pub");
    TACTUS(2, "relay", "--key", "none.key");
    EXPECT_PART(errors, "none.key");
    TACTUS(2, "relay", "--address", "127.0.0.1");

    make_federate();
    tactus_connect_options options = {
        .size = sizeof options, .link = TACTUS_LINK_RELAY, .connect_timeout = 0.3};
    GIVES(TACTUS_CONNECTION_FAILED, tactus_connect(me.rti, &options));
    EXPECT_PART(tactus_error_message(me.rti), "tactus ");
    start_relay();
    TACTUS(1, "relay");
    EXPECT_PART(errors, "has a relay to tcp://127.0.0.1:");
    options.connect_timeout = PATIENCE;
    options.key_file = ""; /* the relay's key lets nobody else in */
    EXPECT(tactus_connect(me.rti, &options) != TACTUS_OK);
    options.key_file = NULL;
    OK(tactus_connect(me.rti, &options));
}

WAY(relay, refusals, name_their_cause, "shm", RELAY, NOTICE)
