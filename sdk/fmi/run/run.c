/* A run of one FMU: its plan, its steps and its rows. */
#include "base/number.h"
#include "fmi/loader/binary.h"
#include "fmi/run/fmu.h"
#include "support/csv.h"
#include "support/signal_names.h"

#include <errno.h>
#include <stdarg.h>

enum { USUAL_STEP_COUNT = 500 };

/* Times closer than this share of a step differ only by rounding. */
static const double slack = 1e-9;

static tactus_status choose_kind(tactus_fmu *fmu, tac_fmu_plan *plan)
{
    const tac_description *description = &fmu->description;
    tactus_fmu_kind kind = plan->options.kind;
    if ((unsigned)kind > TACTUS_FMU_MODEL_EXCHANGE)
        return TAC_FMU_REFUSE(fmu, "%d is not a tactus_fmu_kind", (int)kind);
    bool steps = kind ? kind == TACTUS_FMU_CO_SIMULATION : description->public.co_simulation;
    plan->interface = steps ? &description->co_simulation : &description->model_exchange;
    if (description->is_scheduled && !description->public.co_simulation &&
        !description->public.model_exchange)
        return TAC_FMU_REFUSE(fmu,
                              "%s: it is only for Scheduled Execution, which is not supported; "
                              "export it for Co-Simulation or Model Exchange",
                              fmu->archive.path);
    if (!plan->interface->identifier)
        return TAC_FMU_REFUSE(fmu, "%s: it is not for %s", fmu->archive.path,
                              !kind   ? "Co-Simulation or Model Exchange"
                              : steps ? "Co-Simulation"
                                      : "Model Exchange");
    if (steps && (plan->options.solver || plan->options.solver_step))
        return TAC_FMU_REFUSE(fmu, "a solver and its step are for Model Exchange, "
                                   "and this run is a Co-Simulation");
    bool has_cvode = tactus_hybrid_has_solver(TACTUS_HYBRID_CVODE);
    plan->solver = plan->options.solver ? *plan->options.solver
                   : has_cvode          ? TACTUS_HYBRID_CVODE
                                        : TACTUS_HYBRID_RK4;
    if (!tactus_hybrid_has_solver(plan->solver))
        return TAC_FMU_REFUSE(fmu, "this build of Tactus lacks that solver");
    return TACTUS_OK;
}

static tactus_status choose_log(tactus_fmu *fmu, tactus_fmu_options *options)
{
    const char *given = getenv("TACTUS_FMU_LOG");
    if (!given || !*given || strcasecmp(given, "warnings") == 0)
        return TACTUS_OK;
    if (strcasecmp(given, "all") != 0)
        return TAC_FMU_REFUSE(fmu, "TACTUS_FMU_LOG is warnings or all, not \"%.40s\"", given);
    options->log_all = true;
    return TACTUS_OK;
}

static double first_positive(double a, double b)
{
    return a > 0 && isfinite(a) ? a : b;
}

static tactus_status choose_times(tactus_fmu *fmu, tac_fmu_plan *plan)
{
    const tactus_fmu_description *usual = &fmu->description.public;
    tactus_fmu_options *options = &plan->options;
    const double given[] = {options->step, options->tolerance, options->solver_step};
    for (size_t i = 0; i < TAC_COUNT(given); i++)
        if (!(given[i] >= 0 && isfinite(given[i])))
            return TAC_FMU_REFUSE(fmu, "a step or a tolerance must be above zero, and %g is not",
                                  given[i]);
    plan->start = options->start_time           ? *options->start_time
                  : isfinite(usual->start_time) ? usual->start_time
                                                : 0;
    plan->stop = options->stop_time           ? *options->stop_time
                 : isfinite(usual->stop_time) ? usual->stop_time
                                              : plan->start + 1;
    plan->limit = options->stop_time ? plan->stop : HUGE_VAL;
    if (!isfinite(plan->start) || !(plan->stop >= plan->start))
        return TAC_FMU_REFUSE(fmu, "a run cannot start at %g and stop at %g", plan->start,
                              plan->stop);
    double share = first_positive(plan->stop - plan->start, 1) / USUAL_STEP_COUNT;
    options->step = first_positive(
        options->step,
        first_positive(usual->step, first_positive(plan->interface->internal_step, share)));
    plan->tolerance_is_given = options->tolerance > 0;
    options->tolerance = first_positive(options->tolerance, first_positive(usual->tolerance, 0));
    double largest = fmax(fabs(plan->start), isfinite(plan->stop) ? fabs(plan->stop) : 0);
    if (largest + options->step / 4 == largest)
        return TAC_FMU_REFUSE(fmu, "a step of %g is lost in the rounding of the time %g",
                              options->step, largest);
    return TACTUS_OK;
}

