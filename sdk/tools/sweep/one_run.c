/* One run of a sweep, in a process of its own. */
#include "support/command.h"
#include "support/output.h"
#include "tools/launcher/launch.h"
#include "tools/sweep/named_results.h"
#include "tools/sweep/sweep.h"

#include <errno.h>
#include <unistd.h>

typedef struct sweep_run {
    char *folder;
    FILE *output;        /* null until there is some */
    json_t *last_errors; /* each federate's last line of standard error */
} sweep_run;

static void write_line(sweep_run *self, const char *source, tactus_bytes line)
{
    if (!self->output) {
        char *path = tac_format("%s/output.txt", self->folder);
        self->output = fopen(path, "we");
        free(path);
    }
    if (self->output)
        (void)fprintf(self->output, "%s | %.*s\n", source, (int)line.size,
                      line.size ? (const char *)line.data : "");
}

static void take_output(const tool_federate_entry *federate, bool is_error, tactus_bytes line,
                        void *context)
{
    sweep_run *self = context;
    write_line(self, federate->name, line);
    if (is_error && line.size)
        json_object_set_new(self->last_errors, federate->name,
                            tac_json_bytes(line.data, line.size));
}

static void take_warning(const char *message, void *context)
{
    write_line(context, "warning", tac_text_bytes(message));
}

static void add_last_error(const sweep_run *self, tac_error *cause)
{
    const char *name;
    json_t *line;
    json_object_foreach(self->last_errors, name, line)
    {
        char *start = tac_format("federate '%s' ", name);
        if (strncmp(cause->message, start, strlen(start)) == 0)
            tac_error_set(cause, "%s: %s", cause->message, json_string_value(line));
        free(start);
    }
}

/* By position, since a federate's name need not be fit for a file. */
static char *results_path(const sweep_run *self, size_t federate)
{
    return tac_format("%s/results-%zu.csv", self->folder, federate + 1);
}

static void set_variable(tool_federate_entry *entry, const char *name, const char *value)
{
    char *assignment = tac_format("%s=%s", name, value);
    tac_words_set(&entry->environment, assignment);
    free(assignment);
}

/* Runs that go side by side must not share the files that Tactus writes for them. */
static void move_into_folder(const sweep_run *self, tool_federation_file *file)
{
    size_t tables = 0;
    if (file->store) {
        free(file->store);
        file->store = tac_format("%s/store.sqlite", self->folder);
    }
    for (size_t i = 0; i < file->federates.count; i++) {
        tool_federate_entry *entry = &file->federates.items[i];
        char *path = results_path(self, i);
        set_variable(entry, TOOL_RESULTS_VARIABLE, path);
        set_variable(entry, "TACTUS_RUN_FOLDER", self->folder);
        free(path);
        for (size_t k = 0; entry->marks_lines && k < entry->command.count; k++) {
            char *word = entry->command.items[k];
            if (strncmp(word, "--csv=/", strlen("--csv=/")) != 0)
                continue;
            entry->command.items[k] =
                tac_format("--csv=%s/%zu-%s", self->folder, ++tables, strrchr(word, '/') + 1);
            free(word);
        }
    }
}

static bool gather(const sweep_run *self, const tool_federation_file *file, json_t *results,
                   tac_error *cause)
{
    bool ok = true;
    for (size_t i = 0; ok && i < file->federates.count; i++) {
        char *path = results_path(self, i);
        json_t *values = json_object();
        ok = access(path, F_OK) != 0 || tool_read_named_results(path, values, cause);
        json_object_set_new(results, file->federates.items[i].name, values);
        free(path);
    }
    return ok;
}

static bool launch(sweep_run *self, tool_federation_file *file, tac_error *cause)
{
    move_into_folder(self, file);
    tool_launch_options options = {.environment = (const char *const[]){"TACTUS_RANKS=1", NULL},
                                   .protocol.address =
                                       file->federate_protocol ? "127.0.0.1:0" : NULL,
                                   .context = self,
                                   .output = take_output,
                                   .warning = take_warning};
    if (tool_launch(file, &options, cause) == TAC_EXIT_OK)
        return true;
    add_last_error(self, cause);
    return false;
}

bool tool_sweep_make_run(const tool_sweep *sweep, size_t run)
{
    sweep_run self = {tool_sweep_run_folder(sweep, run), .last_errors = json_object()};
    tac_error cause = {""}, error;
    json_t *results = json_object();
    tool_federation_file *file = tool_sweep_read_file(sweep, run, &cause);
    bool ok = file && launch(&self, file, &cause) && gather(&self, file, results, &cause);
    if (self.output && fclose(self.output) != 0 && ok)
        ok = TAC_FAIL(&cause, false, "its output cannot be written: %s", strerror(errno));
    /* The sweep knows why it has stopped a run. */
    bool recorded =
        (ok || strncmp(cause.message, "interrupted", strlen("interrupted")) != 0) &&
        tool_sweep_write_record(sweep, run, ok ? results : NULL, ok ? NULL : cause.message, &error);
    tool_federation_file_free(file);
    json_decref(results);
    json_decref(self.last_errors);
    free(self.folder);
    return recorded;
}
