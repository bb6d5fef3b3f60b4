/* A federation: its settings, its model and its members. */
#ifndef TAC_FEDEX_CORE_FEDERATION_H
#define TAC_FEDEX_CORE_FEDERATION_H

#include "base/map.h"
#include "core/executive.h"
#include "fom/model.h"
#include "time/galt.h"

extern tac_fedex_service tac_fedex_federation_service;

typedef struct tac_roster_entry {
    char *name;
    bool joined; /* at some time */
    bool ready;
    tac_hosted hosted; /* as it joined; no save holds this */
} tac_roster_entry;

struct tac_federation {
    tac_fedex *fedex;
    tac_members members; /* in order of joining */
    tac_galt time;

    /* Counts that a service raises for as long as it needs what they stand for. */
    unsigned attendants; /* its `settle` and `flushing` are called */
    unsigned watchers;   /* its `handled` is shown each message and request */
    unsigned meters;     /* the services announce their events for each message and request */
    unsigned time_holds; /* no bound is given */
    bool logs_output;    /* a `flushing` must find every frame in the outbox */

    TAC_VECTOR(tac_roster_entry) roster; /* entry i has the handle i + 1 */
    size_t not_ready;
    tac_map vacancies; /* the entries that have never joined, by name */
    /* Of the entries that are not ready: those that have not joined, those that are not hosted or
     * have not joined, and those that are TAC_READY_IN_TIME. Then all that are hosted. */
    size_t absent, unhosted, ready_in_time, hosted;
    int64_t patience; /* when the roster stops waiting for hosted federates; zero if not set */
    uint32_t last_handle;
    tac_map members_by_handle, members_by_name;
    tactus_fom *fom;
    /* Auto provide. And the conveying of regions, which is on once any member has had it on. */
    tac_switches switches;

    char *name;
    char *key;
    tac_time given_until; /* a federate may bring the end forward from here */
    tactus_routes routes;
    uint64_t least_direct_size;
    bool aborts_on_loss, aborted;
    bool claimed;   /* a hosted federate has been told that it created the federation */
    bool temporary; /* made by a join, and gone with its last federate */
};

/* Null if the session has been refused, since there is none of that name. */
tac_federation *tac_existing_federation(tac_session *session, tactus_bytes name);

/* One with the frame's name and settings, and with no roster and no modules. */
tac_federation *tac_federation_new(tac_fedex *fedex, const tac_create_frame *frame);

/* For one that the executive does not list. Any members must have no sessions. */
void tac_federation_free(tac_federation *federation);
/* Takes one with no members off the executive's list, and frees it. */
void tac_federation_destroy(tac_federation *federation);
/* Puts `restored` in the place of `past`, which is freed. */
void tac_federation_replace(tac_federation *past, tac_federation *restored);

/* For a service that makes these calls on a session's behalf. */
void tac_on_create(tac_session *session, const tac_create_frame *frame);
void tac_on_join(tac_session *session, const tac_join_frame *frame);

/* Lets the GALT algorithm act on what has changed. */
static inline void tac_time_settle(tac_federation *federation)
{
    federation->time.changed = false;
    if (federation->not_ready == 0 && !federation->time_holds)
        tac_galt_settle(&federation->time);
}

#endif
