/* The executive's share of a save. A change here is a change of the file's version.
 *
 * What follows from the rest is left out: audiences, spatial indexes, and all about messages in
 * flight, since a save has none. */
#include "services/save/internal.h"

#include "services/objects/census.h"
#include "services/regions/internal.h"
#include "core/state.h"

/* A member by its handle. One that is wrong reads as the first, so that none is ever null. */
static void image_member_handle(tac_image *image, const tac_federation *federation,
                                tac_member **member)
{
    uint64_t handle = tac_image_number(image, *member ? (*member)->handle : 0, UINT32_MAX);
    *member = tac_map_get(&federation->members_by_handle, handle);
    if (!tac_image_check(image, *member))
        *member = federation->members.items[0];
}

/* A member that a list had twice would stay in it when it left. Both of these go by `mark`, which
 * is zero in a federation that has yet to run. */
static void check_once(tac_image *image, tac_member *member)
{
    if (tac_image_loads(image) && tac_image_check(image, !member->mark))
        member->mark = 1;
}

static void end_list(const tac_image *image, tac_member *member)
{
    if (tac_image_loads(image))
        member->mark = 0;
}

static void image_member_list(tac_image *image, const tac_federation *federation,
                              tac_members *members)
{
    TAC_IMAGE_LENGTH(image, *members);
    for (size_t i = 0; i < members->count; i++) {
        image_member_handle(image, federation, &members->items[i]);
        check_once(image, members->items[i]);
    }
    for (size_t i = 0; i < members->count; i++)
        end_list(image, members->items[i]);
}

static void image_declarations(tac_image *image, tac_member *member)
{
    tac_image_interactions(image, &member->interactions);
    tac_image_interactions(image, &member->published_interactions);
    tac_image_by_class(image, &member->attributes);
    tac_image_by_class(image, &member->published_attributes);
    tac_image_overrides(image, TAC_INTERACTION_CLASS_ID, &member->best_effort);
    for (int i = 0; i < TAC_RELEVANCES; i++)
        TAC_IMAGE(image, member->advice.switchings[i]);
    tac_image_by_class(image, &member->advice.passive);
    tac_image_ids(image, TAC_OBJECT_CLASS_ID, &member->advice.object_classes);
    tac_image_interactions(image, &member->advice.interaction_classes);
}

/* New ids may be in another order. */
static void sink_axis(const tac_box *box, size_t place)
{
    uint32_t dimension = box->dimensions[place];
    tactus_range range = box->ranges[place];
    for (; place > 0 && box->dimensions[place - 1] > dimension; place--) {
        box->dimensions[place] = box->dimensions[place - 1];
        box->ranges[place] = box->ranges[place - 1];
    }
    box->dimensions[place] = dimension;
    box->ranges[place] = range;
}

static void image_region(tac_image *image, tac_member *member, uint32_t number)
{
    tac_region *region = tac_region_of(member->interest, number);
    size_t count = tac_image_number(image, region ? region->box.count : 0, TAC_FOM_MOST_DIMENSIONS);
    if (count == 0)
        return;
    const tac_box *box = &(region ? region : tac_region_new(member, number, count))->box;
    for (size_t i = 0; i < count; i++) {
        tac_image_id(image, TAC_DIMENSION_ID, &box->dimensions[i]);
        TAC_IMAGE_UP_TO(image, box->ranges[i].lower, TACTUS_LARGEST_BOUND);
        TAC_IMAGE_UP_TO(image, box->ranges[i].upper, TACTUS_LARGEST_BOUND);
        sink_axis(box, i);
    }
    for (size_t i = 1; i < count; i++)
        tac_image_check(image, box->dimensions[i - 1] < box->dimensions[i]);
}

/* `kind`, `class_id` and `instance` are the same for all of the list. */
static void image_uses(tac_image *image, tac_federation *federation, tac_uses *uses, tac_use common)
{
    size_t count = tac_image_count(image, uses->count);
    for (size_t i = 0; i < count; i++) {
        tac_use *use = tac_image_loads(image) ? NULL : uses->items[i];
        tac_member *member = use ? use->region->member : NULL;
        image_member_handle(image, federation, &member);
        uint64_t number = tac_image_number(image, use ? use->region->number : 0, UINT32_MAX);
        if (!use) {
            common.region = member->interest ? tac_region_of(member->interest, number) : NULL;
            if (!tac_image_check(image, common.region && common.region->box.ranges[0].upper))
                return;
            use = TAC_NEW(tac_use);
            *use = common;
            tac_use_attach(use, uses);
        }
        tac_image_use(image, common.kind, &use->attributes);
        tac_image_use(image, common.kind, &use->owned);
    }
}

