#include "link/tcp/listener.h"

#include "base/memory.h"
#include "link/stream/listener.h"
#include "link/tcp/router.h"

#include <endian.h>
#include <sys/epoll.h>

/* Strangers must not be able to fill the log. */
enum { REFUSALS_PER_SECOND = 10 };

typedef struct tcp_carrier {
    tac_carrier carrier;
    tac_remote *remote;
    bool has_offer;
    uint8_t ticket_id[8];
} tcp_carrier;

/* It is stirred by any use of the router, whose descriptor is no guide until it has been read to
 * the end. */
typedef struct tcp_listener {
    tac_listener listener;
    tac_router *router;
    tac_listener *streams;
    unsigned port;
    TAC_VECTOR(tcp_carrier *) carriers;
    tac_watch batches, monitor;
    int64_t refusals_second;
    unsigned refusals;
} tcp_listener;

static tcp_listener *listener_of(const tac_carrier *carrier)
{
    return (tcp_listener *)carrier->listener;
}

static void *open_carrier(void *listener, tac_remote *remote)
{
    tcp_listener *self = listener;
    tcp_carrier *made = TAC_NEW(tcp_carrier);
    *made = (tcp_carrier){{&self->listener}, remote};
    TAC_PUSH(self->carriers, made);
    made->carrier.owner = self->listener.host.open(self->listener.host.context, &made->carrier);
    return made;
}

static void withdraw_offer(const tcp_carrier *self)
{
    if (self->has_offer)
        tac_stream_withdraw(listener_of(&self->carrier)->streams, self->ticket_id);
}

static void tcp_drop(tac_carrier *carrier, tactus_bytes reason);

static void give_way(void *target)
{
    tac_carrier *carrier = target;
    carrier->listener->host.close(carrier->owner, NULL);
    tcp_drop(carrier, (tactus_bytes){0});
}

/* A connection has one offer at most, so that asking takes no memory. */
static void offer_stream(tcp_carrier *self, const tac_stream_request *request)
{
    tcp_listener *listener = listener_of(&self->carrier);
    withdraw_offer(self);
    tac_stream_offer offer =
        tac_stream_make_offer(listener->streams, request, (tac_watch){give_way, self});
    offer.first_port = htole16((uint16_t)listener->port);
    self->has_offer = true;
    memcpy(self->ticket_id, offer.ticket.id, sizeof self->ticket_id);
    tac_router_send(listener->router, self->remote, (tactus_bytes){&offer, sizeof offer});
    explicit_bzero(&offer, sizeof offer);
}

static void free_carrier(tac_carrier *carrier)
{
    tcp_listener *listener = listener_of(carrier);
    withdraw_offer((tcp_carrier *)carrier);
    for (size_t i = listener->carriers.count; i-- > 0;)
        if (&listener->carriers.items[i]->carrier == carrier)
            TAC_REMOVE(listener->carriers, i);
    free(carrier);
}

static void take_batch(void *target, tactus_bytes batch)
{
    const tac_carrier *carrier = target;
    if (batch.size == sizeof(tac_stream_request) &&
        memcmp(batch.data, TAC_STREAM_MARK, TAC_STREAM_MARK_SIZE) == 0)
        offer_stream(target, batch.data);
    else
        carrier->listener->host.batch(carrier->owner, batch);
}

static void end(void *target, const char *fault)
{
    tac_carrier *carrier = target;
    carrier->listener->host.close(carrier->owner, fault);
    free_carrier(carrier);
}

static void log_refusal(void *listener, const char *reason)
{
    tcp_listener *self = listener;
    int64_t second = tac_clock() / TAC_SECOND;
    self->refusals = second == self->refusals_second ? self->refusals + 1 : 1;
    self->refusals_second = second;
    if (self->refusals <= REFUSALS_PER_SECOND)
        tac_log_line(self->listener.host.log, TACTUS_LOG_WARNING, "refused a connection: %s",
                     reason);
}

static size_t tcp_serve(tac_listener *listener)
{
    listener->stirred = tac_router_receive(((tcp_listener *)listener)->router);
    return listener->stirred;
}

static void tcp_send(tac_carrier *carrier, tactus_bytes batch)
{
    tac_router_send(listener_of(carrier)->router, ((tcp_carrier *)carrier)->remote, batch);
    carrier->listener->stirred = true;
}

/* The router gives what was sent time to leave, and that has the reason. */
static void tcp_drop(tac_carrier *carrier, tactus_bytes reason)
{
    (void)reason;
    tac_router_drop(listener_of(carrier)->router, ((tcp_carrier *)carrier)->remote);
    free_carrier(carrier);
}

/* ZeroMQ's pings are the executive's own signs. */
static uint64_t tcp_beat(tac_carrier *carrier)
{
    return tac_remote_signs(((tcp_carrier *)carrier)->remote);
}

static int64_t tcp_deadline(const tac_listener *listener)
{
    return tac_router_deadline(((const tcp_listener *)listener)->router);
}

static void tcp_tend(tac_listener *listener)
{
    tac_router_tend(((tcp_listener *)listener)->router);
    listener->stirred = true;
}

static void tcp_close(tac_listener *listener)
{
    tcp_listener *self = (tcp_listener *)listener;
    tac_router_free(self->router);
    for (size_t i = 0; i < self->carriers.count; i++)
        free(self->carriers.items[i]);
    TAC_RELEASE(self->carriers);
    free(self);
}

static void note_batches(void *listener)
{
    ((tac_listener *)listener)->stirred = true;
}

static void note_monitor(void *listener)
{
    tcp_tend(listener);
}

static const tac_listener_operations OPERATIONS = {.serve = tcp_serve,
                                                   .send = tcp_send,
                                                   .drop = tcp_drop,
                                                   .beat = tcp_beat,
                                                   .deadline = tcp_deadline,
                                                   .tend = tcp_tend,
                                                   .close = tcp_close};

tactus_status tac_tcp_listener_new(const tac_listener_host *host, tac_address *address,
                                   const tac_terms *terms, tac_listener *streams,
                                   tac_listener **listener, tac_error *error)
{
    tcp_listener *self = TAC_NEW(tcp_listener);
    self->listener =
        (tac_listener){&OPERATIONS, TACTUS_LINK_ZEROMQ, .stirred = true, .host = *host};
    self->batches = (tac_watch){note_batches, self};
    self->monitor = (tac_watch){note_monitor, self};
    *listener = &self->listener;
    tac_router_handlers handlers = {open_carrier, take_batch, end, self, log_refusal};
    TAC_TRY(tac_router_new(address, terms, (int64_t)host->largest_batch, handlers, &self->router,
                           error));
    self->streams = streams;
    self->port = address->port;
    const tac_socket *socket = tac_router_socket(self->router);
    /* The first is edge-triggered, so that running out of descriptors makes no busy loop. */
    if (!tac_watch_descriptor(host->epoll, socket->listener, EPOLLIN | EPOLLET, &self->monitor) ||
        !tac_watch_descriptor(host->epoll, socket->descriptor, EPOLLIN, &self->batches) ||
        !tac_watch_descriptor(host->epoll, socket->monitor_descriptor, EPOLLIN, &self->monitor))
        return tac_fail_to_watch(error);
    return TACTUS_OK;
}
