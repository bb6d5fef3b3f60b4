/* The lines of `tactus fmu federate --marks`. One process may run several FMUs, each of whose lines
 * is shown under its own name, and it ends with estimates that are the run's to show.
 *
 * A marked line starts with TOOL_LINE_MARK and a member's position. A space then leads to the line
 * itself, or "=" to an estimate in JSON. */
#ifndef TOOL_LAUNCHER_FMU_LINES_H
#define TOOL_LAUNCHER_FMU_LINES_H

#include "tools/launcher/launch.h"

#include <stdio.h>

#define TOOL_LINE_MARK '\x1e'

/* A stream that writes each of its lines to `target`, marked. Closing it leaves the target open. */
FILE *tool_open_marked(FILE *target, size_t member);

/* Hands a marked line to the right function of `options`; false for any other line. */
bool tool_take_marked(const tool_launch_options *options, const tool_federate_entry *federate,
                      bool is_error, tactus_bytes line);

/* An estimate of a coupling error in words. The caller frees it. */
char *tool_describe_estimate(const json_t *estimate);
/* The same for its warning; null if it calls for none. */
char *tool_warning_of_estimate(const json_t *estimate);

#endif
