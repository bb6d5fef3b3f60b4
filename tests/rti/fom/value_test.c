/* Values of a model's data types. The layouts are worked out from the rules of IEEE 1516.2. */
#include "fom/support.h"

#include <stdio.h>
#include <tactus/value.h>

TestSuite(values, .timeout = 120);

/* clang-format off */
static const char *const MODULES[] = {
    TYPES(ITEM("basicData", "Int24", TAG("size", "24") TAG("endian", "Little")
                                     TAG("interpretation", "Integer in the range [-2^23, 2^23-1]"))
          ITEM("basicData", "Wide", TAG("size", "128") TAG("endian", "Big"))
          ITEM("simpleData", "Metres", TAG("representation", "HLAfloat32BE"))
          ENUMERATED("Shape", "HLAoctet", IS("Dot", "1") IS("Line", "2") IS("Ring", "3")
                                          IS("Box", "0x10") IS("Blob", "7, 8"))
          RECORD("Mixed", FIELD("A", "HLAoctet") FIELD("B", "HLAboolean") FIELD("C", "HLAfloat64BE"))
          RECORD("Tail", FIELD("Long", "HLAinteger32BE") FIELD("Short", "HLAoctet"))
          RECORD("Outer", FIELD("First", "HLAoctet") FIELD("Inner", "Late"))
          RECORD("Late", FIELD("Small", "HLAoctet") FIELD("Large", "HLAinteger64LE"))
          ARRAY("Tails", "Tail", "2", "HLAfixedArray")
          ARRAY("Doubles", "HLAfloat64BE", "Dynamic", "HLAvariableArray")
          ARRAY("Grid", "HLAinteger16BE", "2, 2", "HLAfixedArray")
          ITEM("basicData", "Octet", TAG("size", "8") TAG("endian", "Big")
                                     TAG("interpretation", "Unsigned integer"))
          ARRAY("Marking3", "Octet", "3", "HLAfixedArray") ARRAY("Three", "Octet", "3", "HLAfixedArray")
          ARRAY("Name2", "HLAoctet", "2", "HLAfixedArray")
          RECORD("Marked", FIELD("A", "Marking3") FIELD("B", "Three") FIELD("C", "Name2"))
          ARRAY("Code", "HLAASCIIchar", "4", "HLAfixedArray")),
    TYPES(VARIANT("Figure", "HLAvariantRecord", WHEN("Dot", "Size", "HLAoctet")
                  WHEN("[Line .. Ring], Blob", "Length", "HLAfloat64BE") WHEN("HLAother", "NA", "NA"))
          VARIANT("Open", "RPRextendedVariantRecord", WHEN("Dot", "Size", "HLAinteger16BE"))
          ARRAY("Rest", "HLAinteger16BE", "[1..3]", "RPRlengthlessArray")
          ARRAY("Id", "HLAASCIIchar", "Dynamic", "RPRnullTerminatedArray")
          ARRAY("To64", "HLAoctet", "Dynamic", "RPRpaddingTo64Array")
          RECORD("Aligned", FIELD("Name", "Id") FIELD("Fill", "To64") FIELD("Last", "HLAoctet"))
          RECORD("Route", FIELD("Name", "HLAunicodeString") FIELD("Figures", "Figures"))
          ARRAY("Figures", "Figure", "Dynamic", "HLAvariableArray")),
    "<objectModel><dataTypes><fixedRecordDataTypes><fixedRecordData name='Series'>"
    "<field name='N' dataType='HLAoctet'/><field name='Terms' dataType='Rest' nameNotes='a b'/>"
    "<field name='Padding' dataType='HLAoctet'/></fixedRecordData></fixedRecordDataTypes></dataTypes>"
    "<notes><note name='b' semantics='RPRlengthlessArrayLength=N*N + 1'/></notes></objectModel>",
};

