/* From promises to bounds, and the notice algorithm, which needs nothing more. The rules are
 * numbered as in docs/reference/time-management.md. */
#include "galt.h"

static void note_least(tac_least *least, const tac_seat *seat, tac_tag tag)
{
    if (tac_tag_before(tag, least->first))
        *least = (tac_least){tag, least->first, seat};
    else if (tac_tag_before(tag, least->second))
        least->second = tag;
}

/* A flush may be granted at GALT, and then send from that instant's first step. With zero lookahead
 * that can be before every base, so chains of messages may start there too. */
static tac_least bases_with_flushes(const tac_federation *federation, bool frozen, tac_tag first)
{
    tac_least bases = {TAC_NEVER, TAC_NEVER, NULL};
    for (size_t i = 0; i < federation->seats.count; i++) {
        const tac_seat *seat = federation->seats.items[i];
        const tac_stance *stance = frozen ? &seat->frozen : &seat->live;
        tac_tag soonest = seat->flush.pending ? tac_promise_at(federation, stance, first) : first;
        note_least(&bases, seat, tac_tag_before(soonest, first) ? soonest : stance->base);
    }
    return bases;
}

/* Rule 4. A federate that waits for its next message is granted at its head, or at a message that
 * is yet to be sent. Every chain of such messages starts at some base promise and never goes back
 * in time, so the least base of the others bounds them all, and one pass is enough. */
tac_least tac_survey(tac_federation *federation, bool frozen)
{
    const tac_seats *seats = &federation->seats;
    tac_least bases = {TAC_NEVER, TAC_NEVER, NULL};
    bool flushing = false;
    for (size_t i = 0; i < seats->count; i++) {
        const tac_seat *seat = seats->items[i];
        note_least(&bases, seat, frozen ? seat->frozen.base : seat->live.base);
        flushing |= seat->flush.pending;
    }
    if (flushing)
        bases = bases_with_flushes(federation, frozen, bases.first);
    tac_least outputs = {TAC_NEVER, TAC_NEVER, NULL};
    for (size_t i = 0; i < seats->count; i++) {
        tac_seat *seat = seats->items[i];
        tac_stance *stance = frozen ? &seat->frozen : &seat->live;
        tac_tag earliest = tac_least_of_others(&bases, seat);
        bool sooner = tac_is_next_message(stance->kind) && tac_tag_before(earliest, stance->head);
        stance->output = sooner ? tac_promise_at(federation, stance, earliest) : stance->base;
        note_least(&outputs, seat, stance->output);
    }
    return outputs;
}

bool tac_lower_head(const tac_federation *federation, tac_stance *stance, tac_tag tag)
{
    if (!tac_is_next_message(stance->kind) || !tac_tag_before(tag, stance->head))
        return false;
    stance->head = tag;
    stance->base = tac_promise_at(federation, stance, tag);
    return true;
}

void tac_raise_bound(tac_seat *seat, tac_tag bound)
{
    seat->bound = tac_tag_max(seat->bound, bound);
    seat->federation->highest_bound = tac_tag_max(seat->federation->highest_bound, bound);
}

/* Whatever GALT is, the federate is granted there at the latest, and so promises no more. */
static void answer_flush(tac_seat *seat, tac_tag galt)
{
    /* Cut short for a save, the answer would be granted again and again, and the save never come.
     */
    tac_tag need = tac_needed_until(seat->live.kind, seat->live.head, seat->federation->until);
    bool sparing =
        galt.time >= tac_final_time(seat->federation->time_type) && !tac_tag_before(galt, need);
    tac_raise_bound(seat, sparing ? need : galt);
    tac_lower_head(seat->federation, &seat->live, seat->bound);
    seat->flush.pending = false;
    TAC_TELL(seat, flushed, .serial = seat->flush.serial, .bound = seat->bound, .spared = sparing);
}

void tac_send_bounds(tac_federation *federation, const tac_least *outputs)
{
    for (size_t i = 0; i < federation->seats.count; i++) {
        tac_seat *seat = federation->seats.items[i];
        tac_tag galt = tac_least_of_others(outputs, seat);
        if (seat->flush.pending && seat->flush.colour <= federation->round.colour)
            answer_flush(seat, galt);
        if (!tac_is_freed_by(seat, galt))
            continue;
        /* Rule 2. Whatever a bound allows, a regulator that joins later must start after. */
        bool sparing = galt.time >= tac_final_time(federation->time_type) ||
                       seat->live.kind == TACTUS_REQUEST_TIME_POLICY;
        tac_raise_bound(seat, sparing ? tac_need(seat) : galt);
        TAC_TELL(seat, bound, .bound = seat->bound);
    }
}

/* Rule 5. Every message or its notice precedes the bound on the receiver's link, so the promises
 * alone decide. */

static void settle(tac_federation *federation)
{
    tac_least outputs = tac_survey(federation, false);
    tac_send_bounds(federation, &outputs);
}

static tac_tag query(tac_seat *seat, tac_tag promised)
{
    (void)seat;
    return promised;
}

static void enter(tac_seat *seat, bool regulating)
{
    (void)seat, (void)regulating;
}

static void leave(tac_seat *seat)
{
    (void)seat;
}

const tac_galt tac_notice_galt = {TACTUS_GALT_NOTICE, settle, query, enter, leave};
