/* Object management: the instances, their names, and who knows and who owns each. */
#ifndef TAC_FEDEX_SERVICES_OBJECTS_OBJECTS_H
#define TAC_FEDEX_SERVICES_OBJECTS_OBJECTS_H

#include "core/member.h"
#include "wire/preferences.h"

extern tac_fedex_service tac_fedex_objects_service;

/* One federate's share of an object. No two holdings of an object have an attribute in common. */
typedef struct tac_holding {
    tac_member *member;
    tac_set owned;
    tac_set turned_on;         /* of those, the ones that it has been advised to update */
    tac_overrides best_effort; /* and the ones whose transportation it has changed */
} tac_holding;

typedef struct tac_knower {
    tac_member *member;
    uint32_t class_id;
    uint32_t place; /* among what the member knows at that class */
} tac_knower;

/* A name is taken while a federate holds it or an object has it. */
typedef struct tac_reservation {
    char *name;
    tac_member *holder;
    size_t place; /* among the holder's names */
    bool used;
} tac_reservation;

typedef struct tac_instance {
    uint64_t id;
    uint32_t class_id;
    /* A deleted object stays, in the map alone, until those who own a part of it have heard. Their
     * updates may be in flight, or due before a timestamp-ordered removal. */
    bool deleted;
    bool newly_owned; /* an attribute has got an owner, and the object is yet to be settled */
    TAC_VECTOR(tac_holding) holdings; /* between frames, none is empty */
    TAC_VECTOR(tac_knower) knowers;   /* those that have registered or discovered it */

    /* Listeners' parts. Each is null until the module that defines it has need of it. */
    struct tac_scope *scope;
    struct tac_transfers *transfers;
    struct tac_latest *latest;

    const tac_set *in_regions; /* the attributes that are not in the default region; may be null */
    tac_reservation *name;     /* null if the name is made from the id */
    struct tac_instance *previous, *next;
    uint64_t serial;           /* rises in order of registration */
    struct tac_cohort *cohort; /* null once it is deleted */
    size_t place;              /* in that */
} tac_instance;

typedef TAC_VECTOR(tac_instance *) tac_instances;

/* A federation's part. */
typedef struct tac_object_table {
    tac_map instances;
    tac_instance *first_instance, *last_instance; /* in order of registration */
    tac_instance *first_deleted;
    struct tac_census *census; /* null until there is an object */
    tac_map reservations;
} tac_object_table;

/* A member's part. */
typedef struct tac_member_objects {
    TAC_VECTOR(tac_instances) known; /* by known class, in no order */
    TAC_VECTOR(tac_reservation *) names;
    size_t live_objects; /* of those that it has registered */
    uint64_t last_object;
} tac_member_objects;

static inline tac_object_table *tac_objects_in(const tac_federation *federation)
{
    return TAC_PART(tac_fedex_objects_service, federation, federation);
}

static inline tac_member_objects *tac_objects_of(const tac_member *member)
{
    return TAC_PART(tac_fedex_objects_service, member, member);
}

typedef struct tac_object_events {
    /* Before any other member is offered it. */
    void (*registered)(tac_member *producer, tac_instance *instance);
    /* True keeps the member from discovering it, until the listener calls tac_instance_discover. */
    bool (*withholds)(const tac_instance *instance, const tac_member *member);
    void (*discovered)(tac_instance *instance, tac_member *member, uint32_t class_id);
    /* Only for an object that has not been deleted. */
    void (*owners_changed)(tac_federation *federation, tac_instance *instance);
    /* Who owns it, knows it or gets its updates may have changed. */
    void (*audience_changed)(tac_instance *instance);
    /* Whether the listener needs that call after any change of a knower's subscription. */
    bool (*follows_audiences)(const tac_federation *federation);
    /* The member has stopped knowing it. */
    void (*parted)(tac_instance *instance, tac_member *member);
    /* It is about to be deleted, because the member leaves. */
    void (*abandoned)(tac_member *member, const tac_instance *instance);
    void (*deleted)(tac_instance *instance);
    /* A request for the values of one of the RTI's own objects. */
    void (*asked_of_rti)(tac_member *asker, const tac_instance *instance,
                         const tac_set *attributes);
    /* The listener's share of the object in a save. */
    void (*image)(tac_image *image, tac_federation *federation, tac_instance *instance);
    void (*freed)(tac_federation *federation, tac_instance *instance);
} tac_object_events;

/* An item of a service's `listens`. */
#define TAC_OBJECT_EVENTS(...)                                                                     \
    {                                                                                              \
        &tac_fedex_objects_service, &(const tac_object_events)                                     \
        {                                                                                          \
            __VA_ARGS__                                                                            \
        }                                                                                          \
    }

/* Null if there is none. It may have been deleted. */
static inline tac_instance *tac_find_instance(const tac_federation *federation, uint64_t id)
{
    return tac_map_get(&tac_objects_in(federation)->instances, id);
}

/* Null if the member owns nothing of the object. */
static inline tac_holding *tac_holding_of(const tac_instance *instance, const tac_member *member)
{
    for (size_t i = 0; i < instance->holdings.count; i++)
        if (instance->holdings.items[i].member == member)
            return &instance->holdings.items[i];
    return NULL;
}

/* Null if the attribute has no owner. */
const tac_holding *tac_holding_with(const tac_instance *instance, uint32_t attribute);
void tac_holdings_add(tac_instance *instance, tac_member *member, const tac_set *attributes);
/* Drops the holdings that have become empty, or all of them. */
void tac_holdings_sweep(tac_instance *instance, bool all);

/* Null if the member does not know the object. */
const tac_knower *tac_knower_of(const tac_instance *instance, const tac_member *member);
/* Lets the member discover the object, whatever their regions. Those leave it the attributes
 * `shown`, or with null all that it subscribes to. Returns whether it discovers the object now. */
bool tac_instance_discover(tac_instance *instance, tac_member *member, const tac_set *shown);
/* Whether another member owns one of the attributes. */
bool tac_is_owned_by_others(const tac_instance *instance, const tac_member *member,
                            const tac_set *attributes);
/* `deleter` holds the privilege, and the other knowers have been told. */
void tac_instance_delete(tac_member *deleter, tac_instance *instance);
/* The same for a deletion that can be retracted. The deleter keeps its share until one of the next
 * two, and so the object stays in the map. */
void tac_instance_suspend(tac_federation *federation, tac_instance *instance);
void tac_instance_confirm_deletion(tac_member *deleter, tac_instance *instance);
/* `name` is empty, or one for which tac_may_take_name_back holds. */
void tac_instance_reconstitute(tac_federation *federation, tac_instance *instance,
                               tactus_bytes name);
/* False if another object has the name, or another member holds it and so may be using it. */
bool tac_may_take_name_back(const tac_member *member, tactus_bytes name);
/* Follows any change of owners, and may free a deleted object. */
void tac_instance_settle(tac_federation *federation, tac_instance *instance);

/* These two are for the RTI's own objects, which have no owner and no regions. */
void tac_instance_add_unowned(tac_federation *federation, uint64_t id, uint32_t class_id);
void tac_instance_remove_unowned(tac_federation *federation, tac_instance *instance);

void tac_ask_owners(tac_member *asker, const tac_instance *instance, const tac_set *attributes,
                    tactus_bytes user_tag);

/* These two pass on the events `audience_changed` and `follows_audiences`. */
void tac_audience_changed(tac_instance *instance);
bool tac_are_audiences_followed(const tac_federation *federation);

#endif
