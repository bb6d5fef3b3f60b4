/* tactus run: its options, and how it shows a run as text and as JSON. */
#include "base/clock.h"
#include "base/time_value.h"
#include "cli/commands.h"
#include "cli/console.h"
#include "cli/executive_flags.h"
#include "cli/long_run.h"
#include "cli/protocol_flags.h"
#include "support/command.h"
#include "support/output.h"
#include "support/speed.h"
#include "tools/launcher/dry_run.h"
#include "tools/launcher/fmu_lines.h"
#include "tools/launcher/launch.h"
#include "tools/launcher/protocol_service.h"
#include "tools/launcher/results.h"
#include "tools/monitor/monitor.h"
#include "tools/monitor/summary.h"
#include "tools/recorder/recorder.h"
#include "tools/ssp/ssp.h"

#include <sys/wait.h>

typedef struct runner {
    cli_console console; /* first, since its functions get the runner as their context */
    char *until, *step, *coupling, *address;
    char *save_at, *save_label, *restore;
    char *speed, *seed;
    char **settings;
    int no_catch_up;
    cli_executive_flags flags;
    cli_protocol_flags protocol_flags;
    cli_long_run long_run;
    int check, quiet;
    char *shared_folder;
    char *record;
    tool_recorder *recorder;
    char *csv, *plot, *signals;
    tool_results *results;
    tool_monitor monitor;
    tactus_observation *summary;
    tool_federation_file *file;
} runner;

static bool open_monitor(tactus_executive *executive, tac_error *cause, void *context)
{
    return tool_monitor_start(&((runner *)context)->monitor, executive, cause);
}

static void take_last_look(tactus_executive *executive, void *context)
{
    runner *self = context;
    tool_monitor_let_go(&self->monitor);
    self->summary = tool_summary_take(executive, self->file->federation);
}

static void close_monitor(const char *cause, tactus_names stopped, void *context)
{
    runner *self = context;
    tool_monitor_end_run(&self->monitor, cause, stopped);
    tool_monitor_stop(&self->monitor);
}

static void show_start(const char *address, const char *protocol_address, void *context)
{
    const runner *self = context;
    if (!self->quiet)
        tac_say("running '%s' at %s", self->file->federation, address);
    if (protocol_address && !self->quiet)
        tac_say("Federate Protocol on %s", protocol_address);
    if (tool_monitor_url(&self->monitor))
        tac_say("monitor at %s", tool_monitor_url(&self->monitor));
}

static void show_estimate(const json_t *estimate, void *context)
{
    runner *self = context;
    char *text = tool_describe_estimate(estimate);
    cli_erase_progress(&self->console);
    if (!self->quiet)
        tac_say("%s", text);
    free(text);
}

static void emit_estimate(const json_t *estimate, void *context)
{
    (void)context;
    tac_print_json(json_deep_copy(estimate));
}

static void emit_start(const char *address, const char *protocol_address, void *context)
{
    const runner *self = context;
    tac_print_json(json_pack("{s:s, s:o, s:o, s:s*}", "event", "started", "federation",
                             tac_json_text(self->file->federation), "address",
                             tac_json_text(address), "federate_protocol_address",
                             protocol_address));
    tool_monitor_emit(&self->monitor);
}

static void emit_output(const tool_federate_entry *federate, bool is_error, tactus_bytes line,
                        void *context)
{
    (void)context;
    tac_print_json(json_pack(
        "{s:s, s:o, s:s, s:o}", "event", "output", "federate", tac_json_text(federate->name),
        "stream", is_error ? "stderr" : "stdout", "line", tac_json_bytes(line.data, line.size)));
}

static void emit_end(const tool_federate_entry *federate, int wait_status, void *context)
{
    (void)context;
    bool killed = WIFSIGNALED(wait_status);
    tac_print_json(json_pack("{s:s, s:o, s:i}", "event", "ended", "federate",
                             tac_json_text(federate->name), killed ? "signal" : "status",
                             killed ? WTERMSIG(wait_status) : WEXITSTATUS(wait_status)));
}

static void emit_warning(const char *message, void *context)
{
    (void)context;
    tac_print_json(json_pack("{s:s, s:o}", "event", "warning", "message", tac_json_text(message)));
}

