#include "core/limits.h"

tac_session *tac_fedex_open(tac_fedex *fedex, void *destination, tactus_link_kind link)
{
    tac_connection *connection = TAC_NEW(tac_connection);
    *connection = (tac_connection){fedex, link};
    tac_session *session = tac_session_open(connection, destination);
    tac_limit_unjoined(session);
    return session;
}

void tac_connection_attach(tac_connection *connection, tac_session *session)
{
    session->connection = connection;
    TAC_PUSH(connection->sessions, session);
}

static void free_connection(tac_connection *connection)
{
    TAC_RELEASE(connection->sessions);
    free(connection);
}

void tac_connection_detach(tac_session *session)
{
    tac_connection *connection = session->connection;
    session->connection = NULL;
    tac_sessions_remove(&connection->sessions, session);
    if (connection->sessions.count == 0 && !connection->ending)
        free_connection(connection);
}

void tac_fedex_close(tac_session *session, const char *fault)
{
    tac_connection *connection = session->connection;
    if (fault) {
        tac_reject(session, "%s", fault);
        tac_output(session, false);
    }
    /* One session's end may take others with it. */
    connection->ending = true;
    while (connection->sessions.count)
        tac_session_close(connection->sessions.items[0]);
    free_connection(connection);
}
