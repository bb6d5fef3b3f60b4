/* The messages of one sender that may yet be retracted. The sender, the executive and each receiver
 * keep such a ledger, and each trims its own by the sender's promise. */
#ifndef TAC_WIRE_LEDGER_H
#define TAC_WIRE_LEDGER_H

#include "base/memory.h"
#include "time/tag.h"

typedef enum tac_fate {
    TAC_STANDING, /* sent, routed or delivered: a retraction has to be passed on */
    TAC_SETTLED,  /* nothing is left to do about it */
    TAC_QUEUED,   /* these two: in a receiver's queue, and so never trimmed */
    TAC_WITHDRAWN
} tac_fate;

typedef struct tac_ledger_entry {
    uint64_t sequence;
    tac_tag tag;
    uint32_t receiver; /* in the executive, which has an entry for each */
    tac_fate fate;
} tac_ledger_entry;

/* In order of sequence number; empty when zeroed. */
typedef TAC_VECTOR(tac_ledger_entry) tac_ledger;

/* Drops the entries that the sender's `promise` has reached, and leaves room for more. */
void tac_ledger_trim(tac_ledger *ledger, tac_time promise);

/* Appends an entry. In place of growing, it trims. */
static inline void tac_ledger_add(tac_ledger *ledger, tac_ledger_entry entry, tac_time promise)
{
    if (ledger->count == ledger->capacity)
        tac_ledger_trim(ledger, promise);
    ledger->items[ledger->count++] = entry;
}

/* The first entry with this number, or null. It is valid until the next is added. */
tac_ledger_entry *tac_ledger_find(const tac_ledger *ledger, uint64_t sequence);

#endif
