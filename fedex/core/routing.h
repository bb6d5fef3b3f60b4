/* What holds for any message, whoever is to get it: the checks of its head, and how it enters an
 * outbox. */
#ifndef TAC_FEDEX_CORE_ROUTING_H
#define TAC_FEDEX_CORE_ROUTING_H

#include "core/credit.h"
#include "core/peers.h"

extern tac_fedex_service tac_fedex_routing_service;

/* A timestamp-ordered message has just been put in the member's outbox. */
static inline void tac_time_routed(tac_member *member, tac_tag tag)
{
    tac_galt_routed(&member->time, tag, member->session->flushed + member->session->outbox.size);
}

static inline bool tac_has_valid_head(const tac_member *sender, const tac_message_frame *message)
{
    return message->sender == sender->handle && message->sequence > sender->last_sequence &&
           message->stamp <= TAC_TIMESTAMP_ORDER && message->tag.step != TAC_LAST_STEP &&
           message->tag.time <= tac_final_time(sender->federation->time.type);
}

/* A federate that waits for its next message has promised more than it has said, so the bounds that
 * were built on that are checked as well. */
static inline bool tac_keeps_promise(const tac_member *sender, tac_tag tag,
                                     const tac_members *receivers)
{
    if (tac_tag_before(tag, sender->time.state.promise))
        return false;
    if (!tac_tag_before(tag, sender->federation->time.highest_bound))
        return true;
    for (size_t i = 0; i < receivers->count; i++)
        if (receivers->items[i] != sender && tac_tag_before(tag, receivers->items[i]->time.bound))
            return false;
    return true;
}

/* A constrained federate can do nothing with a message past its bound. Such messages stay in the
 * outbox until the next frame that matters, which saves it a wake-up for each sender. A notice
 * counts as the `size` of its body, whose sender gets no credit until the notice has been read. */
static inline tac_buffer *tac_outbox_for(tac_member *receiver, const tac_message_frame *message,
                                         uint64_t size)
{
    enum { MOST_KEPT_BYTES = 32 << 10 };
    tac_session *session = receiver->session;
    if (message->stamp != TAC_TIMESTAMP_ORDER || !receiver->time.constrained ||
        message->tag.time <= receiver->time.bound.time || size >= MOST_KEPT_BYTES - session->kept)
        return tac_outbox(session);
    session->kept += size;
    session->frames_sent++;
    return &session->outbox;
}

static inline void tac_note_routed(tac_member *sender, tac_member *receiver,
                                   const tac_message_frame *message)
{
    tac_charge(sender->session, receiver->session);
    if (message->stamp == TAC_TIMESTAMP_ORDER)
        tac_time_routed(receiver, message->tag);
}

#endif
