/* Runs the executives after a step, and carries their changes over to the run. */
#include "devs/dynamic/dynamic.h"

#include "devs/engine/hierarchy.h"
#include "devs/engine/transition.h"
#include "devs/observe/extract.h"
#include "support/hash.h"

#include <inttypes.h>

enum { CHANGES_PER_ATOMIC = 10 };

/* The kernel's own loop looks at `watch_rounds` before every step, so a zero there brings it back
 * for the changes with no test of its own. */
void tac_dynamic_make_due(tactus_devs_context *self)
{
    tactus_devs_simulator *simulator = self->kernel->simulator;
    tac_coupled *network = self->model->parent->coupled;
    if (!network->executive_is_due)
        TAC_PUSH(simulator->dynamic->due, self->model);
    network->executive_is_due = true;
    simulator->watch_rounds = 0;
}

/* Every transition comes with a call of one of these two. */
static void executive_lambda(const void *state, tactus_devs_context *self)
{
    tac_dynamic_make_due(self);
    if (self->kind->atomic.lambda)
        self->kind->atomic.lambda(state, self);
}

static void executive_delta_ext(void *state, double elapsed, const tactus_devs_message *inputs,
                                size_t count, tactus_devs_context *self)
{
    tac_dynamic_make_due(self);
    if (self->kind->atomic.delta_ext)
        self->kind->atomic.delta_ext(state, elapsed, inputs, count, self);
}

void tac_kind_make_executive(tac_kind *kind)
{
    kind->lambda = executive_lambda;
    kind->delta_ext = executive_delta_ext;
}

static tactus_status check_whole(tactus_devs_simulator *simulator, const tactus_devs_model *network)
{
    const tactus_devs_model *executive = network->coupled->executive;
    for (const tactus_devs_model *model = network; model; model = tac_walk_next(network, model))
        if (model->form == TAC_ATOMIC && model->place != executive->place)
            return TAC_FAIL(&simulator->error, TACTUS_INVALID_SPLIT,
                            "%s cannot be split: its executive \"%s\" may change all of it, and %s "
                            "is in another federate",
                            tactus_devs_model_path(network), executive->name,
                            tactus_devs_model_path(model));
    return TACTUS_OK;
}

tactus_status tac_dynamic_begin(tactus_devs_simulator *simulator)
{
    tac_dynamic *dynamic = simulator->dynamic = TAC_NEW(tac_dynamic);
    dynamic->watch_rounds = simulator->watch_rounds;
    dynamic->instant = -1;
    tac_junctions_index(simulator);
    for (size_t i = 0; i < simulator->bound_ports.count; i++)
        tac_junction_of(simulator, simulator->bound_ports.items[i])->bound = true;
    const tactus_devs_model *root = simulator->tree->root;
    for (const tactus_devs_model *model = root; model; model = tac_walk_next(root, model)) {
        if (model->form != TAC_COUPLED || !model->coupled->executive)
            continue;
        if (model->coupled->owns_ranks)
            TAC_TRY(check_whole(simulator, model));
        model->coupled->executive_is_due = false;
        if (model->coupled->executive->context)
            tac_dynamic_make_due(model->coupled->executive->context);
    }
    return TACTUS_OK;
}

static void tap_result(tactus_devs_simulator *simulator, tac_port *output)
{
    tac_dynamic *dynamic = simulator->dynamic;
    tac_routes_tap(simulator, output);
    if (!dynamic->spare_taps.count)
        return;
    uint32_t *number = tac_map_get(&simulator->tap_numbers, (uintptr_t)output);
    *number = dynamic->spare_taps.items[--dynamic->spare_taps.count];
    simulator->taps.items[*number] = output;
    simulator->taps.count--;
}

static void destroy_port(tactus_devs_simulator *simulator, tac_port *port)
{
    tac_junction_release(simulator, port);
    if (port->tapped) {
        uint32_t *number = tac_map_remove(&simulator->tap_numbers, (uintptr_t)port);
        simulator->taps.items[*number] = &simulator->dynamic->no_port;
        TAC_PUSH(simulator->dynamic->spare_taps, *number);
        tac_slab_give(&simulator->slab, number, sizeof *number);
    }
    if (!port->distance)
        tac_port_free(port);
}

