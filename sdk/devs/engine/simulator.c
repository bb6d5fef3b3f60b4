/* A run's start, its end and its failure. */
#include "base/c_locale.h"
#include "base/number.h"
#include "devs/dynamic/dynamic.h"
#include "devs/engine/hierarchy.h"
#include "devs/engine/transition.h"
#include "devs/observe/extract.h"
#include "devs/observe/trace.h"

#include <stdarg.h>
#include <stdio.h>

enum { LOOP_ROUNDS = 100000, LOOP_ROUNDS_PER_ATOMIC = 10 };
static const double default_deadline = 0.005;

tactus_devs_simulator *tactus_devs_simulator_new(void)
{
    tactus_devs_simulator *simulator = TAC_NEW(tactus_devs_simulator);
    tac_schedule_init(&simulator->agenda);
    tac_values_grow(&simulator->values, 0);
    simulator->paced_time = -1;
    return simulator;
}

const char *tactus_devs_error_message(const tactus_devs_simulator *simulator)
{
    return simulator ? simulator->error.message : "the simulator is null";
}

tactus_status tac_run_adopt(tactus_devs_simulator *simulator, tactus_status status)
{
    if (status != TACTUS_OK && simulator->failure == TACTUS_OK) {
        simulator->failure = status;
        simulator->failure_message = simulator->error;
        simulator->halted = true;
    }
    return status;
}

void tac_run_fail(tactus_devs_simulator *simulator, tactus_status status,
                  const tactus_devs_model *model, const char *format, ...)
{
    if (simulator->failure != TACTUS_OK)
        return;
    tac_error cause;
    char now[TAC_NUMBER_TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)tac_vsnprintf(cause.message, sizeof cause.message, format, arguments);
    va_end(arguments);
    /* A very deep model's path must not crowd out the cause. */
    const char *path = tactus_devs_model_path(model ? model : simulator->tree->root);
    size_t length = strlen(path), longest = sizeof cause.message / 2;
    tac_error_set(&simulator->error, "%s%s at time %s: %s", length > longest ? "..." : "",
                  length > longest ? path + length - longest : path,
                  tac_format_double(simulator->now, now), cause.message);
    (void)tac_run_adopt(simulator, status);
}

tactus_status tac_run_status(tactus_devs_simulator *simulator)
{
    if (simulator->failure != TACTUS_OK)
        simulator->error = simulator->failure_message;
    return simulator->failure;
}

tactus_status tac_run_check(tactus_devs_simulator *simulator)
{
    if (!simulator)
        return TACTUS_INVALID_ARGUMENT;
    TAC_TRY(tac_run_status(simulator));
    if (simulator->stage != TAC_RUNNING)
        return TAC_FAIL(&simulator->error, TACTUS_INVALID_ARGUMENT, "the run has %s",
                        simulator->stage == TAC_FINISHED ? "finished" : "not started");
    return TACTUS_OK;
}

tactus_status tac_run_check_idle(tactus_devs_simulator *simulator)
{
    if (simulator->busy)
        return TAC_FAIL(&simulator->error, TACTUS_CALL_NOT_ALLOWED_FROM_WITHIN_CALLBACK,
                        "a model or an observer may not make this call: a step is under way");
    return TACTUS_OK;
}

