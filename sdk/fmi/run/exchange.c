/* Model Exchange: an FMU as a part of a hybrid model. One that runs alone or as a federate is a
 * part of a model of its own, and has signal ports only if it shares that with other FMUs. */
#include "devs/model/model.h"
#include "fmi/instance/nominals.h"
#include "fmi/run/dependencies.h"
#include "fmi/run/fmu.h"

/* A part's data is a pointer to its FMU. */
static tactus_fmu *fmu_of(const void *data)
{
    return *(tactus_fmu *const *)data;
}

static double own_time(const tactus_fmu *fmu, double engine_time)
{
    return fmin(fmax(fmu->exchange.origin + engine_time, fmu->exchange.event_time),
                fmu->plan.limit);
}

static tactus_status set_signal(tactus_fmu *fmu, const tac_variable *variable, const double *signal)
{
    tactus_fmu_type type = variable->public.type;
    fmu->value.size = 0;
    for (size_t i = 0; i < variable->public.count; i++) {
        /* The engine has yet to compute it, and no output that it now asks for needs it. */
        if (isnan(signal[i]))
            return TACTUS_OK;
        double number = type == TACTUS_FMU_BOOLEAN ? signal[i] != 0
                        : tac_is_real(type)        ? signal[i]
                                                   : round(signal[i]);
        if (!tac_append_number(&fmu->value, type, number))
            return fmu->instance.failure =
                       TAC_FAIL(&fmu->instance.error, TACTUS_MODEL_FAILED,
                                "the input \"%.200s\" is of the type %s, which cannot hold %g",
                                variable->public.name, variable->public.type_name, signal[i]);
    }
    return tac_fmu_put(fmu, variable, tac_buffer_bytes(&fmu->value));
}

static tactus_status set_signals(tactus_fmu *fmu, const double *input, bool continuous)
{
    const tac_variables *ports = &fmu->exchange.input_ports;
    for (size_t i = 0; input && i < ports->count; i += ports->items[i]->public.count)
        if ((ports->items[i]->variability == TAC_CONTINUOUS) == continuous)
            TAC_TRY(set_signal(fmu, ports->items[i], input + i));
    return TACTUS_OK;
}

/* An FMU that has ended the run stays in event mode, where it can only be read. */
static tactus_status move_to(tactus_fmu *fmu, double time, const double *state, const double *input)
{
    if (fmu->ended)
        return TACTUS_OK;
    TAC_TRY(tac_instance_put_point(&fmu->instance, time, state));
    for (size_t i = 0; i < fmu->inputs.count; i++) {
        const tac_input_column *column = &fmu->inputs.items[i];
        if (column->variable->variability == TAC_CONTINUOUS)
            TAC_TRY(tac_fmu_put(fmu, column->variable, tac_input_value(column, time, &fmu->value)));
    }
    return set_signals(fmu, input, true);
}

static tactus_status visit(const tactus_hybrid_point *at)
{
    tactus_fmu *fmu = fmu_of(at->data);
    return move_to(fmu, own_time(fmu, at->time), at->state, at->input);
}

static void spoil(double *result, size_t count)
{
    for (size_t i = 0; i < count; i++)
        result[i] = NAN;
}

static void evaluate(const tactus_hybrid_point *at, tac_fmi_function function, double *result,
                     size_t count)
{
    if (visit(at) || tac_instance_get_vector(&fmu_of(at->data)->instance, function, result, count))
        spoil(result, count);
}

static void derivatives(const tactus_hybrid_point *at, double *result)
{
    evaluate(at, TAC_FMI_GET_RATES, result, fmu_of(at->data)->description.public.state_count);
}

static void guards(const tactus_hybrid_point *at, double *result)
{
    evaluate(at, TAC_FMI_GET_INDICATORS, result,
             fmu_of(at->data)->description.public.indicator_count);
}

