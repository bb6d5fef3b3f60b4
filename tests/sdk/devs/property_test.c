/* The engines must agree on random models. split_test.c adds the federates. */
#include "random_model.h"

#include <stdlib.h>
#include <string.h>

DEVS_SUITE(engines);

static void expect_agreement(tactus_devs_formalism formalism)
{
    size_t collisions = 0;
    for (unsigned seed = 1; seed <= 250; seed++) {
        random_model model = make_random_model(seed);
        tactus_devs_options options = {.formalism = formalism, .seed = seed};
        uint64_t hash = run_whole(model.top, options, "composed.csv");
        options.engine = TACTUS_DEVS_HIERARCHICAL;
        cr_expect_eq(run_whole(model.top, options, "hierarchical.csv"), hash);
        expect_same_file("hierarchical.csv", "composed.csv", seed);
        compose_at_random(&model);
        cr_assert_eq(run_whole(model.top, options, NULL), hash, "seed %u", seed);
        tactus_devs_model_free(model.top);
        char *trace = read_file("composed.csv");
        collisions +=
            strstr(trace, formalism == TACTUS_DEVS_PARALLEL ? "confluent" : ",3,") != NULL;
        free(trace);
    }
    cr_assert_gt(collisions, 150, "the models no longer tie");
}

Test(engines, hierarchical_partly_composed_and_composed_agree_in_parallel_devs)
{
    expect_agreement(TACTUS_DEVS_PARALLEL);
}

Test(engines, hierarchical_partly_composed_and_composed_agree_in_classic_devs)
{
    expect_agreement(TACTUS_DEVS_CLASSIC);
}

/* A model's first word remembers all that it has seen. */
static uint64_t final_states(const random_model *model, tactus_devs_options options, bool stepwise)
{
    tactus_devs_simulator *simulator = start(model->top, options);
    inject_at_random(simulator, 1);
    while (stepwise && tactus_devs_next_time(simulator) <= RANDOM_END)
        OK(tactus_devs_step(simulator));
    OK(tactus_devs_run(simulator, RANDOM_END));
    uint64_t sum = 0;
    for (size_t i = 0; i < model->count; i++)
        if (tactus_devs_model_kind(model->models[i]))
            sum += *(const uint64_t *)tactus_devs_state(simulator, model->models[i]);
    tactus_devs_simulator_free(simulator);
    return sum;
}

Test(engines, observing_or_stepping_changes_no_state)
{
    for (unsigned seed = 1; seed <= 600; seed++) {
        random_model model = make_random_model(seed);
        tactus_devs_options options = {.formalism = seed % 2};
        uint64_t unobserved = final_states(&model, options, false);
        cr_assert_eq(final_states(&model, options, true), unobserved, "seed %u", seed);
        options.engine = TACTUS_DEVS_HIERARCHICAL;
        cr_assert_eq(final_states(&model, options, false), unobserved, "seed %u", seed);
        options.hash_trace = true;
        cr_assert_eq(final_states(&model, options, false), unobserved, "seed %u", seed);
        tactus_devs_model_free(model.top);
    }
}

Test(engines, another_seed_gives_another_trace)
{
    random_model model = make_random_model(3);
    cr_assert_neq(run_whole(model.top, (tactus_devs_options){.seed = 1}, NULL),
                  run_whole(model.top, (tactus_devs_options){.seed = 2}, NULL));
    tactus_devs_model_free(model.top);
}
