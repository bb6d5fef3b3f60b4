/* The model store, as the state machine sees it. The event loop's side supplies the database. */
#ifndef TAC_FEDEX_SERVICES_STORE_DATABASE_H
#define TAC_FEDEX_SERVICES_STORE_DATABASE_H

#include "base/error.h"
#include "core/fedex.h"
#include "wire/frames.h"

/* One federation's share of the store. Once it is made, only the store's jobs touch it. */
typedef struct tac_store_run {
    int64_t id; /* zero until the first put */
    char *federation;
    tactus_time_type time_type;
} tac_store_run;

typedef struct tac_store tac_store;

/* A call fails with StoreFailed and a message, or with the status named here and none. */
struct tac_store {
    /* Sets the run's id if it has none. DataIdInUse. */
    tactus_status (*put)(tac_store *store, tac_store_run *run, const tac_stored_frame *record,
                         tac_error *error);
    /* Appends a `stored` frame: the last with the name or, if that is empty, the one with the id.
     * DataNotFound. */
    tactus_status (*fetch)(tac_store *store, const tac_store_run *run,
                           const tac_store_fetch_frame *key, tac_buffer *answer, tac_error *error);
    /* Appends a `stored` frame for each of the run's records, oldest first. */
    tactus_status (*list)(tac_store *store, const tac_store_run *run, tac_buffer *answer,
                          tac_error *error);
    /* The federation is gone. Its records stay only if they are in a file. */
    void (*end_run)(tac_store *store, int64_t run);
    bool in_file; /* the calls may wait for a disk, and so are made by the worker, one at a time */
};

/* Lends the executive a store, which must outlive it. With none, those calls are refused. */
void tac_fedex_set_store(tac_fedex *fedex, tac_store *store);

#endif
