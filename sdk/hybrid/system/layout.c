/* Pre-processing, second half: lays the parts out in arrays, and plans the three passes. */
#include "hybrid/system/system.h"
#include "support/slab.h"

static int compare_sizes(size_t a, size_t b)
{
    return (a > b) - (a < b);
}

/* The order owes nothing to that of declaration, so not even the rounding of CVODE's norms does. */
static int compare_blocks(const void *first, const void *second)
{
    const tac_block *a = *(tac_block *const *)first, *b = *(tac_block *const *)second;
    int order = compare_sizes(a->level, b->level);
    order = order ? order : strcmp(a->kind->name, b->kind->name);
    order = order ? order : compare_sizes(a->part->input_count, b->part->input_count);
    return order ? order : strverscmp(a->path, b->path);
}

static bool same_shape(const tac_block *a, const tac_block *b)
{
    return a->kind->state_count == b->kind->state_count &&
           a->kind->data_size == b->kind->data_size &&
           a->kind->guard_count == b->kind->guard_count &&
           a->part->input_count == b->part->input_count &&
           a->part->output_count == b->part->output_count;
}

/* Gives the size of all data. With null `data` it only measures. */
static size_t place_data(const tac_system *system, char *data)
{
    size_t size = 0;
    for (size_t i = 0; i < system->blocks.count; i++) {
        tac_block *block = system->blocks.items[i];
        if (i && !same_shape(block, system->blocks.items[i - 1]))
            size = tac_slab_round(size);
        if (data)
            block->data = memcpy(data + size, block->part->data, block->kind->data_size);
        size += block->kind->data_size;
    }
    return size;
}

static void place_blocks(tac_system *system)
{
    for (size_t i = 0; i < system->blocks.count; i++) {
        tac_block *block = system->blocks.items[i];
        block->part->block = i;
        block->state = system->state_count;
        block->input = system->input_count;
        block->guard = system->guard_count;
        system->state_count += block->kind->state_count;
        system->input_count += block->part->input_count;
        system->guard_count += block->kind->guard_count;
    }
    system->padded_count =
        (system->state_count + TAC_STATE_PADDING - 1) / TAC_STATE_PADDING * TAC_STATE_PADDING;
    system->output_end = system->padded_count;
    for (size_t i = 0; i < system->blocks.count; i++) {
        tac_block *block = system->blocks.items[i];
        bool computed = tac_computes_outputs(block->kind);
        block->output = computed ? system->output_end : block->state;
        system->output_end += computed ? block->part->output_count : 0;
        for (size_t k = 0; k < block->part->output_count; k++)
            block->nodes[k].slot = block->output + k;
    }
}

/* An input with no source gets a constant slot of its own. */
static void fill_slots(tac_system *system, const tac_block *block)
{
    memcpy(system->values + block->state, block->part->state,
           block->kind->state_count * sizeof(double));
    for (size_t i = 0; i < block->part->input_count; i++) {
        size_t input = block->input + i, constant = system->output_end + input;
        system->input_slots[input] = block->sources[i] ? block->sources[i]->slot : constant;
        if (block->kind->default_inputs && tac_is_signal(&block->kind->inputs[i]))
            system->values[constant] = block->kind->default_inputs[i];
        system->poison[input] = NAN;
    }
}

static void plan_gathering(tac_system *system, tac_pass *pass, const tac_block *block)
{
    tac_batch *batch = &pass->batches.items[pass->batches.count - 1];
    for (size_t input = block->input; input < block->input + block->part->input_count; input++) {
        const double *from = system->values + system->input_slots[input];
        tac_copy *last = batch->copy_count ? &pass->copies.items[pass->copies.count - 1] : NULL;
        if (last && last->from + last->count == from &&
            last->to + last->count == system->inputs + input) {
            last->count++;
        } else {
            TAC_PUSH(pass->copies, (tac_copy){system->inputs + input, from, 1});
            batch->copy_count++;
        }
    }
}

/* Null unless the block's inputs lie side by side, and are not results that it writes. */
static const double *inputs_in_place(const tac_system *system, const tac_block *block)
{
    const size_t *slots = system->input_slots + block->input;
    for (size_t i = 0; i < block->part->input_count; i++)
        if (slots[i] != slots[0] + i || (block->sources[i] && block->sources[i]->block == block))
            return NULL;
    return system->values + slots[0];
}

/* `wanted` has the functions and the result. The block joins the last batch if it `may_join`. */
static void plan(tac_system *system, tac_pass *pass, const tac_block *block, tac_batch wanted,
                 bool reads_inputs, bool may_join)
{
    const double *inputs = reads_inputs ? system->inputs : system->poison;
    tac_batch *last = pass->batches.count ? &pass->batches.items[pass->batches.count - 1] : NULL;
    if (may_join && last && last->function == wanted.function &&
        last->batch_function == wanted.batch_function && same_shape(last->block, block) &&
        last->block->part->block + last->count == block->part->block &&
        last->first.input == inputs + last->block->input) {
        last->count++;
    } else {
        wanted.first = (tactus_hybrid_point){0, system->values + block->state,
                                             inputs + block->input, block->data};
        wanted.block = block;
        wanted.count = 1;

        TAC_PUSH(pass->batches, wanted);
    }
    const double *in_place =
        reads_inputs && !wanted.batch_function ? inputs_in_place(system, block) : NULL;
    if (!wanted.batch_function)
        TAC_PUSH(pass->points,
                 (tactus_hybrid_point){0, system->values + block->state,
                                       in_place ? in_place : inputs + block->input, block->data});
    if (reads_inputs && !in_place)
        plan_gathering(system, pass, block);
}

