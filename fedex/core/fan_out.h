/* Gives one frame to many sessions with no copy in each outbox. A large one is output as a batch of
 * its own, straight from where it arrived, and any frame goes to a relay once for all its sessions.
 */
#ifndef TAC_FEDEX_CORE_FAN_OUT_H
#define TAC_FEDEX_CORE_FAN_OUT_H

#include "core/federation.h"
#include "core/session.h"

static inline bool tac_fans_out(const tac_federation *federation, tactus_bytes frame)
{
    const tac_fedex *fedex = federation->fedex;
    return (frame.size >= fedex->least_large || fedex->relay_count) && !federation->logs_output;
}

/* In place of appending the frame to the session's outbox, where tac_fans_out holds. The session's
 * counts have it at once. Nothing else may be said to the session before the end. */
void tac_fan_out_to(tac_session *session, tactus_bytes frame);
void tac_fan_out_end(tac_fedex *fedex, tactus_bytes frame);

#endif
