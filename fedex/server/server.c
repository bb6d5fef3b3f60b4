#include "server/server.h"

#include "server/disk_threads.h"
#include "core/fedex.h"
#include "link/shm/local.h"
#include "link/shm/patience.h"
#include "link/shortage.h"
#include "link/tcp/router.h"
#include "server/loop_calls.h"
#include "wire/frames.h"

#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <unistd.h>

/* While rings keep the loop awake, the descriptors get one look in so many turns. The clock gets
 * a glance more often, since turns can be long and a heartbeat must not be late. */
enum { TURNS_PER_LOOK = 256, TURNS_PER_GLANCE = 16, EVENTS_PER_LOOK = 64 };
/* Strangers must not be able to fill the log. */
enum { REFUSALS_PER_SECOND = 10 };
enum { WATCHES_PER_STALL = 4 };

typedef struct connection {
    tac_channel channel; /* unless it is remote */
    tac_remote *remote;
    tac_session *session;
    tac_server *server;
    tac_silence silence;
} connection;

typedef TAC_VECTOR(connection *) connections;

struct tac_server {
    tac_fedex *fedex;
    tac_router *router;
    connections local, remote;
    bool router_stirred; /* its descriptor is no guide until it has been read to the end */
    atomic_bool stopping;
    /* The addresses of these four tell their events from those of connections. */
    int listener, stopper, router_source, monitor_source;
    int epoll;
    int spare; /* for tac_local_accept */
    tac_loop_calls loop_calls;
    tac_disk_threads *disk_threads;
    bool observes;
    int64_t silence, next_beat;
    int64_t stall_warning, next_watch;
    int64_t refusals_second;
    unsigned refusals;
    tac_log log;
    tactus_limits limits;
};

static bool watch(const tac_server *server, int descriptor, uint32_t events, void *source)
{
    struct epoll_event event = {.events = events, .data.ptr = source};
    return epoll_ctl(server->epoll, EPOLL_CTL_ADD, descriptor, &event) == 0;
}

static void free_connection(connection *self)
{
    connections *list = self->remote ? &self->server->remote : &self->server->local;
    for (size_t i = list->count; i-- > 0;)
        if (list->items[i] == self)
            TAC_REMOVE(*list, i);
    if (!self->remote) {
        /* A child between fork and exec may hold a copy, which would keep the events coming. */
        epoll_ctl(self->server->epoll, EPOLL_CTL_DEL, self->channel.socket, NULL);
        tac_channel_close(&self->channel);
    }
    free(self);
}

/* A closing frame that the ring has no room for would be lost with the backlog. */
static void pass_on_reason(tac_channel *channel, tactus_bytes batch)
{
    tac_reader reader = tac_reader_of(batch);
    for (tac_frame frame; reader.left && tac_read_frame(&reader, &frame);)
        if (frame.type == TAC_FRAME_CLOSE)
            tac_channel_bid_farewell(channel, frame.close.reason);
}

static void output(void *target, tactus_bytes batch, bool last)
{
    connection *self = target;
    if (self->remote) {
        tac_router_send(self->server->router, self->remote, batch);
        self->server->router_stirred = true;
    } else {
        tac_channel_send(&self->channel, batch);
    }
    if (last && self->remote)
        tac_router_drop(self->server->router, self->remote);
    else if (last)
        pass_on_reason(&self->channel, batch);
    if (last)
        free_connection(self);
}

static void end_connection(void *target, const char *fault)
{
    connection *self = target;
    if (fault && !self->remote)
        tac_channel_bid_farewell(&self->channel, tac_text_bytes(fault));
    tac_fedex_close(self->session, fault);
    free_connection(self);
}

static void *open_remote(void *context, tac_remote *remote)
{
    connection *self = TAC_NEW(connection);
    self->server = context;
    self->remote = remote;
    self->session = tac_fedex_open(self->server->fedex, self, TACTUS_LINK_TCP);
    TAC_PUSH(self->server->remote, self);
    return self;
}

static void take_batch(void *target, tactus_bytes batch)
{
    tac_fedex_receive(((connection *)target)->session, batch);
}

