/* A sweep's plan, and the records of its runs. */
#include "tools/sweep/sweep.h"

#include "base/output_file.h"
#include "base/text_file.h"
#include "support/hash.h"
#include "support/output.h"
#include "support/paths.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { FORMAT_VERSION = 1, LARGEST_FILE = 4 << 20, CHUNK = 1 << 16 };

uint64_t tool_sweep_seed(const tool_sweep *sweep, size_t run)
{
    /* 49 bits are at most 15 digits, which a spreadsheet keeps. */
    return tac_hash_word(tac_hash_word(0, sweep->seed), run % sweep->replications) >> 15;
}

const char *tool_sweep_value(const tool_sweep *sweep, size_t case_index, size_t parameter)
{
    const tool_parameter *declared = &sweep->file->parameters.items[parameter];
    for (size_t i = 0; i < sweep->cases.columns.count; i++) {
        const tool_case_column *column = &sweep->cases.columns.items[i];
        if (strcmp(column->name, declared->name) == 0 && tool_case_value(column, case_index))
            return tool_case_value(column, case_index);
    }
    return declared->value;
}

const char *tool_sweep_cause(const tool_sweep *sweep, size_t run)
{
    return json_string_value(json_object_get(sweep->records[run], "cause"));
}

char *tool_sweep_run_folder(const tool_sweep *sweep, size_t run)
{
    return tac_format("%s/%zu-%zu", sweep->runs_folder, run / sweep->replications + 1,
                      run % sweep->replications + 1);
}

static char *record_path(const tool_sweep *sweep, size_t run)
{
    char *folder = tool_sweep_run_folder(sweep, run), *path = tac_format("%s/run.json", folder);
    free(folder);
    return path;
}

static tool_federation_file *read_with(const tool_sweep *sweep, tool_file_wishes wanted,
                                       tac_error *error)
{
    tac_yaml yaml;
    if (!tac_yaml_parse(&yaml, sweep->path, tac_buffer_bytes(&sweep->text), error))
        return NULL;
    tool_federation_file *file = tool_federation_file_take(yaml, sweep->path, wanted);
    if (!file)
        return NULL;
    file->wanted = (tool_file_wishes){0};
    if (!sweep->until || tool_federation_file_set_until(file, sweep->until, error))
        return file;
    tool_federation_file_free(file);
    return NULL;
}

tool_federation_file *tool_sweep_read_file(const tool_sweep *sweep, size_t run, tac_error *error)
{
    tac_words settings = {0};
    for (const char *const *setting = sweep->settings; setting && *setting; setting++)
        tac_words_add(&settings, tac_copy_text(*setting));
    for (size_t i = 0; i < sweep->cases.columns.count; i++) {
        const tool_case_column *column = &sweep->cases.columns.items[i];
        const char *value = tool_case_value(column, run / sweep->replications);
        if (value)
            tac_words_add(&settings, tac_format("%s=%s", column->name, value));
    }
    char *seed = tac_format("%" PRIu64, tool_sweep_seed(sweep, run));
    tool_federation_file *file = read_with(
        sweep, (tool_file_wishes){.settings = (const char *const *)settings.items, .seed = seed},
        error);
    free(seed);
    tac_words_release(&settings);
    return file;
}

static uint64_t hash_file(uint64_t hash, const char *path)
{
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rbe") : NULL;
    if (!file)
        return hash;
    char chunk[CHUNK];
    for (size_t size; (size = fread(chunk, 1, sizeof chunk, file)) > 0;)
        hash = tac_hash_bytes(hash, chunk, size);
    (void)fclose(file);
    return hash;
}

/* Any other word may name a file that the run writes. */
static bool names_code(const char *word)
{
    static const char *const suffixes[] = {".py", ".fmu", ".sh", ".jar", ".jl", ".m", ".R", ".js"};
    const char *suffix = strrchr(word, '.');
    for (size_t i = 0; suffix && i < TAC_COUNT(suffixes); i++)
        if (strcmp(suffix, suffixes[i]) == 0)
            return true;
    return false;
}

static uint64_t hash_model(const tool_sweep *sweep)
{
    uint64_t hash = tac_hash_bytes(0, sweep->text.data, sweep->text.size);
    hash = tac_hash_text(hash, sweep->until ? sweep->until : "");
    for (size_t i = 0; i < sweep->file->federates.count; i++) {
        const tool_federate_entry *entry = &sweep->file->federates.items[i];
        /* What comes from the PATH, such as Python, may differ between a cluster's machines. */
        if (strchr(entry->command.items[0], '/') ||
            strncmp(entry->program, entry->directory, strlen(entry->directory)) == 0)
            hash = hash_file(hash, entry->program);
        for (size_t k = 1; k < entry->command.count; k++) {
            char *path = tac_path_from(entry->directory, entry->command.items[k]);
            hash = names_code(path) ? hash_file(hash, path) : hash;
            free(path);
        }
    }
    return hash;
}

/* Of all that is known to decide a run's results. */
static json_t *fingerprint(const tool_sweep *sweep, size_t run)
{
    uint64_t hash = tac_hash_word(sweep->model_hash, tool_sweep_seed(sweep, run));
    for (size_t i = 0; i < sweep->file->parameters.count; i++)
        hash = tac_hash_text(hash, tool_sweep_value(sweep, run / sweep->replications, i));
    return json_sprintf("%016" PRIx64, hash);
}

