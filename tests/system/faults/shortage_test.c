/* Processes that run out of descriptors or threads. */
#include "faults/watch.h"

#include <arpa/inet.h>
#include <fcntl.h>
#include <pthread.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <tactus/executive.h>
#include <unistd.h>

SUITE_IN_SCRATCH_FOLDER(shortage);

enum { LIMIT = 64, CALLERS = 80 };
#define NAMED_LIMIT "out of descriptors (the limit `ulimit -n` is 64)"

static void limit_descriptors(pid_t process)
{
    EXPECT(prlimit(process, RLIMIT_NOFILE, &(struct rlimit){LIMIT, LIMIT}, NULL) == 0);
}

static uint16_t executive_port(void)
{
    const char *address = getenv("TACTUS_ADDRESS");
    EXPECT(address);
    return (uint16_t)strtoul(strrchr(address, ':') + 1, NULL, 10);
}

/* ZeroMQ spins for as long as a connection waits, and the table of sockets counts those. */
static bool has_callers(uint16_t port)
{
    char start[64];
    snprintf(start, sizeof start, "0100007F:%04X 00000000:0000 0A 00000000:", port);
    const char *entry = strstr(contents_of(getpid(), "net/tcp"), start);
    EXPECT(entry);
    return strtoul(entry + strlen(start), NULL, 16) > 0;
}

static void await_connection(tactus_federate *federate)
{
    for (double deadline = seconds_now() + PATIENCE; tactus_connect(federate, NULL);
         let_others_run())
        EXPECT(seconds_now() < deadline, "%s", tactus_error_message(federate));
}

LINK_SCENARIO(shortage, executive_turns_callers_away_names_the_limit_and_serves_on)
{
    OPEN_STAGE("test");
    join(BOTH, T(1));
    limit_descriptors(executive.pid);
    struct sockaddr_in address = {AF_INET, htons(executive_port()), {htonl(INADDR_LOOPBACK)}};
    int callers[CALLERS];
    for (int i = 0; i < CALLERS; i++) {
        callers[i] = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
        EXPECT(connect(callers[i], (struct sockaddr *)&address, sizeof address) == 0);
    }
    await_errors(&executive, "refused a connection: the executive is " NAMED_LIMIT);
    for (double deadline = seconds_now() + PATIENCE; has_callers(executive_port());
         let_others_run())
        EXPECT(seconds_now() < deadline);
    advance(T(1));

    tactus_federate *late = tactus_federate_new();
    EXPECT(tactus_connect(late, NULL) == TACTUS_CONNECTION_FAILED);
    EXPECT_PART(tactus_error_message(late), "the executive is " NAMED_LIMIT);
    for (int i = 0; i < CALLERS; i++)
        close(callers[i]);
    await_connection(late);
    tactus_federate_free(late);
}

LINK_SCENARIO(shortage, federate_that_fills_the_executive_is_told_its_limit)
{
    tactus_federate *crowd[CALLERS];
    start_executive(NULL);
    child *filled = relay.pid ? &relay : &executive;
    limit_descriptors(filled->pid);
    int count = 0;
    do
        crowd[count] = tactus_federate_new();
    while (tactus_connect(crowd[count++], NULL) == TACTUS_OK && count < CALLERS);
    EXPECT_PART(tactus_error_message(crowd[count - 1]),
                relay.pid ? "the relay is " NAMED_LIMIT : "the executive is " NAMED_LIMIT);
    await_errors(filled, NAMED_LIMIT);
    while (count)
        tactus_federate_free(crowd[--count]);
}

static void *connect_one(void *federate)
{
    tactus_connect_options options = {.size = sizeof options, .connect_timeout = PATIENCE};
    return tactus_connect(federate, &options) == TACTUS_OK ? NULL : federate;
}

