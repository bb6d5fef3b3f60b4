/* A hybrid run's start, its end and its queries. */
#include "hybrid/federate/half.h"

#include "base/number.h"
#include "devs/engine/simulator.h"
#include "support/output.h"

#include <strings.h>

static const double default_tolerance = 1e-8;

tactus_hybrid_simulator *tactus_hybrid_simulator_new(void)
{
    tactus_hybrid_simulator *simulator = TAC_NEW(tactus_hybrid_simulator);
    simulator->devs = tactus_devs_simulator_new();
    return simulator;
}

const char *tactus_hybrid_error_message(const tactus_hybrid_simulator *simulator)
{
    return simulator ? simulator->error.message : "the simulator is null";
}

tactus_devs_simulator *tactus_hybrid_devs(tactus_hybrid_simulator *simulator)
{
    return simulator ? simulator->devs : NULL;
}

tactus_status tac_hybrid_adopt(tactus_hybrid_simulator *simulator, tactus_status status,
                               const char *message)
{
    if (status != TACTUS_OK && simulator->failure == TACTUS_OK)
        simulator->failure = TAC_FAIL(&simulator->failure_message, status, "%s", message);
    if (simulator->failure != TACTUS_OK)
        simulator->error = simulator->failure_message;
    return simulator->failure;
}

void tac_hybrid_deliver(tactus_hybrid_simulator *simulator, double time, const tac_block *block,
                        size_t port, tactus_bytes value)
{
    tac_agenda_add(simulator->devs, time, tac_port_at(block->model, true, port), block->model->rank,
                   value);
}

static void emit(void *context, const tac_block *block, size_t port, tactus_bytes value)
{
    tactus_hybrid_simulator *simulator = context;
    if (simulator->has_devs)
        tac_hybrid_deliver(simulator, simulator->now, block, port, value);
    else
        tac_half_send(simulator, block->part->block, port, value);
}

const char *const tac_role_names[] = {"", "continuous", "discrete", "whole", "alone"};

tactus_hybrid_role tac_role_named(const char *name)
{
    for (size_t i = 1; i < TAC_COUNT(tac_role_names); i++)
        if (strcasecmp(name, tac_role_names[i]) == 0)
            return (tactus_hybrid_role)i;
    return TACTUS_HYBRID_DEFAULT_ROLE;
}

static tactus_status read_environment(tactus_hybrid_options *options, tac_error *error)
{
    const char *role = getenv("TACTUS_HYBRID_ROLE"), *period = getenv("TACTUS_HYBRID_PUBLISH");
    if (!options->publish_period && period && *period &&
        !tac_parse_double(period, &options->publish_period))
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT,
                        "TACTUS_HYBRID_PUBLISH is a period, such as 0.5, not \"%s\"", period);
    if (options->role == TACTUS_HYBRID_DEFAULT_ROLE)
        options->role = role && *role ? tac_role_named(role) : TACTUS_HYBRID_ALONE;
    if (options->role == TACTUS_HYBRID_DEFAULT_ROLE)
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT,
                        "TACTUS_HYBRID_ROLE is continuous, discrete or whole, not \"%s\"", role);
    return TACTUS_OK;
}

static void warn_of_idle_tolerances(const tactus_hybrid_options *options)
{
    static const char line[] = "RK4 has a fixed step and no error control, so the tolerance has no "
                               "effect: shorten the step, or choose the solver cvode";
    if (options->solver != TACTUS_HYBRID_RK4 || options->role == TACTUS_HYBRID_DISCRETE ||
        (!options->relative_tolerance && !options->absolute_tolerance))
        return;
    if (options->log)
        options->log(TACTUS_LOG_WARNING, line, options->context);
    else
        tac_say("warning: %s", line);
}

