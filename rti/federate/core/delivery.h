/* Chooses the next callback. Notices and receive-ordered messages come first, in order of arrival,
 * so that a discovery precedes every reflection. Confirmations, timestamp-ordered messages and
 * grants follow. */
#ifndef TAC_FEDERATE_CORE_DELIVERY_H
#define TAC_FEDERATE_CORE_DELIVERY_H

#include "federate/core/member.h"

typedef enum tac_outcome { TAC_NOTHING, TAC_CALLBACK, TAC_GRANT, TAC_END } tac_outcome;

/* Gives the confirmations, timestamp-ordered messages and grants, when no other callback is due. */
typedef struct tac_pacer {
    /* Each takes the next step: while an advance is pending, and while a time policy is. */
    tac_outcome (*deliver_advance)(tactus_federate *federate);
    tac_outcome (*deliver_policy)(tactus_federate *federate);
    /* Whether the last bound covers the request, as far as the queue shows without pruning. */
    bool (*advance_may_proceed)(const tac_membership *member);
} tac_pacer;

/* Stops the other callbacks for a save or a restore, whose own stay out of the queues. */
typedef struct tac_gate {
    /* Whether one of its callbacks is due before `next`, which may be null. */
    bool (*has_callback)(const tac_membership *member, const tac_event *next);
    void (*deliver)(tactus_federate *federate);
    /* Whether a save must come before this grant. If so, the next two stand in for the advance. */
    bool (*holds)(const tac_membership *member, tac_tag grant);
    tac_outcome (*deliver_held)(tactus_federate *federate);
    bool (*hold_may_proceed)(const tac_membership *member);
    /* Leaves the message for `member->frozen`, and returns that. */
    tactus_status (*explain_frozen)(tactus_federate *federate);
} tac_gate;

/* Is told of each step just before the user or the executive is. */
typedef struct tac_observer {
    void (*requesting)(tactus_federate *federate, tac_time time);
    void (*delivering)(tac_membership *member, const tac_message_frame *message,
                       tactus_order order);
    void (*granting)(tac_membership *member);
} tac_observer;

/* Runs the next callback that is due, if any. */
tac_outcome tac_deliver(tactus_federate *federate);
/* Whether tac_deliver might do something. It may give a false alarm. */
bool tac_may_deliver(const tac_membership *member);

#endif
