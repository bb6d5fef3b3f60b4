/* The processes of one run. They are forked from the caller, which must have no other thread, and
 * none of them outlives it, however it ends. */
#ifndef BENCH_PROCESS_GROUP_H
#define BENCH_PROCESS_GROUP_H

#include "base/error.h"

#include <sys/types.h>

typedef struct bench_process_group bench_process_group;

typedef enum bench_outcome {
    BENCH_COMPLETED,
    BENCH_FAILED,
    BENCH_INTERRUPTED /* by SIGINT or SIGTERM */
} bench_outcome;

typedef enum bench_role {
    BENCH_WORKER, /* ends by itself */
    BENCH_SERVER  /* gets SIGTERM once the workers have ended, and must then return */
} bench_role;

/* Zeroed memory that stays shared across a fork. Aborts if there is none. */
void *bench_share(size_t size);
void bench_unshare(void *memory, size_t size);

/* An empty process group. From here until it is freed, SIGINT and SIGTERM end the run, not the
 * caller. */
bench_process_group *bench_process_group_new(void);

/* Kills and reaps the processes that are left. */
void bench_process_group_free(bench_process_group *process_group);

/* Runs `body` in a new process, which errors and `ps` call `name`. A failure to start it is
 * reported by bench_process_group_wait. */
pid_t bench_process_group_start(bench_process_group *process_group, bench_role role,
                                const char *name, void (*body)(void *context), void *context);

/* Waits until all have ended, one has failed, or a signal comes. `progress` is called a few times a
 * second; if its value stands still for `timeout` seconds, the run has failed. */
bench_outcome bench_process_group_wait(bench_process_group *process_group, double timeout,
                                       uint64_t (*progress)(void *context), void *context,
                                       tac_error *error);

/* Ends the calling member of the process group, and with it the run. The first such message is
 * kept. */
__attribute__((noreturn, cold, format(printf, 2, 3))) void bench_process_group_fail(
    bench_process_group *process_group, const char *format, ...);

#endif
