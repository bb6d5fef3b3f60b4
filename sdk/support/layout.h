/* The files that come with a command, which runs from a build folder or from an installation. */
#ifndef TAC_SUPPORT_LAYOUT_H
#define TAC_SUPPORT_LAYOUT_H

#include "base/error.h"

typedef enum tac_installed_folder {
    TAC_INSTALLED_LIBRARIES,
    TAC_INSTALLED_DATA
} tac_installed_folder;

/* The real path of `in_build`, as seen from this program's folder, or else of `installed` in one of
 * the folders of its installation. The caller frees it. Gives null and a message if neither is
 * there. */
char *tac_find_own(const char *in_build, tac_installed_folder folder, const char *installed,
                   tac_error *error);

/* The program `tactus` defines this as true, and so knows itself under any name. */
extern bool tac_is_tactus;

/* The path of the program `tactus`: this one, or the one beside `tactus-bench`. It fails alike. */
char *tac_find_tactus(tac_error *error);

#endif
