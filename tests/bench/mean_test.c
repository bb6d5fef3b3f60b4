#include "support/mean.h"

#include <criterion/criterion.h>
#include <math.h>

TestSuite(mean, .timeout = 60);

Test(mean, t_is_that_of_the_closed_forms_and_of_the_tables)
{
    cr_assert_float_eq(tac_student_t(0.95, 1), tan(0.95 * M_PI_2), 1e-9);
    cr_assert_float_eq(tac_student_t(0.9, 2), 0.9 * sqrt(2 / (1 - 0.9 * 0.9)), 1e-9);
    static const double table[][2] = {
        {3, 3.182}, {4, 2.776}, {9, 2.262}, {30, 2.042}, {100000, 1.960}};
    for (size_t i = 0; i < 5; i++)
        cr_assert_float_eq(tac_student_t(0.95, (size_t)table[i][0]), table[i][1], 5e-4);
}

Test(mean, margin_needs_two_samples_and_keeps_its_digits_far_from_zero)
{
    tac_mean mean = {0};
    tac_mean_add(&mean, 1e12 + 1);
    cr_assert(isnan(tac_mean_margin(&mean)) && !tac_mean_excludes_zero(&mean));
    for (int i = 2; i <= 5; i++)
        tac_mean_add(&mean, 1e12 + i);
    cr_assert_eq(mean.value, 1e12 + 3);
    cr_assert_float_eq(tac_mean_margin(&mean), 2.776 * sqrt(2.5 / 5), 1e-3);
    cr_assert(tac_mean_excludes_zero(&mean));
}
