#include "tools/recorder/fields.h"

#include <jansson.h>

/* The JSON has just the alternatives that are chosen, and no padding arrays. A path cannot name a
 * field with a dot or a bracket in its name, so such a record stays whole. */
static bool can_be_split(json_t *part)
{
    for (void *at = json_object_iter(part); at; at = json_object_iter_next(part, at))
        if (strpbrk(json_object_iter_key(at), ".["))
            return false;
    return json_object_size(part) > 0;
}

static void visit_part(json_t *part, const char *path, tactus_value *value,
                       tool_field_visitor *visit, void *context)
{
    if (!can_be_split(part)) {
        visit(path, value, context);
        return;
    }
    for (void *at = json_object_iter(part); at; at = json_object_iter_next(part, at)) {
        char *longer = tac_format("%s%s%s", path, *path ? "." : "", json_object_iter_key(at));
        visit_part(json_object_iter_value(at), longer, value, visit, context);
        free(longer);
    }
}

bool tool_visit_fields(tool_codec *codec, tactus_fom_tree tree, tactus_tap_value value,
                       tool_field_visitor *visit, void *context)
{
    tactus_value *typed = tool_codec_value(codec, tree, value.member);
    const char *text;
    if (!typed || tactus_value_show_characters(typed, true) != TACTUS_OK ||
        tactus_value_decode(typed, value.bytes.data, value.bytes.size) != TACTUS_OK ||
        tactus_value_get_json(typed, NULL, &text) != TACTUS_OK)
        return false;
    json_t *whole = *text == '{' ? json_loads(text, JSON_ALLOW_NUL, NULL) : NULL;
    visit_part(whole, "", typed, visit, context);
    json_decref(whole);
    return true;
}
