/* The keys of a federation file that split a DEVS model: `components`, `lookahead` and `links`. */
#ifndef TOOL_LAUNCHER_SPLIT_H
#define TOOL_LAUNCHER_SPLIT_H

#include "tools/launcher/federation_file.h"

/* Checks them, and tells each federate where the file is, since only its program has the model to
 * apply them to. Gives false, and a message that names the file and line, if they are wrong. */
bool tool_split_hand_over(tool_federation_file *file, const char *path, tac_error *error);

#endif
