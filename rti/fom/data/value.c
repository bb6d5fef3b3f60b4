/* <tactus/value.h> */
#include "fom/data/value.h"

#include "base/nearest.h"
#include "fom/data/node.h"
#include "fom/data/scalar.h"

struct tactus_value {
    tac_data_types types;
    tac_node root;
    tac_buffer bytes, text; /* what the last encode, and the last call for text, gave */
    char *schema;
    bool shows_characters;
    tac_error error;
};

/* Where a path leads. */
typedef struct place {
    tactus_value *value;
    const char *path;
    tac_node *node, *parent;
} place;

tactus_status tac_value_new(const tactus_fom *fom, const char *type, tactus_value **value,
                            tac_error *error)
{
    tactus_value *made = TAC_NEW(tactus_value);
    const tac_data_type *resolved = NULL;
    tactus_status status = tac_data_resolve(&made->types, &fom->data_types, type, &resolved, error);
    *value = status == TACTUS_OK ? made : NULL;
    if (status == TACTUS_OK)
        made->root = tac_node_default(resolved);
    else
        tactus_value_free(made);
    return status;
}

tactus_status tactus_value_new(tactus_fom *fom, const char *type, tactus_value **value)
{
    if (!fom)
        return TACTUS_INVALID_ARGUMENT;
    if (!type || !value)
        return TAC_FAIL(&fom->error, TACTUS_INVALID_ARGUMENT, "`%s` is null",
                        type ? "value" : "type");
    return tac_value_new(fom, type, value, &fom->error);
}

void tactus_value_free(tactus_value *value)
{
    if (!value)
        return;
    tac_node_release(&value->root);
    tac_data_types_release(&value->types);
    tac_buffer_release(&value->bytes);
    tac_buffer_release(&value->text);
    free(value->schema);
    free(value);
}

const char *tactus_value_error_message(const tactus_value *value)
{
    return value ? value->error.message : "the value is null";
}

/* Puts the type and the path before the message of a failure. */
static tactus_status finish(const place *at, tactus_status status)
{
    tac_error *error = &at->value->error;
    if (status == TACTUS_OK)
        return status;
    return TAC_FAIL(error, status, "%s%s%.300s%s", at->value->root.type->name,
                    *at->path && *at->path != '[' ? "." : "", at->path, error->message);
}

#define REFUSE(at, status, ...)                                                                    \
    (tac_error_set(&(at)->value->error, ": " __VA_ARGS__), finish(at, status), (status))

static tactus_status step_to_element(place *at, const char **rest, size_t *child)
{
    char *end = NULL;
    *child = strtoull(*rest + 1, &end, 10);
    if ((*rest)[1] < '0' || (*rest)[1] > '9' || *end != ']')
        return REFUSE(at, TACTUS_INVALID_ARGUMENT, "an index is written as [3]");
    if (at->node->type->kind != TAC_DATA_ARRAY)
        return REFUSE(at, TACTUS_INVALID_ARGUMENT, "%s %s", at->node->type->name,
                      tac_data_is_run(at->node->type) ? "is read and set whole" : "is no array");
    if (*child >= at->node->count)
        return REFUSE(at, TACTUS_INVALID_ARGUMENT, "the array has %zu elements", at->node->count);
    *rest = end + 1;
    return TACTUS_OK;
}

static tactus_status refuse_name(place *at, const char *name)
{
    const tac_data_type *type = at->node->type;
    tac_nearest nearest = {.typed = name};
    for (size_t i = 0; i < type->parts.count; i++)
        tac_nearest_offer(&nearest, type->parts.items[i].name);
    if (!nearest.name)
        return REFUSE(at, TACTUS_NAME_NOT_FOUND, "%s has no \"%.80s\"", type->name, name);
    if (strcmp(nearest.name, name) == 0)
        return REFUSE(at, TACTUS_NAME_NOT_FOUND, "%s does not choose %s", type->parts.items[0].name,
                      name);
    return REFUSE(at, TACTUS_NAME_NOT_FOUND, "%s has no \"%.80s\": did you mean \"%s\"?",
                  type->name, name, nearest.name);
}

static tactus_status step_to_part(place *at, const char **rest, size_t *child)
{
    *rest += **rest == '.' && *rest != at->path;
    tactus_bytes name = {*rest, strcspn(*rest, ".[")};
    *rest += name.size;
    for (*child = 0; at->node->type->parts.count && *child < at->node->count; ++*child)
        if (tac_bytes_equal(name, tac_text_bytes(tac_node_part(at->node, *child)->name)))
            return TACTUS_OK;
    char *typed = tac_copy_bytes(name.data, name.size);
    tactus_status status = refuse_name(at, typed);
    free(typed);
    return status;
}

