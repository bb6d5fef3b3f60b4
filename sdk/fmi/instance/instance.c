#include "fmi/instance/instance.h"

#include "fmi/instance/call.h"
#include "fmi/loader/binary.h"

#include <ctype.h>
#include <dlfcn.h>

enum { MOST_UPDATES = 10000, NAME_SIZE = 64 };

static bool is_old(const tac_fmu_instance *instance)
{
    return instance->description->public.version == 2;
}

static const char *name_of(const tac_fmu_instance *instance, tac_fmi_function function,
                           char name[NAME_SIZE])
{
#define NAMES(constant, old, new) {old, new},
    static const char *const plain[][2] = {TAC_FMI_FUNCTIONS(NAMES)};
    static const char *const types[][2] = {
        {"", "Float32"},      {"Real", "Float64"}, {"", "Int8"},           {"", "UInt8"},
        {"", "Int16"},        {"", "UInt16"},      {"Integer", "Int32"},   {"", "UInt32"},
        {"", "Int64"},        {"", "UInt64"},      {"Boolean", "Boolean"}, {"Integer", "Int64"},
        {"String", "String"}, {"", "Binary"}};
    int version = instance->description->public.version;
    if (function < TAC_FMI_GET)
        (void)snprintf(name, NAME_SIZE, "fmi%d%s", version, plain[function][version - 2]);
    else
        (void)snprintf(name, NAME_SIZE, "fmi%d%s%s", version,
                       function < TAC_FMI_SET ? "Get" : "Set",
                       types[(function - TAC_FMI_GET) % TACTUS_FMU_CLOCK][version - 2]);
    return name;
}

/* Whether the function can be called now. One that is never needed may be missing. */
static bool has_function(tac_fmu_instance *instance, tac_fmi_function function)
{
    char name[NAME_SIZE];
    if (!instance->failure && !instance->functions[function])
        instance->failure =
            TAC_FAIL(&instance->error, TACTUS_MODEL_FAILED,
                     "the FMU's binary lacks the function %s", name_of(instance, function, name));
    return !instance->failure;
}

bool tac_instance_prepare(tac_fmu_instance *instance, tac_fmi_function function)
{
    if (instance->discarded)
        instance->failure = TACTUS_OK;
    instance->discarded = false;
    if (!has_function(instance, function))
        return false;
    tac_fmu_log_begin(&instance->log);
    return true;
}

tactus_status tac_instance_judge(tac_fmu_instance *instance, tac_fmi_function function, int status)
{
    /* Some FMUs give their reasons as plain messages. */
    static const char elsewhere[] = "its whole log may say why (--log all)";
    char name[NAME_SIZE];
    bool failed = status != TAC_FMI_OK && status != TAC_FMI_WARNING;
    tac_fmu_log_end(&instance->log, failed);
    if (status == TAC_FMI_WARNING && !instance->log.has_warned && !instance->has_warned[function])
        tac_fmu_log_warn(&instance->log, "%s gave Warning, and %s",
                         name_of(instance, function, name),
                         instance->log.has_withheld ? elsewhere : "logged no reason");
    instance->has_warned[function] |= status == TAC_FMI_WARNING;
    if (!failed)
        return TACTUS_OK;
    const char *complaint = instance->log.complaint.message;
    if (!*complaint && instance->log.has_withheld)
        complaint = elsewhere;
    instance->fatal = status == TAC_FMI_FATAL;
    instance->discarded = status == TAC_FMI_DISCARD && function > TAC_FMI_COMPLETE;
    return instance->failure = TAC_FAIL(&instance->error, TACTUS_MODEL_FAILED, "%s gave %s%s%s",
                                        name_of(instance, function, name),
                                        status == TAC_FMI_DISCARD   ? "Discard"
                                        : status == TAC_FMI_PENDING ? "Pending, but asynchronous "
                                                                      "steps are not supported"
                                        : instance->fatal           ? "Fatal"
                                                                    : "Error",
                                        *complaint ? ": " : "", complaint);
}

