/* The options of an FMU's run, as a command line and a federation file spell them. */
#ifndef TOOL_LAUNCHER_FMU_OPTIONS_H
#define TOOL_LAUNCHER_FMU_OPTIONS_H

#include "base/error.h"

#include <tactus/fmi.h>

typedef enum tool_fmu_option {
    TOOL_FMU_KIND,
    TOOL_FMU_STEP,
    TOOL_FMU_TOLERANCE,
    TOOL_FMU_SOLVER,
    TOOL_FMU_SOLVER_STEP,
    TOOL_FMU_LOG,
    TOOL_FMU_EVENT_MODE,
    TOOL_FMU_OPTION_COUNT
} tool_fmu_option;

/* Stores one of them. On failure the message says what it takes, as in "is rk4 or cvode, not 'x'".
 */
bool tool_fmu_set_option(tactus_fmu_options *options, tool_fmu_option option, const char *text,
                         tac_error *error);

#endif
