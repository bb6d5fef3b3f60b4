/* A federate's life, its connection and its callbacks.
 *
 * These hold for every call on a federate, and the other headers do not repeat them:
 * - A null federate or result pointer, or an options struct whose `size` is not set, gives
 *   InvalidArgument. A pointer to options may be null, and zero in an option means its default.
 * - A service of a joined federate fails with NotConnected, FederateNotExecutionMember or
 *   ConnectionLost where that is so.
 * - One thread calls it at a time, unless threads are allowed: see tactus_allow_threads.
 * - Arguments are copied before the call returns.
 * - A name or label is from 1 to 4,096 bytes long, or the call gives IllegalName. */
#ifndef TACTUS_FEDERATE_H
#define TACTUS_FEDERATE_H

#include <tactus/callbacks.h>

TACTUS_BEGIN_DECLARATIONS

/* A federate that is not yet connected. The caller frees it. Like the rest of the library, this
 * aborts if memory runs out, so it never returns null. */
TACTUS_API tactus_federate *tactus_federate_new(void);

/* Resigns the federate if it is joined, deleting its objects, then disconnects and frees it. Does
 * nothing for null, or inside one of the federate's callbacks. In a forked child it frees only the
 * child's copy, and the parent's federate goes on. */
TACTUS_API void tactus_federate_free(tactus_federate *federate);

/* Why the last failed call failed. The text lives until the next call on the federate. Where
 * threads are allowed, both are the calling thread's. */
TACTUS_API const char *tactus_error_message(const tactus_federate *federate);

/* Lets any number of threads call the federate from now on, as the connect options `standard` and
 * `immediate_callbacks` do. Fails with AlreadyConnected.
 * - Callbacks run one at a time, and never under the federate's lock. Only the thread that runs one
 *   is inside a callback.
 * - A call that waits for callbacks, or for a slow receiver, holds up no other thread.
 * - tactus_disconnect and tactus_federate_free end the other threads' waits with NotConnected, and
 *   wait for a running callback to return. A resignation does not wait for it.
 * - A timestamp-ordered message leaves within some 16 ms, even if no further call is made. */
TACTUS_API tactus_status tactus_allow_threads(tactus_federate *federate);

/* Keeps other threads' calls and callbacks from changing the federate, so that a result which
 * points into it, such as an object's name, can be read. The two nest, and do nothing unless
 * threads are allowed. A call between them still lets go while it waits or runs a callback. To
 * unlock what the thread has not locked gives InvalidArgument. */
TACTUS_API tactus_status tactus_lock_federate(tactus_federate *federate);
TACTUS_API tactus_status tactus_unlock_federate(tactus_federate *federate);

/* Replaces all callbacks; null clears them. It may be called at any time. */
TACTUS_API tactus_status tactus_set_callbacks(tactus_federate *federate,
                                              const tactus_callbacks *callbacks);

typedef struct tactus_connect_options {
    size_t size;
    /* "tcp://HOST:PORT" or "HOST:PORT". Default: $TACTUS_ADDRESS, then TACTUS_DEFAULT_ADDRESS. */
    const char *address;
    /* Default: $TACTUS_LINK ("tcp", "zmq", "shm", "relay" or "auto"), then automatic. */
    tactus_link_kind link;
    /* How long to wait for an executive to appear. Default: $TACTUS_CONNECT_TIMEOUT, then 10. */
    double connect_timeout;
    /* How long a call may wait for the executive's answer; past it, the connection counts as lost.
     * Default: forever, since the executive's death is noticed without it. */
    double call_timeout;
    /* How long a send may wait for a slow receiver; past it, the send gives TimedOut and nothing is
     * sent. Default: forever. */
    double send_timeout;
    /* Where to listen in a federation with direct routes, as "HOST:PORT"; port 0 picks a free one.
     * Default: $TACTUS_DIRECT_ADDRESS, then a free port of the address that reaches the executive.
     */
    const char *direct_address;
    /* The path of the federate's secret key, from `tactus keygen`. With one, it connects only to an
     * executive that has a key. Default: $TACTUS_KEY_FILE, then none; "" is none. */
    const char *key_file;
    /* The path of the executive's public key. Default: $TACTUS_EXECUTIVE_KEY_FILE; with none or "",
     * the executive must have the same key as the federate. */
    const char *executive_key_file;
    /* Follows IEEE 1516.1 wherever the defaults of this API depart from it. It holds for this
     * federate alone, and the manual's page on the services lists what it changes. */
    bool standard;
    /* Runs each callback as soon as it is due, on a thread of the library's. An evoke or a helper
     * then runs none, and waits for that thread to. */
    bool immediate_callbacks;
    /* What leads to the executive's stream port, as "HOST:PORT", where its ports are forwarded.
     * Default: $TACTUS_STREAM_ADDRESS, then that port on the host of `address`; "" is the latter.
     */
    const char *stream_address;
    /* "NAME=VALUE", ended by null, for a program that joins on behalf of others.
     * $TACTUS_FEDERATION, $TACTUS_NAME, $TACTUS_RUN and $TACTUS_READY are then read here, and not
     * in the process's environment. */
    const char *const *environment;
    /* For the same. If it is freed while joined, it does not resign, but is lost as by a crash. */
    bool lost_if_freed;
} tactus_connect_options;

