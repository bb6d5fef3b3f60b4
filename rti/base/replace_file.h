/* Writes a file whole or not at all: as a draft beside its place, which then takes its name. Each
 * failure here is CouldNotOpenFile or SystemError, with a message that starts with "PATH: ". */
#ifndef TAC_BASE_REPLACE_FILE_H
#define TAC_BASE_REPLACE_FILE_H

#include "base/error.h"

/* A file that exists keeps its permissions, and a link to it stays a link. A device or a pipe is
 * written in place. Once this succeeds, the new file survives a loss of power. */
tactus_status tac_replace_file(const char *path, tactus_bytes bytes, tac_error *error);

/* The same in steps, for a writer that takes its time or opens the file by name. */
typedef struct tac_draft {
    char *path;  /* as it was given */
    char *place; /* with links followed */
    char *name;  /* what to write to: the draft, or the place if that is a device or a pipe */
    int file;    /* `name`, open for writing; its lock tells others that the writer lives */
    bool in_place;
} tac_draft;

/* Makes an empty draft, and removes those of this file that killed processes have left. On failure
 * there is nothing to close. */
tactus_status tac_draft_open(tac_draft *draft, const char *path, tac_error *error);
/* Syncs the draft, renames it, syncs the folder, and closes it, on failure too. */
tactus_status tac_draft_commit(tac_draft *draft, tac_error *error);
/* Closes and removes it. One that is zeroed, or closed already, is ignored. */
void tac_draft_abandon(tac_draft *draft);

/* Removes the drafts that killed processes have left of the folder's files with this ending. */
void tac_remove_dead_drafts(const char *folder, const char *ending);

#endif
