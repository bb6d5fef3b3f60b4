/* A DEALER listens under the federate's identity, and one ROUTER connects to all its receivers.
 * Each route runs one way, so that no socket is shared between sending and waiting. A ZeroMQ
 * message is one or more pairs of parts: a label and its body. */
#include "link/tcp/mesh.h"

#include "base/clock.h"
#include "link/shortage.h"
#include "link/tcp/curve.h"

#include <poll.h>
#include <pthread.h>
#include <stdio.h>
#include <sys/epoll.h>
#include <unistd.h>

enum { CONNECT_MILLISECONDS = 2000, LARGEST_COPIED = 512, IDENTITY_SIZE = 128 };
enum { LARGEST_POSTED = 4 << 10, MOST_POSTED = 256, LEAST_LENT = 64 << 10 };

tac_parcel *tac_parcel_new(uint64_t sequence, size_t capacity)
{
    tac_parcel *parcel = TAC_NEW(tac_parcel);
    atomic_init(&parcel->holders, 1);
    parcel->sequence = sequence;
    tac_buffer_reserve(&parcel->bytes, capacity);
    return parcel;
}

tac_parcel *tac_parcel_hold(tac_parcel *parcel)
{
    atomic_fetch_add_explicit(&parcel->holders, 1, memory_order_relaxed);
    return parcel;
}

void tac_parcel_release(tac_parcel *parcel)
{
    if (atomic_fetch_sub_explicit(&parcel->holders, 1, memory_order_acq_rel) == 1) {
        tac_buffer_release(&parcel->bytes);
        free(parcel);
    }
}

typedef struct route {
    uint32_t peer;
    int event; /* the last that the monitor gave */
    tac_address address;
} route;

typedef struct posting {
    uint32_t peer;
    size_t label_start, label_size; /* in `labels` */
    tac_parcel *parcel;             /* null once it has left */
} posting;

typedef struct zeromq_loan {
    tac_loan loan;
    zmq_msg_t message;
} zeromq_loan;

typedef struct zeromq_mesh {
    tac_mesh mesh;
    void *context;
    tac_socket in, out;
    pthread_mutex_t sending; /* guards `out`, but not its monitor */
    TAC_VECTOR(route) routes;
    TAC_VECTOR(posting) posted;
    tac_buffer labels;
    zmq_msg_t label, message;
    /* Whether `in`, or the monitor, may have something. Asking ZeroMQ takes two system calls each.
     */
    bool in_stirred, monitor_stirred;
    size_t spared_size; /* see spare_the_heap */
    tac_keys keys;
    tac_gate *gate;
    tac_address address;
    tac_error obstacle; /* why the last route could not be opened */
    char published[sizeof(((tac_address *)0)->endpoint) + TAC_KEY_TEXT_SIZE];
    char key[IDENTITY_SIZE - sizeof(uint32_t) - 1];
} zeromq_mesh;

static size_t make_identity(const zeromq_mesh *self, uint32_t handle, char identity[IDENTITY_SIZE])
{
    size_t size = strlen(self->key);
    uint32_t big_endian = htobe32(handle);
    identity[0] = 'T'; /* ZeroMQ keeps those that start with zero */
    memcpy(identity + 1, self->key, size);
    memcpy(identity + 1 + size, &big_endian, sizeof big_endian);
    return 1 + size + sizeof big_endian;
}

static void release_parcel(void *data, void *parcel)
{
    (void)data;
    tac_parcel_release(parcel);
}

/* glibc gives the top of its heap back once twice the largest block that it has ever unmapped is
 * free there. A window of large bodies is more than that, so each would be written to fresh pages,
 * at a third of the speed. Freeing one untouched block of the window's size moves that limit. */
