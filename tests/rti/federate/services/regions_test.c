/* Data distribution, rule by rule. tests/sim has it at random, against brute force. */
#include "federate/core/io.h"
#include "federate/core/member.h"

/* Last, since its handles would be shadowed by the parameters of the other. */
#include "federate/fixture.h"

SUITE(regions);

/* It adds dimensions to the fixture's model. */
static const char MODULE[] =
    "<objectModel><objects><objectClass name='Vehicle'>"
    "<attribute name='position' dimensions='X Y'/><objectClass name='Car'>"
    "<attribute name='wheels' dimensions='X Y'/></objectClass></objectClass></objects>"
    "<interactions><interactionClass name='Chat' dimensions='X Y'/></interactions>"
    "<dimensions><dimension name='X' upperBound='100'/><dimension name='Y' upperBound='50'/>"
    "</dimensions></objectModel>";

static tactus_dimension x, y;

static void add_module(const char *source)
{
    OK(tactus_fom_load_text(the_model, source, strlen(source), "dimensions.xml"));
}

static tactus_federate *member(const char *name, unsigned roles)
{
    add_module(MODULE);
    tactus_federate *federate = joined(name, roles);
    OK(tactus_get_dimension_handle(federate, "X", &x));
    OK(tactus_get_dimension_handle(federate, "Y", &y));
    return federate;
}

static void move(tactus_federate *federate, tactus_region region, uint64_t lower, uint64_t upper)
{
    OK(tactus_set_range_bounds(federate, region, x, (tactus_range){lower, upper}));
    OK(tactus_commit_region_modifications(federate, &region, 1));
}

static tactus_region strip(tactus_federate *federate, uint64_t lower, uint64_t upper)
{
    tactus_region region;
    OK(tactus_create_region(federate, &x, 1, &region));
    move(federate, region, lower, upper);
    return region;
}

#define ALL_IN(region) (&(tactus_attribute_region){(region)}), 1
#define ONE_IN(attribute, region) (&(tactus_attribute_region){(region), &(attribute), 1}), 1

static tactus_object car_in(tactus_federate *federate, tactus_region region)
{
    tactus_object object;
    OK(tactus_reserve_object_instance_name(federate, "c"));
    heard(federate);
    OK(tactus_register_object_instance_with_regions(federate, car, ALL_IN(region), "c", &object));
    return object;
}

static tactus_status chat_in(tactus_federate *federate, const tactus_region *regions, size_t count)
{
    return tactus_send_interaction_with_regions(federate, chat, NULL, 0, regions, count, UNTIMED,
                                                NULL);
}

Test(regions, ranges_overlap_only_if_they_share_a_value)
{
    tactus_federate *a = member("a", PUBLISHES), *b = member("b", 0);
    tactus_region here = strip(a, 20, 21), view = strip(b, 10, 20);
    OK(tactus_subscribe_object_class_attributes_with_regions(b, car, ALL_IN(view)));
    tactus_object object = car_in(a, here);
    OK(update(a, object, position, "edge", UNTIMED));
    OK(tactus_set_range_bounds(a, here, x, (tactus_range){19, 20}));
    OK(update(a, object, position, "uncommitted", UNTIMED));
    HEARS(b, "");
    OK(tactus_commit_region_modifications(a, &here, 1));
    OK(update(a, object, position, "in", UNTIMED));
    move(a, here, 9, 10);
    OK(update(a, object, position, "out", UNTIMED));
    HEARS(b, "a:new Car c; a:c(position=in) RO");
}

