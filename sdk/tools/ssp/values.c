/* What happens to a value on its way: changes of unit, and transformations. */
#include "base/number.h"
#include "tools/ssp/system.h"

static const xmlNode *find_unit(ssp_system *self, const xmlNode *node, const char *name)
{
    /* A set of parameters within an SSD may have its own. */
    for (const xmlNode *at = node; at->parent->type == XML_ELEMENT_NODE; at = at->parent)
        SSP_EACH (unit, ssp_is(at, "ParameterSet") ? ssp_child(at, "Units") : NULL, "Unit") {
            self->work++;
            if (tac_bytes_equal(tac_text_bytes(ssp_attribute(unit, "name")), tac_text_bytes(name)))
                return unit;
        }
    const xmlNode *unit = tac_map_get_name(&ssp_document_of(node)->units, tac_text_bytes(name));
    return unit ? unit
                : tac_map_get_name(&ssp_document_of(self->root)->units, tac_text_bytes(name));
}

bool ssp_unit_of(ssp_system *self, const xmlNode *node, tac_unit *unit)
{
    static const char *const bases[] = {"kg", "m", "s", "A", "K", "mol", "cd", "rad"};
    const char *name = ssp_attribute(node, "unit");
    *unit = (tac_unit){name && *name ? name : NULL, .to_base = TAC_NO_CONVERSION};
    const xmlNode *base = unit->name ? ssp_child(find_unit(self, node, name), "BaseUnit") : NULL;
    if (!base)
        return true;
    unit->is_defined = true;
    for (size_t i = 0; i < TAC_COUNT(bases); i++) {
        double exponent = 0;
        if (!ssp_number(self, base, bases[i], &exponent))
            return false;
        if (fabs(exponent) > INT16_MAX || floor(exponent) != exponent)
            return SSP_FAIL(self, base, "the exponent of %s is not a small whole number", bases[i]);
        unit->exponents[i] = (int)exponent;
    }
    return ssp_number(self, base, "factor", &unit->to_base.factor) &&
           ssp_number(self, base, "offset", &unit->to_base.offset) &&
           (isnormal(unit->to_base.factor) || SSP_FAIL(self, base, "a unit's factor cannot be 0"));
}

tac_unit ssp_variable_unit(const tactus_fmu_variable *variable)
{
    const tactus_fmu_unit *given = variable->unit_definition;
    tac_unit unit = {variable->unit && *variable->unit ? variable->unit : NULL, given != NULL,
                     .is_relative = variable->is_relative};
    if (given) {
        memcpy(unit.exponents, given->exponents, sizeof unit.exponents);
        unit.to_base = (tac_conversion){given->factor, given->offset};
    }
    return unit;
}

/* Replaces each word of a constant, which may be an array. */
typedef bool word_change(ssp_system *self, const xmlNode *node, const void *how, const char *word,
                         tac_buffer *result);

static bool change_words(ssp_system *self, const xmlNode *node, word_change *change,
                         const void *how, ssp_signal *signal)
{
    tac_buffer result = {0};
    char *words = tac_copy_text(signal->text), *rest = NULL;
    bool changed = true;
    for (char *word = strtok_r(words, " ", &rest); word && changed;
         word = strtok_r(NULL, " ", &rest)) {
        tac_append_format(&result, "%s", result.size ? " " : "");
        changed = ssp_spend(self, node) && change(self, node, how, word, &result);
    }
    signal->text =
        ssp_keep(self, tac_copy_bytes(result.size ? (char *)result.data : "", result.size));
    tac_buffer_release(&result);
    free(words);
    return changed;
}

static bool scale_word(ssp_system *self, const xmlNode *node, const void *how, const char *word,
                       tac_buffer *result)
{
    double value;
    char text[TAC_NUMBER_TEXT_SIZE];
    if (!tac_parse_double(word, &value))
        return SSP_FAIL(self, node, "\"%.40s\" is not a number, so it cannot be converted", word);
    tac_append_format(result, "%s",
                      tac_format_double(tac_convert(*(const tac_conversion *)how, value), text));
    return true;
}

static bool scale(ssp_system *self, const xmlNode *node, tac_conversion conversion,
                  ssp_signal *signal)
{
    signal->conversion = tac_conversion_then(signal->conversion, conversion);
    return !signal->text || !tac_converts(conversion) ||
           change_words(self, node, scale_word, &conversion, signal);
}

bool ssp_convert(ssp_system *self, const xmlNode *node, const tac_unit *unit, const char *what,
                 ssp_signal *signal)
{
    tac_conversion change;
    tac_unit from = signal->unit;
    tac_unit_match match = tac_match_units(&from, unit, &change);
    if (match == TAC_UNITS_INCOMPATIBLE)
        return SSP_FAIL(self, node,
                        "a value in %.40s goes to %.200s in %.40s, which measures something else; "
                        "correct the units, or set suppressUnitConversion",
                        from.name, what, unit->name);
    if (match == TAC_UNITS_UNDEFINED)
        ssp_warn(self, node,
                 tac_format("a value in %.40s goes to %.200s in %.40s as it is, since there is no "
                            "definition of %.40s",
                            from.name, what, unit->name, from.is_defined ? unit->name : from.name));
    if (unit->name && (unit->is_defined || !from.is_defined || match == TAC_UNITS_UNDEFINED))
        signal->unit = *unit;
    signal->unit.is_relative |= from.is_relative;
    return scale(self, node, change, signal);
}

