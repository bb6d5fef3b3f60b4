/* Declaration management: what each member publishes and subscribes to. */
#ifndef TAC_FEDEX_SERVICES_DECLARATION_H
#define TAC_FEDEX_SERVICES_DECLARATION_H

#include "core/audience.h"
#include "fom/promotion.h"

extern tac_fedex_service tac_fedex_declaration_service;

typedef struct tac_declarations {
    tac_set interactions; /* the subscribed classes */
    tac_sets attributes;  /* those subscribed, by object class */
    tac_set published_interactions;
    tac_sets published_attributes;
    /* The attributes that have turned passive, narrowed or back, for the subscription that follows.
     */
    tac_set restated;
} tac_declarations;

static inline tac_declarations *tac_declared_by(const tac_member *member)
{
    return TAC_PART(tac_fedex_declaration_service, member, member);
}

/* In both, `class_id` is an object class, or zero for the interaction classes. */
typedef struct tac_declaration_events {
    /* With `fresh`, it had no subscription to the object class before. */
    void (*subscribed)(tac_member *member, uint32_t class_id, bool fresh);
    /* `added` has the object class's attributes that it did not publish before, and `shrunk` says
     * whether it has taken anything away. */
    void (*published)(tac_member *member, uint32_t class_id, const tac_set *added, bool shrunk);
} tac_declaration_events;

/* An item of a service's `listens`. */
#define TAC_DECLARATION_EVENTS(...)                                                                \
    {                                                                                              \
        &tac_fedex_declaration_service, &(const tac_declaration_events)                            \
        {                                                                                          \
            __VA_ARGS__                                                                            \
        }                                                                                          \
    }

/* Reads a list of the class's attributes into the scratch set. Null if it is rejected. */
const tac_set *tac_read_attributes(tac_member *member, uint32_t class_id, tactus_bytes list);
/* Replaces one of the member's sets of attributes, and adds the difference to `restated`. */
void tac_restate(tac_member *member, tac_set *set, const tac_set *anew);
/* Rejects the member unless the FOM has this interaction class. */
bool tac_check_interactions(tac_member *member, uint32_t class_id);

typedef struct tac_federation_audiences {
    tac_audiences objects, interactions;
} tac_federation_audiences;

static inline tac_federation_audiences *tac_audiences_of(const tac_federation *federation)
{
    return TAC_PART(tac_fedex_declaration_service, federation, federation);
}

/* These two give the subscribers of a class and of those above it, as tac_audience_of does. */

static inline const tac_members *tac_subscribers(tac_federation *federation, uint32_t class_id)
{
    return tac_audience_of(&tac_audiences_of(federation)->interactions, federation,
                           &federation->fom->interactions, class_id);
}

static inline const tac_members *tac_object_subscribers(tac_federation *federation,
                                                        uint32_t class_id)
{
    return tac_audience_of(&tac_audiences_of(federation)->objects, federation,
                           &federation->fom->objects, class_id);
}

#endif
