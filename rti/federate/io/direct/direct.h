/* Direct routes, on the federate's side.
 *
 * A direct message's body is numbered on each route, and its notice takes the ordered link. The
 * notice holds the message's place in the receiver's queues, so callbacks come in the same order as
 * if it had been relayed. The sender keeps each body until it is acknowledged, and relays what is
 * left if the route breaks or the sender resigns. */
#ifndef TAC_FEDERATE_DIRECT_H
#define TAC_FEDERATE_DIRECT_H

#include "federate/core/service.h"
#include "link/tcp/mesh.h"

enum {
    TAC_ROUTE_WINDOW = 4 << 20, /* a sender waits while this much on a route is unacknowledged */
    TAC_ACKNOWLEDGE_INTERVAL = TAC_ROUTE_WINDOW / 8,
    TAC_BODY_OVERHEAD = 256, /* counted for each body, which bounds their number too */
    TAC_MOST_OUTSTANDING = 2 * TAC_ROUTE_WINDOW / TAC_BODY_OVERHEAD
};

/* A vector whose front is consumed. Its live items are those from `start` on. */
#define TAC_QUEUE(type)                                                                            \
    struct {                                                                                       \
        __typeof__(type) *items;                                                                   \
        size_t count, capacity, start;                                                             \
    }

/* Consumes the first item, and moves the rest down once that is no more work than was saved. */
#define TAC_ADVANCE(queue)                                                                         \
    (++(queue).start * 2 >= (queue).count                                                          \
         ? (memmove((queue).items, (queue).items + (queue).start,                                  \
                    ((queue).count - (queue).start) * TAC_ITEM_SIZE(queue)),                       \
            (queue).count -= (queue).start, (void)((queue).start = 0))                             \
         : (void)0)

typedef struct tac_outgoing {
    uint32_t receiver;
    tac_label_frame label;
    tac_parcel *parcel;
} tac_outgoing;

typedef TAC_QUEUE(tac_outgoing) tac_outgoings;

/* One number on a route. It is finished once its body has landed and has been put in its place. */
typedef struct tac_slot {
    tac_event *event; /* the notice while the body is missing, or the body on its shelf */
    size_t weight;    /* zero until the body has landed */
} tac_slot;

typedef enum tac_reach { TAC_UNTRIED, TAC_REACHABLE, TAC_UNREACHABLE } tac_reach;

/* Both ways between this federate and a peer. */
typedef struct tac_route {
    char *address;
    bool constrained;
    tac_set interactions;        /* what the peer subscribes to, as last heard */
    tac_set directed, universal; /* the same of directed interactions, at any object class */
    tac_sets attributes;

    tac_reach reach;
    const char *fault; /* why the peer is unreachable */
    uint64_t numbered;
    tac_outgoings unacknowledged;
    size_t unacknowledged_weight;

    uint64_t finished; /* the count of numbers before `slots` */
    TAC_QUEUE(tac_slot) slots;
    size_t finished_weight;        /* since the last acknowledgement */
    TAC_QUEUE(tac_event *) wanted; /* notices whose bodies the executive has asked for */

    void *for_algorithm; /* null until the GALT algorithm allocates it; freed with the route */
} tac_route;

typedef struct tac_direct {
    tac_mesh *mesh; /* null if the federate could not listen */
    uint64_t least_size;
    bool copies; /* the executive wants a copy of each message, for its taps */
    char *key;
    tac_parcel *draft;              /* the message that the core is writing */
    size_t congested;               /* routes that are at their window */
    uint32_t said_congested;        /* the peer that the executive has been told of, or zero */
    TAC_QUEUE(tac_parcel *) recent; /* those that the executive may yet ask for */
    tac_outgoings to_relay;
    TAC_VECTOR(tac_buffer) strays; /* bodies that have outrun the news of their sender or class */
    tac_set departed;
    TAC_VECTOR(tac_peer *) receivers; /* scratch */
    tac_buffer numbers, handles, label;
} tac_direct;

static inline size_t tac_body_weight(size_t size)
{
    return size + TAC_BODY_OVERHEAD;
}

/* routes.c */

tac_direct *tac_direct_new(const tac_joined_frame *frame);
void tac_direct_free(tac_membership *member);
/* The route to a joined peer; null for any other handle, or in a federation that relays. */
tac_route *tac_route_to(const tac_membership *member, uint32_t handle);

/* send.c */

/* Entries of tac_io. */
tac_buffer *tac_direct_begin(tactus_federate *federate, const tac_message_frame *message,
                             size_t payload);
void tac_direct_send(tactus_federate *federate);
bool tac_take_acknowledge(tactus_federate *federate, const tac_frame *whole);
bool tac_take_want(tactus_federate *federate, const tac_frame *whole);
/* Moves the peer of a broken route, if there is one, to relay. */
bool tac_direct_mend(tactus_federate *federate);
/* Logs why a peer is relayed to, unless it has left. */
void tac_warn_of_fall_back(tactus_federate *federate, uint32_t handle);
/* Queues for relay all that may not have arrived. */
void tac_direct_relay_all(tactus_federate *federate);
/* The same, and the routes stay open. The receivers drop whichever copy comes second. */
void tac_direct_relay_copies(tactus_federate *federate);
/* Puts one queued body in the outbox, if there is any. One at a time keeps batches within limits.
 */
bool tac_direct_relay_next(tactus_federate *federate);
/* The executive cannot see that a route is full, so it is told of a change, for its reports. */
void tac_tell_congestion(tactus_federate *federate);
/* Lets go of the bodies up to the number `count`. */
void tac_route_release(tac_direct *direct, tac_route *route, uint64_t count);

/* receive.c */

/* Takes a body. `relayer` is the sender as the executive vouches for it, or zero. */
void tac_land(tactus_federate *federate, uint32_t relayer, tactus_bytes label,
              tactus_bytes message);
bool tac_take_notice(tactus_federate *federate, const tac_frame *frame);
void tac_land_strays(tactus_federate *federate);
void tac_cancel_notices(tactus_federate *federate, tac_peer *sender);

/* image.c */

/* Reading leaves the member with routes that lead nowhere, for the unread frames to land on. */
void tac_image_routes(tac_image *image, tac_membership *member);
/* Frees those, and fails the image if anything is still under way on them. */
void tac_end_staged_routes(tac_image *image, tac_membership *member);

#endif
