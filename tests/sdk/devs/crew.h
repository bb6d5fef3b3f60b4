/* DEVS federates, each on a thread of its own. */
#ifndef TESTS_DEVS_CREW_H
#define TESTS_DEVS_CREW_H

#include "support.h"

#include <pthread.h>

/* Seconds after which a wait counts as a hang. */
#define PATIENCE 60.0

typedef struct member {
    tactus_devs_model *model;
    tactus_devs_options options;           /* their sizes are filled in */
    tactus_devs_federate_options federate; /* and so are the address and the timeout */
    double until;                          /* zero for no end */
    /* Runs on the thread, after the join. */
    void (*prepare)(tactus_devs_simulator *simulator, unsigned seed);
    /* Set by the run. The simulator has finished, and is yet to be freed. */
    tactus_devs_simulator *simulator;
    tactus_status status;
    pthread_t thread;
} member;

void start_member(member *self, const tactus_executive *executive);
void await_member(member *self);
/* Starts all, and waits for all. With no executive it makes one for the run. */
void run_members(member *members, size_t count, const tactus_executive *executive);
void expect_outcome(const member *self, tactus_status status, const char *part);
/* Frees their simulators and their models. */
void free_members(member *members, size_t count);

/* A split from pairs of a path and a federate, ended by null. */
tactus_devs_split *split_of(const char *const *pairs);

#endif
