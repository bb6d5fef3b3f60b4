/* A tap shows all that a federation's members do, in the order in which the executive takes it, and
 * can do such things again in their place. `tactus record` and `tactus replay` are built on it.
 *
 * These calls need a connection and no membership, so no federate waits for a tap's time or sees
 * it. A tap that reads slowly slows the senders, as a slow subscriber does. <tactus/federate.h> has
 * the rules that all calls share. With no tap open, all but the first call give InvalidArgument. */
#ifndef TACTUS_TAP_H
#define TACTUS_TAP_H

#include <tactus/types.h>

TACTUS_BEGIN_DECLARATIONS

/* Each names the fields that it sets. More kinds may come, so pass over those that are unknown. */
typedef enum tactus_tap_kind {
    /* The first event: `name`, `time` (the end time), `resolution`, and `number`, which is 1 if
     * federates have come before the tap. Their joins and objects then follow. It comes again, with
     * all that follows it, when the federation has been restored from a save. */
    TACTUS_TAP_FEDERATION = 1,
    TACTUS_TAP_MODEL = 2,  /* `fom`: at first, and whenever it has grown */
    TACTUS_TAP_JOIN = 3,   /* `name`, `type`, and `number`, its calls before the tap */
    TACTUS_TAP_RESIGN = 4, /* `number` is 1 if its objects are deleted */
    TACTUS_TAP_LOSS = 5,   /* the same, for a federate that has died */
    TACTUS_TAP_READY = 6,  /* `number`, as for a call */
    TACTUS_TAP_ALL_READY = 7,
    /* `time`, which it has reached. These are left out while the tap is far behind. */
    TACTUS_TAP_ADVANCE = 8,
    /* `object`, `class_id`, `name`, `number` as for a call, and an empty value for each attribute
     * that it owns */
    TACTUS_TAP_REGISTRATION = 9,
    /* The three messages: `class_id` or `object`, `time`, `step`, `order`, `values`, `user_tag`,
     * and `number`, the sender's count of them. That is zero for a deletion that comes of leaving.
     * A directed interaction has both its `class_id` and an `object`. */
    TACTUS_TAP_INTERACTION = 10,
    TACTUS_TAP_UPDATE = 11,
    TACTUS_TAP_DELETION = 12,
    /* A synchronization point is registered: `data`, and `number`, the federation's count of them
     */
    TACTUS_TAP_POINT = 13,
    /* Any other call that can matter to others: `data`, and `number`, the federate's count of them
     */
    TACTUS_TAP_CALL = 14,
    TACTUS_TAP_RETRACTION = 15, /* `number`, that of the message */
    /* Its first flush queue request. From here on, what it does may vary from run to run. */
    TACTUS_TAP_FLUSH = 16,
    TACTUS_TAP_RETRACTABLE = 17, /* marks the federate's next message */
    TACTUS_TAP_END = 18          /* only to re-enact: the run ends at `time` */
} tactus_tap_kind;

typedef struct tactus_tap_value {
    uint32_t member; /* a parameter or an attribute */
    tactus_bytes bytes;
} tactus_tap_value;

/* As a step: past every step of its time. */
#define TACTUS_AFTER_ALL_STEPS UINT32_MAX

typedef struct tactus_tap_event {
    size_t size; /* to re-enact one, set it to sizeof(tactus_tap_event) */
    tactus_tap_kind kind;
    tactus_federate_handle federate;
    uint64_t number;
    const char *name;
    const char *type;
    tactus_object object;
    uint32_t class_id;
    tactus_order order;
    tactus_time time;
    uint32_t step;
    /* No other federate had been allowed past this time and step. It has the federation's type. */
    uint32_t promise_step;
    tactus_time promise;
    const tactus_tap_value *values;
    size_t count;
    tactus_bytes user_tag;
    tactus_bytes data; /* opaque */
    const tactus_fom *fom;
    double resolution;
    /* When the executive took it, in nanoseconds since 1970 UTC. It is set by this host's clock as
     * the tap opens, and from there never falls or jumps. */
    int64_t wall_time;
} tactus_tap_event;

/* Starts to gather a federation's events; a null name means the default one. Fails with
 * FederationExecutionDoesNotExist, FederateAlreadyExecutionMember, or AlreadyConnected if a tap is
 * open. */
TACTUS_API tactus_status tactus_open_tap(tactus_federate *federate, const char *federation);

/* Waits for the next event, which lives until the next call on the federate. Gives TimedOut, or
 * EndOfRun after the last event of a tap that is closed or whose federation is destroyed. Of the
 * tap's own stand-ins it shows only the points. */
TACTUS_API tactus_status tactus_read_tap(tactus_federate *federate, double timeout,
                                         const tactus_tap_event **event);

/* Gives each owner of an object's attributes the callback provide_attribute_value_update for them,
 * so that a tap which has come late sees the present values. Their subscribers get them too. */
TACTUS_API tactus_status tactus_request_values_for_tap(tactus_federate *federate);

/* Stops gathering, and resigns the stand-ins. The events up to now can still be read. */
TACTUS_API tactus_status tactus_close_tap(tactus_federate *federate);

/* The federate that holds time back for all stand-ins. On a roster, it is ready once ALL_READY has
 * been re-enacted. */
#define TACTUS_STAND_IN_CLOCK "HLAreplay"

/* Promises that the stand-ins send nothing before this time and step; with no time, nothing more in
 * timestamp order. Fails with InvalidLogicalTime. */
TACTUS_API tactus_status tactus_hold_time(tactus_federate *federate, tactus_time time,
                                          uint32_t step);

/* Does what the event tells of, after a first tactus_hold_time. JOIN makes a stand-in with the
 * event's handle, whose place on the roster must be free, and READY may come before that, or for
 * any other federate on the roster. Events that are no act of a federate change nothing.
 *
 * The federation must relay, and have the model that the events came from; it cannot be saved or
 * restored meanwhile. A stand-in is held to
 * the rules of any federate; if it breaks one, a later call gives ConnectionLost with the reason.
 * These two calls leave with the next one that waits, and may wait for a slow receiver. */
TACTUS_API tactus_status tactus_reenact(tactus_federate *federate, const tactus_tap_event *event);

TACTUS_END_DECLARATIONS

#endif