static tactus_status start_recording(const tactus_connect_options *connection, void *context,
                                     tac_error *error)
{
    runner *self = context;
    tool_ledger *ledger = self->long_run.ledger;
    tool_recorder_saves saves = {ledger ? tool_ledger_note_recorded : NULL, ledger};
    saves.resumes = ledger && tool_ledger_resumes(ledger, &saves.events);
    TAC_TRY(tool_results_attach(self->results, connection, ledger, error));
    tactus_status status =
        self->record ? tool_recorder_start_saving(self->record, connection, self->file->federation,
                                                  saves, &self->recorder, error)
                     : TACTUS_OK;
    if (status != TACTUS_OK)
        (void)tool_results_detach(self->results, &(tac_error){0});
    return status;
}

static tactus_status stop_recording(bool run_failed, void *context, tac_error *error)
{
    runner *self = context;
    tactus_status status = tool_results_detach(self->results, error);
    TAC_TRY(tool_recorder_stop(self->recorder, run_failed, NULL, error));
    return status;
}

static bool apply_flags(runner *self, tool_launch_options *options)
{
    return cli_apply_executive_flags(&self->flags, &options->executive) &&
           cli_apply_protocol_flags(&self->protocol_flags, tool_file_needs_protocol(self->file),
                                    &options->protocol);
}

static int launch(void *context, bool json)
{
    runner *self = context;
    self->console = cli_console_for(self->file);
    tool_launch_options options = {
        .address = self->address,
        .may_be_rank = true,
        .shared_folder = self->shared_folder,
        .ledger = self->long_run.ledger,
        .context = self,
        .attach = self->record || self->csv || self->plot ? start_recording : NULL,
        .detach = stop_recording,
        .key_file_in_use = &self->monitor.key_file,
        .opened = open_monitor,
        .closing = take_last_look,
        .closed = close_monitor,
        .started = json ? emit_start : show_start,
        .output = json ? emit_output : cli_show_output,
        .ended = json ? emit_end : NULL,
        .estimate = json ? emit_estimate : show_estimate,
        .warning = json ? emit_warning : cli_show_warning,
        .progress = self->console.on_terminal && !json && !self->quiet ? cli_show_progress : NULL};
    if (!apply_flags(self, &options))
        return TAC_EXIT_USAGE;
    if (json || !self->quiet)
        options.executive.observe = TACTUS_OBSERVE_TIMING;
    if (!tool_monitor_prepare(&self->monitor, &options.executive))
        return TAC_EXIT_USAGE;
    tac_error cause;
    int64_t start = tac_clock();
    if (self->csv || self->plot)
        self->results = tool_results_new(self->file, self->csv, self->plot);
    int status = tool_launch(self->file, &options, &cause);
    status = tool_results_finish(self->results, status, options.warning, self, &cause);
    cli_erase_progress(&self->console);
    if (!json && !self->quiet)
        tool_summary_print(self->summary);
    if (self->summary && self->file->speed && !json && !self->quiet)
        tac_say("the run was paced, so these figures include the waits for the clock");
    if (status != TAC_EXIT_OK && *cause.message)
        tac_say("%s", cause.message);
    if (json)
        tac_print_json(json_pack(
            "{s:s, s:b, s:o, s:f, s:o}", "event", "finished", "ok", status == TAC_EXIT_OK, "cause",
            tac_json_text(status == TAC_EXIT_OK ? NULL : cause.message), "seconds",
            (double)(tac_clock() - start) / 1e9, "summary", tool_summary_json(self->summary)));
    tactus_observation_free(self->summary);
    return status;
}

static json_t *json_of_words(const tac_words *words)
{
    return tac_json_list((const char *const *)words->items, words->count);
}

