/* Follows the federates that join a replay, and waits until they have come as far as a cue. */
#include "base/clock.h"
#include "tools/recorder/playback_state.h"
#include "wire/frames.h"

/* A viewer does not say that it is ready. It subscribes, and then falls silent for this long. */
#define VIEWER_SILENCE (TAC_SECOND / 2)

static void note_join(tool_replay_state *self, const tactus_tap_event *event)
{
    tool_guest *guest = tool_roles_guest(self->roles, event->name);
    if (!guest) {
        self->strangers++;
        if (self->roles->awaited.count)
            tool_replay_warn(
                self, tac_format("'%s' has joined, which is no name that the replay waits for",
                                 event->name));
        return;
    }
    guest->strayed |= guest->joined; /* only its first stay gives cues */
    guest->joined = true;
    guest->left = guest->lost = false;
    guest->calls = event->number;
    guest->handle = event->federate.id;
    tac_map_put(&self->guests, event->federate.id, guest);
}

static void note_call(tool_replay_state *self, tool_guest *guest, tactus_bytes call)
{
    tool_answers_hear(self->answers, call);
    tac_reader reader = tac_reader_of(call);
    tac_frame frame;
    if (!guest || !tac_read_frame(&reader, &frame))
        return;
    guest->last_call = tac_clock();
    guest->subscribes |=
        frame.type == TAC_FRAME_SUBSCRIBE_OBJECT || frame.type == TAC_FRAME_SUBSCRIBE_INTERACTION ||
        frame.type == TAC_FRAME_RESUBSCRIBE_REGIONS || frame.type == TAC_FRAME_SUBSCRIBE_DIRECTED;
}

static void note(tool_replay_state *self, const tactus_tap_event *event)
{
    tool_guest *guest = tac_map_get(&self->guests, event->federate.id);
    bool leaves = event->kind == TACTUS_TAP_RESIGN || event->kind == TACTUS_TAP_LOSS;
    if (event->kind == TACTUS_TAP_CALL)
        note_call(self, guest, event->data);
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
        bool message = tool_is_message(event);
        if (event->kind == TACTUS_TAP_RETRACTION)
            return;
        uint64_t *count = message ? &guest->messages : &guest->calls;
        *count = event->number > *count ? event->number : *count;
        guest->ready |= event->kind == TACTUS_TAP_READY;
    }
}

tactus_status tool_watch_guests(tool_replay_state *self, double timeout)
{
    const tactus_tap_event *event;
    TAC_TRY(tool_tapped(self, tactus_read_tap(self->tap, timeout, &event)));
    note(self, event);
    return tool_answer_requests(self);
}

static bool has_met(const tool_replay_state *self, const tool_guest *guest,
                    const tactus_tap_event *cue)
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

/* The roster would wait for it too, and hold the others' time. */
static tactus_status admit_viewer(tool_replay_state *self, tool_guest *guest,
                                  const tactus_federate_report *federate)
{
    if (guest->ready || (guest->recorded && !self->lacks_beginning) || !guest->subscribes ||
        federate->regulating || federate->constrained ||
        tac_clock() - guest->last_call < VIEWER_SILENCE)
        return TACTUS_OK;
    guest->ready = true;
    return tool_reenact(self,
                        (tactus_tap_event){.kind = TACTUS_TAP_READY, .federate = {guest->handle}});
}

/* Sets `mark` to zero unless every guest waits for time, and otherwise to a number that changes
 * with each frame to or from one. A wait for the wall clock does not count. */
static tactus_status look_at_guests(tool_replay_state *self, uint64_t *mark)
{
    const tactus_federation_report *federation;
    TAC_TRY(tool_tapped(self, tactus_list_federation_execution_members(
                                  self->tap, self->playback->federation, &federation)));
    for (size_t i = 0; i < federation->removed.count; i++) {
        tool_guest *guest = tool_roles_guest(self->roles, federation->removed.names[i]);
        if (guest && !guest->joined)
            guest->joined = guest->left = true;
    }
    *mark = !federation->paused;
    for (size_t i = 0; i < self->roles->awaited.count; i++)
        *mark &= self->roles->guests[i].joined;
    for (size_t i = 0; i < federation->federate_count; i++) {
        const tactus_federate_report *federate = federation->federates[i];
        tool_guest *guest = tool_roles_guest(self->roles, federate->name);
        if (!guest)
            continue;
        TAC_TRY(admit_viewer(self, guest, federate));
        bool waits = federate->request && (federation->speed == 0 || federate->held_by.count);
        if (*mark && (waits || federate->regulating || federate->constrained || guest->recorded ||
                      !guest->ready))
            *mark = waits ? *mark + federate->frames_received + federate->frames_sent : 0;
    }
    return TACTUS_OK;
}

/* A guest that has been changed may never meet its cue. That shows when all wait for more time. */
tactus_status tool_await_cue(tool_replay_state *self, tool_guest *guest,
                             const tactus_tap_event *cue)
{
    for (uint64_t last = 0, mark = 0; !has_met(self, guest, cue); last = mark) {
        tactus_status status = tool_watch_guests(self, TOOL_POLL_SECONDS);
        mark = 0;
        if (status == TACTUS_TIMED_OUT)
            status = look_at_guests(self, &mark);
        TAC_TRY(status);
        if (mark == 0 || mark != last)
            continue;
        char time[TACTUS_TIME_TEXT_SIZE];
        guest->strayed = true;
        tool_replay_warn(
            self, tac_format("after time %s, '%s' does not do what it did in the recording; the "
                             "replay goes on regardless",
                             tactus_time_format(guest->time, time), guest->name));
    }
    return TACTUS_OK;
}
