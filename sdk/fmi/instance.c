#include "fmi/instance.h"

#include "base/c_locale.h"

#include <ctype.h>
#include <dlfcn.h>
#include <stdarg.h>

#if defined __x86_64__
#define PLATFORM "x86_64-linux"
#define OLD_PLATFORM "linux64"
#elif defined __aarch64__
#define PLATFORM "aarch64-linux"
#define OLD_PLATFORM "linux64"
#else
#define PLATFORM "x86-linux"
#define OLD_PLATFORM "linux32"
#endif

enum { MOST_UPDATES = 10000, NAME_SIZE = 64 };

static bool is_old(const tac_instance *instance)
{
    return instance->description->public.version == 2;
}

static char *binary_in(const char *platform, const tac_interface *interface)
{
    return tac_format("binaries/%s/%s.so", platform, interface->identifier);
}

/* The entry's name, or null. Some tools use FMI 3.0's folders for FMI 2.0. */
static const char *find_binary(const tac_archive *archive, const tac_interface *interface)
{
    static const char *const platforms[] = {PLATFORM, OLD_PLATFORM};
    for (size_t i = 0; i < TAC_COUNT(platforms); i++) {
        char *name = binary_in(platforms[i], interface);
        size_t entry = tac_archive_find(archive, name);
        free(name);
        if (entry != SIZE_MAX)
            return archive->names.items[entry];
    }
    return NULL;
}

tactus_status tac_check_binary(const tac_archive *archive, const tac_description *description,
                               const tac_interface *interface, tac_error *error)
{
    if (find_binary(archive, interface))
        return TACTUS_OK;
    char *wanted = binary_in(description->public.version == 2 ? OLD_PLATFORM : PLATFORM, interface);
    tac_error_set(error, "%s: it has no binary for this platform (%s)", archive->path, wanted);
    free(wanted);
    for (size_t i = 0; archive->platforms.items[i]; i++)
        tac_error_set(error, "%s%s %.40s", error->message, i ? "," : "; it has binaries under",
                      archive->platforms.items[i]);
    return TAC_FAIL(error, TACTUS_ERROR_READING_FILE, "%s; export it for Linux", error->message);
}

