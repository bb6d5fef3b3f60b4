/* tactus-bench busy: what keeping in step takes from federates that have work to do. */
#include "harness/compare.h"
#include "harness/federate.h"
#include "harness/options.h"
#include "workloads/commands.h"

#include "base/clock.h"
#include "support/command.h"

#include <inttypes.h>

enum { TRIAL_ITERATIONS = 1 << 20, TRIALS = 10, WARM_STEPS = 20 };

/* Each iteration needs the last, so the time follows the count. */
static void compute(uint64_t iterations)
{
    static volatile uint64_t kept = 1;
    uint64_t number = kept;
    while (iterations--)
        number = (number ^ number >> 29) * UINT64_C(0x9e3779b97f4a7c15) + 1;
    kept = number;
}

static double iterations_a_second(void)
{
    int64_t least = INT64_MAX;
    for (int trial = 0; trial < TRIALS; trial++) {
        int64_t start = tac_clock();
        compute(TRIAL_ITERATIONS);
        int64_t lasted = tac_clock() - start;
        least = lasted < least ? lasted : least;
    }
    return (double)TRIAL_ITERATIONS * TAC_SECOND / (double)least;
}

static void receive(bench_federate *federate, const tactus_interaction *interaction,
                    bench_label label)
{
    (void)interaction;
    bench_check_sequence(federate, label);
}

static void take_steps(bench_federate *federate, bench_channel channel, uint64_t first,
                       uint64_t last)
{
    const bench_settings *settings = federate->member->settings;
    uint64_t messages = (uint64_t)settings->messages;
    for (uint64_t step = first; step <= last; step++) {
        tactus_time end = tactus_float64((double)step);
        compute(settings->work.iterations);
        bench_note_progress(federate->member);
        if (settings->work.apart)
            continue;
        for (uint64_t i = 1; i <= messages; i++)
            bench_send(federate, channel, (step - 1) * messages + i, end);
        bench_require(federate, tactus_advance_to(federate->rti, end, TACTUS_FOREVER));
    }
}

static void run_federate(bench_member *member)
{
    const bench_settings *settings = member->settings;
    uint64_t last = WARM_STEPS + settings->work.steps;
    bench_federate federate = {member, receive};
    bench_join(&federate);
    bench_channel stamped = bench_publish(&federate, "Stamped");
    bench_subscribe(&federate, "Stamped");
    bench_start(&federate);
    take_steps(&federate, stamped, 1, WARM_STEPS);
    bench_require(&federate, tactus_synchronize(federate.rti, "warm", TACTUS_FOREVER));
    if (member->index == 0) {
        bench_end_warm_up(member);
        bench_begin_measurement(member, WARM_STEPS);
    }
    /* Nobody works before the clock runs, and it runs until all have finished. */
    bench_require(&federate, tactus_synchronize(federate.rti, "timed", TACTUS_FOREVER));
    take_steps(&federate, stamped, WARM_STEPS + 1, last);
    bench_require(&federate, tactus_synchronize(federate.rti, "measured", TACTUS_FOREVER));
    if (member->index == 0)
        bench_end_measurement(member, last);
    uint64_t due = last * (uint64_t)settings->messages * (uint64_t)(settings->federates - 1);
    if (member->tally->received != due)
        BENCH_FAIL(member, "had %" PRIu64 " messages, not %" PRIu64, member->tally->received, due);
    bench_leave(&federate);
}

static void run(const bench_settings *settings, bench_result *result)
{
    bench_run_federation(run_federate, NULL, settings, result);
}

static const bench_measurement BUSY = {.name = "busy",
                                       .unit = "steps",
                                       .run = run,
                                       .federates = 4,
                                       .messages_help =
                                           "that each federate sends in a step (default 2)",
                                       .messages = 2};

typedef struct command_line {
    bench_options options;
    char *work, *steps, *rounds;
} command_line;

static int act(const tac_arguments *arguments, void *context)
{
    const command_line *line = context;
    double milliseconds = 1, steps = 500, rounds = 5;
    bench_settings in_step;
    if (!bench_read_settings(&BUSY, &line->options, &in_step) ||
        !bench_read_number(&(bench_number_rule){"work", line->work, &milliseconds, 0.001, 1000}) ||
        !bench_read_number(&(bench_number_rule){"steps", line->steps, &steps, 1, 1e9, true}) ||
        !bench_read_number(
            &(bench_number_rule){"rounds", line->rounds, &rounds, 1, BENCH_MOST_ROUNDS, true}))
        return TAC_EXIT_USAGE;
    in_step.work =
        (bench_work){(uint64_t)(iterations_a_second() * milliseconds / 1000), (uint64_t)steps};
    bench_settings apart = in_step;
    apart.work.apart = true;
    apart.messages = 0;
    return bench_compare(&(bench_comparison){&BUSY, {&in_step, &apart}, "apart", (int)rounds},
                         arguments->json);
}

int bench_busy(int argc, const char **argv)
{
    command_line line = {0};
    bench_options *shared = &line.options;
    struct poptOption options[] = {
        bench_option_entry(shared, BENCH_FEDERATES, "how many, each a process (default 4)"),
        bench_option_entry(shared, BENCH_MESSAGES, BUSY.messages_help),
        {"work", 0, POPT_ARG_STRING, &line.work, 0, "of each federate in a step (default 1)", "MS"},
        {"steps", 0, POPT_ARG_STRING, &line.steps, 0, "in each run (default 500)", "K"},
        bench_option_entry(shared, BENCH_LINK, NULL),
        bench_option_entry(shared, BENCH_TIMEOUT, NULL),
        {"rounds", 0, POPT_ARG_STRING, &line.rounds, 0, "runs of each side (default 5)", "R"},
        POPT_TABLEEND};
    tac_syntax syntax = {
        .name = "tactus-bench busy",
        .summary = "Times federates that compute in each step. Runs in lock step alternate with\n"
                   "runs that do the same computing apart, with no message and no waiting.",
        .example = "tactus-bench busy --federates 8 --work 1",
        .options = options};
    return tac_parse_and_run(&syntax, argc, argv, act, &line);
}
