#include "services/advisories.h"

#include "base/pack.h"
#include "services/declaration.h"
#include "services/objects/census.h"
#include "services/regions/regions.h"
#include "services/update_rates.h"
#include "wire/saving.h"

typedef struct tac_advice {
    uint64_t switchings[TAC_RELEVANCES];
    tac_sets passive; /* attributes by object class; item zero has the interaction classes */
    tac_set object_classes, interaction_classes; /* those that it has been told are relevant */
    tac_set all_passive;                         /* the last answer of tac_passive_of */
    /* What that gave at the last subscription to each of the `noted` classes. It is not saved. */
    tac_sets was_passive;
    tac_set noted;
} tac_advice;

static tac_advice *advice_of(const tac_member *member)
{
    return TAC_PART(tac_fedex_advisories_service, member, member);
}

/* The handles of the members that have some switch on. */
typedef struct advised {
    tac_set of_classes, of_attributes;
} advised;

static advised *advised_in(const tac_federation *federation)
{
    return TAC_PART(tac_fedex_advisories_service, federation, federation);
}

static const tac_set NONE;

static const tac_set *set_at(const tac_sets *sets, uint32_t class_id)
{
    return class_id < sets->count ? &sets->items[class_id] : &NONE;
}

static bool is_advised(const tac_member *member, tac_relevance relevance)
{
    return advice_of(member)->switchings[relevance] % 2;
}

/* If so, `passive` speaks only of the subscription without regions. */
static bool goes_by_region(const tac_member *member, uint32_t class_id)
{
    return tac_has_passive_regions(member) ||
           (member->standard && tac_regions_of(member)->interest &&
            !tac_set_is_empty(set_at(&advice_of(member)->passive, class_id)));
}

static const tac_set *subscribed_at(const tac_member *member, uint32_t class_id)
{
    const tac_declarations *declared = tac_declared_by(member);
    return class_id ? set_at(&declared->attributes, class_id) : &declared->interactions;
}

/* Whether the member subscribes actively to an attribute at the object class, or with class zero to
 * an interaction class. Given an object, only the regions count in which that is updated. */
static bool wants(const tac_member *member, uint32_t class_id, uint32_t id,
                  const tac_instance *instance)
{
    if (!tac_set_has(subscribed_at(member, class_id), id))
        return false;
    bool active = !tac_set_has(set_at(&advice_of(member)->passive, class_id), id);
    if (!goes_by_region(member, class_id))
        return active;
    return (active && !tac_is_narrowed(member, class_id, id)) ||
           tac_has_active_region(member, class_id, id, instance);
}

const tac_set *tac_passive_of(const tac_member *member, uint32_t class_id)
{
    tac_set *passive = &advice_of(member)->all_passive;
    passive->count = 0;
    for (uint32_t id = 0; (id = tac_set_next(subscribed_at(member, class_id), id));)
        if (!wants(member, class_id, id, NULL))
            tac_set_add(passive, id);
    return passive;
}

static bool wants_objects(const tac_member *member, uint32_t class_id, const tac_set *published)
{
    for (; class_id; class_id = member->federation->fom->objects.classes.items[class_id].parent)
        for (uint32_t id = 0; (id = tac_set_next(published, id));)
            if (wants(member, class_id, id, NULL))
                return true;
    return false;
}

static bool wants_interactions(const tac_member *member, uint32_t class_id)
{
    for (; class_id;
         class_id = member->federation->fom->interactions.classes.items[class_id].parent)
        if (wants(member, 0, class_id, NULL))
            return true;
    return false;
}

static void advise_of_class(tac_member *member, tac_relevance relevance, uint32_t class_id)
{
    bool of_objects = relevance == TAC_CLASS_RELEVANCE;
    tac_set *told =
        of_objects ? &advice_of(member)->object_classes : &advice_of(member)->interaction_classes;
    const tac_set *attributes = set_at(&tac_declared_by(member)->published_attributes, class_id);
    if (of_objects ? tac_set_is_empty(attributes)
                   : !tac_set_has(&tac_declared_by(member)->published_interactions, class_id)) {
        tac_set_remove(told, class_id);
        return;
    }
    bool wanted = false;
    const tac_members *subscribers =
        (of_objects ? tac_object_subscribers : tac_subscribers)(member->federation, class_id);
    for (size_t i = 0; i < subscribers->count && !wanted; i++) {
        const tac_member *other = subscribers->items[i];
        wanted = other != member && (of_objects ? wants_objects(other, class_id, attributes)
                                                : wants_interactions(other, class_id));
    }
    if (wanted == tac_set_has(told, class_id))
        return;
    (wanted ? tac_set_add : tac_set_remove)(told, class_id);
    TAC_TELL(member, advisory, .relevance = relevance, .on = wanted, .target = class_id,
             .switchings = advice_of(member)->switchings[relevance]);
}

