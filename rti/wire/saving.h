/* The conversation of a save or a restore, and the parts of images that both sides have.
 *
 * A save: SCHEDULE, and each constrained federate says READY once it stands at the save's time.
 * INITIATE, and each stops and says BEGUN. When its user completes, it relays the bodies that may
 * still be on a direct route, and says COMPLETE with its own state and IMAGE with its library's.
 * Nothing more is needed of it: the executive keeps what it sends the federate from then on, and at
 * the last IMAGE takes its own, adds those frames to each federate's, and has the file written.
 *
 * A restore: RESTORE_BEGUN and a saved_state frame, from which each federate builds its state on
 * the side, as the executive has. Once all say COMPLETE, COMMIT puts those in place. Each says
 * SWAPPED at once, opens its routes anew, reports its time, and says RESUMED. */
#ifndef TAC_WIRE_SAVING_H
#define TAC_WIRE_SAVING_H

#include "base/image.h"
#include "wire/ledger.h"
#include "wire/preferences.h"
#include "wire/renumbering.h"

/* From the executive. */
typedef enum tac_saving_order {
    TAC_ORDER_SCHEDULE, /* with no label, no save is scheduled any more */
    TAC_ORDER_INITIATE,
    TAC_ORDER_SAVED,
    TAC_ORDER_NOT_SAVED,
    TAC_ORDER_RESTORE_BEGUN,
    TAC_ORDER_COMMIT, /* its text is the new key of the routes, and its time the end time */
    TAC_ORDER_RESTORED,
    TAC_ORDER_NOT_RESTORED
} tac_saving_order;

/* From a federate, in the order in which they come. */
typedef enum tac_saving_step {
    TAC_STEP_NONE,
    TAC_STEP_READY,
    TAC_STEP_BEGUN,
    TAC_STEP_COMPLETE,
    TAC_STEP_IMAGE, /* a receipt for all that the image takes in comes just before it */
    TAC_STEP_SWAPPED,
    TAC_STEP_RESUMED,
    TAC_STEP_REFUSED, /* by the federate; these two come with the reason */
    TAC_STEP_UNABLE   /* its library is */
} tac_saving_step;

/* An image that is read has a renumbering, and all of the following give the new ids. */

/* One that is wrong reads as 1, which is the root if it is a class. */
void tac_image_id(tac_image *image, tac_id_kind kind, uint32_t *id);
void tac_image_ids(tac_image *image, tac_id_kind kind, tac_set *set);

/* For a list by class, which starts with item zero: its length, and where an item belongs. */
size_t tac_image_class_count(tac_image *image, tac_id_kind kind, size_t count);
static inline uint32_t tac_image_place(const tac_image *image, tac_id_kind kind, uint64_t position)
{
    return tac_image_loads(image) ? tac_renumber(image->renumbering, kind, position)
                                  : (uint32_t)position;
}

static inline void tac_image_attributes(tac_image *image, tac_set *set)
{
    tac_image_ids(image, TAC_ATTRIBUTE_ID, set);
}

static inline void tac_image_interactions(tac_image *image, tac_set *set)
{
    tac_image_ids(image, TAC_INTERACTION_CLASS_ID, set);
}

/* Attributes by object class, with perhaps the interaction classes as item zero. */
void tac_image_by_class(tac_image *image, tac_sets *sets);
/* What a region is used for. */
void tac_image_use(tac_image *image, tac_use_kind kind, tac_set *attributes);
void tac_image_overrides(tac_image *image, tac_id_kind kind, tac_overrides *overrides);
void tac_image_ledger(tac_image *image, tac_ledger *ledger);

#endif
