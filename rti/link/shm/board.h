/* A page or two that one listener shares with all its federates, on which each marks that its ring
 * has something, so that the listener need not look at every ring.
 *
 * A mark is only a hint. One that is false costs a look, and one that some federate has wiped out
 * is made again at the next heartbeat. */
#ifndef TAC_LINK_SHM_BOARD_H
#define TAC_LINK_SHM_BOARD_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

enum { TAC_CACHE_LINE = 128, TAC_BOARD_PLACES = 1 << 16 };

typedef struct tac_board {
    _Atomic uint32_t reader_asleep;
    /* A bit for each word of `marks` that may have some set. */
    _Alignas(TAC_CACHE_LINE) _Atomic uint64_t words[TAC_BOARD_PLACES / 64 / 64];
    _Alignas(TAC_CACHE_LINE) _Atomic uint64_t marks[TAC_BOARD_PLACES / 64];
} tac_board;

/* The reader clears a word's bit before the word, so no mark is missed. */
static inline void tac_board_mark(tac_board *board, uint32_t place)
{
    uint32_t word = place / 64;
    atomic_fetch_or(&board->marks[word], UINT64_C(1) << place % 64);
    if (!(atomic_load(&board->words[word / 64]) >> word % 64 & 1))
        atomic_fetch_or(&board->words[word / 64], UINT64_C(1) << word % 64);
}

/* Clears the marks, of which those from the place `end` on may be left, and calls `take` for each.
 * Returns the sum of the results. */
static inline uint64_t tac_board_take(tac_board *board, uint64_t end,
                                      uint64_t (*take)(void *context, uint32_t place),
                                      void *context)
{
    uint64_t sum = 0;
    for (uint32_t group = 0; (uint64_t)group * 64 * 64 < end; group++) {
        if (!atomic_load_explicit(&board->words[group], memory_order_relaxed))
            continue;
        for (uint64_t words = atomic_exchange(&board->words[group], 0); words; words &= words - 1) {
            uint32_t word = group * 64 + (uint32_t)__builtin_ctzll(words);
            for (uint64_t marks = atomic_exchange(&board->marks[word], 0); marks;
                 marks &= marks - 1)
                sum += take(context, word * 64 + (uint32_t)__builtin_ctzll(marks));
        }
    }
    return sum;
}

/* Asks every writer to ring after it has marked. False if there is a mark below `end` already. */
static inline bool tac_board_arm(tac_board *board, uint64_t end)
{
    atomic_store(&board->reader_asleep, 1);
    for (uint32_t group = 0; (uint64_t)group * 64 * 64 < end; group++)
        if (atomic_load(&board->words[group]))
            return false;
    return true;
}

static inline void tac_board_disarm(tac_board *board)
{
    atomic_store_explicit(&board->reader_asleep, 0, memory_order_relaxed);
}

#endif
