/* Data types as real modules have them: in other spellings, and with flaws. */
#include "fom/support.h"

#include <tactus/value.h>

TestSuite(flaws, .timeout = 120);

/* clang-format off */
static const char *const MODULES[] = {
    TYPES(ENUMERATED("Shape", "HLAoctet", IS("Dot", "0") IS("Huge", "300") IS("Line", "2")
                                          IS("Vague", "some") IS("Ring", "3"))
          VARIANT("Lost", "HLAvariantRecord", WHEN("Dot", "Size", "Missing")
                  WHEN("Line", "Length", "HLAinteger16BE") WHEN("Star, Ring", "Radius", "HLAoctet"))
          ARRAY("Prose", "HLAfloat64BE", "Dynamic", "Pairs of an index and a value")
          VARIANT("Wide", "HLAvariantRecord", WHEN("Dot", "Size", "HLAoctet") WHEN("Line", "All", "Prose"))
          ARRAY("Strays", "Missing", "Dynamic", "HLAvariableArray")
          RECORD("Pen", FIELD("Strays", "Strays") FIELD("Count", "HLAoctet"))
          RECORD("Twice", FIELD("Fill", "HLAoctet") FIELD("Fill", "HLAoctet"))),
    TYPES(RECORD("Tree", FIELD("Tag", "HLAoctet") FIELD("Twigs", "Trees") FIELD("Mass", "HLAfloat64BE"))
          ARRAY("Trees", "Tree", "Dynamic", "HLAvariableArray")
          ARRAY("Label", "HLAASCIIchar", "Dynamic", "NullTerminatedArray")
          ARRAY("Counts", "HLAinteger16BE", "Dynamic", "LengthlessVarArray")
          ARRAY("Tight", "HLAinteger16BE", "Dynamic", "UnpaddedLengthlessVarArray")
          ARRAY("Link", "HLAinteger16BE", "Dynamic", "HLAlengthlessVarArray")
          ARRAY("To32", "HLAbyte", "Dynamic", "PaddingTo32Array")
          ARRAY("To64", "HLAbyte", "Dynamic", "PaddingTo64Array")
          RECORD("Draft", FIELD("A", "Label") FIELD("P", "To32") FIELD("B", "HLAoctet") FIELD("Q", "To64"))
          VARIANT("Open", "ExtHLAvariantRecord", WHEN("Dot", "Size", "HLAoctet"))),
};
/* clang-format on */

static tactus_value *value_of(const char *type)
{
    tactus_fom *fom = model_of(MODULES[0]);
    load(fom, "more", MODULES[1]);
    tactus_value *value = NULL;
    cr_assert_eq(tactus_value_new(fom, type, &value), TACTUS_OK, "%s", fom->error.message);
    tactus_fom_free(fom);
    return value;
}

static void assert_layouts(const char *const (*layouts)[3], size_t count)
{
    for (size_t i = 0; i < count; i++) {
        tactus_value *value = value_of(layouts[i][0]);
        tac_buffer expected = bytes_of(layouts[i][2]);
        tactus_bytes bytes = {0};
        const char *json = NULL;
        cr_assert(!tactus_value_encode(value, &bytes) &&
                      !tactus_value_set_json(value, NULL, layouts[i][1]) &&
                      !tactus_value_encode(value, &bytes) &&
                      !tactus_value_decode(value, expected.data, expected.size) &&
                      !tactus_value_get_json(value, NULL, &json),
                  "%s", tactus_value_error_message(value));
        cr_assert(tac_bytes_equal(bytes, tac_buffer_bytes(&expected)), "%s", layouts[i][0]);
        cr_assert_str_eq(json, layouts[i][1]);
        tac_buffer_release(&expected);
        tactus_value_free(value);
    }
}

