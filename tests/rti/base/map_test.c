#include "base/buffer.h"
#include "base/map.h"

#include <criterion/criterion.h>

TestSuite(map, .timeout = 60);

Test(map, agrees_with_an_array_under_random_puts_and_removals)
{
    enum { KEYS = 200 };
    static char values[KEYS];
    void *expected[KEYS] = {0};
    unsigned seed = 1;
    tac_map map = {0};
    for (int round = 0; round < 20000; round++) {
        size_t index = (size_t)rand_r(&seed) % KEYS;
        uint64_t key = (uint64_t)index << 32;
        if (rand_r(&seed) % 2) {
            tac_map_put(&map, key, &values[index]);
            expected[index] = &values[index];
        } else {
            cr_assert_eq(tac_map_remove(&map, key), expected[index]);
            expected[index] = NULL;
        }
    }
    size_t count = 0;
    for (size_t index = 0; index < KEYS; index++) {
        cr_assert_eq(tac_map_get(&map, (uint64_t)index << 32), expected[index]);
        count += expected[index] != NULL;
    }
    cr_assert_eq(map.count, count);
    tac_map_release(&map, NULL);
}

Test(map, finds_a_name_that_has_no_terminator)
{
    int value = 0;
    tac_map map = {0};
    tac_map_put_name(&map, "radar", &value);
    cr_assert_eq(tac_map_get_name(&map, (tactus_bytes){"radars", 5}), &value);
    cr_assert_null(tac_map_get_name(&map, tac_text_bytes("radars")));
    cr_assert_eq(tac_map_remove_name(&map, "radar"), &value);
    cr_assert_null(tac_map_get_name(&map, tac_text_bytes("radar")));
    tac_map_release(&map, NULL);
}
