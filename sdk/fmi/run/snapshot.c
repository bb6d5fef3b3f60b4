/* Going back to the start of a step. */
#include "fmi/run/fmu.h"

/* A solver's history cannot be saved, so every trial of a step starts without one. */
static tactus_status renew_solver(tactus_fmu *fmu)
{
    return tac_fmu_steps_itself(fmu) ? TACTUS_OK : tac_exchange_restart(fmu);
}

tactus_status tac_fmu_save(tactus_fmu *fmu, tac_fmu_snapshot *snapshot)
{
    if (!fmu->plan.interface->restores)
        return tac_fmu_fail(fmu, TACTUS_MODEL_FAILED,
                            "the FMU cannot go back to repeat a step: it does not declare "
                            "canGetAndSetFMUState");
    TAC_TRY(tac_fmu_adopt(fmu, tac_instance_save(&fmu->instance, &snapshot->state)));
    snapshot->time = fmu->time;
    snapshot->waiting.count = snapshot->passed.count = snapshot->values.size = 0;
    for (size_t i = 0; i < fmu->waiting.count; i++) {
        TAC_PUSH(snapshot->waiting, fmu->waiting.items[i]);
        tac_append_bytes(&snapshot->values,
                         tac_buffer_bytes(&tac_setting_of(fmu, fmu->waiting.items[i])->value));
    }
    for (size_t i = 0; i < fmu->inputs.count; i++)
        TAC_PUSH(snapshot->passed, fmu->inputs.items[i].passed);
    snapshot->events.size = 0;
    tac_image_events(&(tac_image){&snapshot->events}, fmu);
    return renew_solver(fmu);
}

tactus_status tac_fmu_restore(tactus_fmu *fmu, const tac_fmu_snapshot *snapshot)
{
    fmu->time = snapshot->time;
    fmu->ended = false;
    TAC_TRY(tac_fmu_adopt(fmu, tac_instance_restore(&fmu->instance, snapshot->state)));
    for (; fmu->waiting.count; fmu->waiting.count--)
        tac_setting_of(fmu, fmu->waiting.items[fmu->waiting.count - 1])->waits = false;
    for (size_t i = 0, offset = 0; i < snapshot->waiting.count; i++)
        tac_fmu_queue(fmu, snapshot->waiting.items[i],
                      tac_next_bytes(tac_buffer_bytes(&snapshot->values), &offset));
    for (size_t i = 0; i < fmu->inputs.count; i++)
        fmu->inputs.items[i].passed = snapshot->passed.items[i];
    tac_image events = tac_image_of(tac_buffer_bytes(&snapshot->events));
    tac_image_events(&events, fmu);
    return renew_solver(fmu);
}

void tac_fmu_drop_snapshot(tactus_fmu *fmu, tac_fmu_snapshot *snapshot)
{
    tac_instance_free_state(&fmu->instance, &snapshot->state);
    TAC_RELEASE(snapshot->waiting);
    TAC_RELEASE(snapshot->passed);
    tac_buffer_release(&snapshot->values);
    tac_buffer_release(&snapshot->events);
}
