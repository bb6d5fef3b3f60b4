#include "server/server.h"

#include "core/roster.h"
#include "link/proof.h"
#include "link/sharing.h"
#include "link/shm/listener.h"
#include "link/shm/patience.h"
#include "link/stream/listener.h"
#include "link/tcp/listener.h"
#include "observe/control.h"
#include "server/assembly.h"
#include "server/disk_threads.h"

#include <errno.h>
#include <sodium.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <unistd.h>

/* While rings keep the loop awake, the descriptors get one look in so many turns. The clock gets
 * a glance more often, since turns can be long and a heartbeat must not be late. */
enum { TURNS_PER_LOOK = 256, TURNS_PER_GLANCE = 16, EVENTS_PER_LOOK = 64 };
enum { BATCHES_PER_GLANCE = 64 }; /* in one turn */
enum { WATCHES_PER_STALL = 4 };

enum { LISTENERS = 3 };

/* Ties a carrier to the session that it carries. */
typedef struct connection {
    tac_carrier *carrier;
    tac_session *session;
    tac_server *server;
    tac_silence silence;
    size_t place; /* among the server's */
} connection;

struct tac_server {
    tac_fedex *fedex;
    tac_listener *listeners[LISTENERS];
    TAC_VECTOR(connection *) connections;
    const tac_sealed *source; /* any file that the batch which is being handled lies in */
    size_t polled;            /* how many of those are of listeners that must be polled */
    atomic_bool stopping;
    int epoll, stopper;
    tac_watch loop_calls_watch;
    tac_loop_calls loop_calls;
    tac_disk_threads *disk_threads;
    bool observes;
    int64_t silence, next_beat;
    int64_t stall_warning, next_watch;
    tac_key_pair own_keys; /* these two: only if it names its controllers */
    tac_buffer controllers;
};

static void *open_connection(void *context, tac_carrier *carrier)
{
    tac_server *server = context;
    connection *self = TAC_NEW(connection);
    *self = (connection){.carrier = carrier, .server = server, .place = server->connections.count};
    self->session = tac_fedex_open(server->fedex, self, carrier->listener->kind);
    TAC_PUSH(server->connections, self);
    server->polled += carrier->listener->polled;
    return self;
}

static void free_connection(connection *self)
{
    tac_server *server = self->server;
    connection *last = server->connections.items[--server->connections.count];
    server->connections.items[last->place = self->place] = last;
    server->polled -= self->carrier->listener->polled;
    free(self);
}

static void take_batch(void *target, tactus_bytes batch)
{
    connection *self = target;
    self->server->source = self->carrier->sealed;
    tac_fedex_receive(self->session, batch);
    self->server->source = NULL;
}

static void end_connection(void *target, const char *fault)
{
    connection *self = target;
    tac_fedex_close(self->session, fault);
    free_connection(self);
}

__attribute__((cold, noinline)) static void output_last(connection *self, tactus_bytes batch)
{
    tac_carrier *carrier = self->carrier;
    carrier->listener->operations->send(carrier, batch);
    free_connection(self);
    carrier->listener->operations->drop(carrier, tac_closing_words(batch));
}

static void output(void *target, tactus_bytes batch, bool last)
{
    connection *self = target;
    if (last)
        output_last(self, batch);
    else
        self->carrier->listener->operations->send(self->carrier, batch);
}

static void share(void *const *targets, size_t count, tactus_bytes batch)
{
    tac_sharing sharing = {batch, ((connection *)targets[0])->server->source};
    for (size_t i = 0; i < count; i++)
        tac_share_with(&sharing, ((connection *)targets[i])->carrier);
    tac_sharing_end(&sharing);
}

static void drop_silent(connection *self)
{
    char *fault = tac_explain_silence(self->server->silence);
    tac_carrier *carrier = self->carrier;
    end_connection(self, fault);
    carrier->listener->operations->drop(carrier, tac_text_bytes(fault));
    free(fault);
}

static void take_pulses(const tac_server *server)
{
    for (size_t i = server->connections.count; i-- > 0;) {
        connection *self = server->connections.items[i];
        if (tac_is_silent(&self->silence, self->carrier->listener->operations->beat(self->carrier)))
            drop_silent(self);
    }
}