static void advise_of_classes(tac_member *member)
{
    const tactus_fom *fom = member->federation->fom;
    if (is_advised(member, TAC_CLASS_RELEVANCE))
        for (uint32_t id = 1; id < tac_declared_by(member)->published_attributes.count; id++)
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
                wants(sight->member, sight->class_id, attribute, instance))
                return true;
        }
        return false;
    }
    for (size_t i = 0; i < instance->knowers.count; i++) {
        const tac_knower *knower = &instance->knowers.items[i];
        if (knower->member != owner && wants(knower->member, knower->class_id, attribute, NULL))
            return true;
    }
    return false;
}

static void turn_updates(const tac_instance *instance, tac_holding *holding, bool on)
{
    tac_member *member = holding->member;
    tac_buffer *list = &member->federation->fedex->list;
    tac_buffer_clear(list);
    /* The privilege to delete has no value to update. */
    for (uint32_t id = TAC_PRIVILEGE_TO_DELETE; (id = tac_set_next(&holding->owned, id));) {
        if (tac_set_has(&holding->turned_on, id) != on && is_relevant(instance, member, id) == on) {
            (on ? tac_set_add : tac_set_remove)(&holding->turned_on, id);
            tac_pack_uint(list, id);
        }
    }
    if (on && tac_has_rates(member->federation))
        tac_advise_rates(instance, holding, tac_buffer_bytes(list),
                         advice_of(member)->switchings[TAC_ATTRIBUTE_RELEVANCE], wants);
    else if (list->size)
        TAC_TELL(member, advisory, .relevance = TAC_ATTRIBUTE_RELEVANCE, .on = on,
                 .target = instance->id, .attributes = tac_buffer_bytes(list),
                 .switchings = advice_of(member)->switchings[TAC_ATTRIBUTE_RELEVANCE]);
}

static void advise_owners(tac_instance *instance)
{
    for (size_t i = 0; i < instance->holdings.count && !instance->deleted; i++) {
        tac_holding *holding = &instance->holdings.items[i];
        if (!is_advised(holding->member, TAC_ATTRIBUTE_RELEVANCE)) {
            holding->turned_on.count = 0;
            continue;
        }
        turn_updates(instance, holding, false);
        turn_updates(instance, holding, true);
    }
}

/* Of those that the member knows at the class, or with zero at any. */
static void advise_of_objects(const tac_member *member, uint32_t class_id)
{
    tac_instances known = {0};
    tac_list_known(member, class_id, &known);
    tac_put_in_order(&known);
    for (size_t i = 0; i < known.count; i++)
        advise_owners(known.items[i]);
    TAC_RELEASE(known);
}

static bool advises_owners(const tac_federation *federation)
{
    return !tac_set_is_empty(&advised_in(federation)->of_attributes);
}

static void advise_all(tac_member *cause)
{
    const tac_federation *federation = cause->federation;
    for (uint32_t id = 0; (id = tac_set_next(&advised_in(federation)->of_classes, id));)
        advise_of_classes(tac_map_get(&federation->members_by_handle, id));
}

static void list_advised(const tac_member *member, bool present)
{
    advised *all = advised_in(member->federation);
    bool of_classes =
        is_advised(member, TAC_CLASS_RELEVANCE) || is_advised(member, TAC_INTERACTION_RELEVANCE);
    (present && of_classes ? tac_set_add : tac_set_remove)(&all->of_classes, member->handle);
    (present && is_advised(member, TAC_ATTRIBUTE_RELEVANCE) ? tac_set_add : tac_set_remove)(
        &all->of_attributes, member->handle);
}

