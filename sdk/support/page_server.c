#include "support/page_server.h"

#include "base/setting.h"

#include <arpa/inet.h>
#include <errno.h>
#include <microhttpd.h>
#include <pthread.h>
#include <signal.h>
#include <strings.h>
#include <sys/random.h>
#include <unistd.h>

enum { IDLE_SECONDS = 120, MOST_CONNECTIONS = 64, MOST_WAITING = 16, PARTING_SECONDS = 3 };
enum { SHORTEST_SECRET = 16, LONGEST_SECRET = 64 };

struct tac_page_server {
    struct MHD_Daemon *daemon;
    const tac_page_route *routes;
    void *context;
    char secret[LONGEST_SECRET + 1]; /* empty if it has none */
    char url[32 + LONGEST_SECRET];
    pthread_mutex_t lock; /* guards the rest */
    pthread_cond_t answered;
    TAC_VECTOR(tac_page_exchange *) waiting; /* for the stop, oldest first */
    size_t unanswered;                       /* of those that wait or have waited */
    _Atomic bool stopping;
};

struct tac_page_exchange {
    struct MHD_Connection *connection;
    const tac_page_route *route;
    tac_buffer body;
    bool too_large, has_waited;
    enum MHD_Result result;
};

static const char *const reply_headers[][2] = {
    {"Content-Security-Policy",
     "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
     "img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"},
    {"Cross-Origin-Resource-Policy", "same-origin"},
    {"X-Content-Type-Options", "nosniff"},
    {"Cache-Control", "no-store"},
    {"Referrer-Policy", "same-origin"},
};

tactus_bytes tac_page_body(const tac_page_exchange *exchange)
{
    return tac_buffer_bytes(&exchange->body);
}

const char *tac_page_argument(const tac_page_exchange *exchange, const char *name)
{
    return MHD_lookup_connection_value(exchange->connection, MHD_GET_ARGUMENT_KIND, name);
}

void tac_page_reply(tac_page_exchange *exchange, unsigned status, const char *type,
                    tactus_bytes body)
{
    struct MHD_Response *response =
        MHD_create_response_from_buffer(body.size, (void *)body.data, MHD_RESPMEM_MUST_COPY);
    if (!response)
        return;
    MHD_add_response_header(response, "Content-Type", type);
    for (size_t i = 0; i < TAC_COUNT(reply_headers); i++)
        MHD_add_response_header(response, reply_headers[i][0], reply_headers[i][1]);
    exchange->result = MHD_queue_response(exchange->connection, status, response);
    MHD_destroy_response(response);
}

void tac_page_reply_json(tac_page_exchange *exchange, unsigned status, json_t *value)
{
    char *text = json_dumps(value, JSON_COMPACT | JSON_ENCODE_ANY);
    tac_page_reply(exchange, text ? status : MHD_HTTP_INTERNAL_SERVER_ERROR, "application/json",
                   tac_text_bytes(text));
    free(text);
    json_decref(value);
}

static enum MHD_Result refuse(tac_page_exchange *exchange, unsigned status, const char *reason)
{
    tac_page_reply(exchange, status, "text/plain; charset=utf-8", tac_text_bytes(reason));
    return exchange->result;
}

static const char *header(const tac_page_exchange *exchange, const char *name)
{
    return MHD_lookup_connection_value(exchange->connection, MHD_HEADER_KIND, name);
}

/* With any port, since a tunnel may bring the page to another. */
static bool names_loopback(const char *host)
{
    static const char *const names[] = {"127.0.0.1", "localhost", "[::1]"};
    for (size_t i = 0; host && i < TAC_COUNT(names); i++) {
        size_t length = strlen(names[i]);
        if (strncasecmp(host, names[i], length) != 0)
            continue;
        const char *rest = host + length;
        return !*rest || (*rest == ':' && !rest[1 + strspn(rest + 1, "0123456789")]);
    }
    return false;
}

static bool is_own_origin(const char *origin, const char *host)
{
    static const char scheme[] = "http://";
    return strncmp(origin, scheme, strlen(scheme)) == 0 &&
           strcasecmp(origin + strlen(scheme), host) == 0;
}

/* The time that it takes does not tell how much of a guess is right. */
static bool starts_with_secret(const tac_page_server *server, const char *path)
{
    size_t length = strlen(server->secret);
    if (!length || strlen(path) < length + 2 || path[length + 1] != '/')
        return false;
    unsigned difference = 0;
    for (size_t i = 0; i < length; i++)
        difference |= (unsigned char)path[i + 1] ^ (unsigned char)server->secret[i];
    return !difference;
}

static enum MHD_Result refuse_for_secret(tac_page_exchange *exchange)
{
    return refuse(exchange, MHD_HTTP_FORBIDDEN,
                  "This address lacks the secret, or has that of an earlier start. Open the one "
                  "that the command has printed.\n");
}