static void spare_the_heap(zeromq_mesh *self, size_t body_size)
{
    enum { WINDOW_AND_SLACK = 8 << 20, LARGEST_COUNTED = 31 << 20 };
    if (body_size < LEAST_LENT || body_size <= self->spared_size)
        return;
    size_t size = WINDOW_AND_SLACK + 2 * body_size;
    void *volatile block = malloc(size < LARGEST_COUNTED ? size : LARGEST_COUNTED);
    free(block);
    self->spared_size = 2 * body_size;
}

static bool send_parcel(void *handle, tac_parcel *parcel, int flags)
{
    tactus_bytes bytes = tac_buffer_bytes(&parcel->bytes);
    if (bytes.size <= LARGEST_COPIED)
        return tac_send_part(handle, bytes, flags);
    zmq_msg_t message;
    if (zmq_msg_init_data(&message, parcel->bytes.data, bytes.size, release_parcel, parcel))
        abort(); /* out of memory, between the parts of a message */
    tac_parcel_hold(parcel);
    return tac_send_message(handle, &message, flags);
}

/* With no parcel it sends a probe, which the receiver skips. */
static bool mesh_send(tac_mesh *mesh, uint32_t peer, tactus_bytes label, tac_parcel *parcel)
{
    zeromq_mesh *self = (zeromq_mesh *)mesh;
    char identity[IDENTITY_SIZE];
    size_t size = make_identity(self, peer, identity);
    void *handle = self->out.handle;
    pthread_mutex_lock(&self->sending);
    bool sent = tac_send_part(handle, (tactus_bytes){identity, size}, ZMQ_SNDMORE) &&
                tac_send_part(handle, label, parcel ? ZMQ_SNDMORE : 0) &&
                (!parcel || send_parcel(handle, parcel, 0));
    pthread_mutex_unlock(&self->sending);
    return sent;
}

/* Sends, as one message, all that is posted for the peer of the posting at `first`. */
static void send_posted(zeromq_mesh *self, size_t first)
{
    posting *items = self->posted.items;
    uint32_t peer = items[first].peer;
    char identity[IDENTITY_SIZE];
    void *handle = self->out.handle;
    bool open = tac_send_part(handle, (tactus_bytes){identity, make_identity(self, peer, identity)},
                              ZMQ_SNDMORE);
    for (size_t at = first, next; at < self->posted.count; at = next) {
        for (next = at + 1; next < self->posted.count && items[next].peer != peer;)
            next++;
        tactus_bytes label = {self->labels.data + items[at].label_start, items[at].label_size};
        open = open && tac_send_part(handle, label, ZMQ_SNDMORE) &&
               send_parcel(handle, items[at].parcel, next < self->posted.count ? ZMQ_SNDMORE : 0);
        tac_parcel_release(items[at].parcel);
        items[at].parcel = NULL;
    }
}

static void mesh_flush(tac_mesh *mesh)
{
    zeromq_mesh *self = (zeromq_mesh *)mesh;
    if (self->posted.count == 0)
        return;
    pthread_mutex_lock(&self->sending);
    for (size_t i = 0; i < self->posted.count; i++)
        if (self->posted.items[i].parcel)
            send_posted(self, i);
    pthread_mutex_unlock(&self->sending);
    self->posted.count = 0;
    tac_buffer_clear(&self->labels);
}

static bool mesh_post(tac_mesh *mesh, uint32_t peer, tactus_bytes label, tac_parcel *parcel)
{
    zeromq_mesh *self = (zeromq_mesh *)mesh;
    spare_the_heap(self, parcel->bytes.size);
    if (parcel->bytes.size > LARGEST_POSTED)
        return mesh_send(mesh, peer, label, parcel);
    TAC_PUSH(self->posted, (posting){peer, self->labels.size, label.size, tac_parcel_hold(parcel)});
    tac_buffer_append(&self->labels, label.data, label.size);
    if (self->posted.count >= MOST_POSTED)
        mesh_flush(mesh);
    return true;
}

