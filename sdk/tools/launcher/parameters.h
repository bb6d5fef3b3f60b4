/* A federation file's `parameters`, the texts that name them, and the seed of a run. */
#ifndef TOOL_LAUNCHER_PARAMETERS_H
#define TOOL_LAUNCHER_PARAMETERS_H

#include "tools/launcher/federation_file.h"

/* Reads the defaults, and then the file's wished `settings`. `mapping` may be null. */
bool tool_read_parameters(tac_yaml *yaml, const yaml_node_t *mapping, tool_federation_file *file);

/* A copy with each ${NAME} of a declared parameter replaced. Any other stays, for a shell may be
 * meant, and a value is not searched again. The caller frees it. */
char *tool_fill_in(tool_federation_file *file, const char *text);

/* Once all is read: refuses a setting that has had no effect, and hands out the wished seed. */
bool tool_settle_parameters(tac_yaml *yaml, tool_federation_file *file);

/* Reads the value of --seed. */
bool tool_parse_seed(const char *text, uint64_t *seed, tac_error *error);

#endif
