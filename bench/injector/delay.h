/* Distributions of delays, as --delay spells them. */
#ifndef BENCH_DELAY_H
#define BENCH_DELAY_H

#include "injector/random.h"
#include "injector/trace.h"

typedef enum bench_delay_kind {
    BENCH_DELAY_FIXED,   /* fixed:DELAY */
    BENCH_DELAY_UNIFORM, /* uniform:LEAST,MOST */
    BENCH_DELAY_NORMAL,  /* normal:MEAN,DEVIATION; a draw below zero counts as zero */
    BENCH_DELAY_PARETO,  /* pareto:LEAST,SHAPE[,MOST] */
    BENCH_DELAY_TRACE    /* trace:FILE */
} bench_delay_kind;

typedef struct bench_delay {
    bench_delay_kind kind;
    double values[3]; /* in the order above, with durations in nanoseconds */
    bench_trace trace;
} bench_delay;

/* One sequence of draws. Seed `random`, and zero the rest. */
typedef struct bench_delay_stream {
    bench_random random;
    size_t position; /* in a trace, which is replayed in a circle from a random place */
} bench_delay_stream;

/* Reads a specification, and the file that it may name. The caller releases `delay` either way. */
bool bench_delay_parse(const char *text, bench_delay *delay, tac_error *error);
void bench_delay_release(bench_delay *delay);

/* The length of the first specification in a list with commas, which its fields have too. A trace's
 * file name runs up to the next trace. */
size_t bench_delay_length(const char *list);

/* The next delay in nanoseconds, from zero to BENCH_LONGEST_DELAY. */
int64_t bench_delay_draw(const bench_delay *delay, bench_delay_stream *stream);

#endif
