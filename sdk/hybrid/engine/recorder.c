#include "hybrid/engine/recorder.h"

#include "base/nearest.h"
#include "base/number.h"
#include "support/csv.h"

static void choose(tac_recorder *recorder, char *name, const tac_signal_node *node)
{
    TAC_PUSH(recorder->names, name);
    TAC_PUSH(recorder->slots, node->slot);
}

static int compare_paths(const void *a, const void *b)
{
    return strverscmp((*(tac_block *const *)a)->path, (*(tac_block *const *)b)->path);
}

static void choose_all(tac_recorder *recorder)
{
    const tac_system *system = recorder->system;
    size_t count = system->blocks.count, root = strlen(tactus_devs_model_path(system->root)) + 1;
    tac_block **blocks = tac_allocate(count + 1, sizeof *blocks);
    for (size_t i = 0; i < count; i++)
        blocks[i] = system->blocks.items[i];
    qsort(blocks, count, sizeof *blocks, compare_paths);
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < blocks[i]->part->output_count; k++) {
            const tactus_devs_port *port = &blocks[i]->kind->outputs[k];
            if (tac_is_signal(port))
                choose(recorder, tac_format("%s.%s", blocks[i]->path + root, port->name),
                       &blocks[i]->nodes[k]);
        }
    free(blocks);
}

static tactus_status choose_named(tac_recorder *recorder, const char *name)
{
    const tac_signal_node *node = tac_system_find_signal(recorder->system, name);
    if (node) {
        choose(recorder, tac_copy_text(name), node);
        return TACTUS_OK;
    }
    choose_all(recorder);
    const char *near =
        tac_nearest_name(name, (const char *const *)recorder->names.items, recorder->names.count);
    return TAC_FAIL(&recorder->error, TACTUS_NAME_NOT_FOUND,
                    "%s has no signal \"%s\" with a source%s%s%s",
                    tactus_devs_model_path(recorder->system->root), name,
                    near ? "; did you mean \"" : "", near ? near : "", near ? "\"?" : "");
}

tactus_status tac_recorder_choose(tac_recorder *recorder, const tac_system *system,
                                  const tactus_hybrid_options *options)
{
    recorder->system = system;
    recorder->options = options;
    for (const char *const *name = options->signals; name && *name; name++)
        TAC_TRY(choose_named(recorder, *name));
    if (options->signals)
        return TACTUS_OK;
    const tactus_devs_port *port;
    for (size_t i = 0; (port = tactus_devs_model_output(system->root, i)); i++)
        if (tac_is_signal(port))
            TAC_TRY(choose_named(recorder, port->name));
    if (!recorder->names.count)
        choose_all(recorder);
    return TACTUS_OK;
}

static void write_text(tac_recorder *recorder)
{
    recorder->text.data[recorder->text.size - 1] = '\n';
    if (recorder->failure == TACTUS_OK)
        recorder->failure =
            tac_output_write(recorder->csv, tac_buffer_bytes(&recorder->text), &recorder->error);
    recorder->text.size = 0;
}

tactus_status tac_recorder_open(tac_recorder *recorder)
{
    const tactus_hybrid_options *options = recorder->options;
    if (options->plot_file)
        TAC_TRY(tac_plot_open(options->plot_file, tactus_devs_model_path(recorder->system->root),
                              (const char *const *)recorder->names.items, recorder->names.count,
                              &recorder->plot, &recorder->error));
    if (options->csv_file) {
        TAC_TRY(tac_output_open(options->csv_file, TAC_OUTPUT_RESULTS, &recorder->csv,
                                &recorder->error));
        tac_csv_append(&recorder->text, tac_text_bytes("time"), ',');
        for (size_t i = 0; i < recorder->names.count; i++)
            tac_csv_append(&recorder->text, tac_text_bytes(recorder->names.items[i]), ',');
        write_text(recorder);
    }
    recorder->active = recorder->csv || recorder->plot || options->on_sample;
    if (options->sample_period)
        recorder->period = tac_grid_of(options->sample_period);
    TAC_EXTEND(recorder->rows, recorder->slots.count + 1);
    recorder->rows.items[0] = -1;
    return recorder->failure;
}

void tac_recorder_add(tac_recorder *recorder, double time)
{
    TAC_PUSH(recorder->rows, time);
    for (size_t i = 0; i < recorder->slots.count; i++)
        TAC_PUSH(recorder->rows, recorder->system->values[recorder->slots.items[i]]);
}

void tac_recorder_cut(tac_recorder *recorder, double time)
{
    size_t width = recorder->slots.count + 1;
    while (recorder->rows.count > width &&
           recorder->rows.items[recorder->rows.count - width] > time)
        recorder->rows.count -= width;
}

static void write_row(tac_recorder *recorder, const double *row, size_t width)
{
    const tactus_hybrid_options *options = recorder->options;
    if (recorder->csv) {
        char number[TAC_NUMBER_TEXT_SIZE];
        for (size_t i = 0; i < width; i++)
            tac_csv_append(&recorder->text, tac_text_bytes(tac_format_double(row[i], number)), ',');
        write_text(recorder);
    }
    if (recorder->plot)
        tac_plot_add(recorder->plot, row[0], row + 1);
    if (options->on_sample)
        options->on_sample(row[0], row + 1, width - 1, options->context);
}

void tac_recorder_flush(tac_recorder *recorder, double time)
{
    size_t width = recorder->slots.count + 1, next = width;
    double *rows = recorder->rows.items;
    for (; next < recorder->rows.count && rows[next] <= time; next += width) {
        size_t same = 0;
        while (same < width && rows[next + same] == rows[next - width + same])
            same++;
        if (same < width)
            write_row(recorder, rows + next, width);
    }
    if (next == width)
        return;
    recorder->rows.count -= next - width;
    memmove(rows, rows + next - width, recorder->rows.count * sizeof *rows);
}

void tac_recorder_event(tac_recorder *recorder, const tactus_hybrid_notice *notice)
{
    if (recorder->plot)
        tac_plot_mark(recorder->plot, notice->time);
    if (recorder->options->on_event)
        recorder->options->on_event(notice, recorder->options->context);
}

tactus_status tac_recorder_close(tac_recorder *recorder, tactus_status outcome, tac_error *error)
{
    if (outcome == TACTUS_OK && recorder->failure != TACTUS_OK)
        outcome = TAC_FAIL(error, recorder->failure, "%s", recorder->error.message);
    outcome = tac_output_close(recorder->csv, outcome, error);
    outcome = tac_plot_close(recorder->plot, outcome, error);
    recorder->csv = NULL;
    recorder->plot = NULL;
    recorder->active = false;
    return outcome;
}

void tac_recorder_release(tac_recorder *recorder)
{
    for (size_t i = 0; i < recorder->names.count; i++)
        free(recorder->names.items[i]);
    TAC_RELEASE(recorder->names);
    TAC_RELEASE(recorder->slots);
    TAC_RELEASE(recorder->rows);
    tac_buffer_release(&recorder->text);
}
