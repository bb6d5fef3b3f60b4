/* The federate's share of a save. A change to any part, or to their order, is a change of the
 * file's version. */
#ifndef TAC_FEDERATE_CORE_IMAGE_H
#define TAC_FEDERATE_CORE_IMAGE_H

#include "base/image.h"
#include "federate/core/federate.h"

/* In the order of the file. Each is registered by the service that has its state. */
typedef enum tac_image_part {
    TAC_PART_CLOCK,
    TAC_PART_READINESS,
    TAC_PART_RETRACTABLE,
    TAC_PART_TALLIES,
    TAC_PART_PEERS,
    TAC_PART_DECLARATIONS,
    TAC_PART_TRANSPORTATION,
    TAC_PART_ADVISORIES,
    TAC_PART_RESIGN_DIRECTIVE,
    TAC_PART_RESERVATIONS,
    TAC_PART_POINTS,
    TAC_PART_QUEUES,
    TAC_PART_OBJECTS,
    TAC_PART_REGIONS,
    TAC_PART_ARRIVALS, /* the last of version 1 */
    TAC_PART_COUNTED_OBJECTS,
    TAC_PART_UNASKED_DIVESTITURES,
    TAC_PART_RETIRED_NAMES,
    TAC_PART_OPEN_DELETIONS,
    TAC_PART_RETYPED,
    TAC_PART_UPDATE_RATES,
    TAC_PART_REPORTING,
    TAC_PART_DIRECTED, /* these four are only in an image whose mark has a byte */
    TAC_PART_DIRECTED_TALLIES,
    TAC_PART_DEFAULT_TYPES,
    TAC_PART_OPTIMISTIC_TIME,
    TAC_PART_ROUTES, /* it ends with frames, which the unread ones follow, so it stays the last */
    TAC_IMAGE_PARTS
} tac_image_part;

/* A member that is to be read into is new, and has the model. */
void tac_image_membership(tac_image *image, tac_membership *member);
/* False for one of version 1. */
bool tac_is_marked_image(tactus_bytes bytes);

#endif
