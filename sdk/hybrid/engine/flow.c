/* Steps of the continuous part, and its return to a saved state. */
#include "hybrid/engine/flow.h"

#include "base/c_locale.h"
#include "base/number.h"

#include <stdarg.h>

static const double default_step = 0.01;

void tac_flow_fail(tac_flow *flow, tactus_status status, const tac_block *block, double time,
                   const char *format, ...)
{
    if (flow->failure != TACTUS_OK)
        return;
    tac_error cause;
    char text[TAC_NUMBER_TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)tac_vsnprintf(cause.message, sizeof cause.message, format, arguments);
    va_end(arguments);
    flow->failure = TAC_FAIL(&flow->error, status, "%.400s at time %s: %s",
                             block ? block->path : tactus_devs_model_path(flow->system->root),
                             tac_format_double(time, text), cause.message);
}

void tac_flow_blame(tac_flow *flow, double time, const tac_culprit *culprit)
{
    const tac_block *block = culprit->block;
    const char *value = isnan(culprit->value) ? "NaN" : "infinite";
    const char *reason = block && block->kind->explain ? block->kind->explain(block->data) : NULL;
    if (reason)
        tac_flow_fail(flow, TACTUS_MODEL_FAILED, block, time, "%s", reason);
    else if (!block)
        tac_flow_fail(flow, TACTUS_NOT_FINITE, NULL, time, "a value is not finite");
    else if (culprit->port)
        tac_flow_fail(flow, TACTUS_NOT_FINITE, block, time, "the output \"%s\" is %s%s",
                      culprit->port, value,
                      block->kind->no_feedthrough && block->part->input_count
                          ? " (with no_feedthrough set, an output may read no input)"
                          : "");
    else
        tac_flow_fail(flow, TACTUS_NOT_FINITE, block, time, "%s %zu is %s", culprit->what,
                      culprit->index, value);
}

void tac_flow_load(tac_flow *flow, double time)
{
    flow->solver->load(flow->solver, time);
}

void tac_flow_accept(tac_flow *flow, double time)
{
    flow->accepted |= flow->restoring;
    if (!flow->accepted && flow->accepting.count)
        tac_flow_load(flow, time);
    for (size_t i = 0; i < flow->accepting.count && !flow->accepted; i++) {
        tac_block *block = flow->accepting.items[i];
        tactus_hybrid_point point = tac_system_point(flow->system, block, time);
        if (block->kind->accept_step(&point)) {
            block->wants_event = true;
            flow->outlook = flow->outlook == TAC_CLEAR ? TAC_DUE : flow->outlook;
        }
    }
    flow->accepted = true;
}

static void record_step(tac_flow *flow)
{
    tac_recorder *recorder = flow->recorder;
    if (!recorder->active || flow->muted)
        return;
    if (recorder->period.units) {
        for (double time = flow->begin, next;
             (next = tac_grid_after(recorder->period, time)) <= flow->end && next > time;) {
            time = next;
            if (time == flow->end && flow->outlook == TAC_FAILURE)
                break;
            tac_flow_load(flow, time);
            tac_recorder_add(recorder, time);
        }
    } else if (flow->outlook != TAC_FAILURE) {
        tac_flow_load(flow, flow->end);
        tac_recorder_add(recorder, flow->end);
    }
}

static void take_step(tac_flow *flow)
{
    tac_solver *solver = flow->solver;
    flow->begin = flow->end;
    flow->steps++;
    if (solver->step(solver, flow->next_time, &flow->end)) {
        flow->accepted = false;
        tac_guards_scan(flow);
        if (flow->outlook == TAC_CLEAR && flow->end == flow->next_time)
            flow->outlook = TAC_DUE;
        record_step(flow);
        return;
    }
    if (solver->culprit.block)
        tac_flow_blame(flow, flow->end, &solver->culprit);
    else
        tac_flow_fail(flow, TACTUS_SOLVER_FAILED, solver->suspect, flow->end, "%s", solver->reason);
    flow->outlook = TAC_FAILURE;
}

