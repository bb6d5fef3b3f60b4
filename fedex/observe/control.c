#include "observe/control.h"

#include "base/pack.h"
#include "core/roster.h"
#include "observe/tap.h"
#include "services/pace.h"
#include "services/save/save.h"
#include "wire/control.h"

typedef struct control_part {
    TAC_VECTOR(char *) removed;
    /* The operator's save, until it ends. */
    char *label;
    tac_session *caller; /* null if nobody waits for it */
    char *later_label;   /* of the save that it has put aside, if any */
    tac_time later_time;
    bool later_is_in_series;
} control_part;

static control_part *part_in(const tac_federation *federation)
{
    return TAC_PART(tac_fedex_control_service, federation, federation);
}

static tac_controllers *controllers_of(const tac_fedex *fedex)
{
    return TAC_PART(tac_fedex_control_service, executive, fedex);
}

typedef struct session_part {
    uint64_t challenge; /* the number in the one that it has yet to answer, or zero */
    char *place;        /* the roster's name for its member, if that has joined under another */
} session_part;

static session_part *part_of(const tac_session *session)
{
    return TAC_PART(tac_fedex_control_service, session, session);
}

void tac_fedex_set_controllers(tac_fedex *fedex, const tac_controllers *controllers)
{
    *controllers_of(fedex) = *controllers;
}

static tactus_bytes write_challenge(const tac_session *session)
{
    const tac_controllers *controllers = controllers_of(session->fedex);
    tac_buffer *list = &session->fedex->list;
    tac_buffer_clear(list);
    if (controllers->have_proven) {
        tac_buffer_append(list, controllers->salt, sizeof controllers->salt);
        tac_pack_uint(list, part_of(session)->challenge);
    }
    return tac_buffer_bytes(list);
}

static void on_ask_challenge(tac_session *session, const tac_ask_challenge_frame *frame)
{
    (void)frame;
    part_of(session)->challenge = ++session->fedex->stamps;
    tac_reply(session, write_challenge(session));
}

static bool may_control(tac_session *session, const tac_control_frame *frame)
{
    const tac_controllers *controllers = controllers_of(session->fedex);
    if (!controllers->have_proven)
        return true;
    tac_buffer statement = {0};
    tac_put_statement(&statement, write_challenge(session), *frame);
    bool proven =
        part_of(session)->challenge &&
        controllers->have_proven(controllers->context, tac_buffer_bytes(&statement), frame->proof);
    part_of(session)->challenge = 0;
    tac_buffer_release(&statement);
    return proven;
}

/* Null if the session has been refused. */
static tac_federation *federation_for(tac_session *session, tactus_bytes name)
{
    const tac_fedex *fedex = session->fedex;
    if (name.size)
        return tac_existing_federation(session, name);
    if (session->member)
        return session->member->federation;
    if (fedex->federations.count == 1)
        return tac_existing_federation(session, tac_text_bytes(fedex->federations.items[0]->name));
    if (fedex->federations.count)
        tac_refuse(session, TACTUS_INVALID_ARGUMENT,
                   "the executive has %zu federations, among them '%s' and '%s': name one",
                   fedex->federations.count, fedex->federations.items[0]->name,
                   fedex->federations.items[1]->name);
    else
        tac_refuse(session, TACTUS_FEDERATION_EXECUTION_DOES_NOT_EXIST,
                   "the executive has no federations");
    return NULL;
}

static void forget_save(control_part *self)
{
    free(self->label);
    free(self->later_label);
    self->label = self->later_label = NULL;
    self->caller = NULL;
}

static void answer_caller(const tac_federation *federation, const char *failure)
{
    control_part *self = part_in(federation);
    if (self->caller && failure)
        tac_refuse(self->caller, TACTUS_SAVE_NOT_IN_PROGRESS, "%s was not saved as '%s': %s",
                   federation->name, self->label, failure);
    else if (self->caller)
        tac_reply(self->caller, (tactus_bytes){0});
    self->caller = NULL;
}

static void save_completed(tac_federation *federation, const tac_save *save)
{
    (void)save;
    answer_caller(federation, NULL);
}

static void save_failed(tac_federation *federation, const char *reason)
{
    answer_caller(federation, reason);
}

/* No constrained federate has been granted anything since the later save was put aside, so it is
 * not too late for that one. */
