/* Building a model, and what is refused. */
#include "support.h"

#include <stdio.h>
#include <string.h>

DEVS_SUITE(model);

static tactus_devs_model *shop(tactus_devs_model **line)
{
    tactus_devs_model *top = tactus_devs_model_new("shop");
    *line = add_box(top, "line");
    add_relay(*line, "press", (relay){NEVER});
    add_relay(*line, "drill", (relay){NEVER});
    add_relay(top, "door", (relay){NEVER});
    OK(tactus_devs_add_processor(*line, "oven", NULL, NULL));
    return top;
}

Test(model, wrong_coupling_names_the_path_and_keeps_the_model_from_starting)
{
    static const char *const cases[][3] = {
        {"pres.out", "drill.in", "shop.line has no component \"pres\""},
        {"press.o", "drill.in", "shop.line.press has no output \"o\" (its outputs: out)"},
        {"press.in", "drill.in", "shop.line.press.in is an input, but a coupling inside"},
        {"press.out", "drill.out", "shop.line.drill.out is an output"},
        {"out", "drill.in", "shop.line.out is an output"},
        {"press.out", "press.in", "shop.line.press: \"out\" to \"in\" couples a model to itself"},
        {"in", "out", "shop.line: \"in\" to \"out\" passes no component"},
        {"press.out", "oven.in",
         "shop.line.press.out carries int, but shop.line.oven.in takes tactus_devs_job"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        tactus_devs_model *line, *top = shop(&line);
        cr_assert_eq(tactus_devs_couple(line, cases[i][0], cases[i][1]), TACTUS_INVALID_COUPLING);
        expect_text(tactus_devs_model_error_message(top), cases[i][2]);
        expect_run_failure(top, (tactus_devs_options){0}, TACTUS_INVALID_COUPLING, cases[i][2]);
    }
}

Test(model, coupling_crosses_no_level_and_a_cleared_error_lets_the_model_start)
{
    tactus_devs_model *line, *top = shop(&line);
    cr_assert_eq(tactus_devs_couple(top, "door.out", "line.press.in"), TACTUS_INVALID_COUPLING);
    expect_text(tactus_devs_model_error_message(top), "shop.line.press is not one of its");
    tactus_devs_model_clear_error(top);
    tactus_devs_simulator_free(start(top, (tactus_devs_options){0}));
    tactus_devs_model_free(top);
}

Test(model, coupling_made_twice_is_refused)
{
    tactus_devs_model *line, *top = shop(&line);
    tactus_devs_couple(line, "press.out", "drill.in");
    tactus_devs_couple(line, "press.out", "out");
    tactus_devs_couple(line, "press.out", "drill.in");
    expect_run_failure(top, (tactus_devs_options){0}, TACTUS_INVALID_COUPLING,
                       "shop.line.press.out is coupled to shop.line.drill.in twice");
}

Test(model, names_are_unique_and_have_no_dot)
{
    tactus_devs_model *line, *top = shop(&line), *added = top;
    cr_assert_eq(tactus_devs_add_coupled(top, "door", &added), TACTUS_INVALID_MODEL);
    cr_assert_null(added);
    cr_assert_eq(tactus_devs_add_coupled(top, "a.b", NULL), TACTUS_ILLEGAL_NAME);
    cr_assert_eq(tactus_devs_add_coupled(top, "a\n", NULL), TACTUS_ILLEGAL_NAME);
    cr_assert_eq(tactus_devs_add_coupled(top, NULL, NULL), TACTUS_ILLEGAL_NAME);
    cr_assert_eq(tactus_devs_add_ports(line, relay_kind.inputs, NULL), TACTUS_INVALID_MODEL);
    cr_assert_eq(tactus_devs_set_priority(top, NAMES("press")), TACTUS_NAME_NOT_FOUND);
    expect_run_failure(top, (tactus_devs_options){0}, TACTUS_INVALID_MODEL,
                       "shop already has a component named \"door\"");
    expect_run_failure(tactus_devs_model_new(""), (tactus_devs_options){0}, TACTUS_ILLEGAL_NAME,
                       "is empty");
}

Test(model, kind_is_checked_and_copied)
{
    tactus_devs_model *top = tactus_devs_model_new("m"), *first = NULL, *second = NULL;
    char name[] = "one";
    tactus_devs_atomic kind = {.inputs = TACTUS_DEVS_PORTS(INT_PORT(name))};
    cr_assert_eq(tactus_devs_add_atomic(top, "a", &kind, NULL, NULL), TACTUS_INVALID_ARGUMENT);
    expect_text(tactus_devs_model_error_message(top), "m.a: tactus_devs_atomic.size is 0");
    kind.size = sizeof kind;
    OK(tactus_devs_add_atomic(top, "a", &kind, NULL, &first));
    memcpy(name, "two", sizeof name);
    OK(tactus_devs_add_atomic(top, "b", &kind, NULL, &second));
    cr_assert_str_eq(tactus_devs_model_input(first, 0)->name, "one");
    cr_assert_str_eq(tactus_devs_model_input(second, 0)->name, "two");
    cr_assert_null(tactus_devs_model_input(second, 1));
    kind.outputs = TACTUS_DEVS_PORTS(INT_PORT("x"), INT_PORT("x"));
    cr_assert_eq(tactus_devs_add_atomic(top, "c", &kind, NULL, NULL), TACTUS_INVALID_MODEL);
    expect_text(tactus_devs_model_error_message(top), "m.c: the port \"x\" is declared twice");
    cr_assert_eq(tactus_devs_add_coupled(first, "inside", NULL), TACTUS_INVALID_MODEL);
    tactus_devs_model_free(top);
}

Test(model, group_is_atomic_and_composes_again_but_a_part_is_in_only_one)
{
    tactus_devs_model *line, *top = shop(&line), *inner = NULL, *outer = NULL;
    OK(tactus_devs_compose_group(line, "pair", NAMES("press", "drill"), &inner));
    cr_assert_eq(tactus_devs_compose_group(line, "x", NAMES("oven", "press"), NULL),
                 TACTUS_INVALID_MODEL);
    cr_assert_eq(tactus_devs_compose_group(line, "x", NAMES("door"), NULL), TACTUS_NAME_NOT_FOUND);
    OK(tactus_devs_compose_group(line, "all", NAMES("pair", "oven"), &outer));
    cr_assert(tactus_devs_model_is_atomic(outer) && !tactus_devs_model_is_atomic(line));
    cr_assert_eq(tactus_devs_model_group(inner), outer);
    cr_assert_str_eq(tactus_devs_model_path(tactus_devs_model_find(top, "line.press")),
                     "shop.line.press");
    tactus_devs_model_free(top);
}

static void describe(const tactus_devs_model *from, const tactus_devs_port *from_port,
                     const tactus_devs_model *to, const tactus_devs_port *to_port, void *text)
{
    size_t used = strlen(text);
    (void)snprintf((char *)text + used, 128 - used, "%s.%s>%s.%s ", tactus_devs_model_name(from),
                   from_port->name, tactus_devs_model_name(to), to_port->name);
}

Test(model, structure_can_be_read_back)
{
    tactus_devs_model *line, *top = shop(&line);
    tactus_devs_couple(line, "in", "press.in");
    tactus_devs_couple(line, "press.out", "drill.in");
    tactus_devs_couple(line, "drill.out", "out");
    tactus_devs_couple(top, "line.out", "door.in");
    char text[128] = "";
    tactus_devs_model_visit_couplings(line, describe, text);
    cr_assert_str_eq(text, "line.in>press.in press.out>drill.in drill.out>line.out ");
    cr_assert_eq(tactus_devs_model_parent(line), top);
    tactus_devs_model_free(top);
}

Test(model, running_model_is_frozen_and_has_one_simulator)
{
    tactus_devs_model *line, *top = shop(&line);
    tactus_devs_simulator *first = start(top, (tactus_devs_options){0});
    tactus_devs_simulator *second = tactus_devs_simulator_new();
    cr_assert_eq(tactus_devs_add_coupled(top, "late", NULL), TACTUS_INVALID_MODEL);
    cr_assert_eq(tactus_devs_start(second, top, NULL), TACTUS_INVALID_MODEL);
    tactus_devs_simulator_free(first);
    cr_assert_eq(tactus_devs_start(second, line, NULL), TACTUS_INVALID_MODEL);
    OK(tactus_devs_start(second, top, NULL));
    tactus_devs_simulator_free(second);
    tactus_devs_model_free(top);
}

Test(model, every_call_survives_null)
{
    tactus_status statuses[] = {
        tactus_devs_add_atomic(NULL, "a", &relay_kind, NULL, NULL),
        tactus_devs_add_coupled(NULL, "a", NULL),
        tactus_devs_add_ports(NULL, NULL, NULL),
        tactus_devs_couple(NULL, "a", "b"),
        tactus_devs_couple_models(NULL, NULL, NULL, NULL, NULL),
        tactus_devs_set_priority(NULL, NULL),
        tactus_devs_set_select(NULL, NULL, NULL),
        tactus_devs_compose(NULL),
        tactus_devs_compose_group(NULL, NULL, NULL, NULL),
        tactus_devs_add_generator(NULL, "a", NULL, NULL),
        tactus_devs_add_csv_source(NULL, "a", NULL, NULL, NULL),
        tactus_devs_start(NULL, NULL, NULL),
        tactus_devs_step(NULL),
        tactus_devs_run(NULL, 1),
        tactus_devs_inject(NULL, 0, NULL, NULL, 0),
        tactus_devs_finish(NULL),
        tactus_devs_observe(NULL, 0, NULL, NULL),
        tactus_devs_get_statistics(NULL, NULL),
        tactus_devs_get_job_summary(NULL, NULL, NULL),
        tactus_devs_merge_traces(NULL, NULL, NULL),
        tactus_devs_emit(NULL, 0, NULL, 0),
        tactus_devs_put(NULL, NULL, 0, NULL),
        tactus_devs_fetch(NULL, 0, NULL),
    };
    for (size_t i = 0; i < sizeof statuses / sizeof *statuses; i++)
        cr_assert_eq(statuses[i], TACTUS_INVALID_ARGUMENT, "call %zu", i);
    cr_assert_null(tactus_devs_model_path(NULL));
    cr_assert_null(tactus_devs_state(NULL, NULL));
    tactus_devs_model_free(NULL);
    tactus_devs_simulator_free(NULL);
}

/* A recursive walk would overflow the stack, and flattening each output by itself would take
 * billions of hops. */
Test(model, very_deep_model_runs_on_both_engines)
{
    enum { DEPTH = 100000 };
    tactus_devs_model *top = tactus_devs_model_new("m"), *level = add_box(top, "box");
    tactus_devs_model *sum = add_relay(top, "sum", (relay){NEVER, NEVER});
    tactus_devs_couple(top, "box.out", "sum.in");
    for (int i = 0; i < DEPTH; i++) {
        tactus_devs_model *inner = NULL;
        tactus_devs_add_coupled(level, "box", &inner);
        tactus_devs_add_ports(inner, NULL, relay_kind.outputs);
        tactus_devs_add_atomic(inner, "a", &relay_kind,
                               &(relay){i == DEPTH - 1 ? 1 : NEVER, NEVER, 42}, NULL);
        tactus_devs_couple(inner, "a.out", "out");
        tactus_devs_couple(level, "box.out", "out");
        level = inner;
    }
    for (int run = 0; run < 4; run++) {
        tactus_devs_simulator *simulator =
            start(top, (tactus_devs_options){.engine = run % 2, .formalism = run / 2});
        OK(tactus_devs_run(simulator, NEVER));
        cr_assert_eq(((const relay *)tactus_devs_state(simulator, sum))->value, 42);
        tactus_devs_simulator_free(simulator);
    }
    tactus_devs_model_free(top);
}

/* Each part is joined to the composite of all before it. A search from each part for the outermost
 * group would take billions of steps. */
Test(model, model_composed_one_part_at_a_time_is_one_atomic_model)
{
    enum { PARTS = 50000 };
    tactus_devs_model *top = tactus_devs_model_new("m");
    char part[16], group[16], before[16] = "p0";
    tactus_devs_add_atomic(top, before, &relay_kind, &(relay){1, NEVER}, NULL);
    for (int i = 1; i < PARTS; i++) {
        (void)snprintf(part, sizeof part, "p%d", i);
        (void)snprintf(group, sizeof group, "g%d", i);
        tactus_devs_add_atomic(top, part, &relay_kind, &(relay){1, NEVER}, NULL);
        tactus_devs_compose_group(top, group, NAMES(before, part), NULL);
        memcpy(before, group, sizeof before);
    }
    for (int run = 0; run < 2; run++) {
        tactus_devs_simulator *simulator =
            start(top, (tactus_devs_options){.engine = TACTUS_DEVS_HIERARCHICAL});
        OK(tactus_devs_run(simulator, NEVER));
        /* One for the coordinator, and one for the composite. */
        cr_assert_eq(statistics_of(simulator).internal_messages, 2);
        tactus_devs_simulator_free(simulator);
    }
    tactus_devs_model_free(top);
}
