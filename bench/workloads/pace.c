/* tactus-bench pace: how late paced grants are, against bare sleeps at the same rate. */
#include "harness/federate.h"
#include "harness/options.h"
#include "harness/spread.h"
#include "workloads/commands.h"

#include "base/clock.h"
#include "support/command.h"
#include "support/output.h"

#include <errno.h>
#include <inttypes.h>

enum { WARM_STEPS = 20, PACED = 0, BARE, SIDES };

typedef struct pace_plan {
    int64_t period; /* in nanoseconds */
    uint64_t steps;
    bool bare;
} pace_plan;

/* A step is one unit of logical time. Returns the moment at which its grant was due. */
static int64_t await_grant(bench_federate *federate, uint64_t step, int64_t *now)
{
    tactus_pace pace = {.size = sizeof pace};
    bench_require(federate,
                  tactus_advance_to(federate->rti, tactus_float64((double)step), TACTUS_FOREVER));
    *now = tac_clock();
    bench_require(federate, tactus_query_pace(federate->rti, &pace));
    return pace.due;
}

static int64_t sleep_until(int64_t due, int64_t *now)
{
    struct timespec moment = {due / TAC_SECOND, due % TAC_SECOND};
    while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &moment, NULL) == EINTR)
        continue;
    *now = tac_clock();
    return due;
}

/* The bare loops wake at the same moments as each other, as the federates do. */
static void take_steps(bench_federate *federate, const pace_plan *plan)
{
    bench_member *member = federate->member;
    int64_t origin = tac_clock() / plan->period * plan->period;
    for (uint64_t step = 1; step <= WARM_STEPS + plan->steps; step++) {
        int64_t now, planned = origin + (int64_t)step * plan->period;
        int64_t due = plan->bare ? sleep_until(planned, &now) : await_grant(federate, step, &now);
        bench_note_progress(member);
        if (step == 1)
            origin = due - plan->period;
        else if (llabs(due - planned) > TAC_MICROSECOND || now < due)
            BENCH_FAIL(member, "step %" PRIu64 " has drifted, or came early", step);
        if (step > WARM_STEPS)
            tac_histogram_add(&member->tally->latency, (uint64_t)(now - due));
    }
}

static void run_federate(bench_member *member)
{
    const pace_plan *plan = member->context;
    bench_federate federate = {member, .silent = true};
    bench_join(&federate);
    if (member->index == 0 && !plan->bare)
        bench_require(&federate,
                      tactus_set_federation_speed(federate.rti, NULL, 1e9 / (double)plan->period));
    bench_start(&federate);
    if (member->index == 0) {
        bench_end_warm_up(member);
        bench_begin_measurement(member, 0);
    }
    bench_require(&federate, tactus_synchronize(federate.rti, "timed", TACTUS_FOREVER));
    take_steps(&federate, plan);
    if (member->index == 0)
        bench_end_measurement(member, plan->steps);
    bench_leave(&federate);
}

typedef struct command_line {
    bench_options options;
    char *rate, *steps, *rounds;
} command_line;

static void show(const char *name, double late[SIDES][BENCH_MOST_ROUNDS], size_t rounds,
                 json_t *object)
{
    double paced = bench_spread_of(late[PACED], rounds).median / 1e3;
    double bare = bench_spread_of(late[BARE], rounds).median / 1e3;
    bench_spread ratio = bench_spread_of_ratios(late[PACED], late[BARE], rounds);
    if (object)
        json_object_set_new(object, name,
                            json_pack("{s:f, s:f, s:f}", "paced_us", paced, "bare_us", bare,
                                      "ratio", ratio.median));
    else
        printf("%s lateness: %.1f us paced, %.1f us bare; ratio %.2f (%.2f to %.2f)\n", name, paced,
               bare, ratio.median, ratio.least, ratio.most);
}

static int compare(const bench_settings *settings, pace_plan plan, size_t rounds, bool json)
{
    double median[SIDES][BENCH_MOST_ROUNDS], tail[SIDES][BENCH_MOST_ROUNDS];
    static bench_result result;
    for (size_t run = 0; run < SIDES * rounds; run++) {
        plan.bare = run % SIDES == BARE;
        bench_run_federation(run_federate, &plan, settings, &result);
        if (result.outcome != BENCH_COMPLETED)
            return tac_fail_with(TAC_EXIT_FAILED, "%s", result.error.message);
        median[plan.bare][run / SIDES] = tac_histogram_quantile(&result.latency, 0.5);
        tail[plan.bare][run / SIDES] = tac_histogram_quantile(&result.latency, 0.99);
    }
    json_t *object = json ? json_pack("{s:s, s:i, s:f}", "workload", "pace", "federates",
                                      settings->federates, "rate", 1e9 / (double)plan.period)
                          : NULL;
    show("p50", median, rounds, object);
    show("p99", tail, rounds, object);
    if (json)
        tac_print_json(object);
    return TAC_EXIT_OK;
}

static int act(const tac_arguments *arguments, void *context)
{
    static const bench_measurement PACE = {
        .name = "pace", .unit = "steps", .federates = 8, .most_lookahead = 1};
    const command_line *line = context;
    double rate = 1000, steps = 2000, rounds = 5;
    bench_settings settings;
    if (!bench_read_settings(&PACE, &line->options, &settings) ||
        !bench_read_number(&(bench_number_rule){"rate", line->rate, &rate, 1, 1e5}) ||
        !bench_read_number(&(bench_number_rule){"steps", line->steps, &steps, 1, 1e9, true}) ||
        !bench_read_number(
            &(bench_number_rule){"rounds", line->rounds, &rounds, 1, BENCH_MOST_ROUNDS, true}))
        return TAC_EXIT_USAGE;
    return compare(&settings, (pace_plan){llround(1e9 / rate), (uint64_t)steps}, (size_t)rounds,
                   arguments->json);
}

int bench_pace_grants(int argc, const char **argv)
{
    command_line line = {0};
    bench_options *shared = &line.options;
    struct poptOption options[] = {
        bench_option_entry(shared, BENCH_FEDERATES, "how many, each a process (default 8)"),
        {"rate", 0, POPT_ARG_STRING, &line.rate, 0, "steps a second (default 1000)", "HZ"},
        {"steps", 0, POPT_ARG_STRING, &line.steps, 0, "in each run (default 2000)", "K"},
        bench_option_entry(shared, BENCH_LINK, NULL),
        bench_option_entry(shared, BENCH_TIMEOUT, NULL),
        {"rounds", 0, POPT_ARG_STRING, &line.rounds, 0, "runs of each side (default 5)", "R"},
        POPT_TABLEEND};
    tac_syntax syntax = {
        .name = "tactus-bench pace",
        .summary = "Measures how late the grants of regulating and constrained federates are in\n"
                   "real time. Their runs alternate with runs of bare clock_nanosleep loops.",
        .example = "tactus-bench pace --federates 8 --rate 1000",
        .options = options};
    return tac_parse_and_run(&syntax, argc, argv, act, &line);
}
