/* Systems of SSP 1.0 and 2.0, read as federations. docs/modelling/ssp.md says what is supported. */
#ifndef TOOL_SSP_H
#define TOOL_SSP_H

#include "tools/launcher/federation_file.h"

/* What the standard leaves to the tool, as the command line spells it. Null is the default. */
typedef struct tool_ssp_options {
    const char *until, *step, *coupling;
    tool_file_wishes wanted;
} tool_ssp_options;

/* As tool_federation_file_read, and also for a .ssp or an .ssd. `until` only serves to choose a
 * step: the caller sets it on the result. */
tool_federation_file *tool_read_federation(const char *path, const tool_ssp_options *options,
                                           tac_error *error);

#endif
