/* What all sessions and federations of one executive share. */
#ifndef TAC_FEDEX_CORE_EXECUTIVE_H
#define TAC_FEDEX_CORE_EXECUTIVE_H

#include "core/service.h"

typedef TAC_VECTOR(tac_session *) tac_sessions;
typedef TAC_VECTOR(tac_member *) tac_members;

typedef struct tac_relayed tac_relayed;

struct tac_fedex {
    TAC_VECTOR(tac_federation *) federations;
    tac_sessions sessions, with_output, owed;
    size_t unheard; /* how many of the sessions have no destination */
    size_t joined;  /* and how many have a member */
    size_t relay_count;
    TAC_VECTOR(tac_relayed *) due_relays;
    tac_fedex_output *output;
    tac_fedex_share *share;
    tac_fedex_clock *clock; /* null until it is given one */
    size_t least_large;
    tac_log log;
    char *local_socket;
    tac_buffer terms;
    tactus_limits limits;
    bool ending;     /* it is being freed, and nobody hears what it says */
    bool crowded;    /* the last connection was refused */
    uint64_t stamps; /* gives each federation its key, and each marking of members its mark */
    struct tac_worker *worker;
    /* Scratch space, so that the steady state allocates nothing. */
    tac_buffer list;
    tac_set attributes;
    tac_members receivers;
    TAC_VECTOR(void *) sharers;
    TAC_VECTOR(tac_relayed *) chosen_relays;
    tac_buffer slot_bits;
};

static inline int64_t tac_fedex_now(const tac_fedex *fedex)
{
    return fedex->clock ? fedex->clock() : 0;
}

/* One with the services that have been registered. */
tac_fedex *tac_executive_new(const char *local_socket, tac_log log, tac_fedex_output *output);

#endif