Test(regions, what_is_out_of_scope_never_enters_the_receivers_link_on_either_route)
{
    add_module(MODULE);
    create((tactus_federation_options){.routes = TACTUS_ROUTES_DIRECT});
    tactus_federate *a = member("a", PUBLISHES), *b = member("b", 0);
    tactus_region here = strip(a, 0, 1), view = strip(b, 0, 1);
    OK(tactus_subscribe_object_class_attributes_with_regions(b, car, ONE_IN(position, view)));
    OK(tactus_subscribe_object_class_attributes(b, car, &wheels, 1));
    OK(tactus_subscribe_interaction_class_with_regions(b, chat, &view, 1));
    tactus_object object = car_in(a, here);
    move(a, here, 1, 2);
    heard(a);
    HEARS(b, "a:new Car c");
    uint64_t read = b->read;
    OK(update(a, object, position, "p", UNTIMED));
    OK(chat_in(a, &here, 1));
    HEARS(b, "");
    CHECK(b->read == read && world_bodies_landed(the_world) == 0);
    static const char LARGE[1000];
    tactus_attribute_value values[] = {{position, LARGE, sizeof LARGE}, {wheels, "4", 1}};
    OK(tactus_update_attribute_values(a, object, values, 2, UNTIMED, NULL));
    HEARS(b, "a:c(wheels=4) RO");
    CHECK(b->read - read < 100);
}

Test(regions, the_default_region_overlaps_all_and_unshared_dimensions_none)
{
    tactus_federate *a = member("a", PUBLISHES), *b = member("b", 0), *c = member("c", SUBSCRIBES);
    tactus_region view = strip(b, 0, 100), across;
    OK(tactus_create_region(a, &y, 1, &across));
    OK(tactus_set_range_bounds(a, across, y, (tactus_range){0, 50}));
    OK(tactus_commit_region_modifications(a, &across, 1));
    OK(tactus_subscribe_interaction_class_with_regions(b, chat, &view, 1));
    OK(chat_in(a, &across, 1));
    OK(chat_in(a, NULL, 0));
    OK(send_chat(a, "all", UNTIMED));
    HEARS(b, "a:Chat(words=all) RO");
    HEARS(c, "a:Chat() RO; a:Chat(words=all) RO");
}

Test(regions, a_refused_send_leaves_no_regions_for_the_next)
{
    tactus_federate *a = member("a", 0), *b = member("b", 0);
    tactus_region here = strip(a, 0, 1), view = strip(b, 5, 6);
    OK(tactus_subscribe_interaction_class_with_regions(b, chat, &view, 1));
    GIVES(INTERACTION_CLASS_NOT_PUBLISHED, chat_in(a, &here, 1));
    OK(tactus_publish_interaction_class(a, chat));
    OK(send_chat(a, "all", UNTIMED));
    HEARS(b, "a:Chat(words=all) RO");
}

static unsigned reflections;

static void count_reflection(tactus_federate *federate, const tactus_reflection *it, void *context)
{
    (void)federate, (void)it, (void)context;
    reflections++;
}

/* The executive passes over small moves that cannot matter, and this is where it could err. */
Test(regions, a_drifting_object_is_seen_just_while_it_is_in_a_view_that_sometimes_changes)
{
    tactus_federate *a = member("a", PUBLISHES), *b = member("b", 0);
    OK(tactus_set_callbacks(
        b, OPTIONS(tactus_callbacks, .reflect_attribute_values = count_reflection)));
    uint64_t place = 50, lower = 0, upper = 1, speed = 1;
    tactus_region here = strip(a, place, place + 1), view = strip(b, lower, upper);
    tactus_object object = car_in(a, here);
    bool subscribed = false;
    unsigned due = 0;
    for (int turn = 0; turn < 6000; turn++) {
        uint64_t chance = world_random(the_world, 100);
        if (chance < 3) {
            lower = world_random(the_world, 100);
            move(b, view, lower, upper = lower + 1 + world_random(the_world, 100 - lower));
        } else if (chance < 5) {
            OK(((subscribed = !subscribed)
                    ? tactus_subscribe_object_class_attributes_with_regions
                    : tactus_unsubscribe_object_class_attributes_with_regions)(b, car,
                                                                               ALL_IN(view)));
        } else if (chance < 10) {
            speed = 99 + world_random(the_world, 3);
        } else if (chance < 12) {
            OK(tactus_unassociate_regions_for_updates(a, object, ALL_IN(here)));
            place = world_random(the_world, 100);
            move(a, here, place, place + 1);
            OK(tactus_associate_regions_for_updates(a, object, ALL_IN(here)));
        }
        place = (place + speed) % 100;
        move(a, here, place, place + 1);
        OK(update(a, object, position, "p", UNTIMED));
        heard(b);
        due += subscribed && lower <= place && place < upper;
        if (reflections != due)
            cr_assert_fail("turn %d: %u reflections, not %u", turn, reflections, due);
    }
    CHECK(due > 300);
}

