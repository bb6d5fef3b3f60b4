/* The cases of a study, the order of their runs, and their sums. */
#include "study/study.h"

void bench_study_plan(bench_study *study)
{
    study->case_count = study->galts.count * (1 + study->delays.count * study->shares.count);
    bench_case *next = study->cases = tac_allocate(study->case_count, sizeof *study->cases);
    for (size_t galt = 0; galt < study->galts.count; galt++) {
        next++->galt = study->galts.items[galt];
        for (size_t i = 0; i < study->delays.count * study->shares.count; i++, next++) {
            const bench_fraction *share = &study->shares.items[i % study->shares.count];
            next->galt = study->galts.items[galt];
            next->injected = true;
            next->plan = study->delays.items[i / study->shares.count];
            next->plan.texts[BENCH_PLAN_FRACTION] = share->text;
            next->plan.fraction = share->fraction;
        }
    }
}

void bench_study_release(bench_study *study)
{
    for (size_t i = 0; i < study->case_count; i++)
        free(study->cases[i].federate_waits);
    free(study->cases);
    for (size_t i = 0; i < study->delays.count; i++)
        bench_plan_release(&study->delays.items[i]);
    for (size_t side = 0; side < BENCH_SIDES; side++)
        bench_histories_release(&study->trials[side].histories);
    TAC_RELEASE(study->galts);
    TAC_RELEASE(study->delays);
    TAC_RELEASE(study->shares);
    tool_federation_file_free(study->file);
}

static void add_sample(tac_mean *mean, double sample)
{
    if (!isnan(sample))
        tac_mean_add(mean, sample);
}

static void add_run(const bench_study *study, bench_case *chosen, const bench_trial *trial)
{
    tac_histogram latency = {0};
    bench_sum_latency(trial, &latency);
    tac_histogram_merge(&chosen->latency, &latency);
    bench_sum_holds(trial, &chosen->holds);
    chosen->wall.latest = trial->seconds;
    chosen->wait.latest = bench_mean_wait(&latency);
    const bench_histories *all = &study->trials[BENCH_PLAIN].histories;
    if (!chosen->federate_waits)
        chosen->federate_waits = tac_allocate(all->count, sizeof(tac_mean));
    for (size_t i = 0; i < all->count; i++) {
        const bench_history *found =
            bench_histories_find(&trial->histories, all->items[i]->record.name);
        if (found)
            add_sample(&chosen->federate_waits[i], bench_mean_wait(&found->record.latency));
    }
}

static void add_measure(bench_quantity *own, const bench_quantity *undisturbed,
                        const bench_quantity *first)
{
    add_sample(&own->mean, own->latest);
    add_sample(&own->change, own->latest - undisturbed->latest);
    add_sample(&own->over_first, own->latest - first->latest);
}

static void end_round(bench_study *study)
{
    size_t each = study->case_count / study->galts.count;
    for (size_t galt = 0; galt < study->galts.count; galt++) {
        bench_case *cases = bench_undisturbed_case(study, galt);
        for (size_t i = 0; i < each; i++) {
            add_measure(&cases[i].wall, &cases->wall, &study->cases[i].wall);
            add_measure(&cases[i].wait, &cases->wait, &study->cases[i].wait);
        }
    }
}

/* Puts the run before the message. */
static void name_run(const bench_study *study, const bench_case *chosen, size_t round,
                     tac_error *error)
{
    if (bench_is_one_pair(study)) {
        tac_error_set(error, "in the run %s injection, %s", chosen->injected ? "with" : "without",
                      error->message);
        return;
    }
    char *text = bench_describe_case(chosen);
    tac_error_set(error, "in round %zu under %s, %s, %s", round + 1, BENCH_GALT_NAMES[chosen->galt],
                  text, error->message);
    free(text);
}

/* Takes the trial's histories. */
static void judge(bench_study *study, bench_case *chosen, size_t round, bench_trial trial,
                  FILE *csv)
{
    const bench_trial both[BENCH_SIDES] = {study->trials[BENCH_PLAIN], trial};
    tac_error reason;
    bool same = bench_trials_agree(both, &reason);
    chosen->differing += !same;
    chosen->differing_unordered += !bench_trials_agree_unordered(both);
    add_run(study, chosen, &trial);
    if (csv)
        bench_write_run(csv, chosen, round, &trial, same);
    if (*study->difference.message || (same && chosen != &study->cases[study->case_count - 1])) {
        bench_histories_release(&trial.histories);
        return;
    }
    bench_histories_release(&study->trials[BENCH_INJECTED].histories);
    study->trials[BENCH_INJECTED] = trial;
    study->shown = chosen;
    if (!same)
        study->difference = reason;
    if (!same && !bench_is_one_pair(study))
        name_run(study, chosen, round, &study->difference);
}

static bool run_next(bench_study *study, bench_case *chosen, size_t round, bench_trial *trial,
                     tac_error *error)
{
    size_t total = study->rounds * study->case_count + !bench_is_one_pair(study);
    trial->injected = chosen->injected;
    if (!bench_run_case(study, chosen, round, total, trial, error)) {
        bench_histories_release(&trial->histories);
        name_run(study, chosen, round, error);
        return false;
    }
    study->runs++;
    return true;
}

bool bench_study_run(bench_study *study, FILE *csv, tac_error *error)
{
    bench_trial *reference = &study->trials[BENCH_PLAIN];
    if (csv)
        bench_write_run_heading(csv);
    if (!run_next(study, study->cases, 0, reference, error))
        return false;
    /* The first run finds the caches cold, so it is timed only where there is no other. */
    bool counts = bench_is_one_pair(study);
    if (counts)
        add_run(study, study->cases, reference);
    if (counts && csv)
        bench_write_run(csv, study->cases, 0, reference, true);
    for (size_t round = 0; round < study->rounds; round++) {
        for (size_t i = counts; i < study->case_count; i++) {
            /* Every other round goes backwards, so that a drift favours no case. */
            bench_case *chosen = &study->cases[round % 2 ? study->case_count - 1 - i : i];
            bench_trial trial = {0};
            if (!run_next(study, chosen, round, &trial, error))
                return false;
            judge(study, chosen, round, trial, csv);
        }
        end_round(study);
    }
    return true;
}
