#include "tools/launcher/ledger.h"

#include "base/number.h"
#include "base/replace_file.h"
#include "support/hash.h"
#include "support/output.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <pthread.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { VERSION = 1, KEPT_SAVES = 3, LOCK_TRIES = 100, LOCK_INTERVAL_MILLISECONDS = 20 };

struct tool_ledger {
    tool_federation_file *file;
    tool_ledger_options options;
    tactus_save_series series;
    char *path, *lock_path, *start; /* the last is the label that it resumes from, or null */
    char *samples_path;
    uint64_t start_events, start_samples;
    char fingerprint[sizeof "0123456789abcdef"];
    int lock; /* negative until it is claimed */
    pthread_mutex_t mutex;
    /* Oldest first. Each has its "label"; once it is written, its "file" and the federates that are
     * "absent" from it; and once the recording has reached it, that one's "events". The
     * results' "samples" are as those. */
    json_t *saves;
    json_t *finished; /* an object whose keys are federates */
    bool has_saved, has_warned, is_finished;
    tac_error refusal, failure;
};

static uint64_t hash_file(uint64_t hash, const char *folder, const char *name)
{
    struct stat facts;
    char *path = *name == '/' ? tac_copy_text(name) : tac_format("%s/%s", folder, name);
    if (stat(path, &facts) == 0)
        hash =
            tac_hash_word(tac_hash_word(hash, (uint64_t)facts.st_size), (uint64_t)facts.st_mtime);
    free(path);
    return hash;
}

/* Of a command's other words, nothing tells the inputs from the files that the run writes. */
static bool names_code(const char *word)
{
    const char *ending = strrchr(word, '.');
    return ending && (!strcmp(ending, ".py") || !strcmp(ending, ".fmu") ||
                      !strcmp(ending, ".jar") || !strcmp(ending, ".sh"));
}

static uint64_t hash_federate(uint64_t hash, const tool_federate_entry *entry)
{
    hash = tac_hash_text(tac_hash_text(hash, entry->name), entry->directory);
    if (!entry->marks_lines)
        hash = hash_file(hash, entry->directory, entry->program);
    for (size_t i = 0; i < entry->command.count; i++) {
        const char *word = entry->command.items[i];
        hash = tac_hash_text(hash, word);
        if (names_code(word))
            hash = hash_file(hash, entry->directory, word);
    }
    for (size_t i = 0; i < entry->environment.count; i++)
        hash = tac_hash_text(hash, entry->environment.items[i]);
    return hash;
}

static uint64_t fingerprint_of(const tool_federation_file *file, const char *record)
{
    uint64_t hash = tac_hash_text(0, record ? record : "");
    hash = tac_hash_text(hash, file->restore_label ? file->restore_label : "");
    for (size_t i = 0; file->wanted.results && i < file->results.count; i++)
        hash = tac_hash_text(hash, file->results.items[i].name);
    for (size_t i = 0; i < file->federates.count; i++)
        if (!file->federates.items[i].optional)
            hash = hash_federate(hash, &file->federates.items[i]);
    return hash;
}

static char *path_of(const char *folder, const char *federation)
{
    tac_buffer name = {0};
    for (const unsigned char *at = (const unsigned char *)federation; *at; at++)
        tac_append_format(&name, *at >= 0x80 || isalnum(*at) || strchr("-_", *at) ? "%c" : "%%%02X",
                          *at);
    char *path = tac_format("%s/%.*s.run", folder, (int)name.size, (const char *)name.data);
    tac_buffer_release(&name);
    return path;
}

static const char *text_of(const json_t *save, const char *key)
{
    return json_string_value(json_object_get(save, key));
}

/* Null until the save is written. */
static char *file_of(const tool_ledger *self, const json_t *save)
{
    const char *name = text_of(save, "file");
    return name && !strchr(name, '/') ? tac_format("%s/%s", self->options.folder, name) : NULL;
}

/* A federate that has died or failed is absent from later saves too, and they are then worthless.
 */
static bool is_usable(const tool_ledger *self, const json_t *save)
{
    const char *name;
    json_t *unused;
    json_object_foreach(json_object_get(save, "absent"), name,
                        unused) if (!json_object_get(self->finished, name)) return false;
    return text_of(save, "label") && text_of(save, "file") &&
           (!self->options.record || json_object_get(save, "events")) &&
           (!self->file->wanted.results || json_object_get(save, "samples"));
}

