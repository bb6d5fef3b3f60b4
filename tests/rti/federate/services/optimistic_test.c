/* Flush queue requests and retraction. */
#include "federate/fixture.h"

SUITE(optimistic);

#define WANTING(handle) OPTIONS(tactus_send_options, .retraction = (handle))

static tactus_retraction offer(tactus_federate *sender, const char *value, double time)
{
    tactus_retraction handle = {{9}, 9};
    OK(tactus_send_interaction(sender, event, &(tactus_parameter_value){text, value, 1}, 1,
                               AT(time), WANTING(&handle)));
    flush(sender);
    return handle;
}

static void move_to(tactus_federate *federate, double time)
{
    OK(tactus_advance_to(federate, AT(time), 1));
    world_settle(the_world);
}

Test(optimistic, flush_delivers_all_in_order_and_grants_the_least_of_request_message_and_galt)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", RECEIVER);
    OK(send_event(a, "y", AT(20)));
    OK(send_event(a, "x", AT(10)));
    flush(a);
    OK(tactus_flush_queue_request(b, AT(15)));
    HEARS(b, "a:Event(text=x)@10 TSO; a:Event(text=y)@20 TSO; grant 1");
    OK(send_event(a, "z", AT(4)));
    move_to(a, 7);
    OK(tactus_flush_queue_request(b, AT(15)));
    HEARS(b, "a:Event(text=z)@4 TSO; grant 4");
    OK(tactus_flush_queue_request(b, AT(6)));
    FAILS(b, IN_TIME_ADVANCING_STATE, tactus_flush_queue_request(b, AT(6)), "6");
    HEARS(b, "grant 6");
    OK(tactus_flush_queue_request(b, AT(15)));
    HEARS(b, "grant 8");
    GIVES(LOGICAL_TIME_ALREADY_PASSED, tactus_flush_queue_request(b, AT(7)));
}

Test(optimistic, flush_with_no_regulator_or_no_constraint_is_granted_in_full)
{
    tactus_federate *b = joined("b", RECEIVER);
    OK(tactus_flush_queue_request(b, AT(15)));
    HEARS(b, "grant 15");
    tactus_federate *a = joined("a", SENDER);
    IS(queried(a, tactus_query_logical_time), "14");
    tactus_federate *c = joined("c", SUBSCRIBES);
    OK(tactus_flush_queue_request(c, AT(99)));
    HEARS(c, "grant 99");
}

Test(optimistic, flusher_promises_the_request_while_it_waits_and_its_grant_afterwards)
{
    tactus_federate *a = joined("a", INSTANT);
    tactus_federate *b = joined("b", PUBLISHES | INSTANT | CONSTRAINED);
    move_to(a, 5);
    OK(tactus_flush_queue_request(b, AT(9)));
    GIVES(INVALID_LOGICAL_TIME, send_event(b, "x", AT(8)));
    HEARS(b, "grant 5");
    OK(send_event(b, "x", AT(5)));
}

Test(optimistic, flush_beside_a_federate_that_waits_for_its_next_message_does_not_creep)
{
    tactus_federate *a = joined("a", INSTANT | CONSTRAINED);
    tactus_federate *b = joined("b", INSTANT | CONSTRAINED);
    OK(tactus_next_message_request(a, AT(1000)));
    HEARS(a, "");
    OK(tactus_flush_queue_request(b, AT(500)));
    HEARS(b, "grant 500");
}

Test(optimistic, flush_keeps_back_what_lies_past_the_end_of_the_run)
{
    create((tactus_federation_options){.until = AT(10)});
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", RECEIVER);
    offer(a, "x", 10);
    offer(a, "y", 11);
    OK(tactus_flush_queue_request(b, AT(50)));
    HEARS(b, "a:Event(text=x)@10 TSO; grant 1");
    move_to(a, 10);
    OK(tactus_flush_queue_request(b, AT(50)));
    HEARS(b, "EndOfRun");
}