static void output(const tactus_hybrid_point *at, double *result)
{
    tactus_fmu *fmu = fmu_of(at->data);
    const tac_variables *ports = &fmu->exchange.output_ports;
    tactus_status status = visit(at);
    for (size_t i = 0; i < ports->count && status == TACTUS_OK;) {
        const tac_variable *variable = ports->items[i];
        status = tac_instance_get(&fmu->instance, variable, &fmu->value);
        for (size_t k = 0; k < variable->public.count && status == TACTUS_OK; k++)
            result[i++] = (double)tac_number_at(variable->public.type, fmu->value.data, k);
    }
    if (status != TACTUS_OK)
        spoil(result, ports->count);
}

/* A discrete input is taken only at an event, as a discrete output changes only at one. */
static bool depends(const void *data, size_t output_port, size_t input_port)
{
    const tac_exchange *exchange = &fmu_of(data)->exchange;
    const tac_variable *result = exchange->output_ports.items[output_port];
    const tac_variable *input = exchange->input_ports.items[input_port];
    if (input->variability != TAC_CONTINUOUS || result->variability != TAC_CONTINUOUS)
        return false;
    return tac_dependency_of(result, input, false) != TACTUS_FMU_INDEPENDENT;
}

static double next_own_time(const tactus_fmu *fmu)
{
    return fmin(fmu->exchange.next_time, tac_inputs_next_time(&fmu->inputs));
}

static double next_time(const void *data)
{
    const tactus_fmu *fmu = fmu_of(data);
    if (fmu->ended)
        return TACTUS_DEVS_NEVER;
    if (fmu->exchange.wants_first_event)
        return 0;
    /* No solver steps past an event, and one just after the stop time never comes. */
    double wall = nextafter(fmu->plan.limit - fmu->exchange.origin, HUGE_VAL);
    return fmax(fmin(next_own_time(fmu) - fmu->exchange.origin, wall),
                fmu->exchange.engine_event_time);
}

/* A failure asks for an event too, since only there can a part report one. */
static bool accept_step(const tactus_hybrid_point *at)
{
    tactus_fmu *fmu = fmu_of(at->data);
    bool wants_event = false;
    if (fmu->plan.interface->needs_completed_step && !fmu->ended && visit(at) == TACTUS_OK)
        (void)tac_instance_complete_step(&fmu->instance, &wants_event, &fmu->exchange.wants_end);
    return wants_event || fmu->exchange.wants_end ||
           (fmu->instance.failure && !fmu->instance.discarded);
}

static tactus_status leave_event_mode(tactus_fmu *fmu, double *state)
{
    tac_exchange *exchange = &fmu->exchange;
    TAC_TRY(tac_fmu_instance_settle(&fmu->instance, &exchange->next_time, &fmu->ended));
    /* Some FMUs go on naming a time that has come. */
    if (!(exchange->next_time > exchange->event_time))
        exchange->next_time = HUGE_VAL;
    if (!fmu->ended)
        TAC_TRY(tac_instance_switch(&fmu->instance, TAC_FMI_ENTER_CONTINUOUS));
    size_t count = fmu->description.public.state_count;
    TAC_TRY(tac_instance_get_vector(&fmu->instance, TAC_FMI_GET_STATES, state, count));
    /* An FMU should say when these change, but to ask is cheaper than to rely on that. */
    if (!exchange->nominals)
        exchange->nominals = tac_allocate(count + 1, sizeof(double));
    return fmu->ended ? TACTUS_OK : tac_read_nominals(&fmu->instance, exchange->nominals);
}

static void nominals(const void *data, double *result)
{
    const tactus_fmu *fmu = fmu_of(data);
    memcpy(result, fmu->exchange.nominals, fmu->description.public.state_count * sizeof *result);
}

