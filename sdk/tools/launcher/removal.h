/* Federates that an operator has removed. The run neither waits for them nor fails with them. */
#ifndef TOOL_LAUNCHER_REMOVAL_H
#define TOOL_LAUNCHER_REMOVAL_H

#include "support/words.h"

/* Asks the executive for their names, on a connection of its own, so any rank can. It gives none if
 * the executive does not answer. The caller releases the list. */
tac_words tool_removed_federates(const char *address, const char *key_file, const char *federation);

bool tool_is_among(const tac_words *names, const char *name);

#endif