static tactus_status write_ledger(tool_ledger *self, tac_error *error)
{
    json_t *whole = json_pack("{s:i, s:s, s:O, s:O}", "version", VERSION, "fingerprint",
                              self->fingerprint, "finished", self->finished, "saves", self->saves);
    char *text = json_dumps(whole, JSON_INDENT(1));
    tactus_status status = tac_replace_file(self->path, tac_text_bytes(text), error);
    free(text);
    json_decref(whole);
    return status;
}

/* Takes a save off the ledger. Its file must outlast the last ledger that names it. */
static void drop(tool_ledger *self, size_t index, tac_words *files)
{
    char *file = file_of(self, json_array_get(self->saves, index));
    if (file)
        tac_words_add(files, file);
    json_array_remove(self->saves, index);
}

static tactus_status write_and_remove(tool_ledger *self, tac_words *files, tac_error *error)
{
    tactus_status status = write_ledger(self, error);
    for (size_t i = 0; status == TACTUS_OK && i < files->count; i++)
        (void)unlink(files->items[i]);
    tac_words_release(files);
    return status;
}

/* Ends a change, with the mutex held. The last few that are usable stay, and as many newer ones,
 * which may yet become so. */
static void settle(tool_ledger *self)
{
    tac_words files = {0};
    size_t usable = 0, waiting = 0;
    for (size_t i = json_array_size(self->saves); i-- > 0;) {
        const json_t *save = json_array_get(self->saves, i);
        if (is_usable(self, save) ? ++usable > KEPT_SAVES : usable || ++waiting > KEPT_SAVES)
            drop(self, i, &files);
    }
    tac_error error;
    if (write_and_remove(self, &files, &error) != TACTUS_OK && !self->has_warned) {
        self->has_warned = true;
        tac_say("warning: %s; a restart would go on from an earlier save", error.message);
    }
    pthread_mutex_unlock(&self->mutex);
}

static json_t *entry_of(tool_ledger *self, const char *label)
{
    size_t index;
    json_t *save;
    json_array_foreach(self->saves, index,
                       save) if (tac_bytes_equal(tac_text_bytes(text_of(save, "label")),
                                                 tac_text_bytes(label))) return save;
    save = json_pack("{s:s}", "label", label);
    json_array_append_new(self->saves, save);
    return save;
}

static bool holds(const tactus_series_save *save, const char *name)
{
    for (size_t i = 0; i < save->federate_count; i++)
        if (strcmp(save->names[i], name) == 0)
            return true;
    return false;
}

/* A federate on a standard API chooses its own name, so those can only be counted. Gives how many
 * more the save has than the file can account for, and one of them. */
static ptrdiff_t count_strangers(const tool_ledger *self, const tactus_series_save *save,
                                 const char **stranger)
{
    ptrdiff_t count = 0;
    for (size_t i = 0; i < save->federate_count; i++)
        if (!tool_federation_file_has(self->file, save->names[i])) {
            *stranger = save->names[i];
            count++;
        }
    for (size_t i = 0; i < self->file->federates.count; i++) {
        const tool_federate_entry *entry = &self->file->federates.items[i];
        count -= entry->standard && !holds(save, entry->name) &&
                 !json_object_get(self->finished, entry->name);
    }
    return count;
}

static const char *refuse(const tactus_series_save *save, void *context)
{
    tool_ledger *self = context;
    const char *name = NULL;
    pthread_mutex_lock(&self->mutex);
    bool has_stranger = count_strangers(self, save, &name) > 0;
    pthread_mutex_unlock(&self->mutex);
    if (has_stranger)
        return TAC_FAIL(&self->refusal, self->refusal.message,
                        "'%s' is no federate of the file, and could not be started again", name);
    for (size_t i = 0; i < save->federate_count; i++)
        for (size_t k = 0; !save->state_sizes[i] && k < self->file->federates.count; k++) {
            const tool_federate_entry *entry = &self->file->federates.items[k];
            if (!entry->stateless && !entry->standard && strcmp(entry->name, save->names[i]) == 0)
                return TAC_FAIL(&self->refusal, self->refusal.message,
                                "'%s' handed over no state; if it has none, or keeps it by itself, "
                                "give it 'stateless: true' in the file",
                                entry->name);
        }
    return NULL;
}

