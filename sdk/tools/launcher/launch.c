#include "tools/launcher/launch.h"

#include "base/clock.h"
#include "base/output_file.h"
#include "support/command.h"
#include "support/line_stream.h"
#include "support/process.h"
#include "tools/launcher/fmu_lines.h"
#include "tools/launcher/host.h"
#include "tools/launcher/keeper.h"
#include "tools/launcher/ledger.h"
#include "tools/launcher/protocol_service.h"
#include "tools/launcher/ranks.h"
#include "tools/launcher/relays.h"
#include "tools/launcher/removal.h"

#include <errno.h>
#include <poll.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

#define FIRST_ROSTER_WARNING (3 * TAC_SECOND)
#define DESTROYED "an operator has destroyed the federation"
#define PROGRESS_INTERVAL (TAC_SECOND / 2)

/* One of the two streams of a federate. */
typedef struct channel {
    tac_line_stream stream;
    const tool_launch_options *options;
    const tool_federate_entry *federate;
    bool is_error;
    bool has_finished; /* in the first of the two: its federate counts as having exited with 0 */
} channel;

typedef struct launch {
    const tool_federation_file *file;
    const tool_launch_options *options;
    tac_error *cause;
    tool_host host; /* rank 0's */
    tool_ranks ranks;
    const char *address, *key_file; /* for the federates */
    tool_protocol_service protocol;
    tac_relay_loop *relay; /* null unless this rank runs its machine's */
    tool_keeper keeper;
    int signals;
    TAC_VECTOR(channel) channels; /* two for each of this rank's federates */
    size_t running;
    TAC_VECTOR(const char *) stopped; /* the federates that ended after the run had failed */
    tac_words ended;                  /* rank 0's: those that it no longer waits for */
    bool opened, stopping, failed;
    bool resumes; /* from a save of its ledger */
    int64_t started_at, next_roster_check, next_progress;
} launch;

static bool is_host(const launch *self)
{
    return self->ranks.placement.rank == 0;
}

static void warn(launch *self, const char *message)
{
    if (self->options->warning)
        self->options->warning(message, self->options->context);
}

static void take_line(tactus_bytes line, void *context)
{
    const channel *from = context;
    if (!tool_take_marked(from->options, from->federate, from->is_error, line) &&
        from->options->output)
        from->options->output(from->federate, from->is_error, line, from->options->context);
}

/* Bounded, since a process that the federate left behind may go on writing. */
static void drain(channel *from)
{
    for (int reads = 0; reads < 64 && tac_line_stream_read(&from->stream, take_line, from); reads++)
        continue;
}

static int open_channel(launch *self, const tool_federate_entry *federate, bool is_error)
{
    channel opened = {.options = self->options, .federate = federate, .is_error = is_error};
    int writing_end = tac_line_stream_open(&opened.stream, !is_error);
    TAC_PUSH(self->channels, opened);
    return writing_end;
}

static void set_one(tac_words *environment, const char *name, const char *value)
{
    char *assignment = tac_format("%s=%s", name, value);
    tac_words_set(environment, assignment);
    free(assignment);
}

static tac_words environment_of(const launch *self, const tool_federate_entry *federate)
{
    tac_words environment = {0};
    tac_words_set_all(&environment, (const char *const *)environ);
    set_one(&environment, "PWD", federate->directory);
    /* Keys that the user has set for some other executive would not fit this one. */
    set_one(&environment, "TACTUS_KEY_FILE", self->key_file);
    set_one(&environment, "TACTUS_EXECUTIVE_KEY_FILE", "");
    /* A `tactus run` that a federate starts is no rank of this one. */
    if (self->ranks.placement.count > 1)
        set_one(&environment, "TACTUS_RANKS", "1");
    set_one(&environment, "TACTUS_RUN",
            self->file->restore_label || self->resumes ? "restore" : "1");
    if (self->options->ledger || getenv(TAC_OUTPUTS_VARIABLE))
        set_one(&environment, TAC_OUTPUTS_VARIABLE,
                self->resumes           ? "resume"
                : self->options->ledger ? "mark"
                                        : "");
    tac_words_set_all(&environment, (const char *const *)federate->environment.items);
    set_one(&environment, "TACTUS_ADDRESS", self->address);
    set_one(&environment, "TACTUS_FEDERATION", self->file->federation);
    set_one(&environment, "TACTUS_NAME", federate->name);
    tac_words_set_all(&environment, self->options->environment);
    tool_protocol_service_point(&self->protocol, &environment);
    return environment;
}

