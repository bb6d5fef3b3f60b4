/* A connection's first frame, which opens a session or resumes one. */
#include "base/clock.h"
#include "fedpro/server/worker.h"

#include <poll.h>
#include <sys/eventfd.h>
#include <sys/random.h>

#define PARTING_SECONDS 1.0

static void send_refusal(tool_connection *connection, uint64_t id, tool_frame_type type,
                         uint32_t status)
{
    bool resumes = type == TOOL_FRAME_RESUME_STATUS;
    tac_buffer frame = {0};
    tool_frame_header header = {0, resumes ? TOOL_NO_SEQUENCE : 0, id, TOOL_NO_SEQUENCE, type};
    tool_append_frame(&frame, header, (uint32_t[]){status, TOOL_NO_SEQUENCE}, resumes ? 2 : 1,
                      (tactus_bytes){0});
    tool_connection_part(connection, tac_buffer_bytes(&frame), tac_deadline_after(PARTING_SECONDS));
    tac_buffer_release(&frame);
}

void tool_refuse_resumption(tool_connection *connection, uint64_t id, uint32_t status)
{
    send_refusal(connection, id, TOOL_FRAME_RESUME_STATUS, status);
}

/* Gives false with an empty reason if there is nothing to tell, as after a probe of the port. */
static bool read_fully(tool_worker *self, uint8_t *bytes, size_t size, tac_error *reason)
{
    double timeout = self->server->options.settings.first_frame_timeout;
    int64_t deadline = timeout > 1e9 ? TAC_NO_DEADLINE : self->opened_at + (int64_t)(timeout * 1e9);
    tool_connection *connection = &self->connection;
    for (size_t have = 0; have < size;) {
        ssize_t count = tool_connection_read(connection, bytes + have, size - have);
        if (count < 0 && connection->failure && connection->tls)
            return TAC_FAIL(reason, false, "this port needs TLS 1.3, which failed: %s",
                            connection->failure);
        if (count < 0 || self->server->stopping)
            return false;
        have += (size_t)count;
        if (have < size && tac_deadline_passed(deadline))
            return TAC_FAIL(reason, false, "its first frame did not come within %g s", timeout);
        struct pollfd waits[] = {{connection->socket, connection->to_read}, {self->bell, POLLIN}};
        if (!count)
            (void)poll(waits, TAC_COUNT(waits), tac_milliseconds_until(deadline));
    }
    return true;
}

enum { OPENING_SIZE = TOOL_FRAME_HEADER_SIZE + 4, RESUMING_SIZE = TOOL_FRAME_HEADER_SIZE + 8 };

static bool read_first_frame(tool_worker *self, uint8_t frame[RESUMING_SIZE], tac_error *reason)
{
    if (!read_fully(self, frame, 4, reason))
        return false;
    uint32_t size = tool_read_word(frame);
    if (frame[0] == 0x16 && frame[1] == 3)
        return TAC_FAIL(reason, false, "it speaks TLS, and the server has no certificate");
    if (memcmp(frame, "GET ", 4) == 0)
        return TAC_FAIL(reason, false, "it speaks HTTP, and WebSocket is not served");
    if (size != OPENING_SIZE && size != RESUMING_SIZE)
        return TAC_FAIL(reason, false,
                        "its first frame has a size of %u bytes, so it neither opens nor resumes a "
                        "session",
                        size);
    if (!read_fully(self, frame + 4, size - 4, reason))
        return false;
    uint32_t type = tool_read_frame_header(frame).type;
    return type == (size == OPENING_SIZE ? TOOL_FRAME_NEW_SESSION : TOOL_FRAME_RESUME) ||
           TAC_FAIL(reason, false,
                    "its first frame has the type %u and %u bytes, so it neither opens nor resumes "
                    "a session",
                    type, size);
}

static tool_worker *worker_of(const tool_protocol_server *server, uint64_t id)
{
    for (size_t index = 0; id && index < server->workers.count; index++)
        if (server->workers.items[index]->id == id)
            return server->workers.items[index];
    return NULL;
}

static void hand_over(tool_worker *self, uint64_t id, const uint8_t *payload, tac_error *reason)
{
    tool_protocol_server *server = self->server;
    pthread_mutex_lock(&server->lock);
    tool_worker *owner = worker_of(server, id);
    if (owner) {
        tool_connection_close(&owner->offered.connection);
        owner->offered = (tool_resumption){self->connection, tool_read_word(payload),
                                           tool_read_word(payload + 4)};
        self->connection = (tool_connection){.socket = -1};
        eventfd_write(owner->bell, 1);
    }
    pthread_mutex_unlock(&server->lock);
    if (!owner)
        tac_error_set(reason, "it would resume a session that has ended, or never was");
}

/* The id is all that a resumption shows, so it must not be guessed. */
static bool enroll(tool_worker *self, tac_error *reason)
{
    tool_protocol_server *server = self->server;
    uint64_t id = 0;
    pthread_mutex_lock(&server->lock);
    bool has_room = server->sessions < server->options.settings.sessions;
    /* The top bit stays clear for clients that have no unsigned type. */
    while (has_room && !self->id && getrandom(&id, sizeof id, 0) == sizeof id)
        self->id = worker_of(server, id >> 1) ? 0 : id >> 1;
    server->sessions += self->id != 0;
    pthread_mutex_unlock(&server->lock);
    if (!has_room)
        return TAC_FAIL(reason, false, "there are %zu sessions, the limit that --max-sessions sets",
                        server->options.settings.sessions);
    return self->id || TAC_FAIL(reason, false, "the system gives no random numbers for its id");
}

void tool_worker_withdraw(tool_worker *self)
{
    pthread_mutex_lock(&self->server->lock);
    uint64_t id = self->id;
    tool_connection offered = self->offered.connection;
    self->offered.connection = (tool_connection){.socket = -1};
    self->id = 0;
    self->name = NULL;
    self->server->sessions--;
    pthread_mutex_unlock(&self->server->lock);
    tool_refuse_resumption(&offered, id, TOOL_RESUME_NO_SESSION);
}

bool tool_worker_greet(tool_worker *self, uint32_t *request)
{
    tac_error reason = {""};
    uint8_t frame[RESUMING_SIZE];
    const uint8_t *payload = frame + TOOL_FRAME_HEADER_SIZE;
    tool_frame_header header = {0};
    uint32_t status = TOOL_SESSION_NO_RESOURCES;
    if (read_first_frame(self, frame, &reason))
        header = tool_read_frame_header(frame);
    *request = header.sequence;
    if (header.type == TOOL_FRAME_RESUME)
        hand_over(self, header.session, payload, &reason);
    else if (header.type && tool_read_word(payload) != TOOL_PROTOCOL_VERSION)
        status = TAC_FAIL(&reason, TOOL_SESSION_WRONG_VERSION,
                          "it asks for version %u of the protocol, and only version %d is served",
                          tool_read_word(payload), TOOL_PROTOCOL_VERSION);
    else if (header.type && enroll(self, &reason))
        return true;

    if (*reason.message)
        tac_log_line(self->server->options.log, TACTUS_LOG_WARNING,
                     "Federate Protocol: refused %s: %s", self->connection.peer, reason.message);
    if (header.type == TOOL_FRAME_RESUME)
        tool_refuse_resumption(&self->connection, header.session, TOOL_RESUME_NO_SESSION);
    else if (header.type)
        send_refusal(&self->connection, 0, TOOL_FRAME_NEW_SESSION_STATUS, status);
    else
        tool_connection_part(&self->connection, (tactus_bytes){0},
                             tac_deadline_after(self->server->stopping ? 0 : PARTING_SECONDS));
    return false;
}