static char *uri_of_resources(const char *folder)
{
    char *uri = tac_allocate(3 * strlen(folder) + sizeof "file:///resources", 1);
    char *end = stpcpy(uri, "file://");
    for (const unsigned char *at = (const unsigned char *)folder; *at; at++)
        end += (*at < 0x80 && isalnum(*at)) || strchr("/-._~", *at) ? sprintf(end, "%c", *at)
                                                                    : sprintf(end, "%%%02X", *at);
    memcpy(end, "/resources", sizeof "/resources");
    return uri;
}

static tactus_status load(tac_fmu_instance *instance, tac_archive *archive)
{
    const char *binary;
    TAC_TRY(tac_find_binary(archive, instance->description, instance->interface, &binary,
                            &instance->error));
    if (!tac_is_named_after(binary, instance->interface))
        tac_fmu_log_warn(
            &instance->log,
            "it has no binary %.200s.so, as its modelIdentifier asks, so %.200s is used",
            instance->interface->identifier, binary);
    TAC_TRY(tac_archive_unpack(archive, &instance->error));
    TAC_TRY(tac_libraries_load(&instance->libraries, archive, binary, &instance->error));
    void *library = instance->libraries.items[instance->libraries.count - 1];
    for (tac_fmi_function function = 0; function < TAC_FMI_FUNCTION_COUNT; function++) {
        char name[NAME_SIZE];
        void *symbol = dlsym(library, name_of(instance, function, name));
        memcpy(&instance->functions[function], &symbol, sizeof symbol);
    }
    instance->resources = is_old(instance) ? uri_of_resources(archive->folder.path)
                                           : tac_format("%s/resources/", archive->folder.path);
    return TACTUS_OK;
}

/* Logging is on, since with it off an FMU may not even tell of an error. */
static tactus_status instantiate(tac_fmu_instance *instance, const char *name)
{
    bool steps = instance->interface == &instance->description->co_simulation;
    tac_fmi_function function = steps ? TAC_FMI_NEW_STEPPER : TAC_FMI_NEW_EXCHANGE;
    if (!has_function(instance, function) || !has_function(instance, TAC_FMI_FREE))
        return instance->failure;
    tac_fmu_log_begin(&instance->log);
    const char *token = instance->description->token, *resources = instance->resources;
    tac_fmu_log *log = &instance->log;
    instance->callbacks = (tac_fmi2_callbacks){tac_fmu_log_old, calloc, free, NULL, log};
    if (is_old(instance))
        instance->self = FUNCTION(instance, tac_fmi2_instantiate, function)(
            name, steps ? TAC_FMI2_CO_SIMULATION : TAC_FMI2_MODEL_EXCHANGE, token, resources,
            &instance->callbacks, false, true);
    else if (steps)
        instance->self = FUNCTION(instance, tac_fmi3_instantiate_stepper, function)(
            name, token, resources, false, true, instance->uses_event_mode,
            instance->uses_event_mode && instance->interface->varies_step, NULL, 0, log,
            tac_fmu_log_new, NULL);
    else
        instance->self = FUNCTION(instance, tac_fmi3_instantiate_exchange, function)(
            name, token, resources, false, true, log, tac_fmu_log_new);
    return tac_instance_judge(instance, function, instance->self ? TAC_FMI_OK : TAC_FMI_ERROR);
}

static bool set_logging(tac_fmu_instance *instance, bool on, size_t count, const char *const *names)
{
    int status = is_old(instance) ? FUNCTION(instance, tac_fmi2_set_logging,
                                             TAC_FMI_SET_LOGGING)(instance->self, on, count, names)
                                  : FUNCTION(instance, tac_fmi3_set_logging,
                                             TAC_FMI_SET_LOGGING)(instance->self, on, count, names);
    return status <= TAC_FMI_WARNING;
}

