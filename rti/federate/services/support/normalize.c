/* The coordinates of handles and service groups in the MOM's dimensions. */
#include "federate/services/support/normalize.h"

#include "federate/core/checks.h"
#include "federate/core/instances.h"
#include "federate/core/io.h"

tactus_status tac_check_federate_handle(tactus_federate *federate, tactus_federate_handle handle)
{
    if (tac_map_get(&federate->member->peers, handle.id))
        return TACTUS_OK;
    TAC_SAY(federate, check_handle, .handle = handle.id);
    return tac_call(federate);
}

tactus_status tactus_normalize_federate_handle(tactus_federate *federate,
                                               tactus_federate_handle handle, uint64_t *value)
{
    TAC_TRY(tac_check_member(federate));
    TAC_REQUIRE(federate, value);
    TAC_TRY(tac_check_federate_handle(federate, handle));
    *value = handle.id;
    return TACTUS_OK;
}

tactus_status tactus_normalize_service_group(tactus_federate *federate, tactus_service_group group,
                                             uint64_t *value)
{
    TAC_TRY(tac_check_member(federate));
    TAC_REQUIRE(federate, value);
    if ((unsigned)group > TACTUS_SUPPORT_SERVICES)
        return TAC_REFUSE(federate, INVALID_SERVICE_GROUP, "%d is not a tactus_service_group",
                          group);
    *value = group;
    return TACTUS_OK;
}

tactus_status tactus_normalize_object_class_handle(tactus_federate *federate,
                                                   tactus_object_class handle, uint64_t *value)
{
    TAC_TRY(tac_check_class_handle(federate, true, handle.id));
    TAC_REQUIRE(federate, value);
    *value = handle.id;
    return TACTUS_OK;
}

tactus_status tactus_normalize_interaction_class_handle(tactus_federate *federate,
                                                        tactus_interaction_class handle,
                                                        uint64_t *value)
{
    TAC_TRY(tac_check_class_handle(federate, false, handle.id));
    TAC_REQUIRE(federate, value);
    *value = handle.id;
    return TACTUS_OK;
}

tactus_status tactus_normalize_object_instance_handle(tactus_federate *federate,
                                                      tactus_object object, uint64_t *value)
{
    tac_object *known = NULL;
    TAC_TRY(tac_look_up_object(federate, object, &known));
    TAC_REQUIRE(federate, value);
    *value = object.id;
    return TACTUS_OK;
}
