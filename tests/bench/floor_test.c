#include "program.h"

#include <math.h>

TestSuite(floor, .timeout = 60);

Test(floor, figures_agree_with_each_other_on_each_link)
{
    for (const char *const *link = (const char *[]){"shm", "tcp", "zmq", NULL}; *link; link++) {
        program run =
            expect_exit(0, start(BENCH " floor --federates 3 --json --link %s" BRIEFLY, *link));
        expect_text(run.output, *link);
        double steps = figure(&run, "count"), seconds = figure(&run, "seconds");
        cr_assert(figure(&run, "ok"));
        cr_assert(seconds >= 0.03 && steps >= 20 && steps < figure(&run, "total"));
        cr_assert_float_eq(figure(&run, "rate") * seconds / steps, 1, 1e-5);
        cr_assert(0 < figure(&run, "p50_us") && figure(&run, "p50_us") <= figure(&run, "p99_us"));
        /* Each process times the same steps, and none of the warm-up. */
        cr_assert(fmod(figure(&run, "samples"), 3) == 0 && figure(&run, "samples") <= 3 * steps);
    }
}

Test(floor, both_links_are_timed_unless_one_is_named)
{
    program run = expect_exit(0, start(BENCH " floor --federates 2" BRIEFLY));
    expect_text(run.output, "floor over shared memory: 2 processes");
    expect_text(run.output, "floor over TCP: 2 processes");
    expect_text(run.output, "steps/s");
}
