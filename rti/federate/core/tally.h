/* What sending and delivery count for the management object model. */
#ifndef TAC_FEDERATE_CORE_TALLY_H
#define TAC_FEDERATE_CORE_TALLY_H

#include "base/memory.h"
#include "wire/management.h"

#include <stdint.h>

typedef struct tac_class_tally {
    uint64_t counts[TAC_TALLY_KINDS];
} tac_class_tally;

/* What the management object model tells of the federate's past. */
typedef struct tac_tallies {
    TAC_VECTOR(tac_class_tally) by_class; /* an item serves the class of that id in each tree */
    uint64_t discovered, deleted, removed;
} tac_tallies;

__attribute__((cold)) void tac_extend_tallies(tac_tallies *tallies, uint32_t class_id);

static inline void tac_tally(tac_tallies *tallies, tac_tally_kind kind, uint32_t class_id)
{
    if (__builtin_expect(class_id >= tallies->by_class.count, 0))
        tac_extend_tallies(tallies, class_id);
    tallies->by_class.items[class_id].counts[kind]++;
}

#endif
