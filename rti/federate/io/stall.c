#include "federate/io/stall.h"

#include "base/clock.h"
#include "federate/core/io.h"
#include "federate/services/synchronization.h"

void tac_answer_inquiry(tactus_federate *federate, tac_wait_kind wait, int64_t deadline)
{
    tac_membership *member = federate->member;
    /* One whose wait ends soon will have the chance to do something else. */
    tac_stall_of(member)->said_waiting =
        deadline == TAC_NO_DEADLINE ||
        (!tac_deadline_passed(deadline) &&
         (uint64_t)(deadline - tac_clock()) > tac_stall_of(member)->inquiry);
    tac_stall_of(member)->inquiry = 0;
    TAC_SAY(federate, waiting, .kind = tac_stall_of(member)->said_waiting ? wait : TAC_WAIT_NONE,
            .advancing = tac_is_advancing(&member->time),
            .label = tac_text_bytes(
                wait == TAC_WAIT_POINT ? tac_synchronization_of(member)->barrier.label : ""));
}

void tac_end_waiting(tactus_federate *federate)
{
    tac_stall_of(federate->member)->said_waiting = false;
    TAC_SAY(federate, waiting, .kind = TAC_WAIT_NONE);
    tac_commit(federate);
}

static bool take_inquiry(tactus_federate *federate, const tac_frame *frame)
{
    tac_stall_of(federate->member)->inquiry = frame->inquiry.least_wait;
    return true;
}

static bool take_diagnosis(tactus_federate *federate, const tac_frame *frame)
{
    tac_log_line(tac_log_of(federate), TACTUS_LOG_WARNING, "%.*s", TAC_TEXT(frame->diagnosis.line));
    return true;
}

static void carry_over(const tac_handover *handover)
{
    tac_stall_of(handover->to)->said_waiting = tac_stall_of(handover->from)->said_waiting;
}

static const tac_frame_handler FRAMES[] = {
    {TAC_FRAME_INQUIRY, take_inquiry},
    {TAC_FRAME_DIAGNOSIS, take_diagnosis},
    {0},
};

const tac_service tac_stall_service = {
    .slot = TAC_STALL_SLOT,
    .state_size = sizeof(tac_stall),
    .carry_over = carry_over,
    .frames = FRAMES,
};
