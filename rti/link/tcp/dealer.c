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

/* A context has five descriptors and two threads, so a process's federates share one. */
typedef struct shared_context {
    void *handle;
    unsigned users;
    pid_t process;
} shared_context;

/* Guarded, with the counts of users, by the claim of link/shortage.h. */
static shared_context *newest_context;

typedef struct dealer {
    tac_link link;
    shared_context *context;
    tac_socket socket;
    zmq_msg_t message;
    uint32_t sent, received;
    int connection; /* ZeroMQ's TCP descriptor, which it closes when it likes */
    int duplicate;  /* of that, for the pulse; -1 if it had ended by then */
    tac_pulse *pulse;
    int breaks; /* of handshakes in a row, with an executive that takes keys */
} dealer;

/* Returns null with errno set. */
static shared_context *take_context(void)
{
    enum { MOST_USERS = 256 }; /* it has room for 1023 sockets, and connecting takes three */
    tac_claim_room(0, 0);
    shared_context *context = newest_context;
    bool fits = context && context->process == getpid() && context->users < MOST_USERS;
    if (fits)
        context->users++;
    tac_end_claim();
    if (fits)
        return context;
    void *handle = tac_context_new();
    if (!handle)
        return NULL;
    context = TAC_NEW(shared_context);
    *context = (shared_context){handle, 1, getpid()};
    tac_claim_room(0, 0);
    newest_context = context;
    tac_end_claim();
    return context;
}

static void leave_context(shared_context *context)
{
    tac_claim_room(0, 0);
    bool last = --context->users == 0;
    if (last && newest_context == context)
        newest_context = NULL;
    tac_end_claim();
    if (!last)
        return;
    tac_context_end(context->handle);
    free(context);
}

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

/* With no high-water mark and no reconnection, the socket is writable until its connection ends. */
static bool dealer_receive(tac_link *link, tactus_bytes *batch)
{
    dealer *self = (dealer *)link;
    while (!tac_socket_receive(&self->socket, &self->message)) {
        int events = tac_socket_events(&self->socket);
        if (events == 0)
            link->lost = tac_pulse_verdict(self->pulse);
        if (!(events & ZMQ_POLLIN))
            return false;
    }
    if (tac_socket_unwrap(&self->message, self->received++, batch))
        return true;
    link->lost = "a batch of frames is missing or damaged";
    return false;
}

static bool dealer_wait(tac_link *link, int64_t deadline, int other)
{
    struct pollfd items[] = {{((dealer *)link)->socket.descriptor, POLLIN, 0}, {other, POLLIN, 0}};
    return poll(items, TAC_COUNT(items), tac_milliseconds_until(deadline)) > 0 ||
           !tac_deadline_passed(deadline);
}

static bool dealer_arm(tac_link *link)
{
    return tac_socket_events(&((dealer *)link)->socket) == ZMQ_POLLOUT;
}

static void dealer_close(tac_link *link)
{
    dealer *self = (dealer *)link;
    tac_pulse_stop(self->pulse);
    if (self->duplicate >= 0)
        close(self->duplicate);
    zmq_msg_close(&self->message);
    tac_socket_close(&self->socket);
    leave_context(self->context);
    free(self);
}

static bool dealer_keep_pulse(tac_link *link, int64_t silence)
{
    dealer *self = (dealer *)link;
    if (self->duplicate >= 0)
        self->pulse = tac_pulse_start(self->duplicate, (tac_heart){0}, silence);
    return self->pulse || self->duplicate < 0;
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
    if (!tac_socket_open(&self->socket, self->context->handle, ZMQ_DEALER, EVENTS, address))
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

/* An end is reported before its descriptor closes, so with none the duplicate is the right one.
 * The monitor, which has two descriptors, is then of no more use. */
static bool take_hold(dealer *self)
{
    self->duplicate = fcntl(self->connection, F_DUPFD_CLOEXEC, 0);
    int failure = errno;
    bool ended = tac_socket_next_event(&self->socket, &(tac_socket_event){0});
    if (ended && self->duplicate >= 0) {
        close(self->duplicate);
        self->duplicate = -1;
    }
    tac_socket_close_monitor(&self->socket);
    errno = failure;
    return ended || self->duplicate >= 0;
}

/* ZeroMQ copies its options when it connects, so reconnection cannot be turned off afterwards. It
 * is off from the start, and each attempt has a socket of its own. */
static tactus_status attempt(dealer *self, const tac_address *address, const tac_keys *keys,
                             int64_t deadline, tac_error *error)
{
    bool dialled = dial(self, address, keys);
    int outcome = dialled ? await_handshake(self, deadline) : 0;
    if (outcome == ZMQ_EVENT_HANDSHAKE_SUCCEEDED)
        return take_hold(self) ? TACTUS_OK : lack_means(address, error);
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
    shared_context *context = take_context();
    if (!context)
        return lack_means(address, error);
    dealer *self = TAC_NEW(dealer);
    self->context = context;
    self->duplicate = -1;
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
    self->link =
        (tac_link){&DEALER_OPERATIONS, TACTUS_LINK_ZEROMQ, NULL, {self->socket.descriptor, -1}};
    *link = &self->link;
    return TACTUS_OK;
}
