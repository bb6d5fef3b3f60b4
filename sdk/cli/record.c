/* tactus record */
#include "base/memory.h"
#include "base/setting.h"
#include "cli/commands.h"
#include "cli/connection_flags.h"
#include "support/command.h"
#include "support/output.h"
#include "support/process.h"
#include "tools/recorder/recorder.h"

#include <inttypes.h>
#include <tactus/report.h>

typedef struct request {
    cli_connection_flags connection;
    char *federation;
    int request_values;
} request;

/* With no name given, an executive's only federation is the one that is meant. */
static tactus_status choose_federation(const request *self, char **name, tac_error *error)
{
    const char *given = tac_setting(self->federation, "TACTUS_FEDERATION", NULL);
    tactus_connect_options options = cli_connection_of(&self->connection);
    tactus_federate *client = tactus_federate_new();
    const tactus_report *report = NULL;
    tactus_status status = tactus_connect(client, &options);
    if (status || (status = tactus_list_federation_executions(client, &report)))
        tac_error_set(error, "%s", tactus_error_message(client));
    else if (given || report->federation_count == 1)
        *name = tac_copy_text(given ? given : report->federations[0]->name);
    else if (report->federation_count == 0)
        status = TAC_FAIL(error, TACTUS_FEDERATION_EXECUTION_DOES_NOT_EXIST,
                          "the executive has no federation to record");
    else
        status = TAC_FAIL(error, TACTUS_INVALID_ARGUMENT,
                          "the executive has %zu federations: choose one with --federation",
                          report->federation_count);
    tactus_federate_free(client);
    return status;
}

static tactus_status record_until_signal(const request *self, const char *path, const char *name,
                                         bool json, tac_error *error)
{
    sigset_t signals = tac_stop_signals();
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
    tactus_connect_options options = cli_connection_of(&self->connection);
    tool_recorder *recorder;
    TAC_TRY(tool_recorder_start(path, &options, name, true, &recorder, error));
    if (self->request_values)
        tool_recorder_request_values(recorder);
    if (json)
        tac_print_json(json_pack("{s:s, s:o, s:o}", "event", "started", "federation",
                                 tac_json_text(name), "file", tac_json_text(path)));
    else
        tac_say("recording '%s' until its last federate leaves, or Ctrl-C", name);
    int number;
    sigwait(&signals, &number);
    uint64_t messages = 0;
    TAC_TRY(tool_recorder_stop(recorder, false, &messages, error));
    if (json)
        tac_print_json(
            json_pack("{s:s, s:I}", "event", "finished", "messages", (json_int_t)messages));
    else
        tac_say("wrote %" PRIu64 " message%s to %s", messages, messages == 1 ? "" : "s", path);
    return TACTUS_OK;
}

static int record(const tac_arguments *arguments, void *context)
{
    tac_error error;
    char *name = NULL;
    tactus_status status = choose_federation(context, &name, &error);
    if (status == TACTUS_OK)
        status =
            record_until_signal(context, arguments->operands[0], name, arguments->json, &error);
    free(name);
    return status ? tac_fail_with(tac_exit_status(status), "%s", error.message) : TAC_EXIT_OK;
}

int cli_record(int argc, const char **argv)
{
    request self = {0};
    const struct poptOption options[] = {
        {"federation", 0, POPT_ARG_STRING, &self.federation, 0,
         "which one (default: $TACTUS_FEDERATION, then the executive's only one)", "NAME"},
        {"request-values", 0, POPT_ARG_NONE, &self.request_values, 0,
         "ask the owners of the objects that there are for their present values", NULL},
        CLI_CONNECTION_FLAGS(self.connection, TACTUS_DEFAULT_ADDRESS),
        POPT_TABLEEND};
    const tac_syntax syntax = {
        .name = "tactus record",
        .operands = "FILE",
        .least = 1,
        .most = 1,
        .summary =
            "Writes a running federation's FOM, objects and messages to an SQLite file, from\n"
            "now until its last federate leaves. `tactus run --record` gets a whole run.",
        .example = "tactus record run.db --address 127.0.0.1:7700",
        .options = options};
    return tac_parse_and_run(&syntax, argc, argv, record, &self);
}
