/* What a run in event mode keeps beside the FMU. */
#include "devs/engine/save.h"
#include "fmi/run/fmu.h"

enum { MOST_TICKS_AT_ONCE = 10000 };

static bool is_clock(const tac_variable *variable)
{
    return variable->public.type == TACTUS_FMU_CLOCK;
}

static bool is_in_use(const tactus_fmu *fmu, const tac_variable *variable)
{
    for (size_t i = 0; i < fmu->columns.count; i++)
        if (tac_whole_of(fmu->columns.items[i]) == variable)
            return true;
    for (size_t i = 0; i < fmu->connections.count; i++)
        if (tac_whole_of(fmu->connections.items[i].variable) == variable)
            return true;
    return false;
}

static bool has_source(const tactus_fmu *fmu, const tac_variable *variable)
{
    for (size_t i = 0; i < fmu->connections.count; i++)
        if (fmu->connections.items[i].is_input && fmu->connections.items[i].variable == variable)
            return true;
    return false;
}

/* The first variable that the run cannot serve without event mode. An FMU ticks its output clocks
 * itself, and only the values that they bear are then out of reach. */
static const tac_variable *find_need(const tactus_fmu *fmu)
{
    for (size_t i = 0; i < fmu->description.public.variable_count; i++) {
        const tac_variable *variable = &fmu->description.variables[i];
        if (!tac_has_value(variable) &&
            (variable->causality == TAC_INPUT || is_in_use(fmu, variable)))
            return variable;
    }
    return NULL;
}

static tactus_status refuse_clock(tactus_fmu *fmu, const tac_variable *variable)
{
    return TAC_FMU_REFUSE(
        fmu, "%s: its %s \"%.200s\" is %s, and clocks are not supported %s%s", fmu->archive.path,
        variable->causality == TAC_LOCAL ? "variable" : variable->public.causality,
        variable->public.name, is_clock(variable) ? "a clock" : "clocked",
        !tac_fmu_steps_itself(fmu)            ? "in Model Exchange"
        : fmu->plan.interface->has_event_mode ? "with event mode turned off"
                                              : "unless the FMU declares hasEventMode",
        variable->causality == TAC_INPUT ? "" : "; name other variables to record");
}

static bool has_visible_clock(const tac_variable *variable)
{
    for (size_t i = 0; i < variable->clocks.count; i++)
        if (variable->clocks.items[i]->causality != TAC_LOCAL)
            return true;
    return is_clock(variable) && variable->causality != TAC_LOCAL;
}

static tactus_status add_discrete(tactus_fmu *fmu, const tac_variable *variable)
{
    const tac_clock_timing *timing = &variable->timing;
    bool is_used = !tac_has_value(variable) && is_in_use(fmu, variable);
    if (is_used && !has_visible_clock(variable))
        return TAC_FMU_REFUSE(fmu, "\"%.200s\" cannot be read: only the FMU knows when it ticks",
                              variable->public.name);
    if (is_clock(variable) && variable->causality == TAC_INPUT &&
        timing->kind == TAC_CLOCK_CONSTANT && !(timing->interval > 0))
        return TAC_FMU_REFUSE(fmu, "%s: the constant clock \"%.200s\" has no interval above zero",
                              fmu->archive.path, variable->public.name);
    if (is_clock(variable) && variable->public.is_array)
        return TAC_FMU_REFUSE(fmu, "%s: \"%.200s\" is an array of clocks, which is not supported",
                              fmu->archive.path, variable->public.name);
    TAC_PUSH(fmu->events.discretes,
             (tac_discrete){variable,
                            .is_watched = !is_clock(variable) && !tac_can_be_fed(variable) &&
                                          (is_used || variable->causality == TAC_OUTPUT),
                            .has_source = is_clock(variable) && has_source(fmu, variable),
                            .next_time = HUGE_VAL});
    return TACTUS_OK;
}

