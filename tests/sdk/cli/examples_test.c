#include "support/user.h"

SUITE_IN_SCRATCH_FOLDER(examples);

/* The copy finds the programs of the build under test, through the scratch folder's "build". */
static void run_example(const char *file)
{
    child_start(&tactus, WORDS("cp", "-r", source_path("examples"), "."), NULL);
    expect_exit(0);
    TACTUS(0, "run", "--quiet", file);
    EXPECT_TEXT(errors, "");
}

SCENARIO(examples, hello_greets_both_ways_at_each_step)
{
    run_example("examples/hello/federation.yaml");
    size_t total = 0;
    for (int step = 0; step < 6; step++) {
        char line[64];
        total +=
            (size_t)sprintf(line, "%s | %s says hello at time %d\n", step % 2 ? "ping" : "pong",
                            step % 2 ? "pong" : "ping", 1 + step / 2);
        EXPECT_PART(output, line);
    }
    EXPECT(strlen(output) == total, "%s", output);
}

Test(examples, object_models_of_examples_and_templates_draw_no_warning)
{
    const char *const *modules =
        WORDS("examples/air-defence/air-defence.xml", "examples/bottling/bottling.xml",
              "examples/circuit/circuit.xml", "examples/hello/hello.xml",
              "examples/time-warp/time-warp.xml", "sdk/tools/templates/files/orders.xml",
              "sdk/tools/templates/files/road.xml");
    for (size_t i = 0; modules[i]; i++) {
        TACTUS(0, "fom", "check", source_path(modules[i]));
        EXPECT_TEXT(errors, "");
    }
}

Test(examples, hello_is_under_40_lines)
{
    child_start(&tactus, WORDS("wc", "-l", source_path("examples/hello/hello.c")), NULL);
    expect_exit(0);
    EXPECT(strtol(output, NULL, 10) < 40, "%s", output);
}

/* Each time is the first whole second at which the straight flight has crossed the range, and the
 * radar's half a second. */
SCENARIO(examples, air_defence_gives_the_account_that_its_geometry_predicts)
{
    run_example("examples/air-defence/federation.yaml");
    char *latency = strstr(output, "command-post | Time-advance latency over ");
    EXPECT(latency && strstr(latency, "600 steps: median "), "%s", output);
    *latency = '\0';
    EXPECT_TEXT(output,
                "command-post |  52.5 s  Heron 12  at 80 km answers as a friend: no action\n"
                "command-post |  53.5 s  Raven 1   at 80 km does not answer: warned to turn back\n"
                "command-post |  58.5 s  Raven 1   has left the radar's view\n"
                "command-post | 149.5 s  Raven 2   at 80 km does not answer: warned to turn back\n"
                "command-post | 276.5 s  Raven 2   at 40 km is still closing: missile away, due at "
                "312 s\n"
                "command-post | 313.5 s  Raven 2   has vanished at 29 km: intercepted\n"
                "command-post | 557.5 s  Heron 12  has left the radar's view\n");
}
