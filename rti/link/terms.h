/* What an executive asks of every link and direct route, and tells each federate that connects. */
#ifndef TAC_LINK_TERMS_H
#define TAC_LINK_TERMS_H

#include "link/address.h"
#include "link/keys.h"

typedef struct tac_terms {
    tac_keys keys;      /* of the end that holds these terms; they are never sent */
    tac_buffer allowed; /* a run of public keys */
    bool insecure;      /* a port with no keys may be open beyond loopback */
    int64_t silence;    /* nanoseconds with no heartbeat that end a link; zero for no limit */
    int stream_port;    /* the executive's; zero for any, negative for none */
} tac_terms;

static inline bool tac_terms_let_listen(const tac_terms *terms, const tac_address *address)
{
    return terms->keys.present || terms->insecure || tac_address_is_loopback(address);
}

static inline void tac_terms_release(tac_terms *terms)
{
    tac_buffer_release(&terms->allowed);
    explicit_bzero(terms, sizeof *terms);
}

#endif
