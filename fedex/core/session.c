/* Sessions: the greeting, refusals, and the dispatch of frames. */
#include "base/c_locale.h"
#include "core/credit.h"
#include "core/job.h"
#include "core/limits.h"
#include "core/member.h"

#include <stdarg.h>
#include <stdio.h>

void tac_sessions_remove(tac_sessions *sessions, const tac_session *session)
{
    for (size_t i = sessions->count; i-- > 0;)
        if (sessions->items[i] == session)
            TAC_REMOVE(*sessions, i);
}

void tac_session_close(tac_session *session)
{
    tac_fedex *fedex = session->fedex;
    if (session->job)
        session->job->caller = NULL;
    TAC_NOTIFY_BACKWARDS(closing, session);
    if (session->member)
        tac_member_leave(session->member, !session->member->leaves_objects, true);
    tac_sessions_remove(&fedex->sessions, session);
    if (session->relay)
        tac_relayed_close(session);
    tac_sessions_remove(&fedex->with_output, session);
    tac_sessions_remove(&fedex->owed, session);
    fedex->unheard -= !tac_is_heard(session);
    tac_connection_detach(session);
    tac_buffer_release(&session->outbox);
    free(session);
}

tac_session *tac_session_open(tac_connection *connection, void *destination)
{
    tac_fedex *fedex = connection->fedex;
    tac_session *session = tac_allocate(1, tac_fedex_registry.sizes.session);
    session->fedex = fedex;
    session->destination = destination;
    fedex->unheard += !tac_is_heard(session);
    tac_connection_attach(connection, session);
    TAC_PUSH(fedex->sessions, session);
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

static void on_hello(tac_session *session, const tac_hello_frame *frame)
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

static void on_ping(tac_session *session, const tac_ping_frame *frame)
{
    (void)frame;
    tac_reply(session, (tactus_bytes){0});
}

#define DISPATCH(number, constant, name, traits, fields)                                           \
    case number: tac_fedex_registry.handlers.name(sender, &frame->name); return true;

static bool dispatch_for_member(tac_member *sender, const tac_frame *frame)
{
    if (sender->behind && tac_frame_is(frame->type, TAC_DROPPED_AFTER_RESTORE))
        return true;
    switch (frame->type) {
        TAC_MEMBER_FRAMES(DISPATCH, TAC_NO_FIELD)
    case TAC_FRAME_MESSAGE: tac_fedex_registry.handlers.message(sender, frame); return true;
    default: return false;
    }
}

static bool dispatch(tac_session *sender, const tac_frame *frame)
{
    if (sender->member && dispatch_for_member(sender->member, frame))
        return true;
    if (!sender->greeted && frame->type != TAC_FRAME_HELLO)
        return false;
    if (sender->relay && !sender->slot) /* it has become one in this batch */
        return false;
    switch (frame->type) {
        TAC_CONNECTION_FRAMES(DISPATCH, TAC_NO_FIELD)
    default: return false;
    }
}

/* The rarer frames are shown even with no watcher, so that one that comes later finds them counted.
 */
static inline void show_to_watchers(const tac_session *session, const tac_frame *frame)
{
    if (!session->member || session->rejected ||
        ((frame->type == TAC_FRAME_MESSAGE || frame->type == TAC_FRAME_REQUEST) &&
         !session->member->federation->watchers))
        return;
    for (tac_frame_watcher *const *watcher = tac_fedex_registry.watchers; *watcher; watcher++)
        (*watcher)(session->member, frame);
}

void tac_fedex_receive(tac_session *session, tactus_bytes batch)
{
    if (session->relay && !session->slot) {
        tac_relayed_receive(session, batch);
        return;
    }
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
        else
            show_to_watchers(session, &frame);
        session->handled += frame.raw.size;
        tac_limit_backlog(session);
    }
    tac_credit_note(session);
}

tac_fedex_service tac_fedex_session_service = {
    .handlers =
        {
            .hello = on_hello,
            .ping = on_ping,
            .relay = tac_on_relay,
            .receipt = tac_on_receipt,
        },
};
