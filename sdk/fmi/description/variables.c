/* A description's variables: by name, by value reference and alias, and their sizes. */
#include "base/nearest.h"
#include "fmi/description/description.h"

/* In FMI 2.0 each base type has its own value references. */
static uint64_t key_of(const tac_description *description, tactus_fmu_type type, uint32_t reference)
{
    uint64_t base = type == TACTUS_FMU_ENUMERATION ? TACTUS_FMU_INT32 : type;
    return description->public.version == 2 ? base << 32 | reference : reference;
}

/* How good a claim it has, among its aliases, to be the one that is set. */
typedef enum claim { CALCULATED, HAS_START, GIVEN } claim;

static claim claim_of(const tac_variable *variable)
{
    if (variable->causality == TAC_INPUT || variable->causality == TAC_PARAMETER)
        return GIVEN;
    return variable->public.start && variable->variability != TAC_CONSTANT ? HAS_START : CALCULATED;
}

void tac_description_refer(tac_description *description, tac_variable *variable)
{
    uint64_t key = key_of(description, variable->public.type, variable->reference);
    const tac_variable *alias = tac_map_get(&description->by_reference, key);
    if (!alias || description->public.version == 3 || claim_of(variable) > claim_of(alias))
        tac_map_put(&description->by_reference, key, variable);
}

const tac_variable *tac_description_resize(tac_description *description)
{
    size_t states = 0, indicators = 0;
    for (size_t i = 0; i < description->public.variable_count; i++) {
        tac_variable *variable = &description->variables[i];
        double count = 1;
        for (size_t k = 0; k < variable->dimensions.count; k++) {
            const tac_dimension *dimension = &variable->dimensions.items[k];
            count *= (double)(dimension->given_by ? dimension->given_by->extent : dimension->size);
        }
        if (!(count <= TAC_MOST_ELEMENTS))
            return variable;
        variable->public.count = (size_t)count;
        states += variable->state_uses * variable->public.count;
        indicators += variable->indicator_uses * variable->public.count;
        if (states > TAC_MOST_ELEMENTS || indicators > TAC_MOST_ELEMENTS)
            return variable;
    }
    description->public.state_count = states;
    if (description->public.version == 3)
        description->public.indicator_count = indicators;
    return NULL;
}

tactus_status tac_description_find(const tac_description *description, const char *name,
                                   tac_variable **variable, tac_error *error)
{
    if ((*variable = tac_map_get_name(&description->by_name, tac_text_bytes(name))))
        return TACTUS_OK;
    tac_nearest nearest = {.typed = name};
    for (size_t i = 0; i < description->public.variable_count; i++)
        tac_nearest_offer(&nearest, description->variables[i].public.name);
    return TAC_FAIL(error, TACTUS_NAME_NOT_FOUND, "%.200s has no variable \"%.200s\"%s%.200s%s",
                    description->public.model_name, name, nearest.name ? "; did you mean \"" : "",
                    nearest.name ? nearest.name : "", nearest.name ? "\"?" : "");
}

tac_variable *tac_description_referred(const tac_description *description, tactus_fmu_type type,
                                       uint32_t reference)
{
    return tac_map_get(&description->by_reference, key_of(description, type, reference));
}

tac_variable *tac_description_holder(const tac_description *description, tac_variable *variable)
{
    if (description->public.version == 3 || claim_of(variable) == GIVEN ||
        variable->variability == TAC_CONSTANT)
        return variable;
    tac_variable *alias =
        tac_description_referred(description, variable->public.type, variable->reference);
    return claim_of(alias) != CALCULATED && alias->public.type == variable->public.type ? alias
                                                                                        : variable;
}
