#include "link/shm/channel.h"

#include <errno.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

void tac_channel_open(tac_channel *channel, tac_channel_memory *memory, int socket, bool executive,
                      uint64_t largest_batch)
{
    *channel = (tac_channel){
        .in = &memory->rings[!executive],
        .out = &memory->rings[executive],
        .in_data = memory->data[!executive],
        .out_data = memory->data[executive],
        .room_until = TAC_RING_BYTES,
        .largest_batch = largest_batch,
        .memory = memory,
        .socket = socket,
    };
}

void tac_channel_close(tac_channel *channel)
{
    munmap(channel->memory, sizeof *channel->memory);
    close(channel->socket);
    tac_buffer_release(&channel->inbox);
    tac_buffer_release(&channel->backlog);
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
    if (atomic_load(&channel->out->reader_asleep) &&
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
    size_t offset = channel->written % TAC_RING_BYTES;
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

void tac_channel_send(tac_channel *channel, tactus_bytes batch)
{
    uint64_t length = batch.size;
    size_t whole = sizeof length + batch.size;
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
    size_t offset = channel->read % TAC_RING_BYTES;
    size_t first = size < TAC_RING_BYTES - offset ? size : TAC_RING_BYTES - offset;
    tac_buffer_append(&channel->inbox, channel->in_data + offset, first);
    tac_buffer_append(&channel->inbox, channel->in_data, size - first);
    channel->read += size;
    atomic_store(&channel->in->read, channel->read);
    if (atomic_load(&channel->in->writer_needs_room))
        wake_sleeper(channel);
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

void tac_channel_disarm(tac_channel *channel)
{
    atomic_store_explicit(&channel->in->reader_asleep, 0, memory_order_relaxed);
}

bool tac_channel_answer(tac_channel *channel, bool block)
{
    char bells[256];
    ssize_t count = recv(channel->socket, bells, sizeof bells, block ? 0 : MSG_DONTWAIT);
    return count > 0 || (count < 0 && (errno == EAGAIN || errno == EINTR));
}
