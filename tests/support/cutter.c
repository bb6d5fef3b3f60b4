#include "support/cutter.h"

#include <arpa/inet.h>
#include <errno.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_PAIRS = 32, READ_BYTES = 32 << 10, GREETING_BYTES = 144, FIRST_BYTES = 4096 };
enum { RESET_BOTH, RESET_FEDERATE, RESET_EXECUTIVE, CLOSE_BOTH, KINDS_OF_CUT };

/* One socket, and what has been read from it for the other. */
typedef struct cutter_side {
    int socket;
    bool ended;
    size_t start, size;
    char data[READ_BYTES];
} cutter_side;

typedef struct cutter_pair {
    bool open;
    uint64_t passed, cut_at;
    cutter_side sides[2];
} cutter_pair;

struct cutter_state {
    unsigned short random[3];
    uint64_t most_bytes;
    unsigned spared;
    int listener, reservation;
    int left_open; /* the executive's side of a connection that was reset for the federate alone */
    atomic_bool stopping;
    pthread_t thread;
    cutter_pair pairs[MOST_PAIRS];
};

static struct sockaddr_in loopback(int port)
{
    return (struct sockaddr_in){AF_INET, htons((uint16_t)port), {htonl(INADDR_LOOPBACK)}};
}

static int bind_free_port(int socket)
{
    struct sockaddr_in own = loopback(0);
    if (bind(socket, (struct sockaddr *)&own, sizeof own) ||
        getsockname(socket, (struct sockaddr *)&own, &(socklen_t){sizeof own}))
        abort();
    return ntohs(own.sin_port);
}

static void reset(int socket)
{
    setsockopt(socket, SOL_SOCKET, SO_LINGER, &(struct linger){1, 0}, sizeof(struct linger));
    close(socket);
}

static void cut(struct cutter_state *state, cutter_pair *pair, long kind)
{
    pair->open = false;
    if (kind == CLOSE_BOTH || kind == RESET_EXECUTIVE)
        close(pair->sides[0].socket);
    else
        reset(pair->sides[0].socket);
    if (kind == CLOSE_BOTH) {
        close(pair->sides[1].socket);
    } else if (kind == RESET_FEDERATE) {
        reset(state->left_open);
        state->left_open = pair->sides[1].socket;
    } else {
        reset(pair->sides[1].socket);
    }
}

static uint64_t plan_cut(struct cutter_state *state, bool spared)
{
    if (!state->most_bytes)
        return UINT64_MAX;
    if (!spared && nrand48(state->random) % 4 == 0)
        return (uint64_t)nrand48(state->random) % GREETING_BYTES;
    uint64_t range = state->most_bytes >> nrand48(state->random) % 12;
    return (spared ? FIRST_BYTES : GREETING_BYTES + 1) + (uint64_t)nrand48(state->random) % range;
}

