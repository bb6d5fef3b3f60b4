#include "core/relayed.h"

#include "core/limits.h"
#include "wire/slots.h"

/* Outboxes up to the first size are compared with the one before, as bounds are often the same. */
enum { LONGEST_COMPARED = 16 << 10, FULL_BATCH = 256 << 10 };

struct tac_relayed {
    tac_session *own;
    tac_sessions slots; /* by number; null where free */
    tac_buffer output;
    tac_set receivers; /* as the relay last heard */
    tac_buffer piece;  /* an outbox that waits to see whether the next is the same */
    tac_set piece_for, chosen, released;
    bool due;    /* in the fedex's list of those to flush */
    bool ending; /* so nothing more is said to it */
};

void tac_on_relay(tac_session *session, const tac_relay_frame *frame)
{
    (void)frame;
    if (session->relay || session->member || !tac_is_heard(session)) {
        tac_reject(session, "it cannot be a relay");
        return;
    }
    session->relay = TAC_NEW(tac_relayed);
    session->relay->own = session;
    TAC_PUSH(session->relay->slots, NULL);
    session->connection->link = TACTUS_LINK_RELAY;
    session->fedex->relay_count++;
    tac_log_line(session->fedex->log, TACTUS_LOG_INFO, "a relay has connected");
    tac_reply(session, (tactus_bytes){0});
}

static void output(const tac_relayed *relay, tactus_bytes batch, bool last)
{
    if (batch.size || last)
        relay->own->fedex->output(relay->own->destination, batch, last);
}

static void flush(tac_relayed *relay)
{
    output(relay, tac_buffer_bytes(&relay->output), false);
    tac_buffer_clear(&relay->output);
}

/* Empties `slots`. */
static void address(tac_relayed *relay, tac_set *slots)
{
    if (!tac_set_includes(slots, &relay->receivers) ||
        !tac_set_includes(&relay->receivers, slots)) {
        tac_buffer *bits = &relay->own->fedex->slot_bits;
        uint32_t skipped = tac_slots_write(slots, bits);
        TAC_PUT(&relay->output, receivers, .skipped = skipped, .bits = tac_buffer_bytes(bits));
        tac_set before = relay->receivers;
        relay->receivers = *slots;
        *slots = before;
    }
    slots->count = 0;
}

/* What is large goes as a batch of its own: it is not copied, and the relay can share it. */
static void put(tac_relayed *relay, tac_set *slots, tactus_bytes frames)
{
    address(relay, slots);
    if (frames.size >= relay->own->fedex->least_large) {
        flush(relay);
        output(relay, frames, false);
        return;
    }
    tac_buffer_append(&relay->output, frames.data, frames.size);
    if (relay->output.size >= FULL_BATCH)
        flush(relay);
}

static void put_piece(tac_relayed *relay)
{
    if (relay->piece.size)
        put(relay, &relay->piece_for, tac_buffer_bytes(&relay->piece));
    relay->piece.size = 0;
}

void tac_relayed_hold(const tac_session *session)
{
    tac_relayed *relay = session->relay;
    tactus_bytes frames = tac_buffer_bytes(&session->outbox);
    if (frames.size == 0)
        return;
    if (tac_set_has(&relay->piece_for, session->slot) ||
        !tac_bytes_equal(frames, tac_buffer_bytes(&relay->piece)))
        put_piece(relay);
    tac_set_add(&relay->piece_for, session->slot);
    if (frames.size > LONGEST_COMPARED)
        put(relay, &relay->piece_for, frames);
    else if (relay->piece.size == 0)
        tac_buffer_append(&relay->piece, frames.data, frames.size);
}

static void make_due(tac_relayed *relay)
{
    if (!relay->due)
        TAC_PUSH(relay->own->fedex->due_relays, relay);
    relay->due = true;
}

void tac_relayed_output(const tac_session *session, bool last)
{
    tac_relayed *relay = session->relay;
    if (session != relay->own) {
        tac_relayed_hold(session);
        if (!last) /* the end of a slot releases it */
            tac_set_add(&relay->released, session->slot);
        make_due(relay);
        return;
    }
    put_piece(relay);
    address(relay, &relay->piece_for); /* with no receiver, frames are for the relay */
    flush(relay);
    output(relay, tac_buffer_bytes(&session->outbox), last);
}

void tac_relayed_choose(const tac_session *session)
{
    if (session->relay->chosen.count == 0)
        TAC_PUSH(session->fedex->chosen_relays, session->relay);
    tac_set_add(&session->relay->chosen, session->slot);
}

