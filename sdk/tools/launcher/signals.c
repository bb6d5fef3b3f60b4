#include "tools/launcher/signals.h"

#include "base/number.h"
#include "support/signal_names.h"

#include <libxml/entities.h>
#include <strings.h>

bool tool_read_units(tac_yaml *yaml, const yaml_node_t *node, tool_units *units)
{
    static const char *const words[] = {"warn", "convert", "ignore"};
    const char *text = node ? tac_yaml_text(yaml, node, "'units'") : words[*units];
    for (size_t i = 0; text && i < TAC_COUNT(words); i++)
        if (strcasecmp(text, words[i]) == 0) {
            *units = (tool_units)i;
            return true;
        }
    return text && TAC_YAML_FAIL(yaml, node, "'units' is warn, convert or ignore, not '%s'", text);
}

bool tool_read_finite(tac_yaml *yaml, const yaml_node_t *node, const char *key, double *value)
{
    if (!node)
        return true;
    const char *text = tac_yaml_text(yaml, node, key);
    return text &&
           ((tac_parse_double(text, value) && isfinite(*value)) ||
            TAC_YAML_FAIL(yaml, node, "'%s' is a number, such as 2.5, not '%s'", key, text));
}

bool tool_wire_read(tac_yaml *yaml, const yaml_node_t *node, bool is_input, tool_units units,
                    tool_wire *wire)
{
    enum { END, CLASS, ATTRIBUTE, OBJECT, ENCODING, MAP, FACTOR, OFFSET, UNITS, KEYS };
    const char *const keys[KEYS] = {is_input ? "from" : "to",
                                    "class",
                                    "attribute",
                                    "object",
                                    "encoding",
                                    "map",
                                    "factor",
                                    "offset",
                                    "units"};
    const char **texts[] = {&wire->end,    &wire->object_class, &wire->attribute,
                            &wire->object, &wire->encoding,     &wire->map};
    *wire = (tool_wire){node, .conversion = TAC_NO_CONVERSION, .units = units};
    if (node->type != YAML_MAPPING_NODE)
        return (wire->end = tac_yaml_text(yaml, node, "a connection")) != NULL;
    yaml_node_t *values[KEYS];
    if (!tac_yaml_fields(yaml, node, "a connection", keys, KEYS, values))
        return false;
    for (size_t i = 0; i < TAC_COUNT(texts); i++)
        if (values[i] && !(*texts[i] = tac_yaml_text(yaml, values[i], keys[i])))
            return false;
    if (wire->end ? wire->object_class || wire->attribute : !wire->object_class || !wire->attribute)
        return TAC_YAML_FAIL(yaml, node,
                             "this connection needs a 'class' and an 'attribute', or else a '%s'",
                             keys[END]);
    wire->has_conversion = values[FACTOR] || values[OFFSET];
    return tool_read_finite(yaml, values[FACTOR], "factor", &wire->conversion.factor) &&
           tool_read_finite(yaml, values[OFFSET], "offset", &wire->conversion.offset) &&
           tool_read_units(yaml, values[UNITS], &wire->units);
}

bool tool_wire_match_units(tac_yaml *yaml, tool_wire *wire, const char *source,
                           const tac_unit *from, const char *target, const tac_unit *to,
                           tac_words *warnings)
{
    tac_conversion change;
    tac_unit_match match = tac_match_units(from, to, &change);
    if (match == TAC_UNITS_AGREE || wire->units == TOOL_UNITS_IGNORE)
        return true;
    if (wire->units == TOOL_UNITS_CONVERT && match == TAC_UNITS_CONVERTIBLE) {
        wire->conversion = tac_conversion_then(change, wire->conversion);
        return true;
    }
    tac_error fault;
    tac_error_set(&fault, "%.200s is in %.40s, and %.200s in %.40s", source, from->name, target,
                  to->name);
    if (match == TAC_UNITS_UNDEFINED)
        tac_error_set(&fault, "%s, and there is no definition of %.40s", fault.message,
                      from->is_defined ? to->name : from->name);
    if (match == TAC_UNITS_INCOMPATIBLE)
        tac_error_set(&fault, "%s, which measure different things", fault.message);
    if (wire->units == TOOL_UNITS_CONVERT)
        return TAC_YAML_FAIL(
            yaml, wire->node,
            "%s; give this connection 'units: ignore', and a 'factor' if it needs one",
            fault.message);
    if (!wire->has_conversion)
        tac_words_add(warnings,
                      tac_format("%s:%zu: %s. The number is passed on as it is: %s", yaml->path,
                                 tac_yaml_line(wire->node), fault.message,
                                 match == TAC_UNITS_CONVERTIBLE
                                     ? "add 'units: convert' to the file"
                                     : "give the connection a 'factor', or 'units: ignore'"));
    return true;
}

tactus_status tool_declare_signal(tactus_fom *fom, const char *federate, const char *signal,
                                  const char *data_type)
{
    char *label = tac_signal_class_name(federate);
    xmlChar *class_name = xmlEncodeSpecialChars(NULL, (const xmlChar *)label);
    xmlChar *name = xmlEncodeSpecialChars(NULL, (const xmlChar *)signal);
    char *module =
        tac_format("<objectModel><objects><objectClass><name>%s</name><attribute><name>%s</name>"
                   "<dataType>%s</dataType><transportation>HLAreliable</transportation>"
                   "<order>TimeStamp</order></attribute></objectClass></objects></objectModel>",
                   (const char *)class_name, (const char *)name, data_type);
    tactus_status status = tactus_fom_load_text(fom, module, strlen(module), label);
    free(module);
    xmlFree(name);
    xmlFree(class_name);
    free(label);
    return status;
}