static char advice[64];

static void note_advice(char sign, const tactus_object_attributes *about)
{
    size_t used = strlen(advice);
    advice[used] = sign;
    advice[used + 1] = (char)('0' + about->count);
}

static void came(tactus_federate *federate, const tactus_object_attributes *about, void *context)
{
    (void)federate, (void)context;
    note_advice('+', about);
}

static void went(tactus_federate *federate, const tactus_object_attributes *about, void *context)
{
    (void)federate, (void)context;
    note_advice('-', about);
}

Test(regions, the_fom_turns_advisories_on_and_one_commit_is_one_change)
{
    add_module("<objectModel><switches attributeScopeAdvisory='Enabled'/></objectModel>");
    tactus_federate *a = member("a", PUBLISHES), *b = member("b", 0);
    OK(tactus_set_callbacks(b, OPTIONS(tactus_callbacks, .attributes_in_scope = came,
                                       .attributes_out_of_scope = went)));
    GIVES(ATTRIBUTE_SCOPE_ADVISORY_SWITCH_IS_ON, tactus_enable_attribute_scope_advisory_switch(b));
    tactus_region here = strip(a, 0, 1), views[] = {strip(b, 0, 1), strip(b, 9, 10)};
    for (int i = 0; i < 2; i++)
        OK(tactus_subscribe_object_class_attributes_with_regions(b, car, ALL_IN(views[i])));
    car_in(a, here);
    for (uint64_t i = 0; i < 2; i++)
        OK(tactus_set_range_bounds(b, views[i], x, (tactus_range){9 - 9 * i, 10 - 9 * i}));
    world_settle(the_world);
    OK(tactus_commit_region_modifications(b, views, 2));
    move(a, here, 5, 6);
    heard(b);
    IS(advice, "+2-2");
    move(a, here, 0, 1);
    world_settle(the_world);
    OK(tactus_disable_attribute_scope_advisory_switch(b));
    GIVES(ATTRIBUTE_SCOPE_ADVISORY_SWITCH_IS_OFF,
          tactus_disable_attribute_scope_advisory_switch(b));
    heard(b);
    IS(advice, "+2-2");
}

Test(regions, a_local_delete_is_undone_only_in_scope)
{
    tactus_federate *a = member("a", PUBLISHES), *b = member("b", 0);
    tactus_region here = strip(a, 0, 1), view = strip(b, 0, 1);
    OK(tactus_subscribe_object_class_attributes_with_regions(b, car, ALL_IN(view)));
    tactus_object object = car_in(a, here);
    HEARS(b, "a:new Car c");
    OK(tactus_local_delete_object_instance(b, object));
    HEARS(b, "a:new Car c");
    move(b, view, 1, 2);
    OK(tactus_local_delete_object_instance(b, object));
    HEARS(b, "");
    move(b, view, 0, 2);
    HEARS(b, "a:new Car c");
}

Test(regions, the_support_services_describe_dimensions_and_regions)
{
    tactus_federate *a = member("a", 0);
    const char *name = NULL;
    uint64_t bound = 0;
    size_t count = 0;
    tactus_dimension found[2] = {0};
    tactus_region region;
    tactus_range range;
    OK(tactus_get_dimension_name(a, y, &name));
    OK(tactus_get_dimension_upper_bound(a, y, &bound));
    CHECK(strcmp(name, "Y") == 0 && bound == 50);
    OK(tactus_get_available_dimensions_for_class_attribute(a, car, position, found, 1, &count));
    CHECK(count == 2 && found[0].id == x.id && found[1].id == 0);
    OK(tactus_get_available_dimensions_for_class_attribute(a, car, label, NULL, 0, &count));
    CHECK(count == 0);
    OK(tactus_get_available_dimensions_for_interaction_class(a, chat, found, 2, &count));
    CHECK(count == 2 && found[1].id == y.id);
    OK(tactus_create_region(a, (tactus_dimension[]){y, y}, 2, &region));
    OK(tactus_get_dimension_handle_set(a, region, found, 2, &count));
    CHECK(count == 1 && found[0].id == y.id);
    FAILS(a, INVALID_REGION, tactus_get_range_bounds(a, region, y, &range), "no range yet");
    OK(tactus_set_range_bounds(a, region, y, (tactus_range){3, 50}));
    OK(tactus_get_range_bounds(a, region, y, &range));
    CHECK(range.lower == 3 && range.upper == 50);
}

