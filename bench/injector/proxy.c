#include "injector/proxy.h"

#include "base/memory.h"
#include "injector/thread.h"

#include <arpa/inet.h>
#include <errno.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdio.h>
#include <sys/eventfd.h>
#include <sys/queue.h>
#include <unistd.h>

#define LOOPBACK "tcp://127.0.0.1:"

/* The window is more than any profile has in flight, so only a stalled reader fills it. */
enum { READ_BYTES = 64 << 10, WINDOW_BYTES = 16 << 20 };

typedef struct chunk {
    STAILQ_ENTRY(chunk) next;
    int64_t due;
    size_t size, written; /* a size of zero stands for the end of the stream */
    char data[];
} chunk;

/* One socket, and what has been read from it for its partner. */
typedef struct side {
    int socket;
    bench_wan_path path;
    STAILQ_HEAD(, chunk) chunks;
    size_t queued;
    bool ended;   /* there is no more to read */
    bool blocked; /* the partner's socket is full */
} side;

typedef struct connection {
    side sides[2]; /* the second has no socket until the first byte says which port is meant */
} connection;

struct bench_proxy {
    const bench_wan_profile *profile;
    bench_random seeds;
    uint16_t port, stream_port; /* the executive's */
    char address[sizeof LOOPBACK + 5];
    int listener, stop;
    int reservation; /* bound to the stream port, which the executive can still listen on */
    bool serving;
    pthread_t thread;
    TAC_VECTOR(connection *) connections;
    TAC_VECTOR(struct pollfd) waits;
    char buffer[READ_BYTES];
};

static void drop_first_chunk(side *from)
{
    chunk *first = STAILQ_FIRST(&from->chunks);
    STAILQ_REMOVE_HEAD(&from->chunks, next);
    from->queued -= first->size;
    free(first);
}

static void close_connection(connection *pair)
{
    for (side *end = pair->sides; end < pair->sides + 2; end++) {
        while (!STAILQ_EMPTY(&end->chunks))
            drop_first_chunk(end);
        if (end->socket >= 0)
            close(end->socket);
    }
    free(pair);
}

