#include "federate/services/synchronization.h"

#include "base/pack.h"
#include "federate/core/checks.h"
#include "federate/core/io.h"
#include "federate/services/support/normalize.h"

tactus_status tactus_register_federation_synchronization_point(tactus_federate *federate,
                                                               const char *label,
                                                               tactus_bytes user_tag,
                                                               const tactus_federate_handle *set,
                                                               size_t count)
{
    TAC_TRY(tac_check_joined(federate));
    TAC_TRY(tac_check_label(federate, label, "the point's label"));
    TAC_TRY(tac_check_user_tag(federate, user_tag));
    if (count)
        TAC_REQUIRE(federate, set);
    for (size_t i = 0; federate->standard && i < count; i++)
        TAC_TRY(tac_check_federate_handle(federate, set[i]));
    tac_buffer *list = &federate->member->list;
    tac_buffer_clear(list);
    for (size_t i = 0; i < count; i++)
        tac_pack_uint(list, set[i].id);
    TAC_SAY(federate, register_point, .label = tac_text_bytes(label), .user_tag = user_tag,
            .federates = tac_buffer_bytes(list));
    return tac_commit(federate);
}

tactus_status tactus_synchronization_point_achieved(tactus_federate *federate, const char *label,
                                                    bool successfully)
{
    TAC_TRY(tac_check_joined(federate));
    TAC_REQUIRE(federate, label);
    tac_label *point =
        tac_map_get_name(&tac_synchronization_of(federate->member)->points, tac_text_bytes(label));
    if (point && point->used && federate->standard) /* it stays announced until it is passed */
        return TACTUS_OK;
    if (!point || point->used)
        return TAC_REFUSE(federate, SYNCHRONIZATION_POINT_LABEL_NOT_ANNOUNCED,
                          "the point '%s' has %s", label,
                          point ? "been achieved already" : "not been announced to this federate");
    point->used = true;
    TAC_SAY(federate, achieve_point, .label = tac_text_bytes(label), .successfully = successfully);
    return tac_commit(federate);
}

static void deliver_synchronized(tactus_federate *federate, const char *label, tactus_bytes list)
{
    TAC_VECTOR(tactus_federate_handle) failed = {0};
    for (tac_reader reader = tac_reader_of(list); reader.left;)
        TAC_PUSH(failed, (tactus_federate_handle){tac_read_uint32(&reader)});
    free(tac_map_remove_name(&tac_synchronization_of(federate->member)->points, label));
    tac_helper_wait_finish(&tac_synchronization_of(federate->member)->barrier, label, TACTUS_OK);
    TAC_CALL_BACK(federate, federation_synchronized, label, failed.items, failed.count);
    TAC_RELEASE(failed);
}

/* A helper's registration has no callback. */
static void deliver_registration(tactus_federate *federate, const char *label, tactus_status status)
{
    tac_helper_wait *barrier = &tac_synchronization_of(federate->member)->barrier;
    bool is_helpers = barrier->label && !barrier->done && strcmp(barrier->label, label) == 0;
    if (status == TACTUS_SYNCHRONIZATION_POINT_LABEL_NOT_ANNOUNCED ||
        (status == TACTUS_LIMIT_EXCEEDED && is_helpers)) {
        tac_helper_wait_finish(barrier, label, status);
        return;
    }
    if (status == TACTUS_LIMIT_EXCEEDED)
        tac_announce_limit(federate, true, federate->callbacks.synchronization_point_registration);
    TAC_CALL_BACK(federate, synchronization_point_registration, label, status);
}

static bool deliver_point(tactus_federate *federate, const tac_frame *frame)
{
    tactus_bytes text = frame->announce_point.label; /* the first field of all three */
    char *label = tac_copy_bytes(text.data, text.size);
    if (frame->type == TAC_FRAME_POINT_REGISTERED) {
        deliver_registration(federate, label, (tactus_status)frame->point_registered.status);
    } else if (frame->type == TAC_FRAME_ANNOUNCE_POINT) {
        tac_label_add(&tac_synchronization_of(federate->member)->points, text);
        TAC_CALL_BACK(federate, announce_synchronization_point, label,
                      frame->announce_point.user_tag);
    } else {
        deliver_synchronized(federate, label, frame->synchronized.failed);
    }
    free(label);
    return true;
}

static void image_points(tac_image *image, tac_membership *member)
{
    tac_image_labels(image, &tac_synchronization_of(member)->points);
}

static void carry_over(const tac_handover *handover)
{
    tac_helper_wait_carry_over(&tac_synchronization_of(handover->from)->barrier,
                               &tac_synchronization_of(handover->to)->barrier);
}

static void release(tac_membership *member)
{
    tac_map_release(&tac_synchronization_of(member)->points, free);
    free(tac_synchronization_of(member)->barrier.label);
}

static const tac_frame_handler FRAMES[] = {
    {TAC_FRAME_POINT_REGISTERED, .deliver = deliver_point},
    {TAC_FRAME_ANNOUNCE_POINT, .deliver = deliver_point},
    {TAC_FRAME_SYNCHRONIZED, .deliver = deliver_point},
    {0},
};

static const tac_image_handler PARTS[] = {
    {TAC_PART_POINTS, image_points},
    {0},
};

const tac_service tac_synchronization_service = {
    .slot = TAC_SYNCHRONIZATION_SLOT,
    .state_size = sizeof(tac_synchronization),
    .release = release,
    .carry_over = carry_over,
    .frames = FRAMES,
    .parts = PARTS,
};
