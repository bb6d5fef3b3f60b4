/* A new project: its files, and the shell commands that build and run it from here. */
#ifndef TOOL_TEMPLATES_PROJECT_H
#define TOOL_TEMPLATES_PROJECT_H

#include "support/words.h"
#include "tools/templates/kinds.h"

/* The meson.build of a kind that has a package. The caller frees it. */
char *tool_project_build_file(const tool_project_kind *kind);

/* Writes all of the files, which one with no name ends, or none. It never replaces a file. */
bool tool_project_write(const char *folder, const tool_template *files, tac_error *error);

/* Adds the commands, for a POSIX shell. Fails if a part of Tactus is missing. */
bool tool_project_commands(const char *folder, const tool_project_kind *kind, tac_words *commands,
                           tac_error *error);

#endif
