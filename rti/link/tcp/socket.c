#include "link/tcp/socket.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/reader.h"
#include "link/shortage.h"

#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

enum { NUMBER_BYTES = 5, MESSAGEPACK_UINT32 = 0xce };
enum { KEEPALIVE_SECONDS = 10, KEEPALIVE_PROBES = 5 };

/* ZeroMQ starts a context with its first socket, and aborts the process if it then cannot have a
 * thread or a poller. Every later shortage is an ordinary failure. */
void *tac_context_new(void)
{
    enum { THREADS = 2, DESCRIPTORS = 8 }; /* five for itself, three for a socket and its monitor */
    bool has_room = tac_claim_room(DESCRIPTORS, THREADS);
    void *context = has_room ? zmq_ctx_new() : NULL;
    void *first = context ? zmq_socket(context, ZMQ_PAIR) : NULL;
    int failure = errno;
    tac_end_claim();
    if (first) {
        zmq_close(first);
        return context;
    }
    tac_context_end(context);
    errno = failure;
    return NULL;
}

static int descriptor_of(void *handle)
{
    int descriptor = -1;
    size_t size = sizeof descriptor;
    zmq_getsockopt(handle, ZMQ_FD, &descriptor, &size);
    return descriptor;
}

void tac_socket_set(const tac_socket *socket, int option, int value)
{
    zmq_setsockopt(socket->handle, option, &value, sizeof value);
}

void tac_socket_ping(const tac_socket *socket, int64_t interval)
{
    tac_socket_set(socket, ZMQ_HEARTBEAT_IVL, (int)(interval / TAC_MILLISECOND));
    tac_socket_set(socket, ZMQ_HEARTBEAT_TIMEOUT, 0);
}

static bool open_monitor(tac_socket *socket, void *context, int events)
{
    /* A name is freed some time after its socket closes, and an address may be used again by then.
     */
    char name[64];
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    (void)snprintf(name, sizeof name, "inproc://%p-%ld", socket->handle, now.tv_nsec);
    int none = 0;
    socket->monitor = zmq_socket(context, ZMQ_PAIR);
    /* With a mark on either end, a burst of events would block ZeroMQ's I/O thread. */
    return socket->monitor &&
           zmq_setsockopt(socket->monitor, ZMQ_RCVHWM, &none, sizeof none) == 0 &&
           zmq_setsockopt(socket->monitor, ZMQ_LINGER, &none, sizeof none) == 0 &&
           zmq_socket_monitor(socket->handle, name, events) == 0 &&
           zmq_connect(socket->monitor, name) == 0;
}

bool tac_socket_open(tac_socket *socket, void *context, int type, int events,
                     const tac_address *address)
{
    tac_claim_room(0, 0);
    *socket = (tac_socket){.handle = zmq_socket(context, type), .listener = -1};
    bool opened = socket->handle && (!events || open_monitor(socket, context, events));
    int failure = errno;
    tac_end_claim();
    if (!opened) {
        tac_socket_close(socket);
        errno = failure;
        return false;
    }
    tac_socket_set(socket, ZMQ_LINGER, 0);
    tac_socket_set(socket, ZMQ_SNDHWM, 0);
    tac_socket_set(socket, ZMQ_RCVHWM, 0);
    tac_socket_set(socket, ZMQ_RECONNECT_IVL, -1);
    /* A host that loses its power closes nothing. Its kernel answers these, however busy it is. */
    tac_socket_set(socket, ZMQ_TCP_KEEPALIVE, 1);
    tac_socket_set(socket, ZMQ_TCP_KEEPALIVE_IDLE, KEEPALIVE_SECONDS);
    tac_socket_set(socket, ZMQ_TCP_KEEPALIVE_INTVL, KEEPALIVE_SECONDS);
    tac_socket_set(socket, ZMQ_TCP_KEEPALIVE_CNT, KEEPALIVE_PROBES);
    tac_socket_set(socket, ZMQ_IPV6, address->host[0] == '[');
    socket->descriptor = descriptor_of(socket->handle);
    socket->monitor_descriptor = events ? descriptor_of(socket->monitor) : -1;
    return true;
}

void tac_socket_close_monitor(tac_socket *socket)
{
    /* Otherwise a late event would block the I/O thread on a monitor that nobody reads. */
    if (socket->handle)
        zmq_socket_monitor(socket->handle, NULL, 0);
    if (socket->monitor)
        zmq_close(socket->monitor);
    socket->monitor = NULL;
    socket->monitor_descriptor = -1;
}

