/* A chain of first-order lags, x[i]' = k[i] (x[i-1] - x[i]) with x[-1] = 1, by hand and in the
 * engine. */
#include "harness/spread.h"
#include "workloads/hybrid.h"

#include "base/clock.h"
#include "base/memory.h"
#include "support/command.h"
#include "support/output.h"

#include <stdio.h>
#include <tactus/hybrid.h>

typedef enum form { BY_HAND, PARTS, BATCHED, ONE_PART, FORMS } form;
static const char *const form_names[] = {"hand", "parts", "batched", "one_part"};
static const char *const form_titles[] = {"hand-written loop", "a part for each state",
                                          "the same, batched", "one part with all states"};
static const double step = 0.01;

typedef struct chain {
    size_t count, steps;
    double *gains, *initial;
    double *expected;                             /* the hand-written loop's last states */
    double nanoseconds[FORMS][BENCH_MOST_ROUNDS]; /* for a state and a step */
} chain;

static void chain_rates(size_t count, const double *gains, const double *x, double *rates)
{
    rates[0] = gains[0] * (1 - x[0]);
    for (size_t i = 1; i < count; i++)
        rates[i] = gains[i] * (x[i - 1] - x[i]);
}

static int64_t run_by_hand(const chain *self)
{
    size_t n = self->count;
    double *x = memcpy(self->expected, self->initial, n * sizeof *x);
    double *k1 = tac_allocate(5 * n, sizeof *k1);
    double *k2 = k1 + n, *k3 = k2 + n, *k4 = k3 + n, *stage = k4 + n;
    int64_t started = tac_clock();
    for (size_t taken = 0; taken < self->steps; taken++) {
        chain_rates(n, self->gains, x, k1);
        for (size_t i = 0; i < n; i++)
            stage[i] = x[i] + step / 2 * k1[i];
        chain_rates(n, self->gains, stage, k2);
        for (size_t i = 0; i < n; i++)
            stage[i] = x[i] + step / 2 * k2[i];
        chain_rates(n, self->gains, stage, k3);
        for (size_t i = 0; i < n; i++)
            stage[i] = x[i] + step * k3[i];
        chain_rates(n, self->gains, stage, k4);
        for (size_t i = 0; i < n; i++)
            x[i] += step / 6 * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]);
    }
    int64_t took = tac_clock() - started;
    free(k1);
    return took;
}

static void lag_rate(const tactus_hybrid_point *at, double *rate)
{
    *rate = *(const double *)at->data * (at->input[0] - at->state[0]);
}

TACTUS_HYBRID_DEFINE_BATCH(lag_rates, lag_rate, 1, 1, sizeof(double), 1)

static void whole_rates(const tactus_hybrid_point *at, double *rates)
{
    const chain *self = *(const chain *const *)at->data;
    chain_rates(self->count, self->gains, at->state, rates);
}

/* tactus_hybrid_start reports any call that was refused here. */
static tactus_devs_model *build(const chain *self, form shape, tactus_devs_model **parts)
{
    tactus_devs_model *model = tactus_devs_model_new("chain"), *previous;
    if (shape == ONE_PART) {
        tactus_hybrid_atomic whole = {.size = sizeof whole,
                                      .state_count = self->count,
                                      .data_size = sizeof(const chain *),
                                      .derivatives = whole_rates};
        tactus_hybrid_add_atomic(model, "lags", &whole, &self, self->initial, parts);
        return model;
    }
    tactus_hybrid_atomic lag = {.size = sizeof lag,
                                .inputs = TACTUS_DEVS_PORTS(TACTUS_SIGNAL_PORT("in")),
                                .outputs = TACTUS_DEVS_PORTS(TACTUS_SIGNAL_PORT("out")),
                                .state_count = 1,
                                .data_size = sizeof(double),
                                .derivatives = lag_rate,
                                .batch_derivatives = shape == BATCHED ? lag_rates : NULL};
    tactus_hybrid_add_constant(model, "source", 1, &previous);
    for (size_t i = 0; i < self->count; previous = parts[i++]) {
        char name[32];
        (void)snprintf(name, sizeof name, "lag%zu", i);
        tactus_hybrid_add_atomic(model, name, &lag, &self->gains[i], &self->initial[i], &parts[i]);
        tactus_devs_couple_models(model, previous, "out", parts[i], "in");
    }
    return model;
}

