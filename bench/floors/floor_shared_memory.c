/* The barrier over shared memory: a mailbox each way between the hub and each member. */
#include "floors/floors.h"
#include "harness/lockstep.h"

#include "base/clock.h"

#include <errno.h>
#include <inttypes.h>
#include <sched.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

/* With more processes than cores a single yield can outlast the time, so both must be used up. */
#define YIELD_TIME (50 * TAC_MICROSECOND)
enum { LEAST_YIELDS = 20 };

typedef struct mailbox {
    _Alignas(BENCH_CACHE_LINE) _Atomic uint64_t step;
    atomic_bool reader_sleeps;
    int bell;
} mailbox;

typedef struct mailboxes {
    mailbox up, down;
} mailboxes;

static void post(bench_member *writer, mailbox *box, uint64_t step)
{
    box->step = step;
    if (box->reader_sleeps && eventfd_write(box->bell, 1) != 0)
        BENCH_FAIL(writer, "cannot ring a sleeper: %s", strerror(errno));
}

static void sleep_until_posted(bench_member *reader, mailbox *box, uint64_t step)
{
    /* Both sides store and then load, in sequential consistency, so one sees the other. */
    box->reader_sleeps = true;
    for (eventfd_t rings; box->step < step;)
        if (eventfd_read(box->bell, &rings) != 0 && errno != EINTR)
            BENCH_FAIL(reader, "cannot sleep: %s", strerror(errno));
    box->reader_sleeps = false;
}

static void await(bench_member *reader, mailbox *box, uint64_t step)
{
    for (int yields = 0; yields < LEAST_YIELDS && box->step < step; yields++)
        sched_yield();
    if (box->step < step) {
        int64_t deadline = tac_clock() + YIELD_TIME;
        while (box->step < step && !tac_deadline_passed(deadline))
            sched_yield();
        sleep_until_posted(reader, box, step);
    }
    if (box->step != step)
        BENCH_FAIL(reader, "found step %" PRIu64 " in the mailbox at step %" PRIu64,
                   (uint64_t)box->step, step);
}

static void run_hub(bench_member *hub)
{
    mailboxes *boxes = hub->context;
    int members = hub->settings->federates;
    uint64_t step = 1;
    for (; bench_lockstep_has(hub, step); step++) {
        for (int i = 0; i < members; i++)
            await(hub, &boxes[i].up, step);
        for (int i = 0; i < members; i++)
            post(hub, &boxes[i].down, step);
    }
    /* The leader has yet to read this process's memory figures. */
    await(hub, &boxes[0].up, step);
}

static void run_member(bench_member *member)
{
    mailboxes *own = (mailboxes *)member->context + member->index;
    bench_lockstep loop = {member};
    while (bench_lockstep_next(&loop)) {
        bench_lockstep_ask(&loop);
        post(member, &own->up, loop.step);
        await(member, &own->down, loop.step);
        bench_lockstep_granted(&loop);
    }
    post(member, &own->up, loop.step);
}

void bench_run_shared_memory_floor(const bench_settings *settings, bench_result *result)
{
    size_t size = (size_t)settings->federates * sizeof(mailboxes);
    mailboxes *boxes = bench_share(size);
    int hub_bell = eventfd(0, EFD_CLOEXEC), ready = 0;
    for (; hub_bell >= 0 && ready < settings->federates; ready++) {
        boxes[ready].up.bell = hub_bell;
        boxes[ready].down.bell = eventfd(0, EFD_CLOEXEC);
        if (boxes[ready].down.bell < 0)
            break;
    }
    if (ready == settings->federates)
        bench_run(&(bench_workload){"hub", BENCH_WORKER, run_hub, run_member, boxes}, settings,
                  result);
    else
        result->outcome =
            TAC_FAIL(&result->error, BENCH_FAILED, "cannot make an eventfd: %s", strerror(errno));
    for (int i = 0; i < ready; i++)
        close(boxes[i].down.bell);
    if (hub_bell >= 0)
        close(hub_bell);
    bench_unshare(boxes, size);
}
