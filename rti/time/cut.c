/* The cut algorithm: Hong and Kim's variant of Mattern's.
 *
 * A round starts with a cut to every federate that has a time policy. Each changes colour, and
 * answers with its time state and its counts of the old colour's messages, sent and received, by
 * peer. It reports stragglers of that colour as they land. Once all have answered and the counts
 * cancel, no message from before the cut is in flight, and the states frozen at the cut give the
 * bounds. */
#include "time/algorithm.h"

typedef struct cut_round {
    uint64_t colour;
    bool open;
    bool spoiled; /* a federate came or went, so it must end with no bounds */
    bool queried; /* a query would get more from another round */
    size_t answers_due, unbalanced;
} cut_round;

typedef struct cut_state {
    cut_round round;
    tac_map parts;   /* by handle */
    bool galts_hold; /* no regulator has come since the parts' `galt` was worked out */
} cut_state;

typedef struct cut_part {
    bool takes_part, owes_answer;
    tac_time_state frozen;         /* at the last cut */
    tac_tag galt;                  /* from the last round */
    TAC_VECTOR(uint64_t) balances; /* by sender's handle: sent less received, in the old colour */
} cut_part;

static cut_state *state_of(const tac_galt *galt)
{
    return galt->algorithm_state;
}

static cut_round *round_of(const tac_galt *galt)
{
    return &state_of(galt)->round;
}

static cut_part *part_of(const tac_participant *participant)
{
    return participant->algorithm_part;
}

static tac_time_state *frozen_state(tac_participant *participant)
{
    return &part_of(participant)->frozen;
}

static void init(tac_galt *galt)
{
    galt->algorithm_state = TAC_NEW(cut_state);
}

static void release(tac_galt *galt)
{
    tac_map_release(&state_of(galt)->parts, NULL);
    free(galt->algorithm_state);
}

static void admit(tac_participant *participant)
{
    cut_part *part = participant->algorithm_part = TAC_NEW(cut_part);
    part->frozen = participant->state;
    tac_map_put(&state_of(participant->galt)->parts, participant->handle, part);
}

static void restored(tac_participant *participant)
{
    part_of(participant)->takes_part = participant->regulating || participant->constrained;
}

/* Only a round that starts after a flush is sure to take in its request. */
static void start_round(tac_galt *galt)
{
    cut_round *round = round_of(galt);
    *round = (cut_round){.colour = round->colour + 1, .open = true};
    for (size_t i = 0; i < galt->participants.count; i++) {
        tac_participant *each = galt->participants.items[i];
        each->flush.deferred = false;
        if (!part_of(each)->takes_part)
            continue;
        part_of(each)->owes_answer = true;
        round->answers_due++;
        galt->output->round(each, round->colour, true);
    }
}

static void end_round(tac_galt *galt)
{
    round_of(galt)->open = false;
    if (round_of(galt)->spoiled)
        return;
    tac_least outputs = tac_survey_kept(galt, frozen_state);
    tac_give_bounds(galt, &outputs);
    state_of(galt)->galts_hold = true;
    for (size_t i = 0; i < galt->participants.count; i++) {
        const tac_participant *each = galt->participants.items[i];
        part_of(each)->galt = tac_least_of_others(&outputs, each);
    }
}

/* A round is run only when the promises show that it may free someone. */
static bool is_round_useful(tac_galt *galt)
{
    tac_least outputs = tac_galt_outputs(galt);
    return tac_is_any_due(galt, &outputs) || round_of(galt)->queried;
}

static void settle(tac_galt *galt)
{
    const cut_round *round = round_of(galt);
    if (round->open && round->answers_due == 0 && round->unbalanced == 0)
        end_round(galt);
    if (!round->open && is_round_useful(galt))
        start_round(galt);
}

static void routed(tac_participant *participant, tac_tag tag)
{
    if (round_of(participant->galt)->open)
        tac_lower_head(participant->galt, frozen_state(participant), tag);
}

/* A query must not wait for other federates, so it gets the last round's GALT, and starts the next.
 */
