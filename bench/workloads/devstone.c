/* DEVStone: a family of nested models whose atomics do nothing, so that only the engine is timed.
 * docs/modelling/devs-performance.md defines the four types. */
#include "workloads/commands.h"
#include "workloads/devs_options.h"

#include "base/clock.h"
#include "base/memory.h"
#include "support/output.h"

#include <inttypes.h>
#include <stdio.h>

typedef enum stone_type { LI, HI, HO, HOMOD } stone_type;
static const char *const type_names[] = {"LI", "HI", "HO", "HOmod", NULL};

enum { MOST_ELEMENTS = 50 * 1000 * 1000 };

typedef struct counts {
    uint64_t atomics, internal, external;
} counts;

typedef struct stone {
    double sigma;
    counts *counted;
} stone;

static double stone_ta(const void *state)
{
    return ((const stone *)state)->sigma;
}

static void stone_lambda(const void *state, tactus_devs_context *self)
{
    (void)state;
    double value = 0;
    tactus_devs_emit(self, 0, &value, sizeof value);
}

static void stone_delta_int(void *state, tactus_devs_context *self)
{
    (void)self;
    stone *s = state;
    s->counted->internal++;
    s->sigma = TACTUS_DEVS_NEVER;
}

static void stone_delta_ext(void *state, double elapsed, const tactus_devs_message *inputs,
                            size_t count, tactus_devs_context *self)
{
    (void)elapsed, (void)inputs, (void)count, (void)self;
    stone *s = state;
    s->counted->external++;
    s->sigma = 0;
}

#define PORT(name) TACTUS_DEVS_PORT(name, double)

static const tactus_devs_atomic stone_kind = {
    .size = sizeof stone_kind,
    .name = "stone",
    .inputs = TACTUS_DEVS_PORTS(PORT("in")),
    .outputs = TACTUS_DEVS_PORTS(PORT("out")),
    .state_size = sizeof(stone),
    .ta = stone_ta,
    .lambda = stone_lambda,
    .delta_int = stone_delta_int,
    .delta_ext = stone_delta_ext,
};

typedef struct builder {
    stone_type type;
    size_t width, depth;
    counts counted, uncounted;
    tactus_devs_model *level;
    unsigned named; /* atomics in this level */
} builder;

static void add_row(builder *b, tactus_devs_model **row, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        /* snprintf would be a fifth of the build. */
        char text[16] = "", *name = &text[sizeof text - 1];
        for (unsigned number = ++b->named; number; number /= 10)
            *--name = (char)('0' + number % 10);
        *--name = 'a';
        tactus_devs_add_atomic(b->level, name, &stone_kind,
                               &(stone){TACTUS_DEVS_NEVER, &b->counted}, &row[i]);
        b->counted.atomics++;
    }
}

static void couple(builder *b, tactus_devs_model *from, const char *from_port,
                   tactus_devs_model *to, const char *to_port)
{
    tactus_devs_couple_models(b->level, from, from_port, to, to_port);
}

static void add_chain(builder *b, tactus_devs_model *inner, tactus_devs_model **row)
{
    if (b->type == HO)
        couple(b, b->level, "in", inner, "in2");
    add_row(b, row, b->width - 1);
    for (size_t i = 0; i < b->width - 1; i++) {
        couple(b, b->level, b->type == HO ? "in2" : "in", row[i], "in");
        if (i && b->type != LI)
            couple(b, row[i - 1], "out", row[i], "in");
        if (b->type == HO)
            couple(b, row[i], "out", b->level, "out2");
    }
}

static void add_triangle(builder *b, tactus_devs_model *inner, tactus_devs_model **rows)
{
    size_t count = b->width - 1;
    tactus_devs_model **row = rows, **above = rows + count;
    add_row(b, rows, 2 * count);
    for (size_t i = 0; i < count; i++) {
        couple(b, b->level, "in2", row[i], "in");
        couple(b, row[i], "out", inner, "in2");
        for (size_t j = 0; j < count; j++)
            couple(b, above[j], "out", row[i], "in");
    }
    while (count--) {
        couple(b, b->level, "in2", above[0], "in");
        add_row(b, row, count);
        for (size_t i = 0; i < count; i++)
            couple(b, row[i], "out", above[i + 1], "in");
        memcpy(above, row, count * sizeof *row);
    }
}

