/* Evaluates the flat system, and finds where a NaN came from. */
#include "hybrid/system/lanes.h"
#include "hybrid/system/system.h"

/* Gives the next batch's points. Inlined, its loop would run out of registers. */
__attribute__((noinline)) static tactus_hybrid_point *run_each(const tac_batch *batch,
                                                               tactus_hybrid_point *point,
                                                               double time)
{
    tactus_hybrid_function *function = batch->function;
    double *result = batch->result;
    size_t stride = batch->result_stride;
#pragma GCC unroll 4
    for (const tactus_hybrid_point *end = point + batch->count; point < end; point++) {
        point->time = time;
        function(point, result);
        result += stride;
    }
    return point;
}

static void run_pass(const tac_pass *pass, double time)
{
    const tac_copy *copy = pass->copies.items;
    tactus_hybrid_point *point = pass->points.items;
    for (size_t i = 0; i < pass->batches.count; i++) {
        tac_batch *batch = &pass->batches.items[i];
        for (size_t left = batch->copy_count; left; left--, copy++) {
            if (copy->count == 1)
                *copy->to = *copy->from;
            else
                memcpy(copy->to, copy->from, copy->count * sizeof(double));
        }
        if (batch->batch_function) {
            batch->first.time = time;
            batch->batch_function(&batch->first, batch->count, batch->result);
        } else if (batch->count == 1) {
            point->time = time;
            batch->function(point++, batch->result);
        } else {
            point = run_each(batch, point, time);
        }
    }
}

void tac_system_outputs(tac_system *system, double time)
{
    run_pass(&system->output_pass, time);
}

void tac_system_derivatives(tac_system *system, double time)
{
    system->evaluations++;
    run_pass(&system->derivative_pass, time);
}

void tac_system_guards(tac_system *system, double time)
{
    run_pass(&system->guard_pass, time);
}

tactus_hybrid_point tac_system_point(tac_system *system, const tac_block *block, double time)
{
    for (size_t i = block->input; i < block->input + block->part->input_count; i++)
        system->inputs[i] = system->values[system->input_slots[i]];
    return (tactus_hybrid_point){time, system->values + block->state, system->inputs + block->input,
                                 block->data};
}

/* Zero times a value is zero unless the value is infinite or NaN. */
bool tac_all_finite(const double *values, size_t count)
{
    const tac_pair *pairs = (const tac_pair *)values;
    tac_pair sum = {0, 0};
    for (size_t i = 0; i < count / 8; i++, pairs += 4)
        sum += (pairs[0] * 0 + pairs[1] * 0) + (pairs[2] * 0 + pairs[3] * 0);
    double total = sum[0] + sum[1];
    for (size_t i = count - count % 8; i < count; i++)
        total += values[i] * 0;
    return total == 0;
}

const tac_block *tac_system_state_owner(const tac_system *system, size_t state)
{
    const tac_block *block = NULL;
    for (size_t i = 0; i < system->blocks.count && system->blocks.items[i]->state <= state; i++)
        block = system->blocks.items[i];
    return block;
}

static void blame_among(const tac_block *block, const char *what, const double *values,
                        size_t count, tac_culprit *culprit)
{
    for (size_t i = 0; i < count && !culprit->block; i++)
        if (!isfinite(values[i]))
            *culprit = (tac_culprit){block, what, NULL, i, values[i]};
}

/* The output that is evaluated first has not had its NaN from another. */
static void blame_outputs(const tac_system *system, tac_culprit *culprit)
{
    const tac_signal_node *first = NULL;
    for (size_t i = 0; i < system->blocks.count; i++) {
        const tac_block *block = system->blocks.items[i];
        for (size_t k = 0; k < block->part->output_count && tac_computes_outputs(block->kind); k++)
            if (!isfinite(system->values[block->output + k]) &&
                (!first || block->nodes[k].level < first->level))
                first = &block->nodes[k];
    }
    if (first && !culprit->block)
        *culprit =
            (tac_culprit){first->block, "output", first->block->kind->outputs[first->position].name,
                          first->position, system->values[first->slot]};
}

void tac_system_blame(const tac_system *system, bool rates, bool guards, tac_culprit *culprit)
{
    tac_block *const *blocks = system->blocks.items;
    for (size_t i = 0; i < system->blocks.count; i++)
        blame_among(blocks[i], "state", system->values + blocks[i]->state,
                    blocks[i]->kind->state_count, culprit);
    blame_outputs(system, culprit);
    for (size_t i = 0; i < system->blocks.count && rates; i++)
        blame_among(blocks[i], "the derivative of state", system->rates + blocks[i]->state,
                    blocks[i]->kind->state_count, culprit);
    for (size_t i = 0; i < system->blocks.count && guards; i++)
        blame_among(blocks[i], "guard", system->guards + blocks[i]->guard,
                    blocks[i]->kind->guard_count, culprit);
}
