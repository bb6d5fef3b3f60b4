#include "devs/observe/extract.h"

#include "base/number.h"
#include "support/csv.h"
#include "support/value_text.h"

#include <inttypes.h>

struct tac_recorder {
    tactus_devs_simulator *simulator;
    tac_output *file;
    double time;
    char time_text[TAC_NUMBER_TEXT_SIZE];
    tac_buffer row, cell;
};

const char *tac_event_word(unsigned kind)
{
    switch (kind) {
    case TACTUS_DEVS_ON_START: return "start";
    case TACTUS_DEVS_ON_OUTPUT: return "output";
    case TACTUS_DEVS_ON_INPUT: return "input";
    case TACTUS_DEVS_ON_INTERNAL: return "internal";
    case TACTUS_DEVS_ON_EXTERNAL: return "external";
    case TACTUS_DEVS_ON_CONFLUENT: return "confluent";
    case TACTUS_DEVS_ON_CALL: return "call";
    case TACTUS_DEVS_ON_ADD: return "add";
    case TACTUS_DEVS_ON_REMOVE: return "remove";
    case TACTUS_DEVS_ON_ADD_INPUT: return "add_input";
    case TACTUS_DEVS_ON_ADD_OUTPUT: return "add_output";
    case TACTUS_DEVS_ON_REMOVE_INPUT: return "remove_input";
    case TACTUS_DEVS_ON_REMOVE_OUTPUT: return "remove_output";
    case TACTUS_DEVS_ON_COUPLE: return "couple";
    case TACTUS_DEVS_ON_UNCOUPLE: return "uncouple";
    case TACTUS_DEVS_ON_PRIORITY: return "priority";
    case TACTUS_DEVS_ON_SELECT: return "select";
    case TACTUS_DEVS_ON_SETTLED: return "settled";
    case TACTUS_DEVS_ON_END: return "end";
    default: return NULL;
    }
}

/* A call in `start`, `stop` or `restructure` belongs to no transition. */
void tactus_devs_mark_call(tactus_devs_context *self, const char *function)
{
    if (!self || !function ||
        TAC_LIKELY(!(self->kernel->simulator->observed & TACTUS_DEVS_ON_CALL)))
        return;
    tactus_devs_simulator *simulator = self->kernel->simulator;
    if (simulator->emitting || simulator->in_transition)
        tac_notify(simulator, (tactus_devs_event){.kind = TACTUS_DEVS_ON_CALL,
                                                  .rank = self->scheduled.rank,
                                                  .model = self->model,
                                                  .state = tac_state_of(self),
                                                  .function = function});
}

void tac_extract_change(tactus_devs_simulator *simulator, unsigned kind,
                        const tactus_devs_model *model, const tac_port *from, const tac_port *to)
{
    tac_notify(simulator, (tactus_devs_event){.kind = kind,
                                              .rank = model->rank,
                                              .model = model,
                                              .port = from ? tac_port_declaration(from) : NULL,
                                              .source = to ? tac_port_model(from) : NULL,
                                              .target = to ? tac_port_model(to) : NULL,
                                              .target_port = to ? tac_port_declaration(to) : NULL});
}

static void report_couplings(tactus_devs_simulator *simulator, const tactus_devs_model *model,
                             bool outputs)
{
    for (size_t i = 0; i < tac_port_count(model, outputs); i++) {
        const tac_port *from = tac_port_at(model, outputs, i);
        for (size_t j = 0; j < from->target_count; j++)
            tac_extract_change(simulator, TACTUS_DEVS_ON_COUPLE, outputs ? model->parent : model,
                               from, tac_port_targets(from)[j]);
    }
}

static void report_structure(tactus_devs_simulator *simulator)
{
    const tactus_devs_model *root = simulator->tree->root, *model;
    for (model = root; model; model = tac_walk_next(root, model)) {
        tac_extract_change(simulator, TACTUS_DEVS_ON_ADD, model, NULL, NULL);
        for (int outputs = 0; model->form == TAC_COUPLED && outputs < 2; outputs++)
            for (size_t i = 0; i < tac_port_count(model, outputs); i++)
                tac_extract_change(simulator,
                                   outputs ? TACTUS_DEVS_ON_ADD_OUTPUT : TACTUS_DEVS_ON_ADD_INPUT,
                                   model, tac_port_at(model, outputs, i), NULL);
    }
    for (model = root; model; model = tac_walk_next(root, model)) {
        report_couplings(simulator, model, false);
        report_couplings(simulator, model, true);
    }
}

