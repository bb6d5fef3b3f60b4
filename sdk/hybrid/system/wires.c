/* Pre-processing, first half: takes the hierarchy out of the signal couplings, and orders the
 * outputs. Nothing here recurses, since a chain may be as long as the model. */
#include "devs/model/model.h"
#include "hybrid/system/system.h"

enum { UNSEEN, ON_PATH, ORDERED };
enum { LOOP_MEMBERS_SHOWN = 12 };

static const char *port_name(const tac_signal_node *node)
{
    return node->block->kind->outputs[node->position].name;
}

static void add_block(tac_system *system, const tactus_devs_model *model, tac_part *part)
{
    tac_block *block = TAC_NEW(tac_block);
    part->holders++;
    *block = (tac_block){.part = part,
                         .kind = &part->kind,
                         .model = model,
                         .path = tactus_devs_model_path(model),
                         .nodes = tac_allocate(part->output_count + 1, sizeof *block->nodes),
                         .sources = tac_allocate(part->input_count + 1, sizeof *block->sources)};
    for (size_t i = 0; i < part->output_count; i++)
        block->nodes[i] = (tac_signal_node){.block = block, .position = i};
    part->block = system->blocks.count;
    TAC_PUSH(system->blocks, block);
}

static tactus_status reach(tac_system *system, tac_signal_node *node, const tac_port *port,
                           tac_error *error)
{
    const tactus_devs_model *model = tac_port_model(port);
    const char *name = tac_port_declaration(port)->name;
    const tac_signal_node *other = tac_map_get(&system->nodes, (uintptr_t)port);
    if (other)
        return TAC_FAIL(error, TACTUS_INVALID_COUPLING,
                        "%s.%s has two sources, %s.%s and %s.%s: join signals with a sum",
                        tactus_devs_model_path(model), name, other->block->path, port_name(other),
                        node->block->path, port_name(node));
    tac_map_put(&system->nodes, (uintptr_t)port, node);
    if (port->is_output || !tactus_devs_model_kind(model))
        return TACTUS_OK;
    const tac_part *part = tac_part_of(model);
    if (!part)
        return TAC_FAIL(error, TACTUS_INVALID_COUPLING,
                        "%s.%s is a signal port on a DEVS atomic, which takes only events: give it "
                        "an event port behind an A/E converter",
                        tactus_devs_model_path(model), name);
    system->blocks.items[part->block]->sources[tac_port_position(port)] = node;
    return TACTUS_OK;
}

static tactus_status follow(tac_system *system, tac_signal_node *node, tac_port_list *pending,
                            tac_error *error)
{
    TAC_PUSH(*pending, tac_port_at(node->block->model, true, node->position));
    for (size_t i = 0; i < system->feeds.count; i++)
        if (system->feeds.items[i].part == node->block->model)
            TAC_PUSH(*pending, system->feeds.items[i].port);
    while (pending->count) {
        const tac_port *port = pending->items[--pending->count];
        TAC_TRY(reach(system, node, port, error));
        for (size_t i = 0; i < port->target_count; i++)
            TAC_PUSH(*pending, tac_port_targets(port)[i]);
    }
    return TACTUS_OK;
}

static tactus_status check_inputs(const tac_block *block, tac_error *error)
{
    for (size_t i = 0; i < block->part->input_count && !block->kind->default_inputs; i++)
        if (tac_is_signal(&block->kind->inputs[i]) && !block->sources[i])
            return TAC_FAIL(error, TACTUS_INVALID_COUPLING,
                            "the signal input %s.%s has no source: couple a signal output to it, "
                            "such as a constant's",
                            block->path, block->kind->inputs[i].name);
    return TACTUS_OK;
}

/* Whether the output is computed from the input. */
static bool node_needs(const tac_signal_node *node, size_t input)
{
    const tactus_hybrid_atomic *kind = node->block->kind;
    return tac_computes_outputs(kind) && !kind->no_feedthrough &&
           (!kind->depends || kind->depends(node->block->part->data, node->position, input));
}

