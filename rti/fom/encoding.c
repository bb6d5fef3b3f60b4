/* <tactus/encoding.h> */
#include "base/unicode.h"

#include <stdio.h>
#include <string.h>
#include <tactus/encoding.h>

enum byte_order { LITTLE, BIG };
enum { COUNT_SIZE = 4, UNIT_SIZE = 2, LARGEST_BOUNDARY = 1 << 16 };

/* A decoder's notes. */
enum {
    AFTER_ZERO = 1, /* what was last read may be the count of an empty array */
    MET_EMPTY = 2,  /* an empty array that others would pad */
    DIRTY = 4,      /* some padding since then was not zeros */
    PADS_EMPTY = 8, /* this is the second reading, in their layout */
    FIRST_FITTED = 16,
    LAST_READING = 32
};

/* The first failure of an encoder or a decoder is the one that is kept. */
#define FAIL(coder, failure, ...)                                                                  \
    do {                                                                                           \
        if ((coder) && (coder)->status == TACTUS_OK) {                                             \
            (coder)->status = (failure);                                                           \
            (void)snprintf((coder)->message, sizeof((coder)->message), __VA_ARGS__);               \
        }                                                                                          \
    } while (0)

static void store(uint8_t *bytes, uint64_t bits, size_t width, enum byte_order order)
{
    for (size_t i = 0; i < width; i++)
        bytes[order == BIG ? width - 1 - i : i] = (uint8_t)(bits >> 8 * i);
}

static uint64_t load(const uint8_t *bytes, size_t width, enum byte_order order)
{
    uint64_t bits = 0;
    for (size_t i = 0; i < width; i++)
        bits = bits << 8 | bytes[order == BIG ? i : width - 1 - i];
    return bits;
}

static size_t padding(size_t offset, size_t boundary)
{
    return -offset & (boundary - 1);
}

static bool is_boundary(size_t boundary)
{
    return boundary > 0 && boundary <= LARGEST_BOUNDARY && (boundary & (boundary - 1)) == 0;
}

tactus_encoder tactus_encoder_start(void *buffer, size_t capacity)
{
    return (tactus_encoder){.data = buffer, .capacity = buffer ? capacity : 0};
}

/* Counts `size` more bytes. Returns where they go, or null if they are not to be written. */
static uint8_t *claim(tactus_encoder *encoder, size_t size)
{
    if (!encoder || encoder->status != TACTUS_OK || size == 0)
        return NULL;
    encoder->size += size;
    return encoder->size <= encoder->capacity ? encoder->data + encoder->size - size : NULL;
}

void tactus_encoder_align(tactus_encoder *encoder, size_t boundary)
{
    if (!encoder || !is_boundary(boundary)) {
        FAIL(encoder, TACTUS_INVALID_ARGUMENT, "the boundary %zu is not a small power of two",
             boundary);
        return;
    }
    size_t size = padding(encoder->size, boundary);
    uint8_t *bytes = claim(encoder, size);
    if (bytes)
        memset(bytes, 0, size);
}

tactus_status tactus_encoder_finish(tactus_encoder *encoder, size_t *size)
{
    if (!encoder)
        return TACTUS_INVALID_ARGUMENT;
    if (encoder->size > encoder->capacity)
        FAIL(encoder, TACTUS_COULD_NOT_ENCODE, "the value takes %zu bytes, and the buffer has %zu",
             encoder->size, encoder->capacity);
    if (size)
        *size = encoder->size;
    return encoder->status;
}

static void write_bits(tactus_encoder *encoder, uint64_t bits, size_t width, enum byte_order order)
{
    tactus_encoder_align(encoder, width);
    uint8_t *bytes = claim(encoder, width);
    if (bytes)
        store(bytes, bits, width, order);
}

tactus_decoder tactus_decoder_start(const void *data, size_t size)
{
    return (tactus_decoder){.data = data ? data : (const void *)"", .size = data ? size : 0};
}

