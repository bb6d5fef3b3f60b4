#include "link/stream/listener.h"

#include "base/map.h"
#include "link/shortage.h"
#include "link/stream/cipher.h"
#include "link/stream/socket.h"

#include <endian.h>
#include <sys/epoll.h>
#include <sys/socket.h>
#include <unistd.h>

#define HELLO_TIME (5 * TAC_SECOND)
enum { EVENTS_PER_TURN = 256 };

typedef struct stream_carrier {
    tac_carrier carrier;    /* it has no owner until its first batch */
    int sockets[TAC_LINES]; /* -1 while a line is down */
    bool awaits_room;
    bool hung_up; /* the idle line was closed in order, or has never come */
    tac_records records;
    uint64_t attempts[TAC_LINES];
    int64_t give_up_at; /* while no heartbeat watches over it; otherwise zero */
    tac_watch moved;
    tac_ticket ticket;
} stream_carrier;

/* A connection that has yet to say whose it is. */
typedef struct stream_caller {
    tac_stream_hello hello;
    size_t size;
    int64_t give_up_at;
} stream_caller;

/* Events name descriptors, so that one which comes after its connection has gone does no harm. */
typedef struct descriptor_use {
    stream_carrier *carrier;
    stream_caller *caller;
} descriptor_use;

typedef struct stream_listener {
    tac_listener listener;
    int epoll;
    size_t connections;
    bool called; /* the host has found the epoll ready */
    TAC_VECTOR(descriptor_use) uses;
    tac_map carriers; /* by the ids of their tickets */
    int socket, spare;
    unsigned port;
    bool encrypted;
    int64_t silence, deadline;
    tac_watch watch;
} stream_listener;

static stream_listener *listener_of(const stream_carrier *carrier)
{
    return (stream_listener *)carrier->carrier.listener;
}

static uint64_t key_of(const uint8_t id[8])
{
    uint64_t key = 0;
    memcpy(&key, id, sizeof key);
    return key;
}

static bool watch(const stream_listener *self, int change, int socket, uint32_t events)
{
    return epoll_ctl(self->epoll, change, socket,
                     &(struct epoll_event){.events = events, .data.fd = socket}) == 0;
}

static int64_t wake_after(stream_listener *self, int64_t delay)
{
    int64_t moment = tac_clock() + delay;
    self->deadline = moment < self->deadline ? moment : self->deadline;
    return moment;
}

/* A line that the federate may yet dial again is reset, since an orderly end says that all is over.
 */
static void disconnect(stream_listener *self, int socket, bool in_order)
{
    /* A child between fork and exec may hold a copy, which would keep the events coming. */
    watch(self, EPOLL_CTL_DEL, socket, 0);
    free(self->uses.items[socket].caller);
    self->uses.items[socket] = (descriptor_use){0};
    self->connections--;
    if (in_order) {
        tac_line_close(socket);
    } else {
        setsockopt(socket, SOL_SOCKET, SO_LINGER, &(struct linger){1, 0}, sizeof(struct linger));
        close(socket);
    }
}

static void drop_line(stream_carrier *self, tac_line_role role, bool in_order)
{
    if (self->sockets[role] >= 0)
        disconnect(listener_of(self), self->sockets[role], in_order);
    self->sockets[role] = -1;
}

static void release_carrier(void *carrier)
{
    stream_carrier *self = carrier;
    drop_line(self, TAC_IDLE_LINE, true);
    drop_line(self, TAC_DATA_LINE, true);
    tac_records_close(&self->records);
    explicit_bzero(&self->ticket, sizeof self->ticket);
    free(self);
}

/* A closing frame behind a flood would be lost with it, so the reason takes the idle line too. */
static void stream_drop(tac_carrier *carrier, tactus_bytes reason)
{
    stream_carrier *self = (stream_carrier *)carrier;
    if (reason.size && self->sockets[TAC_IDLE_LINE] >= 0) {
        tac_buffer sealed = {0};
        tac_farewell_seal(&self->ticket, reason, &sealed);
        (void)send(self->sockets[TAC_IDLE_LINE], sealed.data, sealed.size, MSG_NOSIGNAL);
        tac_buffer_release(&sealed);
    }
    tac_map_remove(&listener_of(self)->carriers, key_of(self->ticket.id));
    release_carrier(self);
}

