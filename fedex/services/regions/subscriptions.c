/* Subscriptions with regions, and the objects that a change in one concerns. */
#include "services/declaration.h"
#include "services/objects/census.h"
#include "services/regions/internal.h"

static void end_subscription(tac_uses *uses)
{
    while (uses->count)
        tac_use_end(uses->items[uses->count - 1], uses);
    TAC_RELEASE(*uses);
}

static void narrow(tac_member *member, tac_use_kind kind, uint32_t class_id, tactus_bytes list)
{
    const tactus_fom *fom = member->federation->fom;
    bool of_objects = kind == TAC_IN_OBJECTS;
    tac_set *narrowed = tac_sets_at(&tac_interest_of(member)->narrowed, of_objects ? class_id : 0);
    tac_set *read = of_objects ? &member->federation->fedex->attributes : narrowed;
    read->count = 0;
    for (tac_reader reader = tac_reader_of(list); reader.left;) {
        uint32_t id = tac_read_uint32(&reader);
        if (id && id < (of_objects ? fom->objects.members.count : fom->interactions.classes.count))
            tac_set_add(read, id);
        else
            tac_reject(member->session, "it subscribes with regions to what the FOM lacks");
    }
    if (of_objects)
        tac_restate(member, narrowed, read);
    else
        tac_distribution_of(member->federation)->narrowings++;
}

static void touch(tac_interest *interest, const tac_uses *uses)
{
    for (size_t i = 0; i < uses->count && uses->items[i]->kind == TAC_IN_OBJECTS; i++)
        TAC_PUSH(interest->touched, uses->items[i]->region->number);
}

/* The frame with the whole subscription follows, and brings the review. */
static void subscribe(tac_member *member, const tac_resubscribe_regions_frame *frame, bool whole)
{
    tac_use_kind kind = frame->kind == TAC_IN_OBJECTS ? TAC_IN_OBJECTS : TAC_IN_INTERACTIONS;
    tac_uses changes = {0};
    if (!tac_read_uses(member, kind, frame->class_id, frame->uses, &changes))
        return;
    tac_interest *interest = tac_interest_of(member);
    TAC_EXTEND(interest->subscriptions[kind], (size_t)frame->class_id + 1);
    tac_uses *uses = &interest->subscriptions[kind].items[frame->class_id];
    if (whole) {
        touch(interest, uses);
        end_subscription(uses);
    }
    touch(interest, &changes);
    for (size_t i = 0; i < changes.count; i++) {
        if (kind == TAC_IN_INTERACTIONS && frame->ending)
            changes.items[i]->attributes.count = 0;
        tac_use_set(uses, changes.items[i]);
    }
    tac_free_uses(&changes);
    narrow(member, kind, frame->class_id, frame->narrowed);
}

void tac_on_resubscribe_regions(tac_member *member, const tac_resubscribe_regions_frame *frame)
{
    subscribe(member, frame, false);
}

void tac_on_subscribe_regions(tac_member *member, const tac_subscribe_regions_frame *frame)
{
    subscribe(member,
              &(tac_resubscribe_regions_frame){.kind = frame->kind,
                                               .class_id = frame->class_id,
                                               .uses = frame->uses,
                                               .narrowed = frame->narrowed},
              true);
}

bool tac_has_only_regions(const tac_member *member, uint32_t class_id)
{
    return tac_interest_of(member) && class_id < tac_interest_of(member)->narrowed.count &&
           class_id < tac_declared_by(member)->attributes.count &&
           !tac_set_is_empty(&tac_declared_by(member)->attributes.items[class_id]) &&
           tac_set_includes(&tac_interest_of(member)->narrowed.items[class_id],
                            &tac_declared_by(member)->attributes.items[class_id]);
}

typedef struct nearby {
    const tac_federation *federation;
    uint32_t class_id;
    tac_instances *list;
    size_t strangers, patience; /* objects of other classes: how many were met, and may be */
} nearby;

enum { FIRST_PATIENCE = 64 };

static bool note_nearby(void *region, void *context)
{
    nearby *it = context;
    const tac_uses *uses = &((tac_region *)region)->updates.uses;
    for (size_t i = 0; i < uses->count && it->strangers <= it->patience; i++) {
        if (tac_fom_is_a(&it->federation->fom->objects, uses->items[i]->class_id, it->class_id))
            TAC_PUSH(*it->list, uses->items[i]->instance);
        else if (++it->strangers == FIRST_PATIENCE)
            it->patience += FIRST_PATIENCE * tac_count_family(it->federation, it->class_id);
    }
    return it->strangers > it->patience;
}

