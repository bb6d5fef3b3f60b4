/* Federation restore: from its request, through the federates' answers, to the commit. */
#include "services/save/internal.h"

#include "observe/accounting.h"
#include "services/management/management.h"

void tac_restoring_free(tac_fedex *fedex, tac_federation *federation)
{
    tac_restoring *restoring = federation->restoring;
    if (!restoring)
        return;
    for (size_t i = 0; i < federation->members.count; i++)
        federation->members.items[i]->saving.successor = NULL;
    if (restoring->staged)
        tac_discard_federation(fedex, restoring->staged);
    tac_save_release(&restoring->save);
    free(restoring->failure);
    free(restoring);
    federation->restoring = NULL;
    federation->time.changed = true;
}

static void match_by(const tac_federation *present, const tac_federation *staged, bool name)
{
    for (size_t i = 0; i < staged->members.count; i++) {
        tac_member *saved = staged->members.items[i];
        for (size_t j = 0; j < present->members.count && !saved->saving.step; j++) {
            tac_member *member = present->members.items[j];
            if (!member->saving.successor && strcmp(member->type, saved->type) == 0 &&
                (!name || strcmp(member->name, saved->name) == 0)) {
                member->saving.successor = saved;
                saved->saving.step = TAC_STEP_COMPLETE; /* as it will have, at the commit */
            }
        }
    }
}

static tactus_status match(const tac_federation *present, tac_error *error)
{
    const tac_federation *staged = present->restoring->staged;
    const char *label = present->restoring->save.label;
    match_by(present, staged, true);
    match_by(present, staged, false);
    for (size_t i = 0; i < staged->members.count; i++)
        if (!staged->members.items[i]->saving.step)
            return TAC_FAIL(error, TACTUS_COULD_NOT_INITIATE_RESTORE,
                            "the save '%s' has the federate %s of the type '%s', and no joined "
                            "federate is left to take its place",
                            label, staged->members.items[i]->name, staged->members.items[i]->type);
    for (size_t i = 0; i < present->members.count; i++)
        if (!present->members.items[i]->saving.successor)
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
    tac_restoring *restoring = federation->restoring;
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
        while (record->handle != member->saving.successor->handle)
            record++;
        member->saving.step = TAC_STEP_READY;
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
    federation->restoring = TAC_NEW(tac_restoring);
    federation->restoring->save = *save;
    *save = (tac_save){0};
}

static tactus_status check_can_restore(const tac_federation *federation, tac_error *error)
{
    TAC_TRY(tac_check_at_rest(federation, "no restore can be asked for", error));
    if (federation->restoring)
        return TAC_FAIL(error, TACTUS_RESTORE_IN_PROGRESS,
                        "%s is to start from '%s' once its roster is ready", federation->name,
                        federation->restoring->save.label);
    return tac_check_no_stand_ins(federation, error);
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
            tac_restoring_free(session->fedex, federation);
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
    tac_restoring *restoring = federation->restoring;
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
    tac_discard_federation(fedex, restoring->staged);
    restoring->staged = NULL;

    while (federation->roster.count)
        free(federation->roster.items[--federation->roster.count].name);
    for (size_t i = 0; i < save->federates.count; i++)
        TAC_PUSH(federation->roster,
                 (tac_roster_entry){.name = tac_copy_text(save->federates.items[i].name)});
    federation->last_handle = (uint32_t)federation->roster.count;
    federation->not_ready = federation->roster.count + 1;
    return TACTUS_OK;
}

static void give_up(tac_fedex *fedex, tac_federation *federation, tactus_restore_failure reason,
                    const char *message)
{
    const tac_restoring *restoring = federation->restoring;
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
    tac_restoring_free(fedex, federation);
}

bool tac_restore_fail(tac_fedex *fedex, tac_federation *federation, tactus_restore_failure reason,
                      const char *message)
{
    if (!federation->restoring || federation->restoring->awaited != TAC_STEP_COMPLETE)
        return false;
    give_up(fedex, federation, reason, message);
    return true;
}