/* `given` is whether the call's other pointers are there. */
static tactus_status locate(tactus_value *value, const char *path, bool given, place *at)
{
    if (!value)
        return TACTUS_INVALID_ARGUMENT;
    *at = (place){value, path ? path : "", &value->root, NULL};
    if (!given)
        return REFUSE(at, TACTUS_INVALID_ARGUMENT, "an argument is null");
    for (const char *rest = at->path; *rest;) {
        size_t child = 0;
        TAC_TRY(*rest == '[' ? step_to_element(at, &rest, &child)
                             : step_to_part(at, &rest, &child));
        at->parent = at->node;
        at->node = &at->node->children[child];
    }
    return TACTUS_OK;
}

static tactus_status locate_scalar(tactus_value *value, const char *path, bool given, place *at)
{
    TAC_TRY(locate(value, path, given, at));
    if (!tac_data_is_scalar(at->node->type))
        return REFUSE(at, TACTUS_INVALID_ARGUMENT, "%s is not a number", at->node->type->name);
    return TACTUS_OK;
}

/* Takes `made`, and puts it in the place unless making it has failed. */
static tactus_status replace(const place *at, tac_node *made, tactus_status status)
{
    tac_node *parent = at->parent;
    bool is_discriminant =
        parent && parent->type->kind == TAC_DATA_VARIANT && at->node == parent->children;
    const tac_data_part *chosen =
        is_discriminant ? tac_data_choose(parent->type, made->bits) : NULL;
    if (status == TACTUS_OK && chosen)
        status = tac_node_check_type(chosen->type, TACTUS_COULD_NOT_ENCODE, &at->value->error);
    if (status != TACTUS_OK) {
        tac_node_release(made);
        return finish(at, status);
    }
    bool chooses_anew = is_discriminant && tac_data_choose(parent->type, at->node->bits) != chosen;
    tac_node_release(at->node);
    *at->node = *made;
    if (chooses_anew)
        tac_node_choose(parent);
    return TACTUS_OK;
}

tactus_status tactus_value_decode(tactus_value *value, const void *data, size_t size)
{
    place at;
    tac_node made;
    TAC_TRY(locate(value, NULL, data || !size, &at));
    return replace(
        &at, &made,
        tac_node_decode(at.node->type, (tactus_bytes){data, size}, &made, &value->error));
}

tactus_status tactus_value_encode(tactus_value *value, tactus_bytes *bytes)
{
    place at;
    TAC_TRY(locate(value, NULL, bytes, &at));
    tac_buffer_clear(&value->bytes);
    TAC_TRY(finish(&at, tac_node_encode(at.node, &value->bytes, &value->error)));
    *bytes = tac_buffer_bytes(&value->bytes);
    return TACTUS_OK;
}

static tactus_status get_whole(tactus_value *value, const char *path, bool given, bool is_signed,
                               uint64_t *bits)
{
    place at;
    tac_whole whole;
    TAC_TRY(locate_scalar(value, path, given, &at));
    TAC_TRY(finish(&at, tac_scalar_to_whole(at.node->type, at.node->bits, &whole, &value->error)));
    if (is_signed ? whole.magnitude > (uint64_t)INT64_MAX + whole.negative : whole.negative)
        return REFUSE(&at, TACTUS_COULD_NOT_DECODE, "the number does not fit %s",
                      is_signed ? "an int64_t" : "a uint64_t");
    *bits = whole.negative ? -whole.magnitude : whole.magnitude;
    return TACTUS_OK;
}

static tactus_status set_whole(tactus_value *value, const char *path, tac_whole whole)
{
    place at;
    TAC_TRY(locate_scalar(value, path, true, &at));
    tac_node made = {at.node->type};
    return replace(&at, &made, tac_scalar_from_whole(made.type, whole, &made.bits, &value->error));
}

tactus_status tactus_value_get_integer(tactus_value *value, const char *path, int64_t *number)
{
    return get_whole(value, path, number, true, (uint64_t *)number);
}

tactus_status tactus_value_set_integer(tactus_value *value, const char *path, int64_t number)
{
    return set_whole(value, path, tac_whole_of(number));
}

tactus_status tactus_value_get_unsigned(tactus_value *value, const char *path, uint64_t *number)
{
    return get_whole(value, path, number, false, number);
}

tactus_status tactus_value_set_unsigned(tactus_value *value, const char *path, uint64_t number)
{
    return set_whole(value, path, (tac_whole){false, number});
}

tactus_status tactus_value_get_double(tactus_value *value, const char *path, double *number)
{
    place at;
    TAC_TRY(locate_scalar(value, path, number, &at));
    *number = tac_scalar_to_double(at.node->type, at.node->bits);
    return TACTUS_OK;
}

tactus_status tactus_value_set_double(tactus_value *value, const char *path, double number)
{
    place at;
    TAC_TRY(locate_scalar(value, path, true, &at));
    tac_node made = {at.node->type};
    return replace(&at, &made,
                   tac_scalar_from_double(made.type, number, &made.bits, &value->error));
}

