/* What the option standard changes for objects, ownership and regions. */
#include "federate/fixture.h"

#include <stdlib.h>
#include <string.h>

SUITE(standard_objects);

static void add_module(const char *source)
{
    OK(tactus_fom_load_text(the_model, source, strlen(source), "module.xml"));
}

#define ADD_MODULE(body) add_module("<objectModel>" body "</objectModel>")
#define THEN(call) (OK(call), world_settle(the_world))
#define ONLY(attribute) &(attribute), 1
#define ONE_IN(attribute, region) (&(tactus_attribute_region){(region), &(attribute), 1}), 1

static void add_dimension(void)
{
    ADD_MODULE("<objects><objectClass name='Vehicle'><attribute name='position' dimensions='X'/>"
               "<attribute name='label' dimensions='X'/></objectClass></objects>"
               "<interactions><interactionClass name='Chat' dimensions='X'/></interactions>"
               "<dimensions><dimension name='X' upperBound='100'/></dimensions>");
}

static const tactus_dimension X = {1};

static void move(tactus_federate *federate, tactus_region region, uint64_t lower)
{
    OK(tactus_set_range_bounds(federate, region, X, (tactus_range){lower, lower + 1}));
    THEN(tactus_commit_region_modifications(federate, &region, 1));
}

static tactus_region spot(tactus_federate *federate, uint64_t lower)
{
    tactus_region region;
    OK(tactus_create_region(federate, &X, 1, &region));
    move(federate, region, lower);
    return region;
}

static void check_discovery(void)
{
    tactus_federate *a = joined("a", 0), *b = joined("b", STANDARD), *c = joined("c", 0);
    tactus_federate *d = joined("d", STANDARD);
    OK(tactus_publish_object_class_attributes(a, car, ONLY(position)));
    OK(tactus_subscribe_object_class_attributes(b, vehicle, ONLY(label)));
    OK(tactus_subscribe_object_class_attributes(c, vehicle, ONLY(label)));
    OK(tactus_subscribe_object_class_attributes(d, vehicle, ONLY(label)));
    tactus_object taxi = named_object(a, car, "taxi");
    HEARS(c, "a:new Vehicle taxi");
    HEARS(b, "");
    HEARS(d, "");
    OK(tactus_subscribe_object_class_attributes(d, vehicle, ONLY(position)));
    HEARS(d, "a:new Vehicle taxi");
    OK(tactus_publish_object_class_attributes(a, car, ONLY(label)));
    HEARS(b, "");
    OK(tactus_attribute_ownership_acquisition_if_available(a, taxi, ONLY(label)));
    HEARS(b, "a:new Vehicle taxi");
    OK(tactus_local_delete_object_instance(b, taxi));
    HEARS(b, "a:new Vehicle taxi");
    HEARS(a, "acquired taxi label");
    THEN(tactus_unconditional_attribute_ownership_divestiture(a, taxi, ONLY(label)));
    OK(tactus_local_delete_object_instance(b, taxi));
    HEARS(b, "");
}

Test(standard_objects, discovery_waits_until_a_subscribed_attribute_has_an_owner)
{
    check_discovery();
}

Test(standard_objects, discovery_waits_too_where_some_federate_has_regions)
{
    add_dimension();
    spot(joined("e", 0), 1);
    check_discovery();
}

Test(standard_objects, an_unowned_attribute_in_no_region_does_not_show_an_object_that_is_elsewhere)
{
    add_dimension();
    tactus_federate *a = joined("a", 0), *b = joined("b", STANDARD);
    OK(tactus_publish_object_class_attributes(a, vehicle, ONLY(position)));
    tactus_object van = named_object(a, vehicle, "van");
    tactus_region here = spot(a, 1), view = spot(b, 2);
    THEN(tactus_associate_regions_for_updates(a, van, ONE_IN(position, here)));
    OK(tactus_subscribe_object_class_attributes(b, vehicle, ONLY(label)));
    OK(tactus_subscribe_object_class_attributes_with_regions(b, vehicle, ONE_IN(position, view)));
    HEARS(b, "");
    move(a, here, 2);
    HEARS(b, "a:new Vehicle van");
}

