/* A forked child that cleans up its copies, as an atexit handler does. */
#include "faults/watch.h"

#include <sys/wait.h>
#include <tactus/executive.h>
#include <unistd.h>

SUITE_IN_SCRATCH_FOLDER(fork);

static tactus_executive *own_executive;
static tactus_federate *tap;

static void only_free(void)
{
    tactus_federate_free(me.rti);
    tactus_federate_free(tap);
    tactus_executive_free(own_executive);
}

static void leave_step_by_step(void)
{
    GIVES(TACTUS_NOT_CONNECTED,
          tactus_resign_federation_execution(me.rti, TACTUS_RESIGN_NO_ACTION));
    EXPECT_PART(tactus_error_message(me.rti), "forked child");
    GIVES(TACTUS_NOT_CONNECTED, tactus_destroy_federation_execution(me.rti, NULL));
    OK(tactus_disconnect(me.rti));
    if (tap)
        GIVES(TACTUS_NOT_CONNECTED, tactus_close_tap(tap));
    tactus_executive_stop(own_executive);
    only_free();
}

static void in_a_child(void (*clean_up)(void))
{
    pid_t forked = fork();
    if (forked == 0) {
        alarm((unsigned)PATIENCE);
        clean_up();
        _exit(0);
    }
    int status = -1;
    EXPECT(waitpid(forked, &status, 0) == forked && status == 0, "it is %d", status);
}

ROLE(forks_between_its_steps)
{
    join(BOTH, T(1));
    for (int time = 1; time <= 3; time++) {
        OK(send_at(T(time))); /* which is still in the outbox that the child inherits */
        in_a_child(time % 2 ? only_free : leave_step_by_step);
        advance(T(time));
    }
    await_cue();
}

SCENARIO(fork, federate_goes_on_after_its_child_has_freed_it)
{
    OPEN_STAGE("test", "parent");
    child *parent = START(forks_between_its_steps, "parent");
    join(BOTH, T(1));
    advance(T(3));
    EXPECT_TEXT(take_log(), "1 from parent; 2 from parent; 3 from parent; grant 3");
    cue(parent);
}

ROLE(hosts_an_executive_and_a_tap)
{
    own_executive = tactus_executive_new();
    tactus_executive_options options = {
        .size = sizeof options, .address = "127.0.0.1:0", .store_file = "store.db"};
    OK(tactus_executive_listen(own_executive, &options));
    OK(tactus_executive_start(own_executive));
    setenv("TACTUS_ADDRESS", tactus_executive_address(own_executive), 1);
    tell(tactus_executive_address(own_executive));
    join(BOTH, T(1));
    tap = tactus_federate_new();
    OK(tactus_connect(tap, NULL));
    OK(tactus_open_tap(tap, NULL));
    in_a_child(only_free);
    in_a_child(leave_step_by_step);
    OK(send_at(T(1)));
    advance(T(1));
    for (const tactus_tap_event *event = NULL; !event || event->kind != TACTUS_TAP_INTERACTION;)
        OK(tactus_read_tap(tap, PATIENCE, &event));
    only_free();
    me.rti = NULL;
}

LINK_SCENARIO(fork, executive_and_tap_go_on_after_a_child_has_freed_them)
{
    setenv("TACTUS_ADDRESS", await_line(START(hosts_an_executive_and_a_tap, "host")), 1);
    start_any_relay();
}
