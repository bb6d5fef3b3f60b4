/* Whom an interaction or a request for values reaches, when it comes with regions. */
#include "services/declaration.h"
#include "services/objects/census.h"
#include "services/regions/internal.h"
#include "wire/values.h"

static uint32_t received_class(const tac_member *member, uint32_t class_id)
{
    return tac_closest_class(&member->federation->fom->interactions,
                             &tac_declared_by(member)->interactions, class_id);
}

static const tac_members *unnarrowed_subscribers(tac_federation *federation, uint32_t class_id)
{
    tac_distribution *distribution = tac_distribution_of(federation);
    TAC_EXTEND(distribution->unnarrowed, (size_t)class_id + 1);
    tac_unnarrowed *list = &distribution->unnarrowed.items[class_id];
    uint64_t version =
        tac_audiences_of(federation)->interactions.version + distribution->narrowings;
    if (list->version == version)
        return &list->members;
    list->version = version;
    list->members.count = 0;
    const tac_members *all = tac_subscribers(federation, class_id);
    for (size_t i = 0; i < all->count; i++)
        if (!tac_is_narrowed(all->items[i], 0, received_class(all->items[i], class_id)))
            TAC_PUSH(list->members, all->items[i]);
    return &list->members;
}

/* Adds to the hits, once each, the members that get the interaction only because of where it is
 * sent. */
static void match_interaction(tac_federation *federation, const tac_use *sent)
{
    tac_distribution *distribution = tac_distribution_of(federation);
    tac_box_index_find(&distribution->subscriptions, &sent->region->box, &distribution->found);
    for (size_t found = 0; found < distribution->found.count; found++) {
        const tac_region *region = distribution->found.items[found];
        uint32_t class_id = received_class(region->member, sent->class_id);
        tac_interest *interest = tac_interest_of(region->member);
        if (!tac_is_narrowed(region->member, 0, class_id))
            continue;
        for (size_t i = 0;
             i < region->subscriptions.uses.count && interest->surveyed != distribution->stamps;
             i++) {
            const tac_use *use = region->subscriptions.uses.items[i];
            if (use->kind == TAC_IN_INTERACTIONS && use->class_id == class_id &&
                tac_uses_overlap(federation->fom, sent, use, 0)) {
                interest->surveyed = distribution->stamps;
                TAC_PUSH(distribution->hit, region->member);
            }
        }
    }
}

const tac_members *tac_subscribers_in_regions(tac_member *sender, uint32_t class_id)
{
    tac_distribution *distribution = tac_distribution_of(sender->federation);
    tac_buffer *next = &tac_regions_of(sender)->next;
    tac_uses sent = {0};
    if (!tac_read_uses(sender, TAC_IN_INTERACTIONS, class_id, tac_buffer_bytes(next), &sent))
        return NULL;
    next->size = distribution->hit.count = 0;
    distribution->stamps++;
    for (size_t i = 0; i < sent.count; i++)
        match_interaction(sender->federation, sent.items[i]);
    const tac_members *rest = unnarrowed_subscribers(sender->federation, class_id);
    for (size_t i = 0; sent.count && i < rest->count; i++)
        TAC_PUSH(distribution->hit, rest->items[i]);
    tac_free_uses(&sent);
    return &distribution->hit;
}

static void convey(const tac_region *region, const tac_set *attributes, tac_buffer *annex)
{
    tac_buffer *list = &region->member->federation->fedex->list;
    tac_buffer_clear(list);
    if (attributes)
        tac_set_pack(attributes, list);
    else
        tac_pack_uint(list, TAC_WHOLE_CLASS);
    tac_pack_bytes(annex, tac_buffer_bytes(list));
    tac_buffer_clear(list);
    for (size_t i = 0; i < region->box.count; i++) {
        tac_pack_uint(list, region->box.dimensions[i]);
        tac_pack_uint(list, region->box.ranges[i].lower);
        tac_pack_uint(list, region->box.ranges[i].upper);
    }
    tac_pack_bytes(annex, tac_buffer_bytes(list));
}

static int by_number(const void *a, const void *b)
{
    uint32_t first = (*(tac_use *const *)a)->region->number;
    uint32_t second = (*(tac_use *const *)b)->region->number;
    return (first > second) - (first < second);
}

