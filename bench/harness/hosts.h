/* A network of the benchmark's own: hosts for the federates, each a network namespace with a cable
 * to one more, which has the executive. They have no way out, and go with the process. */
#ifndef BENCH_HOSTS_H
#define BENCH_HOSTS_H

#include "harness/harness.h"

enum { BENCH_MOST_HOSTS = 16 };

#define BENCH_HUB_ADDRESS "tcp://10.77.0.1:0"

typedef struct bench_hosts {
    int count;
    int namespaces[BENCH_MOST_HOSTS];
} bench_hosts;

/* Makes `count` hosts, and leaves the caller, which must have no other thread, on the executive's
 * for good. */
bool bench_hosts_make(bench_hosts *hosts, int count, tac_error *error);

/* Moves the process to the host of a member's index. The members are dealt out in turn. */
void bench_go_to_host(bench_member *member);

/* The body of the process that is the relay of that host. */
void bench_run_relay(bench_member *member);

/* Both ways on all the cables, with every header. `hub` is a process on the executive's host. */
uint64_t bench_network_bytes(bench_member *member, pid_t hub);

#endif
