/* Charges wall time to the federates that others wait for, and times their requests.
 *
 * Who waits for whom changes only in a turn of the executive, so one tick after each turn accounts
 * for all of the time, with no sampling. */
#include "observe/accounting.h"

#include "base/clock.h"
#include "core/state.h"

/* These bound the memory of an executive that serves for months. */
enum { MOST_CLOSED_BOOKS = 8, MOST_DEPARTED = 1024, VALUE_ROOM = 16 << 20 };

void tac_fedex_start_observing(tac_fedex *fedex, bool keep_values)
{
    fedex->accounting = TAC_NEW(tac_accounting);
    fedex->accounting->keeps_values = keep_values;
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

void tac_accounting_free(tac_accounting *accounting)
{
    if (!accounting)
        return;
    while (accounting->books.count)
        drop_book(accounting, accounting->books.count - 1);
    TAC_RELEASE(accounting->books);
    free(accounting);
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

void tac_accounting_open_book(tac_fedex *fedex, tac_federation *federation)
{
    if (!fedex->accounting)
        return;
    tac_book *book = federation->book = TAC_NEW(tac_book);
    *book = (tac_book){.federation = federation,
                       .value_room = VALUE_ROOM,
                       .values_missed = !fedex->accounting->keeps_values,
                       .name = tac_copy_text(federation->name)};
    TAC_PUSH(fedex->accounting->books, book);
    prune_books(fedex->accounting, book->name);
}

void tac_accounting_close_book(tac_fedex *fedex, tac_federation *federation)
{
    if (!federation->book)
        return;
    federation->book->federation = NULL;
    federation->book = NULL;
    prune_books(fedex->accounting, federation->name);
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

void tac_accounting_admit(tac_member *member)
{
    tac_book *book = member->federation->book;
    if (!book)
        return;
    for (size_t i = 0; i < book->accounts.count && !member->account; i++)
        if (strcmp(book->accounts.items[i]->name, member->name) == 0)
            member->account = book->accounts.items[i];
    if (!member->account) {
        member->account = TAC_NEW(tac_account);
        member->account->name = tac_copy_text(member->name);
        TAC_PUSH(book->accounts, member->account);
    }
    member->account->member = member;
    member->account->departure = TACTUS_DEPARTURE_NONE;
}

/* It stays the bottleneck, if it is, until the tick that charges it for its last stretch. */
void tac_accounting_dismiss(tac_member *member, bool lost)
{
    tac_account *account = member->account;
    if (!account)
        return;
    account->last_time =
        tac_time_export(member->federation->time.type, tac_galt_time_of(&member->time));
    account->departure = !lost                         ? TACTUS_DEPARTURE_RESIGNED
                         : member->federation->aborted ? TACTUS_DEPARTURE_DISMISSED
                                                       : TACTUS_DEPARTURE_LOST;
    account->member = NULL;
    member->account = NULL;
    account->has_grant = account->awaits_grant = account->at_point = false;
    prune_accounts(member->federation->book);
}

void tac_accounting_hand_over(tac_federation *past, tac_federation *restored)
{
    tac_book *book = past->book;
    if (!book)
        return;
    for (size_t i = 0; i < past->members.count; i++)
        tac_accounting_dismiss(past->members.items[i], false);
    past->book = NULL;
    restored->book = book;
    book->federation = restored;
    book->value_room = VALUE_ROOM;
    book->values_missed = true; /* a save holds none */
    for (size_t i = 0; i < restored->members.count; i++)
        tac_accounting_admit(restored->members.items[i]);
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
    book->bottlenecks += !member->account->is_bottleneck;
    member->account->is_bottleneck = true;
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
        const tac_point *point = federation->members.items[i]->last_achieved;
        /* One that has achieved the point and gone on with its run does not wait for it. */
        if (point && federation->members.items[i]->account->at_point)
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
        tac_account *account = member->account;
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
        if (!member->account->blocked && !tac_tag_before(least_promise, member->time.state.base))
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
        tac_flow *flows[] = {&account->requests, &account->sent, &account->received,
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
    tac_accounting *accounting = fedex->accounting;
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
