/* The events are gone through in their recorded order. One of a stand-in is done again. One of a
 * guest is a cue: nothing more is done until the guest has come as far.
 *
 * Time is held at the least promise of the stand-ins' events that are still to come. A guest thus
 * gets as far as it had at each cue, and is never past a message that is yet to be sent. */
#include "tools/recorder/playback.h"

#include "time/tag.h"
#include "wire/frames.h"

#include <inttypes.h>
#include <stdio.h>

#define POLL_SECONDS 0.05

typedef struct hold {
    int64_t last_event; /* it lasts until this one has been done */
    tac_tag promise;
} hold;

typedef struct player {
    tool_playback *playback;
    const tool_recording *recording;
    tool_roles *roles;
    tactus_federate *tap;
    tac_error *error;
    TAC_VECTOR(hold) holds; /* the next is last */
    tac_tag tail;       /* how far the guests are known to be safe, if the recording breaks off */
    int64_t start_ends; /* those who joined before this event join at once */
    tac_map guests;     /* by their handles in the replay */
    size_t strangers;   /* federates that have come unasked, and are still there */
    uint64_t points, skipped;
} player;

static tactus_status tapped(player *self, tactus_status status)
{
    if (status != TACTUS_OK)
        tac_error_set(self->error, "%s", tactus_error_message(self->tap));
    return status == TACTUS_END_OF_RUN ? TACTUS_FEDERATION_EXECUTION_DOES_NOT_EXIST : status;
}

static void warn(const player *self, char *message)
{
    self->playback->warning(message, self->playback->context);
    free(message);
}

static const tool_place *place_of(const player *self, const tactus_tap_event *event)
{
    return tool_roles_place(self->roles, event->federate.id);
}

static bool is_act(const player *self, const tactus_tap_event *event)
{
    return place_of(self, event)->role == TOOL_STAND_IN && event->kind != TACTUS_TAP_ADVANCE &&
           event->kind != TACTUS_TAP_READY && event->kind != TACTUS_TAP_FLUSH;
}

static bool has_left(const player *self, uint32_t handle)
{
    const tool_recorded_federate *federate = tac_map_get(&self->recording->by_handle, handle);
    return !federate || federate->left;
}

static bool breaks_off(const player *self)
{
    for (uint32_t handle = 1; handle < self->roles->places.count; handle++)
        if (self->roles->places.items[handle].role == TOOL_STAND_IN && !has_left(self, handle))
            return true;
    return false;
}

static tac_tag tag_of(tactus_time time, uint32_t step)
{
    return time.type ? (tac_tag){(tac_time)time.i64, step} : (tac_tag){0, 0};
}

/* The events come last first. */
static void plan_event(player *self, int64_t id, const tactus_tap_event *event, tac_tag *reached)
{
    if (event->kind == TACTUS_TAP_POINT)
        self->start_ends = id;
    if (event->kind == TACTUS_TAP_ADVANCE && place_of(self, event)->role == TOOL_GUEST)
        *reached = tac_tag_max(*reached, tag_of(event->time, TAC_LAST_STEP));
    if (!is_act(self, event))
        return;
    tac_tag promise = tag_of(event->promise, event->promise_step);
    if (event->order == TACTUS_ORDER_TIMESTAMP)
        promise = tac_tag_min(promise, tag_of(event->time, event->step));
    if (self->holds.count == 0 ||
        tac_tag_before(promise, self->holds.items[self->holds.count - 1].promise))
        TAC_PUSH(self->holds, (hold){id, promise});
}

static tactus_status plan(player *self)
{
    tool_cursor cursor;
    tac_tag reached = {0, 0};
    self->start_ends = INT64_MAX;
    tactus_status status =
        tool_cursor_open(&cursor, self->recording, "ORDER BY id DESC", false, self->error);
    while (status == TACTUS_OK && (status = tool_cursor_next(&cursor, self->error)) == TACTUS_OK)
        plan_event(self, cursor.id, &cursor.event, &reached);
    tool_cursor_close(&cursor);
    self->tail = TAC_NEVER;
    bool is_cut_off = breaks_off(self);
    for (size_t i = 0; is_cut_off && i < self->roles->awaited.count; i++)
        if (!has_left(self, self->roles->guests[i].recorded))
            self->tail = reached;
    return status == TACTUS_END_OF_RUN ? TACTUS_OK : status;
}

