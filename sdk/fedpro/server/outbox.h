/* A session's outgoing frames. Each stays after it is sent until the client tells that it has it,
 * so that a new connection can carry on where the last one broke. */
#ifndef TOOL_FEDPRO_OUTBOX_H
#define TOOL_FEDPRO_OUTBOX_H

#include "fedpro/server/frame.h"

typedef struct tool_outbox {
    tac_buffer frames;
    size_t oldest, sent; /* offsets: the first frame that is kept, and the first unsent byte */
    uint32_t next;       /* sequence number */
    uint32_t forgotten;  /* the last frame, not of control, that can no longer be sent again */
} tool_outbox;

static inline tactus_bytes tool_outbox_unsent(const tool_outbox *self)
{
    return (tactus_bytes){self->frames.data + self->sent, self->frames.size - self->sent};
}

/* Numbers a frame and queues it, as tool_append_frame takes it. Gives the number. */
static inline uint32_t tool_outbox_add(tool_outbox *self, tool_frame_header header,
                                       const uint32_t *words, size_t count, tactus_bytes rest)
{
    header.sequence = self->next;
    self->next = tool_sequence_after(self->next);
    tool_append_frame(&self->frames, header, words, count, rest);
    return header.sequence;
}

/* Forgets the sent frames up to `received`, which may be none, and beyond it as many as it takes to
 * keep no more than `most` bytes of them. */
void tool_outbox_forget(tool_outbox *self, uint32_t received, size_t most);

/* Whether it has every frame that follows `received`, which may be none. */
bool tool_outbox_has_all_after(const tool_outbox *self, uint32_t received);

/* Queues those frames anew, but for the control frames, behind the bytes of `first`. */
void tool_outbox_rewind(tool_outbox *self, uint32_t received, tactus_bytes first);

#endif
