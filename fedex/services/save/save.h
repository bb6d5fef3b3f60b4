/* Save and restore, on the executive's side. wire/saving.h tells the conversation. */
#ifndef TAC_FEDEX_SERVICES_SAVE_SAVE_H
#define TAC_FEDEX_SERVICES_SAVE_SAVE_H

#include "core/member.h"
#include "services/save/storage.h"

extern tac_fedex_service tac_fedex_save_service;

typedef struct tac_save_events {
    /* A failure refuses the request for a save or a restore. */
    tactus_status (*check)(const tac_federation *federation, tac_error *error);
    /* The answer of tac_next_save may have changed. */
    void (*schedule_changed)(tac_federation *federation);
    /* A save of a series has taken in all that happened before it, and nothing else. */
    void (*taken)(tac_federation *federation, const char *label);
    /* The save has been written, or restored. */
    void (*completed)(tac_federation *federation, const tac_save *save);
    void (*failed)(tac_federation *federation, const char *reason); /* a save has */
} tac_save_events;

/* An item of a service's `listens`. */
#define TAC_SAVE_EVENTS(...)                                                                       \
    {                                                                                              \
        &tac_fedex_save_service, &(const tac_save_events)                                          \
        {                                                                                          \
            __VA_ARGS__                                                                            \
        }                                                                                          \
    }

/* The save that has been asked for and has not ended; null if there is none. */
const tac_save *tac_next_save(const tac_federation *federation);
/* Whether a save or a restore has been asked for, and has not ended. */
bool tac_has_save_or_restore(const tac_federation *federation);

/* For a save that no federate asks for. The second takes over a label that the first has passed,
 * and replaces any save that is scheduled. It does not check the time. */
tactus_status tac_check_can_save(const tac_federation *federation, const char *label,
                                 tac_error *error);
void tac_schedule_save(tac_federation *federation, char *label, tac_time time, bool is_in_series);
/* Whether tac_next_save is one of a series. */
bool tac_next_save_is_in_series(const tac_federation *federation);

/* Appends a `pending_save` frame, if a save has been asked for. */
void tac_put_awaited_save(const tac_federation *federation, tac_buffer *frames);

/* Before the model grows other than by a join. */
void tac_restore_share_model(tac_federation *federation);

#endif
