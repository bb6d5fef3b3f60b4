#include "fedpro/server/session.h"

#include <stdarg.h>
#include <stdio.h>

enum { LEAST_ROOM = 32 << 10, CALLBACK_BYTES_AT_ONCE = 64 << 10 };

static const tactus_bytes NOTHING;

static tool_frame_header header_for(const tool_session *self, tool_frame_type type)
{
    return (tool_frame_header){.sequence = TOOL_NO_SEQUENCE,
                               .session = self->id,
                               .last_received = self->last_received,
                               .type = type};
}

/* `word` may be null. */
static uint32_t queue(tool_session *self, tool_frame_type type, const uint32_t *word,
                      tactus_bytes rest)
{
    uint32_t sequence =
        tool_outbox_add(&self->outbox, header_for(self, type), word, word != NULL, rest);
    if (type >= TOOL_FRAME_CALL)
        self->last_queued = sequence;
    return sequence;
}

void tool_session_open(tool_session *self, uint64_t id, tool_ambassador *ambassador,
                       size_t largest_frame, uint32_t request, uint32_t first)
{
    *self = (tool_session){.id = id,
                           .ambassador = ambassador,
                           .largest_frame = largest_frame,
                           .expected = tool_sequence_after(request),
                           .last_received = TOOL_NO_SEQUENCE,
                           .outbox = {.next = first, .forgotten = TOOL_NO_SEQUENCE}};
    queue(self, TOOL_FRAME_NEW_SESSION_STATUS, &(uint32_t){TOOL_SESSION_OPENED}, NOTHING);
}

/* Starts field 1 of a protobuf message, with a length below 2^14. */
static void start_first_field(tac_buffer *message, size_t size)
{
    const uint8_t head[] = {0x0a, (uint8_t)(size < 128 ? size : size | 128), (uint8_t)(size >> 7)};
    tac_buffer_append(message, head, size < 128 ? 2 : 3);
}

void tool_session_close(tool_session *self)
{
    if (self->end == TOOL_SESSION_TERMINATED) {
        tool_ambassador_free(self->ambassador);
        queue(self, TOOL_FRAME_TERMINATED, NULL, NOTHING);
        return;
    }
    tool_ambassador_abandon(self->ambassador);
    /* CallbackRequest.connectionLost.faultDescription */
    size_t size = strlen(self->fault.message);
    self->message.size = 0;
    start_first_field(&self->message, size + (size < 128 ? 2 : 3));
    start_first_field(&self->message, size);
    tac_buffer_append(&self->message, self->fault.message, size);
    queue(self, TOOL_FRAME_CALLBACK, NULL, tac_buffer_bytes(&self->message));
}

void tool_session_release(tool_session *self)
{
    tac_buffer_release(&self->input);
    tac_buffer_release(&self->outbox.frames);
    tac_buffer_release(&self->message);
    TAC_RELEASE(self->callbacks);
}

void tool_session_fail(tool_session *self, const char *format, ...)
{
    self->served = self->checked;
    if (self->end == TOOL_SESSION_FAULTY)
        return;
    self->end = TOOL_SESSION_FAULTY;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(self->fault.message, sizeof self->fault.message, format, arguments);
    va_end(arguments);
}

/* Arrival */

uint8_t *tool_session_room(tool_session *self, size_t *size)
{
    tac_buffer *input = &self->input;
    size_t rest = input->size - self->served;
    if (self->calling && !self->held.data) {
        self->held = *input;
        *input = (tac_buffer){0};
        tac_buffer_append(input, self->held.data + self->served, rest);
    } else if (!rest) {
        tac_buffer_clear(input);
    } else if (self->served >= rest) {
        memmove(input->data, input->data + self->served, rest);
        input->size = rest;
    }
    if (input->size == rest) {
        self->checked -= self->served;
        self->served = 0;
    }
    /* It grows with the bytes that come, never by the size that a header claims. */
    uint8_t *room = tac_buffer_reserve(input, LEAST_ROOM);
    *size = input->capacity - input->size;
    return room;
}

static bool check_size(tool_session *self, uint32_t size)
{
    if (size < TOOL_FRAME_HEADER_SIZE)
        return TAC_FAIL(&self->fault, false, "a frame has a size of %u bytes, less than its header",
                        size);
    return size <= self->largest_frame ||
           TAC_FAIL(&self->fault, false, "a frame has a size of %u bytes, over the limit of %zu",
                    size, self->largest_frame);
}

