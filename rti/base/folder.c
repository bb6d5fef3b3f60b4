#include "base/folder.h"

#include "base/memory.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define RANDOM_PART ".XXXXXX"

static const char *temporary_parent(void)
{
    const char *given = getenv("TMPDIR");
    return given && *given ? given : "/tmp";
}

tactus_status tac_make_temporary_folder(const char *prefix, char **path, tac_error *error)
{
    const char *given = temporary_parent();
    char *parent = realpath(given, NULL);
    *path = parent ? tac_format("%s/%s" RANDOM_PART, parent, prefix) : NULL;
    if (!*path || !mkdtemp(*path)) {
        tac_error_set(error, "no temporary folder can be made in %s: %s; set TMPDIR to another",
                      given, strerror(errno));
        free(*path);
        *path = NULL;
    }
    free(parent);
    return *path ? TACTUS_OK : TACTUS_SYSTEM_ERROR;
}

/* A folder gets the sticky bit once it is locked. One with the bit and no lock has thus lost its
 * owner, while one that is just being made, or is someone's own, is never mistaken for that. */
static const mode_t claimed_mode = S_ISVTX | S_IRWXU;

/* A folder's lock does not reach other hosts that share the file system, so each has its names. */
static char *make_stem(const char *prefix)
{
    char host[HOST_NAME_MAX + 1] = "";
    (void)gethostname(host, sizeof host - 1);
    uint32_t hash = 0;
    for (const char *at = host; *at; at++)
        hash = hash * 31 + (unsigned char)*at;
    return tac_format("%s.%08x", prefix, hash);
}

static int open_folder(const char *path)
{
    return open(path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
}

static void remove_if_abandoned(const char *path)
{
    struct stat facts;
    int folder = open_folder(path);
    if (folder < 0)
        return;
    if (fstat(folder, &facts) == 0 && facts.st_uid == geteuid() &&
        (facts.st_mode & ALLPERMS) == claimed_mode && flock(folder, LOCK_EX | LOCK_NB) == 0)
        tac_remove_folder(path);
    close(folder);
}

static void remove_abandoned(const char *parent, const char *stem)
{
    DIR *listing = opendir(parent);
    size_t length = strlen(stem);
    for (const struct dirent *entry; listing && (entry = readdir(listing));) {
        if (strncmp(entry->d_name, stem, length) != 0 ||
            strlen(entry->d_name + length) != strlen(RANDOM_PART))
            continue;
        char *path = tac_format("%s/%s", parent, entry->d_name);
        remove_if_abandoned(path);
        free(path);
    }
    if (listing)
        closedir(listing);
}

tactus_status tac_claim_folder(tac_claimed_folder *folder, const char *prefix, tac_error *error)
{
    char *stem = make_stem(prefix);
    remove_abandoned(temporary_parent(), stem);
    tactus_status status = tac_make_temporary_folder(stem, &folder->path, error);
    free(stem);
    folder->claim = folder->path ? open_folder(folder->path) : -1;
    if (folder->claim >= 0 && flock(folder->claim, LOCK_EX | LOCK_NB) == 0)
        (void)fchmod(folder->claim, claimed_mode);
    return status;
}

void tac_remove_claimed_folder(tac_claimed_folder *folder)
{
    if (!folder->path)
        return;
    tac_remove_folder(folder->path);
    if (folder->claim >= 0)
        close(folder->claim);
    free(folder->path);
    folder->path = NULL;
}

static int remove_entry(const char *path, const struct stat *facts, int kind, struct FTW *place)
{
    (void)facts, (void)kind, (void)place;
    (void)remove(path);
    return 0;
}

void tac_remove_folder(const char *path)
{
    (void)nftw(path, remove_entry, 16, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
}
