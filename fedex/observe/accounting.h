/* What an observed executive measures. Nothing here affects a run, and wall time is handed in. */
#ifndef TAC_FEDEX_OBSERVE_ACCOUNTING_H
#define TAC_FEDEX_OBSERVE_ACCOUNTING_H

#include "base/histogram.h"
#include "services/objects/objects.h"

#include <tactus/observation.h>

extern tac_fedex_service tac_fedex_accounting_service;

typedef struct tac_meter {
    uint64_t total, at_window_start;
    double per_second;
} tac_meter;

/* Why a group of federates is waited for. */
typedef enum tac_blame { TAC_FOR_PROMISE, TAC_FOR_OTHER_WAITS, TAC_BLAMES } tac_blame;

typedef struct tac_share {
    size_t place;  /* in the group, from 1; zero if it is not in it */
    int64_t since; /* on the group's clock */
} tac_share;

/* Where bottlenecks.c has filed an account. */
typedef struct tac_standing {
    tac_tag tag;  /* the bound that it needs if it is blocked, or else its base promise */
    size_t place; /* in the book's `blocked` or `behind`, from 1; zero if it is in neither */
    int64_t blocked_since;
    tac_share shares[TAC_BLAMES];
} tac_standing;

/* One federate's name in one federation. Times are in nanoseconds. */
typedef struct tac_account {
    bool blocked, has_grant;
    bool changed;            /* it is in the book's list of those */
    bool awaits_grant;       /* it is blocked, and not on a change of its time policy */
    bool at_point;           /* it has achieved one, and has not asked for time or sent since */
    uint64_t fresh_requests; /* in this turn */
    int64_t asked_at, granted_at;
    int64_t bottleneck_time, blocked_time; /* read these after tac_book_bring_up_to_date */
    tac_standing standing;
    size_t place; /* in the book's `accounts` */
    tac_meter requests, sent, received, bytes_sent;
    tac_member *member; /* null once it has left */
    tactus_time last_time;
    tactus_departure departure;
    char *name;
    tac_histogram grant_latency, step_latency;
} tac_account;

typedef TAC_VECTOR(tac_account *) tac_accounts;

typedef struct tac_group {
    tac_accounts accounts;
    int64_t clock; /* what one that had always been in the group would have been charged */
} tac_group;

/* One federation's accounts, which outlive it. */
typedef struct tac_book {
    tac_federation *federation; /* null once it has been destroyed */
    bool running;
    int64_t running_time, window_start;
    tac_accounts accounts;
    tac_map by_name;
    tac_accounts changed;  /* since the last tick */
    tac_accounts departed; /* as of the last tick */
    tac_time horizon;      /* likewise */

    tac_group groups[TAC_BLAMES];
    tac_blame blamed;     /* the group that is the bottleneck, unless it is empty */
    tac_accounts blocked; /* a heap, greatest need first */
    tac_accounts behind;  /* a heap of the regulators that are neither blocked nor in a group */
    const struct tac_point *point; /* if the other waits are at one; only ever compared */
    tac_account *idler;            /* one that has waited at a point */
    bool some_at_point;            /* false if nobody does */

    size_t value_room; /* bytes that kept values may still take */
    bool values_missed;
    char *name;
} tac_book;

/* An executive's part. */
typedef struct tac_accounting {
    bool observes;
    TAC_VECTOR(tac_book *) books;
    int64_t last_tick;
    bool keeps_values;
} tac_accounting;

static inline tac_accounting *tac_accounting_of(const tac_fedex *fedex)
{
    return TAC_PART(tac_fedex_accounting_service, executive, fedex);
}

/* A federation's part, and a member's. Each points to null unless the executive observes. */
static inline tac_book **tac_book_slot(const tac_federation *federation)
{
    return TAC_PART(tac_fedex_accounting_service, federation, federation);
}

static inline tac_account **tac_account_slot(const tac_member *member)
{
    return TAC_PART(tac_fedex_accounting_service, member, member);
}

static inline tac_book *tac_book_of(const tac_federation *federation)
{
    return *tac_book_slot(federation);
}

static inline tac_account *tac_account_of(const tac_member *member)
{
    return *tac_account_slot(member);
}

/* bottlenecks.c */

/* A tick charges for the time since the last, refiles each changed account, and then finds. */
void tac_book_charge(tac_book *book, int64_t elapsed);
void tac_book_refile(tac_book *book, tac_account *account);
void tac_book_find_bottlenecks(tac_book *book);
void tac_book_bring_up_to_date(const tac_book *book, tac_account *account);

/* As of the last tick. */
static inline const tac_accounts *tac_bottlenecks_of(const tac_book *book)
{
    return &book->groups[book->blamed].accounts;
}

static inline bool tac_is_bottleneck(const tac_book *book, const tac_account *account)
{
    return account->standing.shares[book->blamed].place;
}

/* latest.c */

/* Notes the values of an update that has been accepted. With `direct` they have been emptied. */
void tac_latest_note(tac_federation *federation, const tac_message_frame *update, bool direct);
void tac_latest_free(tac_federation *federation, tac_instance *instance);

/* Lists the objects in `view`. Returns whether any of their values is kept. */
struct tac_report;
bool tac_latest_list(const tac_federation *federation, const tactus_observation_options *options,
                     struct tac_report *memory, tactus_federation_observation *view);

#endif
