/* tactus serve: an executive in a process of its own. */
#include "base/setting.h"
#include "cli/commands.h"
#include "cli/executive_flags.h"
#include "cli/protocol_flags.h"
#include "support/command.h"
#include "support/output.h"
#include "support/process.h"
#include "tools/launcher/log_queue.h"
#include "tools/monitor/monitor.h"

#include <stdlib.h>
#include <tactus/executive.h>

typedef struct server {
    char *address, *store;
    cli_executive_flags flags;
    cli_protocol_flags protocol_flags;
    tool_protocol_server *protocol;
    tool_monitor monitor;
    int quiet;
    bool json;
} server;

static void log_line(tactus_log_level level, const char *line, void *context)
{
    const server *self = context;
    bool warning = level == TACTUS_LOG_WARNING;
    if (self->quiet && !warning)
        return;
    if (self->json)
        tac_print_json(json_pack("{s:s, s:o}", "event", warning ? "warning" : "info", "message",
                                 tac_json_text(line)));
    else
        tac_say("%s%s", warning ? "warning: " : "", line);
}

static void announce(const server *self, const char *address)
{
    const char *protocol = tool_protocol_server_address(self->protocol);
    if (self->json)
        tac_print_json(json_pack("{s:s, s:o, s:s*}", "event", "listening", "address",
                                 tac_json_text(address), "federate_protocol_address", protocol));
    else
        printf("listening on %s\n", address);
    if (protocol && !self->json)
        printf("Federate Protocol on %s\n", protocol);
    if (self->json)
        tool_monitor_emit(&self->monitor);
    else if (tool_monitor_url(&self->monitor))
        printf("monitor at %s\n", tool_monitor_url(&self->monitor));
    fflush(stdout);
}

static tactus_status serve_protocol(server *self, tool_protocol_settings settings,
                                    const tactus_executive *executive,
                                    const tactus_executive_options *options, tac_error *cause)
{
    tool_protocol_options protocol = {.settings = settings,
                                      .executive_address = tactus_executive_address(executive),
                                      .executive_key_file =
                                          tac_setting(options->key_file, "TACTUS_KEY_FILE", ""),
                                      .limits = options->limits,
                                      .insecure = options->insecure,
                                      .log = {options->log, options->log_context}};
    return settings.address ? tool_protocol_server_start(&protocol, &self->protocol, cause)
                            : TACTUS_OK;
}

/* Gives an exit status, and a cause with any but TAC_EXIT_OK. */
static int start(server *self, tactus_executive *executive, const tactus_executive_options *options,
                 tool_protocol_settings settings, tac_error *cause)
{
    tactus_status status = tactus_executive_listen(executive, options);
    if (status == TACTUS_OK) {
        if (!tool_monitor_start(&self->monitor, executive, cause))
            return TAC_EXIT_FAILED;
        /* The addresses are the first lines, even if a client is waiting to be logged. */
        flockfile(stdout);
        if ((status = serve_protocol(self, settings, executive, options, cause)) == TACTUS_OK)
            announce(self, tactus_executive_address(executive));
        funlockfile(stdout);
        if (status != TACTUS_OK)
            return tac_exit_status(status);
        status = tactus_executive_start(executive);
    }
    tac_error_set(cause, "%s", tactus_executive_error_message(executive));
    return tac_exit_status(status);
}

static int serve(const tac_arguments *arguments, void *context)
{
    server *self = context;
    self->json = arguments->json;
    sigset_t signals = tac_stop_signals();
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
    /* Federations go on when the reader of the log has gone. */
    signal(SIGPIPE, SIG_IGN);
    tac_prepare_descriptors();
    tac_take_every_descriptor();

    tactus_executive_options options = {.size = sizeof options,
                                        .address = self->address,
                                        .log = log_line,
                                        .log_context = self,
                                        .store_file = self->store};
    tool_protocol_settings settings;
    if (!cli_apply_executive_flags(&self->flags, &options) ||
        !cli_apply_protocol_flags(&self->protocol_flags, false, &settings) ||
        !tool_monitor_prepare(&self->monitor, &options))
        return TAC_EXIT_USAGE;
    tool_log_queue *log = tool_log_queue_start(&options);
    tactus_executive *executive = tactus_executive_new();
    tac_error cause;
    int status = start(self, executive, &options, settings, &cause), received;
    if (status == TAC_EXIT_OK)
        sigwait(&signals, &received);
    else
        tac_say("%s", cause.message);
    tool_protocol_server_stop(self->protocol);
    tool_monitor_stop(&self->monitor);
    tactus_executive_free(executive);
    tool_log_queue_finish(log);
    return status;
}

int cli_serve(int argc, const char **argv)
{
    server self = {0};
    const struct poptOption options[] = {
        {"listen", 0, POPT_ARG_STRING, &self.address, 0,
         "HOST:PORT; port 0 picks a free one (default: " TACTUS_DEFAULT_ADDRESS ")", "ADDRESS"},
        {"store", 0, POPT_ARG_STRING, &self.store, 0,
         "keep the model store in this SQLite file (default: in memory)", "FILE"},
        CLI_EXECUTIVE_FLAGS(self.flags),
        CLI_PROTOCOL_FLAGS(self.protocol_flags),
        TOOL_MONITOR_FLAGS(self.monitor),
        {"quiet", 'q', POPT_ARG_NONE, &self.quiet, 0, "log only warnings"},
        POPT_TABLEEND};
    const tac_syntax syntax = {
        .name = "tactus serve",
        .summary = "Runs an executive, for any number of federations, until Ctrl-C or SIGTERM.",
        .example = "tactus serve --listen 127.0.0.1:7701",
        .options = options};
    return tac_parse_and_run(&syntax, argc, argv, serve, &self);
}