Test(standard_objects, a_receive_ordered_removal_comes_before_queued_updates)
{
    tactus_federate *a = joined("a", SENDER), *b = joined("b", RECEIVER | STANDARD);
    tactus_object van = named_object(a, vehicle, "van");
    OK(update(a, van, position, "1", AT(5)));
    OK(tactus_delete_object_instance(a, van, UNTIMED, NULL));
    THEN(tactus_time_advance_request(a, AT(9)));
    OK(tactus_next_message_request(b, AT(8)));
    HEARS(b, "a:new Vehicle van; a:remove van RO; grant 8");
}

Test(standard_objects, auto_provide_asks_the_owner_for_what_a_discoverer_sees)
{
    ADD_MODULE("<switches><autoProvide isEnabled='true'/></switches>");
    add_dimension();
    tactus_federate *a = joined("a", PUBLISHES), *b = joined("b", STANDARD);
    joined("c", SUBSCRIBES);
    tactus_object taxi = named_object(a, car, "taxi");
    HEARS(a, "");
    joined("d", SUBSCRIBES | STANDARD);
    HEARS(a, "provide taxi position label");
    tactus_region here = spot(a, 1), view = spot(b, 2);
    THEN(tactus_associate_regions_for_updates(a, taxi, ONE_IN(position, here)));
    OK(tactus_subscribe_object_class_attributes_with_regions(b, vehicle, ONE_IN(position, view)));
    OK(tactus_subscribe_object_class_attributes(b, vehicle, ONLY(label)));
    HEARS(a, "provide taxi label");
    tactus_federate *e = joined("e", PUBLISHES | STANDARD);
    OK(tactus_unsubscribe_object_class_attributes(b, vehicle, NULL, 0));
    OK(tactus_subscribe_object_class_attributes(a, tree, NULL, 0));
    named_object(e, tree, "oak");
    HEARS(e, "provide oak height");
}

Test(standard_objects, nothing_is_provided_while_the_switch_is_off)
{
    tactus_federate *a = joined("a", PUBLISHES | STANDARD), *b = joined("b", SUBSCRIBES | STANDARD);
    named_object(a, vehicle, "van");
    HEARS(b, "a:new Vehicle van");
    HEARS(a, "");
}

static const char *after_death(tactus_federate *dying, tactus_federate *witness, const char *name)
{
    named_object(dying, vehicle, name);
    heard(witness);
    world_kill(link_of(dying));
    free_early(dying);
    return heard(witness);
}

Test(standard_objects, the_model_gives_the_automatic_resign_directive)
{
    ADD_MODULE("<switches><automaticResignAction resignAction='NoAction'/></switches>");
    tactus_federate *witness = joined("w", PUBLISHES | SUBSCRIBES), *a = joined("a", PUBLISHES);
    tactus_federate *b = joined("b", PUBLISHES | STANDARD), *c = joined("c", PUBLISHES | STANDARD);
    tactus_resign_action action = 0;
    OK(tactus_get_automatic_resign_directive(b, &action));
    CHECK(action == TACTUS_RESIGN_NO_ACTION);
    IS(after_death(a, witness, "van"), "a:remove van RO; lost a");
    IS(after_death(b, witness, "bus"), "lost b");
    tactus_object bus;
    OK(tactus_get_object_instance_handle(witness, "bus", &bus));
    OK(tactus_attribute_ownership_acquisition_if_available(witness, bus, ONLY(label)));
    HEARS(witness, "acquired bus label");
    OK(tactus_set_automatic_resign_directive(c, TACTUS_RESIGN_UNCONDITIONALLY_DIVEST_ATTRIBUTES));
    IS(after_death(c, witness, "cab"),
       "offered cab HLAprivilegeToDeleteObject position label; lost c");
}