static tactus_status read_options(tactus_hybrid_options *options,
                                  const tactus_hybrid_options *given, double usual_tolerance,
                                  tac_error *error)
{
    TAC_TRY(tac_copy_options(options, sizeof *options, given, "tactus_hybrid_options", error));
    TAC_TRY(read_environment(options, error));
    const struct {
        const char *name;
        double value;
    } numbers[] = {{"step", options->step},
                   {"relative_tolerance", options->relative_tolerance},
                   {"absolute_tolerance", options->absolute_tolerance},
                   {"zeno_interval", options->zeno_interval},
                   {"sample_period", options->sample_period},
                   {"publish_period", options->publish_period}};
    for (size_t i = 0; i < TAC_COUNT(numbers); i++)
        if (!(numbers[i].value >= 0 && isfinite(numbers[i].value)))
            return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT,
                            "the option %s must be finite and not negative", numbers[i].name);
    if ((unsigned)options->solver > TACTUS_HYBRID_CVODE ||
        (unsigned)options->role > TACTUS_HYBRID_ALONE)
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT, "the option solver or role is unknown");
    if (!tactus_hybrid_has_solver(options->solver))
        return TAC_FAIL(error, TACTUS_NOT_IN_THIS_BUILD,
                        "this build of Tactus has no CVODE: install SUNDIALS (on Debian, "
                        "libsundials-dev) and configure with -Dcvode=enabled, or use RK4");
    warn_of_idle_tolerances(options);
    if (!options->relative_tolerance)
        options->relative_tolerance = usual_tolerance > 0 ? usual_tolerance : default_tolerance;
    if (!options->absolute_tolerance)
        options->absolute_tolerance = options->relative_tolerance / 100;
    return TACTUS_OK;
}

static tactus_status adopt_devs(tactus_hybrid_simulator *simulator, tactus_status status)
{
    return tac_hybrid_adopt(simulator, status, tactus_devs_error_message(simulator->devs));
}

static tactus_status adopt_recorder(tactus_hybrid_simulator *simulator, tactus_status status)
{
    return tac_hybrid_adopt(simulator, status, simulator->recorder.error.message);
}

/* Both halves of a federated run do all of this, and so number the parts alike. */
static tactus_status preprocess(tactus_hybrid_simulator *simulator, tactus_devs_model *model)
{
    tac_system *system = &simulator->system;
    TAC_TRY(tac_hybrid_adopt(simulator, tac_system_wire(system, model, &simulator->error),
                             simulator->error.message));
    tac_system_lay_out(system);
    for (size_t i = 0; i < system->blocks.count; i++)
        system->blocks.items[i]->part->mailbox = &simulator->mailbox;
    TAC_TRY(
        tac_hybrid_adopt(simulator, tac_half_find_outputs(simulator), simulator->error.message));
    return adopt_recorder(simulator,
                          tac_recorder_choose(&simulator->recorder, system, &simulator->options));
}

/* A federate joins before its models start, so that the other half hears if they fail. */
static tactus_status launch(tactus_hybrid_simulator *simulator)
{
    tactus_hybrid_role role = simulator->options.role;
    if (role != TACTUS_HYBRID_ALONE)
        TAC_TRY(tac_half_join(simulator));
    if (role != TACTUS_HYBRID_CONTINUOUS) {
        simulator->has_devs = true;
        TAC_TRY(adopt_devs(simulator, simulator->half ? tac_saver_launch(&simulator->half->saver,
                                                                         simulator->devs, 0)
                                                      : tac_run_launch(simulator->devs, 0)));
    }
    if (role == TACTUS_HYBRID_DISCRETE)
        return TACTUS_OK;
    TAC_TRY(adopt_recorder(simulator, tac_recorder_open(&simulator->recorder)));
    simulator->flow =
        (tac_flow){&simulator->system, &simulator->options, &simulator->recorder, emit, simulator};
    simulator->has_flow = true;
    return tac_hybrid_adopt(simulator, tac_flow_start(&simulator->flow),
                            simulator->flow.error.message);
}

