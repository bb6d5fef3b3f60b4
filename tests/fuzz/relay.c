/* Both ends of a relay's connection, each against a peer that may send anything. An input is steps,
 * each a byte, and for some a batch behind its length. */
#include "fuzz.h"

#include "fedex/server/assembly.h"
#include "relay/relay.h"
#include "wire/frames.h"

enum { BATCH, SETTLE, OPEN, CLOSE, STEPS };
enum { MOST_STEPS = 32, LEAST_LARGE = 32 };

static tactus_bytes take_batch(tactus_bytes *input)
{
    return fuzz_take(input, fuzz_take_number(input, 1));
}

/* Empties the batch. */
static void put_step(tac_buffer *seed, unsigned step, tac_buffer *batch)
{
    fuzz_put_number(seed, step, 1);
    if (step != BATCH)
        return;
    FUZZ_CHECK(batch->size <= UINT8_MAX);
    fuzz_put_number(seed, batch->size, 1);
    tac_buffer_append(seed, batch->data, batch->size);
    tac_buffer_release(batch);
}

static void check_frames(tactus_bytes batch)
{
    tac_frame frame;
    for (tac_reader reader = tac_reader_of(batch); reader.left;)
        FUZZ_CHECK(tac_read_frame(&reader, &frame));
}

/* A destination is a flag that is set while it may be used. */
static void to_peer(void *open, tactus_bytes batch, bool last)
{
    FUZZ_CHECK(*(bool *)open);
    check_frames(batch);
    *(bool *)open = !last;
}

static void to_each(void *const *destinations, size_t count, tactus_bytes batch)
{
    for (size_t i = 0; i < count; i++)
        to_peer(destinations[i], batch, false);
}

static void to_executive(void *context, tactus_bytes batch)
{
    (void)context;
    check_frames(batch);
}

bool fuzz_relay(tactus_bytes input)
{
    tac_relay *relay =
        tac_relay_new(&(tac_relay_outputs){to_executive, NULL, to_peer, to_each, LEAST_LARGE});
    bool open[MOST_STEPS] = {0};
    uint32_t slots[MOST_STEPS] = {0};
    for (size_t steps = 0, opened = 0; input.size && steps < MOST_STEPS; steps++) {
        size_t step = fuzz_take_number(&input, 1), which = step / STEPS % MOST_STEPS;
        if (step % STEPS == BATCH) {
            tac_relay_receive(relay, take_batch(&input));
        } else if (step % STEPS == SETTLE) {
            tac_relay_flush(relay);
        } else if (step % STEPS == OPEN) {
            open[opened] = true;
            slots[opened] = tac_relay_open(relay, &open[opened]);
            opened++;
        } else if (open[which]) {
            open[which] = false;
            tac_relay_close(relay, slots[which], NULL);
        }
    }
    bool accepted = !tac_relay_ending(relay);
    tac_relay_free(relay);
    return accepted;
}

void sow_relay(fuzz_sink *sink)
{
    tac_buffer seed = {0}, batch = {0};
    for (int i = 0; i < 3; i++)
        put_step(&seed, OPEN, NULL);
    TAC_PUT(&batch, reply, 0);
    TAC_PUT(&batch, receivers, .bits = {"\x05", 1});
    TAC_PUT(&batch, bound, .bound = {7, 0});
    TAC_PUT(&batch, release, .bits = {"\x01", 1});
    put_step(&seed, BATCH, &batch);
    TAC_PUT(&batch, message, .user_tag = {FUZZ_MODULE, LEAST_LARGE});
    put_step(&seed, BATCH, &batch);
    put_step(&seed, CLOSE, NULL);
    put_step(&seed, SETTLE, NULL);
    TAC_PUT(&batch, close, .reason = tac_text_bytes("no"));
    TAC_PUT(&batch, slot_ended, .slot = 3);
    TAC_PUT(&batch, slot_ended, .slot = 1);
    put_step(&seed, BATCH, &batch);
    put_step(&seed, OPEN, NULL);
    sink(tac_buffer_bytes(&seed));
    tac_buffer_release(&seed);
}

static void ignore_line(tactus_log_level level, const char *line, void *context)
{
    (void)level, (void)line, (void)context;
}

static void put_hello(tac_buffer *batch)
{
    TAC_PUT(batch, hello, .protocol = tac_text_bytes(TAC_PROTOCOL_NAME),
            .version = TAC_PROTOCOL_VERSION);
}

bool fuzz_relayed(tactus_bytes input)
{
    tac_fedex *fedex = tac_fedex_new("", (tac_log){ignore_line}, to_peer);
    tac_fedex_share_large(fedex, to_each, LEAST_LARGE);
    bool open = true;
    tac_session *own = tac_fedex_open(fedex, &open, TACTUS_LINK_TCP);
    tac_buffer greeting = {0};
    put_hello(&greeting);
    TAC_PUT(&greeting, relay, 0);
    tac_fedex_receive(own, tac_buffer_bytes(&greeting));
    tac_buffer_release(&greeting);
    for (int steps = 0; open && input.size && steps < MOST_STEPS; steps++) {
        size_t step = fuzz_take_number(&input, 1) % STEPS;
        if (step == BATCH) {
            tac_fedex_receive(own, take_batch(&input));
        } else if (step == CLOSE) {
            tac_fedex_close(own, steps % 2 ? "a fault" : NULL);
            open = false;
        } else {
            tac_fedex_settle(fedex);
        }
    }
    tac_fedex_settle(fedex);
    tac_fedex_free(fedex);
    return open;
}

void sow_relayed(fuzz_sink *sink)
{
    tac_buffer seed = {0}, batch = {0}, said = {0};
    for (uint32_t slot = 1; slot <= 3; slot++) {
        put_hello(&said);
        TAC_PUT(&said, join, .federation = tac_text_bytes("f"), .name = {&"abc"[slot - 1], 1},
                .type = tac_text_bytes("t"), .create = 1, .time_type = TACTUS_TIME_FLOAT64);
        TAC_PUT(&said, subscribe_interaction, .class_id = 1, .on = 1);
        TAC_PUT(&said, message, .sender = slot, .sequence = 1, .target = 1);
        TAC_PUT(&batch, slot_opened, .slot = slot);
        TAC_PUT(&batch, carried, .slot = slot, .batch = tac_buffer_bytes(&said));
        tac_buffer_release(&said);
        put_step(&seed, BATCH, &batch);
    }
    put_step(&seed, SETTLE, NULL);
    TAC_PUT(&batch, slot_ended, .slot = 1);
    TAC_PUT(&batch, slot_ended, .slot = 2, .fault = tac_text_bytes("frozen"));
    put_step(&seed, BATCH, &batch);
    sink(tac_buffer_bytes(&seed));
    put_step(&seed, CLOSE, NULL);
    sink(tac_buffer_bytes(&seed));
    tac_buffer_release(&seed);
}
