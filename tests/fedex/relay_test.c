/* Federates behind relays. The simulations run through relays too, on a third of their seeds. */
#include "wire/slots.h"

#include "federate/fixture.h"

SUITE(relay);

static tactus_federate *a, *b, *elsewhere, *c, *alone;

/* a, b and c share a relay, and `elsewhere` has another. */
static void join_all(void)
{
    world_free(the_world);
    the_world = world_with(1, WORLD_RELAYS);
    a = joined("a", RECEIVER);
    b = joined("b", SUBSCRIBES);
    elsewhere = joined("elsewhere", SUBSCRIBES);
    c = joined("c", SUBSCRIBES | REGULATES);
    alone = joined("alone", SENDER | SUBSCRIBES);
    world_settle(the_world);
}

Test(relay, message_crosses_once_for_each_relay)
{
    enum { SIZE = 1000 };
    char text_sent[SIZE + 1] = {0};
    join_all();
    uint64_t before = world_bytes_to_relay(link_of(a));
    OK(send_event(alone, memset(text_sent, 'x', SIZE), AT(1)));
    OK(tactus_time_advance_request(alone, AT(1)));
    OK(tactus_time_advance_request(c, AT(1)));
    OK(tactus_time_advance_request(a, AT(1)));
    tactus_federate *receivers[] = {a, b, elsewhere, c};
    for (size_t i = 0; i < TAC_COUNT(receivers); i++)
        HAS(heard(receivers[i]), "alone:Event(text=<1000>)@1");
    uint64_t crossed = world_bytes_to_relay(link_of(a)) - before;
    CHECK(crossed > SIZE && crossed < SIZE + 200);
}

Test(relay, its_death_is_the_loss_of_its_federates_and_of_no_other)
{
    join_all();
    OK(tactus_enable_time_constrained(alone));
    heard(alone);
    OK(tactus_time_advance_request(alone, AT(5)));
    HEARS(alone, "");
    world_kill_relay(link_of(a));
    const char *news = heard(alone);
    HAS(news, "lost a; lost b; lost c; grant 5");
    HAS(heard(b), "ConnectionLost");
    OK(send_chat(alone, "on", UNTIMED));
    HAS(heard(elsewhere), "alone:Chat(words=on)");
}

Test(relay, malformed_frame_ends_its_senders_session_alone_and_the_slot_serves_again)
{
    join_all();
    world_forge_up(link_of(b), tac_text_bytes("\xc1"));
    HAS(heard(b), "malformed frame");
    tactus_federate *next = joined("next", SUBSCRIBES);
    OK(send_chat(alone, "on", UNTIMED));
    HEARS(c, "lost b; alone:Chat(words=on) RO");
    HEARS(next, "alone:Chat(words=on) RO");
}

Test(relay, federate_cannot_speak_for_its_neighbour)
{
    join_all();
    tac_buffer forged = {0};
    TAC_PUT(&forged, slot_ended, .slot = 1);
    world_forge_up(link_of(b), tac_buffer_bytes(&forged));
    tac_buffer_release(&forged);
    HAS(heard(b), "slot_ended frame out of place");
    HEARS(a, "lost b");
}

Test(relay, sets_of_slots_come_back_as_they_went)
{
    tac_set sent = {0}, read = {0};
    tac_buffer bits = {0};
    for (int round = 0; round < 200; round++) {
        uint32_t first = 1 + (uint32_t)world_random(the_world, TAC_MOST_SLOTS - 99);
        sent.count = 0;
        for (int i = 0; i < round % 20; i++)
            tac_set_add(&sent, (round % 2 ? first : 1) + (uint32_t)world_random(the_world, 100));
        uint32_t skipped = tac_slots_write(&sent, &bits);
        CHECK(bits.size <= 14 && tac_slots_read(skipped, tac_buffer_bytes(&bits), &read));
        CHECK(tac_set_includes(&sent, &read) && tac_set_includes(&read, &sent));
    }
    CHECK(!tac_slots_read(TAC_MOST_SLOTS / 8, (tactus_bytes){"\x01", 1}, &read));
    TAC_RELEASE(sent);
    TAC_RELEASE(read);
    tac_buffer_release(&bits);
}
