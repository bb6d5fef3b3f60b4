#include "tools/launcher/parameters.h"

#include "base/buffer.h"
#include "base/nearest.h"
#include "support/yaml_load.h"

#include <errno.h>
#include <inttypes.h>

enum { MOST_PARAMETERS = 1000 };
#define NAME_LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.-"

static tool_parameter *find(const tool_federation_file *file, const char *name, size_t length)
{
    for (size_t i = 0; i < file->parameters.count; i++) {
        tool_parameter *parameter = &file->parameters.items[i];
        if (strncmp(parameter->name, name, length) == 0 && !parameter->name[length])
            return parameter;
    }
    return NULL;
}

static bool declare(tac_yaml *yaml, const yaml_node_t *key, const yaml_node_t *node,
                    tool_federation_file *file)
{
    const char *name = tac_yaml_text(yaml, key, "a parameter's name");
    const char *value = name ? tac_yaml_text(yaml, node, name) : NULL;
    if (!value)
        return false;
    if (!*name || name[strspn(name, NAME_LETTERS)])
        return TAC_YAML_FAIL(
            yaml, key, "a parameter's name has letters, digits, '_', '.' and '-', unlike '%s'",
            name);
    const tool_parameter *other = find(file, name, strlen(name));
    if (other)
        return TAC_YAML_FAIL(yaml, key, "the parameter '%s' is already on line %zu", name,
                             other->line);
    TAC_PUSH(file->parameters,
             (tool_parameter){tac_copy_text(name), tac_copy_text(value), tac_yaml_line(key)});
    return true;
}

static bool set(tac_yaml *yaml, tool_federation_file *file, const char *setting)
{
    size_t length = strcspn(setting, "=");
    if (!setting[length])
        return TAC_FAIL(yaml->error, false, "--set takes NAME=VALUE, not '%s'", setting);
    tool_parameter *parameter = find(file, setting, length);
    if (parameter && parameter->is_set)
        return TAC_FAIL(yaml->error, false, "the parameter '%s' is given twice", parameter->name);
    if (parameter) {
        free(parameter->value);
        parameter->value = tac_copy_text(setting + length + 1);
        parameter->is_set = true;
        return true;
    }
    char *name = tac_copy_bytes(setting, length);
    tac_nearest nearest = {.typed = name};
    for (size_t i = 0; i < file->parameters.count; i++)
        tac_nearest_offer(&nearest, file->parameters.items[i].name);
    tac_error_set(yaml->error, "%s: its 'parameters' declare no '%s'", yaml->path, name);
    if (nearest.name)
        tac_error_set(yaml->error, "%s; did you mean '%s'?", yaml->error->message, nearest.name);
    free(name);
    return false;
}

bool tool_read_parameters(tac_yaml *yaml, const yaml_node_t *mapping, tool_federation_file *file)
{
    if (mapping && mapping->type != YAML_MAPPING_NODE)
        return TAC_YAML_FAIL(yaml, mapping, "'parameters' must be a set of 'NAME: default' lines");
    size_t count = mapping ? tac_yaml_pair_count(mapping) : 0;
    if (count > MOST_PARAMETERS)
        return TAC_YAML_FAIL(yaml, mapping, "there are %zu parameters, and the limit is %d", count,
                             MOST_PARAMETERS);
    for (size_t i = 0; i < count; i++)
        if (!declare(yaml, tac_yaml_key(yaml, mapping, i), tac_yaml_value(yaml, mapping, i), file))
            return false;
    for (const char *const *setting = file->wanted.settings; setting && *setting; setting++)
        if (!set(yaml, file, *setting))
            return false;
    return true;
}

static bool is_overfilled(const tool_federation_file *file)
{
    return file->filled_bytes > (size_t)TAC_YAML_MOST_MEBIBYTES << 20;
}

char *tool_fill_in(tool_federation_file *file, const char *text)
{
    tac_buffer filled = {0};
    while (*text) {
        bool opens = text[0] == '$' && text[1] == '{';
        size_t length = opens ? strspn(text + 2, NAME_LETTERS) : 0;
        tool_parameter *parameter =
            length && text[2 + length] == '}' ? find(file, text + 2, length) : NULL;
        if (!parameter || is_overfilled(file)) {
            tac_buffer_append(&filled, text++, 1);
            continue;
        }
        parameter->is_used = true;
        file->filled_bytes += strlen(parameter->value);
        tac_buffer_append(&filled, parameter->value, strlen(parameter->value));
        text += length + strlen("${}");
    }
    tac_buffer_append(&filled, "", 1);
    return (char *)filled.data;
}

bool tool_parse_seed(const char *text, uint64_t *seed, tac_error *error)
{
    errno = 0;
    *seed = strtoull(text, NULL, 10);
    return (*text && !text[strspn(text, "0123456789")] && !errno) ||
           TAC_FAIL(error, false, "--seed is a whole number from 0 to 2^64 - 1, not '%s'", text);
}

bool tool_settle_parameters(tac_yaml *yaml, tool_federation_file *file)
{
    if (is_overfilled(file))
        return TAC_YAML_FAIL(yaml, yaml->root, "its parameters fill in more than %d MiB",
                             TAC_YAML_MOST_MEBIBYTES);
    for (size_t i = 0; i < file->parameters.count; i++) {
        const tool_parameter *parameter = &file->parameters.items[i];
        if (parameter->is_used)
            continue;
        tac_error_set(yaml->error,
                      "%s:%zu: no command, environment or start value has ${%s}, so that "
                      "parameter has no effect",
                      yaml->path, parameter->line, parameter->name);
        if (parameter->is_set)
            return false;
        tac_words_add(&file->warnings, tac_copy_text(yaml->error->message));
    }
    uint64_t seed;
    if (!file->wanted.seed)
        return true;
    if (!tool_parse_seed(file->wanted.seed, &seed, yaml->error))
        return false;
    char *assignment = tac_format("TACTUS_SEED=%" PRIu64, seed);
    for (size_t i = 0; i < file->federates.count; i++)
        tac_words_set(&file->federates.items[i].environment, assignment);
    free(assignment);
    return true;
}
