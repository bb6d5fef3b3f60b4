/* Tells a federate that has long been blocked who holds it back, and finds deadlocks.
 *
 * The executive knows who is blocked, but not whether that one is waiting or has gone on with other
 * work. So during a stall it asks each federate, and only those that sit in a long wait can be part
 * of a deadlock. These frames are left out of the counts of frames. */
#include "observe/stall.h"

#include "base/c_locale.h"
#include "base/clock.h"
#include "base/time_text.h"
#include "core/credit.h"
#include "observe/observe.h"
#include "observe/report.h"
#include "services/pace.h"
#include "services/synchronization.h"

#include <stdarg.h>
#include <stdio.h>

typedef enum tac_hold {
    TAC_FREE,
    TAC_BY_ROSTER,
    TAC_BY_TIME,
    TAC_BY_POINT,
    TAC_BY_CREDIT
} tac_hold;

/* If any of this differs between two looks, the federate has moved. */
typedef struct tac_headway {
    tac_hold hold;
    tac_tag bound;
    tac_time now;
    uint64_t points_passed, credited;
} tac_headway;

typedef struct tac_stall {
    tac_headway headway;
    int64_t since, next_warning; /* while it is held */

    /* Its answer to the last inquiry, which holds until another frame passes either way. */
    bool asked;
    tac_wait_kind wait;
    bool advancing;
    const tac_point *point; /* for TAC_WAIT_POINT; only ever compared */
    uint64_t frames_sent, frames_received;

    bool stuck, told_stuck;
} tac_stall;

static tac_stall *stall_of(const tac_member *member)
{
    return TAC_PART(tac_fedex_stall_service, member, member);
}

enum { MOST_NAMED = 4, LONGEST_CHAIN = 8 };

/* Those that the roster waits for. They are the same for all, so each watch lists them once. */
typedef struct laggards {
    tac_members unready;
    size_t absent;
    const char *first_absent[MOST_NAMED];
} laggards;

static laggards *laggards_of(const tac_federation *federation)
{
    return TAC_PART(tac_fedex_stall_service, federation, federation);
}

static void list_laggards(const tac_federation *federation)
{
    laggards *all = laggards_of(federation);
    all->unready.count = all->absent = 0;
    for (size_t i = 0; i < federation->roster.count; i++) {
        const tac_roster_entry *entry = &federation->roster.items[i];
        tac_member *each = entry->ready ? NULL : tac_map_get(&federation->members_by_handle, i + 1);
        if (each)
            TAC_PUSH(all->unready, each);
        if (!entry->joined && all->absent++ < MOST_NAMED)
            all->first_absent[all->absent - 1] = entry->name;
    }
}

__attribute__((format(printf, 2, 3))) static void add(tac_error *line, const char *format, ...)
{
    size_t used = strlen(line->message);
    va_list arguments;
    va_start(arguments, format);
    (void)tac_vsnprintf(line->message + used, sizeof line->message - used, format, arguments);
    va_end(arguments);
}

static void add_time(tac_error *line, const tac_member *member, const char *before, tac_time time)
{
    char text[TACTUS_TIME_TEXT_SIZE];
    add(line, "%s%s", before,
        tac_time_format(tac_time_export(member->federation->time.type, time), text));
}

static tac_buffer *uncounted_outbox(const tac_member *member)
{
    tac_buffer *outbox = tac_outbox(member->session);
    member->session->frames_sent--;
    return outbox;
}

static bool has_achieved(const tac_member *member, const tac_point *point)
{
    return tac_members_have(&point->members, member) && !tac_members_have(&point->waiting, member);
}

/* A point that the member has achieved and others have not; for choice, the one that it waits at.
 */
static const tac_point *point_ahead(const tac_member *member)
{
    const tac_point *found = NULL;
    for (const tac_point *point = tac_points_in(member->federation)->first; point;
         point = point->next) {
        if ((!found || point == stall_of(member)->point) && has_achieved(member, point))
            found = point;
    }
    return found;
}

