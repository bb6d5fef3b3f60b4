#include "injector/delay_queue.h"

#include "base/heap.h"
#include "injector/thread.h"

#include <errno.h>

typedef struct slot {
    bench_parcel parcel;
    uint64_t number;
} slot;

struct bench_courier {
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    TAC_VECTOR(slot) heap;
    uint64_t taken;
    int64_t wakes_at; /* the thread looks at the heap no later than this */
    bool closing;
    bench_holds *holds;
};

static bool precedes(const slot *a, const slot *b)
{
    return a->parcel.due != b->parcel.due ? a->parcel.due < b->parcel.due : a->number < b->number;
}

TAC_DEFINE_HEAP(slots, slot, precedes, TAC_HEAP_UNINDEXED)

/* The lock is held on entry and on return, but not while the RTI runs. */
static void pass_on_first(bench_courier *self, int64_t now)
{
    bench_parcel parcel = slots_take_first(self->heap.items, --self->heap.count).parcel;
    if (parcel.victim)
        tac_histogram_add(&self->holds->times, (uint64_t)(now - parcel.since));
    pthread_mutex_unlock(&self->lock);
    parcel.pass_on(parcel.body);
    pthread_mutex_lock(&self->lock);
}

static void sleep_until(bench_courier *self, int64_t deadline)
{
    struct timespec time = bench_timespec(deadline);
    self->wakes_at = deadline;
    if (deadline == TAC_NO_DEADLINE)
        pthread_cond_wait(&self->changed, &self->lock);
    else
        pthread_cond_clockwait(&self->changed, &self->lock, CLOCK_MONOTONIC, &time);
}

static void *deliver(void *context)
{
    bench_courier *self = context;
    pthread_mutex_lock(&self->lock);
    while (self->heap.count || !self->closing) {
        const bench_parcel *first = self->heap.count ? &self->heap.items[0].parcel : NULL;
        int64_t now = tac_clock();
        if (first && (first->due <= now || self->closing)) {
            self->holds->overdue += first->ticket && first->due <= now;
            pass_on_first(self, now);
        } else if (first) {
            sleep_until(self, first->due);
        } else {
            /* Keeps the alarm of a parcel that has left early, or each next one would wake it. */
            sleep_until(self, self->wakes_at > now ? self->wakes_at : TAC_NO_DEADLINE);
        }
    }
    pthread_mutex_unlock(&self->lock);
    return NULL;
}

bench_courier *bench_courier_new(bench_holds *holds)
{
    bench_courier *self = TAC_NEW(bench_courier);
    *self = (bench_courier){
        .lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER, .holds = holds};
    int failure = bench_start_punctual_thread(&self->thread, deliver, self);
    if (!failure)
        return self;
    free(self);
    errno = failure;
    return NULL;
}

void bench_courier_hold(bench_courier *courier, bench_parcel parcel)
{
    pthread_mutex_lock(&courier->lock);
    TAC_RESERVE(courier->heap, courier->heap.count + 1);
    slots_rise(courier->heap.items, courier->heap.count++, (slot){parcel, courier->taken++});
    bool sooner = parcel.due < courier->wakes_at;
    if (sooner)
        courier->wakes_at = parcel.due;
    pthread_mutex_unlock(&courier->lock);
    if (sooner)
        pthread_cond_signal(&courier->changed);
}

void bench_courier_release(bench_courier *courier, uint64_t ticket)
{
    pthread_mutex_lock(&courier->lock);
    while (courier->heap.count && courier->heap.items[0].parcel.ticket &&
           courier->heap.items[0].parcel.ticket <= ticket)
        pass_on_first(courier, tac_clock());
    pthread_mutex_unlock(&courier->lock);
}

void bench_courier_free(bench_courier *courier)
{
    pthread_mutex_lock(&courier->lock);
    courier->closing = true;
    pthread_mutex_unlock(&courier->lock);
    pthread_cond_signal(&courier->changed);
    pthread_join(courier->thread, NULL);
    TAC_RELEASE(courier->heap);
    free(courier);
}
