/* Save and restore, on the federate's side. wire/saving.h tells the conversation. */
#ifndef TAC_FEDERATE_SAVE_H
#define TAC_FEDERATE_SAVE_H

#include "federate/core/delivery.h"
#include "federate/services/list.h"
#include "wire/saving.h"

/* A frame that waits for its callback. It stays out of the queues, which are what is saved. */
typedef struct tac_save_notice {
    uint64_t arrival;
    tac_buffer frame;
    /* For the result of a call, which has that call's frame type and its data in place of a frame.
     */
    tac_frame_type call;
    tactus_status result;
    bool of_restore; /* which statuses */
    bool awaited;    /* the call has yet to return, and the notices behind it wait */
} tac_save_notice;

/* Made when the federate first hears of a save or a restore. */
typedef struct tac_federate_save {
    /* These follow the frames as they arrive. While a save is scheduled or in progress, the
     * federate is granted nothing past `hold`, or nothing at all if that is TAC_NO_TIME. */
    uint64_t scheduled; /* the save's serial number; zero for none */
    tac_time hold;
    bool said_ready;
    TAC_VECTOR(tac_save_notice) notices;

    /* These follow the callbacks. */
    uint64_t serial;
    bool initiated;
    tac_saving_step step; /* the last that the user has taken */
    char *label, *name;
    tac_buffer saved_state; /* the frame, into which `restoration` points */
    tactus_restoration restoration;
    tac_membership *staged; /* what the federate is to become */
    tac_buffer questions;   /* the frames that it is then to answer */

    TAC_VECTOR(tactus_federate_save_status) save_statuses;
    TAC_VECTOR(tactus_federate_restore_status) restore_statuses;
} tac_federate_save;

/* Null until the federate hears of a save or a restore, or asks about one. */
static inline tac_federate_save *tac_saving_if_any(const tac_membership *member)
{
    return member->states[TAC_SAVE_SLOT];
}

/* save.c */
tac_federate_save *tac_saving_of(tac_membership *member);
void tac_say_step(tactus_federate *federate, tac_saving_step step, tactus_bytes data);
/* Stops the services and the other callbacks, which then give `status`; or with OK lets them go. */
void tac_freeze(tactus_federate *federate, tactus_status status,
                const tac_saving_order_frame *frame);
/* Checks that the federate is joined, and not in the midst of what gives `other`. */
tactus_status tac_check_not_in(tactus_federate *federate, tactus_status other);
tactus_bytes tac_reason_bytes(const char *reason);
/* Queues a frame behind those of the save or the restore, which no freeze holds back. */
bool tac_keep_save_notice(tactus_federate *federate, const tac_frame *frame);
/* Whether a pending frame's callback is due before `next`, which may be null. */
bool tac_has_save_notice(const tac_membership *member, const tac_event *next);
void tac_deliver_save_notice(tactus_federate *federate);

/* results.c */
void tac_deliver_save_result(tactus_federate *federate, const tac_save_notice *notice);

/* restore.c */
bool tac_commit_restore(tactus_federate *federate, const tac_saving_order_frame *frame);
/* Takes over `bytes`, which hold the frame, if it is a saved_state. */
void tac_deliver_restore(tactus_federate *federate, tac_buffer *bytes, const tac_frame *frame);

#endif
