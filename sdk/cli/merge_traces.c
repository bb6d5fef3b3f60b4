/* tactus merge-traces: the traces of a split DEVS run, as one. */
#include "cli/commands.h"
#include "support/command.h"
#include "support/output.h"

#include <string.h>
#include <tactus/devs.h>

static int merge(const tac_arguments *arguments, void *context)
{
    const char *output = *(char **)context ? *(char **)context : "-";
    if (arguments->json && strcmp(output, "-") == 0)
        return tac_fail_with(TAC_EXIT_USAGE, "--json needs --output: a trace is CSV");
    tactus_devs_simulator *simulator = tactus_devs_simulator_new();
    tactus_status status = tactus_devs_merge_traces(simulator, arguments->operands, output);
    if (status != TACTUS_OK)
        tac_say("%s", tactus_devs_error_message(simulator));
    else if (arguments->json)
        tac_print_json(json_pack("{s:o, s:I}", "output", tac_json_text(output), "traces",
                                 (json_int_t)arguments->count));
    tactus_devs_simulator_free(simulator);
    return tac_exit_status(status);
}

int cli_merge_traces(int argc, const char **argv)
{
    char *output = NULL;
    const struct poptOption options[] = {
        {"output", 'o', POPT_ARG_STRING, &output, 0, "write here, not to standard output", "FILE"},
        POPT_TABLEEND};
    const tac_syntax syntax = {
        .name = "tactus merge-traces",
        .operands = "TRACE.csv...",
        .least = 1,
        .most = SIZE_MAX,
        .summary = "Merges the traces of a split DEVS run into the one that a single process "
                   "writes.",
        .example = "tactus merge-traces trace.*.csv -o whole.csv",
        .options = options};
    return tac_parse_and_run(&syntax, argc, argv, merge, &output);
}
