/* A member: a federate's place in a federation. The federation owns it, and a session speaks for
 * it. */
#ifndef TAC_FEDEX_CORE_MEMBER_H
#define TAC_FEDEX_CORE_MEMBER_H

#include "core/federation.h"
#include "core/session.h"

extern tac_fedex_service tac_fedex_member_service;

struct tac_member {
    tac_session
        *session; /* null in a federation that a restore has yet to commit, or has replaced */
    tac_federation *federation;
    uint32_t handle;
    bool standard;       /* its federate has that option; a restore leaves it as it is */
    bool drops;          /* best-effort messages when it lags; a restore leaves this too */
    bool behind;         /* it has yet to hear that the federation has been restored */
    bool leaves_objects; /* if it is lost, they are divested and not deleted */
    bool offers_nothing; /* if it is lost, what it owned is offered to nobody */
    bool restored;       /* it comes from a save, which does not say who knows of it */
    bool awaits_ready;   /* it wants to be told when the roster is ready */
    tac_set known_to;    /* the handles of the members that have been told of it */
    tac_participant time;
    uint64_t last_sequence; /* of its messages */
    uint64_t mark;          /* the last stamp with which a pass over some members has marked it */
    char *name, *type;
};

static inline tac_member *tac_member_of(tac_participant *participant)
{
    return (tac_member *)((char *)participant - offsetof(tac_member, time));
}

#define TAC_TELL(member, name, ...) TAC_PUT(tac_outbox((member)->session), name, __VA_ARGS__)

/* Adds a member with no session, and tells nobody. It takes over the two texts. */
tac_member *tac_member_add(tac_federation *federation, uint32_t handle, char *name, char *type);
/* From now on the session speaks for this member, and not for any that it had. */
void tac_member_bind(tac_member *member, tac_session *session);
/* Takes it out of its federation, which may go too, and frees it. Its session stays. */
void tac_member_leave(tac_member *member, bool delete_objects, bool lost);
/* For one that has left, or whose federation is being freed. */
void tac_member_discard(tac_member *member);

bool tac_members_have(const tac_members *members, const tac_member *member);
/* Returns whether the member was in the list. */
bool tac_members_remove(tac_members *members, const tac_member *member);

#endif
