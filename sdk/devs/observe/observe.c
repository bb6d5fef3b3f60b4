/* What can be seen of a run from outside: events, states and statistics. */
#include "devs/observe/extract.h"
#include "devs/observe/trace.h"

tactus_status tactus_devs_observe(tactus_devs_simulator *simulator, unsigned kinds,
                                  tactus_devs_observer *observer, void *context)
{
    if (!simulator)
        return TACTUS_INVALID_ARGUMENT;
    TAC_TRY(tac_run_check_idle(simulator));
    if (!observer || !kinds || (kinds & ~(unsigned)(TAC_ON_ANY | TAC_ON_EXTRACTED)))
        return TAC_FAIL(&simulator->error, TACTUS_INVALID_ARGUMENT,
                        "an observer needs a function, and kinds made of TACTUS_DEVS_ON_ bits");
    TAC_PUSH(simulator->observers, (tac_devs_observer){kinds, observer, context});
    simulator->observed |= kinds;
    return TACTUS_OK;
}

void tac_notify(tactus_devs_simulator *simulator, tactus_devs_event event)
{
    event.time = simulator->now;
    event.turn = simulator->turn;
    event.round = simulator->rounds ? simulator->rounds - 1 : 0;
    if ((simulator->observed & TAC_ON_WATCH) &&
        (event.kind & (TACTUS_DEVS_ON_INTERNAL | TACTUS_DEVS_ON_CONFLUENT)))
        tac_map_put(&simulator->suspects, event.rank, (void *)event.model);
    for (size_t i = 0; i < simulator->observers.count; i++) {
        const tac_devs_observer *observer = &simulator->observers.items[i];
        if (observer->kinds & event.kind)
            observer->function(&event, observer->context);
    }
}

double tactus_devs_time(const tactus_devs_simulator *simulator)
{
    return simulator ? simulator->now : 0;
}

static tactus_devs_context *part_of(const tactus_devs_simulator *simulator,
                                    const tactus_devs_model *model)
{
    return simulator && model && tac_tree_of(model) == simulator->tree ? model->context : NULL;
}

const void *tactus_devs_state(const tactus_devs_simulator *simulator,
                              const tactus_devs_model *model)
{
    tactus_devs_context *part = part_of(simulator, model);
    return part ? tac_state_of(part) : NULL;
}

double tactus_devs_elapsed(const tactus_devs_simulator *simulator, const tactus_devs_model *model)
{
    const tactus_devs_context *part = part_of(simulator, model);
    return part ? simulator->now - part->last_time : NAN;
}

tactus_status tac_copy_result(void *given, const void *result, size_t size, const char *what,
                              tac_error *error)
{
    enum { LARGEST_RESULT = 4096 };
    size_t room = given ? *(size_t *)given : 0;
    if (room <= sizeof room || room > LARGEST_RESULT)
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT,
                        "the result is null, or its size is not set to sizeof(%s)", what);
    memset(given, 0, room);
    memcpy(given, result, room < size ? room : size);
    *(size_t *)given = room;
    return TACTUS_OK;
}

tactus_status tactus_devs_get_statistics(tactus_devs_simulator *simulator,
                                         tactus_devs_statistics *statistics)
{
    if (!simulator)
        return TACTUS_INVALID_ARGUMENT;
    if (!simulator->busy)
        tac_trace_flush(simulator->trace);
    tactus_devs_statistics result = simulator->statistics;
    result.steps = simulator->steps;
    if (simulator->options.engine != TACTUS_DEVS_HIERARCHICAL) {
        result.external_messages = 0;
    } else if (simulator->kernel) {
        /* A composed outermost model is one simulator, straight under the root coordinator. */
        result.internal_messages = simulator->steps - simulator->input_steps;
        result.done_messages = simulator->steps;
    }
    return tac_copy_result(statistics, &result, sizeof result, "tactus_devs_statistics",
                           &simulator->error);
}