void tac_relays_end_fan_out(tac_fedex *fedex, tactus_bytes frame)
{
    for (size_t i = 0; i < fedex->chosen_relays.count; i++) {
        tac_relayed *relay = fedex->chosen_relays.items[i];
        put_piece(relay);
        put(relay, &relay->chosen, frame);
    }
    fedex->chosen_relays.count = 0;
}

void tac_relays_flush(tac_fedex *fedex)
{
    for (size_t i = 0; i < fedex->due_relays.count; i++) {
        tac_relayed *relay = fedex->due_relays.items[i];
        put_piece(relay);
        uint32_t skipped = tac_slots_write(&relay->released, &fedex->slot_bits);
        if (fedex->slot_bits.size)
            TAC_PUT(&relay->output, release, .skipped = skipped,
                    .bits = tac_buffer_bytes(&fedex->slot_bits));
        relay->released.count = 0;
        relay->due = false;
        flush(relay);
    }
    fedex->due_relays.count = 0;
}

static void open_slot(tac_relayed *relay, uint32_t slot)
{
    if (slot == relay->slots.count && slot <= TAC_MOST_SLOTS)
        TAC_PUSH(relay->slots, NULL);
    if (slot == 0 || slot >= relay->slots.count || relay->slots.items[slot]) {
        tac_reject(relay->own, "it is a relay, and opens a slot that is not free");
        return;
    }
    tac_session *session = tac_session_open(relay->own->connection, relay->own->destination);
    session->relay = relay;
    session->slot = slot;
    relay->slots.items[slot] = session;
    tac_limit_unjoined(session);
}

/* Null if the executive has ended it, which the relay may not have heard yet. */
static tac_session *session_in(const tac_relayed *relay, uint32_t slot)
{
    return slot < relay->slots.count ? relay->slots.items[slot] : NULL;
}

static void end_slot(tac_session *session, tactus_bytes fault)
{
    if (session && fault.size)
        tac_reject(session, "%.*s", TAC_TEXT(fault));
    else if (session)
        tac_session_close(session);
}

void tac_relayed_receive(tac_session *own, tactus_bytes batch)
{
    tac_relayed *relay = own->relay;
    tac_reader reader = tac_reader_of(batch);
    for (tac_frame frame; reader.left && !own->rejected;) {
        if (!tac_read_frame(&reader, &frame)) {
            tac_reject(own, "it is a relay, and sent a malformed frame");
        } else if (frame.type == TAC_FRAME_CARRIED) {
            if (session_in(relay, frame.carried.slot))
                tac_fedex_receive(session_in(relay, frame.carried.slot), frame.carried.batch);
        } else if (frame.type == TAC_FRAME_SLOT_OPENED) {
            open_slot(relay, frame.slot_opened.slot);
        } else if (frame.type == TAC_FRAME_SLOT_ENDED) {
            end_slot(session_in(relay, frame.slot_ended.slot), frame.slot_ended.fault);
        } else {
            tac_reject(own, "it is a relay, and sent a %s frame out of place",
                       tac_frame_name(frame.type));
        }
    }
}

static void close_relay(tac_relayed *relay)
{
    tac_fedex *fedex = relay->own->fedex;
    size_t members = 0;
    for (size_t slot = 1; slot < relay->slots.count; slot++)
        members += relay->slots.items[slot] && relay->slots.items[slot]->member;
    if (members)
        tac_log_line(fedex->log, TACTUS_LOG_WARNING, "a relay is lost, with %zu federate%s",
                     members, members == 1 ? "" : "s");
    relay->ending = true;
    for (size_t slot = 1; slot < relay->slots.count; slot++)
        if (relay->slots.items[slot])
            tac_session_close(relay->slots.items[slot]);
    for (size_t i = fedex->due_relays.count; i-- > 0;)
        if (fedex->due_relays.items[i] == relay)
            TAC_REMOVE(fedex->due_relays, i);
    fedex->relay_count--;
    TAC_RELEASE(relay->slots);
    tac_buffer_release(&relay->output);
    tac_buffer_release(&relay->piece);
    TAC_RELEASE(relay->receivers);
    TAC_RELEASE(relay->piece_for);
    TAC_RELEASE(relay->chosen);
    TAC_RELEASE(relay->released);
    free(relay);
}

void tac_relayed_close(tac_session *session)
{
    tac_relayed *relay = session->relay;
    if (session == relay->own) {
        close_relay(relay);
        return;
    }
    relay->slots.items[session->slot] = NULL;
    if (relay->ending)
        return;
    put_piece(relay);
    TAC_PUT(&relay->output, slot_ended, .slot = session->slot);
    make_due(relay);
}