Test(regions, each_broken_rule_has_its_status)
{
    tactus_federate *a = member("a", 0), *b = member("b", 0);
    tactus_region here = strip(a, 0, 1), blank;
    tactus_object object;
    FAILS(a, NAME_NOT_FOUND, tactus_get_dimension_handle(a, "x", &x), "did you mean \"X\"");
    GIVES(INVALID_DIMENSION_HANDLE, tactus_create_region(a, &(tactus_dimension){3}, 1, &blank));
    GIVES(INVALID_ARGUMENT, tactus_create_region(a, &x, 0, &blank));
    OK(tactus_create_region(a, &x, 1, &blank));
    GIVES(INVALID_REGION, tactus_commit_region_modifications(a, &blank, 1));
    FAILS(a, INVALID_REGION, chat_in(a, &blank, 1), "committed");
    FAILS(a, INVALID_RANGE_BOUND, tactus_set_range_bounds(a, here, x, (tactus_range){0, 101}),
          "[0, 101)", "[0, 100) of the dimension X");
    GIVES(INVALID_RANGE_BOUND, tactus_set_range_bounds(a, here, x, (tactus_range){4, 4}));
    GIVES(REGION_DOES_NOT_CONTAIN_SPECIFIED_DIMENSION,
          tactus_set_range_bounds(a, here, y, (tactus_range){0, 1}));
    FAILS(b, REGION_NOT_CREATED_BY_THIS_FEDERATE, tactus_delete_region(b, here), "'a'");
    FAILS(a, INVALID_REGION_CONTEXT,
          tactus_subscribe_object_class_attributes_with_regions(a, car, ONE_IN(label, here)),
          "dimension X", "Car.label");
    GIVES(INVALID_REGION_CONTEXT,
          tactus_subscribe_object_class_attributes_with_regions(a, tree, ALL_IN(here)));
    GIVES(INVALID_REGION_CONTEXT,
          tactus_subscribe_interaction_class_with_regions(a, event, &here, 1));
    GIVES(OBJECT_CLASS_NOT_PUBLISHED,
          tactus_register_object_instance_with_regions(a, car, ALL_IN(here), NULL, &object));
    OK(tactus_publish_object_class_attributes(a, car, &position, 1));
    GIVES(ATTRIBUTE_NOT_PUBLISHED, tactus_register_object_instance_with_regions(
                                       a, car, ONE_IN(wheels, here), NULL, &object));
    OK(tactus_register_object_instance_with_regions(a, car, ALL_IN(here), NULL, &object));
    GIVES(REGION_IN_USE_FOR_UPDATE_OR_SUBSCRIPTION, tactus_delete_region(a, here));
    OK(tactus_unpublish_object_class_attributes(a, car, NULL, 0));
    OK(tactus_delete_region(a, here));
    HEARS(a, "");
}

/* Every service that takes a region, with this one. */
static void try_region(tactus_federate *a, tactus_object object, tactus_region region,
                       tactus_status expected)
{
    size_t count = 0;
    tactus_range range = {0, 1};
    tactus_status results[] = {
        tactus_get_dimension_handle_set(a, region, NULL, 0, &count),
        tactus_set_range_bounds(a, region, x, range),
        tactus_get_range_bounds(a, region, x, &range),
        tactus_commit_region_modifications(a, &region, 1),
        tactus_delete_region(a, region),
        tactus_associate_regions_for_updates(a, object, ALL_IN(region)),
        tactus_unassociate_regions_for_updates(a, object, ALL_IN(region)),
        tactus_register_object_instance_with_regions(a, car, ALL_IN(region), NULL, &object),
        tactus_subscribe_object_class_attributes_with_regions(a, car, ALL_IN(region)),
        tactus_unsubscribe_object_class_attributes_with_regions(a, car, ALL_IN(region)),
        tactus_subscribe_interaction_class_with_regions(a, chat, &region, 1),
        tactus_unsubscribe_interaction_class_with_regions(a, chat, &region, 1),
        chat_in(a, &region, 1),
        tactus_request_attribute_value_update_with_regions(a, car, ALL_IN(region), NO_TAG)};
    for (size_t i = 0; i < TAC_COUNT(results); i++)
        cr_assert_eq(results[i], expected, "call %zu: %s", i, tactus_status_name(results[i]));
}

