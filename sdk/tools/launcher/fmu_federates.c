#include "tools/launcher/fmu_federate.h"
#include "tools/launcher/parameters.h"

#include "base/buffer.h"
#include "base/map.h"
#include "base/number.h"
#include "support/layout.h"
#include "support/output.h"
#include "support/paths.h"

#include <strings.h>

static const char *const keys[TOOL_FMU_KEY_COUNT] = {TOOL_FMU_KEYS};

bool tool_fmu_accepted(tool_fmu_federates *self, const federate *unit, const yaml_node_t *node,
                       tactus_status status)
{
    return status == TACTUS_OK || FAIL(self, node, "federate '%s': %s", unit->entry->name,
                                       tactus_fmu_error_message(unit->fmu));
}

void tool_fmu_pass(federate *unit, const char *flag, const char *value)
{
    char *word = tac_format("--%s=%s", flag, value);
    for (char *at = word; *at != '='; at++)
        if (*at == '_')
            *at = '-';
    tac_words_add(&unit->entry->command, word);
}

const char *tool_fmu_text_of(tool_fmu_federates *self, const yaml_node_t *node, const char *key)
{
    char *what = tac_format("'%s'", key);
    const char *text = tac_yaml_text(self->yaml, node, what);
    free(what);
    return text;
}

bool tool_fmu_is_mapping(tool_fmu_federates *self, const federate *unit, size_t key)
{
    return unit->values[key]->type == YAML_MAPPING_NODE ||
           FAIL(self, unit->values[key], "'%s' must be a set of 'variable: value' lines",
                keys[key]);
}

const tactus_fmu_variable *tool_fmu_variable_at(tool_fmu_federates *self, federate *unit,
                                                const yaml_node_t *node, const char *name)
{
    name = name ? name : tac_yaml_text(self->yaml, node, "a variable's name");
    const tactus_fmu_variable *variable = name ? tactus_fmu_find_variable(unit->fmu, name) : NULL;
    if (name && !variable)
        tool_fmu_accepted(self, unit, node, TACTUS_NAME_NOT_FOUND);
    return variable;
}

static bool read_options(tool_fmu_federates *self, federate *unit)
{
    unit->options.size = sizeof unit->options;
    for (tool_fmu_option option = 0; option < TOOL_FMU_OPTION_COUNT; option++) {
        const yaml_node_t *node = unit->values[OPTIONS + option];
        const char *key = keys[OPTIONS + option],
                   *text = node ? tool_fmu_text_of(self, node, key) : "";
        tac_error reason;
        if (!text)
            return false;
        if (node && !tool_fmu_set_option(&unit->options, option, text, &reason))
            return FAIL(self, node, "'%s' %s", key, reason.message);
        if (node)
            tool_fmu_pass(unit, key, text);
    }
    if (self->coupling == TOOL_JOINT && !unit->options.kind &&
        tactus_fmu_describe(unit->fmu)->model_exchange) {
        unit->options.kind = TACTUS_FMU_MODEL_EXCHANGE;
        tool_fmu_pass(unit, "kind", "model-exchange");
    }
    double step = unit->options.step ? unit->options.step : tactus_fmu_describe(unit->fmu)->step;
    return self->file->time_type != TACTUS_TIME_INT64 || floor(step) == step ||
           FAIL(self, unit->values[FMU], "federate '%s' needs a whole 'step' for int64 time",
                unit->entry->name);
}

/* A list gives an array's elements. */
static bool read_start_value(tool_fmu_federates *self, federate *unit, const char *name,
                             yaml_node_t *node)
{
    tac_buffer words = {0};
    tac_append_format(&words, "%s=", name);
    const char *text = "";
    for (size_t i = 0; text && i < tac_yaml_item_count(node); i++) {
        text = tool_fmu_text_of(self, tac_yaml_item(self->yaml, node, i), name);
        char *filled = tool_fill_in(self->file, text ? text : "");
        tac_append_format(&words, "%s%s", i ? " " : "", filled);
        free(filled);
    }
    char *assignment = tac_copy_bytes(words.data, words.size);
    tac_buffer_release(&words);
    bool read =
        text && tool_fmu_accepted(self, unit, node, tactus_fmu_assign(unit->fmu, assignment));
    tool_fmu_pass(unit, "set", assignment);
    free(assignment);
    return read;
}

