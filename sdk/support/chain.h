/* A ring of things that each hold their own link, so that one leaves it in constant time. */
#ifndef TAC_SUPPORT_CHAIN_H
#define TAC_SUPPORT_CHAIN_H

#include <stdbool.h>
#include <stddef.h>

/* Both the head of a ring, and a link in one. Zeroed, it is an empty head or a link in no ring. */
typedef struct tac_chain {
    struct tac_chain *previous, *next;
} tac_chain;

#define TAC_HOLDER(link, type, field) ((type *)((char *)(link)-offsetof(type, field)))

static inline bool tac_chain_is_empty(const tac_chain *head)
{
    return !head->next || head->next == head;
}

/* The link after `link`, which may be the head; null at the end. */
static inline tac_chain *tac_chain_next(const tac_chain *head, const tac_chain *link)
{
    return link->next == head ? NULL : link->next;
}

#define TAC_EACH_LINK(link, head)                                                                  \
    for (tac_chain * (link) = tac_chain_next((head), (head)); (link);                              \
         (link) = tac_chain_next((head), (link)))

/* Puts `link` just before `place`. Before the head is the end. */
static inline void tac_chain_insert(tac_chain *place, tac_chain *link)
{
    tac_chain *previous = place->next ? place->previous : place;
    *link = (tac_chain){previous, place};
    previous->next = place->previous = link;
}

/* Does nothing for a link that is in no ring. */
static inline void tac_chain_remove(tac_chain *link)
{
    if (!link->next)
        return;
    link->previous->next = link->next;
    link->next->previous = link->previous;
    *link = (tac_chain){0};
}

#endif
