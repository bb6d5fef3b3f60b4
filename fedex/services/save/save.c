/* Federation save, and what a restore has in common with it. */
#include "base/pack.h"
#include "base/time_text.h"
#include "core/image.h"
#include "services/save/internal.h"
#include "services/save/series.h"

#include <tactus/save.h>

#define SHOW(federation, value)                                                                    \
    tac_time_format(tac_time_export((federation)->time.type, (value)),                             \
                    (char[TACTUS_TIME_TEXT_SIZE]){0})

void tac_fedex_set_save_storage(tac_fedex *fedex, tac_save_storage *storage)
{
    tac_save_keeper_of(fedex)->storage = storage;
}

void tac_save_release(tac_save *save)
{
    for (size_t i = 0; i < save->federates.count; i++) {
        tac_saved_federate *federate = &save->federates.items[i];
        tac_buffer_release(&federate->image);
        tac_buffer_release(&federate->state);
        free(federate->name);
        free(federate->type);
    }
    TAC_RELEASE(save->federates);
    tac_buffer_release(&save->fom);
    tac_buffer_release(&save->image);
    tac_buffer_release(&save->records);
    free(save->federation);
    free(save->label);
    *save = (tac_save){0};
}

void tac_end_save(tac_federation *federation)
{
    tac_federation_save *saving = tac_saving_of(federation);
    if (saving) {
        tac_save_release(&saving->save);
        for (size_t i = 0; i < saving->followers.count; i++)
            tac_buffer_release(&saving->followers.items[i].log);
        TAC_RELEASE(saving->followers);
    }
    free(saving);
    tac_set_saving(federation, NULL);
    federation->time.pause = TAC_NO_TIME;
    federation->time.changed = true;
}

void tac_order_all(tac_federation *federation, tac_saving_order_frame frame)
{
    for (size_t i = 0; i < federation->members.count; i++)
        tac_put_saving_order(tac_outbox(federation->members.items[i]->session), &frame);
}

bool tac_all_have_taken(const tac_federation *federation, tac_saving_step step)
{
    for (size_t i = 0; i < federation->members.count; i++)
        if (tac_saving_part_of(federation->members.items[i])->step < step)
            return false;
    return true;
}

static bool is_saving(const tac_federation *federation)
{
    return tac_saving_of(federation) && tac_saving_of(federation)->awaited != TAC_STEP_READY;
}

/* It needs no federate any more, and only the disk can make it fail. */
static bool is_being_written(const tac_federation *federation)
{
    return tac_saving_of(federation) && tac_saving_of(federation)->awaited == TAC_STEP_NONE;
}

static bool is_restoring(const tac_federation *federation)
{
    return tac_restoring_of(federation) && tac_restoring_of(federation)->awaited != TAC_STEP_NONE;
}

tactus_status tac_check_at_rest(const tac_federation *federation, const char *action,
                                tac_error *error)
{
    if (is_saving(federation))
        return TAC_FAIL(error, TACTUS_SAVE_IN_PROGRESS,
                        "%s while the save '%s' of %s is in progress", action,
                        tac_saving_of(federation)->save.label, federation->name);
    if (is_restoring(federation))
        return TAC_FAIL(error, TACTUS_RESTORE_IN_PROGRESS,
                        "%s while %s is being restored from '%s'", action, federation->name,
                        tac_restoring_of(federation)->save.label);
    return TACTUS_OK;
}

tactus_status tac_check_save_storage(const tac_fedex *fedex, tac_error *error)
{
    if (tac_save_keeper_of(fedex)->storage)
        return TACTUS_OK;
    return TAC_FAIL(error, TACTUS_COULD_NOT_OPEN_FILE,
                    "the executive has no save folder: give it one with --saves");
}

tactus_status tac_saving_check_join(const tac_federation *federation, tac_error *error)
{
    return tac_check_at_rest(federation, "no federate can join", error);
}

static tac_saving_order_frame order_for(const tac_federation_save *saving, tac_saving_order order)
{
    return (tac_saving_order_frame){.serial = saving->serial,
                                    .order = order,
                                    .label = tac_text_bytes(saving->save.label),
                                    .time = saving->save.time};
}