static void all_at_once(void)
{
    tactus_federate *crowd[CALLERS];
    pthread_t threads[CALLERS];
    struct rlimit own;
    EXPECT(getrlimit(RLIMIT_NOFILE, &own) == 0);
    if (own.rlim_max < 2048 || setrlimit(RLIMIT_NOFILE, &(struct rlimit){2048, own.rlim_max}))
        cr_skip_test("this user may not have 2048 descriptors");
    start_executive(NULL);
    limit_descriptors(executive.pid);
    for (int i = 0; i < CALLERS; i++)
        EXPECT(pthread_create(&threads[i], NULL, connect_one, crowd[i] = tactus_federate_new()) ==
               0);
    int refusals = 0;
    for (int i = 0; i < CALLERS; i++) {
        void *refused = NULL;
        EXPECT(pthread_join(threads[i], &refused) == 0);
        if (refused)
            EXPECT_PART(tactus_error_message(refused), "the executive is " NAMED_LIMIT);
        refusals += refused != NULL;
    }
    EXPECT(refusals > 0 && refusals < CALLERS);
    for (int i = 0; i < CALLERS; i++)
        tactus_federate_free(crowd[i]);
}

Test(shortage, each_of_a_crowd_gets_in_or_is_told_the_limit)
{
    play(all_at_once, "tcp", TACTUS_ROUTES_RELAY, TACTUS_GALT_NOTICE);
}

/* For a role: it holds descriptors, so that just so many are free. */
static int held[LIMIT];
static int held_count;

static void leave_free(int count)
{
    limit_descriptors(0);
    for (int descriptor; (descriptor = fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)) >= 0;)
        held[held_count++] = descriptor;
    for (; count && held_count; count--)
        close(held[--held_count]);
}

static tactus_status listen_and_start(char *message, size_t size)
{
    tactus_executive *own = tactus_executive_new();
    tactus_executive_options options = {.size = sizeof options, .address = "localhost:0"};
    tactus_status status = tactus_executive_listen(own, &options);
    status = status ? status : tactus_executive_start(own);
    snprintf(message, size, "%s", tactus_executive_error_message(own));
    tactus_executive_free(own);
    return status;
}

static char warning[1024];

static void keep_warning(tactus_log_level level, const char *line, void *context)
{
    (void)context;
    if (level == TACTUS_LOG_WARNING)
        snprintf(warning, sizeof warning, "%s", line);
}

/* Gives a federate and an executive more and more room, until neither lacks anything. */
static void try_with_more_and_more(void (*allow)(int count), const char *limit)
{
    int refusals = 0, fall_backs = 0;
    for (int count = 0;; count++) {
        EXPECT(count < LIMIT);
        char message[1024];
        allow(count);
        tactus_status hosting = listen_and_start(message, sizeof message);
        if (hosting)
            EXPECT_PART(message, limit);
        *warning = '\0';
        tactus_federate *rti = tactus_federate_new();
        tactus_callbacks callbacks = {.size = sizeof callbacks, .log = keep_warning};
        tactus_setup setup = {.size = sizeof setup, .callbacks = &callbacks};
        tactus_status status = tactus_join(rti, &setup, PATIENCE);
        status = status ? status : tactus_get_descriptor(rti, &(int){0});
        if (status)
            EXPECT_PART(tactus_error_message(rti), limit);
        if (*warning)
            EXPECT_PART(warning, limit);
        refusals += status != TACTUS_OK;
        fall_backs += *warning != '\0';
        tactus_federate_free(rti);
        if (!hosting && !status && !*warning)
            break;
    }
    EXPECT(refusals && (fall_backs || strstr(limit, "threads")));
}

ROLE(is_short_of_descriptors)
{
    try_with_more_and_more(leave_free, NAMED_LIMIT);
    leave_free(LIMIT);
}

static void allow_threads(int count)
{
    struct rlimit limit;
    EXPECT(getrlimit(RLIMIT_NPROC, &limit) == 0);
    limit.rlim_cur = (rlim_t)count + 1;
    EXPECT(setrlimit(RLIMIT_NPROC, &limit) == 0);
}

