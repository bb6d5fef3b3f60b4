/* Data distribution's share of a save. */
#include "core/image.h"
#include "services/regions/internal.h"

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
    tac_region *region = tac_region_of(tac_interest_of(member), number);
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
        tac_image_member_handle(image, federation, &member);
        uint64_t number = tac_image_number(image, use ? use->region->number : 0, UINT32_MAX);
        if (!use) {
            common.region =
                tac_interest_of(member) ? tac_region_of(tac_interest_of(member), number) : NULL;
            if (!tac_image_check(image, common.region && common.region->box.ranges[0].upper))
                return;
            use = TAC_NEW(tac_use);
            *use = common;
            tac_use_attach(use, uses);
        }
        tac_image_use(image, common.kind, &use->attributes);
        /* In version 1 this set is empty for a subscription. */
        tac_image_use(image, common.kind,
                      common.kind == TAC_ASSOCIATION ? &use->owned : &use->passive);
        tac_interest_of(member)->has_passive |= !tac_set_is_empty(&use->passive);
    }
}

void tac_image_interest(tac_image *image, tac_member *member)
{
    if (!tac_image_has(image, tac_interest_of(member)))
        return;
    tac_interest *interest = tac_ensure_interest(member);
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

void tac_image_scope(tac_image *image, tac_federation *federation, tac_instance *instance)
{
    if (!tac_image_has(image, instance->scope))
        return;
    tac_scope *scope = tac_scope_of(instance);
    tac_image_check(image, tac_distribution_of(federation));
    tac_image_attributes(image, &scope->associated);
    image_uses(image, federation, &scope->uses,
               (tac_use){TAC_ASSOCIATION, instance->class_id, .instance = instance});
    TAC_IMAGE_LENGTH(image, scope->sights);
    for (size_t i = 0; i < scope->sights.count; i++) {
        tac_sight *sight = &scope->sights.items[i];
        tac_image_member_handle(image, federation, &sight->member);
        tac_image_check_once(image, sight->member);
        tac_image_check(image, tac_knower_of(instance, sight->member));
        tac_image_id(image, TAC_OBJECT_CLASS_ID, &sight->class_id);
        tac_image_attributes(image, &sight->overlapping);
        tac_image_attributes(image, &sight->told);
    }
    for (size_t i = 0; i < scope->sights.count; i++)
        tac_image_end_list(image, scope->sights.items[i].member);
}

void tac_image_distribution(tac_image *image, tac_federation *federation)
{
    if (tac_image_has(image, tac_distribution_of(federation)) && !tac_distribution_of(federation))
        tac_regions_in(federation)->distribution = TAC_NEW(tac_distribution);
}
