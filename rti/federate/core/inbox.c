/* Frames from the executive: each changes the state at once, or is queued for its callback. */
#include "base/c_locale.h"
#include "federate/io/direct/direct.h"

#include <stdarg.h>
#include <stdio.h>

void tac_lose(tactus_federate *federate, tactus_status status, const char *format, ...)
{
    if (federate->lost)
        return;
    federate->lost = status;
    va_list arguments;
    va_start(arguments, format);
    (void)tac_vsnprintf(federate->loss.message, sizeof federate->loss.message, format, arguments);
    va_end(arguments);
}

static void keep_reply(tactus_federate *federate, tactus_status status, tactus_bytes data)
{
    federate->reply.arrived = true;
    federate->reply.status = status;
    tac_buffer_clear(&federate->reply.data);
    tac_buffer_append(&federate->reply.data, data.data, data.size);
}

static void take_welcome(tactus_federate *federate, const tac_welcome_frame *frame)
{
    if (frame->version != TAC_PROTOCOL_VERSION)
        tac_lose(federate, TACTUS_PROTOCOL_VERSION_MISMATCH,
                 "protocol version mismatch: the federate (Tactus " TAC_VERSION
                 ") speaks version %d, "
                 "and the executive version %u",
                 TAC_PROTOCOL_VERSION, frame->version);
    keep_reply(federate, TACTUS_OK, frame->local_socket);
}

static void take_terms(tac_terms *terms, const tac_terms_frame *frame)
{
    terms->silence = frame->silence <= INT64_MAX / 2 ? (int64_t)frame->silence : 0;
    terms->insecure = frame->insecure;
    tac_buffer_clear(&terms->allowed);
    tac_buffer_append(&terms->allowed, frame->allowed.data, frame->allowed.size);
}

static void take_close(tactus_federate *federate, const tac_close_frame *frame)
{
    if (frame->status == TACTUS_PROTOCOL_VERSION_MISMATCH)
        tac_lose(federate, TACTUS_PROTOCOL_VERSION_MISMATCH, "%.*s", TAC_TEXT(frame->reason));
    else
        tac_lose(federate, TACTUS_CONNECTION_LOST,
                 "connection lost: the executive has dropped this federate, because %.*s",
                 TAC_TEXT(frame->reason));
}

/* Each function from here on returns false if the frame cannot be right. */

static bool take_limits(tactus_federate *federate, const tac_limits_frame *frame)
{
    tac_error error;
    federate->limits = (tactus_limits){.message_size = frame->message_size,
                                       .fom_size = frame->fom_size,
                                       .name_size = frame->name_size,
                                       .queued_bytes = frame->queued_bytes,
                                       .objects = frame->objects,
                                       .names = frame->names,
                                       .regions = frame->regions,
                                       .points = frame->points};
    return tac_limits_complete(&federate->limits, &error) == TACTUS_OK;
}

static bool take_message(tac_membership *member, const tac_frame *frame)
{
    const tac_message_frame *message = &frame->message;
    tac_peer *sender = tac_map_get(&member->peers, message->sender);
    /* Only the RTI's own messages have no sender, and they are plain. */
    if ((!sender && (message->sender || message->stamp || member->next_is_retractable)) ||
        !tac_is_possible(member, message))
        return false;
    tac_event *event = tac_keep(member, frame, sender);
    if (member->next_is_retractable)
        tac_note_retractable(member, event);
    tac_file_routed(member, event);
    return true;
}

static bool take_discovery(tac_membership *member, const tac_frame *frame)
{
    const tac_discover_frame *discover = &frame->discover;
    if (!tac_fom_has_class(&member->fom->objects, discover->class_id) ||
        (tac_object_producer(discover->object) == member->handle &&
         (uint32_t)discover->object > member->registered) ||
        tac_map_get(&member->objects, discover->object))
        return false;
    tac_object_add(member, discover->object, discover->class_id, discover->name);
    tac_line_push(&member->notices, tac_keep(member, frame, NULL));
    return true;
}

static bool take_departure(tactus_federate *federate, const tac_frame *frame)
{
    tac_membership *member = federate->member;
    tac_peer *peer = tac_map_get(&member->peers, frame->peer_left.handle);
    if (!peer || peer->left || peer->handle == member->handle)
        return false;
    if (member->direct)
        tac_route_close(federate, peer);
    tac_line_push(&member->notices, tac_keep(member, frame, peer));
    peer->left = true;
    peer->mentions--;
    return true;
}

/* A new class or a new peer, which a body on a direct route may have outrun. */
static bool take_news(tactus_federate *federate, const tac_frame *frame)
{
    tac_membership *member = federate->member;
    bool taken =
        frame->type == TAC_FRAME_MODEL
            ? tac_fom_merge_packed(member->fom, frame->model.fom, &federate->error) == TACTUS_OK
            : tac_peer_add(member, frame->peer_joined.handle, frame->peer_joined.name);
    if (member->direct)
        tac_land_strays(federate);
    return taken;
}

static bool take_regulating(tactus_federate *federate, const tac_regulating_frame *frame)
{
    tac_timeline *time = &federate->member->time;
    if (!tac_timeline_take_regulation(time, frame->time, frame->promise))
        return false;
    if (time->constraint == TAC_ON && tac_tag_before(time->bound, tac_policy_need(time)))
        tac_report_time(federate);
    return true;
}

