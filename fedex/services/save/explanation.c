/* Whom a save waits for. */
#include "wire/explanation.h"
#include "base/pack.h"
#include "services/save/internal.h"

/* Once all have completed their part, each library gives its image without being asked to. */
static bool is_awaited(const tac_member *member, tac_save_stage stage, bool all_complete)
{
    const tac_saving_part *part = tac_saving_part_of(member);
    if (stage == TAC_SAVE_SCHEDULED)
        return member->time.constrained && !part->ready;
    return stage == TAC_SAVE_UNDER_WAY &&
           part->step < (all_complete ? TAC_STEP_IMAGE : TAC_STEP_COMPLETE);
}

void tac_put_awaited_save(const tac_federation *federation, tac_buffer *frames)
{
    const tac_federation_save *saving = tac_saving_of(federation);
    if (!saving)
        return;
    tac_save_stage stage = saving->awaited == TAC_STEP_READY  ? TAC_SAVE_SCHEDULED
                           : saving->awaited == TAC_STEP_NONE ? TAC_SAVE_BEING_WRITTEN
                                                              : TAC_SAVE_UNDER_WAY;
    bool all_complete = tac_all_have_taken(federation, TAC_STEP_COMPLETE);
    tac_buffer names = {0};
    for (size_t i = 0; i < federation->members.count; i++)
        if (is_awaited(federation->members.items[i], stage, all_complete))
            tac_pack_text(&names, tac_text_bytes(federation->members.items[i]->name));
    bool awaits_roster =
        !names.size && stage == TAC_SAVE_SCHEDULED && saving->save.time != TAC_NO_TIME;
    for (size_t i = 0; awaits_roster && i < federation->roster.count; i++)
        if (!federation->roster.items[i].ready)
            tac_pack_text(&names, tac_text_bytes(federation->roster.items[i].name));
    TAC_PUT(frames, pending_save, .label = tac_text_bytes(saving->save.label),
            .time = saving->save.time, .stage = stage, .waiting_for = tac_buffer_bytes(&names));
    tac_buffer_release(&names);
}