static tac_hold hold_on(const tac_member *member)
{
    if (tac_waits_for_credit(member->session))
        return TAC_BY_CREDIT;
    if (member->federation->not_ready && (member->awaits_ready || tac_is_blocked(&member->time)))
        return TAC_BY_ROSTER;
    return tac_is_blocked(&member->time) ? TAC_BY_TIME
           : point_ahead(member)         ? TAC_BY_POINT
                                         : TAC_FREE;
}

/* The joined federates that must act before the hold ends. */
static const tac_members *holders_of(const tac_member *member, tac_hold kind)
{
    const tac_federation *federation = member->federation;
    tac_members *holders = &member->federation->fedex->receivers;
    holders->count = 0;
    if (kind == TAC_BY_POINT)
        return &point_ahead(member)->waiting;
    if (kind == TAC_BY_ROSTER)
        return &laggards_of(federation)->unready;
    if (kind == TAC_BY_TIME)
        tac_find_holders(member, holders);
    if (kind == TAC_BY_CREDIT)
        TAC_PUSH(*holders, member->session->held_by->member);
    return holders;
}

static void add_request(tac_error *line, const tac_member *member)
{
    static const char *const NAMES[] = {"", "TAR ", "TARA ", "NMR ", "NMRA ", "step "};
    if (!tac_is_blocked(&member->time))
        add(line, "no request");
    else if (member->time.state.kind == TACTUS_REQUEST_FLUSH_QUEUE)
        add_time(line, member, "FQR ", member->time.requested);
    else if (member->time.state.kind < TAC_COUNT(NAMES))
        add_time(line, member, NAMES[member->time.state.kind], member->time.requested);
    else
        add(line, "time policy");
}

static void add_goal(tac_error *line, const tac_member *member, tac_hold kind)
{
    if (kind == TAC_BY_TIME) {
        add(line, "for the grant of its ");
        add_request(line, member);
    } else if (kind == TAC_BY_POINT) {
        add(line, "at the synchronization point '%s'", point_ahead(member)->label);
    } else {
        add(line,
            kind == TAC_BY_ROSTER ? "for the roster to be ready" : "for its messages to be read");
    }
}

static void add_holder(tac_error *line, const tac_member *holder)
{
    add(line, "%s", holder->name);
    add_time(line, holder, " (time ", tac_galt_time_of(&holder->time));
    add(line, ", ");
    add_request(line, holder);
    if (holder->time.regulating)
        add_time(line, holder, ", lookahead ", holder->time.state.lookahead);
    add(line, holder->time.regulating ? ")" : ", not regulating)");
}

static void warn(const tac_member *member, tac_hold kind, int64_t waited)
{
    tac_error line = {""};
    add(&line, "%s has waited %g s ", member->name, (double)waited / TAC_SECOND);
    add_goal(&line, member, kind);
    add(&line, ", held back by ");
    const tac_members *holders = holders_of(member, kind);
    size_t count = holders->count;
    for (size_t i = 0; i < count && i < MOST_NAMED; i++) {
        add(&line, "%s", i ? ", " : "");
        add_holder(&line, holders->items[i]);
    }
    const laggards *roster = laggards_of(member->federation);
    for (size_t i = 0; kind == TAC_BY_ROSTER && i < roster->absent && count + i < MOST_NAMED; i++)
        add(&line, "%s%s (not joined)", count + i ? ", " : "", roster->first_absent[i]);
    count += kind == TAC_BY_ROSTER ? roster->absent : 0;
    if (count > MOST_NAMED)
        add(&line, " and %zu more", count - MOST_NAMED);
    if (count == 0)
        add(&line, "messages that are still on a direct route");
    TAC_PUT(uncounted_outbox(member), diagnosis, .line = tac_text_bytes(line.message));
}

