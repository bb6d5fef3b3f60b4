#include "base/number.h"
#include "time/tag.h"

#include <criterion/criterion.h>
#include <float.h>
#include <inttypes.h>
#include <stdio.h>

TestSuite(resolution, .timeout = 60);

static uint64_t draw(unsigned *seed, int bits)
{
    uint64_t value = 0;
    for (int i = 0; i < 3; i++)
        value = value << 24 ^ (uint64_t)rand_r(seed);
    return value >> (64 - bits);
}

/* The C library's conversion rounds correctly, and is the oracle. */
static double decimal(uint64_t digits, int exponent)
{
    char text[TAC_NUMBER_TEXT_SIZE];
    (void)snprintf(text, sizeof text, "%" PRIu64 "e%d", digits, exponent);
    return strtod(text, NULL);
}

Test(resolution, multiples_stay_and_their_neighbours_move_to_them)
{
    static const struct {
        uint64_t digits;
        int exponent;
    } ROWS[] = {{1, -9}, {1, -1}, {25, -3}, {3, -12}, {5, 1}};
    unsigned seed = 1;
    for (int i = 0; i < 50000; i++) {
        uint64_t digits = ROWS[i % 5].digits;
        int exponent = ROWS[i % 5].exponent, bits = 1 + rand_r(&seed) % 58;
        tac_resolution resolution = tac_resolution_of(decimal(digits, exponent));
        double time = decimal((draw(&seed, bits) + 1) * digits, exponent);
        cr_assert(tac_rounded(&resolution, time) == time, "%.17g at %g", time, resolution.value);
        if (bits > 49)
            continue;
        cr_assert(tac_rounded(&resolution, nextafter(time, 0)) == time, "%.17g", time);
        cr_assert(tac_rounded(&resolution, nextafter(time, HUGE_VAL)) == time, "%.17g", time);
    }
}

Test(resolution, rounding_never_falls_and_keeps_its_own_results)
{
    static const double VALUES[] = {1e-9, 0.025, 1.0 / 60, 0x1p-20, M_PI * 1e-7};
    unsigned seed = 2;
    for (int i = 0; i < 50000; i++) {
        tac_resolution resolution = tac_resolution_of(VALUES[i % 5]);
        double time = ldexp((double)draw(&seed, 53), rand_r(&seed) % 60 - 55) * resolution.value;
        double rounded = tac_rounded(&resolution, time);
        cr_assert(fabs(rounded - time) <= resolution.value / 2 + time * DBL_EPSILON, "%a", time);
        cr_assert(tac_rounded(&resolution, rounded) == rounded, "%a at %g", time, resolution.value);
        cr_assert(tac_rounded(&resolution, nextafter(time, HUGE_VAL)) >= rounded, "%a", time);
        cr_assert(tac_next_rounded(&resolution, rounded) > rounded);
    }
}

Test(resolution, sixty_frames_make_a_second_and_the_final_time_stays)
{
    tac_resolution frame = tac_resolution_of(1.0 / 60);
    double time = 0;
    for (int n = 1; n <= 6000; n++) {
        time = tac_rounded(&frame, time + 1.0 / 60);
        cr_assert(time == n / 60.0);
    }
    cr_assert(tac_rounded(&frame, DBL_MAX) == DBL_MAX);
    cr_assert(tac_time_round(&frame, TAC_NO_TIME) == TAC_NO_TIME);
}

Test(resolution, after_carries_over_a_lookahead_and_gaps_are_multiples)
{
    tac_resolution milli = tac_resolution_of(0.001);
    tac_tag promise =
        tac_promise_after(TACTUS_TIME_FLOAT64, &milli, TACTUS_REQUEST_NEXT_MESSAGE,
                          (tac_tag){tac_double_time(0.2), TAC_LAST_STEP}, tac_double_time(0.1));
    cr_assert(tac_time_double(promise.time) == 0.3 && promise.step == TAC_LAST_STEP);
    cr_assert(tac_time_gap(TACTUS_TIME_FLOAT64, &milli, tac_double_time(0.1),
                           tac_double_time(0.3)) == tac_double_time(0.2));
}
