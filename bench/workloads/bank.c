/* What live verification costs: the bank example, with and without it in turn. */
#include "harness/spread.h"
#include "workloads/commands.h"

#include "bank/bank.h"
#include "base/clock.h"
#include "support/command.h"
#include "support/output.h"

#include <stdio.h>
#include <tactus/verify.h>

enum { PAIRS = 9 };

/* Gives the nanoseconds a customer, or zero after a failure. */
static double time_run(long long customers, bool verified)
{
    tactus_devs_model *bank = make_bank((bank_options){(uint64_t)customers, 1, MOST_TELLERS});
    tactus_devs_simulator *simulator = tactus_devs_simulator_new();
    tactus_verifier *verifier = tactus_verifier_new();
    int64_t started = tac_clock();
    bool ok = (!verified ||
               (load_bank_specification(verifier) == TACTUS_OK &&
                tactus_verifier_attach(verifier, simulator) == TACTUS_OK) ||
               tac_fail_with(false, "%s", tactus_verifier_error_message(verifier)));
    ok = ok && ((tactus_devs_start(simulator, bank, NULL) == TACTUS_OK &&
                 tactus_devs_run(simulator, TACTUS_DEVS_NEVER) == TACTUS_OK &&
                 tactus_devs_finish(simulator) == TACTUS_OK) ||
                tac_fail_with(false, "%s", tactus_devs_error_message(simulator)));
    int64_t taken = tac_clock() - started;
    ok = ok && (figures_of(simulator, bank).served == (uint64_t)customers ||
                tac_fail_with(false, "not every customer was served"));
    tactus_devs_simulator_free(simulator);
    tactus_verifier_free(verifier);
    tactus_devs_model_free(bank);
    return ok ? (double)taken / (double)customers : 0;
}

static int run(const tac_arguments *arguments, void *context)
{
    long long customers = *(const long long *)context;
    if (customers < 1)
        return tac_fail_with(TAC_EXIT_USAGE, "--customers must be 1 or more");
    double plain[PAIRS], verified[PAIRS];
    for (int i = 0; i < PAIRS; i++) {
        plain[i] = time_run(customers, false);
        verified[i] = time_run(customers, true);
        if (plain[i] == 0 || verified[i] == 0)
            return TAC_EXIT_FAILED;
    }
    double without = bench_spread_of(plain, PAIRS).median;
    double with = bench_spread_of(verified, PAIRS).median;
    double ratio = bench_spread_of_ratios(verified, plain, PAIRS).median;
    if (arguments->json)
        tac_print_json(json_pack("{ss sI sf sf sf}", "workload", "bank", "customers",
                                 (json_int_t)customers, "plain_ns", without, "verified_ns", with,
                                 "slowdown", ratio));
    else
        printf(
            "%.0f ns a customer, and %.0f ns verified: %.2f times as long (medians of %d pairs)\n",
            without, with, ratio, PAIRS);
    return TAC_EXIT_OK;
}

int bench_bank(int argc, const char **argv)
{
    long long customers = 100000;
    const struct poptOption options[] = {
        {"customers", 0, POPT_ARG_LONGLONG, &customers, 0, "in each run (default: 100000)", "N"},
        POPT_TABLEEND,
    };
    const tac_syntax syntax = {
        .name = "tactus-bench bank",
        .summary = "Runs the bank example with and without live verification, in turns.",
        .example = "tactus-bench bank --json",
        .options = options,
    };
    return tac_parse_and_run(&syntax, argc, argv, run, &customers);
}
