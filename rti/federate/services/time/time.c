/* Time management's frames, and its place among the services. */
#include "federate/services/time/time.h"

#include "federate/services/list.h"
#include "federate/services/time/internal.h"

static bool take_bound(tactus_federate *federate, const tac_frame *frame)
{
    tac_timeline_take_bound(&federate->member->time, frame->bound.bound);
    return true;
}

static bool take_galt(tactus_federate *federate, const tac_frame *frame)
{
    tac_timeline_take_galt(&federate->member->time, frame->galt.galt);
    return true;
}

static bool take_flushed(tactus_federate *federate, const tac_frame *frame)
{
    tac_timeline_take_flushed(&federate->member->time, frame->flushed.serial, frame->flushed.bound,
                              frame->flushed.spared);
    return true;
}

static bool take_regulating(tactus_federate *federate, const tac_frame *whole)
{
    const tac_regulating_frame *frame = &whole->regulating;
    tac_timeline *time = &federate->member->time;
    if (!tac_timeline_take_regulation(time, frame->time, frame->promise))
        return false;
    if (time->constraint == TAC_ON && tac_tag_before(time->bound, tac_policy_need(time)))
        tac_report_time(federate);
    return true;
}

static bool take_end_time(tactus_federate *federate, const tac_frame *frame)
{
    tac_timeline *time = &federate->member->time;
    time->until = frame->end_time.time < time->until ? frame->end_time.time : time->until;
    return true;
}

static void init(tac_membership *member, const tac_joined_frame *frame)
{
    static const tac_pacer PACER = {tac_deliver_advance, tac_deliver_policy,
                                    tac_advance_may_proceed};
    (void)frame;
    member->pacer = &PACER;
}

/* A wait for a grant goes on for the restored request, or ends if there is none. */
static void carry_over(const tac_handover *handover)
{
    tac_timeline *time = &handover->to->time;
    time->grants = handover->from->time.grants + !tac_is_advancing(time);
}

static const tac_frame_handler FRAMES[] = {
    {TAC_FRAME_BOUND, take_bound},       {TAC_FRAME_GALT, take_galt},
    {TAC_FRAME_FLUSHED, take_flushed},   {TAC_FRAME_REGULATING, take_regulating},
    {TAC_FRAME_END_TIME, take_end_time}, {0},
};

const tac_service tac_time_service = {
    .init = init,
    .carry_over = carry_over,
    .restored = tac_report_time,
    .frames = FRAMES,
};
