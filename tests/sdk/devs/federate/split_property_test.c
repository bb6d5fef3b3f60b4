/* A randomly split run must give the trace of one process, bit for bit. */
#include "devs/crew.h"
#include "devs/random_model.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tactus/tactus.h>

DEVS_SUITE(random_split);

enum { MOST_FEDERATES = 4 };
static const char *const names[MOST_FEDERATES] = {"d", "a", "c", "b"};
static const char *const traces[MOST_FEDERATES] = {"d.csv", "a.csv", "c.csv", "b.csv"};

/* A federate whose models are all slow declares their lookahead. The first is kept for those. */
static tactus_devs_split *split_at_random(random_model *model, bool classic, bool *used)
{
    tactus_devs_split *split = tactus_devs_split_new();
    size_t count = 2 + (size_t)rand_r(&model->seed) % (MOST_FEDERATES - 1);
    size_t place_of_unit[MOST_MODELS] = {0};
    bool has_fast_model[MOST_FEDERATES] = {false};
    for (size_t i = 0; i < model->count; i++) {
        size_t least = !model->slow[i];
        place_of_unit[i] = least + (size_t)rand_r(&model->seed) % (count - least);
        if (!tactus_devs_model_kind(model->models[i]))
            continue;
        size_t place = place_of_unit[classic ? model->unit[i] : i];
        used[place] = true;
        has_fast_model[place] |= !model->slow[i];
        OK(tactus_devs_split_assign(split, tactus_devs_model_path(model->models[i]), names[place]));
    }
    for (size_t i = 0; i < MOST_FEDERATES; i++)
        if (used[i] && !has_fast_model[i])
            OK(tactus_devs_split_declare_lookahead(split, names[i], NULL, RANDOM_LOOKAHEAD));
    return split;
}

/* Gives the number of messages between the federates. */
static uint64_t expect_agreement(const tactus_executive *executive, tactus_devs_options options)
{
    unsigned seed = (unsigned)options.seed;
    random_model model = make_random_model(seed);
    options.engine = TACTUS_DEVS_HIERARCHICAL;
    uint64_t hash = run_whole(model.top, options, "whole.csv"), messages = 0;
    bool used[MOST_FEDERATES] = {false};
    tactus_devs_split *split =
        split_at_random(&model, options.formalism == TACTUS_DEVS_CLASSIC, used);
    member members[MOST_FEDERATES];
    const char *parts[MOST_FEDERATES + 1] = {0};
    size_t count = 0;
    options.hash_trace = true;
    for (size_t i = 0; i < MOST_FEDERATES; i++) {
        if (!used[i])
            continue;
        parts[count] = options.trace_file = traces[i];
        members[count++] = (member){make_random_model(seed).top,
                                    options,
                                    {.name = names[i], .split = split},
                                    RANDOM_END,
                                    inject_at_random};
    }
    run_members(members, count, executive);
    for (size_t i = 0; i < count; i++) {
        expect_outcome(&members[i], TACTUS_OK, "");
        hash -= statistics_of(members[i].simulator).trace_hash;
        messages += statistics_of(members[i].simulator).federation_messages;
    }
    if (count) {
        OK(tactus_devs_merge_traces(members[0].simulator, parts, "merged.csv"));
        expect_same_file("merged.csv", "whole.csv", seed);
    }
    cr_assert_eq(hash, 0, "seed %u", seed);
    free_members(members, count);
    tactus_devs_split_free(split);
    tactus_devs_model_free(model.top);
    return messages;
}

/* $TACTUS_SEEDS asks for more than the quick few. */
static void expect_agreement_on_seeds(tactus_devs_formalism formalism, const char *link,
                                      unsigned first, unsigned count)
{
    const char *asked = getenv("TACTUS_SEEDS");
    count = asked ? (unsigned)strtoul(asked, NULL, 10) : count;
    setenv("TACTUS_LINK", link, 1);
    tactus_executive *executive = serve(NULL);
    uint64_t messages = 0;
    for (unsigned seed = first; seed < first + count; seed++)
        messages += expect_agreement(executive,
                                     (tactus_devs_options){.formalism = formalism, .seed = seed});
    cr_assert_gt(messages, 10 * count, "the splits no longer cut much");
    tactus_executive_free(executive);
}

Test(random_split, gives_the_same_trace_in_parallel_devs)
{
    expect_agreement_on_seeds(TACTUS_DEVS_PARALLEL, "auto", 1, 60);
}

Test(random_split, gives_the_same_trace_in_classic_devs)
{
    expect_agreement_on_seeds(TACTUS_DEVS_CLASSIC, "auto", 1, 60);
}

Test(random_split, gives_the_same_trace_over_tcp)
{
    expect_agreement_on_seeds(TACTUS_DEVS_PARALLEL, "tcp", 100001, 8);
    expect_agreement_on_seeds(TACTUS_DEVS_CLASSIC, "tcp", 100001, 8);
}

static void ask_for_save(const tactus_devs_event *event, void *context)
{
    static _Thread_local bool asked;
    if (!asked && event->time >= 2)
        (void)tactus_request_federation_save(tactus_devs_get_federate(context), "half",
                                             tactus_no_time());
    asked |= event->time >= 2;
}