static tactus_status choose_columns(tactus_fmu *fmu, const char *const *names)
{
    fmu->columns.count = 0;
    tac_variable *variable;
    for (const char *const *name = names; name && *name; name++) {
        TAC_TRY(tac_fmu_find(fmu, *name, &variable));
        TAC_PUSH(fmu->columns, variable);
    }
    for (size_t i = 0; !names && i < fmu->description.public.variable_count; i++) {
        variable = &fmu->description.variables[i];
        if (variable->causality == TAC_OUTPUT)
            TAC_PUSH(fmu->columns, variable);
    }
    return TACTUS_OK;
}

static tactus_status check_size(tactus_fmu *fmu, const tac_variable *variable, size_t count)
{
    if (count == variable->public.count)
        return TACTUS_OK;
    return TAC_FMU_REFUSE(fmu,
                          "\"%.200s\" was given %zu elements, and now has %zu: set its size first",
                          variable->public.name, count, variable->public.count);
}

tactus_status tac_fmu_make_plan(tactus_fmu *fmu, const tactus_fmu_options *options)
{
    TAC_TRY(tac_fmu_expect(fmu, TAC_FMU_LOADED));
    tac_fmu_plan *plan = &fmu->plan;
    TAC_TRY(tac_copy_options(&plan->options, sizeof plan->options, options, "tactus_fmu_options",
                             &fmu->error));
    TAC_TRY(choose_kind(fmu, plan));
    TAC_TRY(choose_columns(fmu, plan->options.variables));
    TAC_TRY(tac_events_plan(fmu));
    TAC_TRY(tac_archive_check_repeats(&fmu->archive, &fmu->error));
    TAC_TRY(tac_find_binary(&fmu->archive, &fmu->description, plan->interface,
                            &(const char *){NULL}, &fmu->error));
    TAC_TRY(choose_log(fmu, &plan->options));
    TAC_TRY(choose_times(fmu, plan));
    for (size_t i = 0; i < fmu->waiting.count; i++) {
        const tac_variable *variable = fmu->waiting.items[i];
        TAC_TRY(check_size(fmu, variable, tac_setting_of(fmu, variable)->element_count));
    }
    for (size_t i = 0; i < fmu->inputs.count; i++)
        TAC_TRY(check_size(fmu, fmu->inputs.items[i].variable, fmu->inputs.items[i].element_count));
    for (size_t i = 0; i < fmu->description.elements.count; i++) {
        const tac_variable *element = fmu->description.elements.items[i];
        TAC_TRY(check_size(fmu, element->array, element->array_count));
    }
    return TACTUS_OK;
}

tactus_status tactus_fmu_check(tactus_fmu *fmu, const tactus_fmu_options *options)
{
    return tac_fmu_make_plan(fmu, options);
}

/* The standard gives each of these its own moment. */
typedef enum start_group { STRUCTURE, INPUTS, OTHERS } start_group;

static start_group group_of(const tac_variable *variable)
{
    return variable->causality == TAC_STRUCTURAL_PARAMETER ? STRUCTURE
           : variable->causality == TAC_INPUT              ? INPUTS
                                                           : OTHERS;
}

static tactus_status set_start_values(tactus_fmu *fmu, start_group group)
{
    bool configuring = false;
    for (size_t i = 0; i < fmu->waiting.count; i++) {
        const tac_variable *variable = fmu->waiting.items[i];
        if (group_of(variable) != group)
            continue;
        if (group == STRUCTURE && !configuring)
            TAC_TRY(tac_instance_switch(&fmu->instance, TAC_FMI_ENTER_CONFIGURATION));
        configuring = group == STRUCTURE;
        TAC_TRY(tac_fmu_give(fmu, variable));
    }
    return configuring ? tac_instance_switch(&fmu->instance, TAC_FMI_EXIT_CONFIGURATION)
                       : TACTUS_OK;
}

