#include "core/peers.h"

void tac_tell_of_peer(tac_member *listener, tac_member *peer)
{
    tac_set_add(&peer->known_to, listener->handle);
    TAC_TELL(listener, peer_joined, .handle = peer->handle, .name = tac_text_bytes(peer->name));
}

void tac_introduce_handle(tac_member *listener, uint32_t handle)
{
    tac_member *peer = tac_map_get(&listener->federation->members_by_handle, handle);
    if (peer)
        tac_introduce(listener, peer);
}

/* On direct routes each federate finds the receivers itself, and so must know them all. */
void tac_introduce_joiner(tac_member *joiner)
{
    const tac_federation *federation = joiner->federation;
    for (size_t i = 0; federation->routes == TACTUS_ROUTES_DIRECT && i < federation->members.count;
         i++) {
        tac_introduce(joiner, federation->members.items[i]);
        tac_introduce(federation->members.items[i], joiner);
    }
    tac_introduce(joiner, joiner);
}

static void tell_left(tac_member *listener, tac_member *member, bool lost)
{
    if (!listener || listener->session->rejected)
        return;
    if (lost)
        tac_introduce(listener, member);
    TAC_TELL(listener, peer_left, .handle = member->handle, .lost = lost);
}

/* A loss is a callback for everybody, which gives the name. */
void tac_tell_of_departure(tac_member *member, bool lost)
{
    const tac_federation *federation = member->federation;
    if (lost && (federation->aborted || federation->fedex->ending))
        return;
    if (lost || member->restored)
        for (size_t i = 0; i < federation->members.count; i++)
            tell_left(federation->members.items[i], member, lost);
    else
        for (uint32_t handle = 0; (handle = tac_set_next(&member->known_to, handle));)
            tell_left(tac_map_get(&federation->members_by_handle, handle), member, false);
}

void tac_on_find_peer(tac_member *member, const tac_find_peer_frame *frame)
{
    const tac_federation *federation = member->federation;
    tac_member *peer = frame->handle ? tac_map_get(&federation->members_by_handle, frame->handle)
                                     : tac_map_get_name(&federation->members_by_name, frame->name);
    if (peer)
        tac_introduce(member, peer);
    tac_reply(member->session, (tactus_bytes){0});
}
