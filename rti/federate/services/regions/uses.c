/* The services that use regions: registration, association, subscription, sending and requests. */
#include "federate/core/checks.h"
#include "federate/core/io.h"
#include "federate/services/advisories.h"
#include "federate/services/declaration.h"
#include "federate/services/invocations.h"
#include "federate/services/objects.h"
#include "federate/services/regions/regions.h"
#include "fom/dimensions.h"
#include "wire/values.h"

#include <inttypes.h>

/* What a call gives: regions with attributes of an object class, or plain ones for an interaction
 * class. */
typedef struct given_regions {
    uint32_t class_id;
    const tactus_attribute_region *pairs;
    const tactus_region *plain;
    size_t count;
    bool of_interactions;
    bool removing; /* what was never added is no error, so the context is not checked */
    bool passive;
} given_regions;

/* The first of the region's dimensions that is not available, or zero. */
static uint32_t misfit(const tactus_fom *fom, const tac_own_region *region, uint32_t class_id,
                       uint32_t attribute)
{
    for (size_t i = 0; i < region->count; i++)
        if (!tac_fom_is_available(fom, class_id, attribute, region->axes[i].dimension))
            return region->axes[i].dimension;
    return 0;
}

static tactus_status check_context(tactus_federate *federate, const tac_own_region *region,
                                   uint32_t class_id, uint32_t attribute)
{
    const tactus_fom *fom = federate->member->fom;
    uint32_t dimension = misfit(fom, region, class_id, attribute);
    if (!dimension)
        return TACTUS_OK;
    return TAC_REFUSE(
        federate, INVALID_REGION_CONTEXT,
        "the region has the dimension %s, which the FOM does not make available to %s%s%s",
        fom->dimensions.items[dimension].name,
        (attribute ? &fom->objects : &fom->interactions)->classes.items[class_id].name,
        attribute ? "." : "", attribute ? fom->objects.members.items[attribute].name : "");
}

/* Leaves the pair's attributes in the scratch set. */
static tactus_status gather_pair(tactus_federate *federate, const given_regions *given,
                                 const tactus_attribute_region *pair, const tac_own_region *region)
{
    TAC_TRY(tac_gather_attributes(federate, given->class_id, pair->attributes, pair->count));
    const tactus_fom *fom = federate->member->fom;
    tac_set *attributes = &federate->member->attributes;
    for (uint32_t id = 0; !given->removing && (id = tac_set_next(attributes, id));) {
        if (pair->attributes)
            TAC_TRY(check_context(federate, region, given->class_id, id));
        else if (misfit(fom, region, given->class_id, id))
            tac_set_remove(attributes, id);
    }
    if (!pair->attributes && tac_set_is_empty(attributes))
        return TAC_REFUSE(federate, INVALID_REGION_CONTEXT,
                          "the FOM makes the region's dimensions available to no attribute of %s",
                          fom->objects.classes.items[given->class_id].name);
    return TACTUS_OK;
}

/* The caller releases `uses`, even on failure. */
static tactus_status gather(tactus_federate *federate, const given_regions *given,
                            tac_own_uses *uses)
{
    TAC_TRY(given->of_interactions ? tac_check_interaction_class(federate, given->class_id)
                                   : tac_check_object_class(federate, given->class_id));
    if (given->count && !given->pairs && !given->plain)
        return TAC_REFUSE(federate, INVALID_ARGUMENT, "`regions` is null, and its count is %zu",
                          given->count);
    for (size_t i = 0; i < given->count; i++) {
        tactus_region handle = given->pairs ? given->pairs[i].region : given->plain[i];
        tac_own_use use = {0};
        TAC_TRY(tac_find_region(federate, handle, &use.region));
        if (!use.region->committed && !given->removing)
            return TAC_REFUSE(federate, INVALID_REGION,
                              "the region %#" PRIx64 " must be committed before it is used",
                              handle.id);
        if (given->pairs) {
            TAC_TRY(gather_pair(federate, given, &given->pairs[i], use.region));
            tac_set_add_all(&use.attributes, &federate->member->attributes);
        } else {
            if (!given->removing)
                TAC_TRY(check_context(federate, use.region, given->class_id, 0));
            tac_set_add(&use.attributes, TAC_WHOLE_CLASS);
        }
        TAC_PUSH(*uses, use);
    }
    return TACTUS_OK;
}

