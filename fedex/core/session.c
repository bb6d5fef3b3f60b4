/* Connections: the greeting, the dispatch of frames, and the end of a turn. */
#include "observe/accounting.h"
#include "base/c_locale.h"
#include "core/job.h"

#include <stdarg.h>
#include <stdio.h>

tac_fedex *tac_fedex_new(const char *local_socket, tac_log log, tac_fedex_output *output)
{
    tac_fedex *fedex = TAC_NEW(tac_fedex);
    fedex->local_socket = tac_copy_text(local_socket);
    fedex->log = log;
    fedex->output = output;
    fedex->limits = TAC_DEFAULT_LIMITS;
    return fedex;
}

void tac_fedex_set_terms(tac_fedex *fedex, tactus_bytes frame)
{
    tac_buffer_clear(&fedex->terms);
    tac_buffer_append(&fedex->terms, frame.data, frame.size);
}

static void remove_session(tac_sessions *sessions, const tac_session *session)
{
    for (size_t i = sessions->count; i-- > 0;)
        if (sessions->items[i] == session)
            TAC_REMOVE(*sessions, i);
}

bool tac_members_have(const tac_members *members, const tac_member *member)
{
    for (size_t i = 0; i < members->count; i++)
        if (members->items[i] == member)
            return true;
    return false;
}

bool tac_members_remove(tac_members *members, const tac_member *member)
{
    for (size_t i = 0; i < members->count; i++) {
        if (members->items[i] == member) {
            TAC_REMOVE(*members, i);
            return true;
        }
    }
    return false;
}

static void free_session(tac_session *session)
{
    tac_fedex *fedex = session->fedex;
    if (session->job)
        session->job->caller = NULL;
    tac_tap_close(session, true);
    if (session->member)
        tac_member_leave(session->member, !session->member->leaves_objects, true);
    remove_session(&fedex->sessions, session);
    remove_session(&fedex->with_output, session);
    remove_session(&fedex->owed, session);
    tac_buffer_release(&session->outbox);
    free(session);
}

static void ignore_line(tactus_log_level level, const char *line, void *context)
{
    (void)level, (void)line, (void)context;
}

void tac_fedex_free(tac_fedex *fedex)
{
    if (!fedex)
        return;
    fedex->log.function = ignore_line; /* the federates are not the ones that are lost */
    while (fedex->sessions.count)
        free_session(fedex->sessions.items[fedex->sessions.count - 1]);
    for (size_t i = 0; i < fedex->federations.count; i++)
        tac_federation_free(fedex, fedex->federations.items[i]);
    tac_accounting_free(fedex->accounting);
    TAC_RELEASE(fedex->federations);
    TAC_RELEASE(fedex->sessions);
    TAC_RELEASE(fedex->with_output);
    TAC_RELEASE(fedex->owed);
    TAC_RELEASE(fedex->attributes);
    TAC_RELEASE(fedex->receivers);
    tac_buffer_release(&fedex->list);
    tac_buffer_release(&fedex->terms);
    free(fedex->local_socket);
    free(fedex);
}

tac_session *tac_fedex_open(tac_fedex *fedex, void *connection, tactus_link_kind link)
{
    tac_session *session = TAC_NEW(tac_session);
    session->fedex = fedex;
    session->connection = connection;
    session->link = link;
    TAC_PUSH(fedex->sessions, session);
    if (connection) /* a stand-in has none */
        tac_limit_unjoined(session);
    return session;
}

void tac_dismiss(tac_session *session, tactus_status status, const char *reason)
{
    if (!session->rejected)
        TAC_PUT(tac_outbox(session), close, .status = status, .reason = tac_text_bytes(reason));
    session->rejected = true;
}

static void reject_as(tac_session *session, tactus_status status, const char *reason)
{
    if (!session->rejected)
        tac_log_line(session->fedex->log, TACTUS_LOG_WARNING, "closing the connection of %s: %s",
                     session->member ? session->member->name : "a program that has not joined",
                     reason);
    tac_dismiss(session, status, reason);
}

void tac_reject(tac_session *session, const char *format, ...)
{
    tac_error reason;
    va_list arguments;
    va_start(arguments, format);
    (void)tac_vsnprintf(reason.message, sizeof reason.message, format, arguments);
    va_end(arguments);
    reject_as(session, TACTUS_CONNECTION_LOST, reason.message);
}

void tac_reply(tac_session *session, tactus_bytes data)
{
    TAC_PUT(tac_outbox(session), reply, .status = TACTUS_OK, .data = data);
}

void tac_refuse(tac_session *session, tactus_status status, const char *format, ...)
{
    tac_error reason;
    va_list arguments;
    va_start(arguments, format);
    (void)tac_vsnprintf(reason.message, sizeof reason.message, format, arguments);
    va_end(arguments);
    TAC_PUT(tac_outbox(session), reply, .status = status,
            .message = tac_text_bytes(reason.message));
}

bool tac_check_name(tac_session *session, tactus_bytes name)
{
    if (name.size == 0 || name.size > session->fedex->limits.name_size)
        tac_reject(session, "a name of %zu bytes is outside the limits", name.size);
    return !session->rejected;
}

