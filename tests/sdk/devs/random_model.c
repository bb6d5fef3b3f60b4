#include "random_model.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct chaos {
    uint64_t memory;
    double sigma;
    unsigned firings_left; /* ends every zero-delay cycle */
    bool slow;
} chaos;

static void remember(chaos *c, uint64_t word)
{
    c->memory = (c->memory ^ word) * 0x100000001b3U;
    c->memory ^= c->memory >> 29;
}

/* Tenths make sums that depend on how they are rounded. */
static void reschedule(chaos *c, tactus_devs_context *self)
{
    static const double advances[] = {0, 0, 0, 0.5, 0.5, 1, 1, 2, 0.1, 0.3, 1e-300, NEVER};
    remember(c, tactus_devs_random(self));
    c->sigma = c->firings_left ? advances[c->memory % 12] : NEVER;
}

static void chaos_start(void *state, tactus_devs_context *self)
{
    reschedule(state, self);
}

static double chaos_ta(const void *state)
{
    return ((const chaos *)state)->sigma;
}

static void chaos_lambda(const void *state, tactus_devs_context *self)
{
    const chaos *c = state;
    for (uint64_t i = 0, bits = c->memory >> 8; i < c->memory % 4; i++, bits >>= 8) {
        uint64_t value = c->memory + i;
        if (c->slow || bits % 8 == 0)
            tactus_devs_emit_after(self, RANDOM_LOOKAHEAD * (double)(1 + (bits >> 3) % 2),
                                   (bits >> 4) % 2, &value, sizeof value);
        else
            tactus_devs_emit(self, (bits >> 4) % 2, &value, sizeof value);
    }
}

static void chaos_delta_int(void *state, tactus_devs_context *self)
{
    ((chaos *)state)->firings_left--;
    reschedule(state, self);
}

static void chaos_delta_ext(void *state, double elapsed, const tactus_devs_message *inputs,
                            size_t count, tactus_devs_context *self)
{
    uint64_t bits;
    memcpy(&bits, &elapsed, sizeof bits);
    remember(state, bits);
    for (size_t i = 0; i < count; i++)
        remember(state, TACTUS_DEVS_VALUE(inputs[i], uint64_t) + inputs[i].port);
    reschedule(state, self);
}

static const tactus_devs_atomic chaos_kind = {
    .size = sizeof chaos_kind,
    .inputs = TACTUS_DEVS_PORTS(TACTUS_DEVS_PORT("x", uint64_t), TACTUS_DEVS_PORT("y", uint64_t)),
    .outputs = TACTUS_DEVS_PORTS(TACTUS_DEVS_PORT("x", uint64_t), TACTUS_DEVS_PORT("y", uint64_t)),
    .state_size = sizeof(chaos),
    .ta = chaos_ta,
    .lambda = chaos_lambda,
    .delta_int = chaos_delta_int,
    .delta_ext = chaos_delta_ext,
    .start = chaos_start,
};

static size_t select_by_names(const tactus_devs_model *const *imminent, size_t count, void *context)
{
    (void)context;
    chaos sum = {0};
    for (size_t i = 0; i < count; i++)
        remember(&sum, strtoull(tactus_devs_model_name(imminent[i]) + 1, NULL, 10));
    return count ? sum.memory % count : 0;
}

static size_t below(random_model *model, size_t limit)
{
    return (size_t)rand_r(&model->seed) % limit;
}

static void add_component(random_model *model)
{
    size_t parent, added = model->count++;
    do
        parent = below(model, added);
    while (tactus_devs_model_kind(model->models[parent]));
    char name[8];
    (void)snprintf(name, sizeof name, "n%u", (unsigned)added % MOST_MODELS);
    model->unit[added] = model->has_select[model->unit[parent]] ? model->unit[parent] : added;
    if (below(model, 3)) {
        model->slow[added] = model->all_slow || below(model, 3) == 0;
        chaos state = {.firings_left = 12, .slow = model->slow[added]};
        tactus_devs_add_atomic(model->models[parent], name, &chaos_kind, &state,
                               &model->models[added]);
        return;
    }
    tactus_devs_add_coupled(model->models[parent], name, &model->models[added]);
    tactus_devs_add_ports(model->models[added], chaos_kind.inputs, chaos_kind.outputs);
    model->has_select[added] = below(model, 4) == 0;
}