static tactus_status read_options(tactus_devs_simulator *simulator, const tac_tree *tree,
                                  const tactus_devs_options *given)
{
    tactus_devs_options *options = &simulator->options;
    TAC_TRY(tac_copy_options(options, sizeof *options, given, "tactus_devs_options",
                             &simulator->error));
    const char *fault = (unsigned)options->formalism > TACTUS_DEVS_CLASSIC
                            ? "formalism is neither parallel nor classic"
                        : (unsigned)options->engine > TACTUS_DEVS_HIERARCHICAL
                            ? "engine is neither composed nor hierarchical"
                        : !(options->speed >= 0)    ? "speed must be zero or more"
                        : !(options->deadline >= 0) ? "deadline must be zero or more"
                                                    : NULL;
    if (fault)
        return TAC_FAIL(&simulator->error, TACTUS_INVALID_ARGUMENT, "the option %s", fault);
    if (options->deadline == 0)
        options->deadline = default_deadline;
    if (!options->zero_delay_limit)
        options->zero_delay_limit = LOOP_ROUNDS + LOOP_ROUNDS_PER_ATOMIC * tree->atomic_count;
    if (options->trace_file)
        options->trace_file = tac_slab_copy_text(&simulator->slab, options->trace_file);
    if (options->event_file)
        options->event_file = tac_slab_copy_text(&simulator->slab, options->event_file);
    simulator->watch_rounds = options->zero_delay_limit / 2;
    simulator->classic = options->formalism == TACTUS_DEVS_CLASSIC;
    return TACTUS_OK;
}

static tactus_status check_model(tactus_devs_simulator *simulator, const tactus_devs_model *model)
{
    tac_error *error = &simulator->error;
    if (simulator->tree)
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT,
                        "a simulator makes one run, and this one has been started");
    if (!model)
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT, "the model is null");
    const tac_tree *tree = tac_tree_of(model);
    if (model->parent)
        return TAC_FAIL(error, TACTUS_INVALID_MODEL, "%s is not an outermost model",
                        tactus_devs_model_path(model));
    if (tree->simulator)
        return TAC_FAIL(error, TACTUS_INVALID_MODEL,
                        "%s belongs to another simulator until that one is freed", model->name);
    if (tree->has_changed)
        return TAC_FAIL(error, TACTUS_INVALID_MODEL,
                        "an executive has changed %s in an earlier run: build it again",
                        model->name);
    if (tree->refusal != TACTUS_OK)
        return TAC_FAIL(error, tree->refusal, "%s", tree->first_error.message);
    return tac_tree_check_couplings(tree, error);
}

tactus_status tac_run_attach(tactus_devs_simulator *simulator, tactus_devs_model *model,
                             const tactus_devs_options *options)
{
    if (!simulator)
        return TACTUS_INVALID_ARGUMENT;
    TAC_TRY(check_model(simulator, model));
    TAC_TRY(read_options(simulator, tac_tree_of(model), options));
    simulator->tree = tac_tree_of(model);
    simulator->tree->simulator = simulator;
    tac_tree_rank(simulator->tree);
    for (size_t i = 0; i < tac_port_count(model, true); i++)
        tac_routes_tap(simulator, tac_port_at(model, true, i));
    return TACTUS_OK;
}

static void make_engine(tactus_devs_simulator *simulator, uint32_t place)
{
    tactus_devs_model *root = simulator->tree->root;
    if (simulator->options.engine == TACTUS_DEVS_HIERARCHICAL && !root->coupled->composed) {
        simulator->hierarchy = tac_hierarchy_new(simulator);
        return;
    }
    simulator->kernel = tac_kernel_new(simulator);
    simulator->results = &simulator->kernel->boundary;
    for (tactus_devs_model *model = root; model; model = tac_walk_next(root, model))
        if (model->form == TAC_ATOMIC && model->place == place)
            tac_kernel_add_part(simulator->kernel, model);
}

tactus_status tac_run_launch(tactus_devs_simulator *simulator, uint32_t place)
{
    TAC_TRY(tac_run_adopt(simulator, tac_trace_open(simulator)));
    TAC_TRY(tac_run_adopt(simulator, tac_extract_begin(simulator)));
    make_engine(simulator, place);
    tac_routes_prepare(simulator);
    tac_routes_wire(simulator);
    if (simulator->tree->has_executive)
        (void)tac_run_adopt(simulator, tac_dynamic_begin(simulator));
    simulator->stage = TAC_RUNNING;
    simulator->busy = true;
    const tactus_devs_model *root = simulator->tree->root;
    for (const tactus_devs_model *model = root; model; model = tac_walk_next(root, model)) {
        if (!model->context)
            continue;
        double time = tac_part_start(model->context);
        if (simulator->kernel)
            tac_kernel_schedule(simulator->kernel, model->context, time);
        else
            tac_hierarchy_schedule(simulator->hierarchy, model->context, time);
    }
    if (simulator->hierarchy)
        tac_hierarchy_begin(simulator->hierarchy);
    if (simulator->dynamic)
        tac_dynamic_apply(simulator);
    simulator->busy = false;
    return tac_run_status(simulator);
}

