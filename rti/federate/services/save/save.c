/* Federation save, and what a restore has in common with it. */
#include "federate/services/save/save.h"

#include "federate/core/checks.h"
#include "federate/core/io.h"
#include "federate/core/receive.h"
#include "federate/services/time/time.h"

enum { LONGEST_REASON = 512 };

static void release(tac_membership *member)
{
    tac_federate_save *saving = tac_saving_if_any(member);
    if (!saving)
        return;
    for (size_t i = 0; i < saving->notices.count; i++)
        tac_buffer_release(&saving->notices.items[i].frame);
    TAC_RELEASE(saving->notices);
    TAC_RELEASE(saving->save_statuses);
    TAC_RELEASE(saving->restore_statuses);
    tac_buffer_release(&saving->saved_state);
    tac_buffer_release(&saving->questions);
    tac_membership_free(saving->staged);
    free(saving->label);
    free(saving->name);
}

static tactus_status explain_frozen(tactus_federate *federate)
{
    const tac_membership *member = federate->member;
    bool saves = member->frozen == TACTUS_SAVE_IN_PROGRESS;
    return TAC_FAIL(&federate->error, member->frozen,
                    "the %s '%s' is in progress: evoke callbacks until federation_%s",
                    saves ? "save" : "restore of", tac_saving_if_any(member)->label,
                    saves ? "saved" : "restored");
}

tactus_status tac_check_not_in(tactus_federate *federate, tactus_status other)
{
    TAC_TRY(tac_check_member(federate));
    return federate->member->frozen == other ? explain_frozen(federate) : TACTUS_OK;
}

void tac_say_step(tactus_federate *federate, tac_saving_step step, tactus_bytes data)
{
    tac_federate_save *saving = tac_saving_if_any(federate->member);
    saving->step = step;
    TAC_SAY(federate, saving_step, .serial = saving->serial, .step = step, .data = data);
}

void tac_freeze(tactus_federate *federate, tactus_status status,
                const tac_saving_order_frame *frame)
{
    tac_federate_save *saving = tac_saving_if_any(federate->member);
    federate->member->frozen = status;
    saving->serial = frame->serial;
    saving->initiated = false;
    saving->step = TAC_STEP_NONE;
    free(saving->label);
    saving->label = tac_copy_bytes(frame->label.data, frame->label.size);
}

tactus_bytes tac_reason_bytes(const char *reason)
{
    size_t size = reason ? strnlen(reason, LONGEST_REASON) : 0;
    while (size && (reason[size] & 0xc0) == 0x80) /* not in the middle of a character */
        size--;
    return (tactus_bytes){reason, size};
}

static tactus_status check_save_time(tactus_federate *federate, tac_time wanted)
{
    const tac_timeline *time = &federate->member->time;
    tac_time least = time->phase == TAC_DELIVERING ? time->grant.time : time->now.time;
    if (time->regulation == TAC_ON && tac_send_floor(time).time > least)
        least = tac_send_floor(time).time;
    if (wanted >= least)
        return TACTUS_OK;
    return TAC_REFUSE(federate, LOGICAL_TIME_ALREADY_PASSED,
                      "the federate cannot ask for a save at %s: the earliest is %s",
                      TAC_SHOW(tac_public_time(time, wanted)),
                      TAC_SHOW(tac_public_time(time, least)));
}

tactus_status tactus_request_federation_save(tactus_federate *federate, const char *label,
                                             tactus_time time)
{
    TAC_TRY(tac_check_joined(federate));
    TAC_TRY(tac_check_label(federate, label, "the save's label"));
    tac_time at = TAC_NO_TIME;
    if (time.type != TACTUS_TIME_NONE) {
        TAC_TRY(tac_import_time(federate, time, TACTUS_INVALID_LOGICAL_TIME, "the save time", &at));
        TAC_TRY(check_save_time(federate, at));
    }
    TAC_SAY(federate, request_save, .label = tac_text_bytes(label), .time = at);
    return tac_call(federate);
}

static bool is_saving_at(const tac_membership *member, tac_saving_step step)
{
    return member->frozen == TACTUS_SAVE_IN_PROGRESS && tac_saving_if_any(member)->step == step;
}

tactus_status tactus_federate_save_begun(tactus_federate *federate)
{
    TAC_TRY(tac_check_not_in(federate, TACTUS_RESTORE_IN_PROGRESS));
    if (!is_saving_at(federate->member, TAC_STEP_NONE))
        return TAC_REFUSE(federate, SAVE_NOT_INITIATED,
                          "a federate begins a save once, after initiate_federate_save");
    tac_say_step(federate, TAC_STEP_BEGUN, (tactus_bytes){0});
    return tac_commit(federate);
}

