/* The federate's part in finding deadlocks: it tells the executive, when asked, how it waits. */
#include "federate/core/member.h"

#include "base/clock.h"

void tac_answer_inquiry(tactus_federate *federate, tac_wait_kind wait, int64_t deadline)
{
    tac_membership *member = federate->member;
    /* One whose wait ends soon will have the chance to do something else. */
    member->said_waiting =
        deadline == TAC_NO_DEADLINE ||
        (!tac_deadline_passed(deadline) && (uint64_t)(deadline - tac_clock()) > member->inquiry);
    member->inquiry = 0;
    TAC_SAY(federate, waiting, .kind = member->said_waiting ? wait : TAC_WAIT_NONE,
            .advancing = tac_is_advancing(&member->time),
            .label = tac_text_bytes(wait == TAC_WAIT_POINT ? member->barrier.label : ""));
}

void tac_end_waiting(tactus_federate *federate)
{
    federate->member->said_waiting = false;
    TAC_SAY(federate, waiting, .kind = TAC_WAIT_NONE);
    tac_commit(federate);
}
