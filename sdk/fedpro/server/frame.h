/* The frames of the Federate Protocol: a big-endian header of 24 bytes, and a payload. */
#ifndef TOOL_FEDPRO_FRAME_H
#define TOOL_FEDPRO_FRAME_H

#include "base/buffer.h"

#include <endian.h>

enum { TOOL_FRAME_HEADER_SIZE = 24, TOOL_PROTOCOL_VERSION = 1 };

typedef enum tool_frame_type {
    TOOL_FRAME_NEW_SESSION = 1,
    TOOL_FRAME_NEW_SESSION_STATUS = 2,
    TOOL_FRAME_HEARTBEAT = 3,
    TOOL_FRAME_HEARTBEAT_RESPONSE = 4,
    TOOL_FRAME_TERMINATE = 5,
    TOOL_FRAME_TERMINATED = 6,
    TOOL_FRAME_RESUME = 10,
    TOOL_FRAME_RESUME_STATUS = 11,
    /* Those above are control frames, which are numbered but never sent again. */
    TOOL_FRAME_CALL = 20,
    TOOL_FRAME_CALL_RESPONSE = 21,
    TOOL_FRAME_CALLBACK = 22,
    TOOL_FRAME_CALLBACK_RESPONSE = 23
} tool_frame_type;

enum { TOOL_SESSION_OPENED = 0, TOOL_SESSION_WRONG_VERSION = 1, TOOL_SESSION_NO_RESOURCES = 2 };
enum { TOOL_RESUMED = 0, TOOL_RESUME_NO_SESSION = 1, TOOL_RESUME_TOO_LITTLE_KEPT = 2 };

/* Sequence numbers have 31 bits. */
#define TOOL_NO_SEQUENCE UINT32_C(0x80000000)

static inline bool tool_is_sequence(uint32_t number)
{
    return number < TOOL_NO_SEQUENCE;
}

static inline uint32_t tool_sequence_after(uint32_t number)
{
    return tool_is_sequence(number) ? (number + 1) % TOOL_NO_SEQUENCE : 0;
}

/* Across the wrap, the earlier of two numbers is the one from which the way is shorter. */
static inline bool tool_sequence_precedes(uint32_t first, uint32_t second)
{
    return (second - first - 1) % TOOL_NO_SEQUENCE < TOOL_NO_SEQUENCE / 2;
}

typedef struct tool_frame_header {
    uint32_t size; /* with the header */
    uint32_t sequence;
    uint64_t session;
    uint32_t last_received; /* the last call or callback frame that the sender has had */
    uint32_t type;
} tool_frame_header;

static inline uint32_t tool_read_word(const uint8_t *bytes)
{
    uint32_t word;
    memcpy(&word, bytes, sizeof word);
    return be32toh(word);
}

static inline void tool_write_word(uint8_t *bytes, uint32_t word)
{
    word = htobe32(word);
    memcpy(bytes, &word, sizeof word);
}

static inline tool_frame_header tool_read_frame_header(const uint8_t *bytes)
{
    return (tool_frame_header){tool_read_word(bytes), tool_read_word(bytes + 4),
                               (uint64_t)tool_read_word(bytes + 8) << 32 |
                                   tool_read_word(bytes + 12),
                               tool_read_word(bytes + 16), tool_read_word(bytes + 20)};
}

/* Appends a frame whose payload is `count` words and then `rest`. It works out the header's size.
 */
static inline void tool_append_frame(tac_buffer *buffer, tool_frame_header header,
                                     const uint32_t *words, size_t count, tactus_bytes rest)
{
    size_t head = TOOL_FRAME_HEADER_SIZE + 4 * count;
    uint8_t *bytes = tac_buffer_reserve(buffer, head + rest.size);
    tool_write_word(bytes, (uint32_t)(head + rest.size));
    tool_write_word(bytes + 4, header.sequence);
    tool_write_word(bytes + 8, (uint32_t)(header.session >> 32));
    tool_write_word(bytes + 12, (uint32_t)header.session);
    tool_write_word(bytes + 16, header.last_received);
    tool_write_word(bytes + 20, header.type);
    for (size_t index = 0; index < count; index++)
        tool_write_word(bytes + TOOL_FRAME_HEADER_SIZE + 4 * index, words[index]);
    buffer->size += head;
    tac_buffer_append(buffer, rest.data, rest.size);
}

#endif
