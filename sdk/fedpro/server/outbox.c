#include "fedpro/server/outbox.h"

enum { LEAST_TO_MOVE = 64 << 10 };

static bool is_control(const tool_frame_header *header)
{
    return header->type < TOOL_FRAME_CALL;
}

static bool is_covered(uint32_t sequence, uint32_t received)
{
    return tool_is_sequence(received) && !tool_sequence_precedes(received, sequence);
}

void tool_outbox_forget(tool_outbox *self, uint32_t received, size_t most)
{
    while (self->oldest < self->sent) {
        tool_frame_header header = tool_read_frame_header(self->frames.data + self->oldest);
        size_t kept = self->sent - self->oldest;
        if (header.size > kept)
            break;
        if (!is_control(&header)) {
            if (kept <= most && !is_covered(header.sequence, received))
                break;
            self->forgotten = header.sequence;
        }
        self->oldest += header.size;
    }
    size_t rest = self->frames.size - self->oldest;
    if (rest && (self->oldest < LEAST_TO_MOVE || self->oldest < rest))
        return;
    if (rest)
        memmove(self->frames.data, self->frames.data + self->oldest, rest);
    self->frames.size = rest;
    self->sent -= self->oldest;
    self->oldest = 0;
}

bool tool_outbox_has_all_after(const tool_outbox *self, uint32_t received)
{
    if (tool_is_sequence(received) && !tool_sequence_precedes(received, self->next))
        return false;
    return !tool_is_sequence(self->forgotten) || is_covered(self->forgotten, received);
}

void tool_outbox_rewind(tool_outbox *self, uint32_t received, tactus_bytes first)
{
    tac_buffer again = {0};
    tac_buffer_append(&again, first.data, first.size);
    for (size_t at = self->oldest; at < self->frames.size;) {
        tool_frame_header header = tool_read_frame_header(self->frames.data + at);
        if (!is_control(&header) && is_covered(header.sequence, received))
            self->forgotten = header.sequence;
        else if (!is_control(&header))
            tac_buffer_append(&again, self->frames.data + at, header.size);
        at += header.size;
    }
    tac_buffer_release(&self->frames);
    self->frames = again;
    self->oldest = self->sent = 0;
}
