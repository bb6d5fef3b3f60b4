/* The stock model that plays a CSV file. */
#include "devs/model/model.h"
#include "support/csv.h"
#include "support/value_text.h"

#include <tactus/devs_context.h>
#include <tactus/devs_stock.h>

typedef struct recorded_event {
    double time;
    size_t line; /* the events of one line are one step */
    size_t port;
    size_t start, size; /* in `values` */
} recorded_event;

typedef struct source {
    TAC_VECTOR(recorded_event) events;
    tac_buffer values;
    size_t next;
} source;

static double source_next_time(const void *state)
{
    const source *s = state;
    return s->next < s->events.count ? s->events.items[s->next].time : TACTUS_DEVS_NEVER;
}

static size_t end_of_row(const source *s)
{
    size_t end = s->next;
    while (end < s->events.count && s->events.items[end].line == s->events.items[s->next].line)
        end++;
    return end;
}

static void source_lambda(const void *state, tactus_devs_context *self)
{
    const source *s = state;
    for (size_t i = s->next, end = end_of_row(s); i < end; i++) {
        const recorded_event *event = &s->events.items[i];
        tactus_devs_emit(self, event->port, event->size ? s->values.data + event->start : NULL,
                         event->size);
    }
}

static void source_delta_int(void *state, tactus_devs_context *self)
{
    (void)self;
    ((source *)state)->next = end_of_row(state);
}

static size_t source_save(const void *state, void *bytes, size_t capacity)
{
    if (capacity >= sizeof(size_t))
        *(size_t *)bytes = ((const source *)state)->next;
    return sizeof(size_t);
}

static bool source_restore(void *state, const void *bytes, size_t size)
{
    source *s = state;
    if (size != sizeof(size_t) || *(const size_t *)bytes > s->events.count)
        return false;
    s->next = *(const size_t *)bytes;
    return true;
}

static void source_release(void *state)
{
    source *s = state;
    TAC_RELEASE(s->events);
    tac_buffer_release(&s->values);
}

typedef struct reader {
    tac_csv csv;
    tac_error error;
    TAC_VECTOR(tactus_devs_port) ports; /* each owns its name */
    TAC_VECTOR(size_t) columns;         /* of the ports */
    bool *repeated;                     /* for each column */
    bool in_order;                      /* the ports are in the order of their columns */
    size_t time_column, width;
    source state;
} reader;

#define FAIL(r, ...) TAC_CSV_FAIL(&(r)->csv, &(r)->error, __VA_ARGS__)

static tactus_status add_port(reader *r, tactus_devs_port port, size_t column)
{
    if (r->repeated[column])
        return FAIL(r, "there are two columns \"%s\"", port.name);
    if (column == r->time_column)
        return FAIL(r, "the column \"%s\" cannot be a port too", port.name);
    tac_value_class value_class = port.type ? tac_value_class_of(&port) : TAC_OPAQUE;
    if (value_class == TAC_OPAQUE || value_class == TAC_JOB)
        return TAC_FAIL(&r->error, TACTUS_INVALID_ARGUMENT,
                        "the port \"%s\" is not of an arithmetic type, text or event", port.name);
    port.name = tac_copy_text(port.name);
    TAC_PUSH(r->ports, port);
    TAC_PUSH(r->columns, column);
    return TACTUS_OK;
}

static tactus_status read_header(reader *r, const tactus_devs_port *outputs)
{
    r->time_column = tac_csv_find(&r->csv, "time");
    r->width = r->csv.cells.count;
    r->repeated = tac_csv_find_repeated(&r->csv);
    r->in_order = !outputs;
    for (const tactus_devs_port *port = outputs; port && port->name; port++) {
        size_t column = tac_csv_find(&r->csv, port->name);
        if (column == SIZE_MAX)
            return FAIL(r, "the header has no column \"%s\"", port->name);
        TAC_TRY(add_port(r, *port, column));
    }
    for (size_t i = 0; !outputs && i < r->width; i++) {
        const char *name = tac_csv_cell(&r->csv, i);
        TAC_TRY(tac_csv_check_encoding(&r->csv, name, &r->error));
        if (*name && i != r->time_column)
            TAC_TRY(add_port(r, (tactus_devs_port)TACTUS_DEVS_PORT(name, double), i));
    }
    return TACTUS_OK;
}

