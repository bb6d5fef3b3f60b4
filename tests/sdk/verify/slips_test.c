/* Slips of the hand in a specification, and small files that stand for very much. */
#include "checks.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

DEVS_SUITE(slips);

static const char good[] = "version: 1\n"
                           "\n"
                           "behaviour:\n"
                           "  # The only one.\n"
                           "  clerk:\n"
                           "    inputs: [job, 'bell']\n"
                           "    outputs: [done]\n"
                           "    phases:  # with their lengths\n"
                           "      idle: infinite\n"
                           "      lunch: 30\n"
                           "\n"
                           "      busy: 1..3\n"
                           "    transitions:\n"
                           "      - idle ?job -> busy\n"
                           "      - idle ?bell -> lunch\n"
                           "      # Back to work.\n"
                           "      - lunch -> idle\n"
                           "      - busy !done -> idle\n"
                           "\n"
                           "structure:\n"
                           "  office:\n"
                           "    inputs: [in, \"noon\"]\n"
                           "    components:\n"
                           "      first: clerk\n"
                           "      second: clerk\n"
                           "    couplings:\n"
                           "    - in -> first.job\n"
                           "    - noon -> first.bell\n"
                           "    - first.done -> second.job\n";

/* Makes the slip at each place outside a comment, one at a time. Gives how many there were. */
static size_t slip_everywhere(const char *right, const char *wrong, const char *words)
{
    size_t count = 0, line = 1;
    for (const char *at = good; *at; line += *at++ == '\n') {
        if (strncmp(at, right, strlen(right)) != 0)
            continue;
        char text[sizeof good + 16], place[32];
        (void)snprintf(text, sizeof text, "%.*s%s%s", (int)(at - good), good, wrong,
                       at + strlen(right));
        (void)snprintf(place, sizeof place, "spec.yaml:%zu: ", line);
        tactus_verifier *verifier = load_text(text, TACTUS_ERROR_READING_FILE);
        const char *message = tactus_verifier_error_message(verifier);
        cr_expect(strstr(message, place) && strstr(message, words), "'%s' for '%s' on line %zu: %s",
                  wrong, right, line, message);
        tactus_verifier_free(verifier);
        count++;
    }
    return count;
}

Test(slips, each_is_named_on_its_own_line)
{
    tactus_verifier_free(load_text(good, TACTUS_OK));
    cr_assert_eq(slip_everywhere(":", "", "this line has no colon"), 17);
    cr_assert_eq(slip_everywhere(": c", ":c", "needs a space"), 2);
    cr_assert_eq(slip_everywhere("- ", "", "this line needs '- '"), 7);
    cr_assert_eq(slip_everywhere("- ", "  ", "this line needs '- '"), 7);
    cr_assert_eq(slip_everywhere("- ", "-", "dash"), 7);
    cr_assert_eq(slip_everywhere("- ", "- \"", "a quote on this line is never closed"), 7);
    cr_assert_eq(slip_everywhere("- ", "- '", "a quote on this line is never closed"), 7);
    cr_assert_eq(slip_everywhere(": ", ": '", "quote"), 10);
    cr_assert_eq(slip_everywhere(": ", ": \"", "quote"), 10);
    cr_assert_eq(slip_everywhere(": 1",
                                 ":\u00a0"
                                 "1",
                                 "no-break space"),
                 2);
    cr_assert_eq(slip_everywhere("]", "", "a '[' on this line is never closed"), 3);
}

static char *large;
static size_t large_size;

static void expect_large(FILE *text, tactus_status status, const char *message)
{
    cr_assert_eq(fclose(text), 0);
    tactus_verifier *verifier = tactus_verifier_new();
    cr_assert_eq(tactus_verifier_load_text(verifier, large, large_size, "a"), status, "%s",
                 tactus_verifier_error_message(verifier));
    if (message)
        expect_text(tactus_verifier_error_message(verifier), message);
    else
        cr_assert_null(tactus_verifier_problem(verifier, 0));
    tactus_verifier_free(verifier);
    free(large);
}

/* It has so many phases, each of which leads to the one before it, and starts in the last. */
static FILE *start_with_chain(int phases)
{
    FILE *text = open_memstream(&large, &large_size);
    (void)fprintf(text,
                  "version: 1\nbehaviour:\n  leaf: {inputs: [in], outputs: [out]}\n"
                  "  chain:\n    initial: p%d\n    phases:\n      p0: never\n",
                  phases - 1);
    for (int i = 1; i < phases; i++)
        (void)fprintf(text, "      p%d: 1\n", i);
    (void)fputs("    transitions:\n", text);
    for (int i = 1; i < phases; i++)
        (void)fprintf(text, "      - p%d -> p%d\n", i, i - 1);
    return text;
}

Test(slips, a_long_chain_and_a_wide_fan_are_read_whole)
{
    FILE *text = start_with_chain(4096);
    (void)fputs("structure:\n  top:\n    inputs: [in]\n    components:\n", text);
    for (int i = 0; i < 20000; i++)
        (void)fprintf(text, "      c%d: leaf\n", i);
    (void)fputs("    couplings:\n", text);
    for (int i = 0; i < 20000; i++)
        (void)fprintf(text, "      - in -> c%d.in\n", i);
    expect_large(text, TACTUS_OK, NULL);
}

Test(slips, phases_that_multiply_a_structure_meet_the_limit)
{
    FILE *text = start_with_chain(4096);
    (void)fputs("structure:\n  top:\n    executive: boss\n    components: {boss: chain}\n"
                "    phases:\n      p0:\n        components:\n",
                text);
    for (int i = 0; i < 20000; i++)
        (void)fprintf(text, "          c%d: leaf\n", i);
    expect_large(text, TACTUS_ERROR_READING_FILE, "over the limit of 2000000 entries");
}

Test(slips, a_line_that_stands_for_too_many_transitions_meets_the_limit)
{
    FILE *text = start_with_chain(2);
    for (int side = 0; side < 2; side++) {
        (void)fputs(side ? " -> p0" : "      - p1", text);
        for (int i = 0; i < 2000; i++)
            (void)fputs("|p1", text);
    }
    expect_large(text, TACTUS_ERROR_READING_FILE, "over the limit of 2000000 entries");
}
