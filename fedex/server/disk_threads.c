#include "server/disk_threads.h"

#include "base/memory.h"
#include "core/job.h"
#include "link/thread.h"

/* One for the store, and one for each federation that can save at once without taking turns. */
enum { MOST_THREADS = 16 };

typedef struct lane {
    uint64_t key;
    bool served;
    TAC_VECTOR(tac_job *) jobs;
} lane;

struct tac_disk_threads {
    tac_worker interface;
    tac_fedex *fedex;
    tac_loop_calls *loop_calls;
    pthread_mutex_t lock;
    pthread_cond_t has_work, all_done;
    TAC_VECTOR(lane *) lanes; /* those with a job that is not finished */
    pthread_t threads[MOST_THREADS];
    size_t count;
    bool closing;
};

static void finish(void *job)
{
    tac_job_finish(job);
}

/* It has the lock on entry and on return. */
static void serve(tac_disk_threads *self, lane *mine)
{
    mine->served = true;
    while (mine->jobs.count) {
        tac_job *job = mine->jobs.items[0];
        TAC_REMOVE(mine->jobs, 0);
        pthread_mutex_unlock(&self->lock);
        tac_job_work(job);
        tac_loop_calls_ask(self->loop_calls, finish, job);
        pthread_mutex_lock(&self->lock);
    }
    size_t place = 0;
    while (self->lanes.items[place] != mine)
        place++;
    self->lanes.items[place] = NULL;
    TAC_REMOVE(self->lanes, place);
    TAC_RELEASE(mine->jobs);
    free(mine);
    if (self->lanes.count == 0)
        pthread_cond_signal(&self->all_done);
}

static void *run(void *context)
{
    tac_disk_threads *self = context;
    pthread_mutex_lock(&self->lock);
    while (!self->closing) {
        size_t i = 0;
        while (i < self->lanes.count && self->lanes.items[i]->served)
            i++;
        if (i < self->lanes.count)
            serve(self, self->lanes.items[i]);
        else
            pthread_cond_wait(&self->has_work, &self->lock);
    }
    pthread_mutex_unlock(&self->lock);
    return NULL;
}

static lane *lane_for(tac_disk_threads *self, uint64_t key)
{
    for (size_t i = 0; i < self->lanes.count; i++)
        if (self->lanes.items[i]->key == key)
            return self->lanes.items[i];
    lane *added = TAC_NEW(lane);
    added->key = key;
    TAC_PUSH(self->lanes, added);
    pthread_cond_signal(&self->has_work);
    return added;
}

static void take(tac_worker *worker, tac_job *job)
{
    tac_disk_threads *self = (tac_disk_threads *)worker;
    pthread_mutex_lock(&self->lock);
    bool has_thread = self->count || tac_thread_start(&self->threads[0], run, self);
    if (has_thread) {
        self->count += !self->count;
        lane *line = lane_for(self, job->lane);
        TAC_PUSH(line->jobs, job);
        if (self->count < self->lanes.count && self->count < MOST_THREADS)
            self->count += tac_thread_start(&self->threads[self->count], run, self);
    }
    pthread_mutex_unlock(&self->lock);
    if (!has_thread) { /* a late heartbeat is better than a lost save */
        tac_job_work(job);
        tac_job_finish(job);
    }
}

tac_disk_threads *tac_disk_threads_new(tac_fedex *fedex, tac_loop_calls *loop_calls)
{
    tac_disk_threads *self = TAC_NEW(tac_disk_threads);
    *self = (tac_disk_threads){.interface = {take},
                               .fedex = fedex,
                               .loop_calls = loop_calls,
                               .lock = PTHREAD_MUTEX_INITIALIZER,
                               .has_work = PTHREAD_COND_INITIALIZER,
                               .all_done = PTHREAD_COND_INITIALIZER};
    tac_fedex_set_worker(fedex, &self->interface);
    return self;
}

void tac_disk_threads_free(tac_disk_threads *threads)
{
    if (!threads)
        return;
    pthread_mutex_lock(&threads->lock);
    while (threads->lanes.count)
        pthread_cond_wait(&threads->all_done, &threads->lock);
    threads->closing = true;
    pthread_cond_broadcast(&threads->has_work);
    pthread_mutex_unlock(&threads->lock);
    for (size_t i = 0; i < threads->count; i++)
        pthread_join(threads->threads[i], NULL);
    tac_fedex_set_worker(threads->fedex, NULL);
    TAC_RELEASE(threads->lanes);
    free(threads);
}