static tactus_status hold_time(player *self)
{
    tac_tag promise = self->tail;
    if (self->holds.count)
        promise = tac_tag_min(promise, self->holds.items[self->holds.count - 1].promise);
    return tapped(self, tactus_hold_time(self->tap,
                                         tac_time_export(self->recording->time_type, promise.time),
                                         promise.step));
}

static void note_join(player *self, const tactus_tap_event *event)
{
    tool_guest *guest = tool_roles_guest(self->roles, event->name);
    if (!guest) {
        self->strangers++;
        if (self->roles->awaited.count)
            warn(self, tac_format("'%s' has joined, which is no name that the replay waits for",
                                  event->name));
        return;
    }
    guest->strayed |= guest->joined; /* only its first stay gives cues */
    guest->joined = true;
    guest->left = guest->lost = false;
    guest->calls = event->number;
    tac_map_put(&self->guests, event->federate.id, guest);
}

static void note(player *self, const tactus_tap_event *event)
{
    tool_guest *guest = tac_map_get(&self->guests, event->federate.id);
    bool leaves = event->kind == TACTUS_TAP_RESIGN || event->kind == TACTUS_TAP_LOSS;
    if (event->kind == TACTUS_TAP_POINT) {
        self->points = event->number;
    } else if (event->kind == TACTUS_TAP_JOIN) {
        note_join(self, event);
    } else if (!guest) {
        self->strangers -= leaves;
    } else if (leaves) {
        guest->left = true;
        guest->lost = event->kind == TACTUS_TAP_LOSS;
    } else if (event->kind == TACTUS_TAP_ADVANCE) {
        guest->time = event->time;
    } else {
        bool message = event->kind >= TACTUS_TAP_INTERACTION && event->kind <= TACTUS_TAP_DELETION;
        if (event->kind == TACTUS_TAP_RETRACTION)
            return;
        uint64_t *count = message ? &guest->messages : &guest->calls;
        *count = event->number > *count ? event->number : *count;
        guest->ready |= event->kind == TACTUS_TAP_READY;
    }
}

/* Notes the next event of the replay itself. Gives TimedOut if none comes. */
static tactus_status watch(player *self, double timeout)
{
    const tactus_tap_event *event;
    TAC_TRY(tapped(self, tactus_read_tap(self->tap, timeout, &event)));
    note(self, event);
    return TACTUS_OK;
}

static bool has_met(const player *self, const tool_guest *guest, const tactus_tap_event *cue)
{
    if (!guest->joined || guest->left || guest->strayed)
        return guest->joined;
    switch (cue->kind) {
    case TACTUS_TAP_ADVANCE: return tactus_time_compare(guest->time, cue->time) >= 0;
    case TACTUS_TAP_POINT: return self->points >= cue->number;
    case TACTUS_TAP_RESIGN: return false;
    case TACTUS_TAP_READY: return guest->ready;
    case TACTUS_TAP_REGISTRATION:
    case TACTUS_TAP_CALL: return guest->calls >= cue->number;
    case TACTUS_TAP_INTERACTION:
    case TACTUS_TAP_UPDATE:
    case TACTUS_TAP_DELETION: return guest->messages >= cue->number;
    default: return true;
    }
}

/* Sets `mark` to zero unless every guest waits for time, and otherwise to a number that changes
 * with each frame to or from one. */