/* Whether the wall clock or a pause is all that the hold comes down to. A holder that is blocked
 * itself gets a warning of its own if there is more to it. */
static bool is_held_by_clock(const tac_member *member, tac_hold kind, bool clock_is_awaited)
{
    if (kind != TAC_BY_TIME && kind != TAC_BY_POINT)
        return false;
    if (tac_pace_of(member->federation)->paused || !clock_is_awaited)
        return tac_pace_of(member->federation)->paused;
    const tac_members *holders = holders_of(member, kind);
    for (size_t i = 0; i < holders->count; i++)
        if (!tac_is_blocked(&holders->items[i]->time) && !tac_waits_for_clock(holders->items[i]))
            return false;
    return true;
}

/* Warns after the wait, and then each time that it has doubled. Returns whether it is over. */
static bool look_at(tac_member *member, int64_t now, int64_t wait, bool clock_is_awaited)
{
    tac_stall *stall = stall_of(member);
    const tac_headway *before = &stall->headway;
    tac_hold kind = hold_on(member);
    if (kind == TAC_FREE || kind != before->hold ||
        tac_tag_before(before->bound, member->time.bound) || before->now != member->time.now ||
        before->points_passed != tac_point_progress_of(member)->passed ||
        before->credited != member->session->credited ||
        is_held_by_clock(member, kind, clock_is_awaited)) {
        stall->headway =
            (tac_headway){kind, member->time.bound, member->time.now,
                          tac_point_progress_of(member)->passed, member->session->credited};
        stall->since = now;
        stall->next_warning = wait;
    }
    if (now - stall->since >= stall->next_warning) {
        warn(member, kind, stall->next_warning);
        stall->next_warning *= 2;
    }
    return now - stall->since >= wait;
}

static void on_waiting(tac_member *member, const tac_waiting_frame *frame)
{
    tac_stall *stall = stall_of(member);
    if (frame->kind > TAC_WAIT_READY) {
        tac_reject(member->session, "it waits in a way that does not exist");
        return;
    }
    stall->asked = false;
    stall->wait = frame->kind;
    stall->advancing = frame->advancing;
    stall->frames_received = --member->session->frames_received;
    stall->point = tac_map_get_name(&tac_points_in(member->federation)->by_label, frame->label);
}

static bool is_waiting(const tac_member *member)
{
    const tac_stall *stall = stall_of(member);
    return stall->wait != TAC_WAIT_NONE && stall->frames_sent == member->session->frames_sent &&
           stall->frames_received == member->session->frames_received;
}

static void inquire(tac_member *member, int64_t wait)
{
    stall_of(member)->asked = true;
    stall_of(member)->wait = TAC_WAIT_NONE;
    stall_of(member)->frames_sent = member->session->frames_sent;
    TAC_PUT(uncounted_outbox(member), inquiry, .least_wait = (uint64_t)wait);
}

/* What keeps a waiting federate in its call, which need not be all that holds it. */
static tac_hold hold_on_wait(const tac_member *member)
{
    if (stall_of(member)->wait == TAC_WAIT_POINT)
        return stall_of(member)->point && point_ahead(member) == stall_of(member)->point
                   ? TAC_BY_POINT
                   : TAC_FREE;
    tac_hold kind = hold_on(member);
    if (stall_of(member)->wait == TAC_WAIT_CALLBACK)
        return kind == TAC_BY_CREDIT ? TAC_FREE : kind;
    return kind == TAC_BY_ROSTER || kind == TAC_BY_TIME ? kind : TAC_FREE;
}

/* A stuck federate that this one waits for, if there is one. */
static tac_member *blocker_of(const tac_member *member)
{
    tac_hold kind = hold_on_wait(member);
    const tac_members *holders = holders_of(member, kind);
    tac_member *blocker = NULL;
    for (size_t i = 0; i < holders->count; i++) {
        /* Any one holder can end a wait for the next message, by sending it. */
        if (!stall_of(holders->items[i])->stuck && kind == TAC_BY_TIME &&
            tac_is_next_message(member->time.state.kind))
            return NULL;
        if (stall_of(holders->items[i])->stuck && !blocker)
            blocker = holders->items[i];
    }
    return blocker;
}

