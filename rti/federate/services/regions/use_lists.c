/* The regions that an object is associated with, or that a class is subscribed with. A change costs
 * the same however many there are. */
#include "federate/services/regions/regions.h"
#include "wire/values.h"

/* Up to this many uses are simply searched. */
enum { FEW_USES = 8 };

typedef struct tac_use_index {
    tac_map by_region;          /* into the items, by number */
    TAC_VECTOR(size_t) tallies; /* of the uses, by attribute */
} tac_use_index;

static void drop_index(tac_own_uses *uses)
{
    if (!uses->index)
        return;
    tac_map_release(&uses->index->by_region, NULL);
    TAC_RELEASE(uses->index->tallies);
    free(uses->index);
    uses->index = NULL;
}

void tac_own_uses_release(tac_own_uses *uses)
{
    for (size_t i = 0; i < uses->count; i++)
        TAC_RELEASE(uses->items[i].attributes);
    drop_index(uses);
    TAC_RELEASE(*uses);
}

void tac_own_uses_free(void *uses)
{
    tac_own_uses_release(uses);
    free(uses);
}

static void enter(tac_use_index *index, tac_own_use *use)
{
    tac_map_put(&index->by_region, use->region->number, use);
    for (uint32_t id = 0; (id = tac_set_next(&use->attributes, id));) {
        TAC_EXTEND(index->tallies, (size_t)id + 1);
        index->tallies.items[id]++;
    }
}

/* Null while the uses are few. */
static tac_use_index *index_of(tac_own_uses *uses)
{
    if (!uses->index && uses->count > FEW_USES) {
        uses->index = TAC_NEW(tac_use_index);
        for (size_t i = 0; i < uses->count; i++)
            enter(uses->index, &uses->items[i]);
    }
    return uses->index;
}

void tac_add_used_attributes(tac_set *attributes, tac_own_uses *uses)
{
    const tac_use_index *index = index_of(uses);
    for (size_t i = 0; !index && i < uses->count; i++)
        tac_set_add_all(attributes, &uses->items[i].attributes);
    for (uint32_t id = 1; index && id < index->tallies.count; id++)
        if (index->tallies.items[id])
            tac_set_add(attributes, id);
}

static tac_own_use *find(tac_own_uses *uses, const tac_own_region *region)
{
    if (index_of(uses))
        return tac_map_get(&uses->index->by_region, region->number);
    for (size_t i = 0; i < uses->count; i++)
        if (uses->items[i].region == region)
            return &uses->items[i];
    return NULL;
}

static size_t *count_of(tac_own_region *region, tac_use_kind kind)
{
    return kind == TAC_ASSOCIATION ? &region->associations : &region->subscriptions;
}

/* The last use takes its place. */
static void drop(tac_own_uses *uses, tac_own_use *use, tac_use_kind kind)
{
    --*count_of(use->region, kind);
    TAC_RELEASE(use->attributes);
    if (uses->index)
        tac_map_remove(&uses->index->by_region, use->region->number);
    *use = uses->items[--uses->count];
    if (uses->index && use != &uses->items[uses->count])
        tac_map_put(&uses->index->by_region, use->region->number, use);
}

static void apply(tac_membership *member, tac_use_kind kind, tac_own_uses *uses,
                  const tac_own_use *change, bool removing)
{
    tac_own_use *use = find(uses, change->region);
    if (!use && removing)
        return;
    if (!use) {
        if (uses->count == uses->capacity) /* the items are about to move */
            drop_index(uses);
        TAC_PUSH(*uses, (tac_own_use){.region = change->region});
        use = &uses->items[uses->count - 1];
        ++*count_of(change->region, kind);
    }
    for (uint32_t id = 0; uses->index && (id = tac_set_next(&use->attributes, id));)
        uses->index->tallies.items[id]--;
    (removing ? tac_set_remove_all : tac_set_add_all)(&use->attributes, &change->attributes);
    if (uses->index)
        enter(uses->index, use);
    tac_put_value(&tac_regions_if_any(member)->changes,
                  (tac_value){use->region->number, tac_packed(member, &use->attributes)});
    if (tac_set_is_empty(&use->attributes))
        drop(uses, use, kind);
}

void tac_apply_uses(tac_membership *member, tac_use_kind kind, uint64_t target,
                    const tac_own_uses *changes, bool removing)
{
    tac_regions *regions = tac_regions_of(member);
    tac_own_uses *uses = tac_map_get(&regions->uses[kind], target);
    if (!uses)
        tac_map_put(&regions->uses[kind], target, uses = TAC_NEW(tac_own_uses));
    regions->ending = removing;
    for (size_t i = 0; i < changes->count; i++)
        apply(member, kind, uses, &changes->items[i], removing);
    if (uses->count == 0)
        tac_own_uses_free(tac_map_remove(&regions->uses[kind], target));
}

void tac_regions_dissociate(tac_membership *member, const tac_object *object,
                            const tac_set *attributes)
{
    tac_regions *regions = tac_regions_if_any(member);
    tac_map *by_object = regions ? &regions->uses[TAC_ASSOCIATION] : NULL;
    tac_own_uses *uses = by_object ? tac_map_get(by_object, object->id) : NULL;
    if (!uses)
        return;
    drop_index(uses);
    for (size_t i = uses->count; i-- > 0;) {
        tac_own_use *use = &uses->items[i];
        for (uint32_t id = 0; (id = tac_set_next(&use->attributes, id));)
            if (!attributes || (tac_set_has(attributes, id) && tac_set_has(&object->owned, id)))
                tac_set_remove(&use->attributes, id);
        if (tac_set_is_empty(&use->attributes))
            drop(uses, use, TAC_ASSOCIATION);
    }
    if (uses->count == 0)
        tac_own_uses_free(tac_map_remove(by_object, object->id));
}
