#include "services/pace.h"

#include <inttypes.h>

typedef struct pacing {
    tac_pace pace;
    bool chosen;   /* somebody has set a speed, if only zero */
    bool starting; /* a federate has a grant to give, and the roster is not ready */
    bool replayed; /* the speed is a replay's, and its federates hold no grants for it */
} pacing;

static pacing *pacing_of(const tac_federation *federation)
{
    return TAC_PART(tac_fedex_pace_service, federation, federation);
}

/* The session's, so that a restore keeps the counts. */
static tac_overruns *overruns_of(const tac_member *member)
{
    return TAC_PART(tac_fedex_pace_service, session, member->session);
}

const tac_pace *tac_pace_of(const tac_federation *federation)
{
    return &pacing_of(federation)->pace;
}

const tac_overruns *tac_overruns_of(const tac_member *member)
{
    return overruns_of(member);
}

static double amount_of(const tac_federation *federation, tac_time time)
{
    return time == TAC_NO_TIME ? INFINITY : tac_time_amount(federation->time.type, time);
}

void tac_leave_speed_to_replay(tac_federation *federation)
{
    pacing_of(federation)->replayed = true;
}

static double speed_for_members(const tac_federation *federation)
{
    return pacing_of(federation)->replayed ? 0 : tac_pace_of(federation)->speed;
}

void tac_tell_pace(tac_session *session, const tac_federation *federation)
{
    const tac_pace *pace = tac_pace_of(federation);
    TAC_PUT(tac_outbox(session), pace,
            .speed = tac_double_time(session->member ? speed_for_members(federation) : pace->speed),
            .paused = pace->paused, .slips = pace->slips, .started = pace->started,
            .origin = tac_double_time(pace->origin), .start = (uint64_t)pace->start);
}

static void tell_all(tac_federation *federation)
{
    for (size_t i = 0; i < federation->members.count; i++)
        tac_tell_pace(federation->members.items[i]->session, federation);
    TAC_CALL_EACH(tac_pace_events, tac_fedex_pace_service.listeners, changed, federation);
}

/* The time that the federation has not passed: its least promise, or with no regulator its furthest
 * request. */
static double front_of(const tac_federation *federation)
{
    tac_time promise = TAC_NO_TIME, request = 0;
    for (size_t i = 0; i < federation->members.count; i++) {
        const tac_participant *time = &federation->members.items[i]->time;
        if (time->regulating && time->state.base.time < promise)
            promise = time->state.base.time;
        if (time->state.head.time > request)
            request = time->state.head.time;
    }
    return amount_of(federation, promise == TAC_NO_TIME ? request : promise);
}

/* Moves the origin to the present. What the federation lags by is forgiven, or one that was too
 * slow for its old speed would ignore the new one until it had caught up. */
static void move_origin(tac_federation *federation)
{
    tac_pace *pace = &pacing_of(federation)->pace;
    int64_t now = tac_fedex_now(federation->fedex);
    if (tac_pace_runs(pace))
        pace->origin = fmin(fmin(tac_time_at(pace, now), front_of(federation)),
                            amount_of(federation, tac_final_time(federation->time.type)));
    pace->start = now;
}

void tac_set_paused(tac_federation *federation, bool paused)
{
    if (tac_pace_of(federation)->paused == paused)
        return;
    move_origin(federation);
    pacing_of(federation)->pace.paused = paused;
    tell_all(federation);
}

void tac_set_speed(tac_federation *federation, double speed)
{
    pacing *self = pacing_of(federation);
    move_origin(federation);
    self->pace.started &= speed > 0;
    self->pace.speed = speed;
    self->chosen = true;
    tell_all(federation);
}

static void set_starting(tac_federation *federation, bool starting)
{
    federation->attendants = federation->attendants - pacing_of(federation)->starting + starting;
    pacing_of(federation)->starting = starting;
}

/* The line starts where the federation stands, which after a restore or a free run is not zero. A
 * federate that is not constrained may be anywhere, and counts only if all are so. */
static void settle(tac_federation *federation)
{
    tac_pace *pace = &pacing_of(federation)->pace;
    if (!pacing_of(federation)->starting || federation->not_ready)
        return;
    set_starting(federation, false);
    tac_time furthest[2] = {0, 0};
    bool any_constrained = false;
    for (size_t i = 0; i < federation->members.count; i++) {
        const tac_participant *time = &federation->members.items[i]->time;
        any_constrained |= time->constrained;
        if (time->now > furthest[time->constrained])
            furthest[time->constrained] = time->now;
    }
    pace->started = pace->speed > 0;
    pace->origin = amount_of(federation, furthest[any_constrained]);
    pace->start = tac_fedex_now(federation->fedex);
    tell_all(federation);
}