Test(standard_objects, the_directive_does_not_change_a_resignation)
{
    ADD_MODULE("<switches><automaticResignAction resignAction='NoAction'/></switches>");
    tactus_federate *a = joined("a", PUBLISHES | STANDARD),
                    *b = joined("b", PUBLISHES | SUBSCRIBES);
    named_object(a, vehicle, "van");
    heard(b);
    OK(tactus_resign_federation_execution(a, TACTUS_RESIGN_UNCONDITIONALLY_DIVEST_ATTRIBUTES));
    HAS(heard(b), "offered van");
}

static tactus_time_type time_type_of(tactus_federate *federate)
{
    tactus_time now;
    OK(tactus_query_logical_time(federate, &now));
    return now.type;
}

Test(standard_objects, the_model_gives_the_time_type_unless_the_creator_does)
{
    ADD_MODULE("<time><timeStamp><dataType>HLAinteger64Time</dataType></timeStamp></time>");
    tactus_federate *a = joined("a", 0);
    CHECK(time_type_of(a) == TACTUS_TIME_FLOAT64);
    OK(tactus_resign_federation_execution(a, TACTUS_RESIGN_NO_ACTION));
    tactus_federate *b = joined("b", STANDARD);
    CHECK(time_type_of(b) == TACTUS_TIME_INT64);
    for (int given = 0; given < 2; given++) {
        const char *name = given ? "given" : "open";
        OK(tactus_resign_federation_execution(b, TACTUS_RESIGN_NO_ACTION));
        OK(tactus_create_federation_execution(
            b, OPTIONS(tactus_federation_options, .name = name, .fom = the_model,
                       .time_type = given ? TACTUS_TIME_FLOAT64 : TACTUS_TIME_NONE)));
        OK(tactus_join_federation_execution(b, OPTIONS(tactus_join_options, .federation = name)));
        CHECK(time_type_of(b) == (given ? TACTUS_TIME_FLOAT64 : TACTUS_TIME_INT64));
    }
}

Test(standard_objects, a_divestiture_is_confirmed_only_once_that_has_been_asked_for)
{
    tactus_federate *a = joined("a", PUBLISHES | STANDARD),
                    *b = joined("b", PUBLISHES | SUBSCRIBES);
    tactus_object bus = named_object(a, vehicle, "bus");
    heard(b);
    OK(tactus_negotiated_attribute_ownership_divestiture(a, bus, ONLY(label), NO_TAG));
    THEN(tactus_attribute_ownership_acquisition(b, bus, ONLY(label), NO_TAG));
    FAILS(a, NO_ACQUISITION_PENDING, tactus_confirm_divestiture(a, bus, ONLY(label), NO_TAG),
          "not been asked", "label");
    HAS(heard(a), "bus label");
    OK(tactus_confirm_divestiture(a, bus, ONLY(label), NO_TAG));
    HAS(heard(b), "acquired bus label");
}

Test(standard_objects, an_attribute_is_not_reflected_to_its_new_owner)
{
    tactus_federate *a = joined("a", SENDER), *b = joined("b", PUBLISHES | RECEIVER | STANDARD);
    tactus_object bus = named_object(a, vehicle, "bus");
    heard(b);
    OK(update(a, bus, position, "old", AT(5)));
    OK(tactus_unconditional_attribute_ownership_divestiture(a, bus, ONLY(position)));
    THEN(tactus_time_advance_request(a, AT(9)));
    OK(tactus_attribute_ownership_acquisition(b, bus, ONLY(position), NO_TAG));
    HEARS(b, "acquired bus position");
    OK(tactus_next_message_request(b, AT(8)));
    HEARS(b, "grant 8");
}

