/* One client's RTI ambassador: it turns the Federate Protocol's calls into those of one federate of
 * the C API, and that federate's callbacks into the protocol's. It knows nothing of frames,
 * sessions or sockets.
 *
 * Each has a thread to itself, so a call may block on the executive. */
#ifndef TOOL_FEDPRO_AMBASSADOR_H
#define TOOL_FEDPRO_AMBASSADOR_H

#include "base/buffer.h"
#include "base/error.h"

#include <tactus/federate.h>

typedef struct tool_ambassador tool_ambassador;

#define TOOL_FIRST_ANSWER_DELAY 0.05

/* All that it points to outlives the ambassador. */
typedef struct tool_ambassador_options {
    /* How to reach the executive, whatever address the client names. `standard` is set. */
    tactus_connect_options connect;
    /* Whether `tactus run` has started the client, which then ends with the run. */
    bool in_run;
    /* Its messages cannot be retracted, and so may take direct routes. */
    bool never_retracts;
    /* Whether a client may connect. `type` is "" if it gave no credentials. A refusal's status is
     * Unauthorized. Null lets all connect. */
    tactus_status (*authorize)(void *context, const char *type, tactus_bytes data,
                               tac_error *error);
    /* For tactus_set_interrupt_check: the session is served while a call is blocked. */
    tactus_interrupt_check *interrupt_check;
    void *context;
    /* In seconds; zero means TOOL_FIRST_ANSWER_DELAY. See time.c. */
    double first_answer_delay;
} tool_ambassador_options;

tool_ambassador *tool_ambassador_new(const tool_ambassador_options *options);

/* A federate that is still joined leaves as its automatic resign directive says. */
void tool_ambassador_free(tool_ambassador *self);

/* The same, but it counts as lost, as a federate whose process has died does. */
void tool_ambassador_abandon(tool_ambassador *self);

/* Serves a CallRequest, and appends its CallResponse, which may be an exception. Gives false, and
 * appends nothing, only if the bytes are no CallRequest; the session then closes. */
bool tool_ambassador_call(tool_ambassador *self, tactus_bytes request, tac_buffer *response,
                          tac_error *error);

/* Precedes a call: the client had yet to receive the last `count` callbacks when it made it. Such a
 * call cannot come from inside their handlers, so a grant among them does not count for it. */
void tool_ambassador_set_unreceived(tool_ambassador *self, size_t count);

/* Appends the next CallbackRequest, or gives false if none is ready. It never waits. The server
 * stops asking while too many are unacknowledged, so this evokes no more than it must: what stays
 * with the executive uses up its senders' credit. */
bool tool_ambassador_next_callback(tool_ambassador *self, tac_buffer *request);

/* The client has answered the oldest callback that it had yet to, with this CallbackResponse. Gives
 * false if the bytes are none; the session then closes. */
bool tool_ambassador_acknowledge(tool_ambassador *self, tactus_bytes response, tac_error *error);

/* Once tool_ambassador_next_callback has given false, this becomes readable when it may give more.
 * So may a call or an acknowledgement make it. Gives -1 while there is nothing to wait for. */
int tool_ambassador_descriptor(tool_ambassador *self);

/* Whether the federate has asked to advance past the end of its run, and has resigned for it. */
bool tool_ambassador_has_ended(const tool_ambassador *self);

#endif
