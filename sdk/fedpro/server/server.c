/* The listener, and the life of its workers. */
#include "base/limit_table.h"
#include "fedpro/server/worker.h"
#include "link/shortage.h"
#include "link/thread.h"

#include <netdb.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <unistd.h>

enum {
    DEFAULT_SESSIONS = 1024,
    SPARE_CONNECTIONS = 64,
    FIRST_FRAME_SECONDS = 10,
    SILENCE_SECONDS = 180, /* a client sends a heartbeat after 60 */
    RESUME_SECONDS = 30,
    PAUSE_MILLISECONDS = 100
};

static void free_worker(tool_worker *worker)
{
    tool_connection_close(&worker->connection);
    if (worker->bell >= 0)
        close(worker->bell);
    free(worker);
}

/* Only the listener's thread changes the list, so it may read it without the lock. */
static void reap_workers(tool_protocol_server *self, bool all)
{
    for (size_t index = self->workers.count; index-- > 0;) {
        tool_worker *worker = self->workers.items[index];
        pthread_mutex_lock(&self->lock);
        bool goes = worker->done || all;
        if (goes)
            self->workers.items[index] = self->workers.items[--self->workers.count];
        pthread_mutex_unlock(&self->lock);
        if (goes) {
            pthread_join(worker->thread, NULL);
            free_worker(worker);
        }
    }
}

/* Gives false, with errno set, if the system lacks something. */
static bool take_connection(tool_protocol_server *self)
{
    int bell = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (bell < 0)
        return false;
    int socket = accept4(self->listener, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);
    if (socket < 0) {
        int failure = errno;
        close(bell);
        errno = failure;
        return !tac_is_out_of_descriptors(failure) && failure != ENOMEM && failure != ENOBUFS;
    }
    tool_worker *worker = TAC_NEW(tool_worker);
    *worker = (tool_worker){.server = self, .bell = bell, .offered.connection.socket = -1};
    tool_connection_open(&worker->connection, socket, self->tls);
    pthread_mutex_lock(&self->lock);
    bool started = tac_thread_start(&worker->thread, tool_worker_run, worker);
    int failure = errno;
    if (started)
        TAC_PUSH(self->workers, worker);
    pthread_mutex_unlock(&self->lock);
    if (!started)
        free_worker(worker);
    errno = failure;
    return started;
}

static void *listen_for_clients(void *context)
{
    tool_protocol_server *self = context;
    /* Every session may be resuming at once. Past that, callers wait in the kernel's queue. */
    size_t most = 2 * self->options.settings.sessions + SPARE_CONNECTIONS;
    for (bool warned = false; !self->stopping;) {
        struct pollfd waits[] = {{self->bell, POLLIN},
                                 {self->workers.count < most ? self->listener : -1, POLLIN}};
        (void)poll(waits, TAC_COUNT(waits), -1);
        if (eventfd_read(self->bell, &(eventfd_t){0}) == 0)
            reap_workers(self, false);
        if (!waits[1].revents)
            continue;
        bool taken = take_connection(self);
        if (!taken && !warned)
            tac_log_line(self->options.log, TACTUS_LOG_WARNING,
                         "Federate Protocol: no more clients can be taken: %s", TAC_EXPLAIN(errno));
        if ((warned = !taken))
            (void)poll(waits, 1, PAUSE_MILLISECONDS);
    }
    for (size_t index = 0; index < self->workers.count; index++)
        eventfd_write(self->workers.items[index]->bell, 1);
    reap_workers(self, true);
    return NULL;
}

static tactus_status complete_options(tool_protocol_server *self, tac_error *error)
{
    tool_protocol_settings *settings = &self->options.settings;
    if (!settings->sessions)
        settings->sessions = DEFAULT_SESSIONS;
    if (settings->first_frame_timeout == 0)
        settings->first_frame_timeout = FIRST_FRAME_SECONDS;
    if (settings->silence_timeout == 0)
        settings->silence_timeout = SILENCE_SECONDS;
    if (settings->resume_timeout == 0)
        settings->resume_timeout = RESUME_SECONDS;
    tactus_limits limits = self->options.limits ? *self->options.limits : TAC_DEFAULT_LIMITS;
    TAC_TRY(tac_limits_complete(&limits, error));
    self->largest_frame = tac_largest_batch(&limits);
    return TACTUS_OK;
}