/* A trace of every call and event is slow to make. It can be turned off only where warnings have a
 * category of their own. */
static void spare_the_trace(tac_fmu_instance *instance)
{
    TAC_VECTOR(const char *) wanted = {0};
    bool has_warnings = false;
    for (size_t i = 0; i < instance->description->log_categories.count; i++) {
        const char *name = instance->description->log_categories.items[i];
        has_warnings |= strcmp(name, "logStatusWarning") == 0;
        if (strcmp(name, "logAll") != 0 && strcmp(name, "logEvents") != 0 && !strstr(name, "Call"))
            TAC_PUSH(wanted, name);
    }
    if (has_warnings && instance->functions[TAC_FMI_SET_LOGGING] &&
        set_logging(instance, false, 0, NULL) &&
        !set_logging(instance, true, wanted.count, wanted.items))
        (void)set_logging(instance, true, 0, NULL);
    TAC_RELEASE(wanted);
}

tactus_status tac_instance_open(tac_fmu_instance *instance, tac_archive *archive,
                                const tac_interface *interface, const char *name)
{
    instance->interface = interface;
    instance->log.description = instance->description;
    instance->log.name = interface->identifier;
    instance->failure = load(instance, archive);
    if (instantiate(instance, name) != TACTUS_OK && interface->needs_tool)
        tac_error_set(
            &instance->error, "%s; the FMU says that it needs another program installed%s%.200s",
            instance->error.message, instance->description->public.tool ? ", and was made by " : "",
            instance->description->public.tool ? instance->description->public.tool : "");
    if (!instance->failure && !instance->log.shows_all)
        spare_the_trace(instance);
    return instance->failure;
}

tactus_status tac_instance_close(tac_fmu_instance *instance)
{
    if (instance->initialized && !instance->failure)
        (void)tac_instance_switch(instance, TAC_FMI_TERMINATE);
    /* After Fatal the standard allows no call, and its threads may still need its code. */
    if (instance->self && !instance->fatal) {
        tac_fmu_log_begin(&instance->log);
        FUNCTION(instance, tac_fmi_free, TAC_FMI_FREE)(instance->self);
        tac_fmu_log_end(&instance->log, false);
    }
    if (instance->fatal)
        TAC_RELEASE(instance->libraries);
    tac_libraries_unload(&instance->libraries);
    free(instance->resources);
    instance->self = instance->resources = NULL;
    instance->initialized = false;
    return instance->failure;
}

tactus_status tac_instance_switch(tac_fmu_instance *instance, tac_fmi_function function)
{
    instance->initialized |= function == TAC_FMI_EXIT_INITIALIZATION;
    return CALL(instance, tac_fmi_change_mode, function, instance->self);
}

tactus_status tac_instance_initialize(tac_fmu_instance *instance, double tolerance, double start,
                                      double stop)
{
    bool stops = isfinite(stop);
    if (!is_old(instance))
        return CALL(instance, tac_fmi3_initialize, TAC_FMI_ENTER_INITIALIZATION, instance->self,
                    tolerance > 0, tolerance, start, stops, stops ? stop : 0);
    TAC_TRY(CALL(instance, tac_fmi2_setup, TAC_FMI_SETUP, instance->self, tolerance > 0, tolerance,
                 start, stops, stops ? stop : 0));
    return tac_instance_switch(instance, TAC_FMI_ENTER_INITIALIZATION);
}

static tactus_status transfer(tac_fmu_instance *instance, tac_fmi_function direction,
                              const tac_variable *variable, void *values, size_t *sizes)
{
    tac_fmi_function function = direction + variable->public.type;
    const uint32_t *reference = &variable->reference;
    size_t count = variable->public.count;
    if (count == 0)
        return TACTUS_OK;
    if (is_old(instance))
        return CALL(instance, tac_fmi2_access, function, instance->self, reference, 1, values);
    if (variable->public.type == TACTUS_FMU_BINARY)
        return CALL(instance, tac_fmi3_access_binary, function, instance->self, reference, 1, sizes,
                    values, count);
    return CALL(instance, tac_fmi3_access, function, instance->self, reference, 1, values, count);
}

