#include "devs/observe/trace.h"

#include "support/csv.h"
#include "support/hash.h"
#include "support/value_text.h"

#include <inttypes.h>

/* An event that waits for the end of its step. */
typedef struct entry {
    bool is_late; /* an input or a transition */
    uint64_t rank, hash;
    size_t position; /* in the step, as it was reported */
    size_t text_start, text_size;
} entry;

struct tac_trace {
    tactus_devs_simulator *simulator;
    tac_output *file;
    double time;
    uint64_t turn, round;
    char time_text[TAC_NUMBER_TEXT_SIZE];
    TAC_VECTOR(entry) entries;
    tac_buffer rows, value;
};

static const char *event_name(unsigned kind)
{
    switch (kind) {
    case TACTUS_DEVS_ON_OUTPUT: return "output";
    case TACTUS_DEVS_ON_INPUT: return "input";
    case TACTUS_DEVS_ON_INTERNAL: return "internal";
    case TACTUS_DEVS_ON_EXTERNAL: return "external";
    case TACTUS_DEVS_ON_CONFLUENT: return "confluent";
    default: return "result";
    }
}

static void append_row(tac_trace *trace, const tactus_devs_event *event)
{
    tac_buffer *rows = &trace->rows;
    tac_csv_append(rows, tac_text_bytes(trace->time_text), ',');
    tac_csv_append(rows, tac_text_bytes(tactus_devs_model_path(event->model)), ',');
    tac_csv_append(rows, tac_text_bytes(event_name(event->kind)), ',');
    tac_csv_append(rows, tac_text_bytes(event->port ? event->port->name : NULL), ',');
    trace->value.size = 0;
    if (event->port)
        tac_append_value(&trace->value, event->port, event->value);
    tac_csv_append(rows, tac_buffer_bytes(&trace->value), ',');
    char next[TAC_NUMBER_TEXT_SIZE] = "";
    if ((event->kind & TACTUS_DEVS_ON_TRANSITION) || event->next_time > event->time)
        (void)tac_format_double(event->next_time, next);
    tac_append_format(rows, "%s,%" PRIu64 ",%" PRIu64 ",%" PRIu64 "\n", next, event->turn,
                      event->round, event->rank);
}

static uint64_t hash_event(const tactus_devs_event *event)
{
    uint64_t hash = tac_hash_word(tac_model_path_hash(event->model), event->kind);
    hash = tac_hash_double(tac_hash_double(hash, event->time), event->next_time);
    hash = tac_hash_word(tac_hash_word(hash, event->turn), event->round);
    if (event->port)
        hash = tac_hash_bytes(tac_hash_text(hash, event->port->name), event->value.data,
                              event->value.size);
    return hash;
}

static int compare_entries(const void *left, const void *right)
{
    const entry *a = left, *b = right;
    if (a->is_late != b->is_late)
        return a->is_late ? 1 : -1;
    if (a->rank != b->rank)
        return a->rank < b->rank ? -1 : 1;
    return (a->position > b->position) - (a->position < b->position);
}

static void write_text(tac_trace *trace, tactus_bytes text)
{
    tactus_devs_simulator *simulator = trace->simulator;
    (void)tac_run_adopt(simulator, tac_output_write(trace->file, text, &simulator->error));
}

/* The digest is a sum, so that federates' digests add up. Each term has the event's tag and its
 * place among the same model's events, which makes the sum depend on their order. */
void tac_trace_flush(tac_trace *trace)
{
    if (!trace || !trace->entries.count)
        return;
    entry *entries = trace->entries.items;
    qsort(entries, trace->entries.count, sizeof *entries, compare_entries);
    for (size_t i = 0, first = 0; i < trace->entries.count; i++) {
        if (entries[i].rank != entries[first].rank || entries[i].is_late != entries[first].is_late)
            first = i;
        if (trace->simulator->options.hash_trace)
            trace->simulator->statistics.trace_hash += tac_hash_word(entries[i].hash, i - first);
        if (trace->file)
            write_text(trace, (tactus_bytes){trace->rows.data + entries[i].text_start,
                                             entries[i].text_size});
    }
    trace->entries.count = trace->rows.size = 0;
}

static void record(const tactus_devs_event *event, void *context)
{
    tac_trace *trace = context;
    if (event->time != trace->time || event->turn != trace->turn || event->round != trace->round) {
        tac_trace_flush(trace);
        if (trace->file && event->time != trace->time)
            (void)tac_format_double(event->time, trace->time_text);
        trace->time = event->time;
        trace->turn = event->turn;
        trace->round = event->round;
    }
    entry added = {.is_late = !(event->kind & (TACTUS_DEVS_ON_OUTPUT | TACTUS_DEVS_ON_RESULT)),
                   .rank = event->rank,
                   .hash = trace->simulator->options.hash_trace ? hash_event(event) : 0,
                   .position = trace->entries.count,
                   .text_start = trace->rows.size};
    if (trace->file)
        append_row(trace, event);
    added.text_size = trace->rows.size - added.text_start;
    TAC_PUSH(trace->entries, added);
}

tactus_status tac_trace_open(tactus_devs_simulator *simulator)
{
    const char *path = simulator->options.trace_file;
    if (!path && !simulator->options.hash_trace)
        return TACTUS_OK;
    tac_output *file = NULL;
    if (path)
        TAC_TRY(tac_output_open(path, TAC_OUTPUT_RESULTS, &file, &simulator->error));
    tac_trace *trace = simulator->trace = TAC_NEW(tac_trace);
    *trace = (tac_trace){.simulator = simulator, .file = file, .time = -1};
    if (file)
        write_text(trace, tac_text_bytes(TAC_TRACE_HEADER "\n"));
    return tactus_devs_observe(simulator, TAC_ON_ANY & ~TACTUS_DEVS_ON_START, record, trace);
}

void tac_trace_close(tactus_devs_simulator *simulator)
{
    tac_trace *trace = simulator->trace;
    if (!trace)
        return;
    tac_trace_flush(trace);
    simulator->failure =
        tac_output_close(trace->file, simulator->failure, &simulator->failure_message);
    TAC_RELEASE(trace->entries);
    tac_buffer_release(&trace->rows);
    tac_buffer_release(&trace->value);
    free(trace);
    simulator->trace = NULL;
}
