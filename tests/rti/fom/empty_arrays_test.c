/* OpenRTI and CERTI pad the count of an empty array of 8-aligned elements, and Pitch does not. */
#include "fom/support.h"

#include <tactus/encoding.h>
#include <tactus/value.h>

TestSuite(empty_arrays, .timeout = 120);

/* clang-format off */
static const char MODEL[] = TYPES(
    ARRAY("Doubles", "HLAfloat64BE", "Dynamic", "HLAvariableArray")
    ARRAY("Words", "HLAinteger32BE", "Dynamic", "HLAvariableArray")
    ARRAY("Rows", "Doubles", "Dynamic", "HLAvariableArray")
    RECORD("One", FIELD("A", "Doubles") FIELD("B", "HLAinteger32BE"))
    RECORD("Two", FIELD("A", "Doubles") FIELD("B", "HLAinteger32BE") FIELD("C", "HLAinteger32BE")
                  FIELD("D", "HLAinteger64BE"))
    ARRAY("Ones", "One", "2", "HLAfixedArray")
    ENUMERATED("Shape", "HLAoctet", IS("Dot", "1"))
    VARIANT("Open", "HLAextendableVariantRecord", WHEN("Dot", "All", "Doubles")));

/* The type, the value, and its bytes without the padding and with it. */
static const char *const LAYOUTS[][4] = {
    {"Doubles", "[]", "00000000", "00000000 00000000"},
    {"Rows", "[]", "00000000", "00000000 00000000"},
    {"Rows", "[[],[]]", "00000002 00000000 00000000 00000000 00000000",
                        "00000002 00000000 00000000 00000000 00000000 00000000"},
    {"One", "{\"A\":[],\"B\":7}", "00000000 00000007", "00000000 00000000 00000007"},
    {"One", "{\"A\":[],\"B\":0}", "00000000 00000000", "00000000 00000000 00000000"},
    {"Ones", "[{\"A\":[],\"B\":7},{\"A\":[],\"B\":8}]", "00000000 00000007 00000000 00000008",
     "00000000 00000000 00000007 00000000 00000000 00000000 00000008"},
    {"Open", "{\"Shape\":\"Dot\",\"All\":[]}", "01000000 00000004 00000000",
                                               "01000000 00000008 00000000 00000000"},
    /* Both have the same size. */
    {"Two", "{\"A\":[],\"B\":7,\"C\":8,\"D\":9}", "00000000 00000007 00000008 00000000 0000000000000009",
                                                  "00000000 00000000 00000007 00000008 0000000000000009"},
};
/* clang-format on */

static tactus_value *decoded(const char *type, const char *hexadecimal, tactus_status expected)
{
    tactus_fom *fom = model_of(MODEL);
    tactus_value *value = NULL;
    tac_buffer bytes = bytes_of(hexadecimal);
    cr_assert_eq(tactus_value_new(fom, type, &value), TACTUS_OK);
    cr_assert_eq(tactus_value_decode(value, bytes.data, bytes.size), expected, "%s %s: %s", type,
                 hexadecimal, tactus_value_error_message(value));
    tac_buffer_release(&bytes);
    tactus_fom_free(fom);
    return value;
}

Test(empty_arrays, a_value_is_read_in_either_layout_and_written_without_the_padding)
{
    for (size_t i = 0; i < 2 * TAC_COUNT(LAYOUTS); i++) {
        const char *const *layout = LAYOUTS[i / 2], *json = NULL;
        tactus_value *value = decoded(layout[0], layout[2 + i % 2], TACTUS_OK);
        tac_buffer expected = bytes_of(layout[2]);
        tactus_bytes bytes = {0};
        cr_assert(!tactus_value_get_json(value, NULL, &json) &&
                  !tactus_value_encode(value, &bytes));
        cr_assert_str_eq(json, layout[1]);
        cr_assert(tac_bytes_equal(bytes, tac_buffer_bytes(&expected)));
        tac_buffer_release(&expected);
        tactus_value_free(value);
    }
}

