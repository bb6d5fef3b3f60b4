/* The switches, among the support services. */
#include "fedpro/calls/values.h"

static tactus_status get(tool_ambassador *self, tactus_switch which)
{
    bool on;
    TAC_TRY(tactus_get_switch(self->federate, which, &on));
    return tool_reply_flag(self, on);
}

#define READ_ONLY(name, NAME)                                                                      \
    TOOL_CALL(get_##name##_switch)                                                                 \
    {                                                                                              \
        return get(self, TACTUS_SWITCH_##NAME);                                                    \
    }

#define SETTABLE(name, NAME)                                                                       \
    READ_ONLY(name, NAME) TOOL_CALL(set_##name##_switch)                                           \
    {                                                                                              \
        return tactus_set_switch(self->federate, TACTUS_SWITCH_##NAME, in->on);                    \
    }

SETTABLE(object_class_relevance_advisory, OBJECT_CLASS_RELEVANCE_ADVISORY)
SETTABLE(attribute_relevance_advisory, ATTRIBUTE_RELEVANCE_ADVISORY)
SETTABLE(attribute_scope_advisory, ATTRIBUTE_SCOPE_ADVISORY)
SETTABLE(interaction_relevance_advisory, INTERACTION_RELEVANCE_ADVISORY)
SETTABLE(convey_region_designator_sets, CONVEY_REGION_DESIGNATOR_SETS)
SETTABLE(service_reporting, SERVICE_REPORTING)
SETTABLE(exception_reporting, EXCEPTION_REPORTING)
SETTABLE(send_service_reports_to_file, SEND_SERVICE_REPORTS_TO_FILE)
READ_ONLY(auto_provide, AUTO_PROVIDE)
READ_ONLY(delay_subscription_evaluation, DELAY_SUBSCRIPTION_EVALUATION)
READ_ONLY(advisories_use_known_class, ADVISORIES_USE_KNOWN_CLASS)
READ_ONLY(allow_relaxed_ddm, ALLOW_RELAXED_DDM)
READ_ONLY(non_regulated_grant, NON_REGULATED_GRANT)
