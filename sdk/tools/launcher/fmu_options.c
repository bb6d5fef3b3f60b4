#include "tools/launcher/fmu_options.h"

#include <stdlib.h>
#include <strings.h>

static bool is_either(const char *text, const char *word, const char *other)
{
    return strcasecmp(text, word) == 0 || strcasecmp(text, other) == 0;
}

static bool read_positive(const char *text, double *value, tac_error *error)
{
    char *end;
    *value = strtod(text, &end);
    return (!*end && *value > 0 && isfinite(*value)) ||
           TAC_FAIL(error, false, "is a number above zero, such as 0.01, not '%s'", text);
}

bool tool_fmu_set_option(tactus_fmu_options *options, tool_fmu_option option, const char *text,
                         tac_error *error)
{
    static const tactus_hybrid_solver rk4 = TACTUS_HYBRID_RK4, cvode = TACTUS_HYBRID_CVODE;
    static const bool on = true, off = false;
    switch (option) {
    case TOOL_FMU_KIND:
        options->kind = is_either(text, "co-simulation", "cs")    ? TACTUS_FMU_CO_SIMULATION
                        : is_either(text, "model-exchange", "me") ? TACTUS_FMU_MODEL_EXCHANGE
                                                                  : TACTUS_FMU_ANY_KIND;
        return options->kind ||
               TAC_FAIL(error, false, "is co-simulation or model-exchange, not '%s'", text);
    case TOOL_FMU_SOLVER:
        options->solver = strcasecmp(text, "rk4") == 0 ? &rk4 : &cvode;
        return is_either(text, "rk4", "cvode") ||
               TAC_FAIL(error, false, "is rk4 or cvode, not '%s'", text);
    case TOOL_FMU_LOG:
        options->log_all = strcasecmp(text, "all") == 0;
        return is_either(text, "warnings", "all") ||
               TAC_FAIL(error, false, "is warnings or all, not '%s'", text);
    case TOOL_FMU_EVENT_MODE:
        options->event_mode = is_either(text, "on", "true") ? &on : &off;
        return *options->event_mode || is_either(text, "off", "false") ||
               TAC_FAIL(error, false, "is on or off, not '%s'", text);
    case TOOL_FMU_STEP: return read_positive(text, &options->step, error);
    case TOOL_FMU_TOLERANCE: return read_positive(text, &options->tolerance, error);
    default: return read_positive(text, &options->solver_step, error);
    }
}
