/* A client's TCP connection, with or without TLS. */
#ifndef TOOL_FEDPRO_CONNECTION_H
#define TOOL_FEDPRO_CONNECTION_H

#include "base/error.h"

#include <sys/types.h>

struct ssl_ctx_st;

/* Loads a certificate chain and its key, which is in the same file if `key_file` is null. With
 * `clients_file`, a client must show a certificate that is in it, or is signed by one that is.
 * Fails with CouldNotOpenFile or ErrorReadingFile. */
tactus_status tool_tls_load(const char *certificate_file, const char *key_file,
                            const char *clients_file, struct ssl_ctx_st **tls, tac_error *error);
void tool_tls_free(struct ssl_ctx_st *tls);

typedef struct tool_connection {
    int socket; /* it does not block; -1 once it is closed */
    struct ssl_st *tls;
    /* What poll must show before the next try. TLS may have to write in order to read. */
    short to_read, to_write;
    bool owes_receipt; /* it has read since it last wrote */
    char peer[64];
    const char *failure; /* why the last read or write gave -1; null for the client's own closing */
} tool_connection;

/* Takes the socket. `tls` may be null; if not, the first reads make the handshake. */
void tool_connection_open(tool_connection *self, int socket, struct ssl_ctx_st *tls);
void tool_connection_close(tool_connection *self);

/* These never wait. They give the number of bytes, which may be zero, or -1 at the end. */
ssize_t tool_connection_read(tool_connection *self, void *bytes, size_t size);
ssize_t tool_connection_write(tool_connection *self, tactus_bytes bytes);

/* Precedes a wait. A client with Nagle's algorithm on sends nothing more until TCP has acknowledged
 * its last bytes, and if they have no answer, TCP would put that off for 40 ms. */
void tool_connection_give_receipt(tool_connection *self);

/* Whether a read would give bytes that poll cannot see. */
bool tool_connection_has_bytes(const tool_connection *self);

/* Sends the last bytes, and waits for the client to close first, since a closing with unread input
 * can destroy them on their way. It closes at the deadline whatever has happened. */
void tool_connection_part(tool_connection *self, tactus_bytes last, int64_t deadline);

#endif
