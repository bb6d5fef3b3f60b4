/* The services' tables, held against the frame table and the parts of a save. */
#include "federate/io/modules.h"

#include <criterion/criterion.h>

#define TYPE(number, constant, name, traits, fields) TAC_FRAME_##constant,
static const tac_frame_type TO_A_FEDERATE[] = {TAC_ROUTED_FRAMES(TYPE, TAC_NO_FIELD)
                                                   TAC_ANSWER_FRAMES(TYPE, TAC_NO_FIELD)
                                                       TAC_FEDERATION_FRAMES(TYPE, TAC_NO_FIELD)};

static size_t rows_for(tac_frame_type type)
{
    size_t count = 0;
    for (const tac_service *const *each = tac_all_services()->all; *each; each++)
        for (const tac_frame_handler *row = (*each)->frames; row && (row->take || row->deliver);
             row++)
            count += row->type == type;
    return count;
}

Test(service_table, each_frame_to_a_federate_has_one_handler_that_fits_its_traits)
{
    for (size_t i = 0; i < TAC_COUNT(TO_A_FEDERATE); i++) {
        tac_frame_type type = TO_A_FEDERATE[i];
        const tac_frame_handler *handler = &tac_all_services()->frames[type];
        cr_expect(rows_for(type) == 1, "%zu services take %s", rows_for(type),
                  tac_frame_name(type));
        if (tac_frame_is(type, TAC_QUEUED_CALLBACK))
            cr_expect(handler->deliver && !handler->take, "%s must only be delivered",
                      tac_frame_name(type));
        else
            cr_expect(handler->take, "%s must be taken", tac_frame_name(type));
    }
}

Test(service_table, each_part_of_a_save_has_one_owner)
{
    size_t owners[TAC_IMAGE_PARTS] = {0};
    for (const tac_service *const *each = tac_all_services()->all; *each; each++)
        for (const tac_image_handler *row = (*each)->parts; row && row->image; row++)
            owners[row->part]++;
    for (int part = 0; part < TAC_IMAGE_PARTS; part++)
        cr_expect(owners[part] == 1, "part %d has %zu owners", part, owners[part]);
}

Test(service_table, no_two_services_share_a_slot)
{
    bool taken[TAC_MOST_SERVICES] = {0};
    for (const tac_service *const *each = tac_all_services()->all; *each; each++) {
        size_t slot = (*each)->slot;
        if (!slot && !(*each)->state_size && !(*each)->survives_restore)
            continue;
        cr_assert(slot < TAC_MOST_SERVICES && !taken[slot], "slot %zu", slot);
        taken[slot] = true;
    }
}