/* Returns the next `size` bytes, or null if there are fewer. */
static const uint8_t *take(tactus_decoder *decoder, uint64_t size)
{
    if (!decoder || decoder->status != TACTUS_OK)
        return NULL;
    if (size > decoder->size - decoder->offset) {
        FAIL(decoder, TACTUS_COULD_NOT_DECODE,
             "the value ends after %zu bytes, inside a field that ends after %llu", decoder->size,
             (unsigned long long)(decoder->offset + size));
        return NULL;
    }
    if (size)
        decoder->notes &= ~AFTER_ZERO;
    decoder->offset += size;
    return decoder->data + decoder->offset - size;
}

static bool are_zeros(const uint8_t *bytes, size_t size)
{
    while (size && !bytes[size - 1])
        size--;
    return size == 0;
}

static void inspect_padding(tactus_decoder *decoder, const uint8_t *bytes, size_t size)
{
    if (bytes && (decoder->notes & MET_EMPTY) && !are_zeros(bytes, size))
        decoder->notes |= DIRTY;
}

void tactus_decoder_align(tactus_decoder *decoder, size_t boundary)
{
    if (!decoder || !is_boundary(boundary)) {
        FAIL(decoder, TACTUS_INVALID_ARGUMENT, "the boundary %zu is not a small power of two",
             boundary);
        return;
    }
    size_t size = padding(decoder->offset, boundary);
    if (decoder->offset < decoder->size || !(decoder->notes & AFTER_ZERO))
        inspect_padding(decoder, take(decoder, size), size);
}

/* Takes the padding of an empty array of 8-aligned elements, if nothing else is left. */
static void take_last_padding(tactus_decoder *decoder)
{
    size_t left = decoder->size - decoder->offset;
    if ((decoder->notes & AFTER_ZERO) && left == padding(decoder->offset, sizeof(uint64_t)) &&
        are_zeros(decoder->data + decoder->offset, left))
        take(decoder, left);
}

bool tactus_decoder_retry(tactus_decoder *decoder)
{
    if (!decoder || !(decoder->notes & MET_EMPTY) || (decoder->notes & LAST_READING))
        return false;
    unsigned notes = decoder->notes;
    bool fits = decoder->status == TACTUS_OK && decoder->offset == decoder->size;
    bool beats_first = (notes & PADS_EMPTY) && !(notes & FIRST_FITTED);
    if (fits && (!(notes & DIRTY) || beats_first))
        return false;
    *decoder = tactus_decoder_start(decoder->data, decoder->size);
    decoder->notes = notes & PADS_EMPTY ? LAST_READING : PADS_EMPTY | (fits ? FIRST_FITTED : 0);
    return true;
}

tactus_status tactus_decoder_finish(tactus_decoder *decoder)
{
    if (!decoder)
        return TACTUS_INVALID_ARGUMENT;
    take_last_padding(decoder);
    if (decoder->offset < decoder->size)
        FAIL(decoder, TACTUS_COULD_NOT_DECODE,
             "the value has %zu bytes, and its fields take only %zu", decoder->size,
             decoder->offset);
    return decoder->status;
}

static uint64_t read_bits(tactus_decoder *decoder, size_t width, enum byte_order order)
{
    size_t skipped = decoder ? padding(decoder->offset, width) : 0;
    const uint8_t *bytes = take(decoder, skipped + width);
    if (skipped)
        inspect_padding(decoder, bytes, skipped);
    return bytes ? load(bytes + skipped, width, order) : 0;
}

#define MAY_BE_COUNT(type, order)                                                                  \
    (_Generic((type)0, int32_t : 1, uint32_t : 1, default : 0) && (order) == BIG)

/* Defines a type's four functions. `carrier` is what the union turns its bits into, and `largest`
 * the highest pattern that is a value. NOLINTBEGIN(bugprone-macro-parentheses) */
