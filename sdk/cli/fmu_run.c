/* tactus fmu run, and what tactus fmu federate does for each of its FMUs. */
#include "cli/fmu_run.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/output_file.h"
#include "cli/fmu.h"
#include "support/command.h"
#include "support/held_lines.h"
#include "support/output.h"
#include "support/paths.h"
#include "support/quarantine.h"
#include "tools/launcher/fmu_lines.h"
#include "tools/sweep/named_results.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <unistd.h>

static json_t *json_of_element(tactus_fmu_type type, const char *text, size_t length)
{
    if (type == TACTUS_FMU_BOOLEAN)
        return json_boolean(*text == 't');
    char *end;
    errno = 0;
    json_t *number = type <= TACTUS_FMU_FLOAT64 ? json_real(strtod(text, &end))
                     : type <= TACTUS_FMU_ENUMERATION || type == TACTUS_FMU_CLOCK
                         ? json_integer(strtoll(text, &end, 10))
                         : NULL;
    if (number && (type <= TACTUS_FMU_FLOAT64 || !errno))
        return number;
    json_decref(number);
    return tac_json_bytes(text, length);
}

static void add_value(json_t *values, tactus_fmu *fmu, const tactus_fmu_variable *variable)
{
    const char *text;
    if (tactus_fmu_get_text(fmu, variable->name, &text) != TACTUS_OK)
        return;
    json_t *value =
        variable->is_array ? json_array() : json_of_element(variable->type, text, strlen(text));
    for (size_t length; variable->is_array && *text; text += length + (text[length] == ' ')) {
        length = strcspn(text, " ");
        json_array_append_new(value, json_of_element(variable->type, text, length));
    }
    json_object_set_new(values, variable->name, value);
}

static json_t *row_values(const cli_fmu_runner *self)
{
    json_t *values = json_object();
    const tactus_fmu_variable *variable;
    for (char **name = self->variables; name && *name; name++)
        add_value(values, self->fmu, tactus_fmu_find_variable(self->fmu, *name));
    for (size_t i = 0; !self->variables && (variable = tactus_fmu_variable_at(self->fmu, i)); i++)
        if (strcmp(variable->causality, "output") == 0)
            add_value(values, self->fmu, variable);
    return values;
}

static void emit_row(const cli_fmu_runner *self)
{
    json_t *row =
        json_pack("{s:f, s:o}", "time", tactus_fmu_time(self->fmu), "values", row_values(self));
    json_dumpf(row, self->rows, JSON_COMPACT);
    fputc('\n', self->rows);
    json_decref(row);
}

static void erase_progress(cli_fmu_runner *self)
{
    if (self->progress_shown)
        fputs("\r\033[K", stderr);
    self->progress_shown = false;
}

static void on_row(tactus_fmu *fmu, void *context)
{
    cli_fmu_runner *self = context;
    if (self->json && self->rows)
        emit_row(self);
    if (self->result_prefix) { /* once the run is over, the FMU gives no values */
        json_decref(self->last_values);
        self->last_values = row_values(self);
    }
    if (!tac_deadline_passed(self->next_progress))
        return;
    erase_progress(self);
    fprintf(stderr, "[time %g]", tactus_fmu_time(fmu));
    self->progress_shown = true;
    self->next_progress = tac_clock() + TAC_SECOND / 2;
}

void cli_fmu_say(cli_fmu_runner *self, const char *format, ...)
{
    char *message;
    va_list arguments;
    va_start(arguments, format);
    if (vasprintf(&message, format, arguments) < 0)
        abort();
    va_end(arguments);
    erase_progress(self);
    if (self->marks)
        fprintf(stderr, "%c%zu ", TOOL_LINE_MARK, self->position);
    tac_say("%s", message);
    free(message);
}

static void on_log(tactus_log_level level, const char *line, void *context)
{
    cli_fmu_say(context, "%s%s", level == TACTUS_LOG_WARNING ? "warning: " : "", line);
}

bool cli_fmu_read_number(const char *flag, const char *text, double *time, const double **option)
{
    if (!text)
        return true;
    char *end;
    *time = strtod(text, &end);
    *option = time;
    return (end != text && !*end && isfinite(*time)) ||
           tac_fail_with(false, "--%s is a number, such as 10 or 2.5, not '%s'", flag, text);
}