/* The limit counts all of a user's threads, and spares root. */
ROLE(is_short_of_threads)
{
    uid_t nobody_else = 40000 + (uid_t)getpid() % 20000;
    if (geteuid() == 0 && chmod(".", 0755) == 0 && chown("site.key", nobody_else, -1) == 0 &&
        setuid(nobody_else) == 0) {
        try_with_more_and_more(allow_threads, "out of threads (the limit `ulimit -u` is");
    } else {
        allow_threads(0);
        make_federate();
        GIVES(TACTUS_SYSTEM_ERROR, tactus_connect(me.rti, NULL));
        EXPECT_PART(tactus_error_message(me.rti), "out of threads (the limit `ulimit -u` is 1;");
    }
    _exit(0); /* a leak check would need a thread */
}

static void open_direct_stage_with_keys(void)
{
    TACTUS(0, "keygen", "site");
    setenv("TACTUS_KEY_FILE", "site.key", 1);
    start_executive(NULL);
    create_federation((tactus_federation_options){.routes = TACTUS_ROUTES_DIRECT});
}

LINK_SCENARIO(shortage, each_lack_of_a_descriptor_is_an_error_that_names_the_limit)
{
    open_direct_stage_with_keys();
    START(is_short_of_descriptors, "short");
}

WAY(shortage, each_lack_of_a_descriptor_is_an_error_that_names_the_limit, on_zeromq, "zmq", RELAY,
    NOTICE)

static void short_of_threads(void)
{
    open_direct_stage_with_keys();
    START(is_short_of_threads, "short");
}

Test(shortage, each_lack_of_a_thread_is_an_error_that_names_the_limit)
{
    play(short_of_threads, "tcp", TACTUS_ROUTES_RELAY, TACTUS_GALT_NOTICE);
}

ROLE(runs_out_after_it_has_joined)
{
    /* ZeroMQ closes descriptors when it likes, so all of its own are put above the limit. */
    while ((held[held_count] = fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)) < LIMIT)
        EXPECT(held[held_count++] >= 0);
    join(BOTH, T(1));
    limit_descriptors(0);
    tell("full");
    OK(send_at(T(1)));
    advance(T(2));
    EXPECT_TEXT(take_log(), "1 from test; grant 2");
    leave_free(LIMIT);
    await_cue();
}

LINK_SCENARIO(shortage, direct_routes_with_no_descriptor_are_relayed_and_the_limit_is_named)
{
    start_executive(NULL);
    create_federation((tactus_federation_options){.roster = WORDS("test", "full"),
                                                  .routes = TACTUS_ROUTES_DIRECT});
    child *full = START(runs_out_after_it_has_joined, "full");
    join(BOTH, T(1));
    await_line(full);
    OK(send_at(T(1)));
    advance(T(2));
    EXPECT_TEXT(take_log(), "1 from full; grant 2");
    await_errors(full,
                 "full stops listening on direct routes, and its peers relay to it: " NAMED_LIMIT);
    await_errors(full, "relays to it through the executive: " NAMED_LIMIT);
    cue(full);
}

ROLE(checks_the_launchers_limit)
{
    struct rlimit limit;
    const char *launcher = getenv("LAUNCHER");
    EXPECT(launcher &&
           prlimit((pid_t)strtol(launcher, NULL, 10), RLIMIT_NOFILE, NULL, &limit) == 0);
    EXPECT(limit.rlim_cur > LIMIT);
    join(NEITHER, tactus_no_time());
}

static void raised_limits(void)
{
    struct rlimit limit;
    EXPECT(getrlimit(RLIMIT_NOFILE, &limit) == 0 && limit.rlim_max > LIMIT);
    EXPECT(setrlimit(RLIMIT_NOFILE, &(struct rlimit){LIMIT, limit.rlim_max}) == 0);
    start_executive(NULL);
    EXPECT(prlimit(executive.pid, RLIMIT_NOFILE, NULL, &limit) == 0);
    EXPECT(limit.rlim_cur == limit.rlim_max);

    write_file("run.yaml", "federates:\n- {name: a, command: [./player, --role, "
                           "checks_the_launchers_limit]}\n");
    child_start(&tactus, WORDS("sh", "-c", "LAUNCHER=$$ exec build/tactus run run.yaml"), NULL);
    expect_exit(0);
}

Test(shortage, serve_and_run_raise_their_soft_limit)
{
    play(raised_limits, "tcp", TACTUS_ROUTES_RELAY, TACTUS_GALT_NOTICE);
}
