/* The bank example, and the benchmarks of dynamic structure. */
#include "support/user.h"

#include <math.h>

SUITE_IN_SCRATCH_FOLDER(bank);

#define PROGRAM(status, path, ...)                                                                 \
    (child_start(&tactus, WORDS(build_path(path), __VA_ARGS__), NULL), expect_exit(status))

/* Of the first line of the output. */
static double figure(const char *key)
{
    json_t *object = json_loads(output, JSON_DISABLE_EOF_CHECK, NULL);
    EXPECT(json_is_number(json_object_get(object, key)), "%s in %s", key, output);
    double value = json_number_value(json_object_get(object, key));
    json_decref(object);
    return value;
}

Test(bank, passes_its_specification_while_tellers_open_and_close)
{
    PROGRAM(0, "examples/bank", "--verify", "--json");
    EXPECT(figure("served") == 10000 && figure("openings") > 100);
    expect_json(strchr(output, '\n'), "{'result': 'pass', 'unchecked_models': 0}");
}

Test(bank, each_fault_exits_with_one_and_names_its_rule)
{
    for (const char *const *kind = WORDS("output", "timing", "coupling", "removal", "call"); *kind;
         kind++) {
        char heading[32];
        (void)snprintf(heading, sizeof heading, " (%s)\n  time: ", *kind);
        PROGRAM(1, "examples/bank", "--fault", *kind);
        EXPECT_PART(output, heading);
        EXPECT_PART(output, "violation of bank.yaml:"); /* the built-in copy, which has no path */
    }
    PROGRAM(2, "examples/bank", "--fault", "other");
    PROGRAM(2, "examples/bank", "--tellers", "9");
}

/* With a load of a = 9/4 on c = 4 tellers, the states below c weigh 1 + a + a²/2 + a³/6 = 983/128,
 * and the rest a⁴/24 · c/(c − a) = 2187/896. A customer who finds one of those waits a/(c − a). */
Test(bank, the_mean_wait_with_fixed_tellers_is_that_of_an_mmc_queue)
{
    double expected = 2187.0 / (2187 + 7 * 983) * 9 / 7;
    PROGRAM(0, "examples/bank", "--tellers", "4", "--customers", "150000", "--json");
    EXPECT(fabs(figure("formula_wait") - expected) < 1e-12, "%s", output);
    EXPECT(fabs(figure("mean_wait") / expected - 1) < 0.08, "%s", output);
}

Test(bank, components_come_and_go_in_flat_memory)
{
    PROGRAM(0, "tactus-bench", "churn", "--small", "100", "--large", "1000", "--changes", "20000",
            "--json");
    EXPECT(figure("changes") == 20000 && figure("heap_bytes") <= figure("early_heap_bytes") + 4096,
           "%s", output);
    PROGRAM(0, "tactus-bench", "bank", "--customers", "100", "--json");
    EXPECT(figure("slowdown") > 0);
}
