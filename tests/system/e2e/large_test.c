/* Large messages, which federates on shared memory read in place. */
#include "support/player.h"

#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <sys/resource.h>
#include <unistd.h>

TestSuite(large, .timeout = SUITE_TIMEOUT);

enum { MEBIBYTE = 1 << 20, WORDS_SENT = (5 * MEBIBYTE + 8) / 8 };

static uint64_t words[WORDS_SENT];

static uint64_t word_at(size_t number, size_t index)
{
    return (index + 1) * UINT64_C(0x9e3779b97f4a7c15) + number;
}

static void send_number(size_t number, tactus_time time)
{
    for (size_t i = 0; i < WORDS_SENT; i++)
        words[i] = word_at(number, i);
    OK(send_bytes(words, sizeof words, time));
    memset(words, 0, sizeof words); /* the sender's bytes are its own again */
}

static void expect_next(const tactus_interaction *message)
{
    EXPECT(message->count == 1 && message->values[0].size == sizeof words);
    for (size_t i = 0; i < WORDS_SENT; i++)
        EXPECT(memcmp((const char *)message->values[0].data + 8 * i,
                      &(uint64_t){word_at(me.received, i)}, 8) == 0);
}

/* The inode of the message file that is mapped at the address, or of any if it is null; or zero. */
static uint64_t file_at(pid_t process, const void *address)
{
    char path[64], line[512];
    snprintf(path, sizeof path, "/proc/%d/maps", process);
    FILE *maps = fopen(path, "re");
    EXPECT(maps);
    uint64_t found = 0, from, to, inode;
    while (fgets(line, sizeof line, maps))
        if (strstr(line, "tactus-message") &&
            sscanf(line, "%" SCNx64 "-%" SCNx64 " %*s %*s %*s %" SCNu64, &from, &to, &inode) == 3 &&
            (!address || (from <= (uintptr_t)address && (uintptr_t)address < to)))
            found = inode;
    fclose(maps);
    return found;
}

static void tell_file(const tactus_interaction *message)
{
    char line[32];
    expect_next(message);
    snprintf(line, sizeof line, "%" PRIu64, file_at(getpid(), message->values[0].data));
    tell(line);
}

ROLE(tells_where_it_reads)
{
    me.on_interaction = tell_file;
    join(CONSTRAINED, tactus_no_time());
    advance(T(2));
    EXPECT(me.received == 1 && !file_at(getpid(), NULL));
}

static void share_one(const char *senders_link)
{
    OPEN_STAGE("test", "first", "second", "remote");
    child *first = START(tells_where_it_reads, "first");
    child *second = START(tells_where_it_reads, "second");
    setenv("TACTUS_LINK", "tcp", 1);
    child *remote = START(tells_where_it_reads, "remote");
    setenv("TACTUS_LINK", senders_link, 1);
    join(REGULATING, T(1));
    send_number(1, T(1));
    advance(T(2));
    const char *file = await_line(first);
    EXPECT(strcmp(file, "0") != 0);
    EXPECT_TEXT(await_line(second), file);
    EXPECT_TEXT(await_line(remote), "0");
    report_on("test"); /* the executive has then done with the message */
    EXPECT(!file_at(executive.pid, NULL));
}

static void receivers_read_the_same_memory(void)
{
    const char *link = getenv("TACTUS_LINK");
    share_one(link ? link : "auto");
}

static void receivers_share_what_came_over_tcp(void)
{
    share_one("tcp");
}

WAY(large, receivers_read_the_same_memory, on_shared_memory, "shm", RELAY, NOTICE)
WAY(large, receivers_read_the_same_memory, through_a_relay, "relay", RELAY, NOTICE)
WAY(large, receivers_share_what_came_over_tcp, on_shared_memory, "shm", RELAY, NOTICE)

ROLE(sends_one_and_dies)
{
    join(NEITHER, tactus_no_time());
    tell("joined");
    EXPECT(read(STDIN_FILENO, &(char){0}, 1) == 1); /* await_cue would call the executive */
    send_number(1, tactus_no_time());
    raise(SIGKILL);
}

static void message_outlives_its_sender(void)
{
    OPEN_STAGE("test", "sender");
    child *sender = START(sends_one_and_dies, "sender");
    me.on_interaction = expect_next;
    join(NEITHER, tactus_no_time());
    await_line(sender);
    kill(executive.pid, SIGSTOP);
    cue(sender);
    EXPECT(child_wait(sender) == 128 + SIGKILL);
    kill(executive.pid, SIGCONT);
    await_received(1);
}

WAY(large, message_outlives_its_sender, on_shared_memory, "shm", RELAY, NOTICE)

ROLE(never_reads)
{
    join(NEITHER, tactus_no_time());
    tell("joined");
    await_cue();
}

LINK_SCENARIO(large, stalled_receiver_holds_back_the_sender_until_it_dies)
{
    OPEN_STAGE("test", "receiver");
    child *receiver = START(never_reads, "receiver");
    make_federate();
    OK(tactus_connect(
        me.rti, &(tactus_connect_options){sizeof(tactus_connect_options), .send_timeout = 0.05}));
    join(NEITHER, tactus_no_time());
    await_line(receiver);
    OK(send_bytes(words, sizeof words, tactus_no_time()));
    GIVES(TACTUS_TIMED_OUT, send_bytes(words, sizeof words, tactus_no_time()));
    kill_outright(receiver);
    await_log("receiver");
    double deadline = seconds_now() + PATIENCE;
    while (send_bytes(words, sizeof words, tactus_no_time()) != TACTUS_OK)
        EXPECT(seconds_now() < deadline);
}

ROLE(receives_three)
{
    me.on_interaction = expect_next;
    join(NEITHER, tactus_no_time());
    await_received(3);
}

static void limit(pid_t process, int resource, rlim_t value)
{
    struct rlimit both;
    EXPECT(prlimit(process, resource, NULL, &both) == 0);
    both.rlim_cur = value;
    EXPECT(prlimit(process, resource, &both, NULL) == 0);
}

static rlim_t first_free_descriptor(pid_t process)
{
    char path[64];
    for (rlim_t descriptor = 0;; descriptor++) {
        snprintf(path, sizeof path, "/proc/%d/fd/%d", process, (int)descriptor);
        if (faccessat(AT_FDCWD, path, F_OK, AT_SYMLINK_NOFOLLOW))
            return descriptor;
    }
}

static void system_limits_lose_nothing(void)
{
    OPEN_STAGE("test", "receiver");
    child *receiver = START(receives_three, "receiver");
    join(NEITHER, tactus_no_time());
    struct rlimit files;
    getrlimit(RLIMIT_NOFILE, &files);
    limit(executive.pid, RLIMIT_NOFILE, first_free_descriptor(executive.pid));
    send_number(1, tactus_no_time());
    limit(0, RLIMIT_NOFILE, first_free_descriptor(getpid()));
    send_number(2, tactus_no_time());
    limit(0, RLIMIT_NOFILE, files.rlim_cur);
    limit(0, RLIMIT_FSIZE, MEBIBYTE);
    send_number(3, tactus_no_time());
    finish(receiver);
    limit(executive.pid, RLIMIT_NOFILE, files.rlim_cur);
}

WAY(large, system_limits_lose_nothing, on_shared_memory, "shm", RELAY, NOTICE)
