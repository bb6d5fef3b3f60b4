/* A restore into a federation whose modules came in another order, so that every handle differs. */
#include "save/support.h"

#include <stdio.h>

SAVE_SUITE(order);

static const char BACKWARDS[] =
    "(FED (objects (class ObjectRoot (class Boat (attribute sail reliable receive))"
    "  (class Tree (attribute height reliable timestamp))"
    "  (class Vehicle (class Car (attribute wheels reliable timestamp))"
    "    (attribute label reliable receive) (attribute position reliable timestamp))))"
    " (interactions (class InteractionRoot reliable receive"
    "  (class Chat reliable receive (parameter words)) (class Ping reliable receive)"
    "  (class Event reliable timestamp (class Blast reliable timestamp (parameter power))"
    "    (parameter text)))))";

#define DIMENSION(name) "<dimension><name>" name "</name><upperBound>9</upperBound></dimension>"
#define BOTH "<dimensions><dimension>X</dimension><dimension>Y</dimension></dimensions>"
#define MODULE(body)                                                                               \
    "<objectModel xmlns='http://standards.ieee.org/IEEE1516-2010'>" body "</objectModel>"

static const char ONLY_Y[] = MODULE("<dimensions>" DIMENSION("Y") "</dimensions>");
static const char SPACE[] = MODULE(
    "<objects><objectClass><name>HLAobjectRoot</name><objectClass><name>Tree</name>"
    "<attribute><name>height</name><dimensions><dimension>X</dimension><dimension>Y</dimension>"
    "</dimensions></attribute></objectClass></objectClass></objects>"
    "<interactions><interactionClass><name>HLAinteractionRoot</name>"
    "<interactionClass><name>Chat</name>" BOTH "</interactionClass></interactionClass>"
    "</interactions><dimensions>" DIMENSION("X") DIMENSION("Y") "</dimensions>");

static tactus_federate *a, *b;
static tactus_dimension x, y;
static tactus_region near, watched;
static tactus_object mine, oak;

static void look_up(void)
{
    OK(tactus_get_object_class_handle(a, "Vehicle", &vehicle));
    OK(tactus_get_object_class_handle(a, "Car", &car));
    OK(tactus_get_object_class_handle(a, "Tree", &tree));
    OK(tactus_get_attribute_handle(a, car, "position", &position));
    OK(tactus_get_attribute_handle(a, car, "label", &label));
    OK(tactus_get_attribute_handle(a, car, "wheels", &wheels));
    OK(tactus_get_attribute_handle(a, tree, "height", &height));
    OK(tactus_get_interaction_class_handle(a, "Event", &event));
    OK(tactus_get_interaction_class_handle(a, "Blast", &blast));
    OK(tactus_get_interaction_class_handle(a, "Chat", &chat));
    OK(tactus_get_parameter_handle(a, event, "text", &text));
    OK(tactus_get_parameter_handle(a, chat, "words", &words));
    OK(tactus_get_dimension_handle(a, "X", &x));
    OK(tactus_get_dimension_handle(a, "Y", &y));
}

static void gather(bool backwards, tactus_routes routes)
{
    tactus_fom *model = the_model;
    if (backwards) {
        model = model_of(BACKWARDS, "backwards.fed");
        OK(tactus_fom_load_text(model, ONLY_Y, strlen(ONLY_Y), "y.xml"));
    }
    OK(tactus_fom_load_text(model, SPACE, strlen(SPACE), "space.xml"));
    OK(tactus_create_federation_execution(
        connected(), OPTIONS(tactus_federation_options, .fom = model, .routes = routes)));
    a = taking_part(joined("a", REGULATES));
    b = taking_part(joined("b", CONSTRAINED));
    look_up();
}

static void disband(void)
{
    free_early(a);
    free_early(b);
    world_settle(the_world);
    OK(tactus_destroy_federation_execution(connected(), NULL));
}

static void place(tactus_federate *owner, tactus_region region, uint64_t across, uint64_t down)
{
    OK(tactus_set_range_bounds(owner, region, x, (tactus_range){across, across + 1}));
    OK(tactus_set_range_bounds(owner, region, y, (tactus_range){down, down + 1}));
    OK(tactus_commit_region_modifications(owner, &region, 1));
}