/* Connects to an executive, which may start later than the federate. Fails with AlreadyConnected,
 * ConnectionFailed, ProtocolVersionMismatch, Unauthorized if the keys do not match, or
 * CouldNotOpenFile or ErrorReadingFile for a key file. */
TACTUS_API tactus_status tactus_connect(tactus_federate *federate,
                                        const tactus_connect_options *options);

/* Closes the connection, a lost one too; the federate may then connect again. Fails with
 * FederateIsExecutionMember if it has yet to resign. */
TACTUS_API tactus_status tactus_disconnect(tactus_federate *federate);

/* The link that the connection uses. */
TACTUS_API tactus_status tactus_get_link(tactus_federate *federate, tactus_link_kind *link);

/* Waits up to `timeout` for a callback, and runs it. Gives TimedOut if none came, and EndOfRun in
 * place of a grant that would be past the federation's end time. */
TACTUS_API tactus_status tactus_evoke_callback(tactus_federate *federate, double timeout);

/* As tactus_evoke_callback, and then runs the other callbacks that have arrived, up to and
 * including the first grant. */
TACTUS_API tactus_status tactus_evoke_multiple_callbacks(tactus_federate *federate, double timeout);

/* The standard's Evoke Callback: waits up to `least` seconds for a callback, and runs it. That none
 * came is no failure. `*pending` tells whether another is ready, which it is not while callbacks
 * are disabled or immediate; one that is ready may yet turn out to be void. `pending` may be null.
 */
TACTUS_API tactus_status tactus_evoke_once(tactus_federate *federate, double least, bool *pending);

/* The standard's Evoke Multiple Callbacks: runs callbacks for `least` seconds, and then those that
 * are ready until `greatest` seconds have passed in all. It does not stop at a grant, and runs one
 * ready callback however short the times. The rest is as for tactus_evoke_once. */
TACTUS_API tactus_status tactus_evoke_for(tactus_federate *federate, double least, double greatest,
                                          bool *pending);

/* Holds all callbacks back, grants among them; none is lost. A callback may call it. Meanwhile an
 * evoke or wait call serves the connection until its timeout and gives TimedOut, or gives
 * CallbacksDisabled at once if it would wait forever and no other thread uses the federate. */
TACTUS_API tactus_status tactus_disable_callbacks(tactus_federate *federate);

/* Lets callbacks run again, as they do at first. */
TACTUS_API tactus_status tactus_enable_callbacks(tactus_federate *federate);

/* Returns whether to stop waiting. It may call nothing on the federate. */
typedef bool tactus_interrupt_check(void *context);

/* Runs `check` about 20 times a second while an evoke, a wait or a send is blocked, on that call's
 * thread. If it returns true, the call gives TimedOut. A program can thus answer a signal without
 * short timeouts, which would hide a deadlock from the executive. A null check removes it. */
TACTUS_API tactus_status tactus_set_interrupt_check(tactus_federate *federate,
                                                    tactus_interrupt_check *check, void *context);

/* A descriptor for a foreign event loop, readable whenever a callback may be ready. Answer it by
 * evoking with a timeout of zero. The federate owns it, and closes it on disconnection. */
TACTUS_API tactus_status tactus_get_descriptor(tactus_federate *federate, int *descriptor);

TACTUS_END_DECLARATIONS

#endif
