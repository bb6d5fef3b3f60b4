/* Data distribution, on the executive's side.
 *
 * A member's subscriptions include those made with regions, and what is subscribed through regions
 * alone is "narrowed". For an object with regions, who sees which attributes is worked out when
 * something changes, so that routing an update takes no geometry.
 *
 * The state is the regions, their uses, what is narrowed and the switches. The indexes and the
 * sights follow from those. */
#ifndef TAC_FEDEX_SERVICES_REGIONS_REGIONS_H
#define TAC_FEDEX_SERVICES_REGIONS_REGIONS_H

#include "services/objects/objects.h"

extern tac_fedex_service tac_fedex_regions_service;

typedef TAC_VECTOR(struct tac_use *) tac_uses;

/* What one member gets of an object that it knows. */
typedef struct tac_sight {
    tac_member *member;
    uint32_t class_id;   /* the known class */
    tac_set overlapping; /* the subscribed attributes that no region keeps from it; never empty */
    tac_set told;        /* those that it has been told are in scope */
} tac_sight;

/* An object's part. With `associated` empty it has the sights of advised members only. */
typedef struct tac_scope {
    tac_set associated; /* the attributes that are not in the default region */
    TAC_VECTOR(tac_sight) sights;
    tac_uses uses;
    uint64_t mark;
} tac_scope;

/* A federation's part. */
typedef struct tac_federation_regions {
    struct tac_distribution *distribution; /* null until a federate uses data distribution */
    tac_buffer defaults; /* while the model grows: where it gave default ranges before */
} tac_federation_regions;

/* A member's part. */
typedef struct tac_member_regions {
    struct tac_interest *interest; /* null until it uses data distribution */
    tac_buffer next;               /* the regions for its next registration or interaction */
} tac_member_regions;

static inline tac_federation_regions *tac_regions_in(const tac_federation *federation)
{
    return TAC_PART(tac_fedex_regions_service, federation, federation);
}

static inline tac_member_regions *tac_regions_of(const tac_member *member)
{
    return TAC_PART(tac_fedex_regions_service, member, member);
}

/* Whether regions decide who discovers the object, and who gets its updates. */
static inline bool tac_is_regional(const tac_instance *instance)
{
    return instance->scope && instance->scope->associated.count;
}

/* Narrows the subscribers of an interaction down to those of the sender's next regions. Null if the
 * sender has been rejected. */
const tac_members *tac_subscribers_in_regions(tac_member *sender, uint32_t class_id);

/* Whether the member has ever subscribed passively with a region, under the option standard. */
bool tac_has_passive_regions(const tac_member *member);
/* In these two, `id` is an attribute of the object class, or with class zero an interaction class.
 * Whether the member subscribes to it with regions alone. */
bool tac_is_narrowed(const tac_member *member, uint32_t class_id, uint32_t id);
/* Whether it does so actively with a region; given an object, with one in which that is updated. */
bool tac_has_active_region(const tac_member *member, uint32_t class_id, uint32_t id,
                           const tac_instance *instance);

/* Appends the regions of an annex, for an interaction or an update that has just been routed.
 * `next` is what the sender's next regions were. */
void tac_put_conveyed(const tac_member *sender, const tac_message_frame *message, tactus_bytes next,
                      tac_buffer *annex);

/* Appends a `used_region` frame for the first few of the member's uses of this kind with the class,
 * and returns how many there are in all. */
uint64_t tac_put_used_regions(const tac_member *member, tac_use_kind kind, uint32_t class_id,
                              tac_buffer *frames);

typedef struct tac_coordinate {
    uint32_t dimension;
    uint64_t value;
} tac_coordinate;

/* Whether the member's subscription to the interaction class takes in what the RTI sends at a
 * point.
 */
bool tac_subscribes_at(const tac_member *member, uint32_t class_id, const tac_coordinate *point,
                       size_t count);

#endif
