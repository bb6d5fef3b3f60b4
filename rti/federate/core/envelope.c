#include "federate/core/envelope.h"

void tac_read_transportations(tac_membership *member)
{
    tac_envelopes *all = &member->envelopes;
    const tactus_fom *fom = member->fom;
    all->best_effort_attributes.count = all->best_effort_interactions.count = 0;
    for (uint32_t id = 1; id < fom->objects.members.count; id++)
        if (tac_fom_is_best_effort(&fom->objects.members.items[id].facts))
            tac_set_add(&all->best_effort_attributes, id);
    for (uint32_t id = 1; id < fom->interactions.classes.count; id++)
        if (tac_fom_is_best_effort(&fom->interactions.classes.items[id].facts))
            tac_set_add(&all->best_effort_interactions, id);
    all->fresh = true;
}

static bool is_shown(const tac_membership *member, tactus_bytes attributes)
{
    for (size_t i = 0; i < member->attribute_values.count; i++)
        if (tac_list_has(attributes, member->attribute_values.items[i].attribute.id))
            return true;
    return false;
}

/* Where a federate's own handle has its creator, this has a count with the top bit set, so that one
 * which is kept past its callback is stale. */
void tac_convey_regions(tac_membership *member, tactus_bytes regions, bool of_update)
{
    tac_envelopes *all = &member->envelopes;
    uint64_t first = (uint64_t)(++all->conveyances | 1U << 31) << 32;
    all->regions.count = all->ranges.count = 0;
    for (tac_reader reader = tac_reader_of(regions); reader.left;) {
        tactus_bytes attributes = tac_read_bytes(&reader);
        tactus_bytes ranges = tac_read_bytes(&reader);
        if (reader.failed || (of_update && !is_shown(member, attributes)))
            continue;
        TAC_PUSH(all->regions, (tactus_region){first + all->ranges.count});
        TAC_PUSH(all->ranges, ranges);
    }
}

tactus_bytes tac_conveyed_ranges(const tac_membership *member, tactus_region region)
{
    const tac_envelopes *all = &member->envelopes;
    uint32_t index = (uint32_t)region.id;
    return index < all->regions.count && all->regions.items[index].id == region.id
               ? all->ranges.items[index]
               : (tactus_bytes){0};
}

void tac_envelopes_release(tac_envelopes *envelopes)
{
    TAC_RELEASE(envelopes->best_effort_attributes);
    TAC_RELEASE(envelopes->best_effort_interactions);
    TAC_RELEASE(envelopes->regions);
    TAC_RELEASE(envelopes->ranges);
}
