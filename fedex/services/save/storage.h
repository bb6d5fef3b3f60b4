/* Where saves are kept, as the state machine sees it. The event loop's side supplies the files. */
#ifndef TAC_FEDEX_SERVICES_SAVE_STORAGE_H
#define TAC_FEDEX_SERVICES_SAVE_STORAGE_H

#include "base/buffer.h"
#include "base/time_value.h"
#include "core/fedex.h"

typedef struct tac_saved_federate {
    uint32_t handle;
    char *name, *type;
    tac_time time;
    tac_buffer image; /* its library's state, and then the frames that it had yet to read */
    tac_buffer state; /* its own */
} tac_saved_federate;

/* Owns all that it points to; empty when zeroed. */
typedef struct tac_save {
    char *federation, *label;
    tactus_time_type time_type;
    tac_time time; /* TAC_NO_TIME for a save that was asked for at once */
    tac_buffer fom, image;
    tac_buffer records;                       /* the model store, as `stored` frames */
    TAC_VECTOR(tac_saved_federate) federates; /* in order of joining */
} tac_save;

void tac_save_release(tac_save *save);

typedef struct tac_save_storage tac_save_storage;

/* Each call fails with a message, and with IllegalName if no save can have these names. The
 * worker writes and reads, perhaps for several federations at once. */
struct tac_save_storage {
    tactus_status (*check_names)(tac_save_storage *storage, const char *federation,
                                 const char *label, tac_error *error);
    /* Replaces the save with these names, or on failure leaves it as it was. */
    tactus_status (*write)(tac_save_storage *storage, const tac_save *save, tac_error *error);
    /* CouldNotOpenFile or ErrorReadingFile. The caller releases `save`, on failure too. */
    tactus_status (*read)(tac_save_storage *storage, const char *federation, const char *label,
                          tac_save *save, tac_error *error);
    /* A save's file, which the caller frees. Only a storage that has files has this. */
    char *(*path_of)(const tac_save_storage *storage, const char *federation, const char *label,
                     tac_error *error);
    struct tac_save_series *series; /* null unless it is to be filled at regular times */
};

/* Lends the executive a storage, which must outlive it. With none, saves and restores are refused.
 */
void tac_fedex_set_save_storage(tac_fedex *fedex, tac_save_storage *storage);

#endif
