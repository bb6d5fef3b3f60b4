/* The root coordinator. It pre-simulates the continuous part up to the DEVS part's next event, and
 * gets back "done" or the first state event, which then comes first. */
#include "base/number.h"
#include "hybrid/engine/simulator.h"

enum { MOST_WAITING_VALUES = 1 << 16 };

static tactus_status adopt_flow(tactus_hybrid_simulator *simulator, tactus_status status)
{
    TAC_TRY(tac_hybrid_adopt(simulator, status, simulator->flow.error.message));
    return tac_hybrid_adopt(simulator, simulator->recorder.failure,
                            simulator->recorder.error.message);
}

uint64_t tac_hybrid_most_steps(const tactus_hybrid_simulator *simulator)
{
    const tac_recorder *recorder = &simulator->recorder;
    return 1 + MOST_WAITING_VALUES / (recorder->active ? recorder->slots.count + 1 : 1);
}

tactus_status tac_hybrid_reach(tactus_hybrid_simulator *simulator, double time)
{
    tac_flow *flow = &simulator->flow;
    simulator->now = time;
    if (simulator->recorder.active)
        tac_recorder_flush(&simulator->recorder, time);
    tactus_status status = TACTUS_OK;
    while (status == TACTUS_OK && tac_flow_is_due(flow, time))
        status = tac_flow_fire(flow);
    simulator->ended |= flow->ended;
    return adopt_flow(simulator, status);
}

tactus_status tac_hybrid_take_mail(tactus_hybrid_simulator *simulator)
{
    if (!simulator->mailbox.letters.count)
        return TACTUS_OK;
    TAC_TRY(adopt_flow(simulator,
                       tac_flow_input(&simulator->flow, simulator->now, &simulator->mailbox)));
    return tac_hybrid_reach(simulator, simulator->now);
}

tactus_status tac_hybrid_next_step(tactus_hybrid_simulator *simulator, double *time)
{
    *time = tactus_devs_next_time(simulator->devs);
    if (*time >= simulator->now)
        return TACTUS_OK;
    char given[TAC_NUMBER_TEXT_SIZE], now[TAC_NUMBER_TEXT_SIZE];
    tac_error_set(&simulator->error, "an input was injected at %s, but the run had reached %s",
                  tac_format_double(*time, given), tac_format_double(simulator->now, now));
    return tac_hybrid_adopt(simulator, TACTUS_LOGICAL_TIME_ALREADY_PASSED,
                            simulator->error.message);
}

tactus_status tac_hybrid_step(tactus_hybrid_simulator *simulator)
{
    tactus_status status = tactus_devs_step(simulator->devs);
    return tac_hybrid_adopt(simulator, status, tactus_devs_error_message(simulator->devs));
}

tactus_status tac_hybrid_coordinate(tactus_hybrid_simulator *simulator, double until)
{
    tac_flow *flow = &simulator->flow;
    uint64_t most_steps = tac_hybrid_most_steps(simulator);
    for (;;) {
        double next;
        TAC_TRY(tac_hybrid_next_step(simulator, &next));
        until = simulator->ended ? simulator->now : until;
        double horizon = next < until ? next : until;
        if (horizon == TACTUS_DEVS_NEVER && !simulator->system.blocks.count)
            return TACTUS_OK;
        if (simulator->system.blocks.count) {
            tac_flow_advance(flow, horizon, most_steps);
            if (flow->end < horizon || tac_flow_is_due(flow, horizon)) {
                TAC_TRY(tac_hybrid_reach(simulator, flow->end));
                continue;
            }
        }
        TAC_TRY(tac_hybrid_reach(simulator, horizon));
        if (next > until)
            return TACTUS_OK;
        TAC_TRY(tac_hybrid_step(simulator));
        TAC_TRY(tac_hybrid_take_mail(simulator));
    }
}
