/* Subscriptions, and the audiences that follow from them. */
#include "census.h"
#include "management.h"
#include "regions.h"

const tac_set *tac_read_attributes(tac_seat *seat, uint32_t class_id, tactus_bytes list)
{
    const tac_fom_tree *tree = &seat->federation->fom->objects;
    tac_set *attributes = &seat->session->fedex->attributes;
    attributes->count = 0;
    bool valid = tac_fom_has_class(tree, class_id);
    for (tac_reader reader = tac_reader_of(list); valid && reader.left;) {
        uint32_t attribute = tac_read_uint32(&reader);
        valid = tac_fom_has_member(tree, class_id, attribute);
        if (valid)
            tac_set_add(attributes, attribute);
    }
    if (valid)
        return attributes;
    tac_reject(seat->session, "it names an object class or an attribute that the FOM lacks");
    return NULL;
}

void tac_restate(tac_seat *seat, tac_set *set, const tac_set *anew)
{
    for (uint32_t id = 0; (id = tac_set_next(set, id));)
        if (!tac_set_has(anew, id))
            tac_set_add(&seat->restated, id);
    for (uint32_t id = 0; (id = tac_set_next(anew, id));)
        if (!tac_set_has(set, id))
            tac_set_add(&seat->restated, id);
    set->count = 0;
    tac_set_add_all(set, anew);
}

/* The objects that the subscription at the class may show, wherever its regions lie. */
static void list_shown(const tac_seat *seat, uint32_t class_id, tac_instances *list)
{
    const tac_federation *federation = seat->federation;
    const tac_fom_tree *tree = &federation->fom->objects;
    const tac_set *narrowed =
        tac_has_only_regions(seat, class_id) ? &seat->interest->narrowed.items[class_id] : NULL;
    for (uint32_t id = 1; id < tree->classes.count; id++)
        if (tac_is_populated(federation, id) &&
            tac_closest_object_class(tree, &seat->attributes, id) == class_id)
            tac_list_class(federation, id, narrowed, list);
}

/* A change of regions alone concerns just the objects near them. */
static void review_subscription(tac_seat *seat, uint32_t class_id, bool was_plain)
{
    tac_federation *federation = seat->federation;
    tac_instances list = {0};
    tac_list_near_subscription(seat, class_id, false, &list);
    if (!tac_set_is_empty(&seat->restated)) {
        if (federation->distribution || tac_advises_owners(federation))
            tac_list_known(seat, class_id, &list);
        /* Where the subscription has ended, one at a superclass takes over. */
        uint32_t heir =
            tac_closest_object_class(&federation->fom->objects, &seat->attributes, class_id);
        if (heir && (heir != class_id || !was_plain))
            list_shown(seat, heir, &list);
        if (heir && heir != class_id)
            tac_list_near_subscription(seat, heir, true, &list);
    }
    seat->restated.count = 0;
    tac_put_in_order(&list);
    for (size_t i = 0; i < list.count; i++)
        if (!list.items[i]->deleted)
            tac_scope_review_for(seat, list.items[i]);
    TAC_RELEASE(list);
}

void tac_on_subscribe_object(tac_seat *seat, const tac_subscribe_object_frame *frame)
{
    const tac_set *attributes = tac_read_attributes(seat, frame->class_id, frame->attributes);
    if (!attributes)
        return;
    tac_set *subscribed = tac_sets_at(&seat->attributes, frame->class_id);
    bool fresh = tac_set_is_empty(subscribed);
    /* If so, it has discovered all that there is of the class. */
    bool was_plain = !fresh && !seat->interest;
    tac_restate(seat, subscribed, attributes);
    tac_direct_share_subscription(seat, frame->class_id);
    if (fresh && tac_fom_is_managed(&seat->federation->fom->objects, frame->class_id))
        tac_management_start(seat->federation);
    review_subscription(seat, frame->class_id, was_plain);
    tac_advise_all(seat->federation);
}

void tac_on_publish_object(tac_seat *seat, const tac_publish_object_frame *frame)
{
    const tac_set *attributes = tac_read_attributes(seat, frame->class_id, frame->attributes);
    if (!attributes)
        return;
    tac_set *published = tac_sets_at(&seat->published_attributes, frame->class_id);
    tac_set fresh = {0};
    tac_set_add_all(&fresh, attributes);
    tac_set_remove_all(&fresh, published);
    bool shrunk = !tac_set_includes(attributes, published);
    published->count = 0;
    tac_set_add_all(published, attributes);
    tac_instances_republish(seat, frame->class_id, &fresh, shrunk);
    TAC_RELEASE(fresh);
    tac_advise_of_classes(seat);
}

bool tac_check_interactions(tac_seat *seat, uint32_t class_id)
{
    if (!tac_fom_has_class(&seat->federation->fom->interactions, class_id))
        tac_reject(seat->session, "it names an interaction class that the FOM lacks");
    return !seat->session->rejected;
}

void tac_on_publish_interaction(tac_seat *seat, const tac_publish_interaction_frame *frame)
{
    if (!tac_check_interactions(seat, frame->class_id))
        return;
    (frame->on ? tac_set_add : tac_set_remove)(&seat->published_interactions, frame->class_id);
    tac_overrides_keep_only(&seat->best_effort, &seat->published_interactions);
    tac_advise_of_classes(seat);
}

void tac_on_subscribe_interaction(tac_seat *seat, const tac_subscribe_interaction_frame *frame)
{
    if (!tac_fom_has_class(&seat->federation->fom->interactions, frame->class_id))
        tac_reject(seat->session, "it subscribes to an interaction class that the FOM lacks");
    else if (frame->on)
        tac_set_add(&seat->interactions, frame->class_id);
    else
        tac_set_remove(&seat->interactions, frame->class_id);
    seat->federation->subscriptions_version++;
    tac_direct_share_subscription(seat, 0);
    tac_advise_all(seat->federation);
}

const tac_seats *tac_subscribers(tac_federation *federation, uint32_t class_id)
{
    TAC_EXTEND(federation->audiences, (size_t)class_id + 1);
    tac_audience *audience = &federation->audiences.items[class_id];
    if (audience->version == federation->subscriptions_version)
        return &audience->seats;
    audience->version = federation->subscriptions_version;
    audience->seats.count = 0;
    for (size_t i = 0; i < federation->seats.count; i++) {
        tac_seat *seat = federation->seats.items[i];
        if (tac_closest_class(&federation->fom->interactions, &seat->interactions, class_id))
            TAC_PUSH(audience->seats, seat);
    }
    return &audience->seats;
}
