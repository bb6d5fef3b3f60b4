#include "link/shortage.h"

#include "base/clock.h"
#include "base/memory.h"
#include "link/thread.h"

#include <sched.h>
#include <semaphore.h>
#include <sys/eventfd.h>
#include <sys/resource.h>
#include <unistd.h>
#include <zmq.h>

int tac_spare_descriptor(void)
{
    return eventfd(0, EFD_CLOEXEC);
}

static bool can_open(size_t count)
{
    int *held = tac_allocate(count, sizeof *held);
    size_t opened = 0;
    while (opened < count && (held[opened] = tac_spare_descriptor()) >= 0)
        opened++;
    int failure = errno;
    for (size_t i = 0; i < opened; i++)
        close(held[i]);
    free(held);
    errno = failure;
    return opened == count;
}

typedef struct trial {
    pthread_t thread;
    pid_t task;
    sem_t *end;
} trial;

static void *stand_by(void *argument)
{
    trial *self = argument;
    self->task = gettid();
    while (sem_wait(self->end))
        continue;
    return NULL;
}

/* A thread counts against the limits for a moment after it has been joined. Under a debugger that
 * can be long, so the wait is bounded. */
static void await_release(const trial *self)
{
    pthread_join(self->thread, NULL);
    int64_t deadline = tac_clock() + 100 * TAC_MILLISECOND;
    while (tgkill(getpid(), self->task, 0) == 0 && !tac_deadline_passed(deadline))
        sched_yield();
}

static bool can_start(size_t count)
{
    trial *trials = tac_allocate(count, sizeof *trials);
    sem_t end;
    sem_init(&end, 0, 0);
    size_t started = 0;
    for (; started < count; started++) {
        trials[started].end = &end;
        if (!tac_thread_start(&trials[started].thread, stand_by, &trials[started]))
            break;
    }
    int failure = errno;
    for (size_t i = 0; i < started; i++)
        sem_post(&end);
    for (size_t i = 0; i < started; i++)
        await_release(&trials[i]);
    sem_destroy(&end);
    free(trials);
    errno = failure;
    return started == count;
}

static pthread_mutex_t claim = PTHREAD_MUTEX_INITIALIZER;

static void begin_claim(void)
{
    pthread_mutex_lock(&claim);
}

void tac_end_claim(void)
{
    pthread_mutex_unlock(&claim);
}

static void guard_forks(void)
{
    pthread_atfork(begin_claim, tac_end_claim, tac_end_claim);
}

bool tac_claim_room(size_t descriptors, size_t threads)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, guard_forks);
    begin_claim();
    return (threads == 0 || can_start(threads)) && (descriptors == 0 || can_open(descriptors));
}

bool tac_has_descriptors(size_t count)
{
    bool has_room = tac_claim_room(count, 0);
    tac_end_claim();
    return has_room;
}

tactus_status tac_check_room_to_start(tac_error *error)
{
    enum { FEWER_THAN_ANY_LINK_NEEDS = 6 };
    if (tac_has_descriptors(FEWER_THAN_ANY_LINK_NEEDS))
        return TACTUS_OK;
    return TAC_FAIL(error, TACTUS_SYSTEM_ERROR, "cannot open a socket: %s", TAC_EXPLAIN(errno));
}

const char *tac_explain_failure(int failure, tac_error *text)
{
    struct rlimit limit = {RLIM_INFINITY, RLIM_INFINITY};
    getrlimit(failure == EMFILE ? RLIMIT_NOFILE : RLIMIT_NPROC, &limit);
    unsigned long long most = limit.rlim_cur;
    if (failure == EMFILE)
        tac_error_set(text, "out of descriptors (the limit `ulimit -n` is %llu)", most);
    else if (failure == ENFILE)
        tac_error_set(text, "out of descriptors (the system's limit fs.file-max)");
    else if (failure == EAGAIN && limit.rlim_cur == RLIM_INFINITY)
        tac_error_set(text, "out of threads (`ulimit -u` is unlimited, so the limit is a control "
                            "group's pids.max, kernel.threads-max or `ulimit -v`)");
    else if (failure == EAGAIN)
        tac_error_set(text,
                      "out of threads (the limit `ulimit -u` is %llu; a control group's pids.max "
                      "and `ulimit -v` count too)",
                      most);
    else
        tac_error_set(text, "%s", zmq_strerror(failure));
    return text->message;
}
