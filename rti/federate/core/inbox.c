#include "federate/core/inbox.h"

#include "base/loan.h"
#include "federate/core/large.h"
#include "federate/core/receive.h"
#include "federate/core/retractable.h"
#include "federate/core/service.h"

void tac_keep_reply(tactus_federate *federate, tactus_status status, tactus_bytes data)
{
    federate->reply.arrived = true;
    federate->reply.status = status;
    tac_buffer_clear(&federate->reply.data);
    tac_buffer_append(&federate->reply.data, data.data, data.size);
}

static bool take_welcome(tactus_federate *federate, const tac_frame *whole)
{
    const tac_welcome_frame *frame = &whole->welcome;
    if (frame->version != TAC_PROTOCOL_VERSION)
        tac_lose(federate, TACTUS_PROTOCOL_VERSION_MISMATCH,
                 "protocol version mismatch: the federate (Tactus " TAC_VERSION
                 ") speaks version %d, "
                 "and the executive version %u",
                 TAC_PROTOCOL_VERSION, frame->version);
    tac_keep_reply(federate, TACTUS_OK, frame->local_socket);
    return true;
}

static bool take_close(tactus_federate *federate, const tac_frame *whole)
{
    const tac_close_frame *frame = &whole->close;
    bool is_first_loss = !federate->lost;
    if (frame->status == TACTUS_PROTOCOL_VERSION_MISMATCH)
        tac_lose(federate, TACTUS_PROTOCOL_VERSION_MISMATCH, "%.*s", TAC_TEXT(frame->reason));
    else
        tac_lose(federate, TACTUS_CONNECTION_LOST,
                 "connection lost: the executive has dropped this federate, because %.*s",
                 TAC_TEXT(frame->reason));
    if (is_first_loss)
        federate->resigned_by_manager = frame->status == TACTUS_FEDERATE_NOT_EXECUTION_MEMBER;
    return true;
}

