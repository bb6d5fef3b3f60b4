/* tactus serve: an executive in a process of its own. */
#include "cli/commands.h"
#include "cli/executive_flags.h"
#include "support/command.h"
#include "support/output.h"
#include "support/process.h"
#include "tools/launcher/log_queue.h"
#include "tools/monitor/monitor.h"

#include <stdlib.h>
#include <sys/resource.h>
#include <tactus/executive.h>

typedef struct server {
    char *address, *store;
    cli_executive_flags flags;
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
    if (self->json)
        tac_print_json(
            json_pack("{s:s, s:o}", "event", "listening", "address", tac_json_text(address)));
    else
        printf("listening on %s\n", address);
    if (self->json)
        tool_monitor_emit(&self->monitor);
    else if (tool_monitor_url(&self->monitor))
        printf("monitor at %s\n", tool_monitor_url(&self->monitor));
    fflush(stdout);
}

/* It starts no program that a high limit could slow down, so it takes all that it may. */
static void take_every_descriptor(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0)
        setrlimit(RLIMIT_NOFILE, &(struct rlimit){limit.rlim_max, limit.rlim_max});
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
    take_every_descriptor();

    tactus_executive_options options = {.size = sizeof options,
                                        .address = self->address,
                                        .log = log_line,
                                        .log_context = self,
                                        .store_file = self->store};
    if (!cli_apply_executive_flags(&self->flags, &options) ||
        !tool_monitor_prepare(&self->monitor, &options))
        return TAC_EXIT_USAGE;
    tool_log_queue *log = tool_log_queue_start(&options);
    tactus_executive *executive = tactus_executive_new();
    tactus_status status = tactus_executive_listen(executive, &options);
    tac_error cause;
    if (status == TACTUS_OK && !tool_monitor_start(&self->monitor, executive, &cause)) {
        tactus_executive_free(executive);
        tool_log_queue_finish(log);
        return tac_fail_with(TAC_EXIT_FAILED, "%s", cause.message);
    }
    if (status == TACTUS_OK) {
        announce(self, tactus_executive_address(executive));
        status = tactus_executive_start(executive);
    }
    int received;
    if (status == TACTUS_OK)
        sigwait(&signals, &received);
    else
        tac_say("%s", tactus_executive_error_message(executive));
    tool_monitor_stop(&self->monitor);
    tactus_executive_free(executive);
    tool_log_queue_finish(log);
    return tac_exit_status(status);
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
