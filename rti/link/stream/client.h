/* The federate's end of a stream: TCP that it reads and writes in the caller's thread. The
 * heartbeat's thread gives its signs of life, and resumes it after a reset. */
#ifndef TAC_LINK_STREAM_CLIENT_H
#define TAC_LINK_STREAM_CLIENT_H

#include "link/address.h"
#include "link/link.h"

typedef struct tac_stream_target {
    const tac_address *executive; /* as the ZeroMQ link has reached it */
    const tac_address *stream;    /* null for the port that the executive names, on that host */
    bool encrypted;               /* whether the ZeroMQ link is */
} tac_stream_target;

/* Asks for a stream over `first`, a ZeroMQ link on which no answer is due, and opens it. It is a
 * new connection to the executive, whose heartbeat has started. The caller closes `first`, which
 * the executive ends at the stream's first batch. Fails with ConnectionFailed; unless `first` is
 * then lost, it can be used as before. */
tactus_status tac_stream_connect(tac_link *first, tac_stream_target target, int64_t deadline,
                                 tac_link **link, tac_error *error);

#endif