Test(flaws, the_drafts_of_rpr_2_have_its_encodings_under_other_names)
{
    static const char *const layouts[][3] = {
        {"Label", "\"hi\"", "686900"},
        {"Counts", "[1,2]", "0001 0002"},
        {"Tight", "[1,2]", "0001 0002"},
        {"Link", "[1,2]", "0001 0002"},
        {"Draft", "{\"A\":\"a\",\"B\":7}", "6100 0000 07 000000"},
        {"Open", "{\"Shape\":\"Dot\",\"Size\":9}", "00 000000 00000001 09"}};
    assert_layouts(layouts, TAC_COUNT(layouts));
}

Test(flaws, a_value_that_needs_no_flawed_part_is_sound)
{
    static const char *const layouts[][3] = {
        {"Shape", "\"Ring\"", "03"},
        {"Lost", "{\"Shape\":\"Line\",\"Length\":5}", "02 00 0005"},
        {"Lost", "{\"Shape\":\"Ring\",\"Radius\":5}", "03 00 05"},
        /* A flawed part still has its boundary. */
        {"Wide", "{\"Shape\":\"Dot\",\"Size\":5}", "00 00000000000000 05"},
        {"Tree", "{\"Tag\":1,\"Twigs\":[],\"Mass\":2.0}",
         "01 00000000000000 00000000 00000000 4000000000000000"},
        {"Pen", "{\"Strays\":[],\"Count\":4}", "00000000 04"},
        {"Twice", "{\"Fill\":1,\"Fill#2\":2}", "0102"}};
    assert_layouts(layouts, TAC_COUNT(layouts));
}

static void assert_fails(tactus_value *value, tactus_status status, tactus_status expected,
                         const char *message)
{
    const char *found = tactus_value_error_message(value);
    cr_assert(status == expected && strstr(found, message), "%s: %s", message, found);
}

Test(flaws, a_value_that_needs_a_flawed_part_fails_with_the_flaw)
{
    static const char *const cases[][4] = {
        {"Shape", "\"Huge\"", NULL, "data type Shape: enumerator Huge: 300 is outside the range"},
        {"Lost", "{\"Shape\":\"Dot\",\"Size\":1}", "0001", "declares the data type \"Missing\""},
        {"Lost", "{\"Shape\":\"Dot\"}", NULL, "declares the data type \"Missing\""},
        {"Wide", "{\"Shape\":\"Line\",\"All\":[]}", "0200000000000000 00000000", "its encoding"},
        {"Strays", "[1]", "00000001 01", "declares the data type \"Missing\""},
        {"Trees", "[{\"Tag\":1,\"Twigs\":[],\"Mass\":2}]", "00000001", "and so itself"}};
    for (size_t i = 0; i < TAC_COUNT(cases); i++) {
        tactus_value *value = value_of(cases[i][0]);
        tac_buffer bytes = bytes_of(cases[i][2] ? cases[i][2] : "");
        assert_fails(value, tactus_value_set_json(value, NULL, cases[i][1]),
                     TACTUS_COULD_NOT_ENCODE, cases[i][3]);
        if (cases[i][2])
            assert_fails(value, tactus_value_decode(value, bytes.data, bytes.size),
                         TACTUS_COULD_NOT_DECODE, cases[i][3]);
        tac_buffer_release(&bytes);
        tactus_value_free(value);
    }
}

Test(flaws, neither_a_default_nor_a_path_leads_into_a_flawed_part)
{
    tactus_value *lost = value_of("Lost"), *pen = value_of("Pen");
    const char *json = NULL;
    assert_fails(lost, tactus_value_set_text(lost, "Shape", "Dot"), TACTUS_COULD_NOT_ENCODE,
                 "Missing");
    assert_fails(pen, tactus_value_set_count(pen, "Strays", 1), TACTUS_COULD_NOT_ENCODE, "Missing");
    cr_assert_eq(tactus_value_get_json(lost, NULL, &json), TACTUS_OK);
    cr_assert_str_eq(json, "{\"Shape\":\"Line\",\"Length\":0}");
    cr_assert_eq(tactus_value_get_schema(lost, &json), TACTUS_OK);
    cr_assert(strstr(json, "\"Missing\":{\"kind\":\"flawed\",\"flaw\":"), "%s", json);
    tactus_value_free(lost);
    tactus_value_free(pen);
}
