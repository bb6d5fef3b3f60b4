/* The events are gone through in their recorded order. One of a stand-in is done again. One of a
 * guest is a cue: nothing more is done until the guest has come as far.
 *
 * Time is held at the least promise of the stand-ins' events that are still to come. A guest thus
 * gets as far as it had at each cue, and is never past a message that is yet to be sent. */
#include "tools/recorder/playback_state.h"
#include "wire/frames.h"

#include <inttypes.h>
#include <stdio.h>

tactus_status tool_tapped(tool_replay_state *self, tactus_status status)
{
    if (status == TACTUS_END_OF_RUN)
        return TAC_FAIL(self->error, TACTUS_FEDERATION_EXECUTION_DOES_NOT_EXIST,
                        "the federation '%s' has been destroyed", self->playback->federation);
    if (status != TACTUS_OK)
        tac_error_set(self->error, "%s", tactus_error_message(self->tap));
    return status;
}

void tool_replay_warn(const tool_replay_state *self, char *message)
{
    self->playback->warning(message, self->playback->context);
    free(message);
}

static const tool_place *place_of(const tool_replay_state *self, const tactus_tap_event *event)
{
    return tool_roles_place(self->roles, event->federate.id);
}

static bool is_act(const tool_replay_state *self, const tactus_tap_event *event)
{
    return place_of(self, event)->role == TOOL_STAND_IN && event->kind != TACTUS_TAP_ADVANCE &&
           event->kind != TACTUS_TAP_READY && event->kind != TACTUS_TAP_FLUSH;
}

static bool has_left(const tool_replay_state *self, uint32_t handle)
{
    const tool_recorded_federate *federate = tac_map_get(&self->recording->by_handle, handle);
    return !federate || federate->left;
}

static bool breaks_off(const tool_replay_state *self)
{
    for (uint32_t handle = 1; handle < self->roles->places.count; handle++)
        if (self->roles->places.items[handle].role == TOOL_STAND_IN && !has_left(self, handle))
            return true;
    return false;
}

tactus_status tool_for_each_event(tool_replay_state *self, const char *clauses, bool with_values,
                                  tool_event_taker *take)
{
    tool_cursor cursor;
    tactus_status status =
        tool_cursor_open(&cursor, self->recording, clauses, with_values, self->error);
    while (status == TACTUS_OK && (status = tool_cursor_next(&cursor, self->error)) == TACTUS_OK)
        status = take(self, cursor.id, &cursor.event);
    tool_cursor_close(&cursor);
    return status == TACTUS_END_OF_RUN ? TACTUS_OK : status;
}

/* The events come last first. Until the end, `tail` is as far as a guest has come. */
static tactus_status plan_event(tool_replay_state *self, int64_t id,
                                const tactus_tap_event *recorded)
{
    tactus_tap_event event = *recorded;
    tool_extent *extent = &self->extent;
    extent->first_wall_time = event.wall_time;
    if (event.wall_time > extent->last_wall_time)
        extent->last_wall_time = event.wall_time;
    if (event.kind == TACTUS_TAP_ADVANCE || event.order == TACTUS_ORDER_TIMESTAMP) {
        tac_time time = tool_tag_of(event.time, 0).time;
        if (!extent->has_logical_time || time < extent->first_time)
            extent->first_time = time;
        extent->has_logical_time = true;
        if (time > extent->last_time && time < tac_final_time(self->recording->time_type))
            extent->last_time = time;
    }
    if (event.kind == TACTUS_TAP_POINT)
        self->start_ends = id;
    if (event.kind == TACTUS_TAP_ADVANCE && place_of(self, &event)->role == TOOL_GUEST)
        self->tail = tac_tag_max(self->tail, tool_tag_of(event.time, TAC_LAST_STEP));
    if (!is_act(self, &event) || (self->middle && !tool_middle_adapt(self, id, &event, true)))
        return TACTUS_OK;
    tac_tag promise = tool_tag_of(event.promise, event.promise_step);
    if (event.order == TACTUS_ORDER_TIMESTAMP)
        promise = tac_tag_min(promise, tool_tag_of(event.time, event.step));
    if (self->holds.count == 0 ||
        tac_tag_before(promise, self->holds.items[self->holds.count - 1].promise))
        TAC_PUSH(self->holds, (tool_hold){id, promise});
    return TACTUS_OK;
}