/* All classes share the index. Where others crowd it, to list the whole class is cheaper. */
void tac_list_near(const tac_region *region, uint32_t class_id, tac_instances *list)
{
    const tac_federation *federation = region->member->federation;
    nearby it = {federation, class_id, list, .patience = FIRST_PATIENCE};
    tac_box_index_visit(&tac_distribution_of(federation)->updates, &region->box, note_nearby, &it);
    if (it.strangers > it.patience)
        tac_list_family(federation, class_id, NULL, list);
}

/* Lists the objects near those regions that have just joined or left the member's subscription to
 * the class; with `all`, near each region of that subscription. */
static void list_near_subscription(tac_member *member, uint32_t class_id, bool all,
                                   tac_instances *list)
{
    tac_interest *interest = tac_interest_of(member);
    if (!interest)
        return;
    if (all && class_id < interest->subscriptions[TAC_IN_OBJECTS].count)
        touch(interest, &interest->subscriptions[TAC_IN_OBJECTS].items[class_id]);
    for (size_t i = 0; i < interest->touched.count; i++) {
        const tac_region *region = tac_region_of(interest, interest->touched.items[i]);
        if (region && region->box.ranges[0].upper)
            tac_list_near(region, class_id, list);
    }
    interest->touched.count = 0;
}

/* The objects that the subscription at the class may show, wherever its regions lie. */
static void list_shown(const tac_member *member, uint32_t class_id, tac_instances *list)
{
    const tac_federation *federation = member->federation;
    const tac_fom_tree *tree = &federation->fom->objects;
    const tac_set *narrowed = tac_has_only_regions(member, class_id)
                                  ? &tac_interest_of(member)->narrowed.items[class_id]
                                  : NULL;
    for (uint32_t id = 1; id < tree->classes.count; id++)
        if (tac_is_populated(federation, id) &&
            tac_closest_object_class(tree, &tac_declared_by(member)->attributes, id) == class_id)
            tac_list_class(federation, id, narrowed, list);
}

/* A change of regions alone concerns just the objects near them. */
void tac_review_subscription(tac_member *member, uint32_t class_id, bool fresh)
{
    if (!class_id)
        return;
    /* If so, it has discovered all that there is of the class. */
    bool was_plain = !fresh && !tac_interest_of(member) && !member->standard;
    tac_federation *federation = member->federation;
    tac_instances list = {0};
    list_near_subscription(member, class_id, false, &list);
    if (!tac_set_is_empty(&tac_declared_by(member)->restated)) {
        if (tac_distribution_of(federation) || tac_are_audiences_followed(federation))
            tac_list_known(member, class_id, &list);
        /* Where the subscription has ended, one at a superclass takes over. */
        uint32_t heir = tac_closest_object_class(&federation->fom->objects,
                                                 &tac_declared_by(member)->attributes, class_id);
        if (heir && (heir != class_id || !was_plain))
            list_shown(member, heir, &list);
        if (heir && heir != class_id)
            list_near_subscription(member, heir, true, &list);
    }
    tac_put_in_order(&list);
    for (size_t i = 0; i < list.count; i++)
        if (!list.items[i]->deleted)
            tac_scope_review_for(member, list.items[i]);
    TAC_RELEASE(list);
}

void tac_on_advise_scope(tac_member *member, const tac_advise_scope_frame *frame)
{
    tac_ensure_interest(member)->switchings = frame->switchings;
    tac_instances known = {0};
    tac_list_known(member, 0, &known);
    tac_put_in_order(&known);
    for (size_t i = 0; i < known.count; i++) {
        if (known.items[i]->deleted)
            continue;
        tac_scope_drop_sight(known.items[i], member);
        tac_scope_review_for(member, known.items[i]);
    }
    TAC_RELEASE(known);
}

void tac_subscriptions_end(tac_interest *interest)
{
    for (int kind = 0; kind < TAC_USE_KINDS; kind++) {
        for (size_t id = 0; id < interest->subscriptions[kind].count; id++)
            end_subscription(&interest->subscriptions[kind].items[id]);
        TAC_RELEASE(interest->subscriptions[kind]);
    }
}