static tactus_status end_own_save(tactus_federate *federate, tac_saving_step step,
                                  tactus_bytes data)
{
    TAC_TRY(tac_check_not_in(federate, TACTUS_RESTORE_IN_PROGRESS));
    if (!is_saving_at(federate->member, TAC_STEP_BEGUN))
        return TAC_REFUSE(federate, FEDERATE_HAS_NOT_BEGUN_SAVE,
                          "a federate ends its save once, after tactus_federate_save_begun");
    if (data.size && !data.data)
        return TAC_REFUSE(federate, INVALID_ARGUMENT, "the state has %zu bytes and null data",
                          data.size);
    if (data.size > federate->limits.message_size)
        return TAC_REFUSE(federate, LIMIT_EXCEEDED, "the state has %zu bytes, and the limit is %zu",
                          data.size, federate->limits.message_size);
    tac_say_step(federate, step, data);
    return tac_commit(federate);
}

static void send_image(tactus_federate *federate)
{
    tac_buffer bytes = {0};
    tac_image image = {&bytes};
    tac_image_membership(&image, federate->member);
    federate->receipted = federate->read;
    TAC_SAY(federate, receipt, .read = federate->read);
    if (bytes.size <= federate->limits.message_size)
        tac_say_step(federate, TAC_STEP_IMAGE, tac_buffer_bytes(&bytes));
    else
        tac_say_step(
            federate, TAC_STEP_UNABLE,
            tac_text_bytes("its undelivered messages take more than the limit message_size"));
    tac_buffer_release(&bytes);
}

/* All that the save needs of the federate leaves here, since its next call may be far off. */
tactus_status tactus_federate_save_complete(tactus_federate *federate, tactus_bytes state)
{
    TAC_TRY(end_own_save(federate, TAC_STEP_COMPLETE, state));
    TAC_TRY_EACH(federate, saving);
    tac_report_time(federate); /* the executive may not know of its last grant */
    TAC_TRY(tac_commit(federate));
    send_image(federate);
    return tac_commit(federate);
}

tactus_status tactus_federate_save_not_complete(tactus_federate *federate, const char *reason)
{
    return end_own_save(federate, TAC_STEP_REFUSED, tac_reason_bytes(reason));
}

tactus_status tactus_abort_federation_save(tactus_federate *federate)
{
    TAC_TRY(tac_check_member(federate));
    TAC_SAY(federate, abort_saving, .restore = false);
    return tac_call(federate);
}

static void schedule(tac_membership *member, uint64_t serial, tac_time time)
{
    tac_federate_save *saving = tac_saving_if_any(member);
    saving->scheduled = serial;
    saving->hold = time;
    saving->said_ready = member->being_saved = false;
}

bool tac_keep_save_notice(tactus_federate *federate, const tac_frame *frame)
{
    tac_federate_save *saving = tac_saving_of(federate->member);
    tac_save_notice notice = {.arrival = federate->member->pool.arrivals};
    tac_buffer_append(&notice.frame, frame->raw.data, frame->raw.size);
    TAC_PUSH(saving->notices, notice);
    return true;
}

/* What cannot wait for an evoke is done here, since it must fall between two frames. */
static bool take_order(tactus_federate *federate, const tac_frame *frame)
{
    tac_membership *member = federate->member;
    tac_saving_of(member);
    const tac_saving_order_frame *order = &frame->saving_order;
    switch (frame->type == TAC_FRAME_SAVING_ORDER ? order->order : TAC_ORDER_RESTORE_BEGUN) {
    case TAC_ORDER_SCHEDULE:
        schedule(member, order->label.size ? order->serial : 0, order->time);
        return true;
    case TAC_ORDER_COMMIT: return tac_commit_restore(federate, order);
    case TAC_ORDER_SAVED:
    case TAC_ORDER_NOT_SAVED: schedule(member, 0, TAC_NO_TIME); break;
    case TAC_ORDER_INITIATE: member->being_saved = true; break;
    case TAC_ORDER_RESTORE_BEGUN:
    case TAC_ORDER_RESTORED:
    case TAC_ORDER_NOT_RESTORED: break;
    default: return false;
    }
    return tac_keep_save_notice(federate, frame);
}

static void initiate(tactus_federate *federate, const tac_saving_order_frame *frame)
{
    const tac_membership *member = federate->member;
    if (!federate->callbacks.initiate_federate_save) {
        /* It is not stopped, since it would not know why. */
        TAC_SAY(federate, saving_step, .serial = frame->serial, .step = TAC_STEP_REFUSED,
                .data = tac_text_bytes("it has no callback initiate_federate_save"));
        return;
    }
    tac_freeze(federate, TACTUS_SAVE_IN_PROGRESS, frame);
    TAC_CALL_BACK(federate, initiate_federate_save, tac_saving_if_any(member)->label,
                  tac_public_time(&member->time, frame->time));
}

