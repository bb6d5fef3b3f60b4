/* Paths that a file gives relative to itself. The caller frees each result. */
#ifndef TAC_SUPPORT_PATHS_H
#define TAC_SUPPORT_PATHS_H

#include "base/error.h"

/* The absolute path of a folder; null, with errno set, if it is none. */
char *tac_real_folder(const char *path);

/* The same for the folder that holds a file. A pipe is taken to be in the current one. */
char *tac_folder_of(const char *file);

/* `path` as seen from `folder`. */
char *tac_path_from(const char *folder, const char *path);

/* The absolute path of a program. A name with no slash is looked for in `folder` and then along
 * `search_path`, which may be null. Gives null and a message if there is none that can be run. */
char *tac_find_program(const char *folder, const char *name, const char *search_path,
                       tac_error *error);

/* The absolute path of the key file that is given, or else of $TACTUS_KEY_FILE; empty for none. */
char *tac_absolute_key_file(const char *given);

/* Whether both lead to one regular file. `other` may be null. */
bool tac_is_same_file(const char *path, const char *other);

#endif
