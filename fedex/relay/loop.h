/* A relay at work: it carries batches between its host's rings, its state machine and its link. */
#ifndef TAC_FEDEX_RELAY_LOOP_H
#define TAC_FEDEX_RELAY_LOOP_H

#include "relay/uplink.h"

typedef struct tac_relay_loop tac_relay_loop;

/* Joins the executive, and listens for this user's federates. Fails as tactus_connect does, or with
 * AlreadyConnected if they have a relay here already. */
tactus_status tac_relay_loop_new(const tac_relay_options *options, tac_relay_loop **loop,
                                 tac_error *error);

/* The executive's. */
const char *tac_relay_loop_address(const tac_relay_loop *loop);

/* Serves until it is stopped, or fails with ConnectionLost. Its federates are lost either way. */
tactus_status tac_relay_loop_run(tac_relay_loop *loop, tac_error *error);

/* The same on a thread of its own, until it is freed. Fails with SystemError. */
tactus_status tac_relay_loop_start(tac_relay_loop *loop, tac_error *error);

/* Safe from any thread and from a signal handler. */
void tac_relay_loop_stop(tac_relay_loop *loop);

/* Null is ignored. */
void tac_relay_loop_free(tac_relay_loop *loop);

#endif
