/* tactus profile: its options, and the run that it measures. */
#include "tools/profiler/profile.h"
#include "tools/ssp/ssp.h"

#include "base/clock.h"
#include "base/nearest.h"
#include "base/number.h"
#include "cli/commands.h"
#include "cli/console.h"
#include "cli/executive_flags.h"
#include "cli/protocol_flags.h"
#include "support/command.h"
#include "support/duration.h"
#include "support/output.h"
#include "tools/launcher/protocol_service.h"

#include <errno.h>
#include <math.h>
#include <sys/stat.h>
#include <tactus/logical_time.h>
#include <unistd.h>

#define USUAL_FOLDER "profile"
enum { MOST_CORES = 1 << 20, LONGEST_DELAY = 3600 };

/* A value of --faster, or with no factor of --lookahead. */
typedef struct named_change {
    char *name;
    double factor;
    tac_time lookahead;
} named_change;

typedef struct profiler {
    cli_console console; /* first, since its functions get the profiler as their context */
    char **faster, **lookaheads;
    char *delay, *cores, *folder, *until, *address, *shared_folder, *restore;
    cli_executive_flags flags;
    cli_protocol_flags protocol_flags;
    int quiet;

    tool_federation_file *file;
    TAC_VECTOR(named_change) named;
    tool_change change;
    tool_measurements *run;
    bool is_host, made_folder;
    const char *last_to_exit;
} profiler;

static const char *option_of(const named_change *change)
{
    return change->factor > 0 ? "--faster" : "--lookahead";
}

/* A federate of the standard's API chooses its own name, so then only the run can tell. */
static bool check_name(const profiler *self, const named_change *change)
{
    tac_nearest nearest = {change->name};
    for (size_t i = 0; i < self->named.count; i++)
        if (&self->named.items[i] != change &&
            strcmp(self->named.items[i].name, change->name) == 0 &&
            (self->named.items[i].factor > 0) == (change->factor > 0))
            return tac_fail_with(false, "%s: '%s' is given twice", option_of(change), change->name);
    if (self->protocol_flags.address || tool_file_needs_protocol(self->file))
        return true;
    for (size_t i = 0; i < self->file->federates.count; i++) {
        const tool_federate_entry *entry = &self->file->federates.items[i];
        if (entry->standard || strcmp(entry->name, change->name) == 0)
            return true;
        tac_nearest_offer(&nearest, entry->name);
    }
    return tac_fail_with(
        false, "%s: the federation has no '%s'%s%s%s", option_of(change), change->name,
        nearest.name ? "; did you mean '" : "", nearest.name ? nearest.name : "",
        nearest.name ? "'?"
                     : "; if a federate chooses that name itself, give it `api:` in the file");
}

static bool read_named(profiler *self, const char *text, bool is_speed)
{
    const char *mark = strrchr(text, '='), *fault = NULL;
    named_change change = {0};
    tactus_time given;
    if (is_speed && !(mark && tac_parse_double(mark + 1, &change.factor) && change.factor >= 1e-6 &&
                      isfinite(change.factor)))
        return tac_fail_with(false,
                             "--faster: '%s' is not NAME=FACTOR with a factor above zero, "
                             "such as radar=2",
                             text);
    if (!is_speed && !(mark && tactus_time_parse(mark + 1, &given) == TACTUS_OK))
        return tac_fail_with(false,
                             "--lookahead: '%s' is not NAME=VALUE with a value from zero up, "
                             "such as radar=0.5",
                             text);
    if (!is_speed && (fault = tac_time_import(self->file->time_type, given, &change.lookahead)))
        return tac_fail_with(false, "--lookahead: %s %s", mark + 1, fault);
    change.name = tac_copy_bytes(text, (size_t)(mark - text));
    TAC_PUSH(self->named, change);
    return check_name(self, &self->named.items[self->named.count - 1]);
}

static bool read_changes(profiler *self)
{
    for (char **text = self->faster; text && *text; text++)
        if (!read_named(self, *text, true))
            return false;
    for (char **text = self->lookaheads; text && *text; text++)
        if (!read_named(self, *text, false))
            return false;
    if (self->delay && (!tac_parse_duration(self->delay, &self->change.delay) ||
                        self->change.delay > LONGEST_DELAY))
        return tac_fail_with(false,
                             "--delay: '%s' is not a duration of up to an hour with its "
                             "unit, such as 500us or 2ms",
                             self->delay);
    double cores = 0;
    if (self->cores && !(tac_parse_double(self->cores, &cores) && cores >= 1 &&
                         cores <= MOST_CORES && cores == floor(cores)))
        return tac_fail_with(false, "--cores: '%s' is not a whole number from 1 to %d", self->cores,
                             MOST_CORES);
    self->change.cores = (size_t)cores;
    return true;
}