static int describe(const tool_federation_file *file, bool json)
{
    json_t *warnings = json_of_words(&file->warnings);
    json_t *foreseen = json_of_words(&file->foreseen_warnings);
    json_array_extend(warnings, foreseen);
    json_decref(foreseen);
    if (!json) {
        for (size_t index = 0; index < json_array_size(warnings); index++)
            tac_say("warning: %s", json_string_value(json_array_get(warnings, index)));
        json_decref(warnings);
        for (size_t index = 0; index < file->unsavable.count; index++)
            tac_say("note: %s", file->unsavable.items[index]);
        printf("'%s' is ready to run%s: %zu federate%s, %zu FOM module%s\n", file->federation,
               file->restore_label ? " from its save" : "", file->federates.count,
               file->federates.count == 1 ? "" : "s", file->fom_modules.count,
               file->fom_modules.count == 1 ? "" : "s");
        return TAC_EXIT_OK;
    }
    json_t *federates = json_array();
    for (size_t index = 0; index < file->federates.count; index++) {
        const tool_federate_entry *entry = &file->federates.items[index];
        json_array_append_new(federates, json_pack("{s:o, s:o, s:o, s:o, s:o, s:b}", "name",
                                                   tac_json_text(entry->name), "program",
                                                   tac_json_text(entry->program), "command",
                                                   json_of_words(&entry->command), "environment",
                                                   json_of_words(&entry->environment), "directory",
                                                   tac_json_text(entry->directory), "optional",
                                                   entry->optional));
    }
    tac_print_json(json_pack(
        "{s:o, s:s, s:o, s:o, s:s, s:I, s:s, s:s, s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:b, "
        "s:s?}",
        "federation", tac_json_text(file->federation), "time_type",
        tac_time_type_name(file->time_type), "resolution",
        file->resolution ? json_real(file->resolution) : json_null(), "until",
        tac_json_time(file->until), "routes", tac_routes_name(file->routes), "least_direct_size",
        (json_int_t)file->least_direct_size, "galt", tac_galt_name(file->galt), "on_loss",
        file->on_loss == TACTUS_ON_LOSS_ABORT ? "abort" : "continue", "fom_modules",
        json_of_words(&file->fom_modules), "federates", federates, "restore",
        tac_json_text(file->restore_label), "save_label", tac_json_text(file->save_label),
        "save_at", tac_json_time(file->save_time), "warnings", warnings, "cannot_save",
        json_of_words(&file->unsavable), "speed",
        file->speed ? json_real(file->speed) : json_null(), "catch_up", !file->no_catch_up,
        "best_effort", (const char *[]){NULL, "drop", "wait"}[file->best_effort]));
    return TAC_EXIT_OK;
}

static int check(void *context, bool json)
{
    runner *self = context;
    tool_launch_options options = {.address = self->address, .shared_folder = self->shared_folder};
    if (!apply_flags(self, &options) || !tool_monitor_prepare(&self->monitor, &options.executive))
        return TAC_EXIT_USAGE;
    tool_federation_file starting;
    tac_error cause;
    int status =
        tool_dry_run(self->file, &options, &self->monitor, self->record, &starting, &cause);
    status = status == TAC_EXIT_OK ? describe(&starting, json)
                                   : tac_fail_with(status, "%s", cause.message);
    TAC_RELEASE(starting.federates);
    return status;
}

static bool take_pace_options(const runner *self)
{
    self->file->no_catch_up |= self->no_catch_up;
    return !self->speed || tac_parse_speed(self->speed, &self->file->speed) ||
           tac_fail_with(false, "--speed " TAC_SPEED_RULE, self->speed);
}

static bool take_save_options(const runner *self)
{
    tool_federation_file *file = self->file;
    file->restore_label = self->restore;
    file->save_label = self->save_label ? self->save_label : self->save_at;
    if (self->save_label && !self->save_at)
        return tac_fail_with(false, "--save-label needs --save-at, to say when");
    if (self->save_at && tactus_time_parse(self->save_at, &file->save_time) != TACTUS_OK)
        return tac_fail_with(false,
                             "--save-at: '%s' is not a number from zero up, such as 600 or 2.5",
                             self->save_at);
    char end[TACTUS_TIME_TEXT_SIZE];
    if (self->save_at && tactus_time_compare(file->save_time, file->until) > 0)
        return tac_fail_with(false, "--save-at: %s would never come, since the run ends at %s",
                             self->save_at, tactus_time_format(file->until, end));
    return true;
}

static bool check_result_options(const runner *self, const tac_arguments *arguments)
{
    const char *const others[] = {arguments->operands[0], self->record};
    tac_error error;
    if (!self->csv && !self->plot)
        return !self->signals || tac_fail_with(false, "--signals needs --csv or --plot");
    if (arguments->json && self->csv && strcmp(self->csv, "-") == 0)
        return tac_fail_with(false, "--json leaves no room for a table on standard output");
    return tool_results_check(self->file, self->csv, self->plot, others, &error) ||
           tac_fail_with(false, "%s", error.message);
}

