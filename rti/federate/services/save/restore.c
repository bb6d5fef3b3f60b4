/* Federation restore. The saved state is built beside the present one, which a failure leaves as it
 * was. */
#include "federate/core/checks.h"
#include "federate/core/inbox.h"
#include "federate/core/io.h"
#include "federate/services/save/save.h"

static tactus_status end_own_restore(tactus_federate *federate, tac_saving_step step,
                                     const char *reason)
{
    TAC_TRY(tac_check_not_in(federate, TACTUS_SAVE_IN_PROGRESS));
    const tac_membership *member = federate->member;
    if (!member->frozen || !tac_saving_if_any(member)->initiated ||
        tac_saving_if_any(member)->step != TAC_STEP_BEGUN)
        return TAC_REFUSE(federate, RESTORE_NOT_REQUESTED,
                          "a federate ends its restore once, after initiate_federate_restore");
    tac_say_step(federate, step, tac_reason_bytes(reason));
    return tac_commit(federate);
}

tactus_status tactus_federate_restore_complete(tactus_federate *federate)
{
    return end_own_restore(federate, TAC_STEP_COMPLETE, NULL);
}

tactus_status tactus_federate_restore_not_complete(tactus_federate *federate, const char *reason)
{
    return end_own_restore(federate, TAC_STEP_REFUSED, reason);
}

tactus_status tactus_abort_federation_restore(tactus_federate *federate)
{
    TAC_TRY(tac_check_member(federate));
    TAC_SAY(federate, abort_saving, .restore = true);
    return tac_call(federate);
}

/* The frames that end the image had yet to be read when it was taken. The member reads them as it
 * would have, for a federate that has no link. */
static void read_unread(tac_image *image, tactus_federate *federate, tac_membership *member)
{
    tactus_federate *reader = TAC_NEW(tactus_federate);
    reader->member = member;
    reader->services = federate->services;
    reader->limits = federate->limits;
    reader->callbacks.log = tac_log_of(federate).function;
    reader->callbacks.context = tac_log_of(federate).context;
    tac_buffer batch = {0};
    tac_buffer *questions = &tac_saving_if_any(federate->member)->questions;
    for (tac_frame frame; image->input.left;) {
        tac_buffer_clear(&batch);
        if (tac_image_check(image, tac_read_frame(&image->input, &frame) &&
                                       tac_frame_is(frame.type, TAC_SAVED) &&
                                       tac_renumber_frame(image->renumbering, &frame,
                                                          tac_frame_is(frame.type, TAC_QUESTION)
                                                              ? questions
                                                              : &batch)))
            tac_take_batch(reader, tac_buffer_bytes(&batch));
    }
    tac_image_check(image, !reader->lost && !member->next_is_retractable);
    tac_buffer_release(&batch);
    tac_buffer_release(&reader->outbox);
    free(reader);
}

static bool stage(tactus_federate *federate, const tac_saved_state_frame *frame)
{
    tac_membership *member = federate->member;
    tac_membership *staged = tac_membership_new(
        federate->services,
        &(tac_joined_frame){.handle = frame->handle,
                            .time_type = member->time.type,
                            .resolution = tac_double_time(member->time.resolution.value)});
    tac_saving_if_any(member)->staged = staged;
    tac_error ignored;
    if (tac_fom_merge_packed(staged->fom, frame->fom, &ignored) != TACTUS_OK)
        return false;
    tac_renumbering renumbering;
    tac_image image = {.input = tac_reader_of(frame->image), .renumbering = &renumbering};
    tactus_bytes saved_fom = frame->saved_fom.size ? frame->saved_fom : frame->fom;
    if (tac_image_check(&image, tac_renumbering_make(&renumbering, staged->fom, saved_fom,
                                                     &ignored) == TACTUS_OK)) {
        tac_image_membership(&image, staged);
        if (tac_is_marked_image(frame->image))
            read_unread(&image, federate, staged);
        TAC_TELL(federate->services->all, staged, &image, staged);
    }
    tac_renumbering_release(&renumbering);
    return tac_image_is_whole(&image);
}

/* The executive has checked the other times. */
static bool fits_resolution(const tac_membership *staged)
{
    for (size_t i = 0; i < staged->ordered.count; i++) {
        tac_time time = staged->ordered.items[i].event->message.tag.time;
        if (tac_time_round(&staged->time.resolution, time) != time)
            return false;
    }
    return true;
}

