#include "support/user.h"

SUITE_IN_SCRATCH_FOLDER(command);

Test(command, every_command_has_help_with_an_example)
{
    TACTUS(0, "--help");
    EXPECT_PART(output, "Example:\n  tactus ");
    char *menu = strdup(output), name[32], example[64];
    size_t count = 0;
    for (char *at = strstr(menu, "Commands:\n") + 9; at[1] == ' '; at = strchr(at + 1, '\n')) {
        EXPECT(sscanf(at, "%31s", name) == 1);
        snprintf(example, sizeof example, "Example:\n  tactus %s", name);
        TACTUS(0, name, "--help");
        EXPECT_PART(output, example);
        count++;
    }
    EXPECT(count >= 3);
    free(menu);
}

Test(command, version_is_the_librarys)
{
    TACTUS(0, "--version");
    EXPECT_PART(output, tactus_version());
}

Test(command, wrong_usage_gives_status_2_names_the_cause_and_prints_nothing_on_standard_output)
{
    static const char *const cases[][4] = {
        {"Usage: tactus COMMAND"},
        {"did you mean 'status'?", "stauts"},
        {"--frobnicate: unknown option", "serve", "--frobnicate"},
        {"--listen: missing argument", "serve", "--listen"},
        {"needs FILE.yaml", "run"},
        {"'b.yaml' is one argument too many", "run", "a.yaml", "b.yaml"},
        {"absent.yaml: cannot be read", "run", "absent.yaml", "--json"},
        {"invalid numeric value", "status", "--timeout", "soon"},
        {"more than zero", "status", "--timeout", "0"},
        {"'\\x1b[2J'", "\033[2J"},
    };
    for (size_t index = 0; index < sizeof cases / sizeof cases[0]; index++) {
        TACTUS(2, cases[index][1], cases[index][2], cases[index][3]);
        EXPECT_PART(errors, cases[index][0]);
        EXPECT_TEXT(output, "");
    }
}

Test(command, output_that_cannot_be_written_is_a_failure)
{
    child_start(&tactus, WORDS("sh", "-c", "build/tactus --version >/dev/full"), NULL);
    expect_exit(1);
    EXPECT_PART(errors, "could not be written");
}
