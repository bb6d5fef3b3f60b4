/* Temporary folders. */
#ifndef TAC_BASE_FOLDER_H
#define TAC_BASE_FOLDER_H

#include "base/error.h"

typedef struct tac_temporary_folder {
    char *path; /* absolute; null if there is no folder */
    int claim;  /* a lock, which lasts as long as this process or a fork of it */
} tac_temporary_folder;

/* Makes a new folder under $TMPDIR or /tmp, which only this user can enter. It first removes those
 * with this prefix that a killed process left there. Fails with SystemError. */
tactus_status tac_temporary_folder_make(tac_temporary_folder *folder, const char *prefix,
                                        tac_error *error);
/* Does nothing if there is none. */
void tac_temporary_folder_remove(tac_temporary_folder *folder);

/* Removes a folder and all in it. It follows no link. */
void tac_remove_folder(const char *path);

#endif