static void log_refusal(void *context, const char *reason)
{
    tac_server *server = context;
    int64_t second = tac_clock() / TAC_SECOND;
    server->refusals = second == server->refusals_second ? server->refusals + 1 : 1;
    server->refusals_second = second;
    if (server->refusals <= REFUSALS_PER_SECOND)
        tac_log_line(server->log, TACTUS_LOG_WARNING, "refused a connection: %s", reason);
}

static void accept_local(tac_server *server)
{
    for (;;) {
        tac_channel channel;
        int failure = tac_local_accept(server->listener, &server->spare, &channel,
                                       tac_largest_batch(&server->limits));
        if (failure && failure != EAGAIN && failure != EPIPE)
            tac_log_line(server->log, TACTUS_LOG_WARNING, "refused a shared-memory link: %s",
                         failure == EACCES ? "the federate runs as another user"
                                           : TAC_EXPLAIN(failure));
        if (channel.socket < 0)
            return;
        if (failure)
            continue; /* the listener will not tell again of those that wait behind this one */
        connection *self = TAC_NEW(connection);
        *self = (connection){.channel = channel, .server = server};
        self->session = tac_fedex_open(server->fedex, self, TACTUS_LINK_SHARED_MEMORY);
        TAC_PUSH(server->local, self);
        if (!watch(server, channel.socket, EPOLLIN, self))
            end_connection(self, "the executive cannot watch another descriptor");
    }
}

/* Takes at most one ring's worth, so that a flood cannot starve the others. Returns how many
 * batches that was. */
static size_t serve_channel(connection *self)
{
    size_t count = 0;
    if (self->channel.backlog.size)
        tac_channel_push(&self->channel);
    if (tac_channel_pull(&self->channel))
        for (tactus_bytes batch; tac_channel_next(&self->channel, &batch); count++)
            tac_fedex_receive(self->session, batch);
    return count;
}

/* Returns how many batches it took. A channel that only moved a piece of one counts as one. */
static size_t serve_channels(tac_server *server)
{
    size_t served = 0;
    for (size_t i = server->local.count; i-- > 0;) {
        connection *self = server->local.items[i];
        if (!tac_channel_has_work(&self->channel))
            continue;
        size_t batches = serve_channel(self);
        served += batches ? batches : 1;
        if (self->channel.broken)
            end_connection(self, self->channel.broken);
    }
    return served;
}

static void handle_event(tac_server *server, void *source)
{
    if (source == &server->listener) {
        accept_local(server);
    } else if (source == &server->router_source) {
        server->router_stirred = true;
    } else if (source == &server->monitor_source) {
        tac_router_tend(server->router);
        server->router_stirred = true;
    } else if (source == &server->loop_calls) {
        tac_loop_calls_attend(&server->loop_calls, true);
    } else if (source != &server->stopper) {
        connection *self = source;
        if (!tac_channel_answer(&self->channel, false)) {
            serve_channel(self); /* what it wrote before it went still counts */
            end_connection(self, NULL);
        }
    }
}

static void drop_silent(connection *self)
{
    char *fault = tac_format("no heartbeat has come from it for %g s: it is frozen, or the network "
                             "is cut (`--heartbeat 0` lets a federate sit in a debugger)",
                             (double)self->server->silence / TAC_SECOND);
    tac_router *router = self->server->router;
    tac_remote *remote = self->remote;
    end_connection(self, fault);
    if (remote)
        tac_router_drop(router, remote);
    free(fault);
}

static void take_pulses(const connections *list)
{
    for (size_t i = list->count; i-- > 0;) {
        connection *self = list->items[i];
        uint64_t signs = self->remote ? tac_remote_signs(self->remote)
                                      : tac_heart_beat(tac_channel_heart(&self->channel));
        if (tac_is_silent(&self->silence, signs))
            drop_silent(self);
    }
}

