#include "link/stream/records.h"

#include "link/stream/cipher.h"

#include <endian.h>

enum {
    LEAST_ROOM = 64 << 10,
    RECEIPT_BYTES = 128 << 10 /* the most that an end takes in without saying so */
};

typedef struct record_head {
    uint64_t size; /* of the batch */
    uint64_t received;
} record_head;

void tac_records_open(tac_records *records, const tac_ticket *ticket, tac_cipher_kind cipher,
                      bool executive, uint64_t largest_batch)
{
    *records = (tac_records){.largest_batch = largest_batch};
    if (cipher == TAC_NO_CIPHER)
        return;
    records->out = tac_allocate(2, sizeof(tac_cipher));
    records->in = records->out + 1;
    tac_cipher_start(executive ? records->out : records->in, cipher, ticket, TAC_KEY_TO_FEDERATE);
    tac_cipher_start(executive ? records->in : records->out, cipher, ticket, TAC_KEY_TO_EXECUTIVE);
}

void tac_records_close(tac_records *records)
{
    if (records->out)
        sodium_memzero(records->out, 2 * sizeof(tac_cipher));
    free(records->out);
    tac_buffer_release(&records->kept);
    tac_buffer_release(&records->inbox);
}

static size_t overhead(const tac_records *records)
{
    return sizeof(record_head) + (records->out ? TAC_SEAL_BYTES : 0);
}

void tac_records_put(tac_records *records, tactus_bytes batch)
{
    record_head head = {htole64(batch.size), htole64(records->received)};
    size_t size = overhead(records) + batch.size;
    uint8_t *record = tac_buffer_reserve(&records->kept, size);
    memcpy(record, &head, sizeof head);
    if (records->out)
        tac_cipher_seal(records->out, (tactus_bytes){record, sizeof head}, batch,
                        record + sizeof head);
    else if (batch.size)
        memcpy(record + sizeof head, batch.data, batch.size);
    records->kept.size += size;
    records->end += size;
    records->reported = records->received;
}

static bool fail(tac_records *records, const char *fault)
{
    records->broken = fault;
    return false;
}

/* A record that was sent again carries an old count. */
static bool confirm(tac_records *records, uint64_t received)
{
    if (received > records->written)
        return fail(records, "the stream is damaged: it confirms bytes that were never sent");
    if (received <= records->confirmed)
        return true;
    records->confirmed = received;
    tac_buffer *kept = &records->kept;
    size_t needed = records->end - received;
    if (needed == 0) {
        tac_buffer_clear(kept);
    } else if (needed <= kept->size / 4) {
        memmove(kept->data, kept->data + kept->size - needed, needed);
        kept->size = needed;
    }
    return true;
}

bool tac_records_rewind(tac_records *records, uint64_t received)
{
    if (received < records->confirmed || received > records->end)
        return fail(records, "the stream cannot resume at the byte that was asked for");
    records->written = received;
    return confirm(records, received);
}

/* The room grows with what has come, and not with what a length promises. */
uint8_t *tac_records_room(tac_records *records, size_t *size)
{
    tac_buffer *inbox = &records->inbox;
    size_t left = inbox->size - records->inbox_start;
    if (left == 0)
        tac_buffer_clear(inbox);
    else if (records->inbox_start)
        memmove(inbox->data, inbox->data + records->inbox_start, left);
    inbox->size = left;
    records->inbox_start = 0;
    uint8_t *room = tac_buffer_reserve(inbox, LEAST_ROOM);
    /* No more than this at once, so that a flood leaves the others their turn. */
    enum { MOST_ROOM = 256 << 10 };
    *size = inbox->capacity - left < MOST_ROOM ? inbox->capacity - left : MOST_ROOM;
    return room;
}

void tac_records_fill(tac_records *records, size_t size)
{
    records->inbox.size += size;
    records->received += size;
}

static record_head next_head(const tac_records *records)
{
    record_head head;
    memcpy(&head, records->inbox.data + records->inbox_start, sizeof head);
    return (record_head){le64toh(head.size), le64toh(head.received)};
}

bool tac_records_have_next(const tac_records *records)
{
    size_t left = records->inbox.size - records->inbox_start;
    if (left < overhead(records))
        return false;
    uint64_t size = next_head(records).size;
    return size > records->largest_batch || size <= left - overhead(records);
}

static bool take_record(tac_records *records, tactus_bytes *batch)
{
    record_head head = next_head(records);
    if (head.size > records->largest_batch)
        return fail(records, "a batch of frames is larger than the limits allow");
    uint8_t *record = records->inbox.data + records->inbox_start;
    uint8_t *body = record + sizeof head;
    if (records->in &&
        !tac_cipher_open(records->in, (tactus_bytes){record, sizeof head}, body, head.size))
        return fail(records, "the stream is damaged or forged: a record fails its authentication");
    records->inbox_start += overhead(records) + head.size;
    *batch = (tactus_bytes){body, head.size};
    return confirm(records, head.received);
}

bool tac_records_next(tac_records *records, tactus_bytes *batch)
{
    while (!records->broken && tac_records_have_next(records) && take_record(records, batch)) {
        if (records->received - records->reported >= RECEIPT_BYTES)
            tac_records_put(records, (tactus_bytes){0});
        if (batch->size)
            return true;
    }
    return false;
}
