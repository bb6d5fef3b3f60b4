/* The loop of a workload in which no member finishes a step before all have begun it. Member 0
 * decides when the warm-up and the run end, and all take the same number of steps:
 *
 *     for (bench_lockstep loop = {member}; bench_lockstep_next(&loop);) {
 *         ...send...
 *         bench_lockstep_ask(&loop);
 *         ...request and wait...
 *         bench_lockstep_granted(&loop);
 *     }
 *
 * Past 50,000 steps a second only that many are timed, spread evenly and the same for all members,
 * so that reading the clock stays a small part of a step. */
#ifndef BENCH_LOCKSTEP_H
#define BENCH_LOCKSTEP_H

#include "harness/harness.h"

typedef struct bench_lockstep {
    bench_member *member;
    uint64_t step; /* the current one, from 1 */
    int64_t started, asked;
    bool timed;
} bench_lockstep;

/* Moves to the next step; false when the run is over. */
bool bench_lockstep_next(bench_lockstep *loop);

/* The two ends of the span that counts as the step's latency. */
void bench_lockstep_ask(bench_lockstep *loop);
void bench_lockstep_granted(bench_lockstep *loop);

/* Whether the run has this step. The answer is final once the step before it is complete. */
bool bench_lockstep_has(const bench_member *member, uint64_t step);

#endif
