#include "link/tcp/router.h"

#include "base/map.h"
#include "base/memory.h"
#include "base/set.h"
#include "link/pulse.h"
#include "link/shortage.h"
#include "link/tcp/curve.h"
#include "link/tcp/reserve.h"

#include <fcntl.h>
#include <sys/socket.h>
#include <unistd.h>

enum { LONGEST_IDENTITY = 255, BATCHES_PER_TURN = 256 };
#define DROP_DELAY (250 * TAC_MILLISECOND)
#define LONGEST_DROP_DELAY (10 * TAC_SECOND)
#define CALLER_DELAY (10 * TAC_MILLISECOND)
#define COMPLAINT_INTERVAL (10 * TAC_SECOND)
#define FIRST_PROBE_DELAY (20 * TAC_MILLISECOND)
#define LAST_PROBE_DELAY (20 * TAC_SECOND)
#define ORPHAN_MEMORY TAC_SECOND

struct tac_remote {
    void *connection; /* null once dropped */
    uint32_t sent, received;
    int descriptor; /* ZeroMQ's; a number to match events by, which is used again after an end */
    bool ended;     /* its last messages may still be queued */
    int64_t cut_at, latest_cut;    /* when a dropped one is cut off */
    uint64_t taken;                /* the bytes that it had acknowledged when that was planned */
    int64_t probe_at, probe_delay; /* while it may have ended unseen; see note_end */
    size_t identity_size;
    uint8_t identity[LONGEST_IDENTITY];
    char key[2 * LONGEST_IDENTITY + 1]; /* the identity as text */
};

struct tac_router {
    void *context;
    tac_socket socket;
    tac_gate *gate;
    tac_router_handlers handlers;
    tac_map by_key;
    TAC_VECTOR(tac_remote *) remotes;
    bool some_ended;
    tac_set orphans; /* descriptors whose end matched no remote */
    int64_t last_orphan;
    int64_t deadline;
    tac_reserve reserve;
    int grip; /* a place in the descriptor table; see take_hold */
    int64_t next_complaint;
    zmq_msg_t identity, message;
};

static bool bind_socket(tac_router *router, tac_address *address, const tac_terms *terms,
                        int64_t largest_batch)
{
    enum {
        EVENTS = ZMQ_EVENT_ACCEPTED | ZMQ_EVENT_DISCONNECTED | ZMQ_EVENT_HANDSHAKE_FAILED_AUTH |
                 ZMQ_EVENT_HANDSHAKE_FAILED_PROTOCOL
    };
    if (!(router->context = tac_context_new()) || (router->grip = tac_spare_descriptor()) < 0 ||
        !tac_reserve_fill(&router->reserve) ||
        !tac_socket_open(&router->socket, router->context, ZMQ_ROUTER, EVENTS, address))
        return false;
    tac_socket_set(&router->socket, ZMQ_ROUTER_MANDATORY, 1);
    tac_socket_ping(&router->socket, terms->silence / TAC_BEATS);
    if (terms->keys.present) {
        router->gate = tac_gate_open(router->context, &router->socket, &terms->keys.own,
                                     tac_buffer_bytes(&terms->allowed));
        if (!router->gate)
            return false;
    }
    return tac_socket_listen(&router->socket, address, largest_batch);
}

tactus_status tac_router_new(tac_address *address, const tac_terms *terms, int64_t largest_batch,
                             tac_router_handlers handlers, tac_router **router, tac_error *error)
{
    tac_router *self = TAC_NEW(tac_router);
    self->grip = -1;
    self->handlers = handlers;
    self->deadline = TAC_NO_DEADLINE;
    zmq_msg_init(&self->identity);
    zmq_msg_init(&self->message);
    if (!bind_socket(self, address, terms, largest_batch)) {
        tac_error_set(error, "cannot listen on %s: %s", address->endpoint, TAC_EXPLAIN(errno));
        tac_router_free(self);
        return TACTUS_CONNECTION_FAILED;
    }
    tac_router_tend(self); /* the monitor's descriptor works only after an EAGAIN */
    *router = self;
    return TACTUS_OK;
}

void tac_router_free(tac_router *router)
{
    if (!router)
        return;
    zmq_msg_close(&router->identity);
    zmq_msg_close(&router->message);
    tac_socket_close(&router->socket);
    tac_context_end(router->context);
    tac_gate_free(router->gate);
    tac_reserve_release(&router->reserve);
    if (router->grip >= 0)
        close(router->grip);
    tac_map_release(&router->by_key, free);
    TAC_RELEASE(router->orphans);
    TAC_RELEASE(router->remotes);
    free(router);
}

const tac_socket *tac_router_socket(const tac_router *router)
{
    return &router->socket;
}

int64_t tac_router_deadline(const tac_router *router)
{
    return router->some_ended ? TAC_AT_ONCE : router->deadline;
}

static void wake_at(tac_router *router, int64_t moment)
{
    if (moment && moment < router->deadline)
        router->deadline = moment;
}

