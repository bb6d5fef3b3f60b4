/* The 64-bit FNV-1a hash. Saves hold checksums that are made with it, so it never changes. */
#ifndef TAC_BASE_FNV_H
#define TAC_BASE_FNV_H

#include <stddef.h>
#include <stdint.h>

#define TAC_FNV_START UINT64_C(0xcbf29ce484222325)

/* Carries `hash` on over the bytes. The first call takes TAC_FNV_START. */
static inline uint64_t tac_fnv(uint64_t hash, const void *data, size_t size)
{
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ ((const uint8_t *)data)[i]) * UINT64_C(0x100000001b3);
    return hash;
}

#endif
