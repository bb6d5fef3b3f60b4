/* A whole model with named signals. It is granted the time of each input, so it integrates up to
 * there and never has to go back. It sends its outputs at its communication points, and again if an
 * input of that instant changes them. Its own clock reads zero at the federation's start time. */
#include "hybrid/federate/half.h"

#include "support/signal_names.h"
#include "support/value_text.h"

#include <tactus/hybrid_stock.h>

/* Each answer in a loop of two takes two steps, and all must come before the readers' turn. */
enum { MOST_REVISIONS = TAC_SIGNAL_STEPS / 2 - 10 };
static const double settled = 1e-13;

#define REFUSE(simulator, status, ...) TAC_FAIL(&(simulator)->error, TACTUS_##status, __VA_ARGS__)

/* A signal input gets a hold, which takes the values as events. */
static tactus_status add_input(tactus_hybrid_simulator *simulator, tactus_devs_model *model,
                               const tac_signal *input)
{
    tac_port *port = tac_port_find_below(model, false, input->name);
    if (!port)
        return REFUSE(simulator, NAME_NOT_FOUND, "the file feeds '%s', and %s has no such input",
                      input->name, tactus_devs_model_path(model));
    const tactus_devs_port *declared = tac_port_declaration(port);
    if (!tac_is_signal(declared)) {
        if (tac_value_class_of(declared) != TAC_REAL || declared->size != sizeof(double) ||
            input->has_start)
            return REFUSE(simulator, INVALID_COUPLING,
                          "the input '%s' takes events, so it must be a double with no 'start'",
                          input->name);
        TAC_PUSH(simulator->inlets, tac_copy_text(input->name));
        return TACTUS_OK;
    }
    char *name = tac_format("federation_input_%zu", simulator->inlets.count + 1);
    tactus_devs_model *hold = tactus_devs_model_find(model, name);
    tactus_status status =
        hold ? TACTUS_OK : tactus_hybrid_add_hold(model, name, input->start, &hold);
    TAC_PUSH(simulator->inlets, tac_format("%s.in", name));
    free(name);
    if (status != TACTUS_OK)
        return TAC_FAIL(&simulator->error, status, "%s", tactus_devs_model_error_message(model));
    TAC_PUSH(simulator->system.feeds, (tac_feed){hold, port});
    return TACTUS_OK;
}

tactus_status tac_half_add_inputs(tactus_hybrid_simulator *simulator, tactus_devs_model *model)
{
    const tac_signal_plan *plan = &simulator->signals.plan;
    if (simulator->options.role == TACTUS_HYBRID_ALONE || !model || simulator->signals.inputs)
        return TACTUS_OK;
    TAC_TRY(tac_signal_exchange_open(&simulator->signals, &simulator->error));
    if (!plan->json)
        return TACTUS_OK;
    if (simulator->options.role != TACTUS_HYBRID_WHOLE)
        return REFUSE(
            simulator, INVALID_SPLIT,
            "the %s half of a model cannot have named signals: run the whole model as one "
            "federate",
            tac_role_names[simulator->options.role]);
    if (simulator->options.publish_period)
        return REFUSE(
            simulator, INVALID_ARGUMENT,
            "a model with named signals sends them at its 'step', and takes no --publish");
    if (plan->outputs.count && !(plan->step > 0))
        return REFUSE(simulator, INVALID_ARGUMENT,
                      "this federate needs a 'step' in its file, at which to send its outputs");
    for (size_t i = 0; i < plan->inputs.count; i++)
        TAC_TRY(add_input(simulator, model, &plan->inputs.items[i]));
    return TACTUS_OK;
}

tactus_status tac_half_find_outputs(tactus_hybrid_simulator *simulator)
{
    const tac_signal_plan *plan = &simulator->signals.plan;
    for (size_t i = 0; i < plan->outputs.count; i++) {
        const tac_signal *output = &plan->outputs.items[i];
        const tac_signal_node *node = tac_system_find_signal(&simulator->system, output->name);
        if (!node)
            return REFUSE(simulator, NAME_NOT_FOUND,
                          "the file uses '%s', and %s has no such signal port", output->name,
                          tactus_devs_model_path(simulator->system.root));
        if (output->has_start)
            return REFUSE(simulator, INVALID_ARGUMENT,
                          "the model computes '%s', so the file cannot give it a 'start'",
                          output->name);
        TAC_PUSH(simulator->outlets, node->slot);
    }
    return TACTUS_OK;
}

