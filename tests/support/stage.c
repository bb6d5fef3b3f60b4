#include "support/stage.h"

#include "support/player.h"

#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdarg.h>
#include <unistd.h>

enum { MOST_ROLES = 64, MOST_PROCESSES = 32 };

static struct {
    const char *name;
    void (*play)(void);
} roles[MOST_ROLES];
static size_t role_count;
static bool in_role;

static tactus_federation_options way; /* its routes and algorithm */
static child cast[MOST_PROCESSES];
static size_t cast_size;

child executive, relay;
tactus_federate *observer;

void register_role(const char *name, void (*role)(void))
{
    if (role_count == MOST_ROLES)
        abort();
    roles[role_count].name = name;
    roles[role_count++].play = role;
}

int main(int argc, char **argv)
{
    for (size_t index = 0; argc == 3 && !strcmp(argv[1], "--role") && index < role_count; index++) {
        if (strcmp(roles[index].name, argv[2]) == 0) {
            in_role = true;
            roles[index].play();
            leave();
            return 0;
        }
    }
    struct criterion_test_set *tests = criterion_initialize();
    bool passed = !criterion_handle_args(argc, argv, true) || criterion_run_all_tests(tests);
    criterion_finalize(tests);
    return !passed;
}

void fail_at(const char *file, int line, const char *condition, const char *format, ...)
{
    char message[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (in_role) {
        fprintf(stderr, "%s:%d: expected %s:%s\n", file, line, condition, message);
        _exit(1);
    }
    for (size_t index = 0; index < cast_size; index++)
        fputs(child_errors(&cast[index]), stderr);
    cr_assert_fail("%s:%d: expected %s:%s", file, line, condition, message);
    abort();
}

void expect_text_at(const char *file, int line, const char *text, const char *expected)
{
    if (strcmp(text, expected) != 0)
        fail_at(file, line, "other text", "\n  got    %s\n  wanted %s", text, expected);
}

bool scenario_uses_cuts(void)
{
    return way.galt == TACTUS_GALT_CUT;
}

void shuffle_bodies(void)
{
    char path[4096];
    snprintf(path, sizeof path, "%s/tests/system/e2e/libshuffle-hook.so",
             getenv("TACTUS_BUILD_DIR"));
    setenv("TACTUS_HOOK", path, 1);
}

/* It has ended by itself, with status 1, if its executive has. */
static void end_relay(void)
{
    if (!relay.pid)
        return;
    kill(relay.pid, SIGTERM);
    int status = child_wait(&relay);
    EXPECT(status <= 1, "it is %d, after: %s", status, child_errors(&relay));
    EXPECT(!status || strstr(child_errors(&relay), "the executive"), "%s", child_errors(&relay));
    fclose(relay.output);
}

void play(void (*scenario)(void), const char *link, tactus_routes routes,
          tactus_galt_algorithm galt)
{
    way = (tactus_federation_options){.routes = routes, .galt = galt};
    if (routes == TACTUS_ROUTES_DIRECT)
        shuffle_bodies();
    setenv("TACTUS_LINK", link, 1);
    setenv("TACTUS_NAME", "test", 1);
    unsetenv("TACTUS_FEDERATION");
    signal(SIGPIPE, SIG_IGN);
    scenario();
    leave();
    for (size_t index = 0; index < cast_size; index++)
        if (cast[index].pid)
            finish(&cast[index]);
    tactus_federate_free(observer);
    end_relay();
    if (executive.pid) {
        kill(executive.pid, SIGTERM);
        finish(&executive);
    }
}

void start_relay(void)
{
    end_relay(); /* that of an earlier executive */
    child_start(&relay, WORDS(build_path("tactus"), "relay"), NULL);
    const char *line = child_line(&relay);
    EXPECT(strstr(line, "relaying to tcp://"), "%s", line);
}

void start_any_relay(void)
{
    const char *link = getenv("TACTUS_LINK");
    if (link && strcmp(link, "relay") == 0)
        start_relay();
}

void start_executive(const char *address)
{
    setenv("TACTUS_ADDRESS", child_serve(&executive, address ? address : "127.0.0.1:0"), 1);
    start_any_relay();
    tactus_federate_free(observer);
    observer = tactus_federate_new();
    EXPECT(tactus_connect(observer, NULL) == TACTUS_OK, "%s", tactus_error_message(observer));
}

void create_federation(tactus_federation_options options)
{
    const char *const *usual = WORDS(source_path("tests/system/e2e/test.xml"));
    options.size = sizeof options;
    options.routes = options.routes ? options.routes : way.routes;
    options.galt = options.galt ? options.galt : way.galt;
    options.fom_modules = options.fom_modules ? options.fom_modules : usual;
    EXPECT(tactus_create_federation_execution(observer, &options) == TACTUS_OK, "%s",
           tactus_error_message(observer));
}

child *start_role(const char *role, const char *name)
{
    char variable[64];
    EXPECT(cast_size < MOST_PROCESSES);
    snprintf(variable, sizeof variable, "TACTUS_NAME=%s", name);
    child_start(&cast[cast_size], WORDS("/proc/self/exe", "--role", role), WORDS(variable));
    setvbuf(cast[cast_size].output, NULL, _IONBF, 0); /* so that await_line can poll it */
    return &cast[cast_size++];
}

void cue(child *role)
{
    EXPECT(write(role->input, "\n", 1) == 1);
}

void finish(child *role)
{
    int status = child_wait(role);
    EXPECT(status == 0, "it is %d, after: %s", status, child_errors(role));
}

void kill_outright(child *process)
{
    kill(process->pid, SIGKILL);
    EXPECT(child_wait(process) == 128 + SIGKILL);
}

const tactus_federate_report *report_on(const char *name)
{
    const tactus_report *report;
    EXPECT(tactus_list_federation_executions(observer, &report) == TACTUS_OK, "%s",
           tactus_error_message(observer));
    for (const tactus_federation_report *const *each = report->federations; *each; each++)
        for (const tactus_federate_report *const *member = (*each)->federates; *member; member++)
            if (strcmp((*member)->name, name) == 0)
                return *member;
    return NULL;
}

const tactus_federate_report *await_blocked(const char *name, tactus_request_kind request)
{
    for (double deadline = seconds_now() + PATIENCE;; let_others_run()) {
        const tactus_federate_report *report = report_on(name);
        if (report && report->request == request)
            return report;
        EXPECT(seconds_now() < deadline, "'%s' never blocked", name);
    }
}

/* A cut needs an answer from every federate. A call gives one and, unlike an evoke, runs no
 * callback. */
static void await_readable(int descriptor)
{
    const tactus_report *report;
    struct pollfd item = {descriptor, POLLIN, 0};
    while (me.rti && tactus_list_federation_executions(me.rti, &report) == TACTUS_OK &&
           report->federation_count && report->federations[0]->galt == TACTUS_GALT_CUT &&
           poll(&item, 1, 0) == 0)
        sched_yield();
}

const char *await_line(child *role)
{
    await_readable(fileno(role->output));
    return child_line(role);
}

void await_cue(void)
{
    char byte;
    await_readable(STDIN_FILENO);
    EXPECT(read(STDIN_FILENO, &byte, 1) == 1, "the test ended with no cue");
}

void tell(const char *line)
{
    puts(line);
    fflush(stdout);
}
