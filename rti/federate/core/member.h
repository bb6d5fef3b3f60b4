/* All that a federate has only while it is joined. The core keeps what sending and delivery read
 * for each message. All else is in the state of the service that it belongs to. */
#ifndef TAC_FEDERATE_CORE_MEMBER_H
#define TAC_FEDERATE_CORE_MEMBER_H

#include "federate/core/federate.h"
#include "federate/core/queue.h"
#include "federate/core/tally.h"
#include "fom/model.h"
#include "time/timeline.h"
#include "wire/directed.h"
#include "wire/preferences.h"

enum { TAC_MOST_SERVICES = 32 };

struct tac_object;

typedef TAC_VECTOR(tactus_attribute) tac_attribute_list;

/* What envelope.c works from. */
typedef struct tac_envelopes {
    bool fresh; /* the next two are as the FOM is now */
    tac_set best_effort_attributes, best_effort_interactions;
    TAC_VECTOR(tactus_region) regions; /* conveyed to the callback that is running */
    TAC_VECTOR(tactus_bytes) ranges;   /* of each of those */
    uint32_t conveyances;
} tac_envelopes;

struct tac_membership {
    uint32_t handle;
    tactus_status frozen;     /* what the services give during a save or a restore; else OK */
    bool being_saved;         /* from the news that a save is initiated to the news of its end */
    bool standard;            /* as the federate's option is */
    bool next_is_retractable; /* these two: from a retractable frame to its message */
    uint8_t time_watch;       /* of tac_time_watch */
    bool paced;               /* its federation has a speed, or is paused */
    bool drops;               /* the executive drops best-effort messages when it is behind */
    bool said_behind;         /* the executive has been told that much is undelivered */
    bool relays_best_effort;  /* some receiver drops, so those keep off direct routes */
    tac_time next_promise;
    tactus_fom *fom;
    tac_switches switches;
    tac_timeline time;

    const struct tac_services *services;
    /* Services set these to take part in each delivery or send. All but the first may be null. */
    const struct tac_pacer *pacer;
    const struct tac_gate *gate;
    const struct tac_observer *observer;
    bool (*must_relay)(const tac_membership *member, const tac_message_frame *message);
    tactus_status (*before_stamping)(tactus_federate *federate); /* a message; it may wait */
    /* Whether an update rate drops this best-effort value. */
    bool (*thins)(tactus_federate *federate, const struct tac_object *object, uint32_t attribute);
    struct tac_direct *direct; /* io's; null in a federation that relays */

    tac_pool pool;
    tac_line notices;   /* callbacks that are never held back */
    tac_line received;  /* receive-ordered messages */
    tac_heap ordered;   /* timestamp-ordered ones */
    size_t stray_bytes; /* of messages from direct routes that cannot be queued yet */
    tac_map successions, withheld, retired_names; /* of succession.c */
    size_t retired_at_sweep;

    uint64_t sequence;
    tac_ledger retractable;        /* its own messages */
    tactus_bytes next_regions;     /* during a registration or a send with regions */
    tac_overrides timestamp_order; /* by interaction class */
    tac_set published_interactions, subscribed_interactions;
    tac_sets published_attributes, subscribed_attributes;
    tac_tallies tallies;

    tac_map peers;                  /* by handle: itself, and those it has heard of */
    TAC_VECTOR(tac_peer *) by_name; /* the same, in order of rank */
    tac_map objects, objects_by_name;
    TAC_VECTOR(tac_map) objects_by_class; /* empty until the first unpublication needs it */
    uint32_t registered;                  /* its last object's number */

    /* Scratch space for callbacks, and apart from it for the calls that they may make. */
    TAC_VECTOR(tactus_parameter_value) parameter_values;
    TAC_VECTOR(tactus_attribute_value) attribute_values;
    tac_attribute_list shown;
    struct tac_object
        *in_view; /* its name is with a callback, so it is not freed until that returns */
    tac_set attributes;
    tac_buffer list;

    tac_envelopes envelopes;
    /* The classes in which it has changed a transportation. Only the executive can name that. */
    tac_set retyped_objects, retyped_interactions;
    tac_map open_deletions;     /* of deletions.c */
    tac_time earliest_deletion; /* of its own among those; zero if there is none */
    tac_directed directed;
    bool hla4_management; /* it has asked for that edition's encodings */
    tac_buffer converted; /* the values of the RTI's message that is being delivered, in those */
    tac_time optimistic;  /* of the flush queue grant that is being delivered */

    void *states[TAC_MOST_SERVICES]; /* by each service's slot */
};

tac_membership *tac_membership_new(const struct tac_services *services,
                                   const tac_joined_frame *frame);
void tac_membership_free(tac_membership *member);
/* Makes `member` what `restored` is, and frees that. The member keeps its address, which a waiting
 * call may hold; the services' states do not. */
void tac_membership_replace(tac_membership *member, tac_membership *restored,
                            tactus_bytes route_key);

/* False if the handle is taken. */
bool tac_peer_add(tac_membership *member, uint32_t handle, tactus_bytes name);
void tac_peer_free(tac_membership *member, tac_peer *peer);
/* Null unless it has heard of one of that name that has not left. */
const tac_peer *tac_joined_peer(const tac_membership *member, const char *name);
const char *tac_own_name(const tac_membership *member);

/* An event for the frame, which keeps `sender` (if any) in the table of peers. */
static inline tac_event *tac_keep(tac_membership *member, const tac_frame *frame, tac_peer *sender)
{
    tac_event *event = tac_event_new(&member->pool, frame);
    event->sender = sender;
    if (sender)
        sender->mentions++;
    return event;
}

static inline void tac_discard(tac_membership *member, tac_event *event)
{
    if (event->sender && --event->sender->mentions == 0)
        tac_peer_free(member, event->sender);
    tac_event_free(&member->pool, event);
}

/* The least tag that the federate may send now. */
static inline tac_tag tac_floor_of(const tactus_federate *federate)
{
    const tac_timeline *time = &federate->member->time;
    return federate->standard ? tac_standard_send_floor(time) : tac_send_floor(time);
}

/* Goes just before the frame of a registration or a message. */
static inline void tac_put_any_regions(tactus_federate *federate)
{
    if (federate->member->next_regions.size)
        TAC_PUT(&federate->outbox, next_regions, .uses = federate->member->next_regions);
}

#endif