void tac_saving_admit(tac_member *member, tactus_bytes model)
{
    (void)model;
    if (tac_saving_of(member->federation)) {
        tac_saving_order_frame frame =
            order_for(tac_saving_of(member->federation), TAC_ORDER_SCHEDULE);
        tac_put_saving_order(tac_outbox(member->session), &frame);
    }
}

void tac_reschedule(tac_fedex *fedex, tac_federation *federation)
{
    tac_federation_save *saving = tac_saving_of(federation);
    federation->time.pause = saving ? saving->save.time : TAC_NO_TIME;
    federation->time.changed = true;
    if (saving)
        saving->serial = ++fedex->stamps;
    for (size_t i = 0; i < federation->members.count; i++)
        tac_saving_part_of(federation->members.items[i])->ready = false;
    tac_order_all(federation, saving ? order_for(saving, TAC_ORDER_SCHEDULE)
                                     : (tac_saving_order_frame){.order = TAC_ORDER_SCHEDULE});
}

/* A federate grants itself whatever its bound allows, so it may be anywhere up to that. */
static tactus_status check_time(const tac_federation *federation, const tac_member *asker,
                                tac_time time, tac_error *error)
{
    if (time == TAC_NO_TIME)
        return TACTUS_OK;
    if (time > tac_final_time(federation->time.type))
        return TAC_FAIL(error, TACTUS_INVALID_LOGICAL_TIME, "the save time is past the final time");
    if (time > federation->time.until)
        return TAC_FAIL(error, TACTUS_INVALID_LOGICAL_TIME,
                        "a save at %s would never come, since the run ends at %s",
                        SHOW(federation, time), SHOW(federation, federation->time.until));
    for (size_t i = 0; i < federation->members.count; i++) {
        const tac_member *member = federation->members.items[i];
        if (member != asker && member->time.constrained && member->time.bound.time > time)
            return TAC_FAIL(error, TACTUS_FEDERATE_UNABLE_TO_USE_TIME,
                            "it is too late for a save at %s: %s may have advanced to %s",
                            SHOW(federation, time), member->name,
                            SHOW(federation, member->time.bound.time));
    }
    return TACTUS_OK;
}

tactus_status tac_check_can_save(const tac_federation *federation, const char *label,
                                 tac_error *error)
{
    TAC_TRY(tac_check_at_rest(federation, "no save can be asked for", error));
    TAC_TRY(tac_check_savable(federation, error));
    TAC_TRY(tac_check_save_storage(federation->fedex, error));
    tac_save_storage *storage = tac_save_keeper_of(federation->fedex)->storage;
    return storage->check_names(storage, federation->name, label, error);
}

static void start_save(tac_federation *federation, char *label, tac_time time, bool preset)
{
    tac_end_save(federation);
    tac_federation_save *saving = TAC_NEW(tac_federation_save);
    *saving = (tac_federation_save){
        .awaited = TAC_STEP_READY,
        .preset = preset,
        .save = {tac_copy_text(federation->name), label, federation->time.type, time}};
    tac_set_saving(federation, saving);
    tac_reschedule(federation->fedex, federation);
    TAC_ANNOUNCE_SAVE(schedule_changed, federation);
}

void tac_schedule_save(tac_federation *federation, char *label, tac_time time, bool is_in_series)
{
    start_save(federation, label, time, time != TAC_NO_TIME);
    tac_saving_of(federation)->is_in_series = is_in_series;
}

bool tac_next_save_is_in_series(const tac_federation *federation)
{
    return tac_saving_of(federation) && tac_saving_of(federation)->is_in_series;
}

static tactus_status schedule(tac_federation *federation, const tac_member *asker,
                              const tac_request_save_frame *request, tac_error *error)
{
    char *label = tac_copy_bytes(request->label.data, request->label.size);
    tactus_status status = tac_check_can_save(federation, label, error);
    if (status == TACTUS_OK)
        status = check_time(federation, asker, request->time, error);
    if (status == TACTUS_OK)
        start_save(federation, label, request->time, !asker);
    else
        free(label);
    return status;
}

