#include "link/stream/client.h"

#include "link/pulse.h"
#include "link/shm/patience.h"
#include "link/shortage.h"
#include "link/stream/cipher.h"
#include "link/stream/line.h"

#include <endian.h>
#include <poll.h>
#include <pthread.h>
#include <sys/epoll.h>
#include <sys/ioctl.h>
#include <unistd.h>

/* A firewall may drop a call in silence. This is long enough for TCP to try twice. */
#define DIAL_TIME (1250 * TAC_MILLISECOND)
#define ATTEMPT_TIME (2 * TAC_SECOND)
#define SHORTEST_PAUSE (200 * TAC_MICROSECOND)
#define LONGEST_PAUSE (50 * TAC_MILLISECOND)

/* A write costs as much as a dozen small messages, so those of a flood are gathered. */
enum { FLOOD_SENDS = 16, GATHERED_BYTES = 32 << 10 };
#define FLOOD_GAP (20 * TAC_MICROSECOND)
#define GATHERING_TIME (250 * TAC_MICROSECOND)

typedef struct stream_link {
    tac_link link;
    tac_rest rest;
    tac_pulse *pulse;
    tac_error ending;
    struct addrinfo *far;
    tac_ticket ticket;
    int64_t silence;
    int epoll;            /* for waiters: the data line, except while it is being mended */
    pthread_mutex_t lock; /* guards the rest, and is never held over a sleep */
    tac_records records;
    tac_line lines[TAC_LINES];
    int64_t dialled[TAC_LINES];
    int64_t trouble_began; /* zero while there is nothing to mend */
    unsigned sends;        /* since a batch last came */
    int64_t last_send;
    int64_t gathers_until; /* when the heartbeat's thread writes what is left; zero for never */
    bool has_waiters;      /* the epoll is kept up only once it has been used */
    uint32_t watched;
    bool hung_up; /* the executive has closed the idle line in order */
    bool ended;   /* nothing will come but what the data line holds */
    tac_buffer farewell;
} stream_link;

static bool is_up(const stream_link *self)
{
    return self->lines[TAC_DATA_LINE].state == TAC_LINE_UP;
}

static int data_socket(const stream_link *self)
{
    return self->lines[TAC_DATA_LINE].socket;
}

static bool has_unwritten(const stream_link *self)
{
    return self->records.written != self->records.end;
}

static void update_epoll(stream_link *self)
{
    uint32_t events = 0;
    if (self->has_waiters && (is_up(self) || self->ended))
        events = EPOLLIN | (has_unwritten(self) ? EPOLLOUT : 0);
    if (events == self->watched)
        return;
    int change = !events ? EPOLL_CTL_DEL : self->watched ? EPOLL_CTL_MOD : EPOLL_CTL_ADD;
    if (epoll_ctl(self->epoll, change, data_socket(self), &(struct epoll_event){events}) == 0)
        self->watched = events;
}

/* Whoever waits wakes, and reads to the end. */
static void end(stream_link *self)
{
    self->ended = true;
    shutdown(data_socket(self), SHUT_RDWR);
    update_epoll(self);
}

static void note_break(stream_link *self)
{
    self->lines[TAC_DATA_LINE].state = TAC_LINE_DOWN;
    update_epoll(self);
    tac_pulse_hurry(self->pulse);
}

/* A write can fail while the executive's last words are unread, so only a read finds the break. */
static void push(stream_link *self)
{
    if (is_up(self) && !self->ended)
        tac_line_push(data_socket(self), &self->records);
}

/* Returns whether there is anything new for receive to look at. */
static bool pull(stream_link *self)
{
    if (!is_up(self))
        return self->ended;
    tac_transfer result = tac_line_pull(data_socket(self), &self->records);
    if (result == TAC_CLOSED_IN_ORDER || result == TAC_RESET)
        note_break(self);
    return result != TAC_WOULD_BLOCK;
}

/* The heartbeat's thread. */

