/* Long runs, large messages, floods and idleness. */
#include "support/player.h"

#include <time.h>
#include <unistd.h>

TestSuite(endurance, .timeout = SUITE_TIMEOUT);

#define STEP 0.001
enum { MILLION = 1000000, LOCKED_STEPS = 2000, MEBIBYTE = 1 << 20 };

static long resident_bytes(pid_t pid)
{
    char path[64], text[128] = "";
    snprintf(path, sizeof path, "/proc/%d/statm", (int)pid);
    FILE *file = fopen(path, "r");
    EXPECT(file && fgets(text, sizeof text, file) && strchr(text, ' '));
    fclose(file);
    return strtol(strchr(text, ' '), NULL, 10) * sysconf(_SC_PAGESIZE);
}

/* The least that a step could leak is 16 bytes, which over 750,000 steps is 11 MiB. */
static void expect_flat_memory(pid_t pid, long before, const char *whose)
{
#ifdef __SANITIZE_ADDRESS__
    /* ASan holds freed memory back, and finds leaks by itself. */
    (void)pid, (void)before, (void)whose;
#else
    long growth = resident_bytes(pid) - before;
    EXPECT(growth < 8 * MEBIBYTE, "the %s grew by %ld bytes", whose, growth);
#endif
}

static void expect_stamp_of_its_step(const tactus_interaction *message)
{
    EXPECT(message->received_order == TACTUS_ORDER_TIMESTAMP);
    EXPECT(message->time.f64 == (double)(me.received - 1) * STEP + STEP, "message %zu at %.17g",
           me.received, message->time.f64);
}

/* k * STEP and (k - 1) * STEP + STEP often differ in their last bit, either way. */
static void take_steps(int first, int last, bool sending)
{
    for (int step = first; step <= last; step++) {
        tactus_time granted;
        OK(tactus_query_logical_time(me.rti, &granted));
        if (sending)
            OK(send_at(T(granted.f64 + STEP)));
        OK(tactus_time_advance_request(me.rti, T(step * STEP)));
        OK(tactus_wait_for_grant(me.rti, PATIENCE, &granted));
        EXPECT(granted.f64 == step * STEP, "step %d was granted %.17g", step, granted.f64);
    }
}

/* Its lookahead of 10,000 steps lets the sender run that far ahead, where lockstep would cost a
 * million round trips. */
ROLE(receives_a_million_steps)
{
    me.on_interaction = expect_stamp_of_its_step;
    join(BOTH, T(10));
    take_steps(1, MILLION / 4, false);
    long before = resident_bytes(getpid());
    take_steps(MILLION / 4 + 1, MILLION + 1, false);
    EXPECT(me.received == MILLION, "%zu", me.received);
    expect_flat_memory(getpid(), before, "receiver");
}

LINK_SCENARIO(endurance, million_small_steps_are_exact_never_refused_and_keep_memory_flat)
{
    OPEN_STAGE("test", "receiver");
    START(receives_a_million_steps, "receiver");
    me.on_interaction = expect_stamp_of_its_step;
    join(BOTH, T(STEP));
    take_steps(1, MILLION / 4, true);
    long own = resident_bytes(getpid()), executives = resident_bytes(executive.pid);
    take_steps(MILLION / 4 + 1, MILLION, true);
    expect_flat_memory(getpid(), own, "sender");
    expect_flat_memory(executive.pid, executives, "executive");
}

ROLE(keeps_lockstep)
{
    me.on_interaction = expect_stamp_of_its_step;
    join(BOTH, T(STEP));
    take_steps(1, LOCKED_STEPS, true);
    take_steps(LOCKED_STEPS + 1, LOCKED_STEPS + 1, false);
    EXPECT(me.received == LOCKED_STEPS, "%zu", me.received);
}

SCENARIO(endurance, small_steps_in_lockstep_are_exact_and_never_refused)
{
    OPEN_STAGE("test", "twin");
    START(keeps_lockstep, "twin");
    keeps_lockstep();
}

/* No stretch of it repeats, so a piece that is moved, lost or doubled shows. */
static uint8_t *new_pattern(size_t size)
{
    uint8_t *bytes = malloc(size + 1);
    uint64_t state = size;
    EXPECT(bytes);
    for (size_t index = 0; index < size; index++)
        bytes[index] = (uint8_t)((state = state * 6364136223846793005u + 1) >> 56);
    return bytes;
}