void tac_on_request_save(tac_member *member, const tac_request_save_frame *frame)
{
    tac_session *session = member->session;
    if (!tac_check_name(session, frame->label))
        return;
    tac_error error;
    tactus_status status = schedule(member->federation, member, frame, &error);
    if (status == TACTUS_OK)
        tac_reply(session, (tactus_bytes){0});
    else
        tac_refuse(session, status, "%s", error.message);
}

tactus_status tac_saving_preset(tac_session *session, tac_federation *federation,
                                const tac_create_frame *frame, tac_error *error)
{
    if (frame->restore_label.size)
        TAC_TRY(tac_restore_preset(session, federation, error));
    const tac_save *start =
        tac_restoring_of(federation) ? &tac_restoring_of(federation)->save : NULL;
    if (start && start->time != TAC_NO_TIME && federation->time.until < start->time)
        return TAC_FAIL(error, TACTUS_LOGICAL_TIME_ALREADY_PASSED,
                        "the run cannot end at %s, since it starts from '%s' at %s",
                        SHOW(federation, federation->time.until), start->label,
                        SHOW(federation, start->time));
    TAC_TRY(tac_series_begin(federation, error));
    if (!frame->save_label.size)
        return TACTUS_OK;
    if (start && start->time != TAC_NO_TIME && frame->save_time < start->time)
        return TAC_FAIL(error, TACTUS_LOGICAL_TIME_ALREADY_PASSED,
                        "a save at %s would never come, since the run starts from '%s' at %s",
                        SHOW(federation, frame->save_time), start->label,
                        SHOW(federation, start->time));
    return schedule(federation, NULL,
                    &(tac_request_save_frame){frame->save_label, frame->save_time}, error);
}

static void log_failure(const tac_fedex *fedex, const tac_save *save, const char *message)
{
    tac_log_line(fedex->log, TACTUS_LOG_WARNING, "%s was not saved as '%s': %s", save->federation,
                 save->label, message);
}

static void fail(const tac_fedex *fedex, tac_federation *federation, tactus_save_failure reason,
                 const char *message)
{
    tac_saving_order_frame frame = order_for(tac_saving_of(federation), TAC_ORDER_NOT_SAVED);
    frame.reason = reason;
    frame.text = tac_text_bytes(message);
    tac_order_all(federation, frame);
    if (!tac_series_note_failure(federation, message,
                                 reason == TACTUS_FEDERATE_RESIGNED_DURING_SAVE))
        log_failure(fedex, &tac_saving_of(federation)->save, message);
    TAC_ANNOUNCE_SAVE(failed, federation, message);
    tac_end_save(federation);
    TAC_ANNOUNCE_SAVE(schedule_changed, federation);
    tac_series_go_on(federation);
}

void tac_on_abort_saving(tac_member *member, const tac_abort_saving_frame *frame)
{
    tac_session *session = member->session;
    tac_federation *federation = member->federation;
    tac_error why;
    tac_error_set(&why, "%s aborted it", member->name);
    if (frame->restore &&
        ((tac_restoring_of(federation) && tac_restoring_of(federation)->storing) ||
         !tac_restore_fail(session->fedex, federation, TACTUS_RESTORE_ABORTED, why.message))) {
        tac_refuse(session, TACTUS_RESTORE_NOT_IN_PROGRESS, "no restore of %s can be aborted",
                   federation->name);
        return;
    }
    if (!frame->restore &&
        (!tac_saving_of(federation) || is_restoring(federation) || is_being_written(federation))) {
        tac_refuse(session, TACTUS_SAVE_NOT_IN_PROGRESS, "no save of %s can be aborted%s",
                   federation->name,
                   is_being_written(federation) ? ": every federate has completed it" : "");
        return;
    }
    if (!frame->restore)
        fail(session->fedex, federation, TACTUS_SAVE_ABORTED, why.message);
    tac_reply(session, (tactus_bytes){0});
}

