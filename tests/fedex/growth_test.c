/* Ten times the work costs about ten times, in the federates and the executive together. Each case
 * is timed by this thread's CPU time, at its best of a few runs. The bounds lie far from both what
 * a case should cost and what a walk over everything would. */
#include "federate/fixture.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

TestSuite(growth, .timeout = 60);

static const char MODULE[] =
    "<objectModel><objects><objectClass name='Vehicle'>"
    "<attribute name='position' dimensions='X'/></objectClass><objectClass name='Tree'>"
    "<attribute name='height' dimensions='X'/></objectClass></objects>"
    "<interactions><interactionClass name='Chat' dimensions='X'/></interactions>"
    "<dimensions><dimension name='X' upperBound='1000000'/>"
    "<dimension name='Band' upperBound='9' value='[0..3)'/></dimensions></objectModel>";

enum { FEW = 1000, MANY = 10 * FEW, VISITS = 100, RUNS = 5 };

static tactus_dimension x;
static tactus_region regions[MANY];
static double started;

static double cpu_time(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static void start_timing(void)
{
    world_settle(the_world);
    started = cpu_time();
}

/* The fixture's callbacks would write more than it has room for. */
static tactus_federate *member(const char *name, unsigned roles)
{
    tactus_federate *federate = joined(name, roles);
    OK(tactus_set_callbacks(federate, OPTIONS(tactus_callbacks)));
    OK(tactus_get_dimension_handle(federate, "X", &x));
    return federate;
}

/* OK costs more than most of the calls that it would check. */
static void quickly(tactus_status status)
{
    if (status != TACTUS_OK)
        OK(status);
}

static size_t drain(tactus_federate *federate)
{
    size_t count = 0;
    world_settle(the_world);
    while (tactus_evoke_callback(federate, 0) == TACTUS_OK)
        count++;
    return count;
}

static tactus_region strip(tactus_federate *federate, uint64_t lower, uint64_t upper)
{
    tactus_region region;
    quickly(tactus_create_region(federate, &x, 1, &region));
    quickly(tactus_set_range_bounds(federate, region, x, (tactus_range){lower, upper}));
    quickly(tactus_commit_region_modifications(federate, &region, 1));
    return region;
}

#define ALL_IN(region) (&(tactus_attribute_region){(region)}), 1

static tactus_object vehicle_in(tactus_federate *federate, tactus_region region)
{
    tactus_object object;
    quickly(tactus_register_object_instance_with_regions(federate, vehicle, ALL_IN(region), NULL,
                                                         &object));
    world_settle(the_world);
    return object;
}

static tactus_federate *fleet_owner(size_t count)
{
    tactus_federate *owner = member("owner", PUBLISHES);
    for (size_t i = 0; i < count; i++)
        vehicle_in(owner, strip(owner, i, i + 1));
    return owner;
}

static double cost_of(void (*work)(size_t count), size_t count)
{
    open_world();
    OK(tactus_fom_load_text(the_model, MODULE, strlen(MODULE), "dimensions.xml"));
    work(count);
    world_settle(the_world);
    double cost = cpu_time() - started;
    close_world();
    return cost;
}

static void check_growth(void (*work)(size_t count), size_t small, size_t large, double most)
{
    double least_small = HUGE_VAL, least_large = HUGE_VAL;
    for (int run = 0; run < RUNS && !(least_large < most * least_small); run++) {
        least_small = fmin(least_small, cost_of(work, small));
        least_large = fmin(least_large, cost_of(work, large));
    }
    cr_assert_lt(least_large, most * least_small, "%.4f s for %zu, and %.4f s for %zu", least_small,
                 small, least_large, large);
}

/* The work grows with `count`. */
#define LINEAR(name)                                                                               \
    static void name(size_t count);                                                                \
    Test(growth, name)                                                                             \
    {                                                                                              \
        check_growth(name, FEW / 2, MANY, 130);                                                    \
    }                                                                                              \
    static void name(size_t count)

/* The work is the same, among `count` objects that it does not concern. */
#define CONSTANT(name)                                                                             \
    static void name(size_t count);                                                                \
    Test(growth, name)                                                                             \
    {                                                                                              \
        check_growth(name, FEW / 10, (size_t)3 * MANY, 8);                                         \
    }                                                                                              \
    static void name(size_t count)

static void watch_and_stop(tactus_federate *viewer, size_t count, size_t discoveries)
{
    for (size_t i = 0; i < count; i++)
        quickly(tactus_subscribe_object_class_attributes_with_regions(viewer, vehicle,
                                                                      ALL_IN(regions[i])));
    CHECK(drain(viewer) == discoveries);
    for (size_t i = 0; i < count; i++)
        quickly(tactus_unsubscribe_object_class_attributes_with_regions(viewer, vehicle,
                                                                        ALL_IN(regions[i])));
}

LINEAR(subscribing_with_a_region_over_each_object)
{
    fleet_owner(count);
    tactus_federate *viewer = member("viewer", 0);
    start_timing();
    for (size_t i = 0; i < count; i++)
        regions[i] = strip(viewer, i, i + 1);
    watch_and_stop(viewer, count, count);
}

LINEAR(subscribing_with_regions_that_all_cover_one_object)
{
    fleet_owner(1);
    tactus_federate *viewer = member("viewer", 0);
    start_timing();
    for (size_t i = 0; i < count; i++)
        regions[i] = strip(viewer, 0, i + 1);
    watch_and_stop(viewer, count, 1);
}

LINEAR(subscribing_to_interactions_with_regions_between_sends)
{
    tactus_federate *sender = member("sender", PUBLISHES), *hearer = member("hearer", 0);
    start_timing();
    for (size_t i = 0; i < count; i++) {
        regions[i] = strip(hearer, i, i + 1);
        quickly(tactus_subscribe_interaction_class_with_regions(hearer, chat, &regions[i], 1));
        tactus_region here = strip(sender, i, i + 1);
        quickly(
            tactus_send_interaction_with_regions(sender, chat, NULL, 0, &here, 1, UNTIMED, NULL));
        world_settle(the_world);
    }
    CHECK(drain(hearer) == count);
    for (size_t i = 0; i < count; i++)
        quickly(tactus_unsubscribe_interaction_class_with_regions(hearer, chat, &regions[i], 1));
}

LINEAR(associating_one_object_with_regions)
{
    tactus_federate *owner = member("owner", PUBLISHES), *viewer = member("viewer", 0);
    OK(tactus_subscribe_object_class_attributes_with_regions(viewer, vehicle,
                                                             ALL_IN(strip(viewer, 1, count))));
    tactus_object object = vehicle_in(owner, strip(owner, 0, 1));
    start_timing();
    for (size_t i = 0; i < count; i++) {
        regions[i] = strip(owner, i, i + 1);
        quickly(tactus_associate_regions_for_updates(owner, object, ALL_IN(regions[i])));
        world_settle(the_world);
    }
    CHECK(drain(viewer) == 1);
    OK(tactus_commit_region_modifications(owner, regions, count));
    for (size_t i = 0; i < count; i++) {
        quickly(tactus_unassociate_regions_for_updates(owner, object, ALL_IN(regions[i])));
        world_settle(the_world);
    }
}

LINEAR(one_request_with_a_region_over_each_object)
{
    static tactus_attribute_region pairs[MANY];
    tactus_federate *owner = fleet_owner(count), *asker = member("asker", 0);
    for (size_t i = 0; i < count; i++)
        pairs[i].region = strip(asker, i, i + 1);
    start_timing();
    OK(tactus_request_attribute_value_update_with_regions(asker, vehicle, pairs, count, NO_TAG));
    CHECK(drain(owner) == count);
}

static const char *label_of(size_t number)
{
    static char made[24];
    (void)snprintf(made, sizeof made, "%zu", number);
    return made;
}

/* The callbacks are taken as they come, since a long queue in the world's links is slow itself. */
LINEAR(open_synchronization_points)
{
    size_t heard = 0;
    tactus_federate *a = member("a", 0), *b = member("b", 0);
    start_timing();
    for (size_t i = 0; i < count; i++) {
        quickly(tactus_register_federation_synchronization_point(a, label_of(i), NO_TAG, NULL, 0));
        heard += drain(a) + drain(b);
    }
    CHECK(heard == 3 * count);
    for (size_t i = 0; i < 2 * count; i++) {
        quickly(tactus_synchronization_point_achieved(
            i < count ? a : b, label_of(i < count ? count - 1 - i : i - count), true));
        heard += drain(a) + drain(b);
    }
    CHECK(heard == 5 * count);
}

CONSTANT(a_stranger_that_joins_declares_and_resigns)
{
    tactus_federate *owner = fleet_owner(count);
    OK(tactus_enable_attribute_relevance_advisory_switch(owner));
    for (size_t i = 0; i < count; i++) {
        quickly(tactus_reserve_object_instance_name(owner, label_of(i)));
        world_settle(the_world);
    }
    tactus_federate *stranger = connected();
    start_timing();
    for (int visit = 0; visit < VISITS / 4; visit++) {
        char module[128];
        (void)snprintf(module, sizeof module, "(FED (objects (class ObjectRoot (class New%d))))",
                       visit);
        tactus_fom *own = tactus_fom_new();
        OK(tactus_fom_load_text(own, module, strlen(module), "own.fed"));
        OK(tactus_join_federation_execution(stranger, OPTIONS(tactus_join_options, .fom = own)));
        tactus_fom_free(own);
        quickly(tactus_enable_attribute_scope_advisory_switch(stranger));
        quickly(tactus_enable_attribute_relevance_advisory_switch(stranger));
        quickly(tactus_publish_object_class_attributes(stranger, vehicle, NULL, 0));
        quickly(tactus_subscribe_object_class_attributes(stranger, tree, NULL, 0));
        quickly(tactus_request_class_attribute_value_update(stranger, tree, NULL, 0, NO_TAG));
        quickly(tactus_resign_federation_execution(stranger, TACTUS_RESIGN_DELETE_OBJECTS));
    }
}

CONSTANT(a_glance_at_one_object)
{
    tactus_federate *owner = fleet_owner(count), *viewer = member("viewer", 0);
    tactus_region view = strip(viewer, 0, 1);
    for (int visit = -VISITS; visit < VISITS; visit++) {
        if (visit == 0) /* by now the spatial index has been built */
            start_timing();
        quickly(
            tactus_subscribe_object_class_attributes_with_regions(viewer, vehicle, ALL_IN(view)));
        quickly(tactus_request_attribute_value_update_with_regions(viewer, vehicle, ALL_IN(view),
                                                                   NO_TAG));
        quickly(
            tactus_unsubscribe_object_class_attributes_with_regions(viewer, vehicle, ALL_IN(view)));
    }
    CHECK(drain(viewer) == 1 && drain(owner) == (size_t)2 * VISITS);
}

CONSTANT(a_wide_view_of_another_class)
{
    tactus_federate *owner = fleet_owner(count), *viewer = member("viewer", 0);
    tactus_region view = strip(viewer, 0, count), here = strip(owner, count - 1, count);
    tactus_object oak;
    OK(tactus_register_object_instance_with_regions(owner, tree, ALL_IN(here), NULL, &oak));
    start_timing();
    for (int visit = 0; visit < VISITS; visit++) {
        quickly(tactus_subscribe_object_class_attributes_with_regions(viewer, tree, ALL_IN(view)));
        quickly(tactus_commit_region_modifications(viewer, &view, 1));
        quickly(
            tactus_unsubscribe_object_class_attributes_with_regions(viewer, tree, ALL_IN(view)));
    }
    CHECK(drain(viewer) == 1);
}

CONSTANT(publishing_another_class)
{
    tactus_federate *owner = fleet_owner(count);
    for (int visit = -1; visit < VISITS; visit++) {
        if (visit == 0) /* the first has made the federate's index */
            start_timing();
        quickly(tactus_unpublish_object_class_attributes(owner, tree, NULL, 0));
        quickly(tactus_publish_object_class_attributes(owner, tree, NULL, 0));
    }
}