/* With nobody connected there is nothing to wake for. */
static int64_t next_chore(const tac_server *server)
{
    if (server->local.count + server->remote.count == 0)
        return TAC_NO_DEADLINE;
    int64_t next = server->next_beat < server->next_watch ? server->next_beat : server->next_watch;
    int64_t report = tac_fedex_next_report(server->fedex);
    return report < next ? report : next;
}

static void do_chores(tac_server *server)
{
    if (tac_deadline_passed(server->next_beat)) {
        take_pulses(&server->local);
        take_pulses(&server->remote);
        server->next_beat = tac_clock() + server->silence / TAC_BEATS;
    }
    if (tac_deadline_passed(tac_fedex_next_report(server->fedex)))
        tac_fedex_report(server->fedex, tac_clock());
    if (tac_deadline_passed(server->next_watch)) {
        tac_fedex_watch_stalls(server->fedex, tac_clock(), server->stall_warning);
        server->next_watch = tac_clock() + server->stall_warning / WATCHES_PER_STALL;
    }
}

/* Returns whether anything happened. */
static bool look(tac_server *server, bool sleep)
{
    struct epoll_event events[EVENTS_PER_LOOK];
    int64_t deadline = tac_router_deadline(server->router);
    if (next_chore(server) < deadline)
        deadline = next_chore(server);
    int count = epoll_wait(server->epoll, events, EVENTS_PER_LOOK,
                           sleep ? tac_milliseconds_until(deadline) : 0);
    for (int i = 0; i < count; i++)
        handle_event(server, events[i].data.ptr);
    if (!tac_deadline_passed(deadline))
        return count > 0;
    handle_event(server, &server->monitor_source);
    do_chores(server);
    return true;
}

static void sleep_until_work(tac_server *server)
{
    bool idle = true;
    for (size_t i = 0; i < server->local.count && idle; i++)
        idle = tac_channel_arm(&server->local.items[i]->channel);
    if (idle)
        look(server, true);
    for (size_t i = 0; i < server->local.count; i++)
        tac_channel_disarm(&server->local.items[i]->channel);
}

void tac_server_run(tac_server *server)
{
    tac_patience patience = {0};
    tac_rest rest = {0};
    tac_loop_calls_attend(&server->loop_calls, true);
    for (unsigned turn = 0; !atomic_load_explicit(&server->stopping, memory_order_relaxed);
         turn++) {
        size_t served = serve_channels(server);
        bool worked = served;
        if (served && patience.last)
            tac_waited(&rest, patience.last, served);
        if (turn % TURNS_PER_LOOK == 0 || (server->remote.count && server->local.count) ||
            (turn % TURNS_PER_GLANCE == 0 && tac_deadline_passed(next_chore(server))))
            worked |= look(server, false);
        if (server->router_stirred) {
            server->router_stirred = tac_router_receive(server->router);
            worked |= server->router_stirred;
        }
        if (worked) {
            patience = (tac_patience){0};
        } else if (server->local.count && tac_rests(&rest)) {
            patience.last = tac_clock();
            sleep_until_work(server);
        } else if (server->local.count && tac_yield(&patience, TAC_EXECUTIVE_SWITCHES)) {
            continue;
        } else {
            sleep_until_work(server);
        }
        tac_fedex_settle(server->fedex);
        if (server->observes)
            tac_fedex_tick(server->fedex, tac_clock());
    }
    tac_loop_calls_attend(&server->loop_calls, false);
}

void tac_server_start_observing(tac_server *server, bool keep_values)
{
    server->observes = true;
    tac_fedex_start_observing(server->fedex, keep_values);
}

typedef struct viewing {
    tac_fedex *fedex;
    const tactus_observation_options *options;
    tactus_observation *result;
} viewing;

static void view(void *context)
{
    viewing *self = context;
    self->result = tac_fedex_observe(self->fedex, tac_clock(), self->options);
}

tactus_observation *tac_server_observe(tac_server *server,
                                       const tactus_observation_options *options)
{
    if (!server->observes)
        return NULL;
    viewing call = {server->fedex, options};
    tac_loop_calls_ask(&server->loop_calls, view, &call);
    tac_observation_unpack(call.result);
    return call.result;
}

