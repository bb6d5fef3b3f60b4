/* Federation save, and what a restore has in common with it. */
#include "federate/services/save/save.h"

#include "federate/io/direct/direct.h"

enum { LONGEST_REASON = 512 };

tac_federate_save *tac_saving_of(tac_membership *member)
{
    if (!member->saving)
        member->saving = TAC_NEW(tac_federate_save);
    return member->saving;
}

void tac_saving_free(tac_federate_save *saving)
{
    if (!saving)
        return;
    for (size_t i = 0; i < saving->save_notices.count; i++)
        tac_buffer_release(&saving->save_notices.items[i].frame);
    TAC_RELEASE(saving->save_notices);
    TAC_RELEASE(saving->save_statuses);
    TAC_RELEASE(saving->restore_statuses);
    tac_buffer_release(&saving->saved_state);
    tac_buffer_release(&saving->questions);
    tac_membership_free(saving->staged);
    free(saving->label);
    free(saving->name);
    free(saving);
}

tactus_status tac_explain_frozen(tactus_federate *federate)
{
    const tac_membership *member = federate->member;
    bool saves = member->frozen == TACTUS_SAVE_IN_PROGRESS;
    return TAC_FAIL(&federate->error, member->frozen,
                    "the %s '%s' is in progress: evoke callbacks until federation_%s",
                    saves ? "save" : "restore of", member->saving->label,
                    saves ? "saved" : "restored");
}

tactus_status tac_check_not_in(tactus_federate *federate, tactus_status other)
{
    TAC_TRY(tac_check_member(federate));
    return federate->member->frozen == other ? tac_explain_frozen(federate) : TACTUS_OK;
}

void tac_say_step(tactus_federate *federate, tac_saving_step step, tactus_bytes data)
{
    tac_federate_save *saving = federate->member->saving;
    saving->step = step;
    TAC_SAY(federate, saving_step, .serial = saving->serial, .step = step, .data = data);
}

void tac_freeze(tactus_federate *federate, tactus_status status,
                const tac_saving_order_frame *frame)
{
    tac_federate_save *saving = federate->member->saving;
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
    return member->frozen == TACTUS_SAVE_IN_PROGRESS && member->saving->step == step;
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
    tac_write_unread(&image, federate->member);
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
    if (federate->member->direct) {
        TAC_TRY(tac_catch_up(federate)); /* the executive may want a body for another receiver */
        tac_direct_relay_copies(federate);
    }
    tac_report_time(federate); /* the executive may not know of its last grant */
    TAC_TRY(tac_commit(federate));
    send_image(federate);
    return tac_commit(federate);
}

