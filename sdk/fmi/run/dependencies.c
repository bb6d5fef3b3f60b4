#include "fmi/run/dependencies.h"

#include "fmi/run/fmu.h"

/* In FMI 2.0 an alias is a variable of its own. */
static bool is_same(const tac_variable *a, const tac_variable *b)
{
    return a->reference == b->reference && a->public.type == b->public.type;
}

static tactus_fmu_dependency look_in(const tac_dependencies *list, const tac_variable *input)
{
    for (size_t i = 0; i < list->known.count; i++)
        if (list->known.items[i] && is_same(list->known.items[i], input))
            return TACTUS_FMU_DEPENDS;
    return list->is_limited ? TACTUS_FMU_INDEPENDENT : TACTUS_FMU_MAY_DEPEND;
}

tactus_fmu_dependency tac_dependency_of(const tac_variable *variable, const tac_variable *input,
                                        bool initializing)
{
    if (is_same(variable, input))
        return TACTUS_FMU_DEPENDS;
    bool is_given = variable->causality == TAC_INPUT || variable->causality == TAC_PARAMETER ||
                    variable->causality == TAC_INDEPENDENT || variable->variability >= TAC_FIXED;
    /* A tick, and what it samples, may change anything at once. */
    if (!tac_has_value(input))
        return is_given || initializing ? TACTUS_FMU_INDEPENDENT : TACTUS_FMU_DEPENDS;
    tactus_fmu_dependency running =
        is_given || (variable->is_state && !variable->running.is_limited)
            ? TACTUS_FMU_INDEPENDENT
            : look_in(&variable->running, input);
    if (!initializing || !variable->initial.is_listed)
        return running;
    tactus_fmu_dependency initial = look_in(&variable->initial, input);
    /* Exporters leave out of one list what the other has, so either counts. */
    return initial > running ? initial : variable->running.is_limited ? running : initial;
}

static bool follows(const tac_variable *variable, const tac_variable *input)
{
    return !tac_overlap(variable, input) && tac_dependency_of(variable, input, false);
}

bool tac_feeds_through(const tactus_fmu *fmu, const tac_variable *input)
{
    for (size_t i = 0; i < fmu->columns.count; i++)
        if (follows(fmu->columns.items[i], input))
            return true;
    for (size_t i = 0; i < fmu->connections.count; i++)
        if (!fmu->connections.items[i].is_input &&
            tac_dependency_of(fmu->connections.items[i].variable, input, false))
            return true;
    return false;
}

bool tac_is_known_early(const tac_description *description, const tac_variable *variable)
{
    return description->public.version == 3 || variable->causality == TAC_OUTPUT ||
           variable->is_state || variable->state;
}

tactus_fmu_dependency tactus_fmu_dependency_of(const tactus_fmu *fmu, const char *variable,
                                               const char *input, bool initializing)
{
    if (!fmu || !variable || !input)
        return TACTUS_FMU_INDEPENDENT;
    const tac_map *names = &fmu->description.by_name;
    const tac_variable *result = tac_map_get_name(names, tac_text_bytes(variable));
    const tac_variable *cause = tac_map_get_name(names, tac_text_bytes(input));
    return result && cause && tac_can_be_fed(cause) ? tac_dependency_of(result, cause, initializing)
                                                    : TACTUS_FMU_INDEPENDENT;
}
