#ifndef TESTS_SUPPORT_GALT_AUDIT_H
#define TESTS_SUPPORT_GALT_AUDIT_H

#include "fedex/core/fedex.h"

/* Makes every federation go by its index, however small it is, and aborts unless that gives the
 * GALTs that a pass over all federates gives, and frees the same ones. */
void world_audit_galt(tac_fedex *fedex);

#endif