static route *find_endpoint(const zeromq_mesh *self, const char *endpoint)
{
    for (size_t i = 0; i < self->routes.count; i++)
        if (strcmp(self->routes.items[i].address.endpoint, endpoint) == 0)
            return &self->routes.items[i];
    return NULL;
}

static void read_monitor(zeromq_mesh *self)
{
    for (tac_socket_event event; tac_socket_next_event(&self->out, &event);) {
        route *found = find_endpoint(self, event.endpoint);
        if (found)
            found->event = event.kind;
    }
    self->monitor_stirred = false;
}

static void mesh_forget(tac_mesh *mesh, uint32_t peer)
{
    zeromq_mesh *self = (zeromq_mesh *)mesh;
    for (size_t i = self->routes.count; i-- > 0;) {
        if (self->routes.items[i].peer != peer)
            continue;
        pthread_mutex_lock(&self->sending);
        zmq_disconnect(self->out.handle, self->routes.items[i].address.endpoint);
        pthread_mutex_unlock(&self->sending);
        TAC_REMOVE(self->routes, i);
    }
}

/* The handshake is between ZeroMQ's threads, so it does not wait for the peer's own code. */
static const char *await_peer(zeromq_mesh *self, const route *fresh)
{
    int64_t deadline = tac_clock() + CONNECT_MILLISECONDS * TAC_MILLISECOND;
    for (read_monitor(self); !fresh->event && !tac_deadline_passed(deadline); read_monitor(self)) {
        struct pollfd item = {self->out.monitor_descriptor, POLLIN, 0};
        poll(&item, 1, tac_milliseconds_until(deadline));
    }
    if (fresh->event != ZMQ_EVENT_HANDSHAKE_SUCCEEDED)
        return fresh->event ? "the connection was refused" : "nothing answers";
    pthread_mutex_lock(&self->sending);
    tac_socket_has_input(&self->out); /* makes the socket take in the peer's identity */
    pthread_mutex_unlock(&self->sending);
    return mesh_send(&self->mesh, fresh->peer, (tactus_bytes){"", 0}, NULL)
               ? NULL
               : "another program answers";
}

static bool read_address(const zeromq_mesh *self, const char *text, tac_address *address,
                         tac_key *key)
{
    const char *mark = strchrnul(text, '#');
    char *endpoint = tac_copy_bytes(text, (size_t)(mark - text));
    tac_error error;
    bool valid = tac_address_resolve(endpoint, address, &error) == TACTUS_OK;
    free(endpoint);
    return valid &&
           (!self->keys.present || (*mark && tac_key_parse(tac_text_bytes(mark + 1), key)));
}

static const char *mesh_connect(tac_mesh *mesh, uint32_t peer, const char *address)
{
    zeromq_mesh *self = (zeromq_mesh *)mesh;
    route fresh = {.peer = peer};
    tac_key key;
    if (!tac_has_descriptors(1)) /* ZeroMQ's thread would say nothing */
        return tac_explain_failure(errno, &self->obstacle);
    if (!read_address(self, address, &fresh.address, &key))
        return "its address is not valid";
    read_monitor(self);
    if (find_endpoint(self, fresh.address.endpoint))
        return "another federate has that address";
    pthread_mutex_lock(&self->sending);
    tac_socket_set(&self->out, ZMQ_IPV6, fresh.address.host[0] == '[');
    bool failed = (self->keys.present && !tac_curve_aim(&self->out, &self->keys.own, &key)) ||
                  zmq_connect(self->out.handle, fresh.address.endpoint);
    pthread_mutex_unlock(&self->sending);
    if (failed)
        return zmq_strerror(errno);
    TAC_PUSH(self->routes, fresh);
    const char *fault = await_peer(self, &self->routes.items[self->routes.count - 1]);
    if (fault)
        mesh_forget(mesh, peer);
    return fault;
}

/* ZeroMQ's thread would retry the accept for ever, at full speed. Unbinding also ends the routes
 * that lead here, whose senders then relay what is unacknowledged. */