/* Both kinds of status count the same steps. */
void tac_on_query_saving(tac_member *member, const tac_query_saving_frame *frame)
{
    const tac_federation *federation = member->federation;
    bool active = frame->restore ? is_restoring(federation) : is_saving(federation);
    tac_buffer *list = &member->federation->fedex->list;
    tac_buffer_clear(list);
    for (size_t i = 0; i < federation->members.count; i++) {
        const tac_member *other = federation->members.items[i];
        const tac_member *successor =
            tac_saving_part_of(other)->successor ? tac_saving_part_of(other)->successor : other;
        tac_pack_uint(list, other->handle);
        tac_pack_uint(list, !active ? TACTUS_NO_SAVE_IN_PROGRESS
                            : tac_saving_part_of(other)->step < TAC_STEP_BEGUN
                                ? TACTUS_FEDERATE_INSTRUCTED_TO_SAVE
                            : tac_saving_part_of(other)->step == TAC_STEP_BEGUN
                                ? TACTUS_FEDERATE_SAVING
                                : TACTUS_FEDERATE_WAITING_FOR_FEDERATION_TO_SAVE);
        if (frame->restore)
            tac_pack_uint(list, active ? successor->handle : 0);
    }
    tac_reply(member->session, tac_buffer_bytes(list));
}

void tac_describe_failure(const tac_member *member, const tac_saving_step_frame *frame,
                          tac_error *error)
{
    tac_error_set(error, "%s could not complete it%s%.*s", member->name,
                  frame->data.size ? ": " : "", TAC_TEXT(frame->data));
}

/* A restore sends each federate its share in one frame, with the model before and after. */
static tactus_status check_share(const tac_fedex *fedex, const tac_save *save,
                                 const tac_saved_federate *record, tac_error *error)
{
    size_t size = record->image.size + record->state.size;
    if (size + 2 * save->fom.size + TAC_MIB(1) <= tac_largest_batch(&fedex->limits))
        return TACTUS_OK;
    return TAC_FAIL(error, TACTUS_LIMIT_EXCEEDED,
                    "the state of %s and its undelivered messages take %zu bytes, and the limit "
                    "message_size is %zu",
                    record->name, size, fedex->limits.message_size);
}

static tactus_status collect(const tac_fedex *fedex, tac_federation *federation, tac_error *error)
{
    tac_save *save = &tac_saving_of(federation)->save;
    tac_fom_pack(federation->fom, &save->fom);
    tac_image_federation(&(tac_image){&save->image}, federation);
    for (size_t i = 0; i < federation->members.count; i++) {
        tac_saved_federate *record = &save->federates.items[i];
        record->time = federation->members.items[i]->time.now;
        tac_append_unread(federation->members.items[i], &record->image);
        TAC_TRY(check_share(fedex, save, record, error));
    }
    return TACTUS_OK;
}

/* The last image makes the save at once, since a resignation may follow it in the same turn. */
static void take_step(tac_member *member, const tac_saving_step_frame *frame)
{
    tac_federation *federation = member->federation;
    tac_fedex *fedex = member->federation->fedex;
    tac_federation_save *saving = tac_saving_of(federation);
    tac_saved_federate *record = &saving->save.federates.items[tac_saving_part_of(member)->place];
    tac_saving_part_of(member)->step = (uint8_t)frame->step;
    if (frame->step == TAC_STEP_COMPLETE)
        tac_buffer_append(&record->state, frame->data.data, frame->data.size);
    if (frame->step != TAC_STEP_IMAGE)
        return;
    tac_buffer_append(&record->image, frame->data.data, frame->data.size);
    saving->followers.items[tac_saving_part_of(member)->place].imaged = member->session->read;
    if (!tac_all_have_taken(federation, TAC_STEP_IMAGE))
        return;
    tac_error error;
    if (collect(fedex, federation, &error) != TACTUS_OK) {
        fail(fedex, federation, TACTUS_RTI_UNABLE_TO_SAVE, error.message);
        return;
    }
    saving->awaited = TAC_STEP_NONE;
    federation->logs_output = false;
    if (saving->is_in_series)
        TAC_ANNOUNCE_SAVE(taken, federation, saving->save.label);
    tac_write_save(fedex, federation);
}

