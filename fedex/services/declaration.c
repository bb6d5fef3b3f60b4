/* Subscriptions, and the audiences that follow from them. */
#include "services/objects/census.h"
#include "services/management/management.h"
#include "services/regions/internal.h"

const tac_set *tac_read_attributes(tac_member *member, uint32_t class_id, tactus_bytes list)
{
    const tac_fom_tree *tree = &member->federation->fom->objects;
    tac_set *attributes = &member->session->fedex->attributes;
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
    tac_reject(member->session, "it names an object class or an attribute that the FOM lacks");
    return NULL;
}

void tac_restate(tac_member *member, tac_set *set, const tac_set *anew)
{
    for (uint32_t id = 0; (id = tac_set_next(set, id));)
        if (!tac_set_has(anew, id))
            tac_set_add(&member->restated, id);
    for (uint32_t id = 0; (id = tac_set_next(anew, id));)
        if (!tac_set_has(set, id))
            tac_set_add(&member->restated, id);
    set->count = 0;
    tac_set_add_all(set, anew);
}

/* The objects that the subscription at the class may show, wherever its regions lie. */
static void list_shown(const tac_member *member, uint32_t class_id, tac_instances *list)
{
    const tac_federation *federation = member->federation;
    const tac_fom_tree *tree = &federation->fom->objects;
    const tac_set *narrowed =
        tac_has_only_regions(member, class_id) ? &member->interest->narrowed.items[class_id] : NULL;
    for (uint32_t id = 1; id < tree->classes.count; id++)
        if (tac_is_populated(federation, id) &&
            tac_closest_object_class(tree, &member->attributes, id) == class_id)
            tac_list_class(federation, id, narrowed, list);
}

/* A change of regions alone concerns just the objects near them. */
static void review_subscription(tac_member *member, uint32_t class_id, bool was_plain)
{
    tac_federation *federation = member->federation;
    tac_instances list = {0};
    tac_list_near_subscription(member, class_id, false, &list);
    if (!tac_set_is_empty(&member->restated)) {
        if (federation->distribution || tac_advises_owners(federation))
            tac_list_known(member, class_id, &list);
        /* Where the subscription has ended, one at a superclass takes over. */
        uint32_t heir =
            tac_closest_object_class(&federation->fom->objects, &member->attributes, class_id);
        if (heir && (heir != class_id || !was_plain))
            list_shown(member, heir, &list);
        if (heir && heir != class_id)
            tac_list_near_subscription(member, heir, true, &list);
    }
    member->restated.count = 0;
    tac_put_in_order(&list);
    for (size_t i = 0; i < list.count; i++)
        if (!list.items[i]->deleted)
            tac_scope_review_for(member, list.items[i]);
    TAC_RELEASE(list);
}

void tac_on_subscribe_object(tac_member *member, const tac_subscribe_object_frame *frame)
{
    const tac_set *attributes = tac_read_attributes(member, frame->class_id, frame->attributes);
    if (!attributes)
        return;
    tac_set *subscribed = tac_sets_at(&member->attributes, frame->class_id);
    bool fresh = tac_set_is_empty(subscribed);
    /* If so, it has discovered all that there is of the class. */
    bool was_plain = !fresh && !member->interest;
    tac_restate(member, subscribed, attributes);
    tac_direct_share_subscription(member, frame->class_id);
    if (fresh && tac_fom_is_managed(&member->federation->fom->objects, frame->class_id))
        tac_management_start(member->federation);
    review_subscription(member, frame->class_id, was_plain);
    tac_advise_all(member->federation);
}

void tac_on_publish_object(tac_member *member, const tac_publish_object_frame *frame)
{
    const tac_set *attributes = tac_read_attributes(member, frame->class_id, frame->attributes);
    if (!attributes)
        return;
    tac_set *published = tac_sets_at(&member->published_attributes, frame->class_id);
    tac_set fresh = {0};
    tac_set_add_all(&fresh, attributes);
    tac_set_remove_all(&fresh, published);
    bool shrunk = !tac_set_includes(attributes, published);
    published->count = 0;
    tac_set_add_all(published, attributes);
    tac_instances_republish(member, frame->class_id, &fresh, shrunk);
    TAC_RELEASE(fresh);
    tac_advise_of_classes(member);
}

bool tac_check_interactions(tac_member *member, uint32_t class_id)
{
    if (!tac_fom_has_class(&member->federation->fom->interactions, class_id))
        tac_reject(member->session, "it names an interaction class that the FOM lacks");
    return !member->session->rejected;
}

void tac_on_publish_interaction(tac_member *member, const tac_publish_interaction_frame *frame)
{
    if (!tac_check_interactions(member, frame->class_id))
        return;
    (frame->on ? tac_set_add : tac_set_remove)(&member->published_interactions, frame->class_id);
    tac_overrides_keep_only(&member->best_effort, &member->published_interactions);
    tac_advise_of_classes(member);
}

void tac_on_subscribe_interaction(tac_member *member, const tac_subscribe_interaction_frame *frame)
{
    if (!tac_fom_has_class(&member->federation->fom->interactions, frame->class_id))
        tac_reject(member->session, "it subscribes to an interaction class that the FOM lacks");
    else if (frame->on)
        tac_set_add(&member->interactions, frame->class_id);
    else
        tac_set_remove(&member->interactions, frame->class_id);
    member->federation->subscriptions_version++;
    tac_direct_share_subscription(member, 0);
    tac_advise_all(member->federation);
}

const tac_members *tac_subscribers(tac_federation *federation, uint32_t class_id)
{
    TAC_EXTEND(federation->audiences, (size_t)class_id + 1);
    tac_audience *audience = &federation->audiences.items[class_id];
    if (audience->version == federation->subscriptions_version)
        return &audience->members;
    audience->version = federation->subscriptions_version;
    audience->members.count = 0;
    for (size_t i = 0; i < federation->members.count; i++) {
        tac_member *member = federation->members.items[i];
        if (tac_closest_class(&federation->fom->interactions, &member->interactions, class_id))
            TAC_PUSH(audience->members, member);
    }
    return &audience->members;
}
