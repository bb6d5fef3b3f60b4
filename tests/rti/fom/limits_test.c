/* Files that are small, and would take very long or much memory. */
#include "fom/support.h"

#include <stdio.h>
#include <tactus/value.h>

/* With a cost that grows as the square, each of these takes minutes. */
TestSuite(limits, .timeout = 120);

/* Appends the pattern that many times, with a running number in place of each #. */
static void repeat(tac_buffer *text, size_t count, const char *pattern)
{
    for (size_t i = 0; i < count; i++) {
        char number[24];
        (void)snprintf(number, sizeof number, "%zu", i);
        for (const char *next = pattern; *next; next++)
            tac_buffer_append(text, *next == '#' ? number : next,
                              *next == '#' ? strlen(number) : 1);
    }
}

static tac_buffer around(const char *before, size_t count, const char *pattern, const char *after)
{
    tac_buffer text = {0};
    append_text(&text, before);
    repeat(&text, count, pattern);
    append_text(&text, after);
    return text;
}

Test(limits, a_file_past_one_is_refused_with_it)
{
    static const struct {
        const char *before, *pattern, *after, *message;
        size_t count;
    } cases[] = {
        {"<objectModel>\n<x", " a#='>'", "/></objectModel>",
         "bad:2: this element has more than 256", 200000},
        {"<objectModel", " xmlns:p#='u'", "/>", "more than 256 XML attributes", 257},
        {"<objectModel>", "<x xmlns:a#='u' xmlns:b#='u'>", "", "more than 256 namespaces", 129},
        {"<objectModel xmlns='", "u", "'/>", "more than 1024 bytes", 1025},
        {"<objectModel>", "<x>", "", "nested too deep: the limit is 200", 200},
        {"<objectModel>", "<x#/>", "</objectModel>", "more than 100000 different names", 110000},
        {"<!DOCTYPE a [<!ATTLIST x", " a# CDATA '1'", ">]><a/>", "more than 16 attributes", 17},
        {"<!DOCTYPE a [<!ATTLIST x a (", "a#|", "z) #IMPLIED>]><a/>", "larger than 64 KiB", 200000},
        {"<objectModel><notes><note semantics='RPRlengthlessArrayLength=", "N+",
         "1'/></notes></objectModel>", "more than 255 bytes", 128},
        {"(DIF)", "(", "", "nested more than 32 deep", 200000}};
    for (size_t i = 0; i < TAC_COUNT(cases); i++) {
        tac_buffer text = around(cases[i].before, cases[i].count, cases[i].pattern, cases[i].after);
        assert_unreadable(buffer_text(&text), cases[i].message);
        tac_buffer_release(&text);
    }
}

Test(limits, a_file_at_one_is_read)
{
    tac_buffer text = around("<objectModel><x", 256, " a#='b=\"c\"'", "/>");
    repeat(&text, 300, "<x xmlns:a#='u'/>");
    append_text(&text, "</objectModel>");
    tactus_fom_free(model_of(buffer_text(&text)));
    tac_buffer_release(&text);
}

Test(limits, a_space_cannot_multiply_its_dimensions_without_end)
{
    tac_buffer text =
        around("(FED (spaces (space s", 1000, "(dimension d#)", "))(objects (class c");
    repeat(&text, 4200, "(attribute a# reliable receive s)");
    append_text(&text, ")))");
    assert_unreadable(buffer_text(&text), "more than 4194304 dimensions");
    tac_buffer_release(&text);
}

#define OPEN "<objectModel><dataTypes><all>"
#define CLOSE "</all></dataTypes></objectModel>"

Test(limits, many_types_enumerators_fields_and_alternatives_cost_no_more_than_their_text)
{
    enum { MANY = 40000 };
    tac_buffer text = around(OPEN, MANY,
                             "<enumeratedData name='E' representation='HLAinteger32BE'>"
                             "<enumerator name='e#' values='#'/></enumeratedData>"
                             "<simpleData name='S#' representation='Gone#'/>",
                             "<variantRecordData name='V' discriminant='d' dataType='E'>");
    repeat(&text, MANY, "<alternative name='a#' enumerator='e#' dataType='HLAoctet'/>");
    append_text(&text, "</variantRecordData><fixedRecordData name='R'>");
    repeat(&text, MANY, "<field name='f#' dataType='V'/>");
    append_text(&text, "</fixedRecordData>" CLOSE);
    tactus_fom *fom = model_of(buffer_text(&text));
    const char *const *warnings = NULL, *json = NULL;
    size_t count = 0;
    tactus_value *value = NULL;
    cr_assert(tactus_fom_get_warnings(fom, &warnings, &count) == TACTUS_OK && count == MANY);
    cr_assert_eq(tactus_value_new(fom, "R", &value), TACTUS_OK, "%s", fom->error.message);
    cr_assert(!tactus_value_set_text(value, "f7.d", "e39999") &&
              !tactus_value_get_json(value, NULL, &json) &&
              !tactus_value_set_json(value, NULL, json));
    cr_assert(strstr(json, "\"f7\":{\"d\":\"e39999\",\"a39999\":0}"));
    tactus_value_free(value);
    tactus_fom_free(fom);
    tac_buffer_release(&text);
}

Test(limits, ranges_cannot_multiply_the_enumerators_without_end)
{
    tac_buffer text =
        around(OPEN "<enumeratedData name='E' representation='HLAinteger32BE'>", 1100,
               "<enumerator name='e#' values='#'/>",
               "</enumeratedData><variantRecordData name='V' discriminant='d' dataType='E'>");
    repeat(&text, 1000, "<alternative name='a#' enumerator='[e0..e1099]'/>");
    append_text(&text, "</variantRecordData>" CLOSE);
    tactus_fom *fom = model_of(buffer_text(&text));
    tactus_value *value = NULL;
    cr_assert_eq(tactus_value_new(fom, "V", &value), TACTUS_ERROR_READING_FDD);
    cr_assert(strstr(fom->error.message, "more than 1048576 enumerators"));
    tactus_fom_free(fom);
    tac_buffer_release(&text);
}
