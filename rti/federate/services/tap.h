/* What a connection needs of its tap, which may be null. */
#ifndef TAC_FEDERATE_SERVICES_TAP_H
#define TAC_FEDERATE_SERVICES_TAP_H

#include "federate/core/federate.h"

void tac_tap_free(struct tac_tap *tap);
/* Whether events have arrived that are yet to be read. */
bool tac_tap_has_events(const struct tac_tap *tap);

#endif