static tactus_status read_event(reader *r, size_t position, double time)
{
    const tactus_devs_port *port = &r->ports.items[position];
    char *text = tac_csv_cell(&r->csv, r->columns.items[position]);
    if (!*text)
        return TACTUS_OK;
    tac_value_class value_class = tac_value_class_of(port);
    if (value_class == TAC_TEXT)
        TAC_TRY(tac_csv_check_encoding(&r->csv, text, &r->error));
    else if (value_class != TAC_EVENT)
        TAC_TRY(tac_csv_settle_decimal_mark(&r->csv, text, &r->error));
    size_t start = r->state.values.size;
    if (!tac_parse_value(&r->state.values, port, text))
        return FAIL(r, "\"%.*s\" in the column \"%s\" is not a value of the type %s",
                    tac_csv_shown(text), text, port->name, port->type);
    TAC_PUSH(r->state.events,
             (recorded_event){time, r->csv.line, position, start, r->state.values.size - start});
    return TACTUS_OK;
}

static tactus_status read_row(reader *r, double *time)
{
    for (size_t i = r->width; i < r->csv.cells.count; i++)
        if (*tac_csv_cell(&r->csv, i))
            return FAIL(r, "the row has more cells than the header's %zu", r->width);
    char *text = tac_csv_cell(&r->csv, r->time_column);
    double before = *time;
    TAC_TRY(tac_csv_settle_decimal_mark(&r->csv, text, &r->error));
    if (!tac_parse_double(text, time) || !(*time >= 0) || isinf(*time))
        return FAIL(r, "the time \"%.*s\" is not a number of zero or more", tac_csv_shown(text),
                    text);
    if (*time < before)
        return FAIL(r, "the time %.*s is before the row above: sort the rows by time",
                    tac_csv_shown(text), text);
    size_t end = r->in_order ? r->csv.cells.count : r->width; /* a row may be short */
    for (size_t i = 0; i < r->ports.count && r->columns.items[i] < end; i++)
        TAC_TRY(read_event(r, i, *time));
    return TACTUS_OK;
}

static tactus_status read_file(reader *r, const char *file, const tactus_devs_port *outputs)
{
    if (!file)
        return TAC_FAIL(&r->error, TACTUS_INVALID_ARGUMENT, "the file is null");
    TAC_TRY(tac_csv_open(&r->csv, file, TAC_CSV_LARGEST_TABLE, &r->error));
    TAC_TRY(read_header(r, outputs));
    double time = 0;
    tactus_status status;
    while ((status = tac_csv_next(&r->csv, &r->error)) == TACTUS_OK)
        TAC_TRY(read_row(r, &time));
    return status == TACTUS_END_OF_RUN ? TACTUS_OK : status;
}

tactus_status tactus_devs_add_csv_source(tactus_devs_model *parent, const char *name,
                                         const char *file, const tactus_devs_port *outputs,
                                         tactus_devs_model **added)
{
    TAC_TRY(tac_model_check_addition(parent, name, added));
    reader r = {0};
    tactus_status status = read_file(&r, file, outputs);
    TAC_PUSH(r.ports, (tactus_devs_port)TACTUS_DEVS_END);
    tactus_devs_atomic kind = {.size = sizeof kind,
                               .name = "csv_source",
                               .outputs = r.ports.items,
                               .state_size = sizeof(source),
                               .next_time = source_next_time,
                               .lambda = source_lambda,
                               .delta_int = source_delta_int,
                               .release = source_release,
                               .save = source_save,
                               .restore = source_restore};
    status = status == TACTUS_OK ? tactus_devs_add_atomic(parent, name, &kind, &r.state, added)
                                 : tac_model_refuse(parent, name, status, r.error.message);
    if (status != TACTUS_OK)
        source_release(&r.state);
    for (size_t i = 0; i < r.ports.count; i++)
        free((char *)r.ports.items[i].name);
    TAC_RELEASE(r.ports);
    TAC_RELEASE(r.columns);
    free(r.repeated);
    tac_csv_close(&r.csv);
    return status;
}
