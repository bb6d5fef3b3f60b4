/* tactus-bench relay: the tar workload on several hosts, with a relay on each and with none. */
#include "harness/hosts.h"
#include "harness/options.h"
#include "harness/progress.h"
#include "harness/spread.h"
#include "workloads/commands.h"
#include "workloads/workloads.h"

#include "support/command.h"
#include "support/output.h"

#include <inttypes.h>

enum { RELAYED, UNRELAYED, SIDES };

typedef struct command_line {
    bench_options options;
    char *hosts, *each, *rounds;
} command_line;

typedef struct figures {
    double rates[SIDES][BENCH_MOST_ROUNDS], bytes[SIDES][BENCH_MOST_ROUNDS]; /* the latter a step */
    size_t rounds;
} figures;

static bool run_rounds(bench_settings settings, figures *all, tac_error *error)
{
    for (size_t turn = 0; turn < SIDES * all->rounds; turn++) {
        size_t round = turn / SIDES, side = (turn + round) % SIDES; /* each goes first by turns */
        bench_show_progress((double)turn / (double)(SIDES * all->rounds), "round %zu of %zu",
                            round + 1, all->rounds);
        settings.link = side == RELAYED ? TACTUS_LINK_RELAY : TACTUS_LINK_TCP;
        bench_result result;
        bench_run_tar(&settings, &result);
        bench_erase_progress();
        *error = result.error;
        if (result.outcome != BENCH_COMPLETED)
            return false;
        all->rates[side][round] = result.rate;
        all->bytes[side][round] = (double)result.network_bytes / (double)result.count;
    }
    return true;
}

static void print(const bench_settings *settings, const figures *all, bool json)
{
    double rates[SIDES], bytes[SIDES];
    for (size_t side = 0; side < SIDES; side++) {
        rates[side] = bench_spread_of(all->rates[side], all->rounds).median;
        bytes[side] = bench_spread_of(all->bytes[side], all->rounds).median;
    }
    bench_spread ratio =
        bench_spread_of_ratios(all->rates[RELAYED], all->rates[UNRELAYED], all->rounds);
    int hosts = settings->hosts->count;
    if (json) {
        tac_print_json(json_pack(
            "{s:s, s:b, s:i, s:i, s:I, s:I, s:i, s:f, s:f, s:f, s:f, s:{s:f, s:f}, s:{s:f, s:f}}",
            "workload", "relay", "ok", true, "hosts", hosts, "federates", settings->federates,
            "messages", (json_int_t)settings->messages, "bytes", (json_int_t)settings->bytes,
            "rounds", (int)all->rounds, "ratio", ratio.median, "least_ratio", ratio.least,
            "most_ratio", ratio.most, "bytes_ratio", bytes[RELAYED] / bytes[UNRELAYED], "with",
            "rate", rates[RELAYED], "bytes_per_step", bytes[RELAYED], "without", "rate",
            rates[UNRELAYED], "bytes_per_step", bytes[UNRELAYED]));
        return;
    }
    printf("relay: %d hosts of %d federates, M = %" PRId64 ", payloads of %zu bytes\n", hosts,
           settings->federates / hosts, settings->messages, settings->bytes);
    for (size_t side = 0; side < SIDES; side++)
        printf("  %-12s %.0f steps/s, %.0f bytes a step on the network\n",
               side == RELAYED ? "with relays" : "without", rates[side], bytes[side]);
    printf("Relays give %.2f times the steps (%.2f to %.2f in %zu round%s), and 1/%.1f of the "
           "bytes.\n",
           ratio.median, ratio.least, ratio.most, all->rounds, all->rounds == 1 ? "" : "s",
           bytes[UNRELAYED] / bytes[RELAYED]);
}

static int act(const tac_arguments *arguments, void *context)
{
    const command_line *line = context;
    double count = 2, each = 16, rounds = 5;
    bench_settings settings;
    if (!bench_read_settings(&BENCH_TAR, &line->options, &settings) ||
        !bench_read_number(
            &(bench_number_rule){"hosts", line->hosts, &count, 2, BENCH_MOST_HOSTS, true}) ||
        !bench_read_number(&(bench_number_rule){"per-host", line->each, &each, 1, 256, true}) ||
        !bench_read_number(
            &(bench_number_rule){"rounds", line->rounds, &rounds, 1, BENCH_MOST_ROUNDS, true}))
        return TAC_EXIT_USAGE;
    bench_hosts hosts;
    settings.hosts = &hosts;
    settings.federates = (int)(count * each);
    figures all = {.rounds = (size_t)rounds};
    tac_error error;
    if (bench_hosts_make(&hosts, (int)count, &error) && run_rounds(settings, &all, &error)) {
        print(&settings, &all, arguments->json);
        return TAC_EXIT_OK;
    }
    if (arguments->json)
        tac_print_json(json_pack("{s:s, s:b, s:o}", "workload", "relay", "ok", false, "error",
                                 tac_json_text(error.message)));
    return tac_fail_with(TAC_EXIT_FAILED, "%s", error.message);
}

int bench_relay(int argc, const char **argv)
{
    command_line line = {0};
    bench_options *shared = &line.options;
    struct poptOption options[] = {
        {"hosts", 0, POPT_ARG_STRING, &line.hosts, 0, "that have federates (default 2)", "H"},
        {"per-host", 0, POPT_ARG_STRING, &line.each, 0, "federates on each (default 16)", "N"},
        bench_option_entry(shared, BENCH_MESSAGES, BENCH_TAR.messages_help),
        bench_option_entry(shared, BENCH_BYTES, NULL),
        bench_option_entry(shared, BENCH_SECONDS, NULL),
        bench_option_entry(shared, BENCH_WARM_UP, NULL),
        bench_option_entry(shared, BENCH_TIMEOUT, NULL),
        {"rounds", 0, POPT_ARG_STRING, &line.rounds, 0, "runs of each side (default 5)", "R"},
        POPT_TABLEEND};
    tac_syntax syntax = {
        .name = "tactus-bench relay",
        .summary = "Times the tar workload on hosts that are network namespaces of its own, with\n"
                   "the executive in one more. Runs with a relay on each host alternate with runs\n"
                   "in which each federate has its own TCP connection.",
        .example = "tactus-bench relay --messages 0",
        .options = options};
    return tac_parse_and_run(&syntax, argc, argv, act, &line);
}
