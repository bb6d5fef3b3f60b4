/* Shows a federation's events to its taps. A tap has no seat, so it changes no bound, handle,
 * advisory or synchronization point. */
#include "state.h"

#include "wire/tap.h"
#include "wire/values.h"

/* A federate that waits for its next message has promised more than it has said, and the others'
 * bounds show how much. Those that have left count too, or a replay would hold them back. */
static tac_tag promise_of(const tac_seat *seat)
{
    const tac_federation *federation = seat->federation;
    tac_tag promise = seat->time.regulating ? seat->time.state.promise : (tac_tag){0, 0};
    promise = tac_tag_max(promise, federation->tapping.past_bound);
    for (size_t i = 0;
         i < federation->seats.count && tac_tag_before(promise, federation->time.highest_bound);
         i++)
        if (federation->seats.items[i] != seat)
            promise = tac_tag_max(promise, federation->seats.items[i]->time.bound);
    return tac_tag_min(promise, (tac_tag){tac_final_time(federation->time.type), TAC_LAST_STEP});
}

static bool is_clock(const tac_seat *seat)
{
    return seat->session->tap.driver && seat->session->tap.driver->tap.clock == seat->session;
}

static void show(tac_seat *seat, tac_tapped_frame event)
{
    const tac_tapping *tapping = &seat->federation->tapping;
    if (tapping->taps.count == 0 || is_clock(seat))
        return;
    event.federate = seat->handle;
    event.promise = promise_of(seat);
    const tac_session *driver = seat->session->tap.driver;
    for (size_t i = 0; i < tapping->taps.count; i++) {
        tac_session *tap = tapping->taps.items[i];
        /* Credit does not hold requests back, so only leaving them out can bound the backlog. */
        if ((driver && tap == driver && event.kind != TACTUS_TAP_POINT) ||
            (event.kind == TACTUS_TAP_ADVANCE && tac_backlog(tap) > TAC_CONGESTED_BACKLOG))
            continue;
        tac_put_tapped(tac_outbox(tap), &event);
        tac_charge(seat->session, tap);
    }
}

static void show_message(tac_seat *seat, const tac_message_frame *message)
{
    bool interaction = message->kind == TAC_INTERACTION;
    if (seat->tally.uncopied && message->kind != TAC_DELETION) /* or there would be gaps */
        return;
    show(seat, (tac_tapped_frame){.kind = interaction                   ? TACTUS_TAP_INTERACTION
                                          : message->kind == TAC_UPDATE ? TACTUS_TAP_UPDATE
                                                                        : TACTUS_TAP_DELETION,
                                  .number = message->sequence,
                                  .object = interaction ? 0 : message->target,
                                  .class_id = interaction ? (uint32_t)message->target : 0,
                                  .stamp = message->stamp,
                                  .tag = message->tag,
                                  .user_tag = message->user_tag,
                                  .data = message->values});
}

/* `holder` may be null, for an object that is older than the tap: all its attributes are listed. */
static tac_tapped_frame registration_of(const tac_federation *federation,
                                        const tac_instance *instance, const tac_seat *holder,
                                        tac_buffer *list)
{
    const tac_fom_tree *tree = &federation->fom->objects;
    const tac_holding *holding = holder ? tac_holding_of(&instance->ownership, holder) : NULL;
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
                              .number = holder ? holder->tally.calls : 0,
                              .object = instance->id,
                              .class_id = instance->class_id,
                              .name = tac_text_bytes(instance->name ? instance->name->name : NULL),
                              .data = tac_buffer_bytes(list)};
}

void tac_tap_readiness(tac_federation *federation)
{
    tac_tapping *tapping = &federation->tapping;
    if (federation->not_ready || tapping->told_ready)
        return;
    tapping->told_ready = true;
    for (size_t i = 0; i < tapping->taps.count; i++)
        TAC_PUT(tac_outbox(tapping->taps.items[i]), tapped, .kind = TACTUS_TAP_ALL_READY);
}

