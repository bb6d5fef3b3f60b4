/* A hosted federate has the option `standard` and was started by `tactus run`. It knows nothing of
 * the run's federation or its roster, so the library speaks for it. */
#ifndef TAC_FEDERATE_SERVICES_HOSTED_H
#define TAC_FEDERATE_SERVICES_HOSTED_H

#include "federate/core/federate.h"

/* The run's federation if `name` stands for it, and otherwise null. The first name that the process
 * uses does, whatever it is. */
const char *tac_hosting_federation(const tactus_federate *federate, const char *name);

/* Fills in the federate's place in the roster, and when it counts as ready. */
tactus_status tac_ask_for_place(tactus_federate *federate, tac_join_frame *frame);

/* False in a run that starts from a save, whose restore cannot wait for a send to return. */
bool tac_run_starts_afresh(void);

#endif
