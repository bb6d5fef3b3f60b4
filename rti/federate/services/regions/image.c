/* The regions' part of a save. */
#include "federate/services/regions/regions.h"
#include "wire/saving.h"

static int by_dimension(const void *a, const void *b)
{
    uint32_t first = ((const tac_axis *)a)->dimension, second = ((const tac_axis *)b)->dimension;
    return (first > second) - (first < second);
}

static void image_region(tac_image *image, tac_membership *member, uint32_t number)
{
    tac_region_slot *slot = &tac_regions_if_any(member)->slots.items[number];
    TAC_IMAGE(image, slot->generation);
    size_t count =
        tac_image_number(image, slot->region ? slot->region->count : 0, TAC_FOM_MOST_DIMENSIONS);
    if (count == 0)
        return;
    tac_regions_if_any(member)->count += !slot->region;
    if (!slot->region)
        slot->region = tac_allocate(1, sizeof(tac_own_region) + count * sizeof(tac_axis));
    tac_own_region *region = slot->region;
    region->number = number;
    region->count = count;
    TAC_IMAGE(image, region->committed);
    TAC_IMAGE(image, region->associations);
    TAC_IMAGE(image, region->subscriptions);
    for (size_t i = 0; i < count; i++) {
        tac_image_id(image, TAC_DIMENSION_ID, &region->axes[i].dimension);
        TAC_IMAGE(image, region->axes[i].range.lower);
        TAC_IMAGE(image, region->axes[i].range.upper);
    }
    qsort(region->axes, count, sizeof(tac_axis),
          by_dimension); /* new ids may be in another order */
}

static void image_uses(tac_image *image, tac_membership *member, tac_use_kind kind)
{
    tac_map *by_subject = &tac_regions_if_any(member)->uses[kind];
    size_t position = 0;
    for (size_t count = tac_image_count(image, by_subject->count); count > 0; count--) {
        const tac_map_slot *slot = tac_image_next(image, by_subject, &position);
        uint64_t subject = tac_image_number(image, slot ? slot->key : 0, UINT64_MAX);
        if (kind != TAC_ASSOCIATION)
            subject = tac_image_place(
                image, kind == TAC_IN_OBJECTS ? TAC_OBJECT_CLASS_ID : TAC_INTERACTION_CLASS_ID,
                subject);
        if (!slot && !tac_image_check(image, subject && !tac_map_get(by_subject, subject)))
            return;
        tac_own_uses *uses = slot ? slot->value : TAC_NEW(tac_own_uses);
        if (!slot)
            tac_map_put(by_subject, subject, uses);
        TAC_IMAGE_LENGTH(image, *uses);
        for (size_t i = 0; i < uses->count; i++) {
            tac_own_use *use = &uses->items[i];
            uint64_t number = tac_image_number(image, use->region ? use->region->number : 0,
                                               tac_regions_if_any(member)->slots.count - 1);
            use->region = tac_regions_if_any(member)->slots.items[number].region;
            tac_image_check(image, use->region);
            tac_image_use(image, kind, &use->attributes);
        }
    }
}

void tac_image_regions(tac_image *image, tac_membership *member)
{
    if (!tac_image_has(image, tac_regions_if_any(member)))
        return;
    tac_regions *regions = tac_regions_of(member);
    TAC_IMAGE(image, regions->switchings);
    tac_image_by_class(image, &regions->narrowed);
    TAC_IMAGE_LENGTH(image, regions->slots);
    for (uint32_t number = 1; number < regions->slots.count; number++)
        image_region(image, member, number);
    TAC_IMAGE_LENGTH(image, regions->vacant);
    for (size_t i = 0; i < regions->vacant.count; i++) {
        TAC_IMAGE_UP_TO(image, regions->vacant.items[i], regions->slots.count - 1);
        tac_image_check(image, !regions->slots.items[regions->vacant.items[i]].region);
    }
    for (tac_use_kind kind = 0; kind < TAC_USE_KINDS; kind++)
        image_uses(image, member, kind);
}