static bool travels_as_int(const tac_fmu_instance *instance, tactus_fmu_type type)
{
    return is_old(instance) && (type == TACTUS_FMU_BOOLEAN || type == TACTUS_FMU_ENUMERATION);
}

tactus_status tac_instance_get(tac_fmu_instance *instance, const tac_variable *variable,
                               tac_buffer *value)
{
    tactus_fmu_type type = variable->public.type;
    size_t count = variable->public.count;
    value->size = 0;
    if (variable->array) {
        TAC_TRY(tac_instance_get(instance, variable->array, value));
        tac_select_element(variable, value);
        return TACTUS_OK;
    }
    if (travels_as_int(instance, type)) {
        int number = 0;
        TAC_TRY(transfer(instance, TAC_FMI_GET, variable, &number, NULL));
        tac_append_number(value, type, type == TACTUS_FMU_BOOLEAN ? number != 0 : number);
        return TACTUS_OK;
    }
    if (tac_is_numeric(type)) {
        size_t size = count * tac_type_size(type);
        void *elements = memset(tac_buffer_reserve(value, size + 1), 0, size);
        value->size = size;
        return transfer(instance, TAC_FMI_GET, variable, elements, NULL);
    }
    const char **elements = tac_allocate(count + 1, sizeof *elements);
    size_t *sizes = tac_allocate(count + 1, sizeof *sizes);
    tactus_status status = transfer(instance, TAC_FMI_GET, variable, elements, sizes);
    for (size_t i = 0; i < count && status == TACTUS_OK; i++)
        tac_append_bytes(value, type == TACTUS_FMU_STRING || !elements[i]
                                    ? tac_text_bytes(elements[i])
                                    : (tactus_bytes){elements[i], sizes[i]});
    free(elements);
    free(sizes);
    return status;
}

tactus_status tac_instance_set(tac_fmu_instance *instance, const tac_variable *variable,
                               tactus_bytes value)
{
    tactus_fmu_type type = variable->public.type;
    size_t count = variable->public.count;
    if (travels_as_int(instance, type)) {
        int number = (int)fminl(fmaxl(tac_number_at(type, value.data, 0), INT32_MIN), INT32_MAX);
        return transfer(instance, TAC_FMI_SET, variable, &number, NULL);
    }
    if (tac_is_numeric(type))
        return transfer(instance, TAC_FMI_SET, variable, (void *)value.data, NULL);
    const void **elements = tac_allocate(count + 1, sizeof *elements);
    size_t *sizes = tac_allocate(count + 1, sizeof *sizes);
    for (size_t i = 0, offset = 0; i < count; i++) {
        tactus_bytes element = tac_next_bytes(value, &offset);
        elements[i] = element.data;
        sizes[i] = element.size;
    }
    tactus_status status = transfer(instance, TAC_FMI_SET, variable, elements, sizes);
    free(elements);
    free(sizes);
    return status;
}

/* FMI 2.0 ends a run by discarding the step, and must be asked whether that is what it means. */
static int step_old(tac_fmu_instance *instance, double time, double step, tac_step_result *result)
{
    int status = FUNCTION(instance, tac_fmi2_step, TAC_FMI_STEP)(instance->self, time, step, true);
    if (status != TAC_FMI_DISCARD)
        return status;
    int ended = false;
    double reached = NAN;
    tac_fmi2_ask *ask_boolean = FUNCTION(instance, tac_fmi2_ask, TAC_FMI_ASK_BOOLEAN);
    tac_fmi2_ask *ask_real = FUNCTION(instance, tac_fmi2_ask, TAC_FMI_ASK_REAL);
    if (ask_boolean && ask_boolean(instance->self, TAC_FMI2_TERMINATED, &ended) <= TAC_FMI_WARNING)
        result->ended = ended;
    if (ask_real &&
        ask_real(instance->self, TAC_FMI2_LAST_SUCCESSFUL_TIME, &reached) <= TAC_FMI_WARNING)
        result->reached = reached;
    return status;
}

