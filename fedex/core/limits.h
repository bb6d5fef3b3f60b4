/* The limits on what sessions may ask of the executive. */
#ifndef TAC_FEDEX_CORE_LIMITS_H
#define TAC_FEDEX_CORE_LIMITS_H

#include "core/session.h"
#include "fom/model.h"

/* Dismisses a new session if too many have not joined. */
void tac_limit_unjoined(tac_session *session);
__attribute__((cold)) void tac_reject_for_backlog(tac_session *session);

/* Credit holds back only messages. This bounds all else, such as replies that are never read. */
static inline void tac_limit_backlog(tac_session *session)
{
    if (tac_backlog(session) > session->fedex->limits.queued_bytes)
        tac_reject_for_backlog(session);
}

/* Rejects the session if the frame is larger than its kind may be. */
bool tac_check_size(tac_session *session, const tac_frame *frame);
/* As tac_fom_merge_packed, and fails with LimitExceeded too. `size` is the model's when packed. */
tactus_status tac_merge_within_limits(const tactus_limits *limits, tactus_fom *fom, size_t size,
                                      tactus_bytes modules, tac_error *error);

#endif
