/* <tactus/tap.h> */
#include "federate/services/tap.h"

#include "base/clock.h"
#include "federate/core/checks.h"
#include "federate/core/instances.h"
#include "federate/core/io.h"
#include "federate/services/hosted.h"
#include "federate/services/list.h"
#include "wire/tap.h"
#include "wire/values.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct tac_tap {
    tac_buffer frames; /* that have arrived */
    size_t taken;      /* of their bytes */
    bool open;
    tactus_time_type time_type;
    tac_resolution resolution;
    int64_t epoch; /* the wall time at which the executive's clock read zero */

    tactus_tap_event event;
    tactus_fom *fom;
    char *name, *type;
    TAC_VECTOR(tactus_tap_value) values;
    tac_buffer list, said;
} tac_tap;

void tac_tap_free(tac_tap *tap)
{
    if (!tap)
        return;
    tac_buffer_release(&tap->frames);
    tac_buffer_release(&tap->list);
    tac_buffer_release(&tap->said);
    TAC_RELEASE(tap->values);
    tac_fom_free(tap->fom);
    free(tap->name);
    free(tap->type);
    free(tap);
}

bool tac_tap_has_events(const tac_tap *tap)
{
    return tap && tap->taken < tap->frames.size;
}

static bool take_tapped(tactus_federate *federate, const tac_frame *frame)
{
    tac_tap *tap = federate->tap;
    if (!tap)
        return false;
    if (frame->tapped.kind == TACTUS_TAP_FEDERATION) {
        if (!tap->time_type)
            tap->epoch = (int64_t)((uint64_t)tac_calendar_clock() - frame->tapped.moment);
        tap->time_type = frame->tapped.class_id;
        if (!tac_resolution_read(tap->time_type, frame->tapped.object, &tap->resolution))
            return false;
    }
    tap->open = frame->tapped.kind != TAC_TAP_CLOSED;
    if (tap->open)
        tac_buffer_append(&tap->frames, frame->raw.data, frame->raw.size);
    return tac_is_time_type(tap->time_type);
}

tactus_status tactus_open_tap(tactus_federate *federate, const char *federation)
{
    TAC_TRY(tac_check_connected(federate));
    if (federate->member)
        return TAC_REFUSE(federate, FEDERATE_ALREADY_EXECUTION_MEMBER,
                          "a tap needs a connection of its own, and this one has joined");
    if (federate->tap && federate->tap->open)
        return TAC_REFUSE(federate, ALREADY_CONNECTED, "the connection has an open tap already");
    const char *name = tac_own_setting(federate, federation, "TACTUS_FEDERATION", "tactus");
    TAC_TRY(tac_check_label(federate, name, "the federation's name"));
    tac_tap_free(federate->tap);
    federate->tap = TAC_NEW(tac_tap);
    TAC_SAY(federate, tap, .federation = tac_text_bytes(name));
    tactus_status status = tac_call(federate);
    if (status != TACTUS_OK) {
        tac_tap_free(federate->tap);
        federate->tap = NULL;
    }
    return status;
}

static tactus_status check_tap(tactus_federate *federate)
{
    if (federate && federate->tap)
        return TACTUS_OK;
    TAC_TRY(tac_check_connected(federate));
    return TAC_REFUSE(federate, INVALID_ARGUMENT, "the connection has no tap: open one first");
}

tactus_status tactus_request_values_for_tap(tactus_federate *federate)
{
    TAC_TRY(check_tap(federate));
    TAC_SAY(federate, request_for_tap, 0);
    return tac_call(federate);
}

tactus_status tactus_close_tap(tactus_federate *federate)
{
    TAC_TRY(check_tap(federate));
    TAC_SAY(federate, tap, 0);
    return tac_call(federate);
}

static void keep_names(tac_tap *tap, const tac_tapped_frame *frame)
{
    free(tap->name);
    free(tap->type);
    tap->name = frame->kind == TACTUS_TAP_REGISTRATION && frame->name.size == 0
                    ? tac_format(TAC_MADE_UP_NAME, tac_object_producer(frame->object),
                                 (uint32_t)frame->object)
                    : tac_copy_bytes(frame->name.data, frame->name.size);
    tap->type = tac_copy_bytes(frame->type.data, frame->type.size);
    tap->event.name = tap->name;
    tap->event.type = tap->type;
}

static bool has_values(uint32_t kind)
{
    return kind >= TACTUS_TAP_REGISTRATION && kind <= TACTUS_TAP_DELETION;
}