static void read_idle_line(stream_link *self)
{
    enum { ROOM = 2 * TAC_LONGEST_FAREWELL };
    tac_line *line = &self->lines[TAC_IDLE_LINE];
    tac_buffer *farewell = &self->farewell;
    while (line->state == TAC_LINE_UP) {
        uint8_t bytes[ROOM];
        size_t size = 0;
        tac_transfer result = tac_line_read(line->socket, bytes, sizeof bytes, &size);
        if (result == TAC_WOULD_BLOCK)
            return;
        tac_buffer_append(farewell, bytes, size);
        if (result == TAC_MOVED && farewell->size < ROOM)
            continue;
        line->state = TAC_LINE_DOWN;
        self->hung_up = result == TAC_CLOSED_IN_ORDER || farewell->size;
    }
}

/* The pauses grow with the time that the trouble has lasted. */
static int64_t pause_of(const stream_link *self, int64_t now)
{
    int64_t pause = (now - self->trouble_began) / 8;
    return pause < SHORTEST_PAUSE ? SHORTEST_PAUSE : pause > LONGEST_PAUSE ? LONGEST_PAUSE : pause;
}

static void mend_line(stream_link *self, tac_line *line, int64_t now)
{
    if (line->state == TAC_LINE_UP)
        return;
    if (line->state == TAC_LINE_DOWN || now > self->dialled[line->role] + ATTEMPT_TIME) {
        self->dialled[line->role] = now;
        tac_line_dial(line, self->far);
    }
    tac_line_advance(line, &self->ticket, self->records.received);
    if (line->state != TAC_LINE_UP)
        return;
    self->trouble_began = now;
    if (line->role == TAC_IDLE_LINE) {
        self->hung_up = false;
        tac_buffer_release(&self->farewell);
    } else if (!tac_records_rewind(&self->records, le64toh(line->answer.received))) {
        end(self);
    }
}

static bool has_broken(const stream_link *self)
{
    return !is_up(self) || poll(&(struct pollfd){data_socket(self), POLLRDHUP, 0}, 1, 0) > 0;
}

/* Returns when to go on. */
static int64_t mend(stream_link *self)
{
    bool broken = has_broken(self);
    read_idle_line(self);
    if (broken && self->hung_up) {
        end(self);
        return TAC_NO_DEADLINE;
    }
    if (broken && is_up(self))
        self->lines[TAC_DATA_LINE].state = TAC_LINE_DOWN;
    int64_t now = tac_clock();
    if (!self->trouble_began && (broken || self->lines[TAC_IDLE_LINE].state != TAC_LINE_UP))
        self->trouble_began = now;
    if (!self->trouble_began)
        return TAC_NO_DEADLINE;
    if (!self->farewell.size)
        mend_line(self, &self->lines[TAC_IDLE_LINE], now);
    mend_line(self, &self->lines[TAC_DATA_LINE], now);
    push(self); /* the federate may compute for long, in the belief that all has left */
    update_epoll(self);
    if (!is_up(self) || self->lines[TAC_IDLE_LINE].state != TAC_LINE_UP || has_unwritten(self))
        return now + pause_of(self, now);
    self->trouble_began = 0;
    return TAC_NO_DEADLINE;
}

/* Returns when to go on. */
static int64_t write_gathered(stream_link *self)
{
    if (self->gathers_until && tac_deadline_passed(self->gathers_until)) {
        push(self);
        bool stuck = is_up(self) && !self->ended && has_unwritten(self);
        self->gathers_until = stuck ? tac_clock() + TAC_MILLISECOND : 0;
    }
    return self->gathers_until ? self->gathers_until : TAC_NO_DEADLINE;
}

static int64_t tend(void *context)
{
    stream_link *self = context;
    pthread_mutex_lock(&self->lock);
    int64_t next = self->ended ? TAC_NO_DEADLINE : mend(self);
    int64_t gathered = write_gathered(self);
    pthread_mutex_unlock(&self->lock);
    return gathered < next ? gathered : next;
}