static bool read_start_values(tool_fmu_federates *self, federate *unit)
{
    const yaml_node_t *mapping = unit->values[START];
    if (!tool_fmu_is_mapping(self, unit, START))
        return false;
    tac_map earlier = {0}; /* the keys, by their variable */
    bool read = true;
    for (size_t i = 0; read && i < tac_yaml_pair_count(mapping); i++) {
        yaml_node_t *key = tac_yaml_key(self->yaml, mapping, i);
        const tactus_fmu_variable *variable = tool_fmu_variable_at(self, unit, key, NULL);
        const yaml_node_t *other = tac_map_get(&earlier, (uintptr_t)variable);
        read = variable &&
               (!other || FAIL(self, key, "'%s' has a start value already, on line %zu",
                               variable->name, tac_yaml_line(other))) &&
               read_start_value(self, unit, variable->name, tac_yaml_value(self->yaml, mapping, i));
        tac_map_put(&earlier, (uintptr_t)variable, key);
    }
    tac_map_release(&earlier, NULL);
    return read;
}

static bool read_input_file(tool_fmu_federates *self, federate *unit)
{
    const yaml_node_t *node = unit->values[INPUT_FILE];
    const char *text = tool_fmu_text_of(self, node, "input_file");
    if (!text)
        return false;
    char *path = tac_path_from(self->folder, text);
    bool read = tool_fmu_accepted(self, unit, node, tactus_fmu_read_inputs(unit->fmu, path));
    tool_fmu_pass(unit, "input", path);
    free(path);
    return read;
}

static bool read_columns(tool_fmu_federates *self, federate *unit)
{
    yaml_node_t *list = unit->values[VARIABLES];
    for (size_t i = 0; i < tac_yaml_item_count(list); i++) {
        const yaml_node_t *item = tac_yaml_item(self->yaml, list, i);
        if (!tool_fmu_variable_at(self, unit, item, NULL))
            return false;
        tool_fmu_pass(unit, "variable", (const char *)item->data.scalar.value);
        tac_words_add(&unit->columns, tac_copy_text((const char *)item->data.scalar.value));
    }
    unit->options.variables = (const char *const *)unit->columns.items;
    return true;
}

static bool read_csv(tool_fmu_federates *self, federate *unit)
{
    const yaml_node_t *node = unit->values[CSV];
    const char *text = tool_fmu_text_of(self, node, "csv");
    if (!text)
        return false;
    if (strcasecmp(text, "none") == 0 || strcmp(text, "-") == 0) {
        tool_fmu_pass(unit, "csv", *text == '-' ? "-" : "none");
        return true;
    }
    unit->csv = tac_path_from(self->folder, text);
    tool_fmu_pass(unit, "csv", unit->csv);
    for (size_t i = 0; i < self->list.count; i++) {
        const federate *other = self->list.items[i];
        if (other != unit && other->csv && strcmp(other->csv, unit->csv) == 0)
            return FAIL(self, node, "federate '%s' writes '%s' already", other->entry->name, text);
    }
    return true;
}

static bool load(tool_fmu_federates *self, federate *unit)
{
    const yaml_node_t *node = unit->values[FMU];
    const char *text = tool_fmu_text_of(self, node, "fmu");
    tool_federate_entry *entry = unit->entry;
    if (!text)
        return false;
    tac_error reason;
    if (!(entry->program = tac_find_tactus(&reason)))
        return FAIL(self, node, "%s", reason.message);
    tac_words_add(&entry->command, tac_copy_text("tactus"));
    tac_words_add(&entry->command, tac_copy_text("fmu"));
    tac_words_add(&entry->command, tac_copy_text("federate"));
    char *path = tac_path_from(self->folder, text);
    tac_words_add(&entry->command, path);
    return tool_fmu_accepted(self, unit, node, tactus_fmu_load_file(unit->fmu, path));
}

