/* The stream: who gets it, what it takes, and what a reset or a meddler does to it. */
#include "faults/watch.h"
#include "support/cutter.h"

#include <dirent.h>
#include <poll.h>
#include <unistd.h>

SUITE_IN_SCRATCH_FOLDER(stream);

#define ON_TCP(rule)                                                                               \
    static void rule(void);                                                                        \
    Test(stream, rule)                                                                             \
    {                                                                                              \
        play(rule, "tcp", TACTUS_ROUTES_RELAY, TACTUS_GALT_NOTICE);                                \
        if (proxy)                                                                                 \
            cutter_free(proxy);                                                                    \
    }                                                                                              \
    static void rule(void)

static cutter *proxy;

static void set_number(const char *variable, int number)
{
    char text[16];
    snprintf(text, sizeof text, "%d", number);
    setenv(variable, text, 1);
}

/* The observer goes round the proxy, and all who connect later go through it. */
static void open_stage_behind(cutter *made, const char *const *roster)
{
    proxy = made;
    set_number("TACTUS_STREAM_PORT", proxy->stream_port);
    start_executive(NULL);
    create_federation((tactus_federation_options){.roster = roster});
    setenv("TACTUS_STREAM_ADDRESS", proxy->address, 1);
}

static void use_a_key(void)
{
    TACTUS(0, "keygen", "site");
    setenv("TACTUS_KEY_FILE", "site.key", 1);
}

enum { STEPS = 100, PER_STEP = 3, LARGEST = 200 << 10 };
static uint8_t pattern[LARGEST + STEPS * PER_STEP];

static tactus_bytes payload(size_t number)
{
    return (tactus_bytes){pattern + number, number % 32 ? number : LARGEST - number};
}

static size_t checked;

static void check_payload(const tactus_interaction *interaction)
{
    tactus_bytes wanted = payload(++checked);
    EXPECT(interaction->values->size == wanted.size &&
               memcmp(interaction->values->data, wanted.data, wanted.size) == 0,
           "message %zu", checked);
}

ROLE(trades_numbered_messages)
{
    for (size_t i = 0; i < sizeof pattern; i++)
        pattern[i] = (uint8_t)(i % 251);
    join(BOTH, T(1));
    me.on_interaction = check_payload;
    for (size_t step = 1, sent = 0; step <= STEPS; step++) {
        while (sent < step * PER_STEP) {
            tactus_bytes next = payload(++sent);
            OK(send_bytes(next.data, next.size, T(step)));
        }
        advance(T(step));
        EXPECT(checked == sent);
    }
}

static void trade_through_cuts(uint64_t seed)
{
    open_stage_behind(cutter_new(seed, LARGEST, 4), WORDS("test", "other"));
    make_federate();
    OK(tactus_connect(me.rti, NULL)); /* so that the first four connections are the first lines */
    child *other = START(trades_numbered_messages, "other");
    while (!report_on("other"))
        let_others_run();
    trades_numbered_messages();
    finish(other);
    EXPECT(proxy->cuts >= 50, "only %u", proxy->cuts);
    EXPECT(!strstr(child_errors(&executive), "ZeroMQ"));
}

ON_TCP(nothing_is_lost_or_doubled_by_cuts_at_seeded_bytes)
{
    trade_through_cuts(1);
}

ON_TCP(nothing_is_lost_or_doubled_by_cuts_with_keys)
{
    use_a_key();
    trade_through_cuts(2);
}

static void await_calls(unsigned more)
{
    unsigned enough = proxy->calls + more;
    for (double deadline = seconds_now() + PATIENCE; proxy->calls < enough; let_others_run())
        EXPECT(seconds_now() < deadline);
}

/* Both lines are reset, and the first attempts to dial again are refused. */
static void interrupt_service(void)
{
    proxy->refuses = true;
    await_calls(4);
    proxy->refuses = false;
}

ROLE(computes_and_then_reads)
{
    join(NEITHER, tactus_no_time());
    tell("computing");
    EXPECT(read(STDIN_FILENO, &(char){0}, 1) == 1);
    EXPECT_TEXT(await_log("plain"), "plain from test");
}

ROLE(stands_by)
{
    join(NEITHER, tactus_no_time());
    tell("joined");
    await_cue();
}

/* The frozen one is the clock: by its loss, a link that had not resumed would be lost too. */
ON_TCP(federate_that_computes_resumes_with_no_call)
{
    setenv("TACTUS_HEARTBEAT", SHORT_HEARTBEAT, 1);
    open_stage_behind(cutter_new(0, 0, 0), WORDS("test", "busy", "frozen"));
    child *busy = START(computes_and_then_reads, "busy");
    unsetenv("TACTUS_STREAM_ADDRESS");
    child *frozen = START(stands_by, "frozen");
    join(NEITHER, tactus_no_time());
    await_line(busy);
    await_line(frozen);
    OK(send_at(tactus_no_time()));
    interrupt_service();
    freeze(frozen);
    EXPECT_TEXT(await_log("lost"), "lost frozen");
    kill_outright(frozen);
    EXPECT(report_on("busy"));
    cue(busy);
}

