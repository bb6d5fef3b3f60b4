/* Small blocks with no header each, laid out in the order that they are asked for. A model of a
 * million atomics is several million such blocks. A block that is given back is reused, so memory
 * stays flat while parts come and go. A slab is empty when zeroed. */
#ifndef TAC_SUPPORT_SLAB_H
#define TAC_SUPPORT_SLAB_H

#include "base/map.h"
#include "base/memory.h"

enum { TAC_SLAB_GRAIN = 16, TAC_SLAB_CLASSES = 64 };

typedef struct tac_slab {
    char *next;
    size_t left;
    void *unused[TAC_SLAB_CLASSES + 1]; /* a chain for each size */
    TAC_VECTOR(void *) chunks;
    tac_map large; /* blocks too big for a class, by address */
} tac_slab;

static inline size_t tac_slab_round(size_t size)
{
    return (size + TAC_SLAB_GRAIN - 1) & ~(size_t)(TAC_SLAB_GRAIN - 1);
}

/* Maps the pages of any block that is about to be filled, in one call if the system can. */
void tac_prefault(void *block, size_t size);

/* A zeroed block, aligned for any type. */
__attribute__((returns_nonnull)) void *tac_slab_take(tac_slab *slab, size_t size);
/* `size` is what was asked for. Null is ignored. */
void tac_slab_give(tac_slab *slab, void *block, size_t size);
/* Moves a block, which may be null, to a larger one. */
__attribute__((returns_nonnull)) void *tac_slab_grow(tac_slab *slab, void *block, size_t size,
                                                     size_t larger);
__attribute__((returns_nonnull)) char *tac_slab_copy_text(tac_slab *slab, const char *text);
/* Frees every block. */
void tac_slab_release(tac_slab *slab);

#endif
