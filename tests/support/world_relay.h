/* For world.c: a relay's state machine, and the link that joins it to the executive's. */
#ifndef TESTS_SUPPORT_WORLD_RELAY_H
#define TESTS_SUPPORT_WORLD_RELAY_H

#include "base/buffer.h"
#include "core/fedex.h"
#include "relay/relay.h"

typedef TAC_VECTOR(tac_buffer) batches;

void batches_push(batches *queue, tactus_bytes batch);
/* The caller releases it. */
tac_buffer batches_pop(batches *queue);
void batches_truncate(batches *queue, size_t count);

/* What every destination in a world is. */
typedef struct world_outlet {
    void (*take)(struct world_outlet *outlet, tactus_bytes batch, bool last);
} world_outlet;

void world_output(void *outlet, tactus_bytes batch, bool last);
void world_share(void *const *outlets, size_t count, tactus_bytes batch);

typedef struct world_relay {
    world_outlet outlet;
    tac_relay *relay;
    tac_session *session; /* null once it has gone */
    batches up, down;
    uint64_t bytes_down;
} world_relay;

void world_relay_open(world_relay *self, tac_fedex *fedex, size_t least_large);
void world_relay_release(world_relay *self);

typedef enum world_relay_move { RELAY_FLUSHES, RELAY_UP, RELAY_DOWN, RELAY_MOVES } world_relay_move;

bool world_relay_can(const world_relay *self, world_relay_move move);
void world_relay_make(world_relay *self, world_relay_move move);

#endif