static void accept_connection(bench_proxy *self)
{
    int sockets[2] = {accept4(self->listener, NULL, NULL, SOCK_CLOEXEC), -1};
    if (sockets[0] < 0)
        return;
    connection *pair = TAC_NEW(connection);
    for (size_t i = 0; i < 2; i++) {
        pair->sides[i] = (side){sockets[i], {self->profile, {bench_random_next(&self->seeds)}}};
        STAILQ_INIT(&pair->sides[i].chunks);
    }
    setsockopt(sockets[0], IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    TAC_PUSH(self->connections, pair);
}

static struct sockaddr_in loopback(uint16_t port)
{
    return (struct sockaddr_in){AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
}

/* If it fails, the new side reads its end at once. */
static void dial(const bench_proxy *self, connection *pair)
{
    enum { STREAM_OPENING = 0xc1 }; /* ZeroMQ's is 0xff */
    const chunk *first = STAILQ_FIRST(&pair->sides[0].chunks);
    bool is_stream = first->size && (uint8_t)first->data[0] == STREAM_OPENING;
    struct sockaddr_in target = loopback(is_stream ? self->stream_port : self->port);
    side *far = &pair->sides[1];
    far->socket = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    far->ended = far->socket < 0;
    setsockopt(far->socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    if (far->ended || connect(far->socket, (struct sockaddr *)&target, sizeof target))
        shutdown(pair->sides[0].socket, SHUT_RDWR);
}

static void read_chunk(bench_proxy *self, side *from)
{
    ssize_t received = recv(from->socket, self->buffer, sizeof self->buffer, MSG_DONTWAIT);
    if (received < 0 && (errno == EAGAIN || errno == EINTR))
        return;
    size_t size = received > 0 ? (size_t)received : 0;
    chunk *added = tac_allocate(1, sizeof *added + size);
    added->due = bench_wan_send(&from->path, tac_clock(), size);
    added->size = size;
    memcpy(added->data, self->buffer, size);
    STAILQ_INSERT_TAIL(&from->chunks, added, next);
    from->queued += size;
    from->ended = size == 0;
}

/* Writes what is due, and gives the time at which more will be. What a partner that has gone does
 * not take is dropped; its own side then reads the end. */
static int64_t forward(side *from, const side *to)
{
    from->blocked = false;
    for (chunk *first; (first = STAILQ_FIRST(&from->chunks));) {
        if (first->due > tac_clock())
            return first->due;
        ssize_t sent = first->size ? send(to->socket, first->data + first->written,
                                          first->size - first->written, MSG_DONTWAIT | MSG_NOSIGNAL)
                                   : shutdown(to->socket, SHUT_WR);
        from->blocked = sent < 0 && errno == EAGAIN;
        if (from->blocked)
            break;
        first->written = sent < 0 ? first->size : first->written + (size_t)sent;
        if (first->written == first->size)
            drop_first_chunk(from);
    }
    return TAC_NO_DEADLINE;
}

static bool is_finished(const side *end)
{
    return end->ended && STAILQ_EMPTY(&end->chunks);
}

static int64_t forward_all(bench_proxy *self)
{
    int64_t next = TAC_NO_DEADLINE;
    for (size_t index = self->connections.count; index-- > 0;) {
        connection *pair = self->connections.items[index];
        if (pair->sides[1].socket < 0 && !pair->sides[1].ended &&
            !STAILQ_EMPTY(&pair->sides[0].chunks))
            dial(self, pair);
        for (size_t i = 0; i < 2; i++) {
            int64_t due = forward(&pair->sides[i], &pair->sides[!i]);
            next = due < next ? due : next;
        }
        if (is_finished(&pair->sides[0]) && is_finished(&pair->sides[1])) {
            close_connection(pair);
            TAC_REMOVE(self->connections, index);
        }
    }
    return next;
}

enum { STOP, LISTENER, SOCKETS };

static void await_work(bench_proxy *self, int64_t deadline)
{
    self->waits.count = 0;
    TAC_PUSH(self->waits, (struct pollfd){self->stop, POLLIN});
    TAC_PUSH(self->waits, (struct pollfd){self->listener, POLLIN});
    for (size_t i = 0; i < 2 * self->connections.count; i++) {
        const side *sides = self->connections.items[i / 2]->sides, *end = &sides[i % 2];
        int events = (end->ended || end->queued >= WINDOW_BYTES ? 0 : POLLIN) |
                     (sides[!(i % 2)].blocked ? POLLOUT : 0);
        TAC_PUSH(self->waits, (struct pollfd){events ? end->socket : -1, (short)events});
    }
    int64_t now = tac_clock();
    struct timespec left = bench_timespec(deadline > now ? deadline - now : 0);
    ppoll(self->waits.items, self->waits.count, deadline == TAC_NO_DEADLINE ? NULL : &left, NULL);
}

static void *serve(void *context)
{
    bench_proxy *self = context;
    for (;;) {
        await_work(self, forward_all(self));
        const struct pollfd *waits = self->waits.items;
        if (waits[STOP].revents)
            return NULL;
        for (size_t i = 0; SOCKETS + i < self->waits.count; i++)
            if (waits[SOCKETS + i].events & POLLIN && waits[SOCKETS + i].revents & ~POLLOUT)
                read_chunk(self, &self->connections.items[i / 2]->sides[i % 2]);
        if (waits[LISTENER].revents)
            accept_connection(self);
    }
}

/* Gives the port, or zero. */
static uint16_t bind_free_port(int socket)
{
    struct sockaddr_in own = loopback(0);
    bool bound = socket >= 0 && bind(socket, (struct sockaddr *)&own, sizeof own) == 0 &&
                 getsockname(socket, (struct sockaddr *)&own, &(socklen_t){sizeof own}) == 0;
    return bound ? ntohs(own.sin_port) : 0;
}

static bool open_ports(bench_proxy *self)
{
    self->stop = eventfd(0, EFD_CLOEXEC);
    self->listener = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    self->reservation = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    uint16_t port = bind_free_port(self->listener);
    (void)snprintf(self->address, sizeof self->address, LOOPBACK "%u", port);
    self->stream_port = bind_free_port(self->reservation);
    return self->stop >= 0 && port && self->stream_port && listen(self->listener, SOMAXCONN) == 0 &&
           setsockopt(self->reservation, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0;
}

static void release(bench_proxy *self)
{
    for (size_t i = 0; i < self->connections.count; i++)
        close_connection(self->connections.items[i]);
    TAC_RELEASE(self->connections);
    TAC_RELEASE(self->waits);
    close(self->listener);
    close(self->reservation);
    close(self->stop);
    free(self);
}

bench_proxy *bench_proxy_new(const bench_wan_profile *profile, uint64_t seed, tac_error *error)
{
    bench_proxy *self = TAC_NEW(bench_proxy);
    self->profile = profile;
    self->seeds.state = seed;
    if (open_ports(self))
        return self;
    tac_error_set(error, "cannot start the proxy: %s", strerror(errno));
    release(self);
    return NULL;
}

int bench_proxy_stream_port(const bench_proxy *proxy)
{
    return proxy->stream_port;
}

bool bench_proxy_start(bench_proxy *proxy, const char *target, tac_error *error)
{
    if (strncmp(target, LOOPBACK, strlen(LOOPBACK)) != 0)
        return TAC_FAIL(error, false, "the proxy reaches only " LOOPBACK "PORT, not %s", target);
    proxy->port = (uint16_t)strtoul(target + strlen(LOOPBACK), NULL, 10);
    int failure = bench_start_punctual_thread(&proxy->thread, serve, proxy);
    proxy->serving = !failure;
    return !failure || TAC_FAIL(error, false, "cannot start the proxy: %s", strerror(failure));
}

const char *bench_proxy_address(const bench_proxy *proxy)
{
    return proxy->address;
}

void bench_proxy_free(bench_proxy *proxy)
{
    if (!proxy)
        return;
    eventfd_write(proxy->stop, 1);
    if (proxy->serving)
        pthread_join(proxy->thread, NULL);
    release(proxy);
}
