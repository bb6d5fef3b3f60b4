/* Calls the hook of <tactus/hook.h>. With none loaded, each place costs one test of a pointer. */
#ifndef TAC_FEDERATE_HOOK_H
#define TAC_FEDERATE_HOOK_H

#include "federate/io/direct/direct.h"

#include <tactus/hook.h>

/* Gives null if $TACTUS_HOOK is not set. Fails with SystemError. */
tactus_status tac_hook_load(tac_hook_function **hook, tac_error *error);

unsigned tac_hook_call(tac_membership *member, tactus_hook_kind kind, tac_time time);

static inline unsigned tac_hook_tell(tac_membership *member, tactus_hook_kind kind, tac_time time)
{
    return __builtin_expect(member->hook != NULL, 0) ? tac_hook_call(member, kind, time) : 0;
}

/* These two need a hook. */

void tac_hook_show(tac_membership *member, const tac_message_frame *message, tactus_order order);

/* Sends the body when the hook lets it go. It may change the label's flags. */
void tac_hook_send(tac_membership *member, const tac_peer *receiver,
                   const tac_message_frame *message, tac_outgoing *body);

#endif