static const char *const LAYOUTS[][3] = {
    {"HLAinteger16LE", "-2", "feff"},
    {"HLAinteger64BE", "-9223372036854775808", "8000000000000000"},
    {"HLAunsignedInteger64BE", "\"18446744073709551615\"", "ffffffffffffffff"},
    {"Int24", "-2", "feffff"},
    {"Wide", "\"000102030405060708090a0b0c0d0e0f\"", "000102030405060708090a0b0c0d0e0f"},
    {"Metres", "0.1", "3dcccccd"},
    {"HLAfloat64BE", "-0.0", "8000000000000000"},
    {"HLAfloat64LE", "\"-inf\"", "000000000000f0ff"},
    {"HLAunicodeChar", "\"é\"", "00e9"},
    {"HLAunicodeString", "\"a\\\"𝄞\"", "00000004 0061 0022 d834dd1e"},
    {"HLAopaqueData", "\"ff00\"", "00000002 ff00"},
    {"HLAtoken", "\"\"", ""},
    {"Code", "\"ab\"", "61620000"},
    {"Shape", "\"Box\"", "10"},
    {"Shape", "8", "08"},
    {"Shape", "99", "63"},
    {"Mixed", "{\"A\":1,\"B\":true,\"C\":2.0}", "01 000000 00000001 4000000000000000"},
    {"Outer", "{\"First\":1,\"Inner\":{\"Small\":2,\"Large\":3}}",
     "01 00000000000000 02 00000000000000 0300000000000000"},
    {"Tails", "[{\"Long\":1,\"Short\":2},{\"Long\":3,\"Short\":4}]", "00000001 02 000000 00000003 04"},
    {"Doubles", "[1.0]", "00000001 00000000 3ff0000000000000"},
    {"Doubles", "[]", "00000000"},
    {"Grid", "[1,2,3,4]", "0001 0002 0003 0004"},
    /* The padding suits the widest alternative, whichever is chosen. */
    {"Figure", "{\"Shape\":\"Dot\",\"Size\":9}", "01 00000000000000 09"},
    {"Figure", "{\"Shape\":\"Ring\",\"Length\":2.0}", "03 00000000000000 4000000000000000"},
    {"Figure", "{\"Shape\":8,\"Length\":2.0}", "08 00000000000000 4000000000000000"},
    {"Figure", "{\"Shape\":\"Box\"}", "10"},
    {"Open", "{\"Shape\":\"Dot\",\"Size\":5}", "01 000000 00000002 0005"},
    {"Open", "{\"Shape\":\"Box\",\"HLAother\":\"aabbcc\"}", "10 000000 00000003 aabbcc"},
    {"Id", "\"ab\"", "616200"},
    {"Aligned", "{\"Name\":\"ab\",\"Last\":7}", "616200 0000000000 07"},
    {"Series", "{\"N\":1,\"Terms\":[5,6],\"Padding\":0}", "01 00 0005 0006 00"},
};
/* clang-format on */

static tactus_value *value_of(const char *type)
{
    tactus_fom *fom = tactus_fom_new(), *copy = tactus_fom_new();
    for (size_t i = 0; i < TAC_COUNT(MODULES); i++)
        load(fom, "types", MODULES[i]);
    tac_buffer packed = {0};
    tac_fom_pack(fom, &packed);
    cr_assert_eq(tac_fom_merge_packed(copy, tac_buffer_bytes(&packed), &copy->error), TACTUS_OK);
    tactus_value *value = NULL;
    cr_assert_eq(tactus_value_new(copy, type, &value), TACTUS_OK, "%s", copy->error.message);
    tac_buffer_release(&packed);
    tactus_fom_free(fom);
    tactus_fom_free(copy);
    return value;
}

static void check(tactus_value *value, tactus_status status, tactus_status expected,
                  const char *message)
{
    const char *found = tactus_value_error_message(value);
    cr_assert(status == expected && (!message || strstr(found, message)), "%s: %s",
              tactus_status_name(status), found);
}

#define OK(call) check(value, (call), TACTUS_OK, NULL)
#define FAILS(status, call, message) check(value, (call), TACTUS_##status, (message))

static void assert_json(tactus_value *value, const char *expected)
{
    const char *json = NULL;
    OK(tactus_value_get_json(value, NULL, &json));
    cr_assert(strcmp(json, expected) == 0, "%s, not %s", json, expected);
}

Test(values, each_encoding_has_the_layout_of_the_standard_and_takes_no_byte_more_or_less)
{
    for (size_t i = 0; i < TAC_COUNT(LAYOUTS); i++) {
        tactus_value *value = value_of(LAYOUTS[i][0]), *twin = value_of(LAYOUTS[i][0]);
        tac_buffer expected = bytes_of(LAYOUTS[i][2]);
        tactus_bytes encoded;
        check(twin, tactus_value_set_json(twin, NULL, LAYOUTS[i][1]), TACTUS_OK, NULL);
        check(twin, tactus_value_encode(twin, &encoded), TACTUS_OK, NULL);
        cr_assert(tac_bytes_equal(encoded, tac_buffer_bytes(&expected)), "%s", LAYOUTS[i][1]);
        OK(tactus_value_decode(value, expected.data, expected.size));
        for (size_t size = 0; size <= expected.size + 1; size++)
            if (size != expected.size)
                FAILS(COULD_NOT_DECODE, tactus_value_decode(value, expected.data, size), NULL);
        assert_json(value, LAYOUTS[i][1]);
        tac_buffer_release(&expected);
        tactus_value_free(value);
        tactus_value_free(twin);
    }
}

