/* The water tank in one simulator, and as two federates on threads of their own. */
#include "harness/spread.h"
#include "workloads/hybrid.h"

#include "base/clock.h"
#include "base/error.h"
#include "support/command.h"
#include "support/output.h"
#include "water-tank/model.h"

#include <pthread.h>
#include <stdio.h>
#include <tactus/executive.h>

typedef struct tank_run {
    tactus_hybrid_role role;
    double until;
    const char *address;
    tactus_status status;
    tac_error error;
    double start_seconds, run_seconds;
    size_t switches;
    double last_switch;
} tank_run;

static void count_switch(const tactus_hybrid_notice *notice, void *context)
{
    tank_run *self = context;
    self->switches += notice->cause == TACTUS_HYBRID_INPUT;
    self->last_switch = notice->time;
}

static void *run_tank(void *context)
{
    tank_run *self = context;
    tactus_setup setup = {.size = sizeof setup,
                          .address = self->address,
                          .federation = "tank",
                          .name = self->role == TACTUS_HYBRID_DISCRETE ? "discrete" : "continuous",
                          .roster = (const char *[]){"continuous", "discrete", NULL}};
    tactus_hybrid_options options = {.size = sizeof options,
                                     .on_event = count_switch,
                                     .context = self,
                                     .role = self->role,
                                     .setup = &setup,
                                     .join_timeout = 60};
    int64_t began = tac_clock();
    tactus_devs_model *model = water_tank_model(&(water_tank){0.3, 0.1, 0.05});
    tactus_hybrid_simulator *simulator = tactus_hybrid_simulator_new();
    self->status = tactus_hybrid_start(simulator, model, &options);
    int64_t started = tac_clock();
    if (self->status == TACTUS_OK)
        self->status = tactus_hybrid_run(simulator, self->until);
    self->run_seconds = (double)(tac_clock() - started + 1) / 1e9;
    self->start_seconds = (double)(started - began) / 1e9;
    tac_error_set(&self->error, "%s", tactus_hybrid_error_message(simulator));
    tactus_hybrid_simulator_free(simulator);
    tactus_devs_model_free(model);
    return NULL;
}

static bool has_succeeded(const tank_run *run)
{
    return run->status == TACTUS_OK || tac_fail_with(false, "%s", run->error.message);
}

static bool run_federated(tank_run *continuous)
{
    tactus_executive *executive = tactus_executive_new();
    tactus_executive_options options = {.size = sizeof options, .address = "tcp://127.0.0.1:0"};
    bool done = (tactus_executive_listen(executive, &options) == TACTUS_OK &&
                 tactus_executive_start(executive) == TACTUS_OK) ||
                tac_fail_with(false, "%s", tactus_executive_error_message(executive));
    continuous->address = tactus_executive_address(executive);
    tank_run discrete = {TACTUS_HYBRID_DISCRETE, continuous->until, continuous->address};
    pthread_t thread;
    done = done && (pthread_create(&thread, NULL, run_tank, &discrete) == 0 ||
                    tac_fail_with(false, "cannot start a thread"));
    if (done) {
        run_tank(continuous);
        pthread_join(thread, NULL);
        done = has_succeeded(continuous) && has_succeeded(&discrete);
    }
    tactus_executive_free(executive);
    return done;
}

int bench_hybrid_tank(double until, size_t rounds, bool json)
{
    double alone[BENCH_MOST_ROUNDS], federated[BENCH_MOST_ROUNDS], joining[BENCH_MOST_ROUNDS];
    size_t switches = 0;
    for (size_t round = 0; round < rounds; round++) {
        tank_run whole = {TACTUS_HYBRID_ALONE, until}, half = {TACTUS_HYBRID_CONTINUOUS, until};
        run_tank(&whole);
        if (!has_succeeded(&whole) || !run_federated(&half))
            return TAC_EXIT_FAILED;
        if (whole.switches != half.switches || whole.last_switch != half.last_switch)
            return tac_fail_with(TAC_EXIT_FAILED, "the federated tank switches at other times");
        alone[round] = whole.run_seconds;
        federated[round] = half.run_seconds;
        joining[round] = half.start_seconds;
        switches = whole.switches;
    }
    double one = bench_spread_of(alone, rounds).median;
    double two = bench_spread_of(federated, rounds).median;
    double join = bench_spread_of(joining, rounds).median;
    bench_spread ratio = bench_spread_of_ratios(federated, alone, rounds);
    if (json)
        tac_print_json(json_pack("{ss sf sI sf sf sf sf sf sf}", "workload", "tank", "until", until,
                                 "switches", (json_int_t)switches, "integrated_s", one,
                                 "federated_s", two, "join_s", join, "ratio", ratio.median,
                                 "ratio_least", ratio.least, "ratio_most", ratio.most));
    else
        printf("Water tank to time %g, %zu switches\n  integrated  %.2f ms\n"
               "  federated   %.2f ms, after %.2f ms to join\n  ratio       %.2f (%.2f to %.2f)\n",
               until, switches, one * 1e3, two * 1e3, join * 1e3, ratio.median, ratio.least,
               ratio.most);
    return TAC_EXIT_OK;
}