static void initiate(tactus_federate *federate, tac_buffer *bytes,
                     const tac_saved_state_frame *frame)
{
    tac_membership *member = federate->member;
    tac_federate_save *saving = tac_saving_if_any(member);
    if (member->frozen != TACTUS_RESTORE_IN_PROGRESS || saving->initiated)
        return;
    saving->initiated = true;
    if (!stage(federate, frame)) {
        tac_say_step(federate, TAC_STEP_UNABLE, tac_text_bytes("its part of the save is damaged"));
        return;
    }
    if (!fits_resolution(saving->staged)) {
        tac_say_step(federate, TAC_STEP_UNABLE,
                     tac_text_bytes("the save holds a message for it at a time that is no multiple "
                                    "of the federation's resolution"));
        return;
    }
    saving->saved_state = *bytes;
    *bytes = (tac_buffer){0};
    saving->name = tac_copy_text(tac_own_name(saving->staged));
    saving->restoration =
        (tactus_restoration){.label = saving->label,
                             .name = saving->name,
                             .handle = {frame->handle},
                             .time = tac_public_time(&member->time, saving->staged->time.now.time),
                             .advancing = tac_is_advancing(&saving->staged->time),
                             .state = frame->state};
    tac_say_step(federate, TAC_STEP_BEGUN, (tactus_bytes){0});
    TAC_CALL_BACK(federate, initiate_federate_restore, &saving->restoration);
}

static void answer_questions(tactus_federate *federate)
{
    tac_buffer *questions = &tac_saving_if_any(federate->member)->questions;
    tac_reader reader = tac_reader_of(tac_buffer_bytes(questions));
    for (tac_frame frame; reader.left && tac_read_frame(&reader, &frame);)
        tac_take_frame(federate, &frame);
    tac_buffer_release(questions);
}

bool tac_commit_restore(tactus_federate *federate, const tac_saving_order_frame *frame)
{
    tac_membership *member = federate->member;
    tac_membership *other = tac_saving_if_any(member)->staged;
    tac_error ignored;
    /* The MOM may have joined the model since the restore began. */
    if (!other || tac_saving_if_any(member)->step != TAC_STEP_COMPLETE ||
        tac_fom_merge(other->fom, member->fom, &ignored) != TACTUS_OK)
        return false;
    tac_saving_if_any(member)->staged = NULL;
    other->time.until = frame->time;
    tac_membership_replace(member, other, frame->text);
    tac_say_step(federate, TAC_STEP_SWAPPED, (tactus_bytes){0});
    TAC_TELL(federate->services->all, restored, federate);
    answer_questions(federate);
    tac_say_step(federate, TAC_STEP_RESUMED, (tactus_bytes){0});
    return true;
}

static void begin(tactus_federate *federate, const tac_saving_order_frame *frame)
{
    if (!federate->callbacks.initiate_federate_restore) {
        TAC_SAY(federate, saving_step, .serial = frame->serial, .step = TAC_STEP_REFUSED,
                .data = tac_text_bytes("it has no callback initiate_federate_restore"));
        return;
    }
    tac_freeze(federate, TACTUS_RESTORE_IN_PROGRESS, frame);
    TAC_CALL_BACK(federate, federation_restore_begun, tac_saving_if_any(federate->member)->label);
}

static void end(tactus_federate *federate, const tac_saving_order_frame *frame)
{
    tac_federate_save *saving = tac_saving_if_any(federate->member);
    tac_freeze(federate, TACTUS_OK, frame);
    tac_membership_free(saving->staged);
    saving->staged = NULL;
    saving->restoration.label = saving->label;
    char *message = tac_copy_bytes(frame->text.data, frame->text.size);
    if (frame->order == TAC_ORDER_RESTORED)
        TAC_CALL_BACK(federate, federation_restored, &saving->restoration);
    else
        TAC_CALL_BACK(federate, federation_not_restored, saving->label, frame->reason, message);
    free(message);
    free(saving->name);
    saving->name = NULL;
    saving->restoration = (tactus_restoration){0};
    tac_buffer_release(&saving->saved_state);
    tac_buffer_release(&saving->questions);
}

void tac_deliver_restore(tactus_federate *federate, tac_buffer *bytes, const tac_frame *frame)
{
    if (frame->type == TAC_FRAME_SAVED_STATE)
        initiate(federate, bytes, &frame->saved_state);
    else if (frame->saving_order.order == TAC_ORDER_RESTORE_BEGUN)
        begin(federate, &frame->saving_order);
    else
        end(federate, &frame->saving_order);
}
