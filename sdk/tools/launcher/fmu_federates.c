#include "tools/launcher/fmu_federates.h"

#include "base/buffer.h"
#include "base/map.h"
#include "base/nearest.h"
#include "base/number.h"
#include "support/layout.h"
#include "support/output.h"
#include "support/paths.h"
#include "tools/launcher/fmu_graph.h"
#include "tools/launcher/fmu_options.h"

#include <libxml/entities.h>
#include <strings.h>
#include <tactus/fom.h>

enum { FMU, OPTIONS, START = OPTIONS + TOOL_FMU_OPTION_COUNT, INPUT_FILE, VARIABLES, CSV };
enum { INPUTS = CSV + 1, OUTPUTS };

static const char *const keys[TOOL_FMU_KEY_COUNT] = {TOOL_FMU_KEYS};

typedef struct tool_fmu_federate {
    tool_federate_entry *entry;
    yaml_node_t *values[TOOL_FMU_KEY_COUNT];
    tactus_fmu *fmu; /* it checks all that the federate's own process will be given */
    tactus_fmu_options options;
    tac_words columns;
    char *csv;
    char *class_name; /* of the class, and of the object, that other FMUs read */
    tac_map shared;   /* the variables in that class, by name */
    tool_fmu_node node;
} federate;

#define FAIL(self, node, ...) TAC_YAML_FAIL((self)->yaml, (node), __VA_ARGS__)

static bool accepted(tool_fmu_federates *self, const federate *unit, const yaml_node_t *node,
                     tactus_status status)
{
    return status == TACTUS_OK || FAIL(self, node, "federate '%s': %s", unit->entry->name,
                                       tactus_fmu_error_message(unit->fmu));
}

static void pass(federate *unit, const char *flag, const char *value)
{
    char *word = tac_format("--%s=%s", flag, value);
    for (char *at = word; *at != '='; at++)
        if (*at == '_')
            *at = '-';
    tac_words_add(&unit->entry->command, word);
}

static const char *text_of(tool_fmu_federates *self, const yaml_node_t *node, const char *key)
{
    char *what = tac_format("'%s'", key);
    const char *text = tac_yaml_text(self->yaml, node, what);
    free(what);
    return text;
}

static bool is_mapping(tool_fmu_federates *self, const federate *unit, size_t key)
{
    return unit->values[key]->type == YAML_MAPPING_NODE ||
           FAIL(self, unit->values[key], "'%s' must be a set of 'variable: value' lines",
                keys[key]);
}

static const tactus_fmu_variable *variable_at(tool_fmu_federates *self, federate *unit,
                                              const yaml_node_t *node, const char *name)
{
    name = name ? name : tac_yaml_text(self->yaml, node, "a variable's name");
    const tactus_fmu_variable *variable = name ? tactus_fmu_find_variable(unit->fmu, name) : NULL;
    if (name && !variable)
        accepted(self, unit, node, TACTUS_NAME_NOT_FOUND);
    return variable;
}

static bool read_options(tool_fmu_federates *self, federate *unit)
{
    unit->options.size = sizeof unit->options;
    for (tool_fmu_option option = 0; option < TOOL_FMU_OPTION_COUNT; option++) {
        const yaml_node_t *node = unit->values[OPTIONS + option];
        const char *key = keys[OPTIONS + option], *text = node ? text_of(self, node, key) : "";
        tac_error reason;
        if (!text)
            return false;
        if (node && !tool_fmu_set_option(&unit->options, option, text, &reason))
            return FAIL(self, node, "'%s' %s", key, reason.message);
        if (node)
            pass(unit, key, text);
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
        text = text_of(self, tac_yaml_item(self->yaml, node, i), name);
        tac_append_format(&words, "%s%s", i ? " " : "", text ? text : "");
    }
    char *assignment = tac_copy_bytes(words.data, words.size);
    tac_buffer_release(&words);
    bool read = text && accepted(self, unit, node, tactus_fmu_assign(unit->fmu, assignment));
    pass(unit, "set", assignment);
    free(assignment);
    return read;
}

