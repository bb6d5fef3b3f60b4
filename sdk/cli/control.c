/* tactus control: an operator's commands to a running federation. */
#include "base/clock.h"
#include "cli/commands.h"
#include "cli/connection_flags.h"
#include "support/command.h"
#include "support/output.h"
#include "tools/monitor/orders.h"

#include <string.h>
#include <tactus/tactus.h>

#define USUAL_TIMEOUT 2.0
#define SAVE_TIMEOUT 60.0

typedef struct controller {
    cli_connection_flags connection;
    double timeout; /* not a number until it is given */
} controller;

static void confirm(const tool_order *order, const char *argument, bool json)
{
    if (json) {
        tac_print_json(json_pack("{s:s, s:o, s:b}", "command", order->name, "argument",
                                 tac_json_text(argument), "ok", true));
        return;
    }
    char *shown = tac_printable(argument ? argument : "");
    printf("%s%s%s\n", order->confirmation, argument ? " " : "", shown);
    free(shown);
}

static int carry_out(const controller *self, const tool_order *order, const char *argument,
                     const char *federation, bool json)
{
    bool saves = strcmp(order->name, "save") == 0, usual = isnan(self->timeout);
    tactus_connect_options options = cli_connection_of(&self->connection);
    options.link = TACTUS_LINK_ZEROMQ;
    options.connect_timeout = usual ? USUAL_TIMEOUT : self->timeout;
    options.call_timeout = usual && saves ? SAVE_TIMEOUT : options.connect_timeout;
    tactus_federate *client = tactus_federate_new();
    tactus_status status = tactus_connect(client, &options);
    int64_t deadline = tac_deadline_after(options.call_timeout);
    if (status == TACTUS_OK)
        status = order->give(client, federation, argument);
    if (status == TACTUS_OK)
        confirm(order, argument, json);
    else if (saves && status == TACTUS_CONNECTION_LOST && tac_deadline_passed(deadline))
        tac_say("the save is not done after %g s, and goes on: 'tactus status' shows the "
                "federates, and 'tactus control remove' takes out one that hangs",
                options.call_timeout);
    else
        tac_say("%s", tactus_error_message(client));
    if (status == TACTUS_CONNECTION_FAILED && !options.address)
        tac_say("'tactus run' prints its own address; give that with --address");
    tactus_federate_free(client);
    return tac_exit_status(status);
}

static int control(const tac_arguments *arguments, void *context)
{
    const controller *self = context;
    const char *const *operands = arguments->operands;
    const tool_order *order = tool_find_order(operands[0]);
    if (self->timeout <= 0)
        return tac_fail_with(TAC_EXIT_USAGE, "--timeout must be more than zero seconds");
    if (!order)
        return tac_fail_with(TAC_EXIT_USAGE,
                             "'%s' is none of pause, resume, speed, save, remove and destroy",
                             operands[0]);
    size_t least = order->argument ? 2 : 1;
    if (arguments->count < least || arguments->count > least + 1)
        return tac_fail_with(TAC_EXIT_USAGE, "usage: tactus control %s%s%s [FEDERATION]",
                             order->name, order->argument ? " " : "",
                             order->argument ? order->argument : "");
    const char *argument = order->argument ? operands[1] : NULL;
    tac_error error;
    if (!tool_check_order(order, argument, &error))
        return tac_fail_with(TAC_EXIT_USAGE, "%s", error.message);
    return carry_out(self, order, argument, operands[least], arguments->json);
}

int cli_control(int argc, const char **argv)
{
    controller self = {.timeout = NAN};
    const struct poptOption options[] = {
        CLI_CONNECTION_FLAGS(self.connection, TACTUS_DEFAULT_ADDRESS),
        {"timeout", 0, POPT_ARG_DOUBLE, &self.timeout, 0,
         "how long to wait for it (default: 2, and 60 for a save)", "SECONDS"},
        POPT_TABLEEND};
    const tac_syntax syntax = {
        .name = "tactus control",
        .operands = "COMMAND [FEDERATION]",
        .least = 1,
        .most = 3,
        .summary = "Controls a running federation, by default the executive's only one.\n\n"
                   "  pause            hold every grant\n"
                   "  resume           let them come again\n"
                   "  speed X          run X units of logical time a second; 0 for no pacing\n"
                   "  save LABEL       save it now, and wait until that is done\n"
                   "  remove FEDERATE  resign a federate, even one that hangs\n"
                   "  destroy          disconnect every federate, and destroy the federation",
        .example = "tactus control speed 2 --address 127.0.0.1:7700",
        .options = options};
    return tac_parse_and_run(&syntax, argc, argv, control, &self);
}
