/* The root coordinator: takes steps, keeps them to the wall clock, and stops a zero-delay loop. */
#include "base/clock.h"
#include "base/number.h"
#include "devs/dynamic/dynamic.h"
#include "devs/engine/hierarchy.h"

#include <errno.h>
#include <inttypes.h>

enum { SUSPECTS_SHOWN = 16 };

static double engine_time(const tactus_devs_simulator *simulator)
{
    return simulator->kernel ? tac_kernel_next_time(simulator->kernel)
                             : tac_hierarchy_next_time(simulator->hierarchy);
}

double tactus_devs_next_time(const tactus_devs_simulator *simulator)
{
    if (!simulator || simulator->stage != TAC_RUNNING || simulator->failure != TACTUS_OK)
        return TACTUS_DEVS_NEVER;
    double firing = engine_time(simulator);
    double arrival = tac_schedule_time(&simulator->agenda);
    return firing < arrival ? firing : arrival;
}

void tac_run_count_deadline(tactus_devs_simulator *simulator, double time, double lateness)
{
    tactus_devs_statistics *statistics = &simulator->statistics;
    simulator->paced_time = time;
    statistics->deadlines++;
    statistics->missed_deadlines += lateness > simulator->options.deadline;
    statistics->worst_lateness = fmax(statistics->worst_lateness, lateness);
}

/* For a simulator that is no federate. Deadlines count from one origin, so that lateness does not
 * add up. */
static void keep_pace(tactus_devs_simulator *simulator, double time)
{
    double offset = fmin((time - simulator->start_time) / simulator->options.speed, 1e9);
    int64_t due = simulator->wall_origin + (int64_t)(offset * 1e9);
    struct timespec wake = {due / TAC_SECOND, due % TAC_SECOND};
    while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &wake, NULL) == EINTR)
        continue;
    tac_run_count_deadline(simulator, time, (double)(tac_clock() - due) / 1e9);
}

void tac_run_enter(tactus_devs_simulator *simulator, double time)
{
    if (simulator->options.speed > 0 && time != simulator->paced_time)
        keep_pace(simulator, time);
    if (time == simulator->now)
        return;
    simulator->now = time;
    simulator->turn = simulator->rounds = 0;
}

void tac_run_reach(tactus_devs_simulator *simulator, double time)
{
    if (isfinite(time) && time > simulator->clear_until)
        simulator->clear_until = time;
}

/* The zero-delay loop's members that run here, as text. The caller frees it. */
static char *name_suspects(const tactus_devs_simulator *simulator)
{
    tac_model_list models = {0};
    size_t position = 0;
    for (const tactus_devs_model *model; (model = tac_map_next(&simulator->suspects, &position));)
        TAC_PUSH(models, model);
    tac_models_sort_by_rank(&models);
    char *text = tac_copy_text("");
    for (size_t i = 0; i < models.count && i <= SUSPECTS_SHOWN; i++) {
        char *longer = i < SUSPECTS_SHOWN ? tac_format("%s%s%s", text, i ? ", " : "",
                                                       tactus_devs_model_path(models.items[i]))
                                          : tac_format("%s and %zu more", text, models.count - i);
        free(text);
        text = longer;
    }
    TAC_RELEASE(models);
    return text;
}

/* Those that fire in the second half of the allowed rounds are taken to be the loop. */
static bool watch_for_loop(tactus_devs_simulator *simulator)
{
    simulator->observed |= TAC_ON_WATCH;
    if (simulator->rounds <= simulator->options.zero_delay_limit)
        return true;
    char *suspects = name_suspects(simulator);
    tac_run_fail(simulator, TACTUS_ZERO_DELAY_LOOP, NULL,
                 "a zero-delay loop has taken %" PRIu64 " steps (the zero_delay_limit)%s%s",
                 simulator->options.zero_delay_limit, *suspects ? ", through " : "", suspects);
    free(suspects);
    return false;
}

bool tac_run_count_round(tactus_devs_simulator *simulator, uint64_t turn)
{
    if (turn > simulator->turn) {
        simulator->turn = turn;
        simulator->rounds = 0;
    }
    if (simulator->rounds++ >= simulator->watch_rounds)
        return watch_for_loop(simulator);
    if (simulator->observed & TAC_ON_WATCH) {
        simulator->observed &= ~(unsigned)TAC_ON_WATCH;
        tac_map_release(&simulator->suspects, NULL);
    }
    return true;
}

void tac_run_report_results(tactus_devs_simulator *simulator)
{
    tactus_devs_context *results = simulator->results;
    const tactus_devs_model *root = simulator->tree->root;
    if (simulator->kernel)
        simulator->statistics.external_messages += results->count;
    if (simulator->observed & TACTUS_DEVS_ON_RESULT) {
        tac_bag_sort(results);
        for (const tactus_devs_message *next = results->bag; next < results->bag + results->count;
             next++)
            if (tac_port_model(simulator->taps.items[next->port]) == root)
                tac_notify(simulator, (tactus_devs_event){.kind = TACTUS_DEVS_ON_RESULT,
                                                          .rank = tac_seal_of(next->value)->rank,
                                                          .model = root,
                                                          .port = tac_port_declaration(
                                                              simulator->taps.items[next->port]),
                                                          .value = {next->value, next->size},
                                                          .next_time = simulator->now});
    }
    results->count = 0;
}

