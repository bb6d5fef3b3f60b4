/* The encodings of IEEE 1516.2 and of the RPR FOM.
 *
 * Every value starts on its type's octet boundary, counted from the start of the whole, and nothing
 * pads its end. That one rule gives the standard's padding between fields and between elements.
 *
 * The standard can be read to put padding after the count of an empty variable array too, and
 * OpenRTI and CERTI do. That layout is read, and never written. */
#include "fom/data/node.h"
#include "fom/data/scalar.h"

#include <inttypes.h>

#define UNREADABLE(input, ...) TAC_FAIL((input)->error, TACTUS_COULD_NOT_DECODE, ": " __VA_ARGS__)

static const tac_data_type COUNT = {.boundary = TAC_DATA_COUNT_SIZE, .width = TAC_DATA_COUNT_SIZE};
static const size_t NO_LENGTH = SIZE_MAX;

static size_t padding(size_t offset, size_t boundary)
{
    return -offset & (boundary - 1);
}

/* The elements that a field's formula asks for. Past every cardinality it stops counting. */
static size_t length_of(const tac_node *record, size_t field)
{
    const tac_data_part *part = &record->type->parts.items[field];
    uint64_t sum = 0, product = 0, most = UINT32_MAX;
    for (size_t i = 0; i < part->length.count; i++) {
        tac_data_factor factor = part->length.items[i];
        uint64_t number = factor.is_field ? record->children[factor.number].bits : factor.number;
        sum += factor.starts_product ? product : 0;
        product = (factor.starts_product ? 1 : product) * (number < most ? number : most);
        product = product < most ? product : most;
    }
    return part->length.count ? sum + product : NO_LENGTH;
}

static void put_zeros(tac_buffer *bytes, size_t size)
{
    memset(tac_buffer_reserve(bytes, size + 1), 0, size);
    bytes->size += size;
}

static void store(uint8_t *place, const tac_data_type *type, uint64_t bits)
{
    for (size_t i = 0; i < type->width; i++)
        place[type->little_endian ? i : type->width - 1 - i] = (uint8_t)(bits >> 8 * i);
}

static void put_scalar(tac_buffer *bytes, const tac_data_type *type, uint64_t bits)
{
    put_zeros(bytes, padding(bytes->size, type->boundary) + type->width);
    store(bytes->data + bytes->size - type->width, type, bits);
}

static tactus_status encode_variant(const tac_node *node, tac_buffer *bytes, tac_error *error)
{
    const tac_data_type *type = node->type;
    put_scalar(bytes, node->children[0].type, node->children[0].bits);
    if (type->extendable)
        put_scalar(bytes, &COUNT, 0);
    if (node->count == 1)
        return TACTUS_OK;
    size_t head_end = bytes->size;
    put_zeros(bytes, padding(bytes->size, type->alternative_boundary));
    size_t start = bytes->size;
    TAC_TRY(tac_node_inside(node, 1, tac_node_encode(&node->children[1], bytes, error), error));
    if (type->extendable) {
        store(bytes->data + head_end - COUNT.width, &COUNT, bytes->size - start);
        bytes->size = bytes->size == start ? head_end : bytes->size;
    }
    return TACTUS_OK;
}

static tactus_status encode_child(const tac_node *node, size_t i, tac_buffer *bytes,
                                  tac_error *error)
{
    size_t length = node->type->element ? NO_LENGTH : length_of(node, i);
    if (length != NO_LENGTH && length != node->children[i].count)
        return TAC_FAIL(error, TACTUS_COULD_NOT_ENCODE, ": there are %zu elements, and %s is %zu",
                        node->children[i].count, node->type->parts.items[i].detail, length);
    return tac_node_encode(&node->children[i], bytes, error);
}