static void deliver_save(tactus_federate *federate, const tac_saving_order_frame *frame)
{
    if (frame->order == TAC_ORDER_INITIATE) {
        initiate(federate, frame);
        return;
    }
    tac_freeze(federate, TACTUS_OK, frame);
    const char *label = tac_saving_if_any(federate->member)->label;
    char *message = tac_copy_bytes(frame->text.data, frame->text.size);
    if (frame->order == TAC_ORDER_SAVED)
        TAC_CALL_BACK(federate, federation_saved, label);
    else
        TAC_CALL_BACK(federate, federation_not_saved, label, frame->reason, message);
    free(message);
}

bool tac_has_save_notice(const tac_membership *member, const tac_event *next)
{
    const tac_federate_save *saving = tac_saving_if_any(member);
    return saving->notices.count && !saving->notices.items[0].awaited &&
           (member->frozen || !next || next->missing ||
            saving->notices.items[0].arrival <= next->arrival);
}

void tac_deliver_save_notice(tactus_federate *federate)
{
    tac_federate_save *saving = tac_saving_if_any(federate->member);
    tac_save_notice notice = saving->notices.items[0];
    tac_buffer bytes = notice.frame;
    TAC_REMOVE(saving->notices, 0);
    if (notice.call) {
        tac_deliver_save_result(federate, &notice);
        tac_buffer_release(&bytes);
        return;
    }
    tac_reader reader = tac_reader_of(tac_buffer_bytes(&bytes));
    tac_frame frame;
    tac_read_frame(&reader, &frame);
    if (federate->services->frames[frame.type].deliver)
        federate->services->frames[frame.type].deliver(federate, &frame);
    else if (frame.type == TAC_FRAME_SAVING_ORDER &&
             frame.saving_order.order < TAC_ORDER_RESTORE_BEGUN)
        deliver_save(federate, &frame.saving_order);
    else
        tac_deliver_restore(federate, &bytes, &frame);
    tac_buffer_release(&bytes);
}

static bool holds(const tac_membership *member, tac_tag grant)
{
    const tac_federate_save *saving = tac_saving_if_any(member);
    const tac_timeline *time = &member->time;
    return saving->scheduled && time->constraint == TAC_ON &&
           (saving->hold == TAC_NO_TIME ||
            (grant.time > saving->hold && saving->hold <= time->until));
}

/* The first message that must be delivered before the save, if the bound allows that yet. */
static bool is_at_save_time(const tac_membership *member, const tac_event **due)
{
    tac_time hold = tac_saving_if_any(member)->hold;
    const tac_event *first = tac_heap_first(&member->ordered);
    *due = hold != TAC_NO_TIME && first && first->message.tag.time <= hold ? first : NULL;
    return hold == TAC_NO_TIME ||
           !tac_tag_before(member->time.bound, (tac_tag){hold, TAC_LAST_STEP});
}

static bool hold_may_proceed(const tac_membership *member)
{
    const tac_event *due = NULL;
    return is_at_save_time(member, &due) &&
           (due ? !due->missing : !tac_saving_if_any(member)->said_ready);
}

static tac_outcome deliver_held(tactus_federate *federate)
{
    tac_membership *member = federate->member;
    const tac_event *due = NULL;
    while (is_at_save_time(member, &due) && hold_may_proceed(member)) {
        if (!due) {
            tac_saving_if_any(member)->said_ready = true;
            TAC_SAY(federate, saving_step, .serial = tac_saving_if_any(member)->scheduled,
                    .step = TAC_STEP_READY);
        } else if (tac_deliver_message(federate, tac_take_ordered(member),
                                       TACTUS_ORDER_TIMESTAMP)) {
            return TAC_CALLBACK;
        }
    }
    return TAC_NOTHING;
}

tac_federate_save *tac_saving_of(tac_membership *member)
{
    static const tac_gate GATE = {.has_callback = tac_has_save_notice,
                                  .deliver = tac_deliver_save_notice,
                                  .holds = holds,
                                  .deliver_held = deliver_held,
                                  .hold_may_proceed = hold_may_proceed,
                                  .explain_frozen = explain_frozen};
    if (!tac_saving_if_any(member)) {
        member->states[TAC_SAVE_SLOT] = TAC_NEW(tac_federate_save);
        member->gate = &GATE;
    }
    return tac_saving_if_any(member);
}

static void carry_over(const tac_handover *handover)
{
    handover->to->gate = handover->from->gate;
    handover->to->frozen = handover->from->frozen;
    handover->to->being_saved = handover->from->being_saved;
}

static const tac_frame_handler FRAMES[] = {
    {TAC_FRAME_SAVING_ORDER, take_order},
    {TAC_FRAME_SAVED_STATE, take_order},
    {0},
};

const tac_service tac_save_service = {
    .slot = TAC_SAVE_SLOT,
    .survives_restore = true,
    .release = release,
    .carry_over = carry_over,
    .frames = FRAMES,
};
