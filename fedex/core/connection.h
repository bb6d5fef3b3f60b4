/* A connection: a carrier, and the sessions whose frames it carries. It goes with the last of them.
 */
#ifndef TAC_FEDEX_CORE_CONNECTION_H
#define TAC_FEDEX_CORE_CONNECTION_H

#include "core/executive.h"

typedef struct tac_connection {
    tac_fedex *fedex;
    tactus_link_kind link;
    tac_sessions sessions; /* oldest first */
    bool ending;
} tac_connection;

/* These two are all that ties a session to a connection. Its counts, its credit and its member do
 * not depend on which it has. */
void tac_connection_attach(tac_connection *connection, tac_session *session);
void tac_connection_detach(tac_session *session);

#endif