void tac_run_complete_step(tactus_devs_simulator *simulator)
{
    simulator->steps++;
    if (simulator->results->count)
        tac_run_report_results(simulator);
    if (simulator->kernel)
        tac_kernel_transition(simulator->kernel);
    else
        tac_hierarchy_transition(simulator->hierarchy);
    tac_values_clear(&simulator->values);
    if (simulator->dynamic)
        tac_dynamic_apply(simulator);
}

tactus_devs_context *tac_run_select(tactus_devs_simulator *simulator, uint64_t *turn)
{
    const tac_tree *tree = simulator->tree;
    tactus_devs_context *selected = simulator->kernel
                                        ? tac_kernel_select(simulator->kernel, tree->root)
                                        : tac_hierarchy_select(simulator->hierarchy);
    *turn = tree->has_select ? tac_select_turn(selected->model) : selected->scheduled.rank;
    return selected;
}

/* In classic DEVS the arrivals are a step of their own, before anything fires. */
static void step(tactus_devs_simulator *simulator, double time)
{
    tac_run_enter(simulator, time);
    bool arrives = tac_schedule_time(&simulator->agenda) == time;
    bool fires = engine_time(simulator) == time && !(simulator->classic && arrives);
    uint64_t turn = 0;
    tactus_devs_context *selected =
        fires && simulator->classic ? tac_run_select(simulator, &turn) : NULL;
    if (simulator->failure != TACTUS_OK || !tac_run_count_round(simulator, turn))
        return;
    /* Before the outputs, so that what an observer injects waits for the next step. */
    if (arrives)
        tac_agenda_deliver(simulator);
    if (!fires)
        simulator->input_steps++;
    else if (simulator->kernel)
        tac_kernel_output(simulator->kernel, selected);
    else
        tac_hierarchy_output(simulator->hierarchy, selected);
    tac_run_complete_step(simulator);
}

static tactus_status step_unless_after(tactus_devs_simulator *simulator, double until)
{
    if (simulator->driver)
        return simulator->driver->step(simulator, until);
    double time = tactus_devs_next_time(simulator);
    if (time > until || time == TACTUS_DEVS_NEVER) {
        tac_run_reach(simulator, until);
        return TACTUS_END_OF_RUN;
    }
    step(simulator, time);
    return TACTUS_OK;
}

static tactus_status begin_call(tactus_devs_simulator *simulator)
{
    if (!simulator)
        return TACTUS_INVALID_ARGUMENT;
    TAC_TRY(tac_run_check(simulator));
    TAC_TRY(tac_run_check_idle(simulator));
    if (!simulator->wall_origin)
        simulator->wall_origin = tac_clock();
    simulator->busy = true;
    simulator->halted = false;
    return TACTUS_OK;
}

static tactus_status end_call(tactus_devs_simulator *simulator, tactus_status status)
{
    simulator->busy = false;
    return simulator->failure != TACTUS_OK ? tac_run_status(simulator) : status;
}

tactus_status tactus_devs_step(tactus_devs_simulator *simulator)
{
    TAC_TRY(begin_call(simulator));
    tactus_status status = step_unless_after(simulator, TACTUS_DEVS_NEVER);
    if (status == TACTUS_END_OF_RUN)
        tac_error_set(&simulator->error, "nothing is left to happen");
    return end_call(simulator, status);
}

tactus_status tactus_devs_run(tactus_devs_simulator *simulator, double until)
{
    char text[TAC_NUMBER_TEXT_SIZE];
    if (simulator && !(until >= 0))
        return TAC_FAIL(&simulator->error, TACTUS_INVALID_LOGICAL_TIME,
                        "a run cannot end at %s: time starts at zero",
                        tac_format_double(until, text));
    TAC_TRY(begin_call(simulator));
    bool unaided = simulator->kernel && !simulator->driver && simulator->options.speed == 0;
    tactus_status status = TACTUS_OK;
    while (status == TACTUS_OK && !simulator->halted) {
        if (unaided && !(simulator->observed & TAC_ON_WATCH))
            tac_kernel_run(simulator->kernel, until);
        if (simulator->dynamic && simulator->dynamic->due.count)
            tac_dynamic_apply(simulator);
        else if (!simulator->halted)
            status = step_unless_after(simulator, until);
    }
    return end_call(simulator, status == TACTUS_END_OF_RUN ? TACTUS_OK : status);
}

void tactus_devs_pause(tactus_devs_simulator *simulator)
{
    if (simulator)
        simulator->halted = true;
}
