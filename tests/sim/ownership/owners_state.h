/* What the files of the ownership simulation share. */
#ifndef TESTS_SIM_OWNERS_STATE_H
#define TESTS_SIM_OWNERS_STATE_H

#include "sim/ownership/owners.h"

enum { MOST_TRADERS = 5, MOST_WARES = 6, MOST_LIVES = 16, CLASSES = 2, ATTRIBUTES = 4 };

/* A set of attributes, a bit for each handle from 1. The privilege to delete is the first, and the
 * subclass adds the last. */
typedef unsigned mask;
enum { PRIVILEGE = 1 };

static inline mask attributes_of(int class_index)
{
    return class_index ? 15 : 7;
}

/* What a federate has been shown of one object. */
typedef struct view {
    bool known;
    int class_index;
    mask owned, divesting, acquiring, cancelling, willing;
    mask asked;     /* it has been asked to release these, or to confirm */
    mask turned_on; /* by the advisories */
    uint32_t last_seen[ATTRIBUTES];
} view;

typedef struct ware {
    tactus_object handle;
    bool deleted;
    uint32_t sent[MOST_LIVES], witnessed[MOST_LIVES]; /* updates, by the sender's life */
} ware;

typedef struct trader {
    struct market *market;
    tactus_federate *federate; /* null between lives */
    world_link *link;
    tactus_federate_handle handle;
    int life;
    bool timed, advancing, advised, silenced;
    int64_t time; /* that it has last asked for */
    mask published[CLASSES], subscribed[CLASSES], passive[CLASSES];
    view views[MOST_WARES];
} trader;

/* What an update carries. Serial numbers rise in the order of the calls, over all federates. */
typedef struct stamp {
    uint32_t serial, life;
} stamp;

/* The first trader is the witness: it subscribes to everything, and makes no random call. */
typedef struct market {
    world *stage;
    tactus_fom *fom;
    trader traders[MOST_TRADERS];
    ware wares[MOST_WARES];
    int trader_count, ware_count, lives;
    bool killed[MOST_LIVES];
    bool closing; /* no more random calls */
    uint32_t serial;
    tactus_federate_handle answer; /* to the last query */
    uint64_t *covered;
    FILE *trace;
    char fault[400];
} market;

static inline unsigned pick(const market *self, unsigned limit)
{
    return (unsigned)world_random(self->stage, limit);
}

static inline tactus_object_class class_at(int class_index)
{
    return (tactus_object_class){2 + (uint32_t)class_index};
}

#define TALLY(self, constant, count) ((self)->market->covered[OWNERS_##constant] += (count))

/* owners.c */

/* Keeps the run's first fault. */
__attribute__((format(printf, 3, 4))) void demand(const trader *self, bool holds,
                                                  const char *format, ...);
void trace_step(const trader *self, const char *what, const view *seen, mask attributes);
void demand_status(const trader *self, tactus_status given, tactus_status expected);

/* owners_calls.c */

void trader_act(trader *self);
void trader_subscribe(trader *self, int class_index, mask attributes, bool passive);
void trader_publish(trader *self, int class_index, mask attributes);
void trader_advance(trader *self, int64_t time);

/* owners_callbacks.c */

void trader_set_callbacks(trader *self);

#endif
