#include "support/yaml_file.h"

#include "base/nearest.h"
#include "support/yaml_load.h"

#include <stdarg.h>
#include <strings.h>

enum { LARGEST_FILE = 4 << 20 };

bool tac_yaml_open(tac_yaml *yaml, const char *path, tac_error *error)
{
    tac_buffer bytes = {0};
    bool ok = tac_read_file(path, LARGEST_FILE, &bytes, error) == TACTUS_OK &&
              tac_yaml_parse(yaml, path, tac_buffer_bytes(&bytes), error);
    tac_buffer_release(&bytes);
    return ok;
}

bool tac_yaml_parse(tac_yaml *yaml, const char *label, tactus_bytes bytes, tac_error *error)
{
    tac_text text;
    if (tac_decode_text(bytes, label, &text, error))
        return false;
    *yaml = (tac_yaml){.path = label, .error = error, .guessed_encoding = text.guessed_line != 0};
    bool ok = tac_yaml_load(&text, label, &yaml->document, error);
    yaml->root = ok ? yaml_document_get_root_node(&yaml->document) : NULL;
    free(text.data);
    return ok;
}

void tac_yaml_close(tac_yaml *yaml)
{
    yaml_document_delete(&yaml->document);
}

size_t tac_yaml_line(const yaml_node_t *node)
{
    return node->start_mark.line + 1;
}

void tac_yaml_blame(tac_yaml *yaml, const yaml_node_t *node, const char *format, ...)
{
    tac_error reason;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reason.message, sizeof reason.message, format, arguments);
    va_end(arguments);
    tac_error_set(yaml->error, "%s:%zu: %s", yaml->path, tac_yaml_line(node), reason.message);
}

static const char *kind_of(const yaml_node_t *node)
{
    return node->type == YAML_SCALAR_NODE     ? "a single value"
           : node->type == YAML_SEQUENCE_NODE ? "a list"
                                              : "a set of 'key: value' lines";
}

static bool is_ascii(const char *text)
{
    while (*text && (unsigned char)*text < 0x80)
        text++;
    return !*text;
}

const char *tac_yaml_text(tac_yaml *yaml, const yaml_node_t *node, const char *what)
{
    if (node->type != YAML_SCALAR_NODE) {
        tac_yaml_blame(yaml, node, "%s must be a single value, not %s", what, kind_of(node));
        return NULL;
    }
    const char *text = (const char *)node->data.scalar.value;
    if (strlen(text) != node->data.scalar.length)
        tac_yaml_blame(yaml, node, "%s holds a zero byte", what);
    else if (yaml->guessed_encoding && !is_ascii(text))
        tac_yaml_blame(yaml, node,
                       "'%s' may be misread, as the file is in an unnamed code page; save it as "
                       "UTF-8",
                       text);
    else
        return text;
    return NULL;
}

size_t tac_yaml_item_count(const yaml_node_t *node)
{
    if (!node || node->type != YAML_SEQUENCE_NODE)
        return node != NULL;
    return (size_t)(node->data.sequence.items.top - node->data.sequence.items.start);
}

yaml_node_t *tac_yaml_item(tac_yaml *yaml, yaml_node_t *node, size_t index)
{
    if (node->type != YAML_SEQUENCE_NODE)
        return node;
    return yaml_document_get_node(&yaml->document, node->data.sequence.items.start[index]);
}

size_t tac_yaml_pair_count(const yaml_node_t *mapping)
{
    return (size_t)(mapping->data.mapping.pairs.top - mapping->data.mapping.pairs.start);
}

yaml_node_t *tac_yaml_key(tac_yaml *yaml, const yaml_node_t *mapping, size_t index)
{
    return yaml_document_get_node(&yaml->document, mapping->data.mapping.pairs.start[index].key);
}

yaml_node_t *tac_yaml_value(tac_yaml *yaml, const yaml_node_t *mapping, size_t index)
{
    return yaml_document_get_node(&yaml->document, mapping->data.mapping.pairs.start[index].value);
}

static bool spells(const yaml_node_t *node, const char *text)
{
    return node->type == YAML_SCALAR_NODE &&
           strcasecmp((const char *)node->data.scalar.value, text) == 0;
}

yaml_node_t *tac_yaml_find(tac_yaml *yaml, const yaml_node_t *mapping, const char *key)
{
    size_t count = mapping->type == YAML_MAPPING_NODE ? tac_yaml_pair_count(mapping) : 0;
    for (size_t index = 0; index < count; index++) {
        if (!spells(tac_yaml_key(yaml, mapping, index), key))
            continue;
        yaml_node_t *value = tac_yaml_value(yaml, mapping, index);
        bool null = (spells(value, "") || spells(value, "~") || spells(value, "null")) &&
                    value->data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
        return null ? NULL : value;
    }
    return NULL;
}

static void blame_unknown_key(tac_yaml *yaml, const yaml_node_t *key, const char *typed,
                              const char *what, const char *const *keys, size_t count)
{
    const char *nearest = tac_nearest_name(typed, keys, count);
    /* People shorten keys ("env", "fom") by more than a slip of the hand does. */
    for (size_t index = 0; !nearest && strlen(typed) >= 3 && index < count; index++)
        if (strncasecmp(keys[index], typed, strlen(typed)) == 0)
            nearest = keys[index];
    if (nearest) {
        tac_yaml_blame(yaml, key, "unknown key '%s'; did you mean '%s'?", typed, nearest);
        return;
    }
    tac_yaml_blame(yaml, key, "unknown key '%s'; %s has the keys", typed, what);
    for (size_t index = 0; index < count; index++)
        tac_error_set(yaml->error, "%s%s %s", yaml->error->message, index ? "," : "", keys[index]);
}

bool tac_yaml_fields(tac_yaml *yaml, const yaml_node_t *mapping, const char *what,
                     const char *const *keys, size_t count, yaml_node_t **values)
{
    if (mapping->type != YAML_MAPPING_NODE)
        return TAC_YAML_FAIL(yaml, mapping, "%s must be a set of 'key: value' lines, not %s", what,
                             kind_of(mapping));
    for (size_t pair = 0; pair < tac_yaml_pair_count(mapping); pair++) {
        const yaml_node_t *key = tac_yaml_key(yaml, mapping, pair);
        const char *typed = tac_yaml_text(yaml, key, "a key");
        if (!typed)
            return false;
        size_t known = 0;
        while (known < count && !spells(key, keys[known]))
            known++;
        if (known == count) {
            blame_unknown_key(yaml, key, typed, what, keys, count);
            return false;
        }
        for (size_t earlier = 0; earlier < pair; earlier++)
            if (spells(tac_yaml_key(yaml, mapping, earlier), typed))
                return TAC_YAML_FAIL(yaml, key, "the key '%s' is already on line %zu", typed,
                                     tac_yaml_line(tac_yaml_key(yaml, mapping, earlier)));
    }
    for (size_t index = 0; index < count; index++)
        values[index] = tac_yaml_find(yaml, mapping, keys[index]);
    return true;
}
