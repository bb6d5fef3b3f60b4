/* One session of the Federate Protocol. It takes bytes and gives bytes, and reads no clock or
 * socket.
 *
 * A frame is checked and counted as received when it arrives, and a heartbeat is answered then. The
 * rest wait their turn, since the call before them may block. While one does, its thread may use
 * every function here but tool_session_serve, tool_session_take_callbacks and tool_session_close.
 */
#ifndef TOOL_FEDPRO_SESSION_H
#define TOOL_FEDPRO_SESSION_H

#include "fedpro/calls/ambassador.h"
#include "fedpro/server/outbox.h"

enum {
    /* No more callbacks are sent while so many, or so many bytes of them, are unacknowledged. */
    TOOL_MOST_UNANSWERED = 4096,
    TOOL_MOST_UNANSWERED_BYTES = 4 << 20,
    /* No more is read while this much waits to be served, or served while it waits to be sent. */
    TOOL_MOST_WAITING_BYTES = 8 << 20,
    /* Of sent frames, apart from unacknowledged callbacks, for a resumption. */
    TOOL_MOST_KEPT_BYTES = 32 << 20
};

typedef struct tool_sent_callback {
    uint32_t sequence, size;
    uint32_t previous; /* the call's response or the callback before it */
} tool_sent_callback;

typedef enum tool_session_end {
    TOOL_SESSION_GOES_ON,
    TOOL_SESSION_TERMINATED, /* by its client */
    TOOL_SESSION_FAULTY      /* and `fault` says why */
} tool_session_end;

typedef struct tool_session {
    uint64_t id;
    tool_ambassador *ambassador;
    size_t largest_frame; /* its owner may change this at any time */

    tac_buffer input;
    size_t served, checked; /* offsets into the input, each at the start of a frame */
    tac_buffer held;        /* an earlier input, into which the running call points */
    bool calling;
    uint32_t expected;      /* the next frame's sequence number */
    uint32_t last_received; /* as in a header */
    bool has_resumed;

    tool_outbox outbox;
    uint32_t last_queued; /* but for control frames */
    tac_buffer message;   /* the response or callback that is being made */
    TAC_VECTOR(tool_sent_callback) callbacks;
    size_t answered; /* those callbacks before this index */
    size_t unanswered_bytes;

    tool_session_end end; /* nothing more is read, though what came before is still served */
    tac_error fault;
} tool_session;

/* Starts a session with the ambassador, which it takes, and queues the status. The client's request
 * had the number `request`, and the status gets `first`. */
void tool_session_open(tool_session *self, uint64_t id, tool_ambassador *ambassador,
                       size_t largest_frame, uint32_t request, uint32_t first);

/* Frees the ambassador, and queues the last frame: the answer to a termination, or the fault as the
 * callback connectionLost, for the protocol has no other place for a reason. */
void tool_session_close(tool_session *self);

/* It must be closed. */
void tool_session_release(tool_session *self);

/* Ends the session for a reason of the caller's, unless it is faulty already. The frames that wait
 * are dropped. */
__attribute__((cold, format(printf, 2, 3))) void tool_session_fail(tool_session *self,
                                                                   const char *format, ...);

/* Where to put the next bytes from the client, and how many fit. */
uint8_t *tool_session_room(tool_session *self, size_t *size);
void tool_session_received(tool_session *self, size_t size);
void tool_session_sent(tool_session *self, size_t size);

/* Serves the frames that wait, as far as the outbox has room. */
void tool_session_serve(tool_session *self);

/* Queues some of the callbacks that are ready. Gives true if more may be. */
bool tool_session_take_callbacks(tool_session *self);

bool tool_session_wants_input(const tool_session *self);
bool tool_session_can_serve(const tool_session *self);
bool tool_session_wants_callbacks(const tool_session *self);

/* Whether it has ended, and served all that came before. */
static inline bool tool_session_is_over(const tool_session *self)
{
    return self->end && self->served == self->checked;
}

static inline size_t tool_session_unanswered(const tool_session *self)
{
    return self->callbacks.count - self->answered;
}

/* Carries on over a new connection, and queues the status and all that the client has missed. Gives
 * false, and fails, if either side lacks a frame that the other needs. */
bool tool_session_resume(tool_session *self, uint32_t last_received, uint32_t oldest_available);

#endif