static tactus_status make_event(tactus_federate *federate, const tac_tapped_frame *frame)
{
    tac_tap *tap = federate->tap;
    tap->values.count = 0;
    tac_reader reader = tac_reader_of(frame->data);
    for (tac_value value; has_values(frame->kind) && tac_read_value(&reader, &value);)
        TAC_PUSH(tap->values, (tactus_tap_value){value.handle, value.bytes});
    bool ordered = frame->stamp == TAC_TIMESTAMP_ORDER;
    tap->event = (tactus_tap_event){
        .size = sizeof tap->event,
        .kind = frame->kind,
        .federate = {frame->federate},
        .number = frame->number,
        .object = {frame->kind == TACTUS_TAP_FEDERATION ? 0 : frame->object},
        .resolution = tap->resolution.value,
        .class_id = has_values(frame->kind) ? frame->class_id : 0,
        .order = ordered ? TACTUS_ORDER_TIMESTAMP : TACTUS_ORDER_RECEIVE,
        .time = tac_time_export(tap->time_type, frame->stamp ? frame->tag.time : TAC_NO_TIME),
        .step = frame->tag.step,
        .promise = tac_time_export(tap->time_type, frame->promise.time),
        .promise_step = frame->promise.step,
        .values = tap->values.items,
        .count = tap->values.count,
        .user_tag = frame->user_tag,
        .wall_time = (int64_t)((uint64_t)tap->epoch + frame->moment)};
    if (frame->name.size || frame->kind == TACTUS_TAP_REGISTRATION)
        keep_names(tap, frame);
    if (frame->kind == TACTUS_TAP_POINT || frame->kind == TACTUS_TAP_CALL)
        tap->event.data = frame->data;
    if (frame->kind != TACTUS_TAP_MODEL)
        return TACTUS_OK;
    tap->event.fom = tap->fom = tap->fom ? tap->fom : tac_fom_new();
    return tac_fom_merge_packed(tap->fom, frame->data, &federate->error);
}

tactus_status tactus_read_tap(tactus_federate *federate, double timeout,
                              const tactus_tap_event **event)
{
    TAC_TRY(check_tap(federate));
    TAC_REQUIRE(federate, event);
    TAC_TRY(tac_check_timeout(federate, timeout));
    tac_tap *tap = federate->tap;
    if (tap->taken == tap->frames.size) {
        tac_buffer_clear(&tap->frames);
        tap->taken = 0;
        /* What arrived before a loss is still shown. */
        tactus_status status = TACTUS_OK;
        for (int64_t deadline = tac_deadline_after(timeout);
             status == TACTUS_OK && tap->open && tap->frames.size == 0;)
            status = tac_await_input(federate, deadline);
        if (tap->frames.size == 0)
            return tap->open ? status : TAC_REFUSE(federate, END_OF_RUN, "the tap is closed");
    }
    tac_reader reader =
        tac_reader_of((tactus_bytes){tap->frames.data + tap->taken, tap->frames.size - tap->taken});
    tac_frame frame;
    tac_read_frame(&reader, &frame);
    tap->taken += frame.raw.size;
    *event = &tap->event;
    return make_event(federate, &frame.tapped);
}

static tactus_status import_tag(tactus_federate *federate, tactus_time time, uint32_t step,
                                tac_tag *tag)
{
    *tag = (tac_tag){0, step};
    const char *fault = tac_time_import(federate->tap->time_type, time, &tag->time);
    tag->time = tac_time_round(&federate->tap->resolution, tag->time);
    return fault
               ? TAC_REFUSE(federate, INVALID_LOGICAL_TIME, "the time %s %s", TAC_SHOW(time), fault)
               : TACTUS_OK;
}

static tactus_status send_action(tactus_federate *federate, const tac_stand_in_frame *frame)
{
    if (!federate->tap->open)
        return TAC_REFUSE(federate, END_OF_RUN, "the tap is closed");
    /* A wait reads the link, which can move the frame's data. A shared federate's does not: it has
     * the service called again. */
    if (federate->threads)
        TAC_TRY(tac_wait_for_credit(federate));
    tac_put_stand_in(&federate->outbox, frame);
    federate->urgent |= federate->outbox.size >= TAC_FULL_BATCH;
    TAC_TRY(tac_commit(federate));
    return federate->threads ? TACTUS_OK : tac_wait_for_credit(federate);
}

tactus_status tactus_hold_time(tactus_federate *federate, tactus_time time, uint32_t step)
{
    TAC_TRY(check_tap(federate));
    tac_stand_in_frame frame = {.action = TAC_STAND_IN_HOLD, .promise = TAC_NEVER};
    if (time.type)
        TAC_TRY(import_tag(federate, time, step, &frame.promise));
    return send_action(federate, &frame);
}

static tactus_status check_bytes(tactus_federate *federate, tactus_bytes bytes, size_t *total)
{
    if (bytes.size && !bytes.data)
        return TAC_REFUSE(federate, INVALID_ARGUMENT, "the event has %zu bytes with null data",
                          bytes.size);
    if (bytes.size > federate->limits.message_size - *total)
        return TAC_REFUSE(federate, LIMIT_EXCEEDED, "an event may have %zu bytes",
                          federate->limits.message_size);
    *total += bytes.size;
    return TACTUS_OK;
}

static tactus_status check_event(tactus_federate *federate, const tactus_tap_event *event)
{
    size_t total = 0;
    if (event->count)
        TAC_REQUIRE(federate, event->values);
    for (size_t i = 0; i < event->count; i++)
        TAC_TRY(check_bytes(federate, event->values[i].bytes, &total));
    TAC_TRY(check_bytes(federate, event->user_tag, &total));
    TAC_TRY(check_bytes(federate, event->data, &total));
    if (event->kind == TACTUS_TAP_JOIN)
        return tac_check_label(federate, event->name ? event->name : "", "the federate's name");
    return TACTUS_OK;
}

