/* Data distribution management: regions, which narrow down who receives what.
 * <tactus/federate.h> has the rules that all calls share.
 *
 * A region has a range in each of its dimensions. An update or an interaction reaches a subscriber
 * only if one of the sender's regions overlaps one of the subscriber's. A side that gives no region
 * has the default region, which overlaps every other.
 *
 * A region belongs to the federate that created it. Another's gives RegionNotCreatedByThisFederate,
 * and a stale one InvalidRegion. To be used it must have been committed, or that is InvalidRegion
 * too, and the FOM must make all its dimensions available to the attribute or the interaction
 * class, or that is InvalidRegionContext. */
#ifndef TACTUS_REGIONS_H
#define TACTUS_REGIONS_H

#include <tactus/objects.h>

TACTUS_BEGIN_DECLARATIONS

/* One region for some attributes. A call takes any number of these. Null `attributes` with a count
 * of zero means all of the class's attributes to which the region's dimensions are available. */
typedef struct tactus_attribute_region {
    tactus_region region;
    const tactus_attribute *attributes;
    size_t count;
} tactus_attribute_region;

/* A dimension of the FOM. Fails with NameNotFound. */
TACTUS_API tactus_status tactus_get_dimension_handle(tactus_federate *federate, const char *name,
                                                     tactus_dimension *handle);

/* Its name, which lives until resignation. This and the next fail with InvalidDimensionHandle. */
TACTUS_API tactus_status tactus_get_dimension_name(tactus_federate *federate,
                                                   tactus_dimension dimension, const char **name);

/* Its values are from zero up to, and not including, this bound. */
TACTUS_API tactus_status tactus_get_dimension_upper_bound(tactus_federate *federate,
                                                          tactus_dimension dimension,
                                                          uint64_t *bound);

/* The dimensions that the attribute's regions may have, in order of handle. Here and in the next
 * three, `count` is how many there are, and the first `capacity` of them are written. */
TACTUS_API tactus_status tactus_get_available_dimensions_for_class_attribute(
    tactus_federate *federate, tactus_object_class object_class, tactus_attribute attribute,
    tactus_dimension *dimensions, size_t capacity, size_t *count);

/* The same for an object class: those of any of its attributes. */
TACTUS_API tactus_status tactus_get_available_dimensions_for_object_class(
    tactus_federate *federate, tactus_object_class object_class, tactus_dimension *dimensions,
    size_t capacity, size_t *count);

/* The same for an interaction class. */
TACTUS_API tactus_status tactus_get_available_dimensions_for_interaction_class(
    tactus_federate *federate, tactus_interaction_class interaction_class,
    tactus_dimension *dimensions, size_t capacity, size_t *count);

/* The dimensions that a region was created with. */
TACTUS_API tactus_status tactus_get_dimension_handle_set(tactus_federate *federate,
                                                         tactus_region region,
                                                         tactus_dimension *dimensions,
                                                         size_t capacity, size_t *count);

/* Makes a region of one or more dimensions, with no ranges yet. Fails with InvalidDimensionHandle
 * or LimitExceeded. */
TACTUS_API tactus_status tactus_create_region(tactus_federate *federate,
                                              const tactus_dimension *dimensions, size_t count,
                                              tactus_region *region);

/* Sets a range, to take effect with the next commit. Fails with
 * RegionDoesNotContainSpecifiedDimension, or with InvalidRangeBound if the range is empty or goes
 * past the dimension's upper bound. */
TACTUS_API tactus_status tactus_set_range_bounds(tactus_federate *federate, tactus_region region,
                                                 tactus_dimension dimension, tactus_range range);

/* The range that was last set, committed or not. Fails with RegionDoesNotContainSpecifiedDimension,
 * or with InvalidRegion if none has been. */
TACTUS_API tactus_status tactus_get_range_bounds(tactus_federate *federate, tactus_region region,
                                                 tactus_dimension dimension, tactus_range *range);

/* Puts the regions' ranges in force, all at once, for all that the federate sends from here on. If
 * one is in a subscription, this takes a round trip, and holds for every federate's sends on
 * return. Otherwise a regulating federate's commit leaves as its timestamp-ordered messages do.
 * Fails with InvalidRegion if a range has not been set. It may wait and time out as a send does. */
TACTUS_API tactus_status tactus_commit_region_modifications(tactus_federate *federate,
                                                            const tactus_region *regions,
                                                            size_t count);

/* Makes the handle stale. Fails with RegionInUseForUpdateOrSubscription. */
TACTUS_API tactus_status tactus_delete_region(tactus_federate *federate, tactus_region region);

/* As tactus_register_object_instance, with the associations in force from the start. Fails also
 * with AttributeNotPublished. */
TACTUS_API tactus_status tactus_register_object_instance_with_regions(
    tactus_federate *federate, tactus_object_class object_class,
    const tactus_attribute_region *regions, size_t count, const char *name, tactus_object *object);