static void note_made(const tactus_series_save *save, void *context)
{
    tool_ledger *self = context;
    pthread_mutex_lock(&self->mutex);
    bool has_all_standard = count_strangers(self, save, &(const char *){NULL}) == 0;
    json_t *absent = json_object(), *entry = entry_of(self, save->label);
    for (size_t i = 0; i < self->file->federates.count; i++) {
        const tool_federate_entry *federate = &self->file->federates.items[i];
        bool is_renamed = federate->standard && has_all_standard &&
                          !json_object_get(self->finished, federate->name);
        if (!federate->optional && !is_renamed && !holds(save, federate->name))
            json_object_set_new(absent, federate->name, json_true());
    }
    json_object_set_new(entry, "file", tac_json_text(strrchr(save->path, '/') + 1));
    json_object_set_new(entry, "absent", absent);
    self->has_saved = true;
    settle(self);
}

static void note_failed(const char *label, const char *reason, void *context)
{
    (void)label;
    tac_error_set(&((tool_ledger *)context)->failure, "%s", reason);
}

void tool_ledger_note_finished(tool_ledger *ledger, const char *federate)
{
    pthread_mutex_lock(&ledger->mutex);
    json_object_set_new(ledger->finished, federate, json_true());
    /* Thousands may end together, and the file is synced only if that makes a save usable. */
    const json_t *last = json_array_get(ledger->saves, json_array_size(ledger->saves) - 1);
    if (json_object_get(json_object_get(last, "absent"), federate) && is_usable(ledger, last))
        settle(ledger);
    else
        pthread_mutex_unlock(&ledger->mutex);
}

void tool_ledger_note_recorded(const char *label, uint64_t events, void *ledger)
{
    tool_ledger *self = ledger;
    pthread_mutex_lock(&self->mutex);
    json_object_set_new(entry_of(self, label), "events", json_integer((json_int_t)events));
    settle(self);
}

void tool_ledger_note_sampled(tool_ledger *ledger, const char *label, uint64_t samples)
{
    pthread_mutex_lock(&ledger->mutex);
    json_object_set_new(entry_of(ledger, label), "samples", json_integer((json_int_t)samples));
    settle(ledger);
}

uint64_t tool_ledger_samples(const tool_ledger *ledger)
{
    return ledger->start_samples;
}

const char *tool_ledger_samples_path(const tool_ledger *ledger)
{
    return ledger->samples_path;
}

static bool can_start_from(const tool_ledger *self, const json_t *save)
{
    char *file = is_usable(self, save) ? file_of(self, save) : NULL;
    bool exists = file && access(file, F_OK) == 0;
    free(file);
    return exists;
}

/* The federates that are in the chosen save have not finished after all. */
static void choose_start(tool_ledger *self)
{
    size_t count = json_array_size(self->saves);
    while (count && !can_start_from(self, json_array_get(self->saves, count - 1)))
        count--;
    const json_t *save = count ? json_array_get(self->saves, count - 1) : NULL;
    json_object_clear(self->finished);
    if (!save)
        return;
    json_object_update(self->finished, json_object_get(save, "absent"));
    self->file->restore_label = self->start = tac_copy_text(text_of(save, "label"));
    self->start_events = (uint64_t)json_integer_value(json_object_get(save, "events"));
    self->start_samples = (uint64_t)json_integer_value(json_object_get(save, "samples"));
    self->has_saved = true;
}

static bool read_ledger(tool_ledger *self, tac_error *cause)
{
    json_error_t error;
    json_t *whole = json_load_file(self->path, 0, &error), *saves = NULL, *finished = NULL;
    int version = 0;
    const char *fingerprint = NULL;
    bool is_whole = whole &&
                    json_unpack(whole, "{s:i, s:s, s:o, s:o}", "version", &version, "fingerprint",
                                &fingerprint, "saves", &saves, "finished", &finished) == 0 &&
                    version == VERSION && json_array_extend(self->saves, saves) == 0 &&
                    json_object_update(self->finished, finished) == 0;
    bool fits = is_whole && (!json_array_size(saves) || !strcmp(fingerprint, self->fingerprint));
    json_decref(whole);
    if (!fits)
        return TAC_FAIL(cause, false, "%s: %s; remove this file to start afresh", self->path,
                        is_whole ? "an unfinished run has its saves here, and had other programs, "
                                   "commands, results, --record or --restore"
                                 : "this list of a run's saves is damaged, or of another version");
    choose_start(self);
    return true;
}

