/* Shows a federation's events to its taps. A tap has no member, so it changes no bound, handle,
 * advisory or synchronization point. */
#include "observe/tap.h"

#include "core/credit.h"
#include "services/direct.h"
#include "services/management/management.h"
#include "services/objects/objects.h"
#include "services/pace.h"
#include "services/save/save.h"
#include "services/synchronization.h"
#include "wire/directed.h"
#include "wire/tap.h"
#include "wire/tap_save.h"
#include "wire/values.h"

/* A federate that waits for its next message has promised more than it has said, and the others'
 * bounds show how much. Those that have left count too, or a replay would hold them back. */
static tac_tag promise_of(const tac_member *member)
{
    tac_federation *federation = member->federation;
    tac_tag promise = member->time.regulating ? member->time.state.promise : (tac_tag){0, 0};
    promise = tac_tag_max(promise, tac_tapping_of(federation)->past_bound);
    if (tac_tag_before(promise, federation->time.highest_bound))
        promise = tac_tag_max(promise, tac_galt_greatest_bound(&federation->time, &member->time));
    return tac_tag_min(promise, (tac_tag){tac_final_time(federation->time.type), TAC_LAST_STEP});
}

static bool is_clock(const tac_member *member)
{
    return tac_tap_part_of(member->session)->driver &&
           tac_tap_part_of(tac_tap_part_of(member->session)->driver)->clock == member->session;
}

static void put_event(tac_session *tap, tac_tapped_frame event)
{
    event.moment = (uint64_t)tac_fedex_now(tap->fedex);
    tac_put_tapped(tac_outbox(tap), &event);
}

#define PUT_EVENT(tap, ...) put_event((tap), (tac_tapped_frame){__VA_ARGS__})

static void show(tac_member *member, tac_tapped_frame event)
{
    const tac_tapping *tapping = tac_tapping_of(member->federation);
    if (tapping->taps.count == 0 || is_clock(member))
        return;
    event.federate = member->handle;
    event.promise = promise_of(member);
    const tac_session *driver = tac_tap_part_of(member->session)->driver;
    for (size_t i = 0; i < tapping->taps.count; i++) {
        tac_session *tap = tapping->taps.items[i];
        /* Credit does not hold requests back, so only leaving them out can bound the backlog. */
        if ((driver && tap == driver && event.kind != TACTUS_TAP_POINT) ||
            (event.kind == TACTUS_TAP_ADVANCE && tac_backlog(tap) > TAC_CONGESTED_BACKLOG))
            continue;
        put_event(tap, event);
        tac_charge(member->session, tap);
    }
}

static void show_message(tac_member *member, const tac_message_frame *message)
{
    bool interaction = message->kind == TAC_INTERACTION;
    if (tac_tally_of(member)->uncopied &&
        message->kind != TAC_DELETION) /* or there would be gaps */
        return;
    tac_reader values = tac_reader_of(message->values);
    uint32_t class_id = interaction                     ? (uint32_t)message->target
                        : message->kind == TAC_DIRECTED ? tac_read_directed_class(&values)
                                                        : 0;
    show(member, (tac_tapped_frame){.kind = interaction || message->kind == TAC_DIRECTED
                                                ? TACTUS_TAP_INTERACTION
                                            : message->kind == TAC_UPDATE ? TACTUS_TAP_UPDATE
                                                                          : TACTUS_TAP_DELETION,
                                    .number = message->sequence,
                                    .object = interaction ? 0 : message->target,
                                    .class_id = class_id,
                                    .stamp = message->stamp,
                                    .tag = message->tag,
                                    .user_tag = message->user_tag,
                                    .data = {values.next, values.left}});
}

/* `holder` may be null, for an object that is older than the tap: all its attributes are listed. */
static tac_tapped_frame registration_of(const tac_federation *federation,
                                        const tac_instance *instance, const tac_member *holder,
                                        tac_buffer *list)
{
    const tac_fom_tree *tree = &federation->fom->objects;
    const tac_holding *holding = holder ? tac_holding_of(instance, holder) : NULL;
    tac_buffer_clear(list);
    for (uint32_t id = 0; holding && (id = tac_set_next(&holding->owned, id));)
        tac_put_value(list, (tac_value){.handle = id});
    for (uint32_t above = instance->class_id; !holder && above;
         above = tree->classes.items[above].parent)
        for (uint32_t id = tree->classes.items[above].first_member; id;
             id = tree->members.items[id].next_member)
            tac_put_value(list, (tac_value){.handle = id});
    return (tac_tapped_frame){.kind = TACTUS_TAP_REGISTRATION,
                              .federate = tac_object_producer(instance->id),
                              .number = holder ? tac_tally_of(holder)->calls : 0,
                              .object = instance->id,
                              .class_id = instance->class_id,
                              .name = tac_text_bytes(instance->name ? instance->name->name : NULL),
                              .data = tac_buffer_bytes(list)};
}

