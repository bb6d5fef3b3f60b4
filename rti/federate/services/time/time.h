/* What other services need of time management. */
#ifndef TAC_FEDERATE_SERVICES_TIME_TIME_H
#define TAC_FEDERATE_SERVICES_TIME_TIME_H

#include "federate/core/federate.h"

tactus_status tac_check_regulating(tactus_federate *federate);
tactus_status tac_check_not_advancing(tactus_federate *federate, const char *action);
/* Tells the executive the whole time state. */
void tac_report_time(tactus_federate *federate);

#endif
