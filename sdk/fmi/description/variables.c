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

static uint64_t size_of(const tac_dimension *dimension)
{
    return dimension->given_by ? dimension->given_by->extent : dimension->size;
}

const tac_variable *tac_description_resize(tac_description *description)
{
    size_t states = 0, indicators = 0;
    for (size_t i = 0; i < description->public.variable_count; i++) {
        tac_variable *variable = &description->variables[i];
        double count = 1;
        for (size_t k = 0; k < variable->dimensions.count; k++)
            count *= (double)size_of(&variable->dimensions.items[k]);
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

/* `text` is at the bracket. Elements lie row by row. */
static bool read_position(const tac_variable *array, const char *text, size_t *position)
{
    *position = 0;
    for (size_t k = 0; k < array->dimensions.count; k++) {
        char *end;
        uint64_t size = size_of(&array->dimensions.items[k]), index = strtoull(text + 1, &end, 10);
        text = end + strspn(end, " ");
        if (index < 1 || index > size || *text != (k + 1 < array->dimensions.count ? ',' : ']'))
            return false;
        *position = *position * size + index - 1;
    }
    return !text[1];
}

static tactus_status refuse_element(const tac_variable *array, const char *name, tac_error *error)
{
    tac_error first = {""}, last = {""};
    for (size_t k = 0; k < array->dimensions.count; k++) {
        tac_error_set(&first, "%s%s1", first.message, k ? "," : "");
        tac_error_set(&last, "%s%s%llu", last.message, k ? "," : "",
                      (unsigned long long)size_of(&array->dimensions.items[k]));
    }
    return TAC_FAIL(error, TACTUS_NAME_NOT_FOUND,
                    "there is no \"%.200s\": the elements of \"%.200s\" are [%.80s] to [%.80s]",
                    name, array->public.name, first.message, last.message);
}

static tactus_status make_element(tac_description *description, const tac_variable *array,
                                  const char *name, tac_variable **variable, tac_error *error)
{
    size_t position;
    if (!read_position(array, strrchr(name, '['), &position))
        return refuse_element(array, name, error);
    if (!tac_is_numeric(array->public.type))
        return TAC_FAIL(error, TACTUS_NAME_NOT_FOUND,
                        "\"%.200s\" is an array of %s, which can only be named as a whole",
                        array->public.name, array->public.type_name);
    char *own_name = tac_copy_text(name);
    tac_variable *element = *variable = TAC_NEW(tac_variable);
    *element = *array; /* it borrows the array's lists */
    element->public.name = own_name;
    element->public.is_array = false;
    element->public.count = 1;
    element->array = array;
    element->position = position;
    element->array_count = array->public.count;
    TAC_PUSH(description->texts, own_name);
    TAC_PUSH(description->elements, element);
    tac_map_put_name(&description->by_name, own_name, element);
    return TACTUS_OK;
}

tactus_status tac_description_find(tac_description *description, const char *name,
                                   tac_variable **variable, tac_error *error)
{
    if ((*variable = tac_map_get_name(&description->by_name, tac_text_bytes(name))))
        return TACTUS_OK;
    const char *bracket = strrchr(name, '[');
    const tac_variable *array =
        bracket ? tac_map_get_name(&description->by_name,
                                   (tactus_bytes){name, (size_t)(bracket - name)})
                : NULL;
    if (array && array->public.is_array)
        return make_element(description, array, name, variable, error);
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

static void free_type(void *type)
{
    TAC_RELEASE(((tac_declared_type *)type)->items);
    free(type);
}

void tac_description_release(tac_description *description)
{
    for (size_t i = 0; i < description->public.variable_count; i++) {
        TAC_RELEASE(description->variables[i].dimensions);
        TAC_RELEASE(description->variables[i].clocks);
        TAC_RELEASE(description->variables[i].running.known);
        TAC_RELEASE(description->variables[i].initial.known);
    }
    for (size_t i = 0; i < description->elements.count; i++)
        free(description->elements.items[i]);
    TAC_RELEASE(description->elements);
    tac_map_release(&description->units, free);
    TAC_RELEASE(description->derivatives);
    free(description->variables);
    TAC_RELEASE(description->log_categories);
    tac_map_release(&description->by_name, NULL);
    tac_map_release(&description->by_reference, NULL);
    tac_map_release(&description->types, free_type);
    for (size_t i = 0; i < description->texts.count; i++)
        free(description->texts.items[i]);
    TAC_RELEASE(description->texts);
    *description = (tac_description){0};
}
