/* An HMAC under the key that the two key pairs agree on. */
#include "link/proof.h"

#include <sodium.h>

static bool make_code(const tac_key_pair *own, const tac_key *other, tactus_bytes statement,
                      uint8_t code[crypto_auth_BYTES])
{
    uint8_t shared[crypto_box_BEFORENMBYTES];
    bool made = sodium_init() >= 0 &&
                crypto_box_beforenm(shared, other->bytes, own->secret_key.bytes) == 0 &&
                crypto_auth(code, statement.data, statement.size, shared) == 0;
    sodium_memzero(shared, sizeof shared);
    return made;
}

bool tac_prove(const tac_key_pair *own, const tac_key *verifier, tactus_bytes statement,
               tac_proof *proof)
{
    proof->prover = own->public_key;
    return make_code(own, verifier, statement, proof->code);
}

bool tac_is_proven(const tac_key_pair *own, tactus_bytes provers, tactus_bytes statement,
                   tactus_bytes proof)
{
    tac_proof given;
    if (proof.size != sizeof given)
        return false;
    memcpy(&given, proof.data, sizeof given);
    bool listed = false;
    for (size_t at = 0; at + sizeof(tac_key) <= provers.size; at += sizeof(tac_key))
        listed |= memcmp((const uint8_t *)provers.data + at, &given.prover, sizeof(tac_key)) == 0;
    uint8_t code[crypto_auth_BYTES];
    return listed && make_code(own, &given.prover, statement, code) &&
           crypto_verify_32(code, given.code) == 0;
}
