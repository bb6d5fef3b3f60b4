/* Order and transportation types, several names at once, and holding callbacks back. */
#include "federate/fixture.h"

SUITE(small_services);

#define BEST_EFFORT TACTUS_TRANSPORTATION_BEST_EFFORT
#define RELIABLE TACTUS_TRANSPORTATION_RELIABLE

Test(small_services, a_changed_order_holds_for_one_object_while_it_is_owned)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", SUBSCRIBES);
    tactus_object bus = named_object(a, vehicle, "bus");
    tactus_object van = named_object(a, vehicle, "van");
    heard(b);
    OK(tactus_change_attribute_order_type(a, bus, NULL, 0, TACTUS_ORDER_RECEIVE));
    OK(tactus_change_attribute_order_type(a, bus, &label, 1, TACTUS_ORDER_TIMESTAMP));
    GIVES(INVALID_LOGICAL_TIME, update(a, bus, label, "early", AT(0)));
    OK(update(a, bus, label, "1", AT(2)));
    OK(update(a, van, label, "2", AT(2)));
    OK(update(a, bus, position, "3", AT(0)));
    HEARS(b, "a:bus(label=1)@2 TSO>RO; a:van(label=2)@2 RO; a:bus(position=3)@0 RO");
    OK(tactus_unconditional_attribute_ownership_divestiture(a, bus, &label, 1));
    GIVES(ATTRIBUTE_NOT_OWNED,
          tactus_change_attribute_order_type(a, bus, &label, 1, TACTUS_ORDER_RECEIVE));
    OK(tactus_attribute_ownership_acquisition_if_available(a, bus, &label, 1));
    HEARS(a, "acquired bus label");
    OK(update(a, bus, label, "4", AT(2)));
    OK(tactus_delete_object_instance(a, bus, AT(2), NULL));
    HEARS(b, "a:bus(label=4)@2 RO; a:remove bus@2 RO");
}

Test(small_services, a_changed_order_holds_for_one_class_while_it_is_published)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", RECEIVER);
    OK(tactus_change_interaction_order_type(a, chat, TACTUS_ORDER_TIMESTAMP));
    OK(tactus_change_interaction_order_type(a, event, TACTUS_ORDER_RECEIVE));
    OK(send_chat(a, "1", AT(2)));
    OK(send_event(a, "2", AT(3)));
    OK(tactus_unpublish_interaction_class(a, event));
    FAILS(a, INTERACTION_CLASS_NOT_PUBLISHED,
          tactus_change_interaction_order_type(a, event, TACTUS_ORDER_RECEIVE), "Event");
    OK(tactus_publish_interaction_class(a, event));
    OK(send_event(a, "3", AT(3)));
    OK(tactus_time_advance_request(a, AT(5)));
    OK(tactus_time_advance_request(b, AT(5)));
    HEARS(b, "a:Event(text=2)@3 RO; a:Chat(words=1)@2 TSO; a:Event(text=3)@3 TSO; grant 5");
}

Test(small_services, anyone_may_ask_for_the_transportation_that_an_owner_uses)
{
    tactus_federate *a = joined("a", PUBLISHES);
    tactus_federate *b = joined("b", SUBSCRIBES);
    tactus_object bus = named_object(a, vehicle, "bus");
    heard(b);
    OK(tactus_request_attribute_transportation_type_change(a, bus, &label, 1, BEST_EFFORT));
    FAILS(a, ATTRIBUTE_ALREADY_BEING_CHANGED,
          tactus_request_attribute_transportation_type_change(a, bus, NULL, 0, RELIABLE), "label");
    GIVES(ATTRIBUTE_NOT_OWNED,
          tactus_request_attribute_transportation_type_change(b, bus, &label, 1, RELIABLE));
    HEARS(a, "HLAbestEffort bus label");
    OK(tactus_query_attribute_transportation_type(b, bus, label));
    OK(tactus_query_attribute_transportation_type(b, bus, position));
    HEARS(b, "HLAbestEffort bus label #report; HLAreliable bus position #report");
    OK(update(a, bus, label, "x", UNTIMED));
    OK(tactus_unconditional_attribute_ownership_divestiture(a, bus, &label, 1));
    OK(tactus_attribute_ownership_acquisition_if_available(a, bus, &label, 1));
    heard(a);
    OK(tactus_query_attribute_transportation_type(b, bus, label));
    HEARS(b, "a:bus(label=x) RO; HLAreliable bus label #report");
}

