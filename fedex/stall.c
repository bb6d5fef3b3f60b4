/* Tells a federate that has long been blocked who holds it back, and finds deadlocks.
 *
 * The executive knows who is blocked, but not whether that one is waiting or has gone on with other
 * work. So during a stall it asks each federate, and only those that sit in a long wait can be part
 * of a deadlock. These frames are left out of the counts of frames. */
#include "state.h"

#include "base/c_locale.h"
#include "base/clock.h"
#include "base/time_text.h"

#include <stdarg.h>
#include <stdio.h>

enum { MOST_NAMED = 4, LONGEST_CHAIN = 8 };

__attribute__((format(printf, 2, 3))) static void add(tac_error *line, const char *format, ...)
{
    size_t used = strlen(line->message);
    va_list arguments;
    va_start(arguments, format);
    (void)tac_vsnprintf(line->message + used, sizeof line->message - used, format, arguments);
    va_end(arguments);
}

static void add_time(tac_error *line, const tac_seat *seat, const char *before, tac_time time)
{
    char text[TACTUS_TIME_TEXT_SIZE];
    add(line, "%s%s", before,
        tac_time_format(tac_time_export(seat->federation->time.type, time), text));
}

static tac_buffer *uncounted_outbox(const tac_seat *seat)
{
    tac_buffer *outbox = tac_outbox(seat->session);
    seat->session->frames_sent--;
    return outbox;
}

static bool has_achieved(const tac_seat *seat, const tac_point *point)
{
    return tac_seats_have(&point->members, seat) && !tac_seats_have(&point->waiting, seat);
}

/* A point that the seat has achieved and others have not; for choice, the one that it waits at. */
static const tac_point *point_ahead(const tac_seat *seat)
{
    const tac_point *found = NULL;
    for (const tac_point *point = seat->federation->first_point; point; point = point->next) {
        if ((!found || point == seat->stall.point) && has_achieved(seat, point))
            found = point;
    }
    return found;
}

static tac_hold hold_on(const tac_seat *seat)
{
    if (tac_waits_for_credit(seat->session))
        return TAC_BY_CREDIT;
    if (seat->federation->not_ready && (seat->awaits_ready || tac_is_blocked(&seat->time)))
        return TAC_BY_ROSTER;
    return tac_is_blocked(&seat->time) ? TAC_BY_TIME : point_ahead(seat) ? TAC_BY_POINT : TAC_FREE;
}

/* The joined federates that must act before the hold ends. */
static const tac_seats *holders_of(const tac_seat *seat, tac_hold kind)
{
    const tac_federation *federation = seat->federation;
    tac_seats *holders = &seat->session->fedex->receivers;
    holders->count = 0;
    if (kind == TAC_BY_POINT)
        return &point_ahead(seat)->waiting;
    if (kind == TAC_BY_TIME)
        tac_find_holders(&federation->seats, seat, holders);
    if (kind == TAC_BY_CREDIT)
        TAC_PUSH(*holders, seat->session->held_by->seat);
    for (size_t i = 0; kind == TAC_BY_ROSTER && i < federation->roster.count; i++) {
        tac_seat *member = tac_map_get(&federation->seats_by_handle, i + 1);
        if (member && !federation->roster.items[i].ready)
            TAC_PUSH(*holders, member);
    }
    return holders;
}

static void add_request(tac_error *line, const tac_seat *seat)
{
    static const char *const NAMES[] = {"", "TAR ", "TARA ", "NMR ", "NMRA ", "step "};
    if (!tac_is_blocked(&seat->time))
        add(line, "no request");
    else if (seat->time.state.kind == TACTUS_REQUEST_FLUSH_QUEUE)
        add_time(line, seat, "FQR ", seat->time.requested);
    else if (seat->time.state.kind < TAC_COUNT(NAMES))
        add_time(line, seat, NAMES[seat->time.state.kind], seat->time.requested);
    else
        add(line, "time policy");
}

static void add_goal(tac_error *line, const tac_seat *seat, tac_hold kind)
{
    if (kind == TAC_BY_TIME) {
        add(line, "for the grant of its ");
        add_request(line, seat);
    } else if (kind == TAC_BY_POINT) {
        add(line, "at the synchronization point '%s'", point_ahead(seat)->label);
    } else {
        add(line,
            kind == TAC_BY_ROSTER ? "for the roster to be ready" : "for its messages to be read");
    }
}

