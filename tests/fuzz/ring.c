/* The executive's end of a shared-memory connection, against a peer that may write anything to the
 * memory. An input is steps, each a byte and a number. */
#include "fuzz.h"

#include "link/shm/channel.h"

#include <sys/mman.h>

enum { PEER_SENDS, SEND, PULL, PEER_PULLS, SET_WRITTEN, SET_READ, SCRIBBLE, SLEEP, STEPS };
enum { LARGEST_BATCH = 3 * TAC_RING_BYTES, MOST_STEPS = 24, NUMBER_BYTES = 3 };

/* One direction. Until the memory is tampered with, batches must arrive whole and in order. */
typedef struct way {
    tac_channel *from, *to;
    size_t sizes[MOST_STEPS], sent, received;
} way;

static uint8_t pattern[LARGEST_BATCH + MOST_STEPS];

static void send_batch(way *self, size_t size)
{
    self->sizes[self->sent] = size % (LARGEST_BATCH + 1);
    tac_channel_send(self->from, (tactus_bytes){pattern + self->sent, self->sizes[self->sent]});
    self->sent++;
}

static bool pull_batches(way *self, bool intact)
{
    bool moved = tac_channel_push(self->from);
    moved |= tac_channel_pull(self->to);
    for (tactus_bytes batch; tac_channel_next(self->to, &batch); self->received++) {
        FUZZ_CHECK(batch.size <= LARGEST_BATCH);
        if (batch.size)
            fuzz_touch((const char *)batch.data + batch.size - 1, 1);
        FUZZ_CHECK(!intact ||
                   (self->received < self->sent &&
                    tac_bytes_equal(batch, (tactus_bytes){pattern + self->received,
                                                          self->sizes[self->received]})));
    }
    return moved;
}

static void tamper(tac_channel *own, unsigned step, uint64_t number)
{
    uint64_t offset = number - TAC_RING_BYTES; /* so that it reaches both sides */
    if (step == SET_WRITTEN)
        own->in->written = own->read + offset;
    else if (step == SET_READ)
        own->out->read = own->written + offset;
    else
        own->in_data[(own->read + (number >> 8)) % TAC_RING_BYTES] = (uint8_t)number;
}

static tac_channel_memory *map_memory(void)
{
    for (size_t i = pattern[1] ? sizeof pattern : 0; i < sizeof pattern; i++)
        pattern[i] = (uint8_t)(i % 251);
    void *memory = mmap(NULL, sizeof(tac_channel_memory), PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    FUZZ_CHECK(memory != MAP_FAILED);
    return memory;
}

bool fuzz_ring(tactus_bytes input)
{
    tac_channel own, peer;
    tac_channel_open(&own, map_memory(), -1, true, LARGEST_BATCH);
    tac_channel_open(&peer, own.memory, -1, false, LARGEST_BATCH);
    way up = {&peer, &own}, down = {&own, &peer};
    bool intact = true;
    for (int steps = 0; input.size && steps < MOST_STEPS; steps++) {
        unsigned step = fuzz_take_number(&input, 1) % STEPS;
        uint64_t number = fuzz_take_number(&input, NUMBER_BYTES);
        switch (step) {
        case PEER_SENDS: send_batch(&up, number); break;
        case SEND: send_batch(&down, number); break;
        case PULL: pull_batches(&up, intact); break;
        case PEER_PULLS: pull_batches(&down, intact); break;
        case SLEEP: tac_channel_arm(number % 2 ? &own : &peer); break;
        default: tamper(&own, step, number), intact = false;
        }
    }
    while (intact && (pull_batches(&up, true) || pull_batches(&down, true)))
        continue;
    bool accepted = !own.broken && !peer.broken;
    FUZZ_CHECK(!intact || (accepted && up.received == up.sent && down.received == down.sent));
    tac_buffer_release(&peer.inbox);
    tac_buffer_release(&peer.backlog);
    tac_channel_close(&own);
    return accepted;
}

void sow_ring(fuzz_sink *sink)
{
    static const size_t SIZES[] = {0, 100, TAC_RING_BYTES - 8, TAC_RING_BYTES + 1};
    tac_buffer seed = {0};
    for (unsigned i = 0; i < STEPS * TAC_COUNT(SIZES); i++) {
        const unsigned steps[] = {PEER_SENDS, SEND, i % STEPS, PULL, PEER_PULLS, SEND};
        for (size_t j = 0; j < TAC_COUNT(steps); j++)
            fuzz_put_number(&seed, steps[j] | SIZES[i / STEPS] << 8, 1 + NUMBER_BYTES);
        sink(tac_buffer_bytes(&seed));
        tac_buffer_clear(&seed);
    }
    tac_buffer_release(&seed);
}
