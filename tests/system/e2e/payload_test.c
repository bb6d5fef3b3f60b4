/* Payloads at the edges of sizes, and a flood that a stalled receiver holds back. */
#include "support/player.h"

TestSuite(payload, .timeout = SUITE_TIMEOUT);

enum { KIBIBYTE = 1 << 10, MEBIBYTE = 1 << 20, LARGEST = 100000000 };

static const size_t SIZES[] = {
    0, 64 * KIBIBYTE - 1, 64 * KIBIBYTE + 1, 16 * MEBIBYTE - 1, 16 * MEBIBYTE + 1, LARGEST};
enum { COUNT = sizeof SIZES / sizeof SIZES[0] };

/* No two words are alike, so a piece that is moved, lost or doubled shows. */
static uint64_t word_at(size_t index)
{
    return (index + 1) * UINT64_C(0x9e3779b97f4a7c15);
}

static void expect_next_size(const tactus_interaction *message)
{
    size_t size = SIZES[me.received - 1], at = 0;
    EXPECT(message->count == 1 && message->values[0].size == size, "%zu bytes", size);
    const char *bytes = message->values[0].data;
    while (at + 8 <= size && memcmp(bytes + at, &(uint64_t){word_at(at / 8)}, 8) == 0)
        at += 8;
    EXPECT(size - at < 8 && memcmp(bytes + at, &(uint64_t){word_at(at / 8)}, size - at) == 0,
           "at %zu of %zu", at, size);
}

ROLE(receives_each_size)
{
    me.on_interaction = expect_next_size;
    join(NEITHER, tactus_no_time());
    await_received(COUNT);
    OK(tactus_synchronize(me.rti, "done", PATIENCE));
}

static void up_to_100_mb_arrive_whole(void)
{
    OPEN_STAGE("test", "receiver");
    START(receives_each_size, "receiver");
    uint64_t *words = malloc(LARGEST);
    EXPECT(words);
    for (size_t i = 0; i < LARGEST / sizeof *words; i++)
        words[i] = word_at(i);
    join(NEITHER, tactus_no_time());
    for (size_t i = 0; i < COUNT; i++)
        OK(send_bytes(words, SIZES[i], tactus_no_time()));
    free(words);
    OK(tactus_synchronize(me.rti, "done", PATIENCE));
}

WAY(payload, up_to_100_mb_arrive_whole, on_tcp, "tcp", RELAY, NOTICE)
WAY(payload, up_to_100_mb_arrive_whole, on_shared_memory, "shm", RELAY, NOTICE)
WAY(payload, up_to_100_mb_arrive_whole, through_a_relay, "relay", RELAY, NOTICE)
WAY(payload, up_to_100_mb_arrive_whole, direct, "shm", DIRECT, NOTICE)

enum { FLOOD = 512, FLOOD_BYTES = 64 * KIBIBYTE };

static void expect_next_number(const tactus_interaction *message)
{
    EXPECT(memcmp(message->values[0].data, &me.received, sizeof me.received) == 0);
}

ROLE(stalls_and_then_receives)
{
    me.on_interaction = expect_next_number;
    join(NEITHER, tactus_no_time());
    await_cue();
    await_received(FLOOD);
}

LINK_SCENARIO(payload, stalled_receiver_holds_back_its_sender_and_loses_nothing)
{
    static size_t words[FLOOD_BYTES / sizeof(size_t)];
    OPEN_STAGE("test", "receiver");
    child *receiver = START(stalls_and_then_receives, "receiver");
    make_federate();
    OK(tactus_connect(
        me.rti, &(tactus_connect_options){sizeof(tactus_connect_options), .send_timeout = 0.05}));
    join(NEITHER, tactus_no_time());
    bool stalled = true;
    for (words[0] = 1; words[0] <= FLOOD;) {
        tactus_status status = send_bytes(words, sizeof words, tactus_no_time());
        EXPECT(status == TACTUS_OK || status == TACTUS_TIMED_OUT);
        EXPECT(!stalled || words[0] * FLOOD_BYTES < (size_t)8 * MEBIBYTE);
        words[0] += status == TACTUS_OK;
        if (stalled && status == TACTUS_TIMED_OUT) {
            EXPECT(report_on("receiver")->queued_bytes < (size_t)4 * MEBIBYTE);
            cue(receiver);
            stalled = false;
        }
    }
}
