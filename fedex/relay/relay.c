#include "relay/relay.h"

#include "wire/slots.h"

enum { FULL_BATCH = 256 << 10 };

typedef struct slot_state {
    bool taken;        /* until the executive has ended it, since its bytes may be on their way */
    void *destination; /* null once the federate has gone */
    tac_buffer held;
    uint64_t
        prompted; /* the round in which it was last given a batch, unless it has spoken since */
} slot_state;

struct tac_relay {
    tac_relay_outputs outputs;
    TAC_VECTOR(slot_state) slots; /* by number, so the first is unused */
    uint32_t first_free;          /* no slot before it is free */
    tac_buffer gathered;
    uint64_t round; /* counts the flushes, from one */
    size_t expected;
    tac_set receivers, released;
    TAC_VECTOR(void *) destinations;
    bool accepted;
    tac_error ending;
};

tac_relay *tac_relay_new(const tac_relay_outputs *outputs)
{
    tac_relay *relay = TAC_NEW(tac_relay);
    relay->outputs = *outputs;
    relay->first_free = 1;
    TAC_PUSH(relay->slots, (slot_state){0});
    TAC_PUT(&relay->gathered, relay, 0);
    tac_relay_flush(relay);
    return relay;
}

void tac_relay_free(tac_relay *relay)
{
    if (!relay)
        return;
    for (size_t slot = 0; slot < relay->slots.count; slot++)
        tac_buffer_release(&relay->slots.items[slot].held);
    TAC_RELEASE(relay->slots);
    tac_buffer_release(&relay->gathered);
    TAC_RELEASE(relay->receivers);
    TAC_RELEASE(relay->released);
    TAC_RELEASE(relay->destinations);
    free(relay);
}

void tac_relay_flush(tac_relay *relay)
{
    if (relay->gathered.size)
        relay->outputs.to_executive(relay->outputs.context, tac_buffer_bytes(&relay->gathered));
    tac_buffer_clear(&relay->gathered);
    relay->round++;
    relay->expected = 0;
}

bool tac_relay_has_gathered(const tac_relay *relay)
{
    return relay->gathered.size;
}

bool tac_relay_expects_more(const tac_relay *relay)
{
    return relay->expected;
}

static void stop_expecting(tac_relay *relay, slot_state *state)
{
    relay->expected -= state->prompted == relay->round;
    state->prompted = 0;
}

uint32_t tac_relay_open(tac_relay *relay, void *destination)
{
    while (relay->first_free < relay->slots.count && relay->slots.items[relay->first_free].taken)
        relay->first_free++;
    uint32_t slot = relay->first_free;
    if (slot > TAC_MOST_SLOTS)
        return 0;
    if (slot == relay->slots.count)
        TAC_PUSH(relay->slots, (slot_state){0});
    relay->slots.items[slot] = (slot_state){true, destination};
    TAC_PUT(&relay->gathered, slot_opened, .slot = slot);
    return slot;
}

void tac_relay_carry(tac_relay *relay, uint32_t slot, tactus_bytes batch)
{
    stop_expecting(relay, &relay->slots.items[slot]);
    if (relay->gathered.size + batch.size > FULL_BATCH)
        tac_relay_flush(relay);
    TAC_PUT(&relay->gathered, carried, .slot = slot, .batch = batch);
}

void tac_relay_close(tac_relay *relay, uint32_t slot, const char *fault)
{
    slot_state *state = &relay->slots.items[slot];
    stop_expecting(relay, state);
    state->destination = NULL;
    tac_buffer_release(&state->held);
    TAC_PUT(&relay->gathered, slot_ended, .slot = slot, .fault = tac_text_bytes(fault));
}

/* Null unless a federate is there. */
static slot_state *occupant(const tac_relay *relay, uint32_t slot)
{
    return slot < relay->slots.count && relay->slots.items[slot].destination
               ? &relay->slots.items[slot]
               : NULL;
}

static void hold(tac_relay *relay, tactus_bytes frames)
{
    for (uint32_t slot = 0; frames.size && (slot = tac_set_next(&relay->receivers, slot));)
        if (occupant(relay, slot))
            tac_buffer_append(&occupant(relay, slot)->held, frames.data, frames.size);
}