/* Looks at the head of a request, before any of its body is kept. */
static enum MHD_Result admit(const tac_page_server *server, tac_page_exchange *exchange,
                             const char *path, const char *method)
{
    const char *host = header(exchange, "Host"), *origin = header(exchange, "Origin");
    if (!names_loopback(host))
        return refuse(exchange, MHD_HTTP_FORBIDDEN, "The Host must be 127.0.0.1 or localhost.\n");
    if (origin && !is_own_origin(origin, host))
        return refuse(exchange, MHD_HTTP_FORBIDDEN, "The request comes from another site.\n");
    bool has_secret = starts_with_secret(server, path);
    if (has_secret)
        path += strlen(server->secret) + 1;
    else if (*server->secret && *path && strchr(path + 1, '/'))
        return refuse_for_secret(exchange);
    bool is_post = strcmp(method, "POST") == 0, path_is_known = false;
    bool is_get = strcmp(method, "GET") == 0 || strcmp(method, "HEAD") == 0;
    for (const tac_page_route *route = server->routes; route->path; route++) {
        if (strcmp(route->path, path) != 0)
            continue;
        path_is_known = true;
        if (route->needs_secret && !has_secret)
            return refuse_for_secret(exchange);
        if (route->is_post ? is_post : is_get) {
            exchange->route = route;
            return MHD_YES;
        }
    }
    if (path_is_known)
        return refuse(exchange, MHD_HTTP_METHOD_NOT_ALLOWED, "The path takes another method.\n");
    return refuse(exchange, MHD_HTTP_NOT_FOUND, "There is no such page.\n");
}

/* Gives false if the request is to be answered now. The library does not notice when the client of
 * a waiting request goes, so new ones push the old ones out. */
static bool wait_for_stop(tac_page_server *server, tac_page_exchange *exchange, bool *stopping)
{
    pthread_mutex_lock(&server->lock);
    *stopping = server->stopping;
    bool waits = !*stopping && !exchange->has_waited;
    if (waits) {
        exchange->has_waited = true;
        server->unanswered++;
        MHD_suspend_connection(exchange->connection);
        TAC_PUSH(server->waiting, exchange);
    }
    if (server->waiting.count > MOST_WAITING) {
        MHD_resume_connection(server->waiting.items[0]->connection);
        TAC_REMOVE(server->waiting, 0);
    }
    pthread_mutex_unlock(&server->lock);
    return waits;
}

static void answer_waiting(tac_page_server *server)
{
    struct timespec deadline;
    clock_gettime(CLOCK_MONOTONIC, &deadline);
    deadline.tv_sec += PARTING_SECONDS;
    pthread_mutex_lock(&server->lock);
    server->stopping = true;
    while (server->waiting.count)
        MHD_resume_connection(server->waiting.items[--server->waiting.count]->connection);
    while (server->unanswered &&
           pthread_cond_timedwait(&server->answered, &server->lock, &deadline) == 0)
        continue;
    pthread_mutex_unlock(&server->lock);
}

/* Called for the head, for each piece of the body, and once more at the end. */
static enum MHD_Result serve(void *context, struct MHD_Connection *connection, const char *path,
                             const char *method, const char *version, const char *piece,
                             size_t *piece_size, void **state)
{
    (void)version;
    tac_page_server *server = context;
    tac_page_exchange *exchange = *state;
    if (!exchange) {
        *state = exchange = TAC_NEW(tac_page_exchange);
        exchange->connection = connection;
        return admit(server, exchange, path, method);
    }
    const tac_page_route *route = exchange->route;
    if (!route)
        return MHD_NO;
    if (*piece_size) {
        exchange->too_large |= exchange->body.size + *piece_size > TAC_PAGE_LARGEST_BODY;
        if (!exchange->too_large)
            tac_buffer_append(&exchange->body, piece, *piece_size);
        *piece_size = 0;
        return MHD_YES;
    }
    if (exchange->too_large)
        return refuse(exchange, 413, "The request is over 16 MiB.\n");
    bool stopping = false;
    if (route->waits_for_stop && wait_for_stop(server, exchange, &stopping))
        return MHD_YES;
    if (route->waits_for_stop && !stopping)
        return refuse(exchange, MHD_HTTP_NO_CONTENT, "");
    /* A later answer would look like one of the next server on this port. */
    if (!route->waits_for_stop && server->stopping)
        return refuse(exchange, MHD_HTTP_SERVICE_UNAVAILABLE, "The program is ending.\n");
    if (route->handler)
        route->handler(exchange, server->context);
    else
        tac_page_reply(exchange, MHD_HTTP_OK, route->type, tac_text_bytes(route->text));
    return exchange->result;
}

