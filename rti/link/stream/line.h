/* A federate's end of one of a stream's two TCP connections: dialling and greeting, in steps that
 * never block. It dials again on the same socket, so it needs no free descriptor, and other threads
 * may poll the socket at any moment. */
#ifndef TAC_LINK_STREAM_LINE_H
#define TAC_LINK_STREAM_LINE_H

#include "link/stream/socket.h"

#include <netdb.h>

typedef enum tac_line_state {
    TAC_LINE_DOWN,
    TAC_LINE_DIALLING,
    TAC_LINE_GREETING,
    TAC_LINE_UP
} tac_line_state;

typedef struct tac_line {
    int socket;
    tac_line_role role;
    tac_line_state state;
    int failure; /* the errno that ended the last attempt */
    uint64_t attempt;
    tac_stream_hello answer; /* whole and genuine once the line is up */
    size_t answer_size;
} tac_line;

/* False with errno set. */
bool tac_line_open(tac_line *line, tac_line_role role, const struct addrinfo *far);

/* Drops the connection that it has, and begins another. */
void tac_line_dial(tac_line *line, const struct addrinfo *far);

/* Takes an attempt as far as it can go now. `received` is for the hello. */
void tac_line_advance(tac_line *line, const tac_ticket *ticket, uint64_t received);

#endif