static bool read_start_values(tool_fmu_federates *self, federate *unit)
{
    const yaml_node_t *mapping = unit->values[START];
    if (!is_mapping(self, unit, START))
        return false;
    tac_map earlier = {0}; /* the keys, by their variable */
    bool read = true;
    for (size_t i = 0; read && i < tac_yaml_pair_count(mapping); i++) {
        yaml_node_t *key = tac_yaml_key(self->yaml, mapping, i);
        const tactus_fmu_variable *variable = variable_at(self, unit, key, NULL);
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
    const char *text = text_of(self, node, "input_file");
    if (!text)
        return false;
    char *path = tac_path_from(self->folder, text);
    bool read = accepted(self, unit, node, tactus_fmu_read_inputs(unit->fmu, path));
    pass(unit, "input", path);
    free(path);
    return read;
}

static bool read_columns(tool_fmu_federates *self, federate *unit)
{
    yaml_node_t *list = unit->values[VARIABLES];
    for (size_t i = 0; i < tac_yaml_item_count(list); i++) {
        const yaml_node_t *item = tac_yaml_item(self->yaml, list, i);
        if (!variable_at(self, unit, item, NULL))
            return false;
        pass(unit, "variable", (const char *)item->data.scalar.value);
        tac_words_add(&unit->columns, tac_copy_text((const char *)item->data.scalar.value));
    }
    unit->options.variables = (const char *const *)unit->columns.items;
    return true;
}

static bool read_csv(tool_fmu_federates *self, federate *unit)
{
    const yaml_node_t *node = unit->values[CSV];
    const char *text = text_of(self, node, "csv");
    if (!text)
        return false;
    if (strcasecmp(text, "none") == 0 || strcmp(text, "-") == 0) {
        pass(unit, "csv", *text == '-' ? "-" : "none");
        return true;
    }
    unit->csv = tac_path_from(self->folder, text);
    pass(unit, "csv", unit->csv);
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
    const char *text = text_of(self, node, "fmu");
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
    return accepted(self, unit, node, tactus_fmu_load_file(unit->fmu, path));
}

bool tool_fmu_federates_add(tool_fmu_federates *self, tool_federate_entry *entry,
                            yaml_node_t *const *values)
{
    if (!values[FMU]) {
        for (size_t key = 0; key < TOOL_FMU_KEY_COUNT; key++)
            if (values[key])
                return FAIL(self, values[key], "'%s' is for a federate with an 'fmu'", keys[key]);
        return true;
    }
    federate *unit = TAC_NEW(federate);
    *unit =
        (federate){entry, .fmu = tactus_fmu_new(), .class_name = tac_format("FMU_%s", entry->name)};
    unit->node = (tool_fmu_node){entry->name, unit->fmu};
    memcpy(unit->values, values, sizeof unit->values);
    for (char *dot = unit->class_name; (dot = strchr(dot, '.'));)
        *dot = '_';
    TAC_PUSH(self->list, unit);
    return load(self, unit) && read_options(self, unit) &&
           (!values[START] || read_start_values(self, unit)) &&
           (!values[INPUT_FILE] || read_input_file(self, unit)) && read_columns(self, unit) &&
           (!values[CSV] || read_csv(self, unit)) &&
           accepted(self, unit, values[FMU], tactus_fmu_check(unit->fmu, &unit->options));
}

static bool add_connection(tool_fmu_federates *self, federate *unit, const yaml_node_t *node,
                           tactus_fmu_connection connection)
{
    connection.size = sizeof connection;
    if (!accepted(self, unit, node, tactus_fmu_connect(unit->fmu, &connection)))
        return false;
    tool_fmu_node_add(&unit->node, &connection, tac_yaml_line(node));
    return true;
}

static void pass_connections(federate *unit, tool_fmu_port *const *ports, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const tactus_fmu_connection *given = &ports[i]->connection;
        json_t *object =
            json_pack("{s:s, s:s, s:s, s:s*, s:s*}", given->is_input ? "input" : "output",
                      given->variable, "class", given->object_class, "attribute", given->attribute,
                      "object", given->object, "encoding", given->encoding);
        if (given->first_round)
            json_object_set_new(object, "first_round", json_integer(given->first_round));
        char *text = json_dumps(object, JSON_COMPACT);
        pass(unit, "connect", text);
        free(text);
        json_decref(object);
    }
}

/* Adds an attribute for the variable to the FMU's own class. */
static bool declare(tool_fmu_federates *self, const federate *source, const yaml_node_t *node,
                    const tactus_fmu_variable *variable)
{
    xmlChar *class_name = xmlEncodeSpecialChars(NULL, (const xmlChar *)source->class_name);
    xmlChar *name = xmlEncodeSpecialChars(NULL, (const xmlChar *)variable->name);
    char *module =
        tac_format("<objectModel><objects><objectClass><name>%s</name><attribute><name>%s</name>"
                   "<dataType>%s</dataType><transportation>HLAreliable</transportation>"
                   "<order>TimeStamp</order></attribute></objectClass></objects></objectModel>",
                   (const char *)class_name, (const char *)name,
                   variable->is_array ? "NA" : tactus_fmu_default_encoding(variable->type));
    tactus_status status =
        tactus_fom_load_text(self->file->fom, module, strlen(module), source->class_name);
    free(module);
    xmlFree(name);
    xmlFree(class_name);
    return status == TACTUS_OK || FAIL(self, node, "%s", tactus_fom_error_message(self->file->fom));
}

