/* Couplings from both of their ends, so that one is found, added or removed whatever its ports'
 * fan-out. Routes are not mended here: they are dropped, and found again by the next value. */
#include "devs/dynamic/dynamic.h"

typedef struct record {
    uint64_t birthmark;
    tac_junction ports[];
} record;

static size_t record_size(const tactus_devs_model *atomic)
{
    return sizeof(record) +
           ((size_t)atomic->kind->input_count + atomic->kind->output_count) * sizeof(tac_junction);
}

static void *find_or_make(tactus_devs_simulator *simulator, tac_map *map, const void *key,
                          size_t size)
{
    void *found = tac_map_get(map, (uintptr_t)key);
    if (!found)
        tac_map_put(map, (uintptr_t)key, found = tac_slab_take(&simulator->slab, size));
    return found;
}

static record *record_of(tactus_devs_simulator *simulator, const tactus_devs_model *atomic)
{
    return find_or_make(simulator, &simulator->dynamic->records, atomic, record_size(atomic));
}

tac_junction *tac_junction_of(tactus_devs_simulator *simulator, const tac_port *port)
{
    if (port->distance)
        return &record_of(simulator, tac_port_model(port))->ports[port->distance - 1];
    return find_or_make(simulator, &simulator->dynamic->junctions, port, sizeof(tac_junction));
}

uint64_t *tac_birthmark_of(tactus_devs_simulator *simulator, const tactus_devs_model *atomic)
{
    return &record_of(simulator, atomic)->birthmark;
}

void tac_junctions_forget(tactus_devs_simulator *simulator, const tactus_devs_model *atomic)
{
    tac_slab_give(&simulator->slab, tac_map_remove(&simulator->dynamic->records, (uintptr_t)atomic),
                  record_size(atomic));
}

static void enter(tactus_devs_simulator *simulator, tac_junction *source, tac_port *from,
                  uint32_t position)
{
    tac_coupling *coupling = tac_slab_take(&simulator->slab, sizeof *coupling);
    coupling->from = from;
    coupling->to = tac_port_targets(from)[position];
    coupling->position = position;
    tac_chain_insert(&source->leaving, &coupling->leaving);
    tac_chain_insert(&tac_junction_of(simulator, coupling->to)->entering, &coupling->entering);
}

static void index_port(tactus_devs_simulator *simulator, tac_port *port)
{
    /* A shortcut would have to be mended for every change below it. */
    if (!port->distance)
        ((tac_coupled_port *)port)->shortcut = port;
    if (!port->target_count)
        return;
    tac_junction *junction = tac_junction_of(simulator, port);
    for (uint32_t i = 0; i < port->target_count; i++)
        enter(simulator, junction, port, i);
    for (junction->capacity = 1; junction->capacity < port->target_count;)
        junction->capacity *= 2;
}

void tac_junctions_index(tactus_devs_simulator *simulator)
{
    const tactus_devs_model *root = simulator->tree->root;
    for (const tactus_devs_model *model = root; model; model = tac_walk_next(root, model))
        for (int outputs = 0; outputs < 2; outputs++)
            for (size_t i = 0; i < tac_port_count(model, outputs); i++)
                index_port(simulator, tac_port_at(model, outputs, i));
}

/* Both ends' lists are searched in step, so the shorter one bounds the work. */
tac_coupling *tac_coupling_find(tactus_devs_simulator *simulator, tac_port *from, tac_port *to)
{
    if (!from->target_count)
        return NULL;
    const tac_chain *leaving = &tac_junction_of(simulator, from)->leaving;
    const tac_chain *entering = &tac_junction_of(simulator, to)->entering;
    for (const tac_chain *out = leaving, *in = entering;
         (out = tac_chain_next(leaving, out)) && (in = tac_chain_next(entering, in));) {
        if (TAC_HOLDER(out, tac_coupling, leaving)->to == to)
            return TAC_HOLDER(out, tac_coupling, leaving);
        if (TAC_HOLDER(in, tac_coupling, entering)->from == from)
            return TAC_HOLDER(in, tac_coupling, entering);
    }
    return NULL;
}