/* The list lasts until the next is made. */
static tactus_bytes packed(tac_membership *member, const tac_own_uses *uses)
{
    tac_buffer *list = &tac_regions_of(member)->list;
    tac_buffer_clear(list);
    for (size_t i = 0; i < uses->count; i++)
        tac_put_value(list, (tac_value){uses->items[i].region->number,
                                        tac_packed(member, &uses->items[i].attributes)});
    return tac_buffer_bytes(list);
}

static tactus_status change_uses(tactus_federate *federate, tac_use_kind kind, uint64_t target,
                                 const given_regions *given)
{
    tac_own_uses changes = {0};
    tactus_status status = gather(federate, given, &changes);
    if (status == TACTUS_OK)
        status = tac_wait_for_credit(federate);
    if (status == TACTUS_OK && federate->standard && kind != TAC_ASSOCIATION && !given->removing)
        TAC_SAY(federate, passive_regions, .kind = kind, .class_id = given->class_id,
                .uses = packed(federate->member, &changes), .passive = given->passive);
    if (status == TACTUS_OK)
        tac_apply_uses(federate->member, kind, target, &changes, given->removing);
    tac_own_uses_release(&changes);
    return status;
}

bool tac_has_regions(const tac_membership *member, const tac_message_frame *message)
{
    return message->kind != TAC_UPDATE
               ? member->next_regions.size > 0
               : tac_map_get(&tac_regions_if_any(member)->uses[TAC_ASSOCIATION], message->target) !=
                     NULL;
}

static tactus_status check_published(tactus_federate *federate, const given_regions *given,
                                     tac_own_uses *uses)
{
    const tac_fom_tree *tree = &federate->member->fom->objects;
    const tac_set *published =
        tac_sets_at(&federate->member->published_attributes, given->class_id);
    /* A class with none at all has its own status, which registration gives. */
    for (size_t i = 0; i < uses->count && !tac_set_is_empty(published); i++) {
        tac_set *attributes = &uses->items[i].attributes;
        if (!given->pairs[i].attributes)
            tac_set_keep_only(attributes, published);
        for (uint32_t id = 0; (id = tac_set_next(attributes, id));)
            if (!tac_set_has(published, id))
                return TAC_REFUSE(federate, ATTRIBUTE_NOT_PUBLISHED,
                                  "the federate must publish %s.%s to register it with a region",
                                  tree->classes.items[given->class_id].name,
                                  tree->members.items[id].name);
    }
    return TACTUS_OK;
}

tactus_status tactus_register_object_instance_with_regions(tactus_federate *federate,
                                                           tactus_object_class object_class,
                                                           const tactus_attribute_region *regions,
                                                           size_t count, const char *name,
                                                           tactus_object *object)
{
    given_regions given = {.class_id = object_class.id, .pairs = regions, .count = count};
    tac_own_uses uses = {0};
    tactus_status status = gather(federate, &given, &uses);
    if (status == TACTUS_OK)
        status = check_published(federate, &given, &uses);
    if (status == TACTUS_OK) {
        federate->member->next_regions = packed(federate->member, &uses);
        status = tactus_register_object_instance(federate, object_class, name, object);
        federate->member->next_regions.size = 0;
    }
    if (status == TACTUS_OK) {
        tac_apply_uses(federate->member, TAC_ASSOCIATION, object->id, &uses, false);
        tac_buffer_clear(
            &tac_regions_if_any(federate->member)->changes); /* the executive has had them */
    }
    tac_own_uses_release(&uses);
    return status;
}

static tactus_status associate(tactus_federate *federate, tactus_object object, given_regions given)
{
    tac_object *known = NULL;
    TAC_TRY(tac_find_object(federate, object, &known));
    given.class_id = known->class_id;
    TAC_TRY(change_uses(federate, TAC_ASSOCIATION, object.id, &given));
    tac_buffer *changes = &tac_regions_if_any(federate->member)->changes;
    TAC_SAY(federate, reassociate, .object = object.id, .uses = tac_buffer_bytes(changes));
    tac_buffer_clear(changes);
    return tac_commit(federate);
}

tactus_status tactus_associate_regions_for_updates(tactus_federate *federate, tactus_object object,
                                                   const tactus_attribute_region *regions,
                                                   size_t count)
{
    return associate(federate, object, (given_regions){.pairs = regions, .count = count});
}

tactus_status tactus_unassociate_regions_for_updates(tactus_federate *federate,
                                                     tactus_object object,
                                                     const tactus_attribute_region *regions,
                                                     size_t count)
{
    return associate(federate, object,
                     (given_regions){.pairs = regions, .count = count, .removing = true});
}

