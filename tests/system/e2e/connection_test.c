/* Finding the executive, sharing it, and sitting in a foreign event loop. */
#include "support/player.h"

#include <arpa/inet.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

TestSuite(connection, .timeout = SUITE_TIMEOUT);

/* Points all federates at a port where nothing listens. The socket keeps other tests off it, and
 * still lets an executive have it. */
static int reserve_port(char address[32])
{
    struct sockaddr_in place = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof place;
    int holder = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    EXPECT(setsockopt(holder, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0);
    EXPECT(bind(holder, (struct sockaddr *)&place, size) == 0);
    EXPECT(getsockname(holder, (struct sockaddr *)&place, &size) == 0);
    snprintf(address, 32, "127.0.0.1:%d", ntohs(place.sin_port));
    setenv("TACTUS_ADDRESS", address, 1);
    return holder;
}

static void fail_to_connect_within(double seconds)
{
    tactus_connect_options options = {.size = sizeof options, .connect_timeout = seconds};
    setenv("TACTUS_CONNECT_TIMEOUT", "1000", 1); /* past the suite's timeout */
    make_federate();
    double start = seconds_now();
    GIVES(TACTUS_CONNECTION_FAILED, tactus_connect(me.rti, &options));
    double waited = seconds_now() - start;
    EXPECT(waited >= seconds, "%g s", waited);
}

ROLE(comes_early)
{
    setenv("TACTUS_CONNECT_TIMEOUT", "40", 1);
    tell("looking");
    join(BOTH, T(1));
    tell("joined");
    await_cue();
    OK(send_at(T(1)));
}

LINK_SCENARIO(connection, federates_that_start_before_the_executive_wait_for_it)
{
    char address[32];
    int holder = reserve_port(address);
    child *early[] = {START(comes_early, "a"), START(comes_early, "b")};
    await_line(early[0]);
    await_line(early[1]);
    fail_to_connect_within(0.1);
    start_executive(address);
    close(holder);
    join(BOTH, T(1));
    for (int index = 0; index < 2; index++) {
        EXPECT_TEXT(await_line(early[index]), "joined");
        cue(early[index]);
    }
    advance(T(1));
    EXPECT_TEXT(take_log(), "1 from a; 1 from b; grant 1");
}

LINK_SCENARIO(connection, connecting_gives_up_at_its_timeout_and_names_the_address)
{
    char address[32];
    int holder = reserve_port(address);
    fail_to_connect_within(0.2);
    EXPECT(strstr(tactus_error_message(me.rti), address), "%s", tactus_error_message(me.rti));
    /* The same, when something accepts the connection and never speaks. */
    EXPECT(listen(holder, 4) == 0);
    fail_to_connect_within(0.2);
    close(holder);
}

LINK_SCENARIO(connection, join_with_no_timeout_left_tries_once)
{
    char address[32];
    int holder = reserve_port(address);
    setenv("TACTUS_CONNECT_TIMEOUT", "1000", 1); /* past the suite's timeout */
    make_federate();
    GIVES(TACTUS_CONNECTION_FAILED, tactus_join(me.rti, NULL, 0));
    close(holder);
}

static bool third_check_interrupts(void *checks)
{
    return ++*(int *)checks == 3;
}

LINK_SCENARIO(connection, interrupt_check_ends_a_wait_that_has_no_timeout)
{
    int checks = 0;
    OPEN_STAGE("test", "absent");
    make_federate();
    EXPECT(tactus_set_interrupt_check(NULL, NULL, NULL) == TACTUS_INVALID_ARGUMENT);
    OK(tactus_join(me.rti, NULL, TACTUS_FOREVER));
    OK(tactus_set_interrupt_check(me.rti, third_check_interrupts, &checks));
    GIVES(TACTUS_TIMED_OUT, tactus_wait_until_ready(me.rti, TACTUS_FOREVER));
    OK(tactus_set_interrupt_check(me.rti, NULL, NULL));
    GIVES(TACTUS_TIMED_OUT, tactus_wait_until_ready(me.rti, 0.06));
    EXPECT(checks == 3, "%d", checks);
}

ROLE(leaves_the_link_to_the_library)
{
    unsetenv("TACTUS_LINK");
    join(BOTH, T(1));
    OK(send_at(T(1)));
    advance(T(5));
    EXPECT_TEXT(take_log(), "2 from test; grant 5");
    await_cue();
}

SCENARIO(connection, shared_memory_is_chosen_on_one_host_and_mixes_with_either_link)
{
    OPEN_STAGE("test", "automatic");
    child *automatic = START(leaves_the_link_to_the_library, "automatic");
    join(BOTH, T(1));
    EXPECT(report_on("automatic")->link == TACTUS_LINK_SHARED_MEMORY);
    OK(send_at(T(2)));
    advance(T(5));
    EXPECT_TEXT(take_log(), "1 from automatic; grant 5");
    cue(automatic);
}

enum { POLLED_STEPS = 300 };

ROLE(sends_three_messages_a_step)
{
    join(BOTH, T(1));
    for (int step = 1; step <= POLLED_STEPS; step++) {
        OK(send_at(tactus_no_time()));
        OK(send_at(T(step)));
        OK(send_at(T(step)));
        advance(T(step));
    }
    await_cue();
}

/* One callback for each wakening, so that the descriptor must stay readable for the others. */
static void poll_until_granted(struct pollfd *wait)
{
    while (!strstr(take_log(), "grant")) {
        EXPECT(poll(wait, 1, (int)PATIENCE * 1000) == 1, "a callback did not wake the descriptor");
        tactus_status status = tactus_evoke_callback(me.rti, 0);
        if (status != TACTUS_TIMED_OUT)
            OK(status);
    }
}

SCENARIO(connection, descriptor_wakes_a_poll_loop_for_every_callback_and_then_rests)
{
    OPEN_STAGE("test", "sender");
    child *sender = START(sends_three_messages_a_step, "sender");
    join(BOTH, T(1));
    struct pollfd wait = {.events = POLLIN};
    OK(tactus_get_descriptor(me.rti, &wait.fd));
    for (size_t step = 1; step <= POLLED_STEPS; step++) {
        OK(tactus_time_advance_request(me.rti, T((double)step)));
        poll_until_granted(&wait);
        EXPECT(me.received >= 3 * step, "%zu at step %zu", me.received, step);
    }
    EXPECT(me.received == 3 * POLLED_STEPS);
    for (int idle_wakenings = 0; poll(&wait, 1, 0) == 1; idle_wakenings++) {
        GIVES(TACTUS_TIMED_OUT, tactus_evoke_callback(me.rti, 0));
        EXPECT(idle_wakenings < 10, "the descriptor stays readable with nothing to do");
    }
    cue(sender);
}

enum { FEDERATIONS = 6, SHARED_STEPS = 50 };

static void expect_own_federation(const tactus_interaction *message)
{
    const char *own = getenv("TACTUS_FEDERATION");
    EXPECT(own && strcmp(message->values[0].data, own) == 0);
}

ROLE(talks_within_its_federation)
{
    const char *own = getenv("TACTUS_FEDERATION");
    EXPECT(own);
    me.on_interaction = expect_own_federation;
    join(BOTH, T(1));
    for (int step = 1; step <= SHARED_STEPS; step++) {
        OK(send_bytes(own, strlen(own) + 1, T(step)));
        advance(T(step));
    }
    EXPECT(me.received == SHARED_STEPS, "%zu", me.received);
}

SCENARIO(connection, federations_on_one_executive_share_neither_messages_nor_time)
{
    child *processes[FEDERATIONS][2];
    /* This one stays at time zero, in a federation of its own, while the others run. */
    OPEN_STAGE("test");
    join(BOTH, T(1));
    for (int index = 0; index < FEDERATIONS; index++) {
        char name[] = {'f', (char)('0' + index), 0};
        create_federation((tactus_federation_options){.name = name, .roster = WORDS("a", "b")});
        setenv("TACTUS_FEDERATION", name, 1);
        processes[index][0] = START(talks_within_its_federation, "a");
        processes[index][1] = START(talks_within_its_federation, "b");
    }
    for (int index = 0; index < 2 * FEDERATIONS; index++)
        finish(processes[index / 2][index % 2]);
    const tactus_report *report;
    OK(tactus_list_federation_executions(me.rti, &report));
    EXPECT(report->federation_count == FEDERATIONS + 1);
    advance(T(SHARED_STEPS));
    EXPECT_TEXT(take_log(), "grant 50");
}