tactus_status tac_events_plan(tactus_fmu *fmu)
{
    tac_events *events = &fmu->events;
    const tactus_fmu_options *options = &fmu->plan.options;
    const tac_variable *need = find_need(fmu);
    bool steps = tac_fmu_steps_itself(fmu), can = steps && fmu->plan.interface->has_event_mode;
    bool wants = options->event_mode ? *options->event_mode : need || options->event_rows;
    tac_events_release(events);
    if (need && !(can && wants))
        return refuse_clock(fmu, need);
    if (!steps && options->event_mode)
        return TAC_FMU_REFUSE(fmu, "event mode is a choice of Co-Simulation, and this run is of "
                                   "Model Exchange");
    if (steps && (wants || options->event_rows) && !(can && wants))
        return TAC_FMU_REFUSE(fmu,
                              "%s: event mode and rows at events are for Model Exchange, or "
                              "for a Co-Simulation of FMI 3.0 that has hasEventMode and uses it",
                              fmu->archive.path);
    *events = (tac_events){can && wants, .next_time = HUGE_VAL, .last = {NAN}};
    for (size_t i = 0; events->is_used && i < fmu->description.public.variable_count; i++) {
        const tac_variable *variable = &fmu->description.variables[i];
        if (!tac_has_value(variable) ||
            (tac_can_be_fed(variable) && variable->variability != TAC_CONTINUOUS))
            TAC_TRY(add_discrete(fmu, variable));
    }
    for (size_t i = 0; i < events->discretes.count; i++)
        tac_map_put(&events->by_variable, (uintptr_t)events->discretes.items[i].variable,
                    &events->discretes.items[i]);
    return TACTUS_OK;
}

static void empty(tac_samples *samples)
{
    for (; samples->count; samples->count--)
        tac_buffer_release(&samples->items[samples->count - 1].value);
}

void tac_events_forget(tac_events *events)
{
    empty(&events->log);
}

void tac_events_release(tac_events *events)
{
    for (size_t i = 0; i < events->discretes.count; i++)
        tac_buffer_release(&events->discretes.items[i].value);
    empty(&events->agenda);
    empty(&events->log);
    TAC_RELEASE(events->discretes);
    TAC_RELEASE(events->agenda);
    TAC_RELEASE(events->log);
    tac_map_release(&events->by_variable, NULL);
}

tac_discrete *tac_discrete_of(const tactus_fmu *fmu, const tac_variable *variable)
{
    return fmu->events.is_used
               ? tac_map_get(&fmu->events.by_variable, (uintptr_t)tac_whole_of(variable))
               : NULL;
}

bool tac_events_keep(tactus_fmu *fmu, const tac_variable *variable, tactus_bytes value)
{
    tac_discrete *discrete = tac_discrete_of(fmu, variable);
    if (!discrete)
        return false;
    if (is_clock(variable)) {
        discrete->waits |= !discrete->has_source && tac_number_at(TACTUS_FMU_CLOCK, value.data, 0);
        return true;
    }
    bool is_new = !tac_bytes_equal(value, tac_buffer_bytes(&discrete->value));
    discrete->waits |= is_new && fmu->events.has_started && !variable->is_clocked;
    discrete->value.size = 0;
    tac_buffer_append(&discrete->value, value.data, value.size);
    return fmu->events.has_started;
}

/* Before its first tick a clocked variable may have no value at all. */
static void give_first_value(const tac_variable *variable, tac_buffer *value)
{
    tac_error unused;
    if (variable->public.start &&
        !tac_value_parse(variable, variable->public.start, value, &unused))
        return;
    value->size = 0;
    for (size_t i = 0; i < variable->public.count; i++)
        if (tac_is_numeric(variable->public.type))
            tac_append_number(value, variable->public.type, 0);
        else
            tac_append_bytes(value, tac_text_bytes(""));
}

tactus_status tac_events_read(tactus_fmu *fmu, const tac_variable *variable)
{
    tac_discrete *discrete = tac_discrete_of(fmu, variable);
    const tac_variable *whole = tac_whole_of(variable);
    fmu->value.size = 0;
    if (!discrete || (is_clock(whole) ? !has_visible_clock(whole)
                                      : !discrete->is_watched && !tac_can_be_fed(whole)))
        return TAC_FMU_REFUSE(fmu,
                              "\"%.200s\" is a clock or has one, and the run does not follow "
                              "it: name it in `variables`",
                              variable->public.name);
    if (is_clock(whole)) {
        tac_append_number(&fmu->value, TACTUS_FMU_CLOCK, discrete->ticks);
        return TACTUS_OK;
    }
    if (!fmu->events.has_started && whole->initial.is_listed)
        TAC_TRY(tac_fmu_adopt(fmu, tac_instance_get(&fmu->instance, whole, &discrete->value)));
    if (!discrete->value.size)
        give_first_value(whole, &discrete->value);
    tac_copy_value(&fmu->value, &discrete->value);
    tac_select_element(variable, &fmu->value);
    return TACTUS_OK;
}

bool tac_events_are_sampled(const tac_fmu_connection *connection)
{
    return connection->fmu->events.is_used && !tac_has_value(connection->variable);
}