/* `narrowed` is the class's set of attributes, or the set of interaction classes. */
static void say_subscription(tactus_federate *federate, tac_use_kind kind, uint32_t class_id,
                             const tac_set *narrowed)
{
    tac_membership *member = federate->member;
    tac_regions *regions = tac_regions_if_any(member);
    TAC_SAY(federate, resubscribe_regions, .kind = kind, .class_id = class_id,
            .ending = regions->ending, .uses = tac_buffer_bytes(&regions->changes),
            .narrowed = tac_packed(member, narrowed));
    tac_buffer_clear(&regions->changes);
}

static void narrow_attributes(tactus_federate *federate, uint32_t class_id)
{
    tac_membership *member = federate->member;
    tac_own_uses *uses = tac_map_get(&tac_regions_if_any(member)->uses[TAC_IN_OBJECTS], class_id);
    tac_set *subscribed = tac_sets_at(&member->subscribed_attributes, class_id);
    tac_set *narrowed = tac_sets_at(&tac_regions_if_any(member)->narrowed, class_id);
    tac_set_remove_all(subscribed, narrowed);
    narrowed->count = 0;
    if (uses)
        tac_add_used_attributes(narrowed, uses);
    tac_set_remove_all(narrowed, subscribed);
    tac_set_add_all(subscribed, narrowed);
    say_subscription(federate, TAC_IN_OBJECTS, class_id, narrowed);
}

void tac_regions_keep_attributes(tactus_federate *federate, uint32_t class_id,
                                 const tac_set *changed)
{
    tac_regions *regions = tac_regions_if_any(federate->member);
    if (!regions || class_id >= regions->narrowed.count)
        return;
    tac_set_remove_all(&regions->narrowed.items[class_id], changed);
    narrow_attributes(federate, class_id);
}

static tactus_status subscribe_attributes(tactus_federate *federate, given_regions given)
{
    TAC_TRY(change_uses(federate, TAC_IN_OBJECTS, given.class_id, &given));
    tac_sets_at(&tac_regions_if_any(federate->member)->narrowed, given.class_id);
    for (size_t i = 0; i < given.count && !given.removing && !federate->standard; i++) {
        TAC_TRY(tac_gather_attributes(federate, given.class_id, given.pairs[i].attributes,
                                      given.pairs[i].count));
        tac_mark_passive(federate, given.class_id, given.passive);
    }
    /* To add no attribute brings the subscription up to date, through the function above. */
    return tactus_subscribe_object_class_attributes(federate, (tactus_object_class){given.class_id},
                                                    &(tactus_attribute){0}, 0);
}

tactus_status tactus_subscribe_object_class_attributes_with_regions(
    tactus_federate *federate, tactus_object_class object_class,
    const tactus_attribute_region *regions, size_t count)
{
    return subscribe_attributes(
        federate, (given_regions){.class_id = object_class.id, .pairs = regions, .count = count});
}

tactus_status tactus_subscribe_object_class_attributes_passively_with_regions(
    tactus_federate *federate, tactus_object_class object_class,
    const tactus_attribute_region *regions, size_t count)
{
    return subscribe_attributes(federate, (given_regions){.class_id = object_class.id,
                                                          .pairs = regions,
                                                          .count = count,
                                                          .passive = true});
}

tactus_status tactus_subscribe_object_class_attributes_with_regions_at_rate(
    tactus_federate *federate, tactus_object_class object_class,
    const tactus_attribute_region *regions, size_t count, bool active, const char *rate)
{
    TAC_TRY(tactus_get_update_rate_value(federate, rate, &(double){0}));
    given_regions given = {object_class.id, regions, .count = count, .passive = !active};
    tac_own_uses checked = {0};
    tactus_status status = gather(federate, &given, &checked);
    tac_own_uses_release(&checked);
    TAC_TRY(status);
    /* The rate changes while the subscription is not active, so that owners get one advisory. */
    if (!active)
        TAC_TRY(subscribe_attributes(federate, given));
    for (size_t i = 0; i < count; i++)
        TAC_TRY(tactus_set_update_rate(federate, object_class, regions[i].attributes,
                                       regions[i].count, rate));
    return active ? subscribe_attributes(federate, given) : TACTUS_OK;
}

tactus_status tactus_unsubscribe_object_class_attributes_with_regions(
    tactus_federate *federate, tactus_object_class object_class,
    const tactus_attribute_region *regions, size_t count)
{
    return subscribe_attributes(federate, (given_regions){.class_id = object_class.id,
                                                          .pairs = regions,
                                                          .count = count,
                                                          .removing = true});
}

