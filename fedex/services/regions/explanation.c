/* The regions of a declaration, for one who asks why messages do not arrive. */
#include "base/pack.h"
#include "services/regions/internal.h"

enum { MOST_LISTED = 32 };

static void put_use(const tac_use *use, tac_buffer *frames)
{
    tac_buffer members = {0}, ranges = {0};
    const tac_box *box = &use->region->box;
    for (size_t i = 0; i < box->count; i++) {
        tac_pack_uint(&ranges, box->dimensions[i]);
        tac_pack_uint(&ranges, box->ranges[i].lower);
        tac_pack_uint(&ranges, box->ranges[i].upper);
    }
    tac_set_pack(&use->attributes, &members);
    const tac_instance *instance = use->kind == TAC_ASSOCIATION ? use->instance : NULL;
    TAC_PUT(frames, used_region, .object = instance ? instance->id : 0,
            .name = tac_text_bytes(instance && instance->name ? instance->name->name : NULL),
            .members = tac_buffer_bytes(&members), .ranges = tac_buffer_bytes(&ranges));
    tac_buffer_release(&members);
    tac_buffer_release(&ranges);
}

uint64_t tac_put_used_regions(const tac_member *member, tac_use_kind kind, uint32_t class_id,
                              tac_buffer *frames)
{
    const tac_interest *interest = tac_interest_of(member);
    uint64_t count = 0;
    for (size_t i = 0; interest && i < interest->regions.count; i++) {
        const tac_region *region = interest->regions.items[i];
        if (!region)
            continue;
        const tac_uses *uses =
            kind == TAC_ASSOCIATION ? &region->updates.uses : &region->subscriptions.uses;
        for (size_t j = 0; j < uses->count; j++)
            if (uses->items[j]->kind == kind && uses->items[j]->class_id == class_id &&
                count++ < MOST_LISTED)
                put_use(uses->items[j], frames);
    }
    return count;
}
