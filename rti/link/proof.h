/* Proof that a statement comes from the holder of a secret key, for the holder of another. It does
 * not depend on the link, which may have no keys of its own or may end at a relay. */
#ifndef TAC_LINK_PROOF_H
#define TAC_LINK_PROOF_H

#include "link/keys.h"

typedef struct tac_proof {
    tac_key prover; /* the public key */
    uint8_t code[32];
} tac_proof;

/* False if the verifier's key is unusable. */
bool tac_prove(const tac_key_pair *own, const tac_key *verifier, tactus_bytes statement,
               tac_proof *proof);

/* Whether the bytes are a proof of the statement by one of `provers`, a run of public keys. */
bool tac_is_proven(const tac_key_pair *own, tactus_bytes provers, tactus_bytes statement,
                   tactus_bytes proof);

#endif
