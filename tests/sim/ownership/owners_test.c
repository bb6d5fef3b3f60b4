#include "sim/ownership/owners.h"

#include <criterion/criterion.h>

TestSuite(owners, .timeout = 120);

Test(owners, every_rule_of_ownership_holds_in_a_thousand_seeds)
{
    uint64_t covered[OWNERS_COUNTERS] = {0};
    cr_assert_eq(simulate_owners(0, 1000, covered, stderr, NULL), 0, "the seeds above failed");
    for (int i = 0; i < OWNERS_COUNTERS; i++)
        cr_expect_geq(covered[i], OWNERS_COUNTER[i].least, "too few %s: %llu",
                      OWNERS_COUNTER[i].what, (unsigned long long)covered[i]);
}
