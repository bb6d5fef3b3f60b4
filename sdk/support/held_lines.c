#include "support/held_lines.h"

#include "base/clock.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

/* The first lines are not held, so that a short run's file is always up to date. */
enum { MOST_FILES = 64, BATCH_SIZE = 1 << 16, UNHELD_LINES = 1000 };
#define LONGEST_HOLD (10 * TAC_MILLISECOND)

typedef struct held_file {
    FILE *target; /* the child's; null once the stream is closed */
    uint64_t lines;
    int64_t deadline;
    /* A batch has its place in the file, so it does no harm if both processes write it. */
    char path[PATH_MAX];
    ino_t inode;
    volatile off_t offset;
    volatile size_t size;
    char data[BATCH_SIZE];
} held_file;

static struct held_files {
    size_t count;
    held_file files[MOST_FILES];
} * shared;

void tac_held_lines_begin(void)
{
    void *memory =
        mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    shared = memory == MAP_FAILED ? NULL : memory;
}

/* The child may have overwritten any of this before it crashed. */
static void write_rest(held_file *self)
{
    struct stat facts;
    if (!self->size || self->size > BATCH_SIZE || !memchr(self->path, 0, sizeof self->path))
        return;
    int file = open(self->path, O_WRONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0)
        return;
    if (fstat(file, &facts) == 0 && facts.st_ino == self->inode && self->offset <= facts.st_size)
        (void)!pwrite(file, self->data, self->size, self->offset);
    close(file);
}

void tac_held_lines_end(void)
{
    for (size_t i = 0; shared && i < shared->count && i < MOST_FILES; i++)
        write_rest(&shared->files[i]);
    if (shared)
        munmap(shared, sizeof *shared);
    shared = NULL;
}

static int pass_on(held_file *self, const char *data, size_t size)
{
    int status =
        (size && fwrite(data, size, 1, self->target) != 1) || fflush(self->target) ? -1 : 0;
    self->size = 0;
    self->offset += (off_t)size;
    return status;
}

static ssize_t take_lines(void *cookie, const char *data, size_t size)
{
    held_file *self = cookie;
    int64_t now = tac_clock();
    if (++self->lines > UNHELD_LINES && now < self->deadline && size <= BATCH_SIZE - self->size) {
        memcpy(self->data + self->size, data, size);
        self->size += size;
        return (ssize_t)size;
    }
    self->deadline = now + LONGEST_HOLD;
    return pass_on(self, self->data, self->size) || pass_on(self, data, size) ? 0 : (ssize_t)size;
}

static int close_held(void *cookie)
{
    held_file *self = cookie;
    int status = pass_on(self, self->data, self->size);
    self->target = NULL;
    return status;
}

void tac_held_lines_flush(void)
{
    if (!shared)
        return;
    for (held_file *file = shared->files; file < shared->files + shared->count; file++)
        if (file->target)
            (void)pass_on(file, file->data, file->size);
}

FILE *tac_hold_lines(FILE *target)
{
    struct stat facts;
    if (!shared || shared->count == MOST_FILES || fstat(fileno(target), &facts) != 0 ||
        !S_ISREG(facts.st_mode))
        return NULL;
    held_file *self = &shared->files[shared->count];
    char link[sizeof "/proc/self/fd/2147483647"];
    (void)snprintf(link, sizeof link, "/proc/self/fd/%d", fileno(target));
    /* If foreign code calls exit, the files may get other names before the parent can look. */
    if (!realpath(link, self->path) || (!shared->count && atexit(tac_held_lines_flush) != 0))
        return NULL;
    FILE *stream =
        fopencookie(self, "w", (cookie_io_functions_t){.write = take_lines, .close = close_held});
    if (!stream)
        return NULL;
    (void)setvbuf(stream, NULL, _IOLBF, 0);
    self->target = target;
    self->inode = facts.st_ino;
    self->offset = ftello(target);
    shared->count++;
    return stream;
}
