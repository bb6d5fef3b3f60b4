#include "injector/delay_queue.h"

#include "base/heap.h"
#include "injector/thread.h"

#include <errno.h>

typedef struct slot {
    bench_parcel parcel;
    uint64_t number;
} slot;

struct bench_delay_queue {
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
static void pass_on_first(bench_delay_queue *self, int64_t now)
{
    bench_parcel parcel = slots_take_first(self->heap.items, --self->heap.count).parcel;
    if (parcel.victim)
        tac_histogram_add(&self->holds->times, (uint64_t)(now - parcel.since));
    pthread_mutex_unlock(&self->lock);
    parcel.pass_on(parcel.body);
    pthread_mutex_lock(&self->lock);
}

static void sleep_until(bench_delay_queue *self, int64_t deadline)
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
    bench_delay_queue *self = context;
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

bench_delay_queue *bench_delay_queue_new(bench_holds *holds)
{
    bench_delay_queue *self = TAC_NEW(bench_delay_queue);
    *self = (bench_delay_queue){
        .lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER, .holds = holds};
    int failure = bench_start_punctual_thread(&self->thread, deliver, self);
    if (!failure)
        return self;
    free(self);
    errno = failure;
    return NULL;
}

void bench_delay_queue_hold(bench_delay_queue *delay_queue, bench_parcel parcel)
{
    pthread_mutex_lock(&delay_queue->lock);
    TAC_RESERVE(delay_queue->heap, delay_queue->heap.count + 1);
    slots_rise(delay_queue->heap.items, delay_queue->heap.count++,
               (slot){parcel, delay_queue->taken++});
    bool sooner = parcel.due < delay_queue->wakes_at;
    if (sooner)
        delay_queue->wakes_at = parcel.due;
    pthread_mutex_unlock(&delay_queue->lock);
    if (sooner)
        pthread_cond_signal(&delay_queue->changed);
}

void bench_delay_queue_release(bench_delay_queue *delay_queue, uint64_t ticket)
{
    pthread_mutex_lock(&delay_queue->lock);
    while (delay_queue->heap.count && delay_queue->heap.items[0].parcel.ticket &&
           delay_queue->heap.items[0].parcel.ticket <= ticket)
        pass_on_first(delay_queue, tac_clock());
    pthread_mutex_unlock(&delay_queue->lock);
}

void bench_delay_queue_free(bench_delay_queue *delay_queue)
{
    pthread_mutex_lock(&delay_queue->lock);
    delay_queue->closing = true;
    pthread_mutex_unlock(&delay_queue->lock);
    pthread_cond_signal(&delay_queue->changed);
    pthread_join(delay_queue->thread, NULL);
    TAC_RELEASE(delay_queue->heap);
    free(delay_queue);
}
