/* Simulates the measured run with some things changed. */
#ifndef TOOL_PROFILER_PREDICT_H
#define TOOL_PROFILER_PREDICT_H

#include "tools/profiler/account.h"

/* No change, when zeroed. */
typedef struct tool_change {
    double *speeds;       /* by federate: how many times as fast it computes */
    tac_time *lookaheads; /* by federate; TAC_NO_TIME for its own */
    double delay;         /* seconds more on the way from any federate to another */
    size_t cores;         /* of each host */
} tool_change;

void tool_change_speed(tool_change *change, const tool_measurements *run, size_t federate,
                       double factor);
void tool_change_lookahead(tool_change *change, const tool_measurements *run, size_t federate,
                           tac_time lookahead);
void tool_change_release(tool_change *change);

/* The seconds that the simulated run takes. */
double tool_simulate(const tool_measurements *run, const tool_account *account,
                     const tool_change *change);

/* The wall time with the change, given what tool_simulate gives with none. */
double tool_predict(const tool_measurements *run, const tool_account *account,
                    const tool_change *change, double unchanged);

/* How many federates would compute at once, on average, with a core each and an RTI that takes no
 * time. */
double tool_parallelism(const tool_measurements *run, const tool_account *account);

#endif
