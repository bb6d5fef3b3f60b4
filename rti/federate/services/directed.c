/* The declarations of directed interactions. The core sends and delivers them. */
#include "fom/directed.h"

#include "federate/core/checks.h"
#include "federate/core/instances.h"
#include "federate/core/io.h"
#include "federate/services/list.h"
#include "fom/promotion.h"
#include "wire/saving.h"

static tactus_status choose(tactus_federate *federate, uint32_t object_class,
                            const tac_set *allowed, uint32_t id)
{
    const tactus_fom *fom = federate->member->fom;
    TAC_TRY(tac_check_interaction_class(federate, id));
    if (!tac_closest_class(&fom->interactions, allowed, id))
        return TAC_REFUSE(federate, INTERACTION_CLASS_NOT_DEFINED,
                          "the FOM does not have %s as a directedInteraction of %s",
                          fom->interactions.classes.items[id].name,
                          fom->objects.classes.items[object_class].name);
    tac_set_add(&federate->member->attributes, id);
    return TACTUS_OK;
}

/* Checks a caller's classes, and puts them in the scratch set. */
static tactus_status gather(tactus_federate *federate, uint32_t object_class,
                            const tactus_interaction_class *interactions, size_t count)
{
    TAC_TRY(tac_check_object_class(federate, object_class));
    if (count)
        TAC_REQUIRE(federate, interactions);
    tac_set allowed = {0};
    tac_fom_list_directed(federate->member->fom, object_class, &allowed);
    federate->member->attributes.count = 0;
    if (!interactions)
        tac_set_add_all(&federate->member->attributes, &allowed);
    tactus_status status = TACTUS_OK;
    for (size_t i = 0; i < count && status == TACTUS_OK; i++)
        status = choose(federate, object_class, &allowed, interactions[i].id);
    TAC_RELEASE(allowed);
    return status;
}

static void say_published(tactus_federate *federate, uint32_t class_id)
{
    tac_membership *member = federate->member;
    TAC_SAY(federate, publish_directed, .class_id = class_id,
            .interactions = tac_packed(member, tac_sets_at(&member->directed.published, class_id)));
}

static void say_subscribed(tactus_federate *federate, uint32_t class_id)
{
    tac_membership *member = federate->member;
    tac_buffer universal = {0};
    tac_set_pack(tac_sets_at(&member->directed.universal, class_id), &universal);
    TAC_SAY(federate, subscribe_directed, .class_id = class_id,
            .interactions = tac_packed(member, tac_sets_at(&member->directed.subscribed, class_id)),
            .universal = tac_buffer_bytes(&universal));
    tac_buffer_release(&universal);
}

/* Takes the scratch set away, or with `all` everything, which may include subclasses of it. */
static void take_away(const tac_membership *member, tac_set *set, bool all)
{
    if (all)
        set->count = 0;
    else
        tac_set_remove_all(set, &member->attributes);
}

tactus_status tactus_publish_object_class_directed_interactions(
    tactus_federate *federate, tactus_object_class object_class,
    const tactus_interaction_class *interactions, size_t count)
{
    TAC_TRY(gather(federate, object_class.id, interactions, count));
    tac_membership *member = federate->member;
    tac_set_add_all(tac_sets_at(&member->directed.published, object_class.id), &member->attributes);
    say_published(federate, object_class.id);
    return tac_commit(federate);
}

tactus_status tactus_unpublish_object_class_directed_interactions(
    tactus_federate *federate, tactus_object_class object_class,
    const tactus_interaction_class *interactions, size_t count)
{
    TAC_TRY(gather(federate, object_class.id, interactions, count));
    tac_membership *member = federate->member;
    take_away(member, tac_sets_at(&member->directed.published, object_class.id), !interactions);
    tac_keep_published(&member->timestamp_order, &member->published_interactions,
                       &member->directed);
    say_published(federate, object_class.id);
    return tac_commit(federate);
}

static tactus_status subscribe(tactus_federate *federate, uint32_t class_id,
                               const tactus_interaction_class *interactions, size_t count,
                               bool universally)
{
    TAC_TRY(gather(federate, class_id, interactions, count));
    tac_membership *member = federate->member;
    tac_set_add_all(tac_sets_at(&member->directed.subscribed, class_id), &member->attributes);
    (universally ? tac_set_add_all : tac_set_remove_all)(
        tac_sets_at(&member->directed.universal, class_id), &member->attributes);
    say_subscribed(federate, class_id);
    return tac_catch_up(federate);
}

tactus_status tactus_subscribe_object_class_directed_interactions(
    tactus_federate *federate, tactus_object_class object_class,
    const tactus_interaction_class *interactions, size_t count)
{
    return subscribe(federate, object_class.id, interactions, count, false);
}

tactus_status tactus_subscribe_object_class_directed_interactions_universally(
    tactus_federate *federate, tactus_object_class object_class,
    const tactus_interaction_class *interactions, size_t count)
{
    return subscribe(federate, object_class.id, interactions, count, true);
}

tactus_status tactus_unsubscribe_object_class_directed_interactions(
    tactus_federate *federate, tactus_object_class object_class,
    const tactus_interaction_class *interactions, size_t count)
{
    TAC_TRY(gather(federate, object_class.id, interactions, count));
    tac_membership *member = federate->member;
    take_away(member, tac_sets_at(&member->directed.subscribed, object_class.id), !interactions);
    take_away(member, tac_sets_at(&member->directed.universal, object_class.id), !interactions);
    say_subscribed(federate, object_class.id);
    return tac_catch_up(federate);
}

static void image_sets(tac_image *image, tac_sets *sets)
{
    size_t count = tac_image_class_count(image, TAC_OBJECT_CLASS_ID, sets->count);
    for (size_t i = 1; i < count; i++)
        tac_image_interactions(image,
                               tac_sets_at(sets, tac_image_place(image, TAC_OBJECT_CLASS_ID, i)));
}

static void image_directed(tac_image *image, tac_membership *member)
{
    image_sets(image, &member->directed.published);
    image_sets(image, &member->directed.subscribed);
    image_sets(image, &member->directed.universal);
}

/* The executive's share of a save leaves these declarations out. */
static void restate(tactus_federate *federate)
{
    const tac_directed *directed = &federate->member->directed;
    for (uint32_t id = 1; id < directed->published.count; id++)
        if (!tac_set_is_empty(&directed->published.items[id]))
            say_published(federate, id);
    for (uint32_t id = 1; id < directed->subscribed.count; id++)
        if (!tac_set_is_empty(&directed->subscribed.items[id]))
            say_subscribed(federate, id);
}

static void release(tac_membership *member)
{
    tac_directed_release(&member->directed);
}

static const tac_image_handler PARTS[] = {
    {TAC_PART_DIRECTED, image_directed},
    {0},
};

const tac_service tac_directed_service = {
    .release = release,
    .restored = restate,
    .parts = PARTS,
};
