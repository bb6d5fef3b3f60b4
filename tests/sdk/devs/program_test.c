/* The examples and the benchmarks, run as a user runs them. */
#include "support.h"
#include "support/child.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

DEVS_SUITE(program);

static child last;

static const char *run(int status, const char *program, const char *const *arguments)
{
    const char *words[16] = {build_path(program)};
    for (size_t i = 0; arguments[i]; i++)
        words[i + 1] = arguments[i];
    child_start(&last, words, NULL);
    static char output[sizeof last.text];
    (void)snprintf(output, sizeof output, "%s", child_output(&last));
    cr_assert_eq(child_wait(&last), status, "%s", child_errors(&last));
    return output;
}

static json_t *bench(const char *const *arguments)
{
    json_t *result = json_loads(run(0, "tactus-bench", arguments), 0, NULL);
    cr_assert_not_null(result);
    return result;
}

static double figure(const json_t *result, const char *key)
{
    cr_assert(json_is_number(json_object_get(result, key)), "%s is missing", key);
    return json_number_value(json_object_get(result, key));
}

Test(program, devstone_counts_are_those_of_the_closed_forms)
{
    static const struct {
        const char *type, *width, *depth;
        double atomics, transitions;
    } cases[] = {{"LI", "5", "4", 13, 13},     {"HI", "5", "4", 13, 31},  {"HO", "5", "4", 13, 31},
                 {"HOmod", "5", "4", 43, 259}, {"HOmod", "1", "3", 1, 1}, {"HO", "3", "1", 1, 1}};
    for (size_t i = 0; i < 2 * (sizeof cases / sizeof *cases); i++) {
        json_t *result = bench(NAMES("devstone", "--type", cases[i / 2].type, "--width",
                                     cases[i / 2].width, "--depth", cases[i / 2].depth, "--engine",
                                     i % 2 ? "hierarchical" : "composed", "--json"));
        cr_assert_eq(figure(result, "atomics"), cases[i / 2].atomics);
        cr_assert_eq(figure(result, "internal"), cases[i / 2].transitions);
        cr_assert_eq(figure(result, "external"), cases[i / 2].transitions);
        cr_assert(figure(result, "build_s") > 0 && figure(result, "rate") > 0);
        json_decref(result);
    }
    run(2, "tactus-bench", NAMES("devstone", "--type", "HU"));
    expect_text(child_errors(&last), "--type is LI, HI, HO or HOmod, not \"HU\"");
}

Test(program, queue_has_fewer_messages_in_each_configuration_and_the_same_trace)
{
    json_t *first = bench(NAMES("queue", "--jobs", "100", "--json"));
    for (int federated = 0; federated < 2; federated++) {
        double messages = NEVER;
        for (char config[] = "1"; config[0] <= '4'; config[0]++) {
            json_t *result = bench(NAMES("queue", "--config", config, "--jobs", "100", "--json",
                                         federated ? "--federated" : NULL));
            cr_assert_lt(figure(result, "messages"), messages);
            messages = figure(result, "messages");
            cr_assert(json_equal(json_object_get(result, "trace_hash"),
                                 json_object_get(first, "trace_hash")));
            cr_assert_eq(figure(result, "mean_time_in_system"),
                         figure(first, "mean_time_in_system"));
            json_decref(result);
        }
    }
    json_decref(first);
    run(2, "tactus-bench", NAMES("queue", "--config", "5"));
}

/* Copies an example's federation file here, with this build's programs and more arguments. */
static void adapt(const char *example, const char *arguments, const char *more_keys)
{
    static const char usual[] = "../../build/";
    char *text = read_file(source_path(example)), *next = text;
    FILE *file = fopen("f.yaml", "we");
    cr_assert_not_null(file);
    for (char *found; (found = strstr(next, usual)); next = found + strcspn(found, " \n")) {
        const char *program = found + strlen(usual);
        (void)fprintf(file, "%.*s%s%.*s %s", (int)(found - next), next, build_path(""),
                      (int)strcspn(program, " \n"), program, arguments);
    }
    (void)fprintf(file, "%s%s", next, more_keys);
    (void)fclose(file);
    free(text);
}