/* With nobody connected there is nothing to wake for. */
static int64_t next_chore(const tac_server *server)
{
    if (server->connections.count == 0)
        return TAC_NO_DEADLINE;
    int64_t next = server->next_beat < server->next_watch ? server->next_beat : server->next_watch;
    int64_t report = tac_fedex_next_report(server->fedex);
    int64_t roll_call = tac_fedex_next_roll_call(server->fedex);
    next = roll_call < next ? roll_call : next;
    return report < next ? report : next;
}

static void do_chores(tac_server *server)
{
    if (tac_deadline_passed(server->next_beat)) {
        take_pulses(server);
        server->next_beat = tac_clock() + server->silence / TAC_BEATS;
    }
    if (tac_deadline_passed(tac_fedex_next_report(server->fedex)))
        tac_fedex_report(server->fedex, tac_clock());
    if (tac_deadline_passed(tac_fedex_next_roll_call(server->fedex)))
        tac_fedex_call_roll(server->fedex, tac_clock());
    if (tac_deadline_passed(server->next_watch)) {
        tac_fedex_watch_stalls(server->fedex, tac_clock(), server->stall_warning);
        server->next_watch = tac_clock() + server->stall_warning / WATCHES_PER_STALL;
    }
}

/* Returns whether anything happened. */
static bool look(tac_server *server, bool sleep)
{
    struct epoll_event events[EVENTS_PER_LOOK];
    int64_t deadline = next_chore(server);
    for (size_t i = 0; i < LISTENERS; i++) {
        const tac_listener *listener = server->listeners[i];
        int64_t due = listener->operations->deadline ? listener->operations->deadline(listener)
                                                     : TAC_NO_DEADLINE;
        deadline = due < deadline ? due : deadline;
    }
    int count = epoll_wait(server->epoll, events, EVENTS_PER_LOOK,
                           sleep ? tac_milliseconds_until(deadline) : 0);
    for (int i = 0; i < count; i++) {
        const tac_watch *watch = events[i].data.ptr;
        if (watch)
            watch->ready(watch->context);
    }
    if (!tac_deadline_passed(deadline))
        return count > 0;
    for (size_t i = 0; i < LISTENERS; i++)
        if (server->listeners[i]->operations->tend)
            server->listeners[i]->operations->tend(server->listeners[i]);
    do_chores(server);
    return true;
}

static void sleep_until_work(tac_server *server)
{
    bool idle = true;
    for (size_t i = 0; i < LISTENERS && idle; i++)
        if (server->listeners[i]->polled)
            idle = server->listeners[i]->operations->arm(server->listeners[i]);
    if (idle)
        look(server, true);
    for (size_t i = 0; i < LISTENERS; i++)
        if (server->listeners[i]->polled)
            server->listeners[i]->operations->disarm(server->listeners[i]);
}

/* Returns how many batches the listeners that must be polled have brought. */
static size_t serve_polled(const tac_server *server)
{
    size_t served = 0;
    for (size_t i = 0; i < LISTENERS; i++)
        if (server->listeners[i]->polled)
            served += server->listeners[i]->operations->serve(server->listeners[i]);
    return served;
}

static bool serve_stirred(const tac_server *server)
{
    bool served = false;
    for (size_t i = 0; i < LISTENERS; i++)
        if (server->listeners[i]->stirred &&
            server->listeners[i]->operations->serve(server->listeners[i]))
            served = true;
    return served;
}

