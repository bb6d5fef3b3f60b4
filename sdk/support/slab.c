#include "support/slab.h"

#include <sys/mman.h>
#include <unistd.h>

enum { LARGEST = TAC_SLAB_GRAIN * TAC_SLAB_CLASSES, FIRST_CHUNK = 4096, CHUNK_DOUBLINGS = 9 };
enum { HUGE_PAGE = FIRST_CHUNK << CHUNK_DOUBLINGS, WORTH_A_CALL = 64 * 1024 };

void tac_prefault(void *block, size_t size)
{
#ifdef MADV_POPULATE_WRITE
    if (size < WORTH_A_CALL)
        return;
    size_t into_page = (uintptr_t)block % (size_t)sysconf(_SC_PAGESIZE);
    (void)madvise((char *)block - into_page, size + into_page, MADV_POPULATE_WRITE);
#else
    (void)block, (void)size;
#endif
}

/* Page faults would be half of the time that it takes to build a large model. */
static void add_chunk(tac_slab *slab)
{
    size_t count = slab->chunks.count;
    slab->left = (size_t)FIRST_CHUNK << (count < CHUNK_DOUBLINGS ? count : CHUNK_DOUBLINGS);
    slab->next = slab->left == HUGE_PAGE ? aligned_alloc(HUGE_PAGE, HUGE_PAGE) : NULL;
    if (slab->next) {
        (void)madvise(slab->next, HUGE_PAGE, MADV_HUGEPAGE);
        tac_prefault(slab->next, HUGE_PAGE);
    } else {
        slab->next = tac_reallocate(NULL, slab->left, 1);
    }
    TAC_PUSH(slab->chunks, slab->next);
}

void *tac_slab_take(tac_slab *slab, size_t size)
{
    if (size > LARGEST) {
        void *block = tac_allocate(1, size);
        tac_map_put(&slab->large, (uintptr_t)block, block);
        return block;
    }
    size = tac_slab_round(size ? size : 1);
    void **unused = &slab->unused[size / TAC_SLAB_GRAIN];
    void *block = *unused;
    if (block) {
        *unused = *(void **)block;
    } else {
        if (!slab->next || slab->left < size)
            add_chunk(slab);
        block = slab->next;
        slab->next += size;
        slab->left -= size;
    }
    return memset(block, 0, size);
}

void tac_slab_give(tac_slab *slab, void *block, size_t size)
{
    if (!block)
        return;
    if (size > LARGEST) {
        free(tac_map_remove(&slab->large, (uintptr_t)block));
        return;
    }
    void **unused = &slab->unused[tac_slab_round(size ? size : 1) / TAC_SLAB_GRAIN];
    *(void **)block = *unused;
    *unused = block;
}

void *tac_slab_grow(tac_slab *slab, void *block, size_t size, size_t larger)
{
    void *moved = tac_slab_take(slab, larger);
    if (block)
        memcpy(moved, block, size);
    tac_slab_give(slab, block, size);
    return moved;
}

char *tac_slab_copy_text(tac_slab *slab, const char *text)
{
    size_t size = strlen(text) + 1;
    return memcpy(tac_slab_take(slab, size), text, size);
}

void tac_slab_release(tac_slab *slab)
{
    for (size_t i = 0; i < slab->chunks.count; i++)
        free(slab->chunks.items[i]);
    TAC_RELEASE(slab->chunks);
    tac_map_release(&slab->large, free);
    *slab = (tac_slab){0};
}
