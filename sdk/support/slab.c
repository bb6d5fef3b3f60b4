#include "support/slab.h"

enum { LARGEST = TAC_SLAB_GRAIN * TAC_SLAB_CLASSES, FIRST_CHUNK = 4096, CHUNK_DOUBLINGS = 8 };

static void add_chunk(tac_slab *slab)
{
    size_t count = slab->chunks.count;
    slab->left = (size_t)FIRST_CHUNK << (count < CHUNK_DOUBLINGS ? count : CHUNK_DOUBLINGS);
    slab->next = tac_reallocate(NULL, slab->left, 1);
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
