/* What the files of this folder offer each other. */
#ifndef TAC_FEDEX_SERVICES_REGIONS_INTERNAL_H
#define TAC_FEDEX_SERVICES_REGIONS_INTERNAL_H

#include "services/regions/box_index.h"
#include "services/regions/regions.h"

typedef struct tac_region tac_region;

typedef struct tac_use {
    tac_use_kind kind;
    uint32_t class_id; /* of the subscription, or the object's */
    tac_region *region;
    tac_instance *instance; /* of an association */
    tac_set attributes;     /* for an interaction class, the one id TAC_WHOLE_CLASS */
    tac_set owned;          /* of an association's attributes, those that its federate owns */
    tac_set passive;        /* of a subscription's, those that make nothing relevant */
    size_t position;        /* among its region's uses */
    size_t place;           /* among its object's, or its subscription's */
} tac_use;

/* One side of a region: its associations, or its subscriptions. */
typedef struct tac_role {
    tac_uses uses;
    tac_spot spot; /* it is in that side's index while it has a use */
} tac_role;

struct tac_region {
    tac_member *member;
    uint32_t number;
    tac_box box; /* its ranges are zeros until the first commit */
    tac_role updates, subscriptions;
    /* While the subscriptions keep the version `leeway_version`, no move within `leeway` changes
     * which of them the region overlaps. Zeros hold no move. */
    tactus_range *leeway;
    uint64_t leeway_version;
};

/* A member's regions and subscriptions, made when it first needs them. */
typedef struct tac_interest {
    TAC_VECTOR(tac_region *) regions; /* by number, which the federate keeps dense; some null */
    TAC_VECTOR(tac_uses) subscriptions[TAC_USE_KINDS]; /* by class; none for TAC_ASSOCIATION */
    size_t region_count;
    TAC_VECTOR(uint32_t) touched; /* the regions that the subscription under way adds or drops */
    tac_sets narrowed;            /* by object class; item zero has the interaction classes */
    uint64_t switchings;          /* of the scope advisory switch, which is on while this is odd */
    bool has_passive;             /* at some time, one of its uses has been passive */

    /* What the survey with this stamp has found. */
    uint64_t surveyed;
    uint32_t class_id;
    tac_set hits;
} tac_interest;

/* The subscribers of an interaction class that get it wherever it is sent. */
typedef struct tac_unnarrowed {
    tac_members members;
    uint64_t version; /* the sum of the audiences' and of `narrowings`, when they were listed */
} tac_unnarrowed;

/* A federation's indexes, made when a member first needs them. */
typedef struct tac_distribution {
    tac_box_index updates, subscriptions;
    uint64_t version; /* rises whenever a subscription region comes, moves or goes */
    uint64_t stamps;
    uint64_t narrowings; /* rises with each subscription to interactions with regions */
    TAC_VECTOR(tac_unnarrowed) unnarrowed; /* by class */
    /* Scratch space. */
    tac_found found;
    tac_members hit;
    TAC_VECTOR(tac_region *) moved;
    tac_instances passed;
    tac_set overlapping, changed;
    tac_buffer values;
} tac_distribution;

/* These two are null until data distribution is used. */
static inline tac_distribution *tac_distribution_of(const tac_federation *federation)
{
    return tac_regions_in(federation)->distribution;
}

static inline tac_interest *tac_interest_of(const tac_member *member)
{
    return tac_regions_of(member)->interest;
}

static inline tac_region *tac_region_of(const tac_interest *interest, uint64_t number)
{
    return number < interest->regions.count ? interest->regions.items[number] : NULL;
}

/* regions.c */

/* A region with `count` dimensions, which the caller sets, for a member that has an interest. */
tac_region *tac_region_new(tac_member *member, uint32_t number, size_t count);
/* Adds the use to `uses`, which are its object's or its subscription's, and to its region's. */
void tac_use_attach(tac_use *use, tac_uses *uses);
/* Takes it off both, and frees it. */
void tac_use_end(tac_use *use, tac_uses *uses);
/* Gives the region of `change` just its attributes among `uses`. Returns the use, or null if that
 * has none. */
tac_use *tac_use_set(tac_uses *uses, const tac_use *change);
/* The same, but it adds to the attributes that the region has there. It may add to `more` too. */
tac_use *tac_use_add(tac_uses *uses, tac_use *more);