void tac_restore_take_step(tac_member *member, const tac_saving_step_frame *frame)
{
    tac_federation *federation = member->federation;
    tac_saving_step last = member->saving.step;
    tac_error why;
    tac_describe_failure(member, frame, &why);
    if (frame->step >= TAC_STEP_REFUSED &&
        tac_restore_fail(member->session->fedex, federation,
                         frame->step == TAC_STEP_REFUSED
                             ? TACTUS_FEDERATE_REPORTED_FAILURE_DURING_RESTORE
                             : TACTUS_RTI_UNABLE_TO_RESTORE,
                         why.message))
        return;
    if (frame->step != (last == TAC_STEP_COMPLETE ? TAC_STEP_SWAPPED : last + 1) ||
        frame->step > federation->restoring->awaited) {
        tac_reject(member->session, "it takes a step of a restore out of turn");
        return;
    }
    member->saving.step = (uint8_t)frame->step;
    member->saving.behind = false;
}

/* From here on the restore cannot fail: a federate that leaves, leaves the restored federation. */
static tac_federation *commit(tac_fedex *fedex, tac_federation *past)
{
    tac_restoring *restoring = past->restoring;
    tac_federation *federation = restoring->staged;
    tac_error ignored;
    (void)tac_fom_merge(federation->fom, past->fom, &ignored); /* the MOM may have come meanwhile */
    restoring->staged = NULL;
    restoring->awaited = TAC_STEP_RESUMED;
    federation->restoring = restoring;
    federation->temporary = past->temporary;
    past->restoring = NULL;
    if (past->saving && past->saving->preset) {
        federation->saving = past->saving;
        past->saving = NULL;
    }
    for (size_t i = 0; i < past->members.count; i++) {
        tac_session *session = past->members.items[i]->session;
        session->member = past->members.items[i]->saving.successor;
        session->member->session = session;
        session->member->saving.behind = true;
        if (session->member->report_period) { /* its first is due at once */
            fedex->has_reports = true;
            fedex->next_report = 0;
        }
    }
    for (size_t i = 0; i < fedex->federations.count; i++)
        if (fedex->federations.items[i] == past)
            fedex->federations.items[i] = federation;
    tac_accounting_hand_over(past, federation);
    tac_taps_hand_over(past, federation);
    tac_discard_federation(fedex, past);
    tac_saving_order_frame frame = order_for(restoring, TAC_ORDER_COMMIT);
    frame.text = tac_text_bytes(federation->key);
    frame.time = federation->time.until;
    tac_order_all(federation, frame);
    tac_reschedule(fedex, federation);
    return federation;
}

/* Every federate listens by now, so each can be told where the others do. */
static void finish(tac_fedex *fedex, tac_federation *federation)
{
    for (size_t i = 0; i < federation->members.count; i++)
        tac_direct_admit(federation->members.items[i]);
    tac_taps_start_over(federation);
    tac_order_all(federation, order_for(federation->restoring, TAC_ORDER_RESTORED));
    tac_log_line(fedex->log, TACTUS_LOG_INFO, "%s restored from '%s'", federation->name,
                 federation->restoring->save.label);
    tac_management_saves_changed(federation, &federation->restoring->save);
    tac_management_saves_changed(federation, NULL);
    tac_restoring_free(fedex, federation);
}

static void note_stored(tac_fedex *fedex, void *serial, tac_buffer *records, const char *failure)
{
    (void)records;
    for (size_t i = 0; i < fedex->federations.count; i++) {
        tac_restoring *restoring = fedex->federations.items[i]->restoring;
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
    const tac_restoring *restoring = federation->restoring;
    tac_error error;
    if (restoring->awaited == TAC_STEP_NONE) {
        if (federation->not_ready == 1 && federation->members.count &&
            begin(fedex, federation, &error) != TACTUS_OK)
            give_up(fedex, federation, TACTUS_RTI_UNABLE_TO_RESTORE, error.message);
    } else if (!tac_all_have_taken(federation, restoring->awaited)) {
        return federation;
    } else if (restoring->awaited == TAC_STEP_RESUMED) {
        finish(fedex, federation);
    } else if (has_stored(fedex, federation->restoring)) {
        if (!restoring->failure)
            return commit(fedex, federation);
        give_up(fedex, federation, TACTUS_RTI_UNABLE_TO_RESTORE, restoring->failure);
    }
    return federation;
}
