#include "base/output_mark.h"

#include "base/fnv.h"
#include "base/previous_file.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { SAMPLE_SIZE = 4096, LOCK_TRIES = 1000, LOCK_INTERVAL_MILLISECONDS = 20 };

void tac_image_output_mark(tac_image *image, tac_output_mark *mark)
{
    TAC_IMAGE(image, mark->size);
    TAC_IMAGE(image, mark->digest);
    TAC_IMAGE_UP_TO(image, mark->is_draft, 1);
}

static bool digest_of(int file, uint64_t size, uint64_t *digest)
{
    char sample[SAMPLE_SIZE];
    size_t count = size < sizeof sample ? size : sizeof sample;
    *digest = TAC_FNV_START;
    for (int last = 0; last < 2; last++) {
        if (pread(file, sample, count, (off_t)(last ? size - count : 0)) != (ssize_t)count)
            return false;
        *digest = tac_fnv(*digest, sample, count);
    }
    return true;
}

tactus_status tac_output_mark_take(tac_output_mark *mark, int file, const char *path,
                                   tac_error *error)
{
    char link[sizeof "/proc/self/fd/2147483647"];
    (void)snprintf(link, sizeof link, "/proc/self/fd/%d", file);
    struct stat facts;
    int reader = open(link, O_RDONLY | O_CLOEXEC);
    bool taken = reader >= 0 && fstat(reader, &facts) == 0 &&
                 digest_of(reader, mark->size = (uint64_t)facts.st_size, &mark->digest);
    if (!taken)
        tac_error_set(error, "%s: cannot be read back: %s", path, strerror(errno));
    if (reader >= 0)
        close(reader);
    return taken ? TACTUS_OK : TACTUS_SYSTEM_ERROR;
}

/* The last attempt's writer may take a moment to die. */
static bool lock(int file)
{
    for (int tries = 0; flock(file, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK; tries++) {
        if (tries == LOCK_TRIES)
            return false;
        (void)poll(NULL, 0, LOCK_INTERVAL_MILLISECONDS);
    }
    return true;
}

static FILE *cut_back(const tac_output_mark *mark, const char *name)
{
    uint64_t digest;
    FILE *stream = fopen(name, "r+e");
    if (!stream || (lock(fileno(stream)) && digest_of(fileno(stream), mark->size, &digest) &&
                    digest == mark->digest && ftruncate(fileno(stream), (off_t)mark->size) == 0))
        return stream;
    (void)fclose(stream);
    return NULL;
}

/* A draft has taken its place if its writer finished before another federate failed. */
tactus_status tac_output_mark_reopen(const tac_output_mark *mark, const char *path,
                                     tac_draft *draft, FILE **stream, tac_error *error)
{
    char *place = mark->is_draft ? realpath(path, NULL) : NULL;
    char *name = place ? tac_format("%s" TAC_PARTIAL_ENDING, place) : NULL;
    if (name && (*stream = cut_back(mark, name))) {
        *draft = (tac_draft){tac_copy_text(path), place, name,
                             fcntl(fileno(*stream), F_DUPFD_CLOEXEC, 0)};
        return TACTUS_OK;
    }
    free(place);
    free(name);
    if ((*stream = cut_back(mark, path)))
        return TACTUS_OK;
    return TAC_FAIL(error, TACTUS_ERROR_READING_FILE,
                    "%s%s: what the run wrote up to its save is gone or changed, or another "
                    "process is writing it",
                    path, mark->is_draft ? TAC_PARTIAL_ENDING : "");
}
