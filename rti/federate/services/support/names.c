/* The FOM's names and handles. */
#include "federate/core/checks.h"
#include "federate/core/io.h"
#include "fom/management.h"

/* Looks for a class, or with `class_id` for one of its members. Another federate may just have
 * joined with the module that has it, so a miss is tried again after catching up. The management
 * object model joins the FOM only here, so that a federation which ignores it has none of it. */
static tactus_status look_up(tactus_federate *federate, bool of_objects, uint32_t class_id,
                             const char *name, uint32_t *id)
{
    for (bool caught_up = false;; caught_up = true) {
        const tactus_fom *fom = federate->member->fom; /* a restore in the wait replaces it */
        const tac_fom_tree *tree = of_objects ? &fom->objects : &fom->interactions;
        tactus_status status = class_id
                                   ? tac_fom_find_member(tree, class_id, name, id, &federate->error)
                                   : tac_fom_find_class(tree, name, id, &federate->error);
        if (status == TACTUS_OK || caught_up)
            return status;
        tac_mom_extent extent = class_id ? tac_mom_extent_with_member(tree, class_id, name)
                                         : tac_mom_extent_with_class(tree, name);
        if (extent) {
            TAC_TRY(tac_check_joined(federate));
            TAC_SAY(federate, declare_management, .extent = extent);
        }
        TAC_TRY(tac_catch_up(federate));
    }
}

tactus_status tactus_get_object_class_handle(tactus_federate *federate, const char *name,
                                             tactus_object_class *handle)
{
    TAC_TRY(tac_check_member(federate));
    TAC_REQUIRE(federate, name);
    TAC_REQUIRE(federate, handle);
    return look_up(federate, true, 0, name, &handle->id);
}

tactus_status tactus_get_interaction_class_handle(tactus_federate *federate, const char *name,
                                                  tactus_interaction_class *handle)
{
    TAC_TRY(tac_check_member(federate));
    TAC_REQUIRE(federate, name);
    TAC_REQUIRE(federate, handle);
    return look_up(federate, false, 0, name, &handle->id);
}

tactus_status tactus_get_attribute_handle(tactus_federate *federate,
                                          tactus_object_class object_class, const char *name,
                                          tactus_attribute *handle)
{
    TAC_TRY(tac_check_class_handle(federate, true, object_class.id));
    TAC_REQUIRE(federate, name);
    TAC_REQUIRE(federate, handle);
    return look_up(federate, true, object_class.id, name, &handle->id);
}

tactus_status tactus_get_parameter_handle(tactus_federate *federate,
                                          tactus_interaction_class interaction_class,
                                          const char *name, tactus_parameter *handle)
{
    TAC_TRY(tac_check_class_handle(federate, false, interaction_class.id));
    TAC_REQUIRE(federate, name);
    TAC_REQUIRE(federate, handle);
    return look_up(federate, false, interaction_class.id, name, &handle->id);
}

tactus_status tactus_get_object_class_name(tactus_federate *federate, tactus_object_class handle,
                                           const char **name)
{
    TAC_TRY(tac_check_class_handle(federate, true, handle.id));
    TAC_REQUIRE(federate, name);
    *name = federate->member->fom->objects.classes.items[handle.id].name;
    return TACTUS_OK;
}

tactus_status tactus_get_interaction_class_name(tactus_federate *federate,
                                                tactus_interaction_class handle, const char **name)
{
    TAC_TRY(tac_check_class_handle(federate, false, handle.id));
    TAC_REQUIRE(federate, name);
    *name = federate->member->fom->interactions.classes.items[handle.id].name;
    return TACTUS_OK;
}

tactus_status tactus_get_attribute_name(tactus_federate *federate, tactus_object_class object_class,
                                        tactus_attribute handle, const char **name)
{
    TAC_TRY(tac_check_member_handle(federate, true, object_class.id, handle.id));
    TAC_REQUIRE(federate, name);
    *name = federate->member->fom->objects.members.items[handle.id].name;
    return TACTUS_OK;
}

tactus_status tactus_get_parameter_name(tactus_federate *federate,
                                        tactus_interaction_class interaction_class,
                                        tactus_parameter handle, const char **name)
{
    TAC_TRY(tac_check_member_handle(federate, false, interaction_class.id, handle.id));
    TAC_REQUIRE(federate, name);
    *name = federate->member->fom->interactions.members.items[handle.id].name;
    return TACTUS_OK;
}
