/* An FMU's life, and its variables. */
#include "fmi/run/fmu.h"

tactus_fmu *tactus_fmu_new(void)
{
    tactus_fmu *fmu = TAC_NEW(tactus_fmu);
    fmu->time = fmu->row_time = NAN;
    return fmu;
}

void tactus_fmu_free(tactus_fmu *fmu)
{
    if (!fmu || fmu->busy)
        return;
    (void)tactus_fmu_finish(fmu);
    for (size_t i = 0; i < fmu->description.public.variable_count; i++)
        tac_buffer_release(&fmu->settings[i].value);
    for (size_t i = 0; i < fmu->connections.count; i++)
        tac_fmu_connection_release(&fmu->connections.items[i]);
    free(fmu->settings);
    TAC_RELEASE(fmu->connections);
    TAC_RELEASE(fmu->waiting);
    TAC_RELEASE(fmu->columns);
    tac_events_release(&fmu->events);
    tac_inputs_release(&fmu->inputs);
    tac_buffer_release(&fmu->value);
    tac_buffer_release(&fmu->text);
    tac_buffer_release(&fmu->row);
    tac_description_release(&fmu->description);
    tac_archive_close(&fmu->archive);
    free(fmu);
}

const char *tactus_fmu_error_message(const tactus_fmu *fmu)
{
    return fmu ? fmu->error.message : "the FMU is null";
}

static tactus_status refuse_phase(tactus_fmu *fmu)
{
    static const char *const reasons[] = {"no archive has been loaded",
                                          "an archive is loaded, and the run has not started",
                                          "the run has started", "the run has finished"};
    return TAC_FMU_REFUSE(fmu, "%s", reasons[fmu->phase]);
}

tactus_status tac_fmu_expect(tactus_fmu *fmu, tac_fmu_phase phase)
{
    if (!fmu)
        return TACTUS_INVALID_ARGUMENT;
    if (fmu->busy)
        return TAC_FAIL(&fmu->error, TACTUS_CALL_NOT_ALLOWED_FROM_WITHIN_CALLBACK,
                        "an observer may only read the FMU");
    return fmu->phase == phase ? TACTUS_OK : refuse_phase(fmu);
}

tactus_status tac_fmu_fail(tactus_fmu *fmu, tactus_status status, const char *message)
{
    if (status != TACTUS_OK && fmu->failure == TACTUS_OK)
        fmu->failure = TAC_FAIL(&fmu->failure_reason, status, "%s", message);
    if (fmu->failure != TACTUS_OK)
        fmu->error = fmu->failure_reason;
    return fmu->failure;
}

tactus_status tac_fmu_adopt(tactus_fmu *fmu, tactus_status status)
{
    if (status != TACTUS_MODEL_FAILED)
        return tac_fmu_fail(fmu, status, fmu->instance.error.message);
    tac_error reason;
    tac_error_set(&reason, "%.200s at time %.15g: %s", fmu->description.public.model_name,
                  fmu->time, fmu->instance.error.message);
    return tac_fmu_fail(fmu, status, reason.message);
}

static tactus_status refuse_without_description(tactus_fmu *fmu)
{
    const tac_archive *archive = &fmu->archive;
    tac_error_set(&fmu->error, "%s: it is not an FMU: it has no modelDescription.xml at its top",
                  archive->path);
    for (size_t i = 0; i < archive->names.count; i++)
        if (strstr(archive->names.items[i], "/modelDescription.xml"))
            return TAC_FAIL(&fmu->error, TACTUS_ERROR_READING_FILE,
                            "%s, but has \"%.200s\"; pack the folder's contents, not the folder",
                            fmu->error.message, archive->names.items[i]);
    return TACTUS_ERROR_READING_FILE;
}

static tactus_status read_description(tactus_fmu *fmu)
{
    size_t entry = 0;
    while (entry < fmu->archive.names.count &&
           strcasecmp(fmu->archive.names.items[entry], "modelDescription.xml") != 0)
        entry++;
    if (entry == fmu->archive.names.count)
        return refuse_without_description(fmu);
    tac_buffer bytes = {0};
    char *label = tac_format("%s/modelDescription.xml", fmu->archive.path);
    tactus_status status = tac_archive_read(&fmu->archive, entry, &bytes, &fmu->error);
    if (status == TACTUS_OK)
        status =
            tac_description_read(&fmu->description, tac_buffer_bytes(&bytes), label, &fmu->error);
    free(label);
    tac_buffer_release(&bytes);
    return status;
}

