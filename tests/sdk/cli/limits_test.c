/* Limits from flags and from federation files, on real executives whose memory is capped. */
#include "support/user.h"

#include <signal.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <zmq.h>

SUITE_IN_SCRATCH_FOLDER(limits);

enum { MEBIBYTE = 1 << 20 };

/* From here on the executive may take only so much more. ASan's own mappings allow no cap. */
static void cap_memory(pid_t pid, size_t more)
{
#ifdef __SANITIZE_ADDRESS__
    (void)pid, (void)more;
#else
    char line[256];
    snprintf(line, sizeof line, "/proc/%d/status", (int)pid);
    FILE *status = fopen(line, "re");
    while (status && fgets(line, sizeof line, status) && strncmp(line, "VmData:", 7) != 0)
        continue;
    EXPECT(status && strncmp(line, "VmData:", 7) == 0 && fclose(status) == 0);
    rlim_t cap = strtoul(line + 7, NULL, 10) * 1024 + more;
    EXPECT(prlimit(pid, RLIMIT_DATA, &(struct rlimit){cap, cap}, NULL) == 0);
#endif
}

static void await_listening(void)
{
    setenv("TACTUS_ADDRESS", child_line(&tactus) + strlen("listening on "), 1);
    make_federate();
    OK(tactus_connect(me.rti, NULL));
    cap_memory(tactus.pid, (size_t)96 * MEBIBYTE);
}

#define SERVE(...)                                                                                 \
    (START_TACTUS("serve", "--listen", "127.0.0.1:0", __VA_ARGS__), await_listening())

static void stop_serving(void)
{
    leave();
    kill(tactus.pid, SIGTERM);
    expect_exit(0);
}

/* It greets, sends `size` bytes behind that, and reads nothing but the end of its connection. */
static void send_and_await_cut(uint8_t *batch, size_t size)
{
    static const char GREETING[] = "\xce\0\0\0\0\x93\0\xa6tactus\2";
    void *context = zmq_ctx_new(), *peer = zmq_socket(context, ZMQ_DEALER),
         *monitor = zmq_socket(context, ZMQ_PAIR);
    zmq_setsockopt(peer, ZMQ_LINGER, &(int){0}, sizeof(int));
    zmq_setsockopt(peer, ZMQ_RECONNECT_IVL, &(int){-1}, sizeof(int));
    EXPECT(zmq_socket_monitor(peer, "inproc://ends", ZMQ_EVENT_DISCONNECTED) == 0 &&
           zmq_connect(monitor, "inproc://ends") == 0 &&
           zmq_connect(peer, getenv("TACTUS_ADDRESS")) == 0);
    memcpy(batch, GREETING, sizeof GREETING - 1);
    EXPECT(zmq_send_const(peer, batch, size, 0) > 0 && zmq_recv(monitor, NULL, 0, 0) > 0);
    zmq_close(peer);
    zmq_close(monitor);
    zmq_ctx_term(context);
}

