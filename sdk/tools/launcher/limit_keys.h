/* Limits as flags and federation files spell them. */
#ifndef TOOL_LAUNCHER_LIMIT_KEYS_H
#define TOOL_LAUNCHER_LIMIT_KEYS_H

#include "base/limit_table.h"
#include "support/yaml_file.h"

/* Sets one limit from its text. `what` names it in a message. */
bool tool_parse_limit(const tac_limit *limit, const char *text, const char *what,
                      tactus_limits *limits, tac_error *error);

/* Sets the limits that a mapping names, and leaves the others zero. The node may be null. */
bool tool_read_limits(tac_yaml *yaml, const yaml_node_t *mapping, tactus_limits *limits);

/* The file's limits, with each of `flags` that is set in its place. `flags` may be null. */
tactus_limits tool_override_limits(tactus_limits file, const tactus_limits *flags);

#endif
