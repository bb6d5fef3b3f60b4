/* <tactus/switches.h>. Each switch is kept by the service that acts on it. */
#include "federate/core/checks.h"
#include "federate/core/io.h"
#include "federate/services/advisories.h"
#include "federate/services/federation.h"
#include "federate/services/invocations.h"
#include "federate/services/list.h"
#include "federate/services/management.h"
#include "federate/services/regions/regions.h"
#include "fom/management.h"

static tactus_status check_switch(tactus_federate *federate, tactus_switch which)
{
    TAC_TRY(tac_check_joined(federate));
    if (which < TACTUS_SWITCH_OBJECT_CLASS_RELEVANCE_ADVISORY ||
        which > TACTUS_SWITCH_NON_REGULATED_GRANT)
        return TAC_REFUSE(federate, INVALID_ARGUMENT, "%d is not a tactus_switch", which);
    return TACTUS_OK;
}

/* For any but the one that needs a round trip. */
static bool is_on(const tactus_federate *federate, tactus_switch which)
{
    const tac_membership *member = federate->member;
    switch (which) {
    case TACTUS_SWITCH_OBJECT_CLASS_RELEVANCE_ADVISORY:
        return tac_is_advised(member, TAC_CLASS_RELEVANCE);
    case TACTUS_SWITCH_ATTRIBUTE_RELEVANCE_ADVISORY:
        return tac_is_advised(member, TAC_ATTRIBUTE_RELEVANCE);
    case TACTUS_SWITCH_INTERACTION_RELEVANCE_ADVISORY:
        return tac_is_advised(member, TAC_INTERACTION_RELEVANCE);
    case TACTUS_SWITCH_ATTRIBUTE_SCOPE_ADVISORY:
        return tac_regions_if_any(member) && tac_regions_if_any(member)->switchings % 2;
    case TACTUS_SWITCH_CONVEY_REGION_DESIGNATOR_SETS:
        return tac_switch_is_on(member->fom, member->switches, TAC_SWITCH_CONVEY_REGIONS);
    case TACTUS_SWITCH_SERVICE_REPORTING: return federate->reporting & TAC_REPORTS_SERVICES;
    case TACTUS_SWITCH_EXCEPTION_REPORTING: return federate->reporting & TAC_REPORTS_EXCEPTIONS;
    case TACTUS_SWITCH_ADVISORIES_USE_KNOWN_CLASS:
    case TACTUS_SWITCH_NON_REGULATED_GRANT: return true;
    default: return false;
    }
}

tactus_status tactus_get_switch(tactus_federate *federate, tactus_switch which, bool *on)
{
    TAC_TRY(check_switch(federate, which));
    TAC_REQUIRE(federate, on);
    if (which != TACTUS_SWITCH_AUTO_PROVIDE) {
        *on = is_on(federate, which);
        return TACTUS_OK;
    }
    TAC_SAY(federate, query_auto_provide, 0);
    TAC_TRY(tac_call(federate));
    *on = federate->reply.data.size;
    return TACTUS_OK;
}

tactus_status tactus_set_switch(tactus_federate *federate, tactus_switch which, bool on)
{
    TAC_TRY(check_switch(federate, which));
    if (which >= TACTUS_SWITCH_AUTO_PROVIDE)
        return TAC_REFUSE(federate, INVALID_ARGUMENT,
                          "the switch %d belongs to the federation, and can only be read", which);
    if (is_on(federate, which) == on)
        return TACTUS_OK;
    switch (which) {
    case TACTUS_SWITCH_OBJECT_CLASS_RELEVANCE_ADVISORY:
        return on ? tactus_enable_object_class_relevance_advisory_switch(federate)
                  : tactus_disable_object_class_relevance_advisory_switch(federate);
    case TACTUS_SWITCH_ATTRIBUTE_RELEVANCE_ADVISORY:
        return on ? tactus_enable_attribute_relevance_advisory_switch(federate)
                  : tactus_disable_attribute_relevance_advisory_switch(federate);
    case TACTUS_SWITCH_INTERACTION_RELEVANCE_ADVISORY:
        return on ? tactus_enable_interaction_relevance_advisory_switch(federate)
                  : tactus_disable_interaction_relevance_advisory_switch(federate);
    case TACTUS_SWITCH_ATTRIBUTE_SCOPE_ADVISORY:
        return on ? tactus_enable_attribute_scope_advisory_switch(federate)
                  : tactus_disable_attribute_scope_advisory_switch(federate);
    case TACTUS_SWITCH_CONVEY_REGION_DESIGNATOR_SETS:
        tac_switch_set(&federate->member->switches, TAC_SWITCH_CONVEY_REGIONS, on);
        TAC_SAY(federate, convey_regions, .on = on);
        return tac_catch_up(federate);
    case TACTUS_SWITCH_SERVICE_REPORTING:
        return tac_switch_reporting(federate, TAC_REPORTS_SERVICES, on);
    case TACTUS_SWITCH_EXCEPTION_REPORTING:
        return tac_switch_reporting(federate, TAC_REPORTS_EXCEPTIONS, on);
    default:
        return TAC_REFUSE(
            federate, INVALID_ARGUMENT,
            "service reports go to no file, only to the subscribers of HLAreportServiceInvocation");
    }
}

static void describe(tactus_federate *federate, tac_mom_draft *draft)
{
#define PUT_SWITCH(name, constant)                                                                 \
    TAC_MOM_PUT(draft, name, number, is_on(federate, TACTUS_SWITCH_##constant));
    TAC_HLA4_SWITCHES(PUT_SWITCH)
    TAC_MOM_PUT(draft, "HLAautomaticResignAction", number,
                tac_resign_action_number(tac_federation_of(federate->member)->directive));
    TAC_MOM_PUT(draft, "HLAreportServiceFile", text, "");
}

const tac_service tac_switches_service = {
    .describe = describe,
};
