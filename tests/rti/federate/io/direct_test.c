/* Direct routes and the two GALT algorithms, with bodies that land only when the test lets them. */
#include "federate/fixture.h"

#include <string.h>

SUITE(direct);

static tactus_federate *a, *b;

static void open_direct(tactus_galt_algorithm galt, unsigned sender, unsigned receiver)
{
    create((tactus_federation_options){.routes = TACTUS_ROUTES_DIRECT, .galt = galt});
    a = joined("a", sender);
    b = joined("b", receiver);
    world_settle(the_world);
    world_slow_bodies(the_world, 0);
}

static void let_bodies_land(void)
{
    world_slow_bodies(the_world, 1);
    world_settle(the_world);
}

/* A cut needs an answer from both, so they take turns until neither has more to do. */
static const char *heard_by_b_with_a_awake(void)
{
    for (int turn = 0; turn < 4; turn++) {
        heard(a);
        while (tactus_evoke_callback(b, TACTUS_FOREVER) == TACTUS_OK)
            continue;
    }
    return written(b);
}

Test(direct, grant_waits_for_announced_message_only_if_it_is_due)
{
    open_direct(TACTUS_GALT_NOTICE, SENDER, RECEIVER);
    OK(send_event(a, "x", AT(10)));
    OK(tactus_time_advance_request(a, AT(20)));
    OK(tactus_time_advance_request(b, AT(9)));
    HEARS(b, "grant 9");
    IS(queried(b, tactus_query_lits), "10");
    OK(tactus_time_advance_request(b, AT(10)));
    HEARS(b, "");
    let_bodies_land();
    HEARS(b, "a:Event(text=x)@10 TSO; grant 10");
    CHECK(world_bodies_landed(the_world) == 1);
}

Test(direct, cut_waits_for_a_message_that_is_not_yet_due)
{
    open_direct(TACTUS_GALT_CUT, SENDER, RECEIVER);
    OK(send_event(a, "x", AT(10)));
    OK(tactus_time_advance_request(a, AT(20)));
    OK(tactus_time_advance_request(b, AT(9)));
    IS(heard_by_b_with_a_awake(), "");
    let_bodies_land();
    IS(heard_by_b_with_a_awake(), "grant 9");
    OK(tactus_time_advance_request(b, AT(10)));
    HEARS(b, "a:Event(text=x)@10 TSO; grant 10");
}

Test(direct, message_that_lands_after_the_cut_brings_a_next_message_grant_forward)
{
    open_direct(TACTUS_GALT_CUT, SENDER | CONSTRAINED | SUBSCRIBES, SENDER | RECEIVER);
    OK(send_event(a, "x", AT(10)));
    OK(tactus_time_advance_request(a, AT(50)));
    OK(tactus_next_message_request(b, AT(100)));
    IS(heard_by_b_with_a_awake(), "");
    let_bodies_land();
    HEARS(b, "a:Event(text=x)@10 TSO; grant 10");
    HEARS(a, ""); /* b may yet answer at 11 */
    OK(send_event(b, "y", AT(11)));
    OK(tactus_time_advance_request(b, AT(50)));
    HEARS(b, "grant 50");
    HEARS(a, "b:Event(text=y)@11 TSO; grant 50");
}

Test(direct, body_that_outruns_its_notice_and_the_discovery_waits_on_the_shelf)
{
    open_direct(TACTUS_GALT_NOTICE, SENDER, SUBSCRIBES);
    tactus_object van;
    OK(tactus_register_object_instance(a, vehicle, NULL, &van));
    OK(update(a, van, position, "1", AT(5)));
    world_slow(link_of(a), 1000);
    world_slow_bodies(the_world, 1);
    while (world_bodies_landed(the_world) == 0)
        world_step(the_world);
    GIVES(TIMED_OUT, tactus_evoke_callback(b, 0));
    flush(a);
    HEARS(b, "a:new Vehicle HLAobject-1-1; a:HLAobject-1-1(position=1)@5 TSO>RO");
}

Test(direct, receive_order_is_the_senders_however_bodies_land_and_whichever_are_relayed)
{
    create((tactus_federation_options){.routes = TACTUS_ROUTES_DIRECT, .least_direct_size = 2});
    a = joined("a", PUBLISHES);
    b = joined("b", SUBSCRIBES);
    world_settle(the_world);
    for (const char *const *value = NAMES("11", "22", "3", "44", "5", "66"); *value; value++)
        OK(send_chat(a, *value, UNTIMED));
    HEARS(b, "a:Chat(words=11) RO; a:Chat(words=22) RO; a:Chat(words=3) RO; a:Chat(words=44) RO; "
             "a:Chat(words=5) RO; a:Chat(words=66) RO");
    CHECK(world_bodies_landed(the_world) == 4);
}

