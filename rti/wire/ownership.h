/* What the ownership frames say. */
#ifndef TAC_WIRE_OWNERSHIP_H
#define TAC_WIRE_OWNERSHIP_H

/* From a federate. The reply to each of the two calls lists the attributes that were given up. */
typedef enum tac_ownership_action {
    TAC_DIVEST,
    TAC_NEGOTIATE,
    TAC_CONFIRM_DIVESTITURE, /* call */
    TAC_CANCEL_DIVESTITURE,
    TAC_DIVEST_IF_WANTED, /* call */
    TAC_DENY_RELEASE,
    TAC_ACQUIRE,
    TAC_ACQUIRE_IF_AVAILABLE,
    TAC_CANCEL_ACQUISITION,
    TAC_WITHDRAW, /* before resigning: also gives back what it has won and not yet heard of */
    TAC_QUERY_OWNER,
    TAC_SEIZE /* at a manager's request: it comes before other claims, and no owner is asked */
} tac_ownership_action;

/* To a federate. */
typedef enum tac_ownership_news {
    TAC_OFFERED,
    TAC_CONFIRMATION_WANTED,
    TAC_RELEASE_WANTED,
    TAC_ACQUIRED,
    TAC_UNAVAILABLE, /* ends an acquisition if available */
    TAC_DENIED,      /* ends a plain one, be it refused or cancelled */
    TAC_OWNER_IS,
    TAC_SEIZED /* the owner divests, with no callback */
} tac_ownership_news;

#endif