static tactus_status handle(tactus_fmu *fmu, const tactus_hybrid_event *event)
{
    tac_exchange *exchange = &fmu->exchange;
    /* Through the engine's time it might be rounded, and the FMU would then miss its event. */
    bool is_exact = event->timed && !exchange->wants_first_event;
    fmu->time = exchange->event_time = is_exact ? next_own_time(fmu) : own_time(fmu, event->time);
    exchange->engine_event_time = event->time;
    exchange->wants_first_event = false;
    TAC_TRY(move_to(fmu, fmu->time, event->state, event->input));
    if (fmu->plan.options.event_rows)
        (void)tac_fmu_record(fmu);
    if ((fmu->ended = exchange->wants_end))
        return TACTUS_OK;
    TAC_TRY(tac_instance_switch(&fmu->instance, TAC_FMI_ENTER_EVENT));
    TAC_TRY(set_signals(fmu, event->input, false));
    if (exchange->simulator) {
        tac_fmu_take_inputs(fmu, fmu->time);
        TAC_TRY(tac_fmu_flush(fmu));
    }
    TAC_TRY(leave_event_mode(fmu, event->state));
    if (fmu->plan.options.event_rows)
        (void)tac_fmu_record(fmu);
    return TACTUS_OK;
}

static void report(const tactus_fmu *fmu, tactus_status status, tactus_hybrid_context *self)
{
    if (status != TACTUS_OK)
        tactus_hybrid_fail(self, "%s", fmu->instance.error.message);
    else if (fmu->ended)
        tactus_hybrid_end_run(self);
}

static void on_event(const tactus_hybrid_event *event, tactus_hybrid_context *self)
{
    tactus_fmu *fmu = fmu_of(event->data);
    report(fmu, fmu->ended ? TACTUS_OK : handle(fmu, event), self);
}

static const char *explain(const void *data)
{
    const char *message = fmu_of(data)->instance.error.message;
    return *message ? message : NULL;
}

static void start_initialized(void *data, double *state, tactus_hybrid_context *self)
{
    tactus_fmu *fmu = fmu_of(data);
    tac_exchange *exchange = &fmu->exchange;
    exchange->event_time = fmu->exchange.origin;
    exchange->engine_event_time = 0;
    exchange->wants_end = false;
    exchange->wants_first_event = exchange->input_ports.count > 0; /* signals have no value yet */
    report(fmu, leave_event_mode(fmu, state), self);
}

static void start_part(void *data, double *state, tactus_hybrid_context *self)
{
    tactus_fmu *fmu = fmu_of(data);
    if (tac_fmu_open(fmu, NULL) || tac_instance_switch(&fmu->instance, TAC_FMI_EXIT_INITIALIZATION))
        report(fmu, TACTUS_MODEL_FAILED, self);
    else
        start_initialized(data, state, self);
}

static void stop_part(void *data)
{
    (void)tac_instance_close(&fmu_of(data)->instance);
    tac_archive_clean(&fmu_of(data)->archive);
}

static void release_part(void *data)
{
    tactus_fmu_free(fmu_of(data));
}

/* Completes the kind with what every FMU's part has. */
static tactus_status add_part(tactus_devs_model *parent, const char *name, tactus_fmu *fmu,
                              tactus_hybrid_atomic *kind, tactus_devs_model **added)
{
    const tactus_fmu_description *description = &fmu->description.public;
    tactus_hybrid_crossing *crossings =
        tac_allocate(description->indicator_count + 1, sizeof *crossings);
    for (size_t i = 0; i < description->indicator_count; i++)
        crossings[i] = TACTUS_HYBRID_SIGN_CHANGE;
    kind->size = sizeof *kind;
    kind->name = "fmu";
    kind->data_size = sizeof(tactus_fmu *);
    kind->state_count = description->state_count;
    kind->derivatives = description->state_count ? derivatives : NULL;
    kind->guard_count = description->indicator_count;
    kind->guards = description->indicator_count ? guards : NULL;
    kind->crossings = crossings;
    kind->next_time = next_time;
    kind->on_event = on_event;
    kind->accept_step = accept_step;
    kind->explain = explain;
    kind->nominals = nominals;
    kind->save = fmu->plan.interface->serializes ? tac_fmu_save_part : NULL;
    kind->restore = fmu->plan.interface->serializes ? tac_fmu_restore_part : NULL;
    tactus_status status = tactus_hybrid_add_atomic(parent, name, kind, &fmu, NULL, added);
    free(crossings);
    return status;
}