void tac_server_run(tac_server *server)
{
    tac_patience patience = {0};
    tac_rest rest = {0};
    tac_loop_calls_attend(&server->loop_calls, true);
    for (unsigned turn = 0; !atomic_load_explicit(&server->stopping, memory_order_relaxed);
         turn++) {
        size_t served = serve_polled(server);
        bool worked = served, worked_long = served >= BATCHES_PER_GLANCE;
        if (served && patience.last)
            tac_waited(&rest, patience.last, served);
        if (turn % TURNS_PER_LOOK == 0 ||
            (server->polled && server->polled < server->connections.count) ||
            ((turn % TURNS_PER_GLANCE == 0 || worked_long) &&
             tac_deadline_passed(next_chore(server))))
            worked |= look(server, false);
        worked |= serve_stirred(server);
        if (worked) {
            patience = (tac_patience){0};
        } else if (server->polled && tac_rests(&rest)) {
            patience.last = tac_clock();
            sleep_until_work(server);
        } else if (server->polled && tac_yield(&patience, TAC_EXECUTIVE_SWITCHES)) {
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

void tac_server_start_probes(tac_server *server, tactus_profile_function *function, void *context)
{
    tac_fedex_start_probes(server->fedex, function, context);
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

static bool have_proven(void *context, tactus_bytes statement, tactus_bytes proof)
{
    const tac_server *server = context;
    return tac_is_proven(&server->own_keys, tac_buffer_bytes(&server->controllers), statement,
                         proof);
}

static void name_controllers(tac_server *server, const tac_settings *settings)
{
    tac_controllers controllers = {have_proven, server};
    randombytes_buf(controllers.salt, sizeof controllers.salt);
    server->own_keys = settings->terms.keys.own;
    tac_buffer_append(&server->controllers, settings->controllers.data, settings->controllers.size);
    tac_fedex_set_controllers(server->fedex, &controllers);
}

static void attend(void *loop_calls)
{
    tac_loop_calls_attend(loop_calls, true);
}

static tactus_status open_sources(tac_server *server, tac_address *address,
                                  const tac_settings *settings, tac_log log, tac_error *error)
{
    server->epoll = epoll_create1(EPOLL_CLOEXEC);
    server->stopper = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    server->loop_calls_watch = (tac_watch){attend, &server->loop_calls};
    tac_listener_host host = {open_connection,
                              take_batch,
                              end_connection,
                              server,
                              server->epoll,
                              log,
                              tac_largest_batch(&settings->limits)};
    char name[TAC_LOCAL_NAME_SIZE];
    TAC_TRY(tac_shm_listener_new(&host, name, &server->listeners[0], error));
    TAC_TRY(
        tac_stream_listener_new(&host, address, &settings->terms, &server->listeners[1], error));
    TAC_TRY(tac_tcp_listener_new(&host, address, &settings->terms, server->listeners[1],
                                 &server->listeners[2], error));
    if (!tac_watch_descriptor(server->epoll, server->loop_calls.bell, EPOLLIN,
                              &server->loop_calls_watch) ||
        !tac_watch_descriptor(server->epoll, server->stopper, EPOLLIN, NULL))
        return tac_fail_to_watch(error);
    server->fedex = tac_fedex_new(name, log, output);
    tac_fedex_share_large(server->fedex, share, TAC_LEAST_SEALED);
    server->disk_threads = tac_disk_threads_new(server->fedex, &server->loop_calls);
    tac_fedex_set_limits(server->fedex, &settings->limits);
    tac_fedex_set_clock(server->fedex, tac_clock);
    if (settings->controllers.size)
        name_controllers(server, settings);
    publish_terms(server->fedex, &settings->terms);
    return TACTUS_OK;
}

tactus_status tac_server_new(tac_address *address, const tac_settings *settings, tac_log log,
                             tac_server **server, tac_error *error)
{
    tac_server *self = TAC_NEW(tac_server);
    tac_loop_calls_open(&self->loop_calls);
    self->silence = settings->terms.silence;
    self->next_beat = self->silence ? TAC_AT_ONCE : TAC_NO_DEADLINE;
    self->stall_warning = settings->stall_warning;
    self->next_watch = self->stall_warning ? TAC_AT_ONCE : TAC_NO_DEADLINE;
    tactus_status status = open_sources(self, address, settings, log, error);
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
    while (server->connections.count)
        free_connection(server->connections.items[server->connections.count - 1]);
    TAC_RELEASE(server->connections);
    for (size_t i = 0; i < LISTENERS; i++)
        if (server->listeners[i])
            server->listeners[i]->operations->close(server->listeners[i]);
    tac_buffer_release(&server->controllers);
    explicit_bzero(&server->own_keys, sizeof server->own_keys);
    close(server->stopper);
    close(server->epoll);
    tac_loop_calls_close(&server->loop_calls);
    free(server);
}
