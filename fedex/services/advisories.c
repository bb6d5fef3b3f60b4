/* Relevance advisories. Each member's record of what it has been told is compared with what now
 * holds, and it is told the difference. */
#include "services/objects/census.h"
#include "services/regions/internal.h"

#include "base/pack.h"

static const tac_set NONE;

static const tac_set *set_at(const tac_sets *sets, uint32_t class_id)
{
    return class_id < sets->count ? &sets->items[class_id] : &NONE;
}

static bool is_advised(const tac_member *member, tac_relevance relevance)
{
    return member->advice.switchings[relevance] % 2;
}

/* Whether the member subscribes actively, at the class, to the attribute. */
static bool wants(const tac_member *member, uint32_t class_id, uint32_t attribute)
{
    return tac_set_has(set_at(&member->attributes, class_id), attribute) &&
           !tac_set_has(set_at(&member->advice.passive, class_id), attribute);
}

static bool wants_objects(const tac_member *member, uint32_t class_id, const tac_set *published)
{
    for (; class_id; class_id = member->federation->fom->objects.classes.items[class_id].parent)
        for (uint32_t id = 0; (id = tac_set_next(published, id));)
            if (wants(member, class_id, id))
                return true;
    return false;
}

static bool wants_interactions(const tac_member *member, uint32_t class_id)
{
    for (; class_id;
         class_id = member->federation->fom->interactions.classes.items[class_id].parent)
        if (tac_set_has(&member->interactions, class_id) &&
            !tac_set_has(set_at(&member->advice.passive, 0), class_id))
            return true;
    return false;
}

static void advise_of_class(tac_member *member, tac_relevance relevance, uint32_t class_id)
{
    bool of_objects = relevance == TAC_CLASS_RELEVANCE;
    tac_set *told =
        of_objects ? &member->advice.object_classes : &member->advice.interaction_classes;
    const tac_set *attributes = set_at(&member->published_attributes, class_id);
    if (of_objects ? tac_set_is_empty(attributes)
                   : !tac_set_has(&member->published_interactions, class_id)) {
        tac_set_remove(told, class_id);
        return;
    }
    bool wanted = false;
    for (size_t i = 0; i < member->federation->members.count && !wanted; i++) {
        const tac_member *other = member->federation->members.items[i];
        wanted = other != member && (of_objects ? wants_objects(other, class_id, attributes)
                                                : wants_interactions(other, class_id));
    }
    if (wanted == tac_set_has(told, class_id))
        return;
    (wanted ? tac_set_add : tac_set_remove)(told, class_id);
    TAC_TELL(member, advisory, .relevance = relevance, .on = wanted, .target = class_id,
             .switchings = member->advice.switchings[relevance]);
}

void tac_advise_of_classes(tac_member *member)
{
    const tactus_fom *fom = member->federation->fom;
    if (is_advised(member, TAC_CLASS_RELEVANCE))
        for (uint32_t id = 1; id < member->published_attributes.count; id++)
            advise_of_class(member, TAC_CLASS_RELEVANCE, id);
    if (is_advised(member, TAC_INTERACTION_RELEVANCE))
        for (uint32_t id = 1; id < fom->interactions.classes.count; id++)
            advise_of_class(member, TAC_INTERACTION_RELEVANCE, id);
}

static bool is_relevant(const tac_instance *instance, const tac_member *owner, uint32_t attribute)
{
    if (tac_is_regional(instance)) {
        for (size_t i = 0; i < instance->scope->sights.count; i++) {
            const tac_sight *sight = &instance->scope->sights.items[i];
            if (sight->member != owner && tac_set_has(&sight->overlapping, attribute) &&
                wants(sight->member, sight->class_id, attribute))
                return true;
        }
        return false;
    }
    for (size_t i = 0; i < instance->knowers.count; i++) {
        const tac_knower *knower = &instance->knowers.items[i];
        if (knower->member != owner && wants(knower->member, knower->class_id, attribute))
            return true;
    }
    return false;
}

static void turn_updates(const tac_instance *instance, tac_holding *holding, bool on)
{
    tac_member *member = holding->member;
    tac_buffer *list = &member->session->fedex->list;
    tac_buffer_clear(list);
    /* The privilege to delete has no value to update. */
    for (uint32_t id = TAC_PRIVILEGE_TO_DELETE; (id = tac_set_next(&holding->owned, id));) {
        if (tac_set_has(&holding->turned_on, id) != on && is_relevant(instance, member, id) == on) {
            (on ? tac_set_add : tac_set_remove)(&holding->turned_on, id);
            tac_pack_uint(list, id);
        }
    }
    if (list->size)
        TAC_TELL(member, advisory, .relevance = TAC_ATTRIBUTE_RELEVANCE, .on = on,
                 .target = instance->id, .attributes = tac_buffer_bytes(list),
                 .switchings = member->advice.switchings[TAC_ATTRIBUTE_RELEVANCE]);
}

void tac_advise_owners(tac_instance *instance)
{
    for (size_t i = 0; i < instance->ownership.holdings.count && !instance->deleted; i++) {
        tac_holding *holding = &instance->ownership.holdings.items[i];
        if (!is_advised(holding->member, TAC_ATTRIBUTE_RELEVANCE)) {
            holding->turned_on.count = 0;
            continue;
        }
        turn_updates(instance, holding, false);
        turn_updates(instance, holding, true);
    }
}

static void advise_of_objects(const tac_member *member)
{
    tac_instances known = {0};
    tac_list_known(member, 0, &known);
    tac_put_in_order(&known);
    for (size_t i = 0; i < known.count; i++)
        tac_advise_owners(known.items[i]);
    TAC_RELEASE(known);
}

bool tac_advises_owners(const tac_federation *federation)
{
    for (size_t i = 0; i < federation->members.count; i++)
        if (is_advised(federation->members.items[i], TAC_ATTRIBUTE_RELEVANCE))
            return true;
    return false;
}

void tac_advise_all(tac_federation *federation)
{
    for (size_t i = 0; i < federation->members.count; i++)
        tac_advise_of_classes(federation->members.items[i]);
}

void tac_on_advisory_switch(tac_member *member, const tac_advisory_switch_frame *frame)
{
    if (frame->relevance >= TAC_RELEVANCES) {
        tac_reject(member->session, "it turns a switch that does not exist");
        return;
    }
    member->advice.switchings[frame->relevance]++;
    if (frame->relevance == TAC_CLASS_RELEVANCE)
        member->advice.object_classes.count = 0;
    else if (frame->relevance == TAC_INTERACTION_RELEVANCE)
        member->advice.interaction_classes.count = 0;
    else
        advise_of_objects(member);
    tac_advise_of_classes(member);
}

/* The subscription that follows it draws the consequences. */
void tac_on_passive(tac_member *member, const tac_passive_frame *frame)
{
    const tac_set *members =
        frame->class_id ? tac_read_attributes(member, frame->class_id, frame->members) : &NONE;
    if (!members)
        return;
    tac_set *passive = tac_sets_at(&member->advice.passive, frame->class_id);
    if (frame->class_id)
        tac_restate(member, passive, members);
    else
        passive->count = 0;
    for (tac_reader reader = tac_reader_of(frame->members); !frame->class_id && reader.left;) {
        uint32_t class_id = tac_read_uint32(&reader);
        if (!tac_check_interactions(member, class_id))
            return;
        tac_set_add(passive, class_id);
    }
}

void tac_advice_release(tac_advice *advice)
{
    tac_sets_release(&advice->passive);
    TAC_RELEASE(advice->object_classes);
    TAC_RELEASE(advice->interaction_classes);
}
