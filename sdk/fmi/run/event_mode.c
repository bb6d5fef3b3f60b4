/* Steps that stop for events, and the rounds of an event. */
#include "base/grid.h"
#include "fmi/run/fmu.h"

#include <stdarg.h>

enum { MOST_ROUNDS = 100000, MOST_STALLS = 10000 };

#define EACH_DISCRETE(discrete, fmu)                                                               \
    for (tac_discrete * (discrete) = (fmu)->events.discretes.items;                                \
         (discrete) && (discrete) < (fmu)->events.discretes.items + (fmu)->events.discretes.count; \
         (discrete)++)

#define ASK(fmu, call) TAC_TRY(tac_fmu_adopt((fmu), (call)))

__attribute__((format(printf, 2, 3))) static tactus_status fail(tactus_fmu *fmu, const char *format,
                                                                ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(fmu->instance.error.message, sizeof fmu->instance.error.message, format,
                    arguments);
    va_end(arguments);
    return tac_fmu_adopt(fmu, TACTUS_MODEL_FAILED);
}

static bool is_clock_of(const tac_discrete *discrete, tac_causality causality)
{
    return discrete->variable->public.type == TACTUS_FMU_CLOCK &&
           discrete->variable->causality == causality;
}

static bool has_come(const tactus_fmu *fmu, double time)
{
    return time <= fmu->time || tac_fmu_is_same_time(fmu, time, fmu->time);
}

/* Ticks are counted from an origin, so that their times gather no error. */
static void plan_tick(tac_discrete *clock, double origin, double interval, double index)
{
    tac_grid grid = tac_grid_of(interval);
    double first = round(origin / interval);
    clock->origin = origin;
    clock->interval = interval;
    clock->index = index;
    clock->next_time = tac_grid_time(grid, first) == origin ? tac_grid_time(grid, first + index)
                                                            : origin + tac_grid_time(grid, index);
}

static tactus_status check_period(tactus_fmu *fmu, const tac_discrete *clock, double interval)
{
    if (interval > 0 && !tac_fmu_is_same_time(fmu, fmu->time, fmu->time + interval))
        return TACTUS_OK;
    return fail(fmu, "the periodic clock \"%.200s\" has an interval of %g, which is too short",
                clock->variable->public.name, interval);
}

/* After initialization or a round, asks for an interval that the FMU may have changed. */
static tactus_status renew_interval(tactus_fmu *fmu, tac_discrete *clock)
{
    const tac_clock_timing *timing = &clock->variable->timing;
    bool is_first = !fmu->events.has_started, is_periodic = timing->kind <= TAC_CLOCK_TUNABLE;
    bool may_change =
        timing->kind == TAC_CLOCK_COUNTDOWN ||
        (timing->kind == TAC_CLOCK_CHANGING && (clock->is_active || is_first)) ||
        (timing->kind == TAC_CLOCK_TUNABLE && clock->is_active && isnan(timing->interval));
    double interval = clock->interval;
    int qualifier = TAC_FMI3_INTERVAL_UNCHANGED;
    if (may_change)
        ASK(fmu, tac_instance_get_interval(&fmu->instance, clock->variable, &interval, &qualifier));
    bool is_new = qualifier == TAC_FMI3_INTERVAL_CHANGED ||
                  (is_first && may_change && qualifier == TAC_FMI3_INTERVAL_UNCHANGED &&
                   timing->kind == TAC_CLOCK_CHANGING);
    if (is_new && !(interval >= 0))
        return fail(fmu, "the clock \"%.200s\" has an interval of %g", clock->variable->public.name,
                    interval);
    if (is_new && is_periodic)
        TAC_TRY(check_period(fmu, clock, interval));
    if (is_new && !(clock->is_active && interval == clock->interval))
        plan_tick(clock, fmu->time, interval, 1);
    else if (clock->is_active &&
             (is_new || is_periodic ||
              (timing->kind == TAC_CLOCK_CHANGING && qualifier != TAC_FMI3_INTERVAL_UNKNOWN)))
        plan_tick(clock, clock->origin, clock->interval, clock->index + 1);
    else if (clock->is_active)
        clock->next_time = HUGE_VAL;
    return TACTUS_OK;
}

static bool has_column(const tactus_fmu *fmu, const tac_variable *variable)
{
    for (size_t i = 0; i < fmu->inputs.count; i++)
        if (fmu->inputs.items[i].variable == variable)
            return true;
    return false;
}

