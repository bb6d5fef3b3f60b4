#include "fedpro/server/connection.h"

#include "base/clock.h"
#include "base/text_file.h"

#include <netdb.h>
#include <netinet/tcp.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <poll.h>
#include <unistd.h>

enum { LARGEST_PEM = 16 << 20 };

static const char *tls_reason(void)
{
    const char *reason = ERR_reason_error_string(ERR_peek_error());
    ERR_clear_error();
    return reason ? reason : "TLS has failed";
}

/* OpenSSL would otherwise ask at the terminal. */
// NOLINTNEXTLINE(readability-non-const-parameter)
static int give_no_password(char *password, int size, int writing, void *context)
{
    (void)password, (void)size, (void)writing, (void)context;
    return -1;
}

static bool use_chain(SSL_CTX *tls, BIO *pem)
{
    X509 *own = PEM_read_bio_X509(pem, NULL, give_no_password, NULL);
    bool ok = own && SSL_CTX_use_certificate(tls, own);
    X509_free(own);
    for (X509 *next; ok && (next = PEM_read_bio_X509(pem, NULL, give_no_password, NULL));
         X509_free(next))
        ok = SSL_CTX_add1_chain_cert(tls, next);
    return ok && ERR_GET_REASON(ERR_peek_last_error()) == PEM_R_NO_START_LINE;
}

static bool use_key(SSL_CTX *tls, BIO *pem)
{
    EVP_PKEY *key = PEM_read_bio_PrivateKey(pem, NULL, give_no_password, NULL);
    bool ok = key && SSL_CTX_use_PrivateKey(tls, key) && SSL_CTX_check_private_key(tls);
    EVP_PKEY_free(key);
    return ok;
}

static bool trust_clients(SSL_CTX *tls, BIO *pem)
{
    size_t count = 0;
    for (X509 *next; (next = PEM_read_bio_X509(pem, NULL, give_no_password, NULL)); X509_free(next))
        count += X509_STORE_add_cert(SSL_CTX_get_cert_store(tls), next) == 1;
    X509_VERIFY_PARAM_set_flags(SSL_CTX_get0_param(tls), X509_V_FLAG_PARTIAL_CHAIN);
    SSL_CTX_set_verify(tls, SSL_VERIFY_PEER | SSL_VERIFY_FAIL_IF_NO_PEER_CERT, NULL);
    return count && ERR_GET_REASON(ERR_peek_last_error()) == PEM_R_NO_START_LINE;
}

static tactus_status load(SSL_CTX *tls, const char *path, bool (*use)(SSL_CTX *, BIO *),
                          const char *what, tac_error *error)
{
    tac_text text;
    tactus_status status = tac_read_text_file(path, LARGEST_PEM, &text, error);
    if (status == TACTUS_SYSTEM_ERROR)
        return TACTUS_COULD_NOT_OPEN_FILE;
    if (status)
        return TAC_FAIL(error, TACTUS_ERROR_READING_FILE, "%s: it must hold %s, as PEM text", path,
                        what);
    ERR_clear_error();
    BIO *pem = BIO_new_mem_buf(text.data, (int)text.size);
    if (!pem || !use(tls, pem))
        status = TAC_FAIL(error, TACTUS_ERROR_READING_FILE, "%s: it must hold %s, as PEM text (%s)",
                          path, what, tls_reason());
    ERR_clear_error();
    BIO_free(pem);
    explicit_bzero(text.data, text.size);
    free(text.data);
    return status;
}

tactus_status tool_tls_load(const char *certificate_file, const char *key_file,
                            const char *clients_file, SSL_CTX **tls, tac_error *error)
{
    if (!(*tls = SSL_CTX_new(TLS_server_method())))
        return TAC_FAIL(error, TACTUS_SYSTEM_ERROR, "TLS cannot start: %s", tls_reason());
    SSL_CTX_set_min_proto_version(*tls, TLS1_3_VERSION);
    SSL_CTX_set_num_tickets(*tls, 0);
    /* Frames have their own lengths, so a connection that is cut short deceives nobody. */
    SSL_CTX_set_options(*tls, SSL_OP_IGNORE_UNEXPECTED_EOF);
    SSL_CTX_set_mode(*tls, SSL_MODE_ENABLE_PARTIAL_WRITE | SSL_MODE_ACCEPT_MOVING_WRITE_BUFFER);
    TAC_TRY(load(*tls, certificate_file, use_chain, "the server's certificate", error));
    TAC_TRY(load(*tls, key_file ? key_file : certificate_file, use_key,
                 "the private key of that certificate, with no password", error));
    return clients_file ? load(*tls, clients_file, trust_clients, "certificates", error)
                        : TACTUS_OK;
}