static void on_start_pace(tac_member *member, const tac_start_pace_frame *frame)
{
    (void)frame;
    if (!tac_pace_of(member->federation)->started)
        set_starting(member->federation, true);
}

static void on_ask_clock(tac_member *member, const tac_ask_clock_frame *frame)
{
    TAC_TELL(member, clock_reading, .asked = frame->asked,
             .reading = (uint64_t)tac_fedex_now(member->federation->fedex));
}

/* Those who were held up by the same federate report the same delay, which moves the line once. */
static void on_overrun(tac_member *member, const tac_overrun_frame *frame)
{
    tac_overruns *overruns = overruns_of(member);
    overruns->count++;
    overruns->worst = frame->lateness > overruns->worst ? frame->lateness : overruns->worst;
    tac_pace *pace = &pacing_of(member->federation)->pace;
    double time = tac_time_double(frame->time);
    if (!pace->slips || !tac_pace_runs(pace) || !member->time.regulating || !isfinite(time))
        return;
    int64_t now = tac_fedex_now(member->federation->fedex);
    int64_t moment = frame->moment < (uint64_t)now ? (int64_t)frame->moment : now;
    if (moment - tac_moment_of(pace, time) <= TAC_OVERRUN_NANOSECONDS)
        return;
    pace->origin = time;
    pace->start = moment;
    tell_all(member->federation);
}

bool tac_waits_for_clock(const tac_member *member)
{
    const tac_federation *federation = member->federation;
    const tac_pace *pace = tac_pace_of(federation);
    tac_time head = member->time.state.head.time;
    head = head < federation->time.until ? head : federation->time.until;
    if ((speed_for_members(federation) == 0 && !pace->paused) || tac_is_blocked(&member->time) ||
        head <= member->time.now)
        return false;
    return !tac_pace_runs(pace) ||
           tac_moment_of(pace, amount_of(federation, head)) > tac_fedex_now(federation->fedex);
}

static tactus_status creating(tac_session *session, tac_federation *federation,
                              const tac_create_frame *frame, tac_error *error)
{
    (void)session;
    double speed = tac_time_double(frame->speed);
    if (!tac_is_speed(speed))
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT, "%g is not a speed", speed);
    *pacing_of(federation) = (pacing){{.speed = speed, .slips = frame->slips}, .chosen = speed > 0};
    return TACTUS_OK;
}

static void admitted(tac_member *member, const tac_join_frame *frame)
{
    tac_federation *federation = member->federation;
    pacing *self = pacing_of(federation);
    double speed = tac_time_double(frame->speed);
    *overruns_of(member) = (tac_overruns){0};
    if (speed > 0 && tac_is_speed(speed) && !self->chosen) {
        self->pace.slips |= frame->slips;
        self->replayed = false;
        tac_set_speed(federation, speed);
    } else if (self->pace.speed > 0 || self->pace.paused) {
        tac_tell_pace(member->session, federation);
    }
}

static void left(tac_member *member, tac_departure departure)
{
    const tac_overruns *overruns = overruns_of(member);
    if (overruns->count && !departure.dismissed)
        tac_log_line(member->federation->fedex->log, TACTUS_LOG_WARNING,
                     "%s has had %" PRIu64 " overrun%s, of up to %.1f ms", member->name,
                     overruns->count, overruns->count == 1 ? "" : "s",
                     (double)overruns->worst / 1e6);
    if (member->federation->members.count)
        return;
    /* Those who come next begin at a time of their own. */
    pacing_of(member->federation)->pace.started = false;
    set_starting(member->federation, false);
}

static void replaced(tac_federation *past, tac_federation *restored)
{
    *pacing_of(restored) = *pacing_of(past);
    pacing_of(restored)->starting = pacing_of(restored)->pace.started = false;
}

static void restored(tac_federation *federation)
{
    if (tac_pace_of(federation)->speed > 0)
        tell_all(federation);
}

tac_fedex_service tac_fedex_pace_service = {
    .sizes = {.session = sizeof(tac_overruns), .federation = sizeof(pacing)},
    .handlers =
        {
            .ask_clock = on_ask_clock,
            .start_pace = on_start_pace,
            .overrun = on_overrun,
        },
    .creating = creating,
    .admitted = admitted,
    .settle = settle,
    .replaced = replaced,
    .restored = restored,
    .left = left,
};
