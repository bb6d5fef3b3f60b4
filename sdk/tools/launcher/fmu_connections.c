/* The `inputs` and `outputs` of the FMUs in a federation file. */
#include "base/buffer.h"
#include "base/nearest.h"
#include "support/signal_names.h"
#include "tools/launcher/fmu_federate.h"

static bool add_connection(tool_fmu_federates *self, federate *unit, const yaml_node_t *node,
                           tactus_fmu_connection connection)
{
    connection.size = sizeof connection;
    if (!tool_fmu_accepted(self, unit, node, tactus_fmu_connect(unit->fmu, &connection)))
        return false;
    tool_fmu_node_add(&unit->node, &connection, tac_yaml_line(node));
    return true;
}

static tac_unit unit_of(const tactus_fmu_variable *variable)
{
    const tactus_fmu_unit *given = variable->unit_definition;
    tac_unit unit = {variable->unit, given != NULL, .is_relative = variable->is_relative};
    if (given) {
        memcpy(unit.exponents, given->exponents, sizeof unit.exponents);
        unit.to_base = (tac_conversion){given->factor, given->offset};
    }
    return unit;
}

static bool match_ends(tool_fmu_federates *self, const federate *unit, tool_wire *wire,
                       const tactus_fmu_variable *input, const tactus_fmu_variable *output)
{
    if (output->count != input->count)
        return FAIL(self, wire->node, "'%s' has %zu element(s), and its source '%s' has %zu",
                    input->name, input->count, output->name, output->count);
    if (output->type <= TACTUS_FMU_FLOAT64 && input->type > TACTUS_FMU_FLOAT64)
        return FAIL(self, wire->node, "'%s' is of the type %s, which cannot hold the %s '%s'",
                    input->name, input->type_name, output->type_name, output->name);
    if (wire->object || wire->encoding)
        return FAIL(self, wire->node,
                    "'object' and 'encoding' are for an attribute, not for an FMU's variable");
    tac_unit from = unit_of(output), to = unit_of(input);
    char *target = tac_format("%s.%s", unit->entry->name, input->name);
    bool matches = tool_wire_match_units(self->yaml, wire, wire->end, &from, target, &to,
                                         &self->file->warnings);
    free(target);
    return matches;
}

/* Makes the variable one of the FMU's signals. */
static bool share(tool_fmu_federates *self, federate *source, const yaml_node_t *node,
                  const tactus_fmu_variable *output, tactus_fmu_connection connection)
{
    if (tac_map_get_name(&source->shared, tac_text_bytes(output->name)))
        return true;
    tac_map_put_name(&source->shared, output->name, source);
    return add_connection(self, source, node, connection) &&
           (tool_declare_signal(self->file->fom, source->entry->name, output->name,
                                output->is_array ? "NA" : connection.encoding) == TACTUS_OK ||
            FAIL(self, node, "%s", tactus_fom_error_message(self->file->fom)));
}

static bool connect_fmus(tool_fmu_federates *self, federate *unit, tool_wire *wire,
                         const tactus_fmu_variable *input, federate *source)
{
    const tactus_fmu_variable *output = tool_fmu_variable_at(
        self, source, wire->node, tac_signal_of(wire->end, source->entry->name));
    if (!output)
        return false;
    if (source == unit)
        return FAIL(self, wire->node, "federate '%s' cannot be its own source", unit->entry->name);
    if (!match_ends(self, unit, wire, input, output))
        return false;
    char *class_name = tac_signal_class_name(source->entry->name);
    char *object = tac_signal_object_name(source->entry->name);
    tactus_fmu_connection connection = {.variable = output->name,
                                        .object_class = class_name,
                                        .attribute = output->name,
                                        .object = object,
                                        .encoding = tactus_fmu_default_encoding(output->type)};
    bool shared = share(self, source, wire->node, output, connection);
    connection.variable = input->name;
    connection.is_input = true;
    connection.factor = &wire->conversion.factor;
    connection.offset = wire->conversion.offset;
    bool connected = shared && add_connection(self, unit, wire->node, connection);
    free(object);
    free(class_name);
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

/* The FMU whose name, and a dot, start the text; of two, the one with the longer name. */
static federate *find_source(const tool_fmu_federates *self, const char *text)
{
    federate *found = NULL;
    for (size_t i = 0; i < self->list.count; i++) {
        const char *name = self->list.items[i]->entry->name;
        if (tac_signal_of(text, name) && (!found || strlen(name) > strlen(found->entry->name)))
            found = self->list.items[i];
    }
    return found;
}

static bool read_connection(tool_fmu_federates *self, federate *unit,
                            const tactus_fmu_variable *variable, bool is_input,
                            const yaml_node_t *node)
{
    tool_wire wire;
    if (!tool_wire_read(self->yaml, node, is_input, self->units, &wire))
        return false;
    federate *source = is_input && wire.end ? find_source(self, wire.end) : NULL;
    if (source)
        return connect_fmus(self, unit, &wire, variable, source);
    if (wire.units == TOOL_UNITS_CONVERT && self->units != TOOL_UNITS_CONVERT)
        return FAIL(self, node,
                    "an attribute has no unit to convert; give the connection a 'factor'");
    tactus_fmu_connection connection = {.variable = variable->name,
                                        .is_input = is_input,
                                        .object_class = wire.object_class,
                                        .attribute = wire.attribute,
                                        .object = wire.object,
                                        .encoding = wire.encoding,
                                        .factor = &wire.conversion.factor,
                                        .offset = wire.conversion.offset};
    if (!wire.end)
        return connect_attribute(self, unit, node, connection);
    const char *text = wire.end, *dot = strrchr(text, '.');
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
    if (mapping && !tool_fmu_is_mapping(self, unit, key))
        return false;
    for (size_t i = 0; mapping && i < tac_yaml_pair_count(mapping); i++) {
        const tactus_fmu_variable *variable =
            tool_fmu_variable_at(self, unit, tac_yaml_key(self->yaml, mapping, i), NULL);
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

bool tool_fmu_read_connections(tool_fmu_federates *self, federate *unit)
{
    return read_connections(self, unit, INPUTS) && read_connections(self, unit, OUTPUTS);
}