static tac_tag query(tac_participant *participant, tac_tag promised)
{
    if (promised.time == TAC_NO_TIME)
        return promised;
    tac_tag known = participant->bound;
    if (state_of(participant->galt)->galts_hold)
        known = tac_tag_max(known, part_of(participant)->galt);
    if (tac_tag_before(known, promised))
        round_of(participant->galt)->queried = participant->galt->changed = true;
    return known;
}

static void enter(tac_participant *participant, bool regulating)
{
    const tac_galt *galt = participant->galt;
    if (!part_of(participant)->takes_part)
        galt->output->round(participant, round_of(galt)->colour, false);
    part_of(participant)->takes_part = true;
    if (!regulating)
        return;
    /* What has been worked out without this regulator may be too high. */
    round_of(galt)->spoiled = true;
    state_of(galt)->galts_hold = false;
}

static void add_to_balance(cut_round *round, cut_part *receiver, uint32_t sender, uint64_t change)
{
    TAC_EXTEND(receiver->balances, (size_t)sender + 1);
    uint64_t *balance = &receiver->balances.items[sender];
    round->unbalanced -= *balance != 0;
    *balance += change;
    round->unbalanced += *balance != 0;
}

/* What it sent has been relayed or is dropped, so its counts go with it. Its frozen state goes too,
 * which the round needed to cover its messages of the new colour. */
static void leave(tac_participant *participant)
{
    const tac_galt *galt = participant->galt;
    cut_round *round = round_of(galt);
    cut_part *part = part_of(participant);
    uint32_t handle = participant->handle;
    round->answers_due -= part->owes_answer;
    round->spoiled |= part->takes_part;
    for (size_t i = 0; i < part->balances.count; i++)
        round->unbalanced -= part->balances.items[i] != 0;
    for (size_t i = 0; i < galt->participants.count; i++) {
        cut_part *other = part_of(galt->participants.items[i]);
        if (handle < other->balances.count)
            add_to_balance(round, other, handle, -other->balances.items[handle]);
    }
    tac_map_remove(&state_of(galt)->parts, handle);
    TAC_RELEASE(part->balances);
    free(part);
    participant->algorithm_part = NULL;
}

/* `counts` lists handles, each followed by how many were sent to it and received from it. `least`
 * is the least tag of those received since the cut. */
static bool report(tac_participant *participant, uint64_t colour, tac_tag least,
                   tactus_bytes counts)
{
    tac_galt *galt = participant->galt;
    cut_round *round = round_of(galt);
    cut_part *part = part_of(participant);
    if (!round->open || colour + 1 != round->colour)
        return true; /* stragglers from a federate that has left */
    if (part->owes_answer) {
        part->owes_answer = false;
        round->answers_due--;
        part->frozen = participant->state;
    }
    tac_lower_head(galt, &part->frozen, least);
    tac_reader reader = tac_reader_of(counts);
    while (reader.left) {
        uint64_t handle = tac_read_uint(&reader);
        uint64_t sent = tac_read_uint(&reader);
        uint64_t received = tac_read_uint(&reader);
        cut_part *peer = tac_map_get(&state_of(galt)->parts, handle);
        if (peer) {
            add_to_balance(round, peer, participant->handle, sent);
            add_to_balance(round, part, (uint32_t)handle, -received);
        }
    }
    galt->changed = true;
    return !reader.failed;
}

static bool awaits(const tac_participant *participant)
{
    return part_of(participant) && part_of(participant)->owes_answer;
}

static bool awaits_any(const tac_galt *galt)
{
    return round_of(galt)->answers_due;
}

const tac_galt_algorithm tac_cut_algorithm = {.name = TACTUS_GALT_CUT,
                                              .defers_flushes = true,
                                              .settle = settle,
                                              .init = init,
                                              .release = release,
                                              .admit = admit,
                                              .leave = leave,
                                              .enter = enter,
                                              .restored = restored,
                                              .routed = routed,
                                              .query = query,
                                              .report = report,
                                              .awaits = awaits,
                                              .awaits_any = awaits_any};
