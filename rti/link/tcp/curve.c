/* ZeroMQ asks about each peer's key on a socket inside the process (ZAP, ZeroMQ RFC 27). A thread
 * answers, so that a federate that is computing still admits its peers. */
#include "link/tcp/curve.h"

#include "base/clock.h"
#include "base/reader.h"
#include "link/thread.h"

#include <errno.h>
#include <netdb.h>
#include <poll.h>
#include <unistd.h>

enum { VERSION, REQUEST_ID, DOMAIN, ADDRESS, IDENTITY, MECHANISM, KEY, REQUEST_PARTS };
enum { MOST_REFUSALS = 16 };

struct tac_gate {
    void *handler;
    tac_buffer allowed;
    pthread_t thread;
    pthread_mutex_t lock; /* guards `refusals` */
    TAC_VECTOR(tac_error) refusals;
};

static tactus_bytes bytes_of(zmq_msg_t *part)
{
    return (tactus_bytes){zmq_msg_data(part), zmq_msg_size(part)};
}

static bool admits(tac_gate *gate, zmq_msg_t request[REQUEST_PARTS])
{
    tac_key key;
    if (zmq_msg_size(&request[KEY]) != sizeof key)
        return false;
    memcpy(&key, zmq_msg_data(&request[KEY]), sizeof key);
    for (size_t at = 0; at + sizeof key <= gate->allowed.size; at += sizeof key)
        if (memcmp(gate->allowed.data + at, &key, sizeof key) == 0)
            return true;
    tac_error refusal;
    tactus_bytes host = bytes_of(&request[ADDRESS]);
    tac_error_set(&refusal, "its public key %s is not among the allowed keys (it came from %.*s)",
                  tac_key_format(&key, (char[TAC_KEY_TEXT_SIZE]){0}), (int)host.size,
                  (const char *)host.data);
    pthread_mutex_lock(&gate->lock);
    if (gate->refusals.count < MOST_REFUSALS)
        TAC_PUSH(gate->refusals, refusal);
    pthread_mutex_unlock(&gate->lock);
    return false;
}

/* False once the context ends. */
static bool read_request(void *handler, zmq_msg_t request[REQUEST_PARTS])
{
    for (size_t i = 0;; i += i < KEY) {
        while (zmq_msg_recv(&request[i], handler, 0) < 0)
            if (errno != EINTR)
                return false;
        if (!zmq_msg_more(&request[i]))
            return true;
    }
}

static void reply(tac_gate *gate, zmq_msg_t request[REQUEST_PARTS])
{
    /* After the status come its text, a user's name and metadata, all empty. */
    const tactus_bytes none = {"", 0};
    const tactus_bytes parts[] = {tac_text_bytes("1.0"),
                                  bytes_of(&request[REQUEST_ID]),
                                  tac_text_bytes(admits(gate, request) ? "200" : "400"),
                                  none,
                                  none,
                                  none};
    for (size_t i = 0; i < TAC_COUNT(parts); i++)
        tac_send_part(gate->handler, parts[i], i + 1 < TAC_COUNT(parts) ? ZMQ_SNDMORE : 0);
}

static void *keep_gate(void *argument)
{
    tac_gate *gate = argument;
    for (bool open = true; open;) {
        zmq_msg_t request[REQUEST_PARTS];
        for (size_t i = 0; i < REQUEST_PARTS; i++)
            zmq_msg_init(&request[i]);
        open = read_request(gate->handler, request);
        if (open)
            reply(gate, request);
        for (size_t i = 0; i < REQUEST_PARTS; i++)
            zmq_msg_close(&request[i]);
    }
    zmq_close(gate->handler);
    return NULL;
}

static bool set_key(const tac_socket *socket, int option, const tac_key *key)
{
    return zmq_setsockopt(socket->handle, option, key->bytes, sizeof key->bytes) == 0;
}

static void release(tac_gate *gate)
{
    pthread_mutex_destroy(&gate->lock);
    tac_buffer_release(&gate->allowed);
    TAC_RELEASE(gate->refusals);
    free(gate);
}