/* The engine's messages start with the part's path, which means nothing to the user here. */
static tactus_status adopt_engine(tactus_fmu *fmu, tactus_status status)
{
    if (status == TACTUS_OK)
        return tac_fmu_fail(fmu, status, NULL);
    const char *message = tactus_hybrid_error_message(fmu->exchange.simulator);
    if (fmu->exchange.is_joint) {
        tac_error reason;
        tac_error_set(&reason, "in the joint solver%s: %s",
                      fmu->exchange.origin ? ", whose time is counted from the start" : "",
                      message);
        return tac_fmu_fail(fmu, status, reason.message);
    }
    const char *time = strstr(message, " at time "), *cause = time ? strstr(time, ": ") : NULL;
    tac_error reason;
    tac_error_set(&reason, "%.200s at time %.15g: %s", fmu->description.public.model_name,
                  fmu->exchange.origin + tactus_hybrid_time(fmu->exchange.simulator),
                  cause ? cause + 2 : message);
    return tac_fmu_fail(fmu, status, reason.message);
}

tactus_status tac_exchange_add(tactus_devs_model *model, tactus_fmu *fmu,
                               const tactus_devs_port *inputs, const tactus_devs_port *outputs)
{
    tactus_hybrid_atomic kind = {.inputs = inputs, .outputs = outputs, .start = start_initialized};
    if (fmu->exchange.output_ports.count) {
        kind.output = output;
        kind.depends = depends;
    }
    kind.watches_inputs = fmu->exchange.input_ports.count > 0;
    fmu->exchange.origin = fmu->time;
    tactus_devs_model *part = NULL;
    tactus_status status = add_part(model, fmu->exchange.name, fmu, &kind, &part);
    fmu->exchange.part = part;
    return status;
}

/* The solver is the first that is named, with the least step and tolerance of any part. */
static tactus_hybrid_options choose_solver(const tac_fmu_list *parts)
{
    tactus_hybrid_options options = {sizeof options, parts->items[0]->plan.solver, HUGE_VAL,
                                     HUGE_VAL, .role = TACTUS_HYBRID_ALONE};
    for (size_t i = parts->count; i--;) {
        const tac_fmu_plan *plan = &parts->items[i]->plan;
        const tactus_fmu_options *given = &plan->options;
        options.solver = given->solver ? plan->solver : options.solver;
        options.step = fmin(options.step, given->solver_step ? given->solver_step : given->step);
        if (given->tolerance)
            options.relative_tolerance = fmin(options.relative_tolerance, given->tolerance);
    }
    if (options.solver != TACTUS_HYBRID_CVODE || isinf(options.relative_tolerance))
        options.relative_tolerance = 0;
    return options;
}

tactus_status tac_exchange_launch(tactus_fmu *fmu, tactus_devs_model *model)
{
    const tac_fmu_list *parts = &fmu->exchange.parts;
    tactus_hybrid_options options = choose_solver(parts);
    tactus_hybrid_simulator *simulator = tactus_hybrid_simulator_new();
    for (size_t i = 0; i < parts->count; i++) {
        tactus_fmu *part = parts->items[i];
        part->exchange.simulator = simulator;
        if (options.solver != TACTUS_HYBRID_CVODE && part->plan.tolerance_is_given)
            tac_fmu_warn(
                part, "RK4 has a fixed step and no error control, so the tolerance reaches only "
                      "the FMU's own code: shorten the solver's step, or choose the solver cvode");
        part->plan.tolerance_is_given = false; /* a restart is not to warn again */
    }
    tactus_status status = tactus_hybrid_start(simulator, model, &options);
    tactus_devs_model_free(model);
    return adopt_engine(fmu, status);
}

