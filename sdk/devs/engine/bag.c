/* Bags of inputs, and the two sorts that keep them in an order that no placement changes. */
#include "devs/engine/simulator.h"

void tac_bag_resize(tactus_devs_context *part, size_t capacity)
{
    size_t size = sizeof *part->bag;
    part->bag = tac_slab_grow(&part->kernel->simulator->slab, part->bag, part->capacity * size,
                              capacity * size);
    part->capacity = (uint32_t)capacity;
}

void tac_bag_add(tactus_devs_context *part, tactus_devs_message message)
{
    if (part->count == part->capacity)
        tac_bag_resize(part, 2 * (size_t)part->capacity + 1);
    part->bag[part->count++] = message;
}

static int compare_messages(const void *left, const void *right)
{
    const tactus_devs_message *a = left, *b = right;
    const tac_seal *first = tac_seal_of(a->value), *second = tac_seal_of(b->value);
    if (first->rank != second->rank)
        return first->rank < second->rank ? -1 : 1;
    if (first->sequence != second->sequence)
        return first->sequence < second->sequence ? -1 : 1;
    return (a->port > b->port) - (a->port < b->port);
}

void tac_bag_sort(tactus_devs_context *part)
{
    for (size_t i = 1; i < part->count; i++)
        if (compare_messages(&part->bag[i - 1], &part->bag[i]) > 0) {
            qsort(part->bag, part->count, sizeof *part->bag, compare_messages);
            return;
        }
}

static size_t end_of_run(tactus_devs_context *const *parts, size_t start, size_t count)
{
    size_t end = start + (start < count);
    while (end < count && parts[end - 1]->scheduled.rank < parts[end]->scheduled.rank)
        end++;
    return end;
}

/* Merges two runs that are side by side, by way of a copy of the second. */
static void merge(tactus_devs_context **parts, size_t middle, size_t end,
                  tactus_devs_context **scratch)
{
    size_t left = end - middle;
    memcpy(scratch, parts + middle, left * sizeof *parts);
    while (left) {
        bool from_first =
            middle && parts[middle - 1]->scheduled.rank > scratch[left - 1]->scheduled.rank;
        parts[--end] = from_first ? parts[--middle] : scratch[--left];
    }
}

/* A natural merge sort. The parts that a step makes due are mostly two runs: those that fired, and
 * those that received. */
void tac_parts_sort(tac_parts *parts, tactus_devs_context **scratch)
{
    for (size_t runs = 2; runs > 1;) {
        runs = 0;
        for (size_t start = 0; start < parts->count; runs++) {
            size_t middle = end_of_run(parts->items, start, parts->count);
            size_t end = end_of_run(parts->items, middle, parts->count);
            merge(parts->items + start, middle - start, end - start, scratch);
            start = end;
        }
    }
}