static void declare(void)
{
    OK(tactus_create_region(a, (tactus_dimension[]){x, y}, 2, &near));
    OK(tactus_create_region(b, (tactus_dimension[]){x, y}, 2, &watched));
    place(a, near, 1, 5);
    place(b, watched, 1, 5);
    OK(tactus_publish_object_class_attributes(a, car, NULL, 0));
    OK(tactus_publish_object_class_attributes(a, tree, NULL, 0));
    OK(tactus_publish_interaction_class(a, event));
    OK(tactus_publish_interaction_class(a, chat));
    OK(tactus_publish_object_class_attributes(b, vehicle, &label, 1));
    OK(tactus_publish_interaction_class(b, blast));
    OK(tactus_enable_object_class_relevance_advisory_switch(b));
    OK(tactus_enable_interaction_relevance_advisory_switch(b));
    OK(tactus_enable_attribute_scope_advisory_switch(b));
    OK(tactus_subscribe_object_class_attributes(b, vehicle, NULL, 0));
    OK(tactus_subscribe_interaction_class(b, event));
    OK(tactus_subscribe_interaction_class_with_regions(b, chat, &watched, 1));
    OK(tactus_subscribe_object_class_attributes_with_regions(
        b, tree, &(tactus_attribute_region){watched, &height, 1}, 1));
    mine = named_object(a, car, "mine");
    OK(tactus_register_object_instance_with_regions(
        a, tree, &(tactus_attribute_region){near, &height, 1}, 1, NULL, &oak));
    outcome(ALL(a, b));
    OK(tactus_change_attribute_order_type(a, mine, &label, 1, TACTUS_ORDER_TIMESTAMP));
    OK(tactus_attribute_ownership_acquisition(b, mine, &label, 1, NO_TAG));
    OK(tactus_time_advance_request(b, AT(9)));
}

static tactus_status chat_nearby(const char *value)
{
    return tactus_send_interaction_with_regions(
        a, chat, &(tactus_parameter_value){words, value, strlen(value)}, 1, &near, 1, UNTIMED,
        NULL);
}

static void bustle(const char *value)
{
    tactus_object another;
    OK(send_event(a, value, AT(5)));
    OK(update(a, mine, position, value, AT(6)));
    OK(update(a, oak, height, value, UNTIMED));
    OK(chat_nearby(value));
    OK(tactus_register_object_instance(a, car, NULL, &another));
    OK(tactus_negotiated_attribute_ownership_divestiture(a, another, &label, 1, NO_TAG));
    flush(a);
}

/* b is saved with callbacks of every kind, of which it has read some and not others. */
static void save_in_the_midst(void)
{
    OK(tactus_request_federation_save(a, "one", UNTIMED));
    IS(told(b), "save one");
    written(a), written(b);
    bustle("read");
    OK(tactus_subscribe_interaction_class(a, blast));
    told(b);
    hand_over(b, "");
    bustle("unread");
    OK(tactus_subscribe_object_class_attributes(a, vehicle, &label, 1));
    IS(told(a), "save one");
    hand_over(a, "");
    IS(outcome(ALL(a, b)), "saved one");
}

/* What b hears from the save on. */
static char *sequel(void)
{
    tactus_range range;
    OK(tactus_get_range_bounds(a, near, y, &range));
    CHECK(range.lower == 5);
    OK(chat_nearby("inside"));
    OK(update(a, mine, label, "ordered", AT(7)));
    place(a, near, 5, 1);
    OK(chat_nearby("outside"));
    OK(update(a, oak, height, "outside", UNTIMED));
    place(a, near, 1, 5);
    OK(update(a, oak, height, "inside", UNTIMED));
    OK(tactus_unassociate_regions_for_updates(a, oak, &(tactus_attribute_region){near, &height, 1},
                                              1));
    OK(tactus_unconditional_attribute_ownership_divestiture(a, mine, &label, 1));
    OK(tactus_advance_to(a, AT(20), TACTUS_FOREVER));
    char *first = tac_copy_text(heard(b));
    OK(tactus_unsubscribe_interaction_class_with_regions(b, chat, &watched, 1));
    OK(tactus_unsubscribe_object_class_attributes_with_regions(
        b, tree, &(tactus_attribute_region){watched, &height, 1}, 1));
    OK(tactus_delete_region(b, watched));
    OK(tactus_time_advance_request(b, AT(10)));
    flush(b);
    OK(chat_nearby("unheard"));
    char *all = tac_format("%s; %s", first, heard(b));
    free(first);
    return all;
}

