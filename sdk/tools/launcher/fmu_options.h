/* The options of an FMU's run, as a command line and a federation file spell them. */
#ifndef CLI_FMU_OPTIONS_H
#define CLI_FMU_OPTIONS_H

#include "base/error.h"

#include <tactus/fmi.h>

typedef enum cli_fmu_option {
    CLI_FMU_KIND,
    CLI_FMU_STEP,
    CLI_FMU_TOLERANCE,
    CLI_FMU_SOLVER,
    CLI_FMU_SOLVER_STEP,
    CLI_FMU_LOG,
    CLI_FMU_OPTION_COUNT
} cli_fmu_option;

/* Stores one of them. On failure the message says what it takes, as in "is rk4 or cvode, not 'x'".
 */
bool cli_fmu_set_option(tactus_fmu_options *options, cli_fmu_option option, const char *text,
                        tac_error *error);

#endif
