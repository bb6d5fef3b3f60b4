/* An FMU's ZIP archive, which anyone may have made. Messages start with its path. */
#ifndef TAC_FMI_ARCHIVE_H
#define TAC_FMI_ARCHIVE_H

#include "base/buffer.h"
#include "base/error.h"
#include "base/folder.h"
#include "base/map.h"

typedef struct tac_archive {
    char *path;
    struct zip *zip;
    TAC_VECTOR(char *) names;     /* of the entries, with single slashes and no "." parts */
    TAC_VECTOR(char *) platforms; /* the folders under binaries/, and then a null */
    tac_map first_entries;        /* from a name to its first place in `names` */
    tac_claimed_folder folder;    /* while it is unpacked */
    bool is_package;              /* of SSP, and no FMU */
} tac_archive;

/* Opens it and checks every entry's path and size. Close it even on failure. */
tactus_status tac_archive_open(tac_archive *archive, const char *path, tac_error *error);
tactus_status tac_archive_open_package(tac_archive *archive, const char *path, tac_error *error);
void tac_archive_close(tac_archive *archive);

/* Whether an earlier entry has this one's name. */
bool tac_archive_repeats(const tac_archive *archive, size_t entry);
/* Refuses it if a file that a run reads is there twice, with different contents. */
tactus_status tac_archive_check_repeats(const tac_archive *archive, tac_error *error);

tactus_status tac_archive_read(tac_archive *archive, size_t entry, tac_buffer *bytes,
                               tac_error *error);

/* Unpacks it into a new folder that only this user can enter. It always has resources/. */
tactus_status tac_archive_unpack(tac_archive *archive, tac_error *error);
/* Removes that folder, if there is one. */
void tac_archive_clean(tac_archive *archive);

#endif
