/* True deadlocks, against stalls that only look like one. */
#include "faults/watch.h"

SUITE_IN_SCRATCH_FOLDER(deadlock);

ROLE(advances_before_lunch)
{
    join(BOTH, T(1));
    OK(tactus_advance_to(me.rti, T(10), TACTUS_FOREVER));
}

ROLE(has_lunch_before_it_advances)
{
    join(BOTH, T(2));
    OK(tactus_synchronize(me.rti, "lunch", TACTUS_FOREVER));
}

static void start_pair(child **early, child **late, const char *late_role)
{
    setenv("TACTUS_STALL_WARNING", "0.05", 1);
    OPEN_STAGE("early", "late");
    *early = START(advances_before_lunch, "early");
    *late = start_role(late_role, "late");
}

SCENARIO(deadlock, cycle_of_a_grant_and_a_point_is_reported_to_both_and_to_the_executive)
{
    child *early, *late;
    start_pair(&early, &late, "has_lunch_before_it_advances");
    join_bare(NEITHER, tactus_no_time()); /* a bystander, which is not waiting at all */
    await_errors(early, "deadlock in tactus: early waits for the grant of its TAR 10, held back by "
                        "late; late waits at the synchronization point 'lunch', held back by "
                        "early\n");
    await_errors(early, "for the grant of its TAR 10, held back by late (time 0, no request, "
                        "lookahead 2)\n");
    await_errors(late, "deadlock in tactus: late waits at");
    await_errors(&executive, "deadlock in tactus");
    kill_outright(late);
}

ROLE(computes_and_then_waits_for_a_message)
{
    join(BOTH, T(2));
    await_cue();
    OK(tactus_evoke_callback(me.rti, TACTUS_FOREVER));
}

LINK_SCENARIO(deadlock, wait_is_a_deadlock_only_once_nobody_is_left_to_end_it)
{
    child *early, *late;
    start_pair(&early, &late, "computes_and_then_waits_for_a_message");
    EXPECT(!strstr(await_errors(early, "waited 0.1 s for the grant"), "deadlock"));
    join_bare(NEITHER, tactus_no_time());
    cue(late);
    EXPECT(!strstr(await_errors(early, "waited 0.2 s for the grant"), "deadlock"));
    leave();
    await_errors(early, "held back by late; late waits for a callback");
    kill_outright(late);
}