static void stop_listening(zeromq_mesh *self)
{
    self->mesh.deafness = errno;
    epoll_ctl(self->mesh.descriptor, EPOLL_CTL_DEL, self->in.listener, NULL);
    self->in.listener = -1;
    zmq_unbind(self->in.handle, self->address.endpoint);
    self->in_stirred = true;
}

static void look(zeromq_mesh *self)
{
    struct pollfd items[] = {{self->in.descriptor, POLLIN, 0},
                             {self->out.monitor_descriptor, POLLIN, 0},
                             {self->in.listener, POLLIN, 0}};
    bool unsure = poll(items, TAC_COUNT(items), 0) < 0;
    self->in_stirred = unsure || items[0].revents;
    self->monitor_stirred |= unsure || items[1].revents;
    if (items[2].revents && !tac_has_descriptors(1))
        stop_listening(self);
}

static bool mesh_receive(tac_mesh *mesh, tactus_bytes *label, tactus_bytes *message)
{
    zeromq_mesh *self = (zeromq_mesh *)mesh;
    if (!self->in_stirred)
        look(self);
    while (self->in_stirred && tac_socket_receive(&self->in, &self->label)) {
        if (!zmq_msg_more(&self->label) || !tac_socket_receive(&self->in, &self->message))
            continue;
        *label = (tactus_bytes){zmq_msg_data(&self->label), zmq_msg_size(&self->label)};
        *message = (tactus_bytes){zmq_msg_data(&self->message), zmq_msg_size(&self->message)};
        spare_the_heap(self, message->size);
        return true;
    }
    self->in_stirred = false;
    return false;
}

static void end_loan(tac_loan *loan)
{
    zmq_msg_close(&((zeromq_loan *)loan)->message);
    free(loan);
}

static tac_loan *mesh_borrow(tac_mesh *mesh, tactus_bytes message)
{
    zeromq_mesh *self = (zeromq_mesh *)mesh;
    if (message.size < LEAST_LENT || message.data != zmq_msg_data(&self->message))
        return NULL;
    zeromq_loan *lent = TAC_NEW(zeromq_loan);
    lent->loan = (tac_loan){end_loan, message.size};
    zmq_msg_init(&lent->message);
    zmq_msg_move(&lent->message, &self->message);
    return &lent->loan;
}

static uint32_t mesh_next_broken(tac_mesh *mesh)
{
    zeromq_mesh *self = (zeromq_mesh *)mesh;
    if (self->monitor_stirred)
        read_monitor(self);
    for (size_t i = 0; i < self->routes.count; i++) {
        uint32_t peer = self->routes.items[i].peer;
        if (self->routes.items[i].event != ZMQ_EVENT_HANDSHAKE_SUCCEEDED) {
            mesh_forget(mesh, peer);
            return peer;
        }
    }
    return 0;
}

static bool mesh_is_quiet(tac_mesh *mesh)
{
    zeromq_mesh *self = (zeromq_mesh *)mesh;
    /* Opening one route reads the monitor, which may have told of the end of another. */
    for (size_t i = 0; i < self->routes.count; i++)
        if (self->routes.items[i].event != ZMQ_EVENT_HANDSHAKE_SUCCEEDED)
            return false;
    self->in_stirred = tac_socket_has_input(&self->in);
    return !self->in_stirred;
}

static void mesh_close(tac_mesh *mesh)
{
    zeromq_mesh *self = (zeromq_mesh *)mesh;
    mesh_flush(mesh);
    TAC_RELEASE(self->posted);
    tac_buffer_release(&self->labels);
    zmq_msg_close(&self->label);
    zmq_msg_close(&self->message);
    close(mesh->descriptor);
    tac_socket_close(&self->in);
    tac_socket_close(&self->out);
    tac_context_end(self->context);
    tac_gate_free(self->gate);
    explicit_bzero(&self->keys, sizeof self->keys);
    pthread_mutex_destroy(&self->sending);
    TAC_RELEASE(self->routes);
    free(self);
}

