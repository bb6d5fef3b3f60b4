/* How a name passes from one object to the next, so that no federate knows two by it.
 *
 * The executive frees a name when it routes the deletion, and a federate may hold that removal back
 * until its time. So the next object's discovery waits for the removal, and what else comes for
 * that object waits for the discovery. */
#ifndef TAC_FEDERATE_SUCCESSION_H
#define TAC_FEDERATE_SUCCESSION_H

#include "base/image.h"
#include "federate/core/instances.h"

/* Takes over a notice or a receive-ordered message, and returns true, if it must wait. */
bool tac_withhold(tac_membership *member, tac_event *event);
/* These two put back at the head of their lines the events that have waited: for the object's
 * discovery, and for its name, which is now free. */
void tac_release_news(tac_membership *member, const tac_object *object);
void tac_release_name(tac_membership *member, const char *name);
/* Puts back all that waits. What must will wait again, so a save need not know of it. */
void tac_release_all(tac_membership *member);

/* Comes just before the federate's own deletion of the object. */
void tac_retire_name(tac_membership *member, const tac_object *object,
                     const tac_message_frame *deletion);
/* Fails with ObjectInstanceNameInUse while a deleted object has the name, in the federate's time.
 */
tactus_status tac_check_name_has_passed(tactus_federate *federate, const char *name);
void tac_image_retired_names(tac_image *image, tac_membership *member);

void tac_successions_free(tac_membership *member);

#endif
