/* tactus relay: joins this host's federates to an executive by one connection. */
#include "cli/commands.h"
#include "cli/connection_flags.h"
#include "relay/loop.h"
#include "support/command.h"
#include "support/output.h"
#include "support/process.h"

typedef struct relay_command {
    cli_connection_flags connection;
    bool json;
} relay_command;

static tac_relay_loop *running;

static void log_line(tactus_log_level level, const char *line, void *context)
{
    const relay_command *self = context;
    bool warning = level == TACTUS_LOG_WARNING;
    if (self->json)
        tac_print_json(json_pack("{s:s, s:o}", "event", warning ? "warning" : "info", "message",
                                 tac_json_text(line)));
    else
        tac_say("%s%s", warning ? "warning: " : "", line);
}

static void stop(int number)
{
    (void)number;
    tac_relay_loop_stop(running);
}

static void on_stop_signals(void (*handler)(int))
{
    sigset_t signals = tac_stop_signals();
    for (int number = 1; number < NSIG; number++)
        if (sigismember(&signals, number) == 1)
            sigaction(number, &(struct sigaction){.sa_handler = handler}, NULL);
}

static int relay(const tac_arguments *arguments, void *context)
{
    relay_command *self = context;
    self->json = arguments->json;
    signal(SIGPIPE, SIG_IGN); /* its federates go on when the reader of the log has gone */
    tac_prepare_descriptors();
    tac_take_every_descriptor();
    tac_relay_options options = {self->connection.address,
                                 self->connection.key_file,
                                 self->connection.executive_key_file,
                                 {log_line, self}};
    tac_error error;
    tactus_status status = tac_relay_loop_new(&options, &running, &error);
    if (status != TACTUS_OK)
        return tac_fail_with(tac_exit_status(status), "%s", error.message);
    on_stop_signals(stop);
    const char *address = tac_relay_loop_address(running);
    if (self->json)
        tac_print_json(
            json_pack("{s:s, s:o}", "event", "relaying", "address", tac_json_text(address)));
    else
        printf("relaying to %s\n", address);
    fflush(stdout);
    status = tac_relay_loop_run(running, &error);
    on_stop_signals(SIG_IGN);
    tac_relay_loop_free(running);
    return status == TACTUS_OK ? TAC_EXIT_OK : tac_fail_with(TAC_EXIT_FAILED, "%s", error.message);
}

int cli_relay(int argc, const char **argv)
{
    relay_command self = {0};
    const struct poptOption options[] = {
        CLI_CONNECTION_FLAGS(self.connection, TACTUS_DEFAULT_ADDRESS), POPT_TABLEEND};
    const tac_syntax syntax = {
        .name = "tactus relay",
        .summary = "Joins this host's federates to an executive on another by one connection,\n"
                   "until Ctrl-C or SIGTERM. Federates that connect to that executive from now\n"
                   "on find the relay by themselves. When it ends, they are lost.",
        .example = "tactus relay --address 10.0.0.5:7700 --key lab.key",
        .options = options};
    return tac_parse_and_run(&syntax, argc, argv, relay, &self);
}
