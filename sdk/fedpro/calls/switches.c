/* The calls for which the C API has no service. */
#include "fedpro/calls/values.h"

#define UNSERVED(name)                                                                             \
    TOOL_CALL(name)                                                                                \
    {                                                                                              \
        return TOOL_FAIL(self, TACTUS_NOT_IN_THIS_BUILD, "the RTI lacks this service");            \
    }

UNSERVED(list_federation_execution_members)
UNSERVED(publish_object_class_directed_interactions)
UNSERVED(unpublish_object_class_directed_interactions)
UNSERVED(unpublish_object_class_directed_interactions_with_set)
UNSERVED(subscribe_object_class_directed_interactions)
UNSERVED(subscribe_object_class_directed_interactions_universally)
UNSERVED(unsubscribe_object_class_directed_interactions)
UNSERVED(unsubscribe_object_class_directed_interactions_with_set)
UNSERVED(send_directed_interaction)
UNSERVED(send_directed_interaction_with_time)
UNSERVED(change_default_attribute_transportation_type)
UNSERVED(change_default_attribute_order_type)
UNSERVED(get_available_dimensions_for_object_class)
UNSERVED(normalize_object_class_handle)
UNSERVED(normalize_interaction_class_handle)
UNSERVED(normalize_object_instance_handle)
UNSERVED(get_object_class_relevance_advisory_switch)
UNSERVED(set_object_class_relevance_advisory_switch)
UNSERVED(get_attribute_relevance_advisory_switch)
UNSERVED(set_attribute_relevance_advisory_switch)
UNSERVED(get_attribute_scope_advisory_switch)
UNSERVED(set_attribute_scope_advisory_switch)
UNSERVED(get_interaction_relevance_advisory_switch)
UNSERVED(set_interaction_relevance_advisory_switch)
UNSERVED(get_convey_region_designator_sets_switch)
UNSERVED(set_convey_region_designator_sets_switch)
UNSERVED(get_service_reporting_switch)
UNSERVED(set_service_reporting_switch)
UNSERVED(get_exception_reporting_switch)
UNSERVED(set_exception_reporting_switch)
UNSERVED(get_send_service_reports_to_file_switch)
UNSERVED(set_send_service_reports_to_file_switch)
UNSERVED(get_auto_provide_switch)
UNSERVED(get_delay_subscription_evaluation_switch)
UNSERVED(get_advisories_use_known_class_switch)
UNSERVED(get_allow_relaxed_ddm_switch)
UNSERVED(get_non_regulated_grant_switch)
