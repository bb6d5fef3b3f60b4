#include "tools/launcher/log_queue.h"

#include "base/buffer.h"
#include "base/clock.h"
#include "base/log.h"
#include "link/thread.h"

enum { MOST_WAITING_BYTES = 4 << 20 };
/* While the output is quick, the executive waits for each line, but no longer than this. A line is
 * then in the log before a federate hears of what it tells. */
#define QUICK (10 * TAC_MILLISECOND)
#define LONGEST_WAIT (100 * TAC_MILLISECOND)

struct tool_log_queue {
    tac_log log;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    tac_buffer lines; /* each is its level, its text and a terminator */
    size_t dropped;
    bool writing, slow, closing;
};

static void add(tactus_log_level level, const char *line, void *context)
{
    tool_log_queue *self = context;
    pthread_mutex_lock(&self->lock);
    bool waits = !self->slow && !self->writing && !self->lines.size;
    if (self->lines.size < MOST_WAITING_BYTES) {
        tac_buffer_append(&self->lines, &(uint8_t){(uint8_t)level}, 1);
        tac_buffer_append(&self->lines, line, strlen(line) + 1);
    } else {
        self->dropped++;
    }
    pthread_cond_broadcast(&self->changed);
    int64_t end = tac_clock() + LONGEST_WAIT;
    struct timespec deadline = {end / TAC_SECOND, end % TAC_SECOND};
    while (waits && (self->lines.size || self->writing))
        waits = !pthread_cond_clockwait(&self->changed, &self->lock, CLOCK_MONOTONIC, &deadline);
    pthread_mutex_unlock(&self->lock);
}

/* It has the lock on entry and on return. */
static void write_lines(tool_log_queue *self)
{
    tac_buffer lines = self->lines;
    size_t dropped = self->dropped;
    self->lines = (tac_buffer){0};
    self->dropped = 0;
    self->writing = true;
    pthread_mutex_unlock(&self->lock);
    int64_t start = tac_clock();
    for (size_t at = 0; at < lines.size;) {
        const char *line = (const char *)lines.data + at + 1;
        self->log.function(lines.data[at], line, self->log.context);
        at += strlen(line) + 2;
    }
    if (dropped)
        tac_log_line(self->log, TACTUS_LOG_WARNING,
                     "%zu line(s) are missing here, since the log's output did not keep up",
                     dropped);
    tac_buffer_release(&lines);
    pthread_mutex_lock(&self->lock);
    self->slow = tac_clock() - start > QUICK;
    self->writing = false;
    pthread_cond_broadcast(&self->changed);
}

static void *run(void *context)
{
    tool_log_queue *self = context;
    pthread_mutex_lock(&self->lock);
    while (self->lines.size || !self->closing) {
        if (self->lines.size)
            write_lines(self);
        else
            pthread_cond_wait(&self->changed, &self->lock);
    }
    pthread_mutex_unlock(&self->lock);
    return NULL;
}

tool_log_queue *tool_log_queue_start(tactus_executive_options *options)
{
    tool_log_queue *self = TAC_NEW(tool_log_queue);
    *self = (tool_log_queue){.log = {options->log, options->log_context},
                             .lock = PTHREAD_MUTEX_INITIALIZER,
                             .changed = PTHREAD_COND_INITIALIZER};
    if (!tac_thread_start(&self->thread, run, self)) {
        free(self);
        return NULL;
    }
    options->log = add;
    options->log_context = self;
    return self;
}

void tool_log_queue_finish(tool_log_queue *queue)
{
    if (!queue)
        return;
    pthread_mutex_lock(&queue->lock);
    queue->closing = true;
    pthread_cond_broadcast(&queue->changed);
    pthread_mutex_unlock(&queue->lock);
    pthread_join(queue->thread, NULL);
    free(queue);
}
