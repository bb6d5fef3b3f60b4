/* The seeded simulation of ownership and of the advisories that follow it. Each federate's state is
 * mirrored from its own calls and callbacks, and the mirrors are judged against each other. */
#ifndef TESTS_SIM_OWNERS_H
#define TESTS_SIM_OWNERS_H

#include "support/world.h"

#include <stdio.h>

/* X(CONSTANT, the least that 1,000 seeds must reach, what) */
#define OWNERS_COVERAGE(X)                                                                         \
    X(WINS, 3000, "acquisition notifications")                                                     \
    X(REFUSALS, 1000, "unavailable callbacks")                                                     \
    X(CANCELLATIONS, 100, "confirmed cancellations")                                               \
    X(LATE_CANCELLATIONS, 30, "cancellations that came too late")                                  \
    X(CONFIRMATIONS, 100, "confirmed divestitures")                                                \
    X(LATE_CONFIRMATIONS, 100, "confirmations with no acquisition pending")                        \
    X(LATE_UPDATES, 10, "updates of an object that another had deleted")                           \
    X(DEATHS_IN_TRANSFER, 50, "deaths in the middle of a transfer")                                \
    X(LOCAL_DELETES, 500, "local deletes")                                                         \
    X(ADVISORIES, 1500, "advisories")

#define OWNERS_CONSTANT(constant, least, what) OWNERS_##constant,
enum { OWNERS_COVERAGE(OWNERS_CONSTANT) OWNERS_COUNTERS };

typedef struct owners_counter {
    uint64_t least;
    const char *what;
} owners_counter;

extern const owners_counter OWNERS_COUNTER[OWNERS_COUNTERS];

/* Adds to `covered`, and returns how many seeds failed. Each failure is a line on `report`. */
uint64_t simulate_owners(uint64_t first, uint64_t count, uint64_t covered[OWNERS_COUNTERS],
                         FILE *report, FILE *trace);
/* The same on standard output, with an exit status. */
int report_on_owners(uint64_t first, uint64_t count, bool trace, bool show_coverage);

#endif
