/* /objects.json: objects with their attributes' values, decoded on the page's thread. */
#include "base/map.h"
#include "base/number.h"
#include "support/output.h"
#include "tools/monitor/views.h"

#include <tactus/fom.h>
#include <tactus/value.h>

/* A value takes far longer to make than to use, so one serves every attribute of its type. */
typedef struct decoder {
    tactus_fom *fom;
    tac_map values; /* by the type's name */
} decoder;

static void free_value(void *value)
{
    tactus_value_free(value);
}

/* Gives null, or why the bytes cannot be shown as a value. */
static const char *decode(decoder *self, const tactus_attribute_observation *attribute,
                          json_t *object)
{
    if (!attribute->data_type)
        return "no module gives it a data type";
    tactus_value *value = tac_map_get_name(&self->values, tac_text_bytes(attribute->data_type));
    if (!value) {
        if (tactus_value_new(self->fom, attribute->data_type, &value))
            return tactus_fom_error_message(self->fom);
        tac_map_put_name(&self->values, attribute->data_type, value);
    }
    const char *text;
    (void)tactus_value_show_characters(value, false);
    if (tactus_value_decode(value, attribute->bytes.data, attribute->bytes.size) ||
        tactus_value_get_json(value, NULL, &text))
        return tactus_value_error_message(value);
    json_t *parsed = json_loads(text, JSON_DECODE_ANY | JSON_ALLOW_NUL, NULL);
    /* An integer past 2^63 does not fit the library's, and is exact only in the text. */
    if (!parsed)
        parsed = json_loads(text, JSON_DECODE_ANY | JSON_ALLOW_NUL | JSON_DECODE_INT_AS_REAL, NULL);
    json_object_set_new(object, "value", parsed);
    json_object_set_new(object, "text", tac_json_text(text));
    (void)tactus_value_show_characters(value, true);
    if (tactus_value_get_text(value, NULL, &text) == TACTUS_OK)
        json_object_set_new(object, "text", tac_json_text(text));
    return NULL;
}

static json_t *json_of_hexadecimal(tactus_bytes bytes)
{
    tac_buffer text = {0};
    for (size_t index = 0; index < bytes.size; index++)
        tac_append_format(&text, "%02x", ((const uint8_t *)bytes.data)[index]);
    json_t *string = json_stringn(text.size ? (const char *)text.data : "", text.size);
    tac_buffer_release(&text);
    return string;
}

static json_t *json_of_attribute(decoder *self, const tactus_attribute_observation *attribute)
{
    static const char *const states[] = {"unsent", "kept", "too_large", "direct", "not_kept"};
    /* clang-format off */
    json_t *object = json_pack("{s:o, s:o, s:o, s:s, s:I, s:o, s:n, s:n}",
        "name", tac_json_text(attribute->name),
        "data_type", tac_json_text(attribute->data_type),
        "owner", tac_json_text(attribute->owner),
        "state", states[attribute->state],
        "updates", (json_int_t)attribute->updates,
        "time", tac_json_time(attribute->time),
        "value", "text");
    /* clang-format on */
    const char *problem =
        attribute->state == TACTUS_VALUE_KEPT ? decode(self, attribute, object) : NULL;
    if (problem)
        json_object_update_new(object, json_pack("{s:s, s:o, s:o}", "state", "undecodable",
                                                 "problem", tac_json_text(problem), "bytes",
                                                 json_of_hexadecimal(attribute->bytes)));
    return object;
}

static json_t *json_of_federation(const tactus_federation_observation *federation)
{
    decoder self = {federation->fom};
    json_t *objects = json_array();
    for (size_t index = 0; index < federation->object_count; index++) {
        const tactus_object_observation *object = federation->objects[index];
        json_t *attributes = json_array();
        for (size_t item = 0; item < object->attribute_count; item++)
            json_array_append_new(attributes, json_of_attribute(&self, object->attributes[item]));
        json_array_append_new(
            objects, json_pack("{s:o, s:o, s:o}", "name", tac_json_text(object->name), "class",
                               tac_json_text(object->class_name), "attributes", attributes));
    }
    tac_map_release(&self.values, free_value);
    return json_pack("{s:o, s:o, s:b}", "name", tac_json_text(federation->name), "objects", objects,
                     "more", federation->has_more_objects);
}

json_t *tool_json_objects(const tactus_observation *observation)
{
    json_t *federations = json_array();
    for (size_t index = 0; index < observation->federation_count; index++)
        json_array_append_new(federations, json_of_federation(observation->federations[index]));
    return json_pack("{s:i, s:o}", "version", TOOL_MONITOR_VERSION, "federations", federations);
}