static void end(stream_carrier *self, const char *fault)
{
    if (self->carrier.owner)
        self->carrier.listener->host.close(self->carrier.owner, fault);
    stream_drop(&self->carrier, tac_text_bytes(fault));
}

/* A failure shows when the line is next read. */
static void push(stream_carrier *self)
{
    int socket = self->sockets[TAC_DATA_LINE];
    if (socket < 0)
        return;
    tac_line_push(socket, &self->records);
    bool awaits_room = self->records.written != self->records.end;
    if (awaits_room != self->awaits_room)
        watch(listener_of(self), EPOLL_CTL_MOD, socket, awaits_room ? EPOLLIN | EPOLLOUT : EPOLLIN);
    self->awaits_room = awaits_room;
}

static void stream_send(tac_carrier *carrier, tactus_bytes batch)
{
    tac_records_put(&((stream_carrier *)carrier)->records, batch);
    push((stream_carrier *)carrier);
}

static uint64_t stream_beat(tac_carrier *carrier)
{
    stream_carrier *self = (stream_carrier *)carrier;
    if (self->sockets[TAC_DATA_LINE] >= 0 && !self->awaits_room)
        stream_send(carrier, (tactus_bytes){0});
    return self->records.received + self->attempts[TAC_DATA_LINE];
}

static void lose_line(stream_carrier *self, tac_line_role role)
{
    stream_listener *listener = listener_of(self);
    drop_line(self, role, false);
    if (self->sockets[TAC_DATA_LINE] >= 0)
        return;
    if (self->hung_up)
        end(self, NULL);
    else if (self->carrier.owner && !listener->silence && role == TAC_DATA_LINE)
        self->give_up_at = wake_after(listener, TAC_RESUME_TIME);
}

/* The link that it came in by goes first, so that a federate counts once against the limits. */
static void introduce(stream_carrier *self)
{
    const tac_listener_host *host = &self->carrier.listener->host;
    if (self->moved.ready)
        self->moved.ready(self->moved.context);
    self->give_up_at = 0;
    self->carrier.owner = host->open(host->context, &self->carrier);
}

/* Returns how many batches have come. */
static size_t serve_data_line(stream_carrier *self)
{
    tac_records *records = &self->records;
    tac_transfer result = tac_line_pull(self->sockets[TAC_DATA_LINE], records);
    size_t count = 0;
    for (tactus_bytes batch; tac_records_next(records, &batch); count++) {
        if (!self->carrier.owner)
            introduce(self);
        self->carrier.listener->host.batch(self->carrier.owner, batch);
    }
    if (records->broken)
        end(self, records->broken);
    else if (result == TAC_CLOSED_IN_ORDER || result == TAC_RESET)
        lose_line(self, TAC_DATA_LINE);
    else if (records->written != records->end)
        push(self);
    return count;
}

static void serve_idle_line(stream_carrier *self)
{
    tac_transfer result = tac_line_read(self->sockets[TAC_IDLE_LINE], &(char){0}, 1, &(size_t){0});
    if (result == TAC_WOULD_BLOCK)
        return;
    self->hung_up = result != TAC_RESET;
    lose_line(self, TAC_IDLE_LINE);
}

/* The old line may look sound from here, if only the federate's side of it was reset. */
static void adopt(stream_carrier *self, int socket, const tac_stream_hello *hello)
{
    stream_listener *listener = listener_of(self);
    tac_line_role role = le32toh(hello->role);
    bool is_first = self->attempts[role] == 0;
    drop_line(self, role, false);
    self->sockets[role] = socket;
    self->attempts[role] = le64toh(hello->attempt);
    tac_stream_hello answer =
        tac_hello_make(&self->ticket, role, true, self->attempts[role], self->records.received);
    (void)send(socket, &answer, sizeof answer, MSG_NOSIGNAL);
    if (role == TAC_IDLE_LINE) {
        self->hung_up = false;
        return;
    }
    self->awaits_room = false;
    if (is_first || self->carrier.owner)
        self->give_up_at = is_first ? wake_after(listener, TAC_RESUME_TIME) : 0;
    if (!tac_records_rewind(&self->records, le64toh(hello->received)))
        end(self, self->records.broken);
    else if (!is_first)
        stream_send(&self->carrier, (tactus_bytes){0}); /* it wakes a federate that waits */
}

