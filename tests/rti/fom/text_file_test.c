/* The parts of rti/base that readers of users' files share. */
#include "base/nearest.h"
#include "base/text_file.h"
#include "fom/support.h"

#include <unistd.h>

TestSuite(text_file, .timeout = 120);

static void assert_decodes(tactus_bytes bytes, const char *expected, size_t guessed_line)
{
    tac_text text;
    tac_error error;
    cr_assert_eq(tac_decode_text(bytes, "file", &text, &error), TACTUS_OK, "%s", error.message);
    cr_assert_str_eq(text.data, expected);
    cr_assert_eq(text.size, strlen(expected));
    cr_assert_eq(text.guessed_line, guessed_line);
    free(text.data);
}

Test(text_file, every_form_of_unicode_and_every_line_ending_gives_the_same_text)
{
    const char *encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
    const char *cases[][2] = {
        {"a: \u00e9\r\n\r\nb: \u20ac\U0001d11e\r", "a: \u00e9\n\nb: \u20ac\U0001d11e\n"},
        {"\ufeff\u65e5\u672c\u8a9e", "\u65e5\u672c\u8a9e"},
        {"# \u65e5\u672c\u8a9e\u306e\u8aac\u660e\u3067\u3059\u3088\n",
         "# \u65e5\u672c\u8a9e\u306e\u8aac\u660e\u3067\u3059\u3088\n"},
        {"\ufeff\ufeffx\n\x1a", "x\n"},
        {"x", "x"},
        {"\ufeff\u4e00", "\u4e00"},
        {"a: \u4e00\u3000", "a: \u4e00\u3000"},
        {"\ufeff", ""},
        {"", ""}};
    for (size_t i = 0; i < TAC_COUNT(encodings); i++)
        for (size_t j = 0; j < TAC_COUNT(cases); j++) {
            tac_buffer bytes = transcode(cases[j][0], encodings[i]);
            assert_decodes(tac_buffer_bytes(&bytes), cases[j][1], 0);
            tac_buffer_release(&bytes);
        }
}

Test(text_file, windows_1252_is_read_and_reported_as_a_guess)
{
    const char *text = "one\ncaf\u00e9 \u201c\u20ac\u201d\n\u0178";
    tac_buffer bytes = transcode(text, "CP1252");
    assert_decodes(tac_buffer_bytes(&bytes), text, 2);
    tac_buffer_release(&bytes);
}

Test(text_file, damage_is_named_with_its_line)
{
    const struct {
        tactus_bytes bytes;
        const char *message;
    } cases[] = {{{"\xc3\xa9\r\n\xe9", 5}, "file:2: byte 0xE9 is not valid UTF-8"},
                 {{"\xef\xbb\xbf\xe9\xe9", 5}, "file:1: byte 0xE9 is not valid UTF-8"},
                 {{"\xff\xfe\n\0x", 5}, "file:2: byte 0x78 is not valid UTF-16"},
                 {{"\xfe\xff\xd8\x34\0x", 6}, "file:1: byte 0xD8 is not valid UTF-16"},
                 {{"one line\nand\0 another line", 26}, "file:2: holds a zero byte"}};
    for (size_t i = 0; i < TAC_COUNT(cases); i++) {
        tac_text text;
        tac_error error;
        cr_assert_eq(tac_decode_text(cases[i].bytes, "file", &text, &error),
                     TACTUS_COULD_NOT_DECODE);
        cr_assert(strstr(error.message, cases[i].message), "%s", error.message);
        cr_assert_null(text.data);
    }
}

Test(text_file, a_file_is_read_up_to_its_limit)
{
    char path[] = "/tmp/tactus-text-XXXXXX";
    int file = mkstemp(path);
    cr_assert_eq(write(file, "ab\r\n", 4), 4);
    close(file);
    tac_text text;
    tac_error error;
    cr_assert_eq(tac_read_text_file(path, 3, &text, &error), TACTUS_LIMIT_EXCEEDED);
    cr_assert_eq(tac_read_text_file(path, 4, &text, &error), TACTUS_OK);
    cr_assert_str_eq(text.data, "ab\n");
    free(text.data);
    unlink(path);
    cr_assert_eq(tac_read_text_file(path, 4, &text, &error), TACTUS_SYSTEM_ERROR);
    cr_assert(strstr(error.message, path) && strstr(error.message, "No such file"));
}

Test(text_file, the_nearest_name_is_offered_only_if_it_is_near)
{
    const char *names[] = {"name", "command", "commands", "environment"};
    const char *cases[][2] = {{"nmae", "name"},
                              {"NAME", "name"},
                              {"comand", "command"},
                              {"commandss", "commands"},
                              {"enviromnet", "environment"},
                              {"time", "none"},
                              {"", "none"}};
    for (size_t i = 0; i < TAC_COUNT(cases); i++) {
        const char *nearest = tac_nearest_name(cases[i][0], names, TAC_COUNT(names));
        cr_assert_str_eq(nearest ? nearest : "none", cases[i][1]);
    }
}
