/* The `inputs` and `outputs` of the federates in a federation file. */
#include "base/buffer.h"
#include "base/nearest.h"
#include "support/signal_names.h"
#include "tools/launcher/fmu_federate.h"
#include "tools/launcher/unit_names.h"

static bool add_connection(tool_fmu_federates *self, federate *unit, const yaml_node_t *node,
                           tactus_fmu_connection connection)
{
    connection.size = sizeof connection;
    if (unit->fmu &&
        !tool_fmu_accepted(self, unit, node, tactus_fmu_connect(unit->fmu, &connection)))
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

/* One end of a connection between two federates. */
typedef struct wire_end {
    federate *owner;
    const char *name;
    const tactus_fmu_variable *variable; /* null for a program's signal */
} wire_end;

static bool match_types(tool_fmu_federates *self, const tool_wire *wire, wire_end to, wire_end from)
{
    const tactus_fmu_variable *input = to.variable, *output = from.variable;
    size_t wanted = input ? input->count : 1, given = output ? output->count : 1;
    if (given != wanted)
        return FAIL(self, wire->node, "'%s' has %zu element(s), and its source '%s' has %zu",
                    to.name, wanted, from.name, given);
    if (input && output && output->type <= TACTUS_FMU_FLOAT64 && input->type > TACTUS_FMU_FLOAT64)
        return FAIL(self, wire->node, "'%s' is of the type %s, which cannot hold the %s '%s'",
                    input->name, input->type_name, output->type_name, output->name);
    if (!input && output && tool_signal_type(output) > TACTUS_FMU_ENUMERATION)
        return FAIL(self, wire->node, "'%s' is a %s, and a program's signals are numbers",
                    wire->end, output->type_name);
    return (!wire->object && !wire->encoding) ||
           FAIL(self, wire->node,
                "'object' and 'encoding' are for an attribute, not for an FMU's variable or a "
                "program's signal");
}

static tac_unit unit_at(tool_fmu_federates *self, wire_end end)
{
    return end.variable ? unit_of(end.variable) : tool_program_unit(self, end.owner, end.name);
}

static bool match_units(tool_fmu_federates *self, tool_wire *wire, wire_end to, wire_end from)
{
    tac_unit given = unit_at(self, from), wanted = unit_at(self, to);
    /* Who writes an FMU's unit for a program means that one, and may well mean its name alone. */
    if (!to.variable || !from.variable) {
        if (given.name && wanted.name && strcmp(given.name, wanted.name) == 0)
            return true;
        tac_unit *other = to.variable ? &wanted : &given;
        bool is_relative = other->is_relative;
        *other = other->is_defined ? *other : tool_unit_named(other->name);
        other->is_relative = is_relative;
    }
    char *target = tac_format("%s.%s", to.owner->entry->name, to.name);
    bool matches = tool_wire_match_units(self->yaml, wire, wire->end, &given, target, &wanted,
                                         &self->file->warnings);
    free(target);
    return matches;
}

/* `end` has the source's signal. The result's class and object are the caller's to free. */
static tactus_fmu_connection connection_to(wire_end end)
{
    return (tactus_fmu_connection){
        .variable = end.name,
        .object_class = tac_signal_class_name(end.owner->entry->name),
        .attribute = end.name,
        .object = tac_signal_object_name(end.owner->entry->name),
        .encoding = tactus_fmu_default_encoding(end.variable ? tool_signal_type(end.variable)
                                                             : TACTUS_FMU_FLOAT64)};
}

static bool add_signal(tool_fmu_federates *self, federate *unit, const yaml_node_t *node,
                       tactus_fmu_connection connection)
{
    bool added = add_connection(self, unit, node, connection);
    free((char *)connection.object_class);
    free((char *)connection.object);
    return added;
}

bool tool_fmu_share(tool_fmu_federates *self, federate *source, const yaml_node_t *node,
                    const tactus_fmu_variable *output)
{
    if (tac_map_get_name(&source->shared, tac_text_bytes(output->name)))
        return true;
    tac_map_put_name(&source->shared, output->name, source);
    const char *type =
        output->is_array ? "NA" : tactus_fmu_default_encoding(tool_signal_type(output));
    return add_signal(self, source, node,
                      connection_to((wire_end){source, output->name, output})) &&
           (tool_declare_signal(self->file->fom, source->entry->name, output->name, type) ==
                TACTUS_OK ||
            FAIL(self, node, "%s", tactus_fom_error_message(self->file->fom)));
}

static bool connect_federates(tool_fmu_federates *self, tool_wire *wire, wire_end to,
                              federate *source)
{
    wire_end from = {source, tac_signal_of(wire->end, source->entry->name)};
    if (source->fmu && !(from.variable = tool_fmu_variable_at(self, source, wire->node, from.name)))
        return false;
    from.name = from.variable ? from.variable->name : from.name;
    if (source == to.owner)
        return FAIL(self, wire->node, "federate '%s' cannot be its own source",
                    source->entry->name);
    if (!match_types(self, wire, to, from) || !match_units(self, wire, to, from) ||
        !(from.variable ? tool_fmu_share(self, source, wire->node, from.variable)
                        : tool_program_share(self, source, wire->node, from.name)))
        return false;
    if (wire->map && !to.variable)
        return FAIL(self, wire->node, "'map' is for an FMU's input");
    if (!isfinite(wire->conversion.factor) || !isfinite(wire->conversion.offset))
        return FAIL(self, wire->node, "with the change of unit, the factor or offset is too large");
    tactus_fmu_connection connection = connection_to(from);
    connection.variable = to.name;
    connection.map = wire->map;
    connection.is_input = true;
    connection.factor = &wire->conversion.factor;
    connection.offset = wire->conversion.offset;
    return add_signal(self, to.owner, wire->node, connection);
}

bool tool_is_signal_input(const tool_fmu_port *input)
{
    char *class_name = tac_signal_class_name(input->sources.items[0]->node->name);
    bool is_signal = strcmp(input->connection.object_class, class_name) == 0;
    free(class_name);
    return is_signal;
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
        for (size_t i = 0; connection.is_input && i < self->file->federates.count; i++)
            tac_nearest_offer(&nearest, self->file->federates.items[i].name);
        if (nearest.name)
            return FAIL(self, node, "'%s' is no federate and no object class; did you mean '%s'?",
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

federate *tool_find_source(const tool_fmu_federates *self, const char *text)
{
    federate *found = NULL;
    for (size_t i = 0; i < self->list.count + self->programs.count; i++) {
        federate *unit = tool_federate_at(self, i);
        const char *name = unit->entry->name;
        if (tac_signal_of(text, name) && (!found || strlen(name) > strlen(found->entry->name)))
            found = unit;
    }
    return found;
}

tac_error tool_hint_of_source(const tool_fmu_federates *self, const char *text)
{
    char *typed = tac_copy_bytes(text, strcspn(text, "."));
    tac_nearest nearest = {.typed = typed};
    for (size_t i = 0; i < self->file->federates.count; i++)
        tac_nearest_offer(&nearest, self->file->federates.items[i].name);
    tac_error hint = {""};
    if (nearest.name && strchr(text, '.'))
        tac_error_set(&hint, "; did you mean '%s'?", nearest.name);
    free(typed);
    return hint;
}

/* A program may well have the name of the object class that it publishes. */
static bool names_class(const tool_fmu_federates *self, const char *text)
{
    char *name = tac_copy_bytes(text, (size_t)(strrchr(text, '.') - text));
    uint32_t id;
    bool is_class =
        tactus_fom_find_class(self->file->fom, TACTUS_FOM_OBJECTS, name, &id) == TACTUS_OK;
    free(name);
    return is_class;
}

static bool read_program_input(tool_fmu_federates *self, federate *program, const char *name,
                               const yaml_node_t *node)
{
    tool_wire wire;
    if (!tool_wire_read(self->yaml, node, true, self->units, &wire))
        return false;
    federate *source = wire.end ? tool_find_source(self, wire.end) : NULL;
    if (!source)
        return FAIL(self, node, "the source of '%s' is not FEDERATE.SIGNAL for any federate%s",
                    name, tool_hint_of_source(self, wire.end ? wire.end : "").message);
    return connect_federates(self, &wire, (wire_end){program, name}, source);
}

static bool read_connection(tool_fmu_federates *self, federate *unit,
                            const tactus_fmu_variable *variable, bool is_input,
                            const yaml_node_t *node)
{
    tool_wire wire;
    if (!tool_wire_read(self->yaml, node, is_input, self->units, &wire))
        return false;
    federate *source = is_input && wire.end ? tool_find_source(self, wire.end) : NULL;
    if (source && (source->fmu || source->values[OUTPUTS] || !names_class(self, wire.end)))
        return connect_federates(self, &wire, (wire_end){unit, variable->name, variable}, source);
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
                                        .offset = wire.conversion.offset,
                                        .map = wire.map};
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
    if (unit->fmu)
        return read_connections(self, unit, INPUTS) && read_connections(self, unit, OUTPUTS);
    const yaml_node_t *mapping = unit->values[INPUTS];
    for (size_t i = 0; mapping && i < tac_yaml_pair_count(mapping); i++)
        if (!read_program_input(self, unit,
                                tac_yaml_text(self->yaml, tac_yaml_key(self->yaml, mapping, i), ""),
                                tac_yaml_value(self->yaml, mapping, i)))
            return false;
    return true;
}
