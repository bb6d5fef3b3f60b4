/* Builds the saved federation beside the present one, which a failure leaves as it was. */
#include "base/number.h"
#include "core/image.h"
#include "services/save/internal.h"

static tactus_status refuse_damaged(const tac_save *save, tac_error *error)
{
    return TAC_FAIL(error, TACTUS_ERROR_READING_FILE, "the save '%s' is damaged", save->label);
}

/* The federates keep the handles that they have looked up, so the present model comes first. */
static tactus_status stage_model(const tac_federation *present, const tac_save *save,
                                 tactus_fom *fom, tac_renumbering *renumbering, tac_error *error)
{
    TAC_TRY(tac_fom_merge(fom, present->fom, error));
    tactus_status status =
        tac_renumbering_make(renumbering, fom, tac_buffer_bytes(&save->fom), error);
    if (status == TACTUS_OK)
        return TACTUS_OK;
    if (status == TACTUS_ERROR_READING_FDD)
        return refuse_damaged(save, error);
    return TAC_FAIL(error, TACTUS_COULD_NOT_INITIATE_RESTORE, "the save '%s' has another FOM: %s",
                    save->label, error->message);
}

/* What the model gains is then given ids that the restored model has free. */
void tac_restore_share_model(tac_federation *federation)
{
    if (!tac_restoring_of(federation) || !tac_restoring_of(federation)->staged)
        return;
    tac_error ignored;
    TAC_NOTIFY(model_growing, federation);
    (void)tac_fom_merge(federation->fom, tac_restoring_of(federation)->staged->fom, &ignored);
    TAC_NOTIFY(model_grown, federation);
}

static bool are_records(const tac_buffer *records)
{
    tac_reader reader = tac_reader_of(tac_buffer_bytes(records));
    for (tac_frame frame; reader.left;)
        if (!tac_read_frame(&reader, &frame) || frame.type != TAC_FRAME_STORED)
            return false;
    return true;
}

static bool stage_members(const tac_save *save, tac_federation *staged)
{
    for (size_t i = 0; i < save->federates.count; i++) {
        const tac_saved_federate *record = &save->federates.items[i];
        if (!record->handle || tac_map_get(&staged->members_by_handle, record->handle) ||
            tac_map_get_name(&staged->members_by_name, tac_text_bytes(record->name)))
            return false;
        tac_member_add(staged, record->handle, tac_copy_text(record->name),
                       tac_copy_text(record->type));
    }
    return staged->members.count > 0;
}

/* A save of a run with no resolution, or with a finer one, may hold times that this cannot have. */
static tactus_status check_resolution(const tac_save *save, const tac_federation *staged,
                                      tac_error *error)
{
    for (size_t i = 0; i < staged->members.count; i++) {
        const tac_member *member = staged->members.items[i];
        const tac_time times[] = {member->time.now, member->time.state.lookahead,
                                  member->time.state.promise.time, member->time.bound.time};
        char text[TAC_NUMBER_TEXT_SIZE];
        for (size_t k = 0; k < TAC_COUNT(times); k++)
            if (tac_time_round(&staged->time.resolution, times[k]) != times[k])
                return TAC_FAIL(error, TACTUS_COULD_NOT_INITIATE_RESTORE,
                                "the save '%s' holds the time %s, which is no multiple of the "
                                "federation's resolution: restore it with the one it was made with",
                                save->label, tac_format_double(tac_time_double(times[k]), text));
    }
    return TACTUS_OK;
}

/* The settings stay those of the present federation, so a run can go on longer, or by other routes.
 */
tactus_status tac_stage_restore(tac_fedex *fedex, tac_federation *present, tac_error *error)
{
    const tac_save *save = &tac_restoring_of(present)->save;
    if (save->time_type != present->time.type)
        return TAC_FAIL(error, TACTUS_COULD_NOT_INITIATE_RESTORE,
                        "the save '%s' has %s time, and the federation %s", save->label,
                        tac_time_type_name(save->time_type),
                        tac_time_type_name(present->time.type));
    tac_federation *staged = tac_restoring_of(present)->staged = tac_federation_new(
        fedex, &(tac_create_frame){.name = tac_text_bytes(present->name),
                                   .time_type = present->time.type,
                                   .resolution = tac_double_time(present->time.resolution.value),
                                   .until = present->given_until,
                                   .routes = present->routes,
                                   .least_direct_size = present->least_direct_size,
                                   .galt = tac_galt_algorithm_of(&present->time),
                                   .on_loss = present->aborts_on_loss ? TACTUS_ON_LOSS_ABORT : 0});
    tac_renumbering renumbering = {0};
    tac_image image = {.input = tac_reader_of(tac_buffer_bytes(&save->image)),
                       .renumbering = &renumbering};
    tactus_status status = stage_model(present, save, staged->fom, &renumbering, error);
    if (status == TACTUS_OK &&
        tac_image_check(&image, stage_members(save, staged) && are_records(&save->records)))
        tac_image_federation(&image, staged);
    tac_renumbering_release(&renumbering);
    TAC_TRY(status);
    if (!tac_image_is_whole(&image))
        return refuse_damaged(save, error);
    return check_resolution(save, staged, error);
}
