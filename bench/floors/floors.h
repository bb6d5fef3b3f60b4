/* A bare barrier through a hub, with no RTI, on each link. */
#ifndef BENCH_FLOORS_H
#define BENCH_FLOORS_H

#include "harness/harness.h"

void bench_run_shared_memory_floor(const bench_settings *settings, bench_result *result);
void bench_run_tcp_floor(const bench_settings *settings, bench_result *result);
void bench_run_zeromq_floor(const bench_settings *settings, bench_result *result);

/* tactus-bench floor. See tac_command. */
int bench_floor(int argc, const char **argv);

#endif
