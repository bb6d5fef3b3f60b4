/* Connecting, and embedding an executive, which here serves on a thread and a free loopback port.
 */
#include "federate/fixture.h"

#include <arpa/inet.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tactus/executive.h>
#include <unistd.h>

static tactus_executive *executive;
static char log_text[4096];

static void keep_line(tactus_log_level level, const char *line, void *context)
{
    size_t used = strlen(context);
    (void)snprintf((char *)context + used, sizeof log_text - used, "%d %s\n", level, line);
}

static void listen_on_a_free_port(void)
{
    open_world();
    executive = tactus_executive_new();
    OK(tactus_executive_listen(executive,
                               OPTIONS(tactus_executive_options, .address = "127.0.0.1:0",
                                       .log = keep_line, .log_context = log_text)));
    setenv("TACTUS_ADDRESS", tactus_executive_address(executive), 1);
}

static void end_executive(void)
{
    tactus_executive_free(executive);
    executive = NULL;
}

static void end_all(void)
{
    end_executive();
    close_world();
}

TestSuite(connection, .init = listen_on_a_free_port, .fini = end_all, .timeout = 60);

#define CONNECT(federate, ...)                                                                     \
    tactus_connect(federate, OPTIONS(tactus_connect_options, __VA_ARGS__))

static tactus_link_kind link_kind(tactus_federate *federate)
{
    tactus_link_kind kind = TACTUS_LINK_AUTOMATIC;
    OK(tactus_get_link(federate, &kind));
    return kind;
}

static tactus_federate *member(tactus_link_kind link, const char *name)
{
    tactus_federate *self = unconnected();
    OK(CONNECT(self, .link = link, .send_timeout = 0.05));
    OK(tactus_join(self, OPTIONS(tactus_setup, .name = name, .fom = the_model), TACTUS_FOREVER));
    OK(tactus_publish_interaction_class(self, chat));
    OK(tactus_subscribe_interaction_class(self, chat));
    return self;
}

static bool becomes_readable(int descriptor, int milliseconds)
{
    return poll(&(struct pollfd){descriptor, POLLIN, 0}, 1, milliseconds) == 1;
}

Test(connection, the_link_comes_from_the_option_then_the_environment_then_the_host)
{
    OK(tactus_executive_start(executive));
    tactus_federate *a = unconnected();
    OK(tactus_connect(a, NULL));
    CHECK(link_kind(a) == TACTUS_LINK_SHARED_MEMORY);
    FAILS(a, ALREADY_CONNECTED, tactus_connect(a, NULL), "tactus_disconnect");
    OK(tactus_disconnect(a));
    setenv("TACTUS_LINK", "TCP", 1);
    OK(tactus_connect(a, NULL));
    CHECK(link_kind(a) == TACTUS_LINK_TCP);
    OK(tactus_disconnect(a));
    OK(CONNECT(a, .link = TACTUS_LINK_SHARED_MEMORY));
    CHECK(link_kind(a) == TACTUS_LINK_SHARED_MEMORY);
}

Test(connection, a_bad_option_or_variable_is_named)
{
    tactus_federate *a = unconnected();
    FAILS(a, INVALID_ARGUMENT, CONNECT(a, .address = "127.0.0.1"), "'127.0.0.1'", "HOST:PORT");
    FAILS(a, INVALID_ARGUMENT, CONNECT(a, .address = "127.0.0.1:0"), "port");
    FAILS(a, INVALID_ARGUMENT, CONNECT(a, .link = 9), "9");
    FAILS(a, INVALID_ARGUMENT, CONNECT(a, .call_timeout = -2), "-2");
    FAILS(a, INVALID_ARGUMENT, tactus_connect(a, &(tactus_connect_options){0}), "size");
    setenv("TACTUS_LINK", "pigeon", 1);
    FAILS(a, INVALID_ARGUMENT, tactus_connect(a, NULL), "TACTUS_LINK", "'pigeon'");
    setenv("TACTUS_CONNECT_TIMEOUT", "soon", 1);
    FAILS(a, INVALID_ARGUMENT, tactus_connect(a, NULL), "TACTUS_CONNECT_TIMEOUT", "'soon'");
}

Test(connection, an_absent_executive_is_given_up_on_with_its_address)
{
    /* A port that is bound and not listened on is ours, and refuses. */
    struct sockaddr_in bound = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    int holder = socket(AF_INET, SOCK_STREAM, 0);
    CHECK(bind(holder, (void *)&bound, sizeof bound) == 0);
    CHECK(getsockname(holder, (void *)&bound, &(socklen_t){sizeof bound}) == 0);
    char address[32];
    (void)snprintf(address, sizeof address, "127.0.0.1:%d", ntohs(bound.sin_port));
    tactus_federate *a = unconnected();
    FAILS(a, CONNECTION_FAILED, tactus_join(a, OPTIONS(tactus_setup, .address = address), 0.02),
          address, "0.02 s");
    setenv("TACTUS_CONNECT_TIMEOUT", "0.01", 1);
    FAILS(a, CONNECTION_FAILED, CONNECT(a, .address = address), "0.01 s", "tactus serve");
    close(holder);
}

Test(connection, a_call_that_outlasts_its_timeout_loses_the_connection)
{
    OK(tactus_executive_start(executive));
    tactus_federate *a = unconnected();
    OK(CONNECT(a, .call_timeout = 0.02));
    tactus_executive_stop(executive);
    /* The executive may yet answer in the turn that it is in. */
    tactus_status status = TACTUS_OK;
    while (status == TACTUS_OK)
        status = tactus_list_federation_executions(a, &(const tactus_report *){0});
    FAILS(a, CONNECTION_LOST, status, "did not answer in time");
}