/* Nothing more can arrive while the federate leaves its socket full, and that is no silence. */
static uint64_t beat(void *context)
{
    enum { MAY_BE_FULL = 16 << 10 };
    stream_link *self = context;
    pthread_mutex_lock(&self->lock);
    int unread = 0;
    if (is_up(self)) {
        ioctl(data_socket(self), FIONREAD, &unread);
        if (self->silence && !has_unwritten(self))
            tac_records_put(&self->records, (tactus_bytes){0});
        push(self);
    }
    bool excused = self->ended || unread >= MAY_BE_FULL || (!self->silence && is_up(self));
    uint64_t signs = excused ? (uint64_t)tac_clock() : self->records.received + (uint64_t)unread;
    pthread_mutex_unlock(&self->lock);
    return signs;
}

static void give_up(void *context)
{
    stream_link *self = context;
    pthread_mutex_lock(&self->lock);
    end(self);
    pthread_mutex_unlock(&self->lock);
}

/* The caller's thread. */

static bool may_gather(const stream_link *self)
{
    return self->gathers_until && self->records.end - self->records.written < GATHERED_BYTES;
}

/* Returns whether this send is part of a flood. */
static bool note_send(stream_link *self)
{
    if (self->sends < FLOOD_SENDS) {
        self->sends++;
        return false;
    }
    int64_t previous = self->last_send;
    self->last_send = tac_clock();
    if (self->last_send - previous > FLOOD_GAP)
        return false;
    if (!self->gathers_until) {
        self->gathers_until = self->last_send + GATHERING_TIME;
        tac_pulse_hurry(self->pulse);
    }
    return true;
}

static void stream_send(tac_link *link, tactus_bytes batch)
{
    stream_link *self = (stream_link *)link;
    pthread_mutex_lock(&self->lock);
    tac_records_put(&self->records, batch);
    if (!note_send(self) || !may_gather(self))
        push(self);
    pthread_mutex_unlock(&self->lock);
}

/* What a broken line has not taken is left to the heartbeat's thread, so that no send waits for it.
 */
static bool stream_drain(tac_link *link)
{
    stream_link *self = (stream_link *)link;
    pthread_mutex_lock(&self->lock);
    bool writes = is_up(self) && !self->ended && has_unwritten(self) && !may_gather(self);
    bool broken = writes && !tac_line_push(data_socket(self), &self->records);
    if (broken)
        tac_pulse_hurry(self->pulse);
    bool drained = !writes || broken || !has_unwritten(self);
    pthread_mutex_unlock(&self->lock);
    return drained;
}

static const char *explain_end(stream_link *self)
{
    char reason[TAC_LONGEST_FAREWELL + 1];
    if (!tac_farewell_open(&self->ticket, tac_buffer_bytes(&self->farewell), reason))
        return tac_pulse_verdict(self->pulse);
    tac_error_set(&self->ending, "the executive has dropped this federate, because %s", reason);
    return self->ending.message;
}

static bool stream_receive(tac_link *link, tactus_bytes *batch)
{
    stream_link *self = (stream_link *)link;
    tac_records *records = &self->records;
    pthread_mutex_lock(&self->lock);
    bool found = tac_records_next(records, batch);
    while (!found && !records->broken && is_up(self) && pull(self))
        found = tac_records_next(records, batch);
    if (has_unwritten(self))
        push(self);
    if (found)
        self->sends = 0;
    if (records->broken)
        link->lost = records->broken;
    else if (!found && self->ended)
        link->lost = explain_end(self);
    pthread_mutex_unlock(&self->lock);
    return found;
}

static bool has_work(stream_link *self, int other)
{
    pthread_mutex_lock(&self->lock);
    bool pulled = pull(self);
    pthread_mutex_unlock(&self->lock);
    return pulled || (other >= 0 && poll(&(struct pollfd){other, POLLIN, 0}, 1, 0) > 0);
}

/* As on shared memory, and for the reasons in link/shm/patience.h. An answer takes longer here. */
static bool yield_for_work(stream_link *self, int64_t deadline, int other)
{
    enum { ROUNDS_OF_PATIENCE = 6 };
    int rounds = 0;
    sched_yield();
    for (tac_patience patience = {0}; !has_work(self, other);) {
        if (tac_deadline_passed(deadline))
            return false;
        if (tac_yield(&patience, TAC_FEDERATE_SWITCHES))
            continue;
        patience = (tac_patience){0};
        if (++rounds == ROUNDS_OF_PATIENCE) {
            tac_yielded_in_vain(&self->rest);
            return false;
        }
    }
    self->rest = (tac_rest){0};
    return true;
}

