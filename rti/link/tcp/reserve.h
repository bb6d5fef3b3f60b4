/* Descriptors kept back for a ZeroMQ listener whose process has run out.
 *
 * ZeroMQ's thread retries a failed accept for ever, at full speed, and the connection that waits
 * can be taken out of its way only by accepting it. So a spare descriptor is given up for it. Such
 * a connection is a guest: it stays until it has been told why it cannot, or its place is needed.
 */
#ifndef TAC_LINK_RESERVE_H
#define TAC_LINK_RESERVE_H

#include "base/memory.h"

#include <stdbool.h>
#include <stdint.h>

enum { TAC_SPARES = 4 };

typedef struct tac_guest {
    int descriptor;
    int64_t since;
    bool evicted;
} tac_guest;

/* Zero it, and fill it. */
typedef struct tac_reserve {
    int spares[TAC_SPARES];
    size_t spare_count;
    TAC_VECTOR(tac_guest) guests; /* the oldest first */
    int failure;                  /* the errno of the last shortage */
    int64_t no_grace_until;
} tac_reserve;

/* Takes back what it has given up, as far as it can. Returns whether it is whole. */
bool tac_reserve_fill(tac_reserve *reserve);
void tac_reserve_release(tac_reserve *reserve);

/* ZeroMQ has accepted a connection, or has ended one. */
void tac_reserve_note_arrival(tac_reserve *reserve, int descriptor);
void tac_reserve_note_end(tac_reserve *reserve, int descriptor);

/* Whether the connection may stay. A guest may if descriptors have come free since. */
bool tac_reserve_admits(tac_reserve *reserve, int descriptor);

/* A connection waits, and no descriptor is free. Gives up a spare; with none left, returns a guest
 * for the caller to shut down. Otherwise it returns -1, and the caller asks again soon. */
int tac_reserve_make_room(tac_reserve *reserve);

#endif
