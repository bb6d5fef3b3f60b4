#include "link/shm/listener.h"

#include "base/memory.h"
#include "link/shortage.h"

#include <errno.h>
#include <sys/epoll.h>
#include <sys/mman.h>
#include <unistd.h>

/* So many rings are looked at in each turn, which spares small federations the board's page. */
enum { MOST_WATCHED = 16 };
/* At one time, so that a crowd that connects does not hold up the heartbeat. */
enum { MOST_ACCEPTED = 64 };

typedef struct shm_carrier {
    tac_carrier carrier;
    tac_channel channel;
    bool on_board;
    uint32_t place;
    tac_watch watch;
} shm_carrier;

typedef struct shm_listener {
    tac_listener listener;
    TAC_VECTOR(shm_carrier *) carriers; /* those that are not on the board */
    tac_board *board;                   /* null until it is first needed */
    int board_file;
    TAC_VECTOR(shm_carrier *) places; /* null where one is vacant */
    TAC_VECTOR(uint32_t) vacant;
    int socket;
    int spare; /* for tac_local_accept */
    tac_watch watch;
} shm_listener;

static void free_carrier(shm_carrier *self)
{
    shm_listener *listener = (shm_listener *)self->carrier.listener;
    for (size_t i = listener->carriers.count; i-- > 0;)
        if (listener->carriers.items[i] == self)
            TAC_REMOVE(listener->carriers, i);
    if (self->on_board) {
        listener->places.items[self->place] = NULL;
        TAC_PUSH(listener->vacant, self->place);
    }
    /* A child between fork and exec may hold a copy, which would keep the events coming. */
    epoll_ctl(listener->listener.host.epoll, EPOLL_CTL_DEL, self->channel.socket, NULL);
    tac_channel_close(&self->channel);
    free(self);
}

/* A closing frame that the ring has no room for would be lost with the backlog. */
static void shm_drop(tac_carrier *carrier, tactus_bytes reason)
{
    shm_carrier *self = (shm_carrier *)carrier;
    if (reason.size)
        tac_channel_bid_farewell(&self->channel, reason);
    free_carrier(self);
}

static void end(shm_carrier *self, const char *fault)
{
    self->carrier.listener->host.close(self->carrier.owner, fault);
    shm_drop(&self->carrier, tac_text_bytes(fault));
}

/* A sealed file has taken the place of the spare descriptor, in case there was no other. */
__attribute__((cold, noinline)) static void end_sealed(shm_carrier *self)
{
    tac_sealed_free(self->channel.sealed);
    self->carrier.sealed = self->channel.sealed = NULL;
    if (*self->channel.spare < 0)
        *self->channel.spare = tac_spare_descriptor();
}

static inline void hand_over(shm_carrier *self, tactus_bytes batch)
{
    self->carrier.sealed = self->channel.sealed;
    self->carrier.listener->host.batch(self->carrier.owner, batch);
    if (self->channel.sealed)
        end_sealed(self);
}

static void mark(const shm_carrier *self)
{
    tac_board_mark(((shm_listener *)self->carrier.listener)->board, self->place);
}

/* Nothing else would bring the listener back to a ring on the board that has a backlog. */
__attribute__((noinline)) static void follow_backlog(shm_carrier *self)
{
    if (self->on_board && !tac_channel_await_room(&self->channel))
        mark(self);
}

/* Takes at most one ring's worth. Returns how many batches that was. */
static inline size_t serve_channel(shm_carrier *self)
{
    size_t count = 0;
    if (self->channel.backlog.size) {
        tac_channel_push(&self->channel);
        follow_backlog(self);
    }
    if (tac_channel_pull(&self->channel))
        for (tactus_bytes batch; tac_channel_next(&self->channel, &batch); count++)
            hand_over(self, batch);
    return count;
}

/* A channel that only moved a piece of a batch counts as one. */
static inline size_t serve_carrier(shm_carrier *self)
{
    if (!tac_channel_has_work(&self->channel))
        return 0;
    size_t batches = serve_channel(self);
    if (self->channel.broken)
        end(self, self->channel.broken);
    return batches ? batches : 1;
}

static uint64_t serve_place(void *listener, uint32_t place)
{
    const shm_listener *self = listener;
    shm_carrier *carrier = place < self->places.count ? self->places.items[place] : NULL;
    return carrier ? serve_carrier(carrier) : 0;
}

static size_t shm_serve(tac_listener *listener)
{
    shm_listener *self = (shm_listener *)listener;
    size_t served = 0;
    for (size_t i = self->carriers.count; i-- > 0;)
        served += serve_carrier(self->carriers.items[i]);
    return served + tac_board_take(self->board, self->places.count, serve_place, self);
}

static void answer(void *carrier)
{
    shm_carrier *self = carrier;
    bool gone = !tac_channel_answer(&self->channel, false);
    /* What it wrote before it went still counts, and a file is not left to hold a descriptor. */
    if (gone || self->channel.arrived.count)
        serve_channel(self);
    if (gone || self->channel.broken)
        end(self, self->channel.broken);
}

/* With no board to be had, or no place left on it, the ring is watched as the first few are. */
static tac_board_offer next_offer(shm_listener *self)
{
    if (self->carriers.count >= MOST_WATCHED && !self->board)
        self->board = tac_local_new_board(&self->board_file);
    size_t place =
        self->vacant.count ? self->vacant.items[self->vacant.count - 1] : self->places.count;
    bool offered = self->carriers.count >= MOST_WATCHED && self->board && place < TAC_BOARD_PLACES;
    return (tac_board_offer){offered ? self->board_file : -1, (uint32_t)place};
}