bool cli_fmu_read_options(cli_fmu_runner *self, const tac_arguments *arguments)
{
    static const char *const flags[] = {"kind",        "step", "tolerance", "solver",
                                        "solver-step", "log",  "event-mode"};
    self->path = arguments->operands[0];
    self->json = arguments->json;
    self->options = (tactus_fmu_options){.size = sizeof self->options,
                                         .variables = (const char *const *)self->variables,
                                         .on_row = on_row,
                                         .event_rows = self->events,
                                         .log = on_log,
                                         .context = self};
    tac_error reason;
    for (tool_fmu_option option = 0; option < TOOL_FMU_OPTION_COUNT; option++)
        if (self->texts[option] &&
            !tool_fmu_set_option(&self->options, option, self->texts[option], &reason))
            return tac_fail_with(false, "--%s %s", flags[option], reason.message);
    return cli_fmu_read_number("start", self->start, &self->start_time,
                               &self->options.start_time) &&
           cli_fmu_read_number("stop", self->stop, &self->stop_time, &self->options.stop_time);
}

bool cli_fmu_set_up(cli_fmu_runner *self)
{
    tactus_fmu *fmu = self->fmu = tactus_fmu_new();
    if (tactus_fmu_load_file(fmu, self->path) != TACTUS_OK)
        return tac_fail_with(false, "%s", tactus_fmu_error_message(fmu));
    for (char **assignment = self->assignments; assignment && *assignment; assignment++)
        if (tactus_fmu_assign(fmu, *assignment) != TACTUS_OK)
            return tac_fail_with(false, "--set: %s", tactus_fmu_error_message(fmu));
    if (self->input && tactus_fmu_read_inputs(fmu, self->input) != TACTUS_OK)
        return tac_fail_with(false, "%s", tactus_fmu_error_message(fmu));
    if (tactus_fmu_check(fmu, &self->options) != TACTUS_OK)
        return tac_fail_with(false, "%s", tactus_fmu_error_message(fmu));
    return true;
}

/* They leave a line at a time, so that a crash loses none. */
bool cli_fmu_open_rows(cli_fmu_runner *self)
{
    const char *path = self->csv && strcmp(self->csv, "-") != 0 ? self->csv : NULL;
    if (path && (tac_is_same_file(path, self->path) || tac_is_same_file(path, self->input)))
        return tac_fail_with(false, "%s is read by this run, and the rows would overwrite it",
                             path);
    if (!path || strcmp(path, "none") != 0) {
        tac_error error;
        if (path && tac_output_open(path, TAC_OUTPUT_RESULTS, &self->output, &error) != TACTUS_OK)
            return tac_fail_with(false, "%s", error.message);
        self->rows = path ? tac_output_stream(self->output)
                          : fdopen(fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1), "w");
        if (!self->rows)
            return tac_fail_with(false, "standard output: cannot be written: %s", strerror(errno));
        (void)setvbuf(self->rows, NULL, _IOLBF, 0);
        FILE *front = path          ? tac_hold_lines(self->rows)
                      : self->marks ? tool_open_marked(self->rows, self->position)
                                    : NULL;
        self->target = front ? self->rows : NULL;
        self->rows = front ? front : self->rows;
    }
    bool rows_are_seen = !path && (isatty(STDOUT_FILENO) || lseek(STDOUT_FILENO, 0, SEEK_CUR) < 0);
    self->next_progress = !self->federated && isatty(STDERR_FILENO) && !rows_are_seen
                              ? tac_clock() + TAC_SECOND / 2
                              : TAC_NO_DEADLINE;
    self->options.csv = self->json ? NULL : self->rows;
    return true;
}

void cli_fmu_divert_output(void)
{
    dup2(STDERR_FILENO, STDOUT_FILENO);
}

static int close_rows(cli_fmu_runner *self, int status)
{
    if (self->target) {
        (void)fclose(self->rows); /* what it could not write shows on the other */
        self->rows = self->target;
    }
    if (!self->output) {
        bool lost = self->rows && ferror(self->rows);
        if (((self->rows && fclose(self->rows) != 0) || lost) && status == TAC_EXIT_OK)
            return tac_fail_with(TAC_EXIT_FAILED, "the rows could not all be written");
        return status;
    }
    static const char FAILED[] = "the run has failed";
    tac_error error;
    tac_error_set(&error, "%s", FAILED);
    if (tac_output_close(self->output, status ? TACTUS_SYSTEM_ERROR : TACTUS_OK, &error) &&
        strcmp(error.message, FAILED) != 0)
        return tac_fail_with(status ? status : TAC_EXIT_FAILED, "%s", error.message);
    return status;
}

