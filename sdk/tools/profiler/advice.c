/* What the account means: the changes that would help, what they assume, and the answer in words.
 */
#include "base/number.h"
#include "support/duration.h"
#include "tools/profiler/profile.h"

#include <math.h>

enum { MOST_TRIED = 3, MOST_ADVICE = 5 };
#define LEAST_GAIN 0.03

static const char *name_of(const tool_profile *profile, size_t federate)
{
    return profile->run->federates.items[federate];
}

static void add_part(tool_prediction *prediction, char *words, const char *option, char *value)
{
    char *before = prediction->what;
    prediction->what = tac_format("%s%s %s", before ? before : "with", before ? " and" : "", words);
    tac_words_add(&prediction->options, tac_copy_text(option));
    tac_words_add(&prediction->options, value);
    free(before);
    free(words);
}

static void describe_federate(const tool_profile *profile, const tool_change *change,
                              size_t federate, tool_prediction *prediction)
{
    const char *name = name_of(profile, federate);
    double speed = change->speeds ? change->speeds[federate] : 0;
    if (speed > 0)
        add_part(prediction,
                 speed == 2 ? tac_format("'%s' twice as fast", name)
                            : tac_format("'%s' %g times as fast", name, speed),
                 "--faster", tac_format("%s=%g", name, speed));
    if (!change->lookaheads || change->lookaheads[federate] == TAC_NO_TIME)
        return;
    char *value = tool_profile_time_text(profile, change->lookaheads[federate]);
    add_part(prediction,
             change->lookaheads[federate] == tac_final_time(profile->run->time_type)
                 ? tac_format("'%s' not regulating", name)
                 : tac_format("a lookahead of %s for '%s'", value, name),
             "--lookahead", tac_format("%s=%s", name, value));
    free(value);
}

static void predict(tool_profile *profile, const tool_change *change)
{
    tool_prediction prediction = {.seconds = tool_predict(profile->run, &profile->account, change,
                                                          profile->simulated_seconds)};
    for (size_t i = 0; i < profile->account.count; i++)
        describe_federate(profile, change, profile->order[i], &prediction);
    if (change->delay > 0) {
        char *delay = tac_format_duration(change->delay);
        add_part(&prediction, tac_format("%s more between federates", delay), "--delay",
                 tac_format("%gms", change->delay * 1e3));
        free(delay);
    }
    if (change->cores)
        add_part(&prediction,
                 tac_format("%zu core%s", change->cores, change->cores == 1 ? "" : "s"), "--cores",
                 tac_format("%zu", change->cores));
    if (!prediction.what)
        prediction.what = tac_copy_text("with no change");
    TAC_PUSH(profile->predictions, prediction);
}

static void drop_last_prediction(tool_profile *profile)
{
    tool_prediction *last = &profile->predictions.items[--profile->predictions.count];
    free(last->what);
    tac_words_release(&last->options);
}

/* Keeps the change if it is clearly better than `best`, and gives the better time. */
static double try_change(tool_profile *profile, const tool_change *change, double best)
{
    predict(profile, change);
    double seconds = profile->predictions.items[profile->predictions.count - 1].seconds;
    if (seconds > best * (1 - LEAST_GAIN))
        drop_last_prediction(profile);
    return fmin(seconds, best);
}

/* Federates that take equally long gain only together, so they are tried together too. */
static void try_speeds(tool_profile *profile)
{
    tool_change together = {0};
    double best = profile->seconds;
    size_t tried = 0;
    for (size_t i = 0; i < profile->account.count && tried < MOST_TRIED; i++) {
        size_t federate = profile->order[i];
        const tool_federate_account *totals = &profile->account.federates[federate];
        if ((double)totals->computing / 1e9 < LEAST_GAIN * profile->seconds)
            continue;
        tool_change alone = {0};
        tool_change_speed(&alone, profile->run, federate, 2);
        tool_change_speed(&together, profile->run, federate, 2);
        best = fmin(best, try_change(profile, &alone, profile->seconds));
        tool_change_release(&alone);
        tried++;
    }
    if (tried > 1 && best > 0.8 * profile->seconds)
        try_change(profile, &together, best);
    tool_change_release(&together);
}