/* Python, for one, finds its own files from its first argument, which must thus hold in the
 * federate's directory as well as in the file's. */
static tac_words arguments_of(const tool_federate_entry *federate)
{
    tac_words arguments = {0};
    tac_words_add(&arguments, tac_copy_text(federate->program));
    for (size_t index = 1; index < federate->command.count; index++)
        tac_words_add(&arguments, tac_copy_text(federate->command.items[index]));
    return arguments;
}

static bool start_federates(launch *self)
{
    size_t count = self->file->federates.count, prepared = 0;
    tool_program *programs = tac_allocate(count, sizeof *programs);
    tac_words *lists = tac_allocate(2 * count, sizeof *lists);
    bool ok = true;
    self->resumes = self->options->ledger && tool_ledger_has_resumed(self->options->ledger);
    for (size_t index = 0; ok && index < count; index++) {
        if (tool_rank_of_federate(&self->ranks.placement, index) != self->ranks.placement.rank)
            continue;
        const tool_federate_entry *federate = &self->file->federates.items[index];
        tool_program *program = &programs[prepared];
        lists[2 * prepared] = arguments_of(federate);
        lists[2 * prepared + 1] = environment_of(self, federate);
        *program = (tool_program){federate->program, lists[2 * prepared].items,
                                  lists[2 * prepared + 1].items, federate->directory};
        program->output = open_channel(self, federate, false);
        program->errors = open_channel(self, federate, true);
        ok = program->output >= 0 && program->errors >= 0;
        prepared++;
    }
    if (!(ok = ok && tool_keeper_start(&self->keeper, programs, prepared)))
        tac_error_set(self->cause, "the federates cannot be started: %s", strerror(errno));
    for (size_t index = 0; index < prepared; index++) {
        close(programs[index].output);
        close(programs[index].errors);
        tac_words_release(&lists[2 * index]);
        tac_words_release(&lists[2 * index + 1]);
    }
    free(lists);
    free(programs);
    self->running = tool_count_required(self->file);
    return ok;
}

static void tell_ranks_to_stop(launch *self)
{
    if (is_host(self))
        tool_ranks_tell(&self->ranks, TOOL_RANK_STOP, self->failed ? self->cause->message : NULL);
    else if (self->failed && *self->cause->message)
        tool_ranks_tell(&self->ranks, TOOL_RANK_FAILED, self->cause->message);
}

static void stop(launch *self, bool failed)
{
    self->stopping = true;
    self->failed = failed;
    tell_ranks_to_stop(self);
    tool_keeper_stop(&self->keeper);
}

static void explain_failure(const char *name, const tool_keeper_news *news, tac_error *cause)
{
    /* The program was there when the file was read, so these two point elsewhere. */
    const char *hint = news->start_error == ENOENT ? " (is the interpreter on its #! line there?)"
                       : news->start_error == ENOEXEC ? " (a script needs a #! line)"
                                                      : "";
    if (news->start_error)
        tac_error_set(cause, "federate '%s' could not be started: %s%s", name,
                      strerror(news->start_error), hint);
    else if (WIFSIGNALED(news->wait_status))
        tac_error_set(cause, "federate '%s' was killed by signal %d (%s)", name,
                      WTERMSIG(news->wait_status), strsignal(WTERMSIG(news->wait_status)));
    else
        tac_error_set(cause, "federate '%s' exited with status %d", name,
                      WEXITSTATUS(news->wait_status));
}

/* A federate of any rank has exited with status 0. */
static void on_success(launch *self, const char *name)
{
    if (!is_host(self)) {
        tool_ranks_tell(&self->ranks, TOOL_RANK_FEDERATE_ENDED, name);
        return;
    }
    if (tool_is_among(&self->ended, name))
        return;
    tac_words_add(&self->ended, tac_copy_text(name));
    if (tool_host_excuse(&self->host, name)) {
        char *message =
            tac_format("federate '%s' exited without joining; the run goes on without it", name);
        warn(self, message);
        free(message);
    }
    if (self->options->ledger)
        tool_ledger_note_finished(self->options->ledger, name);
    if (--self->running == 0)
        stop(self, false);
}

