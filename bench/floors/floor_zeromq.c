/* The barrier over ZeroMQ: a DEALER in each member and a ROUTER in the hub, on loopback. */
#include "floors/floors.h"
#include "harness/lockstep.h"

#include <errno.h>
#include <inttypes.h>
#include <zmq.h>

/* ZeroMQ keeps routing ids that start with a zero byte for itself. */
typedef struct routing_id {
    uint8_t bytes[3];
} routing_id;

static routing_id id_of(int index)
{
    return (routing_id){{'m', (uint8_t)(index >> 8), (uint8_t)index}};
}

static void require(bench_member *member, bool success, const char *action)
{
    if (!success)
        BENCH_FAIL(member, "cannot %s: %s", action, zmq_strerror(errno));
}

static void send_part(bench_member *member, void *socket, const void *data, size_t size, int flags)
{
    while (zmq_send(socket, data, size, flags) < 0)
        require(member, errno == EINTR, "send");
}

static void receive_part(bench_member *member, void *socket, void *data, size_t size)
{
    while (zmq_recv(socket, data, size, 0) < 0)
        require(member, errno == EINTR, "receive");
}

static void receive_step(bench_member *member, void *socket, uint64_t step)
{
    uint64_t received = 0;
    receive_part(member, socket, &received, sizeof received);
    if (received != step)
        BENCH_FAIL(member, "received step %" PRIu64 " at step %" PRIu64, received, step);
}

static void *open_socket(bench_member *member, void *context, int type)
{
    void *socket = zmq_socket(context, type);
    require(member, socket != NULL, "open a ZeroMQ socket");
    return socket;
}

static void collect(bench_member *hub, void *router, uint64_t step)
{
    for (int i = 0; i < hub->settings->federates; i++) {
        routing_id sender;
        receive_part(hub, router, &sender, sizeof sender);
        receive_step(hub, router, step);
    }
}

static void run_hub(bench_member *hub)
{
    void *context = zmq_ctx_new(), *router = open_socket(hub, context, ZMQ_ROUTER);
    char address[128];
    size_t size = sizeof address;
    require(hub, zmq_bind(router, "tcp://127.0.0.1:*") == 0, "listen on loopback");
    require(hub, zmq_getsockopt(router, ZMQ_LAST_ENDPOINT, address, &size) == 0, "find the port");
    bench_publish_address(hub, address);
    uint64_t step = 1;
    for (; bench_lockstep_has(hub, step); step++) {
        collect(hub, router, step);
        for (int i = 0; i < hub->settings->federates; i++) {
            routing_id receiver = id_of(i);
            send_part(hub, router, &receiver, sizeof receiver, ZMQ_SNDMORE);
            send_part(hub, router, &step, sizeof step, 0);
        }
    }
    /* The leader has yet to read this process's memory figures. */
    collect(hub, router, step);
    zmq_close(router);
    zmq_ctx_term(context);
}

static void run_member(bench_member *member)
{
    void *context = zmq_ctx_new(), *dealer = open_socket(member, context, ZMQ_DEALER);
    routing_id id = id_of(member->index);
    require(member, zmq_setsockopt(dealer, ZMQ_ROUTING_ID, &id, sizeof id) == 0, "name the socket");
    require(member, zmq_connect(dealer, bench_await_address(member)) == 0, "connect to the hub");
    bench_lockstep loop = {member};
    while (bench_lockstep_next(&loop)) {
        bench_lockstep_ask(&loop);
        send_part(member, dealer, &loop.step, sizeof loop.step, 0);
        receive_step(member, dealer, loop.step);
        bench_lockstep_granted(&loop);
    }
    send_part(member, dealer, &loop.step, sizeof loop.step, 0);
    zmq_close(dealer);
    zmq_ctx_term(context);
}

void bench_run_zeromq_floor(const bench_settings *settings, bench_result *result)
{
    bench_run(&(bench_workload){"hub", BENCH_WORKER, run_hub, run_member, NULL}, settings, result);
}
