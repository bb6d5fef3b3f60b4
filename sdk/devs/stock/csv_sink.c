/* The stock model that records its inputs in a CSV file. */
#include "devs/engine/save.h"
#include "support/csv.h"
#include "support/value_text.h"

#include <tactus/devs_stock.h>

typedef struct sink {
    char *path;
    tac_output *file;
    tac_buffer row, value;
} sink;

static void check(tactus_devs_context *self, tactus_status status, const tac_error *error)
{
    if (status != TACTUS_OK)
        tac_run_fail(self->kernel->simulator, status, self->model, "%s", error->message);
}

static void write_row(sink *s, tactus_devs_context *self)
{
    tac_error error;
    s->row.data[s->row.size - 1] = '\n';
    if (s->file)
        check(self, tac_output_write(s->file, tac_buffer_bytes(&s->row), &error), &error);
    s->row.size = 0;
}

static void sink_start(void *state, tactus_devs_context *self)
{
    sink *s = state;
    tac_error error;
    check(self, tac_output_open(s->path, TAC_OUTPUT_RESULTS, &s->file, &error), &error);
    tac_csv_append(&s->row, tac_text_bytes("time"), ',');
    for (const tactus_devs_port *port = self->kind->atomic.inputs; port->name; port++)
        tac_csv_append(&s->row, tac_text_bytes(port->name), ',');
    write_row(s, self);
}

/* Text is written as it is and an event as 1, so that a source reads the same back. */
static tactus_bytes cell_of(sink *s, const tactus_devs_port *port, tactus_devs_message input)
{
    tactus_bytes value = {input.value, input.size};
    tac_value_class value_class = tac_value_class_of(port);
    if (value_class == TAC_EVENT)
        return tac_text_bytes("1");
    if (value_class == TAC_TEXT && !port->format)
        return value;
    s->value.size = 0;
    tac_append_value(&s->value, port, value);
    return tac_buffer_bytes(&s->value);
}

static void sink_delta_ext(void *state, double elapsed, const tactus_devs_message *inputs,
                           size_t count, tactus_devs_context *self)
{
    (void)elapsed;
    sink *s = state;
    const tactus_devs_port *ports = self->kind->atomic.inputs;
    char time[TAC_NUMBER_TEXT_SIZE];
    (void)tac_format_double(tactus_devs_now(self), time);
    for (size_t i = 0; i < count; i++) {
        tac_csv_append(&s->row, tac_text_bytes(time), ',');
        for (size_t j = 0; ports[j].name; j++)
            tac_csv_append(
                &s->row, j == inputs[i].port ? cell_of(s, &ports[j], inputs[i]) : (tactus_bytes){0},
                ',');
        write_row(s, self);
    }
}

static void sink_stop(void *state, tactus_devs_context *self)
{
    sink *s = state;
    tac_error error;
    tactus_devs_simulator *simulator = self->kernel->simulator;
    if (simulator->failure != TACTUS_OK)
        (void)tac_output_close(s->file, simulator->failure, &simulator->failure_message);
    else
        check(self, tac_output_close(s->file, TACTUS_OK, &error), &error);
    tac_buffer_release(&s->row);
    tac_buffer_release(&s->value);
}

tactus_status tactus_devs_add_csv_sink(tactus_devs_model *parent, const char *name,
                                       const char *file, const tactus_devs_port *inputs,
                                       tactus_devs_model **added)
{
    TAC_TRY(tac_model_check_addition(parent, name, added));
    if (!file || !inputs || !inputs->name)
        return tac_model_refuse(parent, name, TACTUS_INVALID_ARGUMENT,
                                "a CSV sink needs a file and at least one input");
    tactus_devs_atomic kind = {.size = sizeof kind,
                               .name = "csv_sink",
                               .inputs = inputs,
                               .state_size = sizeof(sink),
                               .delta_ext = sink_delta_ext,
                               .start = sink_start,
                               .stop = sink_stop,
                               .save = tac_save_nothing,
                               .restore = tac_restore_nothing};
    sink state = {.path = tac_slab_copy_text(&tac_tree_of(parent)->slab, file)};
    return tactus_devs_add_atomic(parent, name, &kind, &state, added);
}
