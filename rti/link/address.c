#include "link/address.h"

#include "base/memory.h"

#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <strings.h>
#include <unistd.h>

void tac_address_set_port(tac_address *address, unsigned port)
{
    address->port = port;
    (void)snprintf(address->endpoint, sizeof address->endpoint, "tcp://%s:%u", address->host,
                   (unsigned)(uint16_t)port);
}

static int set_host(tac_address *address, const struct sockaddr *host, socklen_t size)
{
    char numeric[INET6_ADDRSTRLEN] = "";
    int failure = getnameinfo(host, size, numeric, sizeof numeric, NULL, 0, NI_NUMERICHOST);
    (void)snprintf(address->host, sizeof address->host, strchr(numeric, ':') ? "[%s]" : "%s",
                   numeric);
    return failure;
}

/* IPv4 is preferred, so that "localhost" means the same to both ends. */
static int look_up(const char *host, tac_address *address)
{
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM};
    struct addrinfo *found = NULL;
    int failure = getaddrinfo(strcmp(host, "*") ? host : "0.0.0.0", NULL, &hints, &found);
    if (failure)
        return failure;
    const struct addrinfo *chosen = found;
    for (const struct addrinfo *item = found; item; item = item->ai_next)
        if (item->ai_family == AF_INET && chosen->ai_family != AF_INET)
            chosen = item;
    failure = chosen ? set_host(address, chosen->ai_addr, chosen->ai_addrlen) : EAI_NONAME;
    freeaddrinfo(found);
    return failure;
}

bool tac_address_is_loopback(const tac_address *address)
{
    static const char *const STARTS[] = {"127.", "[::1]", "[::ffff:127."};
    for (size_t i = 0; i < TAC_COUNT(STARTS); i++)
        if (strncmp(address->host, STARTS[i], strlen(STARTS[i])) == 0)
            return true;
    return false;
}

struct addrinfo *tac_address_info(const tac_address *address, int socket_type)
{
    size_t bracket = address->host[0] == '[';
    char *host = tac_copy_bytes(address->host + bracket, strlen(address->host) - 2 * bracket);
    struct addrinfo hints = {.ai_socktype = socket_type, .ai_flags = AI_NUMERICHOST};
    struct addrinfo *found = NULL;
    int failure = getaddrinfo(host, strrchr(address->endpoint, ':') + 1, &hints, &found);
    free(host);
    return failure ? NULL : found;
}

int tac_address_listen(tac_address *address)
{
    struct addrinfo *near = tac_address_info(address, SOCK_STREAM);
    if (!near) {
        errno = EADDRNOTAVAIL;
        return -1;
    }
    int listener = socket(near->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (listener >= 0 && near->ai_family == AF_INET6)
        setsockopt(listener, IPPROTO_IPV6, IPV6_V6ONLY, &(int){0}, sizeof(int));
    struct sockaddr_in6 bound = {0}; /* the port is in the same place for IPv4 */
    bool listens =
        listener >= 0 &&
        setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
        bind(listener, near->ai_addr, near->ai_addrlen) == 0 && listen(listener, SOMAXCONN) == 0 &&
        getsockname(listener, (struct sockaddr *)&bound, &(socklen_t){sizeof bound}) == 0;
    int failure = errno;
    if (listens)
        tac_address_set_port(address, ntohs(bound.sin6_port));
    else if (listener >= 0)
        close(listener);
    freeaddrinfo(near);
    errno = failure;
    return listens ? listener : -1;
}

/* Connecting a datagram socket sends nothing, and makes the kernel choose the interface. */
tactus_status tac_address_of_interface(tac_address *address, tac_error *error)
{
    struct addrinfo *far = tac_address_info(address, SOCK_DGRAM);
    struct sockaddr_storage near;
    socklen_t size = sizeof near;
    int probe = far ? socket(far->ai_family, SOCK_DGRAM | SOCK_CLOEXEC, 0) : -1;
    bool found = probe >= 0 && connect(probe, far->ai_addr, far->ai_addrlen) == 0 &&
                 getsockname(probe, (struct sockaddr *)&near, &size) == 0 &&
                 set_host(address, (struct sockaddr *)&near, size) == 0;
    if (!found)
        tac_error_set(error, "no interface leads to %s: %s", address->host, strerror(errno));
    if (probe >= 0)
        close(probe);
    if (far)
        freeaddrinfo(far);
    tac_address_set_port(address, 0);
    return found ? TACTUS_OK : TACTUS_CONNECTION_FAILED;
}

static bool read_port(const char *text, unsigned *port)
{
    size_t digits = strspn(text, "0123456789");
    *port = (unsigned)strtoul(text, NULL, 10);
    return strcmp(text, "*") == 0 || (digits > 0 && digits <= 5 && !text[digits] && *port <= 65535);
}

/* Finds the host's start and end, and the port. */
static bool split(const char *text, const char **start, const char **colon, unsigned *port)
{
    static const char SCHEME[] = "tcp://";
    *start = strncasecmp(text, SCHEME, strlen(SCHEME)) ? text : text + strlen(SCHEME);
    *colon = strrchr(*start, ':');
    return *colon && *colon != *start && !strchr(*start, '/') && read_port(*colon + 1, port);
}

bool tac_is_address(const char *text)
{
    const char *start, *colon;
    return split(text, &start, &colon, &(unsigned){0});
}

tactus_status tac_address_resolve(const char *text, tac_address *address, tac_error *error)
{
    const char *start, *colon;
    unsigned port = 0;
    if (!split(text, &start, &colon, &port))
        return TAC_FAIL(
            error, TACTUS_INVALID_ARGUMENT,
            "the address '%s' is not of the form tcp://HOST:PORT, with a port up to 65535", text);
    size_t bracket = *start == '[' && colon[-1] == ']';
    char *host = tac_copy_bytes(start + bracket, (size_t)(colon - start) - 2 * bracket);
    int failure = look_up(host, address);
    free(host);
    if (failure)
        return TAC_FAIL(error, TACTUS_CONNECTION_FAILED, "cannot find the host of '%s': %s", text,
                        gai_strerror(failure));
    tac_address_set_port(address, port);
    return TACTUS_OK;
}
