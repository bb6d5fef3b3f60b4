#include "hybrid/program/runner.h"

#include "base/clock.h"
#include "hybrid/federate/half.h"
#include "support/command.h"
#include "support/output.h"

#include <errno.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <tactus/executive.h>
#include <unistd.h>

enum { PROGRESS_PIECES = 1000 };
static const double fork_join_timeout = 120;

typedef struct outcome {
    tactus_status status;
    bool started;
    tac_error error;
} outcome;

/* The command line wins over the federation's end time, and that over the program's own. Negative
 * if there is none. */
static double end_time(const tac_runner *runner, const tactus_hybrid_simulator *simulator)
{
    if (runner->until >= 0)
        return runner->until;
    if (simulator->half && simulator->half->end_time != TACTUS_DEVS_NEVER)
        return simulator->half->end_time;
    return runner->program.until > 0 ? runner->program.until : -1;
}

static tactus_status run_showing_progress(tactus_hybrid_simulator *simulator, double until)
{
    bool visible = isatty(STDERR_FILENO) && simulator->has_flow && isfinite(until), shown = false;
    int64_t next = tac_deadline_after(1);
    tactus_status status = TACTUS_OK;
    for (int piece = 1; visible && piece < PROGRESS_PIECES && status == TACTUS_OK; piece++) {
        status = tactus_hybrid_run(simulator, until / PROGRESS_PIECES * piece);
        if (!tac_deadline_passed(next))
            continue;
        (void)fprintf(stderr, "\r\033[Ktime %g of %g", simulator->now, until);
        shown = true;
        next = tac_deadline_after(0.2);
    }
    if (shown)
        (void)fputs("\r\033[K", stderr);
    return status == TACTUS_OK ? tactus_hybrid_run(simulator, until) : status;
}

static outcome simulate(const tac_runner *runner, const tactus_hybrid_options *options)
{
    const tactus_hybrid_program *program = &runner->program;
    tactus_devs_model *model = program->build(program->context);
    tactus_hybrid_simulator *simulator = tactus_hybrid_simulator_new();
    simulator->usual_tolerance = program->cvode_tolerance;
    tactus_status status = tactus_hybrid_start(simulator, model, options);
    bool started = status == TACTUS_OK;
    double until = end_time(runner, simulator);
    if (started && until < 0)
        status = tac_hybrid_adopt(simulator, TACTUS_INVALID_ARGUMENT,
                                  "the run has no end: give --until TIME");
    else if (started && runner->quiet)
        status = tactus_hybrid_run(simulator, until);
    else if (started)
        status = run_showing_progress(simulator, until);
    if (status == TACTUS_OK)
        status = tactus_hybrid_finish(simulator);
    outcome result = {status, started, simulator->error};
    if (status == TACTUS_OK && program->report && !runner->quiet)
        program->report(simulator, model, runner->json, program->context);
    tactus_hybrid_simulator_free(simulator);
    tactus_devs_model_free(model);
    return result;
}

static int conclude(const outcome *result)
{
    if (result->status != TACTUS_OK)
        tac_say("%s", result->error.message);
    bool misused = !result->started && (result->status == TACTUS_NOT_IN_THIS_BUILD ||
                                        result->status == TACTUS_NAME_NOT_FOUND);
    return misused ? TAC_EXIT_USAGE : tac_exit_status(result->status);
}

int tac_runner_run(const tac_runner *runner)
{
    outcome result = simulate(runner, &runner->options);
    return conclude(&result);
}

static outcome simulate_half(const tac_runner *runner, tactus_hybrid_role role, const char *address)
{
    const char *const roster[] = {tac_role_names[TACTUS_HYBRID_CONTINUOUS],
                                  tac_role_names[TACTUS_HYBRID_DISCRETE], NULL};
    tactus_setup setup = {.size = sizeof setup,
                          .address = address,
                          .federation = "hybrid",
                          .name = tac_role_names[role],
                          .roster = roster};
    tactus_hybrid_options options = runner->options;
    options.role = role;
    options.setup = &setup;
    options.join_timeout = options.join_timeout ? options.join_timeout : fork_join_timeout;
    return simulate(runner, &options);
}

/* The child hears the executive's address, and answers with its outcome. */
static _Noreturn void be_discrete_half(const tac_runner *runner, int line)
{
    char address[256] = "";
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (recv(line, address, sizeof address - 1, 0) <= 0)
        _exit(TAC_EXIT_FAILED);
    outcome result = simulate_half(runner, TACTUS_HYBRID_DISCRETE, address);
    int status = tac_finish_output(TAC_EXIT_OK);
    (void)send(line, &result, sizeof result, MSG_NOSIGNAL);
    _exit(status);
}

/* The halves tell of each other's loss themselves. */
static void ignore_log(tactus_log_level level, const char *message, void *context)
{
    (void)level, (void)message, (void)context;
}

static outcome be_continuous_half(const tac_runner *runner, tactus_executive *executive, int line)
{
    tactus_executive_options options = {
        .size = sizeof options, .address = "tcp://127.0.0.1:0", .log = ignore_log};
    outcome result = {tactus_executive_listen(executive, &options)};
    if (result.status == TACTUS_OK)
        result.status = tactus_executive_start(executive);
    if (result.status != TACTUS_OK) {
        tac_error_set(&result.error, "%s", tactus_executive_error_message(executive));
        return result;
    }
    const char *address = tactus_executive_address(executive);
    (void)send(line, address, strlen(address), MSG_NOSIGNAL);
    return simulate_half(runner, TACTUS_HYBRID_CONTINUOUS, address);
}

static outcome await_discrete_half(pid_t child, int line)
{
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    outcome result;
    if (recv(line, &result, sizeof result, MSG_DONTWAIT) != sizeof result || status != 0)
        result = (outcome){TACTUS_FEDERATE_FAILED, true, {"the discrete half ended abnormally"}};
    return result;
}

int tac_runner_run_federated(const tac_runner *runner)
{
    int line[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, line) != 0)
        return tac_fail_with(TAC_EXIT_FAILED, "cannot start the discrete half: %s",
                             strerror(errno));
    (void)fflush(NULL);
    pid_t child = fork();
    if (child < 0)
        tac_say("cannot start the discrete half: %s", strerror(errno));
    close(line[child == 0 ? 0 : 1]);
    if (child == 0)
        be_discrete_half(runner, line[1]);
    if (child < 0) {
        close(line[0]);
        return TAC_EXIT_FAILED;
    }
    tactus_executive *executive = tactus_executive_new();
    outcome here = be_continuous_half(runner, executive, line[0]);
    if (!here.started)
        kill(child, SIGKILL);
    outcome there = await_discrete_half(child, line[0]);
    tactus_executive_free(executive);
    close(line[0]);
    bool began_there = here.status == TACTUS_FEDERATE_FAILED && here.started &&
                       there.status != TACTUS_FEDERATE_FAILED && there.status != TACTUS_OK;
    return conclude(here.status == TACTUS_OK || began_there ? &there : &here);
}
