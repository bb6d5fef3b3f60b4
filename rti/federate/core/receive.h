/* Receiving: which queue a message waits in, and the callback that it becomes. Subscriptions are
 * applied on delivery, so that a change holds for queued messages too. */
#ifndef TAC_FEDERATE_CORE_RECEIVE_H
#define TAC_FEDERATE_CORE_RECEIVE_H

#include "federate/core/member.h"

/* Files a message that has arrived in the right queue. */
void tac_file_message(tac_membership *member, tac_event *event);
/* The same for one that the executive has routed or announced, and so knows of. */
void tac_file_routed(tac_membership *member, tac_event *event);
/* Whether the head of a message makes sense in this federation. */
bool tac_is_possible(const tac_membership *member, const tac_message_frame *message);
/* Takes the first timestamp-ordered message. */
tac_event *tac_take_ordered(tac_membership *member);
/* The first timestamp-ordered message that still has a callback; those before it are dropped. */
const tac_event *tac_first_ordered(tac_membership *member);
/* Runs the message's callback, if it still has one, and disposes of it. */
bool tac_deliver_message(tactus_federate *federate, tac_event *event, tactus_order order);
/* Sorts the queued messages anew after the federate has stopped or started being constrained. */
void tac_refile_messages(tac_membership *member);

#endif
