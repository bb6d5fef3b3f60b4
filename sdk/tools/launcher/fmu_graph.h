/* The connections among a federation's FMUs: their algebraic loops, and their order at the start.
 */
#ifndef TOOL_LAUNCHER_FMU_GRAPH_H
#define TOOL_LAUNCHER_FMU_GRAPH_H

#include "support/signal_plan.h"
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
    bool is_stuck;        /* the coupling promises no lag, and a program in its circle needs one */
    bool orders;          /* its source steps first */
} tool_fmu_port;

/* One FMU federate, or a program, which has no `fmu`. Set the first three, and zero the rest. */
typedef struct tool_fmu_node {
    const char *name;
    tactus_fmu *fmu;
    const tactus_fmu_options *options;
    TAC_VECTOR(tool_fmu_port *) inputs, outputs;
    const struct tool_fmu_node *seen_from;

    /* For fmu_order.h. The first FMU of a process leads it, and lists all in their order. */
    struct tool_fmu_node *leader;
    TAC_VECTOR(struct tool_fmu_node *) members;
    uint32_t level, rank;    /* of its process, and its own within that */
    bool has_no_feedthrough; /* a program whose outputs need no input of their own instant */
    uint32_t first_round;    /* of a program: that of all its outputs */
    uint64_t search;         /* the last that has reached it */
} tool_fmu_node;

typedef TAC_VECTOR(tool_fmu_node *) tool_fmu_graph;

void tool_fmu_node_add(tool_fmu_node *node, const tactus_fmu_connection *connection, size_t line);
void tool_fmu_node_release(tool_fmu_node *node);
bool tool_fmu_node_integrates(const tool_fmu_node *node); /* it runs as Model Exchange */

double tool_fmu_node_step(const tool_fmu_node *node);
const tool_fmu_port *tool_fmu_node_input(const tool_fmu_node *node, const char *name);

static inline bool tool_fmu_node_is_wired(const tool_fmu_node *node)
{
    return node->inputs.count || node->outputs.count;
}

/* A program acts no earlier in an instant. A hybrid model's outputs come in the step before. */
enum { TOOL_FIRST_PROGRAM_STEP = 2 };

/* How many steps of an instant must pass from the node's turn to that of its readers. */
static inline uint32_t tool_fmu_node_span(const tool_fmu_node *node)
{
    return node->fmu ? 1 : TAC_SIGNAL_STEPS;
}

/* Finds each input's sources, and the circles. */
void tool_fmu_graph_link(const tool_fmu_graph *graph);

/* Once it is scheduled, sets each `first_round`. Gives the latest of those. */
uint32_t tool_fmu_graph_order(const tool_fmu_graph *graph);

/* After that, adds a warning for each algebraic loop. They start with "PATH:LINE: ", and end with
 * `outcome`. */
void tool_fmu_graph_report_loops(const tool_fmu_graph *graph, const char *path, const char *outcome,
                                 tac_words *warnings);

#endif
