#include "base/replace_file.h"

#include "base/clock.h"
#include "base/memory.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* A draft is "NAME.DIGITS~". The backups that editors make have no number that long. */
enum { LEAST_DIGITS = 10 };

/* The length of the name of the file that this is a draft of; zero if it is none. */
static size_t stem_length(const char *name)
{
    const char *dot = strrchr(name, '.');
    size_t digits = dot ? strspn(dot + 1, "0123456789abcdef") : 0;
    return digits >= LEAST_DIGITS && strcmp(dot + 1 + digits, "~") == 0 ? (size_t)(dot - name) : 0;
}

/* A lock ends with its process, and unlike a process id it holds across hosts and containers. Where
 * the file system has none, every draft stays. */
static void remove_if_dead(int folder, const char *name)
{
    struct stat facts;
    if (fstatat(folder, name, &facts, AT_SYMLINK_NOFOLLOW) != 0 || !S_ISREG(facts.st_mode))
        return;
    int file = openat(folder, name, O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
    if (file < 0)
        return;
    if (flock(file, LOCK_SH | LOCK_NB) == 0)
        unlinkat(folder, name, 0);
    close(file);
}

static void sweep(const char *path, const char *ending, bool is_whole_name)
{
    DIR *folder = opendir(path);
    if (!folder)
        return;
    size_t length = strlen(ending);
    for (const struct dirent *entry; (entry = readdir(folder));) {
        size_t stem = stem_length(entry->d_name);
        if (stem && (is_whole_name ? stem == length : stem >= length) &&
            memcmp(entry->d_name + stem - length, ending, length) == 0)
            remove_if_dead(dirfd(folder), entry->d_name);
    }
    closedir(folder);
}

void tac_remove_dead_drafts(const char *folder, const char *ending)
{
    sweep(folder, ending, false);
}

static char *folder_of(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? tac_copy_bytes(path, (size_t)(slash - path) + 1) : tac_copy_text(".");
}

/* Another process's sweep may take the draft before it is locked, and then another is made. */
static void create_locked(tac_draft *draft, mode_t mode)
{
    for (;;) {
        free(draft->name);
        draft->name = tac_format("%s.%x%0*llx~", draft->place, (unsigned)getpid(), LEAST_DIGITS,
                                 (unsigned long long)tac_clock());
        draft->file = open(draft->name, O_WRONLY | O_CLOEXEC | O_CREAT | O_EXCL, mode);
        if (draft->file < 0)
            return;
        while (flock(draft->file, LOCK_EX) != 0 && errno == EINTR)
            continue;
        if (access(draft->name, F_OK) == 0 || errno != ENOENT)
            return;
        close(draft->file);
    }
}

static void release(tac_draft *draft)
{
    if (draft->file >= 0)
        close(draft->file);
    free(draft->path);
    free(draft->place);
    free(draft->name);
    *draft = (tac_draft){0};
}

void tac_draft_abandon(tac_draft *draft)
{
    if (!draft->path)
        return;
    if (draft->file >= 0 && !draft->in_place)
        unlink(draft->name);
    release(draft);
}

/* errno tells why. */
static tactus_status fail(tac_draft *draft, tactus_status status, tac_error *error)
{
    tac_error_set(error, "%s: cannot be written: %s", draft->path, strerror(errno));
    tac_draft_abandon(draft);
    return status;
}

tactus_status tac_draft_open(tac_draft *draft, const char *path, tac_error *error)
{
    struct stat old;
    char *real = realpath(path, NULL);
    bool exists = stat(path, &old) == 0;
    *draft = (tac_draft){.path = tac_copy_text(path),
                         .place = real ? real : tac_copy_text(path),
                         .file = -1,
                         .in_place = exists && !S_ISREG(old.st_mode)};
    if (exists && access(draft->place, W_OK) != 0)
        return fail(draft, TACTUS_COULD_NOT_OPEN_FILE, error);
    if (draft->in_place) {
        draft->name = tac_copy_text(draft->place);
        draft->file = open(draft->place, O_WRONLY | O_CLOEXEC);
    } else {
        const char *slash = strrchr(draft->place, '/');
        char *folder = folder_of(draft->place);
        sweep(folder, slash ? slash + 1 : draft->place, true);
        free(folder);
        create_locked(draft, exists ? 0600 : 0666);
    }
    return draft->file < 0 ? fail(draft, TACTUS_COULD_NOT_OPEN_FILE, error) : TACTUS_OK;
}

/* Until then a loss of power may bring the old name back. A folder that may not be read, or whose
 * file system has no such thing, cannot be synced. */
static bool sync_folder_of(const char *path)
{
    char *name = folder_of(path);
    int folder = open(name, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    bool synced =
        folder < 0 ? errno == EACCES : fsync(folder) == 0 || errno == EINVAL || errno == EOPNOTSUPP;
    int cause = errno;
    if (folder >= 0)
        close(folder);
    free(name);
    errno = cause;
    return synced;
}

tactus_status tac_draft_commit(tac_draft *draft, tac_error *error)
{
    struct stat old;
    if (!draft->in_place &&
        ((stat(draft->place, &old) == 0 && fchmod(draft->file, old.st_mode & 07777) != 0) ||
         fsync(draft->file) != 0 || rename(draft->name, draft->place) != 0))
        return fail(draft, TACTUS_SYSTEM_ERROR, error);
    tactus_status status = TACTUS_OK;
    if (!draft->in_place && !sync_folder_of(draft->place))
        status = TAC_FAIL(error, TACTUS_SYSTEM_ERROR,
                          "%s: it is written, but its folder cannot be synced: %s", draft->path,
                          strerror(errno));
    release(draft);
    return status;
}

static bool write_all(int file, tactus_bytes bytes)
{
    for (size_t done = 0; done < bytes.size;) {
        ssize_t written = write(file, (const char *)bytes.data + done, bytes.size - done);
        if (written < 0 && errno != EINTR)
            return false;
        done += written < 0 ? 0 : (size_t)written;
    }
    return true;
}

tactus_status tac_replace_file(const char *path, tactus_bytes bytes, tac_error *error)
{
    tac_draft draft;
    TAC_TRY(tac_draft_open(&draft, path, error));
    return write_all(draft.file, bytes) ? tac_draft_commit(&draft, error)
                                        : fail(&draft, TACTUS_SYSTEM_ERROR, error);
}
