/* Keeps a file under another name while its successor is written in its place. That suits a record
 * of a run, which is looked for under its own name during the run and after a crash. */
#ifndef TAC_BASE_PREVIOUS_FILE_H
#define TAC_BASE_PREVIOUS_FILE_H

#include "base/error.h"

#include <stdbool.h>

/* Ends the name of what a failed run wrote, where an earlier file has kept its place. */
#define TAC_PARTIAL_ENDING ".partial~"

/* Zeroed, it keeps nothing. */
typedef struct tac_previous {
    char *place, *name;
    const char *const *companions;
} tac_previous;

/* Whether this is a file with something to lose, and another can take its name. Others can only be
 * written in place: devices, a descriptor's alias, a mount, a file in a read-only folder. */
bool tac_is_replaceable(const char *path);

/* Renames a replaceable file to PATH.previous~, so that the caller can make PATH anew. The files
 * whose names add one of `companions` (static, ended by null) go with it. Fails with
 * CouldNotOpenFile. */
tactus_status tac_previous_keep(tac_previous *previous, const char *path,
                                const char *const *companions, tac_error *error);

/* One of these three ends it. The successor stands: removes the previous file, and any that killed
 * runs have left. */
void tac_previous_remove(tac_previous *previous);
/* The successor could not be written: gives the name back, and adds to the message in `error` where
 * each file is. */
void tac_previous_restore(tac_previous *previous, bool keeps_successor, tac_error *error);
/* Leaves both files. */
void tac_previous_release(tac_previous *previous);

#endif
