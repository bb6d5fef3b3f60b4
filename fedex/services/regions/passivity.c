/* For a member with the option standard, each region of a subscription is passive or active by
 * itself. */
#include "services/regions/internal.h"

void tac_on_passive_regions(tac_member *member, const tac_passive_regions_frame *frame)
{
    tac_use_kind kind = frame->kind == TAC_IN_OBJECTS ? TAC_IN_OBJECTS : TAC_IN_INTERACTIONS;
    tac_uses changes = {0};
    if (!tac_read_uses(member, kind, frame->class_id, frame->uses, &changes))
        return;
    tac_interest *interest = tac_interest_of(member);
    interest->has_passive |= frame->passive != 0;
    TAC_EXTEND(interest->subscriptions[kind], (size_t)frame->class_id + 1);
    tac_set named = {0};
    for (size_t i = 0; i < changes.count; i++) {
        named.count = 0;
        tac_set_add_all(&named, &changes.items[i]->attributes);
        tac_use *use =
            tac_use_add(&interest->subscriptions[kind].items[frame->class_id], changes.items[i]);
        if (use)
            (frame->passive ? tac_set_add_all : tac_set_remove_all)(&use->passive, &named);
    }
    TAC_RELEASE(named);
    tac_free_uses(&changes);
}

bool tac_has_passive_regions(const tac_member *member)
{
    return tac_interest_of(member) && tac_interest_of(member)->has_passive;
}

bool tac_is_narrowed(const tac_member *member, uint32_t class_id, uint32_t id)
{
    const tac_interest *interest = tac_interest_of(member);
    return interest && class_id < interest->narrowed.count &&
           tac_set_has(&interest->narrowed.items[class_id], id);
}

static bool is_updated_in(const tac_instance *instance, const tac_use *subscription,
                          uint32_t attribute)
{
    if (!instance || !instance->scope || !tac_set_has(&instance->scope->associated, attribute))
        return true;
    const tactus_fom *fom = subscription->region->member->federation->fom;
    for (size_t i = 0; i < instance->scope->uses.count; i++) {
        const tac_use *update = instance->scope->uses.items[i];
        if (tac_set_has(&update->owned, attribute) &&
            tac_uses_overlap(fom, update, subscription, attribute))
            return true;
    }
    return false;
}

bool tac_has_active_region(const tac_member *member, uint32_t class_id, uint32_t id,
                           const tac_instance *instance)
{
    const tac_interest *interest = tac_interest_of(member);
    tac_use_kind kind = class_id ? TAC_IN_OBJECTS : TAC_IN_INTERACTIONS;
    uint32_t at = class_id ? class_id : id, attribute = class_id ? id : TAC_WHOLE_CLASS;
    if (!interest || at >= interest->subscriptions[kind].count)
        return false;
    const tac_uses *uses = &interest->subscriptions[kind].items[at];
    for (size_t i = 0; i < uses->count; i++) {
        const tac_use *use = uses->items[i];
        if (tac_set_has(&use->attributes, attribute) && !tac_set_has(&use->passive, attribute) &&
            is_updated_in(instance, use, attribute))
            return true;
    }
    return false;
}
