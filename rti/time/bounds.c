/* From promises to bounds, and the notice algorithm, which needs nothing more. */
#include "time/algorithm.h"

static tac_least bases_with_flushes(const tac_galt *galt, tac_state_picker *state_of, tac_tag first)
{
    tac_least bases = {TAC_NEVER, TAC_NEVER, NULL};
    for (size_t i = 0; i < galt->participants.count; i++) {
        tac_participant *each = galt->participants.items[i];
        tac_note_least(&bases, each, tac_base_with_flush(each, state_of(each), first));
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
        tac_note_least(&bases, each, state_of(each)->base);
        flushing |= each->flush.pending;
    }
    if (flushing)
        bases = bases_with_flushes(galt, state_of, bases.first);
    tac_least outputs = {TAC_NEVER, TAC_NEVER, NULL};
    for (size_t i = 0; i < galt->participants.count; i++) {
        tac_participant *each = galt->participants.items[i];
        tac_time_state *state = state_of(each);
        state->output = tac_output_of(galt, state, tac_least_of_others(&bases, each));
        tac_note_least(&outputs, each, state->output);
    }
    return outputs;
}

static tac_time_state *present_state(tac_participant *participant)
{
    return &participant->state;
}

tac_least tac_galt_outputs(tac_galt *galt)
{
    return tac_uses_index(galt) ? tac_index_outputs(galt) : survey(galt, present_state);
}

/* A relay waits for its next message and, for that reason, promises less than its base. */
static void note_relay(const tac_participant **relays, const tac_participant *each)
{
    if (!tac_tag_before(each->state.output, each->state.base))
        return;
    if (!relays[0] || tac_tag_before(each->state.output, relays[0]->state.output)) {
        relays[1] = relays[0];
        relays[0] = each;
    } else if (!relays[1] || tac_tag_before(each->state.output, relays[1]->state.output)) {
        relays[1] = each;
    }
}

tac_least tac_galt_survey(tac_galt *galt)
{
    tac_least outputs = tac_survey_kept(galt, present_state);
    galt->relays[0] = galt->relays[1] = NULL;
    for (size_t i = 0; i < galt->participants.count; i++)
        note_relay(galt->relays, galt->participants.items[i]);
    return outputs;
}

tac_tag tac_galt_greatest_bound(tac_galt *galt, const tac_participant *except)
{
    if (tac_uses_index(galt))
        return tac_index_greatest_bound(galt, except);
    tac_tag greatest = {0, 0};
    for (size_t i = 0; i < galt->participants.count; i++)
        if (galt->participants.items[i] != except)
            greatest = tac_tag_max(greatest, galt->participants.items[i]->bound);
    return greatest;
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
    tac_note_change(participant);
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

static inline void give_bound(tac_participant *to, const tac_least *outputs)
{
    const tac_galt *galt = to->galt;
    tac_tag least = tac_least_of_others(outputs, to);
    if (to->flush.pending && !to->flush.deferred)
        answer_flush(to, least);
    if (!tac_is_freed_by(to, least))
        return;
    /* Rule 2. Whatever a bound allows, a regulator that joins later must start after. */
    bool sparing =
        least.time >= tac_final_time(galt->type) || to->state.kind == TACTUS_REQUEST_TIME_POLICY;
    tac_raise_bound(to, sparing ? tac_need(to) : least);
    galt->output->bound(to);
}

void tac_give_bounds(tac_galt *galt, const tac_least *outputs)
{
    if (tac_uses_index(galt))
        for (tac_participant *each = NULL; (each = tac_index_next_due(galt, outputs, each));)
            give_bound(each, outputs);
    else
        for (size_t i = 0; i < galt->participants.count; i++)
            give_bound(galt->participants.items[i], outputs);
}

bool tac_is_any_due(tac_galt *galt, const tac_least *outputs)
{
    if (tac_uses_index(galt))
        return tac_index_next_due(galt, outputs, NULL);
    for (size_t i = 0; i < galt->participants.count; i++) {
        const tac_participant *each = galt->participants.items[i];
        if (each->flush.pending || tac_is_freed_by(each, tac_least_of_others(outputs, each)))
            return true;
    }
    return false;
}

/* Rule 5. Every message or its notice precedes the bound on the receiver's link, so the promises
 * alone decide. */
static void settle_by_promises(tac_galt *galt)
{
    tac_least outputs = tac_galt_outputs(galt);
    tac_give_bounds(galt, &outputs);
}

const tac_galt_algorithm tac_notice_algorithm = {.name = TACTUS_GALT_NOTICE,
                                                 .settle = settle_by_promises};

typedef struct hold {
    tac_tag need;
    const tac_participant *relay; /* the least, other than the one that is held */
} hold;

/* A holder's base promise is too low, or would make the relay's too low. */
static bool is_too_low(tac_tag base, const void *context)
{
    const hold *self = context;
    const tac_participant *relay = self->relay;
    return tac_tag_before(base, self->need) ||
           (relay && tac_tag_before(tac_promise_at(relay->galt, &relay->state, base), self->need));
}

static bool holds(const tac_participant *other, const tac_participant *blocked, hold on)
{
    if (on.relay && on.relay == other)
        on.relay = NULL;
    return (other != blocked && is_too_low(other->state.base, &on)) || tac_galt_awaits(other);
}

void tac_galt_list_holders(const tac_participant *blocked,
                           void (*show)(tac_participant *holder, void *context), void *context)
{
    tac_galt *galt = blocked->galt;
    hold on = {tac_need(blocked), galt->relays[galt->relays[0] == blocked]};
    if (tac_galt_awaits_any(galt) || !tac_uses_index(galt)) {
        for (size_t i = 0; i < galt->participants.count; i++)
            if (holds(galt->participants.items[i], blocked, on))
                show(galt->participants.items[i], context);
        return;
    }
    for (tac_participant *each = NULL; (each = tac_index_next_low(galt, is_too_low, &on, each));)
        if (holds(each, blocked, on))
            show(each, context);
}

/* A federate grants itself, so its time is inferred from the bound that it has been given. */
tac_time tac_galt_time_of(const tac_participant *participant)
{
    tac_time head = participant->state.head.time;
    bool granted = !tac_is_blocked(participant) && head <= tac_horizon(participant->galt);
    return granted && head > participant->now ? head : participant->now;
}
