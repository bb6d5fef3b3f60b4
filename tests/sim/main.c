/* tactus-sim: the simulation, on as many seeds as are asked for. */
#include "sim/ownership/owners.h"
#include "sim/simulation.h"

#include <inttypes.h>
#include <popt.h>

int main(int count, const char **arguments)
{
    long long first = 0;
    long long seeds = 5000;
    int trace = 0;
    int show_coverage = 0;
    int ownership = 0;
    struct poptOption options[] = {
        {"seeds", 0, POPT_ARG_LONGLONG, &seeds, 0, "how many seeds to run (default: 5000)", "N"},
        {"first", 0, POPT_ARG_LONGLONG, &first, 0, "the first seed (default: 0)", "SEED"},
        {"trace", 0, POPT_ARG_NONE, &trace, 0, "print every call and callback", NULL},
        {"coverage", 0, POPT_ARG_NONE, &show_coverage, 0, "count what the runs went through", NULL},
        {"ownership", 0, POPT_ARG_NONE, &ownership, 0, "run the scenarios of ownership", NULL},
        POPT_AUTOHELP POPT_TABLEEND};
    poptContext context = poptGetContext(NULL, count, arguments, options, 0);
    poptSetOtherOptionHelp(context,
                           "[OPTION...]\nExample: tactus-sim --first 42 --seeds 1 --trace");
    int result = poptGetNextOpt(context);
    const char *fault = NULL;
    if (result < -1)
        (void)fprintf(stderr, "tactus-sim: %s: %s\n", poptBadOption(context, 0),
                      fault = poptStrerror(result));
    else if (poptPeekArg(context) || first < 0 || seeds < 1)
        (void)fputs(fault =
                        "tactus-sim: give only options, with --first from 0 and --seeds from 1\n",
                    stderr);
    poptFreeContext(context);
    if (fault)
        return 2;

    (void)setvbuf(stdout, NULL, _IOLBF, 0); /* a crash must not swallow the trace */
    if (ownership)
        return report_on_owners((uint64_t)first, (uint64_t)seeds, trace, show_coverage);
    coverage covered = {0};
    uint64_t failures =
        simulate((uint64_t)first, (uint64_t)seeds, &covered, stdout, trace ? stdout : NULL);
    for (int i = 0; show_coverage && i < COUNTERS; i++)
        printf("%12" PRIu64 "  %s\n", covered.counts[i], COUNTER[i].what);
    printf("%" PRIu64 " of %lld seeds failed\n", failures, seeds);
    return failures > 0;
}
