/* tactus lines: the federate for a program that only reads and writes lines. */
#include "cli/commands.h"
#include "support/command.h"
#include "tools/launcher/line_federate.h"

#include <stdint.h>

static int serve(const tac_arguments *arguments, void *context)
{
    (void)context;
    return tool_run_line_federate((char *const *)arguments->operands);
}

int cli_lines(int argc, const char **argv)
{
    const tac_syntax syntax = {
        .name = "tactus lines",
        .operands = "-- PROGRAM [ARGUMENT...]",
        .least = 1,
        .most = SIZE_MAX,
        .summary =
            "At each point, writes the time and the inputs as a line to the program, and reads\n"
            "the outputs from its answer. 'tactus run' starts it for 'api: lines'.",
        .example = "tactus lines -- python3 controller.py"};
    return tac_parse_and_run(&syntax, argc, argv, serve, NULL);
}