static void plan_probe(tac_router *router, tac_remote *remote, int64_t delay)
{
    remote->probe_delay = delay;
    remote->probe_at = delay < LAST_PROBE_DELAY ? tac_clock() + delay : 0;
    wake_at(router, remote->probe_at);
}

/* A connection's end can be reported before its first batch is read. The remote that then appears
 * cannot be told from a new one with the same descriptor, so it is sent empty batches for a while:
 * ZeroMQ refuses one as soon as it has finished with the connection. */
static void note_end(tac_router *router, int descriptor)
{
    bool matched = false;
    tac_reserve_note_end(&router->reserve, descriptor);
    for (size_t i = 0; i < router->remotes.count; i++) {
        tac_remote *remote = router->remotes.items[i];
        if (remote->descriptor != descriptor)
            continue;
        matched |= !remote->ended && !remote->probe_delay;
        router->some_ended = remote->ended = true;
    }
    if (!matched) {
        tac_set_add(&router->orphans, (uint32_t)descriptor);
        router->last_orphan = tac_clock();
    }
}

static void note_refusal(tac_router *router, const tac_socket_event *event)
{
    const tac_router_handlers *handlers = &router->handlers;
    if (!handlers->refused)
        return;
    for (tac_error refusal; router->gate && tac_gate_next_refusal(router->gate, &refusal);)
        handlers->refused(handlers->context, refusal.message);
    if (event->descriptor == ZMQ_PROTOCOL_ERROR_ZMTP_MECHANISM_MISMATCH)
        handlers->refused(handlers->context,
                          router->gate ? "it has no key" : "it has a key, and the executive none");
    else if (event->descriptor == ZMQ_PROTOCOL_ERROR_ZMTP_CRYPTOGRAPHIC)
        handlers->refused(handlers->context, "it has the wrong public key for this executive");
}

static void read_monitor(tac_router *router)
{
    for (tac_socket_event event; tac_socket_next_event(&router->socket, &event);)
        if (event.kind == ZMQ_EVENT_DISCONNECTED)
            note_end(router, event.descriptor);
        else if (event.kind == ZMQ_EVENT_ACCEPTED)
            tac_reserve_note_arrival(&router->reserve, event.descriptor);
        else
            note_refusal(router, &event);
}

static size_t make_key(const uint8_t *identity, size_t size, char *key)
{
    for (size_t i = 0; i < size; i++) {
        key[2 * i] = (char)('a' + identity[i] / 16);
        key[2 * i + 1] = (char)('a' + identity[i] % 16);
    }
    key[2 * size] = '\0';
    return 2 * size;
}

static void turn_away(tac_router *router, tac_remote *remote)
{
    char *fault = tac_format("the executive is %s", TAC_EXPLAIN(router->reserve.failure));
    router->handlers.close(remote->connection, fault);
    tac_router_drop(router, remote);
    free(fault);
}

static tac_remote *find_or_open(tac_router *router)
{
    const uint8_t *identity = zmq_msg_data(&router->identity);
    size_t size = zmq_msg_size(&router->identity);
    size = size < LONGEST_IDENTITY ? size : LONGEST_IDENTITY;
    char key[2 * LONGEST_IDENTITY + 1];
    size_t length = make_key(identity, size, key);
    tac_remote *remote = tac_map_get_name(&router->by_key, (tactus_bytes){key, length});
    if (remote)
        return remote;
    /* The end of an earlier connection with the same descriptor must not be taken for this one's.
     */
    read_monitor(router);
    remote = TAC_NEW(tac_remote);
    remote->descriptor = zmq_msg_get(&router->message, ZMQ_SRCFD);
    if (tac_set_has(&router->orphans, (uint32_t)remote->descriptor))
        plan_probe(router, remote, FIRST_PROBE_DELAY);
    remote->identity_size = size;
    memcpy(remote->identity, identity, size);
    memcpy(remote->key, key, length + 1);
    tac_map_put_name(&router->by_key, remote->key, remote);
    TAC_PUSH(router->remotes, remote);
    remote->connection = router->handlers.open(router->handlers.context, remote);
    if (!tac_reserve_admits(&router->reserve, remote->descriptor))
        turn_away(router, remote);
    return remote;
}

static bool receive_one(tac_router *router)
{
    if (!tac_socket_receive(&router->socket, &router->identity) ||
        !tac_socket_receive(&router->socket, &router->message))
        return false;
    tac_remote *remote = find_or_open(router);
    tactus_bytes batch;
    if (remote->connection && tac_socket_unwrap(&router->message, remote->received++, &batch)) {
        router->handlers.batch(remote->connection, batch);
    } else if (remote->connection) {
        router->handlers.close(remote->connection, "a batch of frames is missing or damaged");
        tac_router_drop(router, remote);
    }
    while (zmq_msg_more(&router->message) && tac_socket_receive(&router->socket, &router->message))
        continue;
    return true;
}