tactus_status tactus_hybrid_start(tactus_hybrid_simulator *simulator, tactus_devs_model *model,
                                  const tactus_hybrid_options *options)
{
    if (!simulator)
        return TACTUS_INVALID_ARGUMENT;
    if (simulator->started)
        return TAC_FAIL(&simulator->error, TACTUS_INVALID_ARGUMENT,
                        "a simulator makes one run, and this one has been started");
    TAC_TRY(
        read_options(&simulator->options, options, simulator->usual_tolerance, &simulator->error));
    tactus_status status = tac_half_add_inputs(simulator, model);
    if (status != TACTUS_OK) {
        simulator->started = true;
        return tac_hybrid_adopt(simulator, status, simulator->error.message);
    }
    status = tac_run_attach(simulator->devs, model, simulator->options.devs);
    if (status != TACTUS_OK)
        return TAC_FAIL(&simulator->error, status, "%s",
                        tactus_devs_error_message(simulator->devs));
    simulator->started = simulator->busy = true;
    status = preprocess(simulator, model);
    status = status == TACTUS_OK ? launch(simulator) : status;
    if (status == TACTUS_OK && simulator->half)
        status =
            tac_hybrid_adopt(simulator, tac_saver_start(&simulator->half->saver, &simulator->error),
                             simulator->error.message);
    simulator->busy = false;
    if (status != TACTUS_OK)
        tac_half_leave(simulator);
    return status;
}

static tactus_status check_idle(tactus_hybrid_simulator *simulator)
{
    if (!simulator)
        return TACTUS_INVALID_ARGUMENT;
    if (simulator->busy)
        return TAC_FAIL(&simulator->error, TACTUS_CALL_NOT_ALLOWED_FROM_WITHIN_CALLBACK,
                        "a model or an observer may not make this call: the run is under way");
    return TACTUS_OK;
}

tactus_status tactus_hybrid_run(tactus_hybrid_simulator *simulator, double until)
{
    TAC_TRY(check_idle(simulator));
    TAC_TRY(tac_hybrid_adopt(simulator, TACTUS_OK, NULL));
    char given[TAC_NUMBER_TEXT_SIZE], now[TAC_NUMBER_TEXT_SIZE];
    if (!simulator->started || simulator->finished)
        return TAC_FAIL(&simulator->error, TACTUS_INVALID_ARGUMENT, "the run has %s",
                        simulator->finished ? "finished" : "not started");
    if (!(until >= simulator->now))
        return TAC_FAIL(&simulator->error,
                        until >= 0 ? TACTUS_LOGICAL_TIME_ALREADY_PASSED
                                   : TACTUS_INVALID_LOGICAL_TIME,
                        "a run cannot end at %s: it is at %s", tac_format_double(until, given),
                        tac_format_double(simulator->now, now));
    if (simulator->ended)
        return TACTUS_OK;
    simulator->busy = true;
    tactus_status status = simulator->half ? tac_half_run(simulator, until + 0.0)
                                           : tac_hybrid_coordinate(simulator, until + 0.0);
    if (status == TACTUS_OK && simulator->has_flow && simulator->system.blocks.count) {
        if (!tac_flow_verify(&simulator->flow, simulator->now))
            status =
                tac_hybrid_adopt(simulator, simulator->flow.failure, simulator->flow.error.message);
        tac_flow_load(&simulator->flow, simulator->now);
    }
    simulator->busy = false;
    if (status != TACTUS_OK || simulator->ended)
        tac_half_leave(simulator);
    return status;
}

static void finish_flow(tactus_hybrid_simulator *simulator)
{
    tac_recorder *recorder = &simulator->recorder;
    if (recorder->active) {
        tac_recorder_cut(recorder, simulator->now);
        if (simulator->failure == TACTUS_OK)
            tac_recorder_add(recorder, simulator->now);
        tac_recorder_flush(recorder, simulator->now);
    }
    tac_flow_stop(&simulator->flow);
}