/* The number that a Boolean or an integer stands for. */
static bool read_whole(const char *text, long long *value)
{
    char *end;
    *value = strtoll(text, &end, 10) + ssp_is_among(text, "true ");
    return (end != text && !end[strspn(end, " ")]) || ssp_is_among(text, "true false ");
}

/* A value that the table lacks stays as it is. */
static bool map_word(ssp_system *self, const xmlNode *table, const void *how, const char *word,
                     tac_buffer *result)
{
    (void)how;
    bool by_name = ssp_is(table, "EnumerationMappingTransformation");
    long long value = 0, key = 0;
    const char *found = NULL;
    if (!by_name && !read_whole(word, &value))
        return SSP_FAIL(self, table, "<%s> cannot map \"%.40s\"", (const char *)table->name, word);
    SSP_EACH (entry, table, "MapEntry") {
        const char *source = ssp_required(self, entry, "source");
        const char *target = source ? ssp_required(self, entry, "target") : NULL;
        if (!target || !ssp_spend(self, entry))
            return false;
        if (!by_name && !read_whole(source, &key))
            return SSP_FAIL(self, entry, "the source cannot be \"%.40s\"", source);
        if (by_name ? strcmp(source, word) != 0 : key != value)
            continue;
        if (found)
            return SSP_FAIL(self, entry, "\"%.40s\" is mapped twice", source);
        found = target;
    }
    tac_append_format(result, "%s", found ? found : word);
    return true;
}

static bool map_constant(ssp_system *self, const xmlNode *table, ssp_signal *signal)
{
    if (!ssp_is(table, "EnumerationMappingTransformation"))
        return change_words(self, table, map_word, NULL, signal);
    /* An item's name may have spaces. */
    tac_buffer result = {0};
    bool mapped = map_word(self, table, NULL, signal->text, &result);
    if (mapped)
        signal->text = ssp_keep(self, tac_copy_bytes(result.data, result.size));
    tac_buffer_release(&result);
    return mapped;
}

/* An item's number is in the <Enumeration> that the connector names. */
static bool read_key(ssp_system *self, const xmlNode *entry, const char *side,
                     const ssp_connector *end, long long *value)
{
    const char *text = ssp_required(self, entry, side);
    if (!text || !ssp_is(entry->parent, "EnumerationMappingTransformation"))
        return text && (read_whole(text, value) ||
                        SSP_FAIL(self, entry, "the %s cannot be \"%.40s\"", side, text));
    const char *type = ssp_attribute(ssp_child(end->node, "Enumeration"), "name");
    const xmlNode *list =
        type ? ssp_child(xmlDocGetRootElement(end->node->doc), "Enumerations") : NULL;
    const char *number = ssp_attribute(
        ssp_search(ssp_search(list, "Enumeration", "name", type), "Item", "name", text), "value");
    return (number && read_whole(number, value)) ||
           SSP_FAIL(self, entry, "the SSD gives %.200s no enumeration with the item \"%.200s\"",
                    ssp_name_of(self, end), text);
}

/* Adds a table for values that come only during the run. */
static bool add_table(ssp_system *self, const xmlNode *table, const ssp_connector *target,
                      ssp_signal *signal)
{
    tac_buffer map = {0};
    bool read = true;
    tac_append_format(&map, "%s;", signal->map ? signal->map : "");
    SSP_EACH (entry, table, "MapEntry") {
        long long from = 0, to = 0;
        read = read && ssp_spend(self, entry) &&
               read_key(self, entry, "source", target->source, &from) &&
               read_key(self, entry, "target", target, &to);
        tac_append_format(&map, " %lld=%lld", from, to);
    }
    signal->map = ssp_keep(self, (char *)map.data);
    return read;
}

static bool transform(ssp_system *self, const xmlNode *node, const ssp_connector *target,
                      ssp_signal *signal)
{
    tac_conversion line = TAC_NO_CONVERSION;
    if (ssp_is(node, "LinearTransformation"))
        return ssp_number(self, node, "factor", &line.factor) &&
               ssp_number(self, node, "offset", &line.offset) && scale(self, node, line, signal);
    if (signal->text)
        return map_constant(self, node, signal);
    return !signal->source || add_table(self, node, target, signal);
}

bool ssp_pass(ssp_system *self, const xmlNode *node, const ssp_connector *target,
              ssp_signal *signal)
{
    static const char transformations[] =
        "LinearTransformation BooleanMappingTransformation IntegerMappingTransformation "
        "EnumerationMappingTransformation ";
    bool suppresses = false;
    if (!ssp_flag(self, node, "suppressUnitConversion", &suppresses) ||
        (!ssp_is(node, "Parameter") && !ssp_check_children(self, node, transformations)))
        return false;
    signal->node = node;
    if (suppresses)
        signal->unit = (tac_unit){0};
    if (!ssp_convert(self, node, &target->unit, ssp_name_of(self, target), signal))
        return false;
    SSP_EACH (child, node, NULL)
        if (ssp_is_among((const char *)child->name, transformations) &&
            !transform(self, child, target, signal))
            return false;
    return true;
}