static void try_lookaheads(tool_profile *profile)
{
    tool_change together = {0};
    double best = profile->seconds;
    size_t found = 0;
    for (size_t i = 0; i < profile->account.count; i++) {
        size_t federate = profile->order[i];
        const tool_federate_account *totals = &profile->account.federates[federate];
        if (totals->lookahead == TAC_NO_TIME || totals->headroom <= totals->lookahead)
            continue;
        tac_time most = totals->headroom == TAC_NO_TIME ? tac_final_time(profile->run->time_type)
                                                        : totals->headroom;
        tool_change_lookahead(&together, profile->run, federate, most);
        if (found++ >= MOST_TRIED)
            continue;
        tool_change alone = {0};
        tool_change_lookahead(&alone, profile->run, federate, most);
        best = fmin(best, try_change(profile, &alone, profile->seconds));
        tool_change_release(&alone);
    }
    if (found > 1)
        try_change(profile, &together, best);
    tool_change_release(&together);
}

static int sooner_first(const void *a, const void *b)
{
    double first = ((const tool_prediction *)a)->seconds;
    double second = ((const tool_prediction *)b)->seconds;
    return (first > second) - (first < second);
}

static void rank_changes(tool_profile *profile)
{
    try_speeds(profile);
    try_lookaheads(profile);
    size_t count = profile->account.count;
    if (profile->account.queued >= LEAST_GAIN && count > profile->run->hosts.items[0].cores)
        try_change(profile, &(tool_change){.cores = count}, profile->seconds);
    if (profile->predictions.count)
        qsort(profile->predictions.items, profile->predictions.count, sizeof(tool_prediction),
              sooner_first);
    while (profile->predictions.count > MOST_ADVICE)
        drop_last_prediction(profile);
}

static bool uses_option(const tool_profile *profile, const char *option)
{
    for (size_t i = 0; i < profile->predictions.count; i++)
        for (size_t word = 0; word < profile->predictions.items[i].options.count; word += 2)
            if (strcmp(profile->predictions.items[i].options.items[word], option) == 0)
                return true;
    return false;
}

static void state_assumptions(tool_profile *profile)
{
    static const struct {
        const char *option, *text;
    } assumptions[] = {
        {NULL, "Each federate takes the same steps, with the same work in each, and none is paced "
               "by the wall clock."},
        {NULL, "A federate computes on one core at a time, and nothing else needs the cores."},
        {"--faster", "A faster federate is faster in all its own code, from its join to its "
                     "resignation."},
        {"--lookahead", "A lookahead holds for the whole run. Headroom is what this run showed: "
                        "other input may stamp a message sooner."},
        {"--delay", "The delay is added to each way from a federate through the executive to a "
                    "federate, half on each link. Bandwidth is unchanged."},
        {"--cores", "Each host has that many cores, as fast as the present ones."}};
    for (size_t i = 0; profile->predictions.count && i < TAC_COUNT(assumptions); i++)
        if (!assumptions[i].option || uses_option(profile, assumptions[i].option))
            tac_words_add(&profile->assumptions, tac_copy_text(assumptions[i].text));
}

static void warn_of_federate(tool_profile *profile, const tool_change *change, size_t federate)
{
    const tool_federate_account *totals = &profile->account.federates[federate];
    const char *name = name_of(profile, federate);
    tac_time asked = change && change->lookaheads ? change->lookaheads[federate] : TAC_NO_TIME;
    if (totals->flushes && profile->predictions.count)
        tac_words_add(&profile->warnings,
                      tac_format("'%s' makes flush queue requests, so its steps depend on timing, "
                                 "and another run may take others",
                                 name));
    if (asked != TAC_NO_TIME && totals->lookahead == TAC_NO_TIME) {
        tac_words_add(&profile->warnings,
                      tac_format("'%s' does not regulate, so a lookahead changes nothing", name));
    } else if (asked != TAC_NO_TIME && asked > totals->headroom) {
        char *headroom = tool_profile_time_text(profile, totals->headroom);
        tac_words_add(&profile->warnings,
                      tac_format("that lookahead is past the headroom of '%s', which is %s: its "
                                 "model would have to stamp its messages later",
                                 name, headroom));
        free(headroom);
    }
}