void tac_tap_readiness(tac_federation *federation)
{
    tac_tapping *tapping = tac_tapping_of(federation);
    if (federation->not_ready || tapping->told_ready)
        return;
    tapping->told_ready = true;
    for (size_t i = 0; i < tapping->taps.count; i++)
        PUT_EVENT(tapping->taps.items[i], .kind = TACTUS_TAP_ALL_READY);
}

/* It is recorded as a call, but those who read a recording go by the event of a retraction. A
 * stand-in has said that event itself. */
static void show_retracted_deletion(tac_member *member, const tac_settle_deletion_frame *frame)
{
    const tac_instance *instance = tac_find_instance(member->federation, frame->object);
    if (frame->retracted && instance && !instance->deleted && tac_is_heard(member->session))
        show(member, (tac_tapped_frame){.kind = TACTUS_TAP_RETRACTION, .number = frame->sequence});
}

static void handled(tac_member *member, const tac_frame *frame)
{
    tac_federation *federation = member->federation;
    tac_tally *tally = tac_tally_of(member);
    if (frame->type == TAC_FRAME_MESSAGE) {
        show_message(member, &frame->message);
    } else if (frame->type == TAC_FRAME_REQUEST && member->time.now > tally->shown_time) {
        tally->shown_time = member->time.now;
        show(member, (tac_tapped_frame){.kind = TACTUS_TAP_ADVANCE,
                                        .stamp = TAC_STAMPED,
                                        .tag = {member->time.now}});
    } else if (frame->type == TAC_FRAME_READY) {
        tally->said_ready = true;
        show(member, (tac_tapped_frame){.kind = TACTUS_TAP_READY, .number = ++tally->calls});
        tac_tap_readiness(federation);
    } else if (frame->type == TAC_FRAME_REGISTER_OBJECT) {
        tally->calls++;
        if (tac_tapping_of(federation)->taps.count)
            show(member, registration_of(federation, tac_objects_in(federation)->last_instance,
                                         member, &member->federation->fedex->list));
    } else if (frame->type == TAC_FRAME_ENABLE_REGULATION) { /* only those present hold it up */
        tac_tapping *tapping = tac_tapping_of(federation);
        tapping->past_bound = tac_tag_min(tapping->past_bound, member->time.state.promise);
    } else if (frame->type == TAC_FRAME_NEXT_RETRACTABLE) {
        show(member, (tac_tapped_frame){.kind = TACTUS_TAP_RETRACTABLE});
    } else if (frame->type == TAC_FRAME_RETRACT) {
        show(member,
             (tac_tapped_frame){.kind = TACTUS_TAP_RETRACTION, .number = frame->retract.sequence});
    } else if (frame->type == TAC_FRAME_FLUSH && !tally->flushes) {
        tally->flushes = tac_tapping_of(federation)->taps.count > 0;
        show(member, (tac_tapped_frame){.kind = TACTUS_TAP_FLUSH});
    } else if (tac_frame_is(frame->type, TAC_RECORDED)) {
        if (frame->type == TAC_FRAME_SETTLE_DELETION)
            show_retracted_deletion(member, &frame->settle_deletion);
        show(member, (tac_tapped_frame){
                         .kind = TACTUS_TAP_CALL, .number = ++tally->calls, .data = frame->raw});
    }
}

/* The message has gone on a direct route. An empty copy says that all from here on are copied. */
static void on_copy(tac_member *member, const tac_copy_frame *frame)
{
    if (!tac_check_direct(member))
        return;
    tac_tally_of(member)->uncopied = false;
    if (frame->message.size == 0)
        return;
    tac_reader reader = tac_reader_of(frame->message);
    tac_frame copy;
    if (!tac_read_frame(&reader, &copy) || copy.type != TAC_FRAME_MESSAGE ||
        copy.message.kind == TAC_DELETION || copy.message.kind > TAC_DIRECTED ||
        copy.message.stamp > TAC_TIMESTAMP_ORDER ||
        copy.message.tag.time > tac_final_time(member->federation->time.type))
        tac_reject(member->session, "it sent a malformed copy of a message");
    else
        show_message(member, &copy.message);
}

static void ask_for_copies(tac_member *member, bool on)
{
    if (member->federation->routes != TACTUS_ROUTES_DIRECT)
        return;
    tac_tally_of(member)->uncopied = on;
    TAC_TELL(member, copying, .on = on);
}

static tac_tapped_frame join_of(const tac_member *member)
{
    return (tac_tapped_frame){.kind = TACTUS_TAP_JOIN,
                              .federate = member->handle,
                              .number = tac_tally_of(member)->calls,
                              .name = tac_text_bytes(member->name),
                              .type = tac_text_bytes(member->type)};
}

