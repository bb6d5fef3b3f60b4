/* The roster: the federates that must all be ready before time may advance. */
#ifndef TAC_FEDEX_CORE_ROSTER_H
#define TAC_FEDEX_CORE_ROSTER_H

#include "core/federation.h"

extern tac_service tac_fedex_roster_service;

/* Reads a list of names. Fails with LimitExceeded, or IllegalName for one that is malformed or
 * repeated. */
tactus_status tac_roster_read(tac_federation *federation, tactus_bytes names,
                              const tactus_limits *limits, tac_error *error);
/* The handle for a federate that joins under this name. */
uint32_t tac_roster_admit(tac_federation *federation, tactus_bytes name);

/* Marks the federate with this handle as ready, joined or not. */
void tac_roster_excuse(tac_federation *federation, uint32_t handle);

#endif
