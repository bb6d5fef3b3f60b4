/* Parameter bindings. A later one replaces an earlier, and a system's come after its elements'. */
#include "base/number.h"
#include "tools/ssp/system.h"

#include <strings.h>

typedef struct ssp_binding {
    ssp_element *element;
    const char *prefix;
    tac_map parameters; /* by name, with the prefix */
    size_t idle_count;  /* of the values that found no target */
    const char *first_idle;
} ssp_binding;

static bool read_value(ssp_system *self, const xmlNode *parameter, ssp_signal *value)
{
    static const char types[] = "Real Float64 Float32 Integer Int8 UInt8 Int16 UInt16 Int32 UInt32 "
                                "Int64 UInt64 Boolean String Enumeration Binary ";
    const xmlNode *typed = ssp_child(parameter, NULL);
    if (!typed || !ssp_is_among((const char *)typed->name, types))
        return SSP_FAIL(self, parameter, "this parameter has no value of a known type, as <Real>");
    *value = (ssp_signal){ssp_attribute(typed, "value"), .conversion = TAC_NO_CONVERSION};
    if (!value->text && !ssp_child(typed, "Value"))
        return ssp_required(self, typed, "value") != NULL;
    if (!value->text) {
        tac_buffer text = {0};
        SSP_EACH (item, typed, "Value") {
            const char *word = ssp_attribute(item, "value");
            tac_append_format(&text, "%s%s", text.data ? " " : "", word ? word : "");
            self->work++;
        }
        value->text = ssp_keep(self, (char *)text.data);
    }
    return ssp_unit_of(self, typed, &value->unit);
}

/* Names may hold dots, so one can mean several variables, and then all get the value. */
static bool apply(ssp_system *self, ssp_element *element, const char *name, const xmlNode *node,
                  ssp_signal value, size_t *count)
{
    ssp_connector *target = ssp_find_connector(element, name);
    if (!ssp_spend(self, node))
        return false;
    if (target) {
        ++*count;
        target->parameter = value;
        if (!ssp_pass(self, node, target, &target->parameter))
            return false;
    }
    for (const char *dot = name; element->elements.count && (dot = strchr(dot, '.')); dot++) {
        ssp_element *inner =
            tac_map_get_name(&element->elements, (tactus_bytes){name, (size_t)(dot - name)});
        if (!ssp_spend(self, node) || (inner && !apply(self, inner, dot + 1, node, value, count)))
            return false;
    }
    return true;
}

/* `node` is the mapping's entry, or else the parameter. */
static bool give(ssp_system *self, ssp_binding *binding, const xmlNode *parameter,
                 const xmlNode *node, const char *name)
{
    size_t count = 0;
    ssp_signal value;
    if (!read_value(self, parameter, &value) ||
        !apply(self, binding->element, name, node, value, &count))
        return false;
    if (!count && !binding->idle_count++)
        binding->first_idle = name;
    return true;
}

static bool apply_mapping(ssp_system *self, ssp_binding *binding, const xmlNode *mapping)
{
    const char *missing = NULL;
    if (!ssp_check_children(self, mapping, "MappingEntry "))
        return false;
    SSP_EACH (entry, mapping, "MappingEntry") {
        const char *source = ssp_attribute(entry, "source");
        const char *target = ssp_attribute(entry, "target");
        if (!source || !target)
            return SSP_FAIL(self, entry, "<MappingEntry> needs a source and a target");
        if (!ssp_spend(self, entry))
            return false;
        const xmlNode *parameter = tac_map_get_name(&binding->parameters, tac_text_bytes(source));
        if (parameter && !give(self, binding, parameter, entry, target))
            return false;
        if (!parameter && !missing)
            ssp_warn(self, entry,
                     tac_format("the set has no parameter \"%s\" to map", missing = source));
    }
    return true;
}

static bool apply_set(ssp_system *self, ssp_binding *binding, const xmlNode *set,
                      const xmlNode *mapping)
{
    if (!ssp_check_children(self, set, "Parameters Enumerations Units ") ||
        !ssp_check_children(self, ssp_child(set, "Parameters"), "Parameter "))
        return false;
    SSP_EACH (parameter, ssp_child(set, "Parameters"), "Parameter") {
        const char *name = ssp_required(self, parameter, "name");
        if (!name || !ssp_spend(self, parameter))
            return false;
        if (binding->prefix)
            name = ssp_keep(self, tac_format("%.4096s%s", binding->prefix, name));
        if (tac_map_get_name(&binding->parameters, tac_text_bytes(name)))
            ssp_warn(self, parameter,
                     tac_format("the set has \"%s\" twice, and this value holds", name));
        tac_map_put_name(&binding->parameters, name, (void *)parameter);
        if (!mapping && !give(self, binding, parameter, parameter, name))
            return false;
    }
    return !mapping || apply_mapping(self, binding, mapping);
}

/* A set or a mapping, from the node's source or else from within `holder`. */
static const xmlNode *find_content(ssp_system *self, const ssp_element *element,
                                   const xmlNode *node, const xmlNode *holder, const char *name,
                                   const char *usual_type)
{
    const char *type = ssp_attribute(node, "type"), *base = ssp_attribute(node, "sourceBase");
    const char *source = ssp_attribute(node, "source");
    const xmlNode *content = ssp_child(holder, name);
    bool is_inside = base && strcasecmp(base, "component") == 0;
    ssp_place place;
    if (type && strcasecmp(type, usual_type) != 0)
        ssp_blame(self, node, "the type \"%.100s\" is not supported, only %s", type, usual_type);
    else if (base && !(is_inside ? element->place.path != NULL : strcasecmp(base, "SSD") == 0))
        ssp_blame(self, node, "sourceBase cannot be \"%.40s\" here", base);
    else if (!content == !(source && *source))
        ssp_blame(self, node, "<%s> needs either a source or a <%s>", (const char *)node->name,
                  name);
    else if (content)
        return content;
    else if (ssp_locate(self, node, is_inside ? element : NULL, &place))
        return ssp_open(self, node, &place, name);
    return NULL;
}

static bool bind(ssp_system *self, ssp_element *element, const xmlNode *node)
{
    if (!ssp_spend(self, node) ||
        !ssp_check_children(self, node, "ParameterValues ParameterMapping "))
        return false;
    const xmlNode *mapping = ssp_child(node, "ParameterMapping");
    const xmlNode *set = find_content(self, element, node, ssp_child(node, "ParameterValues"),
                                      "ParameterSet", "application/x-ssp-parameter-set");
    if (!set ||
        (mapping && !(mapping = find_content(self, element, mapping, mapping, "ParameterMapping",
                                             "application/x-ssp-parameter-mapping"))))
        return false;
    ssp_binding binding = {element, ssp_attribute(node, "prefix")};
    bool applied = apply_set(self, &binding, set, mapping);
    tac_map_release(&binding.parameters, NULL);
    if (binding.idle_count)
        ssp_warn(self, node,
                 tac_format("%zu value(s) of this binding match no variable and are not used, "
                            "first \"%s\"",
                            binding.idle_count, binding.first_idle));
    return applied;
}

bool ssp_bind(ssp_system *self, ssp_element *element, const xmlNode *node)
{
    SSP_EACH (list, node, "ParameterBindings") {
        if (!ssp_check_children(self, list, "ParameterBinding "))
            return false;
        SSP_EACH (binding, list, "ParameterBinding")
            if (!bind(self, element, binding))
                return false;
    }
    return true;
}
