/* The executive's end of the links of one kind. It carries batches and knows no frames. */
#ifndef TAC_LINK_LISTENER_H
#define TAC_LINK_LISTENER_H

#include "base/error.h"
#include "base/log.h"

typedef struct tac_listener tac_listener;

/* The first field of what a listener keeps for one connection. */
typedef struct tac_carrier {
    tac_listener *listener;
    void *owner;                     /* what the host's `open` has returned */
    const struct tac_sealed *sealed; /* during the host's `batch`, any file that it lies in */
} tac_carrier;

/* The event loop that a listener serves. */
typedef struct tac_listener_host {
    /* Returns what the other two are given for this connection. */
    void *(*open)(void *context, tac_carrier *carrier);
    void (*batch)(void *owner, tactus_bytes batch);
    /* The last call for a connection, whose carrier then goes. `fault` is null if the other end
     * just went away; otherwise the host may still send it a reason. */
    void (*close)(void *owner, const char *fault);
    void *context;
    int epoll;   /* for tac_watch_descriptor */
    tac_log log; /* for the connections that are refused */
    uint64_t largest_batch;
} tac_listener_host;

typedef struct tac_listener_operations {
    /* Hands the host a bounded number of batches, so that a flood cannot starve the others. Returns
     * about how many, and zero only if there was nothing to do. */
    size_t (*serve)(tac_listener *listener);
    /* Takes a whole batch without blocking. A failure shows as the connection's end, later. */
    void (*send)(tac_carrier *carrier, tactus_bytes batch);
    /* Ends a connection, and tells the host no more of it. The `reason`, which may be empty, is
     * passed on if what was sent may not get there. */
    void (*drop)(tac_carrier *carrier, tactus_bytes reason);
    /* At each heartbeat: gives a sign of life, and returns the count of the other end's. */
    uint64_t (*beat)(tac_carrier *carrier);
    /* Only if it is polled: asks to be woken through its descriptors, which fails if there is work
     * already, and takes that back. */
    bool (*arm)(tac_listener *listener);
    void (*disarm)(tac_listener *listener);
    /* Both or neither: when it next has to be tended, which may also be done sooner. */
    int64_t (*deadline)(const tac_listener *listener);
    void (*tend)(tac_listener *listener);
    /* Ends every connection with no call to the host, and frees the listener. */
    void (*close)(tac_listener *listener);
    /* Optional. As send, for a batch that is part of a sealed file. False if nothing was sent. */
    bool (*send_sealed)(tac_carrier *carrier, int file, uint64_t offset, uint64_t size);
} tac_listener_operations;

struct tac_listener {
    const tac_listener_operations *operations;
    tactus_link_kind kind;
    bool polled;  /* unless it is armed, no descriptor tells of a batch, so each turn serves it */
    bool stirred; /* it is to be served before the host next sleeps */
    tac_listener_host host;
};

/* The fault of a federate that has been silent for so many nanoseconds. The caller frees it. */
char *tac_explain_silence(int64_t silence);

/* What the host calls when a descriptor is ready. */
typedef struct tac_watch {
    void (*ready)(void *context);
    void *context;
} tac_watch;

/* `watch` must not move, and is null for one that only wakes the host. False with errno set. */
bool tac_watch_descriptor(int epoll, int descriptor, uint32_t events, tac_watch *watch);
/* After that has failed: SystemError. */
tactus_status tac_fail_to_watch(tac_error *error);

#endif
