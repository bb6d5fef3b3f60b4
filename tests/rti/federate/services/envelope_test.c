/* How a message came: its transportation, its regions and its retraction handle. Update rates. */
#include "federate/core/io.h"

/* Last, since its handles would be shadowed by the parameters of the other. */
#include "federate/fixture.h"

#include <stdio.h>

SUITE(envelope);

static const char MODULE[] =
    "<objectModel><objects><objectClass><name>Buoy</name>"
    "<attribute><name>drift</name><transportation>HLAbestEffort</transportation>"
    "<order>Receive</order><dimensions><dimension>X</dimension></dimensions></attribute>"
    "<attribute><name>light</name><transportation>HLAreliable</transportation>"
    "<order>Receive</order><dimensions><dimension>X</dimension></dimensions></attribute>"
    "</objectClass></objects>"
    "<interactions><interactionClass name='Chat' dimensions='X'/></interactions>"
    "<dimensions><dimension name='X' upperBound='100'/></dimensions>"
    "<updateRates><updateRate><name>Slow</name><rate>2</rate></updateRate>"
    "<updateRate><name>Fast</name><rate>10</rate></updateRate></updateRates></objectModel>";

static const char CONVEYING[] = "<objectModel><switches><conveyRegionDesignatorSets "
                                "isEnabled='true'/></switches></objectModel>";

static tactus_object_class buoy;
static tactus_attribute drift, light;
static tactus_dimension x;
static tactus_region last_region;
static tactus_retraction last_handle;
static char notes[512];

#define NOTE(...) (void)snprintf(notes + strlen(notes), sizeof notes - strlen(notes), __VA_ARGS__)

static void note_carriage(tactus_federate *federate, tactus_transportation type,
                          const tactus_region *regions, size_t count)
{
    NOTE(type == TACTUS_TRANSPORTATION_BEST_EFFORT ? "best" : "reliable");
    for (size_t i = 0; i < count; i++) {
        tactus_dimension dimension;
        size_t dimensions;
        tactus_range range;
        OK(tactus_get_dimension_handle_set(federate, regions[i], &dimension, 1, &dimensions));
        CHECK(dimensions == 1 && dimension.id == x.id);
        OK(tactus_get_range_bounds(federate, regions[i], x, &range));
        GIVES(REGION_NOT_CREATED_BY_THIS_FEDERATE, tactus_delete_region(federate, regions[i]));
        NOTE(" %d-%d", (int)range.lower, (int)range.upper);
        last_region = regions[i];
    }
    NOTE(";");
}

static void on_reflection(tactus_federate *federate, const tactus_reflection *it, void *context)
{
    (void)context;
    for (size_t i = 0; i < it->count; i++)
        NOTE("%.*s ", (int)it->values[i].size, (const char *)it->values[i].data);
    note_carriage(federate, it->transportation, it->regions, it->region_count);
}

static void on_interaction(tactus_federate *federate, const tactus_interaction *it, void *context)
{
    (void)context;
    last_handle = it->retraction;
    note_carriage(federate, it->transportation, it->regions, it->region_count);
}

static void on_rate(tactus_federate *federate, const tactus_object_attributes *about,
                    const char *rate, void *context)
{
    (void)federate, (void)context;
    CHECK(about->count == 1 && about->attributes->id == drift.id);
    NOTE("at %s;", rate);
}

static const char *noted(tactus_federate *federate)
{
    notes[0] = 0;
    heard(federate);
    return notes;
}

static void load(const char *module)
{
    OK(tactus_fom_load_text(the_model, module, strlen(module), "module.xml"));
}

static tactus_federate *member(const char *name, unsigned roles)
{
    tactus_federate *federate = joined(name, roles);
    federate->callbacks.reflect_attribute_values = on_reflection;
    federate->callbacks.receive_interaction = on_interaction;
    OK(tactus_get_object_class_handle(federate, "Buoy", &buoy));
    OK(tactus_get_attribute_handle(federate, buoy, "drift", &drift));
    OK(tactus_get_attribute_handle(federate, buoy, "light", &light));
    OK(tactus_get_dimension_handle(federate, "X", &x));
    if (roles & PUBLISHES)
        OK(tactus_publish_object_class_attributes(federate, buoy, NULL, 0));
    if (roles & SUBSCRIBES)
        OK(tactus_subscribe_object_class_attributes(federate, buoy, NULL, 0));
    return federate;
}