static void pass_on(tac_relay *relay, slot_state *state)
{
    if (!state || state->held.size == 0)
        return;
    relay->outputs.to_federate(state->destination, tac_buffer_bytes(&state->held), false);
    tac_buffer_clear(&state->held);
    relay->expected += state->prompted != relay->round;
    state->prompted = relay->round;
}

static void share(tac_relay *relay, tactus_bytes message)
{
    relay->destinations.count = 0;
    for (uint32_t slot = 0; (slot = tac_set_next(&relay->receivers, slot));) {
        pass_on(relay, occupant(relay, slot));
        if (occupant(relay, slot))
            TAC_PUSH(relay->destinations, occupant(relay, slot)->destination);
    }
    if (relay->destinations.count)
        relay->outputs.to_each(relay->destinations.items, relay->destinations.count, message);
}

static bool release(tac_relay *relay, const tac_release_frame *frame)
{
    if (!tac_slots_read(frame->skipped, frame->bits, &relay->released))
        return false;
    for (uint32_t slot = 0; (slot = tac_set_next(&relay->released, slot));)
        pass_on(relay, occupant(relay, slot));
    return true;
}

static bool free_slot(tac_relay *relay, uint32_t slot)
{
    if (slot >= relay->slots.count || !relay->slots.items[slot].taken)
        return false;
    slot_state *state = &relay->slots.items[slot];
    stop_expecting(relay, state);
    if (state->destination)
        relay->outputs.to_federate(state->destination, tac_buffer_bytes(&state->held), true);
    tac_buffer_release(&state->held);
    *state = (slot_state){0};
    relay->first_free = slot < relay->first_free ? slot : relay->first_free;
    return true;
}

/* False if the frame cannot be right. */
static bool obey(tac_relay *relay, const tac_frame *frame)
{
    switch (frame->type) {
    case TAC_FRAME_RECEIVERS:
        return tac_slots_read(frame->receivers.skipped, frame->receivers.bits, &relay->receivers);
    case TAC_FRAME_RELEASE: return release(relay, &frame->release);
    case TAC_FRAME_SLOT_ENDED: return free_slot(relay, frame->slot_ended.slot);
    case TAC_FRAME_REPLY: return relay->accepted = frame->reply.status == TACTUS_OK;
    case TAC_FRAME_CLOSE:
        return TAC_FAIL(&relay->ending, true, "the executive has dropped the relay, because %.*s",
                        TAC_TEXT(frame->close.reason));
    default: return false;
    }
}

static bool is_for_federates(const tac_relay *relay, tac_frame_type type)
{
    return relay->receivers.count && type != TAC_FRAME_RECEIVERS && type != TAC_FRAME_RELEASE &&
           type != TAC_FRAME_SLOT_ENDED;
}

void tac_relay_receive(tac_relay *relay, tactus_bytes batch)
{
    tac_reader reader = tac_reader_of(batch);
    tactus_bytes run = {batch.data, 0}; /* of frames for the present receivers */
    for (tac_frame frame; reader.left && !tac_relay_ending(relay);) {
        if (!tac_read_frame(&reader, &frame)) {
            tac_error_set(&relay->ending, "the executive sent the relay a malformed frame");
        } else if (!is_for_federates(relay, frame.type)) {
            hold(relay, run);
            run = (tactus_bytes){reader.next, 0};
            if (!obey(relay, &frame))
                tac_error_set(&relay->ending,
                              "the executive sent the relay a %s frame that cannot be right",
                              tac_frame_name(frame.type));
        } else if (frame.raw.size == batch.size && frame.type == TAC_FRAME_MESSAGE &&
                   batch.size >= relay->outputs.least_large) {
            share(relay, batch);
        } else {
            run.size += frame.raw.size;
        }
    }
    hold(relay, run);
}

bool tac_relay_is_accepted(const tac_relay *relay)
{
    return relay->accepted;
}

const char *tac_relay_ending(const tac_relay *relay)
{
    return *relay->ending.message ? relay->ending.message : NULL;
}
