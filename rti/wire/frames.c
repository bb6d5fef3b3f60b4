#include "wire/frames.h"

#include "base/pack.h"

#define pack_uint32 tac_pack_uint
#define pack_uint64 tac_pack_uint
#define pack_text tac_pack_text
#define read_uint32 tac_read_uint32
#define read_uint64 tac_read_uint
#define read_text tac_read_text
#define read_bytes tac_read_bytes

enum { ITEMS_uint32 = 1, ITEMS_uint64 = 1, ITEMS_text = 1, ITEMS_bytes = 1, ITEMS_tag = 2 };

static inline void pack_bytes(tac_buffer *buffer, tactus_bytes bytes)
{
    tac_pack_bytes_head(buffer, bytes.size);
    if (bytes.data)
        tac_buffer_append(buffer, bytes.data, bytes.size);
}

static inline void pack_tag(tac_buffer *buffer, tac_tag tag)
{
    tac_pack_uint(buffer, tag.time);
    tac_pack_uint(buffer, tag.step);
}

static inline tac_tag read_tag(tac_reader *reader)
{
    tac_time time = tac_read_uint(reader);
    return (tac_tag){time, tac_read_uint32(reader)};
}

/* NOLINTBEGIN(bugprone-macro-parentheses): the fields expand to terms and statements */
#define COUNT_FIELD(kind, field) +ITEMS_##kind
#define COUNT_FRAME(number, constant, name, traits, fields) LENGTH_##constant = 1 fields,
enum { TAC_ALL_FRAMES(COUNT_FRAME, COUNT_FIELD) };

#define PUT_FIELD(kind, field) pack_##kind(buffer, frame->field);
#define PUT_FRAME(number, constant, name, traits, fields)                                          \
    __attribute__((flatten)) void tac_put_##name(tac_buffer *buffer,                               \
                                                 const tac_##name##_frame *frame)                  \
    {                                                                                              \
        (void)frame;                                                                               \
        tac_pack_array(buffer, LENGTH_##constant);                                                 \
        tac_pack_uint(buffer, number);                                                             \
        fields                                                                                     \
    }
TAC_ALL_FRAMES(PUT_FRAME, PUT_FIELD)

#define READ_FIELD(kind, field) frame->field = read_##kind(&reader);
#define READ_FRAME(number, constant, name, traits, fields)                                         \
    __attribute__((flatten, noinline)) static void read_##name##_frame(tac_reader *source,         \
                                                                       tac_##name##_frame *frame)  \
    {                                                                                              \
        (void)frame;                                                                               \
        tac_reader reader = *source; /* a copy stays in registers */                               \
        fields *source = reader;                                                                   \
    }
TAC_ALL_FRAMES(READ_FRAME, READ_FIELD)

#define TRAITS(number, constant, name, traits, fields) [number] = (traits),
const uint16_t tac_frame_traits[] = {TAC_ALL_FRAMES(TRAITS, TAC_NO_FIELD)};

#define FROM_MEMBER(number, constant, name, traits, fields)                                        \
    _Static_assert((traits) &                                                                      \
                       (TAC_UNRECORDED | TAC_RECORDED | TAC_REPLAYED | TAC_DROPPED_AFTER_RESTORE), \
                   "say whether the frame " #name " is recorded");
#define TO_MEMBER(number, constant, name, traits, fields)                                          \
    _Static_assert((traits) & (TAC_TRANSIENT | TAC_SAVED),                                         \
                   "say whether the frame " #name " is saved");
TAC_MEMBER_FRAMES(FROM_MEMBER, TAC_NO_FIELD)
TAC_FEDERATION_FRAMES(TO_MEMBER, TAC_NO_FIELD)
/* NOLINTEND(bugprone-macro-parentheses) */

bool tac_read_frame(tac_reader *reader, tac_frame *frame)
{
    const uint8_t *start = reader->next;
    size_t length = tac_read_array(reader);
    uint32_t type = tac_read_uint32(reader);
    size_t expected = SIZE_MAX;
    switch (type) {
#define READ_CASE(number, constant, name, traits, fields)                                          \
    case number:                                                                                   \
        read_##name##_frame(reader, &frame->name);                                                 \
        expected = LENGTH_##constant;                                                              \
        break;
        TAC_ALL_FRAMES(READ_CASE, TAC_NO_FIELD)
    default: break;
    }
    if (reader->failed || length != expected)
        return tac_read_fail(reader);
    frame->type = (tac_frame_type)type;
    frame->raw = (tactus_bytes){start, (size_t)(reader->next - start)};
    return true;
}

tactus_bytes tac_closing_words(tactus_bytes batch)
{
    tac_reader reader = tac_reader_of(batch);
    for (tac_frame frame; reader.left && tac_read_frame(&reader, &frame);)
        if (frame.type == TAC_FRAME_CLOSE)
            return frame.close.reason;
    return (tactus_bytes){0};
}

const char *tac_frame_name(tac_frame_type type)
{
    switch (type) {
#define NAME_CASE(number, constant, name, traits, fields)                                          \
    case number: return #name;
        TAC_ALL_FRAMES(NAME_CASE, TAC_NO_FIELD)
    }
    return "unknown";
}