Test(limits, huge_batch_and_unread_replies_cost_only_their_own_connection)
{
    enum { HUGE_BATCH = 1 << 30, GREETING_SIZE = 15, CALLS = 100000 };
    SERVE("--max-queued-bytes", "16MiB");
    char name[4001] = "";
    setenv("TACTUS_NAME", memset(name, 'n', sizeof name - 1), 1);
    join(NEITHER, tactus_no_time());
    uint8_t *batch = mmap(NULL, HUGE_BATCH, PROT_READ | PROT_WRITE,
                          MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    EXPECT(batch != MAP_FAILED);
    send_and_await_cut(batch, HUGE_BATCH);
    GIVES(TACTUS_LIMIT_EXCEEDED, send_bytes(batch, 4 * MEBIBYTE + 1, tactus_no_time()));
    OK(send_bytes(batch, (size_t)4 * MEBIBYTE, tactus_no_time()));

    /* Each asks for a list, and the answers would come to 400 MB. */
    for (size_t i = GREETING_SIZE; i < GREETING_SIZE + 2 * CALLS; i += 2)
        batch[i] = 0x91, batch[i + 1] = 13;
    send_and_await_cut(batch, GREETING_SIZE + 2 * CALLS);
    munmap(batch, HUGE_BATCH);
    OK(tactus_synchronize(me.rti, "alive", PATIENCE));
    stop_serving();
    EXPECT_PART(errors, "limit queued_bytes is 16777216");
}

Test(limits, connections_that_do_not_join_are_refused_past_the_limit)
{
    setenv("TACTUS_LINK", "tcp", 1);
    SERVE("--max-unjoined", "4", "--max-federations", "1");
    tactus_federate *others[4];
    for (size_t i = 0; i < 4; i++) {
        others[i] = tactus_federate_new();
        EXPECT(tactus_connect(others[i], NULL) == (i < 3 ? TACTUS_OK : TACTUS_CONNECTION_FAILED));
    }
    EXPECT_PART(tactus_error_message(others[3]), "4 connections have not joined");
    join(NEITHER, tactus_no_time());
    EXPECT(tactus_connect(others[3], NULL) == TACTUS_OK);
    tactus_federation_options second = {.size = sizeof second, .name = "second"};
    EXPECT(tactus_create_federation_execution(others[3], &second) == TACTUS_LIMIT_EXCEEDED);
    for (size_t i = 0; i < 4; i++)
        tactus_federate_free(others[i]);
    stop_serving();
    EXPECT_PART(errors, "refusing connections");
}

Test(limits, a_flag_limits_the_points)
{
    SERVE("--max-points", "1", "--max-objects", "1", "--max-names", "1", "--max-regions", "1");
    join(NEITHER, tactus_no_time());
    OK(tactus_register_federation_synchronization_point(me.rti, "one", (tactus_bytes){0}, NULL, 0));
    EXPECT(tactus_synchronize(me.rti, "two", PATIENCE) == TACTUS_LIMIT_EXCEEDED);
    EXPECT_PART(tactus_error_message(me.rti), "limit points");
    stop_serving();
}

#define TWO_FEDERATES "federates: [{name: a, command: 'true'}, {name: b, command: 'true'}]\n"

Test(limits, file_sets_them_and_a_flag_takes_its_place)
{
    write_file("f.yaml", "version: 1\nlimits: {Federates: 1, message_size: 1 KiB}\n" TWO_FEDERATES);
    TACTUS(1, "run", "f.yaml");
    EXPECT_PART(errors, "limit federates");
    TACTUS(0, "run", "f.yaml", "--max-federates", "2");
}

Test(limits, wrong_ones_are_named_with_their_flag_or_line)
{
    static const char *const FILES[][2] = {
        {"federate: 3", "f.yaml:3: "},
        {"federates: 1KiB", "f.yaml:3: federates is a whole number, not '1KiB'"},
        {"regions: 16777216", "f.yaml:3: regions is 16777216, and must be from 1 to 16777215"},
        {"name_size: 0", "f.yaml:3: name_size is 0, and must be from 32 to 65536 bytes"},
        {"{queued_bytes: 16MiB, fom_size: 5MiB}", "at least 4 times fom_size"}};
    for (size_t i = 0; i < sizeof FILES / sizeof *FILES; i++) {
        char text[256];
        snprintf(text, sizeof text, "version: 1\nlimits:\n  %s\n" TWO_FEDERATES, FILES[i][0]);
        write_file("f.yaml", text);
        TACTUS(2, "run", "f.yaml");
        EXPECT_PART(errors, FILES[i][1]);
    }
    TACTUS(2, "serve", "--listen", "127.0.0.1:0", "--max-message-size", "lots");
    EXPECT_PART(errors, "--max-message-size is a whole number of bytes");
    TACTUS(2, "serve", "--listen", "127.0.0.1:0", "--max-fom-depth", "65");
    EXPECT_PART(errors, "--max-fom-depth is 65, and must be from 1 to 64");
}