Test(connection, a_send_to_a_stalled_receiver_outlasts_its_timeout_on_both_links)
{
    static char value[64 << 10];
    memset(value, 'x', sizeof value - 1);
    OK(tactus_executive_start(executive));
    for (tactus_link_kind link = TACTUS_LINK_TCP; link <= TACTUS_LINK_SHARED_MEMORY; link++) {
        tactus_federate *a = member(link, "a");
        tactus_federate *b = member(link, "b");
        int sent = 0;
        while (sent < 100 && send_chat(a, value, UNTIMED) == TACTUS_OK)
            sent++;
        HAS(tactus_error_message(a), "0.05 s");
        for (; sent > 0; sent--)
            OK(tactus_evoke_callback(b, TACTUS_FOREVER));
        flush(a);
        flush(b);
        GIVES(TIMED_OUT, tactus_evoke_callback(b, 0));
        free_early(a);
        free_early(b);
    }
}

/* As a foreign event loop does. */
static const char *awaited(tactus_federate *federate, int descriptor)
{
    do
        CHECK(becomes_readable(descriptor, 30000));
    while (tactus_evoke_callback(federate, 0) == TACTUS_TIMED_OUT);
    return written(federate);
}

Test(connection, the_descriptor_wakes_for_messages_grants_and_loss_and_is_otherwise_quiet)
{
    OK(tactus_executive_start(executive));
    tactus_federate *sender = member(TACTUS_LINK_AUTOMATIC, "s");
    tactus_federate *both[] = {member(TACTUS_LINK_TCP, "a"),
                               member(TACTUS_LINK_SHARED_MEMORY, "b")};
    int descriptors[2] = {-1, -1};
    for (int i = 0; i < 2; i++)
        OK(tactus_get_descriptor(both[i], &descriptors[i]));
    for (int round = 0; round < 100; round++) {
        OK(send_chat(sender, "x", UNTIMED));
        if (round % 2) /* a call reads the message off the link */
            flush(sender), flush(both[0]), flush(both[1]);
        for (int i = 0; i < 2; i++)
            IS(awaited(both[i], descriptors[i]), "s:Chat(words=x) RO");
    }
    for (int i = 0; i < 2; i++) {
        OK(tactus_time_advance_request(both[i], AT(5)));
        IS(awaited(both[i], descriptors[i]), "grant 5");
        for (int alarms = 0; becomes_readable(descriptors[i], 0); alarms++)
            CHECK(tactus_evoke_callback(both[i], 0) == TACTUS_TIMED_OUT && alarms < 100);
    }
    end_executive();
    for (int i = 0; i < 2; i++) {
        HAS(awaited(both[i], descriptors[i]), "the executive has gone");
        OK(tactus_disconnect(both[i]));
        CHECK(fcntl(descriptors[i], F_GETFD) == -1);
    }
}

Test(connection, the_executive_logs_comings_and_goings_one_line_each)
{
    OK(tactus_executive_start(executive));
    free_early(member(TACTUS_LINK_TCP, "two\nlines"));
    end_executive();
    IS(log_text, "2 federation tactus created\n2 two?lines joined tactus over TCP\n"
                 "2 two?lines resigned from tactus\n2 federation tactus destroyed\n");
}

Test(connection, an_executive_listens_once_and_then_serves_once)
{
    tactus_executive *other = tactus_executive_new();
    const char *address = tactus_executive_address(executive);
    CHECK(tactus_executive_address(other) == NULL);
    GIVES(NOT_CONNECTED, tactus_executive_run(other));
    GIVES(NOT_CONNECTED, tactus_executive_start(other));
    GIVES(INVALID_ARGUMENT,
          tactus_executive_listen(other, &(tactus_executive_options){.address = "127.0.0.1:0"}));
    GIVES(CONNECTION_FAILED,
          tactus_executive_listen(other, OPTIONS(tactus_executive_options, .address = address)));
    HAS(tactus_executive_error_message(other), address);
    tactus_executive_free(other);
    GIVES(ALREADY_CONNECTED, tactus_executive_listen(
                                 executive, OPTIONS(tactus_executive_options, .address = address)));
    OK(tactus_executive_start(executive));
    GIVES(ALREADY_CONNECTED, tactus_executive_start(executive));
    GIVES(ALREADY_CONNECTED, tactus_executive_run(executive));
}

Test(connection, a_null_executive_is_an_invalid_argument)
{
    GIVES(INVALID_ARGUMENT, tactus_executive_listen(NULL, NULL));
    GIVES(INVALID_ARGUMENT, tactus_executive_run(NULL));
    GIVES(INVALID_ARGUMENT, tactus_executive_start(NULL));
    CHECK(tactus_executive_address(NULL) == NULL);
    HAS(tactus_executive_error_message(NULL), "null");
    tactus_executive_stop(NULL);
    tactus_executive_free(NULL);
}

static void stop(int number)
{
    (void)number;
    tactus_executive_stop(executive);
}

Test(connection, a_stop_from_a_signal_handler_holds_for_good_even_before_listening)
{
    end_executive();
    executive = tactus_executive_new();
    CHECK(sigaction(SIGUSR1, &(struct sigaction){.sa_handler = stop}, NULL) == 0);
    CHECK(raise(SIGUSR1) == 0);
    OK(tactus_executive_listen(executive,
                               OPTIONS(tactus_executive_options, .address = "127.0.0.1:0")));
    OK(tactus_executive_run(executive));
    OK(tactus_executive_run(executive));
}