static tactus_status mark_standstill(player *self, uint64_t *mark)
{
    const tactus_report *report;
    TAC_TRY(tapped(self, tactus_list_federation_executions(self->tap, &report)));
    *mark = 1;
    for (size_t i = 0; i < self->roles->awaited.count; i++)
        *mark &= self->roles->guests[i].joined;
    for (size_t i = 0; i < report->federation_count; i++) {
        const tactus_federation_report *federation = report->federations[i];
        if (strcmp(federation->name, self->playback->federation) != 0)
            continue;
        for (size_t j = 0; *mark && j < federation->federate_count; j++) {
            const tactus_federate_report *federate = federation->federates[j];
            if (tool_roles_guest(self->roles, federate->name))
                *mark = federate->request
                            ? *mark + federate->frames_received + federate->frames_sent
                            : 0;
        }
    }
    return TACTUS_OK;
}

/* A guest that has been changed may never meet its cue. That shows when all wait for more time. */
static tactus_status await_cue(player *self, tool_guest *guest, const tactus_tap_event *cue)
{
    for (uint64_t last = 0, mark = 0; !has_met(self, guest, cue); last = mark) {
        tactus_status status = watch(self, POLL_SECONDS);
        mark = 0;
        if (status == TACTUS_TIMED_OUT)
            status = mark_standstill(self, &mark);
        TAC_TRY(status);
        if (mark == 0 || mark != last)
            continue;
        char time[TACTUS_TIME_TEXT_SIZE];
        guest->strayed = true;
        warn(self, tac_format("after time %s, '%s' does not do what it did in the recording; the "
                              "replay goes on regardless",
                              tactus_time_format(guest->time, time), guest->name));
    }
    return TACTUS_OK;
}

static tactus_status reenact(player *self, tactus_tap_event event)
{
    event.size = sizeof event;
    return tapped(self, tactus_reenact(self->tap, &event));
}

/* A late recording lacks what went before, and so what calls and hand-overs would build on. */
static bool can_be_done(const player *self, const tactus_tap_event *event)
{
    if (!self->recording->late)
        return true;
    if (event->kind == TACTUS_TAP_CALL || event->kind == TACTUS_TAP_POINT)
        return false;
    return event->kind == TACTUS_TAP_INTERACTION || event->object.id == 0 ||
           event->object.id >> 32 == event->federate.id;
}

static bool joins_at_once(const player *self, int64_t id, const tactus_tap_event *event)
{
    return event->kind == TACTUS_TAP_JOIN && id < self->start_ends && is_act(self, event) &&
           place_of(self, event)->first;
}

static tactus_status act(player *self, int64_t id, const tactus_tap_event *event)
{
    bool message = event->kind >= TACTUS_TAP_INTERACTION && event->kind <= TACTUS_TAP_DELETION;
    bool possible = can_be_done(self, event);
    if (possible && !joins_at_once(self, id, event))
        TAC_TRY(reenact(self, *event));
    *(possible ? &self->playback->messages : &self->skipped) += message;
    if (self->holds.count == 0 || self->holds.items[self->holds.count - 1].last_event != id)
        return TACTUS_OK;
    self->holds.count--;
    return hold_time(self);
}

static tactus_status play_event(player *self, int64_t id, const tactus_tap_event *event)
{
    tool_guest *guest = place_of(self, event)->guest;
    if (event->kind == TACTUS_TAP_ALL_READY)
        return reenact(self, *event);
    if (guest && event->kind == TACTUS_TAP_FLUSH)
        guest->strayed = true;
    if (guest && (!self->recording->late || event->kind == TACTUS_TAP_ADVANCE))
        return await_cue(self, guest, event);
    /* The guests' events must be taken even where they are no cues. */
    enum { WATCH_INTERVAL = 256 };
    while (id % WATCH_INTERVAL == 0 && watch(self, 0) == TACTUS_OK)
        continue;
    return is_act(self, event) ? act(self, id, event) : TACTUS_OK;
}

static tactus_status join_early(player *self, int64_t id, const tactus_tap_event *event)
{
    return joins_at_once(self, id, event) ? reenact(self, *event) : TACTUS_OK;
}

