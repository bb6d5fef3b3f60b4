#include "tools/launcher/results.h"

#include "base/map.h"
#include "base/number.h"
#include "support/command.h"
#include "support/csv.h"
#include "support/plot.h"
#include "support/signal_names.h"
#include "support/signal_plan.h"
#include "tools/launcher/result_journal.h"
#include "wire/tap_save.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <strings.h>
#include <tactus/fom.h>
#include <tactus/tactus.h>
#include <unistd.h>

enum { MOST_OWN_PANELS = 6, CHUNK = 1 << 16 };
static const double idle_seconds = 0.02;

typedef struct sample {
    double time, value;
} sample;

typedef struct series {
    const tool_result_column *column;
    struct series *next; /* of the same attribute */
    TAC_VECTOR(sample) samples;
    size_t written;
    bool is_held; /* between its samples */
} series;

struct tool_results {
    const tool_federation_file *file;
    const char *csv_path, *plot_path;
    series *all;
    size_t count;
    size_t *curves; /* the series in the figure's order */
    tac_output *csv;
    tac_plot *plot;
    bool is_open;
    double end_time;

    tactus_federate *tap;
    tac_map by_attribute, samplers; /* the second has the federates whose outputs hold */
    tool_ledger *ledger;
    tool_result_journal journal;
    pthread_t thread;
    atomic_bool stopping;
    tactus_status status;
    tac_error error;
};

/* Its folder is resolved, and so is the file if it is there. The caller frees it. */
static char *resolve(const char *path)
{
    char *whole = realpath(path, NULL);
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    char *given = tac_format("%.*s.", (int)(name - path), path), *folder = realpath(given, NULL);
    whole = whole ? whole : tac_format("%s/%s", folder ? folder : given, name);
    free(folder);
    free(given);
    return whole;
}

static bool is_same_file(const char *a, const char *b)
{
    if (!a || !b)
        return false;
    char *first = resolve(a), *second = resolve(b);
    bool is_same = strcmp(first, second) == 0 && strncmp(first, "/dev/", strlen("/dev/")) != 0;
    free(first);
    free(second);
    return is_same;
}

/* Whether an FMU writes its rows there, or reads its inputs. */
static bool is_fmu_file(const tool_federate_entry *entry, const char *path)
{
    for (size_t i = 0; entry->marks_lines && i < entry->command.count; i++) {
        const char *word = entry->command.items[i];
        if ((strncmp(word, "--csv=/", strlen("--csv=/")) == 0 ||
             strncmp(word, "--input=/", strlen("--input=/")) == 0) &&
            is_same_file(strchr(word, '/'), path))
            return true;
    }
    return false;
}

static bool is_taken(const tool_federation_file *file, const char *const others[2],
                     const char *path)
{
    for (size_t i = 0; i < file->federates.count; i++)
        if (is_fmu_file(&file->federates.items[i], path))
            return true;
    return is_same_file(path, others[0]) || is_same_file(path, others[1]);
}

bool tool_results_check(const tool_federation_file *file, const char *csv, const char *plot,
                        const char *const others[2], tac_error *error)
{
    const char *suffix = plot ? strrchr(plot, '.') : NULL;
    if (plot && (!suffix || (strcasecmp(suffix, ".svg") != 0 && strcasecmp(suffix, ".png") != 0)))
        return TAC_FAIL(error, false, "--plot draws a .svg or a .png, and '%s' is neither", plot);
    if (is_same_file(csv, plot) || is_taken(file, others, csv) || is_taken(file, others, plot))
        return TAC_FAIL(error, false, "'%s' is a file that the run reads or writes already",
                        is_taken(file, others, csv) ? csv : plot);
    return file->results.count ||
           TAC_FAIL(error, false,
                    "there is no signal for --%s: give a federate 'outputs', or name some with "
                    "--signals or the file's 'results'",
                    csv ? "csv" : "plot");
}

