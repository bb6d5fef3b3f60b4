/* A subcommand that runs one workload: its options, and its result as text or JSON. */
#ifndef BENCH_MEASURE_H
#define BENCH_MEASURE_H

#include "harness/harness.h"

#include <jansson.h>

typedef struct bench_measurement {
    const char *name;
    const char *summary, *example; /* for --help */
    const char *unit;              /* of the rate: "steps" */
    void (*run)(const bench_settings *settings, bench_result *result);
    int federates; /* the default */
    /* What --messages means, with its default; null if the workload has no use for it. */
    const char *messages_help;
    int64_t messages;
    double most_lookahead;
    bool bare; /* no RTI, so no payload, lookahead or executive; both links unless one is named */
    bool injects; /* it takes the injector's options, and its routes are direct by default */
    bool scales;  /* it takes --per-process, and counts its requests */
} bench_measurement;

extern const bench_measurement BENCH_TAR, BENCH_STREAM, BENCH_FLOOR, BENCH_TRANSIENT;

/* The whole subcommand. Returns the exit status. */
int bench_measure(const bench_measurement *measurement, int argc, const char **argv);

/* The settings and the result as --json prints them. The caller releases the object. */
json_t *bench_result_json(const bench_measurement *measurement, const bench_settings *settings,
                          const bench_result *result);

/* Prints a completed run on standard output, for people. */
void bench_print_result(const bench_measurement *measurement, const bench_settings *settings,
                        const bench_result *result);

/* Parts of those two, which `inject` shares. `prefix` goes before p50_us, p99_us and max_us. */
void bench_add_quantiles(json_t *object, const char *prefix, const tac_histogram *durations);
void bench_add_plan(json_t *object, const bench_plan *plan);
void bench_add_holds(json_t *object, const bench_holds *holds);
void bench_print_holds(const bench_holds *holds);

#endif
