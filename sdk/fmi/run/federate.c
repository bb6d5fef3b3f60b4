/* An FMU as a time-stepped federate.
 *
 * Granted the time t, it has every input up to t. It steps to t + h with those held, sends its
 * outputs stamped t + h, and asks for t + h. Its lookahead is zero, so no sum of times can round
 * against it, and it can end the run anywhere inside a step. */
#include "base/resolution.h"
#include "fmi/run/dependencies.h"
#include "fmi/run/fmu.h"

#include <stdarg.h>
#include <tactus/tactus.h>

/* An output that has changed this often at the start-up is in a loop, which has converged once it
 * moves by less than the first tolerance. The second is for FMUs whose own solvers are less exact.
 */
enum { EXACT_REVISIONS = 8, STRICT_ROUNDS = TACTUS_FMU_AMPLE_ROUNDS / 2 };
static const double strict_tolerance = 1e-13, lenient_tolerance = 1e-8;

typedef struct member {
    tactus_fmu *fmu;
    tactus_federate *federate;
    char *name;
    tactus_time_type time_type;
    tac_resolution resolution;
    tac_map inputs;                           /* by attribute */
    TAC_VECTOR(tac_fmu_connection *) objects; /* the first output of each */
    TAC_VECTOR(tactus_attribute_value) values;
    tac_buffer scratch;
    uint32_t round, rounds; /* of the start-up */
    const tac_fmu_connection
        *restless; /* the last input that a timestamp-ordered value has changed */
} member;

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

static tactus_status served(member *self, tactus_status status)
{
    return tac_fmu_fail(self->fmu, status, tactus_error_message(self->federate));
}

static tactus_time federation_time(const member *self, double time)
{
    return self->time_type == TACTUS_TIME_INT64 ? tactus_int64((int64_t)ceil(time))
                                                : tactus_float64(time);
}

static tactus_status blame(member *self, const tac_fmu_connection *connection, tactus_status status,
                           const char *cause)
{
    tac_error reason;
    tac_error_set(&reason, "at time %.15g, \"%.200s\" %s %.200s.%.200s: %s", self->fmu->time,
                  connection->variable->public.name, connection->is_input ? "from" : "to",
                  connection->class_name, connection->attribute_name, cause);
    return tac_fmu_fail(self->fmu, status, reason.message);
}

static const char *object_name(const member *self, tactus_object object)
{
    const char *name = "";
    (void)tactus_get_object_instance_name(self->federate, object, &name);
    return name;
}

/* An inherited attribute has one handle in all the classes that share it. */
static bool listens_to(const member *self, const tac_fmu_connection *input,
                       const tactus_reflection *reflection)
{
    const char *wanted = "", *known = "";
    if (input->object.id == reflection->object.id)
        return true;
    if (input->object_name &&
        strcmp(input->object_name, object_name(self, reflection->object)) != 0)
        return false;
    (void)tactus_get_object_class_name(self->federate, input->object_class, &wanted);
    (void)tactus_get_object_class_name(self->federate, reflection->object_class, &known);
    size_t length = strlen(wanted);
    return strncmp(known, wanted, length) == 0 && (!known[length] || known[length] == '.');
}

static void feed(member *self, tac_fmu_connection *input, const tactus_reflection *reflection,
                 tactus_bytes encoded)
{
    tactus_object object = reflection->object;
    tac_error cause;
    if (input->object.id && input->object.id != object.id && *object_name(self, input->object)) {
        tac_error_set(&cause, "both \"%.200s\" and \"%.200s\" update it; name one as the 'object'",
                      object_name(self, input->object), object_name(self, object));
        (void)blame(self, input, TACTUS_INVALID_COUPLING, cause.message);
        return;
    }
    input->object = object;
    if (input->has_travelled && tac_bytes_equal(encoded, tac_buffer_bytes(&input->encoded)))
        return;
    if (reflection->received_order == TACTUS_ORDER_TIMESTAMP)
        self->restless = input;
    input->has_travelled = true;
    input->encoded.size = 0;
    tac_buffer_append(&input->encoded, encoded.data, encoded.size);
    if (tac_fmu_connection_decode(input, encoded, &self->scratch, &cause) == TACTUS_OK)
        tac_fmu_queue(self->fmu, input->variable, tac_buffer_bytes(&self->scratch));
    else
        (void)blame(self, input, TACTUS_COULD_NOT_DECODE, cause.message);
}

