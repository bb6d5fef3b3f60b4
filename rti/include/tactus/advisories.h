/* Relevance advisories, which tell a publisher whether anyone listens, and passive subscription.
 * <tactus/federate.h> has the rules that all calls share.
 *
 * A switch belongs to one federate. It starts off, unless the FOM at the join turns it on. Turning
 * it on tells of all that is relevant then. Advisories restrict nothing. */
#ifndef TACTUS_ADVISORIES_H
#define TACTUS_ADVISORIES_H

#include <tactus/regions.h>

TACTUS_BEGIN_DECLARATIONS

/* Turns on start_registration_for_object_class and stop_registration_for_object_class. Fails with
 * ObjectClassRelevanceAdvisorySwitchIsOn. */
TACTUS_API tactus_status
tactus_enable_object_class_relevance_advisory_switch(tactus_federate *federate);

/* Fails with ObjectClassRelevanceAdvisorySwitchIsOff. */
TACTUS_API tactus_status
tactus_disable_object_class_relevance_advisory_switch(tactus_federate *federate);

/* Turns on turn_updates_on_for_object_instance and turn_updates_off_for_object_instance. Fails with
 * AttributeRelevanceAdvisorySwitchIsOn. */
TACTUS_API tactus_status
tactus_enable_attribute_relevance_advisory_switch(tactus_federate *federate);

/* Fails with AttributeRelevanceAdvisorySwitchIsOff. */
TACTUS_API tactus_status
tactus_disable_attribute_relevance_advisory_switch(tactus_federate *federate);

/* Turns on turn_interactions_on and turn_interactions_off. Fails with
 * InteractionRelevanceAdvisorySwitchIsOn. */
TACTUS_API tactus_status
tactus_enable_interaction_relevance_advisory_switch(tactus_federate *federate);

/* Fails with InteractionRelevanceAdvisorySwitchIsOff. */
TACTUS_API tactus_status
tactus_disable_interaction_relevance_advisory_switch(tactus_federate *federate);

/* As tactus_subscribe_object_class_attributes, but it makes nothing relevant to a publisher. For
 * each attribute, the latest subscription, with regions or without, decides whether it is passive.
 */
TACTUS_API tactus_status tactus_subscribe_object_class_attributes_passively(
    tactus_federate *federate, tactus_object_class object_class, const tactus_attribute *attributes,
    size_t count);

/* The same for tactus_subscribe_interaction_class. */
TACTUS_API tactus_status tactus_subscribe_interaction_class_passively(
    tactus_federate *federate, tactus_interaction_class interaction_class);

/* The same for tactus_subscribe_object_class_attributes_with_regions. */
TACTUS_API tactus_status tactus_subscribe_object_class_attributes_passively_with_regions(
    tactus_federate *federate, tactus_object_class object_class,
    const tactus_attribute_region *regions, size_t count);

/* Either of those two, and tactus_set_update_rate for the same attributes. A wrong `rate` leaves
 * the subscription as it was. */
TACTUS_API tactus_status tactus_subscribe_object_class_attributes_with_regions_at_rate(
    tactus_federate *federate, tactus_object_class object_class,
    const tactus_attribute_region *regions, size_t count, bool active, const char *rate);

/* As tactus_subscribe_interaction_class_with_regions, but passive. */
TACTUS_API tactus_status tactus_subscribe_interaction_class_passively_with_regions(
    tactus_federate *federate, tactus_interaction_class interaction_class,
    const tactus_region *regions, size_t count);

TACTUS_END_DECLARATIONS

#endif
