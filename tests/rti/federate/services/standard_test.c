/* What the option `standard` changes in synchronization, time and retraction. */
#include "federate/core/federate.h"

/* Last, since its handles would be shadowed by the parameters of the other. */
#include "federate/fixture.h"

SUITE(standard_messages);

static tactus_federate *standard(const char *name, unsigned roles)
{
    tactus_federate *federate = joined(name, roles);
    federate->standard = true;
    return federate;
}

static tactus_retraction delete_at(tactus_federate *federate, tactus_object object, double time)
{
    tactus_retraction handle;
    OK(tactus_delete_object_instance(federate, object, AT(time),
                                     OPTIONS(tactus_send_options, .retraction = &handle)));
    flush(federate);
    return handle;
}

static tactus_object new_van(tactus_federate *federate)
{
    tactus_object object = named_object(federate, car, "van");
    OK(tactus_change_attribute_order_type(federate, object, &privilege, 1, TACTUS_ORDER_TIMESTAMP));
    return object;
}

Test(standard_messages, a_handle_that_was_never_given_is_refused_and_one_that_has_left_is_reported)
{
    tactus_federate *a = standard("a", 0), *b = joined("b", 0);
    tactus_federate_handle gone = handle_of(b), never = {99};
    free_early(b);
    heard(a);
    GIVES(INVALID_FEDERATE_HANDLE,
          tactus_register_federation_synchronization_point(a, "p", NO_TAG, &never, 1));
    OK(tactus_register_federation_synchronization_point(a, "p", NO_TAG, &gone, 1));
    HEARS(a, "point p SynchronizationSetMemberNotJoined");
    uint64_t value;
    GIVES(INVALID_FEDERATE_HANDLE, tactus_normalize_federate_handle(a, never, &value));
    OK(tactus_normalize_federate_handle(a, gone, &value));
    CHECK(value == gone.id);
    OK(tactus_normalize_service_group(a, TACTUS_TIME_MANAGEMENT, &value));
    CHECK(value == 4);
    GIVES(INVALID_SERVICE_GROUP, tactus_normalize_service_group(a, 7, &value));
}

Test(standard_messages, a_point_may_be_achieved_again_until_it_is_passed)
{
    tactus_federate *a = standard("a", 0);
    OK(tactus_register_federation_synchronization_point(a, "p", NO_TAG, NULL, 0));
    heard(a);
    OK(tactus_synchronization_point_achieved(a, "p", true));
    OK(tactus_synchronization_point_achieved(a, "p", false));
    HEARS(a, "synchronized p");
    GIVES(SYNCHRONIZATION_POINT_LABEL_NOT_ANNOUNCED,
          tactus_synchronization_point_achieved(a, "p", true));
}

Test(standard_messages, a_request_sets_the_least_timestamp_until_its_grant_has_been_delivered)
{
    tactus_federate *a = joined("a", SENDER), *b = standard("b", SENDER | RECEIVER);
    OK(send_event(a, "x", AT(3)));
    OK(tactus_time_advance_request(a, AT(20)));
    OK(tactus_next_message_request(b, AT(10)));
    OK(tactus_evoke_callback(b, 1));
    IS(written(b), "a:Event(text=x)@3 TSO");
    FAILS(b, INVALID_LOGICAL_TIME, send_event(b, "y", AT(4)), "advancing to 10", "from 11");
    GIVES(IN_TIME_ADVANCING_STATE, tactus_time_advance_request(b, AT(12)));
    OK(send_event(b, "y", AT(11)));
    HEARS(b, "grant 3");
    OK(send_event(b, "y", AT(4)));
}

