/* The ledgers of messages that may yet be retracted, as sending and delivery keep them. */
#ifndef TAC_FEDERATE_CORE_RETRACTABLE_H
#define TAC_FEDERATE_CORE_RETRACTABLE_H

#include "federate/core/member.h"

/* Goes just before the frame of a message whose sender wants a handle. Returns whether it can be
 * retracted. */
bool tac_make_retractable(tactus_federate *federate, const tac_message_frame *message,
                          tactus_retraction *retraction);
/* Enters a message that has come after a retractable frame. */
void tac_note_retractable(tac_membership *member, tac_event *event);
/* These two take a retractable message. */
bool tac_is_withdrawn(const tac_event *event);
void tac_set_fate(const tac_event *event, tac_fate fate);

#endif
