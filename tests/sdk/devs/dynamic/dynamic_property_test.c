/* Random changes of structure must give what a naive simulator gives. */
#include "devs/crew.h"
#include "shifting.h"

#include <stdlib.h>
#include <string.h>
#include <tactus/verify.h>

DEVS_SUITE(random_changes);

static story told;
static outcome seen;

typedef struct actor {
    mind mind;
    int node, calls;
} actor;

static void repeat_edits(tactus_devs_model *network, int author, int call);

static double actor_ta(const void *state)
{
    return ((const actor *)state)->mind.sigma;
}

static void actor_lambda(const void *state, tactus_devs_context *self)
{
    utterance outputs[3];
    for (int i = 0, count = mind_speak(&((const actor *)state)->mind, outputs); i < count; i++)
        if (outputs[i].delay > 0)
            tactus_devs_emit_after(self, outputs[i].delay, (size_t)outputs[i].port,
                                   &outputs[i].value, 8);
        else
            tactus_devs_emit(self, (size_t)outputs[i].port, &outputs[i].value, 8);
}

static void actor_delta_int(void *state, tactus_devs_context *self)
{
    mind_fire(&((actor *)state)->mind, tactus_devs_now(self));
}

static void actor_delta_ext(void *state, double elapsed, const tactus_devs_message *inputs,
                            size_t count, tactus_devs_context *self)
{
    (void)self;
    actor *me = state;
    for (size_t i = 0; i < count; i++)
        mind_hear(&me->mind, TACTUS_DEVS_VALUE(inputs[i], uint64_t), (int)inputs[i].port);
    mind_react(&me->mind, elapsed);
}

/* A second stop would spoil the sum. */
static void actor_stop(void *state, tactus_devs_context *self)
{
    (void)self;
    const actor *me = state;
    seen.memory[me->node] += me->mind.memory;
}

static void actor_restructure(void *state, tactus_devs_model *network, tactus_devs_context *self)
{
    (void)self;
    actor *me = state;
    repeat_edits(network, me->node, ++me->calls);
}

static void add_actor(tactus_devs_model *at, const edit *change)
{
    const tactus_devs_port *ports =
        TACTUS_DEVS_PORTS(TACTUS_DEVS_PORT("x", uint64_t), TACTUS_DEVS_PORT("y", uint64_t));
    tactus_devs_atomic kind = {.size = sizeof kind,
                               .name = "actor",
                               .inputs = ports,
                               .outputs = ports,
                               .state_size = sizeof(actor),
                               .ta = actor_ta,
                               .lambda = actor_lambda,
                               .delta_int = actor_delta_int,
                               .delta_ext = actor_delta_ext,
                               .stop = actor_stop,
                               .restructure =
                                   change->kind == ADD_EXECUTIVE ? actor_restructure : NULL};
    actor state = {mind_new(mix(told.seed, (uint64_t)change->node)), change->node};
    tactus_devs_add_atomic(at, change->first, &kind, &state, NULL);
}

static size_t select_by_names(const tactus_devs_model *const *imminent, size_t count, void *context)
{
    (void)context;
    const char *names[16];
    for (size_t i = 0; i < count; i++)
        names[i] = tactus_devs_model_name(imminent[i]);
    return pick_by_names(names, count);
}

static void repeat_edit(tactus_devs_model *at, const edit *change)
{
    const char *name = change->first;
    const tactus_devs_port *port = TACTUS_DEVS_PORTS(TACTUS_DEVS_PORT(name, uint64_t));
    switch (change->kind) {
    case ADD_COUPLED: tactus_devs_add_coupled(at, name, NULL); break;
    case ADD_PORT:
        tactus_devs_add_ports(at, change->flag ? NULL : port, change->flag ? port : NULL);
        break;
    case COUPLE: tactus_devs_couple(at, name, change->second); break;
    case MOVE_TO_FRONT: tactus_devs_set_priority(at, NAMES(name)); break;
    case SET_SELECT: tactus_devs_set_select(at, change->flag ? select_by_names : NULL, NULL); break;
    case COMPOSE: tactus_devs_compose(at); break;
    case REMOVE: tactus_devs_remove(at, name); break;
    case REMOVE_PORT:
        (change->flag ? tactus_devs_remove_output : tactus_devs_remove_input)(at, name);
        break;
    case UNCOUPLE: tactus_devs_uncouple(at, name, change->second); break;
    default: add_actor(at, change);
    }
}