static void add_to_agenda(tac_fmu_connection *input, tac_moment moment)
{
    tactus_fmu *fmu = input->fmu;
    tac_samples *agenda = &fmu->events.agenda;
    tac_sample sample = {moment, (size_t)(input - fmu->connections.items)};
    tac_copy_value(&sample.value, &input->value);
    size_t at = agenda->count;
    TAC_PUSH(*agenda, sample);
    for (; at; at--) {
        tac_moment other = agenda->items[at - 1].moment;
        if (tac_fmu_is_same_time(fmu, other.time, moment.time) ? other.round <= moment.round
                                                               : other.time < moment.time)
            break;
        agenda->items[at] = agenda->items[at - 1];
    }
    agenda->items[at] = sample;
}

/* Whether its value has come already, with the moment of its tick. */
static bool is_last_on_agenda(const tac_fmu_connection *input)
{
    const tactus_fmu *fmu = input->fmu;
    for (size_t i = fmu->events.agenda.count; i--;) {
        const tac_sample *sample = &fmu->events.agenda.items[i];
        if (&fmu->connections.items[sample->connection] == input)
            return tac_bytes_equal(tac_buffer_bytes(&sample->value),
                                   tac_buffer_bytes(&input->value));
    }
    return false;
}

void tac_events_receive(tac_fmu_connection *input, tac_moment moment, bool is_latest)
{
    if (!is_clock(input->variable)) {
        if (!is_latest || !is_last_on_agenda(input))
            add_to_agenda(input, moment);
        return;
    }
    tac_discrete *clock = tac_discrete_of(input->fmu, input->variable);
    tac_number count = tac_number_at(TACTUS_FMU_CLOCK, input->value.data, 0);
    tac_number rise = count - clock->source_ticks;
    if (rise > MOST_TICKS_AT_ONCE) {
        tac_error reason;
        tac_error_set(&reason,
                      "the source of the clock \"%.200s\" asks for %.0Lf ticks at once, "
                      "and the limit is %d",
                      input->variable->public.name, rise, MOST_TICKS_AT_ONCE);
        (void)tac_fmu_fail(input->fmu, TACTUS_LIMIT_EXCEEDED, reason.message);
        return;
    }
    for (int i = 0; i < rise; i++, moment.round++)
        add_to_agenda(input, moment);
    if (rise > 0 || is_latest)
        clock->source_ticks = (int64_t)count;
}

static void image_moment(tac_image *image, tac_moment *moment)
{
    tac_image_double(image, &moment->time);
    TAC_IMAGE(image, moment->round);
}

static void image_value(tac_image *image, const tac_variable *variable, tac_buffer *value)
{
    if (tac_image_loads(image))
        value->size = 0;
    tac_image_buffer(image, value);
    if (variable && value->size && tac_is_numeric(variable->public.type))
        tac_image_check(image, value->size ==
                                   variable->public.count * tac_type_size(variable->public.type));
}

static void image_samples(tac_image *image, const tactus_fmu *fmu, tac_samples *samples)
{
    if (tac_image_loads(image))
        empty(samples);
    TAC_IMAGE_LENGTH(image, *samples);
    for (size_t i = 0; i < samples->count; i++) {
        tac_sample *sample = &samples->items[i];
        image_moment(image, &sample->moment);
        TAC_IMAGE(image, sample->connection);
        const tac_fmu_connection *connection = sample->connection < fmu->connections.count
                                                   ? &fmu->connections.items[sample->connection]
                                                   : NULL;
        tac_image_check(image, connection && tac_events_are_sampled(connection));
        image_value(image, connection ? connection->variable : NULL, &sample->value);
    }
}

void tac_image_events(tac_image *image, tactus_fmu *fmu)
{
    tac_events *events = &fmu->events;
    if (!tac_image_check(image, tac_image_has(image, events->is_used) == events->is_used) ||
        !events->is_used)
        return;
    tac_image_double(image, &events->next_time);
    image_moment(image, &events->last);
    for (size_t i = 0; i < events->discretes.count; i++) {
        tac_discrete *discrete = &events->discretes.items[i];
        image_value(image, discrete->variable, &discrete->value);
        TAC_IMAGE_UP_TO(image, discrete->waits, 1);
        TAC_IMAGE(image, discrete->ticks);
        TAC_IMAGE(image, discrete->source_ticks);
        tac_image_double(image, &discrete->origin);
        tac_image_double(image, &discrete->interval);
        tac_image_double(image, &discrete->index);
        tac_image_double(image, &discrete->next_time);
    }
    image_samples(image, fmu, &events->agenda);
    image_samples(image, fmu, &events->log);
}
