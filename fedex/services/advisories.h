/* Relevance advisories. Each member's record of what it has been told is compared with what now
 * holds, and it is told the difference. */
#ifndef TAC_FEDEX_SERVICES_ADVISORIES_H
#define TAC_FEDEX_SERVICES_ADVISORIES_H

#include "core/member.h"

extern tac_fedex_service tac_fedex_advisories_service;

/* What the member subscribes to, and only passively: attributes of the object class, or with zero
 * the interaction classes. It lasts until the next call. */
const tac_set *tac_passive_of(const tac_member *member, uint32_t class_id);

#endif
