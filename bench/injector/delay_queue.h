/* Keeps held bodies, and passes each on at its time, from a thread of its own. */
#ifndef BENCH_DELAY_QUEUE_H
#define BENCH_DELAY_QUEUE_H

#include "injector/record.h"

typedef struct bench_parcel {
    tactus_hook_body *body;
    void (*pass_on)(tactus_hook_body *body);
    int64_t since, due; /* clock times */
    /* Zero, or the bench_delay_queue_release that passes it on early. A parcel with a later ticket
     * must not be due sooner. */
    uint64_t ticket;
    bool victim; /* whether it counts in the holding times */
} bench_parcel;

typedef struct bench_delay_queue bench_delay_queue;

/* It adds to `times` and `overdue` of the holds until it is freed. Gives null, with errno set, if
 * it can have no thread. */
bench_delay_queue *bench_delay_queue_new(bench_holds *holds);

/* Parcels leave in order of their due times, and in the order given where those are equal. */
void bench_delay_queue_hold(bench_delay_queue *delay_queue, bench_parcel parcel);

/* Passes on, from the calling thread, the parcels whose ticket is at most this one. */
void bench_delay_queue_release(bench_delay_queue *delay_queue, uint64_t ticket);

/* Passes on what is left at once, in order. */
void bench_delay_queue_free(bench_delay_queue *delay_queue);

#endif