Test(regions, null_and_stale_arguments_are_refused)
{
    tactus_federate *a = member("a", PUBLISHES);
    tactus_region here = strip(a, 0, 1), stale = strip(a, 0, 1);
    tactus_object object = car_in(a, here);
    OK(tactus_delete_region(a, stale));
    for (int i = 0; i < 600; i++) { /* its slot is used again, until it has no handles left */
        tactus_region next = strip(a, 0, 1);
        try_region(a, object, stale, TACTUS_INVALID_REGION);
        OK(tactus_delete_region(a, next));
    }
    try_region(a, object, (tactus_region){0}, TACTUS_INVALID_REGION);
    try_region(NULL, object, here, TACTUS_INVALID_ARGUMENT);
    try_region(connected(), object, here, TACTUS_FEDERATE_NOT_EXECUTION_MEMBER);
    for (int pass = 0; pass < 2; pass++) {
        tactus_federate *f = pass ? a : NULL;
        size_t count = 0;
        tactus_status results[] = {
            tactus_get_dimension_handle(f, NULL, &x),
            tactus_get_dimension_handle(f, "X", NULL),
            tactus_get_dimension_name(f, x, NULL),
            tactus_get_dimension_upper_bound(f, x, NULL),
            tactus_get_available_dimensions_for_class_attribute(f, car, position, NULL, 1, &count),
            tactus_get_available_dimensions_for_interaction_class(f, chat, NULL, 0, NULL),
            tactus_get_dimension_handle_set(f, here, NULL, 1, &count),
            tactus_create_region(f, NULL, 1, &stale),
            tactus_create_region(f, &x, 1, NULL),
            tactus_get_range_bounds(f, here, x, NULL),
            tactus_commit_region_modifications(f, NULL, 1),
            tactus_register_object_instance_with_regions(f, car, ALL_IN(here), NULL, NULL),
            tactus_associate_regions_for_updates(f, object, NULL, 1),
            tactus_subscribe_object_class_attributes_with_regions(
                f, car, &(tactus_attribute_region){here, NULL, 1}, 1),
            chat_in(f, NULL, 1),
            tactus_request_attribute_value_update_with_regions(f, car, ALL_IN(here),
                                                               (tactus_bytes){NULL, 1}),
            tactus_enable_attribute_scope_advisory_switch(NULL),
            tactus_disable_attribute_scope_advisory_switch(NULL)};
        for (size_t i = 0; i < TAC_COUNT(results); i++)
            cr_assert_eq(results[i], TACTUS_INVALID_ARGUMENT, "call %zu", i);
    }
    GIVES(INVALID_DIMENSION_HANDLE,
          tactus_get_dimension_upper_bound(a, (tactus_dimension){0}, NULL));
    GIVES(OBJECT_INSTANCE_NOT_KNOWN,
          tactus_associate_regions_for_updates(a, (tactus_object){9}, ALL_IN(here)));
}