bool tac_router_receive(tac_router *router)
{
    int count = 0;
    while (count < BATCHES_PER_TURN && receive_one(router))
        count++;
    if (router->last_orphan && count < BATCHES_PER_TURN &&
        tac_deadline_passed(router->last_orphan + ORPHAN_MEMORY)) {
        TAC_RELEASE(router->orphans);
        router->last_orphan = 0;
    }
    return count > 0;
}

static bool send_to(tac_router *router, tac_remote *remote, tactus_bytes batch)
{
    tactus_bytes identity = {remote->identity, remote->identity_size};
    return tac_send_part(router->socket.handle, identity, ZMQ_SNDMORE) &&
           tac_socket_send(&router->socket, remote->sent++, batch);
}

void tac_router_send(tac_router *router, tac_remote *remote, tactus_bytes batch)
{
    if (!send_to(router, remote, batch))
        router->some_ended = remote->ended = true;
}

uint64_t tac_remote_signs(const tac_remote *remote)
{
    return tac_tcp_signs(remote->descriptor);
}

void tac_router_drop(tac_router *router, tac_remote *remote)
{
    remote->connection = NULL;
    remote->cut_at = tac_clock() + DROP_DELAY;
    remote->latest_cut = remote->cut_at + LONGEST_DROP_DELAY;
    remote->taken = tac_tcp_taken(remote->descriptor);
    wake_at(router, remote->cut_at);
}

/* ZeroMQ cannot close one peer of a ROUTER, so its TCP connection is shut down underneath. The
 * descriptor may have been closed and used again: it is still the peer's only if no end has been
 * reported by the time a duplicate is in hand. That has a place of its own, as none may be free. */
static bool take_hold(tac_router *router, int descriptor)
{
    if (dup3(descriptor, router->grip, O_CLOEXEC) < 0)
        return false;
    read_monitor(router);
    return true;
}

static void let_go(tac_router *router, bool shut_down)
{
    if (shut_down)
        shutdown(router->grip, SHUT_RDWR);
    dup3(router->socket.descriptor, router->grip, O_CLOEXEC);
}

/* The reason comes last, so a peer that is still taking in a flood gets more time. */
static void cut(tac_router *router, tac_remote *remote)
{
    enum { MORE_THAN_PINGS = 1024 };
    uint64_t taken = tac_tcp_taken(remote->descriptor);
    if (taken > remote->taken + MORE_THAN_PINGS && remote->cut_at < remote->latest_cut) {
        remote->taken = taken;
        remote->cut_at = tac_clock() + DROP_DELAY;
        return;
    }
    remote->cut_at = 0;
    tac_router_send(router, remote, (tactus_bytes){"", 0}); /* fails if it has ended unseen */
    if (take_hold(router, remote->descriptor))
        let_go(router, !remote->ended);
}

static void tend_due(tac_router *router)
{
    int64_t now = tac_clock();
    router->deadline = TAC_NO_DEADLINE;
    for (size_t i = 0; i < router->remotes.count; i++) {
        tac_remote *remote = router->remotes.items[i];
        if (remote->cut_at && remote->cut_at <= now)
            cut(router, remote);
        if (remote->probe_at && remote->probe_at <= now) {
            tac_router_send(router, remote, (tactus_bytes){"", 0});
            plan_probe(router, remote, 4 * remote->probe_delay);
        }
        wake_at(router, remote->cut_at);
        wake_at(router, remote->probe_at);
    }
}

static void evict(tac_router *router, int guest)
{
    if (!take_hold(router, guest))
        return;
    const tac_reserve *reserve = &router->reserve;
    let_go(router, reserve->guests.count && reserve->guests.items[0].evicted);
}

/* Sees to it that ZeroMQ can accept the connection that waits, if one does. Another thread may
 * take the room first, so it looks again. */
static void attend_callers(tac_router *router)
{
    if (!tac_socket_has_caller(&router->socket))
        return;
    wake_at(router, tac_clock() + CALLER_DELAY);
    if (tac_has_descriptors(1))
        return;
    int failure = errno;
    int guest = tac_reserve_make_room(&router->reserve);
    if (guest >= 0)
        evict(router, guest);
    if (!router->handlers.refused || !tac_deadline_passed(router->next_complaint))
        return;
    router->next_complaint = tac_clock() + COMPLAINT_INTERVAL;
    char *reason = tac_format("the executive is %s", TAC_EXPLAIN(failure));
    router->handlers.refused(router->handlers.context, reason);
    free(reason);
}

void tac_router_tend(tac_router *router)
{
    read_monitor(router);
    if (tac_deadline_passed(router->deadline))
        tend_due(router);
    attend_callers(router);
    if (!router->some_ended)
        return;
    /* What a peer sent before its end still counts. */
    while (receive_one(router))
        continue;
    router->some_ended = false;
    for (size_t i = router->remotes.count; i-- > 0;) {
        tac_remote *remote = router->remotes.items[i];
        if (!remote->ended)
            continue;
        if (remote->connection)
            router->handlers.close(remote->connection, NULL);
        tac_map_remove_name(&router->by_key, remote->key);
        TAC_REMOVE(router->remotes, i);
        free(remote);
    }
}
