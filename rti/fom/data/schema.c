/* Describes a type, and each type inside it, as JSON. */
#include "fom/data/node.h"
#include "fom/data/scalar.h"

#include <jansson.h>

static const char *kind_of(const tac_data_type *type)
{
    static const char *const kinds[] = {
        [TAC_DATA_CHARACTER] = "character",   [TAC_DATA_BOOLEAN] = "boolean",
        [TAC_DATA_ENUMERATED] = "enumerated", [TAC_DATA_TEXT] = "text",
        [TAC_DATA_BYTES] = "bytes",           [TAC_DATA_ARRAY] = "array",
        [TAC_DATA_PADDING] = "padding",       [TAC_DATA_RECORD] = "record",
        [TAC_DATA_VARIANT] = "variant",       [TAC_DATA_FLAWED] = "flawed"};
    static const char *const numbers[] = {[TAC_DATA_UNSIGNED] = "unsigned",
                                          [TAC_DATA_SIGNED] = "integer",
                                          [TAC_DATA_FLOAT] = "float"};
    return type->kind == TAC_DATA_NUMBER ? numbers[type->number] : kinds[type->kind];
}

static json_t *enumerators_of(const tac_data_type *type)
{
    json_t *list = json_array();
    for (size_t i = 0; i < type->enumerators.count; i++) {
        tac_data_enumerator enumerator = type->enumerators.items[i];
        double number = tac_scalar_to_double(type, enumerator.bits);
        json_t *value =
            type->number == TAC_DATA_FLOAT || number >= 0x1p63
                ? json_real(number)
                : json_integer(number < 0 && type->width < 8 ? (json_int_t)number
                                                             : (json_int_t)enumerator.bits);
        json_array_append_new(list, json_pack("{ss so?}", "name", enumerator.name, "value", value));
    }
    return list;
}

static void describe(json_t *types, const tac_data_type *type)
{
    const json_t *known = type ? json_object_get(types, type->name) : NULL;
    /* A type that is flawed only where it would hold itself, or be too deep, is described whole. */
    if (!type || (known && (type->flaw || !json_object_get(known, "flaw"))))
        return;
    json_t *entry = json_pack("{ss}", "kind", kind_of(type));
    json_object_set_new(types, type->name, entry);
    if (type->flaw) {
        json_object_set_new(entry, "flaw", json_string(type->flaw));
        return;
    }
    json_t *parts = json_array();
    if (tac_data_is_scalar(type))
        json_object_set_new(entry, "bits", json_integer((json_int_t)type->width * 8));
    if (type->kind == TAC_DATA_ENUMERATED)
        json_object_set_new(entry, "enumerators", enumerators_of(type));
    if (type->element) {
        json_object_update_new(entry,
                               json_pack("{ss sI sI}", "element", type->element->name, "least",
                                         (json_int_t)type->least, "most", (json_int_t)type->most));
        if (tac_data_speaks_of_text(type))
            json_object_set_new(entry, "characters", json_true());
        describe(types, type->element);
    }
    bool is_variant = type->kind == TAC_DATA_VARIANT;
    for (size_t i = 0; i < type->parts.count; i++) {
        const tac_data_part *part = &type->parts.items[i];
        json_t *item = json_pack(
            "{ss ss? ss*}", "name", part->name, "type", part->type ? part->type->name : NULL,
            is_variant ? "enumerators" : "length", *part->detail ? part->detail : NULL);
        if (is_variant && i == 0)
            json_object_set_new(entry, "discriminant", item);
        else
            json_array_append_new(parts, item);
        describe(types, part->type);
    }
    if (is_variant || type->kind == TAC_DATA_RECORD)
        json_object_set(entry, is_variant ? "alternatives" : "fields", parts);
    json_decref(parts);
}

char *tac_data_schema(const tac_data_type *type)
{
    json_t *types = json_object();
    describe(types, type);
    json_t *schema = json_pack("{ss so}", "type", type->name, "types", types);
    size_t size = json_dumpb(schema, NULL, 0, JSON_COMPACT);
    char *text = tac_allocate(size + 1, 1);
    json_dumpb(schema, text, size, JSON_COMPACT);
    json_decref(schema);
    return text;
}
