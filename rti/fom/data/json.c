/* Values as JSON. Jansson reads it. It is written here, since jansson gives every float 17 digits.
 */
#include "base/nearest.h"
#include "base/number.h"
#include "fom/data/node.h"
#include "fom/data/scalar.h"

#include <jansson.h>
#include <strings.h>

#define REFUSE(error, ...) TAC_FAIL(error, TACTUS_COULD_NOT_ENCODE, ": " __VA_ARGS__)

static void append_string(tac_buffer *text, tactus_bytes string)
{
    tac_buffer_append(text, "\"", 1);
    for (size_t i = 0; i < string.size; i++) {
        uint8_t byte = ((const uint8_t *)string.data)[i];
        if (byte < ' ' || byte == 0x7f)
            tac_append_format(text, "\\u%04x", byte);
        else if (byte == '"' || byte == '\\')
            tac_append_format(text, "\\%c", byte);
        else
            tac_buffer_append(text, &byte, 1);
    }
    tac_buffer_append(text, "\"", 1);
}

static void append_leaf(const tac_node *node, tac_buffer *text)
{
    tac_buffer plain = {0};
    bool quoted = true;
    if (tac_data_is_scalar(node->type))
        quoted = tac_scalar_append(node->type, node->bits, &plain);
    else
        tac_run_append(node, &plain);
    if (quoted)
        append_string(text, tac_buffer_bytes(&plain));
    else
        tac_buffer_append(text, plain.data, plain.size);
    tac_buffer_release(&plain);
}

static bool append_characters(const tac_node *node, tac_buffer *text)
{
    tac_buffer plain = {0};
    bool is_text = tac_node_append_characters(node, &plain);
    if (is_text)
        append_string(text, tac_buffer_bytes(&plain));
    tac_buffer_release(&plain);
    return is_text;
}

void tac_node_to_json(const tac_node *node, bool with_characters, tac_buffer *text)
{
    if (with_characters && append_characters(node, text))
        return;
    if (tac_data_is_scalar(node->type) || tac_data_is_run(node->type)) {
        append_leaf(node, text);
        return;
    }
    bool is_list = node->type->parts.count == 0 && node->type->kind != TAC_DATA_RECORD;
    const char *separator = "";
    tac_buffer_append(text, is_list ? "[" : "{", 1);
    for (size_t i = 0; i < node->count; i++) {
        const tac_data_part *part = tac_node_part(node, i);
        if (part && part->type->kind == TAC_DATA_PADDING)
            continue;
        tac_buffer_append(text, separator, strlen(separator));
        separator = ",";
        if (part) {
            append_string(text, tac_text_bytes(part->name));
            tac_buffer_append(text, ":", 1);
        }
        tac_node_to_json(&node->children[i], with_characters, text);
    }
    tac_buffer_append(text, is_list ? "]" : "}", 1);
}

static tactus_status expected(const tac_data_type *type, const char *what, tac_error *error)
{
    return REFUSE(error, "a value of %s is %s", type->name, what);
}

static tactus_bytes string_of(const json_t *json)
{
    return (tactus_bytes){json_string_value(json), json_string_length(json)};
}

static tactus_status read_scalar(const json_t *json, tac_node *node, tac_error *error)
{
    const tac_data_type *type = node->type;
    if (json_is_string(json))
        return tac_scalar_from_text(type, string_of(json), &node->bits, error);
    if (json_is_integer(json))
        return tac_scalar_from_whole(type, tac_whole_of(json_integer_value(json)), &node->bits,
                                     error);
    if (json_is_real(json))
        return tac_scalar_from_double(type, json_real_value(json), &node->bits, error);
    if (!json_is_boolean(json) || type->kind != TAC_DATA_BOOLEAN)
        return expected(type,
                        type->kind == TAC_DATA_NUMBER    ? "a number"
                        : type->kind == TAC_DATA_BOOLEAN ? "true or false"
                                                         : "a string or a number",
                        error);
    node->bits = json_is_true(json);
    return TACTUS_OK;
}

static tactus_status read_node(const tac_data_type *type, json_t *json, tac_node *node,
                               tac_error *error);

static tactus_status read_child(tac_node *node, const tac_data_type *type, json_t *json,
                                tac_error *error)
{
    size_t i = node->count++;
    return tac_node_inside(node, i, read_node(type, json, &node->children[i], error), error);
}