void tac_tap_note(tac_seat *seat, const tac_frame *frame)
{
    tac_federation *federation = seat->federation;
    tac_tally *tally = &seat->tally;
    if (frame->type == TAC_FRAME_MESSAGE) {
        show_message(seat, &frame->message);
    } else if (frame->type == TAC_FRAME_REQUEST && seat->time.now > tally->shown_time) {
        tally->shown_time = seat->time.now;
        show(seat, (tac_tapped_frame){
                       .kind = TACTUS_TAP_ADVANCE, .stamp = TAC_STAMPED, .tag = {seat->time.now}});
    } else if (frame->type == TAC_FRAME_READY) {
        tally->said_ready = true;
        show(seat, (tac_tapped_frame){.kind = TACTUS_TAP_READY, .number = ++tally->calls});
        tac_tap_readiness(federation);
    } else if (frame->type == TAC_FRAME_REGISTER_OBJECT) {
        tally->calls++;
        if (federation->tapping.taps.count)
            show(seat, registration_of(federation, federation->last_instance, seat,
                                       &seat->session->fedex->list));
    } else if (frame->type == TAC_FRAME_ENABLE_REGULATION) { /* only those present hold it up */
        tac_tapping *tapping = &federation->tapping;
        tapping->past_bound = tac_tag_min(tapping->past_bound, seat->time.state.promise);
    } else if (frame->type == TAC_FRAME_NEXT_RETRACTABLE) {
        show(seat, (tac_tapped_frame){.kind = TACTUS_TAP_RETRACTABLE});
    } else if (frame->type == TAC_FRAME_RETRACT) {
        show(seat,
             (tac_tapped_frame){.kind = TACTUS_TAP_RETRACTION, .number = frame->retract.sequence});
    } else if (frame->type == TAC_FRAME_FLUSH && !tally->flushes) {
        tally->flushes = federation->tapping.taps.count > 0;
        show(seat, (tac_tapped_frame){.kind = TACTUS_TAP_FLUSH});
    } else if (tac_frame_is(frame->type, TAC_RECORDED)) {
        show(seat, (tac_tapped_frame){
                       .kind = TACTUS_TAP_CALL, .number = ++tally->calls, .data = frame->raw});
    }
}

/* The message has gone on a direct route. An empty copy says that all from here on are copied. */
void tac_on_copy(tac_seat *seat, const tac_copy_frame *frame)
{
    if (!tac_check_direct(seat))
        return;
    seat->tally.uncopied = false;
    if (frame->message.size == 0)
        return;
    tac_reader reader = tac_reader_of(frame->message);
    tac_frame copy;
    if (!tac_read_frame(&reader, &copy) || copy.type != TAC_FRAME_MESSAGE ||
        copy.message.kind > TAC_UPDATE || copy.message.stamp > TAC_TIMESTAMP_ORDER ||
        copy.message.tag.time > tac_final_time(seat->federation->time.type))
        tac_reject(seat->session, "it sent a malformed copy of a message");
    else
        show_message(seat, &copy.message);
}

static void ask_for_copies(tac_seat *seat, bool on)
{
    if (seat->federation->routes != TACTUS_ROUTES_DIRECT)
        return;
    seat->tally.uncopied = on;
    TAC_TELL(seat, copying, .on = on);
}

static tac_tapped_frame join_of(const tac_seat *seat)
{
    return (tac_tapped_frame){.kind = TACTUS_TAP_JOIN,
                              .federate = seat->handle,
                              .number = seat->tally.calls,
                              .name = tac_text_bytes(seat->name),
                              .type = tac_text_bytes(seat->type)};
}

void tac_tap_model(tac_federation *federation, tactus_bytes model)
{
    tac_tapping *tapping = &federation->tapping;
    for (size_t i = 0; model.size != tapping->model_size && i < tapping->taps.count; i++)
        TAC_PUT(tac_outbox(tapping->taps.items[i]), tapped, .kind = TACTUS_TAP_MODEL,
                .data = model);
    tapping->model_size = model.size;
}

void tac_tap_join(tac_seat *seat, tactus_bytes model)
{
    if (seat->federation->tapping.taps.count == 0)
        return;
    tac_tap_model(seat->federation, model);
    ask_for_copies(seat, true);
    show(seat, join_of(seat));
}

/* Only one that made a point is shown: which of several federates gets to do that is chance. */
void tac_tap_point(tac_seat *seat, const tac_register_point_frame *frame)
{
    tac_tapping *tapping = &seat->federation->tapping;
    tac_buffer *said = &seat->session->fedex->list;
    tac_buffer_clear(said);
    tac_put_register_point(said, frame);
    show(seat, (tac_tapped_frame){.kind = TACTUS_TAP_POINT,
                                  .number = ++tapping->points,
                                  .data = tac_buffer_bytes(said)});
    for (size_t i = 0; i < tapping->taps.count; i++)
        if (tapping->taps.items[i]->tap.clock)
            tac_points_forget_newest(tapping->taps.items[i]->tap.clock->seat);
}

void tac_tap_leave(tac_seat *seat, bool delete_objects, bool lost)
{
    show(seat, (tac_tapped_frame){.kind = lost ? TACTUS_TAP_LOSS : TACTUS_TAP_RESIGN,
                                  .number = delete_objects});
    tac_tapping *tapping = &seat->federation->tapping;
    tapping->past_bound = tac_tag_max(tapping->past_bound, seat->time.bound);
    if (is_clock(seat))
        seat->session->tap.driver->tap.clock = NULL;
}

