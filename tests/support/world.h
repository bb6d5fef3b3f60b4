/* A whole federation in one thread: real federates and a real executive state machine, joined by
 * links whose batches move only when the test says so.
 *
 * A federate that waits in a call moves batches itself until it has something to read. If nothing
 * is left to move, the wait times out at once, whatever its timeout; a call that needs an answer
 * then loses its connection. No other federate runs meanwhile. */
#ifndef TESTS_SUPPORT_WORLD_H
#define TESTS_SUPPORT_WORLD_H

#include <tactus/tactus.h>

typedef struct world world;
typedef struct world_link world_link;

enum {
    WORLD_RELAYS = 1, /* the first, second and fourth links share a relay, and the third has one */
    WORLD_LARGE = 2   /* nearly any message is passed as a large one is */
};

/* The seed decides every choice that the world makes, and which of those features it has. */
world *world_new(uint64_t seed);
world *world_with(uint64_t seed, unsigned features);
/* Free the federates first. */
void world_free(world *self);

/* Gives the executive these limits, and the defaults for the rest. Call it before any connects. */
void world_limit(world *self, tactus_limits limits);

/* A number below `limit`. */
uint64_t world_random(world *self, uint64_t limit);

/* A connected federate, which the caller frees. `link` may be null; it lives as long as the world.
 */
tactus_federate *world_connect(world *self, world_link **link);

/* Makes one random move: a batch reaches the executive, the executive ends its turn, or a batch or
 * a body becomes readable by its federate. Returns false if there is none to make. */
bool world_step(world *self);
/* Moves until nothing is left. */
void world_settle(world *self);

/* Makes the link's batches `slowness` times less likely to be picked than those of a new one. */
void world_slow(world_link *link, unsigned slowness);

/* While it is held, no further batch reaches the federate. */
void world_hold_down(world_link *link, bool held);

/* The federate dies: some first part of what it has sent still arrives, and then the executive sees
 * the link close. The caller goes on to free the federate. */
void world_kill(world_link *link);

/* The same for the link's relay. */
void world_kill_relay(world_link *link);
/* How many bytes the executive has sent it. */
uint64_t world_bytes_to_relay(const world_link *link);

/* Bodies on direct routes land in random order, `slowness` times less often than a batch moves.
 * With zero, none lands until this is called again. */
void world_slow_bodies(world *self, unsigned slowness);
uint64_t world_bodies_landed(const world *self);

/* Breaks the direct routes to this federate, losing some of their bodies, and refuses new ones. */
void world_firewall(world_link *link);
/* Loses all bodies in flight from this federate, as its death may. */
void world_lose_bodies(world_link *link);

/* Sends bytes to the executive as if the link's federate had, or the other way. */
void world_forge_up(world_link *link, tactus_bytes batch);
void world_forge_down(world_link *link, tactus_bytes batch);

/* Lets the executive look for stalls, as it does several times in each `wait`. In nanoseconds. */
void world_watch_stalls(world *self, int64_t now, int64_t wait);

/* Lets it reflect the periodic attributes of the MOM that are due. In nanoseconds. */
void world_report(world *self, int64_t now);

/* The federate of each link that was ever made; null if it has disconnected or been killed. */
size_t world_link_count(const world *self);
tactus_federate *world_federate(const world *self, size_t index);

/* The executive's state machine, for a test to lend it a store or a storage. */
struct tac_fedex *world_fedex(const world *self);

/* The executive's last warning, or "". */
const char *world_warning(const world *self);

#endif
