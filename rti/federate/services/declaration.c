#include "federate/services/declaration.h"

#include "federate/core/checks.h"
#include "federate/core/io.h"
#include "federate/core/service.h"
#include "federate/services/advisories.h"
#include "federate/services/invocations.h"
#include "federate/services/ownership.h"

tactus_status tactus_publish_object_class_attributes(tactus_federate *federate,
                                                     tactus_object_class object_class,
                                                     const tactus_attribute *attributes,
                                                     size_t count)
{
    TAC_TRY(tac_gather_attributes(federate, object_class.id, attributes, count));
    tac_membership *member = federate->member;
    tac_set *published = tac_sets_at(&member->published_attributes, object_class.id);
    if (tac_set_is_empty(published) && !tac_set_is_empty(&member->attributes))
        tac_set_add(published, TAC_PRIVILEGE_TO_DELETE);
    tac_set_add_all(published, &member->attributes);
    TAC_SAY(federate, publish_object, .class_id = object_class.id,
            .attributes = tac_packed(member, published));
    return tac_commit(federate);
}

tactus_status tactus_unpublish_object_class_attributes(tactus_federate *federate,
                                                       tactus_object_class object_class,
                                                       const tactus_attribute *attributes,
                                                       size_t count)
{
    TAC_TRY(tac_gather_attributes(federate, object_class.id, attributes, count));
    tac_membership *member = federate->member;
    tac_set *published = tac_sets_at(&member->published_attributes, object_class.id);
    if (!tac_set_intersects(published, &member->attributes))
        return TACTUS_OK;
    /* The privilege to delete came with the first attribute, and goes with the last. */
    uint32_t kept = tac_set_next(published, TAC_PRIVILEGE_TO_DELETE);
    while (tac_set_has(&member->attributes, kept))
        kept = tac_set_next(published, kept);
    if (!kept)
        tac_set_add(&member->attributes, TAC_PRIVILEGE_TO_DELETE);
    const tac_map *objects = tac_objects_of_class(member, object_class.id);
    size_t position = 0;
    for (tac_object *object; (object = tac_map_next(objects, &position));)
        TAC_TRY(tac_check_not_acquiring(federate, object, &member->attributes, "unpublish"));
    position = 0;
    for (tac_object *object; (object = tac_map_next(objects, &position));)
        tac_disown(member, object, &member->attributes);
    tac_set_remove_all(published, &member->attributes);
    TAC_SAY(federate, publish_object, .class_id = object_class.id,
            .attributes = tac_packed(member, published));
    return tac_commit(federate);
}

static tactus_status change_subscription(tactus_federate *federate, uint32_t class_id,
                                         const tactus_attribute *attributes, size_t count,
                                         void (*change)(tac_set *set, const tac_set *other),
                                         bool passive)
{
    TAC_TRY(tac_gather_attributes(federate, class_id, attributes, count));
    tac_membership *member = federate->member;
    tac_set *subscribed = tac_sets_at(&member->subscribed_attributes, class_id);
    change(subscribed, &member->attributes);
    if (change == tac_set_add_all)
        tac_mark_passive(federate, class_id, passive);
    TAC_TELL(federate->services->all, subscribing_attributes, federate, class_id,
             &member->attributes);
    TAC_SAY(federate, subscribe_object, .class_id = class_id,
            .attributes = tac_packed(member, subscribed));
    return tac_catch_up(federate);
}

tactus_status tactus_subscribe_object_class_attributes(tactus_federate *federate,
                                                       tactus_object_class object_class,
                                                       const tactus_attribute *attributes,
                                                       size_t count)
{
    return change_subscription(federate, object_class.id, attributes, count, tac_set_add_all,
                               false);
}

tactus_status tactus_subscribe_object_class_attributes_passively(tactus_federate *federate,
                                                                 tactus_object_class object_class,
                                                                 const tactus_attribute *attributes,
                                                                 size_t count)
{
    return change_subscription(federate, object_class.id, attributes, count, tac_set_add_all, true);
}

tactus_status tactus_unsubscribe_object_class_attributes(tactus_federate *federate,
                                                         tactus_object_class object_class,
                                                         const tactus_attribute *attributes,
                                                         size_t count)
{
    return change_subscription(federate, object_class.id, attributes, count, tac_set_remove_all,
                               false);
}

static tactus_status publish_interaction(tactus_federate *federate, uint32_t class_id, bool on)
{
    TAC_TRY(tac_check_interaction_class(federate, class_id));
    tac_membership *member = federate->member;
    (on ? tac_set_add : tac_set_remove)(&member->published_interactions, class_id);
    if (!on)
        tac_keep_published(&member->timestamp_order, &member->published_interactions,
                           &member->directed);
    TAC_SAY(federate, publish_interaction, .class_id = class_id, .on = on);
    return tac_commit(federate);
}

tactus_status tactus_publish_interaction_class(tactus_federate *federate,
                                               tactus_interaction_class interaction_class)
{
    return publish_interaction(federate, interaction_class.id, true);
}

tactus_status tactus_unpublish_interaction_class(tactus_federate *federate,
                                                 tactus_interaction_class interaction_class)
{
    return publish_interaction(federate, interaction_class.id, false);
}

tactus_status tac_subscribe_interaction(tactus_federate *federate, uint32_t class_id, bool on)
{
    TAC_TELL(federate->services->all, subscribing_interaction, federate, class_id, &on);
    (on ? tac_set_add : tac_set_remove)(&federate->member->subscribed_interactions, class_id);
    TAC_SAY(federate, subscribe_interaction, .class_id = class_id, .on = on);
    return tac_catch_up(federate);
}

tactus_status tactus_subscribe_interaction_class(tactus_federate *federate,
                                                 tactus_interaction_class interaction_class)
{
    TAC_TRY(tac_check_interaction_class(federate, interaction_class.id));
    TAC_TRY(tac_check_may_subscribe(federate, interaction_class.id));
    tac_mark_interaction_passive(federate, interaction_class.id, false);
    return tac_subscribe_interaction(federate, interaction_class.id, true);
}

tactus_status tactus_subscribe_interaction_class_passively(
    tactus_federate *federate, tactus_interaction_class interaction_class)
{
    TAC_TRY(tac_check_interaction_class(federate, interaction_class.id));
    TAC_TRY(tac_check_may_subscribe(federate, interaction_class.id));
    tac_mark_interaction_passive(federate, interaction_class.id, true);
    return tac_subscribe_interaction(federate, interaction_class.id, true);
}

tactus_status tactus_unsubscribe_interaction_class(tactus_federate *federate,
                                                   tactus_interaction_class interaction_class)
{
    TAC_TRY(tac_check_interaction_class(federate, interaction_class.id));
    return tac_subscribe_interaction(federate, interaction_class.id, false);
}