static void serve_caller(stream_listener *self, int socket)
{
    stream_caller *caller = self->uses.items[socket].caller;
    tac_transfer result = tac_line_read(socket, (char *)&caller->hello + caller->size,
                                        sizeof caller->hello - caller->size, &caller->size);
    if (result == TAC_WOULD_BLOCK || (result == TAC_MOVED && caller->size < sizeof caller->hello))
        return;
    tac_stream_hello hello = caller->hello;
    stream_carrier *carrier =
        result == TAC_MOVED ? tac_map_get(&self->carriers, key_of(hello.id)) : NULL;
    if (!carrier || !tac_hello_is_genuine(&hello, &carrier->ticket, false) ||
        le64toh(hello.attempt) <= carrier->attempts[le32toh(hello.role)]) {
        disconnect(self, socket, false);
        return;
    }
    free(caller);
    self->uses.items[socket] = (descriptor_use){.carrier = carrier};
    adopt(carrier, socket, &hello);
}

/* With no descriptor to give a caller, it is cut off at once, and so stays on ZeroMQ. */
static bool turn_away(stream_listener *self)
{
    close(self->spare);
    int socket = accept4(self->socket, NULL, NULL, SOCK_CLOEXEC);
    if (socket >= 0)
        close(socket);
    self->spare = tac_spare_descriptor();
    return socket >= 0;
}

static void accept_all(stream_listener *self)
{
    if (self->spare < 0)
        self->spare = tac_spare_descriptor();
    for (;;) {
        int socket = accept4(self->socket, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);
        if (socket < 0 && (errno == ECONNABORTED || (tac_is_out_of_descriptors(errno) &&
                                                     self->spare >= 0 && turn_away(self))))
            continue;
        if (socket < 0)
            return;
        if (!watch(self, EPOLL_CTL_ADD, socket, EPOLLIN)) {
            close(socket);
            continue;
        }
        tac_line_tune(socket);
        stream_caller *caller = TAC_NEW(stream_caller);
        caller->give_up_at = wake_after(self, HELLO_TIME);
        TAC_EXTEND(self->uses, (size_t)socket + 1);
        self->uses.items[socket].caller = caller;
        self->connections++;
    }
}

static size_t serve_descriptor(stream_listener *self, int socket)
{
    if (socket == self->socket) {
        accept_all(self);
        return 0;
    }
    descriptor_use use = self->uses.items[socket];
    if (use.carrier && socket == use.carrier->sockets[TAC_DATA_LINE])
        return serve_data_line(use.carrier);
    if (use.carrier)
        serve_idle_line(use.carrier);
    else if (use.caller)
        serve_caller(self, socket);
    return 0;
}

/* An event that brings no whole batch counts as one. */
static size_t stream_serve(tac_listener *listener)
{
    stream_listener *self = (stream_listener *)listener;
    if (!self->connections && !self->called)
        return 0;
    self->called = false;
    struct epoll_event events[EVENTS_PER_TURN];
    int count = epoll_wait(self->epoll, events, EVENTS_PER_TURN, 0);
    size_t served = 0;
    for (int i = 0; i < count; i++) {
        size_t batches = serve_descriptor(self, events[i].data.fd);
        served += batches ? batches : 1;
    }
    return served;
}

/* The host watches the epoll all the time. */
static bool stream_arm(tac_listener *listener)
{
    (void)listener;
    return true;
}

static void stream_disarm(tac_listener *listener)
{
    (void)listener;
}

static int64_t stream_deadline(const tac_listener *listener)
{
    return ((const stream_listener *)listener)->deadline;
}

static bool is_overdue(stream_listener *self, int64_t moment, int64_t now)
{
    if (moment > now && moment < self->deadline)
        self->deadline = moment;
    return moment && moment <= now;
}

static void stream_tend(tac_listener *listener)
{
    stream_listener *self = (stream_listener *)listener;
    if (!tac_deadline_passed(self->deadline))
        return;
    int64_t now = tac_clock();
    self->deadline = TAC_NO_DEADLINE;
    for (size_t i = 0; i < self->uses.count; i++)
        if (self->uses.items[i].caller &&
            is_overdue(self, self->uses.items[i].caller->give_up_at, now))
            disconnect(self, (int)i, false);
    TAC_VECTOR(stream_carrier *) overdue = {0};
    size_t position = 0;
    for (stream_carrier *each; (each = tac_map_next(&self->carriers, &position));)
        if (is_overdue(self, each->give_up_at, now))
            TAC_PUSH(overdue, each);
    for (size_t i = 0; i < overdue.count; i++)
        end(overdue.items[i], "its connection was reset, and has not resumed");
    TAC_RELEASE(overdue);
}