static tactus_status take_inputs(tactus_hybrid_simulator *simulator, double time)
{
    for (size_t i = 0; i < simulator->inlets.count; i++) {
        tac_signal_value *input = &simulator->signals.inputs[i];
        if (!input->is_new)
            continue;
        input->is_new = false;
        tactus_status status = tactus_devs_inject(simulator->devs, time, simulator->inlets.items[i],
                                                  &input->value, sizeof input->value);
        TAC_TRY(tac_hybrid_adopt(simulator, status, tactus_devs_error_message(simulator->devs)));
    }
    return TACTUS_OK;
}

static tactus_status send_outputs(tactus_hybrid_simulator *simulator, bool is_first)
{
    tac_half *half = simulator->half;
    const char *changed = NULL;
    if (!simulator->outlets.count)
        return TACTUS_OK;
    tac_flow_load(&simulator->flow, simulator->now);
    for (size_t i = 0; i < simulator->outlets.count; i++) {
        double *sent = &simulator->signals.outputs[i].value;
        double value = simulator->system.values[simulator->outlets.items[i]];
        if (!is_first && fabs(value - *sent) <= settled * fabs(value))
            continue;
        *sent = value;
        changed = simulator->signals.plan.outputs.items[i].name;
    }
    if (!changed)
        return TACTUS_OK;
    half->revisions = is_first ? 0 : half->revisions + 1;
    if (half->revisions > MOST_REVISIONS)
        return tac_hybrid_adopt(
            simulator,
            REFUSE(simulator, ALGEBRAIC_LOOP,
                   "at time %.15g '%s' is in an algebraic loop with another federate, which does "
                   "not converge: put a state in it",
                   half->time, changed),
            simulator->error.message);
    return tac_half_check(simulator, tac_signal_exchange_send(&simulator->signals, half->federate,
                                                              tactus_float64(half->time), NULL));
}

/* In the federation's time. */
static double point_time(const tactus_hybrid_simulator *simulator, uint64_t index)
{
    const tac_signal_plan *plan = &simulator->signals.plan;
    return plan->step > 0
               ? tac_rounded(&simulator->half->resolution, tac_signal_plan_time(plan, index))
               : TAC_HYBRID_LAST_TIME;
}

/* Those who wait for its outputs must not take its last ones for those of this time. */
static tactus_status end_for_all(tactus_hybrid_simulator *simulator, bool is_short)
{
    tac_half *half = simulator->half;
    tactus_time now = tactus_float64(half->time);
    simulator->ended = true;
    if (is_short)
        TAC_TRY(
            tac_half_check(simulator, tac_signal_exchange_send(&simulator->signals, half->federate,
                                                               now, TAC_SIGNALS_ENDED_TAG)));
    return tac_half_check(simulator, tactus_end_run_at(half->federate, now));
}

/* `time` is the grant's, on the model's clock. */
static tactus_status act(tactus_hybrid_simulator *simulator, double time)
{
    tac_half *half = simulator->half;
    tac_signal_exchange *signals = &simulator->signals;
    if (signals->has_ended_source && !half->is_over)
        return end_for_all(simulator, true);
    TAC_TRY(take_inputs(simulator, time));
    TAC_TRY(tac_hybrid_coordinate(simulator, time));
    if (half->is_over)
        return TACTUS_OK;
    bool is_first = half->time == point_time(simulator, signals->index);
    signals->index += is_first;
    if (simulator->now == time && signals->index &&
        half->time == point_time(simulator, signals->index - 1) &&
        half->step < TAC_HALF_CLOSING_STEP)
        TAC_TRY(send_outputs(simulator, is_first));
    return simulator->ended ? end_for_all(simulator, simulator->now < time) : TACTUS_OK;
}

tactus_status tac_half_run_signals(tactus_hybrid_simulator *simulator, double until)
{
    tac_half *half = simulator->half;
    const tac_signal_plan *plan = &simulator->signals.plan;
    double limit = tac_rounded(&half->resolution, plan->start_time + until);
    while (!half->is_over && !simulator->ended) {
        double next = point_time(simulator, simulator->signals.index);
        if (next <= limit || limit >= half->end_time || half->resumes)
            TAC_TRY(tac_half_request(simulator, next, 0));
        else if (half->time < limit || half->step < TAC_HALF_CLOSING_STEP)
            TAC_TRY(tac_half_request(simulator, limit, TAC_HALF_CLOSING_STEP));
        else
            break;
        uint64_t index = simulator->signals.index;
        double time = half->time == limit ? until
                      : half->time == point_time(simulator, index)
                          ? tac_communication_point(0, plan->step, (double)index)
                      : index && half->time == point_time(simulator, index - 1)
                          ? simulator->now
                          : half->time - plan->start_time;
        TAC_TRY(act(simulator, fmax(time, simulator->now)));
    }
    return TACTUS_OK;
}