/* False for what has no text but its JSON. */
static bool append_plain(tactus_value *value, const tac_node *node)
{
    if (value->shows_characters && tac_node_append_characters(node, &value->text))
        return true;
    if (tac_data_is_scalar(node->type))
        tac_scalar_append(node->type, node->bits, &value->text);
    else if (tac_data_is_run(node->type))
        tac_run_append(node, &value->text);
    else
        return false;
    return true;
}

static tactus_status give_text(tactus_value *value, const char *path, bool plain, const char **text)
{
    place at;
    TAC_TRY(locate(value, path, text, &at));
    tac_buffer_clear(&value->text);
    if (!plain || !append_plain(value, at.node))
        tac_node_to_json(at.node, value->shows_characters, &value->text);
    *tac_buffer_reserve(&value->text, 1) = '\0';
    if (memchr(value->text.data, 0, value->text.size))
        return REFUSE(&at, TACTUS_COULD_NOT_DECODE, "the text holds a zero: ask for it as JSON");
    *text = (const char *)value->text.data;
    return TACTUS_OK;
}

static tactus_status take_text(tactus_value *value, const char *path, bool plain, const char *text)
{
    place at;
    TAC_TRY(locate(value, path, text, &at));
    const tac_data_type *type = at.node->type;
    tac_node made = {type};
    tac_error *error = &value->error;
    if (plain && tac_data_takes_characters(type, tac_text_bytes(text)) && !tac_is_json_array(text))
        return replace(&at, &made, tac_node_from_characters(&made, tac_text_bytes(text), error));
    return replace(&at, &made,
                   plain && tac_data_is_scalar(type)
                       ? tac_scalar_from_text(type, tac_text_bytes(text), &made.bits, error)
                   : plain && tac_data_is_run(type)
                       ? tac_run_from_text(&made, tac_text_bytes(text), error)
                       : tac_node_from_json(type, text, &made, error));
}

tactus_status tactus_value_get_text(tactus_value *value, const char *path, const char **text)
{
    return give_text(value, path, true, text);
}

tactus_status tactus_value_set_text(tactus_value *value, const char *path, const char *text)
{
    return take_text(value, path, true, text);
}

tactus_status tactus_value_get_json(tactus_value *value, const char *path, const char **json)
{
    return give_text(value, path, false, json);
}

tactus_status tactus_value_set_json(tactus_value *value, const char *path, const char *json)
{
    return take_text(value, path, false, json);
}

tactus_status tactus_value_show_characters(tactus_value *value, bool on)
{
    if (!value)
        return TACTUS_INVALID_ARGUMENT;
    value->shows_characters = on;
    return TACTUS_OK;
}

static tactus_status locate_array(tactus_value *value, const char *path, bool given, bool of_bytes,
                                  place *at)
{
    TAC_TRY(locate(value, path, given, at));
    const tac_data_type *type = at->node->type;
    if (of_bytes ? !tac_data_is_run(type) : !type->element)
        return REFUSE(at, TACTUS_INVALID_ARGUMENT, "%s is no array%s", type->name,
                      of_bytes ? " of octets or characters" : "");
    return TACTUS_OK;
}

tactus_status tactus_value_get_bytes(tactus_value *value, const char *path, tactus_bytes *bytes)
{
    place at;
    TAC_TRY(locate_array(value, path, bytes, true, &at));
    *bytes = (tactus_bytes){at.node->run, at.node->count * at.node->type->element->width};
    return TACTUS_OK;
}

tactus_status tactus_value_set_bytes(tactus_value *value, const char *path, tactus_bytes bytes)
{
    place at;
    TAC_TRY(locate_array(value, path, bytes.data || !bytes.size, true, &at));
    tac_node made = {at.node->type};
    return replace(&at, &made,
                   tac_run_from_bytes(&made, bytes, TACTUS_COULD_NOT_ENCODE, &value->error));
}

tactus_status tactus_value_get_count(tactus_value *value, const char *path, size_t *count)
{
    place at;
    TAC_TRY(locate_array(value, path, count, false, &at));
    *count = at.node->count;
    return TACTUS_OK;
}

tactus_status tactus_value_set_count(tactus_value *value, const char *path, size_t count)
{
    place at;
    TAC_TRY(locate_array(value, path, true, false, &at));
    if (at.node->type->kind == TAC_DATA_TEXT)
        return REFUSE(&at, TACTUS_INVALID_ARGUMENT, "text is set whole");
    TAC_TRY(finish(
        &at, tac_node_check_count(at.node->type, count, TACTUS_COULD_NOT_ENCODE, &value->error)));
    tac_node_resize(at.node, count);
    return TACTUS_OK;
}

tactus_status tactus_value_get_schema(tactus_value *value, const char **json)
{
    place at;
    TAC_TRY(locate(value, NULL, json, &at));
    if (!value->schema)
        value->schema = tac_data_schema(at.node->type);
    *json = value->schema;
    return TACTUS_OK;
}