static bool stream_wait(tac_link *link, int64_t deadline, int other)
{
    stream_link *self = (stream_link *)link;
    pthread_mutex_lock(&self->lock);
    bool up = is_up(self);
    bool writes = has_unwritten(self);
    self->has_waiters |= !up;
    update_epoll(self);
    pthread_mutex_unlock(&self->lock);
    if (up && !writes && deadline != TAC_AT_ONCE && !tac_rests(&self->rest) &&
        yield_for_work(self, deadline, other))
        return true;
    struct pollfd items[] = {{self->epoll, POLLIN, 0}, {other, POLLIN, 0}};
    if (up)
        items[0] = (struct pollfd){data_socket(self), writes ? POLLIN | POLLOUT : POLLIN, 0};
    return poll(items, TAC_COUNT(items), tac_milliseconds_until(deadline)) > 0 ||
           !tac_deadline_passed(deadline);
}

static bool stream_arm(tac_link *link)
{
    stream_link *self = (stream_link *)link;
    pthread_mutex_lock(&self->lock);
    self->has_waiters = true;
    update_epoll(self);
    bool idle = !self->ended && !tac_records_have_next(&self->records);
    pthread_mutex_unlock(&self->lock);
    return idle;
}

static void stream_close(tac_link *link)
{
    stream_link *self = (stream_link *)link;
    tac_pulse_stop(self->pulse);
    push(self);
    for (size_t i = TAC_LINES; i-- > 0;)
        if (self->lines[i].socket >= 0)
            tac_line_close(self->lines[i].socket);
    if (self->epoll >= 0)
        close(self->epoll);
    if (self->far)
        freeaddrinfo(self->far);
    tac_records_close(&self->records);
    tac_buffer_release(&self->farewell);
    pthread_mutex_destroy(&self->lock);
    explicit_bzero(&self->ticket, sizeof self->ticket);
    free(self);
}

/* It has had one from the start, since that is what resumes it. */
static bool stream_keep_pulse(tac_link *link, int64_t silence)
{
    (void)link, (void)silence;
    return true;
}

static const tac_link_operations STREAM_OPERATIONS = {.send = stream_send,
                                                      .drain = stream_drain,
                                                      .receive = stream_receive,
                                                      .wait = stream_wait,
                                                      .arm = stream_arm,
                                                      .close = stream_close,
                                                      .keep_pulse = stream_keep_pulse};

/* Returns zero, or an errno. */
static int dial_lines(stream_link *self, int64_t deadline)
{
    for (tac_line_role role = 0; role < TAC_LINES; role++)
        if (!tac_line_open(&self->lines[role], role, self->far))
            return errno;
    if ((self->epoll = epoll_create1(EPOLL_CLOEXEC)) < 0)
        return errno;
    for (size_t i = 0; i < TAC_LINES; i++)
        tac_line_dial(&self->lines[i], self->far);
    for (int64_t soon = tac_clock() + DIAL_TIME;;) {
        struct pollfd items[TAC_LINES];
        nfds_t count = 0;
        int64_t until = deadline;
        for (tac_line *line = self->lines; line < self->lines + TAC_LINES; line++) {
            tac_line_advance(line, &self->ticket, 0);
            if (line->state == TAC_LINE_DOWN)
                return line->failure;
            bool dials = line->state == TAC_LINE_DIALLING;
            until = dials && soon < until ? soon : until;
            if (line->state != TAC_LINE_UP)
                items[count++] = (struct pollfd){line->socket, dials ? POLLOUT : POLLIN, 0};
        }
        if (count == 0)
            return 0;
        if (tac_deadline_passed(until))
            return ETIMEDOUT;
        poll(items, count, tac_milliseconds_until(until));
    }
}