Test(regions, updates_are_relevant_only_where_an_active_subscription_overlaps)
{
    tactus_federate *a = member("a", PUBLISHES);
    tactus_federate *b = member("b", 0);
    tactus_region place = strip(a, 0, 10);
    tactus_region view = strip(b, 20, 30);
    OK(tactus_enable_attribute_relevance_advisory_switch(a));
    OK(tactus_enable_interaction_relevance_advisory_switch(a));
    OK(tactus_subscribe_object_class_attributes_with_regions(b, car, ONE_IN(position, view)));
    car_in(a, place);
    HEARS(a, "");
    move(a, place, 25, 26);
    HEARS(a, "on c position");
    move(b, view, 40, 50);
    HEARS(a, "off c position");
    OK(tactus_subscribe_object_class_attributes_passively_with_regions(b, car,
                                                                       ONE_IN(position, view)));
    OK(tactus_subscribe_interaction_class_passively_with_regions(b, chat, &view, 1));
    move(b, view, 20, 30);
    HEARS(a, "");
    OK(tactus_subscribe_object_class_attributes_with_regions(b, car, ONE_IN(position, view)));
    OK(tactus_subscribe_interaction_class_with_regions(b, chat, &view, 1));
    HEARS(a, "on c position; send Chat");
    GIVES(INVALID_ARGUMENT,
          tactus_subscribe_interaction_class_passively_with_regions(b, chat, NULL, 1));
    GIVES(INVALID_ARGUMENT,
          tactus_subscribe_object_class_attributes_passively_with_regions(NULL, car, ALL_IN(view)));
}

Test(regions, an_object_that_loses_its_owner_is_in_no_region)
{
    tactus_federate *a = member("a", PUBLISHES), *far = member("far", 0);
    tactus_federate *heir = member("heir", PUBLISHES);
    OK(tactus_subscribe_object_class_attributes_with_regions(far, car, ALL_IN(strip(far, 8, 9))));
    tactus_object object = car_in(a, strip(a, 0, 1));
    OK(tactus_resign_federation_execution(a, TACTUS_RESIGN_UNCONDITIONALLY_DIVEST_ATTRIBUTES));
    OK(tactus_subscribe_object_class_attributes(heir, car, &position, 1));
    HAS(heard(heir), "new Car c");
    tactus_region here = strip(heir, 0, 1);
    OK(tactus_associate_regions_for_updates(heir, object, ALL_IN(here)));
    OK(tactus_attribute_ownership_acquisition(heir, object, NULL, 0, NO_TAG));
    heard(heir);
    HEARS(far, "");
    move(heir, here, 8, 9);
    HAS(heard(far), "new Car c");
}

Test(regions, a_module_that_brings_default_ranges_changes_what_overlaps)
{
    tactus_federate *a = member("a", PUBLISHES), *b = member("b", 0);
    tactus_region view;
    OK(tactus_create_region(b, &y, 1, &view));
    OK(tactus_set_range_bounds(b, view, y, (tactus_range){0, 1}));
    OK(tactus_commit_region_modifications(b, &view, 1));
    OK(tactus_subscribe_object_class_attributes_with_regions(b, car, ALL_IN(view)));
    car_in(a, strip(a, 0, 1));
    HEARS(b, "");
    add_module("<objectModel><objects><objectClass name='Vehicle'>"
               "<attribute name='position' dimensions='Band'/></objectClass></objects><dimensions>"
               "<dimension name='Band' upperBound='9' value='[0..3)'/></dimensions></objectModel>");
    joined("c", 0);
    HEARS(b, "a:new Car c");
}

/* Older recordings hold these frames. */
Test(regions, a_whole_list_of_regions_replaces_the_one_before)
{
    tactus_federate *a = member("a", PUBLISHES), *b = member("b", 0);
    tactus_object object = car_in(a, strip(a, 0, 1));
    strip(a, 5, 6);
    OK(tactus_subscribe_object_class_attributes_with_regions(b, car, ALL_IN(strip(b, 5, 6))));
    strip(b, 0, 1);
    uint8_t second[] = {2, 0xc4, 1, (uint8_t)position.id};
    tactus_bytes uses = {second, sizeof second}, attributes = {second + 3, 1};
    TAC_SAY(b, subscribe_regions, .kind = TAC_IN_OBJECTS, .class_id = car.id, .uses = uses,
            .narrowed = attributes);
    TAC_SAY(b, subscribe_object, .class_id = car.id, .attributes = attributes);
    flush(b);
    HEARS(b, "a:new Car c");
    TAC_SAY(a, associate, .object = object.id, .uses = uses);
    OK(update(a, object, position, "p", UNTIMED));
    HEARS(b, "");
}