static void schedule_changed(tac_federation *federation)
{
    control_part *self = part_in(federation);
    if (!self->label)
        return;
    answer_caller(federation, "a federate has asked for another save");
    char *later = self->later_label;
    self->later_label = NULL;
    forget_save(self);
    if (later && !tac_next_save(federation))
        tac_schedule_save(federation, later, self->later_time, self->later_is_in_series);
    else
        free(later);
}

static void save(tac_session *session, tac_federation *federation, tactus_bytes name)
{
    control_part *self = part_in(federation);
    const tac_save *next = tac_next_save(federation);
    char *label = tac_copy_bytes(name.data, name.size);
    tac_error error;
    tactus_status status = tac_check_can_save(federation, label, &error);
    if (status == TACTUS_OK && next && next->time == TAC_NO_TIME)
        status = TAC_FAIL(&error, TACTUS_SAVE_IN_PROGRESS,
                          "the save '%s' is still waiting for the federates", next->label);
    if (status == TACTUS_OK && (federation->members.count == 0 || federation->not_ready))
        status = TAC_FAIL(&error, TACTUS_INVALID_ARGUMENT,
                          "%s cannot be saved before its federates are there", federation->name);
    if (status != TACTUS_OK) {
        tac_refuse(session, status, "%s", error.message);
        free(label);
        return;
    }
    char *later_label = next ? tac_copy_text(next->label) : NULL;
    tac_time later_time = next ? next->time : TAC_NO_TIME;
    self->later_is_in_series = tac_next_save_is_in_series(federation);
    tac_schedule_save(federation, tac_copy_text(label), TAC_NO_TIME, false);
    self->label = label;
    self->later_label = later_label;
    self->later_time = later_time;
    if (session->member && session->member->federation == federation)
        tac_reply(session, (tactus_bytes){0});
    else
        self->caller = session;
}

void tac_list_removed(const tac_federation *federation, tac_buffer *names)
{
    const control_part *self = part_in(federation);
    for (size_t i = 0; i < self->removed.count; i++)
        tac_pack_text(names, tac_text_bytes(self->removed.items[i]));
}

static void admitted(tac_member *member, const tac_join_frame *frame)
{
    bool renamed =
        frame->place.size && !tac_bytes_equal(frame->place, tac_text_bytes(member->name));
    free(part_of(member->session)->place);
    part_of(member->session)->place =
        renamed ? tac_copy_bytes(frame->place.data, frame->place.size) : NULL;
    control_part *self = part_in(member->federation);
    for (size_t i = self->removed.count; i-- > 0;) {
        if (strcmp(self->removed.items[i], member->name) == 0) {
            free(self->removed.items[i]);
            TAC_REMOVE(self->removed, i);
        }
    }
}

/* The handle of the roster's entry of that name if it is still awaited, or zero. */
static uint32_t awaited_handle(const tac_federation *federation, tactus_bytes name)
{
    for (size_t i = 0; i < federation->roster.count; i++)
        if (!federation->roster.items[i].ready &&
            tac_bytes_equal(tac_text_bytes(federation->roster.items[i].name), name))
            return (uint32_t)i + 1;
    return 0;
}

static void remove_federate(tac_session *session, tac_federation *federation, tactus_bytes name)
{
    tac_member *member = tac_map_get_name(&federation->members_by_name, name);
    uint32_t awaited = member ? 0 : awaited_handle(federation, name);
    if (!member && !awaited) {
        tac_refuse(session, TACTUS_NAME_NOT_FOUND, "the federation '%s' has no federate '%.*s'",
                   federation->name, TAC_TEXT(name));
        return;
    }
    if (member && tac_tap_part_of(member->session)->driver) {
        tac_refuse(session, TACTUS_INVALID_ARGUMENT,
                   "%s is part of a replay, and cannot be removed", member->name);
        return;
    }
    tac_reply(session, (tactus_bytes){0});
    TAC_PUSH(part_in(federation)->removed, tac_copy_bytes(name.data, name.size));
    tac_log_line(session->fedex->log, TACTUS_LOG_WARNING, "an operator has removed %.*s from %s",
                 TAC_TEXT(name), federation->name);
    if (!member) {
        tac_roster_excuse(federation, awaited);
        tac_tap_readiness(federation);
        return;
    }
    if (part_of(member->session)->place) /* the launcher knows it by that name */
        TAC_PUSH(part_in(federation)->removed, tac_copy_text(part_of(member->session)->place));
    tac_dismiss(member->session, TACTUS_FEDERATE_NOT_EXECUTION_MEMBER,
                "an operator has removed it");
    tac_member_leave(member, !member->leaves_objects, false);
}

