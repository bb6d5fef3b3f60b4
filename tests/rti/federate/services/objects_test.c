#include "federate/fixture.h"

#include <stdlib.h>
#include <string.h>

SUITE(objects);

#define TAGGED(tag) OPTIONS(tactus_send_options, .user_tag = {tag, sizeof(tag) - 1})

Test(objects, a_name_is_reserved_for_one_federate_and_serves_one_object)
{
    tactus_federate *a = joined("a", PUBLISHES);
    tactus_federate *b = joined("b", PUBLISHES);
    tactus_object van = {0};
    FAILS(a, ILLEGAL_NAME, tactus_reserve_object_instance_name(a, "HLAvan"), "'HLAvan'");
    OK(tactus_reserve_object_instance_name(a, "van"));
    FAILS(a, OBJECT_INSTANCE_NAME_NOT_RESERVED,
          tactus_register_object_instance(a, vehicle, "van", &van), "'van'");
    HEARS(a, "name van OK");
    OK(tactus_reserve_object_instance_name(b, "van"));
    HEARS(b, "name van ObjectInstanceNameInUse");
    GIVES(OBJECT_INSTANCE_NAME_NOT_RESERVED, tactus_register_object_instance(b, car, "van", &van));
    FAILS(b, OBJECT_INSTANCE_NAME_NOT_RESERVED, tactus_release_object_instance_name(b, "van"),
          "'van'");
    OK(tactus_register_object_instance(a, vehicle, "van", &van));
    FAILS(a, OBJECT_INSTANCE_NAME_IN_USE, tactus_register_object_instance(a, car, "van", &van),
          "'van'");
    OK(tactus_delete_object_instance(a, van, UNTIMED, NULL));
    OK(tactus_register_object_instance(a, car, "van", &van));
    HEARS(a, "");
}

Test(objects, a_released_name_is_free_once_no_object_has_it)
{
    tactus_federate *a = joined("a", PUBLISHES);
    tactus_federate *b = joined("b", 0);
    tactus_object van = named_object(a, vehicle, "van");
    OK(tactus_release_object_instance_name(a, "van"));
    flush(a);
    OK(tactus_reserve_object_instance_name(b, "van"));
    HEARS(b, "name van ObjectInstanceNameInUse");
    OK(tactus_delete_object_instance(a, van, UNTIMED, NULL));
    flush(a);
    OK(tactus_reserve_object_instance_name(b, "van"));
    HEARS(b, "name van OK");
    free_early(b);
    named_object(a, vehicle, "van");
}

Test(objects, made_up_names_differ_and_lead_back_to_their_objects_everywhere)
{
    tactus_federate *both[] = {joined("a", PUBLISHES | SUBSCRIBES),
                               joined("b", PUBLISHES | SUBSCRIBES)};
    tactus_object made[2] = {0};
    const char *names[2] = {0};
    for (int i = 0; i < 2; i++) {
        OK(tactus_register_object_instance(both[i], car, NULL, &made[i]));
        OK(tactus_get_object_instance_name(both[i], made[i], &names[i]));
    }
    CHECK(made[0].id != made[1].id && strcmp(names[0], names[1]) != 0);
    for (int i = 0; i < 2; i++) {
        tactus_object found = {0};
        HAS(heard(both[!i]), names[i]);
        OK(tactus_get_object_instance_handle(both[!i], names[i], &found));
        CHECK(found.id == made[i].id);
    }
    for (const char *const *name = NAMES("van", "HLA", "HLAobject-", "HLAobject-01-1"); *name;
         name++)
        FAILS(both[0], OBJECT_INSTANCE_NOT_KNOWN,
              tactus_get_object_instance_handle(both[0], *name, made), *name);
}

Test(objects, a_late_joiner_discovers_each_object_once_and_before_its_reflections)
{
    tactus_federate *a = joined("a", PUBLISHES);
    tactus_object van = named_object(a, vehicle, "van");
    named_object(a, tree, "oak");
    OK(tactus_delete_object_instance(a, named_object(a, car, "wreck"), UNTIMED, NULL));
    named_object(a, car, "cab");
    OK(update(a, van, label, "missed", UNTIMED));
    flush(a);
    tactus_federate *b = joined("b", SUBSCRIBES);
    OK(tactus_subscribe_object_class_attributes(b, vehicle, NULL, 0));
    OK(update(a, van, label, "seen", UNTIMED));
    GIVES(OBJECT_INSTANCE_NOT_KNOWN, tactus_get_object_instance_handle(b, "van", &van));
    HEARS(b, "a:new Vehicle van; a:new Vehicle cab; a:van(label=seen) RO");
}