static void finish(launch *self, channel *output)
{
    if (!output->has_finished && !output->federate->optional)
        on_success(self, output->federate->name);
    else if (!output->has_finished && is_host(self)) /* a restore may be waiting for it */
        (void)tool_host_excuse(&self->host, output->federate->name);
    output->has_finished = true;
}

static bool was_removed(const launch *self, const char *name)
{
    tac_words removed =
        tool_removed_federates(self->address, self->key_file, self->file->federation);
    bool found = tool_is_among(&removed, name);
    tac_words_release(&removed);
    return found;
}

static void on_news(launch *self, const tool_keeper_news *news)
{
    const tool_federate_entry *federate = self->channels.items[2 * news->program].federate;
    channel *output = &self->channels.items[2 * news->program];
    if (self->protocol.server)
        tool_protocol_server_forget(self->protocol.server, federate->name);
    if (self->stopping && is_host(self) && !output->has_finished)
        TAC_PUSH(self->stopped, federate->name);
    bool has_failed =
        !self->stopping &&
        (news->start_error || (news->wait_status && !was_removed(self, federate->name)));
    if (has_failed && federate->optional && !output->has_finished) {
        tac_error cause;
        explain_failure(federate->name, news, &cause);
        tac_error_set(&cause, "%s; it is optional, and the run goes on", cause.message);
        drain(output + 1);
        warn(self, cause.message);
        finish(self, output);
    } else if (has_failed && !federate->optional) {
        explain_failure(federate->name, news, self->cause);
        stop(self, true);
    }
    if (news->start_error)
        return;
    drain(&self->channels.items[2 * news->program]);
    drain(&self->channels.items[2 * news->program + 1]);
    if (self->options->ended)
        self->options->ended(federate, news->wait_status, self->options->context);
    if (!self->stopping)
        finish(self, output);
}

/* No callback tells a client of the protocol that the run is over, so it would wait for ever. It is
 * stopped when all the others have finished too. */
static void on_protocol_news(launch *self)
{
    tac_words warnings, finished;
    tool_protocol_service_take(&self->protocol, &warnings, &finished);
    for (size_t index = 0; index < warnings.count && !self->stopping; index++)
        warn(self, warnings.items[index]);
    for (size_t index = 0; index < finished.count; index++)
        for (size_t first = 0; first < self->channels.count && !self->stopping; first += 2)
            if (strcmp(self->channels.items[first].federate->name, finished.items[index]) == 0)
                finish(self, &self->channels.items[first]);
    tac_words_release(&warnings);
    tac_words_release(&finished);
}

static void on_rank_news(launch *self)
{
    tac_error text;
    for (tool_rank_news_kind kind; (kind = tool_ranks_next(&self->ranks, &text));) {
        if (self->stopping)
            continue;
        if (kind == TOOL_RANK_FEDERATE_ENDED) {
            on_success(self, text.message);
            continue;
        }
        tac_error_set(self->cause, "%s", kind == TOOL_RANK_FAILED ? text.message : "");
        stop(self, *text.message != '\0');
    }
}

static void on_signal(launch *self)
{
    struct signalfd_siginfo signal;
    if (read(self->signals, &signal, sizeof signal) != sizeof signal)
        return;
    int number = (int)signal.ssi_signo;
    if (self->stopping) {
        if (number == SIGINT || number == SIGTERM)
            tool_keeper_stop(&self->keeper);
        return;
    }
    if (number == SIGPIPE)
        tac_error_set(self->cause, "the run's output was closed");
    else
        tac_error_set(self->cause, "interrupted by %s",
                      number == SIGINT    ? "Ctrl-C (SIGINT)"
                      : number == SIGTERM ? "SIGTERM"
                                          : "SIGHUP");
    stop(self, true);
}