static void reflect(tactus_federate *federate, const tactus_reflection *reflection, void *context)
{
    (void)federate;
    member *self = context;
    for (size_t i = 0; i < reflection->count; i++) {
        const tactus_attribute_value *value = &reflection->values[i];
        for (tac_fmu_connection *input = tac_map_get(&self->inputs, value->attribute.id); input;
             input = input->next)
            if (listens_to(self, input, reflection)) {
                input->sender = reflection->sender;
                feed(self, input, reflection, (tactus_bytes){value->data, value->size});
            }
    }
}

/* Rows from here on would rest on an input that only seems to have stopped changing. */
static void federate_lost(tactus_federate *federate, tactus_federate_handle lost, const char *name,
                          void *context)
{
    (void)federate;
    member *self = context;
    tac_error cause;
    tac_error_set(&cause, "its source, the federate '%.200s', was lost", name);
    for (size_t i = 0; i < self->fmu->connections.count; i++)
        if (self->fmu->connections.items[i].sender.id == lost.id)
            (void)blame(self, &self->fmu->connections.items[i], TACTUS_FEDERATE_FAILED,
                        cause.message);
}

/* Outputs of one class that name no object share one. The first such has the federate's name. */
static void place_output(member *self, tac_fmu_connection *output)
{
    bool name_is_taken = false;
    for (size_t i = 0; i < self->objects.count; i++) {
        const tac_fmu_connection *first = self->objects.items[i];
        name_is_taken |= first->object_class.id != output->object_class.id &&
                         strcmp(first->object_name, self->name) == 0;
    }
    if (!output->object_name)
        output->object_name = name_is_taken ? tac_format("%s.%s", self->name, output->class_name)
                                            : tac_copy_text(self->name);
    for (size_t i = 0; i < self->objects.count; i++) {
        tac_fmu_connection *last = self->objects.items[i];
        if (last->object_class.id != output->object_class.id ||
            strcmp(last->object_name, output->object_name) != 0)
            continue;
        while (last->next)
            last = last->next;
        last->next = output;
        return;
    }
    TAC_PUSH(self->objects, output);
}

static tactus_status declare(member *self, tac_fmu_connection *connection)
{
    tactus_federate *federate = self->federate;
    tactus_attribute *attribute = &connection->attribute;
    TAC_TRY(tactus_get_object_class_handle(federate, connection->class_name,
                                           &connection->object_class));
    TAC_TRY(tactus_get_attribute_handle(federate, connection->object_class,
                                        connection->attribute_name, attribute));
    if (!connection->is_input) {
        place_output(self, connection);
        return tactus_publish_object_class_attributes(federate, connection->object_class, attribute,
                                                      1);
    }
    connection->next = tac_map_get(&self->inputs, attribute->id);
    tac_map_put(&self->inputs, attribute->id, connection);
    return tactus_subscribe_object_class_attributes(federate, connection->object_class, attribute,
                                                    1);
}

