/* Who has been told of whom. A federate learns a peer's handle and name just before the first frame
 * that names the peer, or when it asks, so a join costs the others nothing. */
#ifndef TAC_FEDEX_CORE_PEERS_H
#define TAC_FEDEX_CORE_PEERS_H

#include "core/member.h"

__attribute__((cold)) void tac_tell_of_peer(tac_member *listener, tac_member *peer);

/* Comes before any frame that gives `listener` the peer's handle. */
static inline void tac_introduce(tac_member *listener, tac_member *peer)
{
    if (!tac_set_has(&peer->known_to, listener->handle))
        tac_tell_of_peer(listener, peer);
}

/* The same, for a peer that may have left. */
void tac_introduce_handle(tac_member *listener, uint32_t handle);

void tac_introduce_joiner(tac_member *joiner);
/* For one that has been taken out of its federation. */
void tac_tell_of_departure(tac_member *member, bool lost);

void tac_on_find_peer(tac_member *member, const tac_find_peer_frame *frame);

#endif
