/* An executive's options about keys, faults and limits, checked and completed from the environment.
 */
#ifndef TAC_FEDEX_SERVER_SETTINGS_H
#define TAC_FEDEX_SERVER_SETTINGS_H

#include "link/terms.h"

#include <tactus/executive.h>

typedef struct tac_settings {
    tac_terms terms;
    tactus_limits limits;
    int64_t stall_warning;  /* nanoseconds; zero for never */
    tac_buffer controllers; /* a run of public keys; empty if anyone may control */
} tac_settings;

/* The caller releases the terms, on failure too. */
tactus_status tac_settings_read(const tactus_executive_options *options, const tac_address *address,
                                tac_settings *settings, tac_error *error);

#endif
