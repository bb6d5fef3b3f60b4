/* The memory for one step's values. */
#include "devs/engine/simulator.h"

enum { FIRST_BLOCK = 4096 };

void tac_values_grow(tac_values *values, size_t room)
{
    size_t size = values->block ? 2 * (size_t)(values->end - values->block) : FIRST_BLOCK;
    if (values->block)
        TAC_PUSH(values->full, values->block);
    size = size > room ? size : room;
    values->next = values->block = tac_reallocate(NULL, size, 1);
    values->end = values->block + size;
}

void tac_values_drop_full(tac_values *values)
{
    while (values->full.count)
        free(values->full.items[--values->full.count]);
}
