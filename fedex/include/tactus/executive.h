/* An executive inside your own program, as `tactus serve` runs one. Link libtactus-executive. */
#ifndef TACTUS_EXECUTIVE_H
#define TACTUS_EXECUTIVE_H

#include <tactus/limits.h>

TACTUS_BEGIN_DECLARATIONS

typedef struct tactus_executive tactus_executive;

/* What an executive measures, for <tactus/observation.h>. */
typedef enum tactus_observing {
    TACTUS_OBSERVE_NOTHING = 0,
    TACTUS_OBSERVE_TIMING = 1, /* bottlenecks, latencies and counts of messages */
    TACTUS_OBSERVE_VALUES = 2  /* those, and the last value of each attribute */
} tactus_observing;

/* Takes what a federate has measured of itself, on the thread that serves. It is called with no
 * bytes when the federate joins. Only the `tactus profile` of the same release can read them. */
typedef void tactus_profile_function(const char *federation, const char *federate,
                                     tactus_bytes measurements, void *context);

/* Set `size` to sizeof the struct. Zero in any other field means its default. */
typedef struct tactus_executive_options {
    size_t size;
    /* "tcp://HOST:PORT" or "HOST:PORT"; port 0 picks a free one. Default: TACTUS_DEFAULT_ADDRESS.
     */
    const char *address;
    /* Runs on the thread that serves. If it is null, warnings go to standard error. */
    tactus_log_function *log;
    void *log_context;
    /* An SQLite file for the model store (<tactus/store.h>). Default: it stays in memory. */
    const char *store_file;
    /* The path of the executive's secret key, from `tactus keygen`. With one, all that crosses a
     * network is encrypted, and only that key and the allowed ones are admitted. Default:
     * $TACTUS_KEY_FILE, then none; "" is none. */
    const char *key_file;
    /* The path of a file of public keys. Default: $TACTUS_ALLOWED_KEYS_FILE, then none. */
    const char *allowed_keys_file;
    /* Lets the executive, and federates' direct routes, listen beyond loopback with no keys. */
    bool insecure;
    /* Seconds with no sign of life after which a link counts as lost, at either end. A federate
     * that computes still gives signs. Default: $TACTUS_HEARTBEAT, then 10. In this and the next,
     * TACTUS_FOREVER means never, as 0 does in the variable. */
    double heartbeat;
    /* Seconds after which a blocked federate's log names who holds it back. Default:
     * $TACTUS_STALL_WARNING, then 10. */
    double stall_warning;
    /* The folder for saves (<tactus/save.h>), which is made if need be. With none, they are
     * refused. Default: $TACTUS_SAVE_FOLDER, then none. */
    const char *save_folder;
    tactus_observing observe;
    const tactus_limits *limits; /* copied; null for the defaults */
    /* A second port on the same host, where federates that use TCP are faster and survive a reset.
     * One that cannot reach it stays on the first. TACTUS_NO_STREAM_PORT opens none. Default:
     * $TACTUS_STREAM_PORT (a number, or "none"), then a free port. */
    int stream_port;
    /* If this is set, each federate measures its steps, and sends the measurements here. */
    tactus_profile_function *profile;
    void *profile_context;
    /* The path of a file of public keys. Only these, which are admitted too, and the executive's
     * own may then use <tactus/control.h>. Default: $TACTUS_CONTROLLER_KEYS_FILE, then anyone who
     * is admitted. */
    const char *controller_keys_file;
} tactus_executive_options;

enum { TACTUS_NO_STREAM_PORT = -1 };

/* An executive that is not yet listening; never null. The caller frees it. */
TACTUS_API tactus_executive *tactus_executive_new(void);

/* Stops the executive's own thread, if it has one, and closes every connection. No other thread may
 * still be in tactus_executive_run. Null is ignored, and so is a forked child's copy. */
TACTUS_API void tactus_executive_free(tactus_executive *executive);

/* Why the last failed call failed. The text lives until the next call. */
TACTUS_API const char *tactus_executive_error_message(const tactus_executive *executive);

/* Opens the port. `options` may be null. Fails with InvalidArgument (also for an address
 * beyond loopback with neither a key nor `insecure`), AlreadyConnected, CouldNotOpenFile,
 * ErrorReadingFile, or ConnectionFailed if the address is taken or is not this machine's. */
TACTUS_API tactus_status tactus_executive_listen(tactus_executive *executive,
                                                 const tactus_executive_options *options);

/* The address to give to federates, with the port that was picked; null before listening. */
TACTUS_API const char *tactus_executive_address(const tactus_executive *executive);

/* Serves on the calling thread until tactus_executive_stop. Fails with NotConnected before
 * listening, and with AlreadyConnected after tactus_executive_start. */
TACTUS_API tactus_status tactus_executive_run(tactus_executive *executive);

/* Serves on a new thread, which blocks all signals, and returns. Fails as tactus_executive_run. */
TACTUS_API tactus_status tactus_executive_start(tactus_executive *executive);

/* Ends serving, for good. Safe from any thread and from a signal handler. */
TACTUS_API void tactus_executive_stop(tactus_executive *executive);

TACTUS_END_DECLARATIONS

#endif
