/* One run of a workload: a hub and its members, in processes of their own. They share a board
 * that carries only the marks of the measurement and its results. */
#ifndef BENCH_HARNESS_H
#define BENCH_HARNESS_H

#include "base/histogram.h"
#include "harness/process_group.h"
#include "injector/plan.h"
#include "injector/record.h"

#include <stdatomic.h>

/* Only a workload that takes --per-process can have more federates than the first. */
enum { BENCH_MOST_PROCESSES = 4096, BENCH_MOST_FEDERATES = 100000, BENCH_CACHE_LINE = 64 };

/* The RTI's two algorithms, and the first of them with its notices withheld. */
typedef enum bench_galt { BENCH_GALT_NOTICE, BENCH_GALT_CUT, BENCH_GALT_NONE } bench_galt;
extern const char *const BENCH_GALT_NAMES[BENCH_GALT_NONE + 1];

/* What `tactus run` measures for its closing table, --monitor, and that with a client. */
typedef enum bench_monitor {
    BENCH_MONITOR_OFF,
    BENCH_MONITOR_TIMING,
    BENCH_MONITOR_ON,
    BENCH_MONITOR_POLLED
} bench_monitor;
extern const char *const BENCH_MONITOR_NAMES[BENCH_MONITOR_POLLED + 1];

/* Of the busy workload. */
typedef struct bench_work {
    uint64_t iterations; /* of its arithmetic, in each step */
    uint64_t steps;
    bool apart; /* the federates do not keep in step */
} bench_work;

/* By tactus_link_kind. */
extern const char *const BENCH_LINK_NAMES[];

typedef struct bench_settings {
    int federates;
    int per_process; /* so many federates are threads of one process; zero if that was not asked */
    bool by_region;  /* the ring's token is addressed by a region, and not by a class */
    int64_t messages;
    size_t bytes; /* of a payload; at least 8 */
    double lookahead;
    tactus_link_kind link; /* never automatic */
    double warm_up;        /* this and the next two are in seconds */
    double seconds;
    double timeout;     /* with no progress, after which the run has failed */
    bool show_progress; /* on standard error */
    tactus_routes routes;
    bench_galt galt;
    bench_monitor monitor;
    const struct bench_hosts *hosts; /* null unless the members are spread over some */
    bench_work work;
    int steps_ahead; /* of a message's stamp; this and the plan are for the transient workload */
    bench_plan plan;
} bench_settings;

/* Unless the run completed, only `outcome`, `error` and `violations` count. */
typedef struct bench_result {
    bench_outcome outcome;
    tac_error error;
    uint64_t count;         /* steps, hops or messages after the warm-up */
    double seconds;         /* that they took */
    double rate;            /* their quotient */
    uint64_t total;         /* as `count`, with the warm-up */
    uint64_t received;      /* messages that all members checked, with the warm-up */
    tac_histogram latency;  /* of all members' timed steps */
    int64_t hub_peak_kib;   /* resident memory */
    int64_t hub_growth_kib; /* from the end of the warm-up to the end of the measurement */
    double join_seconds;    /* from the executive's start until all federates were ready */
    double hub_seconds;     /* of CPU, in the measurement */
    uint64_t requests;      /* for time, in the measurement; zero if they are not counted */
    uint64_t violations;    /* messages that came in a receiver's past, with the warm-up */
    uint64_t network_bytes; /* between the hosts, after the warm-up */
    bench_holds holds;      /* what the injector did, with the warm-up */
} bench_result;

/* The steps of a lock-step workload, as its leader announces them (see lockstep.h). */
typedef struct bench_pace {
    _Alignas(BENCH_CACHE_LINE) _Atomic uint64_t first; /* measured step; zero until it is known */
    _Atomic uint64_t end;                              /* the step after the last; likewise */
    _Atomic uint64_t untimed_share;                    /* of the steps, in units of 2^-64 */
} bench_pace;

typedef struct bench_board bench_board;

/* What one member writes for the parent to read. */
typedef struct bench_tally {
    _Alignas(BENCH_CACHE_LINE) _Atomic uint64_t progress;
    uint64_t received, violations;
    tac_histogram latency;
} bench_tally;

/* A process's view of the run. */
typedef struct bench_member {
    int index; /* from 0, which leads; -1 for the hub */
    const bench_settings *settings;
    void *context; /* the workload's */
    bench_process_group *process_group;
    bench_board *board;
    bench_pace *pace;
    bench_tally *tally;
} bench_member;

typedef struct bench_workload {
    const char *hub_name;
    bench_role hub_role;
    void (*hub)(bench_member *hub);
    void (*member)(bench_member *member);
    void *context; /* each process gets a copy, unless it comes from bench_share */
} bench_workload;

/* Runs the workload to its end, and leaves no process. The caller must have no other thread. */
void bench_run(const bench_workload *workload, const bench_settings *settings,
               bench_result *result);

/* The rest is for the processes of a run. */

/* Ends the process, and fails the run with this message. */
#define BENCH_FAIL(member, ...) bench_process_group_fail((member)->process_group, __VA_ARGS__)

/* The hub says where it listens; the members wait until it has. */
void bench_publish_address(bench_member *hub, const char *address);
const char *bench_await_address(bench_member *member);

/* Member 0 says that the federation is there, and later that all are ready. */
void bench_publish_federation(bench_member *leader);
void bench_await_federation(bench_member *member);
void bench_note_ready(bench_member *leader);

/* Tells the parent that the run is alive. */
static inline void bench_note_progress(bench_member *member)
{
    _Atomic uint64_t *progress = &member->tally->progress;
    atomic_store_explicit(progress, atomic_load_explicit(progress, memory_order_relaxed) + 1,
                          memory_order_relaxed);
}

/* One member calls each of these once, in this order, with the count of work done so far. The
 * second and third start and stop the clock; the hub's memory is read outside that span. */
void bench_end_warm_up(bench_member *member);
void bench_begin_measurement(bench_member *member, uint64_t done);
void bench_end_measurement(bench_member *member, uint64_t done);

/* Whether the measurement has begun, and whether it has lasted long enough at clock time `now`. */
bool bench_is_measuring(const bench_member *member);
bool bench_is_long_enough(const bench_member *member, int64_t now);

#endif
