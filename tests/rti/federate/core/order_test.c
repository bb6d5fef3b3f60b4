/* Timestamp order and receive order: which a message gets, and when it is delivered. */
#include "federate/fixture.h"

#include <stdio.h>
#include <stdlib.h>

SUITE(order);

Test(order, is_timestamp_only_if_preferred_regulated_stamped_and_constrained)
{
    for (unsigned bits = 0; bits < 16; bits++) {
        bool preferred = bits & 1;
        bool regulating = bits & 2;
        bool stamped = bits & 4;
        bool constrained = bits & 8;
        tactus_federate *a = joined("a", regulating ? SENDER : PUBLISHES);
        tactus_federate *b = joined("b", constrained ? RECEIVER : SUBSCRIBES);
        OK((preferred ? send_event : send_chat)(a, "x", stamped ? AT(5) : UNTIMED));
        free_early(a);
        flush(b);
        OK(tactus_time_advance_request(b, AT(5)));
        bool sent_in_order = preferred && regulating && stamped;
        char expected[80];
        (void)snprintf(expected, sizeof expected, "a:%s=x)%s %s; grant 5",
                       preferred ? "Event(text" : "Chat(words", stamped ? "@5" : "",
                       !sent_in_order ? "RO"
                       : constrained  ? "TSO"
                                      : "TSO>RO");
        HEARS(b, expected);
        close_world();
        open_world();
    }
}

Test(order, attributes_of_different_orders_travel_as_two_messages)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", RECEIVER);
    tactus_object van = named_object(a, vehicle, "van");
    tactus_attribute_value values[] = {{position, "1", 1}, {label, "x", 1}};
    GIVES(INVALID_LOGICAL_TIME, tactus_update_attribute_values(a, van, values, 2, AT(0), NULL));
    OK(tactus_update_attribute_values(a, van, values, 2, AT(5), NULL));
    OK(tactus_time_advance_request(a, AT(9)));
    OK(tactus_time_advance_request(b, AT(4)));
    HEARS(b, "a:new Vehicle van; a:van(label=x)@5 RO; grant 4");
    OK(tactus_time_advance_request(b, AT(5)));
    HEARS(b, "a:van(position=1)@5 TSO; grant 5");
}

Test(order, a_receive_ordered_timestamp_may_lie_in_the_past_but_must_be_a_time)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", SUBSCRIBES);
    OK(tactus_advance_to(a, AT(9), 1));
    OK(send_chat(a, "x", AT(2)));
    FAILS(a, INVALID_LOGICAL_TIME, send_chat(a, "x", AT(-2)), "timestamp", "-2", "negative");
    HEARS(b, "a:Chat(words=x)@2 RO");
}

Test(order, a_timestamp_ordered_message_leaves_with_the_next_waiting_call)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", SUBSCRIBES);
    OK(send_event(a, "x", AT(5)));
    HEARS(b, "");
    GIVES(TIMED_OUT, tactus_evoke_callback(a, 0));
    HEARS(b, "a:Event(text=x)@5 TSO>RO");
}

Test(order, a_constrained_federate_gets_receive_order_only_while_advancing_or_asynchronous)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", RECEIVER);
    FAILS(b, ASYNCHRONOUS_DELIVERY_ALREADY_DISABLED, tactus_disable_asynchronous_delivery(b),
          "off already");
    OK(send_event(a, "timed", AT(9)));
    OK(send_chat(a, "1", UNTIMED));
    HEARS(b, "");
    OK(tactus_enable_asynchronous_delivery(b));
    FAILS(b, ASYNCHRONOUS_DELIVERY_ALREADY_ENABLED, tactus_enable_asynchronous_delivery(b),
          "on already");
    HEARS(b, "a:Chat(words=1) RO");
    OK(tactus_disable_asynchronous_delivery(b));
    OK(send_chat(a, "2", UNTIMED));
    HEARS(b, "");
    OK(tactus_time_advance_request(b, AT(5)));
    HEARS(b, "a:Chat(words=2) RO");
}

Test(order, ceasing_to_be_constrained_hands_over_the_queue_as_it_arrived)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", RECEIVER);
    OK(send_event(a, "1", AT(7)));
    OK(send_chat(a, "2", UNTIMED));
    OK(send_event(a, "3", AT(3)));
    flush(a);
    HEARS(b, "");
    OK(tactus_disable_time_constrained(b));
    HEARS(b, "a:Event(text=1)@7 TSO>RO; a:Chat(words=2) RO; a:Event(text=3)@3 TSO>RO");
}

Test(order, becoming_constrained_orders_the_undelivered_messages_that_lie_ahead)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", SUBSCRIBES);
    OK(tactus_advance_to(b, AT(5), 1));
    OK(send_event(a, "ahead", AT(7)));
    OK(send_event(a, "past", AT(3)));
    OK(tactus_advance_to(a, AT(9), 1));
    OK(tactus_enable_time_constrained(b));
    HEARS(b, "grant 5; a:Event(text=past)@3 TSO>RO; constrained 5");
    OK(tactus_time_advance_request(b, AT(8)));
    HEARS(b, "a:Event(text=ahead)@7 TSO; grant 8");
}

Test(order, ties_go_by_senders_name_and_then_by_sequence)
{
    tactus_federate *z = joined("z", SENDER);
    tactus_federate *b = joined("b", RECEIVER);
    OK(send_event(z, "1", AT(5)));
    OK(send_event(z, "2", AT(5)));
    OK(send_event(z, "0", AT(4)));
    free_early(z);
    HEARS(b, "");
    tactus_federate *a = joined("a", SENDER);
    OK(send_event(a, "3", AT(5)));
    free_early(a);
    OK(tactus_time_advance_request(b, AT(5)));
    HEARS(b, "z:Event(text=0)@4 TSO; a:Event(text=3)@5 TSO; z:Event(text=1)@5 TSO; "
             "z:Event(text=2)@5 TSO; grant 5");
}

Test(order, one_evoke_runs_one_callback_and_a_multiple_one_all_that_have_arrived)
{
    tactus_federate *a = joined("a", PUBLISHES);
    tactus_federate *b = joined("b", SUBSCRIBES);
    for (const char *const *value = NAMES("1", "2", "3", "4"); *value; value++) {
        OK(send_chat(a, *value, UNTIMED));
        world_settle(the_world); /* each is a batch of its own */
    }
    OK(tactus_evoke_callback(b, 0));
    IS(written(b), "a:Chat(words=1) RO");
    OK(tactus_evoke_multiple_callbacks(b, 0));
    IS(written(b), "a:Chat(words=2) RO; a:Chat(words=3) RO; a:Chat(words=4) RO");
    FAILS(b, TIMED_OUT, tactus_evoke_multiple_callbacks(b, 0), "timeout");
}

static void request_again(tactus_federate *federate, const char *line)
{
    if (line[0] == 'g')
        OK(tactus_next_message_request(federate, AT(9)));
}

Test(order, a_multiple_evoke_ends_with_the_first_grant)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", RECEIVER);
    OK(send_event(a, "1", AT(2)));
    OK(send_event(a, "2", AT(3)));
    OK(tactus_advance_to(a, AT(20), 1));
    after_callback = request_again;
    OK(tactus_next_message_request(b, AT(9)));
    OK(tactus_evoke_multiple_callbacks(b, 1));
    IS(written(b), "a:Event(text=1)@2 TSO; grant 2");
}
