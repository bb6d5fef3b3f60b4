#include "relay/loop.h"

#include "link/sharing.h"
#include "link/shm/listener.h"
#include "link/shm/patience.h"
#include "link/shortage.h"
#include "link/thread.h"
#include "relay/relay.h"
#include "wire/frames.h"

#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <unistd.h>

enum { TURNS_PER_LOOK = 64, EVENTS_PER_LOOK = 64, BATCHES_PER_TURN = 64 };
/* What a slot's frames add to a federate's batch, and more. */
enum { WRAPPING_BYTES = 1024 };

typedef struct local_federate {
    tac_relay_loop *loop;
    tac_carrier *carrier;
    uint32_t slot; /* zero if none was left */
    size_t place;  /* in the loop's list */
    tac_silence silence;
} local_federate;

struct tac_relay_loop {
    tac_uplink uplink;
    tac_relay *relay;
    tac_listener *listener;
    TAC_VECTOR(local_federate *) federates;
    int epoll, stopper;
    atomic_bool stopping;
    int64_t next_beat;
    tac_rest gathering; /* it rests while the federates compute between their answers */
    bool crowded;       /* when it last gathered, its yields let others run */
    pthread_t thread;
    bool has_thread;
};

static void *open_federate(void *context, tac_carrier *carrier)
{
    tac_relay_loop *loop = context;
    local_federate *self = TAC_NEW(local_federate);
    *self =
        (local_federate){loop, carrier, tac_relay_open(loop->relay, self), loop->federates.count};
    TAC_PUSH(loop->federates, self);
    return self;
}

static void forget(local_federate *self)
{
    tac_relay_loop *loop = self->loop;
    local_federate *last = loop->federates.items[--loop->federates.count];
    loop->federates.items[self->place] = last;
    last->place = self->place;
    free(self);
}

static void drop(local_federate *self, tactus_bytes reason)
{
    tac_carrier *carrier = self->carrier;
    forget(self);
    carrier->listener->operations->drop(carrier, reason);
}

/* One with no slot gets no greeting, and gives up. */
static void take_batch(void *target, tactus_bytes batch)
{
    const local_federate *self = target;
    if (self->slot)
        tac_relay_carry(self->loop->relay, self->slot, batch);
}

static void close_federate(void *target, const char *fault)
{
    local_federate *self = target;
    if (self->slot)
        tac_relay_close(self->loop->relay, self->slot, fault);
    forget(self);
}

static void to_executive(void *context, tactus_bytes batch)
{
    tac_link *link = ((tac_relay_loop *)context)->uplink.link;
    link->operations->send(link, batch);
}

static void to_federate(void *target, tactus_bytes batch, bool last)
{
    local_federate *self = target;
    if (batch.size)
        self->carrier->listener->operations->send(self->carrier, batch);
    if (last)
        drop(self, tac_closing_words(batch));
}

static void to_each(void *const *targets, size_t count, tactus_bytes batch)
{
    tac_sharing sharing = {batch};
    for (size_t i = 0; i < count; i++)
        tac_share_with(&sharing, ((local_federate *)targets[i])->carrier);
    tac_sharing_end(&sharing);
}

/* The executive hears only the relay's heartbeat, so the relay keeps its federates'. */
static void take_pulses(tac_relay_loop *loop)
{
    for (size_t i = loop->federates.count; i-- > 0;) {
        local_federate *self = loop->federates.items[i];
        tac_carrier *carrier = self->carrier;
        if (!tac_is_silent(&self->silence, carrier->listener->operations->beat(carrier)))
            continue;
        char *fault = tac_explain_silence(loop->uplink.silence);
        close_federate(self, fault);
        carrier->listener->operations->drop(carrier, tac_text_bytes(fault));
        free(fault);
    }
    loop->next_beat = tac_clock() + loop->uplink.silence / TAC_BEATS;
}

static void look(tac_relay_loop *loop, bool sleep)
{
    struct epoll_event events[EVENTS_PER_LOOK];
    int64_t deadline = loop->federates.count ? loop->next_beat : TAC_NO_DEADLINE;
    int count = epoll_wait(loop->epoll, events, EVENTS_PER_LOOK,
                           sleep ? tac_milliseconds_until(deadline) : 0);
    for (int i = 0; i < count; i++) {
        const tac_watch *watch = events[i].data.ptr;
        if (watch)
            watch->ready(watch->context);
    }
    if (tac_deadline_passed(deadline))
        take_pulses(loop);
}

