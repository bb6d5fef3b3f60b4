#include "tools/launcher/split.h"

#include <sys/stat.h>
#include <tactus/devs_split.h>

static bool check(const char *path, tac_error *error)
{
    tactus_devs_split *split = tactus_devs_split_new();
    bool read = tactus_devs_split_load_file(split, path) == TACTUS_OK;
    if (!read)
        tac_error_set(error, "%s", tactus_devs_split_error_message(split));
    tactus_devs_split_free(split);
    return read;
}

bool tool_split_hand_over(tool_federation_file *file, const char *path, tac_error *error)
{
    struct stat status;
    char *real = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? realpath(path, NULL) : NULL;
    if (!real)
        return TAC_FAIL(error, false,
                        "%s: the federates read its 'components', 'lookahead' and 'links' "
                        "themselves, so it must be a file and not a pipe",
                        path);
    char *assignment = tac_format("TACTUS_FEDERATION_FILE=%s", real);
    for (size_t index = 0; index < file->federates.count; index++)
        tac_words_set(&file->federates.items[index].environment, assignment);
    free(assignment);
    free(real);
    return check(path, error);
}