static tactus_devs_model *add_level(const builder *b, tactus_devs_model *parent)
{
    tactus_devs_model *level = NULL;
    tactus_devs_add_coupled(parent, "level", &level);
    tactus_devs_add_ports(level, TACTUS_DEVS_PORTS(PORT("in")), TACTUS_DEVS_PORTS(PORT("out")));
    if (b->type >= HO)
        tactus_devs_add_ports(level, TACTUS_DEVS_PORTS(PORT("in2")),
                              b->type == HO ? TACTUS_DEVS_PORTS(PORT("out2")) : NULL);
    return level;
}

/* tactus_devs_start reports any call that was refused here. */
static tactus_devs_model *build(builder *b)
{
    tactus_devs_model *top = tactus_devs_model_new("devstone");
    tactus_devs_model **rows = tac_allocate(2 * b->width, sizeof *rows);
    tactus_devs_add_atomic(top, "seed", &stone_kind, &(stone){0, &b->uncounted}, NULL);
    b->level = add_level(b, top);
    tactus_devs_couple(top, "seed.out", "level.in");
    if (b->type >= HO)
        tactus_devs_couple(top, "seed.out", "level.in2");
    for (size_t depth = b->depth; depth > 1; depth--) {
        tactus_devs_model *inner = add_level(b, b->level);
        couple(b, b->level, "in", inner, "in");
        couple(b, inner, "out", b->level, "out");
        (b->type == HOMOD ? add_triangle : add_chain)(b, inner, rows);
        b->level = inner;
        b->named = 0;
    }
    add_row(b, rows, 1);
    couple(b, b->level, "in", rows[0], "in");
    couple(b, rows[0], "out", b->level, "out");
    free(rows);
    return top;
}

static counts closed_form(const builder *b)
{
    uint64_t a = b->width - 1, n = b->depth - 1, triangle = b->width * a / 2;
    uint64_t waves = n + a * n * (n - 1) / 2;
    uint64_t transitions = b->type == LI      ? a * n + 1
                           : b->type == HOMOD ? 1 + n * a * a + (a + triangle) * waves
                                              : triangle * n + 1;
    return (counts){(b->type == HOMOD ? a + triangle : a) * n + 1, transitions, transitions};
}

typedef struct request {
    char *type, *engine;
    int width, depth;
} request;

typedef struct measurement {
    double build_seconds, run_seconds;
    int64_t before_kib, peak_kib;
} measurement;

static void print(const builder *b, const char *engine, const measurement *measured, bool json)
{
    const counts *counted = &b->counted;
    double rate = (double)(counted->internal + counted->external) / measured->run_seconds;
    int64_t model_kib = measured->peak_kib - measured->before_kib;
    if (json) {
        tac_print_json(json_pack(
            "{ss ss sI sI ss sI sI sI sf sf sf sI sI}", "workload", "devstone", "type",
            type_names[b->type], "width", (json_int_t)b->width, "depth", (json_int_t)b->depth,
            "engine", engine, "atomics", (json_int_t)counted->atomics, "internal",
            (json_int_t)counted->internal, "external", (json_int_t)counted->external, "build_s",
            measured->build_seconds, "run_s", measured->run_seconds, "rate", rate, "peak_kib",
            (json_int_t)measured->peak_kib, "model_kib", (json_int_t)model_kib));
        return;
    }
    printf("DEVStone %s, width %zu, depth %zu, %s\n", type_names[b->type], b->width, b->depth,
           engine);
    printf("  atomics      %" PRIu64 ", built in %.3g s\n", counted->atomics,
           measured->build_seconds);
    printf("  transitions  %" PRIu64 " internal and %" PRIu64 " external, in %.3g s\n",
           counted->internal, counted->external, measured->run_seconds);
    printf("  rate         %.1f million transitions/s\n", rate / 1e6);
    printf("  memory       %.1f MiB at the peak, of which the model and its run took %.1f\n",
           (double)measured->peak_kib / 1024, (double)model_kib / 1024);
}

