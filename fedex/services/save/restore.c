/* Federation restore: from its request, through the federates' answers, to the commit. */
#include "core/roster.h"
#include "services/save/internal.h"
#include "services/save/series.h"
#include "services/store/store.h"

void tac_restoring_free(tac_federation *federation)
{
    tac_restoring *restoring = tac_restoring_of(federation);
    if (!restoring)
        return;
    for (size_t i = 0; i < federation->members.count; i++)
        tac_saving_part_of(federation->members.items[i])->successor = NULL;
    if (restoring->staged)
        tac_federation_free(restoring->staged);
    tac_save_release(&restoring->save);
    free(restoring->failure);
    free(restoring);
    tac_set_restoring(federation, NULL);
    federation->time.changed = true;
}

static void match_by(const tac_federation *present, const tac_federation *staged, bool name)
{
    for (size_t i = 0; i < staged->members.count; i++) {
        tac_member *saved = staged->members.items[i];
        for (size_t j = 0; j < present->members.count && !tac_saving_part_of(saved)->step; j++) {
            tac_member *member = present->members.items[j];
            if (!tac_saving_part_of(member)->successor && strcmp(member->type, saved->type) == 0 &&
                (!name || strcmp(member->name, saved->name) == 0)) {
                tac_saving_part_of(member)->successor = saved;
                tac_saving_part_of(saved)->step =
                    TAC_STEP_COMPLETE; /* as it will have, at the commit */
            }
        }
    }
}

static tactus_status match(const tac_federation *present, tac_error *error)
{
    const tac_federation *staged = tac_restoring_of(present)->staged;
    const char *label = tac_restoring_of(present)->save.label;
    match_by(present, staged, true);
    match_by(present, staged, false);
    for (size_t i = 0; i < staged->members.count; i++)
        if (!tac_saving_part_of(staged->members.items[i])->step)
            return TAC_FAIL(error, TACTUS_COULD_NOT_INITIATE_RESTORE,
                            "the save '%s' has the federate %s of the type '%s', and no joined "
                            "federate is left to take its place",
                            label, staged->members.items[i]->name, staged->members.items[i]->type);
    for (size_t i = 0; i < present->members.count; i++)
        if (!tac_saving_part_of(present->members.items[i])->successor)
            return TAC_FAIL(error, TACTUS_COULD_NOT_INITIATE_RESTORE,
                            "the save '%s' has no place for the federate %s of the type '%s'",
                            label, present->members.items[i]->name,
                            present->members.items[i]->type);
    return TACTUS_OK;
}

static tac_saving_order_frame order_for(const tac_restoring *restoring, tac_saving_order order)
{
    return (tac_saving_order_frame){.serial = restoring->serial,
                                    .order = order,
                                    .label = tac_text_bytes(restoring->save.label)};
}

static tactus_status begin(tac_fedex *fedex, tac_federation *federation, tac_error *error)
{
    tac_restoring *restoring = tac_restoring_of(federation);
    TAC_TRY(tac_stage_restore(fedex, federation, error));
    TAC_TRY(match(federation, error));
    restoring->serial = ++fedex->stamps;
    restoring->awaited = TAC_STEP_COMPLETE;
    tac_order_all(federation, order_for(restoring, TAC_ORDER_RESTORE_BEGUN));
    tac_buffer fom = {0};
    tac_fom_pack(restoring->staged->fom, &fom);
    tactus_bytes saved_fom = tac_buffer_bytes(&restoring->save.fom);
    if (tac_bytes_equal(saved_fom, tac_buffer_bytes(&fom)))
        saved_fom.size = 0;
    for (size_t i = 0; i < federation->members.count; i++) {
        tac_member *member = federation->members.items[i];
        const tac_saved_federate *record = restoring->save.federates.items;
        while (record->handle != tac_saving_part_of(member)->successor->handle)
            record++;
        tac_saving_part_of(member)->step = TAC_STEP_READY;
        TAC_TELL(member, saved_state, .handle = record->handle, .fom = tac_buffer_bytes(&fom),
                 .saved_fom = saved_fom, .image = tac_buffer_bytes(&record->image),
                 .state = tac_buffer_bytes(&record->state));
    }
    tac_buffer_release(&fom);
    return TACTUS_OK;
}

static void adopt(const tac_session *session, tac_federation *federation)
{
    tac_save *save = tac_save_in_hand(session);
    tac_restoring *restoring = TAC_NEW(tac_restoring);
    restoring->save = *save;
    tac_set_restoring(federation, restoring);
    *save = (tac_save){0};
}

static tactus_status check_can_restore(const tac_federation *federation, tac_error *error)
{
    TAC_TRY(tac_check_at_rest(federation, "no restore can be asked for", error));
    if (tac_restoring_of(federation))
        return TAC_FAIL(error, TACTUS_RESTORE_IN_PROGRESS,
                        "%s is to start from '%s' once its roster is ready", federation->name,
                        tac_restoring_of(federation)->save.label);
    return tac_check_savable(federation, error);
}

