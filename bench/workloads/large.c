/* tactus-bench large: large messages on one host, against one memcpy of the same bytes. */
#include "harness/options.h"
#include "harness/progress.h"
#include "harness/spread.h"
#include "workloads/commands.h"
#include "workloads/workloads.h"

#include "base/clock.h"
#include "base/memory.h"
#include "support/command.h"
#include "support/output.h"

#define USUAL_BYTES "67108864"

typedef struct command_line {
    bench_options options;
    char *rounds;
} command_line;

typedef struct figures {
    double messages[BENCH_MOST_ROUNDS], copies[BENCH_MOST_ROUNDS]; /* a second */
    int64_t peak_kib;
    size_t rounds;
} figures;

/* Both buffers have their pages already, so this is the fastest that a copy can be. */
static double copies_a_second(size_t size, double seconds)
{
    void *(*volatile copy)(void *, const void *, size_t) = memcpy;
    char *from = memset(tac_allocate(size, 1), 'x', size), *to = tac_allocate(size, 1);
    copy(to, from, size);
    uint64_t count = 0;
    int64_t start = tac_clock(), deadline = tac_deadline_after(seconds);
    do
        copy(to, from, size);
    while (++count < 2 || !tac_deadline_passed(deadline));
    double rate = (double)count * TAC_SECOND / (double)(tac_clock() - start);
    free(from);
    free(to);
    return rate;
}

static bool run_rounds(const bench_settings *settings, figures *all, tac_error *error)
{
    for (size_t round = 0; round < all->rounds; round++) {
        bench_show_progress((double)round / (double)all->rounds, "round %zu of %zu", round + 1,
                            all->rounds);
        bench_result result;
        bench_run_stream(settings, &result);
        bench_erase_progress();
        *error = result.error;
        if (result.outcome != BENCH_COMPLETED)
            return false;
        all->messages[round] = result.rate;
        all->peak_kib = result.hub_peak_kib > all->peak_kib ? result.hub_peak_kib : all->peak_kib;
        all->copies[round] = copies_a_second(settings->bytes, settings->seconds);
    }
    return true;
}

static void print(const bench_settings *settings, const figures *all, bool json)
{
    double gigabytes = (double)settings->bytes / 1e9, peak = (double)all->peak_kib / 1024;
    double sent = bench_spread_of(all->messages, all->rounds).median * gigabytes;
    double copied = bench_spread_of(all->copies, all->rounds).median * gigabytes;
    bench_spread ratio = bench_spread_of_ratios(all->messages, all->copies, all->rounds);
    if (json) {
        tac_print_json(json_pack("{s:s, s:b, s:i, s:I, s:i, s:f, s:f, s:f, s:f, s:f, s:f}",
                                 "workload", "large", "ok", true, "federates", settings->federates,
                                 "bytes", (json_int_t)settings->bytes, "rounds", (int)all->rounds,
                                 "gb_per_second", sent, "memcpy_gb_per_second", copied, "ratio",
                                 ratio.median, "least_ratio", ratio.least, "most_ratio", ratio.most,
                                 "executive_peak_mib", peak));
        return;
    }
    printf("large: %d federates, payloads of %zu bytes\n", settings->federates, settings->bytes);
    printf("  messages   %.2f GB/s to each receiver\n  memcpy     %.2f GB/s\n", sent, copied);
    printf("  executive  %.1f MiB at its peak\n", peak);
    printf("Messages go at %.2f times the rate of memcpy (%.2f to %.2f in %zu round%s).\n",
           ratio.median, ratio.least, ratio.most, all->rounds, all->rounds == 1 ? "" : "s");
}

static int act(const tac_arguments *arguments, void *context)
{
    const command_line *line = context;
    bench_options options = line->options;
    if (!options.texts[BENCH_BYTES])
        options.texts[BENCH_BYTES] = (char *)USUAL_BYTES;
    double rounds = 5;
    bench_settings settings;
    if (!bench_read_settings(&BENCH_STREAM, &options, &settings) ||
        !bench_read_number(
            &(bench_number_rule){"rounds", line->rounds, &rounds, 1, BENCH_MOST_ROUNDS, true}))
        return TAC_EXIT_USAGE;
    figures all = {.rounds = (size_t)rounds};
    tac_error error;
    if (run_rounds(&settings, &all, &error)) {
        print(&settings, &all, arguments->json);
        return TAC_EXIT_OK;
    }
    if (arguments->json)
        tac_print_json(json_pack("{s:s, s:b, s:o}", "workload", "large", "ok", false, "error",
                                 tac_json_text(error.message)));
    return tac_fail_with(TAC_EXIT_FAILED, "%s", error.message);
}

int bench_large(int argc, const char **argv)
{
    command_line line = {0};
    bench_options *shared = &line.options;
    struct poptOption options[] = {
        bench_option_entry(shared, BENCH_FEDERATES, "one sender and its receivers (default 2)"),
        bench_option_entry(shared, BENCH_BYTES, "of a payload (default " USUAL_BYTES ")"),
        bench_option_entry(shared, BENCH_SECONDS, NULL),
        bench_option_entry(shared, BENCH_WARM_UP, NULL),
        bench_option_entry(shared, BENCH_TIMEOUT, NULL),
        {"rounds", 0, POPT_ARG_STRING, &line.rounds, 0, "runs of each side (default 5)", "R"},
        POPT_TABLEEND};
    tac_syntax syntax = {
        .name = "tactus-bench large",
        .summary = "Times large messages from one federate to the others on shared memory. Runs\n"
                   "of the stream workload alternate with runs of memcpy on the same size.",
        .example = "tactus-bench large --federates 5",
        .options = options};
    return tac_parse_and_run(&syntax, argc, argv, act, &line);
}