tactus_status tac_exchange_start(tactus_fmu *fmu)
{
    static const char path[] = "fmu.wake";
    tactus_devs_model *model = tactus_devs_model_new("run");
    fmu->exchange.name = "fmu";
    tac_buffer_append(&fmu->exchange.paths, path, sizeof path);
    TAC_PUSH(fmu->exchange.parts, fmu);
    (void)tac_exchange_add(model, fmu, TACTUS_DEVS_PORTS(TACTUS_DEVS_EVENT_PORT("wake")), NULL);
    return tac_exchange_launch(fmu, model);
}

tactus_status tac_exchange_restart(tactus_fmu *fmu)
{
    tac_exchange_release(&fmu->exchange);
    TAC_TRY(tac_fmu_adopt(fmu, tac_instance_switch(&fmu->instance, TAC_FMI_ENTER_EVENT)));
    return tac_exchange_start(fmu);
}

/* The solver's last evaluation may have been of another time. */
static tactus_status arrive(tactus_fmu *fmu, double time)
{
    tac_exchange *exchange = &fmu->exchange;
    const char *path = (const char *)exchange->paths.data;
    for (size_t i = 0; i < exchange->input_ports.count; i++) {
        path += strlen(path) + 1;
        (void)tactus_hybrid_get_signal(exchange->simulator, path, &exchange->signals[i]);
    }
    fmu->time = time;
    return tac_fmu_adopt(fmu, move_to(fmu, fmax(time, exchange->event_time),
                                      tactus_hybrid_state(exchange->simulator, exchange->part),
                                      exchange->signals));
}

static tactus_status wake(tactus_fmu *fmu, double engine_time)
{
    tactus_devs_simulator *devs = tactus_hybrid_devs(fmu->exchange.simulator);
    tactus_status status =
        tactus_devs_inject(devs, engine_time, (const char *)fmu->exchange.paths.data, NULL, 0);
    return tac_fmu_fail(fmu, status, tactus_devs_error_message(devs));
}

tactus_status tac_exchange_advance(tactus_fmu *fmu, double time)
{
    const tac_fmu_list *parts = &fmu->exchange.parts;
    tactus_hybrid_simulator *simulator = fmu->exchange.simulator;
    double now = tactus_hybrid_time(simulator), end = fmax(time - fmu->exchange.origin, now);
    for (size_t i = 0; i < parts->count; i++) {
        if (parts->items[i]->waiting.count || parts->items[i]->exchange.has_new_limit)
            TAC_TRY(wake(parts->items[i], now));
        parts->items[i]->exchange.has_new_limit = false;
        if (parts->items[i]->exchange.samples)
            TAC_TRY(wake(parts->items[i], end));
    }
    TAC_TRY(adopt_engine(fmu, tactus_hybrid_run(simulator, end)));
    for (size_t i = 0; i < parts->count; i++)
        if (parts->items[i]->ended && parts->items[i]->time < time)
            time = parts->items[i]->time;
    for (size_t i = 0; i < parts->count; i++)
        if (!parts->items[i]->ended)
            TAC_TRY(arrive(parts->items[i], time));
    return TACTUS_OK;
}

void tac_exchange_release(tac_exchange *exchange)
{
    if (exchange->parts.count)
        tactus_hybrid_simulator_free(exchange->simulator);
    TAC_RELEASE(exchange->parts);
    tac_buffer_release(&exchange->paths);
    free(exchange->signals);
    free(exchange->nominals);
    TAC_RELEASE(exchange->input_ports);
    TAC_RELEASE(exchange->output_ports);
    *exchange = (tac_exchange){0};
}