static void show_model(tac_federation *federation, tactus_bytes model)
{
    tac_tapping *tapping = tac_tapping_of(federation);
    for (size_t i = 0; model.size != tapping->model_size && i < tapping->taps.count; i++)
        PUT_EVENT(tapping->taps.items[i], .kind = TACTUS_TAP_MODEL, .data = model);
    tapping->model_size = model.size;
}

static void joined(tac_member *member, tactus_bytes model)
{
    if (tac_tapping_of(member->federation)->taps.count == 0)
        return;
    show_model(member->federation, model);
    ask_for_copies(member, true);
    show(member, join_of(member));
}

/* Only one that made a point is shown: which of several federates gets to do that is chance. */
static void show_point(tac_member *member, const tac_register_point_frame *frame)
{
    tac_tapping *tapping = tac_tapping_of(member->federation);
    tac_buffer *said = &member->federation->fedex->list;
    tac_buffer_clear(said);
    tac_put_register_point(said, frame);
    show(member, (tac_tapped_frame){.kind = TACTUS_TAP_POINT,
                                    .number = ++tapping->points,
                                    .data = tac_buffer_bytes(said)});
    for (size_t i = 0; i < tapping->taps.count; i++)
        if (tac_tap_part_of(tapping->taps.items[i])->clock)
            tac_points_forget_newest(tac_tap_part_of(tapping->taps.items[i])->clock->member);
}

static void leaving(tac_member *member, tac_departure departure)
{
    show(member, (tac_tapped_frame){.kind = departure.lost ? TACTUS_TAP_LOSS : TACTUS_TAP_RESIGN,
                                    .number = departure.delete_objects});
    tac_tapping *tapping = tac_tapping_of(member->federation);
    tapping->past_bound = tac_tag_max(tapping->past_bound, member->time.bound);
    if (is_clock(member))
        tac_tap_part_of(tac_tap_part_of(member->session)->driver)->clock = NULL;
}

static void show_removal(tac_member *member, const tac_instance *instance)
{
    show(member, (tac_tapped_frame){.kind = TACTUS_TAP_DELETION, .object = instance->id});
}

static void show_present_state(tac_session *tap, tac_federation *federation)
{
    tac_buffer *list = &tap->fedex->list;
    bool late = federation->members.count || federation->last_handle > federation->roster.count;
    for (size_t i = 0; i < federation->roster.count; i++)
        late |= federation->roster.items[i].joined;
    PUT_EVENT(tap, .kind = TACTUS_TAP_FEDERATION, .number = late, .class_id = federation->time.type,
              .object = tac_double_time(federation->time.resolution.value), .stamp = TAC_STAMPED,
              .tag = {federation->time.until}, .name = tac_text_bytes(federation->name));
    tac_buffer_clear(list);
    tac_fom_pack(federation->fom, list);
    tac_tapping_of(federation)->model_size = list->size;
    PUT_EVENT(tap, .kind = TACTUS_TAP_MODEL, .data = tac_buffer_bytes(list));
    for (size_t i = 0; i < federation->members.count; i++) {
        const tac_member *member = federation->members.items[i];
        if (is_clock(member))
            continue;
        tac_tapped_frame join = join_of(member);
        put_event(tap, join);
        if (tac_tally_of(member)->said_ready)
            PUT_EVENT(tap, .kind = TACTUS_TAP_READY, .federate = member->handle,
                      .number = tac_tally_of(member)->calls);
    }
    for (const tac_instance *instance = tac_objects_in(federation)->first_instance; instance;
         instance = instance->next) {
        tac_tapped_frame registration = registration_of(federation, instance, NULL, list);
        if (registration.federate) /* the RTI's own objects are not shown */
            put_event(tap, registration);
    }
    tac_tapping_of(federation)->told_ready = federation->not_ready == 0;
    if (tac_tapping_of(federation)->told_ready)
        PUT_EVENT(tap, .kind = TACTUS_TAP_ALL_READY);
}

static void hand_over(tac_federation *past, tac_federation *restored)
{
    *tac_tapping_of(restored) = *tac_tapping_of(past);
    tac_tapping_of(restored)->past_bound = (tac_tag){0, 0};
    *tac_tapping_of(past) = (tac_tapping){0};
    restored->watchers += (unsigned)tac_tapping_of(restored)->taps.count;
    for (size_t i = 0; i < tac_tapping_of(restored)->taps.count; i++)
        tac_tap_part_of(tac_tapping_of(restored)->taps.items[i])->federation = restored;
}

