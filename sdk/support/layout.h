/* The files that come with a command, which runs from a build folder or from an installation. */
#ifndef CLI_LAYOUT_H
#define CLI_LAYOUT_H

#include "base/error.h"

typedef enum cli_installed_folder { CLI_LIBRARIES, CLI_DATA } cli_installed_folder;

/* The real path of `in_build`, as seen from this program's folder, or else of `installed` in one of
 * the folders of its installation. The caller frees it. Gives null and a message if neither is
 * there. */
char *cli_find_own(const char *in_build, cli_installed_folder folder, const char *installed,
                   tac_error *error);

/* The path of the program `tactus`: this one, or the one beside `tactus-bench`. It fails alike. */
char *cli_find_tactus(tac_error *error);

#endif
