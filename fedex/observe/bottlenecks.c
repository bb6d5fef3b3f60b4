/* Finds the federates that others wait for, and looks only at those that have changed.
 *
 * Time is not handed to each account at each tick. A group has one clock, which runs at a member's
 * share of wall time while the group is blamed, and an account takes what it is owed as it leaves.
 * Blocked time goes by the book's own clock in the same way. */
#include "base/heap.h"
#include "core/credit.h"
#include "observe/accounting.h"
#include "services/synchronization.h"

static bool promises_less(tac_account *const *a, tac_account *const *b)
{
    return tac_tag_before((*a)->standing.tag, (*b)->standing.tag);
}

static bool needs_more(tac_account *const *a, tac_account *const *b)
{
    return promises_less(b, a);
}

static void placed(tac_account *const *account, size_t index)
{
    (*account)->standing.place = index + 1;
}

typedef tac_account *account_pointer;
TAC_DEFINE_HEAP(by_promise, account_pointer, promises_less, placed)
TAC_DEFINE_HEAP(by_need, account_pointer, needs_more, placed)

static void collect(const tac_book *book, tac_account *account, tac_blame blame)
{
    tac_share *share = &account->standing.shares[blame];
    if (share->place)
        account->bottleneck_time += book->groups[blame].clock - share->since;
    share->since = book->groups[blame].clock;
}

static void enter_group(tac_book *book, tac_account *account, tac_blame blame)
{
    tac_group *group = &book->groups[blame];
    if (account->standing.shares[blame].place)
        return;
    TAC_PUSH(group->accounts, account);
    account->standing.shares[blame] = (tac_share){group->accounts.count, group->clock};
}

static void leave_group(tac_book *book, tac_account *account, tac_blame blame)
{
    tac_accounts *accounts = &book->groups[blame].accounts;
    size_t place = account->standing.shares[blame].place;
    if (!place)
        return;
    collect(book, account, blame);
    tac_account *last = accounts->items[place - 1] = accounts->items[--accounts->count];
    last->standing.shares[blame].place = place;
    account->standing.shares[blame].place = 0;
}

static void put_behind(tac_book *book, tac_account *account)
{
    TAC_RESERVE(book->behind, book->behind.count + 1);
    by_promise_rise(book->behind.items, book->behind.count++, account);
}

static void unfile(tac_book *book, tac_account *account)
{
    tac_accounts *heap = account->blocked ? &book->blocked : &book->behind;
    size_t place = account->standing.place;
    if (place && place <= --heap->count && account->blocked)
        by_need_settle(heap->items, heap->count, place - 1, heap->items[heap->count]);
    else if (place && place <= heap->count)
        by_promise_settle(heap->items, heap->count, place - 1, heap->items[heap->count]);
    account->standing.place = 0;
    if (account->blocked)
        account->blocked_time += book->running_time - account->standing.blocked_since;
    account->blocked = false;
    leave_group(book, account, TAC_FOR_PROMISE);
}

/* Those in front all have one promise, and no other that is not blocked has a lower or the same. */
static void file_unblocked(tac_book *book, tac_account *account)
{
    const tac_accounts *front = &book->groups[TAC_FOR_PROMISE].accounts;
    if (!front->count || promises_less(front->items, &account)) {
        put_behind(book, account);
    } else if (!promises_less(&account, front->items)) {
        enter_group(book, account, TAC_FOR_PROMISE);
    } else {
        put_behind(book, account);
        while (front->count) {
            tac_account *last = front->items[front->count - 1];
            leave_group(book, last, TAC_FOR_PROMISE);
            put_behind(book, last);
        }
    }
}

void tac_book_refile(tac_book *book, tac_account *account)
{
    unfile(book, account);
    const tac_member *member = account->member;
    if (!member || (book->point && tac_point_progress_of(member)->last_achieved == book->point))
        leave_group(book, account, TAC_FOR_OTHER_WAITS);
    if (!member)
        return;
    account->blocked = tac_is_blocked(&member->time);
    account->standing.tag = account->blocked ? tac_need(&member->time) : member->time.state.base;
    if (account->blocked) {
        account->standing.blocked_since = book->running_time;
        TAC_RESERVE(book->blocked, book->blocked.count + 1);
        by_need_rise(book->blocked.items, book->blocked.count++, account);
    } else if (account->standing.tag.time != TAC_NO_TIME) {
        file_unblocked(book, account);
    }
}

