/* The encodings of IEEE 1516.2 for its basic types and strings, and for records of them. Nothing
 * here allocates. Each type has four functions. Encode and decode take one whole value:
 *
 *     tactus_encoded speed = tactus_encode_float64_be(240.0);    // send speed.data and speed.size
 *     status = tactus_decode_float64_be(value->data, value->size, &number);
 *
 * Decoding fails with CouldNotDecode, and leaves the result alone, unless the bytes are exactly one
 * value. Write and read take the next field of an HLAfixedRecord, with the padding before it:
 *
 *     uint8_t bytes[64];
 *     tactus_encoder encoder = tactus_encoder_start(bytes, sizeof bytes);
 *     tactus_write_ascii_string(&encoder, "Eagle 1");
 *     tactus_write_float64_be(&encoder, 240.0);
 *     status = tactus_encoder_finish(&encoder, &size);
 *
 *     tactus_decoder decoder = tactus_decoder_start(value->data, value->size);
 *     tactus_read_ascii_string(&decoder, name, sizeof name);
 *     double speed = tactus_read_float64_be(&decoder);
 *     status = tactus_decoder_finish(&decoder);
 *
 * The first failure sticks, and every later read gives zero, so one check at the end is enough. It
 * leaves its reason in `message`. */
#ifndef TACTUS_ENCODING_H
#define TACTUS_ENCODING_H

#include <tactus/types.h>

TACTUS_BEGIN_DECLARATIONS

/* One value of a basic type. */
typedef struct tactus_encoded {
    uint8_t data[8];
    size_t size;
} tactus_encoded;

/* An encoder and a decoder live on the caller's stack. Read their fields; do not set them. */
typedef struct tactus_encoder {
    uint8_t *data;
    size_t capacity;
    size_t size; /* so far; it goes on counting past the capacity */
    tactus_status status;
    char message[132];
} tactus_encoder;

typedef struct tactus_decoder {
    const uint8_t *data;
    size_t size;
    size_t offset; /* of the next byte */
    tactus_status status;
    char message[131];
    uint8_t notes; /* the library's own */
} tactus_decoder;

/* Starts a record in the caller's buffer, which may be null if `capacity` is zero. */
TACTUS_API tactus_encoder tactus_encoder_start(void *buffer, size_t capacity);

/* Pads to a multiple of `boundary`, a power of two. Call it before a nested record or array, with
 * the largest boundary in it: a basic type's is its size, and a string's is 4. */
TACTUS_API void tactus_encoder_align(tactus_encoder *encoder, size_t boundary);

/* Gives the record's size, if `size` is not null. Fails with CouldNotEncode if a value was refused
 * or the buffer is too small; in the second case `*size` is what would have been enough. */
TACTUS_API tactus_status tactus_encoder_finish(tactus_encoder *encoder, size_t *size);

/* Starts to read a record, whose bytes it borrows. */
TACTUS_API tactus_decoder tactus_decoder_start(const void *data, size_t size);

/* Skips the padding that tactus_encoder_align writes. */
TACTUS_API void tactus_decoder_align(tactus_decoder *decoder, size_t boundary);

/* Fails with CouldNotDecode if a read failed, or if bytes are left over. */
TACTUS_API tactus_status tactus_decoder_finish(tactus_decoder *decoder);

/* The count of an HLAvariableArray, with the padding before it and before the first element.
 * `boundary` is the elements'. Reading fails for a count that the rest of the bytes cannot hold.
 *
 * After the count of an empty array with a boundary above 4, OpenRTI and CERTI write padding, and
 * Pitch and Tactus none. Either is read at the end of a value, even if the count is read as a plain
 * integer32_be. Where more follows, only the whole value shows which it is, so read it in a loop:
 *
 *     tactus_decoder decoder = tactus_decoder_start(data, size);
 *     do {
 *         count = tactus_read_array_count(&decoder, 8);
 *         ...
 *     } while (tactus_decoder_retry(&decoder));
 *     status = tactus_decoder_finish(&decoder); */
