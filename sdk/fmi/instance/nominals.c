#include "fmi/instance/nominals.h"

static bool is_usable(double nominal)
{
    return isnormal(nominal);
}

/* An FMU that knows nothing of a state's size reports 1, and its description may know better. */
static double choose(double reported, const tac_variable *state)
{
    double declared = state && is_usable(state->nominal) ? fabs(state->nominal) : 1;
    if (!is_usable(reported))
        return declared;
    return reported == 1 ? fmin(declared, 1) : fabs(reported);
}

tactus_status tac_read_nominals(tac_fmu_instance *instance, double *nominals)
{
    const tac_description *description = instance->description;
    size_t count = description->public.state_count;
    memset(nominals, 0, count * sizeof *nominals);
    tactus_status status = tac_instance_get_vector(instance, TAC_FMI_GET_NOMINALS, nominals, count);
    if (status != TACTUS_OK && instance->fatal)
        return status;
    /* Hand-written FMUs often lack the function, or have one that only gives Error. */
    if (status != TACTUS_OK) {
        instance->failure = TACTUS_OK;
        instance->error.message[0] = '\0';
        memset(nominals, 0, count * sizeof *nominals);
    }
    for (size_t i = 0; i < description->derivatives.count; i++) {
        const tac_variable *derivative = description->derivatives.items[i];
        for (size_t k = 0; k < derivative->public.count; k++, nominals++)
            *nominals = choose(*nominals, derivative->state);
    }
    return TACTUS_OK;
}
