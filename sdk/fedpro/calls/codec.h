/* Messages of the schema to and from bytes. A call, a result or a callback is one field of a
 * message with up to 179 of them. protobuf-c would walk them all, so that one level is done here.
 */
#ifndef TOOL_FEDPRO_CODEC_H
#define TOOL_FEDPRO_CODEC_H

#include "base/buffer.h"

#include <protobuf-c/protobuf-c.h>

/* Memory for one call or callback, which is freed all at once. Empty when zeroed. */
typedef struct tool_scratch {
    TAC_VECTOR(void *) blocks;
    uint8_t *next;
    size_t left;
    size_t budget; /* what an unpacking may still take */
} tool_scratch;

/* Not zeroed, and not null even for a count of zero. */
__attribute__((returns_nonnull)) void *tool_scratch_take(tool_scratch *scratch, size_t count,
                                                         size_t size);
void tool_scratch_clear(tool_scratch *scratch);
void tool_scratch_release(tool_scratch *scratch);

/* Finds the number and the bytes of the field that is set, which is zero if none is. Gives false if
 * the bytes are no message. */
bool tool_open_envelope(tactus_bytes envelope, uint32_t *number, tactus_bytes *body);

/* Appends a message that has `body` as its one field. */
void tool_put_envelope(tac_buffer *out, uint32_t number, const ProtobufCMessage *body);

/* Gives null if the bytes are no such message, or take far more memory than their size; the budget
 * is then zero. */
const void *tool_unpack(tool_scratch *scratch, const ProtobufCMessageDescriptor *shape,
                        tactus_bytes bytes);

/* Whether one of the message's own strings has a zero byte, at which C would cut it short. */
bool tool_has_zero_in_text(const ProtobufCMessageDescriptor *shape, tactus_bytes bytes);

#endif