static void request_again(tac_session *session, const tac_frame *call)
{
    if (session->member)
        tac_on_request_restore(session->member, &call->request_restore);
    else
        tac_reject(session, "it resigns before it has had an answer");
}

/* The federation goes on while the save is read, and the request counts as made once it has been.
 */
void tac_on_request_restore(tac_member *member, const tac_request_restore_frame *frame)
{
    tac_session *session = member->session;
    tac_federation *federation = member->federation;
    if (!tac_check_name(session, frame->label))
        return;
    tac_error error;
    tactus_status status = check_can_restore(federation, &error);
    if (status == TACTUS_OK && !tac_save_in_hand(session)) {
        tac_buffer call = {0};
        tac_put_request_restore(&call, frame);
        tac_read_save(session, tac_text_bytes(federation->name), frame->label, call, request_again);
        return;
    }
    if (status == TACTUS_OK) {
        adopt(session, federation);
        if ((status = begin(session->fedex, federation, &error)) != TACTUS_OK)
            tac_restoring_free(federation);
    }
    if (status == TACTUS_OK)
        tac_reply(session, (tactus_bytes){0});
    else
        tac_refuse(session, status, "%s", error.message);
}

static void create_again(tac_session *session, const tac_frame *call)
{
    tac_on_create(session, &call->create);
}

bool tac_restore_defers(tac_session *session, const tac_create_frame *frame)
{
    if (!frame->restore_label.size || tac_save_in_hand(session))
        return false;
    tac_buffer call = {0};
    tac_put_create(&call, frame);
    tac_read_save(session, frame->name, frame->restore_label, call, create_again);
    return true;
}

static bool is_on_roster(const tac_federation *federation, const char *name)
{
    for (size_t i = 0; i < federation->roster.count; i++)
        if (strcmp(federation->roster.items[i].name, name) == 0)
            return true;
    return false;
}

/* The roster becomes the save's federates. The restore counts as one more that is not ready, so
 * that no time passes before it. */
tactus_status tac_restore_preset(tac_session *session, tac_federation *federation, tac_error *error)
{
    tac_fedex *fedex = session->fedex;
    adopt(session, federation);
    tac_restoring *restoring = tac_restoring_of(federation);
    const tac_save *save = &restoring->save;
    restoring->preset = true;
    for (size_t i = 0; federation->roster.count && i < save->federates.count; i++)
        if (!is_on_roster(federation, save->federates.items[i].name))
            return TAC_FAIL(error, TACTUS_COULD_NOT_INITIATE_RESTORE,
                            "the save '%s' has the federate %s, and the roster does not",
                            save->label, save->federates.items[i].name);
    /* Nobody has a handle yet, so the save's can be taken over. */
    tactus_fom *given = federation->fom;
    federation->fom = tac_fom_new();
    tactus_status status = tac_stage_restore(fedex, federation, error);
    if (status == TACTUS_OK)
        status = tac_fom_merge(federation->fom, restoring->staged->fom, error);
    if (status == TACTUS_OK)
        status = tac_fom_merge(federation->fom, given, error);
    tac_fom_free(given);
    TAC_TRY(status);
    tac_federation_free(restoring->staged);
    restoring->staged = NULL;

    while (federation->roster.count)
        free(federation->roster.items[--federation->roster.count].name);
    for (size_t i = 0; i < save->federates.count; i++)
        TAC_PUSH(federation->roster,
                 (tac_roster_entry){.name = tac_copy_text(save->federates.items[i].name)});
    federation->last_handle = (uint32_t)federation->roster.count;
    federation->not_ready = federation->roster.count + 1;
    tac_roster_review(federation);
    return TACTUS_OK;
}

static void give_up(tac_fedex *fedex, tac_federation *federation, tactus_restore_failure reason,
                    const char *message)
{
    const tac_restoring *restoring = tac_restoring_of(federation);
    tac_saving_order_frame frame = order_for(restoring, TAC_ORDER_NOT_RESTORED);
    frame.reason = reason;
    frame.text = tac_text_bytes(message);
    tac_order_all(federation, frame);
    char *line = tac_format("%s was not restored from '%s': %s", federation->name,
                            restoring->save.label, message);
    tac_log_line(fedex->log, TACTUS_LOG_WARNING, "%s", line);
    /* It must not run from the start as if nothing had been asked. */
    if (restoring->preset) {
        federation->aborted = federation->temporary = true;
        for (size_t i = 0; i < federation->members.count; i++)
            tac_dismiss(federation->members.items[i]->session, TACTUS_CONNECTION_LOST, line);
    }
    free(line);
    tac_restoring_free(federation);
}

bool tac_restore_fail(tac_fedex *fedex, tac_federation *federation, tactus_restore_failure reason,
                      const char *message)
{
    if (!tac_restoring_of(federation) || tac_restoring_of(federation)->awaited != TAC_STEP_COMPLETE)
        return false;
    give_up(fedex, federation, reason, message);
    return true;
}

