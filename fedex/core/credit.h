/* Credit, which bounds the executive's queues. */
#ifndef TAC_FEDEX_CORE_CREDIT_H
#define TAC_FEDEX_CORE_CREDIT_H

#include "core/session.h"

enum { TAC_CONGESTED_BACKLOG = 2 * TAC_CREDIT_WINDOW };

/* After `sender` has caused output to `receiver`: its credit waits for the one furthest behind. */
static inline void tac_charge(tac_session *sender, tac_session *receiver)
{
    uint64_t backlog = tac_backlog(receiver);
    if (backlog > TAC_CONGESTED_BACKLOG &&
        (!sender->held_by || backlog > tac_backlog(sender->held_by))) {
        sender->held_by = receiver;
        receiver->has_held = true;
    }
}

/* Whether the session can send no message until a federate has read more. */
static inline bool tac_waits_for_credit(const tac_session *session)
{
    return session->held_by && session->held_by->member &&
           session->handled - session->credited >= TAC_CREDIT_WINDOW;
}

/* Takes the federate's word for how much it has read. False if that is impossible. */
bool tac_credit_read(tac_session *session, uint64_t read);
void tac_credit_note(tac_session *session);
void tac_credit_settle(tac_fedex *fedex);
/* Frees the senders that this session holds up. */
void tac_credit_release(tac_session *session);

void tac_on_receipt(tac_session *session, const tac_receipt_frame *frame);

#endif