tool_results *tool_results_new(const tool_federation_file *file, const char *csv, const char *plot)
{
    tool_results *self = TAC_NEW(tool_results);
    self->file = file;
    self->csv_path = csv;
    self->plot_path = plot;
    self->count = file->results.count;
    self->all = tac_allocate(self->count, sizeof *self->all);
    self->curves = tac_allocate(self->count, sizeof *self->curves);
    for (size_t i = 0; i < self->count; i++)
        self->all[i].column = &file->results.items[i];
    return self;
}

/* Signals with one unit share a panel. Those with none have one each or, if they are many, one for
 * each federate. */
static bool share_panel(const tool_result_column *a, const tool_result_column *b, size_t bare)
{
    return strcmp(a->unit, b->unit) == 0 &&
           (*a->unit || (bare > MOST_OWN_PANELS && strcmp(a->class_name, b->class_name) == 0));
}

static tactus_status open_plot(tool_results *self, tac_error *error)
{
    const tool_result_column *columns = self->file->results.items;
    const char **names = tac_allocate(self->count, sizeof *names);
    bool *is_placed = tac_allocate(self->count, sizeof *is_placed);
    size_t placed = 0, bare = 0;
    for (size_t i = 0; i < self->count; i++)
        bare += !*columns[i].unit;
    for (size_t i = 0; i < self->count; i++)
        for (size_t k = is_placed[i] ? self->count : i; k < self->count; k++)
            if (k == i || share_panel(&columns[i], &columns[k], bare)) {
                is_placed[k] = true;
                names[placed] = columns[k].name;
                self->curves[placed++] = k;
            }
    tactus_status status = tac_plot_open(self->plot_path, self->file->federation, names,
                                         self->count, &self->plot, error);
    for (size_t i = 0; status == TACTUS_OK && i < self->count; i++) {
        const tool_result_column *column = &columns[self->curves[i]];
        if (!i || !share_panel(column, &columns[self->curves[i - 1]], bare))
            tac_plot_start_panel(self->plot, i, column->unit);
    }
    free(is_placed);
    free(names);
    return status;
}

static void find_attributes(tool_results *self, const tactus_fom *model)
{
    tactus_fom *fom = (tactus_fom *)model; /* a lookup that fails leaves a message on it */
    tac_map_release(&self->by_attribute, NULL);
    for (series *line = self->all; line < self->all + self->count; line++) {
        uint32_t class_id, member;
        if (tactus_fom_find_class(fom, TACTUS_FOM_OBJECTS, line->column->class_name, &class_id) ||
            tactus_fom_find_member(fom, TACTUS_FOM_OBJECTS, class_id, line->column->attribute,
                                   &member))
            continue;
        line->next = tac_map_get(&self->by_attribute, member);
        tac_map_put(&self->by_attribute, member, line);
    }
}

/* Of the values of one instant the last holds. A time that falls shows a return to a save. */
static bool add_sample(const tool_journal_entry *entry, void *context)
{
    tool_results *self = context;
    if (entry->column >= self->count)
        return false;
    series *line = &self->all[entry->column];
    line->is_held = entry->is_held;
    while (line->samples.count && line->samples.items[line->samples.count - 1].time >= entry->time)
        line->samples.count--;
    TAC_PUSH(line->samples, (sample){entry->time, entry->value});
    return true;
}

static void take_value(tool_results *self, const series *line, const tactus_tap_event *event,
                       tactus_bytes encoded)
{
    const tool_result_column *column = line->column;
    tool_journal_entry entry = {.time = tactus_time_to_double(event->time),
                                .column = (uint32_t)(line - self->all),
                                .is_held = column->is_discrete ||
                                           tac_map_get(&self->samplers, event->federate.id)};
    if (!tac_signal_decode(column->format, encoded, column->element, &entry.value))
        return;
    entry.value = tac_convert((tac_conversion){column->factor, column->offset}, entry.value);
    (void)add_sample(&entry, self);
    tool_journal_add(&self->journal, &entry);
}

static void take_save(tool_results *self, const char *label)
{
    if (self->ledger &&
        (self->status = tool_journal_sync(&self->journal, &self->error)) == TACTUS_OK)
        tool_ledger_note_sampled(self->ledger, label, self->journal.count);
}