tool_ledger *tool_ledger_open(tool_federation_file *file, tool_ledger_options options,
                              tac_error *cause)
{
    tool_ledger *self = TAC_NEW(tool_ledger);
    *self = (tool_ledger){file,
                          options,
                          {sizeof self->series, file->federation, options.period, self, refuse,
                           note_made, note_failed},
                          .path = path_of(options.folder, file->federation),
                          .lock = -1,
                          .mutex = PTHREAD_MUTEX_INITIALIZER,
                          .saves = json_array(),
                          .finished = json_object()};
    self->lock_path = tac_format("%s.lock", self->path);
    self->samples_path = tac_format("%s.samples", self->path);
    (void)snprintf(self->fingerprint, sizeof self->fingerprint, "%016" PRIx64,
                   fingerprint_of(file, options.record));
    file->series = &self->series;
    if (!options.resumes || access(self->path, F_OK) != 0 || read_ledger(self, cause))
        return self;
    tool_ledger_free(self);
    return NULL;
}

bool tool_ledger_resumes(const tool_ledger *ledger, uint64_t *events)
{
    *events = ledger->start_events;
    return ledger->start != NULL;
}

/* A run that has just been killed may hold it for a moment more. */
static tactus_status lock(tool_ledger *self, tac_error *cause)
{
    int file = open(self->lock_path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (file < 0)
        return TAC_FAIL(cause, TACTUS_COULD_NOT_OPEN_FILE, "%s: cannot be written: %s",
                        self->lock_path, strerror(errno));
    for (int tries = 0; flock(file, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK; tries++) {
        if (tries == LOCK_TRIES) {
            close(file);
            return TAC_FAIL(cause, TACTUS_COULD_NOT_OPEN_FILE,
                            "%s: another run of '%s' is saving here; give this one its own --saves",
                            self->options.folder, self->file->federation);
        }
        (void)poll(NULL, 0, LOCK_INTERVAL_MILLISECONDS);
    }
    self->lock = file;
    return TACTUS_OK;
}

/* The files are about to be cut back, which leaves the later saves with nothing to go on from. */
tactus_status tool_ledger_claim(tool_ledger *ledger, tac_error *cause)
{
    TAC_TRY(lock(ledger, cause));
    tac_words files = {0};
    pthread_mutex_lock(&ledger->mutex);
    for (size_t i = json_array_size(ledger->saves); i-- > 0;) {
        const char *label = text_of(json_array_get(ledger->saves, i), "label");
        if (label && ledger->start && strcmp(label, ledger->start) == 0)
            break;
        drop(ledger, i, &files);
    }
    tactus_status status = write_and_remove(ledger, &files, cause);
    pthread_mutex_unlock(&ledger->mutex);
    return status;
}

/* Another rank may have opened the ledger while the last attempt was still writing a save. */
bool tool_ledger_has_resumed(const tool_ledger *ledger)
{
    if (ledger->lock >= 0)
        return ledger->start != NULL;
    json_t *whole = json_load_file(ledger->path, 0, NULL);
    bool has_saves = json_array_size(json_object_get(whole, "saves")) > 0;
    json_decref(whole);
    return has_saves;
}

bool tool_ledger_finish(tool_ledger *ledger, tac_error *cause)
{
    if (ledger->lock < 0)
        return true;
    ledger->is_finished = true;
    (void)unlink(ledger->path);
    (void)unlink(ledger->samples_path);
    (void)unlink(ledger->lock_path);
    return ledger->has_saved || !*ledger->failure.message ||
           TAC_FAIL(cause, false, "the run has ended, and none of its saves was made: %s",
                    ledger->failure.message);
}

bool tool_ledger_is_blank(const tool_ledger *ledger)
{
    return ledger->lock >= 0 && !ledger->has_saved && !*ledger->failure.message;
}

void tool_ledger_give_up(tool_ledger *ledger)
{
    ledger->is_finished = true;
}

bool tool_ledger_is_finished(const tool_ledger *ledger)
{
    return ledger->is_finished;
}

void tool_ledger_free(tool_ledger *ledger)
{
    if (!ledger)
        return;
    if (ledger->lock >= 0)
        close(ledger->lock);
    ledger->file->series = NULL;
    if (ledger->start)
        ledger->file->restore_label = NULL;
    json_decref(ledger->saves);
    json_decref(ledger->finished);
    free(ledger->path);
    free(ledger->lock_path);
    free(ledger->samples_path);
    free(ledger->start);
    free(ledger);
}
