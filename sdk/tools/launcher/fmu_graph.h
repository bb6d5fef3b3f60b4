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
    double factor;

    TAC_VECTOR(struct tool_fmu_port *) sources; /* of an input: the FMUs' outputs that feed it */
    bool closes_circle; /* an input: its FMU feeds one of those sources, by whatever way */
    enum { TOOL_UNSEEN, TOOL_ON_PATH, TOOL_DONE } visit;
    bool is_in_reported_loop;
    /* Of an input that an FMU feeds, for fmu_order.h. */
    const char *follower; /* a variable that follows it directly, if any */
    int urgency;          /* how much a lag would matter; zero if none is to be avoided */
    bool orders;          /* its source steps first */
} tool_fmu_port;

/* One FMU federate. Set the first three, and zero the rest. */
typedef struct tool_fmu_node {
    const char *name;
    tactus_fmu *fmu;
    const tactus_fmu_options *options;
    TAC_VECTOR(tool_fmu_port *) inputs, outputs;
    const struct tool_fmu_node *seen_from;

    /* For fmu_order.h. The first FMU of a process leads it, and lists all in their order. */
    struct tool_fmu_node *leader;
    TAC_VECTOR(struct tool_fmu_node *) members;
    uint32_t level, rank; /* of its process, and its own within that */
    uint64_t search;      /* the last that has reached it */
} tool_fmu_node;

typedef TAC_VECTOR(tool_fmu_node *) tool_fmu_graph;

void tool_fmu_node_add(tool_fmu_node *node, const tactus_fmu_connection *connection, size_t line);
void tool_fmu_node_release(tool_fmu_node *node);
bool tool_fmu_node_integrates(const tool_fmu_node *node); /* it runs as Model Exchange */

/* Finds each input's sources, and sets each output's `first_round`. Gives the latest of those. */
uint32_t tool_fmu_graph_order(const tool_fmu_graph *graph);

/* After that, adds a warning for each algebraic loop. They start with "PATH:LINE: ", and end with
 * `outcome`. */
void tool_fmu_graph_report_loops(const tool_fmu_graph *graph, const char *path, const char *outcome,
                                 tac_words *warnings);

#endif