static void destroy_part(tactus_devs_simulator *simulator, tactus_devs_context *part)
{
    size_t outputs = part->kind->output_count;
    part->kernel->part_count--;
    simulator->statistics.atomics--;
    tac_streams_release(part);
    tac_slab_give(&simulator->slab, part->bag, part->capacity * sizeof *part->bag);
    tac_slab_give(&simulator->slab, (tac_fanout *)part - outputs,
                  outputs * sizeof(tac_fanout) + sizeof *part + part->kind->atomic.state_size);
}

static void destroy(tactus_devs_simulator *simulator, const tactus_devs_model *top)
{
    for (tactus_devs_model *model = tac_walk_upward_first(top), *next; model; model = next) {
        next = tac_walk_upward_next(top, model);
        if (model->context && model->kind->atomic.stop)
            model->kind->atomic.stop(tac_state_of(model->context), model->context);
        for (int outputs = 0; outputs < 2; outputs++)
            for (size_t i = 0; i < tac_port_count(model, outputs); i++)
                destroy_port(simulator, tac_port_at(model, outputs, i));
        if (model->context)
            destroy_part(simulator, model->context);
        if (model->form == TAC_ATOMIC)
            tac_junctions_forget(simulator, model);
        if (model != top)
            tac_model_unname(model);
        tac_model_destroy(model);
    }
}

static void sweep_due_parts(tac_dynamic *dynamic)
{
    while (dynamic->unswept.count) {
        tac_parts *due = &dynamic->unswept.items[--dynamic->unswept.count]->due;
        size_t kept = 0;
        for (size_t i = 0; i < due->count; i++)
            if (due->items[i]->scheduled.imminent)
                due->items[kept++] = due->items[i];
        due->count = kept;
    }
}

static void start(tactus_devs_simulator *simulator, tactus_devs_model *atomic)
{
    const tactus_devs_model *network = atomic->parent;
    while (!network->coupled->executive || !network->coupled->executive->context)
        network = network->parent;
    tactus_devs_context *part =
        tac_kernel_add_part(network->coupled->executive->context->kernel, atomic);
    for (size_t i = 0; i < part->kind->output_count; i++)
        *tac_fanout_of(part, i) = TAC_STALE_FANOUT;
    if (simulator->steps)
        *tac_birthmark_of(simulator, atomic) =
            tac_hash_word(tac_hash_double(simulator->turn, simulator->now), simulator->rounds);
    tac_kernel_schedule(part->kernel, part, tac_part_start(part));
    if (part->kind->atomic.restructure)
        tac_dynamic_make_due(part);
}

static void commit(tactus_devs_simulator *simulator)
{
    tac_dynamic *dynamic = simulator->dynamic;
    tac_change *first = dynamic->journal.items, *end = first + dynamic->journal.count;
    for (tac_change *change = first; change < end; change++) {
        if (simulator->observed & change->kind)
            tac_extract_change(simulator, change->kind, change->model, change->from, change->to);
        if (change->kind == TACTUS_DEVS_ON_ADD_OUTPUT && !change->model->parent)
            tap_result(simulator, change->from);
        if (change->kind == TACTUS_DEVS_ON_ADD &&
            (change->model->form != TAC_ATOMIC ||
             (dynamic->has_removed && tac_model_is_gone(change->model))))
            change->kind = 0;
    }
    sweep_due_parts(dynamic);
    if (dynamic->has_removed)
        tac_map_release(&simulator->suspects, NULL);
    for (const tac_change *change = first; change < end; change++) {
        if (change->kind == TACTUS_DEVS_ON_REMOVE)
            destroy(simulator, change->model);
        else if (change->kind & (TACTUS_DEVS_ON_REMOVE_INPUT | TACTUS_DEVS_ON_REMOVE_OUTPUT))
            destroy_port(simulator, change->from);
    }
    for (const tac_change *change = first; change < end; change++)
        if (change->kind == TACTUS_DEVS_ON_ADD)
            start(simulator, change->model);
    simulator->tree->has_changed |= first != end;
}

static void roll_back(tactus_devs_simulator *simulator)
{
    tac_dynamic *dynamic = simulator->dynamic;
    tac_change_undo(simulator);
    for (size_t i = dynamic->journal.count; i--;) {
        const tac_change *change = &dynamic->journal.items[i];
        if (change->kind == TACTUS_DEVS_ON_ADD)
            destroy(simulator, change->model);
        else if (change->kind & (TACTUS_DEVS_ON_ADD_INPUT | TACTUS_DEVS_ON_ADD_OUTPUT))
            destroy_port(simulator, change->from);
    }
}