tactus_status tac_instance_step_once(tac_fmu_instance *instance, double time, double step,
                                     tac_step_result *result)
{
    *result = (tac_step_result){.reached = NAN};
    if (!tac_instance_prepare(instance, TAC_FMI_STEP))
        return instance->failure;
    int status = is_old(instance) ? step_old(instance, time, step, result)
                                  : FUNCTION(instance, tac_fmi3_step, TAC_FMI_STEP)(
                                        instance->self, time, step, true, &result->wants_event,
                                        &result->ended, &result->early, &result->reached);
    if (status != TAC_FMI_DISCARD || result->ended)
        return tac_instance_judge(instance, TAC_FMI_STEP,
                                  status == TAC_FMI_DISCARD ? TAC_FMI_OK : status);
    (void)tac_instance_judge(instance, TAC_FMI_STEP, status);
    if (result->reached > time)
        tac_error_set(&instance->error, "%s; it got as far as %.15g", instance->error.message,
                      result->reached);
    return TAC_FAIL(&instance->error, instance->failure, "%s; a step shorter than %.15g may help",
                    instance->error.message, step);
}

/* FMI 3.0 lets an FMU with a fixed step of its own stop beside the time that it was asked for. */
void tac_instance_warn_of_missed_time(tac_fmu_instance *instance, double step, double asked,
                                      double reached)
{
    if (instance->has_missed_time)
        return;
    tac_error advice = {""};
    double own = instance->interface->internal_step;
    if (own > 0 && fabs(remainder(step, own)) > step / 1000)
        tac_error_set(&advice, "; take a multiple of its own step, %.15g", own);
    tac_fmu_log_warn(&instance->log,
                     "asked to step to %.15g, the FMU reached %.15g, and its values are those of "
                     "that time%s",
                     asked, reached, advice.message);
    instance->has_missed_time = true;
}

tactus_status tac_instance_step(tac_fmu_instance *instance, double time, double step,
                                double *ended_at)
{
    double end = time + step, margin = step / 1000;
    tac_step_result result;
    TAC_TRY(tac_instance_step_once(instance, time, step, &result));
    /* The FMU was told not to return early. Some do so at their events all the same. */
    for (int stalls = 0; result.early && !result.ended && result.reached < end - step * 1e-9;) {
        stalls = result.reached > time ? 0 : stalls + 1;
        if (!instance->interface->varies_step || result.reached < time || stalls > MOST_UPDATES)
            return instance->failure = TAC_FAIL(
                       &instance->error, TACTUS_MODEL_FAILED,
                       "fmi3DoStep returned early, at %.15g, and cannot be brought to %.15g",
                       result.reached, end);
        time = result.reached;
        TAC_TRY(tac_instance_step_once(instance, time, tac_step_within(time, end), &result));
    }
    if (result.ended)
        *ended_at = isnan(result.reached) ? end : result.reached;
    else if (fabs(result.reached - end) > margin)
        tac_instance_warn_of_missed_time(instance, step, end, result.reached);
    return TACTUS_OK;
}

/* This is allowed after an error too, and must not take its place. */
void tac_instance_free_state(tac_fmu_instance *instance, void **state)
{
    tac_fmi_make_or_free_state *release =
        FUNCTION(instance, tac_fmi_make_or_free_state, TAC_FMI_FREE_STATE);
    if (*state && release && !instance->fatal)
        (void)release(instance->self, state);
    *state = NULL;
}

tactus_status tac_instance_save(tac_fmu_instance *instance, void **state)
{
    tac_instance_free_state(instance, state);
    return CALL(instance, tac_fmi_make_or_free_state, TAC_FMI_GET_STATE, instance->self, state);
}