ON_TCP(descriptor_of_a_foreign_loop_outlives_a_reset)
{
    open_stage_behind(cutter_new(0, 0, 0), WORDS("test"));
    join(BOTH, T(1));
    struct pollfd item = {.events = POLLIN};
    OK(tactus_get_descriptor(me.rti, &item.fd));
    proxy->refuses = true;
    while (proxy->calls < 6)
        if (poll(&item, 1, 1) > 0)
            GIVES(TACTUS_TIMED_OUT, tactus_evoke_callback(me.rti, 0));
    GIVES(TACTUS_TIMED_OUT, tactus_evoke_callback(me.rti, 0));
    EXPECT(poll(&item, 1, 0) == 0, "the loop would spin while the link is down");
    OK(tactus_time_advance_request(me.rti, T(1)));
    proxy->refuses = false;
    do
        EXPECT(poll(&item, 1, PATIENCE * 1000) == 1);
    while (tactus_evoke_callback(me.rti, 0) == TACTUS_TIMED_OUT);
    EXPECT_TEXT(take_log(), "grant 1");
}

ON_TCP(both_ends_give_up_a_link_that_stays_down)
{
    setenv("TACTUS_HEARTBEAT", SHORT_HEARTBEAT, 1);
    open_stage_behind(cutter_new(0, 0, 0), WORDS("test"));
    join(BOTH, T(1));
    proxy->refuses = true;
    GIVES(TACTUS_CONNECTION_LOST, tactus_synchronize(me.rti, "never", PATIENCE));
    EXPECT_PART(tactus_error_message(me.rti), "no heartbeat has come from the executive");
    await_errors(&executive, "closing the connection of test: no heartbeat");
}

/* The kernel resets the data line of such a process. */
ON_TCP(death_with_bytes_unread_is_not_waited_out_as_a_reset)
{
    setenv("TACTUS_HEARTBEAT", "600", 1);
    OPEN_STAGE("test", "victim");
    child *victim = START(computes_and_then_reads, "victim");
    join(NEITHER, tactus_no_time());
    await_line(victim);
    OK(send_at(tactus_no_time()));
    OK(tactus_list_federation_executions(me.rti, &(const tactus_report *){NULL}));
    kill_outright(victim);
    await_log("lost victim");
    freeze(&executive);
    OK(send_at(tactus_no_time()));
    kill_outright(&executive);
    GIVES(TACTUS_CONNECTION_LOST, tactus_synchronize(me.rti, "never", PATIENCE));
}

enum { FLOOD = 3000 };

ROLE(floods_and_then_computes)
{
    join(NEITHER, tactus_no_time());
    for (int i = 0; i < FLOOD; i++)
        OK(send_at(tactus_no_time()));
    EXPECT(read(STDIN_FILENO, &(char){0}, 1) == 1);
}

static void ignore(const tactus_interaction *interaction)
{
    (void)interaction;
}

ON_TCP(end_of_a_flood_leaves_with_no_further_call)
{
    setenv("TACTUS_HEARTBEAT", "6000", 1); /* a beat would send it too */
    OPEN_STAGE("test", "sender");
    child *sender = START(floods_and_then_computes, "sender");
    me.on_interaction = ignore;
    join(NEITHER, tactus_no_time());
    await_received(FLOOD);
    cue(sender);
}

static void send_the_words(void)
{
    static const char WORDS_AND_MORE[2000] = CUTTER_WORDS;
    OK(send_bytes(WORDS_AND_MORE, sizeof WORDS_AND_MORE, tactus_no_time()));
}

ON_TCP(is_readable_on_the_way_without_keys)
{
    open_stage_behind(cutter_new(0, 0, 0), WORDS("test"));
    join(BOTH, T(1));
    send_the_words();
    advance(T(1));
    EXPECT(proxy->has_seen_words);
}

ON_TCP(with_keys_is_unreadable_and_ends_at_a_changed_bit)
{
    use_a_key();
    open_stage_behind(cutter_new(0, 0, 0), WORDS("test"));
    join(BOTH, T(1));
    send_the_words();
    advance(T(1));
    EXPECT(proxy->calls == 2 && !proxy->has_seen_words);
    proxy->damages = true;
    send_the_words();
    GIVES(TACTUS_CONNECTION_LOST, tactus_synchronize(me.rti, "never", PATIENCE));
    EXPECT_PART(tactus_error_message(me.rti), "fails its authentication");
}

static char notes[1024];

static void keep_note(tactus_log_level level, const char *line, void *context)
{
    (void)level, (void)context;
    snprintf(notes, sizeof notes, "%s", line);
}

static int count_of(const char *folder)
{
    int count = 0;
    DIR *listing = opendir(folder);
    EXPECT(listing);
    while (readdir(listing))
        count++;
    closedir(listing);
    return count;
}

