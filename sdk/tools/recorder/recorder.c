#include "tools/recorder/recorder.h"

#include "base/clock.h"
#include "base/memory.h"
#include "support/output.h"
#include "tools/recorder/resume.h"
#include "tools/recorder/writer.h"
#include "wire/tap_save.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

#define COMMIT_INTERVAL (TAC_SECOND / 10)
#define IDLE_SECONDS 0.02

struct tool_recorder {
    tactus_federate *tap;
    tool_writer *writer;
    tool_recorder_saves saves;
    tool_resumption resumption;
    pthread_t thread;
    atomic_bool stopping, wants_values;
    bool has_model; /* without it, the file would not open */
    bool until_empty, all_ready, anyone_came;
    size_t joined;
    uint64_t messages;
    int64_t commit_due; /* no deadline while all is committed */
    tactus_status status;
    tac_error error;
};

static tactus_status tapped(tool_recorder *self, tactus_status status)
{
    if (status != TACTUS_OK && status != TACTUS_END_OF_RUN && status != TACTUS_TIMED_OUT)
        tac_error_set(&self->error, "%s", tactus_error_message(self->tap));
    return status;
}

static tactus_status reach_save(tool_recorder *self, const char *label)
{
    uint64_t events;
    if (!self->saves.reached)
        return TACTUS_OK;
    TAC_TRY(tool_writer_sync(self->writer, &events, &self->error));
    self->saves.reached(label, events, self->saves.context);
    return TACTUS_OK;
}

static tactus_status take_event(tool_recorder *self, double timeout)
{
    const tactus_tap_event *event;
    TAC_TRY(tapped(self, tactus_read_tap(self->tap, timeout, &event)));
    if (self->saves.resumes && !(event = tool_resumption_pass(&self->resumption, event)))
        return TACTUS_OK;
    if ((int)event->kind == TAC_TAP_SAVE)
        return reach_save(self, event->name);
    /* After a restore, handles and times start over, and one file cannot hold both histories. */
    if (event->kind == TACTUS_TAP_FEDERATION && (self->messages || self->saves.resumes)) {
        tac_say("warning: '%s' has been restored from a save, so its recording ends here",
                event->name);
        return TACTUS_END_OF_RUN;
    }
    if (event->kind == TACTUS_TAP_FEDERATION)
        self->joined = 0;
    self->has_model = event->kind != TACTUS_TAP_FEDERATION;
    self->all_ready |= event->kind == TACTUS_TAP_ALL_READY;
    self->anyone_came |= event->kind == TACTUS_TAP_JOIN;
    self->joined += event->kind == TACTUS_TAP_JOIN;
    self->joined -= event->kind == TACTUS_TAP_RESIGN || event->kind == TACTUS_TAP_LOSS;
    self->messages += event->kind >= TACTUS_TAP_INTERACTION && event->kind <= TACTUS_TAP_DELETION;
    if (self->commit_due == TAC_NO_DEADLINE)
        self->commit_due = tac_clock() + COMMIT_INTERVAL;
    return tool_writer_add(self->writer, event, &self->error);
}

static tactus_status commit(tool_recorder *self)
{
    self->commit_due = TAC_NO_DEADLINE;
    return tool_writer_commit(self->writer, &self->error);
}

static bool should_end(tool_recorder *self)
{
    return atomic_load(&self->stopping) ||
           (self->until_empty && self->anyone_came && self->all_ready && self->joined == 0);
}

/* If the executive is lost, all that came before is kept, and the recording is not finished. */
static tactus_status record(tool_recorder *self)
{
    for (bool open = true;;) {
        if (open && atomic_exchange(&self->wants_values, false))
            (void)tactus_request_values_for_tap(
                self->tap); /* it fails only as the next read does */
        if (open && should_end(self)) {
            open = false;
            (void)tactus_close_tap(self->tap); /* a failure shows again after the last event */
        }
        tactus_status status = take_event(self, IDLE_SECONDS);
        if (status == TACTUS_END_OF_RUN)
            return tool_writer_finish(self->writer, &self->error);
        if (status == TACTUS_CONNECTION_LOST)
            TAC_TRY(commit(self));
        if (status != TACTUS_OK && status != TACTUS_TIMED_OUT)
            return status;
        if (self->has_model && tac_deadline_passed(self->commit_due))
            TAC_TRY(commit(self));
    }
}

