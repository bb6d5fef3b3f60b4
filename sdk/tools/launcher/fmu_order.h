/* In which order a federation's FMUs take a step, and which of them share a process. */
#ifndef TOOL_LAUNCHER_FMU_ORDER_H
#define TOOL_LAUNCHER_FMU_ORDER_H

#include "tools/launcher/fmu_federates.h"
#include "tools/launcher/fmu_graph.h"

/* After tool_fmu_graph_link: sets each node's leader and level, and each input's follower, timing
 * and source member. */
void tool_fmu_graph_schedule(const tool_fmu_graph *graph, tool_coupling coupling,
                             bool is_one_process);

#endif