static tactus_status start_clock(tactus_fmu *fmu, tac_discrete *clock)
{
    const tac_variable *variable = clock->variable;
    double interval = variable->timing.interval, shift = variable->timing.shift;
    int qualifier;
    if (variable->timing.kind == TAC_CLOCK_TRIGGERED && !clock->has_source && !clock->waits &&
        !has_column(fmu, variable))
        tac_fmu_warn(fmu, "no connection or input file triggers the clock \"%.200s\"",
                     variable->public.name);
    if (variable->timing.kind > TAC_CLOCK_TUNABLE)
        return renew_interval(fmu, clock);
    if (isnan(interval)) {
        ASK(fmu, tac_instance_get_interval(&fmu->instance, variable, &interval, &qualifier));
        ASK(fmu, tac_instance_get_shift(&fmu->instance, variable, &shift));
    } else if (variable->timing.kind != TAC_CLOCK_CONSTANT) {
        ASK(fmu, tac_instance_set_interval(&fmu->instance, variable, interval));
    }
    TAC_TRY(check_period(fmu, clock, interval));
    if (!(shift >= 0))
        return fail(fmu, "the clock \"%.200s\" has a shift of %g", variable->public.name, shift);
    plan_tick(clock, fmu->time + shift, interval, 0);
    return TACTUS_OK;
}

/* Takes the agenda's first moment, if it has come. Values that come without a tick only wait. */
static tactus_status take_agenda(tactus_fmu *fmu)
{
    tac_samples *agenda = &fmu->events.agenda;
    tac_moment moment = {0};
    size_t count = 0;
    for (bool ticks = false; count < agenda->count; count++) {
        tac_sample *sample = &agenda->items[count];
        if (!has_come(fmu, sample->moment.time) ||
            (ticks && (sample->moment.round != moment.round ||
                       !tac_fmu_is_same_time(fmu, sample->moment.time, moment.time))))
            break;
        moment = sample->moment;
        const tac_variable *variable = fmu->connections.items[sample->connection].variable;
        tac_discrete *discrete = tac_discrete_of(fmu, variable);
        bool is_clock = is_clock_of(discrete, TAC_INPUT);
        if (is_clock && discrete->waits)
            break;
        if (is_clock && !fmu->events.was_late &&
            !tac_fmu_is_same_time(fmu, moment.time, fmu->time)) {
            fmu->events.was_late = true;
            tac_fmu_warn(fmu,
                         "the clock \"%.200s\" ticks at %.15g for its source's tick at %.15g, and "
                         "may be late again: for the same times, its source must step first "
                         "('coupling: ordered'), with steps that are no longer",
                         variable->public.name, fmu->time, moment.time);
        }
        ticks |= is_clock;
        discrete->waits |= is_clock;
        if (!is_clock)
            tac_fmu_queue(fmu, variable, tac_buffer_bytes(&sample->value));
        tac_buffer_release(&sample->value);
    }
    if (count)
        memmove(agenda->items, agenda->items + count,
                (agenda->count -= count) * sizeof(tac_sample));
    return tac_fmu_adopt(fmu, tac_fmu_flush(fmu));
}

/* A row of a clock's column that is not zero is a tick. */
static void take_rows(tactus_fmu *fmu)
{
    for (size_t i = 0; i < fmu->inputs.count; i++) {
        tac_input_column *column = &fmu->inputs.items[i];
        tac_discrete *clock = tac_discrete_of(fmu, column->variable);
        while (clock && is_clock_of(clock, TAC_INPUT) && !clock->waits &&
               column->passed < column->points.count &&
               has_come(fmu, column->points.items[column->passed].time)) {
            const tac_input_point *point = &column->points.items[column->passed++];
            clock->waits = point->time >= fmu->plan.start &&
                           tac_number_at(TACTUS_FMU_CLOCK, column->values.data + point->start, 0);
        }
    }
}

/* Gathers what is due now, and tells whether that calls for a round. */
static tactus_status gather(tactus_fmu *fmu, bool *is_due)
{
    take_rows(fmu);
    TAC_TRY(take_agenda(fmu));
    *is_due = false;
    EACH_DISCRETE (discrete, fmu) {
        discrete->waits |= has_come(fmu, discrete->next_time);
        *is_due |= discrete->waits;
    }
    return TACTUS_OK;
}

static bool ticks_now(const tactus_fmu *fmu, const tac_variable *variable)
{
    for (size_t i = 0; i < variable->clocks.count; i++)
        if (tac_discrete_of(fmu, variable->clocks.items[i])->is_active)
            return true;
    return tac_discrete_of(fmu, variable)->is_active;
}