static void on_advisory_switch(tac_member *member, const tac_advisory_switch_frame *frame)
{
    if (frame->relevance >= TAC_RELEVANCES) {
        tac_reject(member->session, "it turns a switch that does not exist");
        return;
    }
    advice_of(member)->switchings[frame->relevance]++;
    list_advised(member, true);
    if (frame->relevance == TAC_CLASS_RELEVANCE)
        advice_of(member)->object_classes.count = 0;
    else if (frame->relevance == TAC_INTERACTION_RELEVANCE)
        advice_of(member)->interaction_classes.count = 0;
    else
        advise_of_objects(member, 0);
    advise_of_classes(member);
}

/* The subscription that follows it draws the consequences. */
static void on_passive(tac_member *member, const tac_passive_frame *frame)
{
    const tac_set *members =
        frame->class_id ? tac_read_attributes(member, frame->class_id, frame->members) : &NONE;
    if (!members)
        return;
    tac_set *passive = tac_sets_at(&advice_of(member)->passive, frame->class_id);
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

/* A region that comes, goes or turns passive can decide for objects that are not near it: those in
 * the default region. */
static void follow_passivity(tac_member *member, uint32_t class_id)
{
    tac_advice *advice = advice_of(member);
    if (!goes_by_region(member, class_id) || !advises_owners(member->federation)) {
        tac_set_remove(&advice->noted, class_id);
        return;
    }
    const tac_set *now = tac_passive_of(member, class_id);
    tac_set *before = tac_sets_at(&advice->was_passive, class_id);
    if (tac_set_has(&advice->noted, class_id) && tac_set_includes(now, before) &&
        tac_set_includes(before, now))
        return;
    tac_set_add(&advice->noted, class_id);
    before->count = 0;
    tac_set_add_all(before, now);
    advise_of_objects(member, class_id);
}

static void subscribed(tac_member *member, uint32_t class_id, bool fresh)
{
    (void)fresh;
    if (class_id)
        follow_passivity(member, class_id);
    advise_all(member);
}

static void published(tac_member *member, uint32_t class_id, const tac_set *added, bool shrunk)
{
    (void)class_id, (void)added, (void)shrunk;
    advise_of_classes(member);
}

static void leaving(tac_member *member, tac_departure departure)
{
    (void)departure;
    list_advised(member, false);
}

static void loaded(tac_federation *federation)
{
    for (size_t i = 0; i < federation->members.count; i++)
        list_advised(federation->members.items[i], true);
}

static void free_federation(tac_federation *federation)
{
    TAC_RELEASE(advised_in(federation)->of_classes);
    TAC_RELEASE(advised_in(federation)->of_attributes);
}

static void free_member(tac_member *member)
{
    tac_advice *advice = advice_of(member);
    tac_sets_release(&advice->passive);
    TAC_RELEASE(advice->all_passive);
    tac_sets_release(&advice->was_passive);
    TAC_RELEASE(advice->noted);
    TAC_RELEASE(advice->object_classes);
    TAC_RELEASE(advice->interaction_classes);
}

static void image_member(tac_image *image, tac_member *member)
{
    tac_advice *advice = advice_of(member);
    for (int i = 0; i < TAC_RELEVANCES; i++)
        TAC_IMAGE(image, advice->switchings[i]);
    tac_image_by_class(image, &advice->passive);
    tac_image_ids(image, TAC_OBJECT_CLASS_ID, &advice->object_classes);
    tac_image_interactions(image, &advice->interaction_classes);
}

tac_fedex_service tac_fedex_advisories_service = {
    .sizes = {.federation = sizeof(advised), .member = sizeof(tac_advice)},
    .handlers =
        {
            .advisory_switch = on_advisory_switch,
            .passive = on_passive,
        },
    .listens =
        {
            TAC_DECLARATION_EVENTS(.subscribed = subscribed, .published = published),
            TAC_OBJECT_EVENTS(.audience_changed = advise_owners,
                              .follows_audiences = advises_owners),
        },
    .leaving = leaving,
    .forgotten = advise_all,
    .free_federation = free_federation,
    .free_member = free_member,
    .image_member = image_member,
    .loaded = loaded,
};