static void warn_of_roster(launch *self, const tactus_federation_report *report)
{
    enum { MOST_NAMED = 8 };
    tac_error text;
    tac_error_set(&text, "after %d s the roster is still waiting for",
                  (int)((tac_clock() - self->started_at) / TAC_SECOND));
    for (size_t index = 0; index < report->not_ready.count && index < MOST_NAMED; index++) {
        const char *name = report->not_ready.names[index];
        tac_error_set(&text, "%s%s '%s' (%s)", text.message, index ? "," : "", name,
                      tool_report_has_federate(report, name) ? "joined, not ready" : "not joined");
    }
    if (report->not_ready.count > MOST_NAMED)
        tac_error_set(&text, "%s and %zu more", text.message, report->not_ready.count - MOST_NAMED);
    for (size_t index = 0; index < report->federate_count; index++)
        if (report->federates[index]->handle.id > self->file->federates.count &&
            !tool_federation_file_has(self->file, report->federates[index]->name))
            tac_error_set(&text, "%s; '%s' has joined, which is no name in the file", text.message,
                          report->federates[index]->name);
    warn(self, text.message);
}

/* Does what is due, and gives the next deadline. */
static int64_t on_time(launch *self)
{
    const tactus_federation_report *report;
    if (self->stopping || !is_host(self))
        return TAC_NO_DEADLINE;
    if (tac_deadline_passed(self->next_roster_check)) {
        self->next_roster_check = TAC_NO_DEADLINE;
        if ((report = tool_host_report(&self->host)) && report->not_ready.count) {
            warn_of_roster(self, report);
            self->next_roster_check = self->started_at + 4 * (tac_clock() - self->started_at);
        }
    }
    if (tac_deadline_passed(self->next_progress)) {
        if ((report = tool_host_report(&self->host)))
            self->options->progress(report, self->options->context);
        self->next_progress = tac_clock() + PROGRESS_INTERVAL;
    }
    return self->next_progress < self->next_roster_check ? self->next_progress
                                                         : self->next_roster_check;
}

/* While the run is being stopped, each federate that dies would be reported as lost. */
static void on_warnings(launch *self)
{
    for (tac_error warning; tool_host_next_warning(&self->host, &warning);)
        if (!self->failed)
            warn(self, warning.message);
    if (self->host.destroyed && !self->stopping) {
        tac_error_set(self->cause, DESTROYED);
        stop(self, true);
    }
    /* One that was removed may hang. It is stopped when the others have finished. */
    const tactus_federation_report *report = self->stopping ? NULL : tool_host_report(&self->host);
    tac_words removed = {0};
    for (size_t index = 0; report && index < report->removed.count; index++)
        tac_words_add(&removed, tac_copy_text(report->removed.names[index]));
    for (size_t index = 0; index < self->file->federates.count && !self->stopping; index++) {
        const tool_federate_entry *federate = &self->file->federates.items[index];
        if (!federate->optional && tool_is_among(&removed, federate->name))
            on_success(self, federate->name);
    }
    tac_words_release(&removed);
}

static void supervise(launch *self)
{
    enum { KEEPER, SIGNALS, WARNINGS, RANKS, PROTOCOL, CHANNELS };
    struct pollfd *waits = tac_allocate(CHANNELS + self->channels.count, sizeof *waits);
    waits[KEEPER] = (struct pollfd){self->keeper.socket, POLLIN};
    waits[SIGNALS] = (struct pollfd){self->signals, POLLIN};
    waits[WARNINGS] = (struct pollfd){is_host(self) ? self->host.warnings[0] : -1, POLLIN};
    waits[PROTOCOL] = (struct pollfd){self->protocol.bell, POLLIN};
    self->started_at = tac_clock();
    self->next_roster_check = self->started_at + FIRST_ROSTER_WARNING;
    self->next_progress =
        self->options->progress ? self->started_at + PROGRESS_INTERVAL : TAC_NO_DEADLINE;
    for (bool kept = true; kept;) {
        on_rank_news(self);
        waits[RANKS] = (struct pollfd){self->ranks.descriptor, POLLIN};
        channel *channels = self->channels.items;
        for (size_t index = 0; index < self->channels.count; index++)
            waits[CHANNELS + index] = (struct pollfd){channels[index].stream.descriptor, POLLIN};
        if (poll(waits, CHANNELS + self->channels.count, tac_milliseconds_until(on_time(self))) <=
            0)
            continue;
        for (size_t index = 0; index < self->channels.count; index++)
            if (waits[CHANNELS + index].revents)
                tac_line_stream_read(&channels[index].stream, take_line, &channels[index]);
        tool_keeper_news news;
        if (waits[SIGNALS].revents)
            on_signal(self);
        if (waits[KEEPER].revents && (kept = tool_keeper_read(&self->keeper, &news)))
            on_news(self, &news);
        if (waits[WARNINGS].revents)
            on_warnings(self);
        if (waits[PROTOCOL].revents)
            on_protocol_news(self);
    }
    free(waits);
    if (!self->stopping)
        self->failed = TAC_FAIL(self->cause, true, "the keeper of the federates was killed");
}

