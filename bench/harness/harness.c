#include "harness/harness.h"

#include "base/clock.h"
#include "base/memory.h"
#include "harness/hosts.h"

#include <errno.h>
#include <linux/futex.h>
#include <pthread.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

struct bench_board {
    pid_t hub;
    char address[128];
    atomic_int listening, created;
    int64_t opened, ready;        /* clock times */
    int64_t hub_cpu;              /* at the start of the measurement, and then in it */
    _Atomic int64_t began, ended; /* clock times; zero until then */
    uint64_t first, last;
    uint64_t bytes_before, bytes_after;
    int64_t warm_kib, final_kib, peak_kib;
    bench_pace pace;
    bench_tally tallies[]; /* the hub's, then the members' */
};

const char *const BENCH_GALT_NAMES[] = {"notice", "cut", "none"};

typedef struct run {
    const bench_workload *workload;
    bench_member member; /* of the process that is started next */
} run;

/* Thousands of members that polled would keep the others from starting. */
static void raise_flag(atomic_int *flag)
{
    *flag = 1;
    syscall(SYS_futex, flag, FUTEX_WAKE, INT32_MAX, NULL, NULL, 0);
}

static void await_flag(atomic_int *flag)
{
    while (!*flag)
        syscall(SYS_futex, flag, FUTEX_WAIT, 0, NULL, NULL, 0);
}

void bench_publish_address(bench_member *hub, const char *address)
{
    (void)snprintf(hub->board->address, sizeof hub->board->address, "%s", address);
    hub->board->opened = tac_clock();
    raise_flag(&hub->board->listening);
}

const char *bench_await_address(bench_member *member)
{
    await_flag(&member->board->listening);
    return member->board->address;
}

void bench_publish_federation(bench_member *leader)
{
    raise_flag(&leader->board->created);
}

void bench_await_federation(bench_member *member)
{
    await_flag(&member->board->created);
}

void bench_note_ready(bench_member *leader)
{
    leader->board->ready = tac_clock();
}

static int64_t read_hub_cpu(bench_member *member)
{
    clockid_t clock;
    struct timespec used;
    if (clock_getcpuclockid(member->board->hub, &clock) || clock_gettime(clock, &used))
        BENCH_FAIL(member, "cannot read the hub's CPU time");
    return used.tv_sec * TAC_SECOND + used.tv_nsec;
}

static int64_t read_hub_kib(bench_member *member, const char *field)
{
    char path[64], line[256];
    (void)snprintf(path, sizeof path, "/proc/%d/status", (int)member->board->hub);
    FILE *status = fopen(path, "re");
    if (!status)
        BENCH_FAIL(member, "cannot read %s: %s", path, strerror(errno));
    int64_t kib = -1;
    while (kib < 0 && fgets(line, sizeof line, status))
        if (strncmp(line, field, strlen(field)) == 0)
            kib = strtoll(line + strlen(field), NULL, 10);
    (void)fclose(status);
    if (kib < 0)
        BENCH_FAIL(member, "%s has no line %s", path, field);
    return kib;
}

void bench_end_warm_up(bench_member *member)
{
    member->board->warm_kib = read_hub_kib(member, "VmRSS:");
}

void bench_begin_measurement(bench_member *member, uint64_t done)
{
    if (member->settings->hosts)
        member->board->bytes_before = bench_network_bytes(member, member->board->hub);
    member->board->first = done;
    member->board->hub_cpu = read_hub_cpu(member);
    member->board->began = tac_clock();
}

void bench_end_measurement(bench_member *member, uint64_t done)
{
    bench_board *board = member->board;
    board->ended = tac_clock();
    board->last = done;
    board->hub_cpu = read_hub_cpu(member) - board->hub_cpu;
    if (member->settings->hosts)
        board->bytes_after = bench_network_bytes(member, board->hub);
    board->final_kib = read_hub_kib(member, "VmRSS:");
    board->peak_kib = read_hub_kib(member, "VmHWM:");
}

bool bench_is_measuring(const bench_member *member)
{
    return member->board->began != 0;
}

bool bench_is_long_enough(const bench_member *member, int64_t now)
{
    return (double)(now - member->board->began) >= member->settings->seconds * TAC_SECOND;
}

static void *enter(void *context)
{
    run *started = context;
    bench_member *member = &started->member;
    member->tally = &member->board->tallies[member->index + 1];
    (member->index < 0 ? started->workload->hub : started->workload->member)(member);
    return NULL;
}

/* An executive of thousands, or a process with hundreds, needs more than the usual 1,024. */
static void allow_all_descriptors(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0)
        setrlimit(RLIMIT_NOFILE, &(struct rlimit){limit.rlim_max, limit.rlim_max});
}