static void say_registration(tac_tap *tap, const tactus_tap_event *event)
{
    tactus_bytes name = tac_text_bytes(event->name);
    if (tac_is_reserved_for_rti(name))
        name = (tactus_bytes){0};
    if (name.size) /* which it may hold already */
        TAC_PUT(&tap->said, reserve_name, .name = name);
    for (size_t i = 0; i < event->count; i++)
        tac_pack_uint(&tap->list, event->values[i].member);
    TAC_PUT(&tap->said, register_object, .object = event->object.id, .class_id = event->class_id,
            .name = name, .attributes = tac_buffer_bytes(&tap->list));
}

static tactus_status say_message(tactus_federate *federate, const tactus_tap_event *event,
                                 tac_message_kind kind)
{
    tac_tap *tap = federate->tap;
    tac_message_frame message = {.kind = kind,
                                 .sender = event->federate.id,
                                 .sequence = event->number,
                                 .target =
                                     kind == TAC_INTERACTION ? event->class_id : event->object.id,
                                 .user_tag = event->user_tag};
    if (event->time.type) {
        message.stamp = event->order == TACTUS_ORDER_TIMESTAMP ? TAC_TIMESTAMP_ORDER : TAC_STAMPED;
        TAC_TRY(import_tag(federate, event->time, event->step, &message.tag));
    }
    if (kind == TAC_DIRECTED)
        tac_put_value(&tap->list, (tac_value){event->class_id});
    for (size_t i = 0; i < event->count; i++)
        tac_put_value(&tap->list, (tac_value){event->values[i].member, event->values[i].bytes});
    message.values = tac_buffer_bytes(&tap->list);
    if (kind != TAC_DELETION || event->number)
        tac_put_message(&tap->said, &message);
    return TACTUS_OK;
}

static tactus_status choose_action(tactus_federate *federate, const tactus_tap_event *event,
                                   tac_stand_in_frame *frame)
{
    tac_tap *tap = federate->tap;
    switch (event->kind) {
    case TACTUS_TAP_JOIN:
        frame->action = TAC_STAND_IN_JOIN;
        frame->name = tac_text_bytes(event->name);
        frame->type = tac_text_bytes(event->type);
        break;
    case TACTUS_TAP_RESIGN:
    case TACTUS_TAP_LOSS:
        frame->action = event->kind == TACTUS_TAP_LOSS ? TAC_STAND_IN_DIE : TAC_STAND_IN_RESIGN;
        TAC_PUT(&tap->said, resign_directive, .delete_objects = event->number != 0);
        break;
    case TACTUS_TAP_ALL_READY: *frame = (tac_stand_in_frame){.action = TAC_STAND_IN_READY}; break;
    case TACTUS_TAP_READY: frame->action = TAC_STAND_IN_READY; break;
    case TACTUS_TAP_REGISTRATION: say_registration(tap, event); break;
    case TACTUS_TAP_INTERACTION:
        return say_message(federate, event, event->object.id ? TAC_DIRECTED : TAC_INTERACTION);
    case TACTUS_TAP_UPDATE: return say_message(federate, event, TAC_UPDATE);
    case TACTUS_TAP_DELETION: return say_message(federate, event, TAC_DELETION);
    case TACTUS_TAP_POINT:
    case TACTUS_TAP_CALL: tac_buffer_append(&tap->said, event->data.data, event->data.size); break;
    case TACTUS_TAP_RETRACTION: TAC_PUT(&tap->said, retract, .sequence = event->number); break;
    case TACTUS_TAP_RETRACTABLE: TAC_PUT(&tap->said, next_retractable, 0); break;
    case TACTUS_TAP_END:
        TAC_TRY(import_tag(federate, event->time, 0, &frame->promise));
        TAC_PUT(&tap->said, end_run, .time = frame->promise.time);
        frame->handle = 0;
        break;
    default: break;
    }
    return TACTUS_OK;
}

tactus_status tactus_reenact(tactus_federate *federate, const tactus_tap_event *event)
{
    TAC_TRY(check_tap(federate));
    TAC_REQUIRE(federate, event);
    tactus_tap_event known;
    TAC_TRY(tac_copy_options(&known, sizeof known, event, "tactus_tap_event", &federate->error));
    TAC_TRY(check_event(federate, &known));
    tac_tap *tap = federate->tap;
    tac_buffer_clear(&tap->list);
    tac_buffer_clear(&tap->said);
    tac_stand_in_frame frame = {.action = TAC_STAND_IN_SAY, .handle = known.federate.id};
    TAC_TRY(choose_action(federate, &known, &frame));
    frame.frames = tac_buffer_bytes(&tap->said);
    if (frame.action == TAC_STAND_IN_SAY && frame.frames.size == 0)
        return TACTUS_OK;
    return send_action(federate, &frame);
}

static const tac_frame_handler FRAMES[] = {
    {TAC_FRAME_TAPPED, take_tapped},
    {0},
};

const tac_service tac_tap_service = {
    .frames = FRAMES,
};
