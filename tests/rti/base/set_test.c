#include "base/reader.h"
#include "base/set.h"

#include <criterion/criterion.h>

TestSuite(set, .timeout = 60);

enum { IDS = 200 };

static void expect_same(const tac_set *set, const bool *expected)
{
    tac_buffer packed = {0};
    tac_set_pack(set, &packed);
    tac_reader reader = tac_reader_of(tac_buffer_bytes(&packed));
    uint32_t last = 0;
    bool same = !tac_set_has(set, UINT32_MAX) && !tac_set_next(set, UINT32_MAX);
    for (uint32_t id = 1; id < IDS; id++) {
        same &= tac_set_has(set, id) == expected[id];
        if (expected[id]) {
            same &= tac_set_next(set, last) == id && tac_read_uint32(&reader) == id;
            last = id;
        }
    }
    cr_assert(same && !tac_set_next(set, last) && !reader.left && tac_set_is_empty(set) == !last);
    tac_buffer_release(&packed);
}

Test(set, agrees_with_an_array_under_random_operations)
{
    unsigned seed = 1;
    tac_set sets[2] = {0};
    bool expected[2][IDS] = {0};
    for (int round = 0; round < 5000; round++) {
        int a = rand_r(&seed) % 2;
        int operation = rand_r(&seed) % 16;
        uint32_t id = 1 + (uint32_t)rand_r(&seed) % (a ? 70 : IDS - 1);
        if (operation < 3)
            (operation == 0   ? tac_set_add_all
             : operation == 1 ? tac_set_remove_all
                              : tac_set_keep_only)(&sets[a], &sets[!a]);
        else if (operation == 3)
            sets[a].count = 0;
        else
            (operation > 5 ? tac_set_add : tac_set_remove)(&sets[a], id);
        bool shared = false;
        for (uint32_t i = 1; i < IDS; i++) {
            bool x = expected[a][i];
            bool y = expected[!a][i];
            bool outcomes[] = {x || y, x && !y, x && y, false, i == id ? operation > 5 : x};
            expected[a][i] = outcomes[operation < 4 ? operation : 4];
            shared |= expected[a][i] && y;
        }
        expect_same(&sets[a], expected[a]);
        cr_assert(tac_set_intersects(&sets[0], &sets[1]) == shared);
    }
    TAC_RELEASE(sets[0]);
    TAC_RELEASE(sets[1]);
}

Test(set, each_class_has_its_own_which_starts_empty)
{
    tac_sets sets = {0};
    tac_set_add(tac_sets_at(&sets, 2), 64);
    cr_assert(tac_set_is_empty(tac_sets_at(&sets, 500)) && tac_set_is_empty(tac_sets_at(&sets, 1)));
    cr_assert(tac_set_next(tac_sets_at(&sets, 2), 0) == 64);
    tac_sets_release(&sets);
}
