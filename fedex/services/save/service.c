/* When saves and restores act, and what others may know of them. */
#include "services/save/internal.h"

static void keep_count(unsigned *count, bool before, bool after)
{
    *count = *count - before + after;
}

void tac_set_saving(tac_federation *federation, tac_federation_save *saving)
{
    tac_saves *saves = tac_saves_of(federation);
    keep_count(&federation->attendants, saves->saving, saving);
    saves->saving = saving;
    federation->logs_output = false;
}

void tac_set_restoring(tac_federation *federation, tac_restoring *restoring)
{
    tac_saves *saves = tac_saves_of(federation);
    keep_count(&federation->attendants, saves->restoring, restoring);
    keep_count(&federation->time_holds, saves->restoring, restoring);
    saves->restoring = restoring;
}

const tac_save *tac_next_save(const tac_federation *federation)
{
    const tac_federation_save *saving = tac_saving_of(federation);
    return saving ? &saving->save : NULL;
}

bool tac_has_save_or_restore(const tac_federation *federation)
{
    return tac_saving_of(federation) || tac_restoring_of(federation);
}

tactus_status tac_check_savable(const tac_federation *federation, tac_error *error)
{
    const tac_save_events *events;
    for (size_t i = 0; (events = tac_fedex_save_service.listeners[i]); i++)
        if (events->check)
            TAC_TRY(events->check(federation, error));
    return TACTUS_OK;
}

static void free_federation(tac_federation *federation)
{
    tac_end_save(federation);
    tac_restoring_free(federation);
}

tac_fedex_service tac_fedex_save_service = {
    .sizes = {.executive = sizeof(tac_save_keeper),
              .federation = sizeof(tac_saves),
              .member = sizeof(tac_saving_part)},
    .handlers =
        {
            .request_save = tac_on_request_save,
            .abort_saving = tac_on_abort_saving,
            .query_saving = tac_on_query_saving,
            .saving_step = tac_on_saving_step,
            .request_restore = tac_on_request_restore,
        },
    .defers_create = tac_restore_defers,
    .creating = tac_saving_preset,
    .check_join = tac_saving_check_join,
    .joined = tac_saving_admit,
    .settle = tac_saving_settle,
    .flushing = tac_saving_note_output,
    .left = tac_saving_forget,
    .free_federation = free_federation,
};
