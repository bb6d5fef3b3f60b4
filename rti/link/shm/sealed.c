#include "link/shm/sealed.h"

#include "base/memory.h"

#include <fcntl.h>
#include <linux/magic.h>
#include <stdbool.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#ifndef MADV_COLLAPSE
#define MADV_COLLAPSE 25 /* Linux 6.1; an older one refuses it */
#endif

/* A sealed file cannot be used again, so each batch pays for new pages: to get, map and free small
 * ones takes ten times as long as the copy. A huge page pays even when most of it stays empty. */
enum { HUGE_PAGE = 2 << 20, LEAST_IN_HUGE_PAGE = HUGE_PAGE / 8 };
enum { SEALS = F_SEAL_WRITE | F_SEAL_SHRINK | F_SEAL_GROW };

/* At a multiple of the huge page, or the kernel would map those as small ones. Null on failure. */
static uint8_t *map_aligned(int file, size_t size, int protection, int sharing)
{
    size_t page = (size_t)sysconf(_SC_PAGESIZE), mapped = (size + page - 1) / page * page;
    uint8_t *room = mmap(NULL, mapped + HUGE_PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (room == MAP_FAILED)
        return NULL;
    size_t before = -(uintptr_t)room % HUGE_PAGE;
    if (mmap(room + before, size, protection, sharing | MAP_FIXED, file, 0) == MAP_FAILED) {
        munmap(room, mapped + HUGE_PAGE);
        return NULL;
    }
    if (before)
        munmap(room, before);
    munmap(room + before + mapped, HUGE_PAGE - before);
    return room + before;
}

typedef struct writer {
    int file;
    uint8_t *map;
    size_t written;
    size_t huge, most_huge; /* how far huge pages reach, and how far they may */
} writer;

/* One at a time, so that the copy finds the page in the cache where its clearing has left it. The
 * advice works whatever the system's setting for shared memory, on a range that is not empty. */
static void add_huge_page(writer *self)
{
    if (pwrite(self->file, "", 1, (off_t)self->huge) == 1 &&
        madvise(self->map + self->huge, HUGE_PAGE, MADV_COLLAPSE) == 0)
        self->huge += HUGE_PAGE;
    else
        self->most_huge = self->huge;
}

/* Small pages are written through the file, which is faster than a fault for each, and which fails
 * with no signal. */
static bool write_piece(writer *self, const uint8_t *data, size_t left)
{
    while (left) {
        if (self->written == self->huge && self->huge < self->most_huge)
            add_huge_page(self);
        size_t size = 0;
        if (self->written < self->huge) {
            size = left < self->huge - self->written ? left : self->huge - self->written;
            memcpy(self->map + self->written, data, size);
        } else {
            ssize_t count = pwrite(self->file, data, left, (off_t)self->written);
            if (count <= 0)
                return false;
            size = (size_t)count;
        }
        self->written += size;
        data += size;
        left -= size;
    }
    return true;
}

static bool fill(int file, size_t huge, const tactus_bytes *pieces, size_t count)
{
    writer self = {file, huge ? map_aligned(file, huge, PROT_READ | PROT_WRITE, MAP_SHARED) : NULL};
    /* A writable mapping in another thread's child would keep the file from being sealed. */
    if (self.map && madvise(self.map, huge, MADV_DONTFORK) == 0)
        self.most_huge = huge;
    bool whole = true;
    for (size_t i = 0; i < count && whole; i++)
        whole = write_piece(&self, pieces[i].data, pieces[i].size);
    if (self.map)
        munmap(self.map, huge);
    return whole;
}

int tac_seal(const tactus_bytes *pieces, size_t count)
{
    size_t size = 0;
    for (size_t i = 0; i < count; i++)
        size += pieces[i].size;
    size_t huge = (size + HUGE_PAGE - LEAST_IN_HUGE_PAGE) / HUGE_PAGE * HUGE_PAGE;
    size = huge > size ? huge : size;
    struct rlimit largest_file; /* to go past it is a signal */
    if (getrlimit(RLIMIT_FSIZE, &largest_file) || size > largest_file.rlim_cur)
        return -1;
    int file = memfd_create("tactus-message", MFD_CLOEXEC | MFD_ALLOW_SEALING);
    if (file >= 0 && (ftruncate(file, (off_t)size) || !fill(file, huge, pieces, count) ||
                      fcntl(file, F_ADD_SEALS, SEALS | F_SEAL_SEAL))) {
        close(file);
        return -1;
    }
    return file;
}

/* The size of a file that can neither change nor make its reader fault. Zero for any other. */
static size_t sealed_size(int file)
{
    int seals = fcntl(file, F_GET_SEALS);
    struct statfs system;
    struct stat status;
    return seals >= 0 && (seals & SEALS) == SEALS && fstatfs(file, &system) == 0 &&
                   system.f_type == TMPFS_MAGIC && fstat(file, &status) == 0
               ? (size_t)status.st_size
               : 0;
}

static void end_loan(tac_loan *loan)
{
    tac_sealed_free((tac_sealed *)loan);
}

tac_sealed *tac_sealed_open(int file, uint64_t largest, const char **fault)
{
    size_t size = sealed_size(file);
    bool fits = size <= HUGE_PAGE || size - HUGE_PAGE <= largest;
    /* Before Linux 6.7, only a private mapping may be made of such a file. */
    const uint8_t *data = size && fits ? map_aligned(file, size, PROT_READ, MAP_PRIVATE) : NULL;
    if (!data) {
        *fault = !size   ? "the memory of a large message is not sealed"
                 : !fits ? "the memory of a large message is larger than the limit"
                         : "there is no address space left to map a large message";
        close(file);
        return NULL;
    }
    tac_sealed *sealed = TAC_NEW(tac_sealed);
    *sealed = (tac_sealed){{end_loan, size}, file, data, size};
    return sealed;
}

void tac_sealed_free(tac_sealed *sealed)
{
    if (!sealed)
        return;
    munmap((void *)sealed->data, sealed->size);
    if (sealed->file >= 0)
        close(sealed->file);
    free(sealed);
}