static void update_both(tactus_federate *federate, tactus_object object)
{
    tactus_attribute_value values[] = {{drift, "d", 1}, {light, "l", 1}};
    OK(tactus_update_attribute_values(federate, object, values, 2, UNTIMED, NULL));
}

static tactus_region strip(tactus_federate *federate, uint64_t lower, uint64_t upper)
{
    tactus_region region;
    OK(tactus_create_region(federate, &x, 1, &region));
    OK(tactus_set_range_bounds(federate, region, x, (tactus_range){lower, upper}));
    OK(tactus_commit_region_modifications(federate, &region, 1));
    return region;
}

static void check_transportations(tactus_routes routes)
{
    load(MODULE);
    create((tactus_federation_options){.routes = routes});
    tactus_federate *a = member("a", PUBLISHES), *b = member("b", SUBSCRIBES);
    tactus_federate *standard = member("c", SUBSCRIBES);
    standard->standard = true;
    tactus_object object = named_object(a, buoy, "one");
    OK(update(a, object, drift, "d", UNTIMED));
    update_both(a, object);
    IS(noted(b), "d best;d l reliable;");
    IS(noted(standard), "d best;l reliable;d best;");
    OK(send_chat(a, "x", UNTIMED));
    IS(noted(b), "reliable;");
    OK(tactus_request_interaction_transportation_type_change(a, chat,
                                                             TACTUS_TRANSPORTATION_BEST_EFFORT));
    OK(tactus_request_attribute_transportation_type_change(a, object, &light, 1,
                                                           TACTUS_TRANSPORTATION_BEST_EFFORT));
    heard(a);
    OK(send_chat(a, "x", UNTIMED));
    update_both(a, object);
    IS(noted(b), "best;d l best;");
    OK(tactus_request_attribute_transportation_type_change(a, object, &drift, 1,
                                                           TACTUS_TRANSPORTATION_RELIABLE));
    heard(a), heard(standard);
    update_both(a, object);
    IS(noted(standard), "d reliable;l best;");
}

Test(envelope, a_relayed_message_names_its_transportation)
{
    check_transportations(TACTUS_ROUTES_RELAY);
}

Test(envelope, a_direct_message_names_its_transportation)
{
    check_transportations(TACTUS_ROUTES_DIRECT);
}

Test(envelope, regions_are_conveyed_as_they_were_at_the_send)
{
    load(MODULE);
    load(CONVEYING);
    tactus_federate *a = member("a", PUBLISHES), *b = member("b", SUBSCRIBES);
    tactus_federate *c = member("c", 0);
    OK(tactus_subscribe_object_class_attributes_with_regions(
        c, buoy, &(tactus_attribute_region){strip(c, 25, 26)}, 1));
    tactus_region both[] = {strip(a, 0, 10), strip(a, 20, 30)};
    tactus_object object;
    OK(tactus_register_object_instance_with_regions(
        a, buoy, (tactus_attribute_region[]){{both[0], &drift, 1}, {both[1], &light, 1}}, 2, NULL,
        &object));
    update_both(a, object);
    OK(tactus_send_interaction_with_regions(a, chat, NULL, 0, both, 2, UNTIMED, NULL));
    OK(send_chat(a, "x", UNTIMED));
    OK(tactus_set_range_bounds(a, both[0], x, (tactus_range){5, 6}));
    OK(tactus_commit_region_modifications(a, both, 1));
    OK(update(a, object, drift, "d", UNTIMED));
    IS(noted(b), "d l reliable 0-10 20-30;reliable 0-10 20-30;reliable;d best 5-6;");
    GIVES(INVALID_REGION, tactus_get_range_bounds(b, last_region, x, &(tactus_range){0}));
    IS(noted(c), "l reliable 20-30;");
}

