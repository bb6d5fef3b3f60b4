#include "federate/core/large.h"

#include "base/loan.h"
#include "federate/core/io.h"

/* A piece may cost the link a system call, so a short value is copied. */
enum { MOST_GAPS_IN_LEAST = 64 };

void tac_put_large_value(tactus_federate *federate, tac_value value)
{
    if (value.bytes.size < federate->least_large / MOST_GAPS_IN_LEAST) {
        tac_put_value(&federate->outbox, value);
        return;
    }
    tac_pack_uint(&federate->outbox, value.handle);
    tac_pack_bytes_head(&federate->outbox, value.bytes.size);
    TAC_PUSH(federate->large.gaps, (tac_gap){federate->outbox.size, value.bytes});
}

/* The caller frees them. */
static tactus_bytes *list_pieces(const tactus_federate *federate, size_t *count)
{
    const tac_large_message *large = &federate->large;
    tactus_bytes *pieces = tac_allocate(2 * large->gaps.count + 1, sizeof *pieces);
    size_t from = large->start;
    for (size_t i = 0; i < large->gaps.count; i++) {
        const tac_gap *gap = &large->gaps.items[i];
        pieces[(*count)++] = (tactus_bytes){federate->outbox.data + from, gap->place - from};
        pieces[(*count)++] = gap->bytes;
        from = gap->place;
    }
    pieces[(*count)++] = (tactus_bytes){federate->outbox.data + from, federate->outbox.size - from};
    return pieces;
}

void tac_end_large(tactus_federate *federate)
{
    size_t count = 0;
    tactus_bytes *pieces = list_pieces(federate, &count);
    tactus_bytes earlier = {federate->outbox.data, federate->large.start};
    tac_buffer rest = {0};
    if (!federate->io->send_large(federate, earlier, pieces, count))
        for (size_t i = 0; i < count; i++)
            tac_buffer_append(&rest, pieces[i].data, pieces[i].size);
    free(pieces);
    tac_buffer_release(&federate->outbox);
    federate->outbox = rest;
    TAC_RELEASE(federate->large.gaps);
    federate->large = (tac_large_message){0};
    federate->urgent = true;
    federate->io->drain(federate);
}

tac_event *tac_keep_lent(tac_membership *member, const tac_frame *frame, tac_peer *sender,
                         tac_loan *loan)
{
    tac_event *event = tac_keep(member, &(tac_frame){.raw = {frame->raw.data, 0}}, sender);
    event->type = frame->type;
    event->message = frame->message;
    event->loan = loan;
    member->pool.used_bytes += loan->size;
    return event;
}
