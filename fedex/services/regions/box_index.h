/* A spatial index of boxes that move, in any mix of dimensions. It is empty when zeroed.
 *
 * Boxes with the same dimensions are in a few trees of bounding boxes. A move only widens the nodes
 * above its box, and a new box joins a plain list, so both are cheap, and searches slowly get
 * dearer. Once those of a tree or a list have cost as much as a new tree would, one is built. It
 * takes in the trees that are not much larger, which keeps their number logarithmic. */
#ifndef TAC_FEDEX_SERVICES_REGIONS_BOX_INDEX_H
#define TAC_FEDEX_SERVICES_REGIONS_BOX_INDEX_H

#include "base/memory.h"

#include <tactus/types.h>

typedef struct tac_box {
    size_t count;         /* at least one */
    uint32_t *dimensions; /* rising */
    tactus_range *ranges; /* none empty */
} tac_box;

/* A box's place in an index; zeroed while it has none. It must not move meanwhile. */
typedef struct tac_spot {
    struct tac_space *space;
    size_t position;
    void *item; /* what a search gives for it */
} tac_spot;

typedef TAC_VECTOR(void *) tac_found;

typedef struct tac_box_index {
    TAC_VECTOR(struct tac_space *) spaces;
    TAC_VECTOR(tactus_range) wanted; /* scratch */
    uint64_t comparisons;            /* of boxes, by all searches so far */
} tac_box_index;

static inline bool tac_ranges_overlap(tactus_range a, tactus_range b)
{
    return a.lower < b.upper && b.lower < a.upper;
}

void tac_box_index_add(tac_box_index *index, tac_spot *spot, const tac_box *box, void *item);
/* Gives a box that is in an index new ranges. */
void tac_box_index_move(const tac_spot *spot, const tactus_range *ranges);
void tac_box_index_remove(tac_box_index *index, tac_spot *spot);

/* Replaces `found` with the items whose boxes overlap this one in every dimension that both have.
 * Their order follows from the calls so far, and from nothing else. */
void tac_box_index_find(tac_box_index *index, const tac_box *box, tac_found *found);

/* Shows `visit` the same items in turn, until it returns true. It must leave the index alone. */
typedef bool tac_box_visitor(void *item, void *context);
void tac_box_index_visit(tac_box_index *index, const tac_box *box, tac_box_visitor *visit,
                         void *context);

/* Every box must have been removed. */
void tac_box_index_release(tac_box_index *index);

#endif
