#include "harness/harness.h"

#include "base/clock.h"
#include "base/memory.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

struct bench_board {
    pid_t hub;
    char address[128];
    atomic_bool listening;
    _Atomic int64_t began, ended; /* clock times; zero until then */
    uint64_t first, last;
    int64_t warm_kib, final_kib, peak_kib;
    bench_pace pace;
    bench_tally tallies[]; /* the hub's, then the members' */
};

const char *const BENCH_GALT_NAMES[] = {"notice", "cut", "none"};

typedef struct run {
    const bench_workload *workload;
    bench_member member; /* of the process that is started next */
} run;

void bench_publish_address(bench_member *hub, const char *address)
{
    (void)snprintf(hub->board->address, sizeof hub->board->address, "%s", address);
    hub->board->listening = true;
}

const char *bench_await_address(bench_member *member)
{
    while (!member->board->listening)
        usleep(1000);
    return member->board->address;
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
    member->board->first = done;
    member->board->began = tac_clock();
}

void bench_end_measurement(bench_member *member, uint64_t done)
{
    bench_board *board = member->board;
    board->ended = tac_clock();
    board->last = done;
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

static void enter(void *context)
{
    run *started = context;
    bench_member *member = &started->member;
    member->tally = &member->board->tallies[member->index + 1];
    (member->index < 0 ? started->workload->hub : started->workload->member)(member);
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
    result->count = board->last - board->first;
    result->seconds = (double)(board->ended - board->began) / TAC_SECOND;
    result->rate = (double)result->count / result->seconds;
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
                                           enter, &next);
    for (int index = 0; index < settings->federates; index++) {
        char name[32];
        (void)snprintf(name, sizeof name, "federate %d", index);
        next.member.index = index;
        bench_process_group_start(process_group, BENCH_WORKER, name, enter, &next);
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
