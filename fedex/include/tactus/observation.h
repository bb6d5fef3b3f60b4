/* What an executive has measured of its federations: who has been the bottleneck, how long grants
 * take, how many messages flow, and the objects with their last values. It measures only if its
 * options say `observe`. Link libtactus-executive.
 *
 * The structs here may grow at their ends, so every list is a list of pointers. Each list has a
 * count, and is also ended by null. Seconds are wall time. */
#ifndef TACTUS_OBSERVATION_H
#define TACTUS_OBSERVATION_H

#include <tactus/report.h>

TACTUS_BEGIN_DECLARATIONS

struct tactus_executive;

/* Durations in seconds, since the federate first joined. Percentiles are within 0.4%. */
typedef struct tactus_latency {
    uint64_t count;
    double total, p50, p90, p99, longest;
} tactus_latency;

typedef struct tactus_flow {
    uint64_t total;
    double per_second; /* over the last second or so */
} tactus_flow;

typedef enum tactus_departure {
    TACTUS_DEPARTURE_NONE = 0, /* it is joined */
    TACTUS_DEPARTURE_RESIGNED = 1,
    TACTUS_DEPARTURE_LOST = 2,     /* its connection ended while it was joined */
    TACTUS_DEPARTURE_DISMISSED = 3 /* its federation aborted, on a loss or a failed restore */
} tactus_departure;

/* All that has gone by one name in a federation, however often it has joined. */
typedef struct tactus_federate_observation {
    const char *name;
    const tactus_federate_report *report; /* null once it has left */
    tactus_time time;                     /* now, or when it left */
    bool is_bottleneck;
    /* Another federate waited, and this one was furthest behind of those that could move. Federates
     * that tie split the time, so the sum over all is at most the federation's `seconds`. */
    double bottleneck_seconds;
    double blocked_seconds;
    /* From the arrival of a time request to the departure of the bound that grants it. */
    tactus_latency grant_latency;
    /* From there to the arrival of its next request: its own work, and its link both ways. */
    tactus_latency step_latency;
    tactus_flow requests;
    /* Interactions, updates and deletions, on any route. The cut algorithm hides direct
     * timestamp-ordered interactions from the executive. */
    tactus_flow sent, received;
    tactus_flow bytes_sent;
    tactus_departure departure;
} tactus_federate_observation;

typedef enum tactus_value_state {
    TACTUS_VALUE_UNSENT = 0,
    TACTUS_VALUE_KEPT = 1,
    TACTUS_VALUE_TOO_LARGE = 2, /* over 4 KiB */
    TACTUS_VALUE_DIRECT = 3,    /* it took a direct route, past the executive */
    /* It may have been sent: values are not observed, the federation's 16 MiB ran out, or it has
     * been restored since. */
    TACTUS_VALUE_NOT_KEPT = 4
} tactus_value_state;

typedef struct tactus_attribute_observation {
    const char *name;
    const char *data_type; /* null if no module gives one */
    const char *owner;     /* null if it has none */
    tactus_value_state state;
    tactus_bytes bytes; /* of the last update that was sent, if it is kept */
    tactus_time time;   /* that update's timestamp, if it has one */
    uint64_t updates;
} tactus_attribute_observation;

typedef struct tactus_object_observation {
    const char *name;
    const char *class_name;
    /* Those that have an owner or have been sent, without the privilege to delete. */
    const tactus_attribute_observation *const *attributes;
    size_t attribute_count;
} tactus_object_observation;

typedef struct tactus_federation_observation {
    const char *name;
    const tactus_federation_report *report; /* null once it has been destroyed */
    double seconds;                         /* for which it has had federates, its roster ready */
    const tactus_federate_observation *const *federates; /* in order of name */
    size_t federate_count;
    const tactus_object_observation *const *objects; /* in order of registration */
    size_t object_count;
    bool has_more_objects;
    tactus_fom *fom; /* for tactus_value_new; null unless a listed value is kept */
    /* For tactus_explanation_to_json; empty unless the options ask for it, or once destroyed. */
    tactus_bytes explanation;
} tactus_federation_observation;

/* In order of creation. The last eight federations to be destroyed are among them. */
typedef struct tactus_observation {
    const tactus_federation_observation *const *federations;
    size_t federation_count;
} tactus_observation;

/* Set `size` to sizeof the struct. Zero in any other field means its default. */
typedef struct tactus_observation_options {
    size_t size;
    const char *federation;    /* default: all */
    size_t most_objects;       /* to list, for each federation; default: none */
    size_t skipped_objects;    /* before the first that is listed */
    const char *object_filter; /* a part of the object's name or its class's, in either case */
    bool explain;              /* gives each federation its `explanation` */
} tactus_observation_options;

/* Takes an observation, which the caller frees. `options` may be null. It has no effect on any run.
 * It waits for the executive's next turn, so it may be called from any thread but the one that
 * serves. Fails with InvalidArgument, also if the executive does not observe, or NotConnected. */
TACTUS_API tactus_status tactus_executive_observe(struct tactus_executive *executive,
                                                  const tactus_observation_options *options,
                                                  tactus_observation **observation);

/* It may outlive its executive. Null is ignored. */
TACTUS_API void tactus_observation_free(tactus_observation *observation);

TACTUS_END_DECLARATIONS

#endif
