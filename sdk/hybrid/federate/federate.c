/* The root coordinator's work, shared between two federates with no lookahead.
 *
 * Within an instant the continuous half acts in the even steps and the discrete half in the odd
 * ones, which is the order of the run in one process. The continuous half integrates ahead, asks
 * for the time of what it finds, and goes back if it is granted an earlier input's. Where the
 * federation has a resolution, it keeps its own exact times and acts in the nearest instants. */
#include "hybrid/federate/half.h"

/* The first step at `time` that is after the last grant and is the half's own to act in. */
static uint32_t own_step(const tac_half *half, double time, uint32_t parity)
{
    return tac_rounded(&half->resolution, time) > half->time
               ? parity
               : half->step + 1 + ((half->step + 1 + parity) & 1);
}

static bool has_closed(const tac_half *half, double time)
{
    return half->time == tac_rounded(&half->resolution, time) &&
           half->step >= TAC_HALF_CLOSING_STEP;
}

static tactus_status run_discrete(tactus_hybrid_simulator *simulator, double until)
{
    tac_half *half = simulator->half;
    until = tac_rounded(&half->resolution, until);
    for (;;) {
        double next;
        until = fmin(until, half->end_time);
        TAC_TRY(tac_hybrid_next_step(simulator, &next));
        if (simulator->ended || (next > until && has_closed(half, until)))
            return TACTUS_OK;
        if (next <= until)
            TAC_TRY(tac_half_request(simulator, next, own_step(half, next, 1)));
        else
            TAC_TRY(tac_half_request(simulator, until, TAC_HALF_CLOSING_STEP));
        simulator->now = half->time;
        if (half->step % 2 == 0 || tactus_devs_next_time(simulator->devs) != half->time)
            continue;
        TAC_TRY(tac_hybrid_step(simulator));
        tac_mailbox *mailbox = &simulator->mailbox;
        for (size_t i = 0; i < mailbox->letters.count; i++) {
            const tac_letter *letter = &mailbox->letters.items[i];
            tac_half_send(simulator, letter->block, letter->port,
                          tac_letter_value(mailbox, letter));
        }
        tac_mailbox_clear(mailbox);
    }
}

/* Integrates ahead by the window, and gives the time up to which nothing will happen unasked. The
 * window doubles while nothing comes, so the steps that are taken back stay in proportion. */
static double predict(tactus_hybrid_simulator *simulator, double horizon)
{
    tac_flow *flow = &simulator->flow;
    tac_flow_save(flow, simulator->now);
    if (flow->accepting.count)
        tac_flow_advance(flow, fmin(horizon, nextafter(simulator->now, HUGE_VAL)), 1);
    else
        tac_flow_advance(flow, horizon, simulator->half->window);
    return fmin(flow->end, horizon);
}

static void adapt_window(tactus_hybrid_simulator *simulator, uint64_t rollbacks_before)
{
    uint64_t *window = &simulator->half->window;
    if (simulator->flow.rollbacks != rollbacks_before)
        *window = *window / 4 + 1;
    else if (simulator->flow.end == simulator->now && simulator->flow.outlook == TAC_CLEAR &&
             *window * 2 <= tac_hybrid_most_steps(simulator))
        *window *= 2;
}

/* Brings the continuous part to the grant, which may be before what it has predicted. */
static tactus_status follow_grant(tactus_hybrid_simulator *simulator, double predicted)
{
    tac_flow *flow = &simulator->flow;
    const tac_half *half = simulator->half;
    double time = tac_rounded(&half->resolution, predicted) == half->time
                      ? predicted
                      : fmax(half->time, simulator->now);
    uint64_t rollbacks = flow->rollbacks;
    tac_flow_return(flow, time);
    tac_recorder_cut(&simulator->recorder, flow->end);
    tac_flow_advance(flow, time, 0);
    simulator->now = time;
    adapt_window(simulator, rollbacks);
    TAC_TRY(tac_hybrid_reach(simulator, time));
    return tac_hybrid_take_mail(simulator);
}

/* Signals are published once their instant is over, and so have the values after its events. */
static tactus_status run_continuous(tactus_hybrid_simulator *simulator, double until)
{
    tac_half *half = simulator->half;
    TAC_TRY(tac_hybrid_reach(simulator, simulator->now));
    if (half->resumes) {
        TAC_TRY(tac_half_wait(simulator));
        TAC_TRY(follow_grant(simulator, simulator->flow.end));
    }
    for (;;) {
        if (half->publish_time == simulator->now && has_closed(half, simulator->now))
            TAC_TRY(tac_half_publish(simulator));
        until = simulator->ended ? simulator->now : fmin(until, half->end_time);
        if (has_closed(half, until))
            return TACTUS_OK;
        double horizon = fmin(until, half->publish_time);
        bool closes = horizon == simulator->now;
        double time = closes ? horizon : predict(simulator, horizon);
        TAC_TRY(tac_half_request(simulator, time,
                                 closes ? TAC_HALF_CLOSING_STEP : own_step(half, time, 0)));
        TAC_TRY(follow_grant(simulator, time));
    }
}

/* After an "available" grant nobody can end the run earlier, and signals can still be sent there.
 * A restore may put an earlier request in this one's place. */
static tactus_status await_horizon(tactus_hybrid_simulator *simulator, double until)
{
    tac_half *half = simulator->half;
    for (;;) {
        double horizon = tac_rounded(&half->resolution, fmin(until, half->publish_time));
        if (half->is_over || horizon <= half->time)
            return TACTUS_OK;
        TAC_TRY(tac_half_check(simulator, tactus_time_advance_request_available(
                                              half->federate, tactus_float64(horizon))));
        TAC_TRY(tac_half_wait(simulator));
    }
}

/* The whole model cannot go back, so it runs only as far as the federation is sure to. */
static tactus_status run_whole(tactus_hybrid_simulator *simulator, double until)
{
    tac_half *half = simulator->half;
    if (half->resumes)
        TAC_TRY(tac_half_wait(simulator));
    do {
        TAC_TRY(await_horizon(simulator, until));
        until = fmax(simulator->now, fmin(until, half->end_time));
        TAC_TRY(tac_hybrid_coordinate(simulator, fmin(until, half->publish_time)));
        if (half->is_over)
            return TACTUS_OK;
        if (simulator->now == half->publish_time)
            TAC_TRY(tac_half_publish(simulator));
        if (tac_rounded(&half->resolution, simulator->now) < half->time)
            continue;
        TAC_TRY(tac_half_check(simulator, tactus_time_advance_request(
                                              half->federate, tactus_float64(simulator->now))));
        TAC_TRY(tac_half_wait(simulator));
    } while (simulator->now < until && !simulator->ended && simulator->system.blocks.count);
    return TACTUS_OK;
}

tactus_status tac_half_run(tactus_hybrid_simulator *simulator, double until)
{
    until = fmin(until, fmin(simulator->half->end_time, TAC_HYBRID_LAST_TIME));
    if (simulator->signals.plan.json)
        return tac_half_run_signals(simulator, until);
    return simulator->options.role == TACTUS_HYBRID_WHOLE      ? run_whole(simulator, until)
           : simulator->options.role == TACTUS_HYBRID_DISCRETE ? run_discrete(simulator, until)
                                                               : run_continuous(simulator, until);
}