static void show_save(tac_federation *federation, const char *label)
{
    const tac_tapping *tapping = tac_tapping_of(federation);
    for (size_t i = 0; i < tapping->taps.count; i++)
        PUT_EVENT(tapping->taps.items[i], .kind = TAC_TAP_SAVE, .name = tac_text_bytes(label));
}

static void start_over(tac_federation *federation)
{
    const tac_tapping *tapping = tac_tapping_of(federation);
    for (size_t i = 0; tapping->taps.count && i < federation->members.count; i++)
        ask_for_copies(federation->members.items[i], true);
    for (size_t i = 0; i < tapping->taps.count; i++)
        show_present_state(tapping->taps.items[i], federation);
}

/* Ends the session's tap, if it has one. Its stand-ins resign, or are `lost`. */
static void close_tap(tac_session *session, bool lost)
{
    if (tac_tap_part_of(session)->federation)
        tac_stand_ins_end(session, lost); /* which may destroy the federation, and close the tap */
    tac_federation *federation = tac_tap_part_of(session)->federation;
    if (!federation)
        return;
    tac_tapping *tapping = tac_tapping_of(federation);
    for (size_t i = tapping->taps.count; i-- > 0;)
        if (tapping->taps.items[i] == session)
            TAC_REMOVE(tapping->taps, i);
    federation->watchers--;
    for (size_t i = 0; tapping->taps.count == 0 && i < federation->members.count; i++)
        ask_for_copies(federation->members.items[i], false);
    tac_tap_part_of(session)->federation = NULL;
    tac_credit_release(session);
    PUT_EVENT(session, .kind = TAC_TAP_CLOSED);
}

static void free_federation(tac_federation *federation)
{
    for (size_t i = 0; i < tac_tapping_of(federation)->taps.count; i++) {
        tac_session *tap = tac_tapping_of(federation)->taps.items[i];
        tac_tap_part_of(tap)->federation = NULL;
        PUT_EVENT(tap, .kind = TAC_TAP_CLOSED);
    }
    TAC_RELEASE(tac_tapping_of(federation)->taps);
}

static void on_tap(tac_session *session, const tac_tap_frame *frame)
{
    close_tap(session, false);
    if (frame->federation.size) {
        tac_federation *federation = tac_existing_federation(session, frame->federation);
        if (!federation)
            return;
        for (size_t i = 0;
             tac_tapping_of(federation)->taps.count == 0 && i < federation->members.count; i++)
            ask_for_copies(federation->members.items[i], true);
        tac_tap_part_of(session)->federation = federation;
        TAC_PUSH(tac_tapping_of(federation)->taps, session);
        federation->watchers++;
        show_present_state(session, federation);
        tac_tell_pace(session, federation);
    }
    tac_reply(session, (tactus_bytes){0});
}

static void on_request_for_tap(tac_session *session, const tac_request_for_tap_frame *frame)
{
    (void)frame;
    const tac_federation *federation = tac_tap_part_of(session)->federation;
    if (!federation) {
        tac_refuse(session, TACTUS_END_OF_RUN, "the tap is closed");
        return;
    }
    tac_buffer *list = &session->fedex->list;
    for (const tac_instance *instance = tac_objects_in(federation)->first_instance; instance;
         instance = instance->next) {
        for (size_t i = 0; i < instance->holdings.count; i++) {
            const tac_holding *holding = &instance->holdings.items[i];
            tac_buffer_clear(list);
            for (uint32_t id = TAC_PRIVILEGE_TO_DELETE; (id = tac_set_next(&holding->owned, id));)
                tac_pack_uint(list, id);
            if (list->size)
                TAC_TELL(holding->member, provide_update, .object = instance->id,
                         .attributes = tac_buffer_bytes(list));
        }
    }
    tac_reply(session, (tactus_bytes){0});
}

static void forgotten(tac_member *member)
{
    tac_tap_readiness(member->federation);
}

static void closing(tac_session *session)
{
    close_tap(session, true);
}

tac_fedex_service tac_fedex_tap_service = {
    .sizes = {.session = sizeof(tac_tap_part),
              .federation = sizeof(tac_tapping),
              .member = sizeof(tac_tally)},
    .handlers =
        {
            .copy = on_copy,
            .tap = on_tap,
            .request_for_tap = on_request_for_tap,
            .stand_in = tac_on_stand_in,
        },
    .listens =
        {
            TAC_POINT_EVENTS(.registered = show_point),
            TAC_OBJECT_EVENTS(.abandoned = show_removal),
            TAC_SAVE_EVENTS(.check = tac_check_no_stand_ins, .taken = show_save),
            TAC_MANAGEMENT_EVENTS(.declared = show_model),
        },
    .joined = joined,
    .handled = handled,
    .replaced = hand_over,
    .restored = start_over,
    .leaving = leaving,
    .forgotten = forgotten,
    .closing = closing,
    .free_federation = free_federation,
};
