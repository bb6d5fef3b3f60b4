/* What reserved names and synchronization points have in common. */
#ifndef TAC_FEDERATE_SERVICES_LABELS_H
#define TAC_FEDERATE_SERVICES_LABELS_H

#include "base/image.h"
#include "federate/core/federate.h"

/* A reserved name, or an announced point. */
typedef struct tac_label {
    bool used; /* an object has the name, or the point is achieved */
    char text[];
} tac_label;

/* What a helper is waiting for, kept so that it can go on after a timeout. */
typedef struct tac_helper_wait {
    char *label;
    bool done;
    tactus_status result;
} tac_helper_wait;

tac_label *tac_label_add(tac_map *labels, tactus_bytes text);
void tac_image_labels(tac_image *image, tac_map *labels);

/* Ends the wait if it is about this label. */
void tac_helper_wait_finish(tac_helper_wait *wait, const char *label, tactus_status result);
/* Moves the wait to a restored member, and ends it with RestoreInProgress. */
void tac_helper_wait_carry_over(tac_helper_wait *from, tac_helper_wait *to);

/* Leaves the message for a name or a point that the executive has refused for its limit. */
tactus_status tac_explain_limit(tactus_federate *federate, bool of_points);
/* The same before a callback. It logs a warning too, if the user has none to hear the outcome. */
void tac_announce_limit(tactus_federate *federate, bool of_points, bool heard);

#endif
