/* Real time, and an operator's control of a running federation.
 *
 * The calls that take a `federation` need a connection and no membership. A null name means the
 * caller's own if it has joined, then $TACTUS_FEDERATION, then the executive's only one. They fail
 * with FederationExecutionDoesNotExist, or with Unauthorized if the executive names its controllers
 * and the caller's key is not among them. */
#ifndef TACTUS_CONTROL_H
#define TACTUS_CONTROL_H

#include <tactus/types.h>

TACTUS_BEGIN_DECLARATIONS

/* Holds every grant until the federation is resumed. Messages in receive order still flow, and no
 * result changes. To pause or resume twice does nothing more. */
TACTUS_API tactus_status tactus_pause_federation(tactus_federate *federate, const char *federation);
TACTUS_API tactus_status tactus_resume_federation(tactus_federate *federate,
                                                  const char *federation);

/* Ties grants to the wall clock from here on, at so many units of logical time a second. Zero lets
 * them come as fast as they can. A pause stays. Fails with InvalidArgument. */
TACTUS_API tactus_status tactus_set_federation_speed(tactus_federate *federate,
                                                     const char *federation, double speed);

/* Saves the federation as soon as it can be, and waits until the save is written. A caller that has
 * joined it must take part, and so does not wait. A save that was scheduled for a later time still
 * comes. Fails as tactus_request_federation_save does, or with SaveNotInProgress and the reason for
 * which the save failed. */
TACTUS_API tactus_status tactus_save_federation(tactus_federate *federate, const char *federation,
                                                const char *label);

/* Resigns a federate by its automatic resign directive, whatever it is doing, and closes its
 * connection. That is no loss, so nothing aborts. If it is on the roster and has yet to join, the
 * roster stops waiting for it. Fails with NameNotFound. */
TACTUS_API tactus_status tactus_remove_federate(tactus_federate *federate, const char *federation,
                                                const char *name);

/* Closes the connection of every federate, and destroys the federation. */
TACTUS_API tactus_status tactus_destroy_federation(tactus_federate *federate,
                                                   const char *federation);

typedef struct tactus_pace {
    size_t size;  /* set it to sizeof the struct */
    double speed; /* zero if the federation has none */
    bool paused;
    uint64_t overruns;     /* of this federate's grants, those that came over 5 ms late */
    double lateness;       /* of its last grant that the clock governed, in seconds */
    double worst_lateness; /* of all those */
    int64_t due; /* when that last grant was, in nanoseconds of CLOCK_MONOTONIC; zero before any */
} tactus_pace;

/* What a joined federate, or a tap, has last heard of its federation's pace. It reads nothing from
 * the link. Fails with FederateNotExecutionMember for any other connection. */
TACTUS_API tactus_status tactus_query_pace(tactus_federate *federate, tactus_pace *pace);

TACTUS_END_DECLARATIONS

#endif