static void image_interest(tac_image *image, tac_member *member)
{
    tac_interest *interest = tac_interest_of(member);
    TAC_IMAGE(image, interest->switchings);
    tac_image_by_class(image, &interest->narrowed);
    TAC_IMAGE_LENGTH(image, interest->regions);
    for (uint32_t number = 0; number < interest->regions.count; number++)
        image_region(image, member, number);
    for (tac_use_kind kind = TAC_IN_OBJECTS; kind < TAC_USE_KINDS; kind++) {
        tac_id_kind tree = kind == TAC_IN_OBJECTS ? TAC_OBJECT_CLASS_ID : TAC_INTERACTION_CLASS_ID;
        size_t classes = tac_image_class_count(image, tree, interest->subscriptions[kind].count);
        for (size_t position = 1; position < classes; position++) {
            uint32_t id = tac_image_place(image, tree, position);
            TAC_EXTEND(interest->subscriptions[kind], (size_t)id + 1);
            tac_uses *uses = &interest->subscriptions[kind].items[id];
            image_uses(image, member->federation, uses, (tac_use){kind, id});
            for (size_t i = 0; i < uses->count; i++)
                tac_image_check(image, uses->items[i]->region->member == member);
        }
    }
}

static void image_member(tac_image *image, tac_member *member)
{
    tac_image_participant(image, &member->time);
    tac_image_ledger(image, &member->retractable);
    image_declarations(image, member);
    TAC_IMAGE(image, member->leaves_objects);
    TAC_IMAGE(image, member->awaits_ready);
    TAC_IMAGE(image, member->last_object);
    TAC_IMAGE(image, member->last_sequence);
    TAC_IMAGE(image, member->last_data_id);
    TAC_IMAGE(image, member->report_period);
    if (tac_image_has(image, member->interest))
        image_interest(image, member);
}

static void image_ownership(tac_image *image, const tac_federation *federation,
                            tac_ownership *ownership)
{
    TAC_IMAGE_LENGTH(image, ownership->holdings);
    for (size_t i = 0; i < ownership->holdings.count; i++) {
        tac_holding *holding = &ownership->holdings.items[i];
        image_member_handle(image, federation, &holding->member);
        check_once(image, holding->member);
        tac_image_attributes(image, &holding->owned);
        tac_image_attributes(image, &holding->turned_on);
        tac_image_overrides(image, TAC_ATTRIBUTE_ID, &holding->best_effort);
    }
    for (size_t i = 0; i < ownership->holdings.count; i++)
        end_list(image, ownership->holdings.items[i].member);
    TAC_IMAGE_LENGTH(image, ownership->claims);
    for (size_t i = 0; i < ownership->claims.count; i++) {
        tac_claim *claim = &ownership->claims.items[i];
        image_member_handle(image, federation, &claim->member);
        TAC_IMAGE(image, claim->if_available);
        tac_image_attributes(image, &claim->attributes);
        tac_image_buffer(image, &claim->user_tag);
    }
    TAC_IMAGE_LENGTH(image, ownership->offers);
    for (size_t i = 0; i < ownership->offers.count; i++) {
        tac_image_attributes(image, &ownership->offers.items[i].attributes);
        tac_image_buffer(image, &ownership->offers.items[i].user_tag);
    }
}

static void image_scope(tac_image *image, tac_federation *federation, tac_instance *instance)
{
    tac_scope *scope = tac_scope_of(instance);
    tac_image_check(image, federation->distribution);
    tac_image_attributes(image, &scope->associated);
    image_uses(image, federation, &scope->uses,
               (tac_use){TAC_ASSOCIATION, instance->class_id, .instance = instance});
    TAC_IMAGE_LENGTH(image, scope->sights);
    for (size_t i = 0; i < scope->sights.count; i++) {
        tac_sight *sight = &scope->sights.items[i];
        image_member_handle(image, federation, &sight->member);
        check_once(image, sight->member);
        tac_image_check(image, tac_knower_of(instance, sight->member));
        tac_image_id(image, TAC_OBJECT_CLASS_ID, &sight->class_id);
        tac_image_attributes(image, &sight->overlapping);
        tac_image_attributes(image, &sight->told);
    }
    for (size_t i = 0; i < scope->sights.count; i++)
        end_list(image, scope->sights.items[i].member);
}