static tactus_status join(member *self, tactus_setup *setup)
{
    tactus_callbacks callbacks = {.size = sizeof callbacks,
                                  .context = self,
                                  .reflect_attribute_values = reflect,
                                  .federate_lost = federate_lost};
    setup->size = sizeof *setup;
    setup->callbacks = &callbacks;
    setup->type = setup->type ? setup->type : "FMU";
    setup->regulating = setup->constrained = true;
    setup->lookahead = tactus_no_time();
    tactus_status status = tactus_join(self->federate, setup, TACTUS_FOREVER);
    setup->callbacks = NULL;
    TAC_TRY(status);
    tactus_federate_handle handle;
    const char *name;
    TAC_TRY(tactus_get_federate_handle(self->federate, NULL, &handle));
    TAC_TRY(tactus_get_federate_name(self->federate, handle, &name));
    /* The executive makes up names that start so, and keeps them to itself. */
    self->name = tac_format("%s%s", strncmp(name, "HLA", 3) ? "" : "FMU-", name);
    for (size_t i = 0; i < self->fmu->connections.count; i++)
        TAC_TRY(declare(self, &self->fmu->connections.items[i]));
    for (size_t i = 0; i < self->objects.count; i++) {
        tac_fmu_connection *first = self->objects.items[i];
        TAC_TRY(tactus_register_named_object(self->federate, first->object_class,
                                             first->object_name, TACTUS_FOREVER, &first->object));
    }
    return TACTUS_OK;
}

/* The end time is read once, before any federate can bring it forward. Whether a later change had
 * arrived before some step would differ from run to run. */
static tactus_status take_times(member *self)
{
    tactus_fmu *fmu = self->fmu;
    tactus_time now, until;
    TAC_TRY(served(self, tactus_query_logical_time(self->federate, &now)));
    TAC_TRY(served(self, tactus_query_end_time(self->federate, &until)));
    self->time_type = now.type;
    fmu->plan.limit = fmu->plan.stop = until.type ? tactus_time_to_double(until) : HUGE_VAL;
    if (tactus_time_to_double(now) > 0)
        return TAC_FMU_REFUSE(fmu, "the federation has reached %g, and an FMU starts at zero",
                              tactus_time_to_double(now));
    if (now.type == TACTUS_TIME_INT64 && floor(fmu->plan.options.step) != fmu->plan.options.step)
        return TAC_FMU_REFUSE(fmu, "a step of %g is not whole, as int64 time needs",
                              fmu->plan.options.step);
    double resolution = 0;
    TAC_TRY(served(self, tactus_query_resolution(self->federate, &resolution)));
    self->resolution = tac_resolution_of(resolution);
    if (fmu->plan.options.step < resolution)
        return TAC_FMU_REFUSE(fmu, "a step of %g is below the federation's resolution, %g",
                              fmu->plan.options.step, resolution);
    return TACTUS_OK;
}

typedef enum selection { ALL, CHANGED, START_UP } selection;

static tactus_status fail_to_converge(member *self, const tac_fmu_connection *connection,
                                      const char *symptom)
{
    tac_error cause;
    tac_error_set(
        &cause,
        "it %s after %u rounds of the start-up: the FMUs form an algebraic loop that does "
        "not converge; put a state in it, or export it as one FMU",
        symptom, self->round);
    return blame(self, connection, TACTUS_ALGEBRAIC_LOOP, cause.message);
}

static tac_trend trend_of(const member *self, const tac_fmu_connection *output)
{
    double tolerance = self->round < STRICT_ROUNDS
                           ? strict_tolerance
                           : fmax(lenient_tolerance, self->fmu->plan.options.tolerance);
    tac_trend trend =
        tac_fmu_connection_trend(output, tac_buffer_bytes(&self->fmu->value), tolerance);
    return trend == TAC_SETTLED && output->revisions < EXACT_REVISIONS ? TAC_MOVING : trend;
}

static tactus_status gather(member *self, tac_fmu_connection *output, selection which)
{
    if (which == START_UP && (self->round < output->first_round ||
                              !tac_is_known_early(&self->fmu->description, output->variable)))
        return TACTUS_OK;
    tac_error cause;
    TAC_TRY(tac_fmu_read(self->fmu, output->variable));
    tac_trend trend = which == START_UP ? trend_of(self, output) : TAC_MOVING;
    if (trend == TAC_SETTLED)
        return TACTUS_OK;
    if (trend == TAC_OVERFLOWN && self->rounds >= TACTUS_FMU_AMPLE_ROUNDS)
        return fail_to_converge(self, output, "is no longer finite");
    if (tac_fmu_connection_encode(output, tac_buffer_bytes(&self->fmu->value), &self->scratch,
                                  &cause))
        return blame(self, output, TACTUS_COULD_NOT_ENCODE, cause.message);
    if (which != ALL && output->has_travelled &&
        tac_bytes_equal(tac_buffer_bytes(&self->scratch), tac_buffer_bytes(&output->encoded)))
        return TACTUS_OK;
    if (which == START_UP)
        tac_fmu_connection_note_sent(output, tac_buffer_bytes(&self->fmu->value));
    tac_buffer fresh = self->scratch;
    self->scratch = output->encoded;
    output->encoded = fresh;
    output->has_travelled = true;
    TAC_PUSH(self->values, (tactus_attribute_value){output->attribute, fresh.data, fresh.size});
    return TACTUS_OK;
}