static void take_call(cutter *self)
{
    struct cutter_state *state = self->state;
    int near = accept4(state->listener, NULL, NULL, SOCK_CLOEXEC);
    int far = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    struct sockaddr_in target = loopback(self->target_port);
    cutter_pair *pair = state->pairs;
    while (pair < state->pairs + MOST_PAIRS && pair->open)
        pair++;
    bool spared = self->calls++ < state->spared;
    if (self->refuses || pair == state->pairs + MOST_PAIRS ||
        connect(far, (struct sockaddr *)&target, sizeof target)) {
        reset(near);
        close(far);
        return;
    }
    *pair = (cutter_pair){true, 0, plan_cut(state, spared), {{near}, {far}}};
    for (int i = 0; i < 2; i++)
        setsockopt(pair->sides[i].socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
}

/* False if the socket was reset. */
static bool read_side(cutter *self, cutter_side *from, const cutter_side *to)
{
    ssize_t size = recv(from->socket, from->data, sizeof from->data, MSG_DONTWAIT);
    if (size < 0)
        return errno == EAGAIN;
    from->start = 0;
    from->size = (size_t)size;
    from->ended = size == 0;
    if (from->ended)
        shutdown(to->socket, SHUT_WR);
    if (memmem(from->data, from->size, CUTTER_WORDS, strlen(CUTTER_WORDS)))
        self->has_seen_words = true;
    if (size > FIRST_BYTES / 4 && atomic_exchange(&self->damages, false))
        from->data[size - 1] ^= 1;
    return true;
}

static void forward(cutter *self, cutter_pair *pair, cutter_side *from, const cutter_side *to)
{
    struct cutter_state *state = self->state;
    if (from->start == from->size && !from->ended && !read_side(self, from, to)) {
        cut(state, pair, RESET_BOTH);
        return;
    }
    size_t size = from->size - from->start;
    if (size == 0)
        return;
    size = size < pair->cut_at - pair->passed ? size : pair->cut_at - pair->passed;
    ssize_t sent = send(to->socket, from->data + from->start, size, MSG_DONTWAIT | MSG_NOSIGNAL);
    if (sent < 0 && errno != EAGAIN)
        from->start = from->size; /* a read of that side finds out why */
    from->start += sent > 0 ? (size_t)sent : 0;
    pair->passed += sent > 0 ? (size_t)sent : 0;
    if (pair->passed < pair->cut_at)
        return;
    /* An orderly end of the idle line, which has only its greeting, would say "I am gone". */
    cut(state, pair,
        pair->passed > GREETING_BYTES ? nrand48(state->random) % KINDS_OF_CUT : RESET_BOTH);
    self->cuts++;
}

static void await_work(cutter *self)
{
    struct cutter_state *state = self->state;
    struct pollfd items[1 + 2 * MOST_PAIRS] = {{state->listener, POLLIN, 0}};
    nfds_t count = 1;
    for (cutter_pair *pair = state->pairs; pair < state->pairs + MOST_PAIRS; pair++) {
        for (int i = 0; i < 2 && pair->open; i++) {
            const cutter_side *from = &pair->sides[i];
            if (from->start < from->size)
                items[count++] = (struct pollfd){pair->sides[!i].socket, POLLOUT, 0};
            else if (!from->ended)
                items[count++] = (struct pollfd){from->socket, POLLIN, 0};
        }
    }
    enum { LOOK_AT_ORDERS_MILLISECONDS = 5 };
    poll(items, count, LOOK_AT_ORDERS_MILLISECONDS);
    if (items[0].revents)
        take_call(self);
}

static void *serve(void *context)
{
    cutter *self = context;
    struct cutter_state *state = self->state;
    for (bool last = false; !last;) {
        await_work(self);
        last = state->stopping;
        for (cutter_pair *pair = state->pairs; pair < state->pairs + MOST_PAIRS; pair++) {
            for (int i = 0; i < 2 && pair->open; i++)
                forward(self, pair, &pair->sides[i], &pair->sides[!i]);
            if (pair->open && (last || (pair->sides[0].ended && pair->sides[1].ended)))
                cut(state, pair, CLOSE_BOTH);
            else if (pair->open && self->refuses)
                cut(state, pair, RESET_BOTH);
        }
    }
    return NULL;
}

cutter *cutter_new(uint64_t seed, uint64_t most_bytes, unsigned spared)
{
    cutter *self = calloc(1, sizeof *self);
    struct cutter_state *state = calloc(1, sizeof *state);
    if (!self || !state)
        abort();
    self->state = state;
    memcpy(state->random, &seed, sizeof state->random);
    state->most_bytes = seed ? most_bytes : 0;
    state->spared = spared;
    state->left_open = -1;
    state->listener = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    state->reservation = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    snprintf(self->address, sizeof self->address, "127.0.0.1:%d", bind_free_port(state->listener));
    self->target_port = self->stream_port = bind_free_port(state->reservation);
    if (setsockopt(state->reservation, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) ||
        listen(state->listener, SOMAXCONN) || pthread_create(&state->thread, NULL, serve, self))
        abort();
    return self;
}

void cutter_free(cutter *self)
{
    self->state->stopping = true;
    pthread_join(self->state->thread, NULL);
    close(self->state->listener);
    close(self->state->reservation);
    close(self->state->left_open);
    free(self->state);
    free(self);
}