static void image_instance(tac_image *image, tac_federation *federation, tac_instance *instance)
{
    tac_image_id(image, TAC_OBJECT_CLASS_ID, &instance->class_id);
    tactus_bytes name =
        tac_image_bytes(image, tac_text_bytes(instance->name ? instance->name->name : NULL));
    if (tac_image_loads(image) && name.size) {
        tac_reservation *reservation = tac_map_get_name(&federation->reservations, name);
        if (tac_image_check(image, reservation && !reservation->used && !instance->deleted)) {
            instance->name = reservation;
            reservation->used = true;
        }
    }
    TAC_IMAGE_LENGTH(image, instance->knowers);
    for (size_t i = 0; i < instance->knowers.count; i++) {
        tac_knower *knower = &instance->knowers.items[i];
        image_member_handle(image, federation, &knower->member);
        tac_image_id(image, TAC_OBJECT_CLASS_ID, &knower->class_id);
        tac_image_check(image, knower->class_id < knower->member->attributes.count &&
                                   tac_knower_of(instance, knower->member) == knower);
    }
    image_ownership(image, federation, &instance->ownership);
    for (size_t i = 0; i < instance->ownership.holdings.count; i++)
        tac_image_check(image,
                        tac_knower_of(instance, instance->ownership.holdings.items[i].member));
    for (size_t i = 0; i < instance->ownership.claims.count; i++)
        tac_image_check(image, tac_knower_of(instance, instance->ownership.claims.items[i].member));
    if (tac_image_has(image, instance->scope))
        image_scope(image, federation, instance);
}

/* Returns the last of the list. */
static tac_instance *image_instances(tac_image *image, tac_federation *federation,
                                     tac_instance **link, bool deleted)
{
    tac_instance *last = NULL;
    for (uint64_t id; (id = tac_image_number(image, *link ? (*link)->id : 0, UINT64_MAX));) {
        if (!*link && !tac_image_check(image, !tac_map_get(&federation->instances, id)))
            break;
        if (!*link) {
            *link = TAC_NEW(tac_instance);
            **link = (tac_instance){.id = id, .deleted = deleted, .previous = last};
            tac_map_put(&federation->instances, id, *link);
        }
        last = *link;
        image_instance(image, federation, last);
        link = &last->next;
    }
    return last;
}

static void image_reservations(tac_image *image, tac_federation *federation)
{
    tac_map *names = &federation->reservations;
    size_t position = 0;
    for (size_t count = tac_image_count(image, names->count); count > 0; count--) {
        tac_reservation read = {0};
        tac_reservation *item = tac_image_loads(image) ? &read : tac_map_next(names, &position);
        tac_image_text(image, &item->name);
        if (tac_image_has(image, item->holder))
            image_member_handle(image, federation, &item->holder);
        if (item != &read)
            continue;
        if (!tac_image_check(image, !tac_map_get_name(names, tac_text_bytes(read.name)))) {
            free(read.name);
            return;
        }
        item = TAC_NEW(tac_reservation);
        *item = read;
        tac_map_put_name(names, item->name, item);
    }
}

static void image_points(tac_image *image, tac_federation *federation)
{
    tac_point *point = NULL;
    for (size_t count = tac_image_count(image, federation->points.count); count > 0; count--) {
        tac_point *next = point ? point->next : federation->first_point;
        point = next ? next : TAC_NEW(tac_point);
        tac_image_text(image, &point->label);
        if (!next && !tac_image_check(image, !tac_map_get_name(&federation->points,
                                                               tac_text_bytes(point->label)))) {
            tac_point_free(point);
            return;
        }
        if (!next)
            tac_point_add(federation, point);
        tac_image_buffer(image, &point->user_tag);
        TAC_IMAGE(image, point->open);
        image_member_list(image, federation, &point->members);
        image_member_list(image, federation, &point->waiting);
        tac_image_buffer(image, &point->failed);
    }
}

static void image_roster(tac_image *image, tac_federation *federation)
{
    TAC_IMAGE(image, federation->last_handle);
    TAC_IMAGE_LENGTH(image, federation->roster);
    for (size_t i = 0; i < federation->roster.count; i++) {
        tac_roster_entry *entry = &federation->roster.items[i];
        tac_image_text(image, &entry->name);
        TAC_IMAGE(image, entry->joined);
        TAC_IMAGE(image, entry->ready);
        federation->not_ready += tac_image_loads(image) && !entry->ready;
    }
    for (size_t i = 0; i < federation->members.count; i++)
        tac_image_check(image, federation->members.items[i]->handle <= federation->last_handle);
}

void tac_image_federation(tac_image *image, tac_federation *federation)
{
    tac_image_galt(image, &federation->time, federation->given_until);
    image_roster(image, federation);
    if (tac_image_has(image, federation->distribution) && !federation->distribution)
        federation->distribution = TAC_NEW(tac_distribution);
    for (size_t i = 0; i < federation->members.count; i++)
        image_member(image, federation->members.items[i]);
    image_points(image, federation);
    image_reservations(image, federation);
    federation->last_instance =
        image_instances(image, federation, &federation->first_instance, false);
    image_instances(image, federation, &federation->first_deleted, true);
    if (tac_image_loads(image) && tac_image_check(image, tac_image_is_whole(image)))
        tac_census_take(federation);
}
