/* A router on a free loopback port and its dealers, in one thread. */
#include "base/buffer.h"
#include "link/tcp/dealer.h"
#include "link/tcp/router.h"

#include <criterion/criterion.h>
#include <netinet/tcp.h>
#include <poll.h>

enum { LARGEST = 1000 };

typedef struct peer {
    tac_link *link;
    tac_remote *remote;
    size_t batches, bytes;
    bool closed;
} peer;

static tac_router *router;
static tac_address address;
static peer peers[2];
static size_t peer_count;

static void *on_open(void *context, tac_remote *remote)
{
    (void)context;
    peers[peer_count - 1].remote = remote;
    return &peers[peer_count - 1];
}

static void on_batch(void *connection, tactus_bytes batch)
{
    ((peer *)connection)->batches++;
    ((peer *)connection)->bytes += batch.size;
}

static void on_close(void *connection, const char *fault)
{
    (void)fault;
    ((peer *)connection)->closed = true;
}

static void open_router(void)
{
    tac_error error;
    cr_assert(tac_address_resolve("127.0.0.1:0", &address, &error) == TACTUS_OK);
    cr_assert(tac_router_new(&address, &(tac_terms){0}, LARGEST,
                             (tac_router_handlers){on_open, on_batch, on_close}, &router,
                             &error) == TACTUS_OK);
}

static void close_all(void)
{
    for (size_t i = 0; i < peer_count; i++)
        if (peers[i].link)
            peers[i].link->operations->close(peers[i].link);
    tac_router_free(router);
}

TestSuite(tcp, .init = open_router, .fini = close_all, .timeout = 60);

static void serve(void)
{
    const tac_socket *socket = tac_router_socket(router);
    struct pollfd items[] = {{socket->descriptor, POLLIN, 0},
                             {socket->monitor_descriptor, POLLIN, 0}};
    if (!tac_router_receive(router))
        poll(items, 2, 10);
    tac_router_tend(router);
}

static void send_bytes(peer *self, size_t size)
{
    static const char ZEROS[LARGEST + 1];
    self->link->operations->send(self->link, (tactus_bytes){ZEROS, size});
}

static peer *dial(void)
{
    peer *self = &peers[peer_count++];
    cr_assert(tac_dealer_connect(&address, &(tac_keys){0}, TAC_NO_DEADLINE, &self->link,
                                 &(tac_error){0}) == TACTUS_OK);
    send_bytes(self, 1);
    while (!self->batches)
        serve();
    return self;
}

Test(tcp, nothing_is_dropped_past_the_default_high_water_mark)
{
    peer *a = dial();
    for (int i = 0; i < 20000; i++)
        send_bytes(a, 100);
    while (a->batches < 20001 && !a->closed)
        serve();
    cr_assert(a->bytes == 2000001);
}

Test(tcp, a_batch_past_the_limit_ends_its_own_connection_alone)
{
    peer *a = dial();
    peer *b = dial();
    send_bytes(a, LARGEST + 1);
    while (!a->closed)
        serve();
    send_bytes(b, 7);
    while (b->batches < 2 && !b->closed)
        serve();
    cr_assert(a->bytes == 1 && b->bytes == 8);
}

Test(tcp, a_dropped_peer_gets_its_last_words_and_is_then_cut_off)
{
    peer *a = dial();
    tac_router_send(router, a->remote, (tactus_bytes){"bye", 3});
    tac_router_drop(router, a->remote);
    send_bytes(a, 1);
    size_t heard = 0;
    while (!a->link->lost) {
        tactus_bytes batch;
        serve();
        if (a->link->operations->receive(a->link, &batch))
            heard += batch.size;
        else
            a->link->operations->wait(a->link, TAC_AT_ONCE, -1);
    }
    cr_assert(heard == 3 && a->batches == 1 && !a->closed);
}

static void wait_for_monitor(void)
{
    poll(&(struct pollfd){tac_router_socket(router)->monitor_descriptor, POLLIN, 0}, 1, -1);
}

/* The router hears of the end first, and only then reads the batch. */
Test(tcp, a_peer_that_ends_before_its_first_batch_is_read_is_still_closed)
{
    peer *a = &peers[peer_count++];
    cr_assert(tac_dealer_connect(&address, &(tac_keys){0}, TAC_NO_DEADLINE, &a->link,
                                 &(tac_error){0}) == TACTUS_OK);
    send_bytes(a, 1);
    while (!tac_socket_has_input(tac_router_socket(router)))
        poll(&(struct pollfd){tac_router_socket(router)->descriptor, POLLIN, 0}, 1, 10);
    a->link->operations->close(a->link);
    a->link = NULL;
    wait_for_monitor();
    while (!a->closed)
        serve();
    cr_assert(a->batches == 1);

    peer *b = dial(); /* it may well have the same descriptor */
    while (tac_router_deadline(router) < tac_clock() + TAC_SECOND / 20)
        serve();
    cr_assert(!b->closed);
}

static int option_of(int socket, int level, int name)
{
    int value = -1;
    getsockopt(socket, level, name, &value, &(socklen_t){sizeof value});
    return value;
}

/* A host that loses its power or its cable closes nothing. */
Test(tcp, both_ends_probe_a_silent_host_and_give_it_up_within_a_minute)
{
    dial();
    int ends = 0;
    for (int socket = 0; socket < 256; socket++) {
        if (option_of(socket, SOL_SOCKET, SO_PROTOCOL) != IPPROTO_TCP ||
            option_of(socket, SOL_SOCKET, SO_ACCEPTCONN))
            continue;
        ends += option_of(socket, SOL_SOCKET, SO_KEEPALIVE) == 1 &&
                option_of(socket, IPPROTO_TCP, TCP_KEEPIDLE) +
                        option_of(socket, IPPROTO_TCP, TCP_KEEPINTVL) *
                            option_of(socket, IPPROTO_TCP, TCP_KEEPCNT) <=
                    60;
    }
    cr_assert(ends == 3); /* the federate keeps a duplicate of its own */
}
