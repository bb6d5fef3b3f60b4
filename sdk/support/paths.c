#include "support/paths.h"

#include "base/memory.h"
#include "base/setting.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

char *tac_real_folder(const char *path)
{
    struct stat facts;
    if (stat(path, &facts) != 0)
        return NULL;
    errno = ENOTDIR;
    return S_ISDIR(facts.st_mode) ? realpath(path, NULL) : NULL;
}

char *tac_folder_of(const char *file)
{
    struct stat facts;
    const char *slash = strrchr(file, '/');
    if (!slash || strcmp(file, "/dev/stdin") == 0 ||
        (stat(file, &facts) == 0 && !S_ISREG(facts.st_mode)))
        return tac_real_folder(".");
    char *given = tac_copy_bytes(file, (size_t)(slash - file) + 1);
    char *folder = tac_real_folder(given);
    free(given);
    return folder;
}

char *tac_path_from(const char *folder, const char *path)
{
    while (strncmp(path, "./", 2) == 0)
        path += 1 + strspn(path + 1, "/");
    return path[0] == '/' ? tac_copy_text(path) : tac_format("%s/%s", folder, path);
}

/* Why the file cannot be run, or null if it can. */
static const char *obstacle(const char *path)
{
    struct stat facts;
    if (stat(path, &facts) != 0)
        return errno == ENOENT ? "does not exist; has it been built?" : "cannot be reached";
    if (!S_ISREG(facts.st_mode))
        return "is not a file";
    return access(path, X_OK) ? "is not executable; use chmod +x, or name its interpreter first"
                              : NULL;
}

static char *search(const char *folder, const char *name, const char *search_path)
{
    for (const char *at = search_path; *at; at += strspn(at, ":")) {
        int length = (int)strcspn(at, ":");
        char *relative = tac_format("%.*s%s%s", length, at, length ? "/" : "", name);
        char *path = tac_path_from(folder, relative);
        free(relative);
        if (!obstacle(path))
            return path;
        free(path);
        at += length;
    }
    return NULL;
}

char *tac_find_program(const char *folder, const char *name, const char *search_path,
                       tac_error *error)
{
    char *path = tac_path_from(folder, name);
    const char *problem = obstacle(path);
    if (!problem)
        return path;
    bool is_path = strchr(name, '/') != NULL;
    char *found =
        is_path ? NULL : search(folder, name, search_path ? search_path : "/usr/bin:/bin");
    if (!found && (is_path || access(path, F_OK) == 0))
        tac_error_set(error, "the program %s %s", path, problem);
    else if (!found)
        tac_error_set(error, "the program '%s' is neither in %s nor on the PATH", name, folder);
    free(path);
    return found;
}

char *tac_absolute_key_file(const char *given)
{
    const char *path = tac_setting(given, "TACTUS_KEY_FILE", "");
    char *here = *path ? tac_real_folder(".") : NULL;
    char *absolute = here ? tac_path_from(here, path) : tac_copy_text(path);
    free(here);
    return absolute;
}

bool tac_is_same_file(const char *path, const char *other)
{
    struct stat a, b;
    return other && stat(path, &a) == 0 && stat(other, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino && S_ISREG(a.st_mode);
}
