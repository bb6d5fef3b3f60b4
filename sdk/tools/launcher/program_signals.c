/* The named signals of the federates that are commands: their keys, and the plan that each gets. */
#include "base/nearest.h"
#include "base/number.h"
#include "support/layout.h"
#include "support/output.h"
#include "support/signal_names.h"
#include "support/signal_plan.h"
#include "tools/launcher/fmu_federate.h"
#include "tools/launcher/parameters.h"
#include "tools/launcher/unit_names.h"

#include <strings.h>

/* Linux passes on no longer variable. */
enum { LONGEST_PLAN = 128 * 1024 - 1, STEP = OPTIONS + TOOL_FMU_STEP };

static const char *const keys[TOOL_FMU_KEY_COUNT] = {TOOL_FMU_KEYS};

static const char *scalar_text(const yaml_node_t *node)
{
    return (const char *)node->data.scalar.value;
}

/* What `start` or `units` has for a signal; null if nothing. */
static const char *setting_of(tool_fmu_federates *self, const federate *program, size_t key,
                              const char *signal)
{
    const yaml_node_t *mapping = program->values[key];
    for (size_t i = 0; mapping && i < tac_yaml_pair_count(mapping); i++)
        if (strcmp(scalar_text(tac_yaml_key(self->yaml, mapping, i)), signal) == 0)
            return scalar_text(tac_yaml_value(self->yaml, mapping, i));
    return NULL;
}

tac_unit tool_program_unit(tool_fmu_federates *self, const federate *program, const char *signal)
{
    return tool_unit_named(setting_of(self, program, SIGNAL_UNITS, signal));
}

/* The tree takes the parameters' values, since the plan is later read from it. */
static bool check_start_value(tool_fmu_federates *self, yaml_node_t *node, const char *name)
{
    const char *text = tac_yaml_text(self->yaml, node, name);
    if (!text)
        return false;
    char *filled = tool_fill_in(self->file, text);
    free(node->data.scalar.value);
    node->data.scalar.value = (yaml_char_t *)filled;
    node->data.scalar.length = strlen(filled);
    return tool_read_finite(self->yaml, node, name, &(double){0});
}

static bool check_mapping(tool_fmu_federates *self, const federate *program, size_t key)
{
    const yaml_node_t *mapping = program->values[key];
    if (mapping && !tool_fmu_is_mapping(self, program, key))
        return false;
    tac_map earlier = {0};
    bool is_valid = true;
    for (size_t i = 0; is_valid && mapping && i < tac_yaml_pair_count(mapping); i++) {
        yaml_node_t *node = tac_yaml_key(self->yaml, mapping, i);
        yaml_node_t *value = tac_yaml_value(self->yaml, mapping, i);
        const char *name = tac_yaml_text(self->yaml, node, "a signal's name");
        is_valid = name &&
                   (!tac_map_get_name(&earlier, tac_text_bytes(name)) ||
                    FAIL(self, node, "'%s' is in '%s' twice", name, keys[key])) &&
                   (key != START || check_start_value(self, value, name)) &&
                   (key != SIGNAL_UNITS || tac_yaml_text(self->yaml, value, "a unit"));
        if (is_valid)
            tac_map_put_name(&earlier, name, node);
    }
    tac_map_release(&earlier, NULL);
    return is_valid;
}

static bool read_step(tool_fmu_federates *self, federate *program)
{
    const yaml_node_t *node = program->values[STEP];
    double *step = &program->options.step;
    if (!node || !tool_read_finite(self->yaml, node, "step", step))
        return !node;
    if (*step <= 0)
        return FAIL(self, node, "'step' must be above zero");
    if (*step < self->file->resolution)
        return FAIL(self, node, "'step' is below the federation's resolution");
    return self->file->time_type != TACTUS_TIME_INT64 || floor(*step) == *step ||
           FAIL(self, node, "federate '%s' needs a whole 'step' for int64 time",
                program->entry->name);
}

static bool read_feedthrough(tool_fmu_federates *self, federate *program)
{
    const yaml_node_t *node = program->values[FEEDTHROUGH];
    const char *text = node ? tool_fmu_text_of(self, node, "feedthrough") : "true";
    if (!text)
        return false;
    program->node.has_no_feedthrough = strcasecmp(text, "false") == 0;
    if (!program->node.has_no_feedthrough && strcasecmp(text, "true") != 0)
        return FAIL(self, node, "'feedthrough' is true or false, not '%s'", text);
    return !node || program->values[INPUTS] ||
           FAIL(self, node, "'feedthrough' is for a federate with 'inputs'");
}