/* Adds to the regions that the attributes are updated in. An association counts while the federate
 * owns the attribute, and ends when it stops owning it. Fails with ObjectInstanceNotKnown or
 * AttributeNotDefined, as does the next. */
TACTUS_API tactus_status
tactus_associate_regions_for_updates(tactus_federate *federate, tactus_object object,
                                     const tactus_attribute_region *regions, size_t count);

/* The reverse. An attribute that is left with no region has the default region again. */
TACTUS_API tactus_status
tactus_unassociate_regions_for_updates(tactus_federate *federate, tactus_object object,
                                       const tactus_attribute_region *regions, size_t count);

/* Adds to the regions that the attributes are subscribed in, and discovers the objects there. A
 * subscription without regions is apart from this: each is made and ended by its own calls. */
TACTUS_API tactus_status tactus_subscribe_object_class_attributes_with_regions(
    tactus_federate *federate, tactus_object_class object_class,
    const tactus_attribute_region *regions, size_t count);

/* The reverse. Known objects stay known. */
TACTUS_API tactus_status tactus_unsubscribe_object_class_attributes_with_regions(
    tactus_federate *federate, tactus_object_class object_class,
    const tactus_attribute_region *regions, size_t count);

/* Adds to the regions that the class is subscribed in. */
TACTUS_API tactus_status tactus_subscribe_interaction_class_with_regions(
    tactus_federate *federate, tactus_interaction_class interaction_class,
    const tactus_region *regions, size_t count);

/* The reverse. */
TACTUS_API tactus_status tactus_unsubscribe_interaction_class_with_regions(
    tactus_federate *federate, tactus_interaction_class interaction_class,
    const tactus_region *regions, size_t count);

/* As tactus_send_interaction, to those that subscribe in one of the regions. With no regions it
 * reaches nobody. */
TACTUS_API tactus_status tactus_send_interaction_with_regions(
    tactus_federate *federate, tactus_interaction_class interaction_class,
    const tactus_parameter_value *values, size_t count, const tactus_region *regions,
    size_t region_count, tactus_time time, const tactus_send_options *options);

/* As tactus_request_class_attribute_value_update, for the attributes that are updated in a region
 * which overlaps the one given for them. */
TACTUS_API tactus_status tactus_request_attribute_value_update_with_regions(
    tactus_federate *federate, tactus_object_class object_class,
    const tactus_attribute_region *regions, size_t count, tactus_bytes user_tag);

/* Turns on the callbacks attributes_in_scope and attributes_out_of_scope, starting with what is in
 * scope now. Fails with AttributeScopeAdvisorySwitchIsOn, which the FOM may have seen to. */
TACTUS_API tactus_status tactus_enable_attribute_scope_advisory_switch(tactus_federate *federate);

/* Turns them off, queued ones included. Fails with AttributeScopeAdvisorySwitchIsOff. */
TACTUS_API tactus_status tactus_disable_attribute_scope_advisory_switch(tactus_federate *federate);

typedef enum tactus_service_group {
    TACTUS_FEDERATION_MANAGEMENT = 0,
    TACTUS_DECLARATION_MANAGEMENT = 1,
    TACTUS_OBJECT_MANAGEMENT = 2,
    TACTUS_OWNERSHIP_MANAGEMENT = 3,
    TACTUS_TIME_MANAGEMENT = 4,
    TACTUS_DATA_DISTRIBUTION_MANAGEMENT = 5,
    TACTUS_SUPPORT_SERVICES = 6
} tactus_service_group;

/* The federate's coordinate in the MOM's dimension HLAfederate. Fails with InvalidFederateHandle if
 * the federation has never given out the handle. */
TACTUS_API tactus_status tactus_normalize_federate_handle(tactus_federate *federate,
                                                          tactus_federate_handle handle,
                                                          uint64_t *value);

/* The group's coordinate in the dimension HLAserviceGroup. Fails with InvalidServiceGroup. */
TACTUS_API tactus_status tactus_normalize_service_group(tactus_federate *federate,
                                                        tactus_service_group group,
                                                        uint64_t *value);

/* The same for the two kinds of class, and for a known object. They fail as
 * tactus_get_object_class_name and its like do. */
TACTUS_API tactus_status tactus_normalize_object_class_handle(tactus_federate *federate,
                                                              tactus_object_class handle,
                                                              uint64_t *value);
TACTUS_API tactus_status tactus_normalize_interaction_class_handle(tactus_federate *federate,
                                                                   tactus_interaction_class handle,
                                                                   uint64_t *value);
TACTUS_API tactus_status tactus_normalize_object_instance_handle(tactus_federate *federate,
                                                                 tactus_object object,
                                                                 uint64_t *value);

TACTUS_END_DECLARATIONS

#endif
