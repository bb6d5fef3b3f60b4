#include "base/output_file.h"

#include "base/image.h"
#include "base/memory.h"
#include "base/output_mark.h"
#include "base/previous_file.h"
#include "base/replace_file.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <sys/file.h>
#include <sys/queue.h>
#include <sys/stat.h>
#include <unistd.h>

struct tac_output {
    char *path; /* for messages */
    tac_output_kind kind;
    FILE *stream;
    int fault; /* the errno of the first write that failed */
    pid_t process;
    bool is_resumed;
    bool waits;      /* for its mark, and meanwhile writes to the null device */
    tac_draft draft; /* at most one of these two is in use */
    tac_previous previous;
    LIST_ENTRY(tac_output) link;
};

static LIST_HEAD(, tac_output) open_outputs = LIST_HEAD_INITIALIZER(open_outputs);
static pthread_mutex_t list_lock = PTHREAD_MUTEX_INITIALIZER;

static _Atomic enum { AWAITED, EXPECTED, TAKEN } marks_are;

static bool may_restart(void)
{
    const char *value = getenv(TAC_OUTPUTS_VARIABLE);
    return value && *value;
}

static bool is_resuming(void)
{
    const char *value = getenv(TAC_OUTPUTS_VARIABLE);
    return value && strcmp(value, "resume") == 0 && marks_are != TAKEN;
}

static tactus_status report(const tac_output *output, tac_error *error)
{
    if (!output->fault)
        return TACTUS_OK;
    return TAC_FAIL(error, TACTUS_SYSTEM_ERROR, "%s: cannot be written: %s", output->path,
                    strerror(output->fault));
}

static void check(tac_output *output, bool done)
{
    if (!done && !output->fault)
        output->fault = errno ? errno : EIO;
}

