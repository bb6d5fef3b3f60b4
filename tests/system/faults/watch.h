/* Ways to watch, and to stop, the processes of a scenario. */
#ifndef TESTS_FAULTS_WATCH_H
#define TESTS_FAULTS_WATCH_H

#include "support/user.h"

/* Seconds. A test waits this long for a silence, and no load may hold a live process up as long. */
#define SHORT_HEARTBEAT "2"

/* Waits until the process's standard error holds the words, and gives all of it. */
const char *await_errors(child *process, const char *words);

/* Returns once all of the process's threads have stopped. SIGCONT lets it go on. */
void freeze(const child *process);

/* The text of a file under /proc/PID; it lasts until the next call. */
const char *contents_of(int pid, const char *name);

#endif