static const tac_mesh_operations OPERATIONS = {
    mesh_connect, mesh_forget, mesh_send,        mesh_post,     mesh_flush,
    mesh_receive, mesh_borrow, mesh_next_broken, mesh_is_quiet, mesh_close};

static bool open_sockets(zeromq_mesh *self, const tac_terms *terms, uint32_t handle,
                         int64_t largest_body)
{
    enum { EVENTS = ZMQ_EVENT_HANDSHAKE_SUCCEEDED | ZMQ_EVENT_CLOSED | ZMQ_EVENT_DISCONNECTED };
    if (!(self->context = tac_context_new()) ||
        (self->mesh.descriptor = epoll_create1(EPOLL_CLOEXEC)) < 0 ||
        !tac_socket_open(&self->in, self->context, ZMQ_DEALER, 0, &self->address) ||
        !tac_socket_open(&self->out, self->context, ZMQ_ROUTER, EVENTS, &self->address))
        return false;
    char identity[IDENTITY_SIZE];
    zmq_setsockopt(self->in.handle, ZMQ_ROUTING_ID, identity,
                   make_identity(self, handle, identity));
    tac_socket_set(&self->out, ZMQ_ROUTER_MANDATORY, 1);
    tac_socket_set(&self->out, ZMQ_RCVHWM, 1); /* nothing should come back, and nothing is read */
    /* A route whose bytes go unacknowledged for so long breaks, and its bodies are relayed. */
    tac_socket_set(&self->out, ZMQ_TCP_MAXRT, (int)(terms->silence / TAC_MILLISECOND));
    if (terms->keys.present) {
        self->gate = tac_gate_open(self->context, &self->in, &terms->keys.own,
                                   tac_buffer_bytes(&terms->allowed));
        if (!self->gate)
            return false;
    }
    struct epoll_event event = {.events = EPOLLIN};
    return tac_socket_listen(&self->in, &self->address, largest_body) &&
           epoll_ctl(self->mesh.descriptor, EPOLL_CTL_ADD, self->in.listener, &event) == 0 &&
           epoll_ctl(self->mesh.descriptor, EPOLL_CTL_ADD, self->in.descriptor, &event) == 0 &&
           epoll_ctl(self->mesh.descriptor, EPOLL_CTL_ADD, self->out.monitor_descriptor, &event) ==
               0;
}

tactus_status tac_mesh_open(const tac_address *address, const tac_terms *terms, const char *key,
                            uint32_t handle, int64_t largest_body, tac_mesh **mesh,
                            tac_error *error)
{
    if (!tac_terms_let_listen(terms, address))
        return TAC_FAIL(error, TACTUS_CONNECTION_FAILED,
                        "%s is beyond loopback, and the executive has neither keys nor --insecure",
                        address->host);
    zeromq_mesh *self = TAC_NEW(zeromq_mesh);
    self->mesh = (tac_mesh){&OPERATIONS, self->published, -1};
    self->address = *address;
    self->keys = terms->keys;
    self->in_stirred = self->monitor_stirred = true;
    (void)snprintf(self->key, sizeof self->key, "%s", key);
    pthread_mutex_init(&self->sending, NULL);
    zmq_msg_init(&self->label);
    zmq_msg_init(&self->message);
    if (!open_sockets(self, terms, handle, largest_body)) {
        tac_error_set(error, "cannot listen on %s: %s", address->endpoint, TAC_EXPLAIN(errno));
        mesh_close(&self->mesh);
        return TACTUS_CONNECTION_FAILED;
    }
    char own[TAC_KEY_TEXT_SIZE];
    (void)snprintf(self->published, sizeof self->published, "%s%s%s", self->address.endpoint,
                   self->gate ? "#" : "",
                   self->gate ? tac_key_format(&self->keys.own.public_key, own) : "");
    *mesh = &self->mesh;
    return TACTUS_OK;
}
