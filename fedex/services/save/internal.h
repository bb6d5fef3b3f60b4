/* What the files of this folder offer each other. */
#ifndef TAC_FEDEX_SERVICES_SAVE_INTERNAL_H
#define TAC_FEDEX_SERVICES_SAVE_INTERNAL_H

#include "services/save/save.h"
#include "wire/saving.h"

#include <tactus/callbacks.h>

/* What is sent to a federate during a save. */
typedef struct tac_follower {
    tac_buffer log; /* the frames that a save holds, each after where it ends in the link's bytes */
    uint64_t imaged; /* how many of those bytes the federate's image takes in */
} tac_follower;

/* A save, from its request to its end. */
typedef struct tac_federation_save {
    uint64_t serial;
    /* Of every federate: READY, IMAGE once it is initiated, and NONE while it is written. */
    tac_saving_step awaited;
    bool preset; /* asked for as the federation was created */
    bool is_in_series;
    tac_save save;
    TAC_VECTOR(tac_follower) followers;
} tac_federation_save;

/* The same for a restore. */
typedef struct tac_restoring {
    uint64_t serial;
    tac_saving_step awaited; /* NONE while a preset one waits for its roster */
    bool preset;
    tac_save save;
    tac_federation *staged; /* what the federation is to become */
    bool storing, stored;   /* all have completed, and its records go back in the model store */
    char *failure;          /* why they could not */
} tac_restoring;

/* A member's part in a save or a restore. */
typedef struct tac_saving_part {
    bool ready;            /* it stands at the time of the scheduled save */
    uint8_t step;          /* the last tac_saving_step that it has taken */
    size_t place;          /* among the save's federates */
    tac_member *successor; /* the member that a restore is to give it */
} tac_saving_part;

/* A federation's part. Each is null unless one has been asked for. */
typedef struct tac_saves {
    tac_federation_save *saving;
    tac_restoring *restoring;
} tac_saves;

/* An executive's part. */
typedef struct tac_save_keeper {
    tac_save_storage *storage; /* null if it has none */
} tac_save_keeper;

static inline tac_saving_part *tac_saving_part_of(const tac_member *member)
{
    return TAC_PART(tac_fedex_save_service, member, member);
}

static inline tac_saves *tac_saves_of(const tac_federation *federation)
{
    return TAC_PART(tac_fedex_save_service, federation, federation);
}

static inline tac_save_keeper *tac_save_keeper_of(const tac_fedex *fedex)
{
    return TAC_PART(tac_fedex_save_service, executive, fedex);
}

static inline tac_federation_save *tac_saving_of(const tac_federation *federation)
{
    return tac_saves_of(federation)->saving;
}

static inline tac_restoring *tac_restoring_of(const tac_federation *federation)
{
    return tac_saves_of(federation)->restoring;
}

#define TAC_ANNOUNCE_SAVE(...)                                                                     \
    TAC_CALL_EACH(tac_save_events, tac_fedex_save_service.listeners, __VA_ARGS__)

/* service.c */
/* These two keep the core's counts in step, and free nothing. */
void tac_set_saving(tac_federation *federation, tac_federation_save *saving);
void tac_set_restoring(tac_federation *federation, tac_restoring *restoring);
/* Fails if a listener will have no save or restore. */
tactus_status tac_check_savable(const tac_federation *federation, tac_error *error);

/* save.c */
/* Takes up the save and the restore with which the federation is created. */
tactus_status tac_saving_preset(tac_session *session, tac_federation *federation,
                                const tac_create_frame *frame, tac_error *error);
tactus_status tac_saving_check_join(const tac_federation *federation, tac_error *error);
void tac_saving_admit(tac_member *member, tactus_bytes model);
void tac_saving_forget(tac_member *member, tac_departure departure);
/* Takes the next step, if all are ready for it. A restore frees the federation, and puts another in
 * its place. */
void tac_saving_settle(tac_federation *federation);
void tac_order_all(tac_federation *federation, tac_saving_order_frame frame);
bool tac_all_have_taken(const tac_federation *federation, tac_saving_step step);
/* Fails with SaveInProgress or RestoreInProgress, and a message that starts with `action`. */
tactus_status tac_check_at_rest(const tac_federation *federation, const char *action,
                                tac_error *error);
tactus_status tac_check_save_storage(const tac_fedex *fedex, tac_error *error);
/* Tells the federates anew of the scheduled save, or that there is none. */
void tac_reschedule(tac_fedex *fedex, tac_federation *federation);
void tac_end_save(tac_federation *federation);
/* Says what a federate's REFUSED or UNABLE step means. */
void tac_describe_failure(const tac_member *member, const tac_saving_step_frame *frame,
                          tac_error *error);
/* Ends the save with this serial number, whose federation may have gone. `failure` may be null. */
void tac_save_written(tac_fedex *fedex, uint64_t serial, const tac_save *save, const char *failure);

/* unread.c */
/* Before the member's outbox leaves. */
void tac_saving_note_output(tac_member *member);
void tac_append_unread(tac_member *member, tac_buffer *image);

/* files.c */
/* Adds the store's records to the federation's save, has it written, and calls tac_save_written. */
void tac_write_save(tac_fedex *fedex, tac_federation *federation);
/* Takes over a call's frame, and gives it to `read` once the save is in hand. If it cannot be read,
 * the call is refused. */
typedef void tac_save_read(tac_session *session, const tac_frame *call);
void tac_read_save(tac_session *session, tactus_bytes federation, tactus_bytes label,
                   tac_buffer call, tac_save_read *read);
/* The save, whose contents may be taken over; null unless `read` is running. */
tac_save *tac_save_in_hand(const tac_session *session);

/* staging.c */
/* Makes the `staged` federation of the present one's restoring. On failure it may be half built. */
tactus_status tac_stage_restore(tac_fedex *fedex, tac_federation *present, tac_error *error);

/* restore.c */
/* Whether the call has to wait until a save has been read. It is then made again. */
bool tac_restore_defers(tac_session *session, const tac_create_frame *frame);
/* Takes the save in hand as a new federation's start, with its model and roster. */
tactus_status tac_restore_preset(tac_session *session, tac_federation *federation,
                                 tac_error *error);
void tac_restore_take_step(tac_member *member, const tac_saving_step_frame *frame);
/* Does nothing, and gives false, unless a restore can still fail. */
bool tac_restore_fail(tac_fedex *fedex, tac_federation *federation, tactus_restore_failure reason,
                      const char *message);
/* Returns the federation, which may have taken the place of the given one. */
tac_federation *tac_restore_settle(tac_fedex *fedex, tac_federation *federation);
void tac_restoring_free(tac_federation *federation);

/* The handlers */
void tac_on_request_save(tac_member *member, const tac_request_save_frame *frame);
void tac_on_abort_saving(tac_member *member, const tac_abort_saving_frame *frame);
void tac_on_query_saving(tac_member *member, const tac_query_saving_frame *frame);
void tac_on_saving_step(tac_member *member, const tac_saving_step_frame *frame);
void tac_on_request_restore(tac_member *member, const tac_request_restore_frame *frame);

#endif