static int run(const tac_arguments *arguments, void *context)
{
    runner *self = context;
    tac_error error;
    int status;
    tool_file_wishes wanted = {self->csv || self->plot, self->signals,
                               (const char *const *)self->settings, self->seed};
    const tool_ssp_options system = {self->until, self->step, self->coupling, wanted};
    if (!(self->file = tool_read_federation(arguments->operands[0], &system, &error)))
        status = tac_fail_with(TAC_EXIT_USAGE, "%s", error.message);
    else if (self->until && !tool_federation_file_set_until(self->file, self->until, &error))
        status = tac_fail_with(TAC_EXIT_USAGE, "--until: %s", error.message);
    else if (!take_pace_options(self) || !take_save_options(self) ||
             !check_result_options(self, arguments) ||
             !cli_long_run_prepare(&self->long_run, self->file, self->flags.save_folder,
                                   self->record))
        status = TAC_EXIT_USAGE;
    else
        status = cli_long_run_act(&self->long_run, self->check, arguments->json,
                                  self->check ? check : launch, self);
    tool_federation_file_free(self->file);
    return status;
}

int cli_run(int argc, const char **argv)
{
    runner self = {0};
    const struct poptOption options[] = {
        {"until", 0, POPT_ARG_STRING, &self.until, 0,
         "end at this logical time, in place of the file's", "TIME"},
        {"set", 0, POPT_ARG_ARGV, &self.settings, 0,
         "give one of the file's parameters a value; may be repeated", "NAME=VALUE"},
        {"seed", 0, POPT_ARG_STRING, &self.seed, 0, "the federates' $TACTUS_SEED", "N"},
        {"speed", 0, POPT_ARG_STRING, &self.speed, 0,
         "run in real time, X units of logical time a second; 0 for no pacing", "X"},
        {"no-catch-up", 0, POPT_ARG_NONE, &self.no_catch_up, 0,
         "after an overrun, go on at that speed and stay behind the clock"},
        {"step", 0, POPT_ARG_STRING, &self.step, 0, "for SSP: the communication step", "TIME"},
        {"coupling", 0, POPT_ARG_STRING, &self.coupling, 0,
         "for SSP: parallel (default), ordered, iterative or joint", "MODE"},
        {"listen", 0, POPT_ARG_STRING, &self.address, 0,
         "the executive's HOST:PORT (default: a free port on loopback)", "ADDRESS"},
        {"shared-folder", 0, POPT_ARG_STRING, &self.shared_folder, 0,
         "under mpirun or srun, where the ranks meet (default: the current folder)", "FOLDER"},
        CLI_EXECUTIVE_FLAGS(self.flags),
        CLI_PROTOCOL_FLAGS(self.protocol_flags),
        {"save-at", 0, POPT_ARG_STRING, &self.save_at, 0,
         "save the federation at this logical time, by default in the folder 'saves'", "TIME"},
        {"save-label", 0, POPT_ARG_STRING, &self.save_label, 0,
         "that save's label (default: the time as it is written)", "LABEL"},
        {"restore", 0, POPT_ARG_STRING, &self.restore, 0, "start from the save with this label",
         "LABEL"},
        CLI_LONG_RUN_FLAGS(self.long_run),
        {"record", 0, POPT_ARG_STRING, &self.record, 0,
         "write the FOM, objects and all messages to this SQLite file", "FILE"},
        {"csv", 0, POPT_ARG_STRING, &self.csv, 0, "write the federates' signals as one table",
         "FILE"},
        {"plot", 0, POPT_ARG_STRING, &self.plot, 0, "draw them as one figure, .svg or .png",
         "FILE"},
        {"signals", 0, POPT_ARG_STRING, &self.signals, 0,
         "choose them (default: the file's 'results', or all outputs)", "A.X,B.Y"},
        TOOL_MONITOR_FLAGS(self.monitor),
        {"check", 0, POPT_ARG_NONE, &self.check, 0,
         "check the file, its modules and programs and these options; start no federate"},
        {"quiet", 'q', POPT_ARG_NONE, &self.quiet, 0, "show no address, progress or closing table"},
        POPT_TABLEEND};
    const tac_syntax syntax = {
        .name = "tactus run",
        .operands = "FILE.yaml|FILE.ssp|FILE.ssd",
        .least = 1,
        .most = 1,
        .summary = "Starts an executive and the federates that a federation file lists, and shows\n"
                   "their output. If one fails, or on Ctrl-C, it stops them all.",
        .example = "tactus run examples/hello/federation.yaml --until 3",
        .options = options};
    return tac_parse_and_run(&syntax, argc, argv, run, &self);
}