void tac_tap_removal(tac_seat *seat, const tac_instance *instance)
{
    show(seat, (tac_tapped_frame){.kind = TACTUS_TAP_DELETION, .object = instance->id});
}

static void show_present_state(tac_session *tap, tac_federation *federation)
{
    tac_buffer *list = &tap->fedex->list;
    bool late = federation->seats.count || federation->last_handle > federation->roster.count;
    for (size_t i = 0; i < federation->roster.count; i++)
        late |= federation->roster.items[i].joined;
    TAC_PUT(tac_outbox(tap), tapped, .kind = TACTUS_TAP_FEDERATION, .number = late,
            .class_id = federation->time.type,
            .object = tac_double_time(federation->time.resolution.value), .stamp = TAC_STAMPED,
            .tag = {federation->time.until}, .name = tac_text_bytes(federation->name));
    tac_buffer_clear(list);
    tac_fom_pack(federation->fom, list);
    federation->tapping.model_size = list->size;
    TAC_PUT(tac_outbox(tap), tapped, .kind = TACTUS_TAP_MODEL, .data = tac_buffer_bytes(list));
    for (size_t i = 0; i < federation->seats.count; i++) {
        const tac_seat *seat = federation->seats.items[i];
        if (is_clock(seat))
            continue;
        tac_tapped_frame join = join_of(seat);
        tac_put_tapped(tac_outbox(tap), &join);
        if (seat->tally.said_ready)
            TAC_PUT(tac_outbox(tap), tapped, .kind = TACTUS_TAP_READY, .federate = seat->handle,
                    .number = seat->tally.calls);
    }
    for (const tac_instance *instance = federation->first_instance; instance;
         instance = instance->next) {
        tac_tapped_frame registration = registration_of(federation, instance, NULL, list);
        if (registration.federate) /* the RTI's own objects are not shown */
            tac_put_tapped(tac_outbox(tap), &registration);
    }
    federation->tapping.told_ready = federation->not_ready == 0;
    if (federation->tapping.told_ready)
        TAC_PUT(tac_outbox(tap), tapped, .kind = TACTUS_TAP_ALL_READY);
}

void tac_taps_hand_over(tac_federation *past, tac_federation *restored)
{
    restored->tapping = past->tapping;
    restored->tapping.past_bound = (tac_tag){0, 0};
    past->tapping = (tac_tapping){0};
    for (size_t i = 0; i < restored->tapping.taps.count; i++)
        restored->tapping.taps.items[i]->tap.federation = restored;
}

void tac_taps_start_over(tac_federation *federation)
{
    const tac_tapping *tapping = &federation->tapping;
    for (size_t i = 0; tapping->taps.count && i < federation->seats.count; i++)
        ask_for_copies(federation->seats.items[i], true);
    for (size_t i = 0; i < tapping->taps.count; i++)
        show_present_state(tapping->taps.items[i], federation);
}

void tac_tap_close(tac_session *session, bool lost)
{
    if (session->tap.federation)
        tac_stand_ins_end(session, lost); /* which may destroy the federation, and close the tap */
    tac_federation *federation = session->tap.federation;
    if (!federation)
        return;
    tac_tapping *tapping = &federation->tapping;
    for (size_t i = tapping->taps.count; i-- > 0;)
        if (tapping->taps.items[i] == session)
            TAC_REMOVE(tapping->taps, i);
    for (size_t i = 0; tapping->taps.count == 0 && i < federation->seats.count; i++)
        ask_for_copies(federation->seats.items[i], false);
    session->tap.federation = NULL;
    tac_credit_release(session);
    TAC_PUT(tac_outbox(session), tapped, .kind = TAC_TAP_CLOSED);
}

void tac_taps_close(tac_federation *federation)
{
    for (size_t i = 0; i < federation->tapping.taps.count; i++) {
        tac_session *tap = federation->tapping.taps.items[i];
        tap->tap.federation = NULL;
        TAC_PUT(tac_outbox(tap), tapped, .kind = TAC_TAP_CLOSED);
    }
    TAC_RELEASE(federation->tapping.taps);
}

void tac_on_tap(tac_session *session, const tac_tap_frame *frame)
{
    tac_tap_close(session, false);
    if (frame->federation.size) {
        tac_federation *federation = tac_existing_federation(session, frame->federation);
        if (!federation)
            return;
        for (size_t i = 0; federation->tapping.taps.count == 0 && i < federation->seats.count; i++)
            ask_for_copies(federation->seats.items[i], true);
        session->tap.federation = federation;
        TAC_PUSH(federation->tapping.taps, session);
        show_present_state(session, federation);
    }
    tac_reply(session, (tactus_bytes){0});
}