static tactus_status for_each(player *self, const char *clauses,
                              tactus_status (*take)(player *, int64_t, const tactus_tap_event *))
{
    tool_cursor cursor;
    tactus_status status = tool_cursor_open(&cursor, self->recording, clauses, true, self->error);
    while (status == TACTUS_OK && (status = tool_cursor_next(&cursor, self->error)) == TACTUS_OK)
        status = take(self, cursor.id, &cursor.event);
    tool_cursor_close(&cursor);
    return status == TACTUS_END_OF_RUN ? TACTUS_OK : status;
}

/* Nobody can have passed the first point before one has achieved it or has left. A guest that
 * registers it must not find it passed for want of those who joined until then. */
static tactus_status extend_start(player *self, int64_t id, const tactus_tap_event *event)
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

static tactus_status set_stage(player *self)
{
    char after_point[64];
    snprintf(after_point, sizeof after_point, "WHERE id > %" PRId64 " ORDER BY id",
             self->start_ends);
    TAC_TRY(for_each(self, after_point, extend_start));
    TAC_TRY(hold_time(self));
    for (uint32_t handle = 1; handle < self->roles->places.count; handle++)
        if (self->roles->places.items[handle].role != TOOL_GUEST)
            TAC_TRY(
                reenact(self, (tactus_tap_event){.kind = TACTUS_TAP_READY, .federate = {handle}}));
    TAC_TRY(for_each(self, "WHERE kind = 'join' ORDER BY id", join_early));
    const tactus_report *report; /* the answer shows that all of that has been done */
    TAC_TRY(tapped(self, tactus_list_federation_executions(self->tap, &report)));
    self->playback->started(self->playback->context);
    /* The recording has no cue for when these have subscribed. */
    for (size_t i = 0; i < self->roles->awaited.count; i++)
        if (self->recording->late || !self->roles->guests[i].recorded)
            TAC_TRY(await_cue(self, &self->roles->guests[i],
                              &(tactus_tap_event){.kind = TACTUS_TAP_READY}));
    return TACTUS_OK;
}

static bool is_anyone_there(const player *self)
{
    for (size_t i = 0; i < self->roles->awaited.count; i++)
        if (!self->roles->guests[i].left)
            return true;
    return self->strangers > 0;
}

static tactus_status finish(player *self)
{
    TAC_TRY(reenact(self, (tactus_tap_event){.kind = TACTUS_TAP_ALL_READY}));
    if (self->skipped)
        warn(self, tac_format("%" PRIu64 " messages are left out, since the recording began late "
                              "and their objects had changed owners",
                              self->skipped));
    if (self->tail.time != TAC_NO_TIME) {
        char text[TACTUS_TIME_TEXT_SIZE];
        tactus_time end = tac_time_export(self->recording->time_type, self->tail.time);
        warn(self, tac_format("the recording breaks off, so the run ends at time %s",
                              tactus_time_format(end, text)));
        TAC_TRY(reenact(self, (tactus_tap_event){.kind = TACTUS_TAP_END, .time = end}));
    }
    TAC_TRY(tapped(self, tactus_hold_time(self->tap, tactus_no_time(), 0)));
    while (is_anyone_there(self))
        TAC_TRY(watch(self, TACTUS_FOREVER));
    TAC_TRY(tapped(self, tactus_close_tap(self->tap)));
    for (size_t i = 0; i < self->roles->awaited.count; i++)
        if (self->roles->guests[i].lost)
            return TAC_FAIL(self->error, TACTUS_CONNECTION_LOST, "'%s' died without resigning",
                            self->roles->guests[i].name);
    return TACTUS_OK;
}

static tactus_status play_back(player *self)
{
    TAC_TRY(plan(self));
    TAC_TRY(set_stage(self));
    TAC_TRY(for_each(self, "ORDER BY id", play_event));
    return finish(self);
}

tactus_status tool_play_back(tool_playback *playback, tac_error *error)
{
    player self = {playback, playback->recording, playback->roles, playback->tap, error};
    tactus_status status = play_back(&self);
    TAC_RELEASE(self.holds);
    tac_map_release(&self.guests, NULL);
    return status;
}