static void take_event(tool_results *self, const tactus_tap_event *event)
{
    if ((int)event->kind == TAC_TAP_SAVE)
        take_save(self, event->name);
    if (event->kind == TACTUS_TAP_MODEL)
        find_attributes(self, event->fom);
    if (event->kind == TACTUS_TAP_FEDERATION)
        tac_map_release(&self->samplers, NULL);
    if (event->kind == TACTUS_TAP_JOIN && event->type && strcmp(event->type, "FMU") != 0 &&
        strcmp(event->type, "hybrid") != 0)
        tac_map_put(&self->samplers, event->federate.id, self);
    if (event->kind != TACTUS_TAP_UPDATE || !event->time.type ||
        tac_bytes_equal(event->user_tag, tac_text_bytes(TAC_SIGNALS_ENDED_TAG)))
        return;
    for (size_t i = 0; i < event->count; i++)
        for (series *line = tac_map_get(&self->by_attribute, event->values[i].member); line;
             line = line->next)
            take_value(self, line, event, event->values[i].bytes);
}

/* A federate may have brought the end forward, to before what another has sent. */
static void close_tap(tool_results *self)
{
    const tactus_federation_report *report;
    if (tactus_list_federation_execution_members(self->tap, self->file->federation, &report) ==
            TACTUS_OK &&
        report->until.type)
        self->end_time = tactus_time_to_double(report->until);
    (void)tactus_close_tap(self->tap); /* a failure shows again after the last event */
}

static void *gather(void *context)
{
    tool_results *self = context;
    tactus_status status = TACTUS_OK;
    for (bool is_open = true;
         !self->status && (status == TACTUS_OK || status == TACTUS_TIMED_OUT);) {
        if (is_open && atomic_load(&self->stopping)) {
            is_open = false;
            close_tap(self);
        }
        const tactus_tap_event *event;
        if ((status = tactus_read_tap(self->tap, idle_seconds, &event)) == TACTUS_OK)
            take_event(self, event);
    }
    if (status != TACTUS_END_OF_RUN && !self->status)
        self->status = TAC_FAIL(&self->error, status, "the results are lost: %s",
                                tactus_error_message(self->tap));
    tactus_federate_free(self->tap); /* a tap that nobody reads would hold the senders up */
    if (self->status != TACTUS_OK && !atomic_load(&self->stopping))
        kill(getpid(), SIGTERM);
    return NULL;
}

static tactus_status start(tool_results *self, const tactus_connect_options *connection,
                           tac_error *error)
{
    tactus_status status = tactus_connect(self->tap, connection);
    if (status != TACTUS_OK ||
        (status = tactus_open_tap(self->tap, self->file->federation)) != TACTUS_OK)
        return TAC_FAIL(error, status, "%s", tactus_error_message(self->tap));
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int number = pthread_create(&self->thread, NULL, gather, self);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return number ? TAC_FAIL(error, TACTUS_SYSTEM_ERROR, "the results cannot be gathered: %s",
                             strerror(number))
                  : TACTUS_OK;
}

tactus_status tool_results_attach(tool_results *self, const tactus_connect_options *connection,
                                  tool_ledger *ledger, tac_error *error)
{
    if (!self)
        return TACTUS_OK;
    self->ledger = ledger;
    if (ledger)
        TAC_TRY(tool_journal_open(&self->journal, tool_ledger_samples_path(ledger),
                                  tool_ledger_samples(ledger), add_sample, self, error));
    if (self->csv_path)
        TAC_TRY(tac_output_open(self->csv_path, TAC_OUTPUT_RESULTS, &self->csv, error));
    if (self->plot_path)
        TAC_TRY(open_plot(self, error));
    self->is_open = true;
    self->end_time = HUGE_VAL;
    self->tap = tactus_federate_new();
    tactus_status status = start(self, connection, error);
    if (status != TACTUS_OK)
        tactus_federate_free(self->tap);
    return status;
}

tactus_status tool_results_detach(tool_results *self, tac_error *error)
{
    if (!self)
        return TACTUS_OK;
    atomic_store(&self->stopping, true);
    pthread_join(self->thread, NULL);
    if (self->status != TACTUS_OK)
        *error = self->error;
    return self->status;
}

