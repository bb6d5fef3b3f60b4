#include "link/shm/channel.h"

#include "link/shm/passing.h"

#include <errno.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

/* In place of a length. Two more numbers follow: where the batch starts in its file, and its size.
 */
#define IN_SEALED_FILE UINT64_MAX

/* Credit lets a federate send the two parts of one update before it waits. */
enum { MOST_FILES_AHEAD = 8 };

void tac_channel_open(tac_channel *channel, tac_channel_memory *memory, int socket, bool executive,
                      uint64_t largest_batch)
{
    *channel = (tac_channel){
        .in = &memory->rings[!executive],
        .out = &memory->rings[executive],
        .in_data = executive ? memory->up : memory->down,
        .out_data = executive ? memory->down : memory->up,
        .room_until = TAC_RING_BYTES,
        .largest_batch = largest_batch,
        .memory = memory,
        .socket = socket,
        .passes_on = executive,
    };
}

void tac_channel_close(tac_channel *channel)
{
    munmap(channel->memory, sizeof *channel->memory);
    if (channel->board)
        munmap(channel->board, sizeof *channel->board);
    close(channel->socket);
    tac_buffer_release(&channel->inbox);
    tac_buffer_release(&channel->backlog);
    for (size_t i = 0; i < channel->arrived.count; i++)
        tac_sealed_free(channel->arrived.items[i]);
    TAC_RELEASE(channel->arrived);
    tac_sealed_free(channel->sealed);
}

void tac_channel_bid_farewell(tac_channel *channel, tactus_bytes reason)
{
    (void)snprintf(channel->memory->farewell, TAC_FAREWELL_SIZE, "%.*s", (int)reason.size,
                   (const char *)reason.data);
}

/* The caller has just stored a position with sequential consistency, and a sleeper stores its flag
 * that way before a last look at the positions. One of the two thus sees the other. */
static void wake_sleeper(tac_channel *channel)
{
    /* The board's flag stays set, or a writer that stopped here would keep the rest from ringing.
     */
    if (channel->board)
        tac_board_mark(channel->board, channel->place);
    if (channel->board ? atomic_load(&channel->board->reader_asleep)
                       : atomic_load(&channel->out->reader_asleep) &&
                             atomic_exchange(&channel->out->reader_asleep, 0))
        (void)send(channel->socket, "", 1, MSG_DONTWAIT | MSG_NOSIGNAL);
}

/* The free bytes. The reader's position, which is on its cache line, is fetched only when needed.
 */
static size_t room_for(tac_channel *channel, size_t wanted)
{
    if (channel->room_until - channel->written < wanted) {
        uint64_t read = atomic_load_explicit(&channel->out->read, memory_order_acquire);
        if (channel->written - read > TAC_RING_BYTES) {
            channel->broken = "the read position of its ring is corrupt";
            return 0;
        }
        channel->room_until = read + TAC_RING_BYTES;
    }
    return channel->room_until - channel->written;
}

static inline void copy_in(tac_channel *channel, const void *data, size_t size)
{
    size_t offset = (channel->written + channel->shift) % TAC_RING_BYTES;
    size_t first = TAC_RING_BYTES - offset;
    if (size <= first) {
        memcpy(channel->out_data + offset, data, size);
    } else {
        memcpy(channel->out_data + offset, data, first);
        memcpy(channel->out_data, (const uint8_t *)data + first, size - first);
    }
    channel->written += size;
}

static void publish(tac_channel *channel)
{
    atomic_store(&channel->out->written, channel->written);
    wake_sleeper(channel);
}

/* It looks at the reader's position only once in a home's length, which spares a stream. */
static inline void go_home_if_empty(tac_channel *channel)
{
    channel->home_until = channel->written + TAC_HOME_BYTES;
    if (atomic_load_explicit(&channel->out->read, memory_order_acquire) != channel->written)
        return;
    uint64_t home = channel->out_data == channel->memory->up ? TAC_RING_BYTES - TAC_HOME_BYTES : 0;
    channel->shift = home - channel->written;
    channel->room_until = channel->written + TAC_RING_BYTES;
    atomic_store_explicit(&channel->out->shift, channel->shift, memory_order_relaxed);
}

void tac_channel_send(tac_channel *channel, tactus_bytes batch)
{
    uint64_t length = batch.size;
    size_t whole = sizeof length + batch.size;
    if (channel->written + whole > channel->home_until)
        go_home_if_empty(channel);
    if (channel->backlog.size == 0 && room_for(channel, whole) >= whole) {
        copy_in(channel, &length, sizeof length);
        copy_in(channel, batch.data, batch.size);
        publish(channel);
        return;
    }
    tac_buffer_append(&channel->backlog, &length, sizeof length);
    tac_buffer_append(&channel->backlog, batch.data, batch.size);
    tac_channel_push(channel);
}

bool tac_channel_send_sealed(tac_channel *channel, int file, uint64_t offset, uint64_t size)
{
    atomic_fetch_add(&channel->out->files, 1);
    if (!tac_pass_file(channel->socket, file)) {
        atomic_fetch_sub(&channel->out->files, 1);
        return false;
    }
    const uint64_t words[] = {IN_SEALED_FILE, offset, size};
    tac_buffer_append(&channel->backlog, words, sizeof words);
    tac_channel_push(channel);
    return true;
}

/* Drops the used front of a buffer, once that moves no more bytes than were used. */
static void compact(tac_buffer *buffer, size_t *start)
{
    size_t left = buffer->size - *start;
    if (left == 0) {
        tac_buffer_clear(buffer);
        *start = 0;
    } else if (left <= *start) {
        memcpy(buffer->data, buffer->data + *start, left);
        buffer->size = left;
        *start = 0;
    }
}