static void restructure(tactus_devs_simulator *simulator, const tactus_devs_model *executive)
{
    tac_tree *tree = simulator->tree;
    tree->changing = executive->parent;
    executive->kind->atomic.restructure(tac_state_of(executive->context), executive->parent,
                                        executive->context);
    tree->changing = NULL;
    if (tree->refusal != TACTUS_OK)
        tac_run_fail(simulator, tree->refusal, executive, "the structure stays as it was, since %s",
                     tree->first_error.message);
    tree->refusal = TACTUS_OK;
}

/* In classic DEVS each new model is a new turn, so the count of rounds would miss this loop. */
static void count_change(tactus_devs_simulator *simulator, const tactus_devs_model *executive)
{
    tac_dynamic *dynamic = simulator->dynamic;
    if (dynamic->instant != simulator->now) {
        dynamic->instant = simulator->now;
        dynamic->changes = 0;
        dynamic->most_changes = simulator->options.zero_delay_limit +
                                CHANGES_PER_ATOMIC * simulator->tree->atomic_count;
    }
    if (++dynamic->changes > dynamic->most_changes &&
        dynamic->changes > simulator->options.zero_delay_limit)
        tac_run_fail(simulator, TACTUS_ZERO_DELAY_LOOP, executive,
                     "the structure has changed %" PRIu64 " times with no time passing",
                     dynamic->most_changes);
}

void tac_dynamic_take_turns(tactus_devs_simulator *simulator)
{
    tac_dynamic *dynamic = simulator->dynamic;
    size_t history_size = dynamic->history.size;
    if (simulator->keeps_history)
        tac_history_open_entry(simulator);
    tac_model_list executives = dynamic->due;
    dynamic->due = dynamic->restructuring;
    tac_models_sort_by_rank(&executives);
    for (size_t i = 0; i < executives.count; i++) {
        const tactus_devs_model *executive = executives.items[i];
        executive->parent->coupled->executive_is_due = false;
        if (simulator->failure == TACTUS_OK &&
            !(dynamic->has_removed && tac_model_is_gone(executive)))
            restructure(simulator, executive);
    }
    if (simulator->keeps_history)
        tac_history_close_entry(dynamic, history_size);
    if (dynamic->journal.count)
        count_change(simulator, executives.items[0]);
    for (size_t i = 0; simulator->hierarchy && i < executives.count; i++)
        TAC_PUSH(dynamic->processors, executives.items[i]->place);
    (simulator->failure == TACTUS_OK ? commit : roll_back)(simulator);
    executives.count = dynamic->journal.count = 0;
    dynamic->restructuring = executives;
    dynamic->has_removed = false;
}

void tac_dynamic_apply(tactus_devs_simulator *simulator)
{
    tac_dynamic *dynamic = simulator->dynamic;
    if (!dynamic->due.count)
        return;
    /* A new executive is due at once, to make its network's first structure. */
    while (dynamic->due.count)
        tac_dynamic_take_turns(simulator);
    while (dynamic->processors.count)
        tac_hierarchy_refresh(simulator->hierarchy,
                              dynamic->processors.items[--dynamic->processors.count]);
    simulator->watch_rounds = dynamic->watch_rounds;
    if ((simulator->observed & TACTUS_DEVS_ON_SETTLED) && simulator->failure == TACTUS_OK)
        tac_extract_change(simulator, TACTUS_DEVS_ON_SETTLED, simulator->tree->root, NULL, NULL);
}

void tac_dynamic_free(tactus_devs_simulator *simulator)
{
    tac_dynamic *dynamic = simulator->dynamic;
    if (!dynamic)
        return;
    tac_map_release(&dynamic->records, NULL);
    tac_map_release(&dynamic->junctions, NULL);
    TAC_RELEASE(dynamic->due);
    TAC_RELEASE(dynamic->restructuring);
    TAC_RELEASE(dynamic->journal);
    TAC_RELEASE(dynamic->unswept);
    TAC_RELEASE(dynamic->processors);
    TAC_RELEASE(dynamic->spare_taps);
    TAC_RELEASE(dynamic->upstream);
    tac_buffer_release(&dynamic->history);
    free(dynamic);
}