/* The process's own thread is its first member, and each of the others has a thread. */
static void enter_process(void *context)
{
    enum { STACK_BYTES = 1 << 20, MANY_FEDERATES = 256 };
    run *first = context;
    const bench_settings *settings = first->member.settings;
    if (settings->per_process || settings->federates > MANY_FEDERATES)
        allow_all_descriptors();
    int left = settings->federates - first->member.index;
    int count = first->member.index < 0        ? 1
                : settings->per_process < left ? settings->per_process
                                               : left;
    struct companion {
        run run;
        pthread_t thread;
    } *others = tac_allocate((size_t)count + 1, sizeof *others);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    for (int i = 1; i < count; i++) {
        others[i].run = *first;
        others[i].run.member.index += i;
        int failure = pthread_create(&others[i].thread, &attributes, enter, &others[i].run);
        if (failure)
            BENCH_FAIL(&first->member, "cannot start a thread: %s", strerror(failure));
    }
    pthread_attr_destroy(&attributes);
    enter(first);
    for (int i = 1; i < count; i++)
        pthread_join(others[i].thread, NULL);
    free(others);
}

static void enter_relay(void *context)
{
    bench_run_relay(&((run *)context)->member);
}

static void start_relays(run next)
{
    const bench_settings *settings = next.member.settings;
    int count = settings->link == TACTUS_LINK_RELAY ? settings->hosts->count : 0;
    for (next.member.index = 0; next.member.index < count; next.member.index++)
        bench_process_group_start(next.member.process_group, BENCH_SERVER, "relay", enter_relay,
                                  &next);
}

static void show_progress(const bench_board *board)
{
    if (board->began)
        (void)fprintf(stderr, "\r\033[Kmeasuring: %.0f s",
                      (double)(tac_clock() - board->began) / TAC_SECOND);
    else
        (void)fputs("\r\033[Kwarming up", stderr);
}

static uint64_t look_at_progress(void *context)
{
    const bench_member *parent = context;
    if (parent->settings->show_progress)
        show_progress(parent->board);
    uint64_t sum = 0;
    for (int i = 0; i <= parent->settings->federates; i++)
        sum += parent->board->tallies[i].progress;
    return sum;
}

static void gather(const bench_board *board, int federates, bench_result *result)
{
    if (!board->began || board->ended <= board->began) {
        result->outcome = TAC_FAIL(&result->error, BENCH_FAILED, "the run ended unmeasured");
        return;
    }
    result->total = board->last;
    result->network_bytes = board->bytes_after - board->bytes_before;
    result->count = board->last - board->first;
    result->seconds = (double)(board->ended - board->began) / TAC_SECOND;
    result->rate = (double)result->count / result->seconds;
    result->join_seconds = board->ready ? (double)(board->ready - board->opened) / TAC_SECOND : 0;
    result->hub_seconds = (double)board->hub_cpu / TAC_SECOND;
    result->hub_peak_kib = board->peak_kib;
    result->hub_growth_kib = board->final_kib - board->warm_kib;
    for (int i = 1; i <= federates; i++) {
        result->received += board->tallies[i].received;
        result->violations += board->tallies[i].violations;
        tac_histogram_merge(&result->latency, &board->tallies[i].latency);
    }
}

void bench_run(const bench_workload *workload, const bench_settings *settings, bench_result *result)
{
    size_t size = sizeof(bench_board) + (size_t)(settings->federates + 1) * sizeof(bench_tally);
    bench_board *board = bench_share(size);
    bench_process_group *process_group = bench_process_group_new();
    run next = {workload,
                {-1, settings, workload->context, process_group, board, &board->pace, NULL}};
    board->hub = bench_process_group_start(process_group, workload->hub_role, workload->hub_name,
                                           enter_process, &next);
    start_relays(next);
    int stride = settings->per_process ? settings->per_process : 1;
    for (int index = 0; index < settings->federates; index += stride) {
        char name[32];
        (void)snprintf(name, sizeof name, stride > 1 ? "federates from %d" : "federate %d", index);
        next.member.index = index;
        bench_process_group_start(process_group, BENCH_WORKER, name, enter_process, &next);
    }
    memset(result, 0, sizeof *result);
    result->outcome = bench_process_group_wait(process_group, settings->timeout, look_at_progress,
                                               &next.member, &result->error);
    bench_process_group_free(process_group);
    if (settings->show_progress)
        (void)fputs("\r\033[K", stderr);
    if (result->outcome == BENCH_COMPLETED)
        gather(board, settings->federates, result);
    bench_unshare(board, size);
}