Test(optimistic, flush_passes_a_retracted_message_of_a_sender_that_has_left)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", RECEIVER);
    OK(tactus_retract(a, offer(a, "x", 10)));
    OK(tactus_resign_federation_execution(a, TACTUS_RESIGN_NO_ACTION));
    OK(tactus_flush_queue_request(b, AT(50)));
    HEARS(b, "grant 50");
}

Test(optimistic, retracted_message_vanishes_where_queued_and_is_recalled_where_delivered)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *careful = joined("careful", RECEIVER);
    tactus_federate *eager = joined("eager", RECEIVER);
    tactus_federate *unbound = joined("unbound", SUBSCRIBES);
    tactus_federate *idle = joined("idle", SUBSCRIBES);
    tactus_retraction handle = offer(a, "x", 10);
    tactus_federate *late = joined("late", SUBSCRIBES);
    OK(tactus_next_message_request(careful, AT(30)));
    OK(tactus_flush_queue_request(eager, AT(30)));
    HEARS(careful, "");
    HEARS(eager, "a:Event(text=x)@10 TSO; grant 1");
    HEARS(unbound, "a:Event(text=x)@10 TSO>RO");
    OK(tactus_retract(a, handle));
    move_to(a, 40);
    HEARS(careful, "grant 30");
    HEARS(eager, "a:retract 1@10");
    HEARS(unbound, "a:retract 1@10");
    OK(tactus_query_galt(idle, &(tactus_time){0}));
    HEARS(idle, "");
    HEARS(late, "");
}

Test(optimistic, retraction_holds_the_grant_so_that_its_receiver_can_retract_in_turn)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", SENDER | RECEIVER);
    tactus_retraction causes[] = {offer(a, "x", 20), offer(a, "y", 10)};
    OK(tactus_flush_queue_request(b, AT(50)));
    heard(b);
    tactus_retraction effect = offer(b, "z", 12);
    OK(tactus_retract(a, causes[0]));
    OK(tactus_retract(a, causes[1]));
    move_to(a, 40);
    OK(tactus_flush_queue_request(b, AT(50)));
    HEARS(b, "a:retract 1@20; a:retract 2@10; grant 10");
    OK(tactus_retract(b, effect));
}

Test(optimistic, only_the_ordered_part_of_an_update_is_retracted)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", RECEIVER);
    tactus_object van = named_object(a, vehicle, "van");
    tactus_attribute_value values[] = {{position, "p", 1}, {label, "l", 1}};
    tactus_retraction handle;
    OK(tactus_update_attribute_values(a, van, values, 2, AT(5), WANTING(&handle)));
    OK(tactus_retract(a, handle));
    move_to(a, 9);
    OK(tactus_time_advance_request(b, AT(9)));
    HEARS(b, "a:new Vehicle van; a:van(label=l)@5 RO; grant 9");
    OK(tactus_update_attribute_values(a, van, values + 1, 1, AT(15), WANTING(&handle)));
    CHECK(handle.id == 0);
    handle.id = 1;
    OK(tactus_delete_object_instance(a, van, AT(15), WANTING(&handle)));
    CHECK(handle.id == 0);
}

Test(optimistic, retract_needs_its_own_handle_and_a_timestamp_after_time_plus_lookahead)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", SENDER | CONSTRAINED);
    tactus_retraction at_edge = offer(b, "x", 1);
    tactus_retraction near = offer(b, "x", 6);
    tactus_retraction far = offer(b, "x", 6.5);
    tactus_retraction kept = offer(b, "x", 99);
    offer(a, "x", 6);
    FAILS(b, MESSAGE_CAN_NO_LONGER_BE_RETRACTED, tactus_retract(b, at_edge), "only after 1");
    GIVES(INVALID_MESSAGE_RETRACTION_HANDLE, tactus_retract(a, at_edge));
    GIVES(INVALID_MESSAGE_RETRACTION_HANDLE, tactus_retract(b, (tactus_retraction){0}));
    GIVES(INVALID_MESSAGE_RETRACTION_HANDLE, tactus_retract(b, (tactus_retraction){far.sender, 9}));
    OK(tactus_next_message_request(b, AT(5)));
    FAILS(b, MESSAGE_CAN_NO_LONGER_BE_RETRACTED, tactus_retract(b, near), "only after 6");
    OK(tactus_retract(b, far));
    FAILS(b, MESSAGE_CAN_NO_LONGER_BE_RETRACTED, tactus_retract(b, far), "retracted already");
    OK(tactus_disable_time_regulation(b));
    GIVES(TIME_REGULATION_IS_NOT_ENABLED, tactus_retract(b, kept));
}

