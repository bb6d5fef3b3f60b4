/* A lean client of the Federate Protocol, on one thread. Any surprise fails the run. */
#ifndef BENCH_PROTOCOL_CLIENT_H
#define BENCH_PROTOCOL_CLIENT_H

#include "fedpro/calls/ambassador.h"
#include "fedpro/calls/codec.h"
#include "fedpro/calls/handlers.h"
#include "fedpro/calls/protocol.pb-c.h"
#include "harness/harness.h"

typedef struct bench_client {
    bench_member *member;
    /* Runs for each callback, which is then acknowledged. */
    void (*on_callback)(struct bench_client *self, uint32_t number, tactus_bytes arguments);
    uint64_t callbacks[256]; /* how many of each have come, by number */

    int socket;
    uint64_t session;
    uint32_t next, last_received;
    uint64_t unanswered;
    tac_buffer input, output, message, result;
    tool_scratch scratch;
} bench_client;

/* The field `name` of a CallRequest, as the two arguments that the functions below take. */
#define BENCH_CALL(name, Shape, shape, ...)                                                        \
    PB__CALL_REQUEST__CALL_##name,                                                                 \
        &(Pb__##Shape){.base.descriptor = &pb__##shape##__descriptor, __VA_ARGS__}.base

/* A blocking TCP socket to "127.0.0.1:PORT". */
int bench_dial(bench_member *member, const char *address);

/* Opens a session with the run's hub. */
void bench_client_open(bench_client *self);
/* Terminates it. */
void bench_client_close(bench_client *self);

/* Queues a call. */
void bench_client_ask(bench_client *self, uint32_t call, const ProtobufCMessage *arguments);

/* Sends what is queued, and takes the frames of one read. */
void bench_client_exchange(bench_client *self);

/* Makes a call and waits. The result's bytes live until the next. */
tactus_bytes bench_client_call(bench_client *self, uint32_t call,
                               const ProtobufCMessage *arguments);

/* Waits until so many of this callback have come in all. */
void bench_client_await(bench_client *self, uint32_t callback, uint64_t count);

#endif
