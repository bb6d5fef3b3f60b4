#include "tools/launcher/rendezvous.h"

#include "base/folder.h"
#include "base/memory.h"
#include "link/keys.h"
#include "support/paths.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <unistd.h>

#define LOCK "lock"
#define QUESTION "question-"
#define ANSWER "answer-"

bool tool_rendezvous_open(tool_rendezvous *rendezvous, const char *shared,
                          const tool_placement *placement, tac_error *error)
{
    *rendezvous = (tool_rendezvous){0};
    uint8_t random[TOOL_TOKEN_SIZE / 2];
    if (getrandom(random, sizeof random, 0) != sizeof random)
        return TAC_FAIL(error, false, "no random numbers: %s", strerror(errno));
    for (size_t index = 0; index < sizeof random; index++)
        (void)snprintf(rendezvous->token + 2 * index, 3, "%02x", random[index]);
    char *parent = tac_real_folder(shared);
    if (!parent)
        return TAC_FAIL(error, false, "the shared folder %s: %s", shared, strerror(errno));
    rendezvous->folder = tac_format("%s/.tactus-run-%u%s%s", parent, (unsigned)geteuid(),
                                    *placement->job ? "-" : "", placement->job);
    free(parent);
    return true;
}

void tool_rendezvous_close(tool_rendezvous *rendezvous)
{
    if (rendezvous->held) {
        tac_remove_folder(rendezvous->folder);
        close(rendezvous->lock);
        /* NFS keeps an open file that is removed, and so its folder. */
        rmdir(rendezvous->folder);
    }
    free(rendezvous->folder);
    *rendezvous = (tool_rendezvous){0};
}

/* Makes the folder if need be, and opens it. To open it anew also makes NFS look for new files. */
static DIR *enter(const tool_rendezvous *rendezvous, tac_error *error)
{
    int descriptor;
    do {
        if (mkdir(rendezvous->folder, 0700) != 0 && errno != EEXIST) {
            tac_error_set(error, "cannot make %s: %s; --shared-folder names another place",
                          rendezvous->folder, strerror(errno));
            return NULL;
        }
        descriptor = open(rendezvous->folder, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    } while (descriptor < 0 && errno == ENOENT); /* an earlier run has just removed it */
    struct stat facts;
    DIR *folder = NULL;
    if (descriptor < 0 || fstat(descriptor, &facts) != 0 || facts.st_uid != geteuid() ||
        (facts.st_mode & 077) || !(folder = fdopendir(descriptor))) {
        tac_error_set(error,
                      "%s is not a folder that only you can reach, so it cannot hold a key; "
                      "remove it, or name another place with --shared-folder",
                      rendezvous->folder);
        if (descriptor >= 0)
            close(descriptor);
    }
    return folder;
}

bool tool_rendezvous_hold(tool_rendezvous *rendezvous, tac_error *error)
{
    DIR *folder = enter(rendezvous, error);
    if (!folder)
        return false;
    rendezvous->lock = openat(dirfd(folder), LOCK, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    if (rendezvous->lock < 0) {
        tac_error_set(error, "cannot write in %s: %s", rendezvous->folder, strerror(errno));
    } else if (flock(rendezvous->lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        /* Any other failure is of a file system with no locks, which must do without. */
        tac_error_set(error, "another run is using %s; give each run its own $TACTUS_JOB",
                      rendezvous->folder);
        close(rendezvous->lock);
    } else {
        rendezvous->held = true;
        for (const struct dirent *entry; (entry = readdir(folder));)
            if (strcmp(entry->d_name, LOCK) != 0)
                unlinkat(dirfd(folder), entry->d_name, 0);
    }
    closedir(folder);
    return rendezvous->held;
}

char *tool_rendezvous_make_key(const tool_rendezvous *rendezvous, tac_error *error)
{
    tac_key_pair pair;
    char *path = tac_format("%s/%s.key", rendezvous->folder, rendezvous->token);
    if (tac_key_pair_make(&pair, error) || tac_write_secret_key(path, &pair, error)) {
        free(path);
        path = NULL;
    }
    explicit_bzero(&pair, sizeof pair);
    return path;
}

/* The answer takes its name only once it is whole. */
static bool write_answer(int folder, const char *token, const json_t *answer)
{
    int file = openat(folder, "draft", O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
    if (file < 0)
        return false;
    bool written = json_dumpfd(answer, file, 0) == 0;
    char *name = tac_format(ANSWER "%s", token);
    written = close(file) == 0 && written && renameat(folder, "draft", folder, name) == 0;
    free(name);
    return written;
}

bool tool_rendezvous_answer(const tool_rendezvous *rendezvous, const json_t *answer,
                            tac_error *error)
{
    DIR *folder = enter(rendezvous, error);
    if (!folder)
        return false;
    bool ok = true;
    for (const struct dirent *entry; ok && (entry = readdir(folder));) {
        if (strncmp(entry->d_name, QUESTION, strlen(QUESTION)) != 0)
            continue;
        ok = write_answer(dirfd(folder), entry->d_name + strlen(QUESTION), answer) ||
             TAC_FAIL(error, false, "cannot write in %s: %s", rendezvous->folder, strerror(errno));
        unlinkat(dirfd(folder), entry->d_name, 0);
    }
    closedir(folder);
    return ok;
}

bool tool_rendezvous_ask(const tool_rendezvous *rendezvous, json_t **answer, tac_error *error)
{
    *answer = NULL;
    DIR *folder = enter(rendezvous, error);
    if (!folder)
        return false;
    char *question = tac_format(QUESTION "%s", rendezvous->token);
    char *reply = tac_format(ANSWER "%s", rendezvous->token);
    bool ok;
    int file = openat(dirfd(folder), reply, O_RDONLY | O_CLOEXEC);
    if (file >= 0) {
        ok = (*answer = json_loadfd(file, 0, NULL)) ||
             TAC_FAIL(error, false, "%s/%s cannot be read", rendezvous->folder, reply);
    } else {
        /* Each time, since rank 0 empties the folder when it starts. */
        file = openat(dirfd(folder), question, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
        ok = file >= 0 || errno == ENOENT || errno == ESTALE ||
             TAC_FAIL(error, false, "cannot write in %s: %s", rendezvous->folder, strerror(errno));
    }
    if (file >= 0)
        close(file);
    free(reply);
    free(question);
    closedir(folder);
    return ok;
}
