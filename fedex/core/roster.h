/* The roster: the federates that must all be ready before time may advance. */
#ifndef TAC_FEDEX_CORE_ROSTER_H
#define TAC_FEDEX_CORE_ROSTER_H

#include "core/federation.h"

extern tac_fedex_service tac_fedex_roster_service;

/* Reads a list of names. Fails with LimitExceeded, or IllegalName for one that is malformed or
 * repeated. */
tactus_status tac_roster_read(tac_federation *federation, tactus_bytes names,
                              const tactus_limits *limits, tac_error *error);
/* After another module has replaced or renamed entries. */
void tac_roster_review(tac_federation *federation);
/* The handle for a federate that joins. A hosted one takes the place that it was started for, which
 * has its own name from then on. */
uint32_t tac_roster_admit(tac_federation *federation, const tac_join_frame *frame);

/* Whether a hosted federate has joined, and some other of the roster is still to come. */
bool tac_roster_is_gathering(const tac_federation *federation);

/* Marks the federate with this handle as ready, joined or not. */
void tac_roster_excuse(tac_federation *federation, uint32_t handle);

/* A hosted federate may never say that it is ready, so the roster gives up on it. These are for the
 * one that has a clock: at the deadline that the first gives, call the second, and settle. */
int64_t tac_fedex_next_roll_call(const tac_fedex *fedex);
void tac_fedex_call_roll(tac_fedex *fedex, int64_t now);

#endif