static bool overwrites(const tac_batch *batch, const tac_copy *copy)
{
    uintptr_t results = (uintptr_t)batch->result, inputs = (uintptr_t)copy->from;
    return results < inputs + copy->count * sizeof(double) &&
           inputs < results + batch->count * batch->result_stride * sizeof(double);
}

/* A batch function's inputs, too, are read where they are if they lie side by side. */
static void drop_needless_copies(tac_pass *pass)
{
    size_t read = 0, kept = 0;
    for (size_t i = 0; i < pass->batches.count; i++) {
        tac_batch *batch = &pass->batches.items[i];
        if (batch->batch_function && batch->copy_count == 1 &&
            !overwrites(batch, &pass->copies.items[read])) {
            batch->first.input = pass->copies.items[read++].from;
            batch->copy_count = 0;
        }
        for (size_t k = 0; k < batch->copy_count; k++)
            pass->copies.items[kept++] = pass->copies.items[read++];
    }
    pass->copies.count = kept;
}

static int compare_nodes(const void *first, const void *second)
{
    const tac_signal_node *a = *(tac_signal_node *const *)first,
                          *b = *(tac_signal_node *const *)second;
    int order = compare_sizes(a->level, b->level);
    return order ? order : compare_sizes(a->slot, b->slot);
}

/* A part whose outputs are at several levels is evaluated at each. One with an output function and
 * no output is evaluated too: its first node stands for it. */
static void plan_outputs(tac_system *system)
{
    TAC_VECTOR(tac_signal_node *) nodes = {0};
    for (size_t i = 0; i < system->blocks.count; i++) {
        tac_block *block = system->blocks.items[i];
        block->nodes[0].block = block;
        for (size_t k = 0; tac_computes_outputs(block->kind); k++) {
            TAC_PUSH(nodes, &block->nodes[k]);
            if (k + 1 >= block->part->output_count)
                break;
        }
    }
    if (nodes.count)
        qsort(nodes.items, nodes.count, sizeof *nodes.items, compare_nodes);
    for (size_t i = 0; i < nodes.count; i++) {
        const tac_block *block = nodes.items[i]->block;
        bool same_level = i && nodes.items[i - 1]->level == nodes.items[i]->level;
        if (same_level && nodes.items[i - 1]->block == block)
            continue;
        tac_batch wanted = {block->kind->output, block->kind->batch_output,
                            .result = system->values + block->output,
                            .result_stride = block->part->output_count};
        plan(system, &system->output_pass, block, wanted, !block->kind->no_feedthrough, same_level);
    }
    TAC_RELEASE(nodes);
}

static void plan_passes(tac_system *system)
{
    plan_outputs(system);
    for (size_t i = 0; i < system->blocks.count; i++) {
        const tac_block *block = system->blocks.items[i];
        const tactus_hybrid_atomic *kind = block->kind;
        tac_batch rates = {kind->derivatives, kind->batch_derivatives,
                           .result = system->rates + block->state,
                           .result_stride = kind->state_count};
        tac_batch guards = {kind->guards, .result = system->guards + block->guard,
                            .result_stride = kind->guard_count};
        if (kind->state_count)
            plan(system, &system->derivative_pass, block, rates, true, true);
        if (kind->guard_count)
            plan(system, &system->guard_pass, block, guards, true, true);
    }
    drop_needless_copies(&system->output_pass);
    drop_needless_copies(&system->derivative_pass);
    drop_needless_copies(&system->guard_pass);
}

void tac_system_lay_out(tac_system *system)
{
    if (system->blocks.count)
        qsort(system->blocks.items, system->blocks.count, sizeof(tac_block *), compare_blocks);
    place_blocks(system);
    system->values = tac_allocate(system->output_end + system->input_count + 1, sizeof(double));
    system->input_slots = tac_allocate(system->input_count + 1, sizeof(size_t));
    system->inputs = tac_allocate(system->input_count + 1, sizeof(double));
    system->poison = tac_allocate(system->input_count + 1, sizeof(double));
    system->rates = tac_allocate(system->padded_count + 1, sizeof(double));
    system->guards = tac_allocate(system->guard_count + 1, sizeof(double));
    system->data = tac_allocate(place_data(system, NULL) + 1, 1);
    place_data(system, system->data);
    for (size_t i = 0; i < system->blocks.count; i++)
        fill_slots(system, system->blocks.items[i]);
    plan_passes(system);
}

static void release_pass(tac_pass *pass)
{
    TAC_RELEASE(pass->batches);
    TAC_RELEASE(pass->copies);
    TAC_RELEASE(pass->points);
}

void tac_system_release(tac_system *system)
{
    for (size_t i = 0; i < system->blocks.count; i++) {
        tac_block *block = system->blocks.items[i];
        block->part->mailbox = NULL;
        tac_part_drop(block->part);
        TAC_RELEASE(block->messages);
        free(block->nodes);
        free(block->sources);
        free(block);
    }
    TAC_RELEASE(system->blocks);
    TAC_RELEASE(system->feeds);
    tac_map_release(&system->nodes, NULL);
    release_pass(&system->output_pass);
    release_pass(&system->derivative_pass);
    release_pass(&system->guard_pass);
    free(system->values);
    free(system->input_slots);
    free(system->inputs);
    free(system->poison);
    free(system->rates);
    free(system->guards);
    free(system->data);
}