bool tac_is_being_saved(const tac_membership *member)
{
    return member->saving && member->saving->under_way;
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

tactus_status tac_query_saving(tactus_federate *federate, bool restore)
{
    tac_federate_save *saving = tac_saving_of(federate->member);
    saving->save_statuses.count = saving->restore_statuses.count = 0;
    TAC_SAY(federate, query_saving, .restore = restore);
    return tac_call(federate);
}

tactus_status tactus_query_federation_save_status(tactus_federate *federate,
                                                  const tactus_federate_save_status **statuses,
                                                  size_t *count)
{
    TAC_TRY(tac_check_not_in(federate, TACTUS_RESTORE_IN_PROGRESS));
    TAC_REQUIRE(federate, statuses);
    TAC_REQUIRE(federate, count);
    TAC_TRY(tac_query_saving(federate, false));
    tac_federate_save *saving = federate->member->saving;
    for (tac_reader reader = tac_reader_of(tac_buffer_bytes(&federate->reply.data)); reader.left;) {
        tactus_federate_save_status item = {{tac_read_uint32(&reader)}};
        item.status = tac_read_uint32(&reader);
        TAC_PUSH(saving->save_statuses, item);
    }
    *statuses = saving->save_statuses.items;
    *count = saving->save_statuses.count;
    return TACTUS_OK;
}

static void schedule(tac_federate_save *saving, uint64_t serial, tac_time time)
{
    saving->scheduled = serial;
    saving->hold = time;
    saving->said_ready = saving->under_way = false;
}

/* What cannot wait for an evoke is done here, since it must fall between two frames. */
bool tac_take_saving(tactus_federate *federate, const tac_frame *frame)
{
    tac_membership *member = federate->member;
    tac_federate_save *saving = tac_saving_of(member);
    const tac_saving_order_frame *order = &frame->saving_order;
    switch (frame->type == TAC_FRAME_SAVING_ORDER ? order->order : TAC_ORDER_RESTORE_BEGUN) {
    case TAC_ORDER_SCHEDULE:
        schedule(saving, order->label.size ? order->serial : 0, order->time);
        return true;
    case TAC_ORDER_COMMIT: return tac_commit_restore(federate, order);
    case TAC_ORDER_SAVED:
    case TAC_ORDER_NOT_SAVED: schedule(saving, 0, TAC_NO_TIME); break;
    case TAC_ORDER_INITIATE: saving->under_way = true; break;
    case TAC_ORDER_RESTORE_BEGUN:
    case TAC_ORDER_RESTORED:
    case TAC_ORDER_NOT_RESTORED: break;
    default: return false;
    }
    tac_save_notice save_notice = {.arrival = member->pool.arrivals};
    tac_buffer_append(&save_notice.frame, frame->raw.data, frame->raw.size);
    TAC_PUSH(saving->save_notices, save_notice);
    return true;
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
    TAC_CALL_BACK(federate, initiate_federate_save, member->saving->label,
                  tac_public_time(&member->time, frame->time));
}

static void deliver_save(tactus_federate *federate, const tac_saving_order_frame *frame)
{
    if (frame->order == TAC_ORDER_INITIATE) {
        initiate(federate, frame);
        return;
    }
    tac_freeze(federate, TACTUS_OK, frame);
    const char *label = federate->member->saving->label;
    char *message = tac_copy_bytes(frame->text.data, frame->text.size);
    if (frame->order == TAC_ORDER_SAVED)
        TAC_CALL_BACK(federate, federation_saved, label);
    else
        TAC_CALL_BACK(federate, federation_not_saved, label, frame->reason, message);
    free(message);
}

bool tac_has_save_notice(const tac_membership *member, const tac_event *next)
{
    const tac_federate_save *saving = member->saving;
    return saving->save_notices.count && (member->frozen || !next || next->missing ||
                                          saving->save_notices.items[0].arrival <= next->arrival);
}

void tac_deliver_save_notice(tactus_federate *federate)
{
    tac_federate_save *saving = federate->member->saving;
    tac_buffer bytes = saving->save_notices.items[0].frame;
    TAC_REMOVE(saving->save_notices, 0);
    tac_reader reader = tac_reader_of(tac_buffer_bytes(&bytes));
    tac_frame frame;
    tac_read_frame(&reader, &frame);
    if (frame.type == TAC_FRAME_SAVING_ORDER && frame.saving_order.order < TAC_ORDER_RESTORE_BEGUN)
        deliver_save(federate, &frame.saving_order);
    else
        tac_deliver_restore(federate, &bytes, &frame);
    tac_buffer_release(&bytes);
}

bool tac_is_held(const tac_membership *member, tac_tag grant)
{
    const tac_federate_save *saving = member->saving;
    const tac_timeline *time = &member->time;
    return saving->scheduled && time->constraint == TAC_ON &&
           (saving->hold == TAC_NO_TIME ||
            (grant.time > saving->hold && saving->hold <= time->until));
}

/* The first message that must be delivered before the save, if the bound allows that yet. */
static bool is_at_save_time(const tac_membership *member, const tac_event **due)
{
    tac_time hold = member->saving->hold;
    const tac_event *first = tac_heap_first(&member->ordered);
    *due = hold != TAC_NO_TIME && first && first->message.tag.time <= hold ? first : NULL;
    return hold == TAC_NO_TIME ||
           !tac_tag_before(member->time.bound, (tac_tag){hold, TAC_LAST_STEP});
}

bool tac_hold_may_proceed(const tac_membership *member)
{
    const tac_event *due = NULL;
    return is_at_save_time(member, &due) && (due ? !due->missing : !member->saving->said_ready);
}

tac_outcome tac_deliver_held(tactus_federate *federate)
{
    tac_membership *member = federate->member;
    const tac_event *due = NULL;
    while (is_at_save_time(member, &due) && tac_hold_may_proceed(member)) {
        if (!due) {
            member->saving->said_ready = true;
            TAC_SAY(federate, saving_step, .serial = member->saving->scheduled,
                    .step = TAC_STEP_READY);
        } else if (tac_deliver_message(federate, tac_take_ordered(member),
                                       TACTUS_ORDER_TIMESTAMP)) {
            return TAC_CALLBACK;
        }
    }
    return TAC_NOTHING;
}
