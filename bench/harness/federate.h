/* What the workloads on the RTI share: the executive, a federate's way in and out, and numbered
 * messages. Any call that fails ends the process, and the run with it. */
#ifndef BENCH_FEDERATE_H
#define BENCH_FEDERATE_H

#include "harness/harness.h"

#include <tactus/tactus.h>

/* An interaction class of the benchmark's FOM: Stamped, Plain (the only receive-ordered one), or
 * with `tokens` Token0, Token1 and so on. By region there is only Token, in the dimension Place.
 * Each has the one parameter `data`. */
typedef struct bench_channel {
    tactus_interaction_class interaction_class;
    tactus_parameter data;
} bench_channel;

/* A message as its sender labelled it in the first 8 bytes. */
typedef struct bench_label {
    int sender;
    uint64_t number; /* below 2^48 */
} bench_label;

typedef struct bench_federate bench_federate;

/* Takes a message whose size and user tag have been checked. */
typedef void bench_receiver(bench_federate *federate, const tactus_interaction *interaction,
                            bench_label label);

struct bench_federate {
    bench_member *member;
    bench_receiver *receive;
    void *state;        /* the workload's */
    const char *tables; /* more of the FOM, as XML; may be null */
    bool tokens;
    bool silent; /* it gets no numbered sequence of messages, and keeps no `last_number` */
    tactus_federate *rti;
    uint8_t *payload;
    uint64_t *last_number; /* by sender, for bench_check_sequence */
    tactus_region region;  /* of what it sends, if the settings go by region */
};

/* Runs `member` in each federate's process, around an executive on a free loopback port. A plan
 * with a wide-area profile puts the proxy between them. */
void bench_run_federation(void (*member)(bench_member *), void *context,
                          const bench_settings *settings, bench_result *result);

/* Joins on the link of the settings, regulating and constrained. The caller has set the fields
 * before `rti`, and zeroed the others. */
void bench_join(bench_federate *federate);

bench_channel bench_publish(bench_federate *federate, const char *name);
void bench_subscribe(bench_federate *federate, const char *name);

/* Waits until all federates have called it. */
void bench_start(bench_federate *federate);

/* Waits until all have finished, then resigns and frees all that the federate holds. */
void bench_leave(bench_federate *federate);

/* Fails the run with the RTI's message unless `status` is OK. */
void bench_require(bench_federate *federate, tactus_status status);

/* Sends a payload of the size in the settings, with a user tag of one byte. */
void bench_send(bench_federate *federate, bench_channel channel, uint64_t number, tactus_time time);

/* Fails the run unless each sender's messages come numbered 1, 2, 3 and so on. */
void bench_check_sequence(bench_federate *federate, bench_label label);

/* Fails the run unless the message came in timestamp order, stamped `time`. */
void bench_check_stamp(bench_federate *federate, const tactus_interaction *interaction,
                       bench_label label, double time);

#endif
