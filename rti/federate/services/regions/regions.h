/* Data distribution, on the federate's side. The executive does all the matching.
 *
 * The member's sets of subscriptions hold what is subscribed with regions too, so that the other
 * services need not know of them. What is in those sets through regions alone is "narrowed". */
#ifndef TAC_FEDERATE_REGIONS_H
#define TAC_FEDERATE_REGIONS_H

#include "federate/core/instances.h"
#include "federate/services/list.h"

typedef struct tac_axis {
    uint32_t dimension;
    tactus_range range; /* as last set; zeros until then */
} tac_axis;

typedef struct tac_own_region {
    uint32_t number; /* of its slot, by which the executive knows it */
    bool committed;
    size_t associations, subscriptions; /* its uses */
    size_t count;
    tac_axis axes[]; /* in order of dimension */
} tac_own_region;

typedef struct tac_own_use {
    tac_own_region *region;
    tac_set attributes; /* for an interaction class, the one id TAC_WHOLE_CLASS */
} tac_own_use;

/* A vector, in no order. Where it is an object's or a subscription's, it has each region once. */
typedef struct tac_own_uses {
    tac_own_use *items;
    size_t count, capacity;
    struct tac_use_index *index; /* made when it is first needed, so a save leaves it out */
} tac_own_uses;

/* Slots are used again, so that the tables on both sides are dense: a hash map's cache misses would
 * cost more than all the rest of a move. */
typedef struct tac_region_slot {
    tac_own_region *region; /* null while it is vacant */
    uint8_t generation;     /* a slot that has run out of these stays vacant */
} tac_region_slot;

typedef struct tac_regions {
    TAC_VECTOR(tac_region_slot) slots; /* item zero is unused */
    TAC_VECTOR(uint32_t) vacant;
    size_t count;
    tac_map uses[TAC_USE_KINDS]; /* tac_own_uses, none empty, by object or by class */
    tac_sets narrowed;           /* by object class; item zero has the interaction classes */
    uint64_t switchings;         /* of the scope advisory switch, which is on while this is odd */
    tac_buffer list;             /* scratch */
    tac_buffer changes;          /* the regions that the call under way has changed, as a list */
    bool ending;                 /* whether it takes attributes from them */
} tac_regions;

/* Null until the federate uses data distribution. */
static inline tac_regions *tac_regions_if_any(const tac_membership *member)
{
    return member->states[TAC_REGIONS_SLOT];
}

/* regions.c */

tac_regions *tac_regions_of(tac_membership *member);
tactus_status tac_find_region(tactus_federate *federate, tactus_region handle,
                              tac_own_region **region);

/* uses.c */

/* These two put back what is subscribed with regions, after a change without them. */
void tac_regions_keep_attributes(tactus_federate *federate, uint32_t class_id,
                                 const tac_set *changed);
void tac_regions_keep_interaction(tactus_federate *federate, uint32_t class_id, bool *on);
/* Whether regions may decide who gets the message, which only the executive can work out. */
bool tac_has_regions(const tac_membership *member, const tac_message_frame *message);

/* image.c */

void tac_image_regions(tac_image *image, tac_membership *member);

/* use_lists.c */

void tac_own_uses_release(tac_own_uses *uses);
void tac_own_uses_free(void *uses);
/* Adds the attributes of each change to its region's use with the object or the class `target`, or
 * removes them. Lists those uses in `changes` of the member's regions, with what they now have. */
void tac_apply_uses(tac_membership *member, tac_use_kind kind, uint64_t target,
                    const tac_own_uses *changes, bool removing);
/* Adds the attributes that any of the uses has. */
void tac_add_used_attributes(tac_set *attributes, tac_own_uses *uses);
/* Ends the associations of those attributes that the federate owns, or with null all of them. */
void tac_regions_dissociate(tac_membership *member, const tac_object *object,
                            const tac_set *attributes);

#endif