typedef struct path_entry {
    tac_signal_node *node;
    size_t next_input;
} path_entry;

typedef TAC_VECTOR(path_entry) node_path;

/* The path runs against the signals, and its last entry needs `first`. */
static tactus_status refuse_loop(const node_path *path, const tac_signal_node *first,
                                 tac_error *error)
{
    tac_error_set(error, "an algebraic loop: %s.%s", first->block->path, port_name(first));
    for (size_t shown = 0; shown < path->count; shown++) {
        const tac_signal_node *node = path->items[path->count - 1 - shown].node;
        if (shown < LOOP_MEMBERS_SHOWN || node == first)
            tac_error_set(error, "%s -> %s.%s", error->message, node->block->path, port_name(node));
        else if (shown == LOOP_MEMBERS_SHOWN)
            tac_error_set(error, "%s -> ...", error->message);
        if (node == first)
            break;
    }
    return TAC_FAIL(error, TACTUS_ALGEBRAIC_LOOP,
                    "%s; put a state in it, or set no_feedthrough on a part whose outputs read no "
                    "input",
                    error->message);
}

static tactus_status order(tac_signal_node *start, node_path *path, tac_error *error)
{
    if (start->visit == UNSEEN)
        TAC_PUSH(*path, (path_entry){start, 0});
    while (path->count) {
        path_entry *last = &path->items[path->count - 1];
        tac_signal_node *node = last->node;
        tac_block *block = node->block;
        node->visit = ON_PATH;
        if (last->next_input == block->part->input_count) {
            node->visit = ORDERED;
            block->level = node->level > block->level ? node->level : block->level;
            path->count--;
            continue;
        }
        tac_signal_node *source = block->sources[last->next_input];
        if (!source || !tac_computes_outputs(source->block->kind) ||
            !node_needs(node, last->next_input)) {
            last->next_input++;
        } else if (source->visit == ORDERED) {
            node->level = source->level >= node->level ? source->level + 1 : node->level;
            last->next_input++;
        } else if (source->visit == ON_PATH) {
            return refuse_loop(path, source, error);
        } else {
            TAC_PUSH(*path, (path_entry){source, 0});
        }
    }
    return TACTUS_OK;
}

static tactus_status wire(tac_system *system, tac_port_list *pending, node_path *path,
                          tac_error *error)
{
    tac_block **first = system->blocks.items;
    size_t count = system->blocks.count;
    for (size_t b = 0; b < count; b++)
        for (size_t i = 0; i < first[b]->part->output_count; i++)
            if (tac_is_signal(&first[b]->kind->outputs[i]))
                TAC_TRY(follow(system, &first[b]->nodes[i], pending, error));
    for (size_t b = 0; b < count; b++) {
        TAC_TRY(check_inputs(first[b], error));
        for (size_t i = 0; i < first[b]->part->output_count; i++)
            if (tac_is_signal(&first[b]->kind->outputs[i]))
                TAC_TRY(order(&first[b]->nodes[i], path, error));
    }
    return TACTUS_OK;
}

tactus_status tac_system_wire(tac_system *system, const tactus_devs_model *root, tac_error *error)
{
    system->root = root;
    for (const tactus_devs_model *model = root; model; model = tac_walk_next(root, model)) {
        tac_part *part = tac_part_of(model);
        if (part)
            add_block(system, model, part);
    }
    tac_port_list pending = {0};
    node_path path = {0};
    tactus_status status = wire(system, &pending, &path, error);
    TAC_RELEASE(pending);
    TAC_RELEASE(path);
    return status;
}

const tac_signal_node *tac_system_find_signal(const tac_system *system, const char *name)
{
    const tac_signal_node *node =
        tac_map_get(&system->nodes, (uintptr_t)tac_port_find_below(system->root, true, name));
    return node ? node
                : tac_map_get(&system->nodes,
                              (uintptr_t)tac_port_find_below(system->root, false, name));
}
