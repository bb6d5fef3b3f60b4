/* However a run ends, it says why and leaves no process. */
#include "program.h"

#include <signal.h>

TestSuite(bench_process, .timeout = 60);

/* Long enough never to end by itself in a test that passes. */
#define LONG_RUN " --federates 3 --link shm --seconds 50 --json"

Test(bench_process, killed_executive_is_named_and_not_the_federates_that_lost_it)
{
    program run = start(BENCH " tar" LONG_RUN);
    await_child(&run, "federate 2");
    kill(await_child(&run, "executive"), SIGKILL);
    expect_failure(run, "executive was killed by signal 9");
}

Test(bench_process, killed_federate_is_named)
{
    program run = start(BENCH " tar" LONG_RUN);
    kill(await_child(&run, "federate 1"), SIGKILL);
    expect_failure(run, "federate 1 was killed by signal 9");
}

Test(bench_process, control_c_ends_every_process)
{
    program run = start(BENCH " ring" LONG_RUN);
    await_child(&run, "federate 2");
    kill(-run.id, SIGINT);
    expect_failure(run, "interrupted by signal 2");
}

Test(bench_process, standstill_ends_the_run)
{
    program run = start(BENCH " floor --timeout 2" LONG_RUN);
    kill(await_child(&run, "hub"), SIGSTOP);
    expect_failure(run, "no progress for 2 s");
}

Test(bench_process, children_die_with_a_killed_parent)
{
    program run = start(BENCH " floor --warm-up 1000" LONG_RUN);
    await_child(&run, "federate 2");
    kill(run.id, SIGKILL);
    cr_assert_eq(finish(&run), 4, "the hub and three members end as orphans");
}
