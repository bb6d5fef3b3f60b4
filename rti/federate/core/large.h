/* Large messages, on a link that has a way to pass them in place. Their values never enter the
 * outbox, and a receiver's queue holds the link's memory and no copy. */
#ifndef TAC_FEDERATE_CORE_LARGE_H
#define TAC_FEDERATE_CORE_LARGE_H

#include "federate/core/member.h"
#include "wire/values.h"

/* From `start` on the outbox holds a large message, and the frames that mark it. */
static inline void tac_begin_large(tactus_federate *federate, size_t start)
{
    federate->large.begun = true;
    federate->large.start = start;
}

/* As tac_put_value into the outbox. The bytes must last until the message has been ended. */
void tac_put_large_value(tactus_federate *federate, tac_value value);

/* Sends the outbox with the values in their places, or failing that puts them there. */
void tac_end_large(tactus_federate *federate);

/* As tac_keep, for a message that lies in a loan, which it takes over. */
tac_event *tac_keep_lent(tac_membership *member, const tac_frame *frame, tac_peer *sender,
                         struct tac_loan *loan);

#endif
