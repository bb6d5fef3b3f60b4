#include "link/shm/listener.h"

#include "base/memory.h"
#include "link/shortage.h"

#include <errno.h>
#include <sys/epoll.h>
#include <unistd.h>

typedef struct shm_carrier {
    tac_carrier carrier;
    tac_channel channel;
    tac_watch watch;
} shm_carrier;

typedef struct shm_listener {
    tac_listener listener;
    TAC_VECTOR(shm_carrier *) carriers;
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

/* Takes at most one ring's worth. Returns how many batches that was. */
static inline size_t serve_channel(shm_carrier *self)
{
    size_t count = 0;
    if (self->channel.backlog.size)
        tac_channel_push(&self->channel);
    if (tac_channel_pull(&self->channel))
        for (tactus_bytes batch; tac_channel_next(&self->channel, &batch); count++)
            hand_over(self, batch);
    return count;
}

/* A channel that only moved a piece of a batch counts as one. */
static size_t shm_serve(tac_listener *listener)
{
    const shm_listener *self = (shm_listener *)listener;
    size_t served = 0;
    for (size_t i = self->carriers.count; i-- > 0;) {
        shm_carrier *each = self->carriers.items[i];
        if (!tac_channel_has_work(&each->channel))
            continue;
        size_t batches = serve_channel(each);
        served += batches ? batches : 1;
        if (each->channel.broken)
            end(each, each->channel.broken);
    }
    return served;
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

static void accept_all(void *listener)
{
    shm_listener *self = listener;
    const tac_listener_host *host = &self->listener.host;
    for (;;) {
        tac_channel channel;
        int failure = tac_local_accept(self->socket, &self->spare, &channel, host->largest_batch);
        if (failure && failure != EAGAIN && failure != EPIPE)
            tac_log_line(host->log, TACTUS_LOG_WARNING, "refused a shared-memory link: %s",
                         failure == EACCES ? "the federate runs as another user"
                                           : TAC_EXPLAIN(failure));
        if (channel.socket < 0)
            return;
        if (failure)
            continue; /* the socket will not tell again of those that wait behind this one */
        channel.spare = &self->spare;
        shm_carrier *made = TAC_NEW(shm_carrier);
        *made = (shm_carrier){{&self->listener}, channel, {answer, made}};
        TAC_PUSH(self->carriers, made);
        made->carrier.owner = host->open(host->context, &made->carrier);
        if (!tac_watch_descriptor(host->epoll, channel.socket, EPOLLIN, &made->watch))
            end(made, "the executive cannot watch another descriptor");
    }
}

static void shm_send(tac_carrier *carrier, tactus_bytes batch)
{
    tac_channel_send(&((shm_carrier *)carrier)->channel, batch);
}

static bool shm_send_sealed(tac_carrier *carrier, int file, uint64_t offset, uint64_t size)
{
    return tac_channel_send_sealed(&((shm_carrier *)carrier)->channel, file, offset, size);
}

static uint64_t shm_beat(tac_carrier *carrier)
{
    return tac_heart_beat(tac_channel_heart(&((shm_carrier *)carrier)->channel));
}

static bool shm_arm(tac_listener *listener)
{
    const shm_listener *self = (shm_listener *)listener;
    for (size_t i = 0; i < self->carriers.count; i++)
        if (!tac_channel_arm(&self->carriers.items[i]->channel))
            return false;
    return true;
}

static void shm_disarm(tac_listener *listener)
{
    const shm_listener *self = (shm_listener *)listener;
    for (size_t i = 0; i < self->carriers.count; i++)
        tac_channel_disarm(&self->carriers.items[i]->channel);
}

static void shm_close(tac_listener *listener)
{
    shm_listener *self = (shm_listener *)listener;
    for (size_t i = self->carriers.count; i-- > 0;)
        free_carrier(self->carriers.items[i]);
    TAC_RELEASE(self->carriers);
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
    shm_listener *self = TAC_NEW(shm_listener);
    self->listener =
        (tac_listener){&OPERATIONS, TACTUS_LINK_SHARED_MEMORY, .polled = true, .host = *host};
    self->watch = (tac_watch){accept_all, self};
    self->socket = tac_local_listen(name);
    self->spare = tac_spare_descriptor();
    *listener = &self->listener;
    /* Edge-triggered, so that running out of descriptors makes no busy loop. */
    if (!tac_watch_descriptor(host->epoll, self->socket, EPOLLIN | EPOLLET, &self->watch))
        return tac_fail_to_watch(error);
    return TACTUS_OK;
}
