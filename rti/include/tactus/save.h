/* Federation save and restore. <tactus/federate.h> has the rules that all calls share.
 *
 * The executive keeps each save as one file in its save folder. The file has the RTI's whole state,
 * and the bytes that each federate has handed over as its own.
 *
 * From the callback initiate_federate_save until federation_saved or federation_not_saved, no other
 * callback comes and the services give SaveInProgress. From federation_restore_begun until
 * federation_restored or federation_not_restored they give RestoreInProgress. What works meanwhile
 * is the calls here, resigning, evoking and waiting, the lookups of names and handles, and the
 * queries of the federate's own time. A blocking helper does not return in between, unless it times
 * out. A federate that lacks the initiate callback makes the save or the restore fail. */
#ifndef TACTUS_SAVE_H
#define TACTUS_SAVE_H

#include <tactus/types.h>

TACTUS_BEGIN_DECLARATIONS

/* Asks for a save under a label, in place of any that has been asked for and not yet initiated. A
 * save that succeeds replaces an older one with its label.
 *
 * A constrained federate is saved only while it advances. With no time, that is at its present or
 * next request. With a time, it is once it has had every message and grant up to that time, and
 * would next be granted a later one. The others are saved when all constrained federates can be.
 *
 * Fails with SaveInProgress, RestoreInProgress, IllegalName, CouldNotOpenFile if the executive has
 * no save folder, InvalidLogicalTime (also past the end time), LogicalTimeAlreadyPassed if the time
 * is before the federate's own or, for a regulating one, the least that it may send, and
 * FederateUnableToUseTime if another federate may be past it. */
TACTUS_API tactus_status tactus_request_federation_save(tactus_federate *federate,
                                                        const char *label, tactus_time time);

/* Answers initiate_federate_save, in the callback or later. Fails with SaveNotInitiated. */
TACTUS_API tactus_status tactus_federate_save_begun(tactus_federate *federate);

/* Hands over the federate's own state, which may be empty and may have up to 256 MiB. The save
 * needs no further call of the federate. Fails with FederateHasNotBegunSave or LimitExceeded. */
TACTUS_API tactus_status tactus_federate_save_complete(tactus_federate *federate,
                                                       tactus_bytes state);

/* Makes the save fail. `reason`, which may be null, is passed on to every federate. Fails with
 * FederateHasNotBegunSave. */
TACTUS_API tactus_status tactus_federate_save_not_complete(tactus_federate *federate,
                                                           const char *reason);

/* Ends the save that is in progress or has been asked for, with federation_not_saved. Fails with
 * SaveNotInProgress, also once every federate has completed it. */
TACTUS_API tactus_status tactus_abort_federation_save(tactus_federate *federate);

/* Asks for the federation to go back to a save, which this call reads and checks. The federation
 * must have the save's name and type of time, an object model that agrees with its, and as many
 * federates of each type. Each takes the place of the one with its name, if it can.
 *
 * Fails with SaveInProgress, RestoreInProgress, IllegalName, CouldNotOpenFile if there is no such
 * save, ErrorReadingFile if it is damaged or of another version, and CouldNotInitiateRestore if it
 * does not fit the federation. */
TACTUS_API tactus_status tactus_request_federation_restore(tactus_federate *federate,
                                                           const char *label);

/* These two answer initiate_federate_restore, in the callback or later. `reason` may be null. They
 * fail with RestoreNotRequested. */
TACTUS_API tactus_status tactus_federate_restore_complete(tactus_federate *federate);
TACTUS_API tactus_status tactus_federate_restore_not_complete(tactus_federate *federate,
                                                              const char *reason);

/* Ends the restore with federation_not_restored. Fails with RestoreNotInProgress, also once every
 * federate has completed it. */
TACTUS_API tactus_status tactus_abort_federation_restore(tactus_federate *federate);

typedef enum tactus_save_status {
    TACTUS_NO_SAVE_IN_PROGRESS = 0,
    TACTUS_FEDERATE_INSTRUCTED_TO_SAVE = 1,
    TACTUS_FEDERATE_SAVING = 2,
    TACTUS_FEDERATE_WAITING_FOR_FEDERATION_TO_SAVE = 3
} tactus_save_status;

typedef struct tactus_federate_save_status {
    tactus_federate_handle federate;
    tactus_save_status status;
} tactus_federate_save_status;

/* Gives each joined federate's status, in order of joining. The list lives until the next query of
 * either status, or until the federate leaves. Fails with RestoreInProgress. */
TACTUS_API tactus_status tactus_query_federation_save_status(
    tactus_federate *federate, const tactus_federate_save_status **statuses, size_t *count);

typedef enum tactus_restore_status {
    TACTUS_NO_RESTORE_IN_PROGRESS = 0,
    TACTUS_FEDERATE_PREPARED_TO_RESTORE = 1, /* it has yet to evoke initiate_federate_restore */
    TACTUS_FEDERATE_RESTORING = 2,
    TACTUS_FEDERATE_WAITING_FOR_FEDERATION_TO_RESTORE = 3,
    /* Only of the asking federate, which has yet to evoke confirm_federation_restoration_request.
     */
    TACTUS_FEDERATE_RESTORE_REQUEST_PENDING = 4
} tactus_restore_status;

typedef struct tactus_federate_restore_status {
    tactus_federate_handle federate;
    tactus_federate_handle restored; /* its handle afterwards; zero if no restore is in progress */
    tactus_restore_status status;
} tactus_federate_restore_status;

/* The same for a restore. Fails with SaveInProgress. */
TACTUS_API tactus_status tactus_query_federation_restore_status(
    tactus_federate *federate, const tactus_federate_restore_status **statuses, size_t *count);

TACTUS_END_DECLARATIONS

#endif
