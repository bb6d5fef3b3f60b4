/* The cut algorithm: Hong and Kim's variant of Mattern's.
 *
 * A round starts with a cut frame to every federate that has a time policy. Each changes colour,
 * and answers with its time state and its counts of the old colour's messages, sent and received,
 * by peer. It reports stragglers of that colour as they land. Once all have answered and the counts
 * cancel, no message from before the cut is in flight, and the states frozen at the cut give the
 * bounds. */
#include "galt.h"

static void start_round(tac_federation *federation)
{
    tac_round *round = &federation->round;
    *round = (tac_round){.colour = round->colour + 1, .open = true};
    for (size_t i = 0; i < federation->seats.count; i++) {
        tac_seat *seat = federation->seats.items[i];
        if (!seat->cut.takes_part)
            continue;
        seat->cut.owes_answer = true;
        round->answers_due++;
        TAC_TELL(seat, cut, .colour = round->colour, .answer = true);
    }
}

static void end_round(tac_federation *federation)
{
    federation->round.open = false;
    if (federation->round.spoiled)
        return;
    tac_least outputs = tac_survey(federation, true);
    tac_send_bounds(federation, &outputs);
    for (size_t i = 0; i < federation->seats.count; i++)
        federation->seats.items[i]->cut.galt =
            tac_least_of_others(&outputs, federation->seats.items[i]);
}

/* A round is run only when the promises show that it may free someone. */
static bool is_round_useful(tac_federation *federation)
{
    tac_least outputs = tac_survey(federation, false);
    for (size_t i = 0; i < federation->seats.count; i++) {
        const tac_seat *seat = federation->seats.items[i];
        if (seat->flush.pending || tac_is_freed_by(seat, tac_least_of_others(&outputs, seat)))
            return true;
    }
    return federation->round.queried;
}

static void settle(tac_federation *federation)
{
    const tac_round *round = &federation->round;
    if (round->open && round->answers_due == 0 && round->unbalanced == 0)
        end_round(federation);
    if (!round->open && is_round_useful(federation))
        start_round(federation);
}

/* A query must not wait for other federates, so it gets the last round's GALT, and starts the next.
 */
static tac_tag query(tac_seat *seat, tac_tag promised)
{
    if (promised.time == TAC_NO_TIME)
        return promised;
    tac_tag known = tac_tag_max(seat->bound, seat->cut.galt);
    if (tac_tag_before(known, promised))
        seat->federation->round.queried = seat->federation->time_changed = true;
    return known;
}

static void enter(tac_seat *seat, bool regulating)
{
    tac_federation *federation = seat->federation;
    if (!seat->cut.takes_part)
        TAC_TELL(seat, cut, .colour = federation->round.colour, .answer = false);
    seat->cut.takes_part = true;
    if (!regulating)
        return;
    /* What has been worked out without this regulator may be too high. */
    federation->round.spoiled = true;
    for (size_t i = 0; i < federation->seats.count; i++)
        federation->seats.items[i]->cut.galt = (tac_tag){0, 0};
}

static void add_to_balance(tac_seat *receiver, uint32_t sender, uint64_t change)
{
    TAC_EXTEND(receiver->cut.balances, (size_t)sender + 1);
    uint64_t *balance = &receiver->cut.balances.items[sender];
    receiver->federation->round.unbalanced -= *balance != 0;
    *balance += change;
    receiver->federation->round.unbalanced += *balance != 0;
}

/* What it sent has been relayed or is dropped, so its counts go with it. Its frozen state goes too,
 * which the round needed to cover its messages of the new colour. */
static void leave(tac_seat *seat)
{
    tac_federation *federation = seat->federation;
    federation->round.answers_due -= seat->cut.owes_answer;
    federation->round.spoiled |= seat->cut.takes_part;
    for (size_t i = 0; i < seat->cut.balances.count; i++)
        federation->round.unbalanced -= seat->cut.balances.items[i] != 0;
    TAC_RELEASE(seat->cut.balances);
    for (size_t i = 0; i < federation->seats.count; i++) {
        tac_seat *other = federation->seats.items[i];
        if (seat->handle < other->cut.balances.count)
            add_to_balance(other, seat->handle, -other->cut.balances.items[seat->handle]);
    }
}

const tac_galt tac_cut_galt = {TACTUS_GALT_CUT, settle, query, enter, leave};

void tac_on_counts(tac_seat *seat, const tac_counts_frame *frame)
{
    tac_federation *federation = seat->federation;
    if (!federation->round.open || frame->colour + 1 != federation->round.colour)
        return; /* stragglers from a federate that has left */
    if (seat->cut.owes_answer) {
        seat->cut.owes_answer = false;
        federation->round.answers_due--;
        seat->frozen = seat->live;
    }
    tac_lower_head(federation, &seat->frozen, frame->least);
    tac_reader reader = tac_reader_of(frame->counts);
    while (reader.left) {
        tac_seat *peer = tac_map_get(&federation->seats_by_handle, tac_read_uint(&reader));
        uint64_t sent = tac_read_uint(&reader);
        uint64_t received = tac_read_uint(&reader);
        if (peer) {
            add_to_balance(peer, seat->handle, sent);
            add_to_balance(seat, peer->handle, -received);
        }
    }
    if (reader.failed)
        tac_reject(seat->session, "its counts of messages are malformed");
    federation->time_changed = true;
}
