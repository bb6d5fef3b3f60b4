#include "support/world_relay.h"

#include "wire/frames.h"

void batches_push(batches *queue, tactus_bytes batch)
{
    tac_buffer copy = {0};
    tac_buffer_append(&copy, batch.data, batch.size);
    TAC_PUSH(*queue, copy);
}

tac_buffer batches_pop(batches *queue)
{
    tac_buffer first = queue->items[0];
    TAC_REMOVE(*queue, 0);
    return first;
}

void batches_truncate(batches *queue, size_t count)
{
    while (queue->count > count)
        tac_buffer_release(&queue->items[--queue->count]);
}

void world_output(void *outlet, tactus_bytes batch, bool last)
{
    ((world_outlet *)outlet)->take(outlet, batch, last);
}

void world_share(void *const *outlets, size_t count, tactus_bytes batch)
{
    for (size_t i = 0; i < count; i++)
        world_output(outlets[i], batch, false);
}

/* Nothing that a federate does may make the executive drop its relay. */
static void from_executive(world_outlet *outlet, tactus_bytes batch, bool last)
{
    world_relay *self = (world_relay *)outlet;
    if (last)
        abort();
    self->bytes_down += batch.size;
    if (self->relay)
        batches_push(&self->down, batch);
}

static void to_executive(void *context, tactus_bytes batch)
{
    batches_push(&((world_relay *)context)->up, batch);
}

void world_relay_open(world_relay *self, tac_fedex *fedex, size_t least_large)
{
    *self = (world_relay){{from_executive}};
    self->session = tac_fedex_open(fedex, self, TACTUS_LINK_TCP);
    tac_buffer hello = {0};
    TAC_PUT(&hello, hello, .protocol = tac_text_bytes(TAC_PROTOCOL_NAME),
            .version = TAC_PROTOCOL_VERSION);
    tac_fedex_receive(self->session, tac_buffer_bytes(&hello));
    tac_buffer_release(&hello);
    tac_fedex_settle(fedex);
    self->relay = tac_relay_new(
        &(tac_relay_outputs){to_executive, self, world_output, world_share, least_large});
}

void world_relay_release(world_relay *self)
{
    tac_relay_free(self->relay);
    batches_truncate(&self->up, 0);
    batches_truncate(&self->down, 0);
    TAC_RELEASE(self->up);
    TAC_RELEASE(self->down);
}

bool world_relay_can(const world_relay *self, world_relay_move move)
{
    if (!self->session)
        return false;
    return move == RELAY_FLUSHES ? tac_relay_has_gathered(self->relay)
                                 : (move == RELAY_UP ? self->up : self->down).count > 0;
}

void world_relay_make(world_relay *self, world_relay_move move)
{
    if (move == RELAY_FLUSHES) {
        tac_relay_flush(self->relay);
        return;
    }
    tac_buffer batch = batches_pop(move == RELAY_UP ? &self->up : &self->down);
    if (move == RELAY_UP)
        tac_fedex_receive(self->session, tac_buffer_bytes(&batch));
    else
        tac_relay_receive(self->relay, tac_buffer_bytes(&batch));
    tac_buffer_release(&batch);
    if (tac_relay_ending(self->relay))
        abort();
}
