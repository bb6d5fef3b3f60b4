/* Frames that no federate or executive of ours would send. */
#ifndef TESTS_FEDEX_FORGE_H
#define TESTS_FEDEX_FORGE_H

#include "federate/core/io.h"
#include "federate/core/member.h"
#include "fedex/server/assembly.h"

/* Last, since its handles would be shadowed by the parameters of the others. */
#include "federate/fixture.h"

/* The bytes of a string literal. */
#define BYTES(literal)                                                                             \
    {                                                                                              \
        literal, sizeof(literal) - 1                                                               \
    }

static inline tac_tag tag_at(double time)
{
    return (tac_tag){tac_double_time(time), 0};
}

/* A list of one small handle, and one of a value for it. Each lasts to the end of the block. */
#define LIST_OF(handle) ((tactus_bytes){(uint8_t[]){(uint8_t)(handle).id}, 1})
#define VALUE_OF(handle) ((tactus_bytes){(uint8_t[]){(uint8_t)(handle).id, 0xc4, 1, 'x'}, 4})

#endif