Test(values, bad_bytes_and_bad_json_are_refused_with_the_path_and_the_cause)
{
    static const char *const cases[][3] = {
        {"Mixed", "=01000000 00000002 0000000000000000", "Mixed.B: 2 is not a valid HLAboolean"},
        {"Doubles", "=7fffffff", "there are 2147483647 elements"},
        {"Doubles", "=00ffffff", "Doubles[0]: the value ends after 4 bytes"},
        {"HLAASCIIstring", "=0000000180", "element 0, 0x80, is not a valid HLAASCIIchar"},
        {"HLAunicodeString", "=00000001d834", "0xD834"},
        {"Rest", "=0001000200030004", "there are 4 elements, and Rest has at most 3"},
        {"Rest", "=000100", "Rest[1]: the value ends"},
        {"Open", "=01000000 00000003 000500", "of which 1 are left over"},
        {"Tails", "[{\"Long\":1,\"Short\":256}, 0]", "Tails[0].Short: 256 is outside the range"},
        {"Tail", "{\"Long\":1.5,\"Short\":0}", "1.5 is not a whole number"},
        {"Tail", "{\"Long\":1}", "\"Short\" is missing"},
        {"Tail", "{\"Lnog\":1}", "did you mean \"Long\"?"},
        {"Tail", "{\"Long\":", "not JSON"},
        {"Figure", "{\"Shape\":\"Dot\",\"Length\":1}", "this Shape chooses Size, not Length"},
        {"Shape", "\"Rign\"", "did you mean \"Ring\"?"},
        {"Metres", "1e39", "outside the range"},
        {"HLAoctet", "-1", "outside the range"},
        {"Code", "\"abcde\"", "there are 5 elements, and Code has 4"},
        {"Id", "\"a\\u0000\"", "which would end the array"},
        {"Id", "\"é\"", "is not ASCII"},
    };
    for (size_t i = 0; i < TAC_COUNT(cases); i++) {
        tactus_value *value = value_of(cases[i][0]);
        tac_buffer bytes = bytes_of(cases[i][1] + 1);
        if (*cases[i][1] == '=')
            FAILS(COULD_NOT_DECODE, tactus_value_decode(value, bytes.data, bytes.size),
                  cases[i][2]);
        else
            FAILS(COULD_NOT_ENCODE, tactus_value_set_json(value, NULL, cases[i][1]), cases[i][2]);
        tac_buffer_release(&bytes);
        tactus_value_free(value);
    }
}

Test(values, a_lengthless_array_must_agree_with_its_formula)
{
    tactus_value *value = value_of("Series");
    tactus_bytes bytes;
    OK(tactus_value_set_json(value, NULL, "{\"N\":1,\"Terms\":[5]}"));
    FAILS(COULD_NOT_ENCODE, tactus_value_encode(value, &bytes),
          "Series.Terms: there are 1 elements, and N*N + 1 is 2");
    tactus_value_free(value);
}

Test(values, paths_reach_every_part)
{
    tactus_value *value = value_of("Route");
    const char *text = NULL;
    int64_t whole = 0;
    uint64_t natural = 0;
    double real = 0;
    size_t count = 0;
    tactus_bytes bytes;
    OK(tactus_value_set_text(value, "Name", "Süd"));
    OK(tactus_value_set_count(value, "Figures", 2));
    OK(tactus_value_set_unsigned(value, "Figures[0].Size", 200));
    FAILS(NAME_NOT_FOUND, tactus_value_set_double(value, "Figures[1].Length", 1),
          "Route.Figures[1].Length: Shape does not choose Length");
    OK(tactus_value_set_text(value, "Figures[1].Shape", "Line"));
    OK(tactus_value_set_double(value, "Figures[1].Length", -2.5));
    OK(tactus_value_set_integer(value, "Figures[1].Shape", 3));
    assert_json(value, "{\"Name\":\"Süd\",\"Figures\":[{\"Shape\":\"Dot\",\"Size\":200},"
                       "{\"Shape\":\"Ring\",\"Length\":-2.5}]}");
    OK(tactus_value_get_integer(value, "Figures[1].Shape", &whole));
    OK(tactus_value_get_unsigned(value, "Figures[0].Size", &natural));
    OK(tactus_value_get_double(value, "Figures[1].Length", &real));
    OK(tactus_value_get_count(value, "Figures", &count));
    OK(tactus_value_get_bytes(value, "Name", &bytes));
    OK(tactus_value_get_text(value, "Name", &text));
    cr_assert(whole == 3 && natural == 200 && real == -2.5 && count == 2 && !strcmp(text, "Süd"));
    cr_assert(tac_bytes_equal(bytes, (tactus_bytes){"\0S\0\xfc\0d", 6}));
    FAILS(COULD_NOT_ENCODE, tactus_value_set_bytes(value, "Name", (tactus_bytes){"abc", 3}),
          "inside a character");
    FAILS(COULD_NOT_DECODE, tactus_value_get_integer(value, "Figures[1].Length", &whole), "-2.5");
    FAILS(INVALID_ARGUMENT, tactus_value_get_double(value, "Figures[2]", &real), "has 2 elements");
    FAILS(INVALID_ARGUMENT, tactus_value_get_double(value, "Figures[-1]", &real), "an index");
    FAILS(INVALID_ARGUMENT, tactus_value_get_double(value, "Name", &real), "is not a number");
    FAILS(NAME_NOT_FOUND, tactus_value_get_text(value, "name", &text), "did you mean \"Name\"?");
    tactus_value_free(value);
}

