/* Deletions that their senders may yet retract. A federate that has sent one, or had its removal,
 * sets the object aside with all that it owns of it, until the sender settles the matter. */
#ifndef TAC_FEDERATE_CORE_DELETIONS_H
#define TAC_FEDERATE_CORE_DELETIONS_H

#include "federate/core/instances.h"

typedef struct tac_open_deletion {
    uint64_t id; /* the object's */
    uint32_t sender;
    uint64_t sequence;
    tac_time time;
    tac_object *object; /* null until it is set aside */
} tac_open_deletion;

/* Notes one that is being sent, or has arrived. */
tac_open_deletion *tac_open_deletion_add(tac_membership *member, const tac_message_frame *deletion);
/* In place of tac_object_delete. False, with nothing done, unless its deletion is open. */
bool tac_set_aside(tac_membership *member, tac_object *object);
/* Ends the object, or brings it back. Does nothing unless its deletion is open. */
void tac_close_deletion(tactus_federate *federate, uint64_t id, bool retracted);
/* Makes final the sender's deletions up to this time, and if they are the federate's own, says so.
 */
void tac_close_deletions(tactus_federate *federate, uint32_t sender, tac_time until);
/* The federate's own with this sequence number, or null. */
const tac_open_deletion *tac_find_own_deletion(const tac_membership *member, uint64_t sequence);
void tac_deletions_free(tac_membership *member);

#endif
