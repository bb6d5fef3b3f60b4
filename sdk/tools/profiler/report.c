/* The profile as tables, as text and as JSON. */
#include "support/duration.h"
#include "support/output.h"
#include "tools/profiler/profile.h"

#include <ctype.h>
#include <inttypes.h>
#include <tactus/logical_time.h>

enum { MOST_PRINTED_ROWS = 12 };

size_t tool_profile_most_awaited(const tool_profile *profile, size_t federate)
{
    const uint64_t *waited = profile->account.federates[federate].waited_for;
    size_t most = 0;
    for (size_t i = 1; i < profile->account.count; i++)
        most = waited[i] > waited[most] ? i : most;
    return waited[most] ? most : TOOL_NOBODY;
}

char *tool_profile_time_text(const tool_profile *profile, tac_time time)
{
    char text[TACTUS_TIME_TEXT_SIZE];
    return tac_copy_text(
        time == TAC_NO_TIME
            ? "-"
            : tactus_time_format(tac_time_export(profile->run->time_type, time), text));
}

static tool_cells with_headings(const char *const *headings, size_t count)
{
    tool_cells table = {.columns = count};
    for (size_t i = 0; i < count; i++)
        TAC_PUSH(table.cells, tac_copy_text(headings[i]));
    return table;
}

static char *name_text(const tool_profile *profile, size_t federate)
{
    return tac_printable(federate == TOOL_NOBODY ? "-" : profile->run->federates.items[federate]);
}

static char *duration_text(double nanoseconds)
{
    return tac_format_duration(nanoseconds / 1e9);
}

static char *share_text(double share)
{
    return tac_format("%.0f%%", 100 * share);
}

tool_cells tool_profile_times(const tool_profile *profile, size_t most_rows)
{
    static const char *const headings[] = {"Federate",   "Critical path", "Computing",
                                           "In the RTI", "Waiting",       "Mostly for"};
    tool_cells table = with_headings(headings, TAC_COUNT(headings));
    for (size_t i = 0; i < profile->account.count && i < most_rows; i++) {
        size_t federate = profile->order[i];
        const tool_federate_account *totals = &profile->account.federates[federate];
        TAC_PUSH(table.cells, name_text(profile, federate));
        TAC_PUSH(table.cells, share_text(totals->path));
        TAC_PUSH(table.cells, duration_text((double)totals->computing));
        TAC_PUSH(table.cells, duration_text((double)totals->in_rti));
        TAC_PUSH(table.cells, duration_text((double)totals->waiting));
        TAC_PUSH(table.cells, name_text(profile, tool_profile_most_awaited(profile, federate)));
    }
    TAC_PUSH(table.cells, tac_copy_text("(network)"));
    TAC_PUSH(table.cells, share_text(profile->account.network));
    while (table.cells.count % table.columns)
        TAC_PUSH(table.cells, tac_copy_text("-"));
    return table;
}

static char *quantile_text(const tac_histogram *histogram, double fraction)
{
    return histogram->count ? duration_text(tac_histogram_quantile(histogram, fraction))
                            : tac_copy_text("-");
}

tool_cells tool_profile_headroom(const tool_profile *profile, size_t most_rows)
{
    static const char *const headings[] = {"Federate", "Lookahead",   "Headroom", "Grants",
                                           "Empty",    "Median wait", "99% wait"};
    tool_cells table = with_headings(headings, TAC_COUNT(headings));
    for (size_t i = 0; i < profile->account.count && i < most_rows; i++) {
        const tool_federate_account *totals = &profile->account.federates[profile->order[i]];
        TAC_PUSH(table.cells, name_text(profile, profile->order[i]));
        TAC_PUSH(table.cells, tool_profile_time_text(profile, totals->lookahead));
        TAC_PUSH(table.cells, totals->lookahead != TAC_NO_TIME && totals->headroom == TAC_NO_TIME
                                  ? tac_copy_text("any")
                                  : tool_profile_time_text(profile, totals->headroom));
        TAC_PUSH(table.cells, tac_format("%" PRIu64, totals->grants));
        TAC_PUSH(table.cells,
                 totals->grants ? share_text((double)totals->empty_grants / (double)totals->grants)
                                : tac_copy_text("-"));
        TAC_PUSH(table.cells, quantile_text(&totals->grant_latency, 0.5));
        TAC_PUSH(table.cells, quantile_text(&totals->grant_latency, 0.99));
    }
    return table;
}

tool_cells tool_profile_predictions(const tool_profile *profile)
{
    static const char *const headings[] = {"What if", "Wall time", "Change"};
    tool_cells table = with_headings(headings, TAC_COUNT(headings));
    for (size_t i = 0; i < profile->predictions.count; i++) {
        const tool_prediction *prediction = &profile->predictions.items[i];
        TAC_PUSH(table.cells, tac_printable(prediction->what));
        TAC_PUSH(table.cells, tac_format_duration(prediction->seconds));
        TAC_PUSH(table.cells,
                 tac_format("%+.0f%%", 100 * (prediction->seconds / profile->seconds - 1)));
    }
    return table;
}

static void print_table(FILE *stream, tool_cells table)
{
    for (size_t i = 0; i < table.columns; i++)
        for (char *letter = table.cells.items[i]; *letter; letter++)
            *letter = (char)toupper((unsigned char)*letter);
    (void)fputc('\n', stream);
    tac_print_table(stream, table.cells.items, table.cells.count, table.columns);
}

