#include "tools/launcher/host.h"

#include "base/setting.h"
#include "support/paths.h"
#include "tools/launcher/limit_keys.h"
#include "tools/launcher/relays.h"

#include <errno.h>
#include <sys/socket.h>
#include <tactus/save_series.h>
#include <tactus/tactus.h>
#include <unistd.h>

/* Runs on the executive's thread, which must never wait for whoever reads our output. */
static void pass_on_warning(tactus_log_level level, const char *line, void *context)
{
    tool_host *host = context;
    if (host->saved_line && strcmp(line, host->saved_line) == 0)
        host->saved = true;
    static const char DESTROYED[] = "an operator has destroyed ";
    if (strncmp(line, DESTROYED, strlen(DESTROYED)) == 0 &&
        strcmp(line + strlen(DESTROYED), host->file->federation) == 0)
        host->destroyed = true;
    if (level == TACTUS_LOG_WARNING)
        send(host->warnings[1], line, strlen(line), MSG_NOSIGNAL);
}

bool tool_host_next_warning(tool_host *host, tac_error *warning)
{
    ssize_t size = recv(host->warnings[0], warning->message, sizeof warning->message - 1, 0);
    warning->message[size > 0 ? size : 0] = '\0';
    return size > 0;
}

static tactus_status create_federation(tool_host *host)
{
    const tool_federation_file *file = host->file;
    tactus_connect_options connection = {.size = sizeof connection,
                                         .address = tactus_executive_address(host->executive),
                                         .link = tool_own_link(),
                                         .key_file = host->key_file,
                                         .executive_key_file = ""};
    TAC_TRY(tactus_connect(host->client, &connection));

    const char **roster = tac_allocate(file->federates.count + 1, sizeof *roster);
    for (size_t index = 0, count = 0; index < file->federates.count; index++)
        if (!file->federates.items[index].optional || file->restore_label)
            roster[count++] = file->federates.items[index].name;
    /* A restore makes its own roster, and this one would only be checked against the save's names,
     * which standard federates have chosen for themselves. */
    for (size_t index = 0; file->restore_label && index < file->federates.count; index++)
        if (file->federates.items[index].standard)
            roster[0] = NULL;
    tactus_federation_options federation = {.size = sizeof federation,
                                            .name = file->federation,
                                            .fom = file->fom,
                                            .time_type = file->time_type,
                                            .resolution = file->resolution,
                                            .roster = roster,
                                            .until = file->until,
                                            .routes = file->routes,
                                            .least_direct_size = file->least_direct_size,
                                            .galt = file->galt,
                                            .on_loss = file->on_loss,
                                            .speed = file->speed,
                                            .no_catch_up = file->no_catch_up,
                                            .best_effort = file->best_effort,
                                            .restore_label = file->restore_label,
                                            .save_label = file->save_label,
                                            .save_time = file->save_time};
    tactus_status status = tactus_create_federation_execution(host->client, &federation);
    free(roster);
    return status;
}

tactus_status tool_host_open(tool_host *host, const tool_federation_file *file,
                             tactus_executive_options options, tac_error *error)
{
    *host = (tool_host){file, tactus_executive_new(), tactus_federate_new(), {-1, -1}};
    host->key_file = tac_absolute_key_file(options.key_file);
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC | SOCK_NONBLOCK, 0, host->warnings) != 0)
        return TAC_FAIL(error, TACTUS_SYSTEM_ERROR, "no socket: %s", strerror(errno));
    options.size = sizeof options;
    options.log = pass_on_warning;
    options.log_context = host;
    options.store_file = file->store;
    if (file->save_label || file->restore_label || file->series)
        options.save_folder = tac_setting(options.save_folder, "TACTUS_SAVE_FOLDER", "saves");
    if (file->save_label)
        host->saved_line = tac_format("%s saved as '%s'", file->federation, file->save_label);
    tactus_limits limits = tool_override_limits(file->limits, options.limits);
    options.limits = &limits;
    tactus_status status = tactus_executive_listen(host->executive, &options);
    if (status == TACTUS_OK && file->series)
        status = tactus_executive_save_every(host->executive, file->series);
    if (status || (status = tactus_executive_start(host->executive)))
        return TAC_FAIL(error, status, "%s", tactus_executive_error_message(host->executive));
    if ((status = create_federation(host)))
        return TAC_FAIL(error, status, "%s", tactus_error_message(host->client));
    return TACTUS_OK;
}

void tool_host_close(tool_host *host)
{
    tactus_federate_free(host->client);
    tactus_executive_free(host->executive);
    free(host->key_file);
    free(host->saved_line);
    for (size_t end = 0; end < 2; end++)
        if (host->warnings[end] >= 0)
            close(host->warnings[end]);
}

const tactus_federation_report *tool_host_report(tool_host *host)
{
    const tactus_report *report;
    if (tactus_list_federation_executions(host->client, &report))
        return NULL;
    for (size_t index = 0; index < report->federation_count; index++)
        if (strcmp(report->federations[index]->name, host->file->federation) == 0)
            return report->federations[index];
    return NULL;
}

bool tool_report_has_federate(const tactus_federation_report *report, const char *name)
{
    for (size_t index = 0; index < report->federate_count; index++)
        if (strcmp(report->federates[index]->name, name) == 0)
            return true;
    return false;
}

static bool is_listed(tactus_names list, const char *name)
{
    for (size_t index = 0; index < list.count; index++)
        if (strcmp(list.names[index], name) == 0)
            return true;
    return false;
}

bool tool_report_awaits(const tactus_federation_report *report, const tool_federation_file *file,
                        const tool_federate_entry *federate)
{
    /* A save has the name that a standard federate chose, which the file may not know. */
    for (size_t index = 0; federate->standard && index < report->not_ready.count; index++)
        if (!tool_federation_file_has(file, report->not_ready.names[index]))
            return true;
    return is_listed(report->not_ready, federate->name);
}

bool tool_host_excuse(tool_host *host, const char *name)
{
    const tactus_federation_report *report = tool_host_report(host);
    if (!report || !is_listed(report->not_ready, name) || tool_report_has_federate(report, name))
        return false;
    /* To leave counts as being ready, so the host comes and goes in the federate's name. */
    tactus_join_options options = {
        .size = sizeof options, .federation = host->file->federation, .name = name};
    return tactus_join_federation_execution(host->client, &options) == TACTUS_OK &&
           tactus_resign_federation_execution(host->client, TACTUS_RESIGN_NO_ACTION) == TACTUS_OK;
}
