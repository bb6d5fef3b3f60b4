/* Charges wall time to the federates that others wait for, and times their requests.
 *
 * Who waits for whom changes only in a turn of the executive, so one tick after each turn accounts
 * for all of the time, with no sampling. */
#include "observe/accounting.h"

#include "base/clock.h"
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
    tac_map_release(&book->by_name, NULL);
    TAC_RELEASE(book->changed);
    TAC_RELEASE(book->departed);
    for (tac_blame blame = 0; blame < TAC_BLAMES; blame++)
        TAC_RELEASE(book->groups[blame].accounts);
    TAC_RELEASE(book->blocked);
    TAC_RELEASE(book->behind);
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
    federation->time.followed = true;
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

static void note_change(tac_book *book, tac_account *account)
{
    if (!account->changed)
        TAC_PUSH(book->changed, account);
    account->changed = true;
}

static void note_member(tac_member *member)
{
    if (tac_account_of(member))
        note_change(tac_book_of(member->federation), tac_account_of(member));
}

/* The one to go is the one that has mattered least. */
static void prune_accounts(tac_book *book)
{
    tac_accounts *departed = &book->departed;
    size_t least = 0;
    for (size_t i = 1; i < departed->count; i++)
        if (departed->items[i]->bottleneck_time < departed->items[least]->bottleneck_time)
            least = i;
    tac_account *account = departed->items[least];
    TAC_REMOVE(*departed, least);
    tac_account *last = book->accounts.items[--book->accounts.count];
    book->accounts.items[last->place = account->place] = last;
    tac_map_remove_name(&book->by_name, account->name);
    if (book->idler == account)
        book->idler = NULL;
    free_account(account);
}

static void open_account(tac_member *member)
{
    tac_book *book = tac_book_of(member->federation);
    if (!book)
        return;
    tac_account *account = tac_map_get_name(&book->by_name, tac_text_bytes(member->name));
    for (size_t i = book->departed.count; account && i-- > 0;)
        if (book->departed.items[i] == account)
            TAC_REMOVE(book->departed, i);
    if (!account) {
        account = TAC_NEW(tac_account);
        account->name = tac_copy_text(member->name);
        account->place = book->accounts.count;
        TAC_PUSH(book->accounts, account);
        tac_map_put_name(&book->by_name, account->name, account);
    }
    *tac_account_slot(member) = account;
    account->member = member;
    account->departure = TACTUS_DEPARTURE_NONE;
    book->point = NULL;
    note_change(book, account);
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
    note_change(tac_book_of(member->federation), account);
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
    restored->time.followed = true;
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

static void take_changes(tac_book *book, int64_t now)
{
    const tac_federation *federation = book->federation;
    if (federation && book->horizon != tac_horizon(&federation->time)) {
        book->horizon = tac_horizon(&federation->time);
        for (size_t i = 0; i < federation->members.count; i++)
            note_member(federation->members.items[i]);
    }
    for (size_t i = 0; i < book->changed.count; i++) {
        tac_account *account = book->changed.items[i];
        account->changed = false;
        tac_book_refile(book, account);
        if (!account->member) {
            TAC_PUSH(book->departed, account);
            if (book->departed.count > MOST_DEPARTED)
                prune_accounts(book);
            continue;
        }
        bool awaits_grant =
            account->blocked && account->member->time.state.kind != TACTUS_REQUEST_TIME_POLICY;
        if (account->fresh_requests || awaits_grant != account->awaits_grant)
            time_requests(account, awaits_grant, now);
    }
    book->changed.count = 0;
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
        if (!federation && !book->running && !book->changed.count)
            continue;
        if (book->running)
            tac_book_charge(book, now - accounting->last_tick);
        book->running = federation && federation->members.count && !federation->not_ready;
        take_changes(book, now);
        tac_book_find_bottlenecks(book);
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
    tac_book *book = tac_book_of(member->federation);
    if (!tac_account_of(member))
        return;
    tac_account_of(member)->at_point = book->some_at_point = true;
    if (!book->idler || !book->idler->at_point)
        book->idler = tac_account_of(member);
    note_member(member);
}

/* It may get the address of one that has gone. */
static void note_point(tac_member *member, const tac_register_point_frame *frame)
{
    (void)frame;
    if (tac_book_of(member->federation))
        tac_book_of(member->federation)->point = NULL;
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
            TAC_TIME_EVENTS(.requested = count_request, .changing = note_member),
            TAC_POINT_EVENTS(.registered = note_point, .achieved = note_achieved),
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
