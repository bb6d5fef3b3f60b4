#include "save/support.h"

#include "support/scratch.h"

#include <stdarg.h>
#include <stdio.h>

static tac_save_storage *storage;

static struct log {
    const tactus_federate *federate;
    char text[2048];
} logs[16];

void open_save_storage(void)
{
    tac_error error;
    enter_scratch_folder();
    open_world();
    OK(tac_sqlite_save_storage_open("saves", &storage, &error));
    tac_fedex_set_save_storage(world_fedex(the_world), storage);
}

void close_save_storage(void)
{
    close_world();
    tac_sqlite_save_storage_close(storage);
    remove_scratch_folder();
}

static char *log_of(const tactus_federate *federate)
{
    struct log *log = logs;
    while (log->federate && log->federate != federate)
        log++;
    log->federate = federate;
    return log->text;
}

__attribute__((format(printf, 2, 3))) static void note(const tactus_federate *federate,
                                                       const char *format, ...)
{
    char line[1500], *log = log_of(federate);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    (void)snprintf(log + strlen(log), sizeof logs->text - strlen(log), "%s%s", *log ? "; " : "",
                   line);
}

static void on_save(tactus_federate *federate, const char *save, tactus_time time, void *context)
{
    (void)context;
    note(federate, time.type ? "save %s at %g" : "save %s", save, tactus_time_to_double(time));
}

static void on_saved(tactus_federate *federate, const char *save, void *context)
{
    (void)context;
    note(federate, "saved %s", save);
}

static const char *const REASONS[] = {"unable", "reported", "resigned", "aborted"};

static void on_not_saved(tactus_federate *federate, const char *save, tactus_save_failure reason,
                         const char *message, void *context)
{
    (void)context;
    note(federate, "not saved %s, %s: %s", save, REASONS[reason], message);
}

static void on_begun(tactus_federate *federate, const char *save, void *context)
{
    (void)context;
    note(federate, "begun %s", save);
}

static void on_restore(tactus_federate *federate, const tactus_restoration *saved, void *context)
{
    (void)context;
    note(federate, "restore %s as %s #%u at %g%s", saved->label, saved->name, saved->handle.id,
         tactus_time_to_double(saved->time), saved->advancing ? ", advancing" : "");
}

static void on_restored(tactus_federate *federate, const tactus_restoration *saved, void *context)
{
    (void)context;
    note(federate, "restored %s with '%.*s'", saved->label, TAC_TEXT(saved->state));
}

static void on_not_restored(tactus_federate *federate, const char *save,
                            tactus_restore_failure reason, const char *message, void *context)
{
    (void)context;
    note(federate, "not restored %s, %s: %s", save, REASONS[reason], message);
}

tactus_federate *taking_part(tactus_federate *federate)
{
    tactus_callbacks callbacks = federate->callbacks;
    callbacks.initiate_federate_save = on_save;
    callbacks.federation_saved = on_saved;
    callbacks.federation_not_saved = on_not_saved;
    callbacks.federation_restore_begun = on_begun;
    callbacks.initiate_federate_restore = on_restore;
    callbacks.federation_restored = on_restored;
    callbacks.federation_not_restored = on_not_restored;
    OK(tactus_set_callbacks(federate, &callbacks));
    *log_of(federate) = '\0';
    return federate;
}

static void evoke_all(tactus_federate *federate)
{
    while (tactus_evoke_callback(federate, TACTUS_FOREVER) == TACTUS_OK)
        continue;
}

const char *told(tactus_federate *federate)
{
    static char shown[sizeof logs->text];
    evoke_all(federate);
    memcpy(shown, log_of(federate), sizeof shown);
    *log_of(federate) = '\0';
    return shown;
}

void hand_over(tactus_federate *federate, const char *state)
{
    OK(tactus_federate_save_begun(federate));
    OK(tactus_federate_save_complete(federate, tac_text_bytes(state)));
}

const char *outcome(tactus_federate *const *federates)
{
    enum { STEPS = 4 };
    for (int step = 0; step < STEPS; step++)
        for (tactus_federate *const *each = federates; *each; each++)
            evoke_all(*each);
    for (tactus_federate *const *each = federates + 1; *each; each++)
        told(*each);
    return told(*federates);
}

void save_all(const char *save, tactus_federate *const *federates)
{
    OK(tactus_request_federation_save(*federates, save, UNTIMED));
    HAS(outcome(federates), "save ");
    for (tactus_federate *const *each = federates; *each; each++)
        hand_over(*each, tac_own_name((*each)->member));
    CHECK(strncmp(outcome(federates), "saved ", 6) == 0);
}

void restore_all(const char *save, tactus_federate *const *federates)
{
    OK(tactus_request_federation_restore(*federates, save));
    HAS(outcome(federates), "; restore ");
    for (tactus_federate *const *each = federates; *each; each++)
        OK(tactus_federate_restore_complete(*each));
    CHECK(strncmp(outcome(federates), "restored ", 9) == 0);
}