TACTUS_API void tactus_write_array_count(tactus_encoder *encoder, size_t count, size_t boundary);
TACTUS_API size_t tactus_read_array_count(tactus_decoder *decoder, size_t boundary);

/* Whether the value must be read again, for the other layout of its empty arrays. If so the decoder
 * is back at its start. It is true at most twice, and never for a value with no such array. */
TACTUS_API bool tactus_decoder_retry(tactus_decoder *decoder);

/* HLAinteger16BE. */
TACTUS_API tactus_encoded tactus_encode_integer16_be(int16_t value);
TACTUS_API tactus_status tactus_decode_integer16_be(const void *data, size_t size, int16_t *value);
TACTUS_API void tactus_write_integer16_be(tactus_encoder *encoder, int16_t value);
TACTUS_API int16_t tactus_read_integer16_be(tactus_decoder *decoder);

/* HLAinteger16LE. */
TACTUS_API tactus_encoded tactus_encode_integer16_le(int16_t value);
TACTUS_API tactus_status tactus_decode_integer16_le(const void *data, size_t size, int16_t *value);
TACTUS_API void tactus_write_integer16_le(tactus_encoder *encoder, int16_t value);
TACTUS_API int16_t tactus_read_integer16_le(tactus_decoder *decoder);

/* HLAinteger32BE. */
TACTUS_API tactus_encoded tactus_encode_integer32_be(int32_t value);
TACTUS_API tactus_status tactus_decode_integer32_be(const void *data, size_t size, int32_t *value);
TACTUS_API void tactus_write_integer32_be(tactus_encoder *encoder, int32_t value);
TACTUS_API int32_t tactus_read_integer32_be(tactus_decoder *decoder);

/* HLAinteger32LE. */
TACTUS_API tactus_encoded tactus_encode_integer32_le(int32_t value);
TACTUS_API tactus_status tactus_decode_integer32_le(const void *data, size_t size, int32_t *value);
TACTUS_API void tactus_write_integer32_le(tactus_encoder *encoder, int32_t value);
TACTUS_API int32_t tactus_read_integer32_le(tactus_decoder *decoder);

/* HLAinteger64BE. */
TACTUS_API tactus_encoded tactus_encode_integer64_be(int64_t value);
TACTUS_API tactus_status tactus_decode_integer64_be(const void *data, size_t size, int64_t *value);
TACTUS_API void tactus_write_integer64_be(tactus_encoder *encoder, int64_t value);
TACTUS_API int64_t tactus_read_integer64_be(tactus_decoder *decoder);

/* HLAinteger64LE. */
TACTUS_API tactus_encoded tactus_encode_integer64_le(int64_t value);
TACTUS_API tactus_status tactus_decode_integer64_le(const void *data, size_t size, int64_t *value);
TACTUS_API void tactus_write_integer64_le(tactus_encoder *encoder, int64_t value);
TACTUS_API int64_t tactus_read_integer64_le(tactus_decoder *decoder);

/* HLAunsignedInteger16BE. */
TACTUS_API tactus_encoded tactus_encode_unsigned16_be(uint16_t value);
TACTUS_API tactus_status tactus_decode_unsigned16_be(const void *data, size_t size,
                                                     uint16_t *value);
TACTUS_API void tactus_write_unsigned16_be(tactus_encoder *encoder, uint16_t value);
TACTUS_API uint16_t tactus_read_unsigned16_be(tactus_decoder *decoder);

/* HLAunsignedInteger16LE. */
TACTUS_API tactus_encoded tactus_encode_unsigned16_le(uint16_t value);
TACTUS_API tactus_status tactus_decode_unsigned16_le(const void *data, size_t size,
                                                     uint16_t *value);
TACTUS_API void tactus_write_unsigned16_le(tactus_encoder *encoder, uint16_t value);
TACTUS_API uint16_t tactus_read_unsigned16_le(tactus_decoder *decoder);

