/* One end of a stream's bytes, which outlive any one TCP connection.
 *
 * A record is a batch behind its length and the count of bytes that its sender has received. One
 * with no batch is a sign of life, or a receipt. Each end keeps what it has sent until that count
 * covers it, so a new connection goes on at the very byte where the last one stopped.
 *
 * With keys each record is sealed, and what is sent again is the same ciphertext. */
#ifndef TAC_LINK_STREAM_RECORDS_H
#define TAC_LINK_STREAM_RECORDS_H

#include "link/stream/ticket.h"

typedef struct tac_records {
    tac_buffer kept; /* the last of the bytes that were put, up to `end` */
    uint64_t confirmed, written, end;
    tac_buffer inbox;
    size_t inbox_start;
    uint64_t received, reported;
    uint64_t largest_batch;
    struct tac_cipher *out, *in; /* null without keys */
    const char *broken;          /* set if the other end has sent what it must not */
} tac_records;

void tac_records_open(tac_records *records, const tac_ticket *ticket, tac_cipher_kind cipher,
                      bool executive, uint64_t largest_batch);
void tac_records_close(tac_records *records);

/* Adds a record to what is to be written. */
void tac_records_put(tac_records *records, tactus_bytes batch);

static inline tactus_bytes tac_records_unwritten(const tac_records *records)
{
    size_t size = records->end - records->written;
    return (tactus_bytes){size ? records->kept.data + records->kept.size - size : NULL, size};
}

/* For a new connection, whose other end has `received` bytes. False, and broken, if it cannot. */
bool tac_records_rewind(tac_records *records, uint64_t received);

/* Where the next bytes that come are to go, and that so many have. */
uint8_t *tac_records_room(tac_records *records, size_t *size);
void tac_records_fill(tac_records *records, size_t size);

/* The next batch, valid until the next call for room. It may put a receipt. */
bool tac_records_next(tac_records *records, tactus_bytes *batch);
/* Whether that has something to look at. */
bool tac_records_have_next(const tac_records *records);

#endif
