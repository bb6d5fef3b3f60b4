/* Building a hybrid model, and its pre-processing. */
#include "hybrid/support.h"

HYBRID_SUITE(model);

static void expect_refusal(tactus_devs_model *model, const char *from, const char *to,
                           const char *part)
{
    cr_assert_eq(tactus_devs_couple(model, from, to), TACTUS_INVALID_COUPLING);
    expect_text(tactus_devs_model_error_message(model), part);
}

Test(model, coupling_a_signal_to_an_event_names_the_converter)
{
    tactus_devs_model *model = tank_model(0, 0);
    tactus_devs_atomic bell = {.size = sizeof bell,
                               .inputs = TACTUS_DEVS_PORTS(TACTUS_DEVS_EVENT_PORT("ring"))};
    tactus_devs_add_atomic(model, "bell", &bell, NULL, NULL);
    tactus_devs_add_ports(model, TACTUS_DEVS_PORTS(TACTUS_DEVS_PORT("set", double)), NULL);
    expect_refusal(model, "level.out", "controller.in",
                   "plant.level.out carries signal, but plant.controller.in takes double: put an "
                   "A/E converter between them");
    expect_refusal(model, "level.out", "bell.ring", "A/E converter");
    expect_refusal(model, "controller.out", "level.in", "E/A converter");
    expect_refusal(model, "set", "level.in", "E/A converter");
    expect_failure(model, (tactus_hybrid_options){0}, TACTUS_INVALID_COUPLING, "A/E converter");
}

static tactus_devs_model *add_box(tactus_devs_model *parent, const char *name)
{
    tactus_devs_model *box;
    OK(tactus_devs_add_coupled(parent, name, &box));
    OK(tactus_devs_add_ports(box, TACTUS_DEVS_PORTS(SIGNAL("in")),
                             TACTUS_DEVS_PORTS(SIGNAL("out"))));
    return box;
}

Test(model, algebraic_loop_is_refused_by_name)
{
    tactus_devs_model *model = tactus_devs_model_new("m"), *box = add_box(model, "box");
    tactus_hybrid_add_gain(box, "gain", 0.5, NULL);
    tactus_hybrid_add_constant(model, "one", 1, NULL);
    tactus_hybrid_add_sum(model, "sum", NULL, 2, NULL);
    tactus_devs_couple(box, "in", "gain.in");
    tactus_devs_couple(box, "gain.out", "out");
    tactus_devs_couple(model, "one.out", "sum.in1");
    tactus_devs_couple(model, "box.out", "sum.in2");
    tactus_devs_couple(model, "sum.out", "box.in");
    expect_failure(model, (tactus_hybrid_options){0}, TACTUS_ALGEBRAIC_LOOP,
                   "an algebraic loop: m.box.gain.out -> m.sum.out -> m.box.gain.out;");
}

Test(model, part_may_feed_itself_only_through_a_state)
{
    tactus_devs_model *model = tactus_devs_model_new("m");
    tactus_hybrid_add_integrator(model, "growth", 1, NULL);
    OK(tactus_devs_couple(model, "growth.out", "growth.in"));
    trial *run = begin_trial(model, (tactus_hybrid_options){0});
    run_to(run, 1);
    NEAR(signal_of(run, "growth.out"), M_E, 1e-9);
    end_trial(run);

    model = tactus_devs_model_new("m");
    tactus_hybrid_add_gain(model, "gain", 1, NULL);
    OK(tactus_devs_couple(model, "gain.out", "gain.in"));
    expect_failure(model, (tactus_hybrid_options){0}, TACTUS_ALGEBRAIC_LOOP,
                   "m.gain.out -> m.gain.out");
}

/* It clears its results first, which would show if its inputs were the same memory. */
static void add_one_to_each(const tactus_hybrid_point *at, double *outputs)
{
    outputs[0] = outputs[1] = 0;
    outputs[0] = at->input[0] + 1;
    outputs[1] = at->input[1] + 1;
}

TACTUS_HYBRID_DEFINE_BATCH(add_one_to_all, add_one_to_each, 0, 2, 0, 2)

