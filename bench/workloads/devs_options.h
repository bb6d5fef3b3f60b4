/* What the two DEVS workloads share. */
#ifndef BENCH_DEVS_OPTIONS_H
#define BENCH_DEVS_OPTIONS_H

#include "support/command.h"

#include <tactus/devs.h>

/* By tactus_devs_engine, ended by null. */
extern const char *const bench_engine_names[];

/* The position of `given` among `names`, in any letter case, or `usual` if it is null. Otherwise it
 * says what is wrong with `option`, and gives -1. */
int bench_choose(const char *option, const char *given, const char *const *names, int usual);

/* The most memory that this program has had resident. */
int64_t bench_peak_kib(void);

#endif