static bool has_fixed_step(const tactus_fmu *fmu)
{
    return tac_fmu_steps_itself(fmu) && !fmu->plan.interface->varies_step;
}

/* What a difference of two times may be off by. */
static double rounding(double time, double step)
{
    return fmax(slack * step, 4 * (nextafter(fabs(time), HUGE_VAL) - fabs(time)));
}

static double grid_point(const tac_fmu_plan *plan, double index)
{
    return tac_communication_point(plan->start, plan->options.step, index);
}

/* An FMU has to fail a step that passes its stop time, and 0.2 + 0.1 is past 0.3. A fixed step
 * cannot be shortened by that last bit, so the stop time gives way. */
static double stop_to_tell(const tactus_fmu *fmu)
{
    const tac_fmu_plan *plan = &fmu->plan;
    double step = plan->options.step, limit = plan->limit;
    if (!has_fixed_step(fmu) || !isfinite(limit))
        return limit;
    double last = grid_point(plan, round((limit - plan->start) / step) - 1) + step;
    return last > limit && last - limit <= rounding(limit, step) ? last : limit;
}

tactus_status tac_fmu_open(tactus_fmu *fmu, const char *name)
{
    const tac_fmu_plan *plan = &fmu->plan;
    fmu->instance = (tac_fmu_instance){&fmu->description,
                                       {.reader = plan->options.log,
                                        .context = plan->options.context,
                                        .shows_all = plan->options.log_all},
                                       fmu->events.is_used};
    fmu->time = plan->start;
    fmu->ended = false;
    TAC_TRY(tac_instance_open(&fmu->instance, &fmu->archive, plan->interface,
                              name ? name : plan->interface->identifier));
    TAC_TRY(set_start_values(fmu, STRUCTURE));
    TAC_TRY(set_start_values(fmu, OTHERS));
    TAC_TRY(tac_instance_initialize(&fmu->instance, plan->options.tolerance, plan->start,
                                    stop_to_tell(fmu)));
    return set_start_values(fmu, INPUTS);
}

void tac_fmu_take_inputs(tactus_fmu *fmu, double time)
{
    double reach = time + (tac_fmu_steps_itself(fmu) ? rounding(time, fmu->plan.options.step) : 0);
    for (size_t i = 0; i < fmu->inputs.count; i++) {
        tac_input_column *column = &fmu->inputs.items[i];
        if (column->variable->public.type == TACTUS_FMU_CLOCK)
            continue;
        if (tac_input_pass(column, reach) || !column->passed ||
            column->variable->variability == TAC_CONTINUOUS)
            tac_fmu_queue(fmu, column->variable, tac_input_value(column, time, &fmu->value));
    }
}

static tactus_status fail_to_write(tactus_fmu *fmu)
{
    tac_error_set(&fmu->error, "the rows cannot be written: %s", strerror(errno));
    return tac_fmu_fail(fmu, TACTUS_SYSTEM_ERROR, fmu->error.message);
}

static tactus_status write_row(tactus_fmu *fmu, bool is_header)
{
    char number[TAC_NUMBER_TEXT_SIZE];
    fmu->row.size = 0;
    tac_csv_append(&fmu->row,
                   tac_text_bytes(is_header ? "time" : tac_format_double(fmu->time, number)), ',');
    for (size_t i = 0; i < fmu->columns.count; i++) {
        const tac_variable *variable = fmu->columns.items[i];
        if (!is_header) {
            TAC_TRY(tac_fmu_read(fmu, variable));
            tac_value_format(variable, tac_buffer_bytes(&fmu->value), &fmu->text);
        }
        tac_csv_append(
            &fmu->row,
            is_header ? tac_text_bytes(variable->public.name) : tac_buffer_bytes(&fmu->text), ',');
    }
    fmu->row.data[fmu->row.size - 1] = '\n';
    return fwrite(fmu->row.data, fmu->row.size, 1, fmu->plan.options.csv) == 1 ? TACTUS_OK
                                                                               : fail_to_write(fmu);
}