Test(standard_messages, a_retracted_deletion_never_reaches_a_constrained_federate)
{
    tactus_federate *a = standard("a", SENDER), *b = joined("b", RECEIVER);
    tactus_object van = new_van(a);
    tactus_retraction handle = delete_at(a, van, 5);
    GIVES(OBJECT_INSTANCE_NOT_KNOWN, update(a, van, position, "x", AT(6)));
    tactus_federate *late = joined("late", SUBSCRIBES);
    HEARS(late, "");
    OK(tactus_retract(a, handle));
    GIVES(MESSAGE_CAN_NO_LONGER_BE_RETRACTED, tactus_retract(a, handle));
    OK(update(a, van, position, "x", AT(6)));
    GIVES(OBJECT_INSTANCE_NAME_IN_USE,
          tactus_register_object_instance(a, car, "van", &(tactus_object){0}));
    delete_at(a, van, 8);
    OK(tactus_time_advance_request(a, AT(10)));
    OK(tactus_time_advance_request(b, AT(10)));
    HEARS(b, "a:new Vehicle van; a:van(position=x)@6 TSO; a:remove van@8 TSO; grant 10");
    HEARS(late, "a:new Vehicle van; a:van(position=x)@6 TSO>RO; a:remove van@8 TSO>RO");
}

Test(standard_messages, a_retracted_removal_gives_each_owner_its_attributes_back)
{
    tactus_federate *a = standard("a", SENDER), *b = joined("b", PUBLISHES | SUBSCRIBES);
    OK(tactus_publish_object_class_attributes(b, vehicle, NULL, 0));
    tactus_object van = new_van(a);
    OK(tactus_unconditional_attribute_ownership_divestiture(a, van, &label, 1));
    heard(b);
    OK(tactus_attribute_ownership_acquisition(b, van, &label, 1, NO_TAG));
    HAS(heard(b), "acquired van label");
    tactus_federate *c = joined("c", SUBSCRIBES);
    tactus_retraction handle = delete_at(a, van, 5);
    HEARS(b, "a:remove van@5 TSO>RO");
    GIVES(OBJECT_INSTANCE_NOT_KNOWN, update(b, van, label, "x", UNTIMED));
    heard(c);
    OK(tactus_retract(a, handle));
    HEARS(b, "a:retract 1@5");
    OK(update(b, van, label, "x", UNTIMED));
    HEARS(c, "a:retract 1@5; b:van(label=x) RO");
}

static size_t objects_left(tactus_federate *federate)
{
    const tactus_report *report;
    world_settle(the_world);
    OK(tactus_list_federation_executions(federate, &report));
    return report->federations[0]->object_count;
}

Test(standard_messages, a_deletion_becomes_final_with_its_senders_promise)
{
    tactus_federate *a = standard("a", SENDER), *b = joined("b", SUBSCRIBES);
    tactus_retraction handle = delete_at(a, new_van(a), 5);
    HEARS(b, "a:new Vehicle van; a:remove van@5 TSO>RO");
    OK(tactus_time_advance_request(a, AT(4)));
    heard(a);
    GIVES(MESSAGE_CAN_NO_LONGER_BE_RETRACTED, tactus_retract(a, handle));
    CHECK(objects_left(a) == 0);
    tactus_object second;
    OK(tactus_register_object_instance(a, car, "van", &second));
    HEARS(b, "a:new Vehicle van");
}

Test(standard_messages, a_deletion_stands_once_another_federate_holds_the_name)
{
    tactus_federate *a = standard("a", SENDER), *b = joined("b", 0);
    tactus_retraction handle = delete_at(a, new_van(a), 5);
    OK(tactus_release_object_instance_name(a, "van"));
    world_settle(the_world);
    OK(tactus_reserve_object_instance_name(b, "van"));
    HEARS(b, "name van OK");
    FAILS(a, MESSAGE_CAN_NO_LONGER_BE_RETRACTED, tactus_retract(a, handle), "name");
}

Test(standard_messages, without_the_option_a_deletion_has_no_handle)
{
    tactus_federate *a = joined("a", SENDER);
    CHECK(delete_at(a, new_van(a), 5).id == 0);
}
