/* The whole state machine: the core with every service and observer, and all that a caller may do
 * with it. */
#ifndef TAC_FEDEX_SERVER_ASSEMBLY_H
#define TAC_FEDEX_SERVER_ASSEMBLY_H

#include "core/fedex.h"
#include "observe/observe.h"
#include "services/management/timer.h"
#include "services/save/storage.h"
#include "services/store/database.h"

/* `local_socket` is offered to federates for the shared-memory link; it may be empty. */
tac_fedex *tac_fedex_new(const char *local_socket, tac_log log, tac_fedex_output *output);

#endif
