/* The seeded simulation of data distribution. In each time step, federates first change anything at
 * all, one at a time. Then they move their update regions and send, all at once, while batches move
 * in random order. Every callback must be just what regions_oracle.h says. */
#ifndef TESTS_SIM_REGIONS_RUN_H
#define TESTS_SIM_REGIONS_RUN_H

#include "sim/regions/regions_oracle.h"
#include "support/world.h"

enum { MOST_MESSAGES = 32 }; /* in a step */

typedef struct region_run region_run;

/* What a federate is still to get in this step. */
typedef struct dues {
    unsigned reflected[MOST_MESSAGES]; /* attributes */
    unsigned received[MOST_MESSAGES];  /* a bit for the class */
    unsigned provided[SHIPS];
} dues;

typedef struct sailor {
    region_run *run;
    int index;
    tactus_federate *federate;
    world_link *link;
    tactus_region regions[REGIONS];
    bool advised, granted;
    bool knows[SHIPS];
    unsigned told[SHIPS]; /* the attributes in scope, by its advisories */
    dues due;
} sailor;

typedef struct region_counts {
    uint64_t reflected, withheld, split, received, missed, entered, left, provided, handed_over,
        passed_on, orphaned, deaths;
} region_counts;

struct region_run {
    uint64_t seed;
    world *world;
    region_counts *counts;
    sailor sailors[SAILORS];
    chart charts[SAILORS];
    ship ships[SHIPS];
    tactus_object objects[SHIPS];
    int keepers[SHIPS]; /* who may delete it, if anybody */
    int64_t now;
    uint8_t messages;
    tactus_dimension dimensions[DIMENSIONS];
    tactus_object_class classes[CLASSES];
    tactus_attribute attributes[ATTRIBUTES], privilege;
    tactus_interaction_class interactions[CLASSES];
};

/* regions_test.c */

void region_require(const sailor *self, bool holds, const char *rule);
#define SUCCEEDS(self, call) region_require((self), (call) == TACTUS_OK, "refusal: " #call)

/* regions_actions.c */

/* Creates and commits the region, with random dimensions and ranges. */
void make_region(sailor *self, int region);
/* A number below `limit`. */
int pick(const sailor *self, int limit);
int attribute_count(int class_index);
/* A ship that the federate knows, or null. */
ship *some_ship(const sailor *self, tactus_object *object);
void act_alone(sailor *self);
/* Does only what no other federate's actions can race with. */
void act_among_others(sailor *self);

/* regions_owners.c */

void change_owner(sailor *self);
/* Takes a federate that has gone out of the oracle, and if `deleting` the ships that it kept. */
void abandon_ships(region_run *run, int index, bool deleting);

#endif
