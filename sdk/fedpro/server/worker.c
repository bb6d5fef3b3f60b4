/* The thread of a session: it moves bytes between the session and its connection, and keeps its
 * deadlines. */
#include "fedpro/server/worker.h"

#include "base/clock.h"

#include <math.h>
#include <poll.h>
#include <strings.h>
#include <sys/eventfd.h>

enum { LARGEST_FRAME_OF_STRANGER = 64 << 10, MOST_REFUSALS = 3 };
#define PARTING_SECONDS 1.0

static void say(const tool_worker *self, tactus_log_level level, const char *news,
                const char *detail)
{
    tac_log_line(self->server->options.log, level, "Federate Protocol: the session of %s %s%s%s",
                 self->connection.peer, news, detail ? ": " : "", detail ? detail : "");
}

static bool is_connected(const tool_worker *self)
{
    return self->connection.socket >= 0;
}

static void drop(tool_worker *self, const char *reason)
{
    tool_connection_close(&self->connection);
    self->heard_at = tac_clock();
    if (!self->session.end)
        say(self, TACTUS_LOG_INFO, "has lost its connection, and may resume", reason);
}

static void flush(tool_worker *self)
{
    for (tactus_bytes unsent;
         is_connected(self) && (unsent = tool_outbox_unsent(&self->session.outbox)).size;) {
        ssize_t count = tool_connection_write(&self->connection, unsent);
        if (count < 0)
            drop(self, self->connection.failure);
        if (count <= 0)
            return;
        tool_session_sent(&self->session, (size_t)count);
        /* A client that takes what had backed up is alive, though it is not being read. */
        if (!tool_session_wants_input(&self->session))
            self->heard_at = tac_clock();
    }
}

static void receive(tool_worker *self)
{
    size_t size;
    uint8_t *room = tool_session_room(&self->session, &size);
    ssize_t count = tool_connection_read(&self->connection, room, size);
    if (count < 0)
        drop(self, self->connection.failure);
    if (count <= 0)
        return;
    self->heard_at = tac_clock();
    tool_session_received(&self->session, (size_t)count);
}

static void answer_bell(tool_worker *self)
{
    eventfd_read(self->bell, &(eventfd_t){0});
    pthread_mutex_lock(&self->server->lock);
    tool_resumption offered = self->offered;
    self->offered.connection = (tool_connection){.socket = -1};
    self->may_resume = !self->forgotten;
    pthread_mutex_unlock(&self->server->lock);
    if (offered.connection.socket < 0)
        return;
    /* The client may have noticed a break before the server has. */
    tool_connection_close(&self->connection);
    if (!tool_session_resume(&self->session, offered.last_received, offered.oldest_available)) {
        tool_refuse_resumption(&offered.connection, self->session.id, TOOL_RESUME_TOO_LITTLE_KEPT);
        return;
    }
    say(self, TACTUS_LOG_INFO, "has resumed from", offered.connection.peer);
    self->connection = offered.connection;
    self->heard_at = tac_clock();
}

/* Acts on the limits of time that have passed, and gives the seconds to the next. */
static double keep_deadlines(tool_worker *self)
{
    const tool_protocol_settings *settings = &self->server->options.settings;
    tool_session *session = &self->session;
    int64_t now = tac_clock();
    double to_authorize = self->authorized ? HUGE_VAL
                                           : settings->first_frame_timeout -
                                                 (double)(now - self->opened_at) / TAC_SECOND;
    double limit = is_connected(self) ? settings->silence_timeout : settings->resume_timeout;
    double left = limit - (double)(now - self->heard_at) / TAC_SECOND;
    if (self->server->stopping)
        tool_session_fail(session, "the server is stopping");
    else if (to_authorize <= 0)
        tool_session_fail(session, "it gave no valid credentials within %g s",
                          settings->first_frame_timeout);
    else if (!is_connected(self) && !self->may_resume && !tool_session_can_serve(session))
        tool_session_fail(session, "its process has exited");
    else if (left > 0)
        return fmin(left, to_authorize);
    else if (is_connected(self))
        drop(self, "it has been silent for too long");
    else
        tool_session_fail(session, "it did not resume within %g s", limit);
    return 0;
}

/* Waits for the client or the server, or for `other` unless that is -1, and takes what has come. */
static void exchange(tool_worker *self, int other, bool may_wait)
{
    tool_connection *connection = &self->connection;
    double seconds = keep_deadlines(self);
    bool reads = tool_session_wants_input(&self->session);
    bool has_bytes = reads && tool_connection_has_bytes(connection);
    int events = (reads ? connection->to_read : 0) |
                 (tool_outbox_unsent(&self->session.outbox).size ? connection->to_write : 0);
    struct pollfd waits[] = {
        {connection->socket, (short)events}, {self->bell, POLLIN}, {other, POLLIN}};
    int milliseconds = may_wait && !has_bytes ? (int)fmin(ceil(seconds * 1e3), INT_MAX) : 0;
    tool_connection_give_receipt(connection);
    (void)poll(waits, TAC_COUNT(waits), milliseconds);
    if (has_bytes || waits[0].revents & ((reads ? connection->to_read : 0) | POLLERR | POLLHUP))
        receive(self);
    if (waits[1].revents)
        answer_bell(self);
}

