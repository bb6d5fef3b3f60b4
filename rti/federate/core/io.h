/* All that the core and the services may ask of links, clocks and the system. */
#ifndef TAC_FEDERATE_CORE_IO_H
#define TAC_FEDERATE_CORE_IO_H

#include "federate/core/federate.h"

/* Frames that may wait for the next request do so until there is this much of them. */
enum { TAC_FULL_BATCH = 32 << 10 };

enum { TAC_HOST_NAME_SIZE = 256 };

/* None of these runs a callback. */
typedef struct tac_io {
    /* Sends what is urgent. Every service that makes a frame, or a callback ready, ends with this.
     */
    tactus_status (*commit)(tactus_federate *federate);
    /* Sends the outbox, and returns the status of the reply to its last frame. */
    tactus_status (*call)(tactus_federate *federate);
    /* A service changes nothing before this or await_input, and passes a TimedOut on. On a shared
     * federate it is then called again, once the wait is over. */
    tactus_status (*wait_for_credit)(tactus_federate *federate);
    /* Takes what has arrived, unless much is queued already. */
    void (*peek)(tactus_federate *federate);
    /* Sends the outbox, and takes what has come or waits for it. */
    tactus_status (*await_input)(tactus_federate *federate, int64_t deadline);

    /* These two need `member->direct`. The first gives a buffer to write the message into, or null
     * if it is to be relayed. The second sends what was written there. */
    tac_buffer *(*begin_direct)(tactus_federate *federate, const tac_message_frame *message,
                                size_t payload);
    void (*send_direct)(tactus_federate *federate);

    /* These two need `federate->least_large`. The first sends a batch that may be empty, and then
     * the pieces as another, unless it returns false. The second waits until the link has taken
     * all. */
    bool (*send_large)(tactus_federate *federate, tactus_bytes earlier, const tactus_bytes *pieces,
                       size_t count);
    void (*drain)(tactus_federate *federate);

    /* Fails with NotConnected in a forked child, which shares the link with its parent. */
    tactus_status (*check_own_process)(tactus_federate *federate);
    /* Fills `name`, and returns it. */
    const char *(*host_name)(char name[TAC_HOST_NAME_SIZE]);
    /* In nanoseconds, from any origin. Only update rates and managers ask. */
    int64_t (*now)(void);

    /* These two need `federate->threads`. They let go of its lock, and take it again. */
    void (*begin_callback)(tactus_federate *federate);
    void (*end_callback)(tactus_federate *federate);
    /* The log function of such a federate, which is its context. The user's runs later. */
    tactus_log_function *defer_log;
    /* Frees a member that has resigned, as soon as no other thread's callback needs it. */
    void (*retire)(tactus_federate *federate, tac_membership *member);
} tac_io;

static inline tactus_status tac_commit(tactus_federate *federate)
{
    return federate->io->commit(federate);
}

static inline tactus_status tac_call(tactus_federate *federate)
{
    return federate->io->call(federate);
}

static inline tactus_status tac_wait_for_credit(tactus_federate *federate)
{
    return federate->io->wait_for_credit(federate);
}

static inline tactus_status tac_await_input(tactus_federate *federate, int64_t deadline)
{
    return federate->io->await_input(federate, deadline);
}

/* Brings the federate up to date with all that the executive has done so far. */
static inline tactus_status tac_catch_up(tactus_federate *federate)
{
    TAC_SAY(federate, ping, 0);
    return tac_call(federate);
}

/* The same, and the federate has then heard of the one with this handle, or if that is zero this
 * name, if it is joined. */
static inline tactus_status tac_ask_for_peer(tactus_federate *federate, uint32_t handle,
                                             const char *name)
{
    TAC_SAY(federate, find_peer, .handle = handle, .name = tac_text_bytes(name));
    return tac_call(federate);
}

#endif
