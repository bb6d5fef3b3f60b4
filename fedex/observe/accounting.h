/* What an observed executive measures. Nothing here affects a run, and wall time is handed in. */
#ifndef TAC_FEDEX_ACCOUNTING_H
#define TAC_FEDEX_ACCOUNTING_H

#include "base/histogram.h"
#include "core/state.h"

#include <tactus/observation.h>

typedef struct tac_flow {
    uint64_t total, at_window_start;
    double per_second;
} tac_flow;

/* One federate's name in one federation. Times are in nanoseconds. */
typedef struct tac_account {
    bool blocked, is_bottleneck, has_grant;
    bool awaits_grant;       /* it is blocked, and not on a change of its time policy */
    bool at_point;           /* it has achieved one, and has not asked for time or sent since */
    uint64_t fresh_requests; /* in this turn */
    int64_t asked_at, granted_at;
    int64_t bottleneck_time, blocked_time;
    tac_flow requests, sent, received, bytes_sent;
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

typedef struct tac_accounting {
    TAC_VECTOR(tac_book *) books;
    int64_t last_tick;
    bool keeps_values;
} tac_accounting;

/* accounting.c; these do nothing unless the executive observes */

void tac_accounting_open_book(tac_fedex *fedex, tac_federation *federation);
void tac_accounting_close_book(tac_fedex *fedex, tac_federation *federation);
void tac_accounting_admit(tac_member *member);
/* Comes before its loss can abort the federation. */
void tac_accounting_dismiss(tac_member *member, bool lost);
/* A restored federation goes on in the book of the one that it replaces. */
void tac_accounting_hand_over(tac_federation *past, tac_federation *restored);
void tac_accounting_free(tac_accounting *accounting);

/* latest.c */

/* Notes the values of an update that has been accepted. With `direct` they have been emptied. */
void tac_latest_note(tac_federation *federation, const tac_message_frame *update, bool direct);
void tac_latest_free(tac_federation *federation, tac_instance *instance);

/* Lists the objects in `view`. Returns whether any of their values is kept. */
struct tac_report;
bool tac_latest_list(const tac_federation *federation, const tactus_observation_options *options,
                     struct tac_report *memory, tactus_federation_observation *view);

static inline void tac_accounting_request(tac_member *member)
{
    if (!member->account)
        return;
    member->account->at_point = false;
    member->account->fresh_requests++;
}

static inline void tac_accounting_achieve(tac_member *member)
{
    if (member->account)
        member->account->at_point = true;
}

/* A message of `size` bytes has been accepted. */
static inline void tac_accounting_count(tac_member *sender, const tac_message_frame *message,
                                        const tac_members *receivers, uint64_t size, bool direct)
{
    if (!sender->account)
        return;
    sender->account->at_point = false;
    sender->account->sent.total++;
    sender->account->bytes_sent.total += size;
    for (size_t i = 0; i < receivers->count; i++)
        receivers->items[i]->account->received.total += receivers->items[i] != sender;
    if (message->kind == TAC_UPDATE && sender->session->fedex->accounting->keeps_values)
        tac_latest_note(sender->federation, message, direct);
}

#endif
