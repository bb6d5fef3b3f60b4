#include "tools/launcher/live_keys.h"

#include "support/speed.h"

#include <strings.h>

static bool read_speed(tac_yaml *yaml, const yaml_node_t *node, tool_federation_file *file)
{
    const char *text = tac_yaml_text(yaml, node, "'speed'");
    return text && (tac_parse_speed(text, &file->speed) ||
                    TAC_YAML_FAIL(yaml, node, "'speed' " TAC_SPEED_RULE, text));
}

static bool read_catch_up(tac_yaml *yaml, const yaml_node_t *node, tool_federation_file *file)
{
    const char *text = tac_yaml_text(yaml, node, "'catch_up'");
    if (!text)
        return false;
    file->no_catch_up = strcasecmp(text, "false") == 0 || strcasecmp(text, "no") == 0;
    return file->no_catch_up || strcasecmp(text, "true") == 0 || strcasecmp(text, "yes") == 0 ||
           TAC_YAML_FAIL(yaml, node, "'catch_up' is true or false, not '%s'", text);
}

static bool read_best_effort(tac_yaml *yaml, const yaml_node_t *node, tool_federation_file *file)
{
    const char *text = tac_yaml_text(yaml, node, "'best_effort'");
    if (!text)
        return false;
    bool drops = strcasecmp(text, "drop") == 0;
    file->best_effort = drops ? TACTUS_BEST_EFFORT_DROP : TACTUS_BEST_EFFORT_WAIT;
    return drops || strcasecmp(text, "wait") == 0 ||
           TAC_YAML_FAIL(yaml, node, "'best_effort' is drop or wait, not '%s'", text);
}

bool tool_read_live_keys(tac_yaml *yaml, yaml_node_t *const *values, tool_federation_file *file)
{
    return (!values[0] || read_speed(yaml, values[0], file)) &&
           (!values[1] || read_catch_up(yaml, values[1], file)) &&
           (!values[2] || read_best_effort(yaml, values[2], file));
}
