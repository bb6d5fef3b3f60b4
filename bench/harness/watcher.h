/* --monitor: the monitor beside a workload's executive, and a client that polls it. */
#ifndef BENCH_WATCHER_H
#define BENCH_WATCHER_H

#include "harness/harness.h"

#include <signal.h>
#include <tactus/executive.h>

tactus_observing bench_observing(const bench_settings *settings);

/* Serves and polls, as far as the settings ask, until one of the blocked signals comes. */
void bench_watch(bench_member *hub, tactus_executive *executive, const sigset_t *dismissal);

#endif
