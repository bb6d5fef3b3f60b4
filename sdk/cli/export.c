/* tactus export: a recording as a table. */
#include "tools/recorder/export.h"

#include "cli/commands.h"
#include "support/command.h"
#include "support/output.h"

static int export_table(const tac_arguments *arguments, void *context)
{
    tool_export_options *options = context;
    options->json = arguments->json;
    if (options->json && options->fields)
        return tac_fail_with(TAC_EXIT_USAGE,
                             "--fields is for CSV: with --json a record has its fields already");
    tac_error error;
    tactus_status status = tool_export(arguments->operands[0], options, &error);
    return status ? tac_fail_with(tac_exit_status(status), "%s", error.message) : TAC_EXIT_OK;
}

int cli_export(int argc, const char **argv)
{
    tool_export_options self = {0};
    const struct poptOption options[] = {{"output", 'o', POPT_ARG_STRING, &self.output, 0,
                                          "write here, and not to standard output", "FILE"},
                                         {"class", 0, POPT_ARG_STRING, &self.class_name, 0,
                                          "only this class and its subclasses", "NAME"},
                                         {"wall-time", 0, POPT_ARG_NONE, &self.wall_time, 0,
                                          "add each event's wall time, in seconds since 1970",
                                          NULL},
                                         {"fields", 0, POPT_ARG_NONE, &self.fields, 0,
                                          "give each field of a record a column of its own", NULL},
                                         POPT_TABLEEND};
    const tac_syntax syntax = {
        .name = "tactus export",
        .operands = "FILE",
        .least = 1,
        .most = 1,
        .summary = "Writes a recording's objects and messages as CSV: a row for each, in order of\n"
                   "time, and a column for each attribute or parameter. No cell is a formula.",
        .example = "tactus export run.db --class Track -o tracks.csv",
        .options = options};
    return tac_parse_and_run(&syntax, argc, argv, export_table, &self);
}
