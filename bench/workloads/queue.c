/* Lee and Kim's experiment on model composition: a generator, a buffer, a processor and a
 * transducer, composed step by step. */
#include "workloads/commands.h"
#include "workloads/devs_options.h"

#include "base/clock.h"
#include "base/error.h"
#include "support/output.h"

#include <inttypes.h>
#include <pthread.h>
#include <stdio.h>
#include <tactus/executive.h>

enum { CONFIGURATIONS = 4, PATIENCE_SECONDS = 60 };

#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

static const char *const configuration_names[] = {"G+B+P+T", "G+BP+T", "GBP+T", "GBPT"};
static const char *const formalism_names[] = {"parallel", "classic", NULL};

/* Each configuration's components: a federate's name, and the path that it runs. */
static const char *const components[CONFIGURATIONS][CONFIGURATIONS][2] = {
    {{"G", "queue.G"}, {"B", "queue.B"}, {"P", "queue.P"}, {"T", "queue.T"}},
    {{"G", "queue.G"}, {"BP", "queue.BP"}, {"T", "queue.T"}},
    {{"GBP", "queue.GBP"}, {"T", "queue.T"}},
    {{"GBPT", "queue"}},
};

typedef struct request {
    int configuration, federated;
    long long jobs, seed;
    char *formalism, *engine;
    tactus_devs_options options;
} request;

/* A run in one process, or one federate's share of it. */
typedef struct share {
    const request *asked;
    tactus_devs_options options;
    tactus_devs_federate_options federate; /* with no name in one process */
    tactus_status status;
    tac_error error;
    int64_t started, ended;
    tactus_devs_statistics statistics;
    tactus_devs_job_summary jobs; /* zero unless it has the transducer */
} share;

static tactus_devs_model *build(const request *asked)
{
    tactus_devs_generator_options generator = {
        sizeof generator, {TACTUS_DEVS_EXPONENTIAL, 100}, (uint64_t)asked->jobs};
    tactus_devs_processor_options processor = {sizeof processor, {TACTUS_DEVS_EXPONENTIAL, 75}};
    tactus_devs_model *queue = tactus_devs_model_new("queue");
    tactus_devs_add_generator(queue, "G", &generator, NULL);
    tactus_devs_add_buffer(queue, "B", NULL, NULL);
    tactus_devs_add_processor(queue, "P", &processor, NULL);
    tactus_devs_add_transducer(queue, "T", NULL, NULL);
    tactus_devs_couple(queue, "G.out", "B.in");
    tactus_devs_couple(queue, "B.out", "P.in");
    tactus_devs_couple(queue, "P.out", "B.done");
    tactus_devs_couple(queue, "P.out", "T.solved");
    if (asked->configuration >= 2)
        tactus_devs_compose_group(queue, "BP", NAMES("B", "P"), NULL);
    if (asked->configuration >= 3)
        tactus_devs_compose_group(queue, "GBP", NAMES("G", "BP"), NULL);
    if (asked->configuration == 4)
        tactus_devs_compose(queue);
    return queue;
}

static void *run_share(void *context)
{
    share *self = context;
    tactus_devs_model *model = build(self->asked);
    tactus_devs_simulator *simulator = tactus_devs_simulator_new();
    self->status = self->federate.name
                       ? tactus_devs_join(simulator, model, &self->options, &self->federate)
                       : tactus_devs_start(simulator, model, &self->options);
    self->started = tac_clock();
    if (self->status == TACTUS_OK)
        self->status = tactus_devs_run(simulator, TACTUS_DEVS_NEVER);
    self->ended = tac_clock();
    tac_error_set(&self->error, "%s", tactus_devs_error_message(simulator));
    self->statistics.size = sizeof self->statistics;
    self->jobs.size = sizeof self->jobs;
    tactus_devs_get_statistics(simulator, &self->statistics);
    tactus_devs_get_job_summary(simulator, tactus_devs_model_find(model, "T"), &self->jobs);
    tactus_devs_simulator_free(simulator);
    tactus_devs_model_free(model);
    return NULL;
}