/* Such a save comes between the outputs of a step and its transitions. */
static void inject_and_save_at_an_output(tactus_devs_simulator *simulator, unsigned seed)
{
    inject_at_random(simulator, seed);
    (void)tactus_devs_observe(simulator, TACTUS_DEVS_ON_OUTPUT, ask_for_save, simulator);
}

static void expect_same_end(const member *first, const member *again)
{
    unsigned seed = (unsigned)first->options.seed;
    random_model names_only = make_random_model(seed);
    expect_outcome(again, TACTUS_OK, "");
    cr_assert_eq(statistics_of(again->simulator).steps, statistics_of(first->simulator).steps,
                 "seed %u", seed);
    for (size_t i = 1; i < names_only.count; i++) {
        const char *path = strchr(tactus_devs_model_path(names_only.models[i]), '.') + 1;
        const uint64_t *a =
            tactus_devs_state(first->simulator, tactus_devs_model_find(first->model, path));
        const uint64_t *b =
            tactus_devs_state(again->simulator, tactus_devs_model_find(again->model, path));
        cr_assert(!a == !b && (!a || *a == *b), "seed %u: %s remembers otherwise", seed, path);
    }
    tactus_devs_model_free(names_only.top);
}

static bool is_awaited(tactus_federate *founder, const char *name)
{
    const tactus_report *report;
    OK(tactus_list_federation_executions(founder, &report));
    for (size_t i = 0; i < report->federations[0]->not_ready.count; i++)
        if (strcmp(report->federations[0]->not_ready.names[i], name) == 0)
            return true;
    return false;
}

/* Gives how many federates were restored. One that ends before the save is not in it. */
static size_t expect_restored_agreement(const tactus_executive *executive, tactus_federate *founder,
                                        tactus_devs_options options, bool timed)
{
    unsigned seed = (unsigned)options.seed;
    random_model model = make_random_model(seed);
    bool used[MOST_FEDERATES] = {false};
    tactus_devs_split *split =
        split_at_random(&model, options.formalism == TACTUS_DEVS_CLASSIC, used);
    member first[MOST_FEDERATES], again[MOST_FEDERATES];
    const char *roster[MOST_FEDERATES + 1] = {0};
    size_t count = 0, restored = 0, twins[MOST_FEDERATES];
    for (size_t i = 0; i < MOST_FEDERATES; i++) {
        if (!used[i])
            continue;
        roster[count] = names[i];
        first[count++] = (member){make_random_model(seed).top,
                                  options,
                                  {.name = names[i], .split = split},
                                  RANDOM_END,
                                  timed ? inject_at_random : inject_and_save_at_an_output};
    }
    tactus_federation_options federation = {.size = sizeof federation,
                                            .roster = roster,
                                            .save_label = timed ? "half" : NULL,
                                            .save_time =
                                                timed ? tactus_float64(3) : tactus_no_time()};
    (void)remove("saves/tactus.half.save");
    OK(tactus_create_federation_execution(founder, &federation));
    run_members(first, count, executive);
    OK(tactus_destroy_federation_execution(founder, NULL));
    federation = (tactus_federation_options){.size = sizeof federation, .restore_label = "half"};
    bool saved = tactus_create_federation_execution(founder, &federation) == TACTUS_OK;
    for (size_t i = 0; i < count; i++) {
        expect_outcome(&first[i], TACTUS_OK, "");
        if (!saved || !is_awaited(founder, roster[i]))
            continue;
        twins[restored] = i;
        again[restored++] =
            (member){make_random_model(seed).top, options, first[i].federate, RANDOM_END};
    }
    run_members(again, restored, executive);
    for (size_t i = 0; i < restored; i++)
        expect_same_end(&first[twins[i]], &again[i]);
    if (saved)
        OK(tactus_destroy_federation_execution(founder, NULL));
    free_members(first, count);
    free_members(again, restored);
    tactus_devs_split_free(split);
    tactus_devs_model_free(model.top);
    return restored;
}

Test(random_split, ends_in_the_same_state_after_a_restore)
{
    const char *asked = getenv("TACTUS_SEEDS");
    unsigned seeds = asked ? (unsigned)strtoul(asked, NULL, 10) : 40;
    setenv("TACTUS_SAVE_FOLDER", "saves", 1);
    tactus_executive *executive = serve(NULL);
    tactus_federate *founder = tactus_federate_new();
    OK(tactus_connect(founder,
                      &(tactus_connect_options){.size = sizeof(tactus_connect_options),
                                                .address = tactus_executive_address(executive)}));
    size_t restored[2] = {0};
    for (unsigned seed = 1; seed <= seeds; seed++)
        restored[seed / 2 % 2] += expect_restored_agreement(
            executive, founder,
            (tactus_devs_options){.formalism = (tactus_devs_formalism)(seed % 2), .seed = seed},
            seed / 2 % 2);
    cr_assert(restored[0] > 0 && restored[1] > seeds / 2, "%zu, %zu", restored[0], restored[1]);
    tactus_federate_free(founder);
    tactus_executive_free(executive);
}
