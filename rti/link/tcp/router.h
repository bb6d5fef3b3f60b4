/* The listening end of TCP links: a ZeroMQ ROUTER, seen as separate connections. */
#ifndef TAC_LINK_ROUTER_H
#define TAC_LINK_ROUTER_H

#include "base/clock.h"
#include "link/tcp/socket.h"
#include "link/terms.h"

typedef struct tac_router tac_router;
typedef struct tac_remote tac_remote; /* one connection */

typedef struct tac_router_handlers {
    /* Returns what the other two are given for this connection. */
    void *(*open)(void *context, tac_remote *remote);
    void (*batch)(void *connection, tactus_bytes batch);
    /* The last call for a connection. `fault` is null if the other end just went away; otherwise
     * the handler may still send it a reason. */
    void (*close)(void *connection, const char *fault);
    void *context;
    /* A peer did not get in, for want of the right key or of a descriptor. It may be null. */
    void (*refused)(void *context, const char *reason);
} tac_router_handlers;

/* Listens, and sets the address's port if it was zero. Fails with ConnectionFailed. */
tactus_status tac_router_new(tac_address *address, const tac_terms *terms, int64_t largest_batch,
                             tac_router_handlers handlers, tac_router **router, tac_error *error);

/* Calls no handler. Null is ignored. */
void tac_router_free(tac_router *router);

/* For its descriptors. */
const tac_socket *tac_router_socket(const tac_router *router);

/* Hands over a bounded number of batches. Returns whether there were any. The descriptor may be
 * waited on only if this has returned false since the last send. */
bool tac_router_receive(tac_router *router);

/* Closes the connections that have ended. Call it when the monitor's descriptor is readable, when
 * the listener turns readable, and at the deadline. */
void tac_router_tend(tac_router *router);
int64_t tac_router_deadline(const tac_router *router);

/* A failure shows as the connection's end, later. */
void tac_router_send(tac_router *router, tac_remote *remote, tactus_bytes batch);

/* As tac_tcp_signs. */
uint64_t tac_remote_signs(const tac_remote *remote);

/* Ends a connection once what was sent has had time to leave. No handler is called for it again. */
void tac_router_drop(tac_router *router, tac_remote *remote);

#endif