void tac_junctions_list_upstream(tactus_devs_simulator *simulator, tac_port *port)
{
    tac_port_list *list = &simulator->dynamic->upstream;
    list->count = 0;
    TAC_PUSH(*list, port);
    for (size_t i = 0; i < list->count; i++) {
        if (list->items[i]->distance)
            continue;
        TAC_EACH_LINK (link, &tac_junction_of(simulator, list->items[i])->entering) {
            tac_port *from = TAC_HOLDER(link, tac_coupling, entering)->from;
            if (!from->marked)
                TAC_PUSH(*list, from);
            from->marked = true;
        }
    }
    for (size_t i = 1; i < list->count; i++)
        list->items[i]->marked = false;
}

static void drop_fanout(tactus_devs_simulator *simulator, tac_fanout *fanout)
{
    tac_slab_give(&simulator->slab, fanout->routes, fanout->count * sizeof *fanout->routes);
    *fanout = TAC_STALE_FANOUT;
}

static void drop_routes_at(tactus_devs_simulator *simulator, const tac_port *port)
{
    tactus_devs_context *part = tac_port_model(port)->context;
    if (part && port->is_output)
        drop_fanout(simulator, tac_fanout_of(part, tac_port_position(port)));
    tac_fanout *inlet =
        simulator->inlets.count ? tac_map_remove(&simulator->inlets, (uintptr_t)port) : NULL;
    if (inlet) {
        drop_fanout(simulator, inlet);
        tac_slab_give(&simulator->slab, inlet, sizeof *inlet);
    }
}

static void drop_routes_through(tactus_devs_simulator *simulator, tac_port *port)
{
    if (port->distance) {
        drop_routes_at(simulator, port);
        return;
    }
    tac_junctions_list_upstream(simulator, port);
    for (size_t i = 0; i < simulator->dynamic->upstream.count; i++)
        drop_routes_at(simulator, simulator->dynamic->upstream.items[i]);
}

/* Unlike the tree's own, this block does not shrink with its count, so that a port that hovers at
 * a power of two is not copied again and again. */
void tac_coupling_add(tactus_devs_simulator *simulator, tac_port *from, tac_port *to)
{
    tac_junction *source = tac_junction_of(simulator, from);
    uint32_t count = from->target_count++;
    if (count == 1 || (count > 1 && count == source->capacity)) {
        tac_port *lone = from->targets.one;
        from->targets.many =
            tac_slab_grow(&simulator->tree->slab, count > 1 ? from->targets.many : NULL,
                          count * sizeof to, 2 * sizeof to * count);
        source->capacity = 2 * count;
        if (count == 1)
            from->targets.many[0] = lone;
    }
    *(count ? &from->targets.many[count] : &from->targets.one) = to;
    enter(simulator, source, from, count);
    drop_routes_through(simulator, from);
}

/* The last target moves into the hole. */
void tac_coupling_remove(tactus_devs_simulator *simulator, tac_coupling *coupling)
{
    tac_port *from = coupling->from;
    if (from->target_count-- > 1) {
        tac_junction *source = tac_junction_of(simulator, from);
        tac_coupling *last = TAC_HOLDER(source->leaving.previous, tac_coupling, leaving);
        tac_port **targets = from->targets.many;
        if (last != coupling) {
            targets[last->position = coupling->position] = last->to;
            tac_chain_remove(&last->leaving);
            tac_chain_insert(&coupling->leaving, &last->leaving);
        }
        if (from->target_count == 1) {
            from->targets.one = targets[0];
            tac_slab_give(&simulator->tree->slab, targets, source->capacity * sizeof *targets);
        }
    }
    tac_chain_remove(&coupling->leaving);
    tac_chain_remove(&coupling->entering);
    tac_slab_give(&simulator->slab, coupling, sizeof *coupling);
    drop_routes_through(simulator, from);
}

void tac_junction_release(tactus_devs_simulator *simulator, tac_port *port)
{
    tac_junction *junction = tac_junction_of(simulator, port);
    while (!tac_chain_is_empty(&junction->entering))
        tac_coupling_remove(simulator, TAC_HOLDER(junction->entering.next, tac_coupling, entering));
    while (!tac_chain_is_empty(&junction->leaving))
        tac_coupling_remove(simulator,
                            TAC_HOLDER(junction->leaving.previous, tac_coupling, leaving));
    while (!tac_chain_is_empty(&junction->arrivals))
        tac_agenda_cancel(simulator, junction->arrivals.next);
    drop_routes_at(simulator, port);
    if (!port->distance)
        tac_slab_give(&simulator->slab,
                      tac_map_remove(&simulator->dynamic->junctions, (uintptr_t)port),
                      sizeof *junction);
}
