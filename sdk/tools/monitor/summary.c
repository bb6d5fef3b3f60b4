#include "tools/monitor/summary.h"

#include "support/duration.h"
#include "support/output.h"
#include "tools/monitor/views.h"

#include <inttypes.h>
#include <tactus/logical_time.h>

enum { COLUMNS = 9, MOST_ROWS = 8 };
static const char *const headings[COLUMNS] = {
    "FEDERATE", "BOTTLENECK", "BLOCKED", "TIME", "REQUESTS", "STEP", "GRANT", "SENT", "RECEIVED"};

typedef const tactus_federate_observation *row;

tactus_observation *tool_summary_take(tactus_executive *executive, const char *federation)
{
    tactus_observation_options options = {.size = sizeof options, .federation = federation};
    tactus_observation *summary;
    if (tactus_executive_observe(executive, &options, &summary) == TACTUS_OK &&
        summary->federation_count && summary->federations[0]->federate_count)
        return summary;
    tactus_observation_free(summary);
    return NULL;
}

static char *text_of_mean(const tactus_latency *latency)
{
    return latency->count ? tac_format_duration(latency->total / (double)latency->count)
                          : tac_copy_text("-");
}

static void fill_row(char **cell, const tactus_federation_observation *federation, row federate)
{
    char time[TACTUS_TIME_TEXT_SIZE];
    *cell++ = tac_printable(federate->name);
    *cell++ =
        tac_format("%.0f%%", 100 * tool_share_of_run(federation, federate->bottleneck_seconds));
    *cell++ = tac_format("%.0f%%", 100 * tool_share_of_run(federation, federate->blocked_seconds));
    *cell++ = tac_copy_text(tactus_time_format(federate->time, time));
    *cell++ = tac_format("%" PRIu64, federate->requests.total);
    *cell++ = text_of_mean(&federate->step_latency);
    *cell++ = text_of_mean(&federate->grant_latency);
    *cell++ = tac_format("%" PRIu64, federate->sent.total);
    *cell = tac_format("%" PRIu64, federate->received.total);
}

static int worst_first(const void *a, const void *b)
{
    row first = *(const row *)a, second = *(const row *)b;
    if (first->bottleneck_seconds != second->bottleneck_seconds)
        return first->bottleneck_seconds > second->bottleneck_seconds ? -1 : 1;
    return strcmp(first->name, second->name);
}

static void print_table(const tactus_federation_observation *federation)
{
    size_t count = federation->federate_count, shown = count < MOST_ROWS ? count : MOST_ROWS;
    row *rows = tac_allocate(count, sizeof(row));
    memcpy(rows, federation->federates, count * sizeof(row));
    qsort(rows, count, sizeof(row), worst_first);
    char **cells = tac_allocate((shown + 1) * COLUMNS, sizeof *cells);
    for (size_t column = 0; column < COLUMNS; column++)
        cells[column] = tac_copy_text(headings[column]);
    for (size_t index = 0; index < shown; index++)
        fill_row(cells + (index + 1) * COLUMNS, federation, rows[index]);
    tac_print_table(stderr, cells, (shown + 1) * COLUMNS, COLUMNS);
    if (shown < count)
        fprintf(stderr, "  and %zu more\n", count - shown);
    free(rows);
}

void tool_summary_print(const tactus_observation *summary)
{
    if (!summary)
        return;
    const tactus_federation_observation *federation = summary->federations[0];
    row worst = tool_bottleneck(federation);
    char *duration = tac_format_duration(federation->seconds);
    print_table(federation);
    if (worst)
        tac_say("the bottleneck was '%s', for %.0f%% of %s", worst->name,
                100 * tool_share_of_run(federation, worst->bottleneck_seconds), duration);
    else
        tac_say("no federate held back another in %s", duration);
    free(duration);
}

json_t *tool_summary_json(const tactus_observation *summary)
{
    if (!summary)
        return json_null();
    const tactus_federation_observation *federation = summary->federations[0];
    row worst = tool_bottleneck(federation);
    json_t *federates = json_array();
    for (size_t index = 0; index < federation->federate_count; index++)
        json_array_append_new(federates, tool_add_measurements(json_object(), federation,
                                                               federation->federates[index]));
    return json_pack("{s:o, s:f, s:o}", "bottleneck", tac_json_text(worst ? worst->name : NULL),
                     "seconds", federation->seconds, "federates", federates);
}