static int run_served_federates(launch *self)
{
    const tool_launch_options *options = self->options;
    if (options->key_file_in_use)
        *options->key_file_in_use = self->host.key_file;
    if (options->opened && is_host(self) &&
        !options->opened(self->host.executive, self->cause, options->context)) {
        self->failed = true;
        tell_ranks_to_stop(self);
        return TAC_EXIT_FAILED;
    }
    self->opened = true;
    if (self->options->started && is_host(self))
        self->options->started(self->address, tool_protocol_server_address(self->protocol.server),
                               self->options->context);
    for (size_t index = 0; is_host(self) && index < self->file->warnings.count; index++)
        warn(self, self->file->warnings.items[index]);
    tac_error obstacle;
    if (!tool_start_relay(self->ranks.relay_pays, self->address, self->key_file, &self->relay,
                          &obstacle))
        warn(self, obstacle.message);
    if (start_federates(self)) {
        supervise(self);
        tool_keeper_release(&self->keeper);
    } else {
        self->failed = true;
    }
    if (!self->stopping)
        tell_ranks_to_stop(self);
    for (size_t index = 0; index < self->channels.count; index++) {
        channel *from = &self->channels.items[index];
        drain(from);
        tac_line_stream_close(&from->stream, take_line, from);
    }
    tac_words_release(&self->ended);
    TAC_RELEASE(self->channels);
    return self->failed ? TAC_EXIT_FAILED : TAC_EXIT_OK;
}

static int run_federates(launch *self)
{
    if (is_host(self) &&
        !tool_ranks_gather(&self->ranks, self->file, tactus_executive_address(self->host.executive),
                           self->host.key_file, self->cause))
        return TAC_EXIT_FAILED;
    bool alone = self->ranks.placement.count == 1;
    self->address = alone ? tactus_executive_address(self->host.executive) : self->ranks.address;
    self->key_file = alone ? self->host.key_file : self->ranks.key_file;
    /* Each rank serves the protocol to its own federates, and only rank 0 to others. */
    tool_protocol_settings settings = self->options->protocol;
    if (!is_host(self) && (settings.address || self->file->federate_protocol))
        settings.address = "127.0.0.1:0";
    tactus_status served =
        tool_protocol_service_open(&self->protocol, self->file, settings, &self->options->executive,
                                   self->address, self->key_file, self->cause);
    if (served != TACTUS_OK) {
        self->failed = true;
        tell_ranks_to_stop(self);
    }
    int status = served ? tac_exit_status(served) : run_served_federates(self);
    tool_protocol_service_close(&self->protocol);
    return status;
}

/* A federate that had left before the save has no place in what follows it. */
static int run_saved_federates(launch *self)
{
    const tool_federation_file *whole = self->file;
    const tactus_federation_report *report = tool_host_report(&self->host);
    tool_federation_file part = *whole;
    memset(&part.federates, 0, sizeof part.federates);
    for (size_t index = 0; index < whole->federates.count; index++)
        if (!report || tool_report_awaits(report, whole, &whole->federates.items[index]))
            TAC_PUSH(part.federates, whole->federates.items[index]);
    self->file = &part;
    int status = run_federates(self);
    self->file = whole;
    TAC_RELEASE(part.federates);
    return status;
}

