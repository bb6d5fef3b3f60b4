/* The injector in one run, as the command that starts the federates sees it. */
#ifndef BENCH_INJECTION_H
#define BENCH_INJECTION_H

#include "injector/plan.h"
#include "injector/record.h"
#include "support/words.h"

typedef struct bench_injection {
    char *folder;          /* of the records; it is temporary */
    tac_words environment; /* that makes a federate load the injector and follow the plan */
} bench_injection;

enum {
    BENCH_WITHHOLD = 1, /* no notices are sent */
    BENCH_WATCH = 2     /* grants and callbacks are recorded */
};

/* Prepares a run. The caller closes `injection` whether this succeeds or not. */
bool bench_injection_open(bench_injection *injection, const bench_plan *plan, unsigned flags,
                          tac_error *error);

/* Removes the records. */
void bench_injection_close(bench_injection *injection);

/* The plan in a few words, such as "delay fixed:5ms". The caller frees it. */
char *bench_describe_plan(const bench_plan *plan);

#endif