static tactus_status publish(member *self, selection which)
{
    for (size_t i = 0; i < self->objects.count; i++) {
        self->values.count = 0;
        for (tac_fmu_connection *output = self->objects.items[i]; output; output = output->next)
            TAC_TRY(gather(self, output, which));
        if (self->values.count)
            TAC_TRY(served(self,
                           tactus_update_attribute_values(
                               self->federate, self->objects.items[i]->object, self->values.items,
                               self->values.count, federation_time(self, self->fmu->time), NULL)));
    }
    return TACTUS_OK;
}

/* Ends the round `last`, or an earlier one in which values come. */
static tactus_status await_values(member *self, uint32_t last)
{
    uint32_t step = 0;
    TAC_TRY(served(self, tactus_next_step_request(self->federate, federation_time(self, 0), last)));
    TAC_TRY(served(self, tactus_wait_for_grant(self->federate, TACTUS_FOREVER, NULL)));
    TAC_TRY(served(self, tactus_query_step(self->federate, &step)));
    self->round = step + 1;
    return TACTUS_OK;
}

/* The next round in which there is something to do, even if no value comes. */
static uint32_t next_busy_round(const member *self)
{
    uint32_t next = self->rounds;
    for (size_t i = 0; i < self->fmu->connections.count; i++) {
        const tac_fmu_connection *output = &self->fmu->connections.items[i];
        if (!output->is_input && output->first_round > self->round && output->first_round < next)
            next = output->first_round;
    }
    return next;
}

/* One round more shows whether the others were enough. What it brings waits for the first step. */
static tactus_status test_convergence(member *self)
{
    TAC_TRY(publish(self, START_UP));
    self->restless = NULL;
    TAC_TRY(await_values(self, self->rounds));
    self->round = self->rounds;
    if (self->restless && self->rounds >= TACTUS_FMU_AMPLE_ROUNDS)
        return fail_to_converge(self, self->restless, "still changes");
    if (self->restless)
        tac_fmu_warn(self->fmu,
                     "\"%.200s\" still changes after %u round(s) of the start-up: the chain of "
                     "connections is longer, or is an algebraic loop",
                     self->restless->variable->public.name, self->rounds);
    return TACTUS_OK;
}

/* Each round is one step of the instant zero, so all FMUs take it together. */
static tactus_status initialize(member *self)
{
    tactus_fmu *fmu = self->fmu;
    TAC_TRY(tac_fmu_begin(fmu, self->name));
    TAC_TRY(served(self, tactus_wait_until_ready(self->federate, TACTUS_FOREVER)));
    while (self->round < self->rounds) {
        TAC_TRY(publish(self, START_UP));
        TAC_TRY(await_values(self, next_busy_round(self) - 1));
        TAC_TRY(tac_fmu_adopt(fmu, tac_fmu_flush(fmu)));
    }
    if (self->rounds)
        TAC_TRY(test_convergence(self));
    TAC_TRY(tac_fmu_end_initialization(fmu));
    return publish(self, CHANGED);
}