tactus_status tactus_fmu_load_file(tactus_fmu *fmu, const char *path)
{
    TAC_TRY(tac_fmu_expect(fmu, TAC_FMU_EMPTY));
    if (!path)
        return TAC_FMU_REFUSE(fmu, "the path is null");
    tactus_status status = tac_archive_open(&fmu->archive, path, &fmu->error);
    status = status ? status : read_description(fmu);
    if (status != TACTUS_OK) {
        tac_description_release(&fmu->description);
        tac_archive_close(&fmu->archive);
        return status;
    }
    fmu->description.public.platforms = (const char *const *)fmu->archive.platforms.items;
    fmu->settings = tac_allocate(fmu->description.public.variable_count + 1, sizeof(tac_setting));
    fmu->phase = TAC_FMU_LOADED;
    return TACTUS_OK;
}

const tactus_fmu_description *tactus_fmu_describe(const tactus_fmu *fmu)
{
    return fmu && fmu->phase != TAC_FMU_EMPTY ? &fmu->description.public : NULL;
}

const tactus_fmu_variable *tactus_fmu_variable_at(const tactus_fmu *fmu, size_t position)
{
    return fmu && position < fmu->description.public.variable_count
               ? &fmu->description.variables[position].public
               : NULL;
}

static tactus_status look_up(tactus_fmu *fmu, const char *name, tac_variable **variable)
{
    if (!fmu)
        return TACTUS_INVALID_ARGUMENT;
    if (fmu->phase == TAC_FMU_EMPTY)
        return TAC_FMU_REFUSE(fmu, "no archive has been loaded");
    if (!name)
        return TAC_FMU_REFUSE(fmu, "the variable's name is null");
    return tac_description_find(&fmu->description, name, variable, &fmu->error);
}

const tactus_fmu_variable *tactus_fmu_find_variable(tactus_fmu *fmu, const char *name)
{
    tac_variable *variable;
    return look_up(fmu, name, &variable) == TACTUS_OK ? &variable->public : NULL;
}

tactus_status tac_fmu_find(tactus_fmu *fmu, const char *name, tac_variable **variable)
{
    TAC_TRY(look_up(fmu, name, variable));
    if (!tac_has_value(*variable) && !fmu->description.co_simulation.has_event_mode)
        return TAC_FMU_REFUSE(fmu,
                              "\"%.200s\" is a clock or has one, and clocks are not supported "
                              "unless the FMU declares hasEventMode",
                              name);
    return TACTUS_OK;
}

tactus_status tac_fmu_prepare_element(tactus_fmu *fmu, const tac_variable *variable)
{
    const tac_variable *array = variable->array;
    tac_setting *setting = tac_setting_of(fmu, variable);
    if (!array)
        return TACTUS_OK;
    bool is_known = setting->element_count == array->public.count;
    if (!setting->element_count && array->public.start) {
        setting->value.size = 0;
        is_known = !tac_value_parse(array, array->public.start, &setting->value, &fmu->error);
    }
    if (!is_known || variable->array_count != array->public.count)
        return TAC_FMU_REFUSE(fmu,
                              "the other elements of \"%.200s\" have no start values that fit its "
                              "size: set its size, then all of it, and then \"%.200s\"",
                              array->public.name, variable->public.name);
    setting->element_count = array->public.count;
    return TACTUS_OK;
}

static void merge_element(tac_setting *setting, const tac_variable *element, tactus_bytes value)
{
    memcpy(setting->value.data + element->position * value.size, value.data, value.size);
}

tactus_status tac_fmu_put(tactus_fmu *fmu, const tac_variable *variable, tactus_bytes value)
{
    if (!variable->array)
        return tac_instance_set(&fmu->instance, variable, value);
    tac_setting *setting = tac_setting_of(fmu, variable);
    merge_element(setting, variable, value);
    return tac_instance_set(&fmu->instance, variable->array, tac_buffer_bytes(&setting->value));
}

