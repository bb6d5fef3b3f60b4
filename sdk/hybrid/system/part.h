/* A continuous atomic or a converter in the tree of models. There it is a passive DEVS atomic with
 * the part's ports, which stands in for it: couplings, paths and ranks thus need no second form. */
#ifndef TAC_HYBRID_PART_H
#define TAC_HYBRID_PART_H

#include "devs/model/model.h"

#include <tactus/hybrid_model.h>

typedef struct tac_letter {
    size_t block; /* the part's number in the system */
    uint32_t port, size;
    size_t offset; /* of the value, which is aligned for any type */
} tac_letter;

/* The messages that have come for the continuous part, and that it has yet to handle. */
typedef struct tac_mailbox {
    TAC_VECTOR(tac_letter) letters;
    tac_buffer values;
    bool closing; /* the run is being finished */
} tac_mailbox;

void tac_mailbox_add(tac_mailbox *mailbox, size_t block, size_t port, tactus_bytes value);

static inline tactus_bytes tac_letter_value(const tac_mailbox *mailbox, const tac_letter *letter)
{
    return (tactus_bytes){mailbox->values.data + letter->offset, letter->size};
}

static inline void tac_mailbox_clear(tac_mailbox *mailbox)
{
    mailbox->letters.count = mailbox->values.size = 0;
}

typedef struct tac_part {
    tactus_hybrid_atomic kind; /* its lists are the part's or the tree's own */
    size_t input_count, output_count;
    void *data;
    double *state;
    size_t holders;       /* the tree, and a run */
    tac_mailbox *mailbox; /* this and the next: in a run */
    size_t block;
} tac_part;

/* Null for a model that is no such part. */
tac_part *tac_part_of(const tactus_devs_model *model);

/* Frees the part once nothing holds it. */
void tac_part_drop(tac_part *part);

#endif
