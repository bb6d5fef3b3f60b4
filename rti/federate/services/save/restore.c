/* Federation restore. The saved state is built beside the present one, which a failure leaves as it
 * was. */
#include "federate/services/save/save.h"

#include "federate/io/direct/direct.h"
#include "federate/io/hook.h"

tactus_status tactus_request_federation_restore(tactus_federate *federate, const char *label)
{
    TAC_TRY(tac_check_joined(federate));
    TAC_TRY(tac_check_label(federate, label, "the save's label"));
    TAC_SAY(federate, request_restore, .label = tac_text_bytes(label));
    return tac_call(federate);
}

static tactus_status end_own_restore(tactus_federate *federate, tac_saving_step step,
                                     const char *reason)
{
    TAC_TRY(tac_check_not_in(federate, TACTUS_SAVE_IN_PROGRESS));
    const tac_membership *member = federate->member;
    if (!member->frozen || !member->saving->initiated || member->saving->step != TAC_STEP_BEGUN)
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

tactus_status tactus_query_federation_restore_status(
    tactus_federate *federate, const tactus_federate_restore_status **statuses, size_t *count)
{
    TAC_TRY(tac_check_not_in(federate, TACTUS_SAVE_IN_PROGRESS));
    TAC_REQUIRE(federate, statuses);
    TAC_REQUIRE(federate, count);
    TAC_TRY(tac_query_saving(federate, true));
    tac_federate_save *saving = federate->member->saving;
    for (tac_reader reader = tac_reader_of(tac_buffer_bytes(&federate->reply.data)); reader.left;) {
        tactus_federate_restore_status item = {{tac_read_uint32(&reader)}};
        item.status = tac_read_uint32(&reader);
        item.restored.id = tac_read_uint32(&reader);
        TAC_PUSH(saving->restore_statuses, item);
    }
    *statuses = saving->restore_statuses.items;
    *count = saving->restore_statuses.count;
    return TACTUS_OK;
}

static bool stage(tactus_federate *federate, const tac_saved_state_frame *frame)
{
    tac_membership *member = federate->member;
    tac_membership *staged = tac_membership_new(
        &(tac_joined_frame){.handle = frame->handle,
                            .time_type = member->time.type,
                            .resolution = tac_double_time(member->time.resolution.value)});
    member->saving->staged = staged;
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
            tac_read_unread(&image, federate, staged);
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
    tac_federate_save *saving = member->saving;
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

static void give_up_wait(tac_helper_wait *wait)
{
    if (wait->label)
        tac_helper_wait_finish(wait, wait->label, TACTUS_RESTORE_IN_PROGRESS);
}

/* What belongs to this process and its calls, and not to the federation's past. */
static void carry_over(tac_membership *from, tac_membership *to)
{
#define MOVE(field) (to->field = from->field, memset(&from->field, 0, sizeof from->field))
    MOVE(saving);
    MOVE(frozen);
    MOVE(fetched);
    MOVE(barrier);
    MOVE(naming);
#undef MOVE
    give_up_wait(&to->barrier);
    give_up_wait(&to->naming);
    to->cut = from->cut;
    to->hook = from->hook;
    to->joining = from->joining;
    to->said_waiting = from->said_waiting;
    /* A wait for a grant goes on for the restored request, or ends if there is none. */
    to->awaited_grants = from->awaited_grants;
    to->time.grants = from->time.grants + !tac_is_advancing(&to->time);
}

/* The member keeps its address, which a waiting call may hold. Its routes are closed and opened
 * anew under another key, so that no body from the past that is given up can land. */
bool tac_commit_restore(tactus_federate *federate, const tac_saving_order_frame *frame)
{
    tac_membership *member = federate->member;
    tac_membership *other = member->saving->staged;
    tac_error ignored;
    /* The MOM may have joined the model since the restore began. */
    if (!other || member->saving->step != TAC_STEP_COMPLETE ||
        tac_fom_merge(other->fom, member->fom, &ignored) != TACTUS_OK)
        return false;
    member->saving->staged = NULL;
    bool awaits_roster = member->asked_ready && !other->all_ready;
    carry_over(member, other);
    other->time.until = frame->time;
    if (member->direct)
        other->direct = tac_direct_new(&(tac_joined_frame){
            .least_direct_size = member->direct->least_size, .key = frame->text});
    tac_membership past = *member;
    *member = *other;
    *other = past;
    tac_membership_free(other);

    tac_say_step(federate, TAC_STEP_SWAPPED, (tactus_bytes){0});
    tac_hook_tell(member, TACTUS_HOOK_JOINED, TAC_NO_TIME);
    if (member->direct)
        tac_direct_listen(federate);
    if (awaits_roster) {
        member->asked_ready = member->said_ready = true;
        TAC_SAY(federate, ready, .answer = true);
    }
    tac_report_time(federate);
    tac_answer_questions(federate);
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
    TAC_CALL_BACK(federate, federation_restore_begun, federate->member->saving->label);
}

static void end(tactus_federate *federate, const tac_saving_order_frame *frame)
{
    tac_federate_save *saving = federate->member->saving;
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
