/* Relevance advisories. Each seat's record of what it has been told is compared with what now
 * holds, and it is told the difference. */
#include "census.h"
#include "regions.h"

#include "base/pack.h"

static const tac_set NONE;

static const tac_set *set_at(const tac_sets *sets, uint32_t class_id)
{
    return class_id < sets->count ? &sets->items[class_id] : &NONE;
}

static bool is_advised(const tac_seat *seat, tac_relevance relevance)
{
    return seat->advice.switchings[relevance] % 2;
}

/* Whether the seat subscribes actively, at the class, to the attribute. */
static bool wants(const tac_seat *seat, uint32_t class_id, uint32_t attribute)
{
    return tac_set_has(set_at(&seat->attributes, class_id), attribute) &&
           !tac_set_has(set_at(&seat->advice.passive, class_id), attribute);
}

static bool wants_objects(const tac_seat *seat, uint32_t class_id, const tac_set *published)
{
    for (; class_id; class_id = seat->federation->fom->objects.classes.items[class_id].parent)
        for (uint32_t id = 0; (id = tac_set_next(published, id));)
            if (wants(seat, class_id, id))
                return true;
    return false;
}

static bool wants_interactions(const tac_seat *seat, uint32_t class_id)
{
    for (; class_id; class_id = seat->federation->fom->interactions.classes.items[class_id].parent)
        if (tac_set_has(&seat->interactions, class_id) &&
            !tac_set_has(set_at(&seat->advice.passive, 0), class_id))
            return true;
    return false;
}

static void advise_of_class(tac_seat *seat, tac_relevance relevance, uint32_t class_id)
{
    bool of_objects = relevance == TAC_CLASS_RELEVANCE;
    tac_set *told = of_objects ? &seat->advice.object_classes : &seat->advice.interaction_classes;
    const tac_set *attributes = set_at(&seat->published_attributes, class_id);
    if (of_objects ? tac_set_is_empty(attributes)
                   : !tac_set_has(&seat->published_interactions, class_id)) {
        tac_set_remove(told, class_id);
        return;
    }
    bool wanted = false;
    for (size_t i = 0; i < seat->federation->seats.count && !wanted; i++) {
        const tac_seat *other = seat->federation->seats.items[i];
        wanted = other != seat && (of_objects ? wants_objects(other, class_id, attributes)
                                              : wants_interactions(other, class_id));
    }
    if (wanted == tac_set_has(told, class_id))
        return;
    (wanted ? tac_set_add : tac_set_remove)(told, class_id);
    TAC_TELL(seat, advisory, .relevance = relevance, .on = wanted, .target = class_id,
             .switchings = seat->advice.switchings[relevance]);
}

void tac_advise_of_classes(tac_seat *seat)
{
    const tactus_fom *fom = seat->federation->fom;
    if (is_advised(seat, TAC_CLASS_RELEVANCE))
        for (uint32_t id = 1; id < seat->published_attributes.count; id++)
            advise_of_class(seat, TAC_CLASS_RELEVANCE, id);
    if (is_advised(seat, TAC_INTERACTION_RELEVANCE))
        for (uint32_t id = 1; id < fom->interactions.classes.count; id++)
            advise_of_class(seat, TAC_INTERACTION_RELEVANCE, id);
}

static bool is_relevant(const tac_instance *instance, const tac_seat *owner, uint32_t attribute)
{
    if (tac_is_regional(instance)) {
        for (size_t i = 0; i < instance->scope->sights.count; i++) {
            const tac_sight *sight = &instance->scope->sights.items[i];
            if (sight->seat != owner && tac_set_has(&sight->overlapping, attribute) &&
                wants(sight->seat, sight->class_id, attribute))
                return true;
        }
        return false;
    }
    for (size_t i = 0; i < instance->knowers.count; i++) {
        const tac_knower *knower = &instance->knowers.items[i];
        if (knower->seat != owner && wants(knower->seat, knower->class_id, attribute))
            return true;
    }
    return false;
}

static void turn_updates(const tac_instance *instance, tac_holding *holding, bool on)
{
    tac_seat *seat = holding->seat;
    tac_buffer *list = &seat->session->fedex->list;
    tac_buffer_clear(list);
    /* The privilege to delete has no value to update. */
    for (uint32_t id = TAC_PRIVILEGE_TO_DELETE; (id = tac_set_next(&holding->owned, id));) {
        if (tac_set_has(&holding->turned_on, id) != on && is_relevant(instance, seat, id) == on) {
            (on ? tac_set_add : tac_set_remove)(&holding->turned_on, id);
            tac_pack_uint(list, id);
        }
    }
    if (list->size)
        TAC_TELL(seat, advisory, .relevance = TAC_ATTRIBUTE_RELEVANCE, .on = on,
                 .target = instance->id, .attributes = tac_buffer_bytes(list),
                 .switchings = seat->advice.switchings[TAC_ATTRIBUTE_RELEVANCE]);
}

void tac_advise_owners(tac_instance *instance)
{
    for (size_t i = 0; i < instance->ownership.holdings.count && !instance->deleted; i++) {
        tac_holding *holding = &instance->ownership.holdings.items[i];
        if (!is_advised(holding->seat, TAC_ATTRIBUTE_RELEVANCE)) {
            holding->turned_on.count = 0;
            continue;
        }
        turn_updates(instance, holding, false);
        turn_updates(instance, holding, true);
    }
}

static void advise_of_objects(const tac_seat *seat)
{
    tac_instances known = {0};
    tac_list_known(seat, 0, &known);
    tac_put_in_order(&known);
    for (size_t i = 0; i < known.count; i++)
        tac_advise_owners(known.items[i]);
    TAC_RELEASE(known);
}

bool tac_advises_owners(const tac_federation *federation)
{
    for (size_t i = 0; i < federation->seats.count; i++)
        if (is_advised(federation->seats.items[i], TAC_ATTRIBUTE_RELEVANCE))
            return true;
    return false;
}

void tac_advise_all(tac_federation *federation)
{
    for (size_t i = 0; i < federation->seats.count; i++)
        tac_advise_of_classes(federation->seats.items[i]);
}

void tac_on_advisory_switch(tac_seat *seat, const tac_advisory_switch_frame *frame)
{
    if (frame->relevance >= TAC_RELEVANCES) {
        tac_reject(seat->session, "it turns a switch that does not exist");
        return;
    }
    seat->advice.switchings[frame->relevance]++;
    if (frame->relevance == TAC_CLASS_RELEVANCE)
        seat->advice.object_classes.count = 0;
    else if (frame->relevance == TAC_INTERACTION_RELEVANCE)
        seat->advice.interaction_classes.count = 0;
    else
        advise_of_objects(seat);
    tac_advise_of_classes(seat);
}

/* The subscription that follows it draws the consequences. */
void tac_on_passive(tac_seat *seat, const tac_passive_frame *frame)
{
    const tac_set *members =
        frame->class_id ? tac_read_attributes(seat, frame->class_id, frame->members) : &NONE;
    if (!members)
        return;
    tac_set *passive = tac_sets_at(&seat->advice.passive, frame->class_id);
    if (frame->class_id)
        tac_restate(seat, passive, members);
    else
        passive->count = 0;
    for (tac_reader reader = tac_reader_of(frame->members); !frame->class_id && reader.left;) {
        uint32_t class_id = tac_read_uint32(&reader);
        if (!tac_check_interactions(seat, class_id))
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
