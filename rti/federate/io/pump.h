/* Moves batches between the state machine and the link, and does all of the federate's waiting. */
#ifndef TAC_FEDERATE_IO_PUMP_H
#define TAC_FEDERATE_IO_PUMP_H

#include "federate/core/io.h"

extern const tac_io tac_pump;

/* Adds to what the descriptor for a foreign loop watches, if there is one. */
void tac_watch(tactus_federate *federate, int descriptor);
/* As tac_call. */
tactus_status tac_call_until(tactus_federate *federate, int64_t deadline);
/* Runs callbacks until `done` holds. The executive is told `kind` if it looks for a deadlock. */
tactus_status tac_evoke_until(tactus_federate *federate, tac_wait_kind kind,
                              bool (*done)(const tac_membership *member), int64_t deadline);

#endif
