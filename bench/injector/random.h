/* Seeded random numbers and digests, the same on every machine. */
#ifndef BENCH_RANDOM_H
#define BENCH_RANDOM_H

#include "support/hash.h"

#include <tactus/types.h>

/* A SplitMix64 generator. Any state is a valid seed. */
typedef struct bench_random {
    uint64_t state;
} bench_random;

static inline uint64_t bench_random_next(bench_random *random)
{
    uint64_t bits = tac_hash_word(random->state, 0);
    random->state += TAC_HASH_INCREMENT;
    return bits;
}

/* Uniform, above zero and up to one, so that its logarithm is finite. */
static inline double bench_random_unit(bench_random *random)
{
    return (double)((bench_random_next(random) >> 11) + 1) * 0x1p-53;
}

/* These extend a digest, in which order matters. It tells accidents apart, and not forgeries. */
static inline uint64_t bench_digest_word(uint64_t digest, uint64_t word)
{
    return tac_hash_word(tac_hash_word(digest, 0), word);
}

static inline uint64_t bench_digest_bytes(uint64_t digest, tactus_bytes bytes)
{
    for (size_t at = 0; at < bytes.size; at += sizeof(uint64_t)) {
        uint64_t word = 0;
        size_t left = bytes.size - at;
        memcpy(&word, (const char *)bytes.data + at, left < sizeof word ? left : sizeof word);
        digest = bench_digest_word(digest, word);
    }
    return bench_digest_word(digest, bytes.size);
}

static inline uint64_t bench_digest_text(uint64_t digest, const char *text)
{
    return bench_digest_bytes(digest, (tactus_bytes){text, text ? strlen(text) : 0});
}

#endif