tactus_status tac_fmu_write_header(tactus_fmu *fmu)
{
    return fmu->plan.options.csv && isnan(fmu->row_time) ? write_row(fmu, true) : TACTUS_OK;
}

tactus_status tac_fmu_record(tactus_fmu *fmu)
{
    const tactus_fmu_options *options = &fmu->plan.options;
    TAC_TRY(tac_fmu_write_header(fmu));
    fmu->row_time = fmu->time;
    if (options->csv)
        TAC_TRY(write_row(fmu, false));
    if (options->on_row)
        options->on_row(fmu, options->context);
    return tac_fmu_fail(fmu, TACTUS_OK, NULL);
}

static void warn_of_idle_start_values(const tactus_fmu *fmu)
{
    for (size_t i = 0; i < fmu->inputs.count; i++) {
        const tac_variable *variable = fmu->inputs.items[i].variable;
        if (variable->array ? variable->is_assigned : tac_setting_of(fmu, variable)->waits)
            tac_fmu_warn(fmu,
                         "the start value given for \"%.200s\" has no effect: the input file has a "
                         "column for it, whose first value holds from the start",
                         variable->public.name);
    }
}

tactus_status tac_fmu_begin(tactus_fmu *fmu, const char *name)
{
    fmu->phase = TAC_FMU_RUNNING;
    warn_of_idle_start_values(fmu);
    tac_fmu_take_inputs(fmu, fmu->plan.start);
    tactus_status status = tac_fmu_open(fmu, name);
    for (; fmu->waiting.count; fmu->waiting.count--)
        tac_setting_of(fmu, fmu->waiting.items[fmu->waiting.count - 1])->waits = false;
    return tac_fmu_adopt(fmu, status);
}

tactus_status tac_fmu_end_initialization(tactus_fmu *fmu)
{
    if (fmu->events.is_used)
        return tac_events_start(fmu);
    TAC_TRY(tac_fmu_adopt(fmu, tac_instance_switch(&fmu->instance, TAC_FMI_EXIT_INITIALIZATION)));
    return tac_fmu_steps_itself(fmu) ? TACTUS_OK : tac_exchange_start(fmu);
}

static tactus_status start(tactus_fmu *fmu)
{
    fmu->busy = true;
    tactus_status status = tac_fmu_begin(fmu, NULL);
    status = status ? status : tac_fmu_end_initialization(fmu);
    status = status ? status : tac_fmu_record(fmu);
    fmu->busy = false;
    return status;
}

tactus_status tactus_fmu_start(tactus_fmu *fmu, const tactus_fmu_options *options)
{
    TAC_TRY(tac_fmu_make_plan(fmu, options));
    return start(fmu);
}

double tac_fmu_step_end(const tactus_fmu *fmu, uint64_t index)
{
    const tac_fmu_plan *plan = &fmu->plan;
    double step = plan->options.step;
    double end = grid_point(plan, (double)index);
    if (fmu->ended || fmu->time >= plan->stop)
        return NAN;
    if (end < plan->stop - rounding(end, step))
        return end;
    return has_fixed_step(fmu) && end > plan->stop + rounding(end, step) ? NAN : plan->stop;
}

bool tac_fmu_is_same_time(const tactus_fmu *fmu, double time, double other)
{
    return isfinite(time) && fabs(time - other) <= rounding(time, fmu->plan.options.step);
}

tactus_status tac_fmu_choose_step(tactus_fmu *fmu, double time, double *length)
{
    double step = time == fmu->plan.limit ? tac_step_within(fmu->time, time) : time - fmu->time;
    if (has_fixed_step(fmu)) {
        double planned = fmu->plan.options.step;
        if (fmu->fixed_step == 0)
            fmu->fixed_step = fabs(step - planned) <= rounding(time, step) ? planned : step;
        if (fabs(step - fmu->fixed_step) > rounding(time, step))
            return TAC_FMU_REFUSE(fmu, "the FMU cannot vary its step, from %g to %g",
                                  fmu->fixed_step, step);
        step = fmu->fixed_step;
    }
    *length = step;
    return TACTUS_OK;
}

