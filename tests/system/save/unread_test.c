/* A save needs no call of a federate after its federate_save_complete. */
#include "save/support.h"

#include <unistd.h>

SAVE_SUITE(unread);

static bool is_saved(void)
{
    world_settle(the_world);
    return access("saves/tactus.one.save", F_OK) == 0;
}

static void save_with_no_further_call(tactus_routes routes)
{
    create((tactus_federation_options){.routes = routes});
    tactus_federate *a = taking_part(joined("a", SENDER)), *b = taking_part(joined("b", RECEIVER));
    OK(tactus_time_advance_request(b, AT(9)));
    outcome(ALL(a, b));
    OK(tactus_request_federation_save(a, "one", UNTIMED));
    IS(told(b), "save one");
    world_slow_bodies(the_world, 0);
    OK(send_event(a, "announced", AT(6)));
    flush(a);
    told(b);
    hand_over(b, "");
    OK(send_event(a, "later", AT(5)));
    OK(send_chat(a, "last", UNTIMED));
    OK(tactus_time_advance_request(a, AT(20)));
    IS(told(a), "save one");
    CHECK(!is_saved());
    hand_over(a, "");
    CHECK(is_saved());
    IS(outcome(ALL(a, b)), "saved one");
    for (int life = 0; life < 2; life++) {
        HEARS(b, "a:Chat(words=last) RO; a:Event(text=later)@5 TSO; "
                 "a:Event(text=announced)@6 TSO; grant 9");
        restore_all("one", ALL(a, b));
    }
}

Test(unread, relayed_messages_that_follow_an_image_are_saved)
{
    save_with_no_further_call(TACTUS_ROUTES_RELAY);
}

Test(unread, direct_messages_that_follow_an_image_are_saved)
{
    save_with_no_further_call(TACTUS_ROUTES_DIRECT);
}

Test(unread, a_body_without_its_notice_and_a_notice_for_an_unknown_receiver_are_saved)
{
    create((tactus_federation_options){.routes = TACTUS_ROUTES_DIRECT});
    tactus_federate *a = taking_part(joined("a", SENDER)), *b = taking_part(joined("b", RECEIVER));
    tactus_federate *c = taking_part(joined("c", CONSTRAINED));
    OK(tactus_time_advance_request(b, AT(9)));
    OK(tactus_time_advance_request(c, AT(9)));
    outcome(ALL(a, b, c));
    world_hold_down(link_of(a), true);
    OK(tactus_request_federation_save(b, "one", UNTIMED));
    OK(tactus_subscribe_interaction_class(c, event)); /* a has yet to read this */
    outcome(ALL(b, c));
    OK(send_event(a, "wanted", AT(5)));
    OK(tactus_advance_to(a, AT(1), TACTUS_FOREVER)); /* which sends its notice */
    OK(send_event(a, "shelved", AT(6)));
    outcome(ALL(b, c));
    hand_over(b, "");
    hand_over(c, "");
    world_hold_down(link_of(a), false);
    OK(tactus_time_advance_request(a, AT(20)));
    IS(told(a), "save one");
    hand_over(a, "");
    IS(outcome(ALL(a, b, c)), "saved one");
    for (int life = 0; life < 2; life++) {
        HEARS(b, "a:Event(text=wanted)@5 TSO; a:Event(text=shelved)@6 TSO; grant 9");
        HEARS(c, "a:Event(text=wanted)@5 TSO; a:Event(text=shelved)@6 TSO; grant 9");
        restore_all("one", ALL(a, b, c));
    }
}

Test(unread, the_last_federate_may_resign_at_once)
{
    tactus_federate *a = taking_part(joined("a", 0)), *b = taking_part(joined("b", 0));
    OK(tactus_request_federation_save(a, "one", UNTIMED));
    outcome(ALL(a, b));
    hand_over(a, "");
    world_settle(the_world);
    hand_over(b, "");
    OK(tactus_resign_federation_execution(b, 0));
    IS(told(a), "saved one");
}

static size_t received;

static void count(tactus_federate *federate, const tactus_interaction *it, void *context)
{
    (void)federate, (void)it, (void)context;
    received++;
}

Test(unread, bodies_that_are_acknowledged_after_an_image_are_saved)
{
    enum { COUNT = 12 };
    static char large[100000];
    memset(large, 'x', sizeof large - 1);
    create((tactus_federation_options){.routes = TACTUS_ROUTES_DIRECT});
    tactus_federate *a = taking_part(joined("a", PUBLISHES));
    tactus_federate *b = taking_part(joined("b", SUBSCRIBES));
    b->callbacks.receive_interaction = count;
    outcome(ALL(a, b));
    OK(tactus_request_federation_save(a, "one", UNTIMED));
    IS(told(b), "save one");
    hand_over(b, "");
    for (int i = 0; i < COUNT; i++) {
        OK(send_chat(a, large, UNTIMED));
        told(b);
        flush(a);
    }
    CHECK(world_bodies_landed(the_world) == COUNT);
    IS(told(a), "save one");
    hand_over(a, "");
    IS(outcome(ALL(a, b)), "saved one");
    CHECK(received == COUNT);
    restore_all("one", ALL(a, b));
    CHECK(received == 2 * (size_t)COUNT);
}

Test(unread, a_save_that_no_restore_could_send_fails)
{
    enum { MIB = 1 << 20 };
    static char large[20 * MIB];
    memset(large, 'x', sizeof large - 1);
    world_limit(the_world, (tactus_limits){.message_size = sizeof large, .fom_size = MIB});
    tactus_federate *a = taking_part(joined("a", PUBLISHES));
    tactus_federate *b = taking_part(joined("b", SUBSCRIBES));
    outcome(ALL(a, b));
    OK(tactus_request_federation_save(a, "one", UNTIMED));
    IS(told(b), "save one");
    hand_over(b, large);
    OK(send_chat(a, large, UNTIMED));
    told(a);
    hand_over(a, "");
    HAS(told(a), "the state of b and its undelivered messages take");
}
