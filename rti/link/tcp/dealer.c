#include "link/tcp/dealer.h"

#include "base/memory.h"
#include "link/pulse.h"
#include "link/shortage.h"
#include "link/tcp/curve.h"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

/* The executive's own pings can be stuck behind a large message, and these then stand in. */
#define PING_INTERVAL TAC_SECOND
#define QUESTION_SECONDS 2.0
/* However short the timeout, an executive that is there has this long for its handshake. */
#define FIRST_ATTEMPT_SECONDS 0.25

typedef struct dealer {
    tac_link link;
    void *context;
    tac_socket socket;
    zmq_msg_t message;
    uint32_t sent, received;
    bool closed;    /* the connection has ended, but messages may still be queued */
    int connection; /* ZeroMQ's TCP descriptor, which it closes when it likes */
    int duplicate;  /* of that, while there is a pulse */
    tac_pulse *pulse;
    int breaks; /* of handshakes in a row, with an executive that takes keys */
} dealer;

static void dealer_send(tac_link *link, tactus_bytes batch)
{
    dealer *self = (dealer *)link;
    if (!tac_socket_send(&self->socket, self->sent++, batch))
        link->lost = tac_pulse_verdict(self->pulse);
}

static bool dealer_drain(tac_link *link)
{
    (void)link; /* ZeroMQ queues whatever it is given */
    return true;
}

static bool dealer_receive(tac_link *link, tactus_bytes *batch)
{
    dealer *self = (dealer *)link;
    if (!tac_socket_receive(&self->socket, &self->message)) {
        if (self->closed)
            link->lost = tac_pulse_verdict(self->pulse);
        return false;
    }
    if (tac_socket_unwrap(&self->message, self->received++, batch))
        return true;
    link->lost = "a batch of frames is missing or damaged";
    return false;
}

static void read_monitor(dealer *self)
{
    for (tac_socket_event event; tac_socket_next_event(&self->socket, &event);)
        self->closed = true;
}

static bool dealer_wait(tac_link *link, int64_t deadline, int other)
{
    dealer *self = (dealer *)link;
    struct pollfd items[] = {{self->socket.descriptor, POLLIN, 0},
                             {self->socket.monitor_descriptor, POLLIN, 0},
                             {other, POLLIN, 0}};
    int count = poll(items, TAC_COUNT(items), tac_milliseconds_until(deadline));
    if (items[1].revents)
        read_monitor(self);
    return count > 0 || !tac_deadline_passed(deadline);
}

static bool dealer_arm(tac_link *link)
{
    dealer *self = (dealer *)link;
    read_monitor(self);
    return !tac_socket_has_input(&self->socket) && !self->closed;
}

static void dealer_close(tac_link *link)
{
    dealer *self = (dealer *)link;
    tac_pulse_stop(self->pulse);
    if (self->pulse)
        close(self->duplicate);
    zmq_msg_close(&self->message);
    tac_socket_close(&self->socket);
    tac_context_end(self->context);
    free(self);
}

/* An end is reported before its descriptor closes, so with none the duplicate is the right one. */
static bool dealer_keep_pulse(tac_link *link, int64_t silence)
{
    dealer *self = (dealer *)link;
    self->duplicate = fcntl(self->connection, F_DUPFD_CLOEXEC, 0);
    int failure = errno;
    read_monitor(self);
    if (self->duplicate >= 0 && !self->closed) {
        self->pulse = tac_pulse_start(self->duplicate, (tac_heart){0}, silence);
        failure = errno;
    }
    if (self->duplicate >= 0 && !self->pulse)
        close(self->duplicate);
    errno = failure;
    return self->pulse || self->closed;
}

static const tac_link_operations DEALER_OPERATIONS = {
    dealer_send, dealer_drain, dealer_receive,   dealer_wait,
    dealer_arm,  dealer_close, dealer_keep_pulse};

/* The event that ends the handshake, or zero at the deadline. ZeroMQ's thread says nothing if it
 * gets no descriptor for the connection, so an attempt that never begins is given up early. */
static int await_handshake(dealer *self, int64_t deadline)
{
    int64_t soon = tac_deadline_after(QUESTION_SECONDS);
    for (int64_t until = soon < deadline ? soon : deadline;;) {
        for (tac_socket_event event; tac_socket_next_event(&self->socket, &event);) {
            if (event.kind != ZMQ_EVENT_CONNECTED && event.kind != ZMQ_EVENT_CONNECT_DELAYED)
                return event.kind;
            if (event.kind == ZMQ_EVENT_CONNECTED)
                self->connection = event.descriptor;
            until = deadline;
        }
        if (tac_deadline_passed(until))
            return 0;
        struct pollfd item = {self->socket.monitor_descriptor, POLLIN, 0};
        poll(&item, 1, tac_milliseconds_until(until));
    }
}

static tactus_status blame_key(const tac_address *address, const tac_keys *keys, tac_error *error)
{
    return TAC_FAIL(error, TACTUS_UNAUTHORIZED,
                    "the executive at %s does not have the public key %s: name its NAME.pub in "
                    "TACTUS_EXECUTIVE_KEY_FILE",
                    address->endpoint,
                    tac_key_format(&keys->executive, (char[TAC_KEY_TEXT_SIZE]){0}));
}

/* A handshake that breaks off may be a wrong key, an executive that is just ending, or a tunnel
 * with nothing behind it yet. The port's greeting tells them apart. */