/* Only the rank with the executive writes. It finds out now if it cannot, and not after the run. */
static bool make_folder(tactus_executive *executive, tac_error *cause, void *context)
{
    (void)executive;
    profiler *self = context;
    const char *folder = self->run->folder;
    self->is_host = true;
    self->made_folder = mkdir(folder, 0777) == 0;
    char *inside = tac_format("%s/.", folder);
    bool usable = (self->made_folder || errno == EEXIST) && access(inside, W_OK | X_OK) == 0;
    if (!usable)
        tac_error_set(cause, "%s: the profile cannot be written there: %s", folder,
                      strerror(errno));
    free(inside);
    return usable;
}

static void note_exit(const tool_federate_entry *federate, int wait_status, void *context)
{
    (void)wait_status;
    ((profiler *)context)->last_to_exit = federate->name;
}

static int launch(profiler *self, bool json, tac_error *cause)
{
    self->console = cli_console_for(self->file);
    self->console.only_to_errors = json;
    tool_launch_options options = {
        .address = self->address,
        .may_be_rank = true,
        .shared_folder = self->shared_folder,
        .context = self,
        .opened = make_folder,
        .output = cli_show_output,
        .ended = note_exit,
        .warning = cli_show_warning,
        .progress = self->console.on_terminal && !self->quiet ? cli_show_progress : NULL};
    if (!cli_apply_executive_flags(&self->flags, &options.executive) ||
        !cli_apply_protocol_flags(&self->protocol_flags, tool_file_needs_protocol(self->file),
                                  &options.protocol))
        return TAC_EXIT_USAGE;
    self->run = tool_measurements_new(self->file->federation,
                                      self->folder ? self->folder : USUAL_FOLDER, tac_clock());
    options.executive.profile = tool_measurements_take;
    options.executive.profile_context = self->run;
    int status = tool_launch(self->file, &options, cause);
    int64_t ended_at = tac_clock();
    cli_erase_progress(&self->console);
    if (status != TAC_EXIT_OK || !self->is_host)
        return status;
    if (self->console.on_terminal && !self->quiet) {
        (void)fputs("[working out the profile]", stderr);
        self->console.progress_shown = true;
    }
    return tool_measurements_finish(self->run, ended_at, self->last_to_exit, cause)
               ? TAC_EXIT_OK
               : TAC_EXIT_FAILED;
}

/* The run may have been long, so its profile is written all the same. */
static int refuse_name(profiler *self, const named_change *named, tac_error *cause)
{
    tool_profile profile;
    bool written = tool_profile_make(&profile, self->run, NULL, cause);
    tool_profile_release(&profile);
    if (!written)
        return TAC_EXIT_FAILED;
    tac_buffer names = {0};
    for (size_t i = 0; i < self->run->federates.count; i++)
        tac_append_format(&names, "%s'%s'", i ? ", " : "", self->run->federates.items[i]);
    tac_error_set(cause,
                  "%s: no federate joined as '%s', so %s/" TOOL_PROFILE_PAGE
                  " is without your changes; their names were %s",
                  option_of(named), named->name, self->run->folder, (const char *)names.data);
    tac_buffer_release(&names);
    return TAC_EXIT_USAGE;
}

static int report(profiler *self, bool json, tac_error *cause)
{
    for (size_t i = 0; i < self->named.count; i++) {
        const named_change *named = &self->named.items[i];
        size_t federate = tool_measurements_find(self->run, named->name);
        if (federate == TOOL_NOBODY)
            return refuse_name(self, named, cause);
        if (named->factor > 0)
            tool_change_speed(&self->change, self->run, federate, named->factor);
        else
            tool_change_lookahead(&self->change, self->run, federate, named->lookahead);
    }
    bool was_asked = self->named.count || self->delay || self->cores;
    tool_profile profile;
    bool ok = tool_profile_make(&profile, self->run, was_asked ? &self->change : NULL, cause);
    cli_erase_progress(&self->console);
    if (ok && json) {
        tac_print_json(tool_profile_json(&profile));
    } else if (ok) {
        tool_profile_print(&profile, stdout);
        (void)fflush(stdout);
        for (size_t i = 0; i < profile.warnings.count; i++)
            tac_say("warning: %s", profile.warnings.items[i]);
        tac_say("wrote %s/" TOOL_PROFILE_PAGE ", with its CSV files and " TOOL_PROFILE_TRACE,
                self->run->folder);
    }
    tool_profile_release(&profile);
    return ok ? TAC_EXIT_OK : TAC_EXIT_FAILED;
}

