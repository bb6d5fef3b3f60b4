/* The layouts are worked out from the rules of IEEE 1516.2 and IEEE 754. */
#include "fom/support.h"

#include <tactus/encoding.h>

TestSuite(encoding, .timeout = 120);

#define BYTES(literal) ((tactus_bytes){literal, sizeof(literal) - 1})

static void assert_bytes(const void *data, size_t size, tactus_bytes expected)
{
    cr_assert_eq(size, expected.size);
    cr_assert_arr_eq(data, expected.data, size);
}

/* The encoder has an octet, then zeros up to the value's size, which is its boundary, then the
 * value. */
static void assert_after_an_octet(tactus_encoder *encoder, tactus_bytes value)
{
    uint8_t expected[16] = {0xff};
    memcpy(expected + value.size, value.data, value.size);
    cr_assert_eq(tactus_encoder_finish(encoder, NULL), TACTUS_OK);
    assert_bytes(encoder->data, encoder->size, (tactus_bytes){expected, 2 * value.size});
}

/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define LAYOUT(name, type, value, literal)                                                         \
    Test(encoding, name##_has_the_standard_layout_and_no_other_size)                               \
    {                                                                                              \
        tactus_bytes layout = BYTES(literal);                                                      \
        tactus_encoded encoded = tactus_encode_##name(value);                                      \
        assert_bytes(encoded.data, encoded.size, layout);                                          \
        type decoded = 0;                                                                          \
        for (size_t size = layout.size - 1; size <= layout.size + 1; size += 2)                    \
            cr_assert_eq(tactus_decode_##name(literal, size, &decoded), TACTUS_COULD_NOT_DECODE);  \
        cr_assert(decoded == 0 &&                                                                  \
                  tactus_decode_##name(literal, layout.size, &decoded) == TACTUS_OK &&             \
                  decoded == (value));                                                             \
        uint8_t bytes[16];                                                                         \
        memset(bytes, 0xaa, sizeof bytes);                                                         \
        tactus_encoder encoder = tactus_encoder_start(bytes, sizeof bytes);                        \
        tactus_write_octet(&encoder, 0xff);                                                        \
        tactus_write_##name(&encoder, value);                                                      \
        assert_after_an_octet(&encoder, layout);                                                   \
        tactus_decoder decoder = tactus_decoder_start(bytes, encoder.size);                        \
        tactus_read_octet(&decoder);                                                               \
        cr_assert(tactus_read_##name(&decoder) == (value) &&                                       \
                  tactus_decoder_finish(&decoder) == TACTUS_OK);                                   \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

/* clang-format off */
LAYOUT(integer16_be, int16_t, -2, "\xff\xfe")
LAYOUT(integer16_le, int16_t, -2, "\xfe\xff")
LAYOUT(integer32_be, int32_t, -0x01020304, "\xfe\xfd\xfc\xfc")
LAYOUT(integer32_le, int32_t, 0x01020304, "\4\3\2\1")
LAYOUT(integer64_be, int64_t, INT64_MIN + 1, "\x80\0\0\0\0\0\0\1")
LAYOUT(integer64_le, int64_t, 0x0001020304050607, "\7\6\5\4\3\2\1\0")
LAYOUT(unsigned16_be, uint16_t, 0xf001, "\xf0\1")
LAYOUT(unsigned16_le, uint16_t, 0xf001, "\1\xf0")
LAYOUT(unsigned32_be, uint32_t, 0xf0010203, "\xf0\1\2\3")
LAYOUT(unsigned32_le, uint32_t, 0xf0010203, "\3\2\1\xf0")
LAYOUT(unsigned64_be, uint64_t, 0xf001020304050607, "\xf0\1\2\3\4\5\6\7")
LAYOUT(unsigned64_le, uint64_t, 0xf001020304050607, "\7\6\5\4\3\2\1\xf0")
LAYOUT(float32_be, float, -2.5F, "\xc0\x20\0\0")
LAYOUT(float32_le, float, 0x1.000002p0F, "\1\0\x80\x3f")
LAYOUT(float64_be, double, 0x1.0000000000001p0, "\x3f\xf0\0\0\0\0\0\1")
LAYOUT(float64_le, double, -2.5, "\0\0\0\0\0\0\4\xc0")
LAYOUT(octet, uint8_t, 0x9c, "\x9c")
LAYOUT(octet_pair_be, uint16_t, 0x0102, "\1\2")
LAYOUT(octet_pair_le, uint16_t, 0x0102, "\2\1")
LAYOUT(boolean, bool, true, "\0\0\0\1")
LAYOUT(ascii_char, char, 'A', "\x41")
LAYOUT(unicode_char, uint16_t, 0x20ac, "\x20\xac")
/* clang-format on */

Test(encoding, strings_are_a_count_of_elements_and_the_elements)
{
    const char *unicode = "A\u00e9\u20ac\U0001d11e";
    uint8_t bytes[32];
    char text[11];
    size_t size = 0;
    cr_assert_eq(tactus_encode_unicode_string(unicode, bytes, sizeof bytes, &size), TACTUS_OK);
    assert_bytes(bytes, size, BYTES("\0\0\0\5\0A\0\xe9\x20\xac\xd8\x34\xdd\x1e"));
    cr_assert_eq(tactus_decode_unicode_string(bytes, size, text, 10), TACTUS_COULD_NOT_DECODE);
    cr_assert_eq(tactus_decode_unicode_string(bytes, size, text, 11), TACTUS_OK);
    cr_assert_str_eq(text, unicode);

    cr_assert_eq(tactus_encode_ascii_string("HLA", bytes, 7, &size), TACTUS_OK);
    assert_bytes(bytes, size, BYTES("\0\0\0\3HLA"));
    cr_assert_eq(tactus_decode_ascii_string(bytes, size, text, 4), TACTUS_OK);
    cr_assert_str_eq(text, "HLA");
    cr_assert_eq(tactus_encode_ascii_string("", bytes, 4, &size), TACTUS_OK);
    assert_bytes(bytes, size, BYTES("\0\0\0\0"));

    tactus_bytes opaque = {0};
    cr_assert_eq(tactus_encode_opaque_data(BYTES("\0\xff"), bytes, 6, &size), TACTUS_OK);
    assert_bytes(bytes, size, BYTES("\0\0\0\2\0\xff"));
    cr_assert_eq(tactus_decode_opaque_data(bytes, size, &opaque), TACTUS_OK);
    cr_assert(opaque.data == bytes + 4 && opaque.size == 2);
}

/* {octet, ASCII string, {integer16, float64}, octet}: the inner record starts on a boundary of 8,
 * and nothing follows the last field. */
static const char RECORD[] = "\7\0\0\0"
                             "\0\0\0\1x\0\0\0\0\0\0\0"
                             "\1\2\0\0\0\0\0\0"
                             "\x3f\xf0\0\0\0\0\0\0"
                             "\t";

static void write_record(tactus_encoder *encoder)
{
    tactus_write_octet(encoder, 7);
    tactus_write_ascii_string(encoder, "x");
    tactus_encoder_align(encoder, 8);
    tactus_write_integer16_be(encoder, 0x0102);
    tactus_write_float64_be(encoder, 1.0);
    tactus_write_octet(encoder, 9);
}

static bool read_record(tactus_decoder *decoder)
{
    char text[2];
    bool same = tactus_read_octet(decoder) == 7;
    tactus_read_ascii_string(decoder, text, sizeof text);
    tactus_decoder_align(decoder, 8);
    same &= tactus_read_integer16_be(decoder) == 0x0102;
    same &= tactus_read_float64_be(decoder) == 1.0;
    return tactus_read_octet(decoder) == 9 && same && strcmp(text, "x") == 0;
}

Test(encoding, a_record_is_padded_and_fits_only_its_own_size)
{
    const size_t whole = sizeof RECORD - 1;
    for (size_t size = 0; size <= whole + 1; size++) {
        uint8_t *bytes = tac_allocate(size, 1);
        size_t needed = 0;
        tactus_encoder encoder = tactus_encoder_start(bytes, size);
        write_record(&encoder);
        cr_assert_eq(tactus_encoder_finish(&encoder, &needed),
                     size < whole ? TACTUS_COULD_NOT_ENCODE : TACTUS_OK);
        cr_assert_eq(needed, whole);
        if (size >= whole)
            assert_bytes(bytes, needed, BYTES(RECORD));
        memcpy(bytes, RECORD, size);
        tactus_decoder decoder = tactus_decoder_start(bytes, size);
        cr_assert_eq(read_record(&decoder), size >= whole);
        cr_assert_eq(tactus_decoder_finish(&decoder),
                     size == whole ? TACTUS_OK : TACTUS_COULD_NOT_DECODE);
        cr_assert_eq(decoder.message[0] == '\0', size == whole);
        free(bytes);
    }
}

Test(encoding, what_is_no_value_of_the_type_is_refused)
{
    char text[16] = "old";
    const tactus_bytes ascii[] = {BYTES("\0\0\0"),           BYTES("\0\0\0\2x"),
                                  BYTES("\0\0\0\1xy"),       BYTES("\xff\xff\xff\xff"),
                                  BYTES("\x7f\xff\xff\xff"), BYTES("\0\0\0\1\x80"),
                                  BYTES("\0\0\0\2x\0")};
    const tactus_bytes unicode[] = {BYTES("\0\0\0\1x"), BYTES("\0\0\0\1\xd8\x34"),
                                    BYTES("\0\0\0\2\xd8\x34\0x"), BYTES("\0\0\0\2\xdd\x1e\xd8\x34"),
                                    BYTES("\x80\0\0\0")};
    for (size_t i = 0; i < TAC_COUNT(ascii); i++) {
        cr_assert_eq(tactus_decode_ascii_string(ascii[i].data, ascii[i].size, text, sizeof text),
                     TACTUS_COULD_NOT_DECODE);
        cr_assert_str_empty(text);
    }
    for (size_t i = 0; i < TAC_COUNT(unicode); i++)
        cr_assert_eq(
            tactus_decode_unicode_string(unicode[i].data, unicode[i].size, text, sizeof text),
            TACTUS_COULD_NOT_DECODE);
    const char *not_utf8[] = {"\xe9", "\xc0\x80", "\xed\xa0\x80", "\xf4\x90\x80\x80", "\xe2\x82"};
    for (size_t i = 0; i < TAC_COUNT(not_utf8); i++)
        cr_assert_eq(tactus_encode_unicode_string(not_utf8[i], text, sizeof text, NULL),
                     TACTUS_COULD_NOT_ENCODE);
    bool flag;
    cr_assert_eq(tactus_encode_ascii_string("\u00e9", text, sizeof text, NULL),
                 TACTUS_COULD_NOT_ENCODE);
    cr_assert_eq(tactus_decode_boolean("\1\0\0\0", 4, &flag), TACTUS_COULD_NOT_DECODE);
    cr_assert_eq(tactus_decode_ascii_char("\x80", 1, text), TACTUS_COULD_NOT_DECODE);
    cr_assert_eq(tactus_encode_ascii_char('\x80').size, 0);
}

Test(encoding, the_first_failure_sticks_with_its_reason)
{
    tactus_decoder decoder = tactus_decoder_start("\0\0\0\2\7", 5);
    cr_assert_not(tactus_read_boolean(&decoder));
    cr_assert_eq(tactus_read_octet(&decoder), 0);
    cr_assert_eq(tactus_decoder_finish(&decoder), TACTUS_COULD_NOT_DECODE);
    cr_assert_str_eq(decoder.message, "2 at offset 0 is no boolean");
}

Test(encoding, a_mistaken_argument_is_an_error)
{
    char text[4];
    tactus_encoder encoder = tactus_encoder_start(text, sizeof text);
    tactus_encoder_align(&encoder, 3);
    cr_assert_eq(tactus_encoder_finish(&encoder, NULL), TACTUS_INVALID_ARGUMENT);
    write_record(NULL);
    cr_assert_not(read_record(NULL));
    cr_assert_eq(tactus_encoder_finish(NULL, NULL), TACTUS_INVALID_ARGUMENT);
    cr_assert_eq(tactus_decoder_finish(NULL), TACTUS_INVALID_ARGUMENT);
    cr_assert_eq(tactus_decode_octet("x", 1, NULL), TACTUS_INVALID_ARGUMENT);
    cr_assert_eq(tactus_decode_ascii_char(NULL, 1, text), TACTUS_COULD_NOT_DECODE);
    cr_assert_eq(tactus_decode_ascii_string("\0\0\0", 4, NULL, 9), TACTUS_INVALID_ARGUMENT);
    cr_assert_eq(tactus_encode_unicode_string(NULL, text, 4, NULL), TACTUS_INVALID_ARGUMENT);
    cr_assert_eq(tactus_encode_opaque_data((tactus_bytes){NULL, 1}, text, 4, NULL),
                 TACTUS_INVALID_ARGUMENT);
}