Test(envelope, no_region_is_conveyed_without_the_switch)
{
    load(MODULE);
    tactus_federate *a = member("a", PUBLISHES), *b = member("b", SUBSCRIBES);
    tactus_region region = strip(a, 0, 10);
    OK(tactus_send_interaction_with_regions(a, chat, NULL, 0, &region, 1, UNTIMED, NULL));
    IS(noted(b), "reliable;");
}

Test(envelope, with_the_option_every_ordered_message_has_a_handle)
{
    load(MODULE);
    tactus_federate *a = member("a", SENDER), *b = member("b", SUBSCRIBES);
    tactus_federate *c = member("c", SUBSCRIBES);
    c->standard = true;
    OK(send_event(a, "x", AT(5)));
    flush(a);
    IS(noted(c), "reliable;");
    CHECK(last_handle.id && last_handle.sender.id == handle_of(a).id);
    IS(noted(b), "reliable;");
    CHECK(!last_handle.id);
    OK(send_chat(a, "x", AT(5)));
    IS(noted(c), "reliable;");
    CHECK(!last_handle.id);
}

static int64_t milliseconds;

static int64_t read_false_clock(void)
{
    return milliseconds * 1000000;
}

Test(envelope, a_rate_thins_only_best_effort_values_in_receive_order)
{
    load(MODULE);
    tactus_federate *a = member("a", SENDER), *b = member("b", SUBSCRIBES);
    static tac_io io;
    io = *b->io;
    io.now = read_false_clock;
    b->io = &io;
    FAILS(b, INVALID_UPDATE_RATE_DESIGNATOR, tactus_set_update_rate(b, buoy, NULL, 0, "Glacial"),
          "Glacial");
    OK(tactus_set_update_rate(b, buoy, NULL, 0, "Slow"));
    tactus_object one = named_object(a, buoy, "one"), two = named_object(a, buoy, "two");
    for (milliseconds = 0; milliseconds <= 1000; milliseconds += 100) {
        update_both(a, one);
        IS(noted(b), milliseconds % 500 ? "l reliable;" : "d l reliable;");
    }
    OK(update(a, one, drift, "dropped", UNTIMED));
    OK(update(a, two, drift, "its own period", UNTIMED));
    OK(tactus_change_attribute_order_type(a, one, &drift, 1, TACTUS_ORDER_TIMESTAMP));
    OK(update(a, one, drift, "ordered", AT(5)));
    flush(a);
    IS(noted(b), "its own period best;ordered best;");
    OK(tactus_set_update_rate(b, buoy, NULL, 0, "HLAdefault"));
    OK(update(a, two, drift, "free", UNTIMED));
    IS(noted(b), "free best;");
}

static double highest(tactus_federate *federate, tactus_object object)
{
    double hertz = -1;
    world_settle(the_world);
    OK(tactus_get_update_rate_value_for_attribute(federate, object, drift, &hertz));
    return hertz;
}

Test(envelope, an_owner_is_advised_of_the_highest_rate)
{
    load(MODULE);
    tactus_federate *a = member("a", PUBLISHES), *b = member("b", 0), *c = member("c", 0);
    a->callbacks.turn_updates_on_at_rate = on_rate;
    OK(tactus_enable_attribute_relevance_advisory_switch(a));
    tactus_object object = named_object(a, buoy, "one");
    double hertz;
    OK(tactus_get_update_rate_value(a, "Fast", &hertz));
    CHECK(hertz == 10 && highest(a, object) == 0);
    OK(tactus_set_update_rate(b, buoy, &drift, 1, "Slow"));
    OK(tactus_subscribe_object_class_attributes(b, buoy, &drift, 1));
    IS(noted(a), "at Slow;");
    OK(tactus_set_update_rate(c, buoy, &drift, 1, "Fast"));
    OK(tactus_subscribe_object_class_attributes(c, buoy, &drift, 1));
    IS(noted(a), "at Fast;");
    CHECK(highest(a, object) == 10);
    OK(tactus_set_update_rate(c, buoy, &drift, 1, NULL));
    HEARS(a, "on one drift");
    CHECK(highest(a, object) == 0);
    free_early(c);
    IS(noted(a), "at Slow;");
    a->callbacks.turn_updates_on_at_rate = NULL;
    OK(tactus_set_update_rate(b, buoy, &drift, 1, "Fast"));
    HEARS(a, "");
}