static void repeat_edits(tactus_devs_model *network, int author, int call)
{
    for (const edit *next = told.edits; next < told.edits + told.edit_count; next++)
        if (next->author == author && next->call == call)
            repeat_edit(*next->where ? tactus_devs_model_find(network, next->where) : network,
                        next);
}

static tactus_devs_model *build(void)
{
    tactus_devs_model *top = tactus_devs_model_new("top");
    repeat_edits(top, -1, 0);
    return top;
}

static void sum_coupling(const tactus_devs_model *from, const tactus_devs_port *from_port,
                         const tactus_devs_model *to, const tactus_devs_port *to_port, void *sum)
{
    uint64_t source = mix_text((uint64_t)*from_port->name, tactus_devs_model_name(from));
    *(uint64_t *)sum += mix(mix_text(source, tactus_devs_model_name(to)), (uint64_t)*to_port->name);
}

static uint64_t digest(const tactus_devs_model *top)
{
    uint64_t hash = mix_text(0, tactus_devs_model_name(top)), sum = 0;
    for (size_t i = 0; tactus_devs_model_input(top, i); i++)
        sum += mix_text(0, tactus_devs_model_input(top, i)->name);
    for (size_t i = 0; tactus_devs_model_output(top, i); i++)
        sum += mix_text(1, tactus_devs_model_output(top, i)->name);
    tactus_devs_model_visit_couplings(top, sum_coupling, &sum);
    for (tactus_devs_model *next = NULL; (next = tactus_devs_model_next_component(top, next));)
        hash = mix(hash, digest(next));
    return mix(hash, sum);
}

static void sum_result(const tactus_devs_event *event, void *context)
{
    (void)context;
    seen.results += mix(*(const uint64_t *)event->value.data, (uint64_t)*event->port->name);
}

static void expect_memories(void)
{
    for (int i = 0; i < MOST_NODES; i++)
        if (seen.memory[i] != told.expected.memory[i])
            cr_assert_fail("seed %u, %s: model %d differs", (unsigned)told.seed,
                           told.classic ? "classic" : "parallel", i);
    memset(&seen, 0, sizeof seen);
}

static tactus_devs_options options_of_story(void)
{
    return (tactus_devs_options){.size = sizeof(tactus_devs_options),
                                 .formalism =
                                     told.classic ? TACTUS_DEVS_CLASSIC : TACTUS_DEVS_PARALLEL,
                                 .seed = told.seed};
}

/* It allows any behaviour, so that a violation is the verifier's own fault. */
static tactus_verifier *make_lenient_verifier(void)
{
    static const char text[] = "{version: 1, behaviour: {actor: {inputs: [x, y], outputs: [x, y], "
                               "phases: {any: 0..infinite}, transitions: "
                               "['any ?x -> any', 'any ?y -> any', 'any !x* !y* -> any']}}}";
    tactus_verifier *verifier = tactus_verifier_new();
    OK(tactus_verifier_load_text(verifier, text, strlen(text), "lenient"));
    return verifier;
}

static void expect_traces_to_pass(const char *const *paths)
{
    tactus_verifier *verifier = make_lenient_verifier();
    cr_assert_eq(tactus_verifier_check_traces(verifier, paths), TACTUS_OK, "seed %u: %s",
                 (unsigned)told.seed, tactus_verifier_error_message(verifier));
    cr_assert_not(tactus_verifier_summarize(verifier)->cut_short);
    tactus_verifier_free(verifier);
}

static void expect_agreement(tactus_devs_engine engine, bool verified)
{
    tactus_devs_model *top = build();
    tactus_devs_options options = options_of_story();
    options.engine = engine;
    options.event_file = verified ? "events.csv" : NULL;
    tactus_devs_simulator *simulator = tactus_devs_simulator_new();
    tactus_verifier *verifier = verified ? make_lenient_verifier() : NULL;
    (void)tactus_verifier_attach(verifier, simulator);
    OK(tactus_devs_observe(simulator, TACTUS_DEVS_ON_RESULT, sum_result, NULL));
    if (tactus_devs_start(simulator, top, &options) == TACTUS_OK)
        (void)tactus_devs_run(simulator, SHIFTING_END);
    cr_assert_eq(tactus_devs_finish(simulator), told.failed ? TACTUS_NAME_NOT_FOUND : TACTUS_OK,
                 "seed %u: %s", (unsigned)told.seed, tactus_devs_error_message(simulator));
    cr_assert(seen.results == told.expected.results && digest(top) == told.expected.structure,
              "seed %u, engine %d", (unsigned)told.seed, engine);
    expect_memories();
    tactus_devs_simulator_free(simulator);
    tactus_devs_model_free(top);
    tactus_verifier_free(verifier);
    if (verified)
        expect_traces_to_pass(NAMES("events.csv"));
}