static const char *name_of(const tac_instance *instance, tac_fmi_function function,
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
static bool prepare(tac_instance *instance, tac_fmi_function function)
{
    char name[NAME_SIZE];
    if (instance->discarded)
        instance->failure = TACTUS_OK;
    instance->discarded = false;
    instance->complaint.message[0] = '\0';
    if (!instance->failure && !instance->functions[function])
        instance->failure =
            TAC_FAIL(&instance->error, TACTUS_MODEL_FAILED,
                     "the FMU's binary lacks the function %s", name_of(instance, function, name));
    return !instance->failure;
}

static tactus_status judge(tac_instance *instance, tac_fmi_function function, int status)
{
    if (status == TAC_FMI_OK || status == TAC_FMI_WARNING)
        return TACTUS_OK;
    char name[NAME_SIZE];
    const char *complaint = instance->complaint.message;
    instance->fatal = status == TAC_FMI_FATAL;
    instance->discarded = status == TAC_FMI_DISCARD && function > TAC_FMI_COMPLETE;
    return instance->failure = TAC_FAIL(&instance->error, TACTUS_MODEL_FAILED, "%s gave %s%s%s",
                                        name_of(instance, function, name),
                                        status == TAC_FMI_DISCARD ? "Discard"
                                        : instance->fatal         ? "Fatal"
                                                                  : "Error",
                                        *complaint ? ": " : "", complaint);
}

#define FUNCTION(instance, type, function) ((type *)(instance)->functions[function])

/* The arguments start with the FMU's own instance. */
#define CALL(instance, type, function, ...)                                                        \
    (prepare(instance, function)                                                                   \
         ? judge(instance, function, FUNCTION(instance, type, function)(__VA_ARGS__))              \
         : (instance)->failure)

static void log_new(void *environment, int status, const char *category, const char *message)
{
    (void)category;
    tac_instance *instance = environment;
    if (!instance || !message)
        return;
    tac_error line;
    tac_error_set(&line, "%s", message);
    size_t length = strlen(line.message);
    while (length && isspace((unsigned char)line.message[length - 1]))
        line.message[--length] = '\0';
    for (char *at = line.message; *at; at++)
        if (iscntrl((unsigned char)*at))
            *at = ' ';
    char *earlier = instance->complaint.message;
    if (status >= TAC_FMI_DISCARD)
        tac_error_set(&instance->complaint, "%s%s%s", earlier, *earlier ? " " : "", line.message);
    else if (instance->log)
        instance->log(status ? TACTUS_LOG_WARNING : TACTUS_LOG_INFO, line.message,
                      instance->context);
    else if (status == TAC_FMI_WARNING)
        (void)fprintf(stderr, "%s: %s\n", instance->interface->identifier, line.message);
}

__attribute__((format(printf, 5, 6))) static void log_old(void *environment, const char *name,
                                                          int status, const char *category,
                                                          const char *format, ...)
{
    (void)name;
    tac_error text = {""};
    va_list arguments;
    va_start(arguments, format);
    if (format)
        (void)tac_vsnprintf(text.message, sizeof text.message, format, arguments);
    va_end(arguments);
    log_new(environment, status, category, text.message);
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

static tactus_status load(tac_instance *instance, tac_archive *archive)
{
    TAC_TRY(
        tac_check_binary(archive, instance->description, instance->interface, &instance->error));
    TAC_TRY(tac_archive_unpack(archive, &instance->error));
    char *path = tac_format("%s/%s", archive->folder, find_binary(archive, instance->interface));
    instance->library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    free(path);
    if (!instance->library) {
        const char *reason = dlerror();
        size_t length = strlen(archive->folder);
        return TAC_FAIL(&instance->error, TACTUS_ERROR_READING_FILE,
                        "%s: its binary cannot be loaded: %s%s", archive->path,
                        strncmp(reason, archive->folder, length) ? reason : reason + length + 1,
                        strstr(reason, "map segment") ? "; does TMPDIR allow programs?" : "");
    }
    for (tac_fmi_function function = 0; function < TAC_FMI_FUNCTION_COUNT; function++) {
        char name[NAME_SIZE];
        void *symbol = dlsym(instance->library, name_of(instance, function, name));
        memcpy(&instance->functions[function], &symbol, sizeof symbol);
    }
    instance->resources = is_old(instance) ? uri_of_resources(archive->folder)
                                           : tac_format("%s/resources/", archive->folder);
    return TACTUS_OK;
}

tactus_status tac_instance_open(tac_instance *instance, tac_archive *archive,
                                const tac_interface *interface, const char *name)
{
    instance->interface = interface;
    bool steps = interface == &instance->description->co_simulation;
    tac_fmi_function function = steps ? TAC_FMI_NEW_STEPPER : TAC_FMI_NEW_EXCHANGE;
    instance->failure = load(instance, archive);
    if (!prepare(instance, function) || !prepare(instance, TAC_FMI_FREE))
        return instance->failure;
    const char *token = instance->description->token, *resources = instance->resources;
    instance->callbacks = (tac_fmi2_callbacks){log_old, calloc, free, NULL, instance};
    if (is_old(instance))
        instance->self = FUNCTION(instance, tac_fmi2_instantiate, function)(
            name, steps ? TAC_FMI2_CO_SIMULATION : TAC_FMI2_MODEL_EXCHANGE, token, resources,
            &instance->callbacks, false, false);
    else if (steps)
        instance->self = FUNCTION(instance, tac_fmi3_instantiate_stepper, function)(
            name, token, resources, false, false, false, false, NULL, 0, instance, log_new, NULL);
    else
        instance->self = FUNCTION(instance, tac_fmi3_instantiate_exchange, function)(
            name, token, resources, false, false, instance, log_new);
    return judge(instance, function, instance->self ? TAC_FMI_OK : TAC_FMI_ERROR);
}

tactus_status tac_instance_close(tac_instance *instance)
{
    if (instance->initialized && !instance->failure)
        (void)tac_instance_switch(instance, TAC_FMI_TERMINATE);
    /* After Fatal the standard allows no call, and its threads may still need its code. */
    if (instance->self && !instance->fatal)
        FUNCTION(instance, tac_fmi_free, TAC_FMI_FREE)(instance->self);
    if (instance->library && !instance->fatal)
        dlclose(instance->library);
    free(instance->resources);
    instance->library = instance->self = instance->resources = NULL;
    instance->initialized = false;
    return instance->failure;
}

tactus_status tac_instance_switch(tac_instance *instance, tac_fmi_function function)
{
    instance->initialized |= function == TAC_FMI_EXIT_INITIALIZATION;
    return CALL(instance, tac_fmi_change_mode, function, instance->self);
}

tactus_status tac_instance_initialize(tac_instance *instance, double tolerance, double start,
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

static tactus_status transfer(tac_instance *instance, tac_fmi_function direction,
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

static bool travels_as_int(const tac_instance *instance, tactus_fmu_type type)
{
    return is_old(instance) && (type == TACTUS_FMU_BOOLEAN || type == TACTUS_FMU_ENUMERATION);
}

tactus_status tac_instance_get(tac_instance *instance, const tac_variable *variable,
                               tac_buffer *value)
{
    tactus_fmu_type type = variable->public.type;
    size_t count = variable->public.count;
    value->size = 0;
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

tactus_status tac_instance_set(tac_instance *instance, const tac_variable *variable,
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
static bool old_step_has_ended(tac_instance *instance, double *reached)
{
    int ended = false;
    tac_fmi2_ask *ask_boolean = FUNCTION(instance, tac_fmi2_ask, TAC_FMI_ASK_BOOLEAN);
    tac_fmi2_ask *ask_real = FUNCTION(instance, tac_fmi2_ask, TAC_FMI_ASK_REAL);
    if (!ask_boolean || ask_boolean(instance->self, TAC_FMI2_TERMINATED, &ended) > TAC_FMI_WARNING)
        return false;
    if (ended && ask_real)
        (void)ask_real(instance->self, TAC_FMI2_LAST_SUCCESSFUL_TIME, reached);
    return ended;
}

tactus_status tac_instance_step(tac_instance *instance, double time, double step, double *ended_at)
{
    if (!prepare(instance, TAC_FMI_STEP))
        return instance->failure;
    bool wants_event = false, ended = false, early = false;
    double reached = time + step;
    int status;
    if (is_old(instance)) {
        status = FUNCTION(instance, tac_fmi2_step, TAC_FMI_STEP)(instance->self, time, step, true);
        ended = status == TAC_FMI_DISCARD && old_step_has_ended(instance, &reached);
    } else {
        status = FUNCTION(instance, tac_fmi3_step, TAC_FMI_STEP)(
            instance->self, time, step, true, &wants_event, &ended, &early, &reached);
    }
    if (!ended || status > TAC_FMI_DISCARD)
        return judge(instance, TAC_FMI_STEP, status);
    *ended_at = isnan(reached) ? time + step : reached;
    return TACTUS_OK;
}

tactus_status tac_instance_put_point(tac_instance *instance, double time, const double *states)
{
    size_t count = instance->description->public.state_count;
    TAC_TRY(CALL(instance, tac_fmi_set_time, TAC_FMI_SET_TIME, instance->self, time));
    return count ? CALL(instance, tac_fmi_set_vector, TAC_FMI_SET_STATES, instance->self, states,
                        count)
                 : TACTUS_OK;
}

tactus_status tac_instance_get_vector(tac_instance *instance, tac_fmi_function function,
                                      double *values, size_t count)
{
    return count ? CALL(instance, tac_fmi_get_vector, function, instance->self, values, count)
                 : TACTUS_OK;
}

tactus_status tac_instance_complete_step(tac_instance *instance, bool *wants_event, bool *ended)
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

static tactus_status update(tac_instance *instance, tac_fmi2_event_news *news)
{
    if (is_old(instance))
        return CALL(instance, tac_fmi2_update, TAC_FMI_UPDATE, instance->self, news);
    bool again = false, terminate = false, nominals = false, states = false, timed = false;
    TAC_TRY(CALL(instance, tac_fmi3_update, TAC_FMI_UPDATE, instance->self, &again, &terminate,
                 &nominals, &states, &timed, &news->next_time));
    *news = (tac_fmi2_event_news){again, terminate, nominals, states, timed, news->next_time};
    return TACTUS_OK;
}

tactus_status tac_fmu_instance_settle(tac_instance *instance, double *next_time, bool *ended)
{
    for (int round = 0; round < MOST_UPDATES; round++) {
        tac_fmi2_event_news news = {0};
        TAC_TRY(update(instance, &news));
        *next_time = news.has_next_time ? news.next_time : HUGE_VAL;
        *ended = news.terminate;
        if (!news.again || news.terminate)
            return TACTUS_OK;
    }
    return instance->failure =
               TAC_FAIL(&instance->error, TACTUS_MODEL_FAILED,
                        "its discrete states have not settled after %d updates", MOST_UPDATES);
}
