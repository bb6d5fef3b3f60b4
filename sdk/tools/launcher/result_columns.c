/* Chooses the signals of a run's table and figure, and has their federates send them. */
#include "base/buffer.h"
#include "support/signal_names.h"
#include "support/signal_plan.h"
#include "tools/launcher/fmu_federate.h"

static void add_columns(tool_fmu_federates *self, const federate *owner, const char *signal,
                        const tactus_fmu_variable *variable, const tool_fmu_port *input)
{
    const char *name = owner->entry->name;
    const tool_fmu_port *from = input ? input->sources.items[0] : NULL;
    const char *unit = variable ? variable->unit : tool_program_unit(self, owner, signal).name;
    const char *encoding = from       ? from->connection.encoding
                           : variable ? tactus_fmu_default_encoding(tool_signal_type(variable))
                                      : "HLAfloat64BE";
    for (size_t i = 0; i < (variable ? variable->count : 1); i++) {
        tool_result_column column = {
            .name = variable && variable->is_array ? tac_format("%s.%s[%zu]", name, signal, i + 1)
                                                   : tac_format("%s.%s", name, signal),
            .unit = tac_copy_text(unit ? unit : ""),
            .class_name = tac_signal_class_name(from ? from->node->name : name),
            .attribute = tac_copy_text(from ? from->connection.attribute : signal),
            .format = tac_signal_format(encoding),
            .element = i,
            .factor = input ? input->factor : 1,
            .offset = input ? input->connection.offset : 0,
            .is_discrete = variable && strcmp(variable->variability, "continuous") != 0};
        TAC_PUSH(self->file->results, column);
    }
}

/* An input is shown as its source sends it. The federate itself would send it a step late. */
static bool choose_signal(tool_fmu_federates *self, federate *owner, const yaml_node_t *node,
                          const char *signal)
{
    const tactus_fmu_variable *variable =
        owner->fmu ? tool_fmu_variable_at(self, owner, node, signal) : NULL;
    if (owner->fmu && !variable)
        return false;
    if (variable && tool_signal_type(variable) > TACTUS_FMU_ENUMERATION)
        return FAIL(self, node, "%s.%s is a %s, and the results hold only numbers",
                    owner->entry->name, signal, variable->type_name);
    signal = variable ? variable->name : signal;
    const tool_fmu_port *input = tool_fmu_node_input(&owner->node, signal);
    if (input &&
        (input->sources.count != 1 || input->connection.map || !tool_is_signal_input(input) ||
         (!variable && tac_map_get_name(&owner->shared, tac_text_bytes(signal)))))
        input = NULL;
    if (!input && !(variable ? tool_fmu_share(self, owner, node, variable)
                             : tool_program_share(self, owner, node, signal)))
        return false;
    add_columns(self, owner, signal, variable, input);
    return true;
}

static bool choose_named(tool_fmu_federates *self, const yaml_node_t *node, const char *text)
{
    federate *owner = tool_find_source(self, text);
    if (!owner)
        return FAIL(self, node, "the result '%s' is not FEDERATE.SIGNAL for any federate%s", text,
                    tool_hint_of_source(self, text).message);
    return choose_signal(self, owner, node, tac_signal_of(text, owner->entry->name));
}

static bool is_listed(const federate *unit, const tactus_fmu_variable *variable)
{
    return !unit->columns.count && strcmp(variable->causality, "output") == 0;
}

static bool choose_usual(tool_fmu_federates *self, federate *owner)
{
    const yaml_node_t *node = self->yaml->root;
    const tactus_fmu_variable *variable;
    for (size_t i = 0; !owner->fmu && i < owner->node.outputs.count; i++)
        if (!choose_signal(self, owner, node, owner->node.outputs.items[i]->connection.variable))
            return false;
    for (size_t i = 0; i < owner->columns.count; i++) {
        variable = tactus_fmu_find_variable(owner->fmu, owner->columns.items[i]);
        if (tool_signal_type(variable) <= TACTUS_FMU_ENUMERATION &&
            !choose_signal(self, owner, node, variable->name))
            return false;
    }
    for (size_t i = 0; owner->fmu && (variable = tactus_fmu_variable_at(owner->fmu, i)); i++)
        if (is_listed(owner, variable) && tool_signal_type(variable) <= TACTUS_FMU_ENUMERATION &&
            !choose_signal(self, owner, node, variable->name))
            return false;
    return true;
}

/* A comma within brackets, as in "m.A[1,2]", parts no names. */
static bool choose_flagged(tool_fmu_federates *self, const char *list)
{
    tool_release_results(self->file);
    for (const char *at = list;; at++) {
        const char *name = at += strspn(at, " ");
        for (int depth = 0; *at && (*at != ',' || depth > 0); at++)
            depth += (*at == '[') - (*at == ']');
        char *text = tac_copy_bytes(name, (size_t)(at - name));
        bool is_chosen = choose_named(self, self->yaml->root, text);
        free(text);
        if (!is_chosen)
            return TAC_FAIL(self->yaml->error, false, "--signals: %s", self->yaml->error->message);
        if (!*at)
            return true;
    }
}

bool tool_choose_results(tool_fmu_federates *self, yaml_node_t *list)
{
    const tool_federation_file *file = self->file;
    for (size_t i = 0; i < tac_yaml_item_count(list); i++) {
        const yaml_node_t *item = tac_yaml_item(self->yaml, list, i);
        const char *text = tac_yaml_text(self->yaml, item, "an entry of 'results'");
        if (!text || !choose_named(self, item, text))
            return false;
    }
    if (file->wanted.signals)
        return choose_flagged(self, file->wanted.signals);
    if (list || !file->wanted.results)
        return true;
    for (size_t fmus = 0, programs = 0; fmus + programs < file->federates.count;) {
        bool is_fmu = fmus < self->list.count &&
                      self->list.items[fmus]->entry == &file->federates.items[fmus + programs];
        if (!choose_usual(self,
                          is_fmu ? self->list.items[fmus++] : self->programs.items[programs++]))
            return false;
    }
    return true;
}