/* Only ZeroMQ has threads besides the heartbeat's, which the observer has started. */
static void expect_zeromq(bool expected, tactus_connect_options options, const char *note)
{
    tactus_federate *rti = tactus_federate_new();
    tactus_set_callbacks(rti, &(tactus_callbacks){sizeof(tactus_callbacks), .log = keep_note});
    *notes = '\0';
    int threads = count_of("/proc/self/task");
    options.size = sizeof options;
    EXPECT(tactus_connect(rti, &options) == TACTUS_OK, "%s", tactus_error_message(rti));
    EXPECT_PART(notes, note);
    for (double deadline = seconds_now() + PATIENCE;
         (count_of("/proc/self/task") > threads) != expected; let_others_run())
        EXPECT(seconds_now() < deadline);
    tactus_link_kind link;
    EXPECT(tactus_get_link(rti, &link) == TACTUS_OK && link == TACTUS_LINK_TCP);
    EXPECT(tactus_list_federation_executions(rti, &(const tactus_report *){NULL}) == TACTUS_OK);
    tactus_federate_free(rti);
    while (count_of("/proc/self/task") > threads)
        let_others_run();
}

ROLE(tries_each_way_in)
{
    observer = tactus_federate_new();
    tactus_connect_options local = {sizeof local, .link = TACTUS_LINK_SHARED_MEMORY};
    EXPECT(tactus_connect(observer, &local) == TACTUS_OK);
    cutter *tunnel = cutter_new(0, 0, 0);
    while (count_of("/proc/self/task") > 2 + 3) /* ZeroMQ's take a moment to go */
        let_others_run();
    expect_zeromq(false, (tactus_connect_options){0}, "");
    expect_zeromq(true, (tactus_connect_options){.link = TACTUS_LINK_ZEROMQ}, "");
    char closed[32];
    snprintf(closed, sizeof closed, "127.0.0.1:%d", tunnel->stream_port);
    expect_zeromq(true, (tactus_connect_options){.stream_address = closed}, "Connection refused");
    const char *address = getenv("TACTUS_ADDRESS");
    EXPECT(address);
    expect_zeromq(true, (tactus_connect_options){.stream_address = address},
                  "another program answers");
    tunnel->target_port = (int)strtol(strrchr(address, ':') + 1, NULL, 10);
    expect_zeromq(true, (tactus_connect_options){.address = tunnel->address}, "is forwarded");
    cutter_free(tunnel);
    tactus_federate_free(observer);
}

ON_TCP(federate_that_cannot_have_it_stays_on_zeromq)
{
    start_executive(NULL);
    START(tries_each_way_in, "other");
}

ON_TCP(executive_may_keep_to_one_port)
{
    child_start(
        &executive,
        WORDS(build_path("tactus"), "serve", "--listen", "127.0.0.1:0", "--stream-port", "none"),
        NULL);
    setenv("TACTUS_ADDRESS", strrchr(child_line(&executive), ' ') + 1, 1);
    expect_zeromq(true, (tactus_connect_options){0}, "the executive has no stream port");

    TACTUS(2, "serve", "--listen", "127.0.0.1:0", "--stream-port", "70000");
    EXPECT_PART(errors, "--stream-port is a port");
    setenv("TACTUS_STREAM_PORT", "many", 1);
    TACTUS(2, "serve", "--listen", "127.0.0.1:0");
    EXPECT_PART(errors, "TACTUS_STREAM_PORT is 'many'");
    setenv("TACTUS_STREAM_ADDRESS", "nowhere", 1);
    make_federate();
    GIVES(TACTUS_INVALID_ARGUMENT, tactus_connect(me.rti, NULL));
    EXPECT_PART(tactus_error_message(me.rti), "TACTUS_STREAM_ADDRESS");
}

/* ZeroMQ closes descriptors and ends threads in its own time. */
static void await_at_most(const char *folder, int most)
{
    for (double deadline = seconds_now() + PATIENCE; count_of(folder) > most; let_others_run())
        EXPECT(seconds_now() < deadline, "%s has %d, not %d", folder, count_of(folder), most);
}

ROLE(counts_what_many_federates_take)
{
    enum { MANY = 12, ZEROMQ_DESCRIPTORS = 5, ZEROMQ_THREADS = 2 };
    tactus_federate *many[MANY];
    int descriptors = count_of("/proc/self/fd"), threads = count_of("/proc/self/task");
    const char *link = getenv("TACTUS_LINK");
    bool zeromq = link && strcmp(link, "zmq") == 0;
    for (int i = 0; i < MANY; i++) {
        EXPECT(tactus_connect(many[i] = tactus_federate_new(), NULL) == TACTUS_OK);
        await_at_most("/proc/self/fd", descriptors + 3 * (i + 1) + zeromq * ZEROMQ_DESCRIPTORS);
        await_at_most("/proc/self/task", threads + 1 + zeromq * ZEROMQ_THREADS);
    }
    for (int i = 0; i < MANY; i++)
        tactus_federate_free(many[i]);
    await_at_most("/proc/self/fd", descriptors);
    await_at_most("/proc/self/task", threads);
}

ON_TCP(federate_takes_three_descriptors_and_a_process_one_thread_on_any_link)
{
    start_executive(NULL);
    for (const char *const *link = WORDS("tcp", "zmq", "shm"); *link; link++) {
        setenv("TACTUS_LINK", *link, 1);
        START(counts_what_many_federates_take, *link);
    }
}