static tactus_status plan(tool_replay_state *self)
{
    self->start_ends = INT64_MAX;
    self->holds.count = 0;
    self->tail = (tac_tag){0, 0};
    TAC_TRY(tool_for_each_event(self, "ORDER BY id DESC", false, plan_event));
    tac_tag reached = self->tail;
    self->tail = TAC_NEVER;
    bool is_cut_off = breaks_off(self);
    for (size_t i = 0; is_cut_off && i < self->roles->awaited.count; i++)
        if (!has_left(self, self->roles->guests[i].recorded))
            self->tail = reached;
    return TACTUS_OK;
}

static tactus_status hold_time(tool_replay_state *self)
{
    tac_tag promise = self->tail;
    if (self->holds.count)
        promise = tac_tag_min(promise, self->holds.items[self->holds.count - 1].promise);
    return tool_tapped(
        self, tactus_hold_time(self->tap, tac_time_export(self->recording->time_type, promise.time),
                               promise.step));
}

tactus_status tool_reenact(tool_replay_state *self, tactus_tap_event event)
{
    event.size = sizeof event;
    return tool_tapped(self, tactus_reenact(self->tap, &event));
}

/* A late recording lacks what went before, and so what calls and hand-overs would build on. */
static bool can_be_done(const tool_replay_state *self, const tactus_tap_event *event)
{
    if (!self->lacks_beginning)
        return true;
    if (event->kind == TACTUS_TAP_CALL || event->kind == TACTUS_TAP_POINT)
        return false;
    return event->kind == TACTUS_TAP_INTERACTION || event->object.id == 0 ||
           event->object.id >> 32 == event->federate.id;
}

static bool joins_at_once(const tool_replay_state *self, int64_t id, const tactus_tap_event *event)
{
    return !self->middle && event->kind == TACTUS_TAP_JOIN && id < self->start_ends &&
           is_act(self, event) && place_of(self, event)->first;
}

static tactus_status act(tool_replay_state *self, int64_t id, const tactus_tap_event *event)
{
    bool possible = can_be_done(self, event);
    if (possible && !joins_at_once(self, id, event))
        TAC_TRY(tool_say(self, *event));
    *(possible ? &self->playback->messages : &self->skipped) += tool_is_message(event);
    return TACTUS_OK;
}

/* The guests' events must be taken even where they are no cues. */
static tactus_status keep_up(tool_replay_state *self, int64_t id)
{
    enum { WATCH_INTERVAL = 256 };
    tactus_status status = id % WATCH_INTERVAL ? TACTUS_TIMED_OUT : TACTUS_OK;
    while (status == TACTUS_OK)
        status = tool_watch_guests(self, 0);
    return status == TACTUS_TIMED_OUT ? TACTUS_OK : status;
}

static tactus_status play_event(tool_replay_state *self, int64_t id,
                                const tactus_tap_event *recorded)
{
    tactus_tap_event event = *recorded;
    tool_guest *guest = place_of(self, &event)->guest;
    if (event.kind == TACTUS_TAP_ALL_READY)
        return tool_reenact(self, event);
    if (guest && event.kind == TACTUS_TAP_FLUSH)
        guest->strayed = true;
    if (guest && (!self->lacks_beginning || event.kind == TACTUS_TAP_ADVANCE))
        return self->middle && tool_middle_is_past(self->middle, &event)
                   ? TACTUS_OK
                   : tool_await_cue(self, guest, &event);
    TAC_TRY(keep_up(self, id));
    if (!is_act(self, &event) || (self->middle && !tool_middle_adapt(self, id, &event, true)))
        return TACTUS_OK;
    TAC_TRY(tool_await_turn(self, &event));
    TAC_TRY(act(self, id, &event));
    if (self->holds.count == 0 || self->holds.items[self->holds.count - 1].last_event != id)
        return TACTUS_OK;
    if (--self->holds.count)
        TAC_TRY(tool_await_time(self, self->holds.items[self->holds.count - 1].promise.time));
    return hold_time(self);
}

static tactus_status build_present(tool_replay_state *self, int64_t id,
                                   const tactus_tap_event *recorded)
{
    tactus_tap_event event = *recorded;
    TAC_TRY(keep_up(self, id));
    return is_act(self, &event) && tool_middle_adapt(self, id, &event, false)
               ? act(self, id, &event)
               : TACTUS_OK;
}

static tactus_status join_early(tool_replay_state *self, int64_t id, const tactus_tap_event *event)
{
    return joins_at_once(self, id, event) ? tool_say(self, *event) : TACTUS_OK;
}

/* Nobody can have passed the first point before one has achieved it or has left. A guest that
 * registers it must not find it passed for want of those who joined until then. */
