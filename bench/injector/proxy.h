/* A TCP proxy on loopback that puts a wide-area path into each direction of each connection. It
 * stands between the federates and the executive. */
#ifndef BENCH_PROXY_H
#define BENCH_PROXY_H

#include "base/error.h"
#include "injector/wan.h"

typedef struct bench_proxy bench_proxy;

/* Listens on a free port, which leads to both of the executive's. Gives null and a message on
 * failure. */
bench_proxy *bench_proxy_new(const bench_wan_profile *profile, uint64_t seed, tac_error *error);

/* A free port that it keeps for the executive's streams. */
int bench_proxy_stream_port(const bench_proxy *proxy);

/* Serves from a thread of its own. `target` is "tcp://127.0.0.1:PORT". */
bool bench_proxy_start(bench_proxy *proxy, const char *target, tac_error *error);

/* In the same form as the target. It lives as long as the proxy. */
const char *bench_proxy_address(const bench_proxy *proxy);

/* Drops its connections. Null is ignored. */
void bench_proxy_free(bench_proxy *proxy);

#endif
