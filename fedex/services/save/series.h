/* The saves of <tactus/save_series.h>. */
#ifndef TAC_FEDEX_SERVICES_SAVE_SERIES_H
#define TAC_FEDEX_SERVICES_SAVE_SERIES_H

#include "core/federation.h"
#include "services/save/storage.h"

#include <tactus/save_series.h>

typedef struct tac_save_series {
    tactus_save_series given;
    char *federation;
    tac_time last; /* of the last save that it has asked for, or the run's start */
    tac_error last_failure;
} tac_save_series;

/* Checks the options, and gives the storage the series in place of any that it had. */
tactus_status tac_series_set(tac_save_storage *storage, const tactus_save_series *given,
                             tac_error *error);
/* Null is ignored. */
void tac_series_free(tac_save_storage *storage);

/* For a new federation, which may be about to be restored. */
tactus_status tac_series_begin(tac_federation *federation, tac_error *error);
/* Asks for the federation's next save, if it has a series and none has been asked for. */
void tac_series_go_on(tac_federation *federation);
/* Whether the series' last save failed in the same way, so that no new warning is due. */
bool tac_series_note_failure(tac_federation *federation, const char *reason, bool is_departure);
/* On a worker. */
tactus_status tac_series_write(tac_save_storage *storage, const tac_save *save, tac_error *error);

#endif
