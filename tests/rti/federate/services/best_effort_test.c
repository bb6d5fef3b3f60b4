/* A receiver that falls behind, and what it may lose. */
#include "federate/fixture.h"

#include <stdio.h>

SUITE(best_effort);

static const char MODEL[] =
    "(FED (Federation F) (FEDversion v1.3) (spaces)"
    " (objects (class ObjectRoot (attribute privilegeToDelete reliable receive)"
    "  (class Plane (attribute at best_effort receive) (attribute fuel best_effort receive)"
    "   (attribute mark reliable receive))))"
    " (interactions (class InteractionRoot reliable receive"
    "  (class Noise best_effort receive (parameter data))"
    "  (class Shot best_effort timestamp (parameter data))"
    "  (class Order reliable receive (parameter data)))))";

enum { AT_, FUEL, MARK, ATTRIBUTES, NOISE = 0, SHOT, ORDER, CLASSES };
enum { SIZE = 8 << 10, FLOOD = 3000, PLANES = 3 };

static tactus_federate *sender, *viewer;
static tactus_attribute attributes[ATTRIBUTES];
static tactus_interaction_class classes[CLASSES];
static tactus_object planes[PLANES];
static int payload[SIZE / sizeof(int)];
static int latest[PLANES][ATTRIBUTES], values[ATTRIBUTES], interactions[CLASSES], removals;

static void reflect(tactus_federate *federate, const tactus_reflection *update, void *context)
{
    (void)federate, (void)context;
    for (size_t i = 0; i < update->count; i++) {
        int which = 0, number;
        while (attributes[which].id != update->values[i].attribute.id)
            which++;
        memcpy(&number, update->values[i].data, sizeof number);
        int *last = &latest[update->object.id - planes[0].id][which];
        CHECK(number > *last);
        *last = number;
        values[which]++;
    }
}

static void receive(tactus_federate *federate, const tactus_interaction *interaction, void *context)
{
    (void)federate, (void)context;
    for (int i = 0; i < CLASSES; i++)
        interactions[i] += classes[i].id == interaction->interaction_class.id;
}

static void count_removal(tactus_federate *federate, const tactus_removal *removal, void *context)
{
    (void)federate, (void)removal, (void)context;
    removals++;
}

static void set_up(tactus_federation_options options, unsigned roles)
{

    options.fom = model_of(MODEL, "planes.fed");
    options.size = sizeof options;
    OK(tactus_create_federation_execution(connected(), &options));
    sender = joined("sender", REGULATES), viewer = joined("viewer", roles);
    tactus_object_class plane;
    OK(tactus_get_object_class_handle(sender, "Plane", &plane));
    for (int i = 0; i < ATTRIBUTES; i++)
        OK(tactus_get_attribute_handle(sender, plane, NAMES("at", "fuel", "mark")[i],
                                       &attributes[i]));
    for (int i = 0; i < CLASSES; i++) {
        OK(tactus_get_interaction_class_handle(sender, NAMES("Noise", "Shot", "Order")[i],
                                               &classes[i]));
        OK(tactus_publish_interaction_class(sender, classes[i]));
        OK(tactus_subscribe_interaction_class(viewer, classes[i]));
    }
    OK(tactus_publish_object_class_attributes(sender, plane, attributes, ATTRIBUTES));
    OK(tactus_subscribe_object_class_attributes(viewer, plane, attributes, ATTRIBUTES));
    OK(tactus_set_callbacks(viewer, OPTIONS(tactus_callbacks, .reflect_attribute_values = reflect,
                                            .receive_interaction = receive,
                                            .remove_object_instance = count_removal)));
    for (int i = 0; i < PLANES; i++)
        OK(tactus_register_object_instance(sender, plane, NULL, &planes[i]));
    heard(sender);
}

static tactus_status move(int plane, int number, int first, int count)
{
    payload[0] = number;
    tactus_attribute_value all[ATTRIBUTES];
    for (int i = 0; i < count; i++)
        all[i] = (tactus_attribute_value){attributes[first + i], payload,
                                          first + i == AT_ ? SIZE : sizeof(int)};
    return tactus_update_attribute_values(sender, planes[plane], all, count, UNTIMED, NULL);
}

static tactus_status interact(int which, size_t size, tactus_time time)
{
    tactus_parameter data;
    OK(tactus_get_parameter_handle(sender, classes[which], "data", &data));
    return tactus_send_interaction(sender, classes[which],
                                   &(tactus_parameter_value){data, payload, size}, 1, time, NULL);
}

