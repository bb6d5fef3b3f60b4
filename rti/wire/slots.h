/* A set of a relay's slots, as the frames `receivers` and `release` hold it: a bit for each slot,
 * without the first `skipped` bytes, which are zero. Slots count from one. */
#ifndef TAC_WIRE_SLOTS_H
#define TAC_WIRE_SLOTS_H

#include "base/set.h"
#include "wire/frames.h"

enum { TAC_MOST_SLOTS = 1 << 16 };

/* Fills `bits`, and returns how many bytes it has skipped. */
uint32_t tac_slots_write(const tac_set *slots, tac_buffer *bits);

/* False if a slot is past the most. */
bool tac_slots_read(uint32_t skipped, tactus_bytes bits, tac_set *slots);

#endif
