/* The keys of a federation file that concern a live run: speed, catch_up and best_effort. */
#ifndef TOOL_LAUNCHER_LIVE_KEYS_H
#define TOOL_LAUNCHER_LIVE_KEYS_H

#include "support/yaml_file.h"
#include "tools/launcher/federation_file.h"

#define TOOL_LIVE_KEYS "speed", "catch_up", "best_effort"
enum { TOOL_LIVE_KEY_COUNT = 3 };

/* `values` are in that order, and null where the file has none. */
bool tool_read_live_keys(tac_yaml *yaml, yaml_node_t *const *values, tool_federation_file *file);

#endif