/* With no handler ZeroMQ would admit any key, so the handler is bound first. */
tac_gate *tac_gate_open(void *context, const tac_socket *socket, const tac_key_pair *own,
                        tactus_bytes allowed)
{
    tac_gate *gate = TAC_NEW(tac_gate);
    pthread_mutex_init(&gate->lock, NULL);
    tac_buffer_append(&gate->allowed, allowed.data, allowed.size);
    gate->handler = zmq_socket(context, ZMQ_REP);
    if (gate->handler && zmq_setsockopt(gate->handler, ZMQ_LINGER, &(int){0}, sizeof(int)) == 0 &&
        zmq_bind(gate->handler, "inproc://zeromq.zap.01") == 0 &&
        zmq_setsockopt(socket->handle, ZMQ_ZAP_DOMAIN, "tactus", strlen("tactus")) == 0 &&
        zmq_setsockopt(socket->handle, ZMQ_CURVE_SERVER, &(int){1}, sizeof(int)) == 0 &&
        set_key(socket, ZMQ_CURVE_SECRETKEY, &own->secret_key) &&
        tac_thread_start(&gate->thread, keep_gate, gate))
        return gate;
    int failure = errno;
    if (gate->handler)
        zmq_close(gate->handler);
    release(gate);
    errno = failure;
    return NULL;
}

bool tac_gate_next_refusal(tac_gate *gate, tac_error *refusal)
{
    pthread_mutex_lock(&gate->lock);
    bool found = gate->refusals.count > 0;
    if (found) {
        *refusal = gate->refusals.items[0];
        TAC_REMOVE(gate->refusals, 0);
    }
    pthread_mutex_unlock(&gate->lock);
    return found;
}

void tac_gate_free(tac_gate *gate)
{
    if (!gate)
        return;
    pthread_join(gate->thread, NULL);
    release(gate);
}

bool tac_curve_aim(const tac_socket *socket, const tac_key_pair *own, const tac_key *server)
{
    return set_key(socket, ZMQ_CURVE_SERVERKEY, server) &&
           set_key(socket, ZMQ_CURVE_PUBLICKEY, &own->public_key) &&
           set_key(socket, ZMQ_CURVE_SECRETKEY, &own->secret_key);
}

static bool await(int connection, short events, int64_t deadline)
{
    struct pollfd item = {connection, events, 0};
    while (poll(&item, 1, tac_milliseconds_until(deadline)) <= 0)
        if (tac_deadline_passed(deadline))
            return false;
    return true;
}

/* A ZMTP greeting (ZeroMQ RFC 23) is a signature, a version and a mechanism's name. A peer sends
 * all of its own once it has the other's signature and major version. */
static tac_mechanism read_greeting(int connection, int64_t deadline)
{
    static const uint8_t OPENING[] = {0xff, 0, 0, 0, 0, 0, 0, 0, 1, 0x7f, 3};
    enum { MECHANISM_START = 12, MECHANISM_END = 32 };
    char greeting[MECHANISM_END + 1] = "";
    if (!await(connection, POLLOUT, deadline) ||
        send(connection, OPENING, sizeof OPENING, MSG_NOSIGNAL) != sizeof OPENING)
        return TAC_NO_ANSWER;
    for (ssize_t size = 0, more = 0; size < MECHANISM_END; size += more) {
        more = await(connection, POLLIN, deadline)
                   ? recv(connection, greeting + size, (size_t)(MECHANISM_END - size), 0)
                   : 0;
        if (more <= 0)
            return TAC_NO_ANSWER;
    }
    if (strcmp(greeting + MECHANISM_START, "CURVE") == 0)
        return TAC_WITH_KEYS;
    return strcmp(greeting + MECHANISM_START, "NULL") == 0 ? TAC_WITHOUT_KEYS : TAC_NO_ANSWER;
}

tac_mechanism tac_mechanism_at(const tac_address *address, int64_t deadline)
{
    struct addrinfo *far = tac_address_info(address, SOCK_STREAM);
    if (!far)
        return TAC_NO_ANSWER;
    tac_mechanism mechanism = TAC_NO_ANSWER;
    int connection = socket(far->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (connection >= 0) {
        if (connect(connection, far->ai_addr, far->ai_addrlen) == 0 || errno == EINPROGRESS)
            mechanism = read_greeting(connection, deadline);
        close(connection);
    }
    freeaddrinfo(far);
    return mechanism;
}
