/* A world's send gives TimedOut where a real one would go on waiting. */
#include "federate/fixture.h"

#include <string.h>

SUITE(credit);

enum { MESSAGE_BYTES = 16 << 10, FLOOD = 1024, MEBIBYTE = 1 << 20 };

typedef struct end {
    tactus_federate *federate;
    uint32_t sent, received;
} end;

static void count_in_order(tactus_federate *federate, const tactus_interaction *it, void *context)
{
    (void)federate;
    end *self = context;
    CHECK(it->values[0].size == MESSAGE_BYTES);
    CHECK(memcmp(it->values[0].data, &self->received, sizeof self->received) == 0);
    self->received++;
}

static void enter(end *self, const char *name, unsigned roles)
{
    *self = (end){joined(name, roles)};
    OK(tactus_set_callbacks(self->federate, OPTIONS(tactus_callbacks, .context = self,
                                                    .receive_interaction = count_in_order)));
}

/* Returns whether the whole flood has been sent. */
static bool flood(end *self, tactus_time time)
{
    static char value[MESSAGE_BYTES];
    for (; self->sent < FLOOD; self->sent++) {
        memcpy(value, &self->sent, sizeof self->sent);
        tactus_status status = tactus_send_interaction(
            self->federate, event, &(tactus_parameter_value){text, value, sizeof value}, 1, time,
            NULL);
        if (status != TACTUS_OK) {
            FAILS(self->federate, TIMED_OUT, status, "nothing was sent", "receiver");
            return false;
        }
    }
    return true;
}

static uint64_t queued_for_first(tactus_federate *observer)
{
    const tactus_report *report = NULL;
    OK(tactus_list_federation_executions(observer, &report));
    return report->federations[0]->federates[0]->queued_bytes;
}

Test(credit, a_stalled_receiver_bounds_the_queue_and_loses_nothing)
{
    end receiver;
    end sender;
    enter(&receiver, "a", SUBSCRIBES);
    enter(&sender, "b", PUBLISHES);
    int stalls = 0;
    for (; !flood(&sender, UNTIMED); stalls++) {
        CHECK(queued_for_first(sender.federate) < 4 * MEBIBYTE);
        heard(receiver.federate);
    }
    heard(receiver.federate);
    CHECK(stalls >= FLOOD * MESSAGE_BYTES / (4 * MEBIBYTE) && receiver.received == FLOOD);
}

Test(credit, a_receiver_that_keeps_up_does_not_free_the_sender_from_one_that_does_not)
{
    end stalled;
    end lively;
    end sender;
    enter(&stalled, "a", SUBSCRIBES);
    enter(&lively, "b", SUBSCRIBES);
    enter(&sender, "c", PUBLISHES);
    for (int round = 0; round < 10; round++) {
        CHECK(!flood(&sender, UNTIMED));
        heard(lively.federate);
    }
    CHECK(queued_for_first(sender.federate) < 4 * MEBIBYTE && lively.received == sender.sent);
    world_kill(link_of(stalled.federate));
    while (!flood(&sender, UNTIMED))
        heard(lively.federate);
    heard(lively.federate);
    CHECK(lively.received == FLOOD);
}

Test(credit, two_that_flood_each_other_both_finish_and_run_no_callback_in_a_send)
{
    end a;
    end b;
    enter(&a, "a", PUBLISHES | SUBSCRIBES);
    enter(&b, "b", PUBLISHES | SUBSCRIBES);
    for (int round = 0; round < 20; round++) {
        flood(&a, UNTIMED);
        flood(&b, UNTIMED);
        if (a.sent == FLOOD) /* it no longer reads by sending */
            flush(a.federate);
        if (b.sent == FLOOD)
            flush(b.federate);
    }
    CHECK(a.sent == FLOOD && b.sent == FLOOD && a.received == 0 && b.received == 0);
    heard(a.federate);
    heard(b.federate);
    CHECK(a.received == FLOOD && b.received == FLOOD);
}

Test(credit, more_than_a_window_of_messages_for_one_grant_does_not_deadlock)
{
    end receiver;
    end sender;
    enter(&receiver, "a", RECEIVER);
    enter(&sender, "b", SENDER);
    OK(tactus_time_advance_request(receiver.federate, AT(5)));
    while (!flood(&sender, AT(5)))
        heard(receiver.federate);
    CHECK(receiver.received == 0);
    OK(tactus_advance_to(sender.federate, AT(5), 1));
    OK(tactus_wait_for_grant(receiver.federate, 1, NULL));
    CHECK(receiver.received == FLOOD);
}
