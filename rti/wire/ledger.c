#include "wire/ledger.h"

void tac_ledger_trim(tac_ledger *ledger, tac_time promise)
{
    size_t kept = 0;
    for (size_t i = 0; i < ledger->count; i++) {
        tac_ledger_entry entry = ledger->items[i];
        if (entry.fate == TAC_STANDING ? entry.tag.time > promise : entry.fate != TAC_SETTLED)
            ledger->items[kept++] = entry;
    }
    ledger->count = kept;
    /* Several times as many must come before the next pass, so that each is seen about once. */
    TAC_RESERVE(*ledger, 4 * kept + 1);
}

tac_ledger_entry *tac_ledger_find(const tac_ledger *ledger, uint64_t sequence)
{
    /* A sender mostly marks all of its messages, so that the latest numbers have no gaps. */
    uint64_t back = ledger->count ? ledger->items[ledger->count - 1].sequence - sequence : 0;
    if (back < ledger->count) {
        tac_ledger_entry *guess = &ledger->items[ledger->count - 1 - back];
        if (guess->sequence == sequence &&
            (guess == ledger->items || guess[-1].sequence < sequence))
            return guess;
    }
    size_t low = 0;
    for (size_t high = ledger->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (ledger->items[middle].sequence < sequence)
            low = middle + 1;
        else
            high = middle;
    }
    return low < ledger->count && ledger->items[low].sequence == sequence ? &ledger->items[low]
                                                                          : NULL;
}