static void *run_thread(void *context)
{
    tool_recorder *self = context;
    self->status = record(self);
    /* A tap that nobody reads would hold the senders up. */
    tactus_federate_free(self->tap);
    self->tap = NULL;
    if (!atomic_load(&self->stopping) && (self->status != TACTUS_OK || self->until_empty))
        kill(getpid(), SIGTERM);
    return NULL;
}

/* The thread blocks all signals, so a limit on file sizes comes to it as an error. */
static tactus_status start_thread(tool_recorder *self)
{
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int number = pthread_create(&self->thread, NULL, run_thread, self);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (number)
        return TAC_FAIL(&self->error, TACTUS_SYSTEM_ERROR, "the recorder cannot start: %s",
                        strerror(number));
    return TACTUS_OK;
}

static tactus_status start(tool_recorder *self, const char *path,
                           const tactus_connect_options *connection, const char *federation)
{
    TAC_TRY(tapped(self, tactus_connect(self->tap, connection)));
    TAC_TRY(tapped(self, tactus_open_tap(self->tap, federation)));
    if (self->saves.resumes)
        TAC_TRY(tool_writer_reopen(path, self->saves.events, &self->resumption, &self->writer,
                                   &self->error));
    else
        TAC_TRY(tool_writer_open(path, &self->writer, &self->error));
    TAC_TRY(take_event(self, TACTUS_FOREVER)); /* the federation */
    TAC_TRY(take_event(self, TACTUS_FOREVER)); /* its model */
    TAC_TRY(commit(self));
    return start_thread(self);
}

static tactus_status release(tool_recorder *self, tac_error *error)
{
    tactus_status status = self->status;
    if (status != TACTUS_OK)
        *error = self->error;
    tactus_federate_free(self->tap);
    tool_writer_close(self->writer, status, error);
    tool_resumption_release(&self->resumption);
    free(self);
    return status;
}

/* Takes over a recorder that has only its options. */
static tactus_status begin(tool_recorder *self, const char *path,
                           const tactus_connect_options *connection, const char *federation,
                           tool_recorder **recorder, tac_error *error)
{
    self->tap = tactus_federate_new();
    self->commit_due = TAC_NO_DEADLINE;
    tactus_status status = start(self, path, connection, federation);
    *recorder = status == TACTUS_OK ? self : NULL;
    if (status == TACTUS_OK)
        return status;
    self->status = status;
    return release(self, error);
}

tactus_status tool_recorder_start(const char *path, const tactus_connect_options *connection,
                                  const char *federation, bool until_empty,
                                  tool_recorder **recorder, tac_error *error)
{
    tool_recorder *self = TAC_NEW(tool_recorder);
    self->until_empty = until_empty;
    return begin(self, path, connection, federation, recorder, error);
}

tactus_status tool_recorder_start_saving(const char *path, const tactus_connect_options *connection,
                                         const char *federation, tool_recorder_saves saves,
                                         tool_recorder **recorder, tac_error *error)
{
    tool_recorder *self = TAC_NEW(tool_recorder);
    self->saves = saves;
    return begin(self, path, connection, federation, recorder, error);
}

void tool_recorder_request_values(tool_recorder *recorder)
{
    atomic_store(&recorder->wants_values, true);
}

tactus_status tool_recorder_stop(tool_recorder *recorder, bool run_failed, uint64_t *messages,
                                 tac_error *error)
{
    if (!recorder)
        return TACTUS_OK;
    atomic_store(&recorder->stopping, true);
    pthread_join(recorder->thread, NULL);
    if (messages)
        *messages = recorder->messages;
    if (run_failed && recorder->messages == 0 && recorder->status == TACTUS_OK) {
        tool_writer_withdraw(recorder->writer, error);
        recorder->writer = NULL;
    }
    return release(recorder, error);
}
