#include "wire/slots.h"

uint32_t tac_slots_write(const tac_set *slots, tac_buffer *bits)
{
    uint32_t slot = tac_set_next(slots, 0), skipped = slot ? (slot - 1) / 8 : 0;
    for (bits->size = 0; slot; slot = tac_set_next(slots, slot)) {
        while (skipped + bits->size <= (slot - 1) / 8)
            tac_buffer_append(bits, "", 1);
        bits->data[bits->size - 1] |= (uint8_t)(1U << (slot - 1) % 8);
    }
    return skipped;
}

bool tac_slots_read(uint32_t skipped, tactus_bytes bits, tac_set *slots)
{
    slots->count = 0;
    if (skipped + bits.size > TAC_MOST_SLOTS / 8)
        return false;
    for (uint32_t i = 0; i < bits.size; i++)
        for (unsigned byte = ((const uint8_t *)bits.data)[i]; byte; byte &= byte - 1)
            tac_set_add(slots, 8 * (skipped + i) + (uint32_t)__builtin_ctz(byte) + 1);
    return true;
}
