/* The federate's part in finding deadlocks: it tells the executive, when asked, how it waits. */
#ifndef TAC_FEDERATE_IO_STALL_H
#define TAC_FEDERATE_IO_STALL_H

#include "federate/io/modules.h"

typedef struct tac_stall {
    uint64_t inquiry;  /* the least wait of one that is yet to be answered; zero if none is */
    bool said_waiting; /* the executive takes the federate to sit in a wait */
} tac_stall;

static inline tac_stall *tac_stall_of(const tac_membership *member)
{
    return member->states[TAC_STALL_SLOT];
}

/* Call it from a wait that has nothing to deliver. */
void tac_answer_inquiry(tactus_federate *federate, tac_wait_kind wait, int64_t deadline);
void tac_end_waiting(tactus_federate *federate);

#endif
