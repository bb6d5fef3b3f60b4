/* What the server shares with its workers. A worker is the thread of one connection. If that opens
 * a session, the worker stays for as long as the session does; if it resumes one, the worker hands
 * the connection to that session's, and ends. */
#ifndef TOOL_FEDPRO_WORKER_H
#define TOOL_FEDPRO_WORKER_H

#include "fedpro/server/connection.h"
#include "fedpro/server/passwords.h"
#include "fedpro/server/server.h"
#include "fedpro/server/session.h"
#include "link/address.h"

#include <pthread.h>

typedef struct tool_resumption {
    tool_connection connection; /* closed if there is none */
    uint32_t last_received, oldest_available;
} tool_resumption;

typedef struct tool_worker {
    tool_protocol_server *server;
    pthread_t thread;
    int bell; /* rung when the server stops, or a field under its lock changes */

    /* Under the server's lock. */
    uint64_t id;      /* zero unless it has a session */
    const char *name; /* of the run's federate that it serves, or null */
    tool_resumption offered;
    bool forgotten, done;

    /* The thread's own. */
    tool_connection connection;
    tool_session session;
    tac_words environment;
    int64_t opened_at,
        heard_at; /* the second is the time of the drop, while there is no connection */
    unsigned refusals;
    bool authorized, may_resume, told_finished;
} tool_worker;

struct tool_protocol_server {
    tool_protocol_options options; /* with the defaults filled in */
    size_t largest_frame;
    tac_address address;
    struct ssl_ctx_st *tls;
    tool_passwords passwords;
    int listener, bell; /* the bell is rung when it stops, or a worker is done */
    pthread_t thread;
    _Atomic bool stopping;

    pthread_mutex_t lock;
    TAC_VECTOR(tool_worker *) workers;
    size_t sessions;
};

/* The thread's function. */
void *tool_worker_run(void *worker);

/* Reads the connection's first frame, and acts on it. Gives true if it has opened a session, which
 * then has an id and counts against the limit; `request` is that frame's sequence number. */
bool tool_worker_greet(tool_worker *self, uint32_t *request);

/* Takes the session's id away, and refuses a resumption that waits. */
void tool_worker_withdraw(tool_worker *self);

/* Sends a resumption's status, and closes the connection. */
void tool_refuse_resumption(tool_connection *connection, uint64_t id, uint32_t status);

#endif
