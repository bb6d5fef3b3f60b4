#include "federate/services/default_types.h"

#include "federate/core/checks.h"
#include "federate/core/io.h"
#include "federate/services/list.h"
#include "wire/saving.h"

typedef struct class_defaults {
    tac_overrides timestamp_order, best_effort;
} class_defaults;

typedef TAC_VECTOR(class_defaults) defaults_by_class;

static defaults_by_class *state_of(const tac_membership *member)
{
    return member->states[TAC_DEFAULT_TYPES_SLOT];
}

static class_defaults *defaults_at(const tac_membership *member, uint32_t class_id)
{
    TAC_EXTEND(*state_of(member), (size_t)class_id + 1);
    return &state_of(member)->items[class_id];
}

static void override_gathered(const tac_membership *member, tac_overrides *overrides, bool on)
{
    for (uint32_t id = 0; (id = tac_set_next(&member->attributes, id));)
        tac_override(overrides, id, on);
}

tactus_status tactus_change_default_attribute_order_type(tactus_federate *federate,
                                                         tactus_object_class object_class,
                                                         const tactus_attribute *attributes,
                                                         size_t count, tactus_order order)
{
    const char *name = NULL;
    TAC_TRY(tac_gather_attributes(federate, object_class.id, attributes, count));
    TAC_TRY(tactus_get_order_name(federate, order, &name));
    override_gathered(federate->member,
                      &defaults_at(federate->member, object_class.id)->timestamp_order,
                      order == TACTUS_ORDER_TIMESTAMP);
    return TACTUS_OK;
}

tactus_status tactus_change_default_attribute_transportation_type(
    tactus_federate *federate, tactus_object_class object_class, const tactus_attribute *attributes,
    size_t count, tactus_transportation transportation)
{
    const char *name = NULL;
    TAC_TRY(tac_gather_attributes(federate, object_class.id, attributes, count));
    TAC_TRY(tactus_get_transportation_name(federate, transportation, &name));
    override_gathered(federate->member,
                      &defaults_at(federate->member, object_class.id)->best_effort,
                      transportation == TACTUS_TRANSPORTATION_BEST_EFFORT);
    return TACTUS_OK;
}

/* Adds what `farther` says of those of the attributes that `chosen` has no word on yet. */
static void inherit(tac_overrides *chosen, const tac_overrides *farther, const tac_set *attributes)
{
    for (uint32_t id = 0; (id = tac_set_next(attributes, id));) {
        bool on = tac_set_has(&farther->on, id);
        if ((on || tac_set_has(&farther->off, id)) && !tac_set_has(&chosen->on, id) &&
            !tac_set_has(&chosen->off, id))
            tac_override(chosen, id, on);
    }
}

static void say_transportation(tactus_federate *federate, const tac_object *object,
                               const tac_set *attributes, bool best_effort)
{
    if (tac_set_is_empty(attributes))
        return;
    tac_set_add(&federate->member->retyped_objects, object->class_id);
    TAC_SAY(federate, default_transport, .object = object->id,
            .attributes = tac_packed(federate->member, attributes), .best_effort = best_effort);
}

void tac_apply_default_types(tactus_federate *federate, tac_object *object,
                             const tac_set *attributes)
{
    const defaults_by_class *all = state_of(federate->member);
    if (!all->count)
        return;
    const tac_fom_class *classes = federate->member->fom->objects.classes.items;
    tac_overrides best_effort = {0};
    for (uint32_t id = object->class_id; id; id = classes[id].parent) {
        if (id >= all->count)
            continue;
        inherit(&tac_transfers_of(object)->timestamp_order, &all->items[id].timestamp_order,
                attributes);
        inherit(&best_effort, &all->items[id].best_effort, attributes);
    }
    say_transportation(federate, object, &best_effort.on, true);
    say_transportation(federate, object, &best_effort.off, false);
    tac_overrides_release(&best_effort);
}

static void image_defaults(tac_image *image, tac_membership *member)
{
    size_t count = tac_image_class_count(image, TAC_OBJECT_CLASS_ID, state_of(member)->count);
    for (size_t i = 1; i < count; i++) {
        class_defaults *item = defaults_at(member, tac_image_place(image, TAC_OBJECT_CLASS_ID, i));
        tac_image_overrides(image, TAC_ATTRIBUTE_ID, &item->timestamp_order);
        tac_image_overrides(image, TAC_ATTRIBUTE_ID, &item->best_effort);
    }
}

static void release(tac_membership *member)
{
    defaults_by_class *all = state_of(member);
    for (size_t i = 0; i < all->count; i++) {
        tac_overrides_release(&all->items[i].timestamp_order);
        tac_overrides_release(&all->items[i].best_effort);
    }
    TAC_RELEASE(*all);
}

static const tac_image_handler PARTS[] = {
    {TAC_PART_DEFAULT_TYPES, image_defaults},
    {0},
};

const tac_service tac_default_types_service = {
    .slot = TAC_DEFAULT_TYPES_SLOT,
    .state_size = sizeof(defaults_by_class),
    .release = release,
    .parts = PARTS,
};