static int run_attached(launch *self)
{
    const tool_launch_options *options = self->options;
    int (*run)(launch *) = self->file->restore_label ? run_saved_federates : run_federates;
    if (!options->attach)
        return run(self);
    tactus_connect_options connection = {.size = sizeof connection,
                                         .address = tactus_executive_address(self->host.executive),
                                         .link = tool_own_link(),
                                         .key_file = self->host.key_file,
                                         .executive_key_file = ""};
    tactus_status attached = options->attach(&connection, options->context, self->cause);
    if (attached != TACTUS_OK)
        return tac_exit_status(attached);
    int status = run(self);
    return options->detach(status != TAC_EXIT_OK, options->context, self->cause) == TACTUS_OK
               ? status
               : TAC_EXIT_FAILED;
}

static int run_as_host(launch *self)
{
    const tool_federation_file *file = self->file;
    tac_error *cause = self->cause;
    tactus_executive_options executive = self->options->executive;
    executive.address = self->options->address;
    if (!tool_ranks_prepare(&self->ranks, &executive, cause))
        return TAC_EXIT_FAILED;
    tactus_status opened = tool_host_open(&self->host, file, executive, cause);
    tool_ledger *ledger = self->options->ledger;
    if (opened == TACTUS_OK && ledger)
        opened = tool_ledger_claim(ledger, cause);
    int status = opened ? tac_exit_status(opened) : run_attached(self);
    if (self->opened && self->options->closing)
        self->options->closing(self->host.executive, self->options->context);
    tool_ranks_part(&self->ranks);
    tool_host_close(&self->host); /* which waits for a save that is still being written */
    if (self->host.destroyed)
        status = TAC_FAIL(cause, TAC_EXIT_FAILED, DESTROYED);
    if (self->host.destroyed && ledger)
        tool_ledger_give_up(ledger);
    if (status == TAC_EXIT_OK && file->save_label && !self->host.saved)
        status = TAC_FAIL(cause, TAC_EXIT_FAILED,
                          "the run has ended, and the save '%s' was not made", file->save_label);
    if (status == TAC_EXIT_OK && ledger && !tool_ledger_finish(ledger, cause))
        status = TAC_EXIT_FAILED;
    if (self->opened && self->options->closed)
        self->options->closed(
            status == TAC_EXIT_OK ? NULL : cause->message,
            (tactus_names){.names = self->stopped.items, .count = self->stopped.count},
            self->options->context);
    TAC_RELEASE(self->stopped);
    return status;
}

static int run_as_guest(launch *self)
{
    const tool_federation_file *whole = self->file;
    tool_federation_file agreed = *whole;
    memset(&agreed.federates, 0, sizeof agreed.federates);
    for (size_t index = 0; index < whole->federates.count; index++)
        TAC_PUSH(agreed.federates, whole->federates.items[index]);
    self->file = &agreed;
    int status =
        tool_ranks_attend(&self->ranks, &agreed, self->options->executive.key_file, self->cause)
            ? run_federates(self)
            : TAC_EXIT_FAILED;
    tool_ranks_part(&self->ranks);
    self->file = whole;
    TAC_RELEASE(agreed.federates);
    return status;
}

int tool_launch(const tool_federation_file *file, const tool_launch_options *options,
                tac_error *cause)
{
    sigset_t signals = tac_stop_signals(), before;
    sigaddset(&signals, SIGPIPE);
    tac_prepare_descriptors();
    launch self = {.file = file, .options = options, .cause = cause};
    if ((self.signals = signalfd(-1, &signals, SFD_CLOEXEC | SFD_NONBLOCK)) < 0)
        return TAC_FAIL(cause, TAC_EXIT_FAILED, "signals cannot be watched: %s", strerror(errno));
    pthread_sigmask(SIG_BLOCK, &signals, &before);

    int status = TAC_EXIT_USAGE;
    if (tool_ranks_open(&self.ranks, options->may_be_rank, options->shared_folder, self.signals,
                        cause))
        status = is_host(&self) ? run_as_host(&self) : run_as_guest(&self);
    tac_relay_loop_free(self.relay);
    tool_ranks_close(&self.ranks);

    /* A signal that came during the stop has had its effect. */
    for (struct signalfd_siginfo late; read(self.signals, &late, sizeof late) > 0;)
        continue;
    close(self.signals);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return status;
}