static bool connect_units(tool_fmu_federates *self, federate *unit, const yaml_node_t *node,
                          const tactus_fmu_variable *input, federate *source, const char *name)
{
    const tactus_fmu_variable *output = variable_at(self, source, node, name);
    if (!output)
        return false;
    if (source == unit)
        return FAIL(self, node, "federate '%s' cannot be its own source", unit->entry->name);
    if (output->count != input->count)
        return FAIL(self, node, "'%s' has %zu element(s), and its source '%s' has %zu", input->name,
                    input->count, output->name, output->count);
    if (output->type <= TACTUS_FMU_FLOAT64 && input->type > TACTUS_FMU_FLOAT64)
        return FAIL(self, node, "'%s' is of the type %s, which cannot hold the %s '%s'",
                    input->name, input->type_name, output->type_name, output->name);
    tactus_fmu_connection connection = {.variable = output->name,
                                        .object_class = source->class_name,
                                        .attribute = output->name,
                                        .encoding = tactus_fmu_default_encoding(output->type)};
    char *object = tac_format("FMU_%s", source->entry->name);
    connection.object = object;
    bool shared =
        tac_map_get_name(&source->shared, tac_text_bytes(output->name)) ||
        (add_connection(self, source, node, connection) && declare(self, source, node, output));
    tac_map_put_name(&source->shared, output->name, source);
    connection.variable = input->name;
    connection.is_input = true;
    bool connected = shared && add_connection(self, unit, node, connection);
    free(object);
    return connected;
}

static bool connect_attribute(tool_fmu_federates *self, federate *unit, const yaml_node_t *node,
                              tactus_fmu_connection connection)
{
    tactus_fom *fom = self->file->fom;
    tactus_fom_class class = {.size = sizeof class};
    tactus_fom_member member = {.size = sizeof member};
    uint32_t class_id, member_id;
    if (tactus_fom_find_class(fom, TACTUS_FOM_OBJECTS, connection.object_class, &class_id)) {
        tac_nearest nearest = {.typed = connection.object_class};
        for (size_t i = 0; connection.is_input && i < self->list.count; i++)
            tac_nearest_offer(&nearest, self->list.items[i]->entry->name);
        if (nearest.name)
            return FAIL(self, node, "'%s' is no FMU and no object class; did you mean '%s'?",
                        connection.object_class, nearest.name);
        return FAIL(self, node, "%s%s", tactus_fom_error_message(fom),
                    connection.is_input ? "" : "; another FMU is fed by its own 'inputs'");
    }
    if (tactus_fom_get_class(fom, TACTUS_FOM_OBJECTS, class_id, &class) ||
        tactus_fom_find_member(fom, TACTUS_FOM_OBJECTS, class_id, connection.attribute,
                               &member_id) ||
        tactus_fom_get_member(fom, TACTUS_FOM_OBJECTS, member_id, &member))
        return FAIL(self, node, "%s", tactus_fom_error_message(fom));
    connection.object_class = strchr(class.name, '.') ? strchr(class.name, '.') + 1 : class.name;
    connection.encoding = connection.encoding ? connection.encoding : member.data_type;
    return add_connection(self, unit, node, connection);
}

static bool read_long_form(tool_fmu_federates *self, federate *unit, const yaml_node_t *node,
                           tactus_fmu_connection connection)
{
    static const char *const names[] = {"class", "attribute", "object", "encoding"};
    const char **texts[] = {&connection.object_class, &connection.attribute, &connection.object,
                            &connection.encoding};
    yaml_node_t *values[TAC_COUNT(names)];
    if (!tac_yaml_fields(self->yaml, node, "a connection", names, TAC_COUNT(names), values))
        return false;
    for (size_t i = 0; i < TAC_COUNT(names); i++)
        if (values[i] && !(*texts[i] = text_of(self, values[i], names[i])))
            return false;
    if (!connection.object_class || !connection.attribute)
        return FAIL(self, node, "this connection needs a 'class' and an 'attribute'");
    return connect_attribute(self, unit, node, connection);
}

/* The FMU whose name, and a dot, start the text; of two, the one with the longer name. */
static federate *find_source(const tool_fmu_federates *self, const char *text)
{
    federate *found = NULL;
    for (size_t i = 0; i < self->list.count; i++) {
        const char *name = self->list.items[i]->entry->name;
        size_t length = strlen(name);
        if (strncmp(text, name, length) == 0 && text[length] == '.' &&
            (!found || length > strlen(found->entry->name)))
            found = self->list.items[i];
    }
    return found;
}