static tactus_status explain_break(dealer *self, const tac_address *address, const tac_keys *keys,
                                   int64_t deadline, tac_error *error)
{
    int64_t soon = tac_deadline_after(QUESTION_SECONDS);
    tac_mechanism mechanism = tac_mechanism_at(address, soon < deadline ? soon : deadline);
    if (mechanism == TAC_WITH_KEYS && !keys->present)
        return TAC_FAIL(error, TACTUS_UNAUTHORIZED,
                        "the executive at %s admits only federates with a key: name yours in "
                        "TACTUS_KEY_FILE, and the executive's in TACTUS_EXECUTIVE_KEY_FILE",
                        address->endpoint);
    if (mechanism == TAC_WITHOUT_KEYS && keys->present)
        return TAC_FAIL(error, TACTUS_UNAUTHORIZED,
                        "the executive at %s has no key, and a federate that has one does not "
                        "connect unencrypted: start the executive with --key, or unset "
                        "TACTUS_KEY_FILE",
                        address->endpoint);
    /* The executive may have come up only since the break, so it takes a second one. One that is
     * out of descriptors breaks off handshakes too, so it takes more while there is time. */
    enum { CONVINCING_BREAKS = 8 };
    if (mechanism == TAC_WITH_KEYS)
        self->breaks++;
    else if (!tac_deadline_passed(deadline))
        self->breaks = 0;
    return self->breaks < CONVINCING_BREAKS ? TACTUS_TIMED_OUT : blame_key(address, keys, error);
}

static bool dial(dealer *self, const tac_address *address, const tac_keys *keys)
{
    enum {
        EVENTS = ZMQ_EVENT_CONNECT_DELAYED | ZMQ_EVENT_CONNECTED | ZMQ_EVENT_HANDSHAKE_SUCCEEDED |
                 ZMQ_EVENT_HANDSHAKE_FAILED_AUTH | ZMQ_EVENT_CLOSED | ZMQ_EVENT_DISCONNECTED
    };
    if (!tac_socket_open(&self->socket, self->context, ZMQ_DEALER, EVENTS, address))
        return false;
    tac_socket_ping(&self->socket, PING_INTERVAL);
    return tac_has_descriptors(1) &&
           (!keys->present || tac_curve_aim(&self->socket, &keys->own, &keys->executive)) &&
           zmq_connect(self->socket.handle, address->endpoint) == 0;
}

static tactus_status lack_means(const tac_address *address, tac_error *error)
{
    return TAC_FAIL(error, TACTUS_SYSTEM_ERROR, "cannot open a socket to %s: %s", address->endpoint,
                    TAC_EXPLAIN(errno));
}

/* ZeroMQ copies its options when it connects, so reconnection cannot be turned off afterwards. It
 * is off from the start, and each attempt has a socket of its own. */
static tactus_status attempt(dealer *self, const tac_address *address, const tac_keys *keys,
                             int64_t deadline, tac_error *error)
{
    bool dialled = dial(self, address, keys);
    int outcome = dialled ? await_handshake(self, deadline) : 0;
    if (outcome == ZMQ_EVENT_HANDSHAKE_SUCCEEDED)
        return TACTUS_OK;
    /* Another thread may have taken the last descriptor, and a question about keys needs one. */
    if (!dialled || !tac_has_descriptors(1))
        return lack_means(address, error);
    tac_socket_close(&self->socket);
    if (outcome == ZMQ_EVENT_HANDSHAKE_FAILED_AUTH)
        return TAC_FAIL(error, TACTUS_UNAUTHORIZED,
                        "the executive at %s does not allow the public key %s: add this "
                        "federate's NAME.pub to the file that its --allow names",
                        address->endpoint,
                        tac_key_format(&keys->own.public_key, (char[TAC_KEY_TEXT_SIZE]){0}));
    return outcome == ZMQ_EVENT_DISCONNECTED ? explain_break(self, address, keys, deadline, error)
                                             : TACTUS_TIMED_OUT;
}

tactus_status tac_dealer_connect(const tac_address *address, const tac_keys *keys, int64_t deadline,
                                 tac_link **link, tac_error *error)
{
    enum { LONGEST_PAUSE_MILLISECONDS = 100 };
    void *context = tac_context_new();
    if (!context)
        return lack_means(address, error);
    dealer *self = TAC_NEW(dealer);
    self->context = context;
    zmq_msg_init(&self->message);
    int64_t least = tac_deadline_after(FIRST_ATTEMPT_SECONDS);
    least = least > deadline ? least : deadline;
    tactus_status status = attempt(self, address, keys, least, error);
    if (self->breaks)
        status = attempt(self, address, keys, least, error);
    for (int pause = 5; status == TACTUS_TIMED_OUT && !tac_deadline_passed(deadline);) {
        int left = tac_milliseconds_until(deadline);
        poll(NULL, 0, left >= 0 && left < pause ? left : pause);
        pause = pause * 2 < LONGEST_PAUSE_MILLISECONDS ? pause * 2 : LONGEST_PAUSE_MILLISECONDS;
        status = attempt(self, address, keys, deadline, error);
    }
    if (status == TACTUS_TIMED_OUT && self->breaks >= 2)
        status = blame_key(address, keys, error);
    if (status != TACTUS_OK) {
        dealer_close(&self->link);
        return status;
    }
    read_monitor(self); /* its descriptor works only after an EAGAIN */
    self->link = (tac_link){&DEALER_OPERATIONS,
                            TACTUS_LINK_TCP,
                            NULL,
                            {self->socket.descriptor, self->socket.monitor_descriptor}};
    *link = &self->link;
    return TACTUS_OK;
}
