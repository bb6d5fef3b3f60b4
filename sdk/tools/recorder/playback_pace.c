/* Ties a replay to the wall clock, at the speed that its federation has at each moment.
 *
 * By the recorded wall times, each act waits for its own. By logical time, what waits is the
 * raising of the hold: that is the least time of all that is still to come, and so never falls,
 * even where one federate ran ahead of the others. */
#include "base/clock.h"
#include "tools/recorder/playback_state.h"

/* A longer delay, such as a guest's stop at a breakpoint, is not made up for. */
#define LONGEST_CATCH_UP 1.0

tactus_status tool_choose_clock(tool_replay_state *self)
{
    const tool_recording *recording = self->recording;
    tool_replay_clock clock = self->playback->clock;
    self->position.by_wall = recording->has_wall_times && clock != TOOL_LOGICAL_CLOCK;
    self->position.speed = self->playback->speed;
    /* A run may begin at any logical time, such as a date. */
    if (!self->position.by_wall)
        self->position.origin = self->position.reached =
            tac_time_amount(recording->time_type, self->extent.first_time);
    if (clock == TOOL_WALL_CLOCK && !recording->has_wall_times)
        return TAC_FAIL(self->error, TACTUS_INVALID_ARGUMENT,
                        "--clock: %s has format version %d, which keeps no wall times",
                        recording->path, recording->version);
    if (!self->position.by_wall && !self->extent.has_logical_time &&
        (clock || self->playback->speed > 0))
        return TAC_FAIL(self->error, TACTUS_INVALID_ARGUMENT,
                        "%s has no logical time%s, so it cannot be played at a speed",
                        recording->path,
                        recording->has_wall_times ? " for --clock logical" : " and no wall times");
    return TACTUS_OK;
}

static tactus_status bring_up_to_date(tool_replay_state *self)
{
    tool_position *position = &self->position;
    tactus_pace pace = {.size = sizeof pace};
    TAC_TRY(tool_tapped(self, tactus_query_pace(self->tap, &pace)));
    int64_t now = tac_clock();
    if (position->as_of && !position->paused)
        position->reached += position->speed * (double)(now - position->as_of) / TAC_SECOND;
    position->as_of = now;
    position->speed = pace.speed;
    position->paused = pace.paused;
    if (pace.speed > 0 && !position->by_wall && !self->extent.has_logical_time &&
        !position->has_warned) {
        position->has_warned = true;
        tool_replay_warn(self,
                         tac_copy_text("the recording has no times, so a speed has no effect"));
    }
    return TACTUS_OK;
}

/* With no `due`, it waits only while the replay is paused. */
static tactus_status await(tool_replay_state *self, const double *due)
{
    tool_position *position = &self->position;
    TAC_TRY(tool_answer_requests(self));
    for (;;) {
        TAC_TRY(bring_up_to_date(self));
        double left = due && position->speed > 0 ? (*due - position->reached) / position->speed : 0;
        if (!position->paused && left <= 0) {
            if (due && position->speed == 0)
                position->reached = fmax(position->reached, *due);
            else if (due && left < -LONGEST_CATCH_UP && *due >= position->origin)
                position->reached = *due;
            return TACTUS_OK;
        }
        /* A change of pace is no event, and does not end a wait. */
        tactus_status status = tool_watch_guests(
            self, position->paused ? TOOL_POLL_SECONDS : fmin(left, TOOL_POLL_SECONDS));
        if (status != TACTUS_TIMED_OUT)
            TAC_TRY(status);
    }
}

tactus_status tool_await_turn(tool_replay_state *self, const tactus_tap_event *event)
{
    double due = ((double)event->wall_time - (double)self->extent.first_wall_time) / TAC_SECOND;
    return await(self, self->position.by_wall ? &due : NULL);
}

/* One that resigns may have promised the end of time. */
tactus_status tool_await_time(tool_replay_state *self, tac_time time)
{
    double due = tac_time_amount(self->recording->time_type,
                                 time < self->extent.last_time ? time : self->extent.last_time);
    return self->position.by_wall ? TACTUS_OK : await(self, &due);
}
