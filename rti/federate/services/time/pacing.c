#include "federate/services/time/pacing.h"

#include "base/clock.h"
#include "federate/core/checks.h"
#include "federate/core/io.h"
#include "federate/services/list.h"
#include "time/pace.h"

#define COMPARISON_INTERVAL TAC_SECOND

typedef struct pace_state {
    tac_pace pace;
    bool asked_start;
    int64_t (*now)(void);
    int64_t wake_up;

    /* The executive's clock less the federate's. */
    int64_t offset;
    bool compared, comparing;
    int64_t next_comparison, least_round_trip;

    uint64_t overruns;
    int64_t due, lateness, worst_lateness;
} pace_state;

static pace_state *state_of(const tac_membership *member)
{
    return member->states[TAC_PACE_SLOT];
}

static bool take_pace(tactus_federate *federate, const tac_frame *whole)
{
    const tac_pace_frame *frame = &whole->pace;
    tac_pace pace = {
        tac_time_double(frame->speed),  frame->paused,        frame->slips, frame->started,
        tac_time_double(frame->origin), (int64_t)frame->start};
    if (!tac_is_speed(pace.speed) || !isfinite(pace.origin) || frame->start > TAC_FARTHEST_MOMENT)
        return false;
    federate->speed = pace.speed;
    federate->paused = pace.paused;
    if (!federate->member)
        return true;
    pace_state *state = state_of(federate->member);
    state->pace = pace;
    state->asked_start = false;
    state->now = federate->io->now;
    state->wake_up = TAC_NO_DEADLINE;
    federate->member->paced = pace.speed > 0 || pace.paused;
    return true;
}

/* The executive read its clock between the question and now, which bounds the offset on both sides.
 * One that fits is kept, so on the executive's own host it stays exactly zero. An answer may lie
 * unread for long, so a new one is reckoned from the question and the quickest round trip. */
static bool take_clock(tactus_federate *federate, const tac_frame *whole)
{
    const tac_clock_reading_frame *frame = &whole->clock_reading;
    pace_state *state = state_of(federate->member);
    if (frame->asked > TAC_FARTHEST_MOMENT || frame->reading > TAC_FARTHEST_MOMENT)
        return false;
    int64_t now = federate->io->now(), round_trip = now - (int64_t)frame->asked;
    int64_t greatest = (int64_t)frame->reading - (int64_t)frame->asked;
    bool much_quicker = !state->compared || round_trip < state->least_round_trip / 2;
    bool quickest = !state->compared || round_trip < state->least_round_trip;
    if (quickest)
        state->least_round_trip = round_trip;
    if (state->offset > greatest || state->offset < greatest - round_trip ||
        (quickest && state->offset))
        state->offset = greatest - state->least_round_trip / 2;
    state->compared = true;
    state->comparing = false;
    state->next_comparison = much_quicker ? now : now + COMPARISON_INTERVAL;
    return true;
}

static bool must_compare(const pace_state *state, int64_t now)
{
    return !state->comparing && now >= state->next_comparison;
}

static bool must_ask_start(const pace_state *state)
{
    return !state->pace.started && !state->asked_start && state->compared;
}

/* The end of the run is due at the end time. Nothing follows the final time, so it is due at once.
 */
static bool is_timed(const tac_timeline *time, tac_tag grant, double *amount)
{
    tac_time reached = grant.time < time->until ? grant.time : time->until;
    *amount = tac_time_amount(time->type, reached);
    return reached > time->now.time && reached < tac_final_time(time->type);
}

/* Negative while the grant is early, and the wake-up is then set. */
static int64_t lateness_of(pace_state *state, double amount, int64_t now)
{
    if (!state->pace.started || !state->compared)
        return -1;
    int64_t due = tac_moment_of(&state->pace, amount) - state->offset;
    if (due > now)
        state->wake_up =
            state->comparing || due < state->next_comparison ? due : state->next_comparison;
    return now - due;
}