tac_interest *tac_ensure_interest(tac_member *member);
/* Reads a list of regions, each with attributes of the class or with TAC_WHOLE_CLASS, into new uses
 * that are attached to nothing. False, with none, if the member has been rejected for it. */
bool tac_read_uses(tac_member *member, tac_use_kind kind, uint32_t class_id, tactus_bytes list,
                   tac_uses *uses);
void tac_free_uses(tac_uses *uses);
/* Leaves one association for each region. An older save may have several. */
void tac_merge_associations(tac_scope *scope);
/* Takes an association off its object and its region, and frees it. */
void tac_dissociate(tac_scope *scope, size_t index);

/* Applies the regions that came with a registration. */
void tac_regions_register(tac_member *member, tac_instance *instance);
/* When the member stops knowing the object. */
void tac_scope_part(tac_instance *instance, tac_member *member);
/* When a member leaves, once it knows no object. */
void tac_regions_forget(tac_member *member);
void tac_distribution_free(tac_distribution *distribution);

/* subscriptions.c */

/* Whether the member subscribes to the object class, and to no attribute of it without regions. */
bool tac_has_only_regions(const tac_member *member, uint32_t class_id);
/* Lists the objects of the class and its subclasses that have a region near this one, and perhaps
 * the others of those classes too. */
void tac_list_near(const tac_region *region, uint32_t class_id, tac_instances *list);
void tac_subscriptions_end(tac_interest *interest);

/* After a change in the member's subscription to the class. It works with no regions too. */
void tac_review_subscription(tac_member *member, uint32_t class_id, bool fresh);

/* scope.c */

/* They must share a dimension, and overlap in each that they share. `attribute` is zero for an
 * interaction. */
bool tac_uses_overlap(const tactus_fom *fom, const tac_use *a, const tac_use *b,
                      uint32_t attribute);
tac_scope *tac_scope_of(tac_instance *instance);
/* After some of its regions have moved. */
void tac_scope_follow_move(tac_member *mover, tac_instance *instance);
/* These two spare a review of all of an object's regions, while the same attributes have regions.
 * The first follows the addition of `use->owned`. The second adds the members that see any of that.
 */
void tac_scope_widen(const tac_use *use);
void tac_scope_add_watchers(const tac_use *use, tac_members *watchers);
void tac_scope_drop_sight(tac_instance *instance, const tac_member *member);

/* Whether the member, which does not know the object, is to discover it if it has no regions. */
bool tac_is_shown_without_regions(const tac_instance *instance, const tac_member *member);
/* After the object's associations or owners have changed. `cause` pays for the frames, if not null.
 */
void tac_scope_review(tac_federation *federation, tac_instance *instance, tac_member *cause);
/* After a change in the member's subscriptions, or in one of their regions. It works with no data
 * distribution too. */
void tac_scope_review_for(tac_member *member, tac_instance *instance);
/* Appends where the FOM gives default ranges to the regions of the objects that there are. */
void tac_regions_put_defaults(const tac_federation *federation, tac_buffer *defaults);
/* After the FOM has grown; `defaults` is what they were before. */
void tac_regions_follow_model(tac_federation *federation, tactus_bytes defaults);
void tac_scope_free(tac_instance *instance);

/* image.c */

void tac_image_distribution(tac_image *image, tac_federation *federation);
void tac_image_interest(tac_image *image, tac_member *member);
void tac_image_scope(tac_image *image, tac_federation *federation, tac_instance *instance);

/* The handlers */

void tac_on_create_region(tac_member *member, const tac_create_region_frame *frame);
void tac_on_delete_region(tac_member *member, const tac_delete_region_frame *frame);
void tac_on_associate(tac_member *member, const tac_associate_frame *frame);
void tac_on_reassociate(tac_member *member, const tac_reassociate_frame *frame);
void tac_on_next_regions(tac_member *member, const tac_next_regions_frame *frame);
void tac_on_request_in_regions(tac_member *member, const tac_request_in_regions_frame *frame);
void tac_on_resubscribe_regions(tac_member *member, const tac_resubscribe_regions_frame *frame);
void tac_on_subscribe_regions(tac_member *member, const tac_subscribe_regions_frame *frame);
void tac_on_passive_regions(tac_member *member, const tac_passive_regions_frame *frame);
void tac_on_advise_scope(tac_member *member, const tac_advise_scope_frame *frame);
void tac_on_commit_regions(tac_member *member, const tac_commit_regions_frame *frame);

#endif