void tac_on_hello(tac_session *session, const tac_hello_frame *frame)
{
    if (session->greeted || !tac_bytes_equal(frame->protocol, tac_text_bytes(TAC_PROTOCOL_NAME))) {
        tac_reject(session, "its greeting is malformed");
    } else if (frame->version != TAC_PROTOCOL_VERSION) {
        char *reason =
            tac_format("protocol version mismatch: the federate speaks version %u, and the "
                       "executive (Tactus " TAC_VERSION ") version %d",
                       frame->version, TAC_PROTOCOL_VERSION);
        reject_as(session, TACTUS_PROTOCOL_VERSION_MISMATCH, reason);
        free(reason);
    } else {
        session->greeted = true;
        TAC_PUT(tac_outbox(session), welcome, .version = TAC_PROTOCOL_VERSION,
                .local_socket = tac_text_bytes(session->fedex->local_socket));
        tac_buffer_append(&session->outbox, session->fedex->terms.data, session->fedex->terms.size);
        const tactus_limits *limits = &session->fedex->limits;
        TAC_PUT(&session->outbox, limits, .message_size = limits->message_size,
                .fom_size = limits->fom_size, .name_size = limits->name_size,
                .queued_bytes = limits->queued_bytes, .objects = limits->objects,
                .names = limits->names, .regions = limits->regions, .points = limits->points);
    }
}

void tac_on_ping(tac_session *session, const tac_ping_frame *frame)
{
    (void)frame;
    tac_reply(session, (tactus_bytes){0});
}

#define DISPATCH(number, constant, name, traits, fields)                                           \
    case number: tac_on_##name(sender, &frame->name); return true;

static bool dispatch_for_member(tac_member *sender, const tac_frame *frame)
{
    if (sender->saving.behind && tac_frame_is(frame->type, TAC_DROPPED_AFTER_RESTORE))
        return true;
    switch (frame->type) {
        TAC_MEMBER_FRAMES(DISPATCH, TAC_NO_FIELD)
    case TAC_FRAME_MESSAGE: tac_on_message(sender, frame); return true;
    default: return false;
    }
}

static bool dispatch(tac_session *sender, const tac_frame *frame)
{
    if (sender->member && dispatch_for_member(sender->member, frame))
        return true;
    if (!sender->greeted && frame->type != TAC_FRAME_HELLO)
        return false;
    switch (frame->type) {
        TAC_CONNECTION_FRAMES(DISPATCH, TAC_NO_FIELD)
    default: return false;
    }
}

/* The rarer frames are counted even with no tap, for one that comes later. */
static inline bool may_be_tapped(const tac_session *session, tac_frame_type type)
{
    return session->member && !session->rejected &&
           ((type != TAC_FRAME_MESSAGE && type != TAC_FRAME_REQUEST) ||
            session->member->federation->tapping.taps.count);
}

void tac_fedex_receive(tac_session *session, tactus_bytes batch)
{
    tac_reader reader = tac_reader_of(batch);
    while (reader.left && !session->rejected) {
        tac_frame frame;
        if (!tac_read_frame(&reader, &frame)) {
            tac_reject(session, "it sent a malformed frame");
            return;
        }
        if (frame.raw.size > TAC_MIB(1) && !tac_check_size(session, &frame))
            return;
        session->frames_received++;
        if (!dispatch(session, &frame))
            tac_reject(session, "it sent a %s frame out of place", tac_frame_name(frame.type));
        else if (may_be_tapped(session, frame.type))
            tac_tap_note(session->member, &frame);
        session->handled += frame.raw.size;
        tac_limit_backlog(session);
    }
    tac_credit_note(session);
}

void tac_fedex_close(tac_session *session, const char *fault)
{
    if (fault) {
        tac_reject(session, "%s", fault);
        session->fedex->output(session->connection, tac_buffer_bytes(&session->outbox), false);
    }
    free_session(session);
}

/* A rejected federate leaves first, since that can move the others' bounds, or dismiss them. */
static void close_rejected(tac_fedex *fedex)
{
    for (size_t i = fedex->with_output.count; i-- > 0;) {
        tac_session *session = fedex->with_output.items[i];
        tac_limit_backlog(session);
        if (session->rejected) {
            if (!session->tap.driver)
                fedex->output(session->connection, tac_buffer_bytes(&session->outbox), true);
            free_session(session);
            i = fedex->with_output.count;
        }
    }
}

/* A failed restore can dismiss federates, and their leaving can free a federation. */
static void settle_saves(tac_fedex *fedex)
{
    bool any = false;
    for (size_t i = 0; i < fedex->federations.count; i++) {
        tac_federation *federation = fedex->federations.items[i];
        if (federation->saving || federation->restoring) {
            tac_saving_settle(fedex, federation);
            any = true;
        }
    }
    if (any)
        close_rejected(fedex);
}

void tac_fedex_settle(tac_fedex *fedex)
{
    close_rejected(fedex);
    settle_saves(fedex);
    for (size_t i = 0; i < fedex->federations.count; i++)
        if (fedex->federations.items[i]->time.changed)
            tac_time_settle(fedex->federations.items[i]);
    tac_stand_ins_read(fedex);
    tac_credit_settle(fedex);
    for (size_t i = 0; i < fedex->with_output.count; i++) {
        tac_session *session = fedex->with_output.items[i];
        if (session->member && session->member->federation->saving)
            tac_saving_note_output(session->member);
        if (!session->tap.driver)
            fedex->output(session->connection, tac_buffer_bytes(&session->outbox), false);
        session->flushed += session->outbox.size;
        session->listed = false;
        session->kept = 0;
        tac_buffer_clear(&session->outbox);
    }
    fedex->with_output.count = 0;
}