static void sleep_until_work(tac_relay_loop *loop)
{
    tac_link *link = loop->uplink.link;
    if (loop->listener->operations->arm(loop->listener) && link->operations->arm(link))
        look(loop, true);
    loop->listener->operations->disarm(loop->listener);
}

static size_t serve_link(tac_relay_loop *loop)
{
    tac_link *link = loop->uplink.link;
    size_t count = 0;
    link->operations->drain(link);
    for (tactus_bytes batch; count < BATCHES_PER_TURN && link->operations->receive(link, &batch);) {
        tac_relay_receive(loop->relay, batch);
        count++;
        if (tac_relay_expects_more(loop->relay))
            break;
    }
    return count;
}

/* A write to the network costs as much as several federates' steps. So while those that have just
 * been given something keep answering, they get the processor, and their answers leave together. */
static size_t gather(tac_relay_loop *loop)
{
    enum { MOST_YIELDS = 16, MOST_IN_VAIN = 3, SPARE_BATCHES = 8 };
    if (!tac_relay_expects_more(loop->relay) || tac_rests(&loop->gathering))
        return 0;
    size_t served = 0;
    int64_t start = tac_clock();
    int yields = 0;
    for (int in_vain = 0; yields < MOST_YIELDS && in_vain < MOST_IN_VAIN &&
                          tac_relay_expects_more(loop->relay) && loop->gathering.left == 0;
         yields++) {
        sched_yield();
        size_t more = loop->listener->operations->serve(loop->listener);
        in_vain = more ? 0 : in_vain + 1;
        served += more;
        tac_waited(&loop->gathering, start, served + SPARE_BATCHES);
    }
    loop->crowded = tac_clock() - start > (int64_t)yields * TAC_SWITCH_NANOSECONDS;
    return served;
}

static bool can_go_on(const tac_relay_loop *loop)
{
    return !atomic_load_explicit(&loop->stopping, memory_order_relaxed) &&
           !loop->uplink.link->lost && !tac_relay_ending(loop->relay);
}

/* It waits as the executive does, for the reasons in link/shm/patience.h. Where the federates
 * outnumber the cores and all wait, it sleeps at once: a yield would put it behind them all. */
static void serve(tac_relay_loop *loop)
{
    tac_patience patience = {0};
    tac_rest rest = {0};
    for (unsigned turn = 0; can_go_on(loop); turn++) {
        if (turn % TURNS_PER_LOOK == 0)
            look(loop, false);
        size_t served = loop->listener->operations->serve(loop->listener);
        if (served && patience.last)
            tac_waited(&rest, patience.last, served);
        if (tac_relay_has_gathered(loop->relay)) {
            served += gather(loop);
            tac_relay_flush(loop->relay);
        }
        if (served + serve_link(loop)) {
            patience = (tac_patience){0};
        } else if (!can_go_on(loop)) {
            break;
        } else if (loop->federates.count == 0 || tac_rests(&rest) ||
                   (loop->crowded && !tac_relay_expects_more(loop->relay))) {
            patience.last = tac_clock();
            sleep_until_work(loop);
        } else if (!tac_yield(&patience, TAC_EXECUTIVE_SWITCHES)) {
            sleep_until_work(loop);
        }
    }
}

tactus_status tac_relay_loop_run(tac_relay_loop *loop, tac_error *error)
{
    serve(loop);
    const char *ending = tac_relay_ending(loop->relay);
    ending = ending ? ending : loop->uplink.link->lost;
    if (!ending) { /* what they have written still counts */
        loop->listener->operations->serve(loop->listener);
        tac_relay_flush(loop->relay);
    }
    tac_error_set(error, "%s", ending ? ending : "its relay has been stopped");
    char *farewell = tac_format("%c%s", TAC_WHOLE_FAREWELL, error->message);
    for (size_t i = loop->federates.count; i-- > 0;)
        drop(loop->federates.items[i], tac_text_bytes(farewell));
    free(farewell);
    loop->listener->operations->close(loop->listener);
    loop->listener = NULL;
    tac_uplink_close(&loop->uplink);
    return ending ? TACTUS_CONNECTION_LOST : TACTUS_OK;
}

static void *run_on_thread(void *loop)
{
    (void)tac_relay_loop_run(loop, &(tac_error){{0}}); /* its federates are told why it ended */
    return NULL;
}