void tac_socket_close(tac_socket *socket)
{
    tac_socket_close_monitor(socket);
    if (socket->handle)
        zmq_close(socket->handle);
    *socket = (tac_socket){.listener = -1};
}

void tac_context_end(void *context)
{
    while (context && zmq_ctx_term(context) && errno == EINTR)
        continue;
}

static bool receive(void *handle, zmq_msg_t *message)
{
    while (zmq_msg_recv(message, handle, ZMQ_DONTWAIT) < 0)
        if (errno != EINTR)
            return false;
    return true;
}

bool tac_socket_has_caller(const tac_socket *socket)
{
    struct pollfd item = {socket->listener, POLLIN, 0};
    return poll(&item, 1, 0) > 0;
}

bool tac_socket_listen(tac_socket *socket, tac_address *address, int64_t largest_message)
{
    /* ZeroMQ could make it, but would not say which descriptor it is. */
    int listener = tac_address_listen(address);
    if (listener < 0)
        return false;
    tac_socket_set(socket, ZMQ_USE_FD, listener);
    zmq_setsockopt(socket->handle, ZMQ_MAXMSGSIZE, &largest_message, sizeof largest_message);
    if (zmq_bind(socket->handle, address->endpoint)) {
        int failure = errno;
        close(listener);
        errno = failure;
        return false;
    }
    socket->listener = listener;
    return true;
}

bool tac_socket_next_event(const tac_socket *socket, tac_socket_event *event)
{
    zmq_msg_t message;
    zmq_msg_init(&message);
    bool found = receive(socket->monitor, &message);
    if (found) {
        uint16_t kind = 0;
        const char *data = zmq_msg_data(&message);
        memcpy(&kind, data, sizeof kind);
        memcpy(&event->descriptor, data + sizeof kind, sizeof event->descriptor);
        event->kind = kind;
        receive(socket->monitor, &message);
        (void)snprintf(event->endpoint, sizeof event->endpoint, "%.*s", (int)zmq_msg_size(&message),
                       (const char *)zmq_msg_data(&message));
    }
    zmq_msg_close(&message);
    return found;
}

int tac_socket_events(const tac_socket *socket)
{
    int events = ZMQ_POLLIN; /* if a signal cuts the call short, the caller looks again */
    size_t size = sizeof events;
    zmq_getsockopt(socket->handle, ZMQ_EVENTS, &events, &size);
    return events;
}

bool tac_socket_has_input(const tac_socket *socket)
{
    return tac_socket_events(socket) & ZMQ_POLLIN;
}

bool tac_send_part(void *handle, tactus_bytes part, int flags)
{
    while (zmq_send(handle, part.data, part.size, flags | ZMQ_DONTWAIT) < 0)
        if (errno != EINTR)
            return false;
    return true;
}

bool tac_send_message(void *handle, zmq_msg_t *message, int flags)
{
    while (zmq_msg_send(message, handle, flags | ZMQ_DONTWAIT) < 0) {
        if (errno != EINTR) {
            zmq_msg_close(message);
            return false;
        }
    }
    return true;
}

bool tac_socket_send(const tac_socket *socket, uint32_t number, tactus_bytes batch)
{
    zmq_msg_t message;
    if (zmq_msg_init_size(&message, NUMBER_BYTES + batch.size))
        return false;
    uint8_t *data = zmq_msg_data(&message);
    tac_prefer_huge_pages(data, NUMBER_BYTES + batch.size);
    uint32_t big_endian = htobe32(number);
    data[0] = MESSAGEPACK_UINT32;
    memcpy(data + 1, &big_endian, sizeof big_endian);
    memcpy(data + NUMBER_BYTES, batch.data, batch.size);
    return tac_send_message(socket->handle, &message, 0);
}

bool tac_socket_receive(const tac_socket *socket, zmq_msg_t *message)
{
    return receive(socket->handle, message);
}

bool tac_socket_unwrap(zmq_msg_t *message, uint32_t number, tactus_bytes *batch)
{
    tac_reader reader = tac_reader_of((tactus_bytes){zmq_msg_data(message), zmq_msg_size(message)});
    bool expected = tac_read_uint32(&reader) == number && !reader.failed;
    *batch = (tactus_bytes){reader.next, reader.left};
    return expected && !zmq_msg_more(message);
}