int cli_fmu_close(cli_fmu_runner *self, int status)
{
    erase_progress(self);
    if (status == TAC_EXIT_OK && tactus_fmu_has_ended(self->fmu))
        cli_fmu_say(self, "the FMU ended the run at time %.15g", tactus_fmu_time(self->fmu));
    tac_error error;
    if (status == TAC_EXIT_OK && self->last_values &&
        !tool_report_values(self->result_prefix, self->last_values, &error))
        status = tac_fail_with(TAC_EXIT_FAILED, "%s", error.message);
    json_decref(self->last_values);
    tactus_fmu_free(self->fmu);
    return close_rows(self, status);
}

static int simulate(void *context)
{
    cli_fmu_runner *self = context;
    if (!cli_fmu_set_up(self) || !cli_fmu_open_rows(self))
        return cli_fmu_close(self, TAC_EXIT_USAGE);
    cli_fmu_divert_output();
    int status = tac_exit_status(tactus_fmu_run(self->fmu, &self->options));
    if (status != TAC_EXIT_OK)
        cli_fmu_say(self, "%s", tactus_fmu_error_message(self->fmu));
    return cli_fmu_close(self, status);
}

static int act(const tac_arguments *arguments, void *context)
{
    return cli_fmu_read_options(context, arguments)
               ? tac_quarantine(arguments->operands[0], simulate, context)
               : TAC_EXIT_USAGE;
}

int cli_fmu_parse_and_run(cli_fmu_runner *self, tac_syntax syntax, int argc, const char **argv,
                          int (*action)(const tac_arguments *arguments, void *context))
{
    char **texts = self->texts;
    const struct poptOption shared[] = {
        {"step", 0, POPT_ARG_STRING, &texts[TOOL_FMU_STEP], 0,
         "between rows and communication points (default: the FMU's)", "H"},
        {"input", 0, POPT_ARG_STRING, &self->input, 0, "inputs over time, by column name", "CSV"},
        {"set", 0, POPT_ARG_ARGV, &self->assignments, 0, "a start value; may be repeated",
         "NAME=VALUE"},
        {"variable", 0, POPT_ARG_ARGV, &self->variables, 0,
         "a column; may be repeated (default: the outputs)", "NAME"},
        {"csv", 0, POPT_ARG_STRING, &self->csv, 0, "write the rows there, or with 'none' nowhere",
         "FILE"},
        {"kind", 0, POPT_ARG_STRING, &texts[TOOL_FMU_KIND], 0,
         "co-simulation or model-exchange (default: the first that it has)", "KIND"},
        {"tolerance", 0, POPT_ARG_STRING, &texts[TOOL_FMU_TOLERANCE], 0,
         "relative (default: the FMU's)", "R"},
        {"solver", 0, POPT_ARG_STRING, &texts[TOOL_FMU_SOLVER], 0, "Model Exchange: cvode or rk4",
         "NAME"},
        {"solver-step", 0, POPT_ARG_STRING, &texts[TOOL_FMU_SOLVER_STEP], 0,
         "Model Exchange: RK4's step, or CVODE's longest (default: --step)", "H"},
        {"event-mode", 0, POPT_ARG_STRING, &texts[TOOL_FMU_EVENT_MODE], 0,
         "FMI 3.0 Co-Simulation: stop for events (default: if its clocks need that)", "on|off"},
        {"log", 0, POPT_ARG_STRING, &texts[TOOL_FMU_LOG], 0,
         "which of the FMU's messages to show: warnings (default) or all", "WHICH"},
        POPT_TABLEEND};
    TAC_VECTOR(struct poptOption) options = {0};
    for (const struct poptOption *own = syntax.options; own->longName; own++)
        TAC_PUSH(options, *own);
    for (size_t i = 0; i < TAC_COUNT(shared); i++)
        TAC_PUSH(options, shared[i]);
    syntax.operands = "FILE.fmu";
    syntax.least = syntax.most = 1;
    syntax.options = options.items;
    int status = tac_parse_and_run(&syntax, argc, argv, action, self);
    TAC_RELEASE(options);
    return status;
}

int cli_fmu_run(int argc, const char **argv)
{
    cli_fmu_runner self = {0};
    const struct poptOption own[] = {
        {"start", 0, POPT_ARG_STRING, &self.start, 0, "the start time (default: the FMU's)", "T"},
        {"stop", 0, POPT_ARG_STRING, &self.stop, 0, "the stop time (default: the FMU's)", "T"},
        {"events", 0, POPT_ARG_NONE, &self.events, 0, "a row before and after each event too"},
        POPT_TABLEEND};
    const tac_syntax syntax = {
        .name = "tactus fmu run",
        .summary = "Simulates one FMU alone, and prints its outputs as CSV.",
        .example = "tactus fmu run build/examples/room.fmu --stop 600 --set power=2000",
        .options = own};
    return cli_fmu_parse_and_run(&self, syntax, argc, argv, act);
}
