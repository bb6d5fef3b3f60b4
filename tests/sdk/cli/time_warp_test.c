#include "support/user.h"

SUITE_IN_SCRATCH_FOLDER(time_warp);

static long rollbacks_of(const char *station)
{
    char start[64];
    (void)snprintf(start, sizeof start, "| %s rolled back ", station);
    EXPECT_PART(output, start);
    return strtol(strstr(output, start) + strlen(start), NULL, 10);
}

static void expect_the_sequential_result(const char *settings)
{
    child_start(&tactus, WORDS("cp", "-r", source_path("examples"), "."), NULL);
    expect_exit(0);
    FILE *file = fopen("examples/time-warp/federation.yaml", "a");
    EXPECT(file && fputs(settings, file) >= 0 && fclose(file) == 0);
    child_start(&tactus, WORDS(build_path("examples/time-warp-sequential")), NULL);
    expect_exit(0);
    char sequential[sizeof output];
    memcpy(sequential, output, sizeof output);
    TACTUS(0, "run", "--quiet", "examples/time-warp/federation.yaml");
    EXPECT_TEXT(errors, "");
    int stations = 0;
    for (char *rest = sequential, *line; (line = strtok_r(rest, "\n", &rest)); stations++)
        EXPECT_PART(output, line);
    EXPECT(stations == 3);
    EXPECT(rollbacks_of("east") > 0 && rollbacks_of("north") > 0, "%s", output);
    EXPECT(rollbacks_of("west") == 0, "%s", output);
}

LINK_SCENARIO(time_warp, optimists_roll_back_and_all_stations_end_as_in_the_sequential_run)
{
    expect_the_sequential_result("");
    expect_the_sequential_result("galt: cut\n");
    expect_the_sequential_result("routes: direct\n");
    expect_the_sequential_result("routes: direct\ngalt: cut\n");
}
