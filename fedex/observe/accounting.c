/* Charges wall time to the federates that others wait for, and times their requests.
 *
 * Who waits for whom changes only in a turn of the executive, so one tick after each turn accounts
 * for all of the time, with no sampling. */
#include "observe/accounting.h"

#include "base/clock.h"
#include "core/credit.h"
#include "observe/observe.h"
#include "services/messages.h"
#include "services/synchronization.h"
#include "services/time.h"

/* These bound the memory of an executive that serves for months. */
enum { MOST_CLOSED_BOOKS = 8, MOST_DEPARTED = 1024, VALUE_ROOM = 16 << 20 };

void tac_fedex_start_observing(tac_fedex *fedex, bool keep_values)
{
    tac_accounting_of(fedex)->observes = true;
    tac_accounting_of(fedex)->keeps_values = keep_values;
}

static void free_account(tac_account *account)
{
    free(account->name);
    free(account);
}

static void drop_book(tac_accounting *accounting, size_t index)
{
    tac_book *book = accounting->books.items[index];
    TAC_REMOVE(accounting->books, index);
    for (size_t i = 0; i < book->accounts.count; i++)
        free_account(book->accounts.items[i]);
    TAC_RELEASE(book->accounts);
    free(book->name);
    free(book);
}

static void free_executive(tac_fedex *fedex)
{
    tac_accounting *accounting = tac_accounting_of(fedex);
    while (accounting->books.count)
        drop_book(accounting, accounting->books.count - 1);
    TAC_RELEASE(accounting->books);
}

/* A closed book goes when there are too many, or when a later one has its name. */
static void prune_books(tac_accounting *accounting, const char *name)
{
    size_t closed = 0, namesakes = 0;
    for (size_t i = accounting->books.count; i-- > 0;) {
        const tac_book *book = accounting->books.items[i];
        bool replaced = strcmp(book->name, name) == 0 && namesakes++;
        if (!book->federation && (replaced || ++closed > MOST_CLOSED_BOOKS))
            drop_book(accounting, i);
    }
}

static void open_book(tac_federation *federation)
{
    tac_accounting *accounting = tac_accounting_of(federation->fedex);
    if (!accounting->observes)
        return;
    federation->meters++;
    tac_book *book = *tac_book_slot(federation) = TAC_NEW(tac_book);
    *book = (tac_book){.federation = federation,
                       .value_room = VALUE_ROOM,
                       .values_missed = !accounting->keeps_values,
                       .name = tac_copy_text(federation->name)};
    TAC_PUSH(accounting->books, book);
    prune_books(accounting, book->name);
}

static void close_book(tac_federation *federation)
{
    if (!tac_book_of(federation))
        return;
    tac_book_of(federation)->federation = NULL;
    *tac_book_slot(federation) = NULL;
    prune_books(tac_accounting_of(federation->fedex), federation->name);
}

/* The one to go is the one that has mattered least. */
static void prune_accounts(tac_book *book)
{
    size_t departed = 0, least = 0;
    for (size_t i = 0; i < book->accounts.count; i++) {
        const tac_account *account = book->accounts.items[i];
        if (!account->member && (!departed++ || account->bottleneck_time <
                                                    book->accounts.items[least]->bottleneck_time))
            least = i;
    }
    if (departed > MOST_DEPARTED) {
        free_account(book->accounts.items[least]);
        TAC_REMOVE(book->accounts, least);
    }
}

static void open_account(tac_member *member)
{
    tac_book *book = tac_book_of(member->federation);
    if (!book)
        return;
    for (size_t i = 0; i < book->accounts.count && !tac_account_of(member); i++)
        if (strcmp(book->accounts.items[i]->name, member->name) == 0)
            *tac_account_slot(member) = book->accounts.items[i];
    if (!tac_account_of(member)) {
        *tac_account_slot(member) = TAC_NEW(tac_account);
        tac_account_of(member)->name = tac_copy_text(member->name);
        TAC_PUSH(book->accounts, tac_account_of(member));
    }
    tac_account_of(member)->member = member;
    tac_account_of(member)->departure = TACTUS_DEPARTURE_NONE;
}

