#include "harness/compare.h"

#include "harness/progress.h"
#include "support/command.h"
#include "support/output.h"

typedef struct side {
    double rates[BENCH_MOST_ROUNDS];
    bench_result results[BENCH_MOST_ROUNDS];
} side;

/* Of an even number of runs, the slower of the middle two. */
static const bench_result *median_run(const side *runs, int rounds)
{
    double median = bench_spread_of(runs->rates, (size_t)rounds).median;
    const bench_result *best = NULL;
    for (const bench_result *run = runs->results; run < runs->results + rounds; run++)
        if (run->rate <= median && (!best || run->rate > best->rate))
            best = run;
    return best;
}

static void print(const bench_comparison *comparison, const side *runs, bool json)
{
    const bench_measurement *measurement = comparison->measurement;
    int rounds = comparison->rounds;
    bench_spread ratio = bench_spread_of_ratios(runs[0].rates, runs[1].rates, (size_t)rounds);
    json_t *sides[2];
    for (size_t i = 0; i < 2; i++) {
        if (json)
            sides[i] =
                bench_result_json(measurement, comparison->sides[i], median_run(&runs[i], rounds));
        else
            bench_print_result(measurement, comparison->sides[i], median_run(&runs[i], rounds));
    }
    if (json)
        tac_print_json(json_pack("{s:s, s:b, s:o, s:i, s:f, s:f, s:f, s:o, s:o}", "workload",
                                 measurement->name, "ok", true, "against",
                                 tac_json_text(comparison->difference), "rounds", rounds, "ratio",
                                 ratio.median, "least_ratio", ratio.least, "most_ratio", ratio.most,
                                 "first", sides[0], "second", sides[1]));
    else
        printf("The first has %.2f times the rate of the second (%.2f to %.2f in %d round%s).\n",
               ratio.median, ratio.least, ratio.most, rounds, rounds == 1 ? "" : "s");
}

static bool run_rounds(const bench_comparison *comparison, side *runs, bool json)
{
    for (int turn = 0; turn < 2 * comparison->rounds; turn++) {
        /* Each side goes first in every other round. */
        int round = turn / 2, index = (turn + round) % 2;
        bench_result *result = &runs[index].results[round];
        bench_show_progress(turn / (2.0 * comparison->rounds), "round %d of %d", round + 1,
                            comparison->rounds);
        comparison->measurement->run(comparison->sides[index], result);
        bench_erase_progress();
        if (result->outcome != BENCH_COMPLETED) {
            if (json)
                tac_print_json(
                    bench_result_json(comparison->measurement, comparison->sides[index], result));
            return tac_fail_with(false, "%s", result->error.message);
        }
        runs[index].rates[round] = result->rate;
    }
    return true;
}

int bench_compare(const bench_comparison *comparison, bool json)
{
    side *runs = tac_allocate(2, sizeof *runs);
    bool ok = run_rounds(comparison, runs, json);
    if (ok)
        print(comparison, runs, json);
    free(runs);
    return ok ? TAC_EXIT_OK : TAC_EXIT_FAILED;
}
