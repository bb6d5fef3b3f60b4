#include "services/objects/internal.h"

/* The live objects of one class that have the same attributes in the default region. Their set is
 * folded into one word, so a cohort may be listed in vain, and is never missed. */
typedef struct tac_cohort {
    tac_map *home;
    uint64_t exposed;
    tac_instances members;
} tac_cohort;

typedef struct tac_census {
    TAC_VECTOR(tac_map *) by_class; /* of cohorts, by what they expose; some null */
    uint64_t serials;
} tac_census;

static uint64_t fold(const tac_set *set, const tac_set *without)
{
    uint64_t word = 0;
    for (size_t i = 0; i < set->count; i++)
        word |= set->items[i] & ~(without && i < without->count ? without->items[i] : 0);
    return word;
}

static uint64_t exposed_by(const tac_instance *instance)
{
    uint64_t word = tac_object_producer(instance->id) ? 0 : UINT64_MAX;
    for (size_t i = 0; i < instance->holdings.count; i++)
        word |= fold(&instance->holdings.items[i].owned, instance->in_regions);
    return word;
}

static void free_cohort(void *cohort)
{
    TAC_RELEASE(((tac_cohort *)cohort)->members);
    free(cohort);
}

void tac_census_remove(tac_instance *instance)
{
    tac_cohort *cohort = instance->cohort;
    if (!cohort)
        return;
    instance->cohort = NULL;
    tac_instance *last = cohort->members.items[--cohort->members.count];
    cohort->members.items[instance->place] = last;
    last->place = instance->place;
    if (cohort->members.count == 0)
        free_cohort(tac_map_remove(cohort->home, cohort->exposed));
}

void tac_census_refile(tac_federation *federation, tac_instance *instance)
{
    uint64_t exposed = exposed_by(instance);
    if (instance->deleted || (instance->cohort && instance->cohort->exposed == exposed))
        return;
    tac_census_remove(instance);
    tac_census *census = tac_objects_in(federation)->census;
    TAC_EXTEND(census->by_class, (size_t)instance->class_id + 1);
    tac_map **home = &census->by_class.items[instance->class_id];
    if (!*home)
        *home = TAC_NEW(tac_map);
    tac_cohort *cohort = tac_map_get(*home, exposed);
    if (!cohort) {
        cohort = TAC_NEW(tac_cohort);
        *cohort = (tac_cohort){.home = *home, .exposed = exposed};
        tac_map_put(*home, exposed, cohort);
    }
    instance->cohort = cohort;
    instance->place = cohort->members.count;
    TAC_PUSH(cohort->members, instance);
}

void tac_census_add(tac_federation *federation, tac_instance *instance)
{
    if (!tac_objects_in(federation)->census)
        tac_objects_in(federation)->census = TAC_NEW(tac_census);
    instance->serial = ++tac_objects_in(federation)->census->serials;
    tac_census_refile(federation, instance);
}

static void note_known(tac_instance *instance, tac_knower *knower)
{
    TAC_EXTEND(tac_objects_of(knower->member)->known, (size_t)knower->class_id + 1);
    tac_instances *known = &tac_objects_of(knower->member)->known.items[knower->class_id];
    knower->place = (uint32_t)known->count;
    TAC_PUSH(*known, instance);
}

void tac_knower_add(tac_instance *instance, tac_member *member, uint32_t class_id)
{
    TAC_PUSH(instance->knowers, (tac_knower){.member = member, .class_id = class_id});
    note_known(instance, &instance->knowers.items[instance->knowers.count - 1]);
}

/* Where all know all, a member has the same index among the knowers of each object. */
static tac_knower *find_knower(const tac_instance *instance, const tac_member *member, size_t guess)
{
    tac_knower *knower = instance->knowers.items;
    if (guess < instance->knowers.count && knower[guess].member == member)
        return &knower[guess];
    while (knower->member != member)
        knower++;
    return knower;
}

void tac_knower_remove(tac_instance *instance, size_t index)
{
    tac_knower knower = instance->knowers.items[index];
    tac_instances *known = &tac_objects_of(knower.member)->known.items[knower.class_id];
    tac_instance *last = known->items[knower.place] = known->items[--known->count];
    find_knower(last, knower.member, index)->place = knower.place;
    TAC_REMOVE(instance->knowers, index);
}

static void append(tac_instances *list, const tac_instances *more)
{
    for (size_t i = 0; i < more->count; i++)
        TAC_PUSH(*list, more->items[i]);
}

