/* Temporary folders. */
#ifndef TAC_BASE_FOLDER_H
#define TAC_BASE_FOLDER_H

#include "base/error.h"

/* Makes a new folder under $TMPDIR or /tmp, which only this user can enter. The caller frees its
 * absolute path. Fails with SystemError. */
tactus_status tac_make_temporary_folder(const char *prefix, char **path, tac_error *error);

typedef struct tac_claimed_folder {
    char *path; /* absolute; null if there is no folder */
    int claim;  /* a lock, which lasts as long as this process or a fork of it */
} tac_claimed_folder;

/* The same for a folder that must not outlast a killed process for long: this first removes those
 * with the same prefix whose processes have gone. */
tactus_status tac_claim_folder(tac_claimed_folder *folder, const char *prefix, tac_error *error);
/* Does nothing if there is none. */
void tac_remove_claimed_folder(tac_claimed_folder *folder);

/* Removes a folder and all in it. It follows no link. */
void tac_remove_folder(const char *path);

#endif