void tac_regions_keep_interaction(tactus_federate *federate, uint32_t class_id, bool *on)
{
    tac_regions *regions = tac_regions_if_any(federate->member);
    if (!regions)
        return;
    tac_set *narrowed = tac_sets_at(&regions->narrowed, 0);
    bool regional = tac_map_get(&regions->uses[TAC_IN_INTERACTIONS], class_id);
    (regional && !*on ? tac_set_add : tac_set_remove)(narrowed, class_id);
    say_subscription(federate, TAC_IN_INTERACTIONS, class_id, narrowed);
    *on |= regional;
}

static tactus_status subscribe_interaction(tactus_federate *federate,
                                           tactus_interaction_class interaction_class,
                                           const tactus_region *regions, size_t count,
                                           bool removing, bool passive)
{
    uint32_t id = interaction_class.id;
    given_regions given = {id,
                           NULL,
                           regions,
                           count,
                           .of_interactions = true,
                           .removing = removing,
                           .passive = passive};
    TAC_TRY(tac_check_interaction_class(federate, id));
    if (!removing)
        TAC_TRY(tac_check_may_subscribe(federate, id));
    TAC_TRY(change_uses(federate, TAC_IN_INTERACTIONS, id, &given));
    tac_membership *member = federate->member;
    /* To repeat what holds without regions brings the subscription up to date. */
    bool plain = tac_set_has(&member->subscribed_interactions, id) &&
                 !tac_set_has(tac_sets_at(&tac_regions_if_any(member)->narrowed, 0), id);
    if (count && !removing && !federate->standard)
        tac_mark_interaction_passive(federate, id, passive);
    return tac_subscribe_interaction(federate, id, plain);
}

tactus_status tactus_subscribe_interaction_class_with_regions(
    tactus_federate *federate, tactus_interaction_class interaction_class,
    const tactus_region *regions, size_t count)
{
    return subscribe_interaction(federate, interaction_class, regions, count, false, false);
}

tactus_status tactus_subscribe_interaction_class_passively_with_regions(
    tactus_federate *federate, tactus_interaction_class interaction_class,
    const tactus_region *regions, size_t count)
{
    return subscribe_interaction(federate, interaction_class, regions, count, false, true);
}

tactus_status tactus_unsubscribe_interaction_class_with_regions(
    tactus_federate *federate, tactus_interaction_class interaction_class,
    const tactus_region *regions, size_t count)
{
    return subscribe_interaction(federate, interaction_class, regions, count, true, false);
}

static tactus_status pack_given(tactus_federate *federate, const given_regions *given,
                                tactus_bytes *list)
{
    tac_own_uses uses = {0};
    tactus_status status = gather(federate, given, &uses);
    if (status == TACTUS_OK)
        *list = packed(federate->member, &uses);
    tac_own_uses_release(&uses);
    return status;
}

tactus_status tactus_send_interaction_with_regions(tactus_federate *federate,
                                                   tactus_interaction_class interaction_class,
                                                   const tactus_parameter_value *values,
                                                   size_t count, const tactus_region *regions,
                                                   size_t region_count, tactus_time time,
                                                   const tactus_send_options *options)
{
    given_regions given = {interaction_class.id, NULL, regions, region_count,
                           .of_interactions = true};
    tactus_bytes uses;
    TAC_TRY(pack_given(federate, &given, &uses));
    tac_buffer *list = &tac_regions_if_any(federate->member)->list;
    if (uses.size == 0) /* still checked as any send is */
        tac_put_value(list, (tac_value){TAC_NOWHERE});
    federate->member->next_regions = tac_buffer_bytes(list);
    tactus_status status =
        tactus_send_interaction(federate, interaction_class, values, count, time, options);
    federate->member->next_regions.size = 0;
    return status;
}

tactus_status tactus_request_attribute_value_update_with_regions(
    tactus_federate *federate, tactus_object_class object_class,
    const tactus_attribute_region *regions, size_t count, tactus_bytes user_tag)
{
    given_regions given = {.class_id = object_class.id, .pairs = regions, .count = count};
    tactus_bytes uses;
    TAC_TRY(pack_given(federate, &given, &uses));
    TAC_TRY(tac_check_user_tag(federate, user_tag));
    TAC_TRY(tac_wait_for_credit(federate));
    TAC_SAY(federate, request_in_regions, .class_id = object_class.id, .uses = uses,
            .user_tag = user_tag);
    return tac_commit(federate);
}
