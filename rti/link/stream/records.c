#include "link/stream/records.h"

#include <endian.h>
#include <sodium.h>

enum {
    OPENING_BYTES = crypto_secretstream_xchacha20poly1305_HEADERBYTES,
    SEAL_BYTES = crypto_secretstream_xchacha20poly1305_ABYTES,
    LEAST_ROOM = 64 << 10,
    RECEIPT_BYTES = 128 << 10 /* the most that an end takes in without saying so */
};

typedef struct record_head {
    uint64_t size; /* of the batch */
    uint64_t received;
} record_head;

struct tac_cipher {
    crypto_secretstream_xchacha20poly1305_state out, in;
    uint8_t in_key[TAC_SECRET_BYTES];
    bool opened; /* the other end's opening has come */
};

void tac_records_open(tac_records *records, const tac_ticket *ticket, bool executive,
                      uint64_t largest_batch)
{
    *records = (tac_records){.largest_batch = largest_batch};
    if (!ticket)
        return;
    struct tac_cipher *cipher = records->cipher = TAC_NEW(struct tac_cipher);
    uint8_t key[TAC_SECRET_BYTES];
    tac_ticket_key(ticket, executive ? TAC_KEY_TO_FEDERATE : TAC_KEY_TO_EXECUTIVE, key);
    tac_ticket_key(ticket, executive ? TAC_KEY_TO_EXECUTIVE : TAC_KEY_TO_FEDERATE, cipher->in_key);
    crypto_secretstream_xchacha20poly1305_init_push(
        &cipher->out, tac_buffer_reserve(&records->kept, OPENING_BYTES), key);
    sodium_memzero(key, sizeof key);
    records->end = records->kept.size = OPENING_BYTES;
}

void tac_records_close(tac_records *records)
{
    if (records->cipher)
        sodium_memzero(records->cipher, sizeof *records->cipher);
    free(records->cipher);
    tac_buffer_release(&records->kept);
    tac_buffer_release(&records->inbox);
}

static size_t overhead(const tac_records *records)
{
    return sizeof(record_head) + (records->cipher ? SEAL_BYTES : 0);
}

void tac_records_put(tac_records *records, tactus_bytes batch)
{
    record_head head = {htole64(batch.size), htole64(records->received)};
    size_t size = overhead(records) + batch.size;
    uint8_t *record = tac_buffer_reserve(&records->kept, size);
    memcpy(record, &head, sizeof head);
    if (records->cipher)
        crypto_secretstream_xchacha20poly1305_push(&records->cipher->out, record + sizeof head,
                                                   NULL, batch.size ? batch.data : record,
                                                   batch.size, record, sizeof head, 0);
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

static bool awaits_opening(const tac_records *records)
{
    return records->cipher && !records->cipher->opened;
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
    if (awaits_opening(records))
        return left >= OPENING_BYTES;
    if (left < overhead(records))
        return false;
    uint64_t size = next_head(records).size;
    return size > records->largest_batch || size <= left - overhead(records);
}

static void take_opening(tac_records *records)
{
    struct tac_cipher *cipher = records->cipher;
    crypto_secretstream_xchacha20poly1305_init_pull(
        &cipher->in, records->inbox.data + records->inbox_start, cipher->in_key);
    sodium_memzero(cipher->in_key, sizeof cipher->in_key);
    cipher->opened = true;
    records->inbox_start += OPENING_BYTES;
}

static bool take_record(tac_records *records, tactus_bytes *batch)
{
    record_head head = next_head(records);
    if (head.size > records->largest_batch)
        return fail(records, "a batch of frames is larger than the limits allow");
    uint8_t *record = records->inbox.data + records->inbox_start;
    uint8_t *sealed = record + sizeof head;
    uint8_t *body = records->cipher ? sealed + 1 : sealed; /* in place, behind libsodium's tag */
    if (records->cipher && crypto_secretstream_xchacha20poly1305_pull(
                               &records->cipher->in, body, NULL, NULL, sealed,
                               head.size + SEAL_BYTES, record, sizeof head) != 0)
        return fail(records, "the stream is damaged or forged: a record fails its authentication");
    records->inbox_start += overhead(records) + head.size;
    *batch = (tactus_bytes){body, head.size};
    return confirm(records, head.received);
}

bool tac_records_next(tac_records *records, tactus_bytes *batch)
{
    while (!records->broken && tac_records_have_next(records)) {
        if (awaits_opening(records)) {
            take_opening(records);
        } else if (take_record(records, batch)) {
            if (records->received - records->reported >= RECEIPT_BYTES)
                tac_records_put(records, (tactus_bytes){0});
            if (batch->size)
                return true;
        }
    }
    return false;
}