void tac_server_stop(tac_server *server)
{
    int saved = errno;
    atomic_store(&server->stopping, true);
    eventfd_write(server->stopper, 1);
    errno = saved;
}

static void publish_terms(tac_fedex *fedex, const tac_terms *terms)
{
    tac_buffer frame = {0};
    TAC_PUT(&frame, terms, .silence = (uint64_t)terms->silence, .insecure = terms->insecure,
            .allowed = tac_buffer_bytes(&terms->allowed));
    tac_fedex_set_terms(fedex, tac_buffer_bytes(&frame));
    tac_buffer_release(&frame);
}

static tactus_status open_sources(tac_server *server, tac_address *address, const tac_terms *terms,
                                  tac_error *error)
{
    tac_router_handlers handlers = {open_remote, take_batch, end_connection, server, log_refusal};
    char name[TAC_LOCAL_NAME_SIZE];
    server->listener = tac_local_listen(name);
    server->epoll = epoll_create1(EPOLL_CLOEXEC);
    server->stopper = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    server->spare = tac_spare_descriptor();
    TAC_TRY(tac_router_new(address, terms, (int64_t)tac_largest_batch(&server->limits), handlers,
                           &server->router, error));
    const tac_socket *socket = tac_router_socket(server->router);
    /* The listeners are edge-triggered, so that running out of descriptors makes no busy loop. */
    if (!watch(server, server->listener, EPOLLIN | EPOLLET, &server->listener) ||
        !watch(server, socket->listener, EPOLLIN | EPOLLET, &server->monitor_source) ||
        !watch(server, server->loop_calls.bell, EPOLLIN, &server->loop_calls) ||
        !watch(server, server->stopper, EPOLLIN, &server->stopper) ||
        !watch(server, socket->descriptor, EPOLLIN, &server->router_source) ||
        !watch(server, socket->monitor_descriptor, EPOLLIN, &server->monitor_source))
        return TAC_FAIL(error, TACTUS_SYSTEM_ERROR, "cannot set up the event loop: %s",
                        strerror(errno));
    server->fedex = tac_fedex_new(name, server->log, output);
    server->disk_threads = tac_disk_threads_new(server->fedex, &server->loop_calls);
    tac_fedex_set_limits(server->fedex, &server->limits);
    publish_terms(server->fedex, terms);
    server->router_stirred = true;
    return TACTUS_OK;
}

tactus_status tac_server_new(tac_address *address, const tac_settings *settings, tac_log log,
                             tac_server **server, tac_error *error)
{
    tac_server *self = TAC_NEW(tac_server);
    self->log = log;
    tac_loop_calls_open(&self->loop_calls);
    self->limits = settings->limits;
    self->silence = settings->terms.silence;
    self->next_beat = self->silence ? TAC_AT_ONCE : TAC_NO_DEADLINE;
    self->stall_warning = settings->stall_warning;
    self->next_watch = self->stall_warning ? TAC_AT_ONCE : TAC_NO_DEADLINE;
    tactus_status status = open_sources(self, address, &settings->terms, error);
    if (status == TACTUS_OK)
        *server = self;
    else
        tac_server_free(self);
    return status;
}

void tac_server_set_store(tac_server *server, struct tac_store *store)
{
    tac_fedex_set_store(server->fedex, store);
}

void tac_server_set_save_storage(tac_server *server, struct tac_save_storage *storage)
{
    tac_fedex_set_save_storage(server->fedex, storage);
}

void tac_server_free(tac_server *server)
{
    if (!server)
        return;
    tac_disk_threads_free(server->disk_threads);
    tac_fedex_free(server->fedex);
    while (server->local.count)
        free_connection(server->local.items[server->local.count - 1]);
    while (server->remote.count)
        free_connection(server->remote.items[server->remote.count - 1]);
    tac_router_free(server->router);
    TAC_RELEASE(server->local);
    TAC_RELEASE(server->remote);
    close(server->listener);
    close(server->stopper);
    close(server->spare);
    close(server->epoll);
    tac_loop_calls_close(&server->loop_calls);
    free(server);
}