Test(standard_objects, a_lookup_calls_a_handle_that_the_model_lacks_invalid)
{
    tactus_federate *a = joined("a", STANDARD), *b = joined("b", 0);
    const char *name = NULL;
    tactus_object_class no_class = {99};
    GIVES(INVALID_OBJECT_CLASS_HANDLE, tactus_get_object_class_name(a, no_class, &name));
    GIVES(OBJECT_CLASS_NOT_DEFINED, tactus_get_object_class_name(b, no_class, &name));
    GIVES(OBJECT_CLASS_NOT_DEFINED, tactus_publish_object_class_attributes(a, no_class, NULL, 0));
    GIVES(INVALID_INTERACTION_CLASS_HANDLE,
          tactus_get_parameter_name(a, (tactus_interaction_class){0}, text, &name));
    GIVES(INVALID_ATTRIBUTE_HANDLE,
          tactus_get_attribute_name(a, car, (tactus_attribute){99}, &name));
    GIVES(ATTRIBUTE_NOT_DEFINED, tactus_get_attribute_name(a, car, height, &name));
    GIVES(INVALID_PARAMETER_HANDLE,
          tactus_get_parameter_name(a, chat, (tactus_parameter){0}, &name));
    GIVES(INTERACTION_PARAMETER_NOT_DEFINED, tactus_get_parameter_name(a, chat, power, &name));
}

Test(standard_objects, an_interaction_is_relevant_while_any_of_its_regions_is_active)
{
    add_dimension();
    tactus_federate *a = joined("a", PUBLISHES), *b = joined("b", STANDARD);
    OK(tactus_enable_interaction_relevance_advisory_switch(a));
    tactus_region one = spot(b, 1), two = spot(b, 2);
    OK(tactus_subscribe_interaction_class_passively_with_regions(b, chat, &one, 1));
    HEARS(a, "");
    OK(tactus_subscribe_interaction_class_with_regions(b, chat, &two, 1));
    OK(tactus_subscribe_interaction_class_passively(b, chat));
    HEARS(a, "send Chat");
    OK(tactus_unsubscribe_interaction_class_with_regions(b, chat, &two, 1));
    HEARS(a, "hush Chat");
}

enum { NONE, PASSIVE, ACTIVE, SPOTS = 3 };

/* `at` is a spot, or SPOTS for the default region. */
static void subscribe_as(tactus_federate *federate, const tactus_region *spots, int at, int how)
{
    if (at == SPOTS)
        OK((how == NONE ? tactus_unsubscribe_object_class_attributes
            : how == PASSIVE
                ? tactus_subscribe_object_class_attributes_passively
                : tactus_subscribe_object_class_attributes)(federate, vehicle, ONLY(position)));
    else
        OK((how == NONE      ? tactus_unsubscribe_object_class_attributes_with_regions
            : how == PASSIVE ? tactus_subscribe_object_class_attributes_passively_with_regions
                             : tactus_subscribe_object_class_attributes_with_regions)(
            federate, vehicle, ONE_IN(position, spots[at])));
}

Test(standard_objects, updates_are_relevant_just_while_an_active_region_overlaps)
{
    add_dimension();
    tactus_federate *a = joined("a", PUBLISHES), *b = joined("b", STANDARD);
    tactus_object van = named_object(a, vehicle, "van");
    OK(tactus_enable_attribute_relevance_advisory_switch(a));
    tactus_region here = spot(a, 0), spots[SPOTS] = {spot(b, 0), spot(b, 1), spot(b, 2)};
    int how[SPOTS + 1] = {NONE}, place = SPOTS;
    bool was_on = false;
    unsigned seed = 1;
    for (int step = 0; step < 1000; step++) {
        int at = rand_r(&seed) % (SPOTS + 1), choice = rand_r(&seed) % 5;
        if (choice < 4) {
            how[at] = choice % 3;
            subscribe_as(b, spots, at, how[at]);
        } else if ((place = at) == SPOTS) {
            OK(tactus_unassociate_regions_for_updates(a, van, ONE_IN(position, here)));
        } else {
            move(a, here, (uint64_t)at);
            OK(tactus_associate_regions_for_updates(a, van, ONE_IN(position, here)));
        }
        bool on = false;
        for (int i = 0; i <= SPOTS; i++)
            on |= how[i] == ACTIVE && (i == place || i == SPOTS || place == SPOTS);
        HEARS(a, on == was_on ? "" : on ? "on van position" : "off van position");
        was_on = on;
        heard(b);
    }
}
