/* Flattens couplings into routes, in time that follows the number of routes and not the depth. */
#include "devs/engine/simulator.h"

/* A bag starts with room for one input from each route, up to this many. */
enum { LARGEST_FIRST_BAG = 64 };

void tac_routes_tap(tactus_devs_simulator *simulator, tac_port *output)
{
    if (output->tapped)
        return;
    output->tapped = true;
    uint32_t *number = tac_slab_take(&simulator->slab, sizeof *number);
    *number = (uint32_t)simulator->taps.count;
    tac_map_put(&simulator->tap_numbers, (uintptr_t)output, number);
    TAC_PUSH(simulator->taps, output);
}

uint32_t tac_routes_tap_number(const tactus_devs_simulator *simulator, const tac_port *output)
{
    return *(const uint32_t *)tac_map_get(&simulator->tap_numbers, (uintptr_t)output);
}

/* Where a value that goes along a coupling next matters; null if nowhere. Under the hierarchical
 * engine a route ends at the edge of its processor. */
static tac_port *follow(const tactus_devs_simulator *simulator, const tac_port *from, tac_port *to)
{
    if (simulator->hierarchy && tac_port_model(from)->place != tac_port_model(to)->place)
        return NULL;
    return tac_port_model(to)->form == TAC_COUPLED ? ((tac_coupled_port *)to)->shortcut : to;
}

static void find_shortcuts(const tactus_devs_simulator *simulator, const tac_port_list *ports)
{
    for (size_t i = 0; i < ports->count; i++) {
        tac_port *port = ports->items[i];
        tac_port *shortcut = port->tapped ? port : NULL;
        for (size_t j = 0; j < port->target_count && shortcut != port; j++) {
            tac_port *next = follow(simulator, port, tac_port_targets(port)[j]);
            if (next)
                shortcut = shortcut ? port : next;
        }
        ((tac_coupled_port *)port)->shortcut = shortcut;
    }
}

/* An input leads only downward. An output leads upward, or to an input. */
void tac_routes_prepare(tactus_devs_simulator *simulator)
{
    const tactus_devs_model *root = simulator->tree->root, *model;
    for (model = tac_walk_upward_first(root); model; model = tac_walk_upward_next(root, model))
        if (model->form == TAC_COUPLED)
            find_shortcuts(simulator, &model->coupled->inputs);
    for (model = root; model; model = tac_walk_next(root, model))
        if (model->form == TAC_COUPLED)
            find_shortcuts(simulator, &model->coupled->outputs);
}

/* Inputs by rank and position, then taps in no order. */
static int compare_ends(const void *left, const void *right)
{
    const tac_port *a = *(tac_port *const *)left, *b = *(tac_port *const *)right;
    if (a->tapped || b->tapped)
        return (int)a->tapped - (int)b->tapped;
    if (tac_port_model(a)->rank != tac_port_model(b)->rank)
        return tac_port_model(a)->rank < tac_port_model(b)->rank ? -1 : 1;
    return (tac_port_position(a) > tac_port_position(b)) -
           (tac_port_position(a) < tac_port_position(b));
}

void tac_routes_reach(tactus_devs_simulator *simulator, tac_port *port)
{
    tac_port_list *reached = &simulator->reached, *pending = &simulator->pending_ports;
    bool sorted = true;
    reached->count = 0;
    TAC_PUSH(*pending, port);
    while (pending->count) {
        port = pending->items[--pending->count];
        if (port->tapped || (tac_port_model(port)->form == TAC_ATOMIC && !port->is_output)) {
            if (reached->count && compare_ends(&reached->items[reached->count - 1], &port) > 0)
                sorted = false;
            TAC_PUSH(*reached, port);
        }
        for (size_t i = port->target_count; i--;) {
            tac_port *next = follow(simulator, port, tac_port_targets(port)[i]);
            if (next)
                TAC_PUSH(*pending, next);
        }
    }
    if (!sorted)
        qsort(reached->items, reached->count, sizeof port, compare_ends);
}

/* With no `boundary` the taps are left out. So are models that run elsewhere. */
static tac_fanout make_fanout(tactus_devs_simulator *simulator, tac_port *port,
                              tactus_devs_context *boundary)
{
    if (!port->target_count && !port->tapped && port->is_output)
        return (tac_fanout){NULL, 0, (uint32_t)tac_port_declaration(port)->size};
    tac_routes_reach(simulator, port);
    tac_port_list *reached = &simulator->reached;
    size_t count = 0;
    for (size_t i = 0; i < reached->count; i++)
        if (reached->items[i]->tapped ? boundary : tac_port_model(reached->items[i])->context)
            reached->items[count++] = reached->items[i];
    tac_fanout fanout = {NULL, (uint32_t)count, (uint32_t)tac_port_declaration(port)->size};
    if (count)
        fanout.routes = tac_slab_take(&simulator->slab, count * sizeof(tac_hop));
    for (size_t i = 0; i < count; i++) {
        const tac_port *end = reached->items[i];
        fanout.routes[i] = end->tapped
                               ? (tac_hop){boundary, tac_routes_tap_number(simulator, end)}
                               : (tac_hop){tac_port_model(end)->context, tac_port_position(end)};
    }
    return fanout;
}

/* Each receiver's `count` tallies the routes that lead to it. */
static void wire_part(tactus_devs_simulator *simulator, tactus_devs_context *part)
{
    tactus_devs_context *boundary = &part->kernel->boundary;
    for (size_t i = 0; i < part->kind->output_count; i++) {
        tac_fanout fanout = make_fanout(simulator, tac_port_at(part->model, true, i), boundary);
        for (size_t j = 0; j < fanout.count; j++) {
            tactus_devs_context *to = fanout.routes[j].to;
            to->count += to != boundary && to->count < LARGEST_FIRST_BAG;
        }
        *tac_fanout_of(part, i) = fanout;
    }
}

void tac_routes_wire(tactus_devs_simulator *simulator)
{
    const tactus_devs_model *root = simulator->tree->root, *model;
    for (model = root; model; model = tac_walk_next(root, model))
        if (model->context)
            wire_part(simulator, model->context);
    for (model = root; model; model = tac_walk_next(root, model))
        if (model->context && model->kind->input_count) {
            tac_bag_resize(model->context, model->context->count ? model->context->count : 1);
            model->context->count = 0;
        }
    TAC_RELEASE(simulator->reached);
    TAC_RELEASE(simulator->pending_ports);
}

const tac_fanout *tac_routes_outlet(tactus_devs_context *part, size_t port)
{
    tac_fanout *fanout = tac_fanout_of(part, port);
    if (fanout->count == TAC_STALE_FANOUT.count)
        *fanout = make_fanout(part->kernel->simulator, tac_port_at(part->model, true, port),
                              &part->kernel->boundary);
    return fanout;
}

const tac_fanout *tac_routes_inlet(tactus_devs_simulator *simulator, tac_port *port)
{
    tac_fanout *inlet = tac_map_get(&simulator->inlets, (uintptr_t)port);
    if (!inlet) {
        inlet = tac_slab_take(&simulator->slab, sizeof *inlet);
        *inlet = make_fanout(simulator, port, NULL);
        tac_map_put(&simulator->inlets, (uintptr_t)port, inlet);
    }
    return inlet;
}