/* HLAunsignedInteger32BE. */
TACTUS_API tactus_encoded tactus_encode_unsigned32_be(uint32_t value);
TACTUS_API tactus_status tactus_decode_unsigned32_be(const void *data, size_t size,
                                                     uint32_t *value);
TACTUS_API void tactus_write_unsigned32_be(tactus_encoder *encoder, uint32_t value);
TACTUS_API uint32_t tactus_read_unsigned32_be(tactus_decoder *decoder);

/* HLAunsignedInteger32LE. */
TACTUS_API tactus_encoded tactus_encode_unsigned32_le(uint32_t value);
TACTUS_API tactus_status tactus_decode_unsigned32_le(const void *data, size_t size,
                                                     uint32_t *value);
TACTUS_API void tactus_write_unsigned32_le(tactus_encoder *encoder, uint32_t value);
TACTUS_API uint32_t tactus_read_unsigned32_le(tactus_decoder *decoder);

/* HLAunsignedInteger64BE. */
TACTUS_API tactus_encoded tactus_encode_unsigned64_be(uint64_t value);
TACTUS_API tactus_status tactus_decode_unsigned64_be(const void *data, size_t size,
                                                     uint64_t *value);
TACTUS_API void tactus_write_unsigned64_be(tactus_encoder *encoder, uint64_t value);
TACTUS_API uint64_t tactus_read_unsigned64_be(tactus_decoder *decoder);

/* HLAunsignedInteger64LE. */
TACTUS_API tactus_encoded tactus_encode_unsigned64_le(uint64_t value);
TACTUS_API tactus_status tactus_decode_unsigned64_le(const void *data, size_t size,
                                                     uint64_t *value);
TACTUS_API void tactus_write_unsigned64_le(tactus_encoder *encoder, uint64_t value);
TACTUS_API uint64_t tactus_read_unsigned64_le(tactus_decoder *decoder);

/* HLAfloat32BE. */
TACTUS_API tactus_encoded tactus_encode_float32_be(float value);
TACTUS_API tactus_status tactus_decode_float32_be(const void *data, size_t size, float *value);
TACTUS_API void tactus_write_float32_be(tactus_encoder *encoder, float value);
TACTUS_API float tactus_read_float32_be(tactus_decoder *decoder);

/* HLAfloat32LE. */
TACTUS_API tactus_encoded tactus_encode_float32_le(float value);
TACTUS_API tactus_status tactus_decode_float32_le(const void *data, size_t size, float *value);
TACTUS_API void tactus_write_float32_le(tactus_encoder *encoder, float value);
TACTUS_API float tactus_read_float32_le(tactus_decoder *decoder);

/* HLAfloat64BE. */
TACTUS_API tactus_encoded tactus_encode_float64_be(double value);
TACTUS_API tactus_status tactus_decode_float64_be(const void *data, size_t size, double *value);
TACTUS_API void tactus_write_float64_be(tactus_encoder *encoder, double value);
TACTUS_API double tactus_read_float64_be(tactus_decoder *decoder);

/* HLAfloat64LE. */
TACTUS_API tactus_encoded tactus_encode_float64_le(double value);
TACTUS_API tactus_status tactus_decode_float64_le(const void *data, size_t size, double *value);
TACTUS_API void tactus_write_float64_le(tactus_encoder *encoder, double value);
TACTUS_API double tactus_read_float64_le(tactus_decoder *decoder);

/* HLAoctet, also known as HLAbyte. */
TACTUS_API tactus_encoded tactus_encode_octet(uint8_t value);
TACTUS_API tactus_status tactus_decode_octet(const void *data, size_t size, uint8_t *value);
TACTUS_API void tactus_write_octet(tactus_encoder *encoder, uint8_t value);
TACTUS_API uint8_t tactus_read_octet(tactus_decoder *decoder);

/* HLAoctetPairBE. */
TACTUS_API tactus_encoded tactus_encode_octet_pair_be(uint16_t value);
TACTUS_API tactus_status tactus_decode_octet_pair_be(const void *data, size_t size,
                                                     uint16_t *value);