void tool_profile_print(const tool_profile *profile, FILE *stream)
{
    char *answer = tac_printable(profile->answer);
    (void)fprintf(stream, "%s\n", answer);
    free(answer);
    print_table(stream, tool_profile_times(profile, MOST_PRINTED_ROWS));
    if (profile->account.count > MOST_PRINTED_ROWS)
        (void)fprintf(stream, "  and %zu more\n", profile->account.count - MOST_PRINTED_ROWS);
    (void)fprintf(stream, "\nThe model's parallelism is %.1f, of %zu federate%s.\n",
                  profile->parallelism, profile->account.count,
                  profile->account.count == 1 ? "" : "s");
    print_table(stream, tool_profile_headroom(profile, MOST_PRINTED_ROWS));
    if (!profile->predictions.count)
        return;
    print_table(stream, tool_profile_predictions(profile));
    (void)fputs("\nThat assumes:\n", stream);
    for (size_t i = 0; i < profile->assumptions.count; i++)
        (void)fprintf(stream, "  %s\n", profile->assumptions.items[i]);
}

static json_t *json_of_words(const tac_words *words)
{
    return tac_json_list((const char *const *)words->items, words->count);
}

static json_t *json_of_quantile(const tac_histogram *histogram, double fraction)
{
    return histogram->count ? json_real(tac_histogram_quantile(histogram, fraction) / 1e9)
                            : json_null();
}

json_t *tool_profile_federate_json(const tool_profile *profile, size_t federate)
{
    const tool_federate_account *totals = &profile->account.federates[federate];
    const tool_measurements *run = profile->run;
    size_t awaited = tool_profile_most_awaited(profile, federate);
    /* clang-format off */
    return json_pack("{s:o, s:f, s:f, s:f, s:f, s:f, s:f, s:o, s:o, s:o, s:I, s:o, s:o, s:o}",
        "name", tac_json_text(run->federates.items[federate]),
        "critical_path", totals->path,
        "starting_seconds", (double)totals->starting / 1e9,
        "computing_seconds", (double)totals->computing / 1e9,
        "rti_seconds", (double)totals->in_rti / 1e9,
        "waiting_seconds", (double)totals->waiting / 1e9,
        "queued_seconds", (double)totals->queued / 1e9,
        "waited_most_for", tac_json_text(awaited == TOOL_NOBODY ? NULL : run->federates.items[awaited]),
        "lookahead", tac_json_time(tac_time_export(run->time_type, totals->lookahead)),
        "headroom", tac_json_time(tac_time_export(run->time_type, totals->headroom)),
        "grants", (json_int_t)totals->grants,
        "empty_grant_share",
            totals->grants ? json_real((double)totals->empty_grants / (double)totals->grants) : json_null(),
        "grant_p50_seconds", json_of_quantile(&totals->grant_latency, 0.5),
        "grant_p99_seconds", json_of_quantile(&totals->grant_latency, 0.99));
    /* clang-format on */
}

static json_t *json_of_path(const tool_profile *profile)
{
    json_t *path = json_object();
    for (size_t i = 0; i < profile->account.count; i++) {
        json_t *name = tac_json_text(profile->run->federates.items[profile->order[i]]);
        json_object_set_new(path, json_string_value(name),
                            json_real(profile->account.federates[profile->order[i]].path));
        json_decref(name);
    }
    /* A federate may have that name. */
    char *key = tac_copy_text("network");
    while (json_object_get(path, key)) {
        char *taken = key;
        key = tac_format("(%s)", taken);
        free(taken);
    }
    json_object_set_new(path, key, json_real(profile->account.network));
    free(key);
    return path;
}

json_t *tool_profile_json(const tool_profile *profile)
{
    json_t *federates = json_array(), *predictions = json_array();
    for (size_t i = 0; i < profile->account.count; i++)
        json_array_append_new(federates, tool_profile_federate_json(profile, profile->order[i]));
    for (size_t i = 0; i < profile->predictions.count; i++) {
        const tool_prediction *prediction = &profile->predictions.items[i];
        json_array_append_new(predictions,
                              json_pack("{s:o, s:o, s:f}", "what", tac_json_text(prediction->what),
                                        "options", json_of_words(&prediction->options),
                                        "predicted_seconds", prediction->seconds));
    }
    /* clang-format off */
    return json_pack("{s:b, s:o, s:o, s:f, s:f, s:f, s:o, s:f, s:o, s:o, s:o, s:o, s:o}",
        "ok", true,
        "federation", tac_json_text(profile->run->federation),
        "answer", tac_json_text(profile->answer),
        "seconds", profile->seconds,
        "predicted_seconds", profile->was_asked ? profile->predictions.items[0].seconds : profile->seconds,
        "simulated_seconds", profile->simulated_seconds,
        "critical_path", json_of_path(profile),
        "parallelism", profile->parallelism,
        "federates", federates,
        "predictions", predictions,
        "assumptions", json_of_words(&profile->assumptions),
        "warnings", json_of_words(&profile->warnings),
        "folder", tac_json_text(profile->run->folder));
    /* clang-format on */
}
