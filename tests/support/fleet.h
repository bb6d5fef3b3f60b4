/* The model of fleet.xml, for `me`: Ship(miles, crew), and Hail(caller), which can be directed. */
#ifndef TESTS_SUPPORT_FLEET_H
#define TESTS_SUPPORT_FLEET_H

#include "support/player.h"

#define FLEET_MODULE source_path("tests/support/fleet.xml")

typedef struct fleet_handles {
    tactus_object_class ship;
    tactus_attribute miles, crew;
    tactus_interaction_class hail;
    tactus_parameter caller;
} fleet_handles;

static inline fleet_handles find_fleet(void)
{
    fleet_handles fleet;
    OK(tactus_get_object_class_handle(me.rti, "Ship", &fleet.ship));
    OK(tactus_get_attribute_handle(me.rti, fleet.ship, "miles", &fleet.miles));
    OK(tactus_get_attribute_handle(me.rti, fleet.ship, "crew", &fleet.crew));
    OK(tactus_get_interaction_class_handle(me.rti, "Hail", &fleet.hail));
    OK(tactus_get_parameter_handle(me.rti, fleet.hail, "caller", &fleet.caller));
    return fleet;
}

static inline tactus_region stretch_of_sea(uint64_t lower, uint64_t upper)
{
    tactus_dimension sea;
    tactus_region region;
    OK(tactus_get_dimension_handle(me.rti, "Sea", &sea));
    OK(tactus_create_region(me.rti, &sea, 1, &region));
    OK(tactus_set_range_bounds(me.rti, region, sea, (tactus_range){lower, upper}));
    OK(tactus_commit_region_modifications(me.rti, &region, 1));
    return region;
}

/* Nothing of the next function reaches one that does this. */
static inline void watch_the_north(fleet_handles fleet)
{
    tactus_attribute_region use = {
        .region = stretch_of_sea(50, 60), .attributes = &fleet.miles, .count = 1};
    OK(tactus_subscribe_object_class_attributes_with_regions(me.rti, fleet.ship, &use, 1));
    OK(tactus_subscribe_interaction_class(me.rti, fleet.hail));
}

static inline void hail_from_the_south(fleet_handles fleet, const char *name)
{
    tactus_attribute_region use = {
        .region = stretch_of_sea(0, 10), .attributes = &fleet.miles, .count = 1};
    tactus_object ship;
    OK(tactus_publish_object_class_attributes(me.rti, fleet.ship, NULL, 0));
    OK(tactus_publish_object_class_directed_interactions(me.rti, fleet.ship, NULL, 0));
    OK(tactus_register_named_object(me.rti, fleet.ship, name, PATIENCE, &ship));
    OK(tactus_associate_regions_for_updates(me.rti, ship, &use, 1));
    OK(tactus_send_directed_interaction(me.rti, fleet.hail, ship,
                                        &(tactus_parameter_value){fleet.caller, "<b>\0\1\2", 6}, 1,
                                        tactus_no_time(), NULL));
}

#endif
