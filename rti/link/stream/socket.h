/* What both ends do with a line's socket. Nothing here blocks. */
#ifndef TAC_LINK_STREAM_SOCKET_H
#define TAC_LINK_STREAM_SOCKET_H

#include "base/clock.h"
#include "link/stream/records.h"

/* How long a stream may stay down where there is no heartbeat to say. */
#define TAC_RESUME_TIME (10 * TAC_SECOND)

typedef enum tac_transfer {
    TAC_MOVED,
    TAC_WOULD_BLOCK,
    TAC_CLOSED_IN_ORDER,
    TAC_RESET /* or any other failure, with errno set */
} tac_transfer;

/* Turns off the delay of small writes, and turns on keepalive. */
void tac_line_tune(int socket);

/* Reads up to `size` bytes, and adds how many to `*count`. */
tac_transfer tac_line_read(int socket, void *data, size_t size, size_t *count);

/* Reads once. */
tac_transfer tac_line_pull(int socket, tac_records *records);
/* Writes what fits. False if the connection has ended. */
bool tac_line_push(int socket, tac_records *records);

/* Ends it in order, even if a forked child has a copy. */
void tac_line_close(int socket);

#endif