static bool agrees(const chain *self, form shape, const tactus_hybrid_simulator *simulator,
                   tactus_devs_model *const *parts)
{
    for (size_t i = 0; i < self->count; i++) {
        double state = shape == ONE_PART ? tactus_hybrid_state(simulator, parts[0])[i]
                                         : *tactus_hybrid_state(simulator, parts[i]);
        if (!(fabs(state - self->expected[i]) <= 1e-10))
            return tac_fail_with(false, "state %zu is %.17g in the engine, and %.17g by hand", i,
                                 state, self->expected[i]);
    }
    return true;
}

/* Negative if it fails. */
static int64_t run_in_engine(const chain *self, form shape)
{
    tactus_devs_model **parts = tac_allocate(self->count, sizeof *parts);
    tactus_devs_model *model = build(self, shape, parts);
    tactus_hybrid_simulator *simulator = tactus_hybrid_simulator_new();
    tactus_hybrid_options options = {
        .size = sizeof options, .step = step, .role = TACTUS_HYBRID_ALONE};
    tactus_status status = tactus_hybrid_start(simulator, model, &options);
    int64_t started = tac_clock();
    if (status == TACTUS_OK)
        status = tactus_hybrid_run(simulator, (double)self->steps * step);
    int64_t took = tac_clock() - started;
    if (status != TACTUS_OK)
        tac_say("%s", tactus_hybrid_error_message(simulator));
    took = status == TACTUS_OK && agrees(self, shape, simulator, parts) ? took : -1;
    tactus_hybrid_simulator_free(simulator);
    tactus_devs_model_free(model);
    free(parts);
    return took;
}

static bool run_round(chain *self, size_t round)
{
    for (form shape = BY_HAND; shape < FORMS; shape++) {
        int64_t took = shape == BY_HAND ? run_by_hand(self) : run_in_engine(self, shape);
        if (took < 0)
            return false;
        self->nanoseconds[shape][round] = (double)(took + 1) / (double)(self->count * self->steps);
    }
    return true;
}

static void print(const chain *self, const chain *shortest, size_t rounds, bool json)
{
    if (!json)
        printf("Chain of %zu states, %zu steps\n  %-26s %14s %22s %7s\n", self->count, self->steps,
               "", "ns/state/step", "times the hand's", "growth");
    for (form shape = BY_HAND; shape < FORMS; shape++) {
        const double *own = self->nanoseconds[shape];
        double median = bench_spread_of(own, rounds).median;
        double growth = bench_spread_of_ratios(own, shortest->nanoseconds[shape], rounds).median;
        bench_spread ratio = bench_spread_of_ratios(own, self->nanoseconds[BY_HAND], rounds);
        if (json)
            tac_print_json(json_pack("{ss ss sI sI sf sf sf sf sf}", "workload", "chain", "form",
                                     form_names[shape], "states", (json_int_t)self->count, "steps",
                                     (json_int_t)self->steps, "state_step_ns", median, "ratio",
                                     ratio.median, "ratio_least", ratio.least, "ratio_most",
                                     ratio.most, "growth", growth));
        else
            printf("  %-26s %14.2f %7.2f (%.2f to %.2f) %7.2f\n", form_titles[shape], median,
                   ratio.median, ratio.least, ratio.most, growth);
    }
}

/* No state is near zero, where subnormal numbers would be timed and not the engine. */
static chain make_chain(size_t count, size_t steps)
{
    double *arrays = tac_allocate(3 * count, sizeof *arrays);
    chain made = {count, steps, arrays, arrays + count, arrays + 2 * count};
    for (size_t i = 0; i < count; i++) {
        made.gains[i] = 1 + (double)(i % 5) / 4;
        made.initial[i] = 2 + sin((double)i / 20);
    }
    return made;
}

int bench_hybrid_chain(size_t states, size_t steps, size_t rounds, bool json)
{
    chain chains[] = {make_chain(states, steps), make_chain(10 * states, steps / 10)};
    bool right = true;
    for (size_t round = 0; round < rounds && right; round++)
        right = run_round(&chains[0], round) && run_round(&chains[1], round);
    for (size_t i = 0; i < TAC_COUNT(chains); i++) {
        if (right)
            print(&chains[i], &chains[0], rounds, json);
        free(chains[i].gains);
    }
    return right ? TAC_EXIT_OK : TAC_EXIT_FAILED;
}