/* Hashing a trace takes longer than the run, so the same run is made twice. */
static share run_alone(const request *asked)
{
    share timed = {asked, asked->options}, hashed = timed;
    hashed.options.hash_trace = true;
    run_share(&timed);
    run_share(&hashed);
    timed.statistics.trace_hash = hashed.statistics.trace_hash;
    return timed.status == TACTUS_OK && hashed.status != TACTUS_OK ? hashed : timed;
}

static void add_share(share *total, const share *part)
{
    if (total->status == TACTUS_OK && part->status != TACTUS_OK) {
        total->status = part->status;
        total->error = part->error;
    }
    total->started = part->started < total->started ? part->started : total->started;
    total->ended = part->ended > total->ended ? part->ended : total->ended;
    total->statistics.federation_messages += part->statistics.federation_messages;
    total->statistics.trace_hash += part->statistics.trace_hash;
    if (part->jobs.solved)
        total->jobs = part->jobs;
}

static void run_federates(const request *asked, const char *address, share *total)
{
    const char *const(*parts)[2] = components[asked->configuration - 1];
    int count = CONFIGURATIONS + 1 - asked->configuration, started = 0;
    tactus_devs_split *split = tactus_devs_split_new();
    for (int i = 0; i < count; i++)
        tactus_devs_split_assign(split, parts[i][1], parts[i][0]);
    share shares[CONFIGURATIONS];
    pthread_t threads[CONFIGURATIONS];
    for (; started < count; started++) {
        share *next = &shares[started];
        *next = (share){asked, asked->options,
                        .federate = {sizeof next->federate, address, "queue", parts[started][0],
                                     .split = split, .timeout = PATIENCE_SECONDS}};
        next->options.hash_trace = true;
        if (pthread_create(&threads[started], NULL, run_share, next) != 0) {
            total->status = TAC_FAIL(&total->error, TACTUS_SYSTEM_ERROR, "cannot start a thread");
            break;
        }
    }
    for (int i = 0; i < started; i++) {
        pthread_join(threads[i], NULL);
        add_share(total, &shares[i]);
    }
    tactus_devs_split_free(split);
}

static share run_federated(const request *asked)
{
    share total = {asked, .started = INT64_MAX};
    tactus_executive *executive = tactus_executive_new();
    tactus_executive_options options = {.size = sizeof options, .address = "tcp://127.0.0.1:0"};
    total.status = tactus_executive_listen(executive, &options);
    if (total.status == TACTUS_OK)
        total.status = tactus_executive_start(executive);
    if (total.status == TACTUS_OK)
        run_federates(asked, tactus_executive_address(executive), &total);
    else
        tac_error_set(&total.error, "%s", tactus_executive_error_message(executive));
    tactus_executive_free(executive);
    return total;
}

static void print(const request *asked, const share *result, bool json)
{
    const tactus_devs_statistics *counted = &result->statistics;
    uint64_t messages = counted->internal_messages + counted->external_messages +
                        counted->done_messages + counted->federation_messages;
    double seconds = (double)(result->ended - result->started + 1) / 1e9;
    double rate = (double)result->jobs.solved / seconds;
    const char *engine = asked->federated ? "federated" : bench_engine_names[asked->options.engine];
    const char *name = configuration_names[asked->configuration - 1];
    const char *formalism = formalism_names[asked->options.formalism];
    char hash[17];
    (void)snprintf(hash, sizeof hash, "%016" PRIx64, counted->trace_hash);
    if (json) {
        tac_print_json(json_pack(
            "{ss si ss ss ss sI sI sI sI sI sf sf sf ss}", "workload", "queue", "config",
            asked->configuration, "components", name, "engine", engine, "formalism", formalism,
            "jobs", (json_int_t)result->jobs.solved, "messages", (json_int_t)messages,
            "internal_messages", (json_int_t)counted->internal_messages, "external_messages",
            (json_int_t)counted->external_messages, "done_messages",
            (json_int_t)counted->done_messages, "run_s", seconds, "rate", rate,
            "mean_time_in_system", result->jobs.mean_time_in_system, "trace_hash", hash));
        return;
    }
    printf("Queue %s, %s DEVS, %s\n", name, formalism, engine);
    printf("  jobs            %" PRIu64 " in %.3g s\n", result->jobs.solved, seconds);
    printf("  rate            %.0f jobs/s\n", rate);
    printf("  messages        %" PRIu64, messages);
    if (counted->done_messages)
        printf(": %" PRIu64 " internal-event, %" PRIu64 " external-event, %" PRIu64 " done",
               counted->internal_messages, counted->external_messages, counted->done_messages);
    printf("\n  time in system  %.3f on average (M/M/1: 300)\n", result->jobs.mean_time_in_system);
    printf("  trace hash      %s\n", hash);
}

