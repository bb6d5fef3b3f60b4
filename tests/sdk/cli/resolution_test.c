#include "support/user.h"

#include <math.h>
#include <stdlib.h>

SUITE_IN_SCRATCH_FOLDER(resolution);

#define QUEUE(name, components)                                                                    \
    "  - {name: " name ", command: build/examples/queue --trace t.csv, components: [" components   \
    "]}\n"
#define SPLIT_QUEUE                                                                                \
    "federation: q\nuntil: 300\nfederates:\n" QUEUE("a", "queue.generator, queue.server.buffer")   \
        QUEUE("b", "queue.server.processor, queue.transducer")

static void expect_hundredths(const char *path)
{
    FILE *file = fopen(path, "r");
    char line[1024];
    int rows = 0, fractions = 0;
    EXPECT(file && fgets(line, sizeof line, file), "%s", path);
    for (; fgets(line, sizeof line, file); rows++) {
        double time = strtod(line, NULL);
        EXPECT(time == round(time * 100) / 100, "%s", line);
        fractions += time != floor(time);
    }
    EXPECT(rows > 10 && fractions > 5, "%d rows, %d fractions", rows, fractions);
    (void)fclose(file);
}

Test(resolution, split_devs_model_runs_on_its_multiples_and_from_a_save)
{
    write_file("q.yaml", "resolution: 0.01\n" SPLIT_QUEUE);
    TACTUS(0, "run", "q.yaml", "-q", "--save-at", "150");
    expect_hundredths("t.a.csv");
    expect_hundredths("t.b.csv");
    TACTUS(0, "run", "q.yaml", "-q", "--restore", "150");
    expect_hundredths("t.b.csv");
    TACTUS(0, "run", "q.yaml", "--check", "--json");
    expect_json(output, "{'resolution': 0.01}");
}

Test(resolution, save_with_other_times_is_refused)
{
    write_file("q.yaml", SPLIT_QUEUE);
    TACTUS(0, "run", "q.yaml", "-q", "--save-at", "150");
    write_file("q.yaml", "resolution: 0.01\n" SPLIT_QUEUE);
    TACTUS(1, "run", "q.yaml", "-q", "--restore", "150");
    EXPECT_PART(errors, "no multiple of the federation's resolution");
}

Test(resolution, wrong_value_is_refused_with_its_line)
{
    static const char *const FILES[] = {"\nresolution: 0\n" SPLIT_QUEUE,
                                        "\nresolution: fine\n" SPLIT_QUEUE,
                                        "time_type: int64\nresolution: 1\n" SPLIT_QUEUE};
    for (size_t i = 0; i < sizeof FILES / sizeof *FILES; i++) {
        write_file("q.yaml", FILES[i]);
        TACTUS(2, "run", "q.yaml", "--check");
        EXPECT_PART(errors, "q.yaml:2: 'resolution' is");
    }
}

Test(resolution, refused_save_names_its_time_as_it_was_written)
{
    write_file("t.yaml", "until: 2\nfederates:\n"
                         "  - {name: tank, command: build/examples/water-tank --publish 0.3}\n");
    TACTUS(0, "run", "t.yaml", "-q", "--save-at", "0.4");
    write_file("t.yaml", "until: 2\nresolution: 0.25\nfederates:\n"
                         "  - {name: tank, command: build/examples/water-tank --publish 0.3}\n");
    TACTUS(1, "run", "t.yaml", "-q", "--restore", "0.4");
    EXPECT_PART(errors, "holds the time 0.3, which");
}