Test(objects, only_the_owner_updates_and_deletes)
{
    tactus_federate *a = joined("a", PUBLISHES);
    tactus_federate *b = joined("b", PUBLISHES | SUBSCRIBES);
    tactus_object van = named_object(a, vehicle, "van");
    heard(b);
    FAILS(b, ATTRIBUTE_NOT_OWNED, update(b, van, label, "x", UNTIMED), "label", "'van'");
    FAILS(b, DELETE_PRIVILEGE_NOT_HELD, tactus_delete_object_instance(b, van, UNTIMED, NULL),
          "'van'");
    tactus_attribute_value values[] = {{label, "x", 1}, {height, "9", 1}};
    FAILS(a, ATTRIBUTE_NOT_DEFINED,
          tactus_update_attribute_values(a, van, values, 2, UNTIMED, NULL), "Vehicle", "height");
    FAILS(a, INTERACTION_PARAMETER_NOT_DEFINED,
          tactus_send_interaction(a, event, &(tactus_parameter_value){power, "9", 1}, 1, UNTIMED,
                                  NULL),
          "Event", "power");
    HEARS(b, "");
}

Test(objects, user_tags_and_empty_values_arrive_as_they_were_at_the_call)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", SUBSCRIBES);
    tactus_object van = named_object(a, vehicle, "van");
    char value[] = "old";
    OK(tactus_send_interaction(a, event, &(tactus_parameter_value){text, value, 3}, 1, AT(1),
                               TAGGED("one")));
    value[0] = 'X';
    OK(tactus_send_interaction(a, chat, NULL, 0, UNTIMED, NULL));
    OK(tactus_update_attribute_values(a, van, &(tactus_attribute_value){label, NULL, 0}, 1, UNTIMED,
                                      TAGGED("two")));
    OK(tactus_update_attribute_values(a, van, NULL, 0, UNTIMED, TAGGED("no values, no message")));
    OK(tactus_delete_object_instance(a, van, UNTIMED, TAGGED("three")));
    HEARS(b, "a:new Vehicle van; a:Event(text=old)@1 TSO>RO #one; a:Chat() RO; "
             "a:van(label=) RO #two; a:remove van RO #three");
}

Test(objects, values_of_every_length_class_arrive_whole)
{
    static char value[70000];
    tactus_federate *a = joined("a", PUBLISHES);
    tactus_federate *b = joined("b", SUBSCRIBES);
    tactus_parameter_value values[] = {
        {words, value, 255}, {words, value, 256}, {words, value, 65535}, {words, value, 65536}};
    OK(tactus_send_interaction(a, chat, values, 4, UNTIMED, NULL));
    HEARS(b, "a:Chat(words=<255>,words=<256>,words=<65535>,words=<65536>) RO");
}

Test(objects, a_message_past_256_mebibytes_is_refused_unread)
{
    tactus_federate *a = joined("a", PUBLISHES);
    tactus_parameter_value values[] = {{words, "", 128 << 20}, {words, "", 128 << 20}};
    FAILS(a, LIMIT_EXCEEDED, tactus_send_interaction(a, chat, values, 2, UNTIMED, TAGGED("x")),
          "268435456");
    values[1].size = SIZE_MAX;
    GIVES(LIMIT_EXCEEDED, tactus_send_interaction(a, chat, values, 2, UNTIMED, NULL));
    FAILS(a, LIMIT_EXCEEDED,
          tactus_request_class_attribute_value_update(a, car, NULL, 0, (tactus_bytes){"", 1 << 30}),
          "user tag", "1073741824");
}

Test(objects, a_request_reaches_the_owner_with_the_attributes_that_it_owns)
{
    tactus_federate *a = joined("a", PUBLISHES);
    tactus_federate *b = joined("b", SUBSCRIBES);
    tactus_object cab = named_object(a, car, "cab");
    heard(b);
    OK(tactus_request_attribute_value_update(b, cab, NULL, 0, (tactus_bytes){"why", 3}));
    HEARS(a, "provide cab position label #why");
    FAILS(b, ATTRIBUTE_NOT_DEFINED,
          tactus_request_attribute_value_update(b, cab, &wheels, 1, NO_TAG), "Vehicle", "wheels");
    OK(tactus_unpublish_object_class_attributes(a, car, &label, 1));
    OK(tactus_request_attribute_value_update(b, cab, NULL, 0, NO_TAG));
    OK(tactus_request_attribute_value_update(b, cab, &label, 1, NO_TAG));
    OK(tactus_request_attribute_value_update(a, cab, NULL, 0, NO_TAG));
    HEARS(a, "provide cab position");
    OK(tactus_request_attribute_value_update(b, cab, NULL, 0, NO_TAG));
    flush(b);
    OK(tactus_delete_object_instance(a, cab, UNTIMED, NULL));
    HEARS(a, "");
}