TACTUS_API void tactus_write_octet_pair_be(tactus_encoder *encoder, uint16_t value);
TACTUS_API uint16_t tactus_read_octet_pair_be(tactus_decoder *decoder);

/* HLAoctetPairLE. */
TACTUS_API tactus_encoded tactus_encode_octet_pair_le(uint16_t value);
TACTUS_API tactus_status tactus_decode_octet_pair_le(const void *data, size_t size,
                                                     uint16_t *value);
TACTUS_API void tactus_write_octet_pair_le(tactus_encoder *encoder, uint16_t value);
TACTUS_API uint16_t tactus_read_octet_pair_le(tactus_decoder *decoder);

/* HLAboolean: an HLAinteger32BE that is 0 or 1. Any other number does not decode. */
TACTUS_API tactus_encoded tactus_encode_boolean(bool value);
TACTUS_API tactus_status tactus_decode_boolean(const void *data, size_t size, bool *value);
TACTUS_API void tactus_write_boolean(tactus_encoder *encoder, bool value);
TACTUS_API bool tactus_read_boolean(tactus_decoder *decoder);

/* HLAASCIIchar. A byte above 127 fails to be written or decoded, and encodes to a size of zero. */
TACTUS_API tactus_encoded tactus_encode_ascii_char(char value);
TACTUS_API tactus_status tactus_decode_ascii_char(const void *data, size_t size, char *value);
TACTUS_API void tactus_write_ascii_char(tactus_encoder *encoder, char value);
TACTUS_API char tactus_read_ascii_char(tactus_decoder *decoder);

/* HLAunicodeChar: one UTF-16 code unit, big-endian. */
TACTUS_API tactus_encoded tactus_encode_unicode_char(uint16_t value);
TACTUS_API tactus_status tactus_decode_unicode_char(const void *data, size_t size, uint16_t *value);
TACTUS_API void tactus_write_unicode_char(tactus_encoder *encoder, uint16_t value);
TACTUS_API uint16_t tactus_read_unicode_char(tactus_decoder *decoder);

/* HLAASCIIstring, from and to terminated text. Encoding gives `*size` as tactus_encoder_finish
 * does. A byte above 127 fails either way. Decoding also fails, and leaves `text` empty, on a zero
 * inside the string or if `capacity` is too small; the encoded size is always enough. */
TACTUS_API tactus_status tactus_encode_ascii_string(const char *text, void *buffer, size_t capacity,
                                                    size_t *size);
TACTUS_API tactus_status tactus_decode_ascii_string(const void *data, size_t size, char *text,
                                                    size_t capacity);
TACTUS_API void tactus_write_ascii_string(tactus_encoder *encoder, const char *text);
TACTUS_API void tactus_read_ascii_string(tactus_decoder *decoder, char *text, size_t capacity);

/* HLAunicodeString (UTF-16), from and to terminated UTF-8, and otherwise as HLAASCIIstring. Invalid
 * UTF-8 and unpaired surrogates fail. One and a half times the encoded size is always enough. */
TACTUS_API tactus_status tactus_encode_unicode_string(const char *text, void *buffer,
                                                      size_t capacity, size_t *size);
TACTUS_API tactus_status tactus_decode_unicode_string(const void *data, size_t size, char *text,
                                                      size_t capacity);
TACTUS_API void tactus_write_unicode_string(tactus_encoder *encoder, const char *text);
TACTUS_API void tactus_read_unicode_string(tactus_decoder *decoder, char *text, size_t capacity);

/* HLAopaqueData. What is decoded points into the encoded bytes. */
TACTUS_API tactus_status tactus_encode_opaque_data(tactus_bytes value, void *buffer,
                                                   size_t capacity, size_t *size);
TACTUS_API tactus_status tactus_decode_opaque_data(const void *data, size_t size,
                                                   tactus_bytes *value);
TACTUS_API void tactus_write_opaque_data(tactus_encoder *encoder, tactus_bytes value);
TACTUS_API tactus_bytes tactus_read_opaque_data(tactus_decoder *decoder);

TACTUS_END_DECLARATIONS

#endif