/* $TACTUS_SEEDS asks for more than the quick few. */
static unsigned seed_count(unsigned usual)
{
    const char *asked = getenv("TACTUS_SEEDS");
    return asked ? (unsigned)strtoul(asked, NULL, 10) : usual;
}

static void tell(unsigned seed, bool split, int bad_round)
{
    memset(&told, 0, sizeof told);
    told.seed = seed;
    told.classic = seed % 2;
    told.split = split;
    told.bad_round = bad_round;
    tell_story(&told);
}

Test(random_changes, agree_with_the_oracle_in_both_formalisms_and_engines)
{
    size_t made[EDIT_KINDS] = {0};
    for (unsigned seed = 1; seed <= seed_count(150); seed++) {
        tell(seed, false, 0);
        expect_agreement(TACTUS_DEVS_COMPOSED, false);
        expect_agreement(TACTUS_DEVS_HIERARCHICAL, seed % 5 == 0);
        for (size_t i = 0; i < told.edit_count; i++)
            made[told.edits[i].kind] += told.edits[i].author >= 0;
    }
    for (int kind = 0; kind < EDIT_KINDS; kind++)
        cr_assert_gt(made[kind], 100, "executives make only %zu changes of kind %d", made[kind],
                     kind);
}

Test(random_changes, are_all_taken_back_when_one_is_invalid)
{
    unsigned failures = 0;
    for (unsigned seed = 1; seed <= seed_count(150); seed++) {
        tell(seed, false, 1 + (int)(seed % 23));
        expect_agreement(seed / 2 % 2 ? TACTUS_DEVS_COMPOSED : TACTUS_DEVS_HIERARCHICAL, false);
        failures += told.failed;
    }
    cr_assert_gt(failures, 50);
}

Test(random_changes, agree_with_the_oracle_inside_a_federate)
{
    tactus_executive *executive = serve(NULL);
    for (unsigned seed = 1; seed <= seed_count(16); seed++) {
        tell(seed, false, 0);
        member whole = {build(), options_of_story(), {.name = "whole"}, SHIFTING_END};
        run_members(&whole, 1, executive);
        expect_outcome(&whole, TACTUS_OK, "");
        cr_assert_eq(digest(whole.model), told.expected.structure);
        expect_memories();
        free_members(&whole, 1);
    }
    tactus_executive_free(executive);
}

static uint64_t expect_split_to_agree(const tactus_executive *executive)
{
    static const char *const names[] = {"left", "right"}, *const files[] = {"l.csv", "r.csv", NULL};
    tactus_devs_split *split = tactus_devs_split_new();
    member members[2];
    for (size_t i = 0; i < 2; i++) {
        members[i] =
            (member){build(), options_of_story(), {.name = names[i], .split = split}, SHIFTING_END};
        members[i].options.event_file = files[i];
    }
    size_t count = 0;
    for (tactus_devs_model *next = NULL;
         (next = tactus_devs_model_next_component(members->model, next));)
        OK(tactus_devs_split_assign(split, tactus_devs_model_path(next), names[count++ % 2]));
    run_members(members, 2, executive);
    expect_outcome(&members[0], TACTUS_OK, "");
    expect_outcome(&members[1], TACTUS_OK, "");
    expect_memories();
    expect_traces_to_pass(files);
    uint64_t messages = statistics_of(members->simulator).federation_messages;
    free_members(members, 2);
    tactus_devs_split_free(split);
    return messages;
}

Test(random_changes, agree_with_the_oracle_when_networks_are_in_two_federates)
{
    tactus_executive *executive = serve(NULL);
    uint64_t messages = 0;
    for (unsigned seed = 1; seed <= seed_count(16); seed++) {
        tell(seed, true, 0);
        messages += expect_split_to_agree(executive);
    }
    cr_assert_gt(messages, 100);
    tactus_executive_free(executive);
}
