/* The hash behind random streams, data ids and trace digests. Its values show in results, so it
 * never changes. */
#ifndef TAC_SUPPORT_HASH_H
#define TAC_SUPPORT_HASH_H

#include <endian.h>
#include <stdint.h>
#include <string.h>

#define TAC_HASH_INCREMENT UINT64_C(0x9e3779b97f4a7c15)

/* One round of SplitMix64 over `hash` and `word`. */
static inline uint64_t tac_hash_word(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) + TAC_HASH_INCREMENT;
    hash = (hash ^ (hash >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    hash = (hash ^ (hash >> 27)) * UINT64_C(0x94d049bb133111eb);
    return hash ^ (hash >> 31);
}

static inline uint64_t tac_hash_double(uint64_t hash, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return tac_hash_word(hash, bits);
}

static inline uint64_t tac_hash_bytes(uint64_t hash, const void *data, size_t size)
{
    hash = tac_hash_word(hash, size);
    for (size_t done = 0; done < size; done += sizeof(uint64_t)) {
        uint64_t word = 0;
        memcpy(&word, (const char *)data + done,
               size - done < sizeof word ? size - done : sizeof word);
        hash = tac_hash_word(hash, le64toh(word));
    }
    return hash;
}

static inline uint64_t tac_hash_text(uint64_t hash, const char *text)
{
    return tac_hash_bytes(hash, text, strlen(text));
}

#endif
