/* One end of a shared-memory connection: a ring of bytes each way, and a Unix socket. The socket
 * passes the memory, wakes a sleeper, and by closing tells of a death.
 *
 * A batch crosses a ring behind its length, in as many pieces as it takes. The other end can write
 * anything to the memory at any moment, so each position read from it is checked, and bytes are
 * copied out before they are looked at. A large batch crosses the socket as a sealed file, and the
 * ring only says where in the order it belongs. */
#ifndef TAC_LINK_CHANNEL_H
#define TAC_LINK_CHANNEL_H

#include "base/buffer.h"
#include "link/pulse.h"
#include "link/shm/board.h"
#include "link/shm/sealed.h"

#include <stdatomic.h>

enum { TAC_RING_BYTES = 128 << 10, TAC_HOME_BYTES = 1536, TAC_FAREWELL_SIZE = 1024 };

/* Starts a farewell that is the whole reason for the end, and not why the executive has dropped it.
 */
enum { TAC_WHOLE_FAREWELL = '\n' };

typedef struct tac_ring {
    _Alignas(TAC_CACHE_LINE) _Atomic uint64_t written; /* bytes so far */
    _Atomic uint64_t shift; /* from a position to its offset; it changes only in an empty ring */
    _Alignas(TAC_CACHE_LINE) _Atomic uint64_t read;
    _Alignas(TAC_CACHE_LINE) _Atomic uint32_t reader_asleep;
    _Atomic uint32_t writer_needs_room;
    _Atomic uint64_t writer_beats;
    _Atomic uint64_t files; /* that the writer has passed, or is about to */
} tac_ring;

/* The end of `up`, the positions and the start of `down` share one page. Those two stretches are
 * the rings' homes, to which a writer goes back when its ring is empty. A federate that sends
 * little thus touches one page, however long it runs. */
typedef struct tac_channel_memory {
    char farewell[TAC_FAREWELL_SIZE]; /* the executive's, which a full ring cannot hold up */
    uint8_t unused[TAC_HOME_BYTES - TAC_FAREWELL_SIZE];
    uint8_t up[TAC_RING_BYTES];
    tac_ring rings[2];    /* index 0 is the way up, to the executive */
    uint32_t board_place; /* from 1; zero if no board comes after this memory */
    _Alignas(TAC_CACHE_LINE) uint8_t down[TAC_RING_BYTES];
} tac_channel_memory;

typedef struct tac_channel {
    tac_ring *in, *out;
    uint64_t read, written; /* private copies, which the other end cannot change */
    uint64_t room_until;    /* how far `written` may go, as last seen */
    uint64_t shift;         /* of `out` */
    uint64_t home_until;    /* how far `written` may go before it next tries to go home */
    tac_board *board;       /* null, or the one that a federate marks; the channel unmaps it */
    uint32_t place;         /* on that board */
    uint8_t *in_data, *out_data;
    tac_buffer inbox;
    size_t inbox_start;
    tac_buffer backlog; /* what the ring had no room for */
    size_t backlog_start;
    uint64_t largest_batch;
    const char *broken; /* set if the other end has corrupted the rings */
    tac_channel_memory *memory;
    int socket;
    bool passes_on;                   /* sealed files keep their descriptors */
    int *spare;                       /* null, or a descriptor whose place such a file may take */
    uint64_t files_taken;             /* off the socket */
    TAC_VECTOR(tac_sealed *) arrived; /* those of them that the ring has yet to name */
    tac_sealed *sealed; /* set by tac_channel_next if the batch lies in one; the caller takes it */
} tac_channel;

/* Takes over the mapping and the socket. */
void tac_channel_open(tac_channel *channel, tac_channel_memory *memory, int socket, bool executive,
                      uint64_t largest_batch);
void tac_channel_close(tac_channel *channel);

/* For the executive, before it closes: says why it drops the federate. */
void tac_channel_bid_farewell(tac_channel *channel, tactus_bytes reason);

/* Writes what fits and keeps the rest in the backlog. */
void tac_channel_send(tac_channel *channel, tactus_bytes batch);

/* The same for a batch that is part of a sealed file. False, with nothing sent, if the socket will
 * not take the file. */
bool tac_channel_send_sealed(tac_channel *channel, int file, uint64_t offset, uint64_t size);

/* Writes more of the backlog. Returns whether it wrote any. */
bool tac_channel_push(tac_channel *channel);

/* Copies what the ring holds into the inbox. Returns whether there was any. */
bool tac_channel_pull(tac_channel *channel);

/* The next whole batch in the inbox, valid until the next pull. */
bool tac_channel_next(tac_channel *channel, tactus_bytes *batch);

static inline bool tac_channel_has_input(const tac_channel *channel)
{
    return atomic_load_explicit(&channel->in->written, memory_order_relaxed) != channel->read;
}

/* Whether a pull or a push would do something. */
static inline bool tac_channel_has_work(const tac_channel *channel)
{
    return tac_channel_has_input(channel) ||
           (channel->backlog.size &&
            atomic_load_explicit(&channel->out->read, memory_order_relaxed) + TAC_RING_BYTES !=
                channel->written);
}

static inline tac_heart tac_channel_heart(const tac_channel *channel)
{
    return (tac_heart){&channel->out->writer_beats, &channel->in->writer_beats};
}

/* Asks to be woken through the socket. Returns false if there is work already. */
bool tac_channel_arm(tac_channel *channel);
void tac_channel_disarm(tac_channel *channel);

/* For a reader that goes by a board, after a send or a push: asks the other end to mark it when it
 * makes room for the backlog. Returns false if there is room already. */
bool tac_channel_await_room(tac_channel *channel);

/* Takes the wake-up bytes off the socket, after waiting for one if `block` is set. Returns false if
 * the other end has gone; what it wrote before can still be pulled. */
bool tac_channel_answer(tac_channel *channel, bool block);

#endif
