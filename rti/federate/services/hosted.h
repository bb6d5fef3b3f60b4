/* A hosted federate has the option `standard` and was started by `tactus run`. It knows nothing of
 * the run's federation or its roster, so the library speaks for it. */
#ifndef TAC_FEDERATE_SERVICES_HOSTED_H
#define TAC_FEDERATE_SERVICES_HOSTED_H

#include "federate/core/federate.h"

/* A copy of the connect option, or null for null. */
struct tac_environment *tac_environment_new(const char *const *assignments);
void tac_environment_free(struct tac_environment *environment);

/* As tac_setting, but from that option if the federate has it. */
const char *tac_own_setting(const tactus_federate *federate, const char *given,
                            const char *variable, const char *fallback);

/* The run's federation if `name` stands for it, and otherwise null. The first name that the process
 * uses does, whatever it is; or that the federate uses, if it has an environment of its own. */
const char *tac_hosting_federation(const tactus_federate *federate, const char *name);

/* Fills in the federate's place in the roster, and when it counts as ready. */
tactus_status tac_ask_for_place(tactus_federate *federate, tac_join_frame *frame);

/* False in a run that starts from a save, whose restore cannot wait for a send to return. */
bool tac_run_starts_afresh(const tactus_federate *federate);

#endif