void tool_tls_free(SSL_CTX *tls)
{
    SSL_CTX_free(tls);
}

void tool_connection_open(tool_connection *self, int socket, SSL_CTX *tls)
{
    *self = (tool_connection){.socket = socket, .to_read = POLLIN, .to_write = POLLOUT};
    (void)setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    struct sockaddr_storage peer;
    socklen_t size = sizeof peer;
    char host[INET6_ADDRSTRLEN] = "?", port[8] = "?";
    if (getpeername(socket, (struct sockaddr *)&peer, &size) == 0)
        (void)getnameinfo((struct sockaddr *)&peer, size, host, sizeof host, port, sizeof port,
                          NI_NUMERICHOST | NI_NUMERICSERV);
    (void)snprintf(self->peer, sizeof self->peer, strchr(host, ':') ? "[%s]:%s" : "%s:%s", host,
                   port);
    if (!tls)
        return;
    if (!(self->tls = SSL_new(tls)) || !SSL_set_fd(self->tls, socket))
        abort(); /* out of memory */
    SSL_set_accept_state(self->tls);
}

void tool_connection_close(tool_connection *self)
{
    SSL_free(self->tls);
    if (self->socket >= 0)
        close(self->socket);
    self->tls = NULL;
    self->socket = -1;
}

static ssize_t plain_result(tool_connection *self, ssize_t count)
{
    if (count > 0)
        return count;
    if (count < 0 && (errno == EAGAIN || errno == EINTR))
        return 0;
    self->failure = count ? strerrordesc_np(errno) : NULL;
    return -1;
}

static ssize_t tls_result(tool_connection *self, int count, short *awaited, short usual)
{
    *awaited = usual;
    switch (count > 0 ? SSL_ERROR_NONE : SSL_get_error(self->tls, count)) {
    case SSL_ERROR_NONE: return count;
    case SSL_ERROR_WANT_READ: *awaited = POLLIN; return 0;
    case SSL_ERROR_WANT_WRITE: *awaited = POLLOUT; return 0;
    case SSL_ERROR_ZERO_RETURN: self->failure = NULL; return -1;
    case SSL_ERROR_SYSCALL: self->failure = errno ? strerrordesc_np(errno) : NULL; return -1;
    default: self->failure = tls_reason(); return -1;
    }
}

static int as_int(size_t size)
{
    return size > INT_MAX ? INT_MAX : (int)size;
}

ssize_t tool_connection_read(tool_connection *self, void *bytes, size_t size)
{
    self->owes_receipt = true;
    if (!self->tls)
        return plain_result(self, recv(self->socket, bytes, size, 0));
    ERR_clear_error();
    return tls_result(self, SSL_read(self->tls, bytes, as_int(size)), &self->to_read, POLLIN);
}

ssize_t tool_connection_write(tool_connection *self, tactus_bytes bytes)
{
    self->owes_receipt = false;
    if (!self->tls)
        return plain_result(self, send(self->socket, bytes.data, bytes.size, MSG_NOSIGNAL));
    ERR_clear_error();
    return tls_result(self, SSL_write(self->tls, bytes.data, as_int(bytes.size)), &self->to_write,
                      POLLOUT);
}

void tool_connection_give_receipt(tool_connection *self)
{
    /* With an even value, later acknowledgements still ride on the answers. */
    if (self->owes_receipt && self->socket >= 0)
        (void)setsockopt(self->socket, IPPROTO_TCP, TCP_QUICKACK, &(int){2}, sizeof(int));
    self->owes_receipt = false;
}

bool tool_connection_has_bytes(const tool_connection *self)
{
    return self->tls && SSL_pending(self->tls) > 0;
}

static bool wait_for(const tool_connection *self, short events, int64_t deadline)
{
    return !tac_deadline_passed(deadline) &&
           poll(&(struct pollfd){self->socket, events}, 1, tac_milliseconds_until(deadline)) > 0;
}

void tool_connection_part(tool_connection *self, tactus_bytes last, int64_t deadline)
{
    if (self->socket < 0)
        return;
    for (ssize_t count; last.size && (count = tool_connection_write(self, last)) >= 0;) {
        last = (tactus_bytes){(const uint8_t *)last.data + count, last.size - (size_t)count};
        if (!count && !wait_for(self, self->to_write, deadline))
            break;
    }
    if (self->tls && !last.size && SSL_is_init_finished(self->tls))
        (void)SSL_shutdown(self->tls);
    (void)shutdown(self->socket, SHUT_WR);
    char unread[4096];
    while (wait_for(self, POLLIN, deadline) && recv(self->socket, unread, sizeof unread, 0) > 0)
        continue;
    tool_connection_close(self);
}