bool tool_sweep_write_record(const tool_sweep *sweep, size_t run, json_t *results,
                             const char *cause, tac_error *error)
{
    json_t *record = json_pack("{s:i, s:o, s:s, s:o, s:O?}", "version", FORMAT_VERSION,
                               "fingerprint", fingerprint(sweep, run), "job", sweep->placement.job,
                               "cause", tac_json_text(cause), "results", results);
    /* One that is cut short is no JSON, and its run is made again. So no sync is needed. */
    char *path = record_path(sweep, run);
    bool written = json_dump_file(record, path, JSON_COMPACT) == 0 ||
                   TAC_FAIL(error, false, "%s cannot be written: %s", path, strerror(errno));
    free(path);
    json_decref(record);
    return written;
}

static json_t *load_record(const tool_sweep *sweep, size_t run)
{
    char *path = record_path(sweep, run);
    json_t *record = json_load_file(path, 0, NULL);
    free(path);
    return record;
}

static bool fits(const tool_sweep *sweep, size_t run, const json_t *record)
{
    json_t *own = fingerprint(sweep, run);
    bool is_same = json_integer_value(json_object_get(record, "version")) == FORMAT_VERSION &&
                   json_equal(own, json_object_get(record, "fingerprint"));
    json_decref(own);
    return is_same;
}

static bool is_failure(const json_t *record)
{
    return json_is_string(json_object_get(record, "cause"));
}

bool tool_sweep_take_record(tool_sweep *sweep, size_t run)
{
    json_t *record = load_record(sweep, run);
    const char *job = json_string_value(json_object_get(record, "job"));
    /* An earlier job's failure is about to be tried again by the rank that it falls to. */
    if (!job || !fits(sweep, run, record) ||
        (is_failure(record) && strcmp(job, sweep->placement.job) != 0)) {
        json_decref(record);
        return false;
    }
    sweep->records[run] = record;
    sweep->done++;
    sweep->failed += is_failure(record);
    return true;
}

static bool take_earlier_records(tool_sweep *sweep, tac_error *error)
{
    for (size_t run = 0; run < sweep->count; run++) {
        json_t *record = load_record(sweep, run);
        if (!record || is_failure(record)) {
            json_decref(record);
            continue;
        }
        sweep->records[run] = record;
        sweep->kept = ++sweep->done;
        if (!fits(sweep, run, record))
            return TAC_FAIL(error, false,
                            "%s has the runs of a sweep with another file, program, seed or other "
                            "values; name another folder, or remove it",
                            sweep->folder);
    }
    return true;
}

static bool claim_folder(tool_sweep *sweep, tac_error *error)
{
    char *path = tac_format("%s/runs/", sweep->folder);
    int obstacle = 0;
    for (char *slash = path; (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        if (mkdir(path, 0777) != 0 && errno != EEXIST && !obstacle)
            obstacle = errno;
    }
    sweep->runs_folder = tac_real_folder(path);
    free(path);
    if (!sweep->runs_folder)
        return TAC_FAIL(error, false, "the folder %s cannot be made: %s", sweep->folder,
                        strerror(obstacle ? obstacle : errno));
    path = tac_format("%s/.lock-%zu", sweep->runs_folder, sweep->placement.rank);
    sweep->lock = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    free(path);
    if (sweep->lock < 0)
        return TAC_FAIL(error, false, "%s cannot be written: %s", sweep->folder, strerror(errno));
    /* Some shared file systems have no locks, and the sweep then goes without. */
    return flock(sweep->lock, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK ||
           TAC_FAIL(error, false, "another sweep is writing to %s", sweep->folder);
}

/* A wrong name would fail every run, so it is refused at once. A wrong value fails only its own. */
static bool check_names(const tool_sweep *sweep, tac_error *error)
{
    tac_words settings = {0};
    for (const char *const *setting = sweep->settings; setting && *setting; setting++)
        tac_words_add(&settings, tac_copy_text(*setting));
    for (size_t i = 0; i < sweep->cases.columns.count; i++) {
        const char *name = sweep->cases.columns.items[i].name, *value = "";
        for (size_t k = 0; k < sweep->file->parameters.count; k++)
            if (strcmp(sweep->file->parameters.items[k].name, name) == 0)
                value = sweep->file->parameters.items[k].value;
        tac_words_add(&settings, tac_format("%s=%s", name, value));
    }
    tool_federation_file *file = read_with(
        sweep, (tool_file_wishes){.settings = (const char *const *)settings.items}, error);
    bool ok = file != NULL;
    tool_federation_file_free(file);
    tac_words_release(&settings);
    return ok;
}

bool tool_sweep_open(tool_sweep *sweep, tac_error *error)
{
    if (sweep->replications > TOOL_MOST_RUNS / sweep->cases.count)
        return TAC_FAIL(error, false, "the sweep is over the limit of %d runs", TOOL_MOST_RUNS);
    sweep->count = sweep->cases.count * sweep->replications;
    sweep->records = tac_allocate(sweep->count, sizeof(json_t *));
    if (!tool_placement_read(&sweep->placement, error) ||
        tac_read_file(sweep->path, LARGEST_FILE, &sweep->text, error) != TACTUS_OK ||
        !(sweep->file = read_with(sweep, (tool_file_wishes){.settings = sweep->settings}, error)) ||
        !check_names(sweep, error))
        return false;
    sweep->model_hash = hash_model(sweep);
    return claim_folder(sweep, error) && take_earlier_records(sweep, error);
}

void tool_sweep_close(tool_sweep *sweep)
{
    for (size_t run = 0; run < sweep->count; run++)
        json_decref(sweep->records[run]);
    if (sweep->lock >= 0)
        close(sweep->lock);
    free(sweep->records);
    free(sweep->runs_folder);
    tool_federation_file_free(sweep->file);
    tac_buffer_release(&sweep->text);
}