static int measure(builder *b, const tactus_devs_options *options, measurement *measured)
{
    measured->before_kib = bench_peak_kib();
    int64_t started = tac_clock();
    tactus_devs_model *model = build(b);
    tactus_devs_simulator *simulator = tactus_devs_simulator_new();
    tactus_status status = tactus_devs_start(simulator, model, options);
    int64_t built = tac_clock();
    if (status == TACTUS_OK)
        status = tactus_devs_run(simulator, TACTUS_DEVS_NEVER);
    measured->run_seconds = (double)(tac_clock() - built + 1) / 1e9;
    measured->build_seconds = (double)(built - started) / 1e9;
    measured->peak_kib = bench_peak_kib();
    if (status != TACTUS_OK)
        tac_say("%s", tactus_devs_error_message(simulator));
    tactus_devs_simulator_free(simulator);
    tactus_devs_model_free(model);
    return status == TACTUS_OK ? TAC_EXIT_OK : TAC_EXIT_FAILED;
}

static int run(const tac_arguments *arguments, void *context)
{
    const request *asked = context;
    int type = bench_choose("--type", asked->type, type_names, HI);
    int engine = bench_choose("--engine", asked->engine, bench_engine_names, TACTUS_DEVS_COMPOSED);
    if (type < 0 || engine < 0)
        return TAC_EXIT_USAGE;
    if (asked->width < 1 || asked->depth < 1)
        return tac_fail_with(TAC_EXIT_USAGE, "--width and --depth must be 1 or more");
    if ((double)asked->width * asked->depth * (type == HOMOD ? asked->width : 1) > MOST_ELEMENTS)
        return tac_fail_with(TAC_EXIT_USAGE,
                             "a model of that width and depth has over %d million parts",
                             MOST_ELEMENTS / 1000000);
    builder b = {(stone_type)type, (size_t)asked->width, (size_t)asked->depth};
    tactus_devs_options options = {.size = sizeof options, .engine = (tactus_devs_engine)engine};
    measurement measured;
    if (measure(&b, &options, &measured) != TAC_EXIT_OK)
        return TAC_EXIT_FAILED;
    print(&b, bench_engine_names[engine], &measured, arguments->json);
    counts expected = closed_form(&b);
    if (memcmp(&expected, &b.counted, sizeof expected) != 0)
        return tac_fail_with(TAC_EXIT_FAILED,
                             "the counts are wrong: there should be %" PRIu64
                             " atomics and %" PRIu64 " transitions of each kind",
                             expected.atomics, expected.internal);
    return TAC_EXIT_OK;
}

int bench_devstone(int argc, const char **argv)
{
    request asked = {.width = 20, .depth = 20};
    const struct poptOption options[] = {
        {"type", 0, POPT_ARG_STRING, &asked.type, 0, "LI, HI, HO or HOmod (default: HI)", "TYPE"},
        {"width", 0, POPT_ARG_INT, &asked.width, 0, "components in a level (default: 20)", "W"},
        {"depth", 0, POPT_ARG_INT, &asked.depth, 0, "levels (default: 20)", "D"},
        {"engine", 0, POPT_ARG_STRING, &asked.engine, 0,
         "composed or hierarchical (default: composed)", "ENGINE"},
        POPT_TABLEEND,
    };
    const tac_syntax syntax = {
        .name = "tactus-bench devstone",
        .summary = "Builds and runs a DEVStone model, and checks its counts of transitions.",
        .example = "tactus-bench devstone --type HI --width 200 --depth 200 --json",
        .options = options,
    };
    return tac_parse_and_run(&syntax, argc, argv, run, &asked);
}
