/* A proxy on loopback in front of an executive's stream port, which breaks connections. */
#ifndef TESTS_SUPPORT_CUTTER_H
#define TESTS_SUPPORT_CUTTER_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct cutter {
    char address[32];       /* for TACTUS_STREAM_ADDRESS */
    int stream_port;        /* kept free for the executive */
    atomic_int target_port; /* at first, that one */
    atomic_uint cuts;       /* made at seeded bytes */
    atomic_uint calls;      /* connections that have come, refused ones too */
    atomic_bool refuses;    /* while it is set, each connection is reset, old or new */
    atomic_bool damages;    /* it changes the last byte of the next long read, and clears this */
    atomic_bool has_seen_words;
    struct cutter_state *state;
} cutter;

/* It watches for these in what it passes on. */
#define CUTTER_WORDS "attack at dawn"

/* Starts its thread. With a seed other than zero, it cuts each connection within its greeting or up
 * to `most_bytes` later. The first `spared` get past their greetings, as a federate needs to have a
 * stream at all. */
cutter *cutter_new(uint64_t seed, uint64_t most_bytes, unsigned spared);
void cutter_free(cutter *self);

#endif