static bool same_position(const void *data, size_t output, size_t input)
{
    (void)data;
    return output == input;
}

Test(model, loop_is_judged_port_by_port)
{
    for (int batched = 0; batched < 2; batched++) {
        tactus_hybrid_atomic kind = {.size = sizeof kind,
                                     .inputs = TACTUS_DEVS_PORTS(SIGNAL("a"), SIGNAL("b")),
                                     .outputs = TACTUS_DEVS_PORTS(SIGNAL("a"), SIGNAL("b")),
                                     .output = add_one_to_each,
                                     .batch_output = batched ? add_one_to_all : NULL,
                                     .depends = same_position};
        tactus_devs_model *model = tactus_devs_model_new("m");
        tactus_hybrid_add_atomic(model, "pair", &kind, NULL, NULL, NULL);
        add_wave(model, "clock", time_itself);
        tactus_devs_couple(model, "clock.out", "pair.a");
        tactus_devs_couple(model, "pair.a", "pair.b");
        trial *run = begin_trial(model, (tactus_hybrid_options){0});
        run_to(run, 0.5);
        cr_assert_eq(signal_of(run, "pair.b"), 2.5);
        end_trial(run);
    }
}

Test(model, signal_input_has_exactly_one_source)
{
    tactus_devs_model *model = tactus_devs_model_new("m");
    tactus_hybrid_add_gain(model, "gain", 1, NULL);
    expect_failure(model, (tactus_hybrid_options){0}, TACTUS_INVALID_COUPLING,
                   "the signal input m.gain.in has no source");
    model = tank_model(0, 0);
    tactus_devs_couple(model, "drain.out", "level.in");
    expect_failure(model, (tactus_hybrid_options){0}, TACTUS_INVALID_COUPLING,
                   "plant.level.in has two sources, plant.drain.out and plant.flow.out");
}

/* The loop goes out and in through every level, as a signal and as events. */
static tactus_devs_model *nested_model(int depth)
{
    const tactus_devs_port *inputs =
        TACTUS_DEVS_PORTS(SIGNAL("rate"), TACTUS_DEVS_PORT("in", double));
    const tactus_devs_port *outputs =
        TACTUS_DEVS_PORTS(SIGNAL("x"), TACTUS_DEVS_PORT("out", double));
    tactus_devs_model *model = tactus_devs_model_new("m"), *level = model;
    for (int i = 0; i < depth; i++) {
        tactus_devs_model *outer = level;
        tactus_devs_add_coupled(outer, "inner", &level);
        tactus_devs_add_ports(level, inputs, outputs);
        if (i)
            couple_all(outer, WORDS("rate", "inner.rate", "in", "inner.in", "inner.x", "x",
                                    "inner.out", "out"));
    }
    tactus_hybrid_add_integrator(level, "x", 0, NULL);
    add_echo(level, "reverse", (echo){.factor = -2, .delay = 0.25});
    couple_all(level,
               WORDS("rate", "x.in", "x.out", "x", "in", "reverse.in", "reverse.out", "out"));
    tactus_hybrid_add_hold(model, "hold", 1, NULL);
    tactus_hybrid_add_threshold(model, "top", 1, TACTUS_HYBRID_RISING, NULL);
    couple_all(model, WORDS("hold.out", "inner.rate", "inner.x", "top.in", "top.out", "inner.in",
                            "inner.out", "hold.in"));
    return model;
}

Test(model, parts_and_devs_atomics_mix_at_any_depth_in_every_devs_engine)
{
    for (unsigned way = 0; way < 4; way++) {
        tactus_devs_options devs = {sizeof devs, way & 1, way >> 1};
        trial *run = begin_trial(nested_model(200), (tactus_hybrid_options){.devs = &devs});
        run_to(run, 2);
        NEAR(signal_of(run, "inner.x"), 1.25 - 2 * 0.75, 1e-12);
        end_trial(run);
    }
}

enum { PARTS = 12 };

