#include "harness/lockstep.h"

#include "base/clock.h"

enum { LEAST_WARM_STEPS = 3, MOST_TIMED_A_SECOND = 50000 };

/* Multiples of 2^64 over the golden ratio spread evenly, and fall in with no short period that the
 * latency may have. */
#define GOLDEN_STRIDE UINT64_C(0x9e3779b97f4a7c15)

bool bench_lockstep_has(const bench_member *member, uint64_t step)
{
    uint64_t end = member->pace->end;
    return !end || step < end;
}

/* Over a wide-area path, one step can take a second. */
static uint64_t least_measured_steps(const bench_settings *settings)
{
    return settings->plan.profile ? 5 : 20;
}

/* What the leader announces before its request holds from the next step, which nobody can begin
 * without that request. */
static void lead(bench_lockstep *loop)
{
    bench_member *member = loop->member;
    bench_pace *pace = member->pace;
    int64_t now = tac_clock();
    if (loop->step == 1)
        loop->started = now;
    if (!pace->first) {
        double elapsed = (double)(now - loop->started) / TAC_SECOND;
        if (loop->step < LEAST_WARM_STEPS || elapsed < member->settings->warm_up)
            return;
        double timed_share = MOST_TIMED_A_SECOND * elapsed / (double)loop->step;
        if (timed_share < 1)
            pace->untimed_share = UINT64_MAX - (uint64_t)(timed_share * 0x1p64);
        bench_end_warm_up(member);
        pace->first = loop->step + 1;
    } else if (!pace->end &&
               loop->step + 1 - pace->first >= least_measured_steps(member->settings) &&
               bench_is_long_enough(member, now)) {
        pace->end = loop->step + 1;
    }
}

bool bench_lockstep_next(bench_lockstep *loop)
{
    bench_member *member = loop->member;
    bool leads = member->index == 0;
    uint64_t done = loop->step++;
    bench_note_progress(member);
    if (!bench_lockstep_has(member, loop->step)) {
        if (leads)
            bench_end_measurement(member, done);
        return false;
    }
    uint64_t first = member->pace->first;
    bool chosen = loop->step * GOLDEN_STRIDE >= member->pace->untimed_share;
    loop->timed = chosen && first && loop->step >= first;
    if (leads && loop->step == first)
        bench_begin_measurement(member, done);
    if (leads && chosen)
        lead(loop);
    return true;
}

void bench_lockstep_ask(bench_lockstep *loop)
{
    if (loop->timed)
        loop->asked = tac_clock();
}

void bench_lockstep_granted(bench_lockstep *loop)
{
    if (loop->timed)
        tac_histogram_add(&loop->member->tally->latency, (uint64_t)(tac_clock() - loop->asked));
}