/* A step for a save that has ended or been replaced was on its way before the federate knew. */
void tac_on_saving_step(tac_member *member, const tac_saving_step_frame *frame)
{
    tac_federation *federation = member->federation;
    const tac_federation_save *saving = tac_saving_of(federation);
    if (is_restoring(federation) && frame->serial == tac_restoring_of(federation)->serial) {
        tac_restore_take_step(member, frame);
    } else if (!saving || frame->serial != saving->serial || is_being_written(federation)) {
        return;
    } else if (frame->step == TAC_STEP_READY) {
        tac_saving_part_of(member)->ready = true;
    } else if (is_saving(federation) && frame->step >= TAC_STEP_REFUSED) {
        tac_error why;
        tac_describe_failure(member, frame, &why);
        fail(member->federation->fedex, federation,
             frame->step == TAC_STEP_REFUSED ? TACTUS_FEDERATE_REPORTED_FAILURE_DURING_SAVE
                                             : TACTUS_RTI_UNABLE_TO_SAVE,
             why.message);
    } else if (!is_saving(federation) || frame->step != tac_saving_part_of(member)->step + 1U ||
               frame->step > saving->awaited ||
               frame->data.size > member->federation->fedex->limits.message_size) {
        tac_reject(member->session, "it takes a step of a save out of turn");
    } else {
        take_step(member, frame);
    }
}

void tac_saving_forget(tac_member *member, tac_departure departure)
{
    tac_federation *federation = member->federation;
    tac_fedex *fedex = member->federation->fedex;
    tac_error why;
    tac_error_set(&why, "%s %s meanwhile", member->name, departure.lost ? "was lost" : "resigned");
    if (is_saving(federation) && !is_being_written(federation))
        fail(fedex, federation, TACTUS_FEDERATE_RESIGNED_DURING_SAVE, why.message);
    tac_restore_fail(fedex, federation, TACTUS_FEDERATE_RESIGNED_DURING_RESTORE, why.message);
}

static bool is_due(const tac_federation *federation)
{
    const tac_federation_save *saving = tac_saving_of(federation);
    bool any = false;
    for (size_t i = 0; i < federation->members.count; i++) {
        const tac_member *member = federation->members.items[i];
        if (member->time.constrained && !tac_saving_part_of(member)->ready)
            return false;
        any |= member->time.constrained || !saving->preset;
    }
    return any && !tac_restoring_of(federation) &&
           (saving->save.time == TAC_NO_TIME || federation->not_ready == 0);
}

static void initiate(tac_federation *federation)
{
    tac_federation_save *saving = tac_saving_of(federation);
    for (size_t i = 0; i < federation->members.count; i++) {
        tac_member *member = federation->members.items[i];
        tac_saving_part_of(member)->step = TAC_STEP_READY;
        tac_saving_part_of(member)->place = i;
        TAC_PUSH(saving->save.federates,
                 (tac_saved_federate){member->handle, tac_copy_text(member->name),
                                      tac_copy_text(member->type)});
    }
    TAC_EXTEND(saving->followers, federation->members.count);
    saving->awaited = TAC_STEP_IMAGE;
    federation->logs_output = true;
    tac_order_all(federation, order_for(saving, TAC_ORDER_INITIATE));
}

void tac_save_written(tac_fedex *fedex, uint64_t serial, const tac_save *save, const char *failure)
{
    tac_federation *federation = NULL;
    for (size_t i = 0; i < fedex->federations.count; i++)
        if (is_being_written(fedex->federations.items[i]) &&
            tac_saving_of(fedex->federations.items[i])->serial == serial)
            federation = fedex->federations.items[i];
    if (failure && federation)
        fail(fedex, federation, TACTUS_RTI_UNABLE_TO_SAVE, failure);
    else if (failure)
        log_failure(fedex, save, failure);
    else
        tac_log_line(fedex->log, TACTUS_LOG_INFO, "%s saved as '%s'", save->federation,
                     save->label);
    if (failure || !federation)
        return;
    tac_order_all(federation, order_for(tac_saving_of(federation), TAC_ORDER_SAVED));
    TAC_ANNOUNCE_SAVE(completed, federation, save);
    tac_end_save(federation);
    TAC_ANNOUNCE_SAVE(schedule_changed, federation);
    tac_series_go_on(federation);
}

void tac_saving_settle(tac_federation *federation)
{
    if (tac_restoring_of(federation))
        federation = tac_restore_settle(federation->fedex, federation);
    if (tac_saving_of(federation) && !is_saving(federation) && is_due(federation))
        initiate(federation);
}