static tactus_status extend_start(tool_replay_state *self, int64_t id,
                                  const tactus_tap_event *event)
{
    tac_reader reader = tac_reader_of(event->data);
    tac_frame call;
    self->start_ends = id;
    bool achieves = event->kind == TACTUS_TAP_CALL && tac_read_frame(&reader, &call) &&
                    call.type == TAC_FRAME_ACHIEVE_POINT;
    return achieves || event->kind == TACTUS_TAP_RESIGN || event->kind == TACTUS_TAP_LOSS
               ? TACTUS_END_OF_RUN
               : TACTUS_OK;
}

static tactus_status set_stage(tool_replay_state *self)
{
    char after_point[64];
    snprintf(after_point, sizeof after_point, "WHERE id > %" PRId64 " ORDER BY id",
             self->start_ends);
    TAC_TRY(tool_for_each_event(self, after_point, true, extend_start));
    TAC_TRY(hold_time(self));
    for (uint32_t handle = 1; handle < self->roles->places.count; handle++)
        if (self->roles->places.items[handle].role != TOOL_GUEST)
            TAC_TRY(tool_reenact(
                self, (tactus_tap_event){.kind = TACTUS_TAP_READY, .federate = {handle}}));
    TAC_TRY(tool_for_each_event(self, "WHERE kind = 'join' ORDER BY id", true, join_early));
    const tactus_report *report; /* the answer shows that all of that has been done */
    TAC_TRY(tool_tapped(self, tactus_list_federation_executions(self->tap, &report)));
    self->playback->started(self->playback->context);
    /* The recording has no cue for when these have subscribed. */
    for (size_t i = 0; i < self->roles->awaited.count; i++)
        if (self->lacks_beginning || !self->roles->guests[i].recorded)
            TAC_TRY(tool_await_cue(self, &self->roles->guests[i],
                                   &(tactus_tap_event){.kind = TACTUS_TAP_READY}));
    return TACTUS_OK;
}

static bool is_anyone_there(const tool_replay_state *self)
{
    for (size_t i = 0; i < self->roles->awaited.count; i++)
        if (!self->roles->guests[i].left)
            return true;
    return self->strangers > 0;
}

static tactus_status finish(tool_replay_state *self)
{
    TAC_TRY(tool_reenact(self, (tactus_tap_event){.kind = TACTUS_TAP_ALL_READY}));
    if (self->skipped)
        tool_replay_warn(self,
                         tac_format("%" PRIu64
                                    " messages are left out, since the replay lacks the beginning "
                                    "and their objects had changed owners",
                                    self->skipped));
    if (self->tail.time != TAC_NO_TIME) {
        char text[TACTUS_TIME_TEXT_SIZE];
        tactus_time end = tac_time_export(self->recording->time_type, self->tail.time);
        tool_replay_warn(self, tac_format("the recording breaks off, so the run ends at time %s",
                                          tactus_time_format(end, text)));
        TAC_TRY(tool_reenact(self, (tactus_tap_event){.kind = TACTUS_TAP_END, .time = end}));
    }
    TAC_TRY(tool_tapped(self, tactus_hold_time(self->tap, tactus_no_time(), 0)));
    while (is_anyone_there(self))
        TAC_TRY(tool_watch_guests(self, TACTUS_FOREVER));
    TAC_TRY(tool_tapped(self, tactus_close_tap(self->tap)));
    for (size_t i = 0; i < self->roles->awaited.count; i++)
        if (self->roles->guests[i].lost)
            return TAC_FAIL(self->error, TACTUS_CONNECTION_LOST, "'%s' died without resigning",
                            self->roles->guests[i].name);
    return TACTUS_OK;
}

static tactus_status play_back(tool_replay_state *self)
{
    TAC_TRY(plan(self));
    TAC_TRY(tool_choose_clock(self));
    if (self->playback->from) { /* which leaves fewer events to hold time for */
        TAC_TRY(tool_middle_find(self));
        TAC_TRY(plan(self));
    }
    TAC_TRY(set_stage(self));
    if (self->middle)
        TAC_TRY(tool_for_each_event(self, "ORDER BY id", true, build_present));
    if (self->holds.count)
        TAC_TRY(tool_await_time(self, self->holds.items[self->holds.count - 1].promise.time));
    TAC_TRY(tool_for_each_event(self, "ORDER BY id", true, play_event));
    return finish(self);
}

tactus_status tool_play_back(tool_playback *playback, tac_error *error)
{
    tool_replay_state self = {playback, playback->recording, playback->roles, playback->tap, error};
    self.lacks_beginning = playback->recording->late || playback->from;
    self.answers = tool_answers_new(&self);
    tactus_status status = play_back(&self);
    tool_answers_free(self.answers);
    tool_middle_free(self.middle);
    TAC_RELEASE(self.holds);
    tac_map_release(&self.guests, NULL);
    return status;
}
