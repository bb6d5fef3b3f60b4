/* Handles, values and the other small types that the services share. */
#ifndef TACTUS_TYPES_H
#define TACTUS_TYPES_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <tactus/logical_time.h>

TACTUS_BEGIN_DECLARATIONS

/* One federate and its connection. Many may share a process; each serves one thread at a time. */
typedef struct tactus_federate tactus_federate;

/* An object model: the merge of any number of FOM modules. See <tactus/fom.h>. */
typedef struct tactus_fom tactus_fom;

/* Handles are the same in every federate of a federation. An id of zero is never valid. */
/* clang-format off */
typedef struct tactus_federate_handle { uint32_t id; } tactus_federate_handle;
typedef struct tactus_object_class { uint32_t id; } tactus_object_class;
typedef struct tactus_attribute { uint32_t id; } tactus_attribute;
typedef struct tactus_interaction_class { uint32_t id; } tactus_interaction_class;
typedef struct tactus_parameter { uint32_t id; } tactus_parameter;
typedef struct tactus_object { uint64_t id; } tactus_object;
typedef struct tactus_dimension { uint32_t id; } tactus_dimension;
typedef struct tactus_region { uint64_t id; } tactus_region;
/* clang-format on */

/* A message retraction handle. Two are the same if both fields are; an id of zero means none. */
typedef struct tactus_retraction {
    tactus_federate_handle sender;
    uint64_t id;
} tactus_retraction;

/* Borrowed bytes, at any alignment. `data` may be null when `size` is zero. */
typedef struct tactus_bytes {
    const void *data;
    size_t size;
} tactus_bytes;

typedef struct tactus_attribute_value {
    tactus_attribute attribute;
    const void *data;
    size_t size;
} tactus_attribute_value;

typedef struct tactus_parameter_value {
    tactus_parameter parameter;
    const void *data;
    size_t size;
} tactus_parameter_value;

/* The values of a dimension from `lower` up to, and not including, `upper`. */
typedef struct tactus_range {
    uint64_t lower, upper;
} tactus_range;

/* No dimension has a greater upper bound. It is that of a dimension for which the FOM gives none.
 */
#define TACTUS_LARGEST_BOUND UINT64_C(0x7fffffffffffffff)

typedef enum tactus_order { TACTUS_ORDER_RECEIVE = 1, TACTUS_ORDER_TIMESTAMP = 2 } tactus_order;

typedef enum tactus_transportation {
    TACTUS_TRANSPORTATION_RELIABLE = 1,
    TACTUS_TRANSPORTATION_BEST_EFFORT = 2 /* lets an update rate drop a value */
} tactus_transportation;

typedef enum tactus_link_kind {
    TACTUS_LINK_AUTOMATIC =
        0,               /* shared memory on the executive's host; elsewhere a relay, or TCP */
    TACTUS_LINK_TCP = 1, /* a plain stream, or ZeroMQ where that cannot be had */
    TACTUS_LINK_SHARED_MEMORY = 2,
    TACTUS_LINK_ZEROMQ = 3, /* TCP, and never the stream; it is reported as TACTUS_LINK_TCP */
    TACTUS_LINK_RELAY = 4   /* shared memory to this host's `tactus relay` */
} tactus_link_kind;

/* How payloads travel. */
typedef enum tactus_routes {
    TACTUS_ROUTES_RELAY = 0, /* through the executive */
    TACTUS_ROUTES_DIRECT = 1 /* from federate to federate; each then listens on a port of its own */
} tactus_routes;

/* How GALT accounts for messages that are still on a direct route. */
typedef enum tactus_galt_algorithm {
    TACTUS_GALT_NOTICE =
        0,              /* each is announced, and holds back only the grants that it is due in */
    TACTUS_GALT_CUT = 1 /* rounds of coloured cuts, each of which waits for all of them */
} tactus_galt_algorithm;

/* What becomes of a federation when one of its federates dies or is cut off. */
typedef enum tactus_on_loss {
    TACTUS_ON_LOSS_CONTINUE = 0, /* that federate is resigned, and the others get federate_lost */
    TACTUS_ON_LOSS_ABORT = 1 /* the others get ConnectionLost, and the federation is destroyed */
} tactus_on_loss;

/* What becomes of best-effort messages in receive order when their receiver falls behind. */
typedef enum tactus_best_effort {
    TACTUS_BEST_EFFORT_DEFAULT = 0, /* drop for a receiver with the option standard, else wait */
    /* It gets only the latest value of each such attribute, and loses such interactions. */
    TACTUS_BEST_EFFORT_DROP = 1,
    TACTUS_BEST_EFFORT_WAIT = 2 /* their senders wait for it, as those of reliable ones do */
} tactus_best_effort;

typedef enum tactus_log_level {
    TACTUS_LOG_WARNING = 1, /* something went wrong, and no call can report it */
    TACTUS_LOG_INFO = 2     /* a federation or a federate came or went */
} tactus_log_level;

/* Takes one line of the log, which has no newline and lives until the function returns. */
typedef void tactus_log_function(tactus_log_level level, const char *line, void *context);

/* Timeouts are in seconds of wall time. This one never expires. */
#define TACTUS_FOREVER HUGE_VAL

/* Where an executive listens, and a federate looks for it, unless told otherwise. */
#define TACTUS_DEFAULT_ADDRESS "tcp://127.0.0.1:7700"

TACTUS_END_DECLARATIONS

#endif
