#include "verify/spec/graph.h"

#include "base/number.h"

static size_t trigger_of(const tac_transition *transition)
{
    return transition->fires ? TAC_FIRING : TAC_FIRST_INPUT + (size_t)transition->input;
}

/* The lists lie one after another, behind the table that points to them. */
static void add_edges(tac_graph *graph, const tac_type *type, tac_vertex *node,
                      const uint8_t *flags)
{
    size_t triggers = TAC_FIRST_INPUT + type->ports.count, total = 0;
    size_t *counts = tac_allocate(triggers, sizeof *counts);
    tac_transition *first = type->transitions.items;
    for (size_t i = 0; i < type->transitions.count; i++)
        if (flags[first[i].from]) {
            counts[trigger_of(&first[i])]++;
            total++;
        }
    node->edges = tac_allocate(2 * triggers + total, sizeof(void *));
    tac_transition **next = (tac_transition **)(node->edges + triggers);
    for (size_t i = 0; i < triggers; next += counts[i++] + 1)
        node->edges[i] = next;
    for (size_t i = type->transitions.count; i--;)
        if (flags[first[i].from])
            node->edges[trigger_of(&first[i])][--counts[trigger_of(&first[i])]] = &first[i];
    graph->edges += total;
    free(counts);
}

static tac_vertex *make_node(tac_graph *graph, const tac_type *type, const uint8_t *flags,
                             size_t count)
{
    tac_vertex *node = tac_allocate(1, sizeof *node + count * sizeof *node->phases);
    node->final = true;
    for (uint32_t i = 0; i < type->phases.count; i++)
        if (flags[i]) {
            node->phases[node->count++] = i;
            node->final &= type->phases.items[i].final;
        }
    add_edges(graph, type, node, flags);
    graph->nodes++;
    return node;
}

/* A phase that the couplings never lead to gets a node too, since an input may be injected. */
static void build_part(tac_graph *graph, const tac_type *type)
{
    size_t count = type->phases.count;
    tac_vertex **singles = graph->parts[type->number].singles =
        tac_allocate(count, sizeof *singles);
    uint8_t *flags = tac_allocate(count, 1);
    TAC_VECTOR(uint32_t) pending = {0};
    for (uint32_t i = 0; i < count; i++)
        if (type->phases.items[i].initial)
            TAC_PUSH(pending, i);
    while (pending.count) {
        uint32_t phase = pending.items[--pending.count];
        if (singles[phase])
            continue;
        flags[phase] = true;
        singles[phase] = make_node(graph, type, flags, 1);
        flags[phase] = false;
        for (size_t trigger = 0; trigger < TAC_FIRST_INPUT + type->ports.count; trigger++)
            for (tac_transition **edge = singles[phase]->edges[trigger]; *edge; edge++)
                TAC_PUSH(pending, (*edge)->to);
    }
    TAC_RELEASE(pending);
    free(flags);
}

void tac_graph_build(tac_graph *graph, const tac_spec *spec)
{
    graph->spec = spec;
    graph->parts = tac_allocate(spec->types.count, sizeof *graph->parts);
    for (size_t i = 0; i < spec->types.count; i++)
        build_part(graph, spec->types.items[i]);
}

const tac_vertex *tac_graph_node(tac_graph *graph, const tac_type *type, const uint8_t *flags)
{
    tac_graph_part *part = &graph->parts[type->number];
    size_t count = 0, last = 0;
    for (size_t i = 0; i < type->phases.count; i++)
        if (flags[i]) {
            count++;
            last = i;
        }
    if (count == 1)
        return part->singles[last];
    tac_buffer key = {0};
    for (size_t i = 0; i <= last; i++)
        if (flags[i])
            tac_append_format(&key, "%zx ", i);
    tac_vertex *node = tac_map_get_name(&part->sets, tac_buffer_bytes(&key));
    if (!node && graph->nodes < graph->limit) {
        node = make_node(graph, type, flags, count);
        node->key = tac_copy_bytes(key.data, key.size);
        tac_map_put_name(&part->sets, node->key, node);
    }
    tac_buffer_release(&key);
    return node;
}

static void release_node(void *value)
{
    tac_vertex *node = value;
    if (!node)
        return;
    free(node->edges);
    free(node->key);
    free(node);
}

void tac_graph_release(tac_graph *graph)
{
    for (size_t i = 0; graph->parts && i < graph->spec->types.count; i++) {
        for (size_t j = 0; j < graph->spec->types.items[i]->phases.count; j++)
            release_node(graph->parts[i].singles[j]);
        free(graph->parts[i].singles);
        tac_map_release(&graph->parts[i].sets, release_node);
    }
    free(graph->parts);
}
