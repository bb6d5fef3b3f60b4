/* The coordinates of federates and service groups in the MOM's dimensions. */
#include "federate/services/support/normalize.h"

#include "federate/core/checks.h"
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
