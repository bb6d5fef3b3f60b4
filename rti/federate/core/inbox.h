/* Frames from the executive: each changes the state at once, or is queued for its callback. */
#ifndef TAC_FEDERATE_CORE_INBOX_H
#define TAC_FEDERATE_CORE_INBOX_H

#include "federate/core/member.h"

void tac_take_batch(tactus_federate *federate, tactus_bytes batch);
/* Returns false if the frame cannot be right. */
bool tac_take_frame(tactus_federate *federate, const tac_frame *frame);
/* Loses the connection if more than `queued_bytes` wait for their callbacks. */
void tac_check_held(tactus_federate *federate);
/* Ends the call that waits for it. */
void tac_keep_reply(tactus_federate *federate, tactus_status status, tactus_bytes data);

/* Queued messages take several times the bytes of their frames. */
enum { TAC_MOST_UNDELIVERED = 16 * TAC_CREDIT_WINDOW };

/* For a member that `drops`: tells the executive when it falls behind, and when it has caught up.
 */
void tac_review_undelivered(tactus_federate *federate);

#endif
