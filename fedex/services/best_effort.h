/* Spares the senders of best-effort messages from waiting for a receiver that is behind. Such a
 * receiver loses the interactions, and the latest value of each attribute is kept for it here. */
#ifndef TAC_FEDEX_SERVICES_BEST_EFFORT_H
#define TAC_FEDEX_SERVICES_BEST_EFFORT_H

#include "core/member.h"

extern tac_fedex_service tac_fedex_best_effort_service;

/* Whether the next function may do anything with a message of this size. */
bool tac_may_drop(const tac_member *receiver, size_t size);

/* For a receiver that `drops`, and has been introduced to the sender. True if the message frame has
 * been dealt with. Otherwise the caller passes it on, as to any receiver. */
bool tac_drop_or_keep(tac_member *sender, tac_member *receiver, tactus_bytes frame);

/* The interactions and attribute values that it has lost since it joined. */
uint64_t tac_dropped_for(const tac_member *member);

/* The receiver for which its next send has to wait, on any route; null if there is none. */
const tac_member *tac_sends_held_by(const tac_member *member);

#endif
