/* What the one that has a clock does for the observers. */
#ifndef TAC_FEDEX_OBSERVE_OBSERVE_H
#define TAC_FEDEX_OBSERVE_OBSERVE_H

#include "core/fedex.h"

#include <tactus/executive.h>
#include <tactus/observation.h>

/* Tells federates that have been blocked for `wait` who holds them back, and reports deadlocks.
 * Call it several times in each such wait, and then settle. Both times are in nanoseconds. */
void tac_fedex_watch_stalls(tac_fedex *fedex, int64_t now, int64_t wait);

/* Before the first connection: with a function, each federate that joins is told to measure itself.
 */
void tac_fedex_start_probes(tac_fedex *fedex, tactus_profile_function *function, void *context);

/* Before the first connection: makes it keep accounts. It must then be ticked after each turn. */
void tac_fedex_start_observing(tac_fedex *fedex, bool keep_values);
/* `now` is in nanoseconds, above zero, and never falls. */
void tac_fedex_tick(tac_fedex *fedex, int64_t now);
/* Copies the accounts. Unpack the copy, which any thread may do, before it is used. */
tactus_observation *tac_fedex_observe(tac_fedex *fedex, int64_t now,
                                      const tactus_observation_options *options);
void tac_observation_unpack(tactus_observation *observation);

#endif