void tac_restore_take_step(tac_member *member, const tac_saving_step_frame *frame)
{
    tac_federation *federation = member->federation;
    tac_saving_step last = tac_saving_part_of(member)->step;
    tac_error why;
    tac_describe_failure(member, frame, &why);
    if (frame->step >= TAC_STEP_REFUSED &&
        tac_restore_fail(member->federation->fedex, federation,
                         frame->step == TAC_STEP_REFUSED
                             ? TACTUS_FEDERATE_REPORTED_FAILURE_DURING_RESTORE
                             : TACTUS_RTI_UNABLE_TO_RESTORE,
                         why.message))
        return;
    if (frame->step != (last == TAC_STEP_COMPLETE ? TAC_STEP_SWAPPED : last + 1) ||
        frame->step > tac_restoring_of(federation)->awaited) {
        tac_reject(member->session, "it takes a step of a restore out of turn");
        return;
    }
    tac_saving_part_of(member)->step = (uint8_t)frame->step;
    member->behind = false;
}

/* From here on the restore cannot fail: a federate that leaves, leaves the restored federation. */
static tac_federation *commit(tac_fedex *fedex, tac_federation *past)
{
    tac_restoring *restoring = tac_restoring_of(past);
    tac_federation *federation = restoring->staged;
    tac_error ignored;
    (void)tac_fom_merge(federation->fom, past->fom, &ignored); /* the MOM may have come meanwhile */
    restoring->staged = NULL;
    restoring->awaited = TAC_STEP_RESUMED;
    tac_set_restoring(federation, restoring);
    federation->temporary = past->temporary;
    tac_set_restoring(past, NULL);
    if (tac_saving_of(past) && tac_saving_of(past)->preset) {
        tac_set_saving(federation, tac_saving_of(past));
        tac_set_saving(past, NULL);
    }
    for (size_t i = 0; i < past->members.count; i++) {
        const tac_member *member = past->members.items[i];
        tac_member *successor = tac_saving_part_of(member)->successor;
        tac_member_bind(successor, member->session);
        successor->behind = true;
    }
    tac_federation_replace(past, federation);
    tac_saving_order_frame frame = order_for(restoring, TAC_ORDER_COMMIT);
    frame.text = tac_text_bytes(federation->key);
    frame.time = federation->time.until;
    tac_order_all(federation, frame);
    tac_reschedule(fedex, federation);
    return federation;
}

static void finish(tac_fedex *fedex, tac_federation *federation)
{
    TAC_NOTIFY(restored, federation);
    tac_order_all(federation, order_for(tac_restoring_of(federation), TAC_ORDER_RESTORED));
    tac_log_line(fedex->log, TACTUS_LOG_INFO, "%s restored from '%s'", federation->name,
                 tac_restoring_of(federation)->save.label);
    TAC_ANNOUNCE_SAVE(completed, federation, &tac_restoring_of(federation)->save);
    TAC_ANNOUNCE_SAVE(schedule_changed, federation);
    tac_restoring_free(federation);
    tac_series_go_on(federation);
}

static void note_stored(tac_fedex *fedex, void *serial, tac_buffer *records, const char *failure)
{
    (void)records;
    for (size_t i = 0; i < fedex->federations.count; i++) {
        tac_restoring *restoring = tac_restoring_of(fedex->federations.items[i]);
        if (restoring && restoring->serial == *(uint64_t *)serial) {
            restoring->stored = true;
            restoring->failure = failure ? tac_copy_text(failure) : NULL;
        }
    }
    free(serial);
}

/* The records go back only when nothing else can fail, since a store in a file keeps them. */
static bool has_stored(tac_fedex *fedex, tac_restoring *restoring)
{
    if (!restoring->storing) {
        restoring->storing = true;
        uint64_t *serial = TAC_NEW(uint64_t);
        *serial = restoring->serial;
        tac_store_fill(fedex, restoring->staged, &restoring->save.records, note_stored, serial);
    }
    return restoring->stored;
}

tac_federation *tac_restore_settle(tac_fedex *fedex, tac_federation *federation)
{
    const tac_restoring *restoring = tac_restoring_of(federation);
    tac_error error;
    if (restoring->awaited == TAC_STEP_NONE) {
        if (federation->not_ready == 1 && federation->members.count &&
            begin(fedex, federation, &error) != TACTUS_OK)
            give_up(fedex, federation, TACTUS_RTI_UNABLE_TO_RESTORE, error.message);
    } else if (!tac_all_have_taken(federation, restoring->awaited)) {
        return federation;
    } else if (restoring->awaited == TAC_STEP_RESUMED) {
        finish(fedex, federation);
    } else if (has_stored(fedex, tac_restoring_of(federation))) {
        if (!restoring->failure)
            return commit(fedex, federation);
        give_up(fedex, federation, TACTUS_RTI_UNABLE_TO_RESTORE, restoring->failure);
    }
    return federation;
}