/* A network that `seed` fixes: sums of earlier parts, and integrators of any. */
static tactus_devs_model *shuffled_model(unsigned seed, unsigned order_seed)
{
    int order[PARTS], sources[PARTS][2];
    for (int i = 0; i < PARTS; i++) {
        int other = rand_r(&order_seed) % (i + 1);
        order[i] = other == i ? i : order[other];
        order[other] = i;
        for (int k = 0; k < 2; k++)
            sources[i][k] = rand_r(&seed) % (i < 4 ? PARTS : i);
    }
    tactus_devs_model *model = tactus_devs_model_new("m"), *parts[PARTS];
    for (int n = 0; n < PARTS; n++) {
        int i = order[n];
        char name[] = {(char)('z' - i), '\0'};
        OK(i < 4 ? tactus_hybrid_add_integrator(model, name, i + 1, &parts[i])
                 : tactus_hybrid_add_sum(model, name, (double[]){0.7, -0.9}, 2, &parts[i]));
    }
    for (int n = 0; n < PARTS; n++) {
        int i = order[n];
        for (int k = 0; k < (i < 4 ? 1 : 2); k++)
            OK(tactus_devs_couple_models(model, parts[sources[i][k]], "out", parts[i],
                                         i < 4 ? "in" : WORDS("in1", "in2")[k]));
    }
    return model;
}

WITH_EACH_SOLVER(model, order_of_declaration_changes_no_bit)
{
    for (unsigned seed = 1; seed <= 20; seed++) {
        trial *first = begin_trial(shuffled_model(seed, seed), options);
        trial *second = begin_trial(shuffled_model(seed, seed + 100), options);
        run_to(first, 0.5);
        run_to(second, 0.5);
        for (size_t i = 0; i < PARTS; i++) {
            const char *name = tactus_hybrid_signal_name(first->simulator, i);
            cr_assert_str_eq(name, tactus_hybrid_signal_name(second->simulator, i));
            cr_assert_eq(signal_of(first, name), signal_of(second, name), "seed %u", seed);
        }
        end_trial(first);
        end_trial(second);
    }
}

Test(model, devs_model_gives_the_same_trace_as_in_its_own_simulator)
{
    tactus_devs_model *model = tactus_devs_model_new("queue");
    tactus_devs_generator_options jobs = {
        .size = sizeof jobs, .interval = {.distribution = TACTUS_DEVS_EXPONENTIAL, .mean = 1}};
    OK(tactus_devs_add_generator(model, "generator", &jobs, NULL));
    OK(tactus_devs_add_transducer(model, "transducer", NULL, NULL));
    OK(tactus_devs_couple(model, "generator.out", "transducer.arrived"));
    tactus_devs_options devs = {.size = sizeof devs, .seed = 7, .trace_file = "alone.csv"};
    tactus_devs_simulator *alone = tactus_devs_simulator_new();
    OK(tactus_devs_start(alone, model, &devs));
    OK(tactus_devs_run(alone, 50));
    tactus_devs_simulator_free(alone);
    devs.trace_file = "hybrid.csv";
    trial *run = begin_trial(model, (tactus_hybrid_options){.devs = &devs});
    run_to(run, 50);
    end_trial(run);
    char *expected = strdup(read_text("alone.csv"));
    cr_assert_gt(strlen(expected), 2000);
    cr_assert_str_eq(read_text("hybrid.csv"), expected);
    free(expected);
}

Test(model, devs_simulator_says_that_a_part_needs_the_hybrid_one)
{
    tactus_devs_model *model = ball_model(0.5);
    tactus_devs_simulator *simulator = tactus_devs_simulator_new();
    cr_assert_eq(tactus_devs_start(simulator, model, NULL), TACTUS_MODEL_FAILED);
    expect_text(tactus_devs_error_message(simulator), "tactus_hybrid_start");
    tactus_devs_simulator_free(simulator);
    tactus_devs_model_free(model);
}

Test(model, second_run_starts_from_the_initial_state)
{
    tactus_devs_model *model = tank_model(0, 0);
    for (int i = 0; i < 2; i++) {
        trial *run = begin_trial(model, (tactus_hybrid_options){0});
        run_to(run, 7);
        NEAR(signal_of(run, "level.out"), 0.8, 1e-12);
        run->model = i ? model : NULL;
        end_trial(run);
    }
}
