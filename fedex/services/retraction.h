/* Retraction: the executive remembers who got a retractable message, and tells just those. */
#ifndef TAC_FEDEX_SERVICES_RETRACTION_H
#define TAC_FEDEX_SERVICES_RETRACTION_H

#include "core/member.h"
#include "wire/ledger.h"

extern tac_fedex_service tac_fedex_retraction_service;

typedef struct tac_retractions {
    bool next_is_retractable;
    tac_ledger ledger; /* its messages, by receiver */
} tac_retractions;

static inline tac_retractions *tac_retractions_of(const tac_member *member)
{
    return TAC_PART(tac_fedex_retraction_service, member, member);
}

/* Goes just before a retractable message in the receiver's outbox. */
void tac_route_retractable(tac_member *sender, tac_member *receiver,
                           const tac_message_frame *message);

#endif
