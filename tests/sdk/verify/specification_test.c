/* Reading specifications, and what they show with no run. */
#include "checks.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

DEVS_SUITE(specification);

static const char *const good_lines[] = {"version: 1", /* 1 */
                                         "behaviour:",
                                         "  lamp:",
                                         "    inputs: [switch]",
                                         "    outputs: [flash]", /* 5 */
                                         "    phases: {dark: infinite, lit: 1..2}",
                                         "    transitions:",
                                         "      - dark ?switch -> lit",
                                         "      - lit !flash -> dark",
                                         "structure:", /* 10 */
                                         "  room:",
                                         "    inputs: [in]",
                                         "    executive: main",
                                         "    components: {main: lamp}",
                                         "    couplings:", /* 15 */
                                         "      - in -> main.switch",
                                         "    phases:",
                                         "      lit:",
                                         "        components: {'spare[0..50]': lamp}",
                                         "        couplings:", /* 20 */
                                         "          - main.flash -> spare[i].switch",
                                         NULL};

/* The good text, with one line in place of its own. It lasts until the next call. */
static const char *text_with(size_t line, const char *replacement)
{
    static char text[2048];
    size_t size = 0;
    for (size_t i = 0; good_lines[i]; i++)
        size += (size_t)snprintf(text + size, sizeof text - size, "%s\n",
                                 i + 1 == line ? replacement : good_lines[i]);
    return text;
}

typedef struct mistake {
    size_t line;
    const char *replacement;
    const char *message;
    size_t blamed; /* if it is not the same line */
} mistake;

static void expect_problem(mistake made, tactus_spec_severity severity, tactus_status status)
{
    tactus_verifier *verifier = load_text(text_with(made.line, made.replacement), status);
    const tactus_spec_problem *problem;
    for (size_t i = 0; (problem = tactus_verifier_problem(verifier, i)); i++)
        if (strstr(problem->message, made.message))
            break;
    cr_assert(problem && problem->severity == severity &&
                  problem->line == (made.blamed ? made.blamed : made.line),
              "%s: %s", made.replacement, tactus_verifier_report_json(verifier));
    tactus_verifier_free(verifier);
}

Test(specification, a_good_one_has_no_problem_and_a_node_for_each_phase)
{
    tactus_verifier *verifier = load_text(text_with(0, NULL), TACTUS_OK);
    cr_assert_null(tactus_verifier_problem(verifier, 0));
    const tactus_verifier_summary *counts = tactus_verifier_summarize(verifier);
    cr_assert(counts->nodes == 2 && counts->edges == 2 && counts->node_limit == 100000);
    tactus_verifier_free(verifier);
}

Test(specification, what_no_run_can_reach_is_a_warning_at_its_line)
{
    static const mistake mistakes[] = {
        {6, "    phases: {dark: infinite, lit: 1, dead: infinite}",
         "'dead' of lamp is unreachable"},
        {16, "      []", "nothing ever arrives on the input switch", 6},
        {9, "      - dark !flash -> lit", "can never happen"},
        {9, "      - lit ?switch -> dark", "has no internal transition", 6},
    };
    for (size_t i = 0; i < sizeof mistakes / sizeof *mistakes; i++)
        expect_problem(mistakes[i], TACTUS_SPEC_WARNING, TACTUS_OK);
}

Test(specification, unknown_names_and_dangling_couplings_are_errors_at_their_line)
{
    static const mistake mistakes[] = {
        {8, "      - dark ?swich -> lit", "no input 'swich'; did you mean 'switch'?"},
        {8, "      - dark ?flash -> lit", "that is an output"},
        {9, "      - lit !flash -> drak", "no phase 'drak'"},
        {9, "      - lit !flash -> continue", "only an external transition can continue"},
        {13, "    executive: nobody", "no component 'nobody'"},
        {16, "      - in -> ghost.switch", "no component 'ghost'"},
        {16, "      - in -> main.plug", "no input 'plug'"},
        {16, "      - out -> main.switch", "room has no input 'out'"},
        {16, "      - in -> spare[i].switch", "'spare[i]'"},
        {16, "      - main.flash -> main.switch", "cannot be coupled to itself"},
        {18, "      bright:", "no phase 'bright'"},
        {19, "        components: {'spare[0..50]': lamb}", "no behaviour or structure 'lamb'"},
        {19, "        components: {main: lamp}", "already on line 14"},
    };
    for (size_t i = 0; i < sizeof mistakes / sizeof *mistakes; i++)
        expect_problem(mistakes[i], TACTUS_SPEC_ERROR, TACTUS_INVALID_SPECIFICATION);
}

