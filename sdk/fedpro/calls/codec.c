#include "fedpro/calls/codec.h"

enum { BLOCK_SIZE = 8 << 10, ALIGNMENT = 8, LONGEST_VARINT = 10 };

void *tool_scratch_take(tool_scratch *scratch, size_t count, size_t size)
{
    size_t wanted = (count * size + ALIGNMENT) & ~(size_t)(ALIGNMENT - 1);
    /* The first block is always of the usual size, since it is kept. */
    while (wanted > scratch->left) {
        bool own = wanted > BLOCK_SIZE && scratch->blocks.count;
        uint8_t *block = tac_reallocate(NULL, own ? wanted : BLOCK_SIZE, 1);
        TAC_PUSH(scratch->blocks, block);
        if (own)
            return block;
        scratch->next = block;
        scratch->left = BLOCK_SIZE;
    }
    scratch->left -= wanted;
    scratch->next += wanted;
    return scratch->next - wanted;
}

void tool_scratch_clear(tool_scratch *scratch)
{
    if (!scratch->blocks.count)
        return;
    while (scratch->blocks.count > 1)
        free(scratch->blocks.items[--scratch->blocks.count]);
    scratch->next = scratch->blocks.items[0];
    scratch->left = BLOCK_SIZE;
}

void tool_scratch_release(tool_scratch *scratch)
{
    while (scratch->blocks.count)
        free(scratch->blocks.items[--scratch->blocks.count]);
    free(scratch->blocks.items);
    *scratch = (tool_scratch){0};
}

static bool take_bytes(tactus_bytes *rest, uint64_t size, tactus_bytes *taken)
{
    if (size > rest->size)
        return false;
    *taken = (tactus_bytes){rest->data, size};
    *rest = (tactus_bytes){(const uint8_t *)rest->data + size, rest->size - size};
    return true;
}

static bool take_varint(tactus_bytes *rest, uint64_t *value)
{
    const uint8_t *bytes = rest->data;
    *value = 0;
    for (size_t i = 0; i < rest->size && i < LONGEST_VARINT; i++) {
        *value |= (uint64_t)(bytes[i] & 0x7f) << 7 * i;
        if (bytes[i] < 0x80)
            return take_bytes(rest, i + 1, &(tactus_bytes){0});
    }
    return false;
}

/* `*number` is zero for a field that has no length, and so is neither a message nor a string. */
static bool take_field(tactus_bytes *rest, uint32_t *number, tactus_bytes *body)
{
    uint64_t key;
    uint64_t value;
    *number = 0;
    if (!take_varint(rest, &key) || key >> 3 == 0 || key > UINT32_MAX)
        return false;
    switch (key & 7) {
    case PROTOBUF_C_WIRE_TYPE_VARINT: return take_varint(rest, &value);
    case PROTOBUF_C_WIRE_TYPE_64BIT: return take_bytes(rest, 8, body);
    case PROTOBUF_C_WIRE_TYPE_32BIT: return take_bytes(rest, 4, body);
    case PROTOBUF_C_WIRE_TYPE_LENGTH_PREFIXED:
        *number = (uint32_t)(key >> 3);
        return take_varint(rest, &value) && take_bytes(rest, value, body);
    default: return false;
    }
}

bool tool_open_envelope(tactus_bytes envelope, uint32_t *number, tactus_bytes *body)
{
    *number = 0;
    *body = (tactus_bytes){0};
    while (envelope.size) {
        uint32_t found;
        tactus_bytes bytes;
        if (!take_field(&envelope, &found, &bytes))
            return false;
        if (found) { /* of several, the last counts */
            *number = found;
            *body = bytes;
        }
    }
    return true;
}

static uint8_t *put_varint(uint8_t *at, uint64_t value)
{
    for (; value >= 0x80; value >>= 7)
        *at++ = (uint8_t)(value | 0x80);
    *at = (uint8_t)value;
    return at + 1;
}

void tool_put_envelope(tac_buffer *out, uint32_t number, const ProtobufCMessage *body)
{
    size_t size = protobuf_c_message_get_packed_size(body);
    uint8_t *at = tac_buffer_reserve(out, size + 2 * (size_t)LONGEST_VARINT);
    at = put_varint(at, (uint64_t)number << 3 | PROTOBUF_C_WIRE_TYPE_LENGTH_PREFIXED);
    at = put_varint(at, size);
    if (size)
        protobuf_c_message_pack(body, at);
    out->size = (size_t)(at - out->data) + size;
}

static void *allocate(void *context, size_t size)
{
    tool_scratch *scratch = context;
    scratch->budget = size < scratch->budget ? scratch->budget - size : 0;
    return scratch->budget ? tool_scratch_take(scratch, 1, size) : NULL;
}

static void keep(void *context, void *memory)
{
    (void)context, (void)memory;
}

const void *tool_unpack(tool_scratch *scratch, const ProtobufCMessageDescriptor *shape,
                        tactus_bytes bytes)
{
    /* An empty handle has two bytes, and takes forty times as many. */
    enum { ALLOWANCE = 64 << 20 };
    scratch->budget = ALLOWANCE + 2 * bytes.size;
    return protobuf_c_message_unpack(shape, &(ProtobufCAllocator){allocate, keep, scratch},
                                     bytes.size, bytes.data);
}

bool tool_has_zero_in_text(const ProtobufCMessageDescriptor *shape, tactus_bytes bytes)
{
    uint32_t number;
    for (tactus_bytes body; bytes.size && take_field(&bytes, &number, &body);)
        if (number && number <= shape->n_fields &&
            shape->fields[number - 1].type == PROTOBUF_C_TYPE_STRING &&
            memchr(body.data, 0, body.size))
            return true;
    return false;
}