Test(program, split_queue_gives_the_trace_and_the_result_of_the_whole_one)
{
    char *result =
        strdup(run(0, "examples/queue", NAMES("--trace", "whole.csv", "--until", "9000")));
    adapt("examples/queue/federation.yaml", "--trace part.csv", "until: 9000\n");
    expect_text(run(0, "tactus", NAMES("run", "f.yaml")), result);
    run(0, "tactus",
        NAMES("merge-traces", "part.back.csv", "part.front.csv", "part.meter.csv", "-o",
              "all.csv"));
    char *whole = read_file("whole.csv");
    cr_assert_gt(strlen(whole), 50000);
    expect_file("all.csv", whole);
    expect_text(run(0, "examples/queue", NAMES("--links", "f.yaml")),
                "back   queue.server.processor.out  front  queue.server.buffer     done");
    run(2, "tactus", NAMES("merge-traces", "f.yaml", "-o", "all.csv"));
    expect_file("all.csv", whole);
    free(whole);
    free(result);
}

Test(program, split_plant_gives_the_result_of_the_whole_one_and_keeps_its_slabs)
{
    char *result = strdup(run(0, "examples/plant", NAMES("--until", "26")));
    expect_text(result, "2 slabs inspected");
    adapt("examples/plant/federation.yaml", "", "store: slabs.db\n");
    expect_text(run(0, "tactus", NAMES("run", "f.yaml", "--until", "26")), result);
    char *store = read_file("slabs.db");
    cr_assert_str_eq(store, "SQLite format 3");
    adapt("examples/plant/paced.yaml", "", "");
    expect_text(run(0, "tactus", NAMES("run", "f.yaml", "--until", "26")), result);
    expect_text(child_errors(&last), "of 26 deadlines");
    free(store);
    free(result);
}

Test(program, wrong_command_line_or_split_gives_status_2_and_the_cause)
{
    run(2, "examples/queue", NAMES("--until", "soon"));
    expect_text(child_errors(&last), "--until is a number of zero or more, not \"soon\"");
    run(2, "examples/queue", NAMES("--seed", "-1"));
    run(2, "examples/queue", NAMES("--formalism", "modern"));
    adapt("examples/queue/federation.yaml", "", "    lookahead: far\n");
    run(2, "tactus", NAMES("run", "f.yaml", "--check"));
    expect_text(child_errors(&last), "f.yaml:14: a lookahead is a number such as 2.5, not 'far'");
}

Test(program, sdk_headers_compile_alone_as_cpp_and_the_library_exports_only_its_own)
{
    static const char *const headers[] = {"devs",       "devs_context",   "devs_federate",
                                          "devs_model", "devs_simulator", "devs_split",
                                          "devs_stock"};
    for (size_t i = 0; i < sizeof headers / sizeof *headers; i++) {
        char header[64];
        (void)snprintf(header, sizeof header, "sdk/include/tactus/%s.h", headers[i]);
        child_start(&last,
                    NAMES("c++", "-fsyntax-only", "-Wall", "-Wextra", "-Wpedantic", "-Werror",
                          "-std=c++11", "-I", source_path("rti/include"), "-I",
                          source_path("sdk/include"), "-x", "c++", source_path(header)),
                    NULL);
        cr_assert_eq(child_wait(&last), 0, "%s", child_errors(&last));
    }
    child_start(&last,
                NAMES("nm", "--dynamic", "--defined-only", "--just-symbols",
                      build_path("sdk/libtactus-sdk.so")),
                NULL);
    char *symbols = (char *)child_output(&last), *rest = NULL;
    expect_text(symbols, "tactus_devs_join");
    for (char *name = strtok_r(symbols, "\n", &rest); name; name = strtok_r(NULL, "\n", &rest))
        cr_assert_eq(strncmp(name, "tactus_", strlen("tactus_")), 0, "%s is exported", name);
    cr_assert_eq(child_wait(&last), 0);
}