tactus_status tac_instance_restore(tac_fmu_instance *instance, void *state)
{
    return CALL(instance, tac_fmi_set_state, TAC_FMI_SET_STATE, instance->self, state);
}

tactus_status tac_instance_serialize(tac_fmu_instance *instance, tac_buffer *bytes)
{
    void *state = NULL;
    size_t size = 0;
    bytes->size = 0;
    if (!tac_instance_save(instance, &state) &&
        !CALL(instance, tac_fmi_measure_state, TAC_FMI_MEASURE_STATE, instance->self, state,
              &size) &&
        !CALL(instance, tac_fmi_pack_state, TAC_FMI_PACK_STATE, instance->self, state,
              memset(tac_buffer_reserve(bytes, size + 1), 0, size), size))
        bytes->size = size;
    tac_instance_free_state(instance, &state);
    return instance->failure;
}

tactus_status tac_instance_deserialize(tac_fmu_instance *instance, tactus_bytes bytes)
{
    void *state = NULL;
    char *aligned = tac_copy_bytes(bytes.data, bytes.size);
    if (!CALL(instance, tac_fmi_unpack_state, TAC_FMI_UNPACK_STATE, instance->self, aligned,
              bytes.size, &state))
        (void)tac_instance_restore(instance, state);
    tac_instance_free_state(instance, &state);
    free(aligned);
    return instance->failure;
}

tactus_status tac_instance_put_point(tac_fmu_instance *instance, double time, const double *states)
{
    size_t count = instance->description->public.state_count;
    TAC_TRY(CALL(instance, tac_fmi_set_time, TAC_FMI_SET_TIME, instance->self, time));
    return count ? CALL(instance, tac_fmi_set_vector, TAC_FMI_SET_STATES, instance->self, states,
                        count)
                 : TACTUS_OK;
}

tactus_status tac_instance_get_vector(tac_fmu_instance *instance, tac_fmi_function function,
                                      double *values, size_t count)
{
    return count ? CALL(instance, tac_fmi_get_vector, function, instance->self, values, count)
                 : TACTUS_OK;
}

tactus_status tac_instance_complete_step(tac_fmu_instance *instance, bool *wants_event, bool *ended)
{
    if (!is_old(instance))
        return CALL(instance, tac_fmi3_complete, TAC_FMI_COMPLETE, instance->self, true,
                    wants_event, ended);
    int event = false, terminate = false;
    TAC_TRY(CALL(instance, tac_fmi2_complete, TAC_FMI_COMPLETE, instance->self, true, &event,
                 &terminate));
    *wants_event = event;
    *ended = terminate;
    return TACTUS_OK;
}

tactus_status tac_instance_update(tac_fmu_instance *instance, tac_fmi2_event_news *news)
{
    if (is_old(instance))
        return CALL(instance, tac_fmi2_update, TAC_FMI_UPDATE, instance->self, news);
    bool again = false, terminate = false, nominals = false, states = false, timed = false;
    TAC_TRY(CALL(instance, tac_fmi3_update, TAC_FMI_UPDATE, instance->self, &again, &terminate,
                 &nominals, &states, &timed, &news->next_time));
    *news = (tac_fmi2_event_news){again, terminate, nominals, states, timed, news->next_time};
    return TACTUS_OK;
}

tactus_status tac_fmu_instance_settle(tac_fmu_instance *instance, double *next_time, bool *ended)
{
    for (int round = 0; round < MOST_UPDATES; round++) {
        tac_fmi2_event_news news = {0};
        TAC_TRY(tac_instance_update(instance, &news));
        *next_time = news.has_next_time ? news.next_time : HUGE_VAL;
        *ended = news.terminate;
        if (!news.again || news.terminate)
            return TACTUS_OK;
    }
    return instance->failure =
               TAC_FAIL(&instance->error, TACTUS_MODEL_FAILED,
                        "its discrete states have not settled after %d updates", MOST_UPDATES);
}
