/* Transportation types. They are kept so that any federate can ask; routing does not look at them.
 */
#ifndef TAC_FEDEX_SERVICES_TRANSPORT_H
#define TAC_FEDEX_SERVICES_TRANSPORT_H

#include "core/member.h"
#include "wire/preferences.h"

extern tac_fedex_service tac_fedex_transport_service;

typedef struct tac_member_transport {
    tac_overrides interactions;
    bool changed; /* false if it has certainly changed no type */
} tac_member_transport;

static inline tac_member_transport *tac_transport_of(const tac_member *member)
{
    return TAC_PART(tac_fedex_transport_service, member, member);
}

/* Appends the first list of an annex, for an interaction or an update that has just been routed. */
void tac_list_retyped(const tac_member *sender, const tac_message_frame *message, tac_buffer *list);

#endif
