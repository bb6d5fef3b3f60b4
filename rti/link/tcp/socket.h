/* A ZeroMQ socket that never drops silently, with its monitor.
 *
 * High-water marks are off, since credits bound the queues. So is reconnection, which loses
 * messages with no error. Each message starts with its number as a MessagePack uint32, so a gap is
 * noticed. */
#ifndef TAC_LINK_SOCKET_H
#define TAC_LINK_SOCKET_H

#include "link/address.h"

#include <zmq.h>

typedef struct tac_socket {
    void *handle;
    void *monitor;
    int descriptor, monitor_descriptor; /* readable only on a change since the last EAGAIN */
    int listener; /* readable while a connection waits for ZeroMQ, which owns it; -1 if none */
} tac_socket;

/* A context whose threads have started. Returns null, with errno set, if the system lacks the means
 * for it and a socket. */
void *tac_context_new(void);

/* `events` are those to monitor, if any. Returns false, with errno set, if the system lacks the
 * means. */
bool tac_socket_open(tac_socket *socket, void *context, int type, int events,
                     const tac_address *address);
void tac_socket_close_monitor(tac_socket *socket);
void tac_socket_close(tac_socket *socket);
void tac_socket_set(const tac_socket *socket, int option, int value);

/* Makes ZeroMQ's thread ping each peer, whose own thread answers. link/pulse.h judges the result.
 */
void tac_socket_ping(const tac_socket *socket, int64_t interval);

/* Ends a context whose sockets are closed. Null is ignored. */
void tac_context_end(void *context);

/* Binds, and sets the address's port if it was zero. Returns false with errno set. */
bool tac_socket_listen(tac_socket *socket, tac_address *address, int64_t largest_message);
/* Whether a connection waits to be accepted. */
bool tac_socket_has_caller(const tac_socket *socket);

typedef struct tac_socket_event {
    int kind;
    int descriptor; /* of the connection, or the cause of a failed handshake */
    char endpoint[sizeof(((tac_address *)0)->endpoint)];
} tac_socket_event;

/* False if there is none. */
bool tac_socket_next_event(const tac_socket *socket, tac_socket_event *event);

/* Both also let the socket catch up with its I/O thread, as a receive that finds nothing does. */
int tac_socket_events(const tac_socket *socket);
bool tac_socket_has_input(const tac_socket *socket);

/* One part of a message, as it is. The second closes the message if it fails. Neither blocks. */
bool tac_send_part(void *handle, tactus_bytes part, int flags);
bool tac_send_message(void *handle, zmq_msg_t *message, int flags);

/* These two never block. */
bool tac_socket_send(const tac_socket *socket, uint32_t number, tactus_bytes batch);
bool tac_socket_receive(const tac_socket *socket, zmq_msg_t *message);

/* Finds the batch in a message. False if the message does not have the expected number. */
bool tac_socket_unwrap(zmq_msg_t *message, uint32_t number, tactus_bytes *batch);

#endif