static void stream_close(tac_listener *listener)
{
    stream_listener *self = (stream_listener *)listener;
    if (self->socket >= 0)
        close(self->socket);
    tac_map_release(&self->carriers, release_carrier);
    for (size_t i = 0; i < self->uses.count; i++)
        if (self->uses.items[i].caller)
            disconnect(self, (int)i, false);
    TAC_RELEASE(self->uses);
    if (self->spare >= 0)
        close(self->spare);
    if (self->epoll >= 0)
        close(self->epoll);
    free(self);
}

tac_stream_offer tac_stream_make_offer(tac_listener *listener, const tac_stream_request *request,
                                       tac_watch moved)
{
    stream_listener *self = (stream_listener *)listener;
    tac_stream_offer offer = {.silence = htole64((uint64_t)self->silence),
                              .port = htole16((uint16_t)self->port)};
    memcpy(offer.mark, TAC_STREAM_MARK, sizeof offer.mark);
    if (!self->port)
        return offer;
    tac_cipher_kind cipher = TAC_NO_CIPHER;
    if (self->encrypted)
        cipher = request->best_cipher == TAC_AES_GCM ? tac_best_cipher() : TAC_CHACHA20_POLY1305;
    offer.cipher = htole32(cipher);
    do
        offer.ticket = tac_ticket_make();
    while (tac_map_get(&self->carriers, key_of(offer.ticket.id)));
    stream_carrier *made = TAC_NEW(stream_carrier);
    *made = (stream_carrier){
        {listener}, {-1, -1}, .hung_up = true, .moved = moved, .ticket = offer.ticket};
    tac_records_open(&made->records, &made->ticket, cipher, true, listener->host.largest_batch);
    tac_map_put(&self->carriers, key_of(made->ticket.id), made);
    return offer;
}

void tac_stream_withdraw(tac_listener *listener, const uint8_t id[8])
{
    stream_carrier *carrier = tac_map_get(&((stream_listener *)listener)->carriers, key_of(id));
    if (carrier)
        carrier->moved = (tac_watch){0};
    if (carrier && !carrier->attempts[TAC_DATA_LINE])
        end(carrier, NULL);
}

static void note_call(void *listener)
{
    ((stream_listener *)listener)->called = true;
}

static const tac_listener_operations OPERATIONS = {.serve = stream_serve,
                                                   .send = stream_send,
                                                   .drop = stream_drop,
                                                   .beat = stream_beat,
                                                   .arm = stream_arm,
                                                   .disarm = stream_disarm,
                                                   .deadline = stream_deadline,
                                                   .tend = stream_tend,
                                                   .close = stream_close};

tactus_status tac_stream_listener_new(const tac_listener_host *host, const tac_address *address,
                                      const tac_terms *terms, tac_listener **listener,
                                      tac_error *error)
{
    stream_listener *self = TAC_NEW(stream_listener);
    *self = (stream_listener){{&OPERATIONS, TACTUS_LINK_TCP, .polled = true, .host = *host},
                              .epoll = -1,
                              .socket = -1,
                              .spare = -1,
                              .encrypted = terms->keys.present,
                              .silence = terms->silence,
                              .deadline = TAC_NO_DEADLINE,
                              .watch = {note_call, self}};
    *listener = &self->listener;
    if (terms->stream_port < 0)
        return TACTUS_OK;
    TAC_TRY(tac_start_sodium(error));
    tac_address own = *address;
    tac_address_set_port(&own, (unsigned)terms->stream_port);
    if ((self->epoll = epoll_create1(EPOLL_CLOEXEC)) < 0 ||
        (self->spare = tac_spare_descriptor()) < 0 || (self->socket = tac_address_listen(&own)) < 0)
        return TAC_FAIL(error, TACTUS_CONNECTION_FAILED, "cannot listen for streams on %s: %s",
                        own.endpoint, TAC_EXPLAIN(errno));
    self->port = own.port;
    /* Edge-triggered, so that running out of descriptors makes no busy loop. */
    if (!watch(self, EPOLL_CTL_ADD, self->socket, EPOLLIN | EPOLLET) ||
        !tac_watch_descriptor(host->epoll, self->epoll, EPOLLIN, &self->watch))
        return tac_fail_to_watch(error);
    return TACTUS_OK;
}
