/* The management object model's periodic attributes, for the one that has a clock. */
#ifndef TAC_FEDEX_SERVICES_MANAGEMENT_TIMER_H
#define TAC_FEDEX_SERVICES_MANAGEMENT_TIMER_H

#include "core/fedex.h"

/* When they are next due, as a deadline. Then call
 * tac_fedex_report, and settle. */
int64_t tac_fedex_next_report(const tac_fedex *fedex);
void tac_fedex_report(tac_fedex *fedex, int64_t now);

#endif