void tac_put_conveyed(const tac_member *sender, const tac_message_frame *message, tactus_bytes next,
                      tac_buffer *annex)
{
    if (message->kind == TAC_INTERACTION) {
        tac_set numbers = {0};
        tac_reader reader = tac_reader_of(next);
        for (tac_value use; tac_read_value(&reader, &use);)
            if (tac_region_of(tac_interest_of(sender), use.handle))
                tac_set_add(&numbers, use.handle);
        for (uint32_t number = 0; (number = tac_set_next(&numbers, number));)
            convey(tac_region_of(tac_interest_of(sender), number), NULL, annex);
        TAC_RELEASE(numbers);
        return;
    }
    const tac_scope *scope = tac_find_instance(sender->federation, message->target)->scope;
    tac_uses used = {0};
    for (size_t i = 0; scope && i < scope->uses.count; i++)
        if (tac_set_intersects(&scope->uses.items[i]->owned,
                               &sender->federation->fedex->attributes))
            TAC_PUSH(used, scope->uses.items[i]);
    if (used.count > 1) /* the object's own order depends on what other federates have done */
        qsort(used.items, used.count, sizeof(tac_use *), by_number);
    for (size_t i = 0; i < used.count; i++)
        convey(used.items[i]->region, &used.items[i]->owned, annex);
    TAC_RELEASE(used);
}

static bool holds_point(const tac_box *box, const tac_coordinate *point, size_t count)
{
    bool share = false;
    for (size_t i = 0; i < box->count; i++) {
        for (const tac_coordinate *each = point; each < point + count; each++) {
            if (each->dimension != box->dimensions[i])
                continue;
            if (each->value < box->ranges[i].lower || each->value >= box->ranges[i].upper)
                return false;
            share = true;
        }
    }
    return share;
}

bool tac_subscribes_at(const tac_member *member, uint32_t class_id, const tac_coordinate *point,
                       size_t count)
{
    const tac_interest *interest = tac_interest_of(member);
    if (!count || !interest || interest->narrowed.count == 0 ||
        !tac_set_has(interest->narrowed.items, class_id))
        return true;
    if (class_id >= interest->subscriptions[TAC_IN_INTERACTIONS].count)
        return false;
    const tac_uses *uses = &interest->subscriptions[TAC_IN_INTERACTIONS].items[class_id];
    for (size_t i = 0; i < uses->count; i++)
        if (holds_point(&uses->items[i]->region->box, point, count))
            return true;
    return false;
}

static bool is_updated_in(const tactus_fom *fom, const tac_instance *instance, const tac_use *asked,
                          uint32_t attribute)
{
    const tac_scope *scope = instance->scope;
    if (!scope || !tac_set_has(&scope->associated, attribute))
        return true;
    for (size_t i = 0; asked && i < scope->uses.count; i++)
        if (tac_set_has(&scope->uses.items[i]->owned, attribute) &&
            tac_uses_overlap(fom, scope->uses.items[i], asked, attribute))
            return true;
    return false;
}

/* An object that may be asked, and the region of the request that it is near; null for the default
 * one. */
typedef struct candidate {
    const tac_instance *instance;
    const tac_use *asked;
} candidate;

typedef TAC_VECTOR(candidate) candidates;

static int by_registration(const void *a, const void *b)
{
    uint64_t first = ((const candidate *)a)->instance->serial;
    uint64_t second = ((const candidate *)b)->instance->serial;
    return (first > second) - (first < second);
}

static void take_candidates(candidates *all, tac_instances *list, const tac_use *asked)
{
    for (size_t i = 0; i < list->count; i++)
        if (!list->items[i]->deleted)
            TAC_PUSH(*all, (candidate){list->items[i], asked});
    list->count = 0;
}

void tac_on_request_in_regions(tac_member *member, const tac_request_in_regions_frame *frame)
{
    const tac_federation *federation = member->federation;
    tac_uses asked = {0};
    if (!tac_read_uses(member, TAC_IN_OBJECTS, frame->class_id, frame->uses, &asked))
        return;
    tac_set anywhere = {0}, wanted = {0};
    tac_instances list = {0};
    candidates all = {0};
    for (size_t i = 0; i < asked.count; i++) {
        tac_list_near(asked.items[i]->region, frame->class_id, &list);
        take_candidates(&all, &list, asked.items[i]);
        tac_set_add_all(&anywhere, &asked.items[i]->attributes);
    }
    tac_list_family(federation, frame->class_id, &anywhere, &list);
    take_candidates(&all, &list, NULL);
    if (all.count)
        qsort(all.items, all.count, sizeof *all.items, by_registration);
    for (size_t i = 0; i < all.count; i++) {
        const candidate *it = &all.items[i];
        for (uint32_t id = 0;
             (id = tac_set_next(it->asked ? &it->asked->attributes : &anywhere, id));)
            if (is_updated_in(federation->fom, it->instance, it->asked, id))
                tac_set_add(&wanted, id);
        if (i + 1 == all.count || it[1].instance != it->instance) {
            tac_ask_owners(member, it->instance, &wanted, frame->user_tag);
            wanted.count = 0;
        }
    }
    TAC_RELEASE(all);
    TAC_RELEASE(list);
    TAC_RELEASE(wanted);
    TAC_RELEASE(anywhere);
    tac_free_uses(&asked);
}