tactus_status tac_relay_loop_start(tac_relay_loop *loop, tac_error *error)
{
    loop->has_thread = tac_thread_start(&loop->thread, run_on_thread, loop);
    return loop->has_thread ? TACTUS_OK
                            : TAC_FAIL(error, TACTUS_SYSTEM_ERROR, "cannot start the relay: %s",
                                       TAC_EXPLAIN(errno));
}

void tac_relay_loop_stop(tac_relay_loop *loop)
{
    int saved = errno;
    atomic_store(&loop->stopping, true);
    eventfd_write(loop->stopper, 1);
    errno = saved;
}

static tactus_status listen_locally(tac_relay_loop *loop, tac_log log, tac_error *error)
{
    int socket = tac_local_listen_as_relay(tac_text_bytes(loop->uplink.local_socket));
    if (socket < 0 && errno == EADDRINUSE)
        return TAC_FAIL(error, TACTUS_ALREADY_CONNECTED, "this host has a relay to %s already",
                        loop->uplink.address.endpoint);
    if (socket < 0)
        return TAC_FAIL(error, TACTUS_SYSTEM_ERROR, "cannot listen for federates: %s",
                        TAC_EXPLAIN(errno));
    tac_listener_host host = {.open = open_federate,
                              .batch = take_batch,
                              .close = close_federate,
                              .context = loop,
                              .epoll = loop->epoll,
                              .log = log,
                              .largest_batch = loop->uplink.largest_batch - WRAPPING_BYTES};
    return tac_shm_listener_on(&host, socket, &loop->listener, error);
}

static tactus_status open_loop(tac_relay_loop *loop, const tac_relay_options *options,
                               tac_error *error)
{
    TAC_TRY(tac_uplink_open(&loop->uplink, options, error));
    loop->epoll = epoll_create1(EPOLL_CLOEXEC);
    loop->stopper = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (!tac_watch_descriptor(loop->epoll, loop->stopper, EPOLLIN, NULL))
        return tac_fail_to_watch(error);
    TAC_TRY(listen_locally(loop, options->log, error));
    TAC_TRY(tac_uplink_settle(&loop->uplink, options->log, error));
    for (size_t i = 0; i < TAC_LINK_DESCRIPTORS; i++)
        if (loop->uplink.link->descriptors[i] >= 0 &&
            !tac_watch_descriptor(loop->epoll, loop->uplink.link->descriptors[i], EPOLLIN, NULL))
            return tac_fail_to_watch(error);
    loop->next_beat = loop->uplink.silence ? TAC_AT_ONCE : TAC_NO_DEADLINE;
    loop->relay = tac_relay_new(
        &(tac_relay_outputs){to_executive, loop, to_federate, to_each, TAC_LEAST_SEALED});
    while (!tac_relay_is_accepted(loop->relay)) {
        tactus_bytes batch;
        TAC_TRY(tac_uplink_await(&loop->uplink, &batch, error));
        tac_relay_receive(loop->relay, batch);
        if (tac_relay_ending(loop->relay))
            return TAC_FAIL(error, TACTUS_CONNECTION_FAILED, "%s", tac_relay_ending(loop->relay));
    }
    return TACTUS_OK;
}

tactus_status tac_relay_loop_new(const tac_relay_options *options, tac_relay_loop **loop,
                                 tac_error *error)
{
    tac_relay_loop *self = TAC_NEW(tac_relay_loop);
    self->epoll = self->stopper = -1;
    tactus_status status = open_loop(self, options, error);
    if (status == TACTUS_OK)
        *loop = self;
    else
        tac_relay_loop_free(self);
    return status;
}

const char *tac_relay_loop_address(const tac_relay_loop *loop)
{
    return loop->uplink.address.endpoint;
}

void tac_relay_loop_free(tac_relay_loop *loop)
{
    if (!loop)
        return;
    if (loop->has_thread) {
        tac_relay_loop_stop(loop);
        pthread_join(loop->thread, NULL);
    }
    if (loop->listener)
        loop->listener->operations->close(loop->listener);
    tac_uplink_close(&loop->uplink);
    tac_relay_free(loop->relay);
    TAC_RELEASE(loop->federates);
    if (loop->stopper >= 0)
        close(loop->stopper);
    if (loop->epoll >= 0)
        close(loop->epoll);
    free(loop);
}
