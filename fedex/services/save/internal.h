/* Save and restore, on the executive's side. wire/saving.h tells the conversation. */
#ifndef TAC_FEDEX_SAVE_H
#define TAC_FEDEX_SAVE_H

#include "services/save/storage.h"
#include "core/state.h"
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

/* save.c */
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

/* save_unread.c */
void tac_append_unread(tac_member *member, tac_buffer *image);

/* save_files.c */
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
/* Frees a federation whose members have no sessions. */
void tac_discard_federation(tac_fedex *fedex, tac_federation *federation);

/* restore.c */
/* Takes the save in hand as a new federation's start, with its model and roster. */
tactus_status tac_restore_preset(tac_session *session, tac_federation *federation,
                                 tac_error *error);
void tac_restore_take_step(tac_member *member, const tac_saving_step_frame *frame);
/* Does nothing, and gives false, unless a restore can still fail. */
bool tac_restore_fail(tac_fedex *fedex, tac_federation *federation, tactus_restore_failure reason,
                      const char *message);
/* Returns the federation, which may have taken the place of the given one. */
tac_federation *tac_restore_settle(tac_fedex *fedex, tac_federation *federation);
void tac_restoring_free(tac_fedex *fedex, tac_federation *federation);

/* image.c */
/* All of a federation but its settings, its model and its routes. One that is to be read into has
 * the model, and a member with a handle and nothing else for each federate. */
void tac_image_federation(tac_image *image, tac_federation *federation);

#endif
