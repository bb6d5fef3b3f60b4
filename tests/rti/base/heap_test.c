#include "base/fnv.h"
#include "base/heap.h"

#include <criterion/criterion.h>
#include <stdlib.h>

TestSuite(heap, .timeout = 60);

enum { ITEMS = 100 };

typedef struct entry {
    int key;
    size_t *index;
} entry;

static bool precedes(const entry *a, const entry *b)
{
    return a->key < b->key;
}

static void placed(const entry *moved, size_t index)
{
    *moved->index = index;
}

TAC_DEFINE_HEAP(items, entry, precedes, placed)

Test(heap, gives_items_in_order_after_any_has_been_replaced)
{
    unsigned seed = 1;
    for (size_t count = 1; count <= ITEMS; count++) {
        entry heap[ITEMS];
        size_t indices[ITEMS];
        int keys[ITEMS], last = 0;
        for (size_t i = 0; i < count; i++)
            items_rise(heap, i, (entry){keys[i] = rand_r(&seed) % 50, &indices[i]});
        for (size_t i = 0; i < count; i++)
            items_settle(heap, count, indices[i],
                         (entry){keys[i] = rand_r(&seed) % 50, &indices[i]});
        for (size_t left = count; left--;) {
            entry first = items_take_first(heap, left);
            int *key = &keys[first.index - indices];
            cr_assert(first.key == *key && first.key >= last);
            last = first.key;
            *key = -1;
        }
    }
}

Test(fnv, gives_the_published_values_however_the_bytes_are_divided)
{
    cr_assert_eq(tac_fnv(TAC_FNV_START, "a", 1), UINT64_C(0xaf63dc4c8601ec8c));
    cr_assert_eq(tac_fnv(tac_fnv(TAC_FNV_START, "foo", 3), "bar", 3), UINT64_C(0x85944171f73967e8));
}
