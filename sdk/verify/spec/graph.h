/* The reachability graph of a specification, in factored form: a part for each kind of atomic
 * model. A node is a set of phases that a model may be in after what has been seen of it, so the
 * graph is deterministic even where the specification is not. The nodes of one phase are built at
 * once. The others, of which there may be exponentially many, are built when a run comes to them.
 */
#ifndef TAC_VERIFY_GRAPH_H
#define TAC_VERIFY_GRAPH_H

#include "verify/spec/spec.h"

/* A node's edges are listed by what sets them off: the end of the time advance, or an input. */
enum { TAC_FIRING = 0, TAC_FIRST_INPUT = 1 };

typedef struct tac_vertex {
    tac_transition ***edges; /* by trigger, a list that ends with null */
    char *key;
    bool final; /* all its phases are */
    uint32_t count;
    uint32_t phases[]; /* ascending */
} tac_vertex;

typedef struct tac_graph_part {
    tac_vertex **singles; /* by phase */
    tac_map sets;
} tac_graph_part;

typedef struct tac_graph {
    const tac_spec *spec;
    tac_graph_part *parts; /* by type */
    size_t nodes, edges, limit;
} tac_graph;

void tac_graph_build(tac_graph *graph, const tac_spec *spec);
void tac_graph_release(tac_graph *graph);

/* The node of the phases whose flag is not zero, of which there is one at least. Null if it is new
 * and the graph is at its limit. */
const tac_vertex *tac_graph_node(tac_graph *graph, const tac_type *type, const uint8_t *flags);

/* The node of a phase that a transition leads to. */
static inline const tac_vertex *tac_graph_single(const tac_graph *graph, const tac_type *type,
                                                 uint32_t phase)
{
    return graph->parts[type->number].singles[phase];
}

#endif