bool tool_program_add(tool_fmu_federates *self, tool_federate_entry *entry,
                      yaml_node_t *const *values)
{
    for (size_t key = 0; key < TOOL_FMU_KEY_COUNT; key++) {
        if (values[key] && key != STEP && key != START && key < INPUTS)
            return FAIL(self, values[key], "'%s' is for a federate with an 'fmu'", keys[key]);
        if (values[key] && entry->standard)
            return FAIL(self, values[key],
                        "'%s' is for named signals, which a federate of a standard API lacks",
                        keys[key]);
    }
    federate *program = TAC_NEW(federate);
    *program = (federate){entry};
    program->node = (tool_fmu_node){entry->name, NULL, &program->options};
    memcpy(program->values, values, sizeof program->values);
    TAC_PUSH(self->programs, program);
    if (values[OUTPUTS] && values[OUTPUTS]->type == YAML_MAPPING_NODE)
        return FAIL(self, values[OUTPUTS],
                    "a program's 'outputs' is a list of names, such as [u, error]");
    return read_step(self, program) && read_feedthrough(self, program) &&
           check_mapping(self, program, START) && check_mapping(self, program, SIGNAL_UNITS) &&
           check_mapping(self, program, INPUTS);
}

static bool add_output(tool_fmu_federates *self, federate *program, const yaml_node_t *node,
                       const char *signal)
{
    const char *name = program->entry->name;
    if (!*signal)
        return FAIL(self, node, "a signal of federate '%s' has no name", name);
    if (program->entry->standard)
        return FAIL(self, node, "federate '%s' uses a standard API, which has no named signals",
                    name);
    char *class_name = tac_signal_class_name(name), *object = tac_signal_object_name(name);
    tool_fmu_node_add(&program->node,
                      &(tactus_fmu_connection){.variable = signal,
                                               .object_class = class_name,
                                               .attribute = signal,
                                               .object = object,
                                               .encoding = "HLAfloat64BE"},
                      tac_yaml_line(node));
    free(class_name);
    free(object);
    const tool_fmu_port *added = program->node.outputs.items[program->node.outputs.count - 1];
    tac_map_put_name(&program->shared, added->connection.variable, program);
    return tool_declare_signal(self->file->fom, name, signal, "HLAfloat64BE") == TACTUS_OK ||
           FAIL(self, node, "%s", tactus_fom_error_message(self->file->fom));
}

bool tool_program_read_outputs(tool_fmu_federates *self, federate *program)
{
    yaml_node_t *list = program->values[OUTPUTS];
    for (size_t i = 0; i < tac_yaml_item_count(list); i++) {
        const yaml_node_t *item = tac_yaml_item(self->yaml, list, i);
        const char *signal = tac_yaml_text(self->yaml, item, "an output's name");
        if (signal && tac_map_get_name(&program->shared, tac_text_bytes(signal)))
            return FAIL(self, item, "'%s' is in 'outputs' twice", signal);
        if (!signal || !add_output(self, program, item, signal))
            return false;
    }
    return true;
}

bool tool_program_share(tool_fmu_federates *self, federate *program, const yaml_node_t *node,
                        const char *signal)
{
    if (tac_map_get_name(&program->shared, tac_text_bytes(signal)))
        return true;
    if (!program->values[OUTPUTS] && !program->entry->uses_lines)
        return add_output(self, program, node, signal);
    tac_nearest nearest = {.typed = signal};
    for (size_t i = 0; i < program->node.outputs.count; i++)
        tac_nearest_offer(&nearest, program->node.outputs.items[i]->connection.variable);
    return FAIL(self, node, "'%s' is not in the 'outputs' of federate '%s'%s%s%s", signal,
                program->entry->name, nearest.name ? "; did you mean '" : "",
                nearest.name ? nearest.name : "", nearest.name ? "'?" : "");
}

static bool check_names(tool_fmu_federates *self, const federate *program, size_t key)
{
    const yaml_node_t *mapping = program->values[key];
    for (size_t i = 0; mapping && i < tac_yaml_pair_count(mapping); i++) {
        const yaml_node_t *node = tac_yaml_key(self->yaml, mapping, i);
        if (!tool_fmu_node_input(&program->node, scalar_text(node)) &&
            !tac_map_get_name(&program->shared, tac_text_bytes(scalar_text(node))))
            return FAIL(self, node, "'%s' is in neither the 'inputs' nor the 'outputs' of '%s'",
                        scalar_text(node), program->entry->name);
    }
    return true;
}

static bool is_fed_by(const tool_fmu_node *node, const tool_fmu_node *source)
{
    for (size_t i = 0; i < node->inputs.count; i++)
        for (size_t k = 0; k < node->inputs.items[i]->sources.count; k++)
            if (node->inputs.items[i]->sources.items[k]->node == source)
                return true;
    return false;
}