Test(objects, a_request_for_a_class_covers_its_subclasses)
{
    tactus_federate *a = joined("a", PUBLISHES);
    tactus_federate *b = joined("b", 0);
    named_object(a, vehicle, "van");
    named_object(a, tree, "oak");
    named_object(a, car, "cab");
    flush(a);
    OK(tactus_request_class_attribute_value_update(b, vehicle, &label, 1, NO_TAG));
    OK(tactus_request_class_attribute_value_update(b, car, NULL, 0, NO_TAG));
    HEARS(a, "provide van label; provide cab label; provide cab position label wheels");
}

Test(objects, a_receive_ordered_removal_waits_for_queued_updates)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", RECEIVER);
    tactus_object van = named_object(a, vehicle, "van");
    OK(update(a, van, position, "1", AT(5)));
    OK(tactus_delete_object_instance(a, van, UNTIMED, NULL));
    OK(tactus_time_advance_request(a, AT(9)));
    OK(tactus_time_advance_request(b, AT(4)));
    HEARS(b, "a:new Vehicle van; grant 4");
    OK(tactus_time_advance_request(b, AT(5)));
    HEARS(b, "a:van(position=1)@5 TSO; a:remove van RO; grant 5");
}

Test(objects, a_removal_stops_waiting_for_updates_that_are_unsubscribed)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", RECEIVER);
    tactus_object van = named_object(a, vehicle, "van");
    OK(update(a, van, position, "1", AT(5)));
    OK(tactus_delete_object_instance(a, van, UNTIMED, NULL));
    OK(tactus_next_message_request(b, AT(5)));
    HEARS(b, "a:new Vehicle van");
    OK(tactus_unsubscribe_object_class_attributes(b, vehicle, NULL, 0));
    GIVES(TIMED_OUT, tactus_wait_for_grant(b, 1, NULL));
    IS(written(b), "a:remove van RO");
}

Test(objects, a_removal_that_stops_waiting_between_advances_comes_in_the_next)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", RECEIVER);
    tactus_object van = named_object(a, vehicle, "van");
    OK(update(a, van, position, "1", AT(5)));
    OK(tactus_delete_object_instance(a, van, UNTIMED, NULL));
    world_settle(the_world);
    OK(tactus_time_advance_request(b, AT(0.5)));
    HEARS(b, "a:new Vehicle van; grant 0.5");
    OK(tactus_unsubscribe_object_class_attributes(b, vehicle, NULL, 0));
    IS(queried(b, tactus_query_lits), "1");
    HEARS(b, "");
    OK(tactus_time_advance_request(b, AT(0.75)));
    HEARS(b, "a:remove van RO; grant 0.75");
}

Test(objects, a_late_regulators_jump_loses_no_receive_ordered_update_to_a_removal)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", RECEIVER);
    tactus_object van = named_object(a, vehicle, "van");
    OK(update(a, van, label, "red", UNTIMED));
    OK(tactus_delete_object_instance(a, van, AT(5), NULL));
    OK(tactus_time_advance_request(a, AT(9)));
    world_settle(the_world);
    IS(queried(b, tactus_query_galt), "10");
    OK(tactus_enable_time_regulation(b, AT(1)));
    HEARS(b, "a:new Vehicle van; a:van(label=red) RO; a:remove van@5 TSO; regulating 9");
}

Test(objects, a_timestamped_removal_in_a_newly_constrained_federates_past_waits_for_no_update)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", SUBSCRIBES);
    OK(tactus_advance_to(b, AT(6), 1));
    OK(tactus_enable_time_constrained(b));
    tactus_object van = named_object(a, vehicle, "van");
    OK(update(a, van, position, "late", AT(7)));
    OK(tactus_delete_object_instance(a, van, AT(5), NULL));
    OK(tactus_time_advance_request(a, AT(9)));
    HEARS(b, "grant 6; a:new Vehicle van; a:remove van@5 TSO>RO; constrained 6");
}

Test(objects, a_timestamped_removal_ends_the_object_at_its_time)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", RECEIVER);
    tactus_object van = named_object(a, vehicle, "van");
    OK(update(a, van, position, "late", AT(7)));
    OK(update(a, van, position, "early", AT(3)));
    FAILS(a, INVALID_LOGICAL_TIME, tactus_delete_object_instance(a, van, AT(0.5), NULL), "0.5");
    OK(tactus_delete_object_instance(a, van, AT(5), NULL));
    OK(tactus_time_advance_request(a, AT(9)));
    OK(tactus_time_advance_request(b, AT(9)));
    HEARS(b, "a:new Vehicle van; a:van(position=early)@3 TSO; a:remove van@5 TSO; grant 9");
}

