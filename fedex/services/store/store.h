/* The model store's two calls, and its share of saves and restores. A call is answered once it is
 * done, so a put is visible before any message that follows it. */
#ifndef TAC_FEDEX_SERVICES_STORE_STORE_H
#define TAC_FEDEX_SERVICES_STORE_STORE_H

#include "core/service.h"

extern tac_fedex_service tac_fedex_store_service;

/* Takes a federation's records, as `stored` frames, or else the reason for a failure. */
typedef void tac_records_done(tac_fedex *fedex, void *context, tac_buffer *records,
                              const char *failure);

/* These two call `done` once, at once or later, when the federation may have gone. */
void tac_store_list(tac_fedex *fedex, tac_federation *federation, tac_records_done *done,
                    void *context);
/* Takes over the records, which must be well formed. */
void tac_store_fill(tac_fedex *fedex, tac_federation *federation, tac_buffer *records,
                    tac_records_done *done, void *context);

#endif