/* A row is recorded only once its time is granted, since another may end the run before it. */
static tactus_status run_steps(member *self)
{
    tactus_fmu *fmu = self->fmu;
    for (uint64_t index = 1;; index++) {
        tactus_time now = federation_time(self, fmu->time);
        if (fmu->ended)
            TAC_TRY(served(self, tactus_end_run_at(self->federate, now)));
        tactus_status status = tactus_advance_to(self->federate, now, TACTUS_FOREVER);
        TAC_TRY(served(self, status == TACTUS_END_OF_RUN ? TACTUS_OK : status));
        if (status == TACTUS_END_OF_RUN) {
            fmu->ended = false; /* another has ended it earlier */
            return TACTUS_OK;
        }
        if (fmu->time != fmu->row_time)
            TAC_TRY(tac_fmu_record(fmu));
        double begin = fmu->time, end = tac_fmu_step_end(fmu, index);
        if (isnan(end))
            return TACTUS_OK;
        TAC_TRY(tac_fmu_step(fmu, end));
        if (tac_rounded(&self->resolution, fmu->time) > tac_rounded(&self->resolution, begin))
            TAC_TRY(publish(self, ALL));
    }
}

static void warn_of_silent_sources(const member *self)
{
    for (size_t i = 0; i < self->fmu->connections.count; i++) {
        const tac_fmu_connection *input = &self->fmu->connections.items[i];
        if (!input->is_input || input->has_travelled)
            continue;
        tac_fmu_warn(self->fmu, "\"%s\" kept its start value: no update of %s.%s came%s%s",
                     input->variable->public.name, input->class_name, input->attribute_name,
                     input->object_name ? " from " : "",
                     input->object_name ? input->object_name : "");
    }
}

/* The others must not go on with the last outputs of an FMU that has failed. Its objects stay,
 * since their removal would reach the others at a moment that differs from run to run. */
static void leave(member *self)
{
    tactus_time now;
    if (!self->fmu->failure)
        warn_of_silent_sources(self);
    else if (self->fmu->phase == TAC_FMU_RUNNING &&
             tactus_query_logical_time(self->federate, &now) == TACTUS_OK)
        (void)tactus_end_run_at(self->federate, now);
    (void)tactus_resign_federation_execution(self->federate,
                                             TACTUS_RESIGN_UNCONDITIONALLY_DIVEST_ATTRIBUTES);
    tactus_federate_free(self->federate);
    tac_map_release(&self->inputs, NULL);
    TAC_RELEASE(self->objects);
    TAC_RELEASE(self->values);
    tac_buffer_release(&self->scratch);
    free(self->name);
}

tactus_status tactus_fmu_run_federate(tactus_fmu *fmu, const tactus_fmu_options *options,
                                      const tactus_setup *setup, uint32_t initial_rounds)
{
    TAC_TRY(tac_fmu_expect(fmu, TAC_FMU_LOADED));
    tactus_fmu_options known;
    tactus_setup joining;
    TAC_TRY(tac_copy_options(&known, sizeof known, options, "tactus_fmu_options", &fmu->error));
    TAC_TRY(tac_copy_options(&joining, sizeof joining, setup, "tactus_setup", &fmu->error));
    double zero = 0, usual_stop = fmax(fmu->description.public.stop_time, 0);
    bool asks_in_vain =
        (known.start_time && *known.start_time != 0) || known.stop_time || known.event_rows;
    known.size = sizeof known;
    known.start_time = &zero;
    known.stop_time = &usual_stop; /* for the default step */
    known.event_rows = false;
    TAC_TRY(tac_fmu_make_plan(fmu, &known));
    if (asks_in_vain)
        tac_fmu_warn(fmu, "a federate runs from zero to the federation's end time, with no rows at "
                          "events: start_time, stop_time and event_rows have no effect");

    member self = {.fmu = fmu, .federate = tactus_federate_new(), .rounds = initial_rounds};
    fmu->busy = true;
    tactus_status status = served(&self, join(&self, &joining));
    status = status ? status : take_times(&self);
    status = status ? status : initialize(&self);
    status = status ? status : run_steps(&self);
    (void)tac_fmu_fail(fmu, status, fmu->error.message);
    leave(&self);
    fmu->busy = false;
    fmu->phase = TAC_FMU_RUNNING; /* so that a failure to join finishes it too */
    return tactus_fmu_finish(fmu);
}