static bool check_type(tool_session *self, const tool_frame_header *header)
{
    size_t payload = header->size - TOOL_FRAME_HEADER_SIZE;
    bool fits;
    switch (header->type) {
    case TOOL_FRAME_HEARTBEAT:
    case TOOL_FRAME_TERMINATE: fits = payload == 0; break;
    case TOOL_FRAME_CALL: fits = true; break;
    case TOOL_FRAME_CALLBACK_RESPONSE: fits = payload >= 4; break;
    default:
        return TAC_FAIL(&self->fault, false,
                        "a frame has the type %u, which no client sends in a session",
                        header->type);
    }
    return fits ||
           TAC_FAIL(&self->fault, false, "a frame of type %u cannot have %zu bytes of payload",
                    header->type, payload);
}

static bool check_numbers(tool_session *self, const tool_frame_header *header)
{
    if (header->session != self->id)
        return TAC_FAIL(&self->fault, false, "a frame has the id of another session");
    /* Control frames are not sent again, so a resumption leaves gaps. */
    if (header->sequence != self->expected &&
        !(self->has_resumed && tool_is_sequence(header->sequence)))
        return TAC_FAIL(&self->fault, false, "a frame has the sequence number %u, where %u is due",
                        header->sequence, self->expected);
    return !tool_is_sequence(header->last_received) ||
           tool_sequence_precedes(header->last_received, self->outbox.next) ||
           TAC_FAIL(&self->fault, false,
                    "a frame says that number %u has come, which was never sent",
                    header->last_received);
}

static void take_frame(tool_session *self, const tool_frame_header *header, uint8_t *frame)
{
    bool repeated = tool_sequence_precedes(header->sequence, self->expected);
    if (!repeated)
        self->expected = tool_sequence_after(header->sequence);
    tool_outbox_forget(&self->outbox, header->last_received,
                       TOOL_MOST_KEPT_BYTES + self->unanswered_bytes);
    if (header->type == TOOL_FRAME_HEARTBEAT)
        queue(self, TOOL_FRAME_HEARTBEAT_RESPONSE, &header->sequence, NOTHING);
    else if (header->type == TOOL_FRAME_TERMINATE)
        self->end = TOOL_SESSION_TERMINATED;
    else if (repeated) /* with no type, it is passed over when its turn comes */
        tool_write_word(frame + TOOL_FRAME_HEADER_SIZE - 4, 0);
    else
        self->last_received = header->sequence;
    self->checked += header->size;
}

void tool_session_received(tool_session *self, size_t size)
{
    self->input.size += size;
    for (size_t have; !self->end && (have = self->input.size - self->checked) >= 4;) {
        uint8_t *frame = self->input.data + self->checked;
        bool sound = check_size(self, tool_read_word(frame));
        if (sound && have < TOOL_FRAME_HEADER_SIZE)
            return;
        tool_frame_header header = sound ? tool_read_frame_header(frame) : (tool_frame_header){0};
        if (!sound || !check_type(self, &header) || !check_numbers(self, &header))
            self->end = TOOL_SESSION_FAULTY;
        else if (have < header.size)
            return;
        else
            take_frame(self, &header, frame);
    }
}

void tool_session_sent(tool_session *self, size_t size)
{
    self->outbox.sent += size;
}

static bool has_room_to_send(const tool_session *self)
{
    return self->outbox.frames.size - self->outbox.sent < TOOL_MOST_WAITING_BYTES;
}

bool tool_session_wants_input(const tool_session *self)
{
    return !self->end && self->checked - self->served < TOOL_MOST_WAITING_BYTES &&
           has_room_to_send(self);
}

/* Calls */

/* How many of the last callbacks the client cannot have seen. It may have seen the frame after the
 * one that it names, since Pitch's clients start a handler before they count its callback. */
static size_t count_unreceived(const tool_session *self, uint32_t last_received)
{
    size_t low = self->answered, high = self->callbacks.count;
    while (low < high && tool_is_sequence(last_received)) {
        size_t middle = low + (high - low) / 2;
        if (tool_sequence_precedes(last_received, self->callbacks.items[middle].previous))
            high = middle;
        else
            low = middle + 1;
    }
    return self->callbacks.count - low;
}

static void serve_call(tool_session *self, const tool_frame_header *header, tactus_bytes request)
{
    uint32_t sequence = header->sequence;
    tool_ambassador_set_unreceived(self->ambassador, count_unreceived(self, header->last_received));
    tac_error error;
    tac_buffer_clear(&self->message);
    self->calling = true;
    bool understood = tool_ambassador_call(self->ambassador, request, &self->message, &error);
    self->calling = false;
    if (self->held.data)
        tac_buffer_release(&self->held);
    if (understood)
        queue(self, TOOL_FRAME_CALL_RESPONSE, &sequence, tac_buffer_bytes(&self->message));
    else
        tool_session_fail(self, "frame %u: %s", sequence, error.message);
}