static tactus_status step_itself(tactus_fmu *fmu, double time)
{
    double step, ended_at = NAN;
    TAC_TRY(tac_fmu_choose_step(fmu, time, &step));
    TAC_TRY(tac_fmu_adopt(fmu, tac_fmu_flush(fmu)));
    TAC_TRY(tac_fmu_adopt(fmu, tac_instance_step(&fmu->instance, fmu->time, step, &ended_at)));
    fmu->ended = !isnan(ended_at);
    fmu->time = ended_at < time - rounding(time, step) ? fmax(ended_at, fmu->time) : time;
    tac_fmu_take_inputs(fmu, fmu->time);
    return TACTUS_OK;
}

tactus_status tac_fmu_step(tactus_fmu *fmu, double time)
{
    if (fmu->events.is_used)
        return tac_events_step(fmu, time);
    return tac_fmu_steps_itself(fmu) ? step_itself(fmu, time) : tac_exchange_advance(fmu, time);
}

tactus_status tactus_fmu_advance_to(tactus_fmu *fmu, double time)
{
    TAC_TRY(tac_fmu_expect(fmu, TAC_FMU_RUNNING));
    TAC_TRY(tac_fmu_fail(fmu, TACTUS_OK, NULL));
    if (!isfinite(time))
        return TAC_FAIL(&fmu->error, TACTUS_INVALID_LOGICAL_TIME, "%g is not a time", time);
    double excess = time - fmu->plan.limit;
    if (excess > 0 && excess <= rounding(time, fmu->plan.options.step) &&
        fmu->time < fmu->plan.limit)
        time = fmu->plan.limit; /* as 3 * 0.1 means 0.3 */
    if (fmu->ended || time > fmu->plan.limit)
        return TAC_FAIL(&fmu->error, TACTUS_END_OF_RUN, "the run ends at %.15g",
                        fmu->ended ? fmu->time : fmu->plan.limit);
    if (time < fmu->time)
        return TAC_FAIL(&fmu->error, TACTUS_LOGICAL_TIME_ALREADY_PASSED,
                        "the FMU cannot advance to %.15g: it is at %.15g already", time, fmu->time);
    if (time == fmu->time)
        return TACTUS_OK;
    fmu->busy = true;
    tactus_status status = tac_fmu_step(fmu, time);
    if (status == TACTUS_OK && fmu->time != fmu->row_time)
        status = tac_fmu_record(fmu);
    fmu->busy = false;
    return status;
}

tactus_status tactus_fmu_finish(tactus_fmu *fmu)
{
    TAC_TRY(tac_fmu_expect(fmu, fmu ? fmu->phase : TAC_FMU_RUNNING));
    tac_exchange_release(&fmu->exchange);
    if (fmu->phase == TAC_FMU_RUNNING) {
        fmu->phase = TAC_FMU_FINISHED;
        fmu->busy = true;
        (void)tac_fmu_adopt(fmu, tac_instance_close(&fmu->instance));
        fmu->busy = false;
        tac_archive_clean(&fmu->archive);
        if (fmu->plan.options.csv && fflush(fmu->plan.options.csv) != 0)
            (void)fail_to_write(fmu);
    }
    return tac_fmu_fail(fmu, TACTUS_OK, NULL);
}

tactus_status tactus_fmu_run(tactus_fmu *fmu, const tactus_fmu_options *options)
{
    TAC_TRY(tac_fmu_make_plan(fmu, options));
    fmu->plan.limit = fmu->plan.stop;
    tactus_status status = start(fmu);
    for (uint64_t index = 1; status == TACTUS_OK; index++) {
        double end = tac_fmu_step_end(fmu, index);
        if (isnan(end))
            break;
        status = tactus_fmu_advance_to(fmu, end);
    }
    (void)tac_fmu_fail(fmu, status, fmu->error.message);
    return tactus_fmu_finish(fmu);
}

void tac_fmu_warn(const tactus_fmu *fmu, const char *format, ...)
{
    const tactus_fmu_options *options = &fmu->plan.options;
    tac_error line;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(line.message, sizeof line.message, format, arguments);
    va_end(arguments);
    if (options->log)
        options->log(TACTUS_LOG_WARNING, line.message, options->context);
    else
        (void)fprintf(stderr, "%s\n", line.message);
}
