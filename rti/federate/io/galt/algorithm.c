#include "federate/io/galt/algorithm.h"

static bool always(const tac_message_frame *message, bool all_constrained)
{
    (void)message, (void)all_constrained;
    return true;
}

static void do_nothing(tactus_federate *federate)
{
    (void)federate;
}

/* The executive hears of every message, so there is nothing to count. */
static const tac_federate_algorithm NOTICE = {
    .name = TACTUS_GALT_NOTICE, .needs_notice = always, .settle = do_nothing};

static void release(tac_membership *member)
{
    tac_federate_galt *galt = tac_galt_of(member);
    if (galt->algorithm->release)
        galt->algorithm->release(member);
    free(galt->state);
}

static void start(tac_membership *member, const tac_federate_algorithm *algorithm)
{
    *tac_galt_of(member) = (tac_federate_galt){
        algorithm, algorithm->state_size ? tac_allocate(1, algorithm->state_size) : NULL};
}

static void init(tac_membership *member, const tac_joined_frame *frame)
{
    start(member, frame->galt == TACTUS_GALT_CUT ? &tac_federate_cut : &NOTICE);
}

static void carry_over(const tac_handover *handover)
{
    release(handover->to);
    start(handover->to, tac_galt_of(handover->from)->algorithm);
}

static bool take(tactus_federate *federate, const tac_frame *frame)
{
    const tac_federate_algorithm *algorithm = tac_galt_of(federate->member)->algorithm;
    if (algorithm->take)
        algorithm->take(federate, frame);
    return algorithm->take != NULL;
}

static const tac_frame_handler FRAMES[] = {
    {TAC_FRAME_CUT, take},
    {0},
};

const tac_service tac_galt_service = {
    .slot = TAC_GALT_SLOT,
    .state_size = sizeof(tac_federate_galt),
    .init = init,
    .release = release,
    .carry_over = carry_over,
    .frames = FRAMES,
};