/* It stays the bottleneck, if it is, until the tick that charges it for its last stretch. */
static void close_account(tac_member *member, tac_departure departure)
{
    tac_account *account = tac_account_of(member);
    if (!account)
        return;
    account->last_time =
        tac_time_export(member->federation->time.type, tac_galt_time_of(&member->time));
    account->departure = !departure.lost       ? TACTUS_DEPARTURE_RESIGNED
                         : departure.dismissed ? TACTUS_DEPARTURE_DISMISSED
                                               : TACTUS_DEPARTURE_LOST;
    account->member = NULL;
    *tac_account_slot(member) = NULL;
    account->has_grant = account->awaits_grant = account->at_point = false;
    prune_accounts(tac_book_of(member->federation));
}

/* A restored federation goes on in the book of the one that it replaces. */
static void hand_over(tac_federation *past, tac_federation *restored)
{
    tac_book *book = tac_book_of(past);
    if (!book)
        return;
    for (size_t i = 0; i < past->members.count; i++)
        close_account(past->members.items[i], (tac_departure){0});
    *tac_book_slot(past) = NULL;
    *tac_book_slot(restored) = book;
    restored->meters++;
    book->federation = restored;
    book->value_room = VALUE_ROOM;
    book->values_missed = true; /* a save holds none */
    for (size_t i = 0; i < restored->members.count; i++)
        open_account(restored->members.items[i]);
}

/* A request that a bound covered at once has waited for no time. So has each but the last of
 * several in one turn, whose steps cannot be told apart and split the time since the grant. */
static void time_requests(tac_account *account, bool blocked, int64_t now)
{
    uint64_t fresh = account->fresh_requests;
    if (account->awaits_grant && (fresh || !blocked)) {
        tac_histogram_add(&account->grant_latency, (uint64_t)(now - account->asked_at));
        account->granted_at = now;
        account->has_grant = true;
    }
    for (uint64_t i = 1; i <= fresh; i++) {
        if (account->has_grant)
            tac_histogram_add(&account->step_latency,
                              (uint64_t)(now - account->granted_at) / fresh);
        if (i < fresh || !blocked)
            tac_histogram_add(&account->grant_latency, 0);
    }
    if (fresh || (blocked && !account->awaits_grant))
        account->asked_at = now;
    if (fresh && !blocked) {
        account->granted_at = now;
        account->has_grant = true;
    }
    account->requests.total += fresh;
    account->fresh_requests = 0;
    account->awaits_grant = blocked;
}

static void blame(tac_book *book, const tac_member *member)
{
    book->bottlenecks += !tac_account_of(member)->is_bottleneck;
    tac_account_of(member)->is_bottleneck = true;
}

/* Waits that are not for a promise: for a receiver to read, for answers to a cut, or, if there is
 * no other, at a synchronization point. */
static void blame_for_other_waits(tac_book *book)
{
    const tac_federation *federation = book->federation;
    for (size_t i = 0; i < federation->members.count; i++) {
        const tac_member *member = federation->members.items[i];
        const tac_session *receiver = member->session->held_by;
        if (tac_waits_for_credit(member->session) && receiver->member->federation == federation)
            blame(book, receiver->member);
        if (tac_galt_awaits(&member->time))
            blame(book, member);
    }
    for (size_t i = 0; i < federation->members.count && !book->bottlenecks; i++) {
        const tac_point *point = tac_point_progress_of(federation->members.items[i])->last_achieved;
        /* One that has achieved the point and gone on with its run does not wait for it. */
        if (point && tac_account_of(federation->members.items[i])->at_point)
            for (size_t j = 0; j < point->waiting.count; j++)
                blame(book, point->waiting.items[j]);
    }
}

/* A blocked federate only passes a wait on. Of the rest, the least promise must rise first. */
static void find_bottlenecks(tac_book *book, int64_t now)
{
    const tac_members *members = &book->federation->members;
    tac_tag greatest_need = {0, 0}, least_promise = TAC_NEVER;
    for (size_t i = 0; i < members->count; i++) {
        const tac_member *member = members->items[i];
        tac_account *account = tac_account_of(member);
        bool blocked = tac_is_blocked(&member->time);
        bool awaits_grant = blocked && member->time.state.kind != TACTUS_REQUEST_TIME_POLICY;
        if (account->fresh_requests || awaits_grant != account->awaits_grant)
            time_requests(account, awaits_grant, now);
        account->blocked = blocked;
        if (blocked)
            greatest_need = tac_tag_max(greatest_need, tac_need(&member->time));
        else
            least_promise = tac_tag_min(least_promise, member->time.state.base);
    }
    if (!book->running)
        return;
    for (size_t i = 0; tac_tag_before(least_promise, greatest_need) && i < members->count; i++) {
        const tac_member *member = members->items[i];
        if (!tac_account_of(member)->blocked &&
            !tac_tag_before(least_promise, member->time.state.base))
            blame(book, member);
    }
    if (!book->bottlenecks)
        blame_for_other_waits(book);
}