/* Returns zero, or an errno. */
static int open_stream(const tac_stream_offer *offer, const tac_address *address, int64_t deadline,
                       tac_link **link)
{
    static const tac_pulse_operations PULSE_OPERATIONS = {beat, give_up, tend};
    stream_link *self = TAC_NEW(stream_link);
    self->epoll = self->lines[TAC_DATA_LINE].socket = self->lines[TAC_IDLE_LINE].socket = -1;
    self->ticket = offer->ticket;
    uint64_t silence = le64toh(offer->silence);
    self->silence = silence <= INT64_MAX / 2 ? (int64_t)silence : 0;
    pthread_mutex_init(&self->lock, NULL);
    tac_records_open(&self->records, &self->ticket, le32toh(offer->cipher), false, UINT64_MAX);
    self->far = tac_address_info(address, SOCK_STREAM);
    int failure = self->far ? dial_lines(self, deadline) : EADDRNOTAVAIL;
    if (!failure) {
        self->pulse = tac_pulse_keep(&PULSE_OPERATIONS, self,
                                     self->silence ? self->silence : TAC_RESUME_TIME);
        failure = self->pulse ? 0 : errno;
    }
    if (failure) {
        stream_close(&self->link);
        return failure;
    }
    self->link = (tac_link){.operations = &STREAM_OPERATIONS,
                            .kind = TACTUS_LINK_TCP,
                            .descriptors = {self->epoll, -1}};
    *link = &self->link;
    return 0;
}

/* An answer that came later would be taken for frames, so with none the link is lost. */
static bool ask_for_offer(tac_link *first, int64_t deadline, tac_stream_offer *offer)
{
    tac_stream_request request = {.best_cipher = tac_best_cipher()};
    memcpy(request.mark, TAC_STREAM_MARK, sizeof request.mark);
    first->operations->send(first, (tactus_bytes){&request, sizeof request});
    tactus_bytes batch = {0};
    while (!first->lost && batch.size == 0)
        if (!first->operations->receive(first, &batch) && !first->lost &&
            !first->operations->wait(first, deadline, -1))
            first->lost = "the executive did not answer in time";
    if (!first->lost && (batch.size != sizeof *offer ||
                         memcmp(batch.data, TAC_STREAM_MARK, sizeof offer->mark) != 0))
        first->lost = "the executive's offer of a stream is malformed";
    if (!first->lost)
        memcpy(offer, batch.data, sizeof *offer);
    return !first->lost;
}

static tactus_status take_offer(const tac_stream_offer *offer, tac_stream_target target,
                                int64_t deadline, tac_link **link, tac_error *error)
{
    if (offer->port == 0)
        return TAC_FAIL(error, TACTUS_CONNECTION_FAILED, "the executive has no stream port");
    /* The stream would go round whatever is in between, which may be there to protect it. */
    if (!target.stream && le16toh(offer->first_port) != target.executive->port)
        return TAC_FAIL(error, TACTUS_CONNECTION_FAILED,
                        "%s is forwarded to the executive, and TACTUS_STREAM_ADDRESS does not say "
                        "what leads to its stream port, %u",
                        target.executive->endpoint, le16toh(offer->port));
    tac_address address = target.stream ? *target.stream : *target.executive;
    if (!target.stream)
        tac_address_set_port(&address, le16toh(offer->port));
    uint32_t cipher = le32toh(offer->cipher);
    if (cipher > tac_best_cipher() || (cipher != TAC_NO_CIPHER) != target.encrypted)
        return TAC_FAIL(error, TACTUS_CONNECTION_FAILED, "the stream would have the wrong cipher");
    int failure = open_stream(offer, &address, deadline, link);
    if (failure)
        return TAC_FAIL(error, TACTUS_CONNECTION_FAILED, "cannot open the stream to %s: %s",
                        address.endpoint,
                        failure == EPROTO ? "another program answers there" : TAC_EXPLAIN(failure));
    return TACTUS_OK;
}

tactus_status tac_stream_connect(tac_link *first, tac_stream_target target, int64_t deadline,
                                 tac_link **link, tac_error *error)
{
    TAC_TRY(tac_start_sodium(error));
    tac_stream_offer offer;
    if (!ask_for_offer(first, deadline, &offer))
        return TAC_FAIL(error, TACTUS_CONNECTION_FAILED, "%s", first->lost);
    tactus_status status = take_offer(&offer, target, deadline, link, error);
    explicit_bzero(&offer, sizeof offer);
    return status;
}