Test(optimistic, old_handle_outlasts_a_thousand_that_have_become_final)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", SUBSCRIBES);
    tactus_retraction old = offer(a, "x", 5000);
    for (int step = 1; step <= 1000; step++) {
        offer(a, "y", step + 2);
        move_to(a, step);
        heard(b);
    }
    OK(tactus_retract(a, old));
    HEARS(b, "a:retract 1@5000");
}

Test(optimistic, answer_to_an_abandoned_flush_does_not_grant_the_next)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", RECEIVER);
    world_hold_down(link_of(b), true);
    OK(tactus_flush_queue_request(b, AT(0)));
    world_settle(the_world);
    OK(tactus_disable_time_constrained(b));
    HEARS(b, "grant 0");
    OK(tactus_enable_time_constrained(b));
    heard(b);
    offer(a, "x", 10);
    OK(tactus_flush_queue_request(b, AT(50)));
    world_hold_down(link_of(b), false);
    HEARS(b, "a:Event(text=x)@10 TSO; grant 1");
}

/* b is granted at 5 and may send there, so c's answer at 5 must still be able to reach it. */
Test(optimistic, flush_at_an_exclusive_galt_leaves_room_for_a_zero_delay_answer)
{
    tactus_federate *a = joined("a", INSTANT);
    tactus_federate *b = joined("b", PUBLISHES | INSTANT | RECEIVER);
    tactus_federate *c = joined("c", PUBLISHES | INSTANT | RECEIVER);
    move_to(a, 5);
    OK(tactus_next_message_request_available(c, AT(50)));
    HEARS(c, "");
    OK(tactus_flush_queue_request(b, AT(50)));
    HEARS(b, "grant 5");
    offer(b, "x", 5);
    HEARS(c, "b:Event(text=x)@5 TSO; grant 5");
    offer(c, "y", 5);
    OK(tactus_flush_queue_request(b, AT(50)));
    HEARS(b, "c:Event(text=y)@5 TSO; grant 5");
}

Test(optimistic, dropped_message_is_not_recalled)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", RECEIVER);
    tactus_retraction handle = offer(a, "x", 10);
    OK(tactus_unsubscribe_interaction_class(b, event));
    OK(tactus_flush_queue_request(b, AT(50)));
    HEARS(b, "grant 1");
    OK(tactus_retract(a, handle));
    HEARS(b, "");
}

Test(optimistic, retraction_on_its_way_holds_back_those_that_its_receiver_has_sent_to)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", SENDER | RECEIVER);
    tactus_federate *c = joined("c", RECEIVER);
    tactus_retraction cause = offer(a, "x", 10);
    OK(tactus_flush_queue_request(b, AT(50)));
    heard(b);
    tactus_retraction effect = offer(b, "y", 12);
    OK(tactus_next_message_request(b, AT(50)));
    OK(tactus_time_advance_request(c, AT(30)));
    world_settle(the_world);
    OK(tactus_retract(a, cause));
    move_to(a, 40);
    HEARS(c, "");
    HEARS(b, "a:retract 1@10; grant 10");
    OK(tactus_retract(b, effect));
    move_to(b, 35);
    HEARS(c, "grant 30");
}
