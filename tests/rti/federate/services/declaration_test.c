#include "federate/fixture.h"

SUITE(declaration);

static tactus_status send_blast(tactus_federate *federate)
{
    tactus_parameter_value values[] = {{power, "9", 1}, {text, "x", 1}};
    return tactus_send_interaction(federate, blast, values, 2, UNTIMED, NULL);
}

Test(declaration, names_lead_to_handles_and_back)
{
    tactus_federate *a = joined("a", 0);
    const char *name = NULL;
    for (const char *const *form = NAMES("HLAobjectRoot.Vehicle.Car", "Vehicle.Car", "Car"); *form;
         form++) {
        tactus_object_class found = {0};
        OK(tactus_get_object_class_handle(a, *form, &found));
        OK(tactus_get_object_class_name(a, found, &name));
        IS(name, "HLAobjectRoot.Vehicle.Car");
    }
    tactus_interaction_class found = {0};
    OK(tactus_get_interaction_class_handle(a, "Event.Blast", &found));
    OK(tactus_get_interaction_class_name(a, found, &name));
    IS(name, "HLAinteractionRoot.Event.Blast");
}

Test(declaration, a_member_has_one_handle_in_every_subclass)
{
    tactus_federate *a = joined("a", 0);
    const char *name = NULL;
    tactus_attribute attributes[2] = {0};
    OK(tactus_get_attribute_handle(a, vehicle, "label", &attributes[0]));
    OK(tactus_get_attribute_handle(a, car, "label", &attributes[1]));
    OK(tactus_get_attribute_name(a, car, attributes[0], &name));
    IS(name, "label");
    tactus_parameter parameters[2] = {0};
    OK(tactus_get_parameter_handle(a, event, "text", &parameters[0]));
    OK(tactus_get_parameter_handle(a, blast, "text", &parameters[1]));
    OK(tactus_get_parameter_name(a, blast, parameters[0], &name));
    IS(name, "text");
    CHECK(attributes[0].id == attributes[1].id && parameters[0].id == parameters[1].id);
}

Test(declaration, a_name_that_the_model_lacks_or_has_twice_is_not_found)
{
    tactus_federate *a = joined("a", 0);
    tactus_object_class found = {0};
    FAILS(a, NAME_NOT_FOUND, tactus_get_object_class_handle(a, "Vehicel", &found), "Vehicel",
          "Vehicle");
    FAILS(a, NAME_NOT_FOUND,
          tactus_get_interaction_class_handle(a, "Car", &(tactus_interaction_class){0}), "Car");
    FAILS(a, NAME_NOT_FOUND,
          tactus_get_attribute_handle(a, vehicle, "wheels", &(tactus_attribute){0}), "wheels",
          "Vehicle");
    FAILS(a, NAME_NOT_FOUND, tactus_get_parameter_handle(a, event, "power", &(tactus_parameter){0}),
          "power", "Event");
    tactus_fom *toys = model_of("(FED (objects (class ObjectRoot (class Toy (class Car)))))", "t");
    OK(tactus_join_federation_execution(connected(), OPTIONS(tactus_join_options, .fom = toys)));
    flush(a);
    FAILS(a, NAME_NOT_FOUND, tactus_get_object_class_handle(a, "Car", &found), "Toy.Car",
          "Vehicle.Car");
}

Test(declaration, a_member_of_another_class_is_not_defined_and_nothing_is_declared)
{
    tactus_federate *a = joined("a", 0);
    const char *name = NULL;
    tactus_attribute some[] = {position, wheels};
    FAILS(a, ATTRIBUTE_NOT_DEFINED, tactus_publish_object_class_attributes(a, vehicle, some, 2),
          "Vehicle", "wheels", "Car");
    GIVES(OBJECT_CLASS_NOT_PUBLISHED,
          tactus_register_object_instance(a, vehicle, NULL, &(tactus_object){0}));
    FAILS(a, ATTRIBUTE_NOT_DEFINED, tactus_subscribe_object_class_attributes(a, vehicle, some, 2),
          "wheels");
    named_object(joined("b", PUBLISHES), vehicle, "van");
    HEARS(a, "");
    FAILS(a, ATTRIBUTE_NOT_DEFINED, tactus_get_attribute_name(a, tree, label, &name), "Tree",
          "label");
    FAILS(a, INTERACTION_PARAMETER_NOT_DEFINED, tactus_get_parameter_name(a, chat, text, &name),
          "Chat", "text");
}

Test(declaration, publishing_an_interaction_covers_exactly_that_class)
{
    tactus_federate *a = joined("a", 0);
    OK(tactus_unpublish_interaction_class(a, event));
    FAILS(a, INTERACTION_CLASS_NOT_PUBLISHED, send_event(a, "x", UNTIMED), "Event", "publish");
    OK(tactus_publish_interaction_class(a, event));
    OK(send_event(a, "x", UNTIMED));
    FAILS(a, INTERACTION_CLASS_NOT_PUBLISHED, send_blast(a), "Event.Blast");
    OK(tactus_unpublish_interaction_class(a, event));
    GIVES(INTERACTION_CLASS_NOT_PUBLISHED, send_event(a, "x", UNTIMED));
}

Test(declaration, an_interaction_comes_once_as_the_closest_subscribed_class)
{
    tactus_federate *a = joined("a", PUBLISHES | SUBSCRIBES);
    tactus_federate *b = joined("b", SUBSCRIBES);
    OK(send_blast(a));
    HEARS(b, "a:Event(text=x) RO");
    OK(tactus_subscribe_interaction_class(b, blast));
    OK(send_blast(a));
    HEARS(b, "a:Blast(power=9,text=x) RO");
    OK(tactus_unsubscribe_interaction_class(b, event));
    OK(send_event(a, "x", UNTIMED));
    HEARS(b, "");
    HEARS(a, "");
}