/* A blocked federate only passes a wait on. Of the rest, the least promise must rise first. */
static bool is_promise_awaited(tac_book *book)
{
    const tac_accounts *front = &book->groups[TAC_FOR_PROMISE].accounts;
    const tac_accounts *least = front->count ? front : &book->behind;
    if (!least->count || !book->blocked.count || !promises_less(least->items, book->blocked.items))
        return false;
    while (book->behind.count &&
           (!front->count || !promises_less(front->items, book->behind.items))) {
        tac_account *first = book->behind.items[0];
        unfile(book, first);
        enter_group(book, first, TAC_FOR_PROMISE);
    }
    return true;
}

static void blame_nobody_else(tac_book *book)
{
    const tac_accounts *others = &book->groups[TAC_FOR_OTHER_WAITS].accounts;
    while (others->count)
        leave_group(book, others->items[others->count - 1], TAC_FOR_OTHER_WAITS);
    book->point = NULL;
}

/* Returns whether the member was to blame. The first such takes the place of a point's laggards. */
static bool blame_for_wait(tac_book *book, const tac_member *member)
{
    if (book->point)
        blame_nobody_else(book);
    enter_group(book, tac_account_of(member), TAC_FOR_OTHER_WAITS);
    return true;
}

/* For a receiver to read, or for answers to a cut. */
static bool is_answer_awaited(tac_book *book)
{
    const tac_federation *federation = book->federation;
    const tac_sessions *owed = &federation->fedex->owed;
    bool some = false;
    for (size_t i = 0; i < owed->count; i++) {
        const tac_session *sender = owed->items[i];
        if (sender->member && sender->member->federation == federation &&
            tac_waits_for_credit(sender) && sender->held_by->member->federation == federation)
            some = blame_for_wait(book, sender->held_by->member);
    }
    bool in_round = tac_galt_awaits_any(&federation->time);
    for (size_t i = 0; in_round && i < federation->members.count; i++)
        if (tac_galt_awaits(&federation->members.items[i]->time))
            some = blame_for_wait(book, federation->members.items[i]);
    return some;
}

/* One that has achieved a point and gone on with its run does not wait for it. */
static const tac_point *point_waited_at(const tac_account *account)
{
    return account && account->member && account->at_point
               ? tac_point_progress_of(account->member)->last_achieved
               : NULL;
}

/* The group stays from tick to tick, and those that achieve the point leave it. */
static void blame_for_point(tac_book *book)
{
    const tac_members *members = &book->federation->members;
    for (size_t i = 0; book->some_at_point && !point_waited_at(book->idler); i++) {
        book->some_at_point = i < members->count;
        book->idler = book->some_at_point ? tac_account_of(members->items[i]) : NULL;
    }
    const tac_point *point = point_waited_at(book->idler);
    if (point && point == book->point &&
        point->waiting.count == book->groups[TAC_FOR_OTHER_WAITS].accounts.count)
        return;
    blame_nobody_else(book);
    book->point = point;
    for (size_t i = 0; point && i < point->waiting.count; i++)
        enter_group(book, tac_account_of(point->waiting.items[i]), TAC_FOR_OTHER_WAITS);
}

void tac_book_find_bottlenecks(tac_book *book)
{
    if (!book->point || !book->running)
        blame_nobody_else(book);
    book->blamed =
        book->running && is_promise_awaited(book) ? TAC_FOR_PROMISE : TAC_FOR_OTHER_WAITS;
    if (book->running && book->blamed == TAC_FOR_OTHER_WAITS && !is_answer_awaited(book))
        blame_for_point(book);
}

void tac_book_charge(tac_book *book, int64_t elapsed)
{
    tac_group *group = &book->groups[book->blamed];
    book->running_time += elapsed;
    group->clock += group->accounts.count > 1 ? elapsed / (int64_t)group->accounts.count : elapsed;
}

void tac_book_bring_up_to_date(const tac_book *book, tac_account *account)
{
    for (tac_blame blame = 0; blame < TAC_BLAMES; blame++)
        collect(book, account, blame);
    if (account->blocked)
        account->blocked_time += book->running_time - account->standing.blocked_since;
    account->standing.blocked_since = book->running_time;
}