static tactus_status read_array(json_t *json, tac_node *node, tac_error *error)
{
    size_t count = json_array_size(json);
    if (!json_is_array(json))
        return expected(node->type, "an array", error);
    TAC_TRY(tac_node_check_count(node->type, count, TACTUS_COULD_NOT_ENCODE, error));
    node->children = tac_allocate(count + 1, sizeof *node->children);
    for (size_t i = 0; i < count && node->type->element; i++)
        TAC_TRY(read_child(node, node->type->element, json_array_get(json, i), error));
    return TACTUS_OK;
}

/* Padding may be left out, and so may the bytes of an alternative that the model does not know. */
static tactus_status read_part(json_t *object, const tac_data_part *part, tac_node *node,
                               tac_error *error)
{
    json_t *json = json_object_get(object, part->name);
    if (json || part->type->flaw)
        return read_child(node, part->type, json, error);
    if (part->type->kind != TAC_DATA_PADDING && strncasecmp(part->name, "Padding", 7) != 0 &&
        strcmp(part->name, "HLAother") != 0)
        return REFUSE(error, "\"%s\" is missing", part->name);
    node->children[node->count++] = tac_node_default(part->type);
    return TACTUS_OK;
}

static tactus_status check_keys(const tac_data_type *type, json_t *object, tac_error *error)
{
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
        tac_nearest nearest = {.typed = json_object_iter_key(at)};
        if (tac_data_named(type, nearest.typed))
            continue;
        for (size_t i = 0; i < type->parts.count; i++)
            tac_nearest_offer(&nearest, type->parts.items[i].name);
        return REFUSE(error, "%s has no \"%.80s\"%s%s%s", type->name, nearest.typed,
                      nearest.name ? ": did you mean \"" : "", nearest.name ? nearest.name : "",
                      nearest.name ? "\"?" : "");
    }
    return TACTUS_OK;
}

static tactus_status read_record(json_t *json, tac_node *node, tac_error *error)
{
    const tac_data_type *type = node->type;
    if (!json_is_object(json))
        return expected(type, "an object", error);
    TAC_TRY(check_keys(type, json, error));
    bool is_variant = type->kind == TAC_DATA_VARIANT;
    node->children = tac_allocate(is_variant ? 2 : type->parts.count + 1, sizeof *node->children);
    for (size_t i = 0; i < (is_variant ? 1 : type->parts.count); i++)
        TAC_TRY(read_part(json, &type->parts.items[i], node, error));
    if (!is_variant)
        return TACTUS_OK;
    const tac_data_part *chosen = tac_data_choose(type, node->children[0].bits);
    for (void *at = json_object_iter(json); at; at = json_object_iter_next(json, at)) {
        const char *name = json_object_iter_key(at);
        if (strcmp(name, type->parts.items[0].name) != 0 &&
            (!chosen || strcmp(name, chosen->name) != 0))
            return REFUSE(error, "this %s chooses %s, not %s", type->parts.items[0].name,
                          chosen ? chosen->name : "nothing", name);
    }
    return chosen ? read_part(json, chosen, node, error) : TACTUS_OK;
}

static tactus_status read_node(const tac_data_type *type, json_t *json, tac_node *node,
                               tac_error *error)
{
    *node = (tac_node){.type = type};
    TAC_TRY(tac_node_check_type(type, TACTUS_COULD_NOT_ENCODE, error));
    if (tac_data_is_scalar(type))
        return read_scalar(json, node, error);
    if (json_is_string(json) && tac_data_takes_characters(type, string_of(json)))
        return tac_node_from_characters(node, string_of(json), error);
    if (tac_data_is_run(type))
        return json_is_string(json)
                   ? tac_run_from_text(node, string_of(json), error)
                   : expected(type,
                              type->kind == TAC_DATA_TEXT ? "a string"
                                                          : "a string of hexadecimal digits",
                              error);
    if (type->kind == TAC_DATA_ARRAY || type->kind == TAC_DATA_PADDING)
        return read_array(json, node, error);
    return read_record(json, node, error);
}

tactus_status tac_node_from_json(const tac_data_type *type, const char *json, tac_node *node,
                                 tac_error *error)
{
    json_error_t problem;
    json_t *parsed =
        json_loads(json, JSON_DECODE_ANY | JSON_ALLOW_NUL | JSON_REJECT_DUPLICATES, &problem);
    *node = (tac_node){.type = type};
    if (!parsed)
        return REFUSE(error, "the text is not JSON: %s, at byte %d", problem.text,
                      problem.position);
    tactus_status status = read_node(type, parsed, node, error);
    json_decref(parsed);
    return status;
}

bool tac_is_json_array(const char *text)
{
    json_t *parsed = json_loads(text, 0, NULL);
    bool is_array = json_is_array(parsed);
    json_decref(parsed);
    return is_array;
}
