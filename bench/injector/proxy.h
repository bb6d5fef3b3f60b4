/* A TCP proxy on loopback that puts a wide-area path into each direction of each connection. It
 * stands between the federates and the executive. */
#ifndef BENCH_PROXY_H
#define BENCH_PROXY_H

#include "base/error.h"
#include "injector/wan.h"

typedef struct bench_proxy bench_proxy;

/* Listens on a free port, and serves from a thread of its own. `target` is "tcp://127.0.0.1:PORT".
 * Gives null and a message on failure. */
bench_proxy *bench_proxy_start(const char *target, const bench_wan_profile *profile, uint64_t seed,
                               tac_error *error);

/* In the same form as the target. It lives as long as the proxy. */
const char *bench_proxy_address(const bench_proxy *proxy);

/* Drops its connections. Null is ignored. */
void bench_proxy_free(bench_proxy *proxy);

#endif
