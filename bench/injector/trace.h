/* A file of measured delays: one column, or the saved output of ping. */
#ifndef BENCH_TRACE_H
#define BENCH_TRACE_H

#include "base/clock.h"
#include "base/error.h"
#include "base/memory.h"

/* No message is held for longer. */
#define BENCH_LONGEST_DELAY (20 * TAC_SECOND)

typedef struct bench_trace {
    TAC_VECTOR(int64_t) delays; /* one way, in nanoseconds, in the file's order */
    bool from_ping;             /* each is then half of a round trip */
} bench_trace;

/* Fills `trace`, which is zeroed, with at least one delay. Otherwise it gives false and a message
 * that names the file and line. Either way the caller releases `delays`. */
bool bench_trace_read(const char *path, bench_trace *trace, tac_error *error);

/* Writes the delays as a column that reads back exactly. */
bool bench_trace_write(const char *path, const bench_trace *trace, tac_error *error);

#endif