/* A list of ports for the variables of one causality. Each port owns its name. */
static tactus_devs_port *make_ports(const tactus_fmu *fmu, tac_causality causality,
                                    tac_variables *variables)
{
    TAC_VECTOR(tactus_devs_port) ports = {0};
    for (size_t i = 0; i < fmu->description.public.variable_count; i++) {
        const tac_variable *variable = &fmu->description.variables[i];
        const tactus_fmu_variable *public = &variable->public;
        if (variable->causality != causality || !tac_has_value(variable) ||
            !tac_is_numeric(public->type))
            continue;
        for (size_t k = 0; k < public->count; k++) {
            char *name = public->is_array ? tac_format("%s[%zu]", public->name, k + 1)
                                          : tac_copy_text(public->name);
            for (char *dot = name; (dot = strchr(dot, '.'));)
                *dot = '/';
            TAC_PUSH(ports, (tactus_devs_port)TACTUS_SIGNAL_PORT(name));
            TAC_PUSH(*variables, variable);
        }
    }
    TAC_PUSH(ports, (tactus_devs_port)TACTUS_DEVS_END);
    return ports.items;
}

static void free_ports(const tactus_devs_port *ports)
{
    for (const tactus_devs_port *port = ports; port->name; port++)
        free((void *)port->name);
    free((void *)ports);
}

static double *make_default_inputs(tactus_fmu *fmu)
{
    const tac_variables *ports = &fmu->exchange.input_ports;
    double *defaults = tac_allocate(ports->count + 1, sizeof *defaults);
    for (size_t i = 0; i < ports->count; i += ports->items[i]->public.count) {
        const tac_variable *variable = ports->items[i];
        const tac_setting *setting = tac_setting_of(fmu, variable);
        fmu->value.size = 0;
        bool known = setting->waits ||
                     (variable->public.start &&
                      !tac_value_parse(variable, variable->public.start, &fmu->value, &fmu->error));
        const void *elements = setting->waits ? setting->value.data : fmu->value.data;
        for (size_t k = 0; known && k < variable->public.count; k++)
            defaults[i + k] = (double)tac_number_at(variable->public.type, elements, k);
    }
    return defaults;
}

static tactus_status prepare_part(tactus_fmu *fmu, const char *path, const char *const *assignments)
{
    TAC_TRY(tactus_fmu_load_file(fmu, path));
    for (; assignments && *assignments; assignments++)
        TAC_TRY(tactus_fmu_assign(fmu, *assignments));
    return tac_fmu_make_plan(fmu, &(tactus_fmu_options){.size = sizeof(tactus_fmu_options),
                                                        .kind = TACTUS_FMU_MODEL_EXCHANGE,
                                                        .start_time = &(double){0},
                                                        .stop_time = &(double){HUGE_VAL}});
}

tactus_status tactus_hybrid_add_fmu(tactus_devs_model *parent, const char *name, const char *path,
                                    const char *const *assignments, tactus_devs_model **added)
{
    TAC_TRY(tac_model_check_addition(parent, name, added));
    tactus_fmu *fmu = tactus_fmu_new();
    tactus_status status = prepare_part(fmu, path, assignments);
    if (status != TACTUS_OK) {
        status = tac_model_refuse(parent, name, status, fmu->error.message);
        tactus_fmu_free(fmu);
        return status;
    }
    tactus_hybrid_atomic kind = {.inputs = make_ports(fmu, TAC_INPUT, &fmu->exchange.input_ports),
                                 .outputs =
                                     make_ports(fmu, TAC_OUTPUT, &fmu->exchange.output_ports),
                                 .output = output,
                                 .depends = depends,
                                 .watches_inputs = true,
                                 .start = start_part,
                                 .stop = stop_part,
                                 .release = release_part};
    kind.default_inputs = make_default_inputs(fmu);
    status = add_part(parent, name, fmu, &kind, added);
    free_ports(kind.inputs);
    free_ports(kind.outputs);
    free((void *)kind.default_inputs);
    if (status != TACTUS_OK)
        tactus_fmu_free(fmu);
    return status;
}