Test(direct, subscriber_that_the_sender_has_not_heard_of_still_gets_the_message)
{
    open_direct(TACTUS_GALT_NOTICE, PUBLISHES, SUBSCRIBES);
    OK(send_chat(a, "first", UNTIMED));
    world_hold_down(link_of(a), true);
    tactus_federate *c = joined("c", SUBSCRIBES);
    OK(send_chat(a, "second", UNTIMED));
    HEARS(c, "");
    world_hold_down(link_of(a), false);
    HEARS(a, "");
    HEARS(c, "a:Chat(words=second) RO");
}

Test(direct, sender_that_resigns_relays_what_may_not_have_arrived)
{
    for (int galt = TACTUS_GALT_NOTICE; galt <= TACTUS_GALT_CUT; galt++) {
        open_direct(galt, SENDER, RECEIVER);
        OK(send_event(a, "x", AT(10)));
        OK(tactus_next_message_request(b, tactus_final_time()));
        free_early(a);
        HEARS(b, "a:Event(text=x)@10 TSO; grant 10");
        let_bodies_land();
        OK(tactus_time_advance_request(b, AT(20)));
        HEARS(b, "grant 20");
        close_world();
        open_world();
    }
}

Test(direct, lost_senders_notices_are_cancelled_and_reported_and_make_no_grant)
{
    open_direct(TACTUS_GALT_NOTICE, SENDER, RECEIVER);
    OK(send_event(a, "x", AT(10)));
    OK(send_chat(a, "y", UNTIMED));
    OK(tactus_time_advance_request(a, AT(20)));
    OK(tactus_next_message_request(b, AT(30)));
    HEARS(b, "");
    world_lose_bodies(link_of(a));
    world_kill(link_of(a));
    HEARS(b, "a:cancelled 10; a:cancelled none; lost a; grant 30");
}

static void keep_warning(tactus_log_level level, const char *line, void *context)
{
    if (level == TACTUS_LOG_WARNING)
        strncat(context, line, 300 - strlen(context));
}

Test(direct, route_that_breaks_falls_back_to_relay_and_nothing_is_lost_or_doubled)
{
    open_direct(TACTUS_GALT_NOTICE, PUBLISHES, SUBSCRIBES);
    char warning[301] = "";
    OK(tactus_set_callbacks(a, OPTIONS(tactus_callbacks, .log = keep_warning, .context = warning)));
    for (const char *const *value = NAMES("1", "2", "3"); *value; value++)
        OK(send_chat(a, *value, UNTIMED));
    world_firewall(link_of(b));
    OK(send_chat(a, "4", UNTIMED));
    let_bodies_land();
    HEARS(b, "a:Chat(words=1) RO; a:Chat(words=2) RO; a:Chat(words=3) RO; a:Chat(words=4) RO");
    HEARS(a, "");
    HAS(warning, "a cannot reach b directly");
    free_early(a);
}

Test(direct, route_that_breaks_because_its_peer_has_left_draws_no_warning)
{
    open_direct(TACTUS_GALT_NOTICE, PUBLISHES, SUBSCRIBES);
    char warning[301] = "";
    OK(tactus_set_callbacks(a, OPTIONS(tactus_callbacks, .log = keep_warning, .context = warning)));
    OK(send_chat(a, "1", UNTIMED));
    let_bodies_land();
    world_hold_down(link_of(a), true);
    world_firewall(link_of(b));
    free_early(b);
    HEARS(a, "");
    world_hold_down(link_of(a), false);
    HEARS(a, "");
    IS(warning, "");
    free_early(a);
}

Test(direct, sender_waits_for_a_receiver_that_does_not_read)
{
    static char megabyte[1 << 20];
    memset(megabyte, 'x', sizeof megabyte - 1);
    open_direct(TACTUS_GALT_NOTICE, PUBLISHES, SUBSCRIBES);
    let_bodies_land();
    int sent = 0;
    while (sent < 100 && send_chat(a, megabyte, UNTIMED) == TACTUS_OK)
        sent++;
    CHECK(sent == 4); /* the window is 4 MiB */
    HEARS(b, "a:Chat(words=<1048575>) RO; a:Chat(words=<1048575>) RO; "
             "a:Chat(words=<1048575>) RO; a:Chat(words=<1048575>) RO");
    OK(send_chat(a, "more", UNTIMED));
    HEARS(b, "a:Chat(words=more) RO");
}

Test(direct, large_messages_past_the_receivers_bound_do_not_starve_their_sender_of_credit)
{
    static char megabyte[1 << 20];
    memset(megabyte, 'x', sizeof megabyte - 1);
    open_direct(TACTUS_GALT_NOTICE, SENDER, RECEIVER);
    let_bodies_land();
    OK(tactus_time_advance_request(b, AT(5)));
    for (int i = 0; i < 8; i++) {
        OK(send_event(a, megabyte, AT(9)));
        flush(a);
        HEARS(b, "");
    }
}