static int measure(profiler *self, bool json)
{
    tac_error cause = {0};
    self->file->restore_label = self->restore;
    int status = launch(self, json, &cause);
    if (status == TAC_EXIT_OK && self->is_host)
        status = report(self, json, &cause);
    if (status == TAC_EXIT_OK || !*cause.message)
        return status;
    if (self->made_folder)
        rmdir(self->run->folder);
    cli_erase_progress(&self->console);
    if (json)
        tac_print_json(json_pack("{s:b, s:o}", "ok", false, "cause", tac_json_text(cause.message)));
    return tac_fail_with(status, "%s", cause.message);
}

/* A wait for the clock would count as a federate's own work. */
static int measure_unpaced(profiler *self, bool json)
{
    if (self->file->speed)
        tac_say("the file's 'speed' is left out, to measure how fast the federation can go");
    self->file->speed = 0;
    return measure(self, json);
}

static int act(const tac_arguments *arguments, void *context)
{
    profiler *self = context;
    tac_error error;
    int status;
    if (!(self->file =
              tool_read_federation(arguments->operands[0], &(tool_ssp_options){0}, &error)))
        status = tac_fail_with(TAC_EXIT_USAGE, "%s", error.message);
    else if (self->until && !tool_federation_file_set_until(self->file, self->until, &error))
        status = tac_fail_with(TAC_EXIT_USAGE, "--until: %s", error.message);
    else
        status = read_changes(self) ? measure_unpaced(self, arguments->json) : TAC_EXIT_USAGE;
    for (size_t i = 0; i < self->named.count; i++)
        free(self->named.items[i].name);
    TAC_RELEASE(self->named);
    tool_change_release(&self->change);
    tool_measurements_free(self->run);
    tool_federation_file_free(self->file);
    return status;
}

int cli_profile(int argc, const char **argv)
{
    profiler self = {0};
    const struct poptOption options[] = {
        {"faster", 0, POPT_ARG_ARGV, &self.faster, 0,
         "predict with this federate so many times as fast; may be repeated", "NAME=FACTOR"},
        {"lookahead", 0, POPT_ARG_ARGV, &self.lookaheads, 0,
         "predict with this lookahead; may be repeated", "NAME=VALUE"},
        {"delay", 0, POPT_ARG_STRING, &self.delay, 0,
         "predict with this much more time from any federate to another", "DURATION"},
        {"cores", 0, POPT_ARG_STRING, &self.cores, 0, "predict with so many cores on each host",
         "N"},
        {"output", 0, POPT_ARG_STRING, &self.folder, 0,
         "where to write the page, the CSV and the trace (default: " USUAL_FOLDER ")", "FOLDER"},
        {"until", 0, POPT_ARG_STRING, &self.until, 0,
         "end at this logical time, in place of the file's", "TIME"},
        {"restore", 0, POPT_ARG_STRING, &self.restore, 0, "start from the save with this label",
         "LABEL"},
        {"listen", 0, POPT_ARG_STRING, &self.address, 0,
         "the executive's HOST:PORT (default: a free port on loopback)", "ADDRESS"},
        {"shared-folder", 0, POPT_ARG_STRING, &self.shared_folder, 0,
         "under mpirun or srun, where the ranks meet (default: the current folder)", "FOLDER"},
        CLI_EXECUTIVE_FLAGS(self.flags),
        CLI_PROTOCOL_FLAGS(self.protocol_flags),
        {"quiet", 'q', POPT_ARG_NONE, &self.quiet, 0, "show no progress"},
        POPT_TABLEEND};
    const tac_syntax syntax = {
        .name = "tactus profile",
        .operands = "FILE.yaml",
        .least = 1,
        .most = 1,
        .summary =
            "Runs a federation once, and shows where its time went. It predicts the wall time\n"
            "with the changes that you name, or else ranks those that would help most.",
        .example = "tactus profile examples/ports/federation.yaml --faster north=2",
        .options = options};
    return tac_parse_and_run(&syntax, argc, argv, act, &self);
}
