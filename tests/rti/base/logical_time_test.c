#include "base/error.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/time_value.h"

#include <criterion/criterion.h>
#include <float.h>
#include <ftw.h>
#include <locale.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

TestSuite(logical_time, .timeout = 60);

#define F tactus_float64
#define I tactus_int64
#define TWO_TO_53 (INT64_C(1) << 53)

static bool identical(tactus_time a, tactus_time b)
{
    return a.type == b.type && a.i64 == b.i64;
}

static void expect_text(tactus_time time, const char *expected)
{
    char text[TACTUS_TIME_TEXT_SIZE];
    cr_assert(strcmp(tactus_time_format(time, text), expected) == 0, "%s, not %s", text, expected);
}

static void expect_time(const char *text, tactus_time expected)
{
    tactus_time time = {0};
    cr_assert(tactus_time_parse(text, &time) == TACTUS_OK && identical(time, expected), "%s", text);
}

Test(logical_time, comparison_is_exact_across_types_and_ends_with_final_and_none)
{
    tactus_time rising[] = {I(0),          F(DBL_TRUE_MIN),     F(0.5),
                            I(1),          F(0x1p53),           I(TWO_TO_53 + 1),
                            F(0x1p53 + 2), I(INT64_MAX - 1),    F(0x1p63),
                            F(1e300),      tactus_final_time(), tactus_no_time()};
    for (size_t i = 0; i < TAC_COUNT(rising); i++) {
        for (size_t j = 0; j < TAC_COUNT(rising); j++) {
            int order = tactus_time_compare(rising[i], rising[j]);
            cr_assert((order < 0) == (i < j) && (order > 0) == (i > j), "%zu and %zu", i, j);
        }
    }
    cr_assert(tactus_time_compare(I(INT64_MAX), tactus_final_time()) == 0);
    cr_assert(tactus_time_compare(F(INFINITY), tactus_final_time()) == 0);
    cr_assert(tactus_time_compare(I(3), F(3)) == 0);
}

Test(logical_time, a_sum_stays_int64_where_it_can_and_saturates)
{
    cr_assert(identical(tactus_time_add(I(TWO_TO_53), F(1)), I(TWO_TO_53 + 1)));
    cr_assert(identical(tactus_time_add(I(1), F(0.5)), F(1.5)));
    cr_assert(identical(tactus_time_add(F(1), F(2)), F(3)));
    cr_assert(identical(tactus_time_add(I(INT64_MAX - 1), I(5)), I(INT64_MAX)));
    cr_assert(identical(tactus_time_add(F(1e308), F(1e308)), tactus_final_time()));
    cr_assert(identical(tactus_time_add(I(INT64_MAX), F(0.5)), tactus_final_time()));
    cr_assert(tactus_time_add(I(1), tactus_no_time()).type == TACTUS_TIME_NONE);
    cr_assert(tactus_time_to_double(I(7)) == 7 && isnan(tactus_time_to_double(tactus_no_time())));
}

Test(logical_time, text_is_the_shortest_that_reads_back)
{
    expect_text(F(0.1), "0.1");
    expect_text(F(0.1 + 0.2), "0.30000000000000004");
    expect_text(F(100), "100");
    expect_text(F(-0.0), "0");
    expect_text(F(DBL_TRUE_MIN), "5e-324");
    expect_text(I(TWO_TO_53 + 1), "9007199254740993");
    expect_text(I(INT64_MAX), "final");
    expect_text(tactus_final_time(), "final");
    expect_text(tactus_no_time(), "none");
}

Test(logical_time, any_time_survives_as_text)
{
    unsigned seed = 1;
    for (int round = 0; round < 20000; round++) {
        uint64_t bits = (uint64_t)rand_r(&seed) << 32 | (uint64_t)rand_r(&seed) << 1;
        tactus_time time = round % 3 == 0   ? I((int64_t)bits)
                           : round % 3 == 1 ? F((double)(bits >> round % 16))
                                            : F(tac_time_double(bits % tac_double_time(DBL_MAX)));
        tactus_time back = {0};
        char text[TACTUS_TIME_TEXT_SIZE];
        if (tactus_time_parse(tactus_time_format(time, text), &back) != TACTUS_OK ||
            tactus_time_compare(time, back) != 0)
            cr_assert_fail("%s", text);
    }
}

Test(logical_time, digits_alone_read_as_int64_and_other_numbers_as_float64)
{
    expect_time("9007199254740993", I(TWO_TO_53 + 1));
    expect_time("010", I(10));
    expect_time("10.0", F(10));
    expect_time(".5", F(0.5));
    expect_time("1E-3", F(0.001));
    expect_time("FINAL", tactus_final_time());
}

Test(logical_time, anything_else_is_refused_and_leaves_the_result_alone)
{
    static const char *const TEXTS[] = {"",    " 1",  "1 ",  "-1",   "+",     ".",     "e",   "1e",
                                        "1,5", "nan", "inf", "0x10", "1e999", "1.2.3", "+-1", "5s"};
    tactus_time time = I(7);
    for (size_t i = 0; i < TAC_COUNT(TEXTS); i++)
        cr_assert(tactus_time_parse(TEXTS[i], &time) == TACTUS_INVALID_LOGICAL_TIME &&
                      identical(time, I(7)),
                  "'%s'", TEXTS[i]);
    cr_assert(tactus_time_parse(NULL, &time) == TACTUS_INVALID_ARGUMENT);
    cr_assert(tactus_time_parse("1", NULL) == TACTUS_INVALID_ARGUMENT);
    cr_assert(tactus_time_format(time, NULL) == NULL);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

/* Few machines have such a locale compiled, and most have its source. */
static bool use_german_numbers(void)
{
    char folder[] = "/tmp/tactus-locale-XXXXXX";
    cr_assert(mkdtemp(folder));
    char *path = tac_format("%s/comma", folder);
    char *command[] = {"localedef", "--quiet", "-i", "de_DE", "-f", "ISO-8859-1", path, NULL};
    pid_t child = 0;
    if (posix_spawnp(&child, command[0], NULL, NULL, command, environ) == 0)
        waitpid(child, NULL, 0);
    setenv("LOCPATH", folder, 1);
    bool found = setlocale(LC_NUMERIC, "comma"); /* "german" would be taken as an alias */
    unsetenv("LOCPATH");
    nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
    free(path);
    return found;
}

static void keep_line(tactus_log_level level, const char *line, void *context)
{
    (void)level;
    tac_error_set(context, "%s", line);
}

Test(logical_time, text_has_a_decimal_point_in_a_locale_with_a_comma)
{
    if (!use_german_numbers())
        cr_skip_test("localedef cannot make a German locale");
    expect_text(F(2.5), "2.5");
    expect_time("2.5", F(2.5));
    tac_error error;
    tac_error_set(&error, "%g s", 2.5);
    cr_assert_str_eq(error.message, "2.5 s");
    tac_log_line((tac_log){keep_line, &error}, TACTUS_LOG_WARNING, "%.1f s", 0.5);
    cr_assert_str_eq(error.message, "0.5 s");
    char *text = tac_format("%g", 1.5);
    cr_assert_str_eq(text, "1.5");
    free(text);
    cr_assert(strcmp(localeconv()->decimal_point, ",") == 0, "the caller's locale stays");
}