static void add_holder(tac_error *line, const tac_seat *holder)
{
    add(line, "%s", holder->name);
    add_time(line, holder, " (time ", tac_galt_time_of(&holder->time));
    add(line, ", ");
    add_request(line, holder);
    if (holder->time.regulating)
        add_time(line, holder, ", lookahead ", holder->time.state.lookahead);
    add(line, holder->time.regulating ? ")" : ", not regulating)");
}

static void warn(const tac_seat *seat, tac_hold kind, int64_t waited)
{
    tac_error line = {""};
    add(&line, "%s has waited %g s ", seat->name, (double)waited / TAC_SECOND);
    add_goal(&line, seat, kind);
    add(&line, ", held back by ");
    const tac_seats *holders = holders_of(seat, kind);
    size_t count = 0;
    for (; count < holders->count; count++) {
        if (count < MOST_NAMED) {
            add(&line, "%s", count ? ", " : "");
            add_holder(&line, holders->items[count]);
        }
    }
    for (size_t i = 0; kind == TAC_BY_ROSTER && i < seat->federation->roster.count; i++) {
        const tac_roster_entry *entry = &seat->federation->roster.items[i];
        if (!entry->joined && count++ < MOST_NAMED)
            add(&line, "%s%s (not joined)", count > 1 ? ", " : "", entry->name);
    }
    if (count > MOST_NAMED)
        add(&line, " and %zu more", count - MOST_NAMED);
    if (count == 0)
        add(&line, "messages that are still on a direct route");
    TAC_PUT(uncounted_outbox(seat), diagnosis, .line = tac_text_bytes(line.message));
}

/* Warns after the wait, and then each time that it has doubled. Returns whether it is over. */
static bool look_at(tac_seat *seat, int64_t now, int64_t wait)
{
    tac_stall *stall = &seat->stall;
    const tac_headway *before = &stall->headway;
    tac_hold kind = hold_on(seat);
    if (kind == TAC_FREE || kind != before->hold ||
        tac_tag_before(before->bound, seat->time.bound) || before->now != seat->time.now ||
        before->points_passed != stall->points_passed ||
        before->credited != seat->session->credited) {
        stall->headway = (tac_headway){kind, seat->time.bound, seat->time.now, stall->points_passed,
                                       seat->session->credited};
        stall->since = now;
        stall->next_warning = wait;
    }
    if (now - stall->since >= stall->next_warning) {
        warn(seat, kind, stall->next_warning);
        stall->next_warning *= 2;
    }
    return now - stall->since >= wait;
}

void tac_on_waiting(tac_seat *seat, const tac_waiting_frame *frame)
{
    tac_stall *stall = &seat->stall;
    if (frame->kind > TAC_WAIT_READY) {
        tac_reject(seat->session, "it waits in a way that does not exist");
        return;
    }
    stall->asked = false;
    stall->wait = frame->kind;
    stall->advancing = frame->advancing;
    stall->frames_received = --seat->session->frames_received;
    stall->point = tac_map_get_name(&seat->federation->points, frame->label);
}

static bool is_waiting(const tac_seat *seat)
{
    const tac_stall *stall = &seat->stall;
    return stall->wait != TAC_WAIT_NONE && stall->frames_sent == seat->session->frames_sent &&
           stall->frames_received == seat->session->frames_received;
}

static void inquire(tac_seat *seat, int64_t wait)
{
    seat->stall.asked = true;
    seat->stall.wait = TAC_WAIT_NONE;
    seat->stall.frames_sent = seat->session->frames_sent;
    TAC_PUT(uncounted_outbox(seat), inquiry, .least_wait = (uint64_t)wait);
}

/* What keeps a waiting federate in its call, which need not be all that holds it. */
static tac_hold hold_on_wait(const tac_seat *seat)
{
    if (seat->stall.wait == TAC_WAIT_POINT)
        return seat->stall.point && point_ahead(seat) == seat->stall.point ? TAC_BY_POINT
                                                                           : TAC_FREE;
    tac_hold kind = hold_on(seat);
    if (seat->stall.wait == TAC_WAIT_CALLBACK)
        return kind == TAC_BY_CREDIT ? TAC_FREE : kind;
    return kind == TAC_BY_ROSTER || kind == TAC_BY_TIME ? kind : TAC_FREE;
}