static shm_carrier *add_carrier(shm_listener *self, const tac_channel *channel,
                                tac_board_offer offer)
{
    shm_carrier *made = TAC_NEW(shm_carrier);
    *made =
        (shm_carrier){{&self->listener}, *channel, offer.file >= 0, offer.place, {answer, made}};
    if (!made->on_board) {
        TAC_PUSH(self->carriers, made);
    } else if (offer.place == self->places.count) {
        TAC_PUSH(self->places, made);
    } else {
        self->places.items[offer.place] = made;
        self->vacant.count--;
    }
    return made;
}

static void accept_all(void *listener)
{
    shm_listener *self = listener;
    const tac_listener_host *host = &self->listener.host;
    for (int taken = 0; taken < MOST_ACCEPTED; taken++) {
        tac_channel channel;
        tac_board_offer offer = next_offer(self);
        int failure =
            tac_local_accept(self->socket, &self->spare, offer, &channel, host->largest_batch);
        if (failure && failure != EAGAIN && failure != EPIPE)
            tac_log_line(host->log, TACTUS_LOG_WARNING, "refused a shared-memory link: %s",
                         failure == EACCES ? "the federate runs as another user"
                                           : TAC_EXPLAIN(failure));
        if (channel.socket < 0)
            return;
        if (failure)
            continue; /* the socket will not tell again of those that wait behind this one */
        channel.spare = &self->spare;
        shm_carrier *made = add_carrier(self, &channel, offer);
        made->carrier.owner = host->open(host->context, &made->carrier);
        if (!tac_watch_descriptor(host->epoll, channel.socket, EPOLLIN, &made->watch))
            end(made, "the executive cannot watch another descriptor");
    }
    /* This makes the socket tell again of those that still wait. */
    epoll_ctl(host->epoll, EPOLL_CTL_MOD, self->socket,
              &(struct epoll_event){EPOLLIN | EPOLLET, {.ptr = &self->watch}});
}

static void shm_send(tac_carrier *carrier, tactus_bytes batch)
{
    shm_carrier *self = (shm_carrier *)carrier;
    tac_channel_send(&self->channel, batch);
    if (self->channel.backlog.size)
        follow_backlog(self);
}

static bool shm_send_sealed(tac_carrier *carrier, int file, uint64_t offset, uint64_t size)
{
    shm_carrier *self = (shm_carrier *)carrier;
    bool sent = tac_channel_send_sealed(&self->channel, file, offset, size);
    follow_backlog(self);
    return sent;
}

static uint64_t shm_beat(tac_carrier *carrier)
{
    shm_carrier *self = (shm_carrier *)carrier;
    if (self->on_board && tac_channel_has_work(&self->channel))
        mark(self);
    return tac_heart_beat(tac_channel_heart(&self->channel));
}

static bool shm_arm(tac_listener *listener)
{
    const shm_listener *self = (shm_listener *)listener;
    for (size_t i = 0; i < self->carriers.count; i++)
        if (!tac_channel_arm(&self->carriers.items[i]->channel))
            return false;
    return !self->board || tac_board_arm(self->board, self->places.count);
}

static void shm_disarm(tac_listener *listener)
{
    const shm_listener *self = (shm_listener *)listener;
    for (size_t i = 0; i < self->carriers.count; i++)
        tac_channel_disarm(&self->carriers.items[i]->channel);
    if (self->board)
        tac_board_disarm(self->board);
}

static void shm_close(tac_listener *listener)
{
    shm_listener *self = (shm_listener *)listener;
    for (size_t i = self->carriers.count; i-- > 0;)
        free_carrier(self->carriers.items[i]);
    for (size_t i = 0; i < self->places.count; i++)
        if (self->places.items[i])
            free_carrier(self->places.items[i]);
    TAC_RELEASE(self->carriers);
    TAC_RELEASE(self->places);
    TAC_RELEASE(self->vacant);
    if (self->board) {
        munmap(self->board, sizeof *self->board);
        close(self->board_file);
    }
    close(self->socket);
    close(self->spare);
    free(self);
}

static const tac_listener_operations OPERATIONS = {.serve = shm_serve,
                                                   .send = shm_send,
                                                   .send_sealed = shm_send_sealed,
                                                   .drop = shm_drop,
                                                   .beat = shm_beat,
                                                   .arm = shm_arm,
                                                   .disarm = shm_disarm,
                                                   .close = shm_close};

tactus_status tac_shm_listener_new(const tac_listener_host *host, char name[TAC_LOCAL_NAME_SIZE],
                                   tac_listener **listener, tac_error *error)
{
    return tac_shm_listener_on(host, tac_local_listen(name), listener, error);
}

tactus_status tac_shm_listener_on(const tac_listener_host *host, int socket,
                                  tac_listener **listener, tac_error *error)
{
    shm_listener *self = TAC_NEW(shm_listener);
    self->listener =
        (tac_listener){&OPERATIONS, TACTUS_LINK_SHARED_MEMORY, .polled = true, .host = *host};
    self->watch = (tac_watch){accept_all, self};
    self->socket = socket;
    self->spare = tac_spare_descriptor();
    *listener = &self->listener;
    /* Edge-triggered, so that running out of descriptors makes no busy loop. */
    if (!tac_watch_descriptor(host->epoll, self->socket, EPOLLIN | EPOLLET, &self->watch))
        return tac_fail_to_watch(error);
    return TACTUS_OK;
}