static bool read_connection(tool_fmu_federates *self, federate *unit,
                            const tactus_fmu_variable *variable, bool is_input,
                            const yaml_node_t *node)
{
    tactus_fmu_connection connection = {.variable = variable->name, .is_input = is_input};
    if (node->type == YAML_MAPPING_NODE)
        return read_long_form(self, unit, node, connection);
    const char *text = text_of(self, node, variable->name);
    if (!text)
        return false;
    federate *source = is_input ? find_source(self, text) : NULL;
    if (source)
        return connect_units(self, unit, node, variable, source,
                             text + strlen(source->entry->name) + 1);
    const char *dot = strrchr(text, '.');
    if (!dot)
        return FAIL(self, node, "'%s' is not %sCLASS.ATTRIBUTE", text,
                    is_input ? "FEDERATE.VARIABLE or " : "");
    char *class_name = tac_copy_bytes(text, (size_t)(dot - text));
    connection.object_class = class_name;
    connection.attribute = dot + 1;
    bool connected = connect_attribute(self, unit, node, connection);
    free(class_name);
    return connected;
}

static bool read_connections(tool_fmu_federates *self, federate *unit, size_t key)
{
    const yaml_node_t *mapping = unit->values[key];
    if (mapping && !is_mapping(self, unit, key))
        return false;
    for (size_t i = 0; mapping && i < tac_yaml_pair_count(mapping); i++) {
        const tactus_fmu_variable *variable =
            variable_at(self, unit, tac_yaml_key(self->yaml, mapping, i), NULL);
        yaml_node_t *list = tac_yaml_value(self->yaml, mapping, i);
        if (!variable)
            return false;
        for (size_t k = 0; k < tac_yaml_item_count(list); k++)
            if (!read_connection(self, unit, variable, key == INPUTS,
                                 tac_yaml_item(self->yaml, list, k)))
                return false;
    }
    return true;
}

static void plan_start_up(tool_fmu_federates *self)
{
    tool_fmu_graph graph = {0};
    size_t inputs = 0;
    for (size_t i = 0; i < self->list.count; i++) {
        TAC_PUSH(graph, &self->list.items[i]->node);
        inputs += self->list.items[i]->node.inputs.count;
    }
    uint32_t latest = tool_fmu_graph_order(&graph);
    tool_fmu_graph_report_loops(&graph, self->yaml->path, &self->file->warnings);
    TAC_RELEASE(graph);
    char rounds[32];
    (void)snprintf(rounds, sizeof rounds, "%u", inputs ? latest + TACTUS_FMU_AMPLE_ROUNDS : 0);
    for (size_t i = 0; i < self->list.count; i++) {
        federate *unit = self->list.items[i];
        pass_connections(unit, unit->node.inputs.items, unit->node.inputs.count);
        pass_connections(unit, unit->node.outputs.items, unit->node.outputs.count);
        pass(unit, "rounds", rounds);
    }
}

static void foresee_idle_tolerance(tool_fmu_federates *self, const federate *unit)
{
    const tactus_fmu_options *options = &unit->options;
    bool integrates = options->kind ? options->kind == TACTUS_FMU_MODEL_EXCHANGE
                                    : !tactus_fmu_describe(unit->fmu)->co_simulation;
    bool adapts = options->solver ? *options->solver == TACTUS_HYBRID_CVODE
                                  : tactus_hybrid_has_solver(TACTUS_HYBRID_CVODE);
    if (integrates && !adapts && options->tolerance)
        tac_words_add(&self->file->foreseen_warnings,
                      tac_format("%s:%zu: RK4 has no error control, so the 'tolerance' of federate "
                                 "'%s' reaches only the FMU's own code",
                                 self->yaml->path,
                                 tac_yaml_line(unit->values[OPTIONS + TOOL_FMU_TOLERANCE]),
                                 unit->entry->name));
}

bool tool_fmu_federates_connect(tool_fmu_federates *self)
{
    double stop = NAN;
    for (size_t i = 0; i < self->list.count; i++) {
        federate *unit = self->list.items[i];
        if (!read_connections(self, unit, INPUTS) || !read_connections(self, unit, OUTPUTS))
            return false;
        foresee_idle_tolerance(self, unit);
        stop = fmin(stop, tactus_fmu_describe(unit->fmu)->stop_time);
    }
    plan_start_up(self);
    tool_federation_file *file = self->file;
    if (!file->until.type && stop >= 0 && stop < 0x1p63)
        file->until = file->time_type == TACTUS_TIME_INT64 ? tactus_int64((int64_t)stop)
                                                           : tactus_float64(stop);
    return true;
}

void tool_fmu_federates_release(tool_fmu_federates *self)
{
    for (size_t i = 0; i < self->list.count; i++) {
        federate *unit = self->list.items[i];
        tac_map_release(&unit->shared, NULL);
        tool_fmu_node_release(&unit->node);
        tactus_fmu_free(unit->fmu);
        tac_words_release(&unit->columns);
        free(unit->csv);
        free(unit->class_name);
        free(unit);
    }
    TAC_RELEASE(self->list);
}