tactus_status tactus_devs_start(tactus_devs_simulator *simulator, tactus_devs_model *model,
                                const tactus_devs_options *options)
{
    TAC_TRY(tac_run_attach(simulator, model, options));
    return tac_run_launch(simulator, 0);
}

static void stop_models(tactus_devs_simulator *simulator)
{
    const tactus_devs_model *root = simulator->tree->root;
    simulator->busy = true;
    for (const tactus_devs_model *model = root; model; model = tac_walk_next(root, model))
        if (model->context && model->kind->atomic.stop)
            model->kind->atomic.stop(tac_state_of(model->context), model->context);
    simulator->busy = false;
}

tactus_status tactus_devs_finish(tactus_devs_simulator *simulator)
{
    if (!simulator)
        return TACTUS_INVALID_ARGUMENT;
    TAC_TRY(tac_run_check_idle(simulator));
    if (simulator->tree && simulator->stage != TAC_FINISHED) {
        double last_step = simulator->now;
        double end =
            simulator->failure == TACTUS_OK ? fmax(last_step, simulator->clear_until) : last_step;
        simulator->now = end;
        stop_models(simulator);
        simulator->now = last_step; /* the last event of a trace belongs to the last step */
        tac_extract_end(simulator);
        simulator->now = end;
        tac_trace_close(simulator);
        if (simulator->driver)
            simulator->driver->finish(simulator);
        simulator->stage = TAC_FINISHED;
    }
    return tac_run_status(simulator);
}

/* Leaves the tree as it was before the start. */
static void detach(tactus_devs_simulator *simulator)
{
    tac_tree *tree = simulator->tree;
    if (tree->abandoned) {
        tac_tree_destroy(tree);
        return;
    }
    tree->simulator = NULL;
    tac_tree_unplace_groups(tree);
    for (size_t i = 0; i < simulator->taps.count; i++)
        simulator->taps.items[i]->tapped = false;
    for (tactus_devs_model *model = tree->root; model; model = tac_walk_next(tree->root, model)) {
        model->context = NULL;
        model->streams = NULL;
        model->place = 0;
    }
}

void tactus_devs_simulator_free(tactus_devs_simulator *simulator)
{
    if (!simulator || simulator->busy)
        return;
    (void)tactus_devs_finish(simulator);
    if (simulator->driver)
        simulator->driver->release(simulator);
    if (simulator->tree)
        detach(simulator);
    if (simulator->kernel)
        tac_kernel_release(simulator->kernel);
    tac_hierarchy_free(simulator->hierarchy);
    tac_dynamic_free(simulator);
    TAC_RELEASE(simulator->bound_ports);
    tac_values_drop_full(&simulator->values);
    TAC_RELEASE(simulator->values.full);
    free(simulator->values.block);
    free(simulator->agenda.slots);
    TAC_RELEASE(simulator->taps);
    TAC_RELEASE(simulator->reached);
    TAC_RELEASE(simulator->pending_ports);
    TAC_RELEASE(simulator->imminent);
    TAC_RELEASE(simulator->select_choices);
    TAC_RELEASE(simulator->observers);
    tac_map_release(&simulator->tap_numbers, NULL);
    tac_map_release(&simulator->inlets, NULL);
    tac_map_release(&simulator->suspects, NULL);
    tac_map_release(&simulator->data, NULL);
    tac_slab_release(&simulator->slab);
    free(simulator);
}