Test(specification, text_that_cannot_be_read_names_its_line)
{
    static const mistake mistakes[] = {
        {1, "version: 3", "reads versions 1 and 2"},
        {1, "tolerance: 0", "starts with 'version: 1'"},
        {4, "    imputs: [switch]", "imputs"},
        {6, "    phases: {dark: infinite, lit: 2..1}", "'2..1' is not a time advance"},
        {6, "    phases: {dark: infinite, lit: -1}", "'-1' is not a time advance"},
        {6, "    phases: {dark: infinite, lit: nan}", "'nan' is not a time advance"},
        {6, "    phases: {dark: infinite, lit: '1,5'}", "'1,5' is not a time advance"},
        {8, "      - dark ?switch lit", "has no arrow"},
        {8, "      - dark ?switch ->", "a name is missing"},
        {8, "      - dark ?switch ?switch -> lit", "takes one input"},
        {19, "        components: {'spare[9..1]': lamp}", "nor a family"},
        {21, "          - main.flash -> spare[7].switch", "write spare[i]"},
    };
    for (size_t i = 0; i < sizeof mistakes / sizeof *mistakes; i++)
        expect_problem(mistakes[i], TACTUS_SPEC_MALFORMED, TACTUS_ERROR_READING_FILE);
    tactus_verifier_free(load_text("", TACTUS_ERROR_READING_FILE));
    tactus_verifier_free(load_text("- a list", TACTUS_ERROR_READING_FILE));
}

Test(specification, utf16_with_crlf_reads_as_the_clean_text)
{
    char saved[8192] = "\xff\xfe";
    size_t size = 2;
    for (const char *next = text_with(9, "      - lit !flash -> drak"); *next; next++, size += 2) {
        if (*next == '\n') {
            saved[size] = '\r';
            size += 2;
        }
        saved[size] = *next;
    }
    tactus_verifier *verifier = tactus_verifier_new();
    cr_assert_eq(tactus_verifier_load_text(verifier, saved, size, "a"),
                 TACTUS_INVALID_SPECIFICATION);
    expect_text(tactus_verifier_error_message(verifier), "a:9: lamp has no phase 'drak'");
    tactus_verifier_free(verifier);
}

/* The editor reads and draws the text after every key. */
Test(specification, every_half_typed_text_is_drawn_or_refused_with_a_line)
{
    static const char keys[] = "[]{}|?!*+/.:,->#&' \n0i";
    unsigned seed = 1, drawn = 0;
    for (int round = 0; round < 1500; round++) {
        char *text = strdup(text_with(0, NULL));
        size_t size = strlen(text);
        for (int i = round % 3; i >= 0; i--)
            text[(size_t)rand_r(&seed) % size] = keys[(size_t)rand_r(&seed) % strlen(keys)];
        size = round % 4 ? size : (size_t)rand_r(&seed) % size;
        tactus_verifier *verifier = tactus_verifier_new();
        tactus_status status = tactus_verifier_load_text(verifier, text, size, "a");
        tactus_bytes picture;
        bool is_drawn = tactus_verifier_render(verifier, "dot", &picture) == TACTUS_OK;
        cr_assert(is_drawn == (status != TACTUS_ERROR_READING_FILE) &&
                      (status == TACTUS_OK || tactus_verifier_problem(verifier, 0)->line > 0),
                  "%s", text);
        drawn += is_drawn;
        tactus_verifier_free(verifier);
        free(text);
    }
    cr_assert_gt(drawn, 100);
}

Test(specification, null_and_misplaced_calls_are_refused)
{
    tactus_bytes picture;
    tactus_devs_simulator *simulator = tactus_devs_simulator_new();
    tactus_verifier *const verifiers[] = {NULL, tactus_verifier_new()};
    for (size_t i = 0; i < 2; i++) {
        tactus_verifier *empty = verifiers[i];
        const tactus_status statuses[] = {tactus_verifier_load_file(empty, NULL),
                                          tactus_verifier_load_text(empty, "", 0, NULL),
                                          tactus_verifier_load_text(empty, NULL, 1, "a"),
                                          tactus_verifier_attach(empty, NULL),
                                          tactus_verifier_attach(empty, simulator),
                                          tactus_verifier_check_traces(empty, NULL),
                                          tactus_verifier_check_traces(empty, NAMES("a.csv")),
                                          tactus_verifier_finish(empty),
                                          tactus_verifier_render(empty, NULL, &picture),
                                          tactus_verifier_render(empty, "dot", NULL),
                                          tactus_verifier_render(empty, "dot", &picture),
                                          tactus_verifier_draw(empty, NULL)};
        for (size_t j = 0; j < sizeof statuses / sizeof *statuses; j++)
            cr_assert_eq(statuses[j], TACTUS_INVALID_ARGUMENT, "call %zu", j);
        cr_assert(!tactus_verifier_problem(empty, 0) && !tactus_verifier_violation(empty) &&
                  !tactus_verifier_coverage(empty, 0) && !tactus_verifier_report_json(empty));
        cr_assert_neq(*tactus_verifier_error_message(empty), '\0');
        tactus_verifier_free(empty);
    }
    cr_assert(!tactus_verifier_summarize(NULL) && !tactus_verifier_report(NULL));
    cr_assert_eq(tactus_verifier_set_node_limit(NULL, 1), TACTUS_INVALID_ARGUMENT);

    tactus_verifier *used = load_text(text_with(0, NULL), TACTUS_OK);
    cr_assert_eq(tactus_verifier_load_text(used, "", 0, "again"), TACTUS_INVALID_ARGUMENT);
    OK(tactus_verifier_attach(used, simulator));
    cr_assert_eq(tactus_verifier_check_traces(used, NAMES("a.csv")), TACTUS_INVALID_ARGUMENT);
    tactus_devs_simulator_free(simulator);
    tactus_verifier_free(used);
}