Test(objects, a_name_is_in_use_while_its_deleter_can_send_before_the_deletion)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", RECEIVER);
    tactus_object second;
    OK(tactus_delete_object_instance(a, named_object(a, vehicle, "van"), AT(5), NULL));
    OK(tactus_advance_to(a, AT(3), 1));
    FAILS(a, OBJECT_INSTANCE_NAME_IN_USE, tactus_register_object_instance(a, car, "van", &second),
          "'van'", "deletion at 5", "from 4");
    OK(tactus_release_object_instance_name(a, "van"));
    GIVES(OBJECT_INSTANCE_NAME_IN_USE, tactus_register_named_object(a, car, "van", 1, &second));
    OK(tactus_advance_to(a, AT(4), 1));
    OK(tactus_register_object_instance(a, car, "van", &second));
    OK(tactus_time_advance_request(a, AT(9)));
    OK(tactus_time_advance_request(b, AT(9)));
    HEARS(b, "a:new Vehicle van; a:remove van@5 TSO; a:new Vehicle van; grant 9");
    tactus_object found = {0};
    OK(tactus_get_object_instance_handle(b, "van", &found));
    CHECK(found.id == second.id);
}

Test(objects, each_bearer_of_a_name_is_discovered_after_the_last_ones_removal_and_loses_nothing)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", RECEIVER);
    for (int time = 1; time <= 3; time++) {
        tactus_object van = named_object(a, vehicle, "van");
        OK(update(a, van, label, (char[]){(char)('0' + time), 0}, UNTIMED));
        OK(update(a, van, position, "p", AT(time)));
        OK(tactus_delete_object_instance(a, van, AT(time), NULL));
        OK(tactus_advance_to(a, AT(time), 1));
    }
    HEARS(b, "a:new Vehicle van");
    OK(tactus_time_advance_request(b, AT(0.5)));
    HEARS(b, "a:van(label=1) RO; grant 0.5");
    OK(tactus_time_advance_request(b, AT(3)));
    HEARS(b, "a:van(position=p)@1 TSO; a:remove van@1 TSO; "
             "a:new Vehicle van; a:van(label=2) RO; a:van(position=p)@2 TSO; a:remove van@2 TSO; "
             "a:new Vehicle van; a:van(label=3) RO; a:van(position=p)@3 TSO; a:remove van@3 TSO; "
             "grant 3");
}

Test(objects, a_discovery_waits_for_a_namesakes_removal_that_waits_for_an_advance)
{
    tactus_federate *a = joined("a", PUBLISHES);
    tactus_federate *b = joined("b", RECEIVER);
    named_object(a, vehicle, "van");
    OK(tactus_resign_federation_execution(a, TACTUS_RESIGN_DELETE_OBJECTS));
    named_object(joined("c", PUBLISHES), vehicle, "van");
    HEARS(b, "a:new Vehicle van");
    OK(tactus_time_advance_request(b, AT(1)));
    HEARS(b, "a:remove van RO; c:new Vehicle van; grant 1");
}

Test(objects, a_federate_cannot_take_the_name_of_an_object_that_it_still_knows)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", RECEIVER | PUBLISHES);
    tactus_object second;
    OK(tactus_delete_object_instance(a, named_object(a, vehicle, "van"), AT(5), NULL));
    OK(tactus_resign_federation_execution(a, TACTUS_RESIGN_NO_ACTION));
    FAILS(b, OBJECT_INSTANCE_NAME_IN_USE, tactus_register_named_object(b, car, "van", 1, &second),
          "'van'", "removal");
    OK(tactus_advance_to(b, AT(5), 1));
    OK(tactus_register_object_instance(b, car, "van", &second));
}

Test(objects, a_message_that_is_due_before_its_object_has_the_name_brings_the_removal_forward)
{
    tactus_federate *a = joined("a", SENDER), *c = joined("c", SENDER);
    tactus_federate *b = joined("b", RECEIVER);
    OK(tactus_delete_object_instance(a, named_object(a, vehicle, "van"), AT(5), NULL));
    OK(tactus_resign_federation_execution(a, TACTUS_RESIGN_NO_ACTION));
    OK(update(c, named_object(c, vehicle, "van"), position, "p", AT(3)));
    OK(tactus_time_advance_request(c, AT(9)));
    OK(tactus_time_advance_request(b, AT(9)));
    HEARS(b, "a:new Vehicle van; a:remove van@5 TSO>RO; c:new Vehicle van; "
             "c:van(position=p)@3 TSO; grant 9");
}