/* Inputs come first, then their clocks, and only then the values that need those. */
static tactus_status give_inputs(tactus_fmu *fmu)
{
    tac_fmu_instance *instance = &fmu->instance;
    EACH_DISCRETE (input, fmu)
        if (input->waits && tac_has_value(input->variable))
            ASK(fmu, tac_instance_set(instance, input->variable, tac_buffer_bytes(&input->value)));
    EACH_DISCRETE (clock, fmu) {
        clock->is_active = clock->waits && is_clock_of(clock, TAC_INPUT);
        clock->waits = false;
        if (clock->is_active)
            ASK(fmu, tac_instance_tick(instance, clock->variable));
    }
    return TACTUS_OK;
}

static tactus_status give_clocked_inputs(tactus_fmu *fmu)
{
    EACH_DISCRETE (input, fmu)
        if (input->value.size && input->variable->is_clocked && tac_can_be_fed(input->variable) &&
            ticks_now(fmu, input->variable))
            ASK(fmu,
                tac_instance_set(&fmu->instance, input->variable, tac_buffer_bytes(&input->value)));
    return TACTUS_OK;
}

static tactus_status log_outputs(tactus_fmu *fmu)
{
    tac_events *events = &fmu->events;
    events->last =
        (tac_moment){fmu->time, events->last.time == fmu->time ? events->last.round + 1 : 0};
    for (size_t i = 0; i < fmu->connections.count; i++) {
        const tac_fmu_connection *output = &fmu->connections.items[i];
        if (output->is_input || !tac_events_are_sampled(output) ||
            !ticks_now(fmu, output->variable))
            continue;
        TAC_TRY(tac_events_read(fmu, output->variable));
        TAC_PUSH(events->log, (tac_sample){events->last, i});
        tac_copy_value(&events->log.items[events->log.count - 1].value, &fmu->value);
    }
    return TACTUS_OK;
}

/* An output clock may follow from clocked inputs, and may have such inputs of its own. */
static tactus_status take_outputs(tactus_fmu *fmu)
{
    bool any_ticks = false, output_ticks = false;
    EACH_DISCRETE (clock, fmu) {
        if (is_clock_of(clock, TAC_OUTPUT)) {
            ASK(fmu, tac_instance_ask_clock(&fmu->instance, clock->variable, &clock->is_active));
            output_ticks |= clock->is_active;
        }
        clock->ticks += clock->is_active;
        any_ticks |= clock->is_active;
    }
    if (output_ticks)
        TAC_TRY(give_clocked_inputs(fmu));
    EACH_DISCRETE (output, fmu)
        if (output->is_watched && ticks_now(fmu, output->variable))
            ASK(fmu, tac_instance_get(&fmu->instance, output->variable, &output->value));
    return any_ticks ? log_outputs(fmu) : TACTUS_OK;
}

static tactus_status take_round(tactus_fmu *fmu, bool *again)
{
    tac_fmi2_event_news news = {0};
    TAC_TRY(give_inputs(fmu));
    TAC_TRY(give_clocked_inputs(fmu));
    TAC_TRY(take_outputs(fmu));
    ASK(fmu, tac_instance_update(&fmu->instance, &news));
    fmu->events.next_time = news.has_next_time ? news.next_time : HUGE_VAL;
    fmu->ended = news.terminate;
    *again = news.again;
    EACH_DISCRETE (clock, fmu) {
        if (is_clock_of(clock, TAC_INPUT) && !fmu->ended)
            TAC_TRY(renew_interval(fmu, clock));
        clock->is_active = false;
    }
    return TACTUS_OK;
}

/* In event mode, once what is due has been gathered. */
static tactus_status take_rounds(tactus_fmu *fmu)
{
    bool again = true, is_due = false;
    for (int round = 0; again || is_due; round++) {
        if (round == MOST_ROUNDS)
            return fail(fmu, "its discrete states have not settled after %d updates", MOST_ROUNDS);
        TAC_TRY(take_round(fmu, &again));
        if (fmu->ended)
            return TACTUS_OK;
        TAC_TRY(gather(fmu, &is_due));
    }
    if (has_come(fmu, fmu->events.next_time))
        fmu->events.next_time = HUGE_VAL; /* it names the one that it has just had */
    return tac_fmu_adopt(fmu, tac_instance_switch(&fmu->instance, TAC_FMI_ENTER_STEP));
}