/* A send may wait long for a slow receiver. Its client must still have the answers to its
 * heartbeats, and be able to resume. */
static bool serve_while_blocked(void *context)
{
    tool_worker *self = context;
    if (!self->session.calling)
        return false;
    if (is_connected(self) && !tool_session_wants_input(&self->session))
        self->heard_at = tac_clock();
    exchange(self, -1, false);
    flush(self);
    if (self->session.end == TOOL_SESSION_FAULTY)
        tool_session_fail(&self->session, "its fault is known");
    return self->session.end == TOOL_SESSION_FAULTY;
}

static tactus_status authorize(void *context, const char *type, tactus_bytes data, tac_error *error)
{
    tool_worker *self = context;
    tactus_status status = tool_passwords_check(&self->server->passwords, type, data, error);
    if (status == TACTUS_OK) {
        self->authorized = true;
        self->session.largest_frame = self->server->largest_frame;
        return status;
    }
    say(self, TACTUS_LOG_WARNING, "may not connect", error->message);
    if (++self->refusals == MOST_REFUSALS)
        tool_session_fail(&self->session, "its credentials were refused %d times", MOST_REFUSALS);
    return status;
}

static void open_session(tool_worker *self, uint32_t request)
{
    static const char *const NO_VARIABLES[] = {NULL};
    tool_protocol_server *server = self->server;
    const tool_protocol_options *options = &server->options;
    if (options->identify)
        options->identify(self->connection.socket, &self->environment, options->context);
    const char *in_run = tac_words_get(&self->environment, "TACTUS_RUN");
    const char *retraction = tac_words_get(&self->environment, "TACTUS_RETRACTION");
    pthread_mutex_lock(&server->lock);
    self->name = tac_words_get(&self->environment, "TACTUS_NAME");
    pthread_mutex_unlock(&server->lock);

    self->authorized = !server->passwords.count;
    self->may_resume = true;
    self->heard_at = tac_clock();
    tool_ambassador_options ambassador = {
        .connect = {.size = sizeof ambassador.connect,
                    .address = options->executive_address,
                    .key_file = options->executive_key_file,
                    .executive_key_file = "",
                    .stream_address = "",
                    .standard = true,
                    .environment = self->environment.count
                                       ? (const char *const *)self->environment.items
                                       : NO_VARIABLES},
        .in_run = self->name && in_run && *in_run && strcmp(in_run, "0") != 0,
        .never_retracts = retraction && strcasecmp(retraction, "off") == 0,
        .authorize = self->authorized ? NULL : authorize,
        .interrupt_check = serve_while_blocked,
        .context = self};
    tool_session_open(&self->session, self->id, tool_ambassador_new(&ambassador),
                      self->authorized ? server->largest_frame : LARGEST_FRAME_OF_STRANGER, request,
                      0);
    say(self, TACTUS_LOG_INFO, "has opened", NULL);
}

static void tell_if_finished(tool_worker *self)
{
    const tool_protocol_options *options = &self->server->options;
    if (!self->name || self->told_finished || tool_session_unanswered(&self->session) ||
        !tool_ambassador_has_ended(self->session.ambassador))
        return;
    self->told_finished = true;
    options->finished(self->name, options->context);
}

static void serve(tool_worker *self)
{
    tool_session *session = &self->session;
    while (!tool_session_is_over(session)) {
        tool_session_serve(session);
        flush(self); /* now, so that a response does not wait for the look at the callbacks */
        bool more = is_connected(self) && tool_session_take_callbacks(session);
        bool listens = is_connected(self) && tool_session_wants_callbacks(session);
        flush(self);
        if (tool_session_is_over(session))
            break;
        /* The outbox may have just made room. */
        more |= tool_session_can_serve(session) ||
                (!listens && is_connected(self) && tool_session_wants_callbacks(session));
        if (!more)
            tell_if_finished(self);
        exchange(self, listens ? tool_ambassador_descriptor(session->ambassador) : -1, !more);
    }
}

static void close_session(tool_worker *self)
{
    tool_session *session = &self->session;
    bool stopping = self->server->stopping;
    if (session->end == TOOL_SESSION_TERMINATED)
        say(self, TACTUS_LOG_INFO, "has ended", NULL);
    else if (!stopping)
        say(self, self->may_resume ? TACTUS_LOG_WARNING : TACTUS_LOG_INFO, "is closed",
            session->fault.message);
    /* Once the client hears of the end, its federate has left and its place is free. */
    tool_session_close(session);
    tool_worker_withdraw(self);
    tool_connection_part(&self->connection, tool_outbox_unsent(&session->outbox),
                         tac_deadline_after(stopping ? PARTING_SECONDS / 10 : PARTING_SECONDS));
    tool_session_release(session);
    tac_words_release(&self->environment);
}

void *tool_worker_run(void *worker)
{
    tool_worker *self = worker;
    uint32_t request;
    self->opened_at = tac_clock();
    if (tool_worker_greet(self, &request)) {
        open_session(self, request);
        serve(self);
        close_session(self);
    }
    pthread_mutex_lock(&self->server->lock);
    self->done = true;
    eventfd_write(self->server->bell, 1);
    pthread_mutex_unlock(&self->server->lock);
    return NULL;
}