Test(empty_arrays, other_bytes_after_one_are_still_too_many)
{
    tactus_value_free(decoded("Doubles", "00000000 00000001", TACTUS_COULD_NOT_DECODE));
    tactus_value_free(decoded("Doubles", "00000000 0000", TACTUS_COULD_NOT_DECODE));
    tactus_value_free(decoded("Words", "00000000 00000000", TACTUS_COULD_NOT_DECODE));
}

Test(empty_arrays, a_plain_count_at_the_end_of_a_value_may_be_padded_or_not)
{
    static const uint8_t ZEROS[12], ONE[8] = {[7] = 1};
    for (size_t i = 0; i < 4; i++) {
        tactus_decoder decoder = tactus_decoder_start(ZEROS, i < 2 ? 4 : 8);
        cr_assert_eq(tactus_read_integer32_be(&decoder), 0);
        if (i % 2)
            tactus_decoder_align(&decoder, 8);
        cr_assert_eq(tactus_decoder_finish(&decoder), TACTUS_OK, "%zu: %s", i, decoder.message);
    }
    tactus_decoder longer = tactus_decoder_start(ZEROS, 12), dirty = tactus_decoder_start(ONE, 8);
    tactus_decoder real = tactus_decoder_start(ZEROS, 8);
    tactus_read_integer32_be(&longer);
    tactus_read_integer32_be(&dirty);
    tactus_read_float32_be(&real);
    cr_assert(tactus_decoder_finish(&longer) && tactus_decoder_finish(&dirty) &&
              tactus_decoder_finish(&real));
    cr_assert_eq(tactus_decode_ascii_string(ZEROS, 8, (char[4]){0}, 4), TACTUS_COULD_NOT_DECODE);
}

/* An array of 64-bit numbers and `words` 32-bit ones, and with two of those a last 64-bit one.
 * Gives the numbers as digits, or -1. */
static int64_t read_by_hand(const char *hexadecimal, int words)
{
    tac_buffer bytes = bytes_of(hexadecimal);
    tactus_decoder decoder = tactus_decoder_start(bytes.data, bytes.size);
    int64_t digits;
    do {
        digits = 0;
        for (size_t count = tactus_read_array_count(&decoder, 8); count > 0; count--)
            digits = 10 * digits + tactus_read_integer64_be(&decoder);
        for (int i = 0; i < words; i++)
            digits = 10 * digits + tactus_read_integer32_be(&decoder);
        if (words == 2)
            digits = 10 * digits + tactus_read_integer64_be(&decoder);
    } while (tactus_decoder_retry(&decoder));
    digits = tactus_decoder_finish(&decoder) == TACTUS_OK ? digits : -1;
    tac_buffer_release(&bytes);
    return digits;
}

Test(empty_arrays, a_decoder_that_retries_reads_either_layout)
{
    cr_assert_eq(read_by_hand("00000000 00000007", 1), 7);
    cr_assert_eq(read_by_hand("00000000 00000000 00000007", 1), 7);
    cr_assert_eq(read_by_hand("00000001 00000000 0000000000000006 00000007", 1), 67);
    cr_assert_eq(read_by_hand("00000000 00000007 00000008 00000000 0000000000000009", 2), 789);
    cr_assert_eq(read_by_hand("00000000 00000000 00000007 00000008 0000000000000009", 2), 789);
    /* Padding that is not zeros is still ignored where only one layout fits. */
    cr_assert_eq(read_by_hand("00000000 00000007 00000008 00000001 0000000000000009", 2), 789);
    cr_assert_eq(read_by_hand("00000000 00000001 00000007", 1), -1);
    cr_assert_eq(read_by_hand("7fffffff 00000000", 0), -1);
}

Test(empty_arrays, a_count_is_written_with_padding_only_before_an_element)
{
    for (size_t count = 0; count < 2; count++) {
        uint8_t bytes[16];
        tactus_encoder encoder = tactus_encoder_start(bytes, sizeof bytes);
        tactus_write_octet(&encoder, 1);
        tactus_write_array_count(&encoder, count, 8);
        cr_assert(encoder.size == (count ? 16 : 12) && bytes[11] == count);
    }
}
