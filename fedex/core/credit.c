/* Credit, which bounds the executive's queues.
 *
 * A federate sends no message while a window of its bytes is uncredited. The executive credits what
 * it has handled, unless that went to a receiver which is far behind. A stalled receiver's queue
 * thus holds the congestion limit, plus a window and a message from each sender. */
#include "core/credit.h"

#include "core/member.h"

bool tac_credit_read(tac_session *session, uint64_t read)
{
    if (read < session->read || read > session->flushed) {
        tac_reject(session, "it claims to have read bytes that were never sent");
        return false;
    }
    session->read = read;
    if (session->member)
        tac_galt_read(&session->member->time, session->read);
    return true;
}

void tac_on_receipt(tac_session *session, const tac_receipt_frame *frame)
{
    tac_credit_read(session, frame->read);
}

void tac_credit_note(tac_session *session)
{
    uint64_t uncredited = session->handled - session->credited;
    /* It must go before the receiver that it floods does. */
    if (session->held_by && uncredited > session->fedex->limits.queued_bytes / 2) {
        tac_reject(session, "it keeps sending with no credit");
    } else if (!session->owed && uncredited >= TAC_REPORT_INTERVAL) {
        session->owed = true;
        TAC_PUSH(session->fedex->owed, session);
    }
}

void tac_credit_settle(tac_fedex *fedex)
{
    size_t kept = 0;
    for (size_t i = 0; i < fedex->owed.count; i++) {
        tac_session *session = fedex->owed.items[i];
        if (session->held_by && tac_backlog(session->held_by) > TAC_CONGESTED_BACKLOG) {
            fedex->owed.items[kept++] = session;
            continue;
        }
        session->held_by = NULL;
        session->owed = false;
        session->credited = session->handled;
        TAC_PUT(tac_outbox(session), credit, .handled = session->handled);
    }
    fedex->owed.count = kept;
}

void tac_credit_release(tac_session *session)
{
    const tac_sessions *sessions = &session->fedex->sessions;
    for (size_t i = 0; session->has_held && i < sessions->count; i++)
        if (sessions->items[i]->held_by == session)
            sessions->items[i]->held_by = NULL;
    session->has_held = false;
}
