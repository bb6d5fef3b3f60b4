/* The two workloads of `tactus-bench hybrid`. Each prints its figures, and gives the exit status.
 */
#ifndef BENCH_HYBRID_H
#define BENCH_HYBRID_H

#include <stdbool.h>
#include <stddef.h>

int bench_hybrid_chain(size_t states, size_t steps, size_t rounds, bool json);
int bench_hybrid_tank(double until, size_t rounds, bool json);

#endif