/* Only a regulator moves the federation's line, since nobody waits for any other. One that is only
 * constrained follows the regulators, and one that is neither moves its own copy. */
static void note_overrun(tactus_federate *federate, pace_state *state, double amount)
{
    const tac_timeline *time = &federate->member->time;
    bool regulates = time->regulation == TAC_ON;
    state->overruns++;
    TAC_PUT(&federate->outbox, overrun, .time = tac_double_time(amount),
            .lateness = (uint64_t)state->lateness,
            .moment = (uint64_t)(tac_moment_of(&state->pace, amount) + state->lateness));
    if (!state->pace.slips || (!regulates && time->constraint == TAC_ON))
        return;
    state->pace.start += state->lateness;
    federate->urgent |= regulates;
}

bool tac_pace_allows(tactus_federate *federate, tac_tag grant)
{
    pace_state *state = state_of(federate->member);
    double amount = 0;
    if (state->pace.paused || !is_timed(&federate->member->time, grant, &amount))
        return !state->pace.paused;
    int64_t now = state->now();
    if (must_compare(state, now)) {
        state->comparing = true;
        TAC_SAY(federate, ask_clock, .asked = (uint64_t)now);
    }
    if (must_ask_start(state)) {
        state->asked_start = true;
        TAC_SAY(federate, start_pace, 0);
    }
    int64_t lateness = lateness_of(state, amount, now);
    if (lateness < 0)
        return false;
    state->due = now - lateness;
    state->lateness = lateness;
    state->worst_lateness = lateness > state->worst_lateness ? lateness : state->worst_lateness;
    if (lateness > TAC_OVERRUN_NANOSECONDS)
        note_overrun(federate, state, amount);
    return true;
}

bool tac_pace_may_proceed(const tac_membership *member, tac_tag grant)
{
    pace_state *state = state_of(member);
    double amount = 0;
    if (state->pace.paused || !is_timed(&member->time, grant, &amount))
        return !state->pace.paused;
    int64_t now = state->now();
    return must_compare(state, now) || must_ask_start(state) ||
           lateness_of(state, amount, now) >= 0;
}

int64_t tac_take_wake_up(const tac_membership *member)
{
    int64_t wake_up = state_of(member)->wake_up;
    state_of(member)->wake_up = TAC_NO_DEADLINE;
    return wake_up;
}

tactus_status tactus_query_pace(tactus_federate *federate, tactus_pace *pace)
{
    if (!federate || !federate->tap || federate->member)
        TAC_TRY(tac_check_member(federate));
    TAC_REQUIRE(federate, pace);
    if (pace->size < sizeof *pace)
        return TAC_REFUSE(federate, INVALID_ARGUMENT,
                          "set the field size of a tactus_pace to sizeof the struct");
    const pace_state *state = federate->member ? state_of(federate->member) : &(pace_state){0};
    *pace = (tactus_pace){.size = pace->size,
                          .speed = federate->speed,
                          .paused = federate->paused,
                          .overruns = state->overruns,
                          .due = state->due,
                          .lateness = (double)state->lateness / 1e9,
                          .worst_lateness = (double)state->worst_lateness / 1e9};
    return TACTUS_OK;
}

static tactus_status joining(tactus_federate *federate)
{
    federate->speed = 0;
    federate->paused = false;
    return TACTUS_OK;
}

static void carry_over(const tac_handover *handover)
{
    handover->to->paced = handover->from->paced;
}

static const tac_frame_handler FRAMES[] = {
    {TAC_FRAME_PACE, take_pace},
    {TAC_FRAME_CLOCK_READING, take_clock},
    {0},
};

const tac_service tac_pace_service = {
    .slot = TAC_PACE_SLOT,
    .state_size = sizeof(pace_state),
    .survives_restore = true,
    .joining = joining,
    .carry_over = carry_over,
    .frames = FRAMES,
};
