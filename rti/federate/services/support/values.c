/* The joined federation's object model, and values of its data types. */
#include "federate/core/checks.h"
#include "fom/data/value.h"

#include <tactus/fom.h>

tactus_status tactus_copy_fom(tactus_federate *federate, tactus_fom **fom)
{
    TAC_TRY(tac_check_member(federate));
    TAC_REQUIRE(federate, fom);
    *fom = tac_fom_new();
    return tac_fom_merge(*fom, federate->member->fom, &federate->error);
}

static tactus_status value_for(tactus_federate *federate, const tac_fom_member *item,
                               tactus_value **value)
{
    const char *type = item->facts.traits[TAC_FOM_DATA_TYPE].value;
    *value = NULL;
    if (!type)
        return TAC_REFUSE(federate, NAME_NOT_FOUND, "no module gives %s a data type", item->name);
    return tac_value_new(federate->member->fom, type, value, &federate->error);
}

tactus_status tactus_value_new_for_attribute(tactus_federate *federate,
                                             tactus_object_class object_class,
                                             tactus_attribute attribute, tactus_value **value)
{
    TAC_TRY(tac_look_up_object_class(federate, object_class.id));
    TAC_TRY(tac_check_attribute(federate, object_class.id, attribute.id));
    TAC_REQUIRE(federate, value);
    return value_for(federate, &federate->member->fom->objects.members.items[attribute.id], value);
}

tactus_status tactus_value_new_for_parameter(tactus_federate *federate,
                                             tactus_interaction_class interaction_class,
                                             tactus_parameter parameter, tactus_value **value)
{
    TAC_TRY(tac_look_up_interaction_class(federate, interaction_class.id));
    TAC_TRY(tac_check_parameter(federate, interaction_class.id, parameter.id));
    TAC_REQUIRE(federate, value);
    return value_for(federate, &federate->member->fom->interactions.members.items[parameter.id],
                     value);
}