bool tool_fmu_federates_add(tool_fmu_federates *self, tool_federate_entry *entry,
                            yaml_node_t *const *values)
{
    if (!values[FMU])
        return tool_program_add(self, entry, values);
    if (values[FEEDTHROUGH])
        return FAIL(self, values[FEEDTHROUGH],
                    "'feedthrough' is for a 'command': an FMU declares its own dependencies");
    if (values[SIGNAL_UNITS])
        return FAIL(self, values[SIGNAL_UNITS],
                    "an FMU names its own units; 'units: convert' goes at the top of the file, or "
                    "in a connection");
    federate *unit = TAC_NEW(federate);
    *unit = (federate){entry, .fmu = tactus_fmu_new()};
    unit->node = (tool_fmu_node){entry->name, unit->fmu, &unit->options};
    memcpy(unit->values, values, sizeof unit->values);
    TAC_PUSH(self->list, unit);
    return load(self, unit) && read_options(self, unit) &&
           (!values[START] || read_start_values(self, unit)) &&
           (!values[INPUT_FILE] || read_input_file(self, unit)) && read_columns(self, unit) &&
           (!values[CSV] || read_csv(self, unit)) &&
           tool_fmu_accepted(self, unit, values[FMU], tactus_fmu_check(unit->fmu, &unit->options));
}

static void foresee_idle_tolerance(tool_fmu_federates *self, const federate *unit)
{
    const tactus_fmu_options *options = &unit->options;
    bool adapts = options->solver ? *options->solver == TACTUS_HYBRID_CVODE
                                  : tactus_hybrid_has_solver(TACTUS_HYBRID_CVODE);
    if (tool_fmu_node_integrates(&unit->node) && !adapts && options->tolerance)
        tac_words_add(&self->file->foreseen_warnings,
                      tac_format("%s:%zu: RK4 has no error control, so the 'tolerance' of federate "
                                 "'%s' reaches only the FMU's own code",
                                 self->yaml->path,
                                 tac_yaml_line(unit->values[OPTIONS + TOOL_FMU_TOLERANCE]),
                                 unit->entry->name));
}

static void foresee_saves(tool_fmu_federates *self, const federate *unit)
{
    const tactus_fmu_description *description = tactus_fmu_describe(unit->fmu);
    if (!(tool_fmu_node_integrates(&unit->node) ? description->model_exchange_serializes
                                                : description->co_simulation_serializes))
        tac_words_add(&self->file->unsavable,
                      tac_format("%s:%zu: federate '%s' cannot take part in a save: its FMU does "
                                 "not declare canGetAndSetFMUState and canSerializeFMUState",
                                 self->yaml->path, unit->entry->line, unit->entry->name));
}

bool tool_fmu_federates_connect(tool_fmu_federates *self)
{
    double stop = NAN;
    for (size_t i = 0; i < self->programs.count; i++)
        if (!tool_program_read_outputs(self, self->programs.items[i]))
            return false;
    for (size_t i = 0; i < self->programs.count; i++)
        if (!tool_fmu_read_connections(self, self->programs.items[i]))
            return false;
    for (size_t i = 0; i < self->list.count; i++) {
        federate *unit = self->list.items[i];
        if (!tool_fmu_read_connections(self, unit))
            return false;
        foresee_idle_tolerance(self, unit);
        foresee_saves(self, unit);
        stop = fmin(stop, tactus_fmu_describe(unit->fmu)->stop_time);
    }
    tool_federation_file *file = self->file;
    if (!file->until.type && stop >= 0 && stop < 0x1p63)
        file->until = file->time_type == TACTUS_TIME_INT64 ? tactus_int64((int64_t)stop)
                                                           : tactus_float64(stop);
    return tool_fmu_plan_coupling(self);
}

void tool_fmu_federates_release(tool_fmu_federates *self)
{
    for (size_t i = 0; i < self->list.count + self->programs.count; i++) {
        federate *unit = tool_federate_at(self, i);
        tac_map_release(&unit->shared, NULL);
        tool_fmu_node_release(&unit->node);
        tactus_fmu_free(unit->fmu);
        tac_words_release(&unit->columns);
        free(unit->csv);
        free(unit);
    }
    TAC_RELEASE(self->list);
    TAC_RELEASE(self->programs);
}
