#include "tools/launcher/dry_run.h"

#include "base/folder.h"
#include "base/setting.h"
#include "support/command.h"
#include "tools/launcher/host.h"
#include "tools/launcher/protocol_service.h"
#include "tools/recorder/writer.h"

#include <errno.h>
#include <libgen.h>
#include <sys/stat.h>
#include <unistd.h>

/* These two give null if there is no obstacle. */
static const char *obstacle_in_folder(const char *path)
{
    struct stat facts;
    if (stat(path, &facts) == 0 && !S_ISDIR(facts.st_mode))
        return strerror(ENOTDIR);
    return access(path, W_OK | X_OK) == 0 ? NULL : strerror(errno);
}

static const char *obstacle_to_making(const char *path)
{
    char *copy = tac_copy_text(path);
    const char *obstacle = obstacle_in_folder(dirname(copy));
    free(copy);
    return obstacle;
}

static bool exists(const char *path)
{
    return access(path, F_OK) == 0;
}

static tactus_status refuse(const char *what, const char *path, const char *obstacle,
                            tac_error *cause)
{
    if (!obstacle)
        return TACTUS_OK;
    return TAC_FAIL(cause, TACTUS_COULD_NOT_OPEN_FILE, "%s: %s cannot be written: %s", path, what,
                    obstacle);
}

static tactus_status check_outputs(const tool_federation_file *file, const char *shared_folder,
                                   const char *record, tac_error *cause)
{
    if (shared_folder)
        TAC_TRY(
            refuse("the shared folder", shared_folder, obstacle_in_folder(shared_folder), cause));
    if (file->store && !exists(file->store))
        TAC_TRY(refuse("the store", file->store, obstacle_to_making(file->store), cause));
    if (!record)
        return TACTUS_OK;
    if (exists(record))
        TAC_TRY(tool_writer_check(record, cause));
    return refuse("the recording", record, obstacle_to_making(record), cause);
}

/* The executive would make the save folder, so a temporary one stands in for one that is missing.
 */
static tactus_status check_save_folder(const tool_federation_file *file, const char *folder,
                                       char **stand_in, tac_error *cause)
{
    if (!*folder)
        return TACTUS_OK;
    if (exists(folder))
        return refuse("the save folder", folder,
                      file->save_label || file->series ? obstacle_in_folder(folder) : NULL, cause);
    if (file->restore_label)
        return TAC_FAIL(cause, TACTUS_COULD_NOT_OPEN_FILE,
                        "%s: there is no such save folder, and so no such save as '%s'", folder,
                        file->restore_label);
    TAC_TRY(refuse("the save folder", folder, obstacle_to_making(folder), cause));
    return tac_make_temporary_folder("tactus-check", stand_in, cause);
}

static int open_federation(const tool_federation_file *file, tactus_executive_options executive,
                           tool_protocol_settings protocol, tool_monitor *monitor,
                           tool_federation_file *starting, tac_error *cause)
{
    tool_federation_file unstored = *file;
    unstored.store = NULL; /* another run may be writing it */
    tool_host host;
    tactus_status opened = tool_host_open(&host, &unstored, executive, cause);
    if (opened == TACTUS_OK) {
        tool_protocol_service service;
        opened = tool_protocol_service_open(&service, file, protocol, &executive,
                                            tactus_executive_address(host.executive), host.key_file,
                                            cause);
        tool_protocol_service_close(&service);
    }
    int status = tac_exit_status(opened);
    if (opened == TACTUS_OK && !tool_monitor_start(monitor, host.executive, cause))
        status = TAC_EXIT_FAILED;
    tool_monitor_stop(monitor);
    const tactus_federation_report *report =
        status == TAC_EXIT_OK && file->restore_label ? tool_host_report(&host) : NULL;
    for (size_t index = 0; index < file->federates.count; index++)
        if (!report || tool_report_awaits(report, file, &file->federates.items[index]))
            TAC_PUSH(starting->federates, file->federates.items[index]);
    tool_host_close(&host);
    return status;
}

int tool_dry_run(const tool_federation_file *file, const tool_launch_options *options,
                 tool_monitor *monitor, const char *record, tool_federation_file *starting,
                 tac_error *cause)
{
    *starting = *file;
    memset(&starting->federates, 0, sizeof starting->federates);
    tactus_executive_options executive = options->executive;
    executive.address = options->address ? options->address : "tcp://127.0.0.1:0";
    const char *folder =
        tac_setting(executive.save_folder, "TACTUS_SAVE_FOLDER",
                    file->save_label || file->restore_label || file->series ? "saves" : "");
    char *stand_in = NULL;
    tactus_status checked = check_outputs(file, options->shared_folder, record, cause);
    if (checked == TACTUS_OK)
        checked = check_save_folder(file, folder, &stand_in, cause);
    if (checked != TACTUS_OK)
        return tac_exit_status(checked);
    executive.save_folder = stand_in ? stand_in : folder;
    int status = open_federation(file, executive, options->protocol, monitor, starting, cause);
    if (stand_in)
        tac_remove_folder(stand_in);
    free(stand_in);
    return status;
}