/* Gives the draft a name that a user can find after a crash, unless a live run has that name. */
static void name_as_partial(tac_draft *draft)
{
    char *name = tac_format("%s" TAC_PARTIAL_ENDING, draft->place);
    int other = open(name, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if ((other < 0 || flock(other, LOCK_EX | LOCK_NB) == 0) && rename(draft->name, name) == 0) {
        free(draft->name);
        draft->name = name;
    } else {
        free(name);
    }
    if (other >= 0)
        close(other);
}

static tactus_status open_file(tac_output *output, FILE **stream, tac_error *error)
{
    struct stat facts;
    const char *path = output->path;
    int file;
    if (output->kind == TAC_OUTPUT_LOG)
        TAC_TRY(tac_previous_keep(&output->previous, path, NULL, error));
    if ((output->kind != TAC_OUTPUT_LOG && tac_is_replaceable(path)) ||
        (output->kind == TAC_OUTPUT_WHOLE && lstat(path, &facts) != 0 && errno == ENOENT)) {
        TAC_TRY(tac_draft_open(&output->draft, path, error));
        if (output->kind == TAC_OUTPUT_RESULTS)
            name_as_partial(&output->draft);
        file = fcntl(output->draft.file, F_DUPFD_CLOEXEC, 0);
    } else {
        file = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    }
    if (file >= 0 && may_restart()) /* the next attempt waits until this one has gone */
        (void)flock(file, LOCK_EX | LOCK_NB);
    if (file >= 0 && (*stream = fdopen(file, "w")))
        return TACTUS_OK;
    tac_error_set(error, "%s: cannot be written: %s", path, strerror(errno));
    if (file >= 0)
        close(file);
    tac_draft_abandon(&output->draft);
    tac_previous_restore(&output->previous, false, error);
    return TACTUS_COULD_NOT_OPEN_FILE;
}

static tactus_status open_stream(tac_output *output, tac_error *error)
{
    struct stat facts;
    output->waits = output->kind != TAC_OUTPUT_WHOLE && is_resuming() &&
                    (stat(output->path, &facts) != 0 || S_ISREG(facts.st_mode)) &&
                    (output->stream = fopen("/dev/null", "we"));
    return output->waits ? TACTUS_OK : open_file(output, &output->stream, error);
}

tactus_status tac_output_open(const char *path, tac_output_kind kind, tac_output **output,
                              tac_error *error)
{
    bool is_standard = strcmp(path, "-") == 0;
    tac_output *self = TAC_NEW(tac_output);
    self->path = tac_copy_text(is_standard ? "standard output" : path);
    self->kind = kind;
    self->stream = is_standard ? stdout : NULL;
    self->process = getpid();
    tactus_status status = is_standard ? TACTUS_OK : open_stream(self, error);
    *output = status == TACTUS_OK ? self : NULL;
    if (status != TACTUS_OK) {
        free(self->path);
        free(self);
        return status;
    }
    pthread_mutex_lock(&list_lock);
    LIST_INSERT_HEAD(&open_outputs, self, link);
    pthread_mutex_unlock(&list_lock);
    return TACTUS_OK;
}

FILE *tac_output_stream(const tac_output *output)
{
    return output->stream;
}

tactus_status tac_output_write(tac_output *output, tactus_bytes bytes, tac_error *error)
{
    check(output, !bytes.size || fwrite(bytes.data, bytes.size, 1, output->stream) == 1);
    return report(output, error);
}

static void flush(tac_output *output, bool to_disk)
{
    errno = 0;
    check(output, fflush(output->stream) == 0 && !ferror(output->stream));
    if (to_disk && !output->fault)
        check(output, fsync(fileno(output->stream)) == 0);
}

tactus_status tac_output_sync(tac_output *output, tac_error *error)
{
    flush(output, output->draft.path || output->previous.place);
    return report(output, error);
}

/* The draft forgets its file, which thus stays. */
static void keep_partial(tac_draft *draft, tac_error *error)
{
    struct stat facts;
    tac_error_set(error, "%s; %s is as it was", error->message, draft->path);
    if (fstat(draft->file, &facts) != 0 || facts.st_size == 0)
        return;
    tac_error_set(error, "%s, and this run's is %s", error->message, draft->name);
    close(draft->file);
    draft->file = -1;
}

static tactus_status settle(tac_output *output, tactus_status outcome, tac_error *error)
{
    if (outcome == TACTUS_OK && output->waits && marks_are == AWAITED)
        return TAC_FAIL(error, TACTUS_ERROR_READING_FILE,
                        "%s: the run has started again from a save, which does not hold this file",
                        output->path);
    if (outcome == TACTUS_OK)
        outcome = report(output, error);
    /* A killed attempt may have kept an earlier file. */
    if (output->is_resumed && output->kind == TAC_OUTPUT_LOG && !output->fault &&
        !output->previous.place)
        output->previous.place = realpath(output->path, NULL);
    if (output->fault)
        tac_previous_restore(&output->previous, true, error);
    else
        tac_previous_remove(&output->previous);
    if (output->draft.path && outcome == TACTUS_OK)
        return tac_draft_commit(&output->draft, error);
    if (output->draft.path && output->kind == TAC_OUTPUT_RESULTS)
        keep_partial(&output->draft, error);
    tac_draft_abandon(&output->draft);
    return outcome;
}

tactus_status tac_output_close(tac_output *output, tactus_status outcome, tac_error *error)
{
    if (!output)
        return outcome;
    pthread_mutex_lock(&list_lock);
    LIST_REMOVE(output, link);
    pthread_mutex_unlock(&list_lock);
    flush(output, output->previous.place != NULL);
    if (output->stream != stdout)
        check(output, fclose(output->stream) == 0);
    outcome = settle(output, outcome, error);
    free(output->path);
    free(output);
    return outcome;
}

static tactus_status mark(tac_output *output, tac_image *marks, tac_error *error)
{
    struct stat facts;
    int file = fileno(output->stream);
    if (output->kind == TAC_OUTPUT_WHOLE || output->stream == stdout || fstat(file, &facts) != 0 ||
        !S_ISREG(facts.st_mode))
        return TACTUS_OK;
    flush(output, true);
    TAC_TRY(report(output, error));
    tac_output_mark place = {.is_draft = output->draft.path != NULL};
    TAC_TRY(tac_output_mark_take(&place, file, output->path, error));
    tac_image_bytes(marks, tac_text_bytes(output->path));
    tac_image_output_mark(marks, &place);
    return TACTUS_OK;
}

tactus_status tac_outputs_mark(tac_buffer *marks, tac_error *error)
{
    tactus_status status = TACTUS_OK;
    pthread_mutex_lock(&list_lock);
    for (tac_output *output = may_restart() ? LIST_FIRST(&open_outputs) : NULL; output && !status;
         output = LIST_NEXT(output, link))
        status = mark(output, &(tac_image){marks}, error);
    pthread_mutex_unlock(&list_lock);
    return status;
}

void tac_outputs_expect_marks(void)
{
    if (is_resuming())
        marks_are = EXPECTED;
}

/* The stream stays the same, since its writer may hold it. */
static tactus_status resume(tac_output *output, tactus_bytes marks, tac_error *error)
{
    tac_image image = tac_image_of(marks);
    tac_output_mark place = {0};
    for (bool found = false; !found;) {
        found = tac_bytes_equal(tac_image_bytes(&image, marks), tac_text_bytes(output->path));
        tac_image_output_mark(&image, &place);
        if (image.input.failed)
            return TAC_FAIL(error, TACTUS_ERROR_READING_FILE,
                            "%s: the saved run did not write this file", output->path);
    }
    FILE *stream;
    TAC_TRY(place.size
                ? tac_output_mark_reopen(&place, output->path, &output->draft, &stream, error)
                : open_file(output, &stream, error));
    flush(output, false);
    check(output, dup3(fileno(stream), fileno(output->stream), O_CLOEXEC) >= 0);
    (void)fclose(stream);
    check(output, fseeko(output->stream, 0, SEEK_END) == 0);
    output->waits = false;
    output->is_resumed = true;
    return report(output, error);
}

tactus_status tac_outputs_resume(tactus_bytes marks, tac_error *error)
{
    tactus_status status = TACTUS_OK;
    pthread_mutex_lock(&list_lock);
    for (tac_output *output = LIST_FIRST(&open_outputs); output && !status;
         output = LIST_NEXT(output, link))
        status = output->waits ? resume(output, marks, error) : TACTUS_OK;
    marks_are = TAKEN;
    pthread_mutex_unlock(&list_lock);
    return status;
}

/* A program may return from main with its simulator unfinished, and exit() then completes its
 * streams. Its results must not stay behind in a draft, with the last run's under their name. */
__attribute__((destructor)) static void settle_at_exit(void)
{
    if (pthread_mutex_trylock(&list_lock) != 0)
        return;
    for (tac_output *output = LIST_FIRST(&open_outputs); output; output = LIST_NEXT(output, link)) {
        if (output->process != getpid() || output->kind == TAC_OUTPUT_WHOLE)
            continue;
        tac_error unheeded = {""};
        flush(output, output->previous.place != NULL);
        (void)settle(output, ftell(output->stream) > 0 ? TACTUS_OK : TACTUS_SYSTEM_ERROR,
                     &unheeded);
    }
    pthread_mutex_unlock(&list_lock);
}