static void warn(tool_profile *profile, const tool_change *change)
{
    const tool_account *account = &profile->account;
    for (size_t i = 0; i < profile->run->warnings.count; i++)
        tac_words_add(&profile->warnings, tac_copy_text(profile->run->warnings.items[i]));
    for (size_t i = 0; i < account->count; i++)
        warn_of_federate(profile, change, profile->order[i]);
    if (account->unexplained_waits * 20 > account->waits)
        tac_words_add(
            &profile->warnings,
            tac_format("no cause was found for %.0f%% of the waits, which count as the "
                       "network's",
                       100 * (double)account->unexplained_waits / (double)account->waits));
    double misfit = profile->simulated_seconds / profile->seconds - 1;
    if (fabs(misfit) > 0.2 && profile->predictions.count)
        tac_words_add(&profile->warnings,
                      tac_format("simulated with no change, the run comes out %.0f%% %s than it "
                                 "was, so predictions are rough; was the machine busy?",
                                 100 * fabs(misfit), misfit < 0 ? "shorter" : "longer"));
}

static void say_where(const tool_profile *profile, tac_buffer *text)
{
    const tool_account *account = &profile->account;
    double first = account->federates[profile->order[0]].path;
    double second = account->count > 1 ? account->federates[profile->order[1]].path : 0;
    char *duration = tac_format_duration(profile->seconds);
    tac_append_format(text, "The run took %s, and ", duration);
    free(duration);
    if (account->outside > 0.5) {
        tac_append_format(text, "%.0f%% of that went into starting and ending its programs.",
                          100 * account->outside);
        return;
    }
    if (account->network > first)
        tac_append_format(text, "the network set the pace for %.0f%% of it",
                          100 * account->network);
    else
        tac_append_format(text, "'%s' set the pace for %.0f%% of it",
                          name_of(profile, profile->order[0]), 100 * first);
    if (account->network <= first && second >= 0.2)
        tac_append_format(text, ", '%s' for %.0f%%", name_of(profile, profile->order[1]),
                          100 * second);
    if (account->queued >= 0.2)
        tac_append_format(text, "; %.0f%% was spent in line for a core", 100 * account->queued);
    tac_append_format(text, ".");
}

static char *make_answer(const tool_profile *profile)
{
    tac_buffer text = {0};
    say_where(profile, &text);
    if (!profile->predictions.count) {
        tac_append_format(&text, " No faster federate, larger lookahead or further core would "
                                 "shorten it by much.");
        return (char *)text.data;
    }
    const tool_prediction *best = &profile->predictions.items[0];
    char *duration = tac_format_duration(best->seconds);
    double gain = 1 - best->seconds / profile->seconds;
    tac_append_format(&text, " It would take about %s, %.0f%% %s, %s.", duration, 100 * fabs(gain),
                      gain >= 0 ? "less" : "more", best->what);
    free(duration);
    return (char *)text.data;
}

static int larger_share_first(const void *a, const void *b, void *context)
{
    const tool_profile *profile = context;
    size_t first = *(const size_t *)a, second = *(const size_t *)b;
    double difference =
        profile->account.federates[second].path - profile->account.federates[first].path;
    return difference != 0 ? (difference > 0) - (difference < 0)
                           : strcmp(name_of(profile, first), name_of(profile, second));
}

void tool_profile_advise(tool_profile *profile, const tool_change *change)
{
    size_t count = profile->account.count;
    profile->order = tac_allocate(count, sizeof *profile->order);
    for (size_t i = 0; i < count; i++)
        profile->order[i] = i;
    qsort_r(profile->order, count, sizeof *profile->order, larger_share_first, profile);
    profile->seconds = (double)profile->run->length / 1e9;
    profile->simulated_seconds = tool_simulate(profile->run, &profile->account, &(tool_change){0});
    profile->parallelism = tool_parallelism(profile->run, &profile->account);
    profile->was_asked = change;
    if (change)
        predict(profile, change);
    else
        rank_changes(profile);
    state_assumptions(profile);
    warn(profile, change);
    profile->answer = make_answer(profile);
}

void tool_profile_release(tool_profile *profile)
{
    while (profile->predictions.count)
        drop_last_prediction(profile);
    TAC_RELEASE(profile->predictions);
    tool_account_release(&profile->account);
    tool_timeline_release(&profile->timeline);
    tac_words_release(&profile->assumptions);
    tac_words_release(&profile->warnings);
    free(profile->order);
    free(profile->answer);
}
