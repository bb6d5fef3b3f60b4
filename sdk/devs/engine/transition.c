#include "devs/engine/transition.h"

#include "base/number.h"

double tac_part_refuse_advance(tactus_devs_context *part, double advance)
{
    char text[TAC_NUMBER_TEXT_SIZE];
    tac_run_fail(part->kernel->simulator, TACTUS_INVALID_TIME_ADVANCE, part->model,
                 part->kind->advance_is_absolute
                     ? "the next time is %s, but it must be now or later"
                     : "the time advance is %s, but it must be zero or more",
                 tac_format_double(advance, text));
    return TACTUS_DEVS_NEVER;
}

/* A model that gives its next time keeps it unrounded, so that may lie just before now. */
static double rounded_next_time(tactus_devs_context *part)
{
    const tactus_devs_simulator *simulator = part->kernel->simulator;
    if (simulator->resolution.value == 0)
        return tac_part_next_time(part, simulator->now);
    double advance = part->kind->advance(tac_state_of(part));
    double time = tac_rounded(&simulator->resolution,
                              part->kind->advance_is_absolute ? advance : simulator->now + advance);
    return advance >= 0 && time >= simulator->now ? time : tac_part_refuse_advance(part, advance);
}

static tactus_devs_event event_of(tactus_devs_context *part, unsigned kind)
{
    return (tactus_devs_event){.kind = kind,
                               .rank = part->scheduled.rank,
                               .model = part->model,
                               .state = tac_state_of(part),
                               .elapsed = part->kernel->simulator->now - part->last_time};
}

double tac_part_start(tactus_devs_context *part)
{
    tactus_devs_simulator *simulator = part->kernel->simulator;
    part->last_time = simulator->now;
    if (part->kind->atomic.start)
        part->kind->atomic.start(tac_state_of(part), part);
    tactus_devs_event event = event_of(part, TACTUS_DEVS_ON_START);
    event.next_time = rounded_next_time(part);
    if (simulator->observed & TACTUS_DEVS_ON_START && !simulator->starts_in_silence)
        tac_notify(simulator, event);
    return event.next_time;
}

static double transition(tactus_devs_context *part, bool imminent,
                         const tactus_devs_message *inputs, size_t count)
{
    tactus_devs_simulator *simulator = part->kernel->simulator;
    for (size_t i = 0; i < count && (simulator->observed & TACTUS_DEVS_ON_INPUT); i++) {
        tactus_devs_event input = event_of(part, TACTUS_DEVS_ON_INPUT);
        input.port = &part->kind->atomic.inputs[inputs[i].port];
        /* A port with no value takes any type, and shows none. */
        input.value = (tactus_bytes){inputs[i].value, input.port->size ? inputs[i].size : 0};
        input.from_outside = !tac_seal_of(inputs[i].value)->rank;
        tac_notify(simulator, input);
    }
    tactus_devs_event event = event_of(part, !imminent ? TACTUS_DEVS_ON_EXTERNAL
                                             : count   ? TACTUS_DEVS_ON_CONFLUENT
                                                       : TACTUS_DEVS_ON_INTERNAL);
    part->last_time = simulator->now;
    simulator->in_transition = true;
    tac_part_apply(part, imminent, event.elapsed, inputs, count);
    simulator->in_transition = false;
    event.next_time = rounded_next_time(part);
    if (simulator->observed)
        tac_notify(simulator, event);
    return event.next_time;
}

double tac_part_transition_in_full(tactus_devs_context *part, bool imminent)
{
    size_t count = part->count;
    part->count = 0;
    if (imminent || !part->kernel->simulator->classic)
        return transition(part, imminent, part->bag, count);
    double next_time = TACTUS_DEVS_NEVER;
    for (size_t i = 0; i < count; i++)
        next_time = transition(part, false, &part->bag[i], 1);
    return next_time;
}