Test(small_services, each_sender_has_its_own_transportation_and_starts_with_the_models)
{
    tactus_federate *a = joined("a", 0);
    tactus_federate *b = connected();
    tactus_fom *more = model_of("(FED (objects) (interactions (class InteractionRoot reliable "
                                "receive (class Ping best_effort receive))))",
                                "more.fed");
    OK(tactus_join(b, OPTIONS(tactus_setup, .name = "b", .fom = more), 1));
    tactus_interaction_class ping = {0};
    OK(tactus_get_interaction_class_handle(b, "Ping", &ping));
    GIVES(INTERACTION_CLASS_NOT_PUBLISHED,
          tactus_request_interaction_transportation_type_change(b, ping, RELIABLE));
    OK(tactus_publish_interaction_class(b, ping));
    OK(tactus_request_interaction_transportation_type_change(b, ping, RELIABLE));
    FAILS(b, INTERACTION_CLASS_ALREADY_BEING_CHANGED,
          tactus_request_interaction_transportation_type_change(b, ping, BEST_EFFORT), "Ping");
    HEARS(b, "HLAreliable now Ping");
    heard(a);
    OK(tactus_query_interaction_transportation_type(a, handle_of(b), ping));
    OK(tactus_query_interaction_transportation_type(a, handle_of(a), ping));
    HEARS(a, "HLAreliable b Ping; HLAbestEffort a Ping");
    OK(tactus_request_interaction_transportation_type_change(b, ping, BEST_EFFORT));
}

Test(small_services, types_have_the_standards_names_and_wrong_arguments_are_refused)
{
    tactus_federate *a = joined("a", PUBLISHES);
    tactus_object bus = named_object(a, vehicle, "bus");
    tactus_order order = 0;
    tactus_transportation type = 0;
    const char *name = NULL;
    OK(tactus_get_order_type(a, "TimeStamp", &order));
    OK(tactus_get_transportation_type(a, "HLAbestEffort", &type));
    CHECK(order == TACTUS_ORDER_TIMESTAMP && type == BEST_EFFORT);
    OK(tactus_get_order_name(a, TACTUS_ORDER_RECEIVE, &name));
    IS(name, "Receive");
    FAILS(a, INVALID_ORDER_NAME, tactus_get_order_type(a, "Random", &order), "'Random'");
    GIVES(INVALID_TRANSPORTATION_NAME, tactus_get_transportation_type(a, "post", &type));
    GIVES(INVALID_ORDER_TYPE, tactus_get_order_name(a, 0, &name));
    GIVES(INVALID_TRANSPORTATION_TYPE, tactus_get_transportation_name(a, 3, &name));
    GIVES(INVALID_ARGUMENT, tactus_get_order_type(a, NULL, &order));
    GIVES(INVALID_ARGUMENT, tactus_get_order_name(a, order, NULL));
    GIVES(INVALID_ARGUMENT, tactus_get_transportation_type(a, "HLAreliable", NULL));
    GIVES(INVALID_ARGUMENT, tactus_get_transportation_name(NULL, type, &name));
    GIVES(INVALID_ORDER_TYPE, tactus_change_attribute_order_type(a, bus, NULL, 0, 7));
    GIVES(INVALID_ORDER_TYPE, tactus_change_interaction_order_type(a, chat, 0));
    GIVES(INVALID_TRANSPORTATION_TYPE,
          tactus_request_attribute_transportation_type_change(a, bus, NULL, 0, 0));
    GIVES(INVALID_TRANSPORTATION_TYPE,
          tactus_request_interaction_transportation_type_change(a, chat, 0));
    GIVES(ATTRIBUTE_NOT_DEFINED, tactus_query_attribute_transportation_type(a, bus, wheels));
    GIVES(INVALID_FEDERATE_HANDLE,
          tactus_query_interaction_transportation_type(a, (tactus_federate_handle){99}, chat));
    OK(tactus_delete_object_instance(a, bus, UNTIMED, NULL));
    for (int i = 0; i < 2; i++, a = NULL) {
        tactus_status of_object = a ? TACTUS_OBJECT_INSTANCE_NOT_KNOWN : TACTUS_INVALID_ARGUMENT;
        tactus_status of_class = a ? TACTUS_INTERACTION_CLASS_NOT_DEFINED : TACTUS_INVALID_ARGUMENT;
        tactus_interaction_class none = {99};
        CHECK(tactus_change_attribute_order_type(a, bus, NULL, 0, order) == of_object);
        CHECK(tactus_request_attribute_transportation_type_change(a, bus, NULL, 0, type) ==
              of_object);
        CHECK(tactus_query_attribute_transportation_type(a, bus, label) == of_object);
        CHECK(tactus_change_interaction_order_type(a, none, order) == of_class);
        CHECK(tactus_request_interaction_transportation_type_change(a, none, type) == of_class);
        CHECK(tactus_query_interaction_transportation_type(a, (tactus_federate_handle){1}, none) ==
              of_class);
    }
}