#define BASIC_TYPE(name, type, carrier, size_in_bits, order, largest)                              \
    typedef union {                                                                                \
        carrier value;                                                                             \
        uint##size_in_bits##_t bits;                                                               \
    } name##_bits;                                                                                 \
    tactus_encoded tactus_encode_##name(type value)                                                \
    {                                                                                              \
        uint64_t bits = (name##_bits){value}.bits;                                                 \
        tactus_encoded encoded = {.size = bits <= (largest) ? sizeof(carrier) : 0};                \
        store(encoded.data, bits, sizeof(carrier), order);                                         \
        return encoded;                                                                            \
    }                                                                                              \
    tactus_status tactus_decode_##name(const void *data, size_t size, type *value)                 \
    {                                                                                              \
        if (!value)                                                                                \
            return TACTUS_INVALID_ARGUMENT;                                                        \
        if (!data || size != sizeof(carrier) || load(data, sizeof(carrier), order) > (largest))    \
            return TACTUS_COULD_NOT_DECODE;                                                        \
        *value = (name##_bits){.bits = load(data, sizeof(carrier), order)}.value;                  \
        return TACTUS_OK;                                                                          \
    }                                                                                              \
    void tactus_write_##name(tactus_encoder *encoder, type value)                                  \
    {                                                                                              \
        uint64_t bits = (name##_bits){value}.bits;                                                 \
        if (bits > (largest))                                                                      \
            FAIL(encoder, TACTUS_COULD_NOT_ENCODE, "%u is no " #name, (unsigned)bits);             \
        write_bits(encoder, bits, sizeof(carrier), order);                                         \
    }                                                                                              \
    type tactus_read_##name(tactus_decoder *decoder)                                               \
    {                                                                                              \
        uint64_t bits = read_bits(decoder, sizeof(carrier), order);                                \
        if (MAY_BE_COUNT(type, order) && !bits && decoder)                                         \
            decoder->notes |= AFTER_ZERO;                                                          \
        if (bits <= (largest))                                                                     \
            return (name##_bits){.bits = bits}.value;                                              \
        FAIL(decoder, TACTUS_COULD_NOT_DECODE, "%u at offset %zu is no " #name, (unsigned)bits,    \
             decoder->offset - sizeof(carrier));                                                   \
        return 0;                                                                                  \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

#define NUMBER_TYPE(name, type, size_in_bits)                                                      \
    BASIC_TYPE(name##_be, type, type, size_in_bits, BIG, UINT64_MAX)                               \
    BASIC_TYPE(name##_le, type, type, size_in_bits, LITTLE, UINT64_MAX)

NUMBER_TYPE(integer16, int16_t, 16)
NUMBER_TYPE(integer32, int32_t, 32)
NUMBER_TYPE(integer64, int64_t, 64)
NUMBER_TYPE(unsigned16, uint16_t, 16)
NUMBER_TYPE(unsigned32, uint32_t, 32)
NUMBER_TYPE(unsigned64, uint64_t, 64)
NUMBER_TYPE(float32, float, 32)
NUMBER_TYPE(float64, double, 64)
NUMBER_TYPE(octet_pair, uint16_t, 16)
BASIC_TYPE(octet, uint8_t, uint8_t, 8, BIG, UINT64_MAX)
BASIC_TYPE(boolean, bool, uint32_t, 32, BIG, 1)
BASIC_TYPE(ascii_char, char, char, 8, BIG, 0x7f)
BASIC_TYPE(unicode_char, uint16_t, uint16_t, 16, BIG, UINT64_MAX)

/* The strings are HLAvariableArrays: a count of elements as an HLAinteger32BE, then the elements.
 */
static void write_count(tactus_encoder *encoder, size_t count)
{
    if (count > INT32_MAX)
        FAIL(encoder, TACTUS_COULD_NOT_ENCODE, "%zu elements are too many for an array", count);
    write_bits(encoder, count, COUNT_SIZE, BIG);
}

static size_t read_count(tactus_decoder *decoder)
{
    uint64_t count = read_bits(decoder, COUNT_SIZE, BIG);
    if (count <= INT32_MAX)
        return count;
    FAIL(decoder, TACTUS_COULD_NOT_DECODE, "the count %d at offset %zu is negative", (int32_t)count,
         decoder->offset - COUNT_SIZE);
    return 0;
}

void tactus_write_array_count(tactus_encoder *encoder, size_t count, size_t boundary)
{
    tactus_encoder_align(encoder, boundary);
    write_count(encoder, count);
    if (count)
        tactus_encoder_align(encoder, boundary);
}

static void end_empty_array(tactus_decoder *decoder, size_t boundary)
{
    size_t size = padding(decoder->offset, boundary);
    if (!size)
        return;
    decoder->notes |= MET_EMPTY | AFTER_ZERO;
    const uint8_t *bytes = decoder->notes & PADS_EMPTY ? take(decoder, size) : NULL;
    if (bytes && !are_zeros(bytes, size))
        FAIL(decoder, TACTUS_COULD_NOT_DECODE, "the padding of an empty array is not zeros");
}

size_t tactus_read_array_count(tactus_decoder *decoder, size_t boundary)
{
    tactus_decoder_align(decoder, boundary);
    size_t count = read_count(decoder);
    if (!decoder || decoder->status != TACTUS_OK)
        return 0;
    if (count == 0)
        end_empty_array(decoder, boundary);
    else
        tactus_decoder_align(decoder, boundary);
    if (count > decoder->size - decoder->offset)
        FAIL(decoder, TACTUS_COULD_NOT_DECODE, "%zu bytes are left for %zu elements",
             decoder->size - decoder->offset, count);
    return decoder->status == TACTUS_OK ? count : 0;
}

static tactus_bytes read_elements(tactus_decoder *decoder, size_t width)
{
    size_t count = read_count(decoder);
    const uint8_t *elements = take(decoder, (uint64_t)count * width);
    return (tactus_bytes){elements, elements ? count * width : 0};
}

void tactus_write_opaque_data(tactus_encoder *encoder, tactus_bytes value)
{
    if (!value.data && value.size)
        FAIL(encoder, TACTUS_INVALID_ARGUMENT, "the data is null, and its size is not zero");
    write_count(encoder, value.size);
    uint8_t *bytes = claim(encoder, value.size);
    if (bytes && value.data)
        memcpy(bytes, value.data, value.size);
}

tactus_bytes tactus_read_opaque_data(tactus_decoder *decoder)
{
    return read_elements(decoder, 1);
}

void tactus_write_ascii_string(tactus_encoder *encoder, const char *text)
{
    if (!text) {
        FAIL(encoder, TACTUS_INVALID_ARGUMENT, "the text is null");
        return;
    }
    size_t size = 0;
    for (; text[size]; size++)
        if ((uint8_t)text[size] > 0x7f)
            FAIL(encoder, TACTUS_COULD_NOT_ENCODE,
                 "byte %zu of the text is not ASCII: use an HLAunicodeString", size);
    tactus_write_opaque_data(encoder, (tactus_bytes){text, size});
}

void tactus_write_unicode_string(tactus_encoder *encoder, const char *text)
{
    if (!text) {
        FAIL(encoder, TACTUS_INVALID_ARGUMENT, "the text is null");
        return;
    }
    const uint8_t *bytes = (const uint8_t *)text;
    size_t size = strlen(text), units = 0;
    uint32_t point = 0;
    for (size_t i = 0, length = 0; i < size; i += length) {
        length = tac_utf8_read(bytes + i, size - i, &point);
        if (length == 0) {
            FAIL(encoder, TACTUS_COULD_NOT_ENCODE, "byte %zu of the text is not valid UTF-8", i);
            return;
        }
        units += point > 0xffff ? 2 : 1;
    }
    write_count(encoder, units);
    for (size_t i = 0; i < size;) {
        i += tac_utf8_read(bytes + i, size - i, &point);
        if (point > 0xffff)
            write_bits(encoder, 0xd800 + ((point - 0x10000) >> 10), UNIT_SIZE, BIG);
        write_bits(encoder, point > 0xffff ? 0xdc00 + (point & 0x3ff) : point, UNIT_SIZE, BIG);
    }
}

/* Turns elements of one or two bytes into UTF-8, as far as it fits. Returns its whole size. */
static size_t convert_text(tactus_decoder *decoder, size_t width, char *text, size_t capacity)
{
    tactus_bytes elements = read_elements(decoder, width);
    const uint8_t *bytes = elements.data;
    size_t size = 0;
    for (size_t i = 0; i < elements.size; i += width) {
        uint32_t unit = (uint32_t)load(bytes + i, width, BIG), point = unit;
        if (!tac_is_character(unit)) {
            i += width;
            point = i < elements.size
                        ? tac_join_surrogates(unit, (uint32_t)load(bytes + i, width, BIG))
                        : 0;
        }
        if (point == 0 || (width == 1 && point > 0x7f)) {
            FAIL(decoder, TACTUS_COULD_NOT_DECODE,
                 "the string holds 0x%X, which is no %s character", unit,
                 unit == 0    ? "text"
                 : width == 1 ? "ASCII"
                              : "whole");
            break;
        }
        uint8_t character[4];
        size_t length = tac_utf8_write(character, point);
        if (size + length < capacity)
            memcpy(text + size, character, length);
        size += length;
    }
    return size;
}

static void read_text(tactus_decoder *decoder, size_t width, char *text, size_t capacity)
{
    if (!text || capacity == 0) {
        FAIL(decoder, TACTUS_INVALID_ARGUMENT, "there is no buffer for the text");
        return;
    }
    size_t size = convert_text(decoder, width, text, capacity);
    if (size >= capacity)
        FAIL(decoder, TACTUS_COULD_NOT_DECODE, "the text takes %zu bytes, and the buffer has %zu",
             size + 1, capacity);
    text[decoder && decoder->status == TACTUS_OK ? size : 0] = '\0';
}

void tactus_read_ascii_string(tactus_decoder *decoder, char *text, size_t capacity)
{
    read_text(decoder, 1, text, capacity);
}

void tactus_read_unicode_string(tactus_decoder *decoder, char *text, size_t capacity)
{
    read_text(decoder, UNIT_SIZE, text, capacity);
}

static tactus_status decode_text(tactus_bytes bytes, size_t width, char *text, size_t capacity)
{
    tactus_decoder decoder = tactus_decoder_start(bytes.data, bytes.size);
    read_text(&decoder, width, text, capacity);
    if (tactus_decoder_finish(&decoder) != TACTUS_OK && text && capacity)
        text[0] = '\0';
    return decoder.status;
}

tactus_status tactus_decode_ascii_string(const void *data, size_t size, char *text, size_t capacity)
{
    return decode_text((tactus_bytes){data, size}, 1, text, capacity);
}

tactus_status tactus_decode_unicode_string(const void *data, size_t size, char *text,
                                           size_t capacity)
{
    return decode_text((tactus_bytes){data, size}, UNIT_SIZE, text, capacity);
}

tactus_status tactus_decode_opaque_data(const void *data, size_t size, tactus_bytes *value)
{
    if (!value)
        return TACTUS_INVALID_ARGUMENT;
    tactus_decoder decoder = tactus_decoder_start(data, size);
    tactus_bytes elements = tactus_read_opaque_data(&decoder);
    if (tactus_decoder_finish(&decoder) == TACTUS_OK)
        *value = elements;
    return decoder.status;
}

tactus_status tactus_encode_ascii_string(const char *text, void *buffer, size_t capacity,
                                         size_t *size)
{
    tactus_encoder encoder = tactus_encoder_start(buffer, capacity);
    tactus_write_ascii_string(&encoder, text);
    return tactus_encoder_finish(&encoder, size);
}

tactus_status tactus_encode_unicode_string(const char *text, void *buffer, size_t capacity,
                                           size_t *size)
{
    tactus_encoder encoder = tactus_encoder_start(buffer, capacity);
    tactus_write_unicode_string(&encoder, text);
    return tactus_encoder_finish(&encoder, size);
}

tactus_status tactus_encode_opaque_data(tactus_bytes value, void *buffer, size_t capacity,
                                        size_t *size)
{
    tactus_encoder encoder = tactus_encoder_start(buffer, capacity);
    tactus_write_opaque_data(&encoder, value);
    return tactus_encoder_finish(&encoder, size);
}