static size_t list_components(const tactus_devs_model *coupled, tactus_devs_model **components)
{
    size_t count = 0;
    for (tactus_devs_model *next = NULL; (next = tactus_devs_model_next_component(coupled, next));)
        components[count++] = next;
    return count;
}

static void wire(random_model *model, tactus_devs_model *coupled)
{
    static const char *const ports[] = {"x", "y"};
    tactus_devs_model *ends[MOST_MODELS + 1] = {coupled};
    size_t count = 1 + list_components(coupled, ends + 1);
    for (size_t from = 0; from < 2 * count; from++)
        for (size_t to = 0; to < 2 * count; to++)
            if (from / 2 != to / 2 && below(model, 2 * count) < 2)
                tactus_devs_couple_models(coupled, ends[from / 2], ports[from % 2], ends[to / 2],
                                          ports[to % 2]);
    if (count > 1)
        tactus_devs_set_priority(coupled,
                                 NAMES(tactus_devs_model_name(ends[1 + below(model, count - 1)])));
}

random_model make_random_model(unsigned seed)
{
    random_model model = {.top = tactus_devs_model_new("top"), .count = 1, .seed = seed};
    model.models[0] = model.top;
    model.all_slow = seed % 7 == 0;
    model.has_select[0] = below(&model, 8) == 0;
    tactus_devs_add_ports(model.top, chaos_kind.inputs, chaos_kind.outputs);
    for (size_t count = 4 + below(&model, 20); count; count--)
        add_component(&model);
    for (size_t i = 0; i < model.count; i++) {
        if (model.has_select[i])
            tactus_devs_set_select(model.models[i], select_by_names, NULL);
        if (!tactus_devs_model_kind(model.models[i]))
            wire(&model, model.models[i]);
    }
    return model;
}

static void group_at_random(random_model *model, tactus_devs_model *coupled)
{
    tactus_devs_model *components[MOST_MODELS + 1];
    size_t count = list_components(coupled, components);
    for (const char *const *name = NAMES("g1", "g2"); *name; name++) {
        const char *members[MOST_MODELS + 2] = {0};
        for (size_t i = 0, chosen = 0; i < count; i++)
            if (!tactus_devs_model_group(components[i]) && below(model, 2))
                members[chosen++] = tactus_devs_model_name(components[i]);
        if (members[0])
            OK(tactus_devs_compose_group(coupled, *name, members, &components[count++]));
    }
}

void compose_at_random(random_model *model)
{
    for (size_t i = 0; i < model->count; i++) {
        if (tactus_devs_model_kind(model->models[i]))
            continue;
        if (below(model, 2))
            group_at_random(model, model->models[i]);
        if (i && below(model, 3) == 0)
            OK(tactus_devs_compose(model->models[i]));
    }
}

void inject_at_random(tactus_devs_simulator *simulator, unsigned seed)
{
    for (uint64_t value = 0; value < 4; value++)
        tactus_devs_inject(simulator, 0.5 * (rand_r(&seed) % 6), value % 2 ? "x" : "y", &value,
                           sizeof value);
}

uint64_t run_whole(tactus_devs_model *top, tactus_devs_options options, const char *trace)
{
    options.trace_file = trace;
    options.hash_trace = true;
    tactus_devs_simulator *simulator = start(top, options);
    inject_at_random(simulator, (unsigned)options.seed);
    OK(tactus_devs_run(simulator, RANDOM_END));
    OK(tactus_devs_finish(simulator));
    uint64_t hash = statistics_of(simulator).trace_hash;
    tactus_devs_simulator_free(simulator);
    return hash;
}

void expect_same_file(const char *path, const char *other, unsigned seed)
{
    char *first = read_file(path), *second = read_file(other);
    size_t same = 0;
    while (first[same] && first[same] == second[same])
        same++;
    size_t from = same > 200 ? same - 200 : 0;
    cr_assert_eq(first[same], second[same], "seed %u: %s has\n%.400s\nbut %s has\n%.400s", seed,
                 path, first + from, other, second + from);
    free(first);
    free(second);
}
