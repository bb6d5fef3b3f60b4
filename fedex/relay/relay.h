/* A relay's state machine. It packs its federates' batches into one connection to the executive,
 * and deals out what comes back (core/relayed.h). It decides nothing, and does no I/O. */
#ifndef TAC_FEDEX_RELAY_RELAY_H
#define TAC_FEDEX_RELAY_RELAY_H

#include "base/error.h"

typedef struct tac_relay tac_relay;

/* Each batch is valid only during the call. */
typedef struct tac_relay_outputs {
    void (*to_executive)(void *context, tactus_bytes batch);
    void *context;
    /* If `last` is set, the executive has ended the session, and its slot is free. */
    void (*to_federate)(void *destination, tactus_bytes batch, bool last);
    /* The same batch for each: one message, of `least_large` bytes or more. */
    void (*to_each)(void *const *destinations, size_t count, tactus_bytes batch);
    size_t least_large;
} tac_relay_outputs;

/* For a connection on which the executive has been greeted. It asks to be its relay at once. */
tac_relay *tac_relay_new(const tac_relay_outputs *outputs);
/* Null is ignored. */
void tac_relay_free(tac_relay *relay);

/* Gives a new federate's connection a slot, or zero if none is left. */
uint32_t tac_relay_open(tac_relay *relay, void *destination);
void tac_relay_carry(tac_relay *relay, uint32_t slot, tactus_bytes batch);
/* The connection has ended, for a `fault` or with none. Its destination is not used again. */
void tac_relay_close(tac_relay *relay, uint32_t slot, const char *fault);

/* Those three gather their output until this is called, or there is much of it. */
void tac_relay_flush(tac_relay *relay);
bool tac_relay_has_gathered(const tac_relay *relay);
/* Whether a federate has been given a batch since the last flush, and has said nothing since. */
bool tac_relay_expects_more(const tac_relay *relay);

void tac_relay_receive(tac_relay *relay, tactus_bytes batch);

/* Whether the executive has taken it as a relay. */
bool tac_relay_is_accepted(const tac_relay *relay);
/* Why it can do no more; null while it can. */
const char *tac_relay_ending(const tac_relay *relay);

#endif
