#include "time/tag.h"

#include <criterion/criterion.h>
#include <float.h>
#include <stdlib.h>

TestSuite(tag, .timeout = 60);

enum { ROUNDS = 200000 };

#define FLOAT64 TACTUS_TIME_FLOAT64
#define INT64 TACTUS_TIME_INT64

static const tac_resolution EXACT = {0};

static unsigned seed = 1;

static unsigned below(unsigned limit)
{
    return (unsigned)rand_r(&seed) % limit;
}

/* Near zero, a power of two, a decimal or the final time, where sums round or saturate. */
static tac_time some_time(tactus_time_type type)
{
    tac_time final = tac_final_time(type);
    tac_time power =
        type == INT64 ? UINT64_C(1) << below(63) : tac_double_time(ldexp(1, (int)below(70) - 10));
    tac_time plain = type == INT64 ? below(1000) : tac_double_time(below(100000) * 0.001);
    tac_time choices[] = {below(3), power + below(4) - 1, plain, plain, final - below(3)};
    return choices[below(5)];
}

static tac_tag some_tag(tac_time time)
{
    return (tac_tag){time, (uint32_t[]){0, 1, TAC_LAST_STEP - 1, TAC_LAST_STEP}[below(4)]};
}

static bool same(tac_tag a, tac_tag b)
{
    return a.time == b.time && a.step == b.step;
}

Test(tag, orders_by_time_and_then_by_step)
{
    tac_tag rising[] = {{0, 0}, {0, 1}, {0, TAC_LAST_STEP}, {1, 0}, {INT64_MAX, 0}, TAC_NEVER};
    for (size_t i = 0; i < 6; i++)
        for (size_t j = 0; j < 6; j++)
            cr_assert(tac_tag_before(rising[i], rising[j]) == (i < j) &&
                      same(tac_tag_min(rising[i], rising[j]), rising[i < j ? i : j]) &&
                      same(tac_tag_max(rising[i], rising[j]), rising[i < j ? j : i]));
}

Test(tag, a_sum_is_the_plain_one_until_it_saturates)
{
    cr_assert(tac_time_double(tac_time_sum(FLOAT64, &EXACT, tac_double_time(0.1),
                                           tac_double_time(0.2))) == 0.30000000000000004);
    cr_assert(tac_time_sum(INT64, &EXACT, (UINT64_C(1) << 53), 1) == (UINT64_C(1) << 53) + 1);
    cr_assert(tac_time_sum(INT64, &EXACT, INT64_MAX, INT64_MAX) == INT64_MAX);
    tac_time large = tac_double_time(1e308);
    cr_assert(tac_time_double(tac_time_sum(FLOAT64, &EXACT, large, large)) == DBL_MAX);
}

Test(tag, each_request_needs_and_promises_what_the_table_of_requests_says)
{
    static const struct {
        tactus_request_kind kind;
        uint32_t step;
    } ROWS[] = {{TACTUS_REQUEST_TIME_ADVANCE, TAC_LAST_STEP},
                {TACTUS_REQUEST_TIME_ADVANCE_AVAILABLE, 3},
                {TACTUS_REQUEST_NEXT_MESSAGE, TAC_LAST_STEP},
                {TACTUS_REQUEST_NEXT_MESSAGE_AVAILABLE, 3},
                {TACTUS_REQUEST_NEXT_STEP, 4}};
    tac_tag grant = {10, 3};
    for (size_t i = 0; i < 5; i++) {
        tac_tag edge = {10, ROWS[i].step};
        cr_assert(same(tac_needed_until(ROWS[i].kind, grant, 10), edge));
        cr_assert(same(tac_needed_until(ROWS[i].kind, grant, 9), (tac_tag){9, TAC_LAST_STEP}));
        cr_assert(same(tac_promise_after(INT64, &EXACT, ROWS[i].kind, grant, 0), edge));
        cr_assert(same(tac_promise_after(INT64, &EXACT, ROWS[i].kind, grant, 2), (tac_tag){12, 0}));
    }
}

Test(tag, a_promise_covers_its_own_request_and_never_falls_as_the_grant_rises)
{
    for (int round = 0; round < ROUNDS; round++) {
        tactus_time_type type = below(2) ? INT64 : FLOAT64;
        tactus_request_kind kind = TACTUS_REQUEST_TIME_ADVANCE + below(5);
        tac_time lookahead = some_time(type);
        tac_tag a = some_tag(some_time(type));
        tac_tag b = some_tag(below(2) ? some_time(type) : a.time - (a.time && below(2)));
        tac_tag early = tac_promise_after(type, &EXACT, kind, tac_tag_min(a, b), lookahead);
        tac_tag late = tac_promise_after(type, &EXACT, kind, tac_tag_max(a, b), lookahead);
        if (tac_tag_before(late, early) ||
            tac_tag_before(early, tac_needed(kind, tac_tag_min(a, b))) ||
            late.time != tac_time_sum(type, &EXACT, tac_tag_max(a, b).time, lookahead))
            cr_assert_fail("round %d", round);
    }
}

Test(tag, a_gap_reaches_its_target_and_is_the_difference_but_for_rounding)
{
    for (int round = 0; round < ROUNDS; round++) {
        tactus_time_type type = below(2) ? INT64 : FLOAT64;
        tac_time from = some_time(type);
        tac_time to = some_time(type);
        tac_time gap = tac_time_gap(type, &EXACT, from, to);
        tac_time difference = to <= from ? 0
                              : type == INT64
                                  ? to - from
                                  : tac_double_time(tac_time_double(to) - tac_time_double(from));
        if (tac_time_sum(type, &EXACT, from, gap) < to ||
            gap - difference > (type == FLOAT64 ? 2 : 0))
            cr_assert_fail("round %d", round);
    }
}

Test(tag, a_time_is_imported_exactly_or_not_at_all)
{
    tac_time time = 1;
    cr_assert(!tac_time_import(FLOAT64, tactus_float64(-0.0), &time) && time == 0);
    cr_assert(!tac_time_import(INT64, tactus_float64(0x1p62), &time) && time == UINT64_C(1) << 62);
    cr_assert(!tac_time_import(INT64, tactus_float64(INFINITY), &time) && time == INT64_MAX);
    cr_assert(!tac_time_import(FLOAT64, tactus_int64(INT64_MAX), &time) &&
              tac_time_double(time) == DBL_MAX);
    cr_assert(tac_time_import(INT64, tactus_float64(0x1p63), &time));
    cr_assert(tac_time_import(INT64, tactus_float64(DBL_TRUE_MIN), &time));
    cr_assert(tac_time_import(FLOAT64, tactus_int64(INT64_MAX - 1), &time));
    cr_assert(tac_time_import(FLOAT64, tactus_float64(-INFINITY), &time));
}