Test(small_services, several_names_are_reserved_and_released_all_or_none)
{
    tactus_federate *a = joined("a", PUBLISHES);
    tactus_federate *b = joined("b", 0);
    OK(tactus_reserve_multiple_object_instance_names(a, NAMES("x", "y", "x"), 3));
    HEARS(a, "names x y x OK");
    OK(tactus_reserve_multiple_object_instance_names(b, NAMES("z", "y"), 2));
    HEARS(b, "names z y ObjectInstanceNameInUse");
    named_object(a, vehicle, "z");
    FAILS(a, OBJECT_INSTANCE_NAME_NOT_RESERVED,
          tactus_release_multiple_object_instance_names(a, NAMES("x", "w"), 2), "'w'");
    OK(tactus_release_multiple_object_instance_names(a, NAMES("x", "y", "x"), 3));
    world_settle(the_world);
    OK(tactus_reserve_multiple_object_instance_names(b, NAMES("x", "y"), 2));
    HEARS(b, "names x y OK");
    GIVES(NAME_SET_WAS_EMPTY, tactus_reserve_multiple_object_instance_names(a, NULL, 0));
    GIVES(ILLEGAL_NAME, tactus_reserve_multiple_object_instance_names(a, NAMES("v", "HLAv"), 2));
    GIVES(INVALID_ARGUMENT, tactus_reserve_multiple_object_instance_names(a, NAMES("v"), 2));
    GIVES(INVALID_ARGUMENT, tactus_reserve_multiple_object_instance_names(NULL, NAMES("v"), 1));
    GIVES(INVALID_ARGUMENT, tactus_release_multiple_object_instance_names(b, NAMES("x"), 2));
    GIVES(INVALID_ARGUMENT, tactus_release_multiple_object_instance_names(b, NULL, 1));
    HEARS(a, "");
}

static void disable(tactus_federate *federate, const char *line)
{
    (void)line;
    after_callback = NULL;
    OK(tactus_disable_callbacks(federate));
}

Test(small_services, disabled_callbacks_wait_in_their_order)
{
    tactus_federate *a = joined("a", PUBLISHES);
    tactus_federate *b = joined("b", SUBSCRIBES);
    OK(send_chat(a, "1", UNTIMED));
    OK(send_chat(a, "2", UNTIMED));
    world_settle(the_world);
    after_callback = disable;
    OK(tactus_evoke_multiple_callbacks(b, 1));
    IS(written(b), "a:Chat(words=1) RO");
    GIVES(TIMED_OUT, tactus_advance_to(b, AT(1), 1));
    FAILS(b, CALLBACKS_DISABLED, tactus_wait_for_grant(b, TACTUS_FOREVER, NULL),
          "tactus_enable_callbacks");
    IS(written(b), "");
    OK(tactus_enable_callbacks(b));
    HEARS(b, "a:Chat(words=2) RO; grant 1");
    GIVES(INVALID_ARGUMENT, tactus_enable_callbacks(NULL));
    GIVES(INVALID_ARGUMENT, tactus_disable_callbacks(NULL));
}

Test(small_services, the_callback_for_a_lost_connection_waits_too)
{
    tactus_federate *a = joined("a", 0);
    OK(tactus_disable_callbacks(a));
    world_forge_up(link_of(a), (tactus_bytes){"?", 1});
    GIVES(CONNECTION_LOST, tactus_evoke_callback(a, 1));
    GIVES(CONNECTION_LOST, tactus_advance_to(a, AT(1), 1));
    IS(written(a), "");
    OK(tactus_enable_callbacks(a));
    HAS(heard(a), "malformed frame; ConnectionLost");
}