static tactus_status secure(tool_protocol_server *self, tac_error *error)
{
    const tool_protocol_settings *settings = &self->options.settings;
    if (!settings->certificate_file && (settings->key_file || settings->clients_file))
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT, "%s needs --tls-certificate",
                        settings->key_file ? "--tls-key" : "--tls-clients");
    if (!tac_address_is_loopback(&self->address) && !self->options.insecure &&
        !(settings->certificate_file && (settings->credentials_file || settings->clients_file)))
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT,
                        "'%s' is beyond loopback, so the Federate Protocol needs TLS "
                        "(--tls-certificate) and credentials (--credentials or --tls-clients) "
                        "there, or else --insecure",
                        settings->address);
    if (settings->certificate_file)
        TAC_TRY(tool_tls_load(settings->certificate_file, settings->key_file,
                              settings->clients_file, &self->tls, error));
    return settings->credentials_file
               ? tool_passwords_read(&self->passwords, settings->credentials_file, error)
               : TACTUS_OK;
}

static tactus_status open_port(tool_protocol_server *self, tac_error *error)
{
    struct addrinfo *own = tac_address_info(&self->address, SOCK_STREAM);
    struct sockaddr_in6 bound = {0}; /* the port is in the same place for IPv4 */
    if (own)
        self->listener = socket(own->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    bool listens =
        own && self->listener >= 0 &&
        setsockopt(self->listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
        bind(self->listener, own->ai_addr, own->ai_addrlen) == 0 &&
        listen(self->listener, SOMAXCONN) == 0 &&
        getsockname(self->listener, (struct sockaddr *)&bound, &(socklen_t){sizeof bound}) == 0;
    if (!listens)
        tac_error_set(error, "cannot serve the Federate Protocol on %s: %s",
                      self->options.settings.address, TAC_EXPLAIN(errno));
    if (own)
        freeaddrinfo(own);
    tac_address_set_port(&self->address, ntohs(bound.sin6_port));
    return listens ? TACTUS_OK : TACTUS_CONNECTION_FAILED;
}

static tactus_status start(tool_protocol_server *self, tac_error *error)
{
    const char *address = self->options.settings.address;
    TAC_TRY(complete_options(self, error));
    tactus_status status = tac_address_resolve(address, &self->address, error);
    if (status == TACTUS_INVALID_ARGUMENT)
        tac_error_set(error,
                      "the Federate Protocol's address is HOST:PORT, such as 127.0.0.1:15164, not "
                      "'%s'",
                      address);
    TAC_TRY(status);
    TAC_TRY(secure(self, error));
    TAC_TRY(open_port(self, error));
    if ((self->bell = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) < 0 ||
        !tac_thread_start(&self->thread, listen_for_clients, self))
        return TAC_FAIL(error, TACTUS_SYSTEM_ERROR, "cannot serve the Federate Protocol: %s",
                        TAC_EXPLAIN(errno));
    return TACTUS_OK;
}

static void release(tool_protocol_server *self)
{
    if (self->listener >= 0)
        close(self->listener);
    if (self->bell >= 0)
        close(self->bell);
    tool_tls_free(self->tls);
    TAC_RELEASE(self->passwords);
    TAC_RELEASE(self->workers);
    free(self);
}

tactus_status tool_protocol_server_start(const tool_protocol_options *options,
                                         tool_protocol_server **server, tac_error *error)
{
    tool_protocol_server *self = TAC_NEW(tool_protocol_server);
    *self = (tool_protocol_server){
        .options = *options, .listener = -1, .bell = -1, .lock = PTHREAD_MUTEX_INITIALIZER};
    tactus_status status = start(self, error);
    *server = status ? NULL : self;
    if (status)
        release(self);
    return status;
}

void tool_protocol_server_stop(tool_protocol_server *server)
{
    if (!server)
        return;
    server->stopping = true;
    eventfd_write(server->bell, 1);
    pthread_join(server->thread, NULL);
    release(server);
}

const char *tool_protocol_server_address(const tool_protocol_server *server)
{
    return server ? server->address.endpoint + strlen("tcp://") : NULL;
}

char *tool_protocol_server_client_settings(const tool_protocol_server *server)
{
    const char *host = server->address.host;
    host = !strcmp(host, "0.0.0.0") ? "127.0.0.1" : !strcmp(host, "[::]") ? "[::1]" : host;
    int bracket = *host == '[';
    return tac_format("connect.hostname=%.*s,connect.port=%u,connect.protocol=%s",
                      (int)strlen(host) - 2 * bracket, host + bracket, server->address.port,
                      server->tls ? "tls" : "tcp");
}

void tool_protocol_server_forget(tool_protocol_server *server, const char *name)
{
    pthread_mutex_lock(&server->lock);
    for (size_t index = 0; index < server->workers.count; index++) {
        tool_worker *worker = server->workers.items[index];
        if (worker->name && strcmp(worker->name, name) == 0) {
            worker->forgotten = true;
            eventfd_write(worker->bell, 1);
        }
    }
    pthread_mutex_unlock(&server->lock);
}
