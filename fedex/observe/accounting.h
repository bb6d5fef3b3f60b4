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

/* One federate's name in one federation. Times are in nanoseconds. */
typedef struct tac_account {
    bool blocked, is_bottleneck, has_grant;
    bool awaits_grant;       /* it is blocked, and not on a change of its time policy */
    bool at_point;           /* it has achieved one, and has not asked for time or sent since */
    uint64_t fresh_requests; /* in this turn */
    int64_t asked_at, granted_at;
    int64_t bottleneck_time, blocked_time;
    tac_meter requests, sent, received, bytes_sent;
    tac_member *member; /* null once it has left */
    tactus_time last_time;
    tactus_departure departure;
    char *name;
    tac_histogram grant_latency, step_latency;
} tac_account;

/* One federation's accounts, which outlive it. */
typedef struct tac_book {
    tac_federation *federation; /* null once it has been destroyed */
    bool running;
    size_t bottlenecks; /* how many accounts tie for it */
    int64_t running_time, window_start;
    TAC_VECTOR(tac_account *) accounts;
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

/* latest.c */

/* Notes the values of an update that has been accepted. With `direct` they have been emptied. */
void tac_latest_note(tac_federation *federation, const tac_message_frame *update, bool direct);
void tac_latest_free(tac_federation *federation, tac_instance *instance);

/* Lists the objects in `view`. Returns whether any of their values is kept. */
struct tac_report;
bool tac_latest_list(const tac_federation *federation, const tactus_observation_options *options,
                     struct tac_report *memory, tactus_federation_observation *view);

#endif
