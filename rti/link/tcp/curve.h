/* CURVE on ZeroMQ sockets: encryption, and a gate that admits only the allowed keys. */
#ifndef TAC_LINK_CURVE_H
#define TAC_LINK_CURVE_H

#include "link/keys.h"
#include "link/tcp/socket.h"

typedef struct tac_gate tac_gate;

/* Call it before the socket listens; a context has one gate. `allowed` is a run of public keys, and
 * is copied. Returns null with errno set, and the socket must then not listen. */
tac_gate *tac_gate_open(void *context, const tac_socket *socket, const tac_key_pair *own,
                        tactus_bytes allowed);

/* Takes the description of a peer that was turned away, if there is one. */
bool tac_gate_next_refusal(tac_gate *gate, tac_error *refusal);

/* Call it after the context has ended. Null is ignored. */
void tac_gate_free(tac_gate *gate);

/* For the socket's next connection. Returns false with errno set. */
bool tac_curve_aim(const tac_socket *socket, const tac_key_pair *own, const tac_key *server);

typedef enum tac_mechanism { TAC_NO_ANSWER, TAC_WITHOUT_KEYS, TAC_WITH_KEYS } tac_mechanism;

/* What the port's ZeroMQ greeting asks for. A handshake that fails often ends with no reason. */
tac_mechanism tac_mechanism_at(const tac_address *address, int64_t deadline);

#endif
