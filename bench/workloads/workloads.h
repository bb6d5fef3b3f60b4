/* The workloads. Each runs once through bench_run, and fails at the first check that fails. */
#ifndef BENCH_WORKLOADS_H
#define BENCH_WORKLOADS_H

#include "harness/harness.h"

#define BENCH_TAR_STEP 20.0
#define BENCH_RING_DELAY 1000.0

/* In each step, every federate sends `messages` interactions to all the others, stamped one step
 * ahead, and asks to advance to that time. The lookahead is at most the step. */
void bench_run_tar(const bench_settings *settings, bench_result *result);

/* The same on direct routes, with stamps `steps_ahead` of the step's start, and the plan's injector
 * in every federate. A violation fails the run, unless the notices are withheld. */
void bench_run_transient(const bench_settings *settings, bench_result *result);

/* One token goes round federates that wait in next message requests (the available kind, at zero
 * lookahead). Each hop stamps it one delay ahead. The lookahead is at most the delay. */
void bench_run_ring(const bench_settings *settings, bench_result *result);

/* Federate 0 sends receive-ordered interactions to the others, timed from the first send to the
 * last receipt. It sends `messages`, after a twentieth as many to warm up; if that is zero, it goes
 * by the clock. */
void bench_run_stream(const bench_settings *settings, bench_result *result);

#endif