/* Starts with all that wait, and frees each whose wait a free one can end. Any federate can end a
 * wait for a callback, and so can a body that is all that a grant still lacks. */
static void find_stuck(const tac_federation *federation)
{
    const tac_members *members = &federation->members;
    bool all_stuck = !laggards_of(federation)->absent;
    for (size_t i = 0; i < members->count; i++) {
        tac_member *member = members->items[i];
        stall_of(member)->stuck =
            is_waiting(member) && (!stall_of(member)->advancing || tac_is_blocked(&member->time));
        all_stuck &= stall_of(member)->stuck;
    }
    for (bool freed = true; freed;) {
        freed = false;
        for (size_t i = 0; i < members->count; i++) {
            tac_stall *stall = stall_of(members->items[i]);
            if (stall->stuck &&
                (stall->wait == TAC_WAIT_CALLBACK ? !all_stuck : !blocker_of(members->items[i]))) {
                stall->stuck = all_stuck = false;
                freed = true;
            }
        }
    }
}

/* Follows the waits from this member until they come round. */
static void describe_deadlock(tac_member *member, tac_error *line)
{
    uint64_t mark = ++member->federation->fedex->stamps;
    add(line, "deadlock in %s", member->federation->name);
    for (size_t length = 0; member && member->mark != mark; length++) {
        if (length == LONGEST_CHAIN) {
            add(line, "; and so on");
            return;
        }
        member->mark = mark;
        add(line, "%s %s waits ", length ? ";" : ":", member->name);
        tac_member *blocker = blocker_of(member);
        if (blocker) {
            add_goal(line, member, hold_on_wait(member));
            add(line, ", held back by %s", blocker->name);
        } else {
            add(line, "for a callback, and no federate that has joined can cause one");
        }
        member = blocker;
    }
}

static void report_deadlock(const tac_federation *federation)
{
    bool logged = false;
    for (size_t i = 0; i < federation->members.count; i++) {
        tac_member *member = federation->members.items[i];
        if (stall_of(member)->stuck && !stall_of(member)->told_stuck) {
            tac_error line = {""};
            describe_deadlock(member, &line);
            TAC_PUT(uncounted_outbox(member), diagnosis, .line = tac_text_bytes(line.message));
            if (!logged && blocker_of(member)) {
                tac_log_line(member->federation->fedex->log, TACTUS_LOG_WARNING, "%s",
                             line.message);
                logged = true;
            }
        }
        stall_of(member)->told_stuck = stall_of(member)->stuck;
    }
}

static void watch_federation(tac_federation *federation, int64_t now, int64_t wait)
{
    const tac_members *members = &federation->members;
    bool stalled = false;
    tac_galt_survey(&federation->time);
    list_laggards(federation);
    bool clock_is_awaited = false;
    for (size_t i = 0; i < members->count && !clock_is_awaited; i++)
        clock_is_awaited = tac_waits_for_clock(members->items[i]);
    for (size_t i = 0; i < members->count; i++)
        stalled |= look_at(members->items[i], now, wait, clock_is_awaited);
    for (size_t i = 0; i < members->count; i++) {
        tac_member *member = members->items[i];
        stall_of(member)->told_stuck &= stalled;
        if (stalled && !stall_of(member)->asked && !is_waiting(member))
            inquire(member, wait);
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

static void free_federation(tac_federation *federation)
{
    TAC_RELEASE(laggards_of(federation)->unready);
}

tac_fedex_service tac_fedex_stall_service = {
    .sizes = {.federation = sizeof(laggards), .member = sizeof(tac_stall)},
    .handlers =
        {
            .waiting = on_waiting,
        },
    .free_federation = free_federation,
};