static void destroy(tac_session *session, tac_federation *federation)
{
    static const char REASON[] = "an operator has destroyed the federation";
    tac_reply(session, (tactus_bytes){0});
    tac_log_line(session->fedex->log, TACTUS_LOG_WARNING, "an operator has destroyed %s",
                 federation->name);
    answer_caller(federation, REASON);
    forget_save(part_in(federation));
    federation->aborted = true;
    federation->temporary = false;
    for (size_t i = 0; i < federation->members.count; i++) {
        tac_session *own = federation->members.items[i]->session;
        tac_session *driver = tac_tap_part_of(own)->driver;
        tac_dismiss(driver ? driver : own, TACTUS_CONNECTION_LOST, REASON);
    }
    while (federation->members.count) {
        tac_member *member = federation->members.items[federation->members.count - 1];
        if (tac_tap_part_of(member->session)->driver)
            tac_stand_ins_end(tac_tap_part_of(member->session)->driver, true);
        else
            tac_member_leave(member, true, true);
    }
    tac_federation_destroy(federation);
}

static void on_control(tac_session *session, const tac_control_frame *frame)
{
    double speed = tac_time_double(frame->speed);
    if (frame->action >= TAC_CONTROL_ACTIONS || !tac_is_speed(speed))
        tac_reject(session, "it gives a command that does not exist");
    if (frame->action == TAC_CONTROL_SAVE || frame->action == TAC_CONTROL_REMOVE)
        tac_check_name(session, frame->name);
    if (session->rejected)
        return;
    if (!may_control(session, frame)) {
        tac_refuse(session, TACTUS_UNAUTHORIZED,
                   "the executive takes commands only from its controllers, and this key is not "
                   "among them");
        return;
    }
    tac_federation *federation = federation_for(session, frame->federation);
    if (!federation)
        return;
    switch (frame->action) {
    case TAC_CONTROL_SAVE: save(session, federation, frame->name); return;
    case TAC_CONTROL_REMOVE: remove_federate(session, federation, frame->name); return;
    case TAC_CONTROL_DESTROY: destroy(session, federation); return;
    case TAC_CONTROL_SPEED: tac_set_speed(federation, speed); break;
    default: tac_set_paused(federation, frame->action == TAC_CONTROL_PAUSE); break;
    }
    tac_reply(session, (tactus_bytes){0});
}

static void tell_taps(tac_federation *federation)
{
    const tac_tapping *tapping = tac_tapping_of(federation);
    for (size_t i = 0; i < tapping->taps.count; i++)
        tac_tell_pace(tapping->taps.items[i], federation);
}

static void closing(tac_session *session)
{
    const tac_fedex *fedex = session->fedex;
    free(part_of(session)->place);
    for (size_t i = 0; i < fedex->federations.count; i++)
        if (part_in(fedex->federations.items[i])->caller == session)
            part_in(fedex->federations.items[i])->caller = NULL;
}

static void replaced(tac_federation *past, tac_federation *restored)
{
    part_in(restored)->removed = part_in(past)->removed;
    memset(&part_in(past)->removed, 0, sizeof part_in(past)->removed);
}

static void free_federation(tac_federation *federation)
{
    control_part *self = part_in(federation);
    answer_caller(federation, "it has been destroyed or restored");
    forget_save(self);
    for (size_t i = 0; i < self->removed.count; i++)
        free(self->removed.items[i]);
    TAC_RELEASE(self->removed);
}

tac_fedex_service tac_fedex_control_service = {
    .sizes = {.executive = sizeof(tac_controllers),
              .session = sizeof(session_part),
              .federation = sizeof(control_part)},
    .handlers =
        {
            .ask_challenge = on_ask_challenge,
            .control = on_control,
        },
    .listens = {TAC_SAVE_EVENTS(.completed = save_completed, .failed = save_failed,
                                .schedule_changed = schedule_changed),
                TAC_PACE_EVENTS(.changed = tell_taps)},
    .admitted = admitted,
    .replaced = replaced,
    .closing = closing,
    .free_federation = free_federation,
};