static int run(const tac_arguments *arguments, void *context)
{
    request *asked = context;
    int formalism =
        bench_choose("--formalism", asked->formalism, formalism_names, TACTUS_DEVS_CLASSIC);
    int engine =
        bench_choose("--engine", asked->engine, bench_engine_names, TACTUS_DEVS_HIERARCHICAL);
    if (formalism < 0 || engine < 0)
        return TAC_EXIT_USAGE;
    if (asked->configuration < 1 || asked->configuration > CONFIGURATIONS)
        return tac_fail_with(TAC_EXIT_USAGE, "--config is 1, 2, 3 or 4");
    if (asked->jobs < 1)
        return tac_fail_with(TAC_EXIT_USAGE, "--jobs must be 1 or more");
    if (asked->federated && asked->engine)
        return tac_fail_with(TAC_EXIT_USAGE,
                             "--engine does not go with --federated: a federate is composed");
    asked->options = (tactus_devs_options){sizeof asked->options, (tactus_devs_formalism)formalism,
                                           (tactus_devs_engine)engine, (uint64_t)asked->seed};
    share result = asked->federated ? run_federated(asked) : run_alone(asked);
    if (result.status != TACTUS_OK)
        return tac_fail_with(TAC_EXIT_FAILED, "%s", result.error.message);
    print(asked, &result, arguments->json);
    if (result.jobs.solved != (uint64_t)asked->jobs)
        return tac_fail_with(TAC_EXIT_FAILED, "only %" PRIu64 " jobs came out", result.jobs.solved);
    return TAC_EXIT_OK;
}

int bench_queue(int argc, const char **argv)
{
    request asked = {.configuration = 1, .jobs = 1000};
    const struct poptOption options[] = {
        {"config", 0, POPT_ARG_INT, &asked.configuration, 0,
         "1: G+B+P+T, 2: G+BP+T, 3: GBP+T, 4: GBPT (default: 1)", "N"},
        {"jobs", 0, POPT_ARG_LONGLONG, &asked.jobs, 0, "jobs to solve (default: 1000)", "J"},
        {"federated", 0, POPT_ARG_NONE, &asked.federated, 0, "a federate for each component"},
        {"formalism", 0, POPT_ARG_STRING, &asked.formalism, 0,
         "classic or parallel (default: classic)", "NAME"},
        {"engine", 0, POPT_ARG_STRING, &asked.engine, 0,
         "hierarchical or composed (default: hierarchical)", "ENGINE"},
        {"seed", 0, POPT_ARG_LONGLONG, &asked.seed, 0, "of the random streams (default: 0)", "N"},
        POPT_TABLEEND,
    };
    const tac_syntax syntax = {
        .name = "tactus-bench queue",
        .summary = "Runs a generator, a buffer, a processor and a transducer, with more and more\n"
                   "of them composed, and counts the messages between them.",
        .example = "tactus-bench queue --config 4 --jobs 1000000 --json",
        .options = options,
    };
    return tac_parse_and_run(&syntax, argc, argv, run, &asked);
}