/* A stuck federate that this one waits for, if there is one. */
static tac_seat *blocker_of(const tac_seat *seat)
{
    tac_hold kind = hold_on_wait(seat);
    const tac_seats *holders = holders_of(seat, kind);
    tac_seat *blocker = NULL;
    for (size_t i = 0; i < holders->count; i++) {
        /* Any one holder can end a wait for the next message, by sending it. */
        if (!holders->items[i]->stall.stuck && kind == TAC_BY_TIME &&
            tac_is_next_message(seat->time.state.kind))
            return NULL;
        if (holders->items[i]->stall.stuck && !blocker)
            blocker = holders->items[i];
    }
    return blocker;
}

static bool is_roster_present(const tac_federation *federation)
{
    for (size_t i = 0; i < federation->roster.count; i++)
        if (!federation->roster.items[i].joined)
            return false;
    return true;
}

/* Starts with all that wait, and frees each whose wait a free one can end. Any federate can end a
 * wait for a callback, and so can a body that is all that a grant still lacks. */
static void find_stuck(const tac_federation *federation)
{
    const tac_seats *seats = &federation->seats;
    bool all_stuck = is_roster_present(federation);
    for (size_t i = 0; i < seats->count; i++) {
        tac_seat *seat = seats->items[i];
        seat->stall.stuck =
            is_waiting(seat) && (!seat->stall.advancing || tac_is_blocked(&seat->time));
        all_stuck &= seat->stall.stuck;
    }
    for (bool freed = true; freed;) {
        freed = false;
        for (size_t i = 0; i < seats->count; i++) {
            tac_stall *stall = &seats->items[i]->stall;
            if (stall->stuck &&
                (stall->wait == TAC_WAIT_CALLBACK ? !all_stuck : !blocker_of(seats->items[i]))) {
                stall->stuck = all_stuck = false;
                freed = true;
            }
        }
    }
}

/* Follows the waits from this seat until they come round. */
static void describe_deadlock(tac_seat *seat, tac_error *line)
{
    uint64_t mark = ++seat->session->fedex->stamps;
    add(line, "deadlock in %s", seat->federation->name);
    for (size_t length = 0; seat && seat->mark != mark; length++) {
        if (length == LONGEST_CHAIN) {
            add(line, "; and so on");
            return;
        }
        seat->mark = mark;
        add(line, "%s %s waits ", length ? ";" : ":", seat->name);
        tac_seat *blocker = blocker_of(seat);
        if (blocker) {
            add_goal(line, seat, hold_on_wait(seat));
            add(line, ", held back by %s", blocker->name);
        } else {
            add(line, "for a callback, and no federate that has joined can cause one");
        }
        seat = blocker;
    }
}

static void report_deadlock(const tac_federation *federation)
{
    bool logged = false;
    for (size_t i = 0; i < federation->seats.count; i++) {
        tac_seat *seat = federation->seats.items[i];
        if (seat->stall.stuck && !seat->stall.told_stuck) {
            tac_error line = {""};
            describe_deadlock(seat, &line);
            TAC_PUT(uncounted_outbox(seat), diagnosis, .line = tac_text_bytes(line.message));
            if (!logged && blocker_of(seat)) {
                tac_log_line(seat->session->fedex->log, TACTUS_LOG_WARNING, "%s", line.message);
                logged = true;
            }
        }
        seat->stall.told_stuck = seat->stall.stuck;
    }
}

static void watch_federation(tac_federation *federation, int64_t now, int64_t wait)
{
    const tac_seats *seats = &federation->seats;
    bool stalled = false;
    tac_galt_survey(&federation->time);
    for (size_t i = 0; i < seats->count; i++)
        stalled |= look_at(seats->items[i], now, wait);
    for (size_t i = 0; i < seats->count; i++) {
        tac_seat *seat = seats->items[i];
        seat->stall.told_stuck &= stalled;
        if (stalled && !seat->stall.asked && !is_waiting(seat))
            inquire(seat, wait);
    }
    if (stalled) {
        find_stuck(federation);
        report_deadlock(federation);
    }
}

void tac_fedex_watch_stalls(tac_fedex *fedex, int64_t now, int64_t wait)
{
    tac_fedex_settle(fedex); /* one that this turn has freed is not blocked */
    for (size_t i = 0; i < fedex->federations.count; i++)
        watch_federation(fedex->federations.items[i], now, wait);
}
