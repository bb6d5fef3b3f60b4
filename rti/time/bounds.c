/* From promises to bounds, and the notice algorithm, which needs nothing more. */
#include "time/algorithm.h"

static void note_least(tac_least *least, const tac_participant *participant, tac_tag tag)
{
    if (tac_tag_before(tag, least->first))
        *least = (tac_least){tag, least->first, participant};
    else if (tac_tag_before(tag, least->second))
        least->second = tag;
}

/* A flush may be granted at GALT, and then send from that instant's first step. With zero lookahead
 * that can be before every base, so chains of messages may start there too. */
static tac_least bases_with_flushes(const tac_galt *galt, tac_state_picker *state_of, tac_tag first)
{
    tac_least bases = {TAC_NEVER, TAC_NEVER, NULL};
    for (size_t i = 0; i < galt->participants.count; i++) {
        tac_participant *each = galt->participants.items[i];
        const tac_time_state *state = state_of(each);
        tac_tag soonest = each->flush.pending ? tac_promise_at(galt, state, first) : first;
        note_least(&bases, each, tac_tag_before(soonest, first) ? soonest : state->base);
    }
    return bases;
}

/* Rule 4. A federate that waits for its next message is granted at its head, or at a message that
 * is yet to be sent. Every chain of such messages starts at some base promise and never goes back
 * in time, so the least base of the others bounds them all, and one pass is enough. */
__attribute__((always_inline)) static inline tac_least survey(tac_galt *galt,
                                                              tac_state_picker *state_of)
{
    tac_least bases = {TAC_NEVER, TAC_NEVER, NULL};
    bool flushing = false;
    for (size_t i = 0; i < galt->participants.count; i++) {
        tac_participant *each = galt->participants.items[i];
        note_least(&bases, each, state_of(each)->base);
        flushing |= each->flush.pending;
    }
    if (flushing)
        bases = bases_with_flushes(galt, state_of, bases.first);
    tac_least outputs = {TAC_NEVER, TAC_NEVER, NULL};
    for (size_t i = 0; i < galt->participants.count; i++) {
        tac_participant *each = galt->participants.items[i];
        tac_time_state *state = state_of(each);
        tac_tag earliest = tac_least_of_others(&bases, each);
        bool sooner = tac_is_next_message(state->kind) && tac_tag_before(earliest, state->head);
        state->output = sooner ? tac_promise_at(galt, state, earliest) : state->base;
        note_least(&outputs, each, state->output);
    }
    return outputs;
}

static tac_time_state *present_state(tac_participant *participant)
{
    return &participant->state;
}

tac_least tac_galt_survey(tac_galt *galt)
{
    return survey(galt, present_state);
}

tac_least tac_survey_kept(tac_galt *galt, tac_state_picker *state_of)
{
    return survey(galt, state_of);
}

bool tac_lower_head(const tac_galt *galt, tac_time_state *state, tac_tag tag)
{
    if (!tac_is_next_message(state->kind) || !tac_tag_before(tag, state->head))
        return false;
    state->head = tag;
    state->base = tac_promise_at(galt, state, tag);
    return true;
}

void tac_raise_bound(tac_participant *participant, tac_tag bound)
{
    participant->bound = tac_tag_max(participant->bound, bound);
    participant->galt->highest_bound = tac_tag_max(participant->galt->highest_bound, bound);
}

/* Whatever GALT is, the federate is granted there at the latest, and so promises no more. */
static void answer_flush(tac_participant *participant, tac_tag least)
{
    const tac_galt *galt = participant->galt;
    /* Cut short by a pause, the answer would be granted again and again, and its save never come.
     */
    tac_tag need = tac_needed_until(participant->state.kind, participant->state.head, galt->until);
    bool sparing = least.time >= tac_final_time(galt->type) && !tac_tag_before(least, need);
    tac_raise_bound(participant, sparing ? need : least);
    tac_lower_head(galt, &participant->state, participant->bound);
    participant->flush.pending = false;
    galt->output->flushed(participant, sparing);
}

void tac_give_bounds(tac_galt *galt, const tac_least *outputs)
{
    for (size_t i = 0; i < galt->participants.count; i++) {
        tac_participant *each = galt->participants.items[i];
        tac_tag least = tac_least_of_others(outputs, each);
        if (each->flush.pending && !each->flush.deferred)
            answer_flush(each, least);
        if (!tac_is_freed_by(each, least))
            continue;
        /* Rule 2. Whatever a bound allows, a regulator that joins later must start after. */
        bool sparing = least.time >= tac_final_time(galt->type) ||
                       each->state.kind == TACTUS_REQUEST_TIME_POLICY;
        tac_raise_bound(each, sparing ? tac_need(each) : least);
        galt->output->bound(each);
    }
}

/* Rule 5. Every message or its notice precedes the bound on the receiver's link, so the promises
 * alone decide. */
static void settle_by_promises(tac_galt *galt)
{
    tac_least outputs = tac_galt_survey(galt);
    tac_give_bounds(galt, &outputs);
}

const tac_galt_algorithm tac_notice_algorithm = {.name = TACTUS_GALT_NOTICE,
                                                 .settle = settle_by_promises};

const tac_participant *tac_galt_least_relay(const tac_participant *blocked)
{
    const tac_participant *relay = NULL;
    for (size_t i = 0; i < blocked->galt->participants.count; i++) {
        const tac_participant *each = blocked->galt->participants.items[i];
        if (each != blocked && tac_tag_before(each->state.output, each->state.base) &&
            (!relay || tac_tag_before(each->state.output, relay->state.output)))
            relay = each;
    }
    return relay;
}

/* A holder's base promise is too low, or would make the relay's too low. */
bool tac_galt_holds(const tac_participant *other, const tac_participant *blocked,
                    const tac_participant *relay)
{
    tac_tag need = tac_need(blocked), base = other->state.base;
    bool too_low = tac_tag_before(base, need) ||
                   (relay && relay != other &&
                    tac_tag_before(tac_promise_at(relay->galt, &relay->state, base), need));
    return (too_low && other != blocked) || tac_galt_awaits(other);
}

/* A federate grants itself, so its time is inferred from the bound that it has been given. */
tac_time tac_galt_time_of(const tac_participant *participant)
{
    tac_time head = participant->state.head.time;
    bool granted = !tac_is_blocked(participant) && head <= tac_horizon(participant->galt);
    return granted && head > participant->now ? head : participant->now;
}
