#include "fedex/services/regions/box_index.h"

#include <criterion/criterion.h>

TestSuite(box_index, .timeout = 60);

enum { WIDEST = 3 };

typedef struct thing {
    tac_spot spot;
    tac_box box;
    uint32_t dimensions[WIDEST];
    tactus_range ranges[WIDEST];
    int found;
} thing;

static uint64_t below(unsigned *seed, uint64_t limit)
{
    uint64_t high = (uint64_t)rand_r(seed) << 31;
    return (high | (uint64_t)rand_r(seed)) % limit;
}

static void scatter(thing *it, unsigned *seed, uint64_t side, uint64_t largest)
{
    for (size_t i = 0; i < it->box.count; i++) {
        it->ranges[i].lower = below(seed, side);
        it->ranges[i].upper = it->ranges[i].lower + 1 + below(seed, largest);
    }
}

static void shape(thing *it, uint64_t dimensions)
{
    it->box = (tac_box){0, it->dimensions, it->ranges};
    for (uint32_t id = 1; id <= WIDEST; id++)
        if (dimensions >> (id - 1) & 1)
            it->dimensions[it->box.count++] = id;
}

static bool are_apart(const thing *a, const thing *b)
{
    for (size_t i = 0; i < a->box.count; i++)
        for (size_t j = 0; j < b->box.count; j++)
            if (a->dimensions[i] == b->dimensions[j] && (a->ranges[i].upper <= b->ranges[j].lower ||
                                                         b->ranges[j].upper <= a->ranges[i].lower))
                return true;
    return false;
}

static void check_search(tac_box_index *index, thing *things, size_t count, const thing *wanted,
                         unsigned run)
{
    tac_found found = {0};
    tac_box_index_find(index, &wanted->box, &found);
    for (size_t i = 0; i < found.count; i++)
        ((thing *)found.items[i])->found++;
    for (thing *it = things; it < things + count; it->found = 0, it++)
        if (it->found != (it->spot.space && !are_apart(it, wanted)))
            cr_assert_fail("seed %u: box %td is found %d time(s)", run, it - things, it->found);
    TAC_RELEASE(found);
}

static void empty(tac_box_index *index, thing *things, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (things[i].spot.space)
            tac_box_index_remove(index, &things[i].spot);
    cr_assert_eq(index->spaces.count, 0);
    tac_box_index_release(index);
    free(things);
}

Test(box_index, a_search_finds_what_brute_force_does_while_boxes_come_move_and_go)
{
    static const uint64_t SIDES[] = {3, 40, 100000, TACTUS_LARGEST_BOUND / 2};
    for (unsigned run = 1; run <= 48; run++) {
        unsigned seed = run;
        uint64_t side = SIDES[run % 4], shapes = run % 3 ? 1 : 7;
        size_t count = 1 + below(&seed, run % 5 ? 200 : 6);
        thing *things = tac_allocate(count, sizeof *things), wanted;
        tac_box_index index = {0};
        for (int turn = 0; turn < 2500; turn++) {
            thing *it = &things[below(&seed, count)];
            uint64_t largest = 1 + side / (1 + below(&seed, 30));
            if (!it->spot.space) {
                shape(it, 7 - below(&seed, shapes));
                scatter(it, &seed, side, largest);
                tac_box_index_add(&index, &it->spot, &it->box, it);
            } else if (below(&seed, 8) < (turn / 500 % 2 ? 7U : 1U)) {
                tac_box_index_remove(&index, &it->spot);
            } else {
                scatter(it, &seed, side, largest);
                tac_box_index_move(&it->spot, it->ranges);
            }
            shape(&wanted, 1 + below(&seed, 7));
            scatter(&wanted, &seed, side, largest);
            check_search(&index, things, count, &wanted, run);
        }
        empty(&index, things, count);
    }
}

Test(box_index, a_search_among_moving_boxes_compares_few_of_them)
{
    enum { COUNT = 10000, SIDE = 1 << 16, STEPS = 20, SEARCHES = 500 };
    unsigned seed = 1;
    thing *things = tac_allocate(COUNT, sizeof *things), wanted;
    tac_box_index index = {0};
    tac_found found = {0};
    for (thing *it = things; it < things + COUNT; it++) {
        shape(it, 3);
        scatter(it, &seed, SIDE, 1);
        tac_box_index_add(&index, &it->spot, &it->box, it);
    }
    shape(&wanted, 3);
    for (int step = 0; step < STEPS; step++) {
        for (thing *it = things; it < things + COUNT; it++) {
            it->ranges[step % 2].lower += below(&seed, 128);
            it->ranges[step % 2].upper = it->ranges[step % 2].lower + 1;
            tac_box_index_move(&it->spot, it->ranges);
        }
        for (int search = 0; search < SEARCHES; search++) {
            scatter(&wanted, &seed, SIDE, SIDE / 50);
            tac_box_index_find(&index, &wanted.box, &found);
        }
    }
    cr_assert_lt(index.comparisons / STEPS / SEARCHES, COUNT / 40);
    TAC_RELEASE(found);
    empty(&index, things, COUNT);
}