Test(values, fixed_octets_take_text_and_show_it_only_when_asked)
{
    tactus_value *value = value_of("Marked");
    const char *text;
    cr_assert_eq(tactus_value_set_json(value, NULL, "{\"A\":\"ab\",\"B\":\"c\",\"C\":\"12\"}"),
                 TACTUS_OK);
    assert_json(value, "{\"A\":[97,98,0],\"B\":[99,0,0],\"C\":\"3132\"}");
    cr_assert_eq(tactus_value_show_characters(value, true), TACTUS_OK);
    assert_json(value, "{\"A\":\"ab\",\"B\":[99,0,0],\"C\":\"12\"}");
    cr_assert_eq(tactus_value_set_text(value, "A", "[7]x"), TACTUS_COULD_NOT_ENCODE);
    cr_assert_str_eq(tactus_value_error_message(value),
                     "Marked.A: the text has 4 characters, and Marking3 holds 3");
    cr_assert_eq(tactus_value_set_text(value, "A", "é"), TACTUS_COULD_NOT_ENCODE);
    cr_assert_eq(tactus_value_set_text(value, "C", "xyz"), TACTUS_COULD_NOT_ENCODE);
    cr_assert(strstr(tactus_value_error_message(value), "3 characters, and Name2 holds 2"));
    cr_assert_eq(tactus_value_set_text(value, "A", "007"), TACTUS_OK);
    cr_assert_eq(tactus_value_get_text(value, "A", &text), TACTUS_OK);
    cr_assert_str_eq(text, "007");

    /* Text would lose these. */
    cr_assert_eq(tactus_value_set_text(value, "A", "[97,0,98]"), TACTUS_OK);
    cr_assert_eq(tactus_value_set_text(value, "C", "ff41"), TACTUS_OK);
    assert_json(value, "{\"A\":[97,0,98],\"B\":[99,0,0],\"C\":\"ff41\"}");
    tactus_value_free(value);
}

Test(values, null_arguments_are_refused)
{
    tactus_value *real = value_of("HLAopaqueData");
    tactus_fom *fom = tactus_fom_new();
    for (tactus_value *value = real;; value = NULL) {
        tactus_status statuses[] = {tactus_value_new(NULL, "HLAoctet", &value),
                                    tactus_value_new(fom, NULL, &value),
                                    tactus_value_new(fom, "HLAoctet", NULL),
                                    tactus_value_decode(value, NULL, 1),
                                    tactus_value_encode(value, NULL),
                                    tactus_value_get_integer(value, NULL, NULL),
                                    tactus_value_get_unsigned(value, NULL, NULL),
                                    tactus_value_get_double(value, NULL, NULL),
                                    tactus_value_set_integer(value, NULL, 0),
                                    tactus_value_set_unsigned(value, NULL, 0),
                                    tactus_value_set_double(value, NULL, 0),
                                    tactus_value_get_text(value, NULL, NULL),
                                    tactus_value_set_text(value, NULL, NULL),
                                    tactus_value_get_json(value, NULL, NULL),
                                    tactus_value_set_json(value, NULL, NULL),
                                    tactus_value_get_bytes(value, NULL, NULL),
                                    tactus_value_set_bytes(value, NULL, (tactus_bytes){NULL, 1}),
                                    tactus_value_get_count(value, NULL, NULL),
                                    tactus_value_set_count(NULL, NULL, 0),
                                    tactus_value_get_schema(value, NULL)};
        for (size_t i = 0; i < TAC_COUNT(statuses); i++)
            cr_assert_eq(statuses[i], TACTUS_INVALID_ARGUMENT, "call %zu", i);
        if (!value)
            break;
    }
    tactus_value_free(real);
    tactus_value_free(NULL);
    tactus_fom_free(fom);
}

