#include "base/previous_file.h"

#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

/* After a killed run the first is taken, by the last file that was whole. */
static const char *const ENDINGS[] = {".previous~", ".previous2~"};

static bool names_a_descriptor(const char *path)
{
    static const char *const starts[] = {"/dev/std", "/dev/fd/", "/proc/"};
    for (size_t i = 0; i < TAC_COUNT(starts); i++)
        if (strncmp(path, starts[i], strlen(starts[i])) == 0)
            return true;
    return false;
}

bool tac_is_replaceable(const char *path)
{
    enum { LONGEST_ENDING = 32 };
    struct statx file;
    if (names_a_descriptor(path) || statx(AT_FDCWD, path, 0, STATX_BASIC_STATS, &file) != 0 ||
        !S_ISREG(file.stx_mode) || file.stx_size == 0 ||
        (file.stx_attributes & STATX_ATTR_MOUNT_ROOT) || access(path, W_OK) != 0)
        return false;
    char *place = realpath(path, NULL), *slash = place ? strrchr(place, '/') : NULL;
    bool replaceable = slash && strlen(slash) + LONGEST_ENDING <= NAME_MAX;
    if (replaceable) {
        struct stat folder;
        uid_t user = geteuid();
        slash[1] = '\0';
        replaceable = access(place, W_OK) == 0 && stat(place, &folder) == 0 &&
                      (!(folder.st_mode & S_ISVTX) || user == 0 || user == file.stx_uid);
    }
    free(place);
    return replaceable;
}

/* With no `to`, it removes the file. No companion of the file that is overwritten stays. */
static bool move(const tac_previous *previous, const char *from, const char *to)
{
    if ((to ? rename(from, to) : unlink(from)) != 0)
        return false;
    for (const char *const *ending = previous->companions; ending && *ending; ending++) {
        char *source = tac_format("%s%s", from, *ending);
        char *target = to ? tac_format("%s%s", to, *ending) : NULL;
        if (!target || rename(source, target) != 0)
            unlink(target ? target : source);
        free(source);
        free(target);
    }
    return true;
}

static bool create_like(const char *path, const char *model)
{
    struct stat facts;
    int file = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (file < 0)
        return false;
    if (stat(model, &facts) == 0)
        (void)fchmod(file, facts.st_mode & 07777);
    close(file);
    return true;
}

tactus_status tac_previous_keep(tac_previous *previous, const char *path,
                                const char *const *companions, tac_error *error)
{
    *previous = (tac_previous){0};
    if (!tac_is_replaceable(path) || !(previous->place = realpath(path, NULL)))
        return TACTUS_OK;
    previous->companions = companions;
    previous->name = tac_format("%s%s", previous->place, ENDINGS[0]);
    if (access(previous->name, F_OK) == 0) {
        free(previous->name);
        previous->name = tac_format("%s%s", previous->place, ENDINGS[1]);
    }
    bool moved = move(previous, previous->place, previous->name);
    if (moved && create_like(previous->place, previous->name))
        return TACTUS_OK;
    tac_error_set(error, "%s: cannot be written: %s", path, strerror(errno));
    if (moved)
        tac_previous_restore(previous, false, error);
    tac_previous_release(previous);
    return TACTUS_COULD_NOT_OPEN_FILE;
}

void tac_previous_remove(tac_previous *previous)
{
    const char *const endings[] = {ENDINGS[0], ENDINGS[1], TAC_PARTIAL_ENDING};
    for (size_t i = 0; previous->place && i < TAC_COUNT(endings); i++) {
        char *name = tac_format("%s%s", previous->place, endings[i]);
        (void)move(previous, name, NULL);
        free(name);
    }
    tac_previous_release(previous);
}

void tac_previous_restore(tac_previous *previous, bool keeps_successor, tac_error *error)
{
    if (!previous->place)
        return;
    char *partial = tac_format("%s" TAC_PARTIAL_ENDING, previous->place);
    bool kept = keeps_successor && move(previous, previous->place, partial);
    if (!kept)
        (void)move(previous, previous->place, NULL);
    if (move(previous, previous->name, previous->place))
        tac_error_set(error, "%s; the earlier file is as it was", error->message);
    else
        tac_error_set(error, "%s; the earlier file is now %s", error->message, previous->name);
    if (kept)
        tac_error_set(error, "%s, and this run's is %s", error->message, partial);
    free(partial);
    tac_previous_release(previous);
}

void tac_previous_release(tac_previous *previous)
{
    free(previous->place);
    free(previous->name);
    *previous = (tac_previous){0};
}