static tactus_status handle_what_is_due(tactus_fmu *fmu, bool is_wanted)
{
    bool is_due, has_rows = fmu->plan.options.event_rows;
    TAC_TRY(gather(fmu, &is_due));
    if (!is_due && !is_wanted && !has_come(fmu, fmu->events.next_time))
        return TACTUS_OK;
    if (has_rows && fmu->time != fmu->row_time)
        TAC_TRY(tac_fmu_record(fmu));
    ASK(fmu, tac_instance_switch(&fmu->instance, TAC_FMI_ENTER_EVENT));
    TAC_TRY(take_rounds(fmu));
    return has_rows ? tac_fmu_record(fmu) : TACTUS_OK;
}

tactus_status tac_events_start(tactus_fmu *fmu)
{
    bool is_due;
    EACH_DISCRETE (discrete, fmu) {
        if (is_clock_of(discrete, TAC_INPUT))
            TAC_TRY(start_clock(fmu, discrete));
        if (discrete->is_watched && discrete->variable->is_clocked)
            TAC_TRY(tac_events_read(fmu, discrete->variable));
    }
    ASK(fmu, tac_instance_switch(&fmu->instance, TAC_FMI_EXIT_INITIALIZATION));
    fmu->events.has_started = true;
    TAC_TRY(gather(fmu, &is_due));
    return take_rounds(fmu);
}

tactus_status tac_events_catch_up(tactus_fmu *fmu)
{
    return fmu->events.agenda.count && !fmu->ended ? handle_what_is_due(fmu, false) : TACTUS_OK;
}

/* The first known event before `end`, or that. */
static double next_stop(const tactus_fmu *fmu, double end)
{
    double stop = fmu->events.next_time;
    EACH_DISCRETE (clock, fmu)
        stop = fmin(stop, clock->next_time);
    for (size_t i = 0; i < fmu->events.agenda.count; i++) {
        const tac_sample *sample = &fmu->events.agenda.items[i];
        if (fmu->connections.items[sample->connection].variable->public.type == TACTUS_FMU_CLOCK) {
            stop = fmin(stop, sample->moment.time);
            break;
        }
    }
    for (size_t i = 0; i < fmu->inputs.count; i++) {
        const tac_input_column *column = &fmu->inputs.items[i];
        bool must_stop = fmu->plan.interface->varies_step
                             ? column->variable->variability != TAC_CONTINUOUS
                             : column->variable->public.type == TACTUS_FMU_CLOCK;
        if (must_stop && column->passed < column->points.count)
            stop = fmin(stop, column->points.items[column->passed].time);
    }
    return stop > end || tac_fmu_is_same_time(fmu, stop, end) ? end : stop;
}

static tactus_status step_towards(tactus_fmu *fmu, double end)
{
    double stop = next_stop(fmu, end), step;
    bool varies = fmu->plan.interface->varies_step;
    tac_step_result result;
    if (stop < end && !varies)
        return fail(fmu,
                    "it has an event at %.15g and cannot vary its step: choose a step that meets "
                    "its events",
                    stop);
    TAC_TRY(tac_fmu_choose_step(fmu, stop, &step));
    ASK(fmu, tac_instance_step_once(&fmu->instance, fmu->time, step, &result));
    bool is_early = (result.early || result.ended) && result.reached < stop &&
                    !tac_fmu_is_same_time(fmu, result.reached, stop);
    if (is_early && !result.ended &&
        (!varies ||
         (result.reached < fmu->time && !tac_fmu_is_same_time(fmu, result.reached, fmu->time))))
        return fail(fmu, "fmi3DoStep returned early, at %.15g, and cannot be brought to %.15g",
                    result.reached, stop);
    if (!is_early && stop == end && fabs(result.reached - stop) > fmu->plan.options.step / 1000)
        tac_instance_warn_of_missed_time(&fmu->instance, fmu->plan.options.step, stop,
                                         result.reached);
    fmu->time = is_early ? fmax(result.reached, fmu->time) : stop;
    fmu->ended = result.ended;
    if (fmu->ended)
        return TACTUS_OK;
    tac_fmu_take_inputs(fmu, fmu->time);
    return handle_what_is_due(fmu, result.wants_event);
}

tactus_status tac_events_step(tactus_fmu *fmu, double time)
{
    TAC_TRY(handle_what_is_due(fmu, false));
    for (int stalls = 0; fmu->time < time && !fmu->ended;) {
        double before = fmu->time;
        TAC_TRY(step_towards(fmu, time));
        stalls = tac_fmu_is_same_time(fmu, before, fmu->time) ? stalls + 1 : 0;
        if (stalls > MOST_STALLS)
            return fail(fmu, "it has returned early %d times with no time passing", MOST_STALLS);
    }
    return TACTUS_OK;
}
