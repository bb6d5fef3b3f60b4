#include "support/layout.h"

#include "base/memory.h"

#include <errno.h>
#include <unistd.h>

char *tac_find_own(const char *in_build, tac_installed_folder folder, const char *installed,
                   tac_error *error)
{
    char *here = realpath("/proc/self/exe", NULL);
    if (!here) {
        tac_error_set(error, "cannot find this program's folder: %s", strerror(errno));
        return NULL;
    }
    *strrchr(here, '/') = '\0';
    char *first =
        in_build[0] == '/' ? tac_copy_text(in_build) : tac_format("%s/%s", here, in_build);
    char *second =
        tac_format("%s/%s/%s", here,
                   folder == TAC_INSTALLED_DATA ? TAC_DATA_FOLDER : TAC_LIBRARY_FOLDER, installed);
    char *found = realpath(first, NULL);
    if (!found && !(found = realpath(second, NULL)))
        tac_error_set(error, "a part of Tactus is missing: there is no %s, nor %s", first, second);
    free(second);
    free(first);
    free(here);
    return found;
}

/* This stands back for the one of `tactus`. */
__attribute__((weak)) bool tac_is_tactus = false;

char *tac_find_tactus(tac_error *error)
{
    char *path = realpath("/proc/self/exe", NULL);
    if (!path) {
        tac_error_set(error, "cannot find this program's folder: %s", strerror(errno));
        return NULL;
    }
    if (tac_is_tactus)
        return path;
    *strrchr(path, '/') = '\0';
    char *beside = tac_format("%s/tactus", path);
    free(path);
    if (access(beside, X_OK) == 0)
        return beside;
    tac_error_set(error, "a part of Tactus is missing: there is no %s", beside);
    free(beside);
    return NULL;
}
