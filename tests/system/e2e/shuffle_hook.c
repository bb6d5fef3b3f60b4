/* A hook that delays bodies and passes them on in random order. A federate whose name starts with
 * "stalled" keeps its bodies until it leaves. */
#include "base/clock.h"
#include "base/memory.h"

#include <pthread.h>
#include <tactus/hook.h>

typedef struct shuffler {
    pthread_mutex_t mutex;
    pthread_cond_t changed;
    pthread_t thread;
    TAC_VECTOR(tactus_hook_body *) held;
    void (*pass_on)(tactus_hook_body *body);
    unsigned seed;
    bool stalled, leaving;
} shuffler;

static void *shuffle(void *context)
{
    shuffler *self = context;
    pthread_mutex_lock(&self->mutex);
    while (!self->leaving || self->held.count) {
        if (!self->leaving && (self->stalled || self->held.count == 0)) {
            pthread_cond_wait(&self->changed, &self->mutex);
            continue;
        }
        int64_t due = tac_clock() + rand_r(&self->seed) % 200 * TAC_MICROSECOND;
        pthread_cond_clockwait(&self->changed, &self->mutex, CLOCK_MONOTONIC,
                               &(struct timespec){due / TAC_SECOND, due % TAC_SECOND});
        while (self->held.count) {
            size_t index = (size_t)rand_r(&self->seed) % self->held.count;
            self->pass_on(self->held.items[index]);
            self->held.items[index] = self->held.items[--self->held.count];
        }
    }
    pthread_mutex_unlock(&self->mutex);
    return NULL;
}

unsigned tactus_hook(const tactus_hook_event *event)
{
    shuffler *self = *event->state;
    if (event->kind == TACTUS_HOOK_JOINED) {
        *event->state = self = TAC_NEW(shuffler);
        *self = (shuffler){PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, .seed = 1,
                           .stalled = strncmp(event->federate, "stalled", strlen("stalled")) == 0};
        pthread_create(&self->thread, NULL, shuffle, self);
    }
    if (event->kind != TACTUS_HOOK_BODY && event->kind != TACTUS_HOOK_LEFT)
        return 0;
    pthread_mutex_lock(&self->mutex);
    self->leaving = event->kind == TACTUS_HOOK_LEFT;
    if (self->leaving || self->held.count == 0)
        pthread_cond_signal(&self->changed);
    if (!self->leaving) {
        self->pass_on = event->pass_on;
        TAC_PUSH(self->held, event->body);
    }
    pthread_mutex_unlock(&self->mutex);
    if (event->kind == TACTUS_HOOK_BODY)
        return TACTUS_HOOK_HOLD;
    pthread_join(self->thread, NULL);
    TAC_RELEASE(self->held);
    free(self);
    return 0;
}