tactus_status tac_node_encode(const tac_node *node, tac_buffer *bytes, tac_error *error)
{
    const tac_data_type *type = node->type;
    put_zeros(bytes,
              padding(bytes->size, type->kind == TAC_DATA_PADDING ? type->width : type->boundary));
    if (tac_data_is_scalar(type)) {
        put_scalar(bytes, type, node->bits);
        return TACTUS_OK;
    }
    if (type->kind == TAC_DATA_VARIANT)
        return encode_variant(node, bytes, error);
    if (type->framing == TAC_DATA_COUNTED)
        put_scalar(bytes, &COUNT, node->count);
    if (tac_data_is_run(type)) {
        tac_buffer_append(bytes, node->run, node->count * type->element->width);
        put_zeros(bytes, type->framing == TAC_DATA_TERMINATED ? type->element->width : 0);
        return TACTUS_OK;
    }
    for (size_t i = 0; i < node->count; i++)
        TAC_TRY(tac_node_inside(node, i, encode_child(node, i, bytes, error), error));
    return TACTUS_OK;
}

typedef struct input {
    const uint8_t *data;
    size_t offset, end;
    tac_error *error;
    bool pads_empty; /* an empty variable array is padded as if an element followed */
    bool met_empty;  /* one that would have such padding */
    bool dirty;      /* some padding since then was not zeros */
    size_t nodes_left;
} input;

static tactus_status skip(input *in, size_t size)
{
    if (size > in->end - in->offset)
        return UNREADABLE(in, "the value ends after %zu bytes, and this part needs %zu", in->end,
                          in->offset + size);
    in->offset += size;
    return TACTUS_OK;
}

static void inspect_padding(input *in, size_t start, size_t size)
{
    for (size_t i = start; in->met_empty && i < start + size; i++)
        in->dirty |= in->data[i] != 0;
}

static tactus_status align(input *in, size_t boundary)
{
    size_t size = padding(in->offset, boundary);
    TAC_TRY(skip(in, size));
    inspect_padding(in, in->offset - size, size);
    return TACTUS_OK;
}

static tactus_status take_scalar(input *in, const tac_data_type *type, uint64_t *bits)
{
    size_t start = in->offset, skipped = padding(start, type->boundary);
    TAC_TRY(skip(in, skipped + type->width));
    inspect_padding(in, start, skipped);
    const uint8_t *place = in->data + in->offset - type->width;
    *bits = 0;
    for (size_t i = 0; i < type->width; i++)
        *bits = *bits << 8 | place[type->little_endian ? type->width - 1 - i : i];
    if (!tac_scalar_is_valid(type, *bits))
        return UNREADABLE(in, "%" PRIu64 " is not a valid %s", *bits, type->name);
    return TACTUS_OK;
}

static tactus_status decode(input *in, const tac_data_type *type, size_t length, tac_node *node);

/* Adds a child, which counts from the start so that a failure inside it is released too. */
static tactus_status decode_child(input *in, tac_node *node, const tac_data_type *type,
                                  size_t length)
{
    size_t i = node->count;
    if (in->nodes_left-- == 0)
        return UNREADABLE(in, "the value has too many parts that take no bytes");
    if ((i & (i - 1)) == 0)
        node->children = tac_reallocate(node->children, i ? 2 * i : 1, sizeof *node->children);
    node->count++;
    return tac_node_inside(node, i, decode(in, type, length, &node->children[i]), in->error);
}

static tactus_status decode_run(input *in, tac_node *node, size_t length)
{
    size_t width = node->type->element->width, start = in->offset, left = in->end - start;
    size_t size = length == NO_LENGTH ? left : length * width, terminator = 0;
    if (node->type->framing == TAC_DATA_TERMINATED) {
        const uint8_t *run = in->data + start;
        terminator = width;
        for (size = 0; size + width <= left && (run[size] || run[size + width - 1]);)
            size += width;
    }
    TAC_TRY(skip(in, size + terminator));
    return tac_run_from_bytes(node, (tactus_bytes){in->data + start, size}, TACTUS_COULD_NOT_DECODE,
                              in->error);
}

static tactus_status end_empty_array(input *in, const tac_data_type *type)
{
    size_t size = padding(in->offset, type->boundary);
    in->met_empty |= size > 0;
    if (!in->pads_empty)
        return TACTUS_OK;
    TAC_TRY(skip(in, size));
    for (size_t i = in->offset - size; i < in->offset; i++)
        if (in->data[i])
            return UNREADABLE(in, "the padding of the empty array is not zeros");
    return TACTUS_OK;
}