Test(values, a_type_that_cannot_be_used_fails_only_when_it_is_asked_for)
{
    static const struct {
        const char *module, *type;
        tactus_status status;
        const char *message;
    } cases[] = {
        {TYPES(RECORD("Tail", FIELD("Long", "HLAoctet"))), "Tails", TACTUS_INCONSISTENT_FDD,
         "more:1: data type Tail differs from the one at types:1"},
        {TYPES(ENUMERATED("Shape", "HLAoctet", IS("Dot", "5"))), "Shape", TACTUS_INCONSISTENT_FDD,
         "differs"},
        {TYPES(RECORD("T", FIELD("Me", "T"))), "T", TACTUS_ERROR_READING_FDD, "and so itself"},
        {TYPES(ITEM("simpleData", "T", TAG("representation", "T"))), "T", TACTUS_ERROR_READING_FDD,
         "nested more than 64"},
        {TYPES(RECORD("T", FIELD("X", "Meters"))), "T", TACTUS_ERROR_READING_FDD,
         "more:1: data type T: no module declares the data type \"Meters\": did you mean "
         "\"Metres\""},
        {TYPES(ARRAY("T", "Mixed", "2000000000", "HLAfixedArray")), "T", TACTUS_ERROR_READING_FDD,
         "even its smallest value"},
        {TYPES(ARRAY("T", "Mixed", "Dynamic", "Pairs")), "T", TACTUS_ERROR_READING_FDD,
         "its encoding \"Pairs\""},
        {TYPES(ARRAY("T", "HLAtoken", "Dynamic", "")), "T", TACTUS_ERROR_READING_FDD, "no bytes"},
        {TYPES(VARIANT("T", "", WHEN("Star", "S", "HLAoctet"))), "T", TACTUS_ERROR_READING_FDD,
         "is for \"Star\""},
        {TYPES(""), "T", TACTUS_NAME_NOT_FOUND, "no module declares"},
    };
    for (size_t i = 0; i < TAC_COUNT(cases); i++) {
        tactus_fom *fom = tactus_fom_new();
        tactus_value *value = NULL;
        load(fom, "types", MODULES[0]);
        load(fom, "more", cases[i].module);
        cr_assert_eq(tactus_value_new(fom, cases[i].type, &value), cases[i].status, "case %zu", i);
        cr_assert(!value && strstr(fom->error.message, cases[i].message), "%s", fom->error.message);
        tactus_fom_free(fom);
    }
}

Test(values, a_later_module_adds_enumerators_and_alternatives)
{
    tactus_fom *fom = model_of(MODULES[0]);
    load(fom, "second", MODULES[1]);
    load(fom, "third",
         TYPES(ENUMERATED("Shape", "HLAoctet", IS("Dot", "1") IS("Star", "32")) VARIANT(
             "Open", "RPRextendedVariantRecord", WHEN("Star", "Points", "HLAoctet"))));
    tactus_value *value = NULL;
    cr_assert_eq(tactus_value_new(fom, "Open", &value), TACTUS_OK, "%s", fom->error.message);
    OK(tactus_value_decode(value, "\x20\0\0\0\0\0\0\1\5", 9));
    assert_json(value, "{\"Shape\":\"Star\",\"Points\":5}");
    tactus_value_free(value);
    tactus_fom_free(fom);
}

Test(values, whatever_decodes_from_damaged_bytes_encodes_to_as_many)
{
    unsigned seed = 1, decoded = 0;
    for (size_t i = 0; i < TAC_COUNT(LAYOUTS); i++) {
        tactus_value *value = value_of(LAYOUTS[i][0]);
        tac_buffer original = bytes_of(LAYOUTS[i][2]);
        for (int round = 0; round < 300 && original.size; round++) {
            size_t size = 0;
            tactus_bytes again = {0};
            uint8_t *damaged = mutate(tac_buffer_bytes(&original), &seed, &size);
            if (tactus_value_decode(value, damaged, size) == TACTUS_OK) {
                OK(tactus_value_encode(value, &again));
                bool was_padded = !strcmp(LAYOUTS[i][0], "Doubles") && again.size == 4 && size == 8;
                cr_assert(again.size == size || was_padded);
                decoded++;
            }
            free(damaged);
        }
        tac_buffer_release(&original);
        tactus_value_free(value);
    }
    cr_assert_gt(decoded, 300);
}