static void forget(void *context, struct MHD_Connection *connection, void **state,
                   enum MHD_RequestTerminationCode code)
{
    (void)connection, (void)code;
    tac_page_server *server = context;
    tac_page_exchange *exchange = *state;
    if (exchange && exchange->has_waited) {
        pthread_mutex_lock(&server->lock);
        server->unanswered--;
        pthread_cond_signal(&server->answered);
        pthread_mutex_unlock(&server->lock);
    }
    if (exchange)
        tac_buffer_release(&exchange->body);
    free(exchange);
}

/* The socket is made here, since the library does not say why a port cannot be had. */
static tactus_status listen_on(int *port, int *listener, tac_error *error)
{
    struct sockaddr_in address = {.sin_family = AF_INET,
                                  .sin_port = htons((uint16_t)*port),
                                  .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof address;
    *listener = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (*listener < 0 || setsockopt(*listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) ||
        bind(*listener, (struct sockaddr *)&address, size) || listen(*listener, SOMAXCONN) ||
        getsockname(*listener, (struct sockaddr *)&address, &size)) {
        tac_error_set(error, "cannot serve the page on 127.0.0.1:%d: %s", *port, strerror(errno));
        if (*listener >= 0)
            close(*listener);
        return TACTUS_SYSTEM_ERROR;
    }
    *port = ntohs(address.sin_port);
    return TACTUS_OK;
}

static tac_page_server *new_server(const tac_page_route *routes, void *context)
{
    tac_page_server *self = TAC_NEW(tac_page_server);
    *self = (tac_page_server){.routes = routes, .context = context};
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(&self->answered, &attributes);
    pthread_condattr_destroy(&attributes);
    pthread_mutex_init(&self->lock, NULL);
    return self;
}

static void free_server(tac_page_server *server)
{
    pthread_cond_destroy(&server->answered);
    pthread_mutex_destroy(&server->lock);
    TAC_RELEASE(server->waiting);
    free(server);
}

static tactus_status start(int port, const tac_page_route *routes, void *context,
                           const char *secret, tac_page_server **server, tac_error *error)
{
    *server = NULL;
    if (port < 0 || port > UINT16_MAX)
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT, "the port %d is not from 0 to 65535", port);
    int listener;
    TAC_TRY(listen_on(&port, &listener, error));
    tac_page_server *self = new_server(routes, context);
    (void)snprintf(self->secret, sizeof self->secret, "%s", secret);
    (void)snprintf(self->url, sizeof self->url, "http://127.0.0.1:%d/%s%s", port, secret,
                   *secret ? "/" : "");
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    self->daemon = MHD_start_daemon(
        MHD_USE_POLL_INTERNAL_THREAD | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL, serve, self,
        MHD_OPTION_LISTEN_SOCKET, listener, MHD_OPTION_NOTIFY_COMPLETED, forget, self,
        MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)IDLE_SECONDS, MHD_OPTION_CONNECTION_LIMIT,
        (unsigned)MOST_CONNECTIONS, MHD_OPTION_END);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (!self->daemon) {
        free_server(self);
        return TAC_FAIL(error, TACTUS_SYSTEM_ERROR, "the page's server cannot start its thread");
    }
    *server = self;
    return TACTUS_OK;
}

tactus_status tac_page_server_start(int port, const tac_page_route *routes, void *context,
                                    tac_page_server **server, tac_error *error)
{
    return start(port, routes, context, "", server, error);
}

tactus_status tac_page_server_start_secret(int port, const tac_page_route *routes, void *context,
                                           tac_page_server **server, tac_error *error)
{
    *server = NULL;
    uint8_t bytes[16];
    char fresh[2 * sizeof bytes + 1];
    if (getrandom(bytes, sizeof bytes, 0) != sizeof bytes)
        return TAC_FAIL(error, TACTUS_SYSTEM_ERROR, "cannot make a secret: %s", strerror(errno));
    for (size_t i = 0; i < sizeof bytes; i++)
        (void)snprintf(fresh + 2 * i, 3, "%02x", bytes[i]);
    const char *secret = tac_setting(NULL, "TACTUS_PAGE_SECRET", fresh);
    size_t length =
        strspn(secret, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_");
    if (secret[length] || length < SHORTEST_SECRET || length > LONGEST_SECRET)
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT,
                        "TACTUS_PAGE_SECRET must be %d to %d letters, digits, '-' or '_'",
                        SHORTEST_SECRET, LONGEST_SECRET);
    return start(port, routes, context, secret, server, error);
}

const char *tac_page_server_url(const tac_page_server *server)
{
    return server->url;
}

void tac_page_server_stop(tac_page_server *server)
{
    if (!server)
        return;
    answer_waiting(server);
    MHD_stop_daemon(server->daemon);
    free_server(server);
}
