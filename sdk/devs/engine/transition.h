/* One atomic model's transition, as both engines make it. */
#ifndef TAC_DEVS_TRANSITION_H
#define TAC_DEVS_TRANSITION_H

#include "devs/engine/simulator.h"

enum {
    TAC_ON_STATE_CHANGE = TACTUS_DEVS_ON_INPUT | TACTUS_DEVS_ON_TRANSITION | TACTUS_DEVS_ON_CALL |
                          TAC_ON_WATCH | TAC_ON_ROUNDING
};

/* Fails the run, and gives NEVER. */
__attribute__((cold)) double tac_part_refuse_advance(tactus_devs_context *part, double advance);

/* tac_part_transition with reports, and with classic DEVS's one input at a time. */
double tac_part_transition_in_full(tactus_devs_context *part, bool imminent);

/* Runs the model's `start`, and gives the time of its first internal transition. */
double tac_part_start(tactus_devs_context *part);

TAC_INLINE double tac_part_next_time(tactus_devs_context *part, double now)
{
    const tac_kind *kind = part->kind;
    double advance = kind->advance(tac_state_of(part));
    /* Both tests fail for NaN. */
    if (TAC_UNLIKELY(kind->advance_is_absolute))
        return advance > now    ? advance
               : advance == now ? now /* which may differ in the sign of zero */
                                : tac_part_refuse_advance(part, advance);
    return TAC_LIKELY(advance >= 0) ? now + advance : tac_part_refuse_advance(part, advance);
}

TAC_INLINE void tac_part_apply(tactus_devs_context *part, bool imminent, double elapsed,
                               const tactus_devs_message *inputs, size_t count)
{
    const tac_kind *kind = part->kind;
    void *state = tac_state_of(part);
    if (!imminent) {
        kind->delta_ext(state, elapsed, inputs, count, part);
    } else if (count == 0) {
        kind->delta_int(state, part);
    } else if (kind->atomic.delta_con) {
        kind->atomic.delta_con(state, inputs, count, part);
    } else {
        kind->delta_int(state, part);
        kind->delta_ext(state, 0, inputs, count, part);
    }
}

/* Takes the inputs in the part's bag, and gives the time of its next internal transition. */
TAC_INLINE double tac_part_transition(const tactus_devs_simulator *simulator,
                                      tactus_devs_context *part, bool imminent, bool classic)
{
    size_t count = part->count;
    if (TAC_UNLIKELY((simulator->observed & TAC_ON_STATE_CHANGE) || (classic && count > 1)))
        return tac_part_transition_in_full(part, imminent);
    double elapsed = simulator->now - part->last_time;
    part->count = 0;
    part->last_time = simulator->now;
    tac_part_apply(part, imminent, elapsed, part->bag, count);
    return tac_part_next_time(part, simulator->now);
}

#endif