/* A step is judged only as far as it is used: an input that cuts it short may make it stable. */
bool tac_flow_verify(tac_flow *flow, double time)
{
    tac_solver *solver = flow->solver;
    bool ends_in_event = flow->outlook == TAC_CROSSING && time == flow->end;
    if (!(solver->doubted || ends_in_event) || !solver->verify || flow->muted ||
        solver->verify(solver, time, ends_in_event))
        return true;
    flow->failure = TACTUS_OK; /* what was predicted comes later, and of this */
    tac_flow_fail(flow, TACTUS_SOLVER_FAILED, solver->suspect, time, "%s", solver->reason);
    flow->outlook = TAC_FAILURE;
    return false;
}

void tac_flow_advance(tac_flow *flow, double horizon, uint64_t most_steps)
{
    while (flow->outlook == TAC_CLEAR && flow->end <= horizon) {
        if (flow->solver->doubted && !tac_flow_verify(flow, flow->end))
            return;
        tac_flow_accept(flow, flow->end);
        if (flow->outlook != TAC_CLEAR || flow->end == horizon || most_steps-- == 0)
            return;
        take_step(flow);
    }
}

static void copy_watch(tac_guard_watch *to, const tac_guard_watch *from, size_t count)
{
    tac_guard *guards = memcpy(to->guards, from->guards, count * sizeof *guards);
    *to = *from;
    to->guards = guards;
}

static void save(tac_flow *flow)
{
    flow->saved_time = flow->end;
    memcpy(flow->saved_states, flow->system->values, flow->system->state_count * sizeof(double));
    copy_watch(&flow->saved_watch, &flow->watch, flow->system->guard_count);
}

void tac_flow_save(tac_flow *flow, double now)
{
    if (flow->solver->one_step && flow->end == now && flow->outlook == TAC_CLEAR) {
        tac_flow_load(flow, now);
        save(flow);
    }
}

static void begin_at(tac_flow *flow, double time)
{
    flow->solver->restart(flow->solver, time, flow->watch.first_step);
    flow->begin = flow->end = time;
    flow->accepted = true;
    flow->outlook = TAC_CLEAR;
}

/* The same steps are taken again, so the result is that of a run that never went ahead. */
void tac_flow_return(tac_flow *flow, double time)
{
    /* An interpolant gives the start of its step only to within rounding. */
    bool holds_saved_state =
        flow->begin == flow->saved_time && (flow->solver->one_step || flow->end == flow->begin);
    if (time > flow->begin || (time == flow->begin && holds_saved_state))
        return;
    flow->rollbacks++;
    tac_flow_replay(flow, time);
}

void tac_flow_replay(tac_flow *flow, double time)
{
    tac_system *system = flow->system;
    flow->failure = TACTUS_OK;
    memcpy(system->values, flow->saved_states, system->state_count * sizeof(double));
    copy_watch(&flow->watch, &flow->saved_watch, system->guard_count);
    tac_system_outputs(system, flow->saved_time);
    tac_system_guards(system, flow->saved_time);
    memcpy(flow->low, system->guards, system->guard_count * sizeof(double));
    begin_at(flow, flow->saved_time);
    flow->muted = true;
    tac_flow_advance(flow, time, UINT64_MAX);
    flow->muted = false;
}

static bool inputs_have_jumped(tac_flow *flow, const tac_block *block, double time)
{
    const double *now = tac_system_point(flow->system, block, time).input;
    for (size_t i = 0; i < block->part->input_count; i++)
        if (now[i] != flow->inputs_before[block->input + i])
            return true;
    return false;
}

