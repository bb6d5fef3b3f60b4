/* The connections among a federation's FMUs: their algebraic loops, and their order at the start.
 */
#ifndef TOOL_LAUNCHER_FMU_GRAPH_H
#define TOOL_LAUNCHER_FMU_GRAPH_H

#include "support/words.h"

#include <tactus/fmi.h>

/* One connection of one FMU. Its texts are its own. */
typedef struct tool_fmu_port {
    struct tool_fmu_node *node;
    size_t line;
    tactus_fmu_connection connection;

    TAC_VECTOR(struct tool_fmu_port *) sources; /* of an input: the FMUs' outputs that feed it */
    bool closes_circle; /* an input: its FMU feeds one of those sources, by whatever way */
    enum { TOOL_UNSEEN, TOOL_ON_PATH, TOOL_DONE } visit;
    bool is_in_reported_loop;
} tool_fmu_port;

/* One FMU federate. Set the first two, and zero the rest. */
typedef struct tool_fmu_node {
    const char *name;
    const tactus_fmu *fmu;
    TAC_VECTOR(tool_fmu_port *) inputs, outputs;
    const struct tool_fmu_node *seen_from;
} tool_fmu_node;

typedef TAC_VECTOR(tool_fmu_node *) tool_fmu_graph;

void tool_fmu_node_add(tool_fmu_node *node, const tactus_fmu_connection *connection, size_t line);
void tool_fmu_node_release(tool_fmu_node *node);

/* Finds each input's sources, and sets each output's `first_round`. Gives the latest of those. */
uint32_t tool_fmu_graph_order(const tool_fmu_graph *graph);

/* After that, adds a warning for each algebraic loop. They start with "PATH:LINE: ". */
void tool_fmu_graph_report_loops(const tool_fmu_graph *graph, const char *path,
                                 tac_words *warnings);

#endif
