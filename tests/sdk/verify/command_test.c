/* tactus verify and tactus draw, and the options of a model's program. */
#include "support/user.h"

#include <unistd.h>

SUITE_IN_SCRATCH_FOLDER(command);

#define BANK source_path("examples/bank/bank.yaml")
#define EXAMPLE(status, name, ...)                                                                 \
    (child_start(&tactus, WORDS(build_path("examples/" name), __VA_ARGS__), NULL),                 \
     expect_exit(status))

static const char flawed[] = "version: 1\n"
                             "behaviour:\n"
                             "  lamp:\n"
                             "    phases:\n"
                             "      dark: infinite\n"
                             "      lit: infinite\n"
                             "structure:\n"
                             "  room:\n"
                             "    components: {a: lamp}\n"
                             "    couplings: [a.out -> b.in]\n";

Test(command, verify_alone_lists_problems_by_line)
{
    TACTUS(0, "verify", BANK);
    EXPECT_PART(output, "no problems in 11 phases and 15 transitions");
    write_file("flawed.yaml", flawed);
    TACTUS(1, "verify", "flawed.yaml");
    EXPECT_PART(output, "flawed.yaml:6: warning: the phase 'lit' of lamp is unreachable");
    EXPECT_PART(output, "flawed.yaml:10: error: lamp has no output 'out'");
    TACTUS(1, "verify", "flawed.yaml", "--json");
    expect_json(output, "{'result': 'problems', 'problems': [{'line': 6, 'severity': 'warning'}, "
                        "{'line': 10, 'severity': 'error'}, {'line': 10}]}");
}

Test(command, verify_gives_coverage_or_the_violation)
{
    EXAMPLE(0, "bank", "--customers", "1", "--events", "good.csv");
    TACTUS(0, "verify", BANK, "good.csv");
    EXPECT_PART(output, "never reached: generator: open !out -> open (line 13)");
    TACTUS(0, "verify", BANK, "good.csv", "--json");
    expect_json(output,
                "{'result': 'pass', 'coverage': {'phases_reached': 11, 'transitions_reached': 9}}");
    EXAMPLE(1, "bank", "--fault", "timing", "--events", "bad.csv");
    TACTUS(1, "verify", BANK, "bad.csv", "--json");
    expect_json(
        output,
        "{'result': 'violation', 'violation': {'model': 'bank.customer[100]', 'rule': 'timing'}}");
    TACTUS(0, "draw", BANK, "--trace", "bad.csv", "-o", "-");
    EXPECT_PART(output, "Violation at time");
}

Test(command, input_that_cannot_be_used_exits_with_two)
{
    write_file("flawed.yaml", flawed);
    write_file("broken.yaml", "version: 1\nbehaviour: [\n");
    write_file("other.csv", "time,level\n0,1\n");
    TACTUS(2, "verify", "missing.yaml");
    EXPECT_PART(errors, "missing.yaml: ");
    TACTUS(2, "verify", "broken.yaml");
    EXPECT_PART(errors, "broken.yaml:2: error: ");
    TACTUS(2, "verify", "flawed.yaml", "other.csv");
    TACTUS(2, "verify", BANK, "other.csv");
    EXPECT_PART(errors, "other.csv:1: there is no column \"turn\"");
    TACTUS(2, "verify", BANK, "missing.csv");
    TACTUS(2, "draw", BANK);
    TACTUS(2, "draw", BANK, "-o", "bank.gif");
    TACTUS(2, "draw", "broken.yaml", "-o", "broken.svg");
    TACTUS(2, "draw", "--edit", BANK, "--port", "70000");
    EXPECT(access("broken.svg", F_OK) != 0);
}

Test(command, draw_shows_what_is_right_of_a_flawed_specification)
{
    write_file("flawed.yaml", flawed);
    TACTUS(1, "draw", "flawed.yaml", "-o", "flawed.dot");
    EXPECT_PART(errors, "flawed.yaml:10: error: ");
    EXPECT(access("flawed.dot", F_OK) == 0);
}

Test(command, a_program_exports_its_structure_and_its_federates_write_traces)
{
    EXAMPLE(0, "water-tank", "--draw", "tank.yaml");
    TACTUS(0, "draw", "tank.yaml", "-o", "-");
    EXPECT_PART(output, "(converter)");
    EXAMPLE(0, "queue", "--draw", "queue.yaml");
    EXAMPLE(0, "queue", "--verify", "queue.yaml");
    EXPECT_PART(output, "the run conforms to queue.yaml");
    EXAMPLE(1, "queue", "--verify", BANK);
    EXPECT_PART(output, "bank has no such component");
    write_file("split.yaml", "federation: queue\nfederates:\n"
                             "  - {name: a, command: build/examples/queue --until 2000 --events "
                             "e.csv, components: [queue]}\n"
                             "  - {name: b, command: build/examples/queue --until 2000 --events "
                             "e.csv, components: [queue.server]}\n");
    TACTUS(0, "run", "split.yaml");
    TACTUS(0, "verify", "queue.yaml", "e.a.csv", "e.b.csv");
}