static const tactus_federate_report *report_on(size_t index)
{
    const tactus_federation_report *federation;
    world_settle(the_world);
    OK(tactus_list_federation_execution_members(connected(), NULL, &federation));
    return federation->federates[index];
}

static void flood_and_catch_up(void)
{
    for (int number = 1; number <= FLOOD; number++) {
        OK(move(number % PLANES, number, AT_, number % 10 ? 2 : 3));
        OK(interact(NOISE, 100, UNTIMED));
        if (number % 100 == 0) {
            OK(interact(ORDER, 100, UNTIMED));
            OK(interact(SHOT, 100, AT(5)));
        }
    }
    OK(move(0, FLOOD + 1, FUEL, 1));
    const tactus_federate_report *stalled = report_on(1);
    CHECK(stalled->drops && stalled->queued_bytes < 2 << 20 && !report_on(0)->sends_held_by);
    heard(viewer);
    CHECK(latest[0][AT_] == FLOOD && latest[0][FUEL] == FLOOD + 1 && latest[1][AT_] == FLOOD - 2 &&
          latest[2][FUEL] == FLOOD - 1);
    CHECK(values[MARK] == FLOOD / 10 && interactions[ORDER] == FLOOD / 100 &&
          interactions[SHOT] == FLOOD / 100);
    CHECK(values[AT_] < FLOOD / 10 && interactions[NOISE] < FLOOD / 10);
    CHECK((int)report_on(1)->dropped ==
          3 * FLOOD + 1 - values[AT_] - values[FUEL] - interactions[NOISE]);
}

Test(best_effort, a_receiver_that_is_behind_keeps_the_latest_and_all_that_is_reliable_or_ordered)
{
    set_up((tactus_federation_options){.best_effort = TACTUS_BEST_EFFORT_DROP}, 0);
    flood_and_catch_up();
}

Test(best_effort, it_is_the_default_of_a_standard_receiver_and_holds_on_direct_routes)
{
    set_up((tactus_federation_options){.routes = TACTUS_ROUTES_DIRECT}, STANDARD);
    flood_and_catch_up();
}

Test(best_effort, the_latest_values_come_before_a_removal_and_a_departure)
{
    set_up((tactus_federation_options){.best_effort = TACTUS_BEST_EFFORT_DROP}, 0);
    for (int number = 1; number <= 600; number++)
        OK(move(number % 2, number, AT_, 1));
    OK(tactus_delete_object_instance(sender, planes[0], UNTIMED, NULL));
    OK(tactus_resign_federation_execution(sender, TACTUS_RESIGN_DELETE_OBJECTS));
    HEARS(viewer, "");
    CHECK(latest[0][AT_] == 600 && latest[1][AT_] == 599 && removals == PLANES);
}

Test(best_effort, one_that_reads_and_never_advances_is_behind_too)
{
    set_up((tactus_federation_options){.best_effort = TACTUS_BEST_EFFORT_DROP}, CONSTRAINED);
    for (int number = 1; number <= FLOOD; number++) {
        OK(move(0, number, AT_, 1));
        heard(viewer);
    }
    CHECK(values[AT_] == 0 && report_on(1)->dropped > 0);
    OK(tactus_time_advance_request(viewer, AT(10)));
    heard(viewer);
    CHECK(latest[0][AT_] == FLOOD && values[AT_] < FLOOD);
}

static void expect_sender_to_wait(void)
{
    int sent = 0;
    while (sent < FLOOD && move(0, sent + 1, AT_, 1) == TACTUS_OK)
        sent++;
    CHECK(sent < FLOOD && report_on(0)->sends_held_by);
    IS(report_on(0)->sends_held_by, "viewer");
    heard(viewer);
    heard(sender);
    OK(move(0, sent + 1, AT_, 1));
    heard(viewer);
    CHECK(values[AT_] == sent + 1 && !report_on(0)->sends_held_by && !report_on(1)->dropped);
}

Test(best_effort, by_default_the_sender_waits_and_the_report_names_the_receiver)
{
    set_up((tactus_federation_options){0}, 0);
    expect_sender_to_wait();
}

Test(best_effort, a_federation_can_make_senders_wait_for_a_standard_receiver)
{
    set_up((tactus_federation_options){.best_effort = TACTUS_BEST_EFFORT_WAIT,
                                       .routes = TACTUS_ROUTES_DIRECT},
           STANDARD);
    expect_sender_to_wait();
}
