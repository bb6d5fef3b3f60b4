/* rti/step.ld names functions, and the linker passes over a name that no longer exists. */
#include "support/user.h"

TestSuite(step_layout, .timeout = SUITE_TIMEOUT);

/* It goes by the sources, since an optimized build has no trace of a function that it has inlined.
 * The frames' readers and writers are made from their table. */
Test(step_layout, every_name_is_a_function_of_the_libraries)
{
    static const char find_stale[] =
        "cd \"$TACTUS_SOURCE_DIR\" || exit\n"
        "names=$(grep -o '[.]text[.][a-z0-9_]*' rti/step.ld | cut -d. -f3 | sort -u)\n"
        "test $(echo \"$names\" | wc -l) -gt 1 || echo 'all of them'\n"
        "for name in $names; do\n"
        "  frame=$(echo $name | sed -E 's/^tac_put_(.*)|^read_(.*)_frame$/\\1\\2/;t;d')\n"
        "  test $name = step ||\n"
        "    grep -rqE --include='*.[ch]' \"^([a-z_].*[ *])?$name[(]\" rti fedex ||\n"
        "    grep -qE \"X[(][0-9]+, [A-Z_]+, $frame,\" rti/wire/frames.h || echo $name\n"
        "done";
    child_start(&tactus, WORDS("sh", "-c", find_stale), NULL);
    const char *stale = child_output(&tactus);
    EXPECT(child_wait(&tactus) == 0 && !*stale, "rename or remove these in rti/step.ld:\n%s",
           stale);
}