static bool take_for_member(tactus_federate *federate, const tac_frame *frame)
{
    tac_membership *member = federate->member;
    tac_timeline *time = &member->time;
    switch (frame->type) {
    case TAC_FRAME_MESSAGE: return take_message(member, frame);
    case TAC_FRAME_BOUND: tac_timeline_take_bound(time, frame->bound.bound); return true;
    case TAC_FRAME_GALT: tac_timeline_take_galt(time, frame->galt.galt); return true;
    case TAC_FRAME_FLUSHED:
        tac_timeline_take_flushed(time, frame->flushed.serial, frame->flushed.bound,
                                  frame->flushed.spared);
        return true;
    case TAC_FRAME_RETRACTABLE:
        member->next_is_retractable = true;
        member->next_promise = frame->retractable.promise;
        return true;
    case TAC_FRAME_RETRACTED: return tac_take_retracted(member, frame);
    case TAC_FRAME_ASK_ATTRIBUTES:
        tac_take_ask_attributes(federate, &frame->ask_attributes);
        return true;
    case TAC_FRAME_REGISTERED_CLASS:
        return tac_take_registered_class(member, &frame->registered_class);
    case TAC_FRAME_ASK_TALLY: return tac_take_ask_tally(federate, &frame->ask_tally);
    case TAC_FRAME_REGULATING: return take_regulating(federate, &frame->regulating);
    case TAC_FRAME_END_TIME:
        time->until = frame->end_time.time < time->until ? frame->end_time.time : time->until;
        return true;
    case TAC_FRAME_MODEL:
    case TAC_FRAME_PEER_JOINED: return take_news(federate, frame);
    case TAC_FRAME_PEER_LEFT: return take_departure(federate, frame);
    case TAC_FRAME_INQUIRY: member->inquiry = frame->inquiry.least_wait; return true;
    case TAC_FRAME_DIAGNOSIS:
        tac_log_line(tac_log_of(federate), TACTUS_LOG_WARNING, "%.*s",
                     TAC_TEXT(frame->diagnosis.line));
        return true;
    case TAC_FRAME_SAVING_ORDER:
    case TAC_FRAME_SAVED_STATE: return tac_take_saving(federate, frame);
    case TAC_FRAME_ALL_READY: member->all_ready = true; return true;
    case TAC_FRAME_DISCOVER: return take_discovery(member, frame);
    default: break;
    }
    if (!tac_frame_is(frame->type, TAC_QUEUED_CALLBACK))
        return tac_take_direct(federate, frame);
    tac_line_push(&member->notices, tac_keep(member, frame, NULL));
    return true;
}

static bool take_frame(tactus_federate *federate, const tac_frame *frame)
{
    if (tac_frame_is(frame->type,
                     TAC_TRANSIENT |
                         TAC_SAVED)) /* such frames still come while a resignation is on its way */
        return !federate->member || take_for_member(federate, frame);
    switch (frame->type) {
    case TAC_FRAME_CREDIT:
        federate->credited = frame->credit.handled;
        return federate->credited <= federate->flushed;
    case TAC_FRAME_REPLY:
        if (frame->reply.status != TACTUS_OK)
            tac_error_set(&federate->error, "%.*s", TAC_TEXT(frame->reply.message));
        keep_reply(federate, frame->reply.status, frame->reply.data);
        return true;
    case TAC_FRAME_JOINED:
        if (federate->member || !tac_is_time_type(frame->joined.time_type) ||
            !tac_resolution_read(frame->joined.time_type, frame->joined.resolution,
                                 &(tac_resolution){0}))
            return false;
        federate->member = tac_membership_new(&frame->joined);
        return true;
    case TAC_FRAME_TAPPED: return tac_take_tapped(federate, frame);
    case TAC_FRAME_WELCOME: take_welcome(federate, &frame->welcome); return true;
    case TAC_FRAME_TERMS: take_terms(&federate->terms, &frame->terms); return true;
    case TAC_FRAME_LIMITS: return take_limits(federate, &frame->limits);
    case TAC_FRAME_CLOSE: take_close(federate, &frame->close); return true;
    default: return false;
    }
}

/* A federate reads its link while it waits for anything, so credit does not bound what it holds. */
void tac_check_held(tactus_federate *federate)
{
    const tac_membership *member = federate->member;
    size_t strays = member && member->direct ? member->direct->stray_bytes : 0;
    if (!member || member->pool.used_bytes + strays <= federate->limits.queued_bytes)
        return;
    tac_lose(federate, TACTUS_CONNECTION_LOST,
             "connection lost: more than %zu bytes wait in this federate (the executive's limit "
             "queued_bytes): %s",
             federate->limits.queued_bytes,
             strays > member->pool.used_bytes
                 ? "its direct routes bring messages from no known federate, or of no known class"
             : member->ordered.count
                 ? "its senders are too far ahead of its time; advance, or make them constrained"
                 : "it must evoke callbacks between its sends, and advance if it is constrained");
}

void tac_take_batch(tactus_federate *federate, tactus_bytes batch)
{
    tac_reader reader = tac_reader_of(batch);
    while (reader.left && !federate->lost) {
        tac_frame frame;
        if (!tac_read_frame(&reader, &frame)) {
            tac_lose(federate, TACTUS_CONNECTION_LOST,
                     "connection lost: the executive sent a malformed frame");
            return;
        }
        federate->read += frame.raw.size;
        if (!take_frame(federate, &frame))
            tac_lose(federate, TACTUS_CONNECTION_LOST,
                     "connection lost: the executive sent a %s frame that cannot be right",
                     tac_frame_name(frame.type));
    }
    tac_check_held(federate);
    /* A save must know which of the executive's questions have been answered. */
    if (federate->read - federate->receipted >= TAC_REPORT_INTERVAL ||
        (federate->urgent && federate->member && tac_is_being_saved(federate->member))) {
        federate->receipted = federate->read;
        TAC_SAY(federate, receipt, .read = federate->read);
    }
}