static void append_end(tac_recorder *self, const tactus_devs_event *event, bool is_source)
{
    const tactus_devs_model *model = is_source ? event->source : event->target;
    self->cell.size = 0;
    if (model != event->model)
        tac_append_format(&self->cell, "%s.", model->name);
    tac_append_format(&self->cell, "%s", (is_source ? event->port : event->target_port)->name);
    tac_csv_append(&self->row, tac_buffer_bytes(&self->cell), ',');
}

static void append_details(tac_recorder *self, const tactus_devs_event *event)
{
    char number[TAC_NUMBER_TEXT_SIZE];
    const char *name = event->port ? event->port->name : event->function, *value = NULL;
    if (event->kind & (TACTUS_DEVS_ON_START | TACTUS_DEVS_ON_TRANSITION))
        name = tac_event_phase(event);
    if (event->kind == TACTUS_DEVS_ON_ADD && event->model->form == TAC_ATOMIC)
        name = event->model->kind->atomic.name;
    if ((event->kind & (TACTUS_DEVS_ON_START | TACTUS_DEVS_ON_TRANSITION | TACTUS_DEVS_ON_END)) ||
        (event->kind == TACTUS_DEVS_ON_OUTPUT && event->next_time > event->time))
        value = tac_format_double(event->next_time, number);
    if (event->from_outside)
        value = "outside";
    tac_csv_append(&self->row, tac_text_bytes(name), ',');
    tac_csv_append(&self->row, tac_text_bytes(value), ',');
}

static void write_row(tac_recorder *self)
{
    tactus_devs_simulator *simulator = self->simulator;
    (void)tac_run_adopt(
        simulator, tac_output_write(self->file, tac_buffer_bytes(&self->row), &simulator->error));
    self->row.size = 0;
}

static void record(const tactus_devs_event *event, void *context)
{
    tac_recorder *self = context;
    if (event->kind == TACTUS_DEVS_ON_SETTLED)
        return;
    if (event->time != self->time)
        (void)tac_format_double(self->time = event->time, self->time_text);
    tac_append_format(&self->row, "%s,%" PRIu64 ",%" PRIu64 ",%s,", self->time_text, event->turn,
                      self->simulator->rounds, tac_event_word(event->kind));
    tac_csv_append(&self->row, tac_text_bytes(tactus_devs_model_path(event->model)), ',');
    if (event->target) {
        append_end(self, event, true);
        append_end(self, event, false);
    } else {
        append_details(self, event);
    }
    self->cell.size = 0;
    if (event->port && (event->kind & (TACTUS_DEVS_ON_INPUT | TACTUS_DEVS_ON_OUTPUT)))
        tac_append_value(&self->cell, event->port, event->value);
    tac_csv_append(&self->row, tac_buffer_bytes(&self->cell), '\n');
    write_row(self);
}

static tactus_status open_file(tactus_devs_simulator *simulator)
{
    tac_output *file = NULL;
    TAC_TRY(
        tac_output_open(simulator->options.event_file, TAC_OUTPUT_LOG, &file, &simulator->error));
    tac_recorder *self = simulator->recorder = TAC_NEW(tac_recorder);
    *self = (tac_recorder){.simulator = simulator, .file = file, .time = -1};
    tac_append_format(&self->row,
                      TAC_EVENT_FILE_HEADER "\n0,0,0,version,," TAC_EVENT_FILE_NAME ",%d,\n",
                      TAC_EVENT_FILE_VERSION);
    write_row(self);
    return tactus_devs_observe(simulator, TAC_ON_EXTRACTED, record, self);
}

tactus_status tac_extract_begin(tactus_devs_simulator *simulator)
{
    if (simulator->options.event_file)
        TAC_TRY(open_file(simulator));
    simulator->busy = true;
    if (simulator->observed & TACTUS_DEVS_ON_STRUCTURE)
        report_structure(simulator);
    simulator->busy = false;
    return TACTUS_OK;
}

void tac_extract_end(tactus_devs_simulator *simulator)
{
    simulator->busy = true;
    if (simulator->observed & TACTUS_DEVS_ON_END)
        tac_notify(simulator,
                   (tactus_devs_event){.kind = TACTUS_DEVS_ON_END,
                                       .model = simulator->tree->root,
                                       .next_time = simulator->failure == TACTUS_OK
                                                        ? tactus_devs_next_time(simulator)
                                                        : simulator->now});
    simulator->busy = false;
    tac_recorder *self = simulator->recorder;
    if (!self)
        return;
    simulator->failure =
        tac_output_close(self->file, simulator->failure, &simulator->failure_message);
    tac_buffer_release(&self->row);
    tac_buffer_release(&self->cell);
    free(self);
    simulator->recorder = NULL;
}
