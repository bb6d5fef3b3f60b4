/* A relay's link to its executive, which it reaches as a federate on another host does. */
#ifndef TAC_FEDEX_RELAY_UPLINK_H
#define TAC_FEDEX_RELAY_UPLINK_H

#include "base/log.h"
#include "link/address.h"
#include "link/link.h"
#include "link/shm/local.h"

/* Null in any field means the default of the same field in tactus_connect_options. */
typedef struct tac_relay_options {
    const char *address, *key_file, *executive_key_file;
    tac_log log;
} tac_relay_options;

typedef struct tac_uplink {
    tac_link *link;
    tac_address address;
    bool encrypted;
    /* What the executive has said in its greeting. */
    char local_socket[TAC_LOCAL_NAME_SIZE];
    int64_t silence;
    uint64_t largest_batch;
} tac_uplink;

/* Comes in through ZeroMQ, and greets. Fails as tactus_connect does. Close it even on failure. */
tactus_status tac_uplink_open(tac_uplink *uplink, const tac_relay_options *options,
                              tac_error *error);

/* Moves to a stream if that can be had, and starts the heartbeat. */
tactus_status tac_uplink_settle(tac_uplink *uplink, tac_log log, tac_error *error);

/* Waits for the next batch of a greeting. Fails with ConnectionFailed. */
tactus_status tac_uplink_await(tac_uplink *uplink, tactus_bytes *batch, tac_error *error);

void tac_uplink_close(tac_uplink *uplink);

#endif
