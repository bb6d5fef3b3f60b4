#include "workloads/hybrid.h"

#include "harness/options.h"
#include "harness/spread.h"
#include "workloads/commands.h"
#include "workloads/devs_options.h"

typedef struct request {
    char *only, *states, *steps, *until, *rounds;
} request;

enum { CHAIN, TANK, BOTH };

static int run(const tac_arguments *arguments, void *context)
{
    const request *asked = context;
    double states = 1000, steps = 5000, until = 1500, rounds = 9;
    const bench_number_rule rules[] = {
        {"states", asked->states, &states, 1, 1e5, true},
        {"steps", asked->steps, &steps, 10, 1e9, true},
        {"until", asked->until, &until, 1, 1e9, false},
        {"rounds", asked->rounds, &rounds, 1, BENCH_MOST_ROUNDS, true}};
    int only = bench_choose("--only", asked->only, (const char *[]){"chain", "tank", NULL}, BOTH);
    for (size_t i = 0; i < TAC_COUNT(rules); i++)
        if (only < 0 || !bench_read_number(&rules[i]))
            return TAC_EXIT_USAGE;
    int status = TAC_EXIT_OK;
    if (only != TANK)
        status = bench_hybrid_chain((size_t)states, (size_t)steps, (size_t)rounds, arguments->json);
    if (only != CHAIN && status == TAC_EXIT_OK)
        status = bench_hybrid_tank(until, (size_t)rounds, arguments->json);
    return status;
}

int bench_hybrid(int argc, const char **argv)
{
    request asked = {0};
    const struct poptOption options[] = {
        {"only", 0, POPT_ARG_STRING, &asked.only, 0, "chain or tank (default: both)", "WORKLOAD"},
        {"states", 0, POPT_ARG_STRING, &asked.states, 0,
         "of the chain, which also runs with ten times as many (default: 1000)", "N"},
        {"steps", 0, POPT_ARG_STRING, &asked.steps, 0,
         "of RK4; the longer chain takes a tenth (default: 5000)", "N"},
        {"until", 0, POPT_ARG_STRING, &asked.until, 0, "the tank's end time (default: 1500)", "T"},
        {"rounds", 0, POPT_ARG_STRING, &asked.rounds, 0, "runs of each side (default: 9)", "N"},
        POPT_TABLEEND,
    };
    const tac_syntax syntax = {
        .name = "tactus-bench hybrid",
        .summary = "Times the hybrid engine against a hand-written RK4 loop, and the water tank in "
                   "one simulator against two federates. Both sides must give the same result.",
        .example = "tactus-bench hybrid --only chain --states 1000 --json",
        .options = options,
    };
    return tac_parse_and_run(&syntax, argc, argv, run, &asked);
}