void tac_fmu_queue(tactus_fmu *fmu, const tac_variable *variable, tactus_bytes value)
{
    tac_setting *setting = tac_setting_of(fmu, variable);
    if (!setting->waits)
        TAC_PUSH(fmu->waiting, tac_whole_of(variable));
    setting->waits = true;
    if (variable->array) {
        merge_element(setting, variable, value);
        return;
    }
    setting->element_count = variable->public.count;
    setting->value.size = 0;
    tac_buffer_append(&setting->value, value.data, value.size);
}

tactus_status tac_fmu_give(tactus_fmu *fmu, const tac_variable *variable)
{
    tac_setting *setting = tac_setting_of(fmu, variable);
    tactus_bytes value = tac_buffer_bytes(&setting->value);
    tac_error reason;
    if (!setting->was_out_of_range && !tac_value_is_in_range(variable, value, &reason)) {
        setting->was_out_of_range = true;
        tac_fmu_log_warn(&fmu->instance.log, "at time %.15g, %s", fmu->time, reason.message);
    }
    return tac_events_keep(fmu, variable, value)
               ? TACTUS_OK
               : tac_instance_set(&fmu->instance, variable, value);
}

tactus_status tac_fmu_flush(tactus_fmu *fmu)
{
    for (size_t i = 0; i < fmu->waiting.count; i++) {
        const tac_variable *variable = fmu->waiting.items[i];
        tac_setting_of(fmu, variable)->waits = false;
        TAC_TRY(tac_fmu_give(fmu, variable));
    }
    fmu->waiting.count = 0;
    return TACTUS_OK;
}

static tactus_status find_settable(tactus_fmu *fmu, const char *name, tac_variable **found)
{
    TAC_TRY(
        tac_fmu_expect(fmu, fmu && fmu->phase == TAC_FMU_RUNNING ? fmu->phase : TAC_FMU_LOADED));
    TAC_TRY(tac_fmu_find(fmu, name, found));
    const tac_variable *variable = *found = tac_description_holder(&fmu->description, *found);
    fmu->value.size = 0;
    if (tac_can_be_fed(variable))
        return TACTUS_OK;
    if (fmu->phase == TAC_FMU_RUNNING)
        return TAC_FMU_REFUSE(fmu,
                              "\"%.200s\" is neither an input nor a tunable parameter, so it "
                              "cannot be set during a run",
                              name);
    if (variable->variability == TAC_CONSTANT)
        return TAC_FMU_REFUSE(fmu, "\"%.200s\" is a constant", name);
    if (!variable->public.start && variable->causality != TAC_PARAMETER)
        return TAC_FMU_REFUSE(fmu, "\"%.200s\" has no start value: the FMU calculates it", name);
    return TACTUS_OK;
}

/* Takes `fmu->value`. A structural parameter may change the sizes of arrays. */
static tactus_status keep_value(tactus_fmu *fmu, tac_variable *variable)
{
    TAC_TRY(tac_fmu_prepare_element(fmu, variable));
    variable->is_assigned = variable->array != NULL;
    if (variable->causality == TAC_STRUCTURAL_PARAMETER &&
        !tac_whole_of(variable)->public.is_array && tac_is_numeric(variable->public.type)) {
        uint64_t before = variable->extent;
        tac_number number = tac_number_at(variable->public.type, fmu->value.data, 0);
        variable->extent = number >= 0 && number < UINT64_MAX ? (uint64_t)number : UINT64_MAX;
        const tac_variable *huge = tac_description_resize(&fmu->description);
        if (huge) {
            variable->extent = before;
            tac_description_resize(&fmu->description);
            return TAC_FMU_REFUSE(fmu, "that value of \"%.200s\" makes \"%.200s\" too large",
                                  variable->public.name, huge->public.name);
        }
    }
    tac_fmu_queue(fmu, variable, tac_buffer_bytes(&fmu->value));
    return TACTUS_OK;
}

tactus_status tactus_fmu_set(tactus_fmu *fmu, const char *name, const double *values, size_t count)
{
    tac_variable *variable;
    TAC_TRY(find_settable(fmu, name, &variable));
    if (!values)
        return TAC_FMU_REFUSE(fmu, "the values are null");
    TAC_TRY(tac_value_from_doubles(variable, values, count, &fmu->value, &fmu->error));
    return keep_value(fmu, variable);
}