static void charge(tac_book *book, int64_t elapsed)
{
    if (!book->running)
        elapsed = 0;
    int64_t part = book->bottlenecks > 1 ? elapsed / (int64_t)book->bottlenecks : elapsed;
    book->running_time += elapsed;
    book->bottlenecks = 0;
    for (size_t i = 0; i < book->accounts.count; i++) {
        tac_account *account = book->accounts.items[i];
        account->bottleneck_time += account->is_bottleneck ? part : 0;
        account->blocked_time += account->blocked ? elapsed : 0;
        account->is_bottleneck = false;
        account->blocked &= account->member != NULL;
    }
}

static void close_window(tac_book *book, int64_t now)
{
    double seconds = (double)(now - book->window_start) / TAC_SECOND;
    for (size_t i = 0; i < book->accounts.count; i++) {
        tac_account *account = book->accounts.items[i];
        tac_meter *flows[] = {&account->requests, &account->sent, &account->received,
                              &account->bytes_sent};
        for (size_t j = 0; j < TAC_COUNT(flows); j++) {
            flows[j]->per_second = (double)(flows[j]->total - flows[j]->at_window_start) / seconds;
            flows[j]->at_window_start = flows[j]->total;
        }
    }
    book->window_start = now;
}

void tac_fedex_tick(tac_fedex *fedex, int64_t now)
{
    tac_accounting *accounting = tac_accounting_of(fedex);
    for (size_t i = 0; i < accounting->books.count; i++) {
        tac_book *book = accounting->books.items[i];
        const tac_federation *federation = book->federation;
        if (!federation && !book->running)
            continue;
        charge(book, now - accounting->last_tick);
        book->running = federation && federation->members.count && !federation->not_ready;
        if (federation)
            find_bottlenecks(book, now);
        if (!book->window_start)
            book->window_start = now;
        if (now - book->window_start >= TAC_SECOND)
            close_window(book, now);
    }
    accounting->last_tick = now;
}

static void joined(tac_member *member, tactus_bytes model)
{
    (void)model;
    open_account(member);
}

static void count_request(tac_member *member)
{
    tac_account *account = tac_account_of(member);
    if (!account)
        return;
    account->at_point = false;
    account->fresh_requests++;
}

static void note_achieved(tac_member *member)
{
    if (tac_account_of(member))
        tac_account_of(member)->at_point = true;
}

static void count_message(tac_member *sender, const tac_message_frame *message,
                          const tac_members *receivers, uint64_t size, bool direct)
{
    tac_account *account = tac_account_of(sender);
    if (!account)
        return;
    account->at_point = false;
    account->sent.total++;
    account->bytes_sent.total += size;
    for (size_t i = 0; i < receivers->count; i++)
        tac_account_of(receivers->items[i])->received.total += receivers->items[i] != sender;
    if (message->kind == TAC_UPDATE && tac_accounting_of(sender->federation->fedex)->keeps_values)
        tac_latest_note(sender->federation, message, direct);
}

tac_fedex_service tac_fedex_accounting_service = {
    .sizes = {.executive = sizeof(tac_accounting),
              .federation = sizeof(tac_book *),
              .member = sizeof(tac_account *)},
    .listens =
        {
            TAC_TIME_EVENTS(.requested = count_request),
            TAC_POINT_EVENTS(.achieved = note_achieved),
            TAC_MESSAGE_EVENTS(.accepted = count_message),
            TAC_OBJECT_EVENTS(.freed = tac_latest_free),
        },
    .created = open_book,
    .joined = joined,
    .replaced = hand_over,
    .leaving = close_account,
    .destroyed = close_book,
    .free_executive = free_executive,
};
