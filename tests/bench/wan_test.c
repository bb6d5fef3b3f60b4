#include "base/clock.h"
#include "injector/proxy.h"
#include "program.h"

#include <arpa/inet.h>
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

TestSuite(wan, .timeout = 60);

Test(wan, writes_queue_behind_each_other_at_the_bandwidth)
{
    static const bench_wan_profile steady = {"steady", 10, 0, 8, 0}; /* a byte takes 1 us */
    bench_wan_path path = {&steady};
    cr_assert_eq(bench_wan_send(&path, 0, 1000), 11 * TAC_MILLISECOND);
    cr_assert_eq(bench_wan_send(&path, 0, 2000), 13 * TAC_MILLISECOND);
    cr_assert_eq(bench_wan_send(&path, TAC_SECOND, 1000), 1011 * TAC_MILLISECOND);
}

Test(wan, nothing_overtakes_on_any_profile)
{
    for (size_t i = 0; i < BENCH_WAN_PROFILE_COUNT; i++) {
        bench_wan_path path = {&BENCH_WAN_PROFILES[i], {i}};
        for (int64_t now = 0, last = 0; now < TAC_SECOND; now += 100 * TAC_MICROSECOND) {
            int64_t arrival = bench_wan_send(&path, now, 100);
            cr_assert(arrival >= last && (double)(arrival - now) >= path.profile->latency_ms * 1e6);
            last = arrival;
        }
    }
}

/* The share of lone writes that take `milliseconds`, on a path with no limit to its bandwidth. */
static double share_taking(size_t size, int64_t milliseconds)
{
    enum { WRITES = 40000 };
    static const bench_wan_profile lossy = {"lossy", 10, 0, 1e15, 0.1};
    int count = 0;
    bench_random seeds = {1};
    for (int i = 0; i < WRITES; i++) {
        bench_wan_path path = {&lossy, {bench_random_next(&seeds)}};
        count += bench_wan_send(&path, 0, size) == milliseconds * TAC_MILLISECOND;
    }
    return (double)count / WRITES;
}

Test(wan, lost_tail_waits_for_a_timeout_that_doubles)
{
    cr_assert_float_eq(share_taking(100, 10), 0.9, 0.006);
    cr_assert_float_eq(share_taking(100, 10 + 220), 0.09, 0.006);
    cr_assert_float_eq(share_taking(100, 10 + 220 + 440), 0.009, 0.002);
}

Test(wan, loss_with_three_segments_behind_it_costs_one_round_trip)
{
    cr_assert_eq(share_taking(3 * BENCH_SEGMENT_BYTES, 10 + 20), 0);
    cr_assert_float_eq(share_taking(4 * BENCH_SEGMENT_BYTES, 10 + 20), 0.09 * pow(0.9, 3), 0.006);
}

Test(wan, jitter_has_the_stated_mean)
{
    static const bench_wan_profile shaky = {"shaky", 10, 2, 1e15, 0};
    bench_wan_path path = {&shaky, {1}};
    int64_t total = 0;
    for (int64_t i = 0; i < 10000; i++)
        total += bench_wan_send(&path, i * TAC_SECOND, 1) - i * TAC_SECOND;
    cr_assert_float_eq((double)total / 10000 / 1e6, 12, 0.08);
}

typedef struct tunnel {
    bench_proxy *proxy;
    int near, far;
} tunnel;

static tunnel open_tunnel(const bench_wan_profile *profile)
{
    struct sockaddr_in address = {AF_INET, 0, {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    int listener = socket(AF_INET, SOCK_STREAM, 0);
    cr_assert(!bind(listener, (struct sockaddr *)&address, size) && !listen(listener, 1) &&
              !getsockname(listener, (struct sockaddr *)&address, &size));
    char target[32];
    (void)snprintf(target, sizeof target, "tcp://127.0.0.1:%d", ntohs(address.sin_port));
    tac_error error;
    tunnel opened = {bench_proxy_new(profile, 1, &error), socket(AF_INET, SOCK_STREAM, 0)};
    cr_assert(opened.proxy && bench_proxy_start(opened.proxy, target, &error), "%s", error.message);
    address.sin_port = htons(strtol(strrchr(bench_proxy_address(opened.proxy), ':') + 1, NULL, 10));
    cr_assert_eq(connect(opened.near, (struct sockaddr *)&address, size), 0);
    /* The proxy dials when it has seen the first byte. */
    cr_assert_eq(write(opened.near, "-", 1), 1);
    opened.far = accept(listener, NULL, NULL);
    cr_assert_eq(read(opened.far, &(char){0}, 1), 1);
    close(listener);
    return opened;
}

Test(wan, proxy_delays_both_directions_and_passes_on_the_end_after_the_data)
{
    static const bench_wan_profile slow = {"slow", 20, 0, 1000, 0};
    tunnel ends = open_tunnel(&slow);
    char byte;
    int64_t start = tac_clock();
    cr_assert(write(ends.near, "a", 1) == 1 && read(ends.far, &byte, 1) == 1 && byte == 'a');
    cr_assert(write(ends.far, "b", 1) == 1 && close(ends.far) == 0);
    cr_assert(read(ends.near, &byte, 1) == 1 && byte == 'b');
    cr_assert_geq(tac_clock() - start, 40 * TAC_MILLISECOND);
    cr_assert_eq(read(ends.near, &byte, 1), 0);
    bench_proxy_free(ends.proxy);
}

enum { BLOCK_WORDS = 1 << 14, BLOCKS = 400 }; /* more than the proxy's window */

static void *write_counting(void *socket)
{
    static uint32_t block[BLOCK_WORDS];
    for (uint32_t word = 0; word < BLOCKS * BLOCK_WORDS; word++) {
        block[word % BLOCK_WORDS] = word;
        if ((word + 1) % BLOCK_WORDS == 0 && write(*(int *)socket, block, sizeof block) < 0)
            break;
    }
    return NULL;
}

Test(wan, proxy_keeps_every_byte_in_order_past_its_window)
{
    static const bench_wan_profile wide = {"wide", 100, 1, 1e5, 0};
    static uint32_t block[BLOCK_WORDS];
    tunnel ends = open_tunnel(&wide);
    pthread_t writer;
    cr_assert_eq(pthread_create(&writer, NULL, write_counting, &ends.near), 0);
    size_t wrong = 0;
    for (uint32_t word = 0; word < BLOCKS * BLOCK_WORDS; word++) {
        if (word % BLOCK_WORDS == 0)
            cr_assert_eq(recv(ends.far, block, sizeof block, MSG_WAITALL), sizeof block);
        wrong += block[word % BLOCK_WORDS] != word;
    }
    cr_assert_eq(wrong, 0);
    pthread_join(writer, NULL);
    bench_proxy_free(ends.proxy);
}
