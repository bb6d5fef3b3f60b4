/* How long a waiter on shared memory yields the processor before it sleeps.
 *
 * A yield with nobody else to run costs next to nothing, so those go on for a fixed time. One that
 * hands the processor over costs a context switch, and sleeping and waking cost only a few of them,
 * so those are counted. In lock step such a yield lasts a whole round, and finds the answer
 * waiting. Where one federate works at a time, the others' yields only get in its way; so a
 * federate whose yields keep failing sleeps at once for a growing number of waits.
 *
 * An executive that yields to a federate that computes stays off the processor for a whole time
 * slice, while one that is woken runs at once. So it too sleeps at once while its waits are long.
 */
#ifndef TAC_LINK_PATIENCE_H
#define TAC_LINK_PATIENCE_H

#include "base/clock.h"

#include <sched.h>
#include <stdbool.h>

enum {
    TAC_YIELD_MICROSECONDS = 50,
    TAC_SWITCH_NANOSECONDS = 2500, /* a longer yield has let somebody else run */
    TAC_FEDERATE_SWITCHES = 5,
    TAC_RELAYED_SWITCHES = 30, /* its answer waits for the turns of three more processes */
    TAC_EXECUTIVE_SWITCHES = 20,
    TAC_LONGEST_REST = 64,
    TAC_LONG_WAIT_MICROSECONDS = 100, /* for each batch that has then come */
    TAC_REST_AFTER_LONG_WAIT = 8
};

/* Zero it at the start of a wait. */
typedef struct tac_patience {
    int switches;
    int64_t idle, last;
} tac_patience;

/* Yields once and returns true, or returns false when it is time to sleep. */
static inline bool tac_yield(tac_patience *patience, int most_switches)
{
    int64_t now = tac_clock(), lasted = patience->last ? now - patience->last : 0;
    patience->last = now;
    if (lasted > TAC_SWITCH_NANOSECONDS)
        patience->switches++;
    else
        patience->idle += lasted;
    if (patience->switches >= most_switches ||
        patience->idle > TAC_YIELD_MICROSECONDS * TAC_MICROSECOND)
        return false;
    sched_yield();
    return true;
}

/* What a waiter has learnt from its earlier waits. Zero it when yielding has paid. */
typedef struct tac_rest {
    int left, next; /* waits to sleep through without yielding */
} tac_rest;

static inline bool tac_rests(tac_rest *rest)
{
    return rest->left > 0 && rest->left--;
}

static inline void tac_yielded_in_vain(tac_rest *rest)
{
    rest->left = rest->next;
    rest->next = rest->next < TAC_LONGEST_REST / 2 ? 2 * rest->next + 1 : TAC_LONGEST_REST;
}

/* The executive has waited since `start`, and then found so many batches. */
static inline void tac_waited(tac_rest *rest, int64_t start, size_t batches)
{
    if (tac_clock() - start > (int64_t)batches * TAC_LONG_WAIT_MICROSECONDS * TAC_MICROSECOND)
        rest->left = TAC_REST_AFTER_LONG_WAIT;
}

#endif