static void append_header(const tool_results *self, tac_buffer *text)
{
    tac_csv_append(text, tac_text_bytes("time"), ',');
    for (size_t i = 0; i < self->count; i++) {
        const tool_result_column *column = self->all[i].column;
        char *heading = *column->unit ? tac_format("%s [%s]", column->name, column->unit)
                                      : tac_copy_text(column->name);
        tac_csv_append(text, tac_text_bytes(heading), i + 1 < self->count ? ',' : '\n');
        free(heading);
    }
}

/* False if no sample is left. A continuous signal is known only at its own points. */
static bool append_row(tool_results *self, tac_buffer *text)
{
    char number[TAC_NUMBER_TEXT_SIZE];
    double time = NAN;
    for (const series *line = self->all; line < self->all + self->count; line++)
        if (line->written < line->samples.count)
            time = fmin(time, line->samples.items[line->written].time);
    if (isnan(time))
        return false;
    tac_append_format(text, "%s", tac_format_double(time, number));
    for (series *line = self->all; line < self->all + self->count; line++) {
        bool is_due =
            line->written < line->samples.count && line->samples.items[line->written].time == time;
        line->written += is_due;
        tac_append_format(text, ",%s",
                          is_due || (line->is_held && line->written)
                              ? tac_format_real(line->samples.items[line->written - 1].value,
                                                line->column->format == 'f', number)
                              : "");
    }
    tac_append_format(text, "\n");
    return true;
}

static tactus_status write_table(tool_results *self, tac_error *error)
{
    tac_buffer text = {0};
    tactus_status status = TACTUS_OK;
    append_header(self, &text);
    for (bool has_more = true; has_more && status == TACTUS_OK; text.size = 0) {
        while (text.size < CHUNK && (has_more = append_row(self, &text)))
            continue;
        status = tac_output_write(self->csv, tac_buffer_bytes(&text), error);
    }
    tac_buffer_release(&text);
    return status;
}

static void fill_plot(const tool_results *self)
{
    double end = -HUGE_VAL;
    for (const series *line = self->all; line < self->all + self->count; line++)
        if (line->samples.count)
            end = fmax(end, line->samples.items[line->samples.count - 1].time);
    for (size_t i = 0; i < self->count; i++) {
        const series *line = &self->all[self->curves[i]];
        for (size_t k = 0; k < line->samples.count; k++) {
            const sample *at = &line->samples.items[k];
            tac_plot_add_point(self->plot, i, at->time, at->value);
            if (line->is_held)
                tac_plot_add_point(self->plot, i, k + 1 < line->samples.count ? at[1].time : end,
                                   at->value);
        }
    }
}

int tool_results_finish(tool_results *self, int exit_status,
                        void (*warn)(const char *message, void *context), void *context,
                        tac_error *cause)
{
    if (!self)
        return exit_status;
    bool has_failed = exit_status != TAC_EXIT_OK;
    for (series *line = self->all; self->is_open && line < self->all + self->count; line++) {
        while (line->samples.count &&
               line->samples.items[line->samples.count - 1].time > self->end_time)
            line->samples.count--;
        tac_error warning;
        tac_error_set(&warning, "no value of %s came, so the results have none",
                      line->column->name);
        if (!line->samples.count && !has_failed)
            warn(warning.message, context);
    }
    tac_error later;
    tactus_status status =
        self->is_open && self->csv ? write_table(self, has_failed ? &later : cause) : TACTUS_OK;
    status = tac_output_close(self->csv, has_failed ? TACTUS_FEDERATE_FAILED : status, cause);
    if (self->plot)
        fill_plot(self);
    status = tac_plot_close(self->plot, status, cause);
    for (size_t i = 0; i < self->count; i++)
        TAC_RELEASE(self->all[i].samples);
    tac_map_release(&self->by_attribute, NULL);
    tac_map_release(&self->samplers, NULL);
    tool_journal_close(&self->journal);
    free(self->all);
    free(self->curves);
    free(self);
    return has_failed || status == TACTUS_OK ? exit_status : TAC_EXIT_FAILED;
}