/* Its own, or the shortest of those that it is connected to; zero if there is none. */
static double step_of(const tool_fmu_federates *self, const federate *program)
{
    double step = program->options.step;
    for (size_t i = 0; !program->options.step && i < self->list.count + self->programs.count; i++) {
        const tool_fmu_node *other = &tool_federate_at(self, i)->node;
        double offered = tool_fmu_node_step(other);
        if (offered > 0 && (!step || offered < step) &&
            (is_fed_by(other, &program->node) || is_fed_by(&program->node, other)))
            step = offered;
    }
    return step;
}

static json_t *describe_signal(tool_fmu_federates *self, const federate *program,
                               const tool_fmu_port *port)
{
    const tactus_fmu_connection *given = &port->connection;
    json_t *signal = json_pack("{s:s}", "name", given->variable);
    const char *text = setting_of(self, program, START, given->variable);
    double start;
    if (text && tac_parse_double(text, &start))
        json_object_set_new(signal, "start", json_real(start));
    if (!given->is_input)
        return signal;
    char *label = tac_format("%s.%s", port->sources.items[0]->node->name, given->attribute);
    json_object_update_new(
        signal, json_pack("{s:s, s:s, s:s, s:s, s:s#, s:f, s:f, s:b}", "label", label, "class",
                          given->object_class, "attribute", given->attribute, "object",
                          given->object, "format", &(char){tac_signal_format(given->encoding)}, 1,
                          "factor", port->factor, "offset", given->offset, "waits", port->orders));
    free(label);
    return signal;
}

static bool pass_plan(tool_fmu_federates *self, const federate *program, uint32_t rounds)
{
    const tool_fmu_node *node = &program->node;
    json_t *inputs = json_array(), *outputs = json_array();
    for (size_t i = 0; i < node->inputs.count; i++)
        json_array_append_new(inputs, describe_signal(self, program, node->inputs.items[i]));
    for (size_t i = 0; i < node->outputs.count; i++)
        json_array_append_new(outputs, describe_signal(self, program, node->outputs.items[i]));
    char *class_name = tac_signal_class_name(node->name);
    char *object = tac_signal_object_name(node->name);
    json_t *plan =
        json_pack("{s:s, s:s, s:s, s:f, s:f, s:b, s:i, s:i, s:i, s:o, s:o}", "federate", node->name,
                  "class", class_name, "object", object, "start_time", self->start_time, "step",
                  step_of(self, program), "own_step", program->options.step > 0, "turn",
                  (int)node->level - 1, "first_turn", (int)node->first_round - 1, "late_turn",
                  (int)(rounds + node->level), "inputs", inputs, "outputs", outputs);
    char *text = json_dumps(plan, JSON_COMPACT);
    char *assignment = tac_format("TACTUS_SIGNALS=%s", text);
    bool fits = strlen(assignment) <= LONGEST_PLAN;
    tac_words_set(&program->entry->environment, assignment);
    free(assignment);
    free(text);
    json_decref(plan);
    free(object);
    free(class_name);
    return fits || FAIL(self, self->yaml->root,
                        "federate '%s' has too many signals: their description is over 128 KiB",
                        node->name);
}

/* `tactus lines` is the federate, and runs the command. */
static bool wrap_command(tool_fmu_federates *self, tool_federate_entry *entry)
{
    tac_error reason;
    char *tactus = tac_find_tactus(&reason);
    if (!tactus)
        return FAIL(self, self->yaml->root, "%s", reason.message);
    tac_words command = {0};
    tac_words_add(&command, tac_copy_text("tactus"));
    tac_words_add(&command, tac_copy_text("lines"));
    tac_words_add(&command, tac_copy_text("--"));
    tac_words_add(&command, entry->program);
    for (size_t i = 1; i < entry->command.count; i++)
        tac_words_add(&command, tac_copy_text(entry->command.items[i]));
    tac_words_release(&entry->command);
    entry->command = command;
    entry->program = tactus;
    return true;
}

bool tool_program_complete(tool_fmu_federates *self, federate *program, uint32_t rounds)
{
    tool_federate_entry *entry = program->entry;
    if (!check_names(self, program, START) || !check_names(self, program, SIGNAL_UNITS))
        return false;
    if (!tool_fmu_node_is_wired(&program->node) && (program->values[STEP] || entry->uses_lines))
        return FAIL(
            self, program->values[STEP] ? program->values[STEP] : self->yaml->root,
            "'%s' is for a federate with an 'fmu', 'inputs' or 'outputs', and '%s' has none",
            program->values[STEP] ? "step" : "api: lines", entry->name);
    if (tool_fmu_node_is_wired(&program->node) && entry->optional)
        return FAIL(self, self->yaml->root,
                    "federate '%s' has named signals, which need it from the start: it cannot be "
                    "'optional'",
                    entry->name);
    return !tool_fmu_node_is_wired(&program->node) ||
           (pass_plan(self, program, rounds) && (!entry->uses_lines || wrap_command(self, entry)));
}