bool tac_is_populated(const tac_federation *federation, uint32_t class_id)
{
    const tac_census *census = tac_objects_in(federation)->census;
    return census && class_id < census->by_class.count && census->by_class.items[class_id] &&
           census->by_class.items[class_id]->count;
}

void tac_list_class(const tac_federation *federation, uint32_t class_id, const tac_set *attributes,
                    tac_instances *list)
{
    if (!tac_is_populated(federation, class_id))
        return;
    const tac_map *cohorts = tac_objects_in(federation)->census->by_class.items[class_id];
    size_t position = 0;
    for (const tac_cohort *cohort; (cohort = tac_map_next(cohorts, &position));)
        if (!attributes || (cohort->exposed & fold(attributes, NULL)))
            append(list, &cohort->members);
}

void tac_list_family(const tac_federation *federation, uint32_t class_id, const tac_set *attributes,
                     tac_instances *list)
{
    for (uint32_t id = 1; tac_objects_in(federation)->census &&
                          id < tac_objects_in(federation)->census->by_class.count;
         id++)
        if (tac_is_populated(federation, id) &&
            tac_fom_is_a(&federation->fom->objects, id, class_id))
            tac_list_class(federation, id, attributes, list);
}

size_t tac_count_family(const tac_federation *federation, uint32_t class_id)
{
    size_t count = 0;
    for (uint32_t id = 1; tac_objects_in(federation)->census &&
                          id < tac_objects_in(federation)->census->by_class.count;
         id++) {
        if (!tac_is_populated(federation, id) ||
            !tac_fom_is_a(&federation->fom->objects, id, class_id))
            continue;
        const tac_map *cohorts = tac_objects_in(federation)->census->by_class.items[id];
        size_t position = 0;
        for (const tac_cohort *cohort; (cohort = tac_map_next(cohorts, &position));)
            count += cohort->members.count;
    }
    return count;
}

void tac_list_known(const tac_member *member, uint32_t class_id, tac_instances *list)
{
    if (class_id && class_id < tac_objects_of(member)->known.count)
        append(list, &tac_objects_of(member)->known.items[class_id]);
    for (size_t id = 0; !class_id && id < tac_objects_of(member)->known.count; id++)
        append(list, &tac_objects_of(member)->known.items[id]);
}

static int by_serial(const void *a, const void *b)
{
    uint64_t first = (*(tac_instance *const *)a)->serial;
    uint64_t second = (*(tac_instance *const *)b)->serial;
    return (first > second) - (first < second);
}

void tac_put_in_order(tac_instances *list)
{
    size_t kept = 1;
    while (kept < list->count && list->items[kept - 1]->serial < list->items[kept]->serial)
        kept++;
    if (kept >= list->count) /* as it mostly is */
        return;
    qsort((void *)list->items, list->count, TAC_ITEM_SIZE(*list), by_serial);
    kept = 1;
    for (size_t i = 1; i < list->count; i++)
        if (list->items[i] != list->items[kept - 1])
            list->items[kept++] = list->items[i];
    list->count = kept;
}

static void count_in(tac_federation *federation, tac_instance *instance)
{
    for (; instance; instance = instance->next) {
        tac_census_add(federation, instance);
        for (size_t i = 0; i < instance->knowers.count; i++)
            note_known(instance, &instance->knowers.items[i]);
        tac_member *producer =
            tac_map_get(&federation->members_by_handle, tac_object_producer(instance->id));
        if (producer && !instance->deleted)
            tac_objects_of(producer)->live_objects++;
    }
}

void tac_census_take(tac_federation *federation)
{
    count_in(federation, tac_objects_in(federation)->first_instance);
    count_in(federation, tac_objects_in(federation)->first_deleted);
    size_t position = 0;
    for (tac_reservation *name;
         (name = tac_map_next(&tac_objects_in(federation)->reservations, &position));)
        if (name->holder)
            tac_hold_name(name->holder, name);
}

void tac_census_release(tac_federation *federation)
{
    tac_census *census = tac_objects_in(federation)->census;
    if (!census)
        return;
    for (size_t id = 0; id < census->by_class.count; id++) {
        if (census->by_class.items[id])
            tac_map_release(census->by_class.items[id], free_cohort);
        free(census->by_class.items[id]);
    }
    TAC_RELEASE(census->by_class);
    free(census);
    tac_objects_in(federation)->census = NULL;
}