static tactus_status decode_array(input *in, tac_node *node, size_t length)
{
    const tac_data_type *type = node->type;
    uint64_t count = type->framing == TAC_DATA_FIXED ? type->least : length;
    if (type->framing == TAC_DATA_COUNTED)
        TAC_TRY(take_scalar(in, &COUNT, &count));
    if (type->framing == TAC_DATA_COUNTED && count == 0)
        TAC_TRY(end_empty_array(in, type));
    if (count != NO_LENGTH)
        TAC_TRY(tac_node_check_count(type, count, TACTUS_COULD_NOT_DECODE, in->error));
    if (tac_data_is_run(type))
        return decode_run(in, node, count);
    while (count == NO_LENGTH ? in->offset < in->end && node->count <= TAC_DATA_MOST_NODES
                              : node->count < count)
        TAC_TRY(decode_child(in, node, type->element, NO_LENGTH));
    return tac_node_check_count(type, node->count, TACTUS_COULD_NOT_DECODE, in->error);
}

static tactus_status decode_variant(input *in, tac_node *node)
{
    const tac_data_type *type = node->type;
    TAC_TRY(decode_child(in, node, type->parts.items[0].type, NO_LENGTH));
    const tac_data_part *chosen = tac_data_choose(type, node->children[0].bits);
    uint64_t size = 0;
    if (type->extendable)
        TAC_TRY(take_scalar(in, &COUNT, &size));
    if (type->extendable ? size > 0 : chosen != NULL)
        TAC_TRY(align(in, type->alternative_boundary));
    if (!type->extendable)
        return chosen ? decode_child(in, node, chosen->type, NO_LENGTH) : TACTUS_OK;
    size_t start = in->offset, outer_end = in->end;
    TAC_TRY(skip(in, size));
    in->end = in->offset;
    in->offset = start;
    if (chosen)
        TAC_TRY(decode_child(in, node, chosen->type, NO_LENGTH));
    if (in->offset < in->end)
        return UNREADABLE(in, "the alternative has %" PRIu64 " bytes, of which %zu are left over",
                          size, in->end - in->offset);
    in->end = outer_end;
    return TACTUS_OK;
}

static tactus_status decode(input *in, const tac_data_type *type, size_t length, tac_node *node)
{
    *node = (tac_node){.type = type};
    if (tac_data_is_scalar(type))
        return take_scalar(in, type, &node->bits);
    TAC_TRY(tac_node_check_type(type, TACTUS_COULD_NOT_DECODE, in->error));
    TAC_TRY(align(in, type->kind == TAC_DATA_PADDING ? type->width : type->boundary));
    if (type->element)
        return decode_array(in, node, length);
    if (type->kind == TAC_DATA_VARIANT)
        return decode_variant(in, node);
    for (size_t i = 0; i < type->parts.count; i++)
        TAC_TRY(decode_child(in, node, type->parts.items[i].type, length_of(node, i)));
    return TACTUS_OK;
}

static tactus_status decode_whole(input *in, const tac_data_type *type, tac_node *node)
{
    in->nodes_left = TAC_DATA_MOST_NODES + TAC_DATA_DEEPEST * in->end;
    TAC_TRY(decode(in, type, NO_LENGTH, node));
    if (in->offset < in->end)
        return UNREADABLE(in, "there are %zu bytes, and the value takes only %zu", in->end,
                          in->offset);
    return TACTUS_OK;
}

/* The two layouts of empty arrays nearly always differ in size. Where they do not, the wrong one
 * takes data for padding, which shows unless that data is zeros. */
tactus_status tac_node_decode(const tac_data_type *type, tactus_bytes bytes, tac_node *node,
                              tac_error *error)
{
    input in = {bytes.size ? bytes.data : (const void *)"", 0, bytes.size, error};
    tactus_status status = decode_whole(&in, type, node);
    if (!in.met_empty || (status == TACTUS_OK && !in.dirty))
        return status;
    tac_error ignored;
    tac_node other;
    input padded = {in.data, 0, bytes.size, &ignored, .pads_empty = true};
    if (decode_whole(&padded, type, &other) != TACTUS_OK || (status == TACTUS_OK && padded.dirty)) {
        tac_node_release(&other);
        return status;
    }
    tac_node_release(node);
    *node = other;
    return TACTUS_OK;
}
