/* Ports' values in the encodings of IEEE 1516.2. */
#include "devs/federate/federate.h"

/* Turns numbers of `width` bytes from the host's order to the encoding's, or back. */
static void append_numbers(tac_buffer *output, tactus_bytes input, size_t width,
                           tactus_devs_encoding encoding)
{
    bool swap =
        (encoding == TACTUS_DEVS_LITTLE_ENDIAN) != (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);
    uint8_t *bytes = tac_buffer_reserve(output, input.size);
    for (size_t i = 0; i < input.size; i++)
        bytes[i] = ((const uint8_t *)input.data)[swap ? i ^ (width - 1) : i];
    output->size += input.size;
}

/* The conversions that are the same both ways. */
static bool append_plain(tac_buffer *output, const tac_field *field, tactus_devs_encoding encoding,
                         tactus_bytes input)
{
    if (!tac_size_fits(&field->type, input.size))
        return false;
    tac_value_class value_class = encoding == TACTUS_DEVS_RAW ? TAC_OPAQUE : field->value_class;
    if (value_class == TAC_REAL || value_class == TAC_SIGNED || value_class == TAC_UNSIGNED)
        append_numbers(output, input, input.size, encoding);
    else if (value_class == TAC_JOB)
        append_numbers(output, input, sizeof(uint64_t), encoding);
    else
        tac_buffer_append(output, input.data, input.size);
    return true;
}

static bool is_bytes(const tac_field *field)
{
    return field->type.size == TACTUS_DEVS_ANY_SIZE && strcmp(field->type.type, "bytes") == 0;
}

static bool encode_array(tac_buffer *encoded, const tac_field *field, tactus_devs_encoding encoding,
                         tactus_bytes value)
{
    size_t room = sizeof(uint32_t) + 2 * value.size, size = 0;
    uint8_t *next = tac_buffer_reserve(encoded, room);
    tactus_status status = TACTUS_COULD_NOT_ENCODE;
    if (field->value_class != TAC_TEXT) {
        status = tactus_encode_opaque_data(value, next, room, &size);
    } else {
        char *text = tac_copy_bytes(value.data, value.size);
        if (strlen(text) == value.size)
            status = encoding == TACTUS_DEVS_ASCII
                         ? tactus_encode_ascii_string(text, next, room, &size)
                         : tactus_encode_unicode_string(text, next, room, &size);
        free(text);
    }
    encoded->size += status == TACTUS_OK ? size : 0;
    return status == TACTUS_OK;
}

bool tac_encode_field(tac_buffer *encoded, const tac_field *field, tactus_devs_encoding encoding,
                      tactus_bytes value)
{
    if (encoding == TACTUS_DEVS_RAW)
        return append_plain(encoded, field, encoding, value);
    if (field->value_class == TAC_TEXT || is_bytes(field))
        return encode_array(encoded, field, encoding, value);
    if (field->value_class != TAC_BOOLEAN)
        return append_plain(encoded, field, encoding, value);
    tactus_encoded boolean = tactus_encode_boolean(*(const uint8_t *)value.data != 0);
    tac_buffer_append(encoded, boolean.data, boolean.size);
    return true;
}

static bool decode_text(tac_buffer *value, tactus_devs_encoding encoding, tactus_bytes encoded)
{
    size_t room = 2 * encoded.size + 1;
    char *text = (char *)tac_buffer_reserve(value, room);
    if ((encoding == TACTUS_DEVS_ASCII ? tactus_decode_ascii_string : tactus_decode_unicode_string)(
            encoded.data, encoded.size, text, room) != TACTUS_OK)
        return false;
    value->size += strlen(text);
    return true;
}

bool tac_decode_field(tac_buffer *value, const tac_field *field, tactus_devs_encoding encoding,
                      tactus_bytes encoded)
{
    if (encoding == TACTUS_DEVS_RAW)
        return append_plain(value, field, encoding, encoded);
    if (field->value_class == TAC_TEXT)
        return decode_text(value, encoding, encoded);
    if (is_bytes(field))
        return tactus_decode_opaque_data(encoded.data, encoded.size, &encoded) == TACTUS_OK &&
               append_plain(value, field, encoding, encoded);
    if (field->value_class != TAC_BOOLEAN)
        return append_plain(value, field, encoding, encoded);
    bool boolean = false;
    tactus_status status = tactus_decode_boolean(encoded.data, encoded.size, &boolean);
    tac_buffer_append(value, &boolean, sizeof boolean);
    return status == TACTUS_OK;
}