/* A client with several threads may answer out of turn. */
static bool strike_callback(tool_session *self, uint32_t sequence)
{
    tool_sent_callback *sent = self->callbacks.items;
    size_t index = self->answered;
    while (index < self->callbacks.count && sent[index].sequence != sequence)
        index++;
    if (index == self->callbacks.count)
        return false;
    self->unanswered_bytes -= sent[index].size;
    memmove(sent + self->answered + 1, sent + self->answered,
            (index - self->answered) * sizeof *sent);
    self->answered++;
    size_t rest = tool_session_unanswered(self);
    if (self->answered >= rest) {
        memmove(sent, sent + self->answered, rest * sizeof *sent);
        self->callbacks.count = rest;
        self->answered = 0;
    }
    return true;
}

static void serve_answer(tool_session *self, uint32_t sequence, const uint8_t *payload, size_t size)
{
    tac_error error;
    uint32_t callback = tool_read_word(payload);
    if (!strike_callback(self, callback))
        tool_session_fail(self, "frame %u answers number %u, which is no callback that awaits that",
                          sequence, callback);
    else if (!tool_ambassador_acknowledge(self->ambassador, (tactus_bytes){payload + 4, size - 4},
                                          &error))
        tool_session_fail(self, "frame %u: %s", sequence, error.message);
}

bool tool_session_can_serve(const tool_session *self)
{
    return self->served < self->checked && has_room_to_send(self);
}

void tool_session_serve(tool_session *self)
{
    while (tool_session_can_serve(self)) {
        const uint8_t *frame = self->input.data + self->served;
        tool_frame_header header = tool_read_frame_header(frame);
        const uint8_t *payload = frame + TOOL_FRAME_HEADER_SIZE;
        size_t size = header.size - TOOL_FRAME_HEADER_SIZE;
        self->served += header.size;
        if (header.type == TOOL_FRAME_CALL)
            serve_call(self, &header, (tactus_bytes){payload, size});
        else if (header.type == TOOL_FRAME_CALLBACK_RESPONSE)
            serve_answer(self, header.sequence, payload, size);
    }
}

/* Callbacks */

bool tool_session_wants_callbacks(const tool_session *self)
{
    return !self->end && tool_session_unanswered(self) < TOOL_MOST_UNANSWERED &&
           self->unanswered_bytes < TOOL_MOST_UNANSWERED_BYTES && has_room_to_send(self);
}

bool tool_session_take_callbacks(tool_session *self)
{
    for (size_t taken = 0; tool_session_wants_callbacks(self);) {
        if (taken >= CALLBACK_BYTES_AT_ONCE)
            return true;
        tac_buffer_clear(&self->message);
        if (!tool_ambassador_next_callback(self->ambassador, &self->message))
            break;
        tool_sent_callback sent = {.size = (uint32_t)self->message.size + TOOL_FRAME_HEADER_SIZE,
                                   .previous = self->last_queued};
        sent.sequence = queue(self, TOOL_FRAME_CALLBACK, NULL, tac_buffer_bytes(&self->message));
        TAC_PUSH(self->callbacks, sent);
        self->unanswered_bytes += sent.size;
        taken += sent.size;
    }
    return false;
}

bool tool_session_resume(tool_session *self, uint32_t last_received, uint32_t oldest_available)
{
    if (!tool_outbox_has_all_after(&self->outbox, last_received)) {
        tool_session_fail(self,
                          "it cannot resume, since the client asks for frames that are not kept");
        return false;
    }
    if (tool_is_sequence(oldest_available) &&
        tool_sequence_precedes(self->expected, oldest_available)) {
        tool_session_fail(self, "it cannot resume, since the client no longer has its frame %u",
                          self->expected);
        return false;
    }
    self->input.size = self->checked;
    self->has_resumed = true;
    tac_buffer status = {0};
    tool_append_frame(&status, header_for(self, TOOL_FRAME_RESUME_STATUS),
                      (uint32_t[]){TOOL_RESUMED, self->last_received}, 2, NOTHING);
    tool_outbox_rewind(&self->outbox, last_received, tac_buffer_bytes(&status));
    tac_buffer_release(&status);
    return true;
}
