/* The options of the workloads: their names and help, and the settings that they stand for. */
#ifndef BENCH_OPTIONS_H
#define BENCH_OPTIONS_H

#include "harness/measure.h"

#include <popt.h>

typedef enum bench_option {
    BENCH_FEDERATES,
    BENCH_MESSAGES,
    BENCH_PER_PROCESS,
    BENCH_BYTES,
    BENCH_LOOKAHEAD,
    BENCH_LINK,
    BENCH_ROUTES,
    BENCH_GALT,
    BENCH_MONITOR,
    BENCH_SECONDS,
    BENCH_WARM_UP,
    BENCH_TIMEOUT,
    BENCH_DUE,  /* this and the rest are only for a workload that injects */
    BENCH_PLAN, /* the first of BENCH_PLAN_KEYS */
    BENCH_OPTION_COUNT = BENCH_PLAN + BENCH_PLAN_KEYS
} bench_option;

/* As typed; null where one was not given. */
typedef struct bench_options {
    char *texts[BENCH_OPTION_COUNT];
} bench_options;

/* A workload accepts an option that it has no use for, and says so. */
bool bench_uses_option(const bench_measurement *measurement, bench_option option);

/* The entry for popt that stores an option in `options`. A null `help` means the usual one. */
struct poptOption bench_option_entry(bench_options *options, bench_option option, const char *help);

/* Sets the options that "NAME=VALUE,NAME=VALUE" names. It cuts `changes` up, and keeps pointers
 * into it. This and the rest say what is wrong on standard error, and give false. */
bool bench_options_change(const bench_measurement *measurement, bench_options *options,
                          char *changes);

/* The settings borrow the texts. The caller releases their plan either way. */
bool bench_read_settings(const bench_measurement *measurement, const bench_options *options,
                         bench_settings *settings);

/* The parts of that which `inject` shares. An option that was not given leaves its value. */
bool bench_read_plan(const bench_options *options, bench_plan *plan);
bool bench_read_link(const bench_options *options, tactus_link_kind *link);
bool bench_read_galt(const bench_options *options, bool allows_none, bench_galt *galt);

/* Reads the value of any numeric option, if it was given. */
typedef struct bench_number_rule {
    const char *option;
    const char *text;
    double *value; /* holds the default */
    double least, most;
    bool whole;
} bench_number_rule;

bool bench_read_number(const bench_number_rule *rule);

#endif
