#include "tools/launcher/limit_keys.h"

#include "support/command.h"

#include <string.h>

bool tool_parse_limit(const tac_limit *limit, const char *text, const char *what,
                      tactus_limits *limits, tac_error *error)
{
    size_t *value = tac_limit_in(limits, limit);
    if (!tac_parse_size(text, value) || (!limit->is_size && text[strspn(text, "0123456789")]))
        return TAC_FAIL(error, false, "%s is a whole number%s, not '%s'", what,
                        limit->is_size ? " of bytes, such as 4096 or 64MiB" : "", text);
    return tac_limit_check(limit, *value, what, error) == TACTUS_OK;
}

bool tool_read_limits(tac_yaml *yaml, const yaml_node_t *mapping, tactus_limits *limits)
{
    const char *keys[TAC_LIMIT_COUNT];
    yaml_node_t *values[TAC_LIMIT_COUNT];
    tac_error error;
    if (!mapping)
        return true;
    for (size_t i = 0; i < TAC_LIMIT_COUNT; i++)
        keys[i] = TAC_LIMIT_TABLE[i].name;
    if (!tac_yaml_fields(yaml, mapping, "'limits'", keys, TAC_LIMIT_COUNT, values))
        return false;
    for (size_t i = 0; i < TAC_LIMIT_COUNT; i++) {
        if (!values[i])
            continue;
        const char *text = tac_yaml_text(yaml, values[i], keys[i]);
        if (!text)
            return false;
        if (!tool_parse_limit(&TAC_LIMIT_TABLE[i], text, keys[i], limits, &error))
            return TAC_YAML_FAIL(yaml, values[i], "%s", error.message);
    }
    tactus_limits complete = *limits;
    return tac_limits_complete(&complete, &error) == TACTUS_OK ||
           TAC_YAML_FAIL(yaml, mapping, "%s", error.message);
}

tactus_limits tool_override_limits(tactus_limits file, const tactus_limits *flags)
{
    tactus_limits given = flags ? *flags : (tactus_limits){0};
    for (size_t i = 0; i < TAC_LIMIT_COUNT; i++)
        if (*tac_limit_in(&given, &TAC_LIMIT_TABLE[i]))
            *tac_limit_in(&file, &TAC_LIMIT_TABLE[i]) = *tac_limit_in(&given, &TAC_LIMIT_TABLE[i]);
    file.size = sizeof file;
    return file;
}
