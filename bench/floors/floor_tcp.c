/* The barrier over plain TCP on loopback: blocking sockets, and one write and one read a step at
 * each end of each. */
#include "base/memory.h"
#include "floors/floors.h"
#include "harness/lockstep.h"

#include <arpa/inet.h>
#include <errno.h>
#include <inttypes.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <unistd.h>

static void require(bench_member *member, bool success, const char *action)
{
    if (!success)
        BENCH_FAIL(member, "cannot %s: %s", action, strerror(errno));
}

static void send_step(bench_member *member, int socket, uint64_t step)
{
    require(member,
            TEMP_FAILURE_RETRY(send(socket, &step, sizeof step, MSG_NOSIGNAL)) == sizeof step,
            "send");
}

static void receive_step(bench_member *member, int socket, uint64_t step)
{
    uint64_t received = 0;
    require(member, TEMP_FAILURE_RETRY(recv(socket, &received, sizeof received, MSG_WAITALL)) >= 0,
            "receive");
    if (received != step)
        BENCH_FAIL(member, "received step %" PRIu64 " at step %" PRIu64, received, step);
}

static int without_delay(bench_member *member, int socket)
{
    require(member,
            socket >= 0 &&
                setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int)) == 0,
            "open a socket");
    return socket;
}

static struct sockaddr_in loopback(uint16_t port)
{
    return (struct sockaddr_in){AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
}

static void accept_members(bench_member *hub, int *sockets)
{
    int listener = without_delay(hub, socket(AF_INET, SOCK_STREAM, 0));
    struct sockaddr_in own = loopback(0);
    require(hub,
            bind(listener, (struct sockaddr *)&own, sizeof own) == 0 &&
                listen(listener, SOMAXCONN) == 0 &&
                getsockname(listener, (struct sockaddr *)&own, &(socklen_t){sizeof own}) == 0,
            "listen on loopback");
    char port[8];
    (void)snprintf(port, sizeof port, "%u", ntohs(own.sin_port));
    bench_publish_address(hub, port);
    for (int i = 0; i < hub->settings->federates; i++)
        sockets[i] = without_delay(hub, (int)TEMP_FAILURE_RETRY(accept(listener, NULL, NULL)));
    close(listener);
}

static void run_hub(bench_member *hub)
{
    int count = hub->settings->federates;
    int *sockets = tac_allocate((size_t)count, sizeof *sockets);
    accept_members(hub, sockets);
    uint64_t step = 1;
    for (; bench_lockstep_has(hub, step); step++) {
        for (int i = 0; i < count; i++)
            receive_step(hub, sockets[i], step);
        for (int i = 0; i < count; i++)
            send_step(hub, sockets[i], step);
    }
    /* The leader has yet to read this process's memory figures. */
    for (int i = 0; i < count; i++) {
        receive_step(hub, sockets[i], step);
        close(sockets[i]);
    }
    free(sockets);
}

static void run_member(bench_member *member)
{
    struct sockaddr_in hub = loopback((uint16_t)strtoul(bench_await_address(member), NULL, 10));
    int own = without_delay(member, socket(AF_INET, SOCK_STREAM, 0));
    require(member, connect(own, (struct sockaddr *)&hub, sizeof hub) == 0, "connect to the hub");
    bench_lockstep loop = {member};
    while (bench_lockstep_next(&loop)) {
        bench_lockstep_ask(&loop);
        send_step(member, own, loop.step);
        receive_step(member, own, loop.step);
        bench_lockstep_granted(&loop);
    }
    send_step(member, own, loop.step);
    close(own);
}

void bench_run_tcp_floor(const bench_settings *settings, bench_result *result)
{
    bench_run(&(bench_workload){"hub", BENCH_WORKER, run_hub, run_member, NULL}, settings, result);
}