bool tac_channel_push(tac_channel *channel)
{
    size_t left = channel->backlog.size - channel->backlog_start;
    size_t room = left ? room_for(channel, left) : 0;
    if (room == 0)
        return false;
    size_t size = left < room ? left : room;
    copy_in(channel, channel->backlog.data + channel->backlog_start, size);
    publish(channel);
    channel->backlog_start += size;
    compact(&channel->backlog, &channel->backlog_start);
    return true;
}

bool tac_channel_pull(tac_channel *channel)
{
    uint64_t size =
        atomic_load_explicit(&channel->in->written, memory_order_acquire) - channel->read;
    if (size == 0 || channel->broken)
        return false;
    if (size > TAC_RING_BYTES) {
        channel->broken = "the write position of its ring is corrupt";
        return false;
    }
    compact(&channel->inbox, &channel->inbox_start);
    uint64_t shift = atomic_load_explicit(&channel->in->shift, memory_order_relaxed);
    size_t offset = (channel->read + shift) % TAC_RING_BYTES;
    size_t first = size < TAC_RING_BYTES - offset ? size : TAC_RING_BYTES - offset;
    tac_buffer_append(&channel->inbox, channel->in_data + offset, first);
    tac_buffer_append(&channel->inbox, channel->in_data, size - first);
    channel->read += size;
    atomic_store(&channel->in->read, channel->read);
    if (atomic_load(&channel->in->writer_needs_room))
        wake_sleeper(channel);
    return true;
}

static void keep_file(tac_channel *channel, int file)
{
    channel->files_taken++;
    tac_sealed *sealed = NULL;
    if (file == TAC_FILE_LOST)
        channel->broken = "no descriptor is free to receive a large message (see `ulimit -n`)";
    else
        sealed = tac_sealed_open(file, channel->largest_batch, &channel->broken);
    if (sealed && channel->passes_on && channel->arrived.count == MOST_FILES_AHEAD)
        channel->broken = "it passes files that hold no message";
    if (channel->broken) {
        tac_sealed_free(sealed);
        return;
    }
    if (sealed && !channel->passes_on) {
        close(sealed->file);
        sealed->file = -1;
    }
    TAC_PUSH(channel->arrived, sealed);
}

/* As recv, of the wake-up bytes and the files among them. */
static ssize_t read_socket(tac_channel *channel, int flags)
{
    if (channel->spare && *channel->spare >= 0 &&
        atomic_load(&channel->in->files) != channel->files_taken) {
        close(*channel->spare);
        *channel->spare = -1;
    }
    char bells[256];
    int file = TAC_NO_FILE;
    ssize_t count = tac_receive_file(channel->socket, bells, sizeof bells, flags, &file);
    if (file != TAC_NO_FILE)
        keep_file(channel, file);
    return count;
}

/* The file was passed before the ring named it, so it has come. */
__attribute__((cold, noinline)) static bool next_sealed(tac_channel *channel, tactus_bytes *batch)
{
    enum { MOST_READS = 4096 }; /* a socket holds fewer wake-ups than these take */
    uint64_t words[3];
    if (channel->inbox.size - channel->inbox_start < sizeof words)
        return false;
    memcpy(words, channel->inbox.data + channel->inbox_start, sizeof words);
    for (int reads = 0; reads < MOST_READS && !channel->arrived.count && !channel->broken; reads++)
        if (read_socket(channel, MSG_DONTWAIT) <= 0)
            break;
    tac_sealed *sealed = channel->arrived.count ? channel->arrived.items[0] : NULL;
    uint64_t offset = words[1], size = words[2];
    if (!sealed || offset > sealed->size || size > sealed->size - offset ||
        size > channel->largest_batch) {
        if (!channel->broken)
            channel->broken = "its ring names a large message that has not come";
        return false;
    }
    TAC_REMOVE(channel->arrived, 0);
    channel->inbox_start += sizeof words;
    tac_sealed_free(channel->sealed);
    channel->sealed = sealed;
    sealed->loan.size = size;
    *batch = (tactus_bytes){sealed->data + offset, size};
    return true;
}

bool tac_channel_next(tac_channel *channel, tactus_bytes *batch)
{
    uint64_t length = 0;
    size_t left = channel->inbox.size - channel->inbox_start;
    if (left < sizeof length)
        return false;
    const uint8_t *start = channel->inbox.data + channel->inbox_start;
    memcpy(&length, start, sizeof length);
    if (length == IN_SEALED_FILE)
        return next_sealed(channel, batch);
    if (length > channel->largest_batch) {
        channel->broken = "a batch in its ring is longer than the limit";
        return false;
    }
    if (left - sizeof length < length)
        return false;
    *batch = (tactus_bytes){start + sizeof length, length};
    channel->inbox_start += sizeof length + length;
    return true;
}

bool tac_channel_arm(tac_channel *channel)
{
    atomic_store_explicit(&channel->out->writer_needs_room, channel->backlog.size > 0,
                          memory_order_relaxed);
    atomic_store(&channel->in->reader_asleep, 1);
    atomic_thread_fence(memory_order_seq_cst);
    return !tac_channel_has_work(channel);
}

bool tac_channel_await_room(tac_channel *channel)
{
    bool needed = channel->backlog.size;
    atomic_store(&channel->out->writer_needs_room, needed);
    return !needed || atomic_load(&channel->out->read) + TAC_RING_BYTES == channel->written;
}

void tac_channel_disarm(tac_channel *channel)
{
    atomic_store_explicit(&channel->in->reader_asleep, 0, memory_order_relaxed);
}

bool tac_channel_answer(tac_channel *channel, bool block)
{
    ssize_t count = read_socket(channel, block ? 0 : MSG_DONTWAIT);
    return count > 0 || (count < 0 && (errno == EAGAIN || errno == EINTR));
}
