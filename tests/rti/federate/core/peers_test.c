/* A federate hears of another only when it needs to. */
#include "federate/core/member.h"
#include "federate/core/service.h"

/* After those, since its handles would be shadowed by the parameters there. */
#include "federate/fixture.h"

#include <stdio.h>

SUITE(peers);

Test(peers, a_join_and_a_resignation_cost_a_stranger_no_frame)
{
    tactus_federate *a = joined("a", SUBSCRIBES);
    heard(a);
    uint64_t read = a->read;
    tactus_federate *b = joined("b", PUBLISHES);
    OK(tactus_resign_federation_execution(b, 0));
    HEARS(a, "");
    CHECK(a->read == read);
}

Test(peers, a_stranger_is_found_by_name_or_handle_until_it_resigns)
{
    tactus_federate *a = joined("a", 0), *b = joined("b", 0), *c = joined("c", 0);
    tactus_federate_handle found, of_c = handle_of(c);
    const char *name = NULL;
    OK(tactus_get_federate_handle(a, "b", &found));
    CHECK(found.id == handle_of(b).id);
    OK(tactus_get_federate_name(a, of_c, &name));
    IS(name, "c");
    OK(tactus_resign_federation_execution(b, 0));
    OK(tactus_resign_federation_execution(c, 0));
    HEARS(a, "");
    GIVES(NAME_NOT_FOUND, tactus_get_federate_handle(a, "b", &found));
    GIVES(NAME_NOT_FOUND, tactus_get_federate_handle(a, "", &found));
    GIVES(INVALID_FEDERATE_HANDLE, tactus_get_federate_name(a, of_c, &name));
}

Test(peers, the_loss_of_a_stranger_is_told_with_its_name)
{
    tactus_federate *a = joined("a", 0), *b = joined("b", 0);
    world_kill(link_of(b));
    free_early(b);
    HEARS(a, "lost b");
}

Test(peers, a_producer_has_its_name_at_a_discovery_though_it_has_resigned_since)
{
    tactus_federate *a = joined("a", SUBSCRIBES), *b = joined("b", PUBLISHES);
    tactus_federate_handle producer = handle_of(b);
    named_object(b, vehicle, "van");
    OK(tactus_resign_federation_execution(b, TACTUS_RESIGN_UNCONDITIONALLY_DIVEST_ATTRIBUTES));
    const char *name = NULL;
    OK(tactus_get_federate_name(a, producer, &name));
    IS(name, "b");
}

Test(peers, senders_that_are_met_in_any_order_are_delivered_by_name)
{
    tactus_federate *receiver = joined("z", RECEIVER);
    tactus_federate *senders[] = {joined("c", SENDER), joined("a", SENDER), joined("b", SENDER)};
    for (size_t i = 0; i < TAC_COUNT(senders); i++) {
        OK(send_event(senders[i], "x", AT(5)));
        OK(tactus_time_advance_request(senders[i], AT(9)));
        flush(senders[i]);
        heard(receiver);
    }
    OK(tactus_time_advance_request(receiver, AT(5)));
    HAS(heard(receiver), "a:Event(text=x)@5 TSO; b:Event(text=x)@5 TSO; c:Event(text=x)@5 TSO");
}

/* Falling names, and names that close in on one place, use up the gaps between ranks. */
Test(peers, the_queue_keeps_its_order_when_the_ranks_are_spread_anew)
{
    enum { COUNT = 600 };
    tac_membership *member = joined("self", 0)->member;
    for (uint32_t i = 0; i < COUNT; i++) {
        char name[16];
        (void)snprintf(name, sizeof name, "%u",
                       i % 3 ? i % 3 * 5000 + 999 - i : 1000 + i * 7 % 601);
        CHECK(tac_peer_add(member, 100 + i, tac_text_bytes(name)));
        tac_event *queued =
            tac_keep(member, &(tac_frame){.type = TAC_FRAME_MESSAGE, .raw = {"", 0}},
                     tac_map_get(&member->peers, 100 + i));
        tac_heap_push(&member->ordered, queued);
    }
    for (const char *last = ""; member->ordered.count;) {
        tac_event *first = tac_heap_pop(&member->ordered);
        CHECK(strcmp(last, first->sender->name) < 0);
        last = first->sender->name;
        tac_discard(member, first);
    }
}