static bool take_limits(tactus_federate *federate, const tac_frame *whole)
{
    const tac_limits_frame *frame = &whole->limits;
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

static bool take_message(tactus_federate *federate, const tac_frame *frame)
{
    tac_membership *member = federate->member;
    const tac_message_frame *message = &frame->message;
    tac_peer *sender = tac_map_get(&member->peers, message->sender);
    /* Only the RTI's own messages have no sender, and they are plain. */
    if ((!sender && (message->sender || message->stamp || member->next_is_retractable)) ||
        !tac_is_possible(member, message))
        return false;
    tac_event *event = NULL;
    if (federate->loan && federate->loan->size == frame->raw.size) { /* it is the whole batch */
        event = tac_keep_lent(member, frame, sender, federate->loan);
        federate->loan = NULL;
    } else {
        event = tac_keep(member, frame, sender);
    }
    if (member->next_is_retractable)
        tac_note_retractable(member, event);
    tac_file_routed(member, event);
    return true;
}

static bool take_departure(tactus_federate *federate, const tac_frame *frame)
{
    tac_membership *member = federate->member;
    tac_peer *peer = tac_map_get(&member->peers, frame->peer_left.handle);
    if (!peer) /* after a restore, the executive cannot tell who has heard of it */
        return !frame->peer_left.lost;
    if (peer->left || peer->handle == member->handle)
        return false;
    TAC_TELL(federate->services->all, peer_left, federate, peer);
    tac_line_push(&member->notices, tac_keep(member, frame, peer));
    peer->left = true;
    peer->mentions--;
    return true;
}

/* The event keeps the peer in the table. */
static bool deliver_departure(tactus_federate *federate, const tac_frame *frame)
{
    const tac_peer *peer = tac_map_get(&federate->member->peers, frame->peer_left.handle);
    if (!peer || !frame->peer_left.lost)
        return false;
    TAC_CALL_BACK(federate, federate_lost, (tactus_federate_handle){peer->handle}, peer->name);
    return true;
}

/* After a restore it may be told again of one that it knows. */
static bool meet(tac_membership *member, const tac_peer_joined_frame *frame)
{
    const tac_peer *known = tac_map_get(&member->peers, frame->handle);
    return known ? !known->left && tac_bytes_equal(tac_text_bytes(known->name), frame->name)
                 : tac_peer_add(member, frame->handle, frame->name);
}

static bool take_news(tactus_federate *federate, const tac_frame *frame)
{
    tac_membership *member = federate->member;
    bool taken =
        frame->type == TAC_FRAME_MODEL
            ? tac_fom_merge_packed(member->fom, frame->model.fom, &federate->error) == TACTUS_OK
            : meet(member, &frame->peer_joined);
    member->envelopes.fresh &= frame->type != TAC_FRAME_MODEL;
    TAC_TELL(federate->services->all, federation_grew, federate);
    return taken;
}

static bool take_retractable(tactus_federate *federate, const tac_frame *frame)
{
    federate->member->next_is_retractable = true;
    federate->member->next_promise = frame->retractable.promise;
    return true;
}

static bool take_credit(tactus_federate *federate, const tac_frame *frame)
{
    federate->credited = frame->credit.handled;
    return federate->credited <= federate->flushed;
}

static bool take_reply(tactus_federate *federate, const tac_frame *frame)
{
    if (frame->reply.status != TACTUS_OK)
        tac_error_set(&federate->error, "%.*s", TAC_TEXT(frame->reply.message));
    tac_keep_reply(federate, frame->reply.status, frame->reply.data);
    return true;
}

static bool take_joined(tactus_federate *federate, const tac_frame *frame)
{
    if (federate->member || !tac_is_time_type(frame->joined.time_type) ||
        !tac_resolution_read(frame->joined.time_type, frame->joined.resolution,
                             &(tac_resolution){0}))
        return false;
    federate->member = tac_membership_new(federate->services, &frame->joined);
    return true;
}

static inline bool take_frame(tactus_federate *federate, const tac_frame *frame)
{
    tac_membership *member = federate->member;
    /* A member's frames still come while its resignation is on its way. */
    if (!member && tac_frame_is(frame->type, TAC_TRANSIENT | TAC_SAVED))
        return true;
    const tac_frame_handler *handler = &federate->services->frames[frame->type];
    if (handler->take)
        return handler->take(federate, frame);
    if (!member || !tac_frame_is(frame->type, TAC_QUEUED_CALLBACK))
        return false;
    tac_line_push(&member->notices, tac_keep(member, frame, NULL));
    return true;
}

bool tac_take_frame(tactus_federate *federate, const tac_frame *frame)
{
    return take_frame(federate, frame);
}

/* A federate reads its link while it waits for anything, so credit does not bound what it holds. */
void tac_check_held(tactus_federate *federate)
{
    const tac_membership *member = federate->member;
    if (!member || member->pool.used_bytes + member->stray_bytes <= federate->limits.queued_bytes)
        return;
    tac_lose(federate, TACTUS_CONNECTION_LOST,
             "connection lost: more than %zu bytes wait in this federate (the executive's limit "
             "queued_bytes): %s",
             federate->limits.queued_bytes,
             member->stray_bytes > member->pool.used_bytes
                 ? "its direct routes bring messages from no known federate, or of no known class"
             : member->ordered.count
                 ? "its senders are too far ahead of its time; advance, or make them constrained"
                 : "it must evoke callbacks between its sends, and advance if it is constrained");
}

/* A federate that reads its link and delivers nothing, as a constrained one does between advances,
 * is behind though the executive sees no backlog. */
void tac_review_undelivered(tactus_federate *federate)
{
    tac_membership *member = federate->member;
    bool behind = member->received.first &&
                  (member->said_behind || member->pool.used_bytes > TAC_MOST_UNDELIVERED);
    if (behind != member->said_behind)
        TAC_SAY(federate, undelivered, .much = behind);
    member->said_behind = behind;
}

static bool take_dropping(tactus_federate *federate, const tac_frame *frame)
{
    federate->member->drops = frame->dropping.own;
    federate->member->relays_best_effort = frame->dropping.relayed;
    return true;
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
    if (federate->member && federate->member->drops)
        tac_review_undelivered(federate);
    /* A save must know which of the executive's questions have been answered. */
    if (federate->read - federate->receipted >= TAC_REPORT_INTERVAL ||
        (federate->urgent && federate->member && federate->member->being_saved)) {
        federate->receipted = federate->read;
        TAC_SAY(federate, receipt, .read = federate->read);
    }
}

static const tac_frame_handler FRAMES[] = {
    {TAC_FRAME_WELCOME, take_welcome},
    {TAC_FRAME_CLOSE, take_close},
    {TAC_FRAME_LIMITS, take_limits},
    {TAC_FRAME_CREDIT, take_credit},
    {TAC_FRAME_DROPPING, take_dropping},
    {TAC_FRAME_REPLY, take_reply},
    {TAC_FRAME_JOINED, take_joined},
    {TAC_FRAME_MESSAGE, take_message},
    {TAC_FRAME_RETRACTABLE, take_retractable},
    {TAC_FRAME_MODEL, take_news},
    {TAC_FRAME_PEER_JOINED, take_news},
    {TAC_FRAME_PEER_LEFT, take_departure, deliver_departure},
    {0},
};

const tac_service tac_inbox_service = {
    .frames = FRAMES,
};