static const size_t sizes[] = {0, 65535, 65537, 5, MEBIBYTE + 1, 5 * MEBIBYTE + 3, 7};
enum { SIZES = sizeof sizes / sizeof sizes[0] };

static void expect_pattern_of_next_size(const tactus_interaction *message)
{
    size_t size = sizes[(me.received - 1) % SIZES];
    uint8_t *expected = new_pattern(size);
    EXPECT(message->count == 1 && message->values[0].size == size, "%zu bytes", size);
    EXPECT(size == 0 || memcmp(message->values[0].data, expected, size) == 0, "%zu bytes", size);
    free(expected);
}

static void send_every_size(tactus_time time)
{
    for (size_t index = 0; index < SIZES; index++) {
        uint8_t *bytes = new_pattern(sizes[index]);
        OK(send_bytes(bytes, sizes[index], time));
        free(bytes);
    }
}

ROLE(returns_every_size_in_timestamp_order)
{
    me.on_interaction = expect_pattern_of_next_size;
    join(REGULATING, T(1));
    await_received(SIZES);
    send_every_size(T(1));
}

SCENARIO(endurance, payloads_larger_than_a_ring_arrive_whole_and_in_order)
{
    OPEN_STAGE("test", "mirror");
    START(returns_every_size_in_timestamp_order, "mirror");
    me.on_interaction = expect_pattern_of_next_size;
    join(CONSTRAINED, tactus_no_time());
    send_every_size(tactus_no_time());
    advance(T(1));
    EXPECT(me.received == SIZES, "%zu", me.received);
}

enum { FLOOD = 4096, FLOOD_WORDS = 512 };

static void expect_next_number(const tactus_interaction *message)
{
    uint64_t words[FLOOD_WORDS];
    EXPECT(message->count == 1 && message->values[0].size == sizeof words);
    memcpy(words, message->values[0].data, sizeof words);
    EXPECT(words[0] == me.received && words[FLOOD_WORDS - 1] == me.received, "%zu", me.received);
}

/* It takes no callback until it has sent all 16 MiB, far more than its credit. */
ROLE(floods)
{
    me.on_interaction = expect_next_number;
    join(NEITHER, tactus_no_time());
    for (uint64_t number = 1; number <= FLOOD; number++) {
        uint64_t words[FLOOD_WORDS] = {number, [FLOOD_WORDS - 1] = number};
        OK(send_bytes(words, sizeof words, tactus_no_time()));
    }
    await_received(FLOOD);
    OK(tactus_synchronize(me.rti, "drained", PATIENCE));
    EXPECT(me.received == FLOOD);
}

SCENARIO(endurance, two_federates_that_flood_each_other_lose_nothing_and_do_not_deadlock)
{
    OPEN_STAGE("test", "twin");
    START(floods, "twin");
    floods();
}

static double processor_seconds(pid_t pid)
{
    clockid_t clock;
    struct timespec used;
    EXPECT(clock_getcpuclockid(pid, &clock) == 0 && clock_gettime(clock, &used) == 0);
    return (double)used.tv_sec + (double)used.tv_nsec / 1e9;
}

ROLE(waits_for_time_10)
{
    join(BOTH, T(1));
    advance(T(10));
}

SCENARIO(endurance, waiting_federates_and_their_executive_use_no_processor)
{
    OPEN_STAGE("test", "waiter");
    pid_t processes[] = {getpid(), executive.pid, START(waits_for_time_10, "waiter")->pid};
    double before[3];
    join(BOTH, T(1));
    await_blocked("waiter", TACTUS_REQUEST_TIME_ADVANCE);
    for (int index = 0; index < 3; index++)
        before[index] = processor_seconds(processes[index]);
    double start = seconds_now();
    GIVES(TACTUS_TIMED_OUT, tactus_evoke_callback(me.rti, 0.4));
    EXPECT(seconds_now() - start >= 0.4);
    for (int index = 0; index < 3; index++) {
        double used = processor_seconds(processes[index]) - before[index];
        EXPECT(used < 0.02, "process %d of 3 used %g s", index + 1, used);
    }
}
