/* TCP addresses, as users write them and as ZeroMQ takes them. */
#ifndef TAC_LINK_ADDRESS_H
#define TAC_LINK_ADDRESS_H

#include "base/error.h"

#include <netinet/in.h>

typedef struct tac_address {
    char host[INET6_ADDRSTRLEN + 2]; /* numeric; in brackets for IPv6 */
    char endpoint[INET6_ADDRSTRLEN + 16];
    unsigned port;
} tac_address;

/* Reads "tcp://HOST:PORT" or "HOST:PORT", and looks the host up. "*" is any interface, or any port.
 * Fails with InvalidArgument, or with ConnectionFailed if the host is unknown. */
tactus_status tac_address_resolve(const char *text, tac_address *address, tac_error *error);

/* Whether the text has that form. */
bool tac_is_address(const char *text);

/* Changes the address into that of this host's interface which leads to it, with port zero. */
tactus_status tac_address_of_interface(tac_address *address, tac_error *error);

bool tac_address_is_loopback(const tac_address *address);

/* The address for a socket of this type, or null. Release it with freeaddrinfo. */
struct addrinfo *tac_address_info(const tac_address *address, int socket_type);

/* A listening socket that does not block, or -1 with errno set. Sets the port if it was zero. */
int tac_address_listen(tac_address *address);

void tac_address_set_port(tac_address *address, unsigned port);

#endif