static void go_on_with_other_handles(tactus_routes routes)
{
    gather(false, routes);
    declare();
    save_in_the_midst();
    char *unbroken = sequel();
    const char *const *parts =
        NAMES("Chat(words=read)", "(height=unread)", "new Vehicle", "offered", "send Blast",
              "start Vehicle", "Event(text=unread)@5", "mine(position=read)@6",
              "mine(label=ordered)@7 TSO", "acquired mine label", "Chat(words=inside)", "grant 10");
    for (; *parts; parts++)
        HAS(unbroken, *parts);
    CHECK(!strstr(unbroken, "outside") && !strstr(unbroken, "unheard"));
    tactus_object_class saved_vehicle = vehicle;
    tactus_dimension saved_x = x;
    disband();

    gather(true, routes);
    CHECK(vehicle.id != saved_vehicle.id && x.id != saved_x.id);
    restore_all("one", ALL(a, b));
    char *restored = sequel();
    IS(restored, unbroken);
    free(restored);
    free(unbroken);
}

Test(order, a_relayed_federation_goes_on_with_other_handles)
{
    go_on_with_other_handles(TACTUS_ROUTES_RELAY);
}

Test(order, a_direct_federation_goes_on_with_other_handles)
{
    go_on_with_other_handles(TACTUS_ROUTES_DIRECT);
}

static char counts[128];

static void on_report(tactus_federate *federate, const tactus_interaction *it, void *context)
{
    (void)context;
    tactus_parameter wanted;
    OK(tactus_get_parameter_handle(federate, it->interaction_class, "HLAinteractionCounts",
                                   &wanted));
    for (size_t i = 0; i < it->count; i++) {
        tactus_decoder decoder = tactus_decoder_start(it->values[i].data, it->values[i].size);
        if (it->values[i].parameter.id != wanted.id || !tactus_read_integer32_be(&decoder))
            continue;
        const char *name;
        tactus_interaction_class counted = {(uint32_t)tactus_read_handle(&decoder)};
        OK(tactus_get_interaction_class_name(federate, counted, &name));
        (void)snprintf(counts + strlen(counts), sizeof counts - strlen(counts), "%s=%d ",
                       strrchr(name, '.') + 1, (int)tactus_read_integer32_be(&decoder));
    }
}

static void ask_what_a_has_sent(void)
{
    tactus_interaction_class request;
    tactus_parameter subject;
    const uint8_t handle[12] = {[3] = 8, [11] = (uint8_t)handle_of(a).id};
    OK(tactus_get_interaction_class_handle(b, "HLArequestInteractionsSent", &request));
    OK(tactus_get_parameter_handle(b, request, "HLAfederate", &subject));
    OK(tactus_publish_interaction_class(b, request));
    OK(tactus_send_interaction(b, request, &(tactus_parameter_value){subject, handle, 12}, 1,
                               UNTIMED, NULL));
    flush(b);
}

/* One report is answered before a's image, one after it, and one only after the restore. */
Test(order, each_report_of_the_mom_comes_once_and_with_the_new_handles)
{
    tactus_interaction_class report;
    gather(false, TACTUS_ROUTES_RELAY);
    OK(tactus_disable_time_constrained(b));
    OK(tactus_get_interaction_class_handle(b, "HLAreportInteractionsSent", &report));
    OK(tactus_subscribe_interaction_class(b, report));
    OK(tactus_publish_interaction_class(a, chat));
    OK(send_chat(a, "once", UNTIMED));
    OK(tactus_request_federation_save(a, "one", UNTIMED));
    ask_what_a_has_sent();
    IS(told(a), "save one");
    hand_over(a, "");
    ask_what_a_has_sent();
    told(a);
    ask_what_a_has_sent();
    IS(told(b), "save one");
    hand_over(b, "");
    IS(told(b), "saved one");
    disband();

    gather(true, TACTUS_ROUTES_RELAY);
    b->callbacks.receive_interaction = on_report;
    restore_all("one", ALL(a, b));
    IS(counts, "Chat=1 Chat=1 Chat=1 ");
}

Test(order, the_mom_may_first_be_used_while_a_restore_is_under_way)
{
    tactus_object_class early, late;
    const char *name;
    gather(true, TACTUS_ROUTES_RELAY);
    save_all("one", ALL(a, b));
    disband();
    gather(false, TACTUS_ROUTES_RELAY);
    OK(tactus_request_federation_restore(a, "one"));
    HAS(told(a), "; restore one");
    OK(tactus_get_object_class_handle(b, "HLAmanager.HLAfederation", &early));
    told(b);
    OK(tactus_federate_restore_complete(a));
    OK(tactus_federate_restore_complete(b));
    HAS(outcome(ALL(a, b)), "restored one");
    OK(tactus_get_object_class_name(b, early, &name));
    HAS(name, "HLAfederation");
    OK(tactus_get_object_class_handle(a, "HLAmanager.HLAfederation", &late));
    CHECK(early.id == late.id);
    OK(tactus_subscribe_object_class_attributes(b, early, NULL, 0));
    HAS(heard(b), "new HLAfederation");
}