Test(declaration, unsubscribing_holds_for_queued_messages)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", RECEIVER);
    tactus_object van = named_object(a, vehicle, "van");
    OK(send_event(a, "x", AT(2)));
    OK(send_chat(a, "y", UNTIMED));
    OK(update(a, van, position, "1", AT(3)));
    OK(update(a, van, label, "kept", UNTIMED));
    OK(tactus_time_advance_request(a, AT(9)));
    HEARS(b, "a:new Vehicle van");
    OK(tactus_unsubscribe_interaction_class(b, event));
    OK(tactus_unsubscribe_interaction_class(b, chat));
    OK(tactus_unsubscribe_object_class_attributes(b, vehicle, &position, 1));
    OK(tactus_next_message_request(b, AT(8)));
    HEARS(b, "a:van(label=kept) RO; grant 8");
}

Test(declaration, a_next_message_request_looks_past_a_message_that_is_unsubscribed_meanwhile)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", RECEIVER);
    OK(send_event(a, "x", AT(2)));
    flush(a);
    OK(tactus_next_message_request(b, AT(8)));
    HEARS(b, "");
    OK(tactus_unsubscribe_interaction_class(b, event));
    OK(tactus_time_advance_request(a, AT(3)));
    HEARS(b, "");
    HEARS(a, "grant 3");
    OK(tactus_time_advance_request(a, AT(9)));
    HEARS(b, "grant 8");
}

Test(declaration, an_object_keeps_the_class_at_which_it_was_discovered)
{
    tactus_federate *a = joined("a", PUBLISHES);
    tactus_federate *b = joined("b", SUBSCRIBES);
    tactus_object cab = named_object(a, car, "cab");
    HEARS(b, "a:new Vehicle cab");
    OK(tactus_subscribe_object_class_attributes(b, car, NULL, 0));
    tactus_attribute_value values[] = {{wheels, "4", 1}, {label, "x", 1}, {position, "1", 1}};
    OK(tactus_update_attribute_values(a, cab, values, 3, UNTIMED, NULL));
    named_object(a, car, "coupe");
    HEARS(b, "a:cab(label=x,position=1) RO; a:new Car coupe");
    tactus_object_class known = {0};
    OK(tactus_get_known_object_class_handle(b, cab, &known));
    CHECK(known.id == vehicle.id);
    OK(tactus_get_known_object_class_handle(a, cab, &known));
    CHECK(known.id == car.id);
}

Test(declaration, subscriptions_add_up_and_a_known_object_outlasts_them)
{
    tactus_federate *a = joined("a", PUBLISHES);
    tactus_federate *b = joined("b", 0);
    tactus_object van = named_object(a, vehicle, "van");
    tactus_attribute_value values[] = {{position, "1", 1}, {label, "x", 1}};
    OK(tactus_subscribe_object_class_attributes(b, vehicle, &label, 1));
    OK(tactus_update_attribute_values(a, van, values, 2, UNTIMED, NULL));
    HEARS(b, "a:new Vehicle van; a:van(label=x) RO");
    OK(tactus_unsubscribe_object_class_attributes(b, vehicle, NULL, 0));
    OK(tactus_update_attribute_values(a, van, values, 2, UNTIMED, NULL));
    HEARS(b, "");
    OK(tactus_subscribe_object_class_attributes(b, vehicle, &label, 1));
    OK(tactus_subscribe_object_class_attributes(b, vehicle, &position, 1));
    OK(tactus_update_attribute_values(a, van, values, 2, UNTIMED, NULL));
    HEARS(b, "a:van(position=1,label=x) RO");
    OK(tactus_unsubscribe_object_class_attributes(b, vehicle, NULL, 0));
    OK(tactus_delete_object_instance(a, van, UNTIMED, NULL));
    HEARS(b, "a:remove van RO");
}

Test(declaration, an_object_owns_what_was_published_when_it_was_registered)
{
    tactus_federate *a = joined("a", 0);
    OK(tactus_publish_object_class_attributes(a, car, &position, 1));
    tactus_object early = named_object(a, car, "early");
    OK(tactus_publish_object_class_attributes(a, car, &wheels, 1));
    tactus_object late = named_object(a, car, "late");
    FAILS(a, ATTRIBUTE_NOT_OWNED, update(a, early, wheels, "4", UNTIMED), "wheels", "'early'");
    OK(update(a, late, wheels, "4", UNTIMED));
    OK(update(a, late, position, "1", UNTIMED));
    OK(tactus_delete_object_instance(a, early, UNTIMED, NULL));
}

Test(declaration, unpublishing_gives_attributes_up_and_the_privilege_goes_with_the_last)
{
    tactus_federate *a = joined("a", PUBLISHES);
    tactus_object van = named_object(a, vehicle, "van");
    tactus_object cab = named_object(a, car, "cab");
    OK(tactus_unpublish_object_class_attributes(a, vehicle, &position, 1));
    GIVES(ATTRIBUTE_NOT_OWNED, update(a, van, position, "1", UNTIMED));
    OK(update(a, van, label, "x", UNTIMED));
    OK(update(a, cab, position, "1", UNTIMED));
    OK(tactus_unpublish_object_class_attributes(a, vehicle, &label, 1));
    FAILS(a, DELETE_PRIVILEGE_NOT_HELD, tactus_delete_object_instance(a, van, UNTIMED, NULL),
          "'van'");
    FAILS(a, OBJECT_CLASS_NOT_PUBLISHED, tactus_register_object_instance(a, vehicle, NULL, &van),
          "Vehicle");
    HEARS(a, "");
}
