/* The processes of one run. They are forked from the caller, which must have no other thread, and
 * none of them outlives it, however it ends. */
#ifndef BENCH_CREW_H
#define BENCH_CREW_H

#include "base/error.h"

#include <sys/types.h>

typedef struct bench_crew bench_crew;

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

/* An empty crew. From here until it is freed, SIGINT and SIGTERM end the run, not the caller. */
bench_crew *bench_crew_new(void);

/* Kills and reaps the processes that are left. */
void bench_crew_free(bench_crew *crew);

/* Runs `body` in a new process, which errors and `ps` call `name`. A failure to start it is
 * reported by bench_crew_wait. */
pid_t bench_crew_start(bench_crew *crew, bench_role role, const char *name,
                       void (*body)(void *context), void *context);

/* Waits until all have ended, one has failed, or a signal comes. `progress` is called a few times a
 * second; if its value stands still for `timeout` seconds, the run has failed. */
bench_outcome bench_crew_wait(bench_crew *crew, double timeout, uint64_t (*progress)(void *context),
                              void *context, tac_error *error);

/* Ends the calling member of the crew, and with it the run. The first such message is kept. */
__attribute__((noreturn, cold, format(printf, 2, 3))) void bench_crew_fail(bench_crew *crew,
                                                                           const char *format, ...);

#endif
