/* From the ids of a save's object model to those of the model that it is restored into. Ids follow
 * the order in which modules came, and the federates keep those that they have looked up. */
#ifndef TAC_WIRE_RENUMBERING_H
#define TAC_WIRE_RENUMBERING_H

#include "fom/model.h"
#include "wire/frames.h"

typedef enum tac_id_kind {
    TAC_OBJECT_CLASS_ID,
    TAC_ATTRIBUTE_ID,
    TAC_INTERACTION_CLASS_ID,
    TAC_PARAMETER_ID,
    TAC_DIMENSION_ID,
    TAC_ID_KINDS
} tac_id_kind;

typedef struct tac_renumbering {
    const tactus_fom *fom;
    TAC_VECTOR(uint32_t) ids[TAC_ID_KINDS]; /* by saved id */
} tac_renumbering;

/* Adds what `fom` lacks of the packed model `saved`. Fails with ErrorReadingFDD if that is
 * malformed, or InconsistentFDD if the two contradict each other. Release it on failure too. */
tactus_status tac_renumbering_make(tac_renumbering *renumbering, tactus_fom *fom,
                                   tactus_bytes saved, tac_error *error);
void tac_renumbering_release(tac_renumbering *renumbering);

/* Zero for an id that the saved model lacks. */
static inline uint32_t tac_renumber(const tac_renumbering *renumbering, tac_id_kind kind,
                                    uint64_t id)
{
    return id < renumbering->ids[kind].count ? renumbering->ids[kind].items[id] : 0;
}

/* Appends a frame that was sent to a federate, with the new ids. False if it is malformed. */
bool tac_renumber_frame(const tac_renumbering *renumbering, const tac_frame *frame,
                        tac_buffer *output);

#endif
