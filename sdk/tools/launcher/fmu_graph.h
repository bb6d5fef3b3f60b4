/* The connections among a federation's FMUs: their algebraic loops, and their order at the start.
 */
#ifndef CLI_FMU_GRAPH_H
#define CLI_FMU_GRAPH_H

#include "support/words.h"

#include <tactus/fmi.h>

/* One connection of one FMU. Its texts are its own. */
typedef struct cli_fmu_port {
    struct cli_fmu_node *node;
    size_t line;
    tactus_fmu_connection connection;

    TAC_VECTOR(struct cli_fmu_port *) sources; /* of an input: the FMUs' outputs that feed it */
    bool closes_circle; /* an input: its FMU feeds one of those sources, by whatever way */
    enum { CLI_UNSEEN, CLI_ON_PATH, CLI_DONE } visit;
    bool is_in_reported_loop;
} cli_fmu_port;

/* One FMU federate. Set the first two, and zero the rest. */
typedef struct cli_fmu_node {
    const char *name;
    const tactus_fmu *fmu;
    TAC_VECTOR(cli_fmu_port *) inputs, outputs;
    const struct cli_fmu_node *seen_from;
} cli_fmu_node;

typedef TAC_VECTOR(cli_fmu_node *) cli_fmu_graph;

void cli_fmu_node_add(cli_fmu_node *node, const tactus_fmu_connection *connection, size_t line);
void cli_fmu_node_release(cli_fmu_node *node);

/* Finds each input's sources, and sets each output's `first_round`. Gives the latest of those. */
uint32_t cli_fmu_graph_order(const cli_fmu_graph *graph);

/* After that, adds a warning for each algebraic loop. They start with "PATH:LINE: ". */
void cli_fmu_graph_report_loops(const cli_fmu_graph *graph, const char *path, cli_words *warnings);

#endif
