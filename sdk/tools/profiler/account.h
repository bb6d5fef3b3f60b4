/* Where the time of the measured run went. Durations are in nanoseconds. */
#ifndef TOOL_PROFILER_ACCOUNT_H
#define TOOL_PROFILER_ACCOUNT_H

#include "base/histogram.h"
#include "tools/profiler/measurements.h"

enum { TOOL_AWAITED_KINDS = TAC_AWAITS_OTHERS - TAC_AWAITS_GRANT + 1 };

/* From one grant to the next. */
typedef struct tool_request {
    size_t federate;
    uint64_t number;
    tactus_request_kind kind;
    tac_time requested, granted; /* the second is TAC_NO_TIME if the run ended first */
    int64_t start, asked_at;
    uint64_t computing, in_rti, waiting;
    size_t ended_by; /* a federate; TOOL_NOBODY if the request needed no word from any */
    bool is_empty;
} tool_request;

typedef struct tool_federate_account {
    uint64_t starting, computing, in_rti, waiting;
    uint64_t queued; /* of those, in line for a core */
    uint64_t grants, empty_grants;
    bool flushes;
    tac_time lookahead;   /* the least that it declared; TAC_NO_TIME if it never regulated */
    tac_time headroom;    /* TAC_NO_TIME if it sent nothing in timestamp order */
    double path;          /* its share of the critical path */
    uint64_t *waited_for; /* by federate */
    uint64_t held_others;
    /* From the act that ends a wait to the federate's going on, by tac_segment_end. */
    struct {
        double total;
        uint64_t count;
    } latencies[TOOL_AWAITED_KINDS];
    tac_histogram grant_latency, step_work;
} tool_federate_account;

typedef struct tool_account {
    tool_federate_account *federates;
    size_t count;
    double network;         /* its share of the critical path */
    double outside, queued; /* of the federates' shares: starting and exiting; lacking a core */
    uint64_t waits, unexplained_waits;
} tool_account;

/* What ended a span's wait: an act of a federate, or TOOL_NOBODY. */
typedef struct tool_cause {
    size_t federate;
    int64_t at;
} tool_cause;

/* Is told of each span and each request as it ends. */
typedef struct tool_account_reader {
    void (*span)(void *context, size_t federate, const tool_span *span, tool_cause cause);
    void (*request)(void *context, const tool_request *request);
    void *context;
} tool_account_reader;

void tool_account_make(tool_account *account, const tool_measurements *run,
                       const tool_account_reader *reader);
void tool_account_release(tool_account *account);

#endif
