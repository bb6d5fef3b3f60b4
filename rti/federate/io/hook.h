/* Calls the hook of <tactus/hook.h>. With none loaded, each place costs one test of a pointer. */
#ifndef TAC_FEDERATE_IO_HOOK_H
#define TAC_FEDERATE_IO_HOOK_H

#include "federate/io/direct/direct.h"

#include <tactus/hook.h>

static inline bool tac_has_hook(const tac_membership *member)
{
    return member->observer != NULL;
}

/* Returns the hook's verdict, or zero if there is no hook. */
unsigned tac_hook_tell(tac_membership *member, tactus_hook_kind kind, tac_time time);

/* Sends the body when the hook, which must be there, lets it go. It may change the label's flags.
 */
void tac_hook_send(tac_membership *member, const tac_peer *receiver,
                   const tac_message_frame *message, tac_outgoing *body);

#endif
