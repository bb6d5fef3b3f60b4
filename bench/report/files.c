#include "report/files.h"

#include <errno.h>
#include <signal.h>
#include <sys/stat.h>

bool bench_make_folders(const char *folder)
{
    char *path = tac_format("%s/", folder);
    bool ok = true;
    for (char *slash = path; ok && (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        ok = mkdir(path, 0777) == 0 || errno == EEXIST;
        *slash = '/';
    }
    free(path);
    return ok;
}

FILE *bench_files_add(bench_files *files, const char *folder, const char *name, const char *ending,
                      tac_error *error)
{
    char *path = tac_format("%s/%s%s", folder, name, ending);
    tac_output *file;
    if (tac_output_open(path, TAC_OUTPUT_WHOLE, &file, error) == TACTUS_OK)
        TAC_PUSH(*files, file);
    free(path);
    return file ? tac_output_stream(file) : NULL;
}

bool bench_files_close(bench_files *files, bool written, tac_error *error)
{
    tactus_status status = written ? TACTUS_OK : TACTUS_SYSTEM_ERROR;
    for (size_t i = 0; status == TACTUS_OK && i < files->count; i++)
        status = tac_output_sync(files->items[i], error);
    /* Ctrl-C between two of the renames would leave parts of two reports. */
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    for (size_t i = 0; i < files->count; i++)
        status = tac_output_close(files->items[i], status, error);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    TAC_RELEASE(*files);
    return status == TACTUS_OK;
}
