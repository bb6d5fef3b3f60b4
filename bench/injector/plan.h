/* What the injector is to do. tactus-bench reads it from options and hands the same texts to each
 * federate as environment variables, so one reader serves both. */
#ifndef BENCH_PLAN_H
#define BENCH_PLAN_H

#include "injector/delay.h"
#include "injector/wan.h"

typedef enum bench_model {
    BENCH_MODEL_NONE, /* only watch */
    BENCH_MODEL_RESEND,
    BENCH_MODEL_DELAY,
    BENCH_MODEL_WAN
} bench_model;

typedef enum bench_plan_key {
    BENCH_PLAN_MODEL,
    BENCH_PLAN_DELAY,
    BENCH_PLAN_TRANSIENT,
    BENCH_PLAN_FRACTION,
    BENCH_PLAN_SENDER,
    BENCH_PLAN_RECEIVER,
    BENCH_PLAN_CLASS,
    BENCH_PLAN_SEED,
    BENCH_PLAN_KEYS
} bench_plan_key;

/* The variable of each key, and three more that no option sets directly. */
extern const char *const BENCH_PLAN_VARIABLES[BENCH_PLAN_KEYS];
#define BENCH_WITHHOLD_VARIABLE "TACTUS_INJECT_WITHHOLD" /* if not empty: send no notices */
#define BENCH_RECORDS_VARIABLE "TACTUS_INJECT_RECORDS"   /* the folder for the records */
#define BENCH_WATCH_VARIABLE "TACTUS_INJECT_WATCH" /* if not empty: record grants and callbacks */

#define BENCH_EVERY_MESSAGE UINT64_MAX

typedef struct bench_plan {
    const char *texts[BENCH_PLAN_KEYS]; /* borrowed; null where the default holds */
    bench_model model;
    bench_delay delay;                /* for the delay model */
    const bench_wan_profile *profile; /* for the wan model */
    uint64_t per_step;                /* the most victims for one receiver between two requests */
    double fraction;
    uint64_t seed;
} bench_plan;

/* Fills a plan of which only `texts` is set, and fills in the text of a default delay. A message
 * names the option. The caller releases the plan either way. */
bool bench_plan_read(bench_plan *plan, tac_error *error);
void bench_plan_release(bench_plan *plan);

const char *bench_model_name(bench_model model);

/* Whether a list of names with commas between them has this federate. A null list has all. */
bool bench_lists_federate(const char *list, const char *name);

/* The same for a class's full name. An item is any run of its parts, and so takes in subclasses. */
bool bench_lists_class(const char *list, const char *full_name);

#endif
