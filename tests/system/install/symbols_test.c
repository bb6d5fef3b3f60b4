/* The libraries export what packaging/symbols.txt lists, which is their binary interface. */
#include "support/user.h"

TestSuite(symbols, .timeout = SUITE_TIMEOUT);

Test(symbols, libraries_export_just_what_is_listed)
{
    static const char compare[] =
        "cd \"$TACTUS_SOURCE_DIR\"; packaging/symbols.sh \"$TACTUS_BUILD_DIR\" | "
        "diff packaging/symbols.txt -";
    child_start(&tactus, WORDS("sh", "-c", compare), NULL);
    const char *difference = child_output(&tactus);
    EXPECT(child_wait(&tactus) == 0,
           "these are gone (<) or new (>); if that is meant, run ./dev symbols\n%s", difference);
}

Test(symbols, every_listed_name_starts_with_tactus)
{
    child_start(&tactus,
                WORDS("grep", "-v", "-e", "^#", "-e", "^[a-z-]* tactus_",
                      source_path("packaging/symbols.txt")),
                NULL);
    const char *strays = child_output(&tactus);
    EXPECT(child_wait(&tactus) == 1, "%s", strays);
}