/* Gives whether some part has an event at once. */
static bool ask_parts(tac_flow *flow, double time)
{
    bool due = false;
    flow->next_time = TACTUS_DEVS_NEVER;
    for (size_t i = 0; i < flow->reactive.count; i++) {
        tac_block *block = flow->reactive.items[i];
        const tactus_hybrid_atomic *kind = block->kind;
        char text[TAC_NUMBER_TEXT_SIZE];
        block->next_time = kind->next_time ? kind->next_time(block->data) : TACTUS_DEVS_NEVER;
        if (!(block->next_time >= time))
            tac_flow_fail(flow, TACTUS_INVALID_TIME_ADVANCE, block, time,
                          "the next time is %s, but it must be now or later",
                          tac_format_double(block->next_time, text));
        flow->next_time = fmin(flow->next_time, block->next_time);
        block->wants_event =
            kind->watches_inputs && flow->events && inputs_have_jumped(flow, block, time);
        due |= block->wants_event || block->next_time == time;
    }
    return due;
}

void tac_flow_restart(tac_flow *flow, double time)
{
    tac_system *system = flow->system;
    tac_system_outputs(system, time);
    tac_system_guards(system, time);
    if (!tac_all_finite(system->values, system->output_end) ||
        !tac_all_finite(system->guards, system->guard_count)) {
        tac_culprit culprit = {0};
        tac_system_blame(system, false, true, &culprit);
        tac_flow_blame(flow, time, &culprit);
    }
    bool due = tac_guards_jump(flow, time);
    due |= ask_parts(flow, time);
    begin_at(flow, time);
    save(flow);
    flow->outlook = flow->failure != TACTUS_OK ? TAC_FAILURE : due ? TAC_DUE : TAC_CLEAR;
    if (flow->recorder->active && flow->failure == TACTUS_OK)
        tac_recorder_add(flow->recorder, time);
}

static void allocate(tac_flow *flow)
{
    const tac_system *system = flow->system;
    size_t guards = system->guard_count + 1;
    flow->watch.guards = tac_allocate(guards, sizeof(tac_guard));
    flow->saved_watch.guards = tac_allocate(guards, sizeof(tac_guard));
    flow->guards_at_begin = tac_allocate(guards, sizeof(tac_guard));
    flow->low = tac_allocate(guards, sizeof(double));
    flow->high = tac_allocate(guards, sizeof(double));
    flow->crossed = tac_allocate(guards, 1);
    flow->inputs_before = tac_allocate(system->input_count + 1, sizeof(double));
    flow->saved_states = tac_allocate(system->state_count + 1, sizeof(double));
}

tactus_status tac_flow_start(tac_flow *flow)
{
    tac_system *system = flow->system;
    const tactus_hybrid_options *options = flow->options;
    allocate(flow);
    /* With no states there is no error to adapt to, but guards may still depend on the time. */
    flow->solver = options->solver == TACTUS_HYBRID_CVODE && system->state_count
                       ? tac_cvode_new(system, options)
                       : tac_rk4_new(system, options->step ? options->step : default_step);
    for (size_t i = 0; i < system->blocks.count && flow->failure == TACTUS_OK; i++) {
        tac_block *block = system->blocks.items[i];
        if (block->kind->on_event || block->kind->guard_count)
            TAC_PUSH(flow->reactive, block);
        if (block->kind->accept_step)
            TAC_PUSH(flow->accepting, block);
        block->started = true;
        if (block->kind->start)
            block->kind->start(block->data, system->values + block->state,
                               &(tactus_hybrid_context){flow, block, false});
    }
    if (flow->failure != TACTUS_OK)
        return flow->failure;
    tac_guards_start(flow);
    tac_flow_restart(flow, 0);
    return flow->failure;
}

void tac_flow_stop(tac_flow *flow)
{
    for (size_t i = 0; i < flow->system->blocks.count; i++) {
        tac_block *block = flow->system->blocks.items[i];
        if (block->started && block->kind->stop)
            block->kind->stop(block->data);
        block->started = false;
    }
}

void tac_flow_release(tac_flow *flow)
{
    if (flow->solver)
        flow->solver->release(flow->solver);
    TAC_RELEASE(flow->reactive);
    TAC_RELEASE(flow->accepting);
    free(flow->watch.guards);
    free(flow->saved_watch.guards);
    free(flow->guards_at_begin);
    free(flow->low);
    free(flow->high);
    free(flow->crossed);
    free(flow->inputs_before);
    free(flow->saved_states);
}
