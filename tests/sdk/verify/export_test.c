/* A model's exported structure must be one that its own runs conform to. */
#include "checks.h"
#include "devs/crew.h"
#include "devs/random_model.h"
#include "water-tank/model.h"

#include <stdlib.h>

DEVS_SUITE(export);

static void expect_traces_to_conform(const char *const *traces)
{
    tactus_verifier *verifier = tactus_verifier_new();
    cr_assert_eq(tactus_verifier_load_file(verifier, "model.yaml"), TACTUS_OK, "%s",
                 tactus_verifier_error_message(verifier));
    (void)tactus_verifier_check_traces(verifier, traces);
    expect_verdict(verifier, NULL, 0, "conforms");
}

/* The replay also follows every output along the couplings to its inputs. */
Test(export, random_models_conform_to_their_own)
{
    for (unsigned seed = 1; seed <= 40; seed++) {
        random_model model = make_random_model(seed);
        OK(tactus_devs_export_structure(model.top, "model.yaml"));
        if (seed % 10 == 0)
            cr_assert_eq(tactus_devs_export_structure(model.top, "model.svg"), TACTUS_OK,
                         "seed %u: %s", seed, tactus_devs_model_error_message(model.top));
        run_whole(model.top,
                  (tactus_devs_options){.formalism = seed % 2, .event_file = "events.csv"}, NULL);
        expect_traces_to_conform(NAMES("events.csv"));
        tactus_devs_model_free(model.top);
    }
}

static void split_in_two(tactus_devs_split *split, const random_model *model, size_t counts[2])
{
    for (size_t i = 0; i < model->count; i++)
        if (tactus_devs_model_kind(model->models[i])) {
            size_t side = model->unit[i] % 2;
            OK(tactus_devs_split_assign(split, tactus_devs_model_path(model->models[i]),
                                        side ? "b" : "a"));
            counts[side]++;
        }
}

Test(export, so_do_the_merged_traces_of_their_federates)
{
    tactus_executive *executive = serve(NULL);
    unsigned checked = 0;
    for (unsigned seed = 1; seed <= 24; seed++) {
        random_model model = make_random_model(seed);
        tactus_devs_split *split = tactus_devs_split_new();
        size_t counts[2] = {0};
        split_in_two(split, &model, counts);
        OK(tactus_devs_export_structure(model.top, "model.yaml"));
        member members[] = {{model.top,
                             {.formalism = seed % 2, .event_file = "a.csv"},
                             {.name = "a", .split = split},
                             RANDOM_END,
                             inject_at_random},
                            {make_random_model(seed).top,
                             {.formalism = seed % 2, .event_file = "b.csv"},
                             {.name = "b", .split = split},
                             RANDOM_END,
                             inject_at_random}};
        if (counts[0] && counts[1]) {
            run_members(members, 2, executive);
            expect_outcome(&members[0], TACTUS_OK, "");
            expect_traces_to_conform(NAMES("b.csv", "a.csv"));
            checked++;
        }
        free_members(members, 2);
        tactus_devs_split_free(split);
    }
    cr_assert_gt(checked, 10);
    tactus_executive_free(executive);
}

Test(export, a_hybrid_model_shows_its_signals_and_conforms)
{
    tactus_devs_model *tank = water_tank_model(&(water_tank){.inflow = 0.3, .outflow = 0.1});
    OK(tactus_devs_export_structure(tank, "model.yaml"));
    char *text = read_file("model.yaml");
    expect_text(text, "  tank:\n    signal_inputs: [inflow]\n    signal_outputs: [level]\n    "
                      "form: continuous\n");
    expect_text(text, "    outputs: [out]\n    signal_inputs: [in]\n    form: converter\n");
    expect_text(text, "      - tank.level -> full.in\n");
    free(text);
    tactus_devs_options devs = {.size = sizeof devs, .event_file = "events.csv"};
    tactus_hybrid_options options = {.size = sizeof options, .devs = &devs};
    tactus_hybrid_simulator *simulator = tactus_hybrid_simulator_new();
    OK(tactus_hybrid_start(simulator, tank, &options));
    OK(tactus_hybrid_run(simulator, 40));
    tactus_hybrid_simulator_free(simulator);
    tactus_devs_model_free(tank);
    expect_traces_to_conform(NAMES("events.csv"));
}

Test(export, any_name_survives)
{
    static const char *const names[] = {"null", "it's: a #1", "x -> y", "a[1]",
                                        "*",    "\"é\",",     "~",      " "};
    tactus_devs_model *top = tactus_devs_model_new("relay"), *previous = NULL;
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        tactus_devs_model *box = add_box(top, names[i]);
        OK(tactus_devs_couple_models(box, add_relay(box, names[i], (relay){1, NEVER}), "out", box,
                                     "out"));
        if (previous)
            OK(tactus_devs_couple_models(top, previous, "out", box, "in"));
        previous = box;
    }
    OK(tactus_devs_add_atomic(top, "bare", &(tactus_devs_atomic){sizeof(tactus_devs_atomic), "c#"},
                              NULL, NULL));
    cr_assert_eq(tactus_devs_export_structure(top, "model.yaml"), TACTUS_OK);
    run_whole(top, (tactus_devs_options){.event_file = "events.csv"}, NULL);
    expect_traces_to_conform(NAMES("events.csv"));
    tactus_devs_model_free(top);
}

Test(export, bad_arguments_and_refused_models_give_a_reason)
{
    tactus_devs_model *top = tactus_devs_model_new("top"),
                      *atomic = add_relay(top, "a", (relay){0});
    cr_assert_eq(tactus_devs_export_structure(NULL, "a.yaml"), TACTUS_INVALID_ARGUMENT);
    cr_assert_eq(tactus_devs_export_structure(top, NULL), TACTUS_INVALID_ARGUMENT);
    cr_assert_eq(tactus_devs_export_structure(atomic, "a.yaml"), TACTUS_INVALID_ARGUMENT);
    cr_assert_eq(tactus_devs_export_structure(top, "a.gif"), TACTUS_INVALID_ARGUMENT);
    expect_text(tactus_devs_model_error_message(top), "not \"gif\"");
    cr_assert_eq(tactus_devs_export_structure(top, "missing/a.dot"), TACTUS_COULD_NOT_OPEN_FILE);
    cr_assert_eq(tactus_devs_couple(top, "a.out", "b.in"), TACTUS_INVALID_COUPLING);
    cr_assert_eq(tactus_devs_export_structure(top, "a.yaml"), TACTUS_INVALID_COUPLING);
    tactus_devs_model_free(top);
}