tactus_status tactus_hybrid_finish(tactus_hybrid_simulator *simulator)
{
    TAC_TRY(check_idle(simulator));
    if (simulator->started && !simulator->finished) {
        simulator->busy = simulator->finished = simulator->mailbox.closing = true;
        if (simulator->has_flow)
            finish_flow(simulator);
        if (simulator->now < TAC_HYBRID_LAST_TIME)
            tac_run_reach(simulator->devs, simulator->now);
        (void)adopt_devs(simulator, tactus_devs_finish(simulator->devs));
        tac_half_leave(simulator);
        simulator->failure = tac_recorder_close(&simulator->recorder, simulator->failure,
                                                &simulator->failure_message);
        simulator->busy = false;
    }
    return tac_hybrid_adopt(simulator, TACTUS_OK, NULL);
}

void tactus_hybrid_simulator_free(tactus_hybrid_simulator *simulator)
{
    if (!simulator || simulator->busy)
        return;
    (void)tactus_hybrid_finish(simulator);
    tac_flow_release(&simulator->flow);
    tac_recorder_release(&simulator->recorder);
    tac_system_release(&simulator->system);
    tactus_devs_simulator_free(simulator->devs);
    tac_signal_exchange_release(&simulator->signals);
    for (size_t i = 0; i < simulator->inlets.count; i++)
        free(simulator->inlets.items[i]);
    TAC_RELEASE(simulator->inlets);
    TAC_RELEASE(simulator->outlets);
    TAC_RELEASE(simulator->mailbox.letters);
    tac_buffer_release(&simulator->mailbox.values);
    free(simulator);
}

double tactus_hybrid_time(const tactus_hybrid_simulator *simulator)
{
    return simulator ? simulator->now : NAN;
}

bool tactus_hybrid_has_ended(const tactus_hybrid_simulator *simulator)
{
    return simulator && simulator->ended;
}

tactus_status tactus_hybrid_get_signal(tactus_hybrid_simulator *simulator, const char *name,
                                       double *value)
{
    TAC_TRY(check_idle(simulator));
    if (!name || !value)
        return TAC_FAIL(&simulator->error, TACTUS_INVALID_ARGUMENT, "the name or result is null");
    const tac_signal_node *node =
        simulator->has_flow ? tac_system_find_signal(&simulator->system, name) : NULL;
    if (!node)
        return TAC_FAIL(&simulator->error, TACTUS_NAME_NOT_FOUND,
                        "no signal \"%s\" is computed here", name);
    *value = simulator->system.values[node->slot];
    return TACTUS_OK;
}

const double *tactus_hybrid_state(const tactus_hybrid_simulator *simulator,
                                  const tactus_devs_model *model)
{
    const tac_part *part = tac_part_of(model);
    if (!simulator || !simulator->has_flow || !part || part->mailbox != &simulator->mailbox)
        return NULL;
    return simulator->system.values + simulator->system.blocks.items[part->block]->state;
}

const char *tactus_hybrid_signal_name(const tactus_hybrid_simulator *simulator, size_t position)
{
    return simulator && position < simulator->recorder.names.count
               ? simulator->recorder.names.items[position]
               : NULL;
}

tactus_status tactus_hybrid_get_statistics(tactus_hybrid_simulator *simulator,
                                           tactus_hybrid_statistics *statistics)
{
    if (!simulator)
        return TACTUS_INVALID_ARGUMENT;
    tactus_hybrid_statistics known = {.size = sizeof known,
                                      .parts = simulator->system.blocks.count,
                                      .states = simulator->system.state_count,
                                      .steps = simulator->flow.steps,
                                      .evaluations = simulator->system.evaluations,
                                      .events = simulator->flow.events,
                                      .rollbacks = simulator->flow.rollbacks};
    return tac_copy_result(statistics, &known, sizeof known, "tactus_hybrid_statistics",
                           &simulator->error);
}
