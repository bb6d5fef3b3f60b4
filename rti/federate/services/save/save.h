/* Save and restore, on the federate's side. wire/saving.h tells the conversation. */
#ifndef TAC_FEDERATE_SAVE_H
#define TAC_FEDERATE_SAVE_H

#include "federate/core/member.h"
#include "wire/saving.h"

/* A frame that waits for its callback. It stays out of the queues, which are what is saved. */
typedef struct tac_save_notice {
    uint64_t arrival;
    tac_buffer frame;
} tac_save_notice;

/* Made when the federate first hears of a save or a restore. */
typedef struct tac_federate_save {
    /* These follow the frames as they arrive. While a save is scheduled or in progress, the
     * federate is granted nothing past `hold`, or nothing at all if that is TAC_NO_TIME. */
    uint64_t scheduled; /* the save's serial number; zero for none */
    tac_time hold;
    bool said_ready;
    bool under_way; /* it has been initiated */
    TAC_VECTOR(tac_save_notice) save_notices;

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

/* save.c */
tac_federate_save *tac_saving_of(tac_membership *member);
void tac_say_step(tactus_federate *federate, tac_saving_step step, tactus_bytes data);
/* Stops the services and the other callbacks, which then give `status`; or with OK lets them go. */
void tac_freeze(tactus_federate *federate, tactus_status status,
                const tac_saving_order_frame *frame);
/* Checks that the federate is joined, and not in the midst of what gives `other`. */
tactus_status tac_check_not_in(tactus_federate *federate, tactus_status other);
/* Leaves each federate's handle, status and restored handle in the reply. */
tactus_status tac_query_saving(tactus_federate *federate, bool restore);
tactus_bytes tac_reason_bytes(const char *reason);

/* restore.c */
bool tac_commit_restore(tactus_federate *federate, const tac_saving_order_frame *frame);
/* Takes over the save_notice's frame if it is a saved_state. */
void tac_deliver_restore(tactus_federate *federate, tac_buffer *bytes, const tac_frame *frame);

/* image.c */
/* All that the federate has while joined, but for its model and its routes. A member that is to be
 * read into is new, and has the model. */
void tac_image_membership(tac_image *image, tac_membership *member);
/* False for one of version 1. */
bool tac_is_marked_image(tactus_bytes bytes);

/* unread.c; the first two follow tac_image_member */
void tac_write_unread(tac_image *image, const tac_membership *member);
/* Reads to the image's end. `member` is the federate's staged one. */
void tac_read_unread(tac_image *image, tactus_federate *federate, tac_membership *member);
void tac_answer_questions(tactus_federate *federate);

#endif
