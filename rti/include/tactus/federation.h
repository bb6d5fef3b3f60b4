/* Federation management. <tactus/federate.h> has the rules that all calls share. */
#ifndef TACTUS_FEDERATION_H
#define TACTUS_FEDERATION_H

#include <tactus/types.h>

TACTUS_BEGIN_DECLARATIONS

typedef struct tactus_federation_options {
    size_t size;
    const char *name;               /* default: $TACTUS_FEDERATION, then "tactus" */
    const char *const *fom_modules; /* paths, ended by null */
    const tactus_fom *fom;          /* a model already in memory, merged before the paths */
    tactus_time_type time_type;     /* default: float64; with the option standard, the FOM's */
    /* Federates' names, ended by null. No constrained federate advances until all of them are ready
     * (see tactus_wait_until_ready), and they get the same handles in every run. */
    const char *const *roster;
    /* The end time. A request for a later time delivers the messages up to it, and then gives
     * EndOfRun in place of a grant. Default: none. */
    tactus_time until;
    tactus_routes routes;
    size_t least_direct_size; /* a message with fewer bytes of values and user tag is relayed */
    tactus_galt_algorithm galt;
    tactus_on_loss on_loss;
    /* The label of a save to start from (see <tactus/save.h>). The roster becomes that save's
     * federates, and the restore comes once they are ready. If it fails, they are disconnected. */
    const char *restore_label;
    /* Asks for a save, which needs both a label and a time. */
    const char *save_label;
    tactus_time save_time;
    /* For float64 time, such as 1e-9: every time, lookahead and sum becomes the double nearest to a
     * multiple of it, so that 0.1 + 0.2 and 0.3 are one time. Default: none, and nothing is
     * rounded. */
    double resolution;
    /* Ties every grant to the wall clock, at so many units of logical time a second. Default: none,
     * and grants come as fast as they can. <tactus/control.h> changes it. */
    double speed;
    /* After an overrun the federation goes on at its speed, and stays behind the clock by that
     * much. By default grants come at once until it has caught up. */
    bool no_catch_up;
    tactus_best_effort best_effort;
} tactus_federation_options;

/* Creates a federation, which stays until it is destroyed. Fails with
 * FederationExecutionAlreadyExists, CouldNotOpenFDD, ErrorReadingFDD or InconsistentFDD, or as a
 * request for its save or its restore does. */
TACTUS_API tactus_status tactus_create_federation_execution(
    tactus_federate *federate, const tactus_federation_options *options);

/* A null name means the default one. Fails with FederationExecutionDoesNotExist or
 * FederatesCurrentlyJoined. */
TACTUS_API tactus_status tactus_destroy_federation_execution(tactus_federate *federate,
                                                             const char *name);

typedef struct tactus_join_options {
    size_t size;
    const char *federation; /* default: $TACTUS_FEDERATION, then "tactus" */
    /* Unique in the federation; it orders simultaneous messages. Default: $TACTUS_NAME, then one
     * that the executive makes up. */
    const char *name;
    const char *type;               /* the kind of federate, as free text */
    const char *const *fom_modules; /* more modules for the federation: paths, ended by null */
    const tactus_fom *fom;          /* the same, already in memory */
    tactus_best_effort best_effort; /* for this receiver; default: the federation's rule */
} tactus_join_options;

/* Joins a federation. Fails with FederationExecutionDoesNotExist, FederateAlreadyExecutionMember,
 * FederateNameAlreadyInUse, SaveInProgress, RestoreInProgress, CouldNotOpenFDD, ErrorReadingFDD or
 * InconsistentFDD. */
TACTUS_API tactus_status tactus_join_federation_execution(tactus_federate *federate,
                                                          const tactus_join_options *options);

/* What becomes of the objects of a federate that resigns. Divested objects stay, with no owner. */
typedef enum tactus_resign_action {
    TACTUS_RESIGN_CANCEL_THEN_DELETE_THEN_DIVEST = 0,
    TACTUS_RESIGN_UNCONDITIONALLY_DIVEST_ATTRIBUTES = 1,
    TACTUS_RESIGN_DELETE_OBJECTS = 2,
    TACTUS_RESIGN_CANCEL_PENDING_OWNERSHIP_ACQUISITIONS = 3,
    TACTUS_RESIGN_DELETE_OBJECTS_THEN_DIVEST = 4,
    TACTUS_RESIGN_NO_ACTION = 5
} tactus_resign_action;

/* Leaves the federation. All that the federate has sent is still delivered; callbacks that it has
 * not evoked are dropped. Fails with InvalidResignAction, with FederateOwnsAttributes if the
 * action would leave it owning some, or with OwnershipAcquisitionPending if the action cancels none
 * and one is pending. */
TACTUS_API tactus_status tactus_resign_federation_execution(tactus_federate *federate,
                                                            tactus_resign_action action);

/* Sets what the executive does if this federate dies. Its acquisitions always end and it loses its
 * attributes, so the choice is whether its objects are deleted first, as by default they are. With
 * the option standard the FOM gives the default, and the attributes are offered to others only if
 * the action divests. Fails with InvalidResignAction. */
TACTUS_API tactus_status tactus_set_automatic_resign_directive(tactus_federate *federate,
                                                               tactus_resign_action action);

/* The action that was last set. */
TACTUS_API tactus_status tactus_get_automatic_resign_directive(tactus_federate *federate,
                                                               tactus_resign_action *action);

/* Registers a point for the `count` federates of `set`; with a count of zero, for all that are
 * joined or that join before it is passed. The outcome comes as the callback
 * synchronization_point_registration, with LimitExceeded past the executive's limit `points`. */
TACTUS_API tactus_status tactus_register_federation_synchronization_point(
    tactus_federate *federate, const char *label, tactus_bytes user_tag,
    const tactus_federate_handle *set, size_t count);

/* Reports that the federate has reached the point. Fails with
 * SynchronizationPointLabelNotAnnounced, also if it has reported so before. */
TACTUS_API tactus_status tactus_synchronization_point_achieved(tactus_federate *federate,
                                                               const char *label,
                                                               bool successfully);

/* The handle of a joined federate; a null name means this one. Fails with NameNotFound. */
TACTUS_API tactus_status tactus_get_federate_handle(tactus_federate *federate, const char *name,
                                                    tactus_federate_handle *handle);

/* The name of a joined federate, or of one that has left while its messages are undelivered. It
 * lives until the next evoke, wait or call of time management. Fails with InvalidFederateHandle. */
TACTUS_API tactus_status tactus_get_federate_name(tactus_federate *federate,
                                                  tactus_federate_handle handle, const char **name);

TACTUS_END_DECLARATIONS

#endif