tactus_status tactus_fmu_assign(tactus_fmu *fmu, const char *assignment)
{
    if (!fmu)
        return TACTUS_INVALID_ARGUMENT;
    const char *sign = assignment ? strchr(assignment, '=') : NULL;
    if (!sign)
        return TAC_FMU_REFUSE(fmu, "\"%.200s\" is not NAME=VALUE", assignment ? assignment : "");
    /* A name may hold the sign too. */
    for (const char *at = sign; at; at = strchr(at + 1, '='))
        if (tac_map_get_name(&fmu->description.by_name,
                             (tactus_bytes){assignment, (size_t)(at - assignment)})) {
            sign = at;
            break;
        }
    char *name = tac_copy_bytes(assignment, (size_t)(sign - assignment));
    tac_variable *variable;
    tactus_status status = find_settable(fmu, name, &variable);
    free(name);
    TAC_TRY(status);
    TAC_TRY(tac_value_parse(variable, sign + 1, &fmu->value, &fmu->error));
    return keep_value(fmu, variable);
}

tactus_status tactus_fmu_read_inputs(tactus_fmu *fmu, const char *path)
{
    TAC_TRY(tac_fmu_expect(fmu, TAC_FMU_LOADED));
    if (!path)
        return TAC_FMU_REFUSE(fmu, "the path is null");
    tac_inputs inputs = {0};
    TAC_TRY(tac_inputs_read(&inputs, &fmu->description, path, &fmu->error));
    tactus_status status = TACTUS_OK;
    for (size_t i = 0; i < inputs.count && status == TACTUS_OK; i++)
        status = tac_fmu_prepare_element(fmu, inputs.items[i].variable);
    tac_inputs_release(status == TACTUS_OK ? &fmu->inputs : &inputs);
    TAC_TRY(status);
    fmu->inputs = inputs;
    return TACTUS_OK;
}

tactus_status tac_fmu_read(tactus_fmu *fmu, const tac_variable *variable)
{
    const tac_setting *setting = tac_setting_of(fmu, variable);
    if (!tac_has_value(variable) && (!setting->waits || !variable->is_clocked))
        return tac_events_read(fmu, variable);
    if (!setting->waits)
        return tac_fmu_adopt(fmu, tac_instance_get(&fmu->instance, variable, &fmu->value));
    tac_copy_value(&fmu->value, &setting->value);
    tac_select_element(variable, &fmu->value);
    return TACTUS_OK;
}

static tactus_status read_named(tactus_fmu *fmu, const char *name, const void *result,
                                tac_variable **variable)
{
    TAC_TRY(tac_fmu_find(fmu, name, variable));
    if (fmu->phase != TAC_FMU_RUNNING)
        return refuse_phase(fmu);
    if (!result)
        return TAC_FMU_REFUSE(fmu, "the result is null");
    return tac_fmu_read(fmu, *variable);
}

tactus_status tactus_fmu_get(tactus_fmu *fmu, const char *name, double *values, size_t count)
{
    tac_variable *variable;
    TAC_TRY(read_named(fmu, name, values, &variable));
    if (!tac_is_numeric(variable->public.type) || count != variable->public.count)
        return TAC_FMU_REFUSE(fmu, "\"%.200s\" is %zu of %s, and not %zu number(s)", name,
                              variable->public.count, variable->public.type_name, count);
    for (size_t i = 0; i < count; i++)
        values[i] = (double)tac_number_at(variable->public.type, fmu->value.data, i);
    return TACTUS_OK;
}

tactus_status tactus_fmu_get_text(tactus_fmu *fmu, const char *name, const char **text)
{
    tac_variable *variable;
    TAC_TRY(read_named(fmu, name, text, &variable));
    tac_value_format(variable, tac_buffer_bytes(&fmu->value), &fmu->text);
    *text = (const char *)fmu->text.data;
    return TACTUS_OK;
}

double tactus_fmu_time(const tactus_fmu *fmu)
{
    return fmu ? fmu->time : NAN;
}

bool tactus_fmu_has_ended(const tactus_fmu *fmu)
{
    return fmu && fmu->ended;
}
