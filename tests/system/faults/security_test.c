/* Keys: making them, reading them, and who gets in. */
#include "faults/watch.h"

#include <arpa/inet.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zmq.h>

SUITE_IN_SCRATCH_FOLDER(security);

enum { DIGITS = 64 };

/* The digits of a key file. Two results are valid at a time. */
static const char *digits_of(const char *path)
{
    static char results[2][DIGITS + 1];
    static size_t turn;
    char *digits = results[turn++ % 2];
    FILE *file = fopen(path, "r");
    EXPECT(file && fscanf(file, "%*s %64s", digits) == 1 && strlen(digits) == DIGITS);
    fclose(file);
    return digits;
}

static unsigned mode_of(const char *path)
{
    struct stat status;
    EXPECT(stat(path, &status) == 0, "%s", path);
    return status.st_mode & ALLPERMS;
}

static void use_keys(const char *own, const char *executives)
{
    setenv("TACTUS_KEY_FILE", own, 1);
    setenv("TACTUS_EXECUTIVE_KEY_FILE", executives, 1);
}

/* An executive that allows `friend` and not `stranger`. Federates are then the friend. */
static void start_guarded_executive(void)
{
    TACTUS(0, "keygen", "hub");
    TACTUS(0, "keygen", "friend");
    TACTUS(0, "keygen", "stranger");
    use_keys("hub.key", "");
    setenv("TACTUS_ALLOWED_KEYS_FILE", "friend.pub", 1);
    start_executive(NULL);
    use_keys("friend.key", "hub.pub");
}

Test(security, keygen_keeps_the_secret_private_and_never_replaces_a_key)
{
    umask(0);
    TACTUS(0, "keygen", "radar", "--json");
    expect_json(output, "{'secret_file': 'radar.key', 'public_file': 'radar.pub'}");
    EXPECT(mode_of("radar.key") == 0600 && mode_of("radar.pub") == 0644);
    EXPECT_PART(output, digits_of("radar.pub"));
    const char *secret = digits_of("radar.key");
    EXPECT(!strstr(output, secret) && !strstr(errors, secret));

    TACTUS(2, "keygen", "radar.key");
    EXPECT_PART(errors, "radar.key: it exists");
    EXPECT_TEXT(digits_of("radar.key"), secret);
    write_file("half.pub", "mine");
    TACTUS(2, "keygen", "half");
    EXPECT(access("half.key", F_OK) != 0);
}

static void expect_refusal(tactus_status status, const char *own, const char *executives,
                           const char *words)
{
    tactus_connect_options options = {.size = sizeof options,
                                      .connect_timeout = TACTUS_FOREVER,
                                      .key_file = own,
                                      .executive_key_file = executives};
    make_federate();
    GIVES(status, tactus_connect(me.rti, &options));
    EXPECT_PART(tactus_error_message(me.rti), words);
    EXPECT(!strstr(tactus_error_message(me.rti), digits_of("friend.key")));
}

static void wrong_keys(void)
{
    start_guarded_executive();
    expect_refusal(TACTUS_UNAUTHORIZED, "stranger.key", "hub.pub", "does not allow the public key");
    await_errors(&executive, digits_of("stranger.pub"));
    expect_refusal(TACTUS_UNAUTHORIZED, "friend.key", "stranger.pub", "does not have the public");
    await_errors(&executive, "it has the wrong public key for this executive");
    expect_refusal(TACTUS_UNAUTHORIZED, "friend.key", "", "TACTUS_EXECUTIVE_KEY_FILE");
    expect_refusal(TACTUS_UNAUTHORIZED, "", "", "admits only federates with a key");
    TACTUS(1, "status", "--key", "stranger.key", "--timeout", "40");
    EXPECT_PART(errors, "does not allow");
    TACTUS(0, "status", "--key", "friend.key", "--executive-key", "hub.pub", "--timeout", "40");
    EXPECT(!strstr(child_errors(&executive), digits_of("hub.key")));

    kill_outright(&executive);
    use_keys("", "");
    unsetenv("TACTUS_ALLOWED_KEYS_FILE");
    start_executive(NULL);
    expect_refusal(TACTUS_UNAUTHORIZED, "friend.key", "hub.pub", "does not connect unencrypted");
}

Test(security, each_wrong_key_is_named_at_once_though_the_timeout_is_endless)
{
    play(wrong_keys, "tcp", TACTUS_ROUTES_RELAY, TACTUS_GALT_NOTICE);
}

/* The file is refused before any connection is tried. */
static void expect_bad_file(const char *format, const char *words)
{
    char text[512];
    const char *mark = strchr(format, '@');
    snprintf(text, sizeof text, "%.*s%s%s", (int)strcspn(format, "@"), format,
             mark ? digits_of("friend.key") : "", mark ? mark + 1 : "");
    write_file("bad.key", text);
    EXPECT(chmod("bad.key", 0600) == 0);
    expect_refusal(TACTUS_ERROR_READING_FILE, "bad.key", "", words);
}

static void bad_files(void)
{
    start_guarded_executive();
    expect_bad_file("", "bad.key: it holds no key");
    expect_bad_file("# mine\n\n@\n", "bad.key:3: this is not a key");
    expect_bad_file("tactus-secret-key-1 @0\n", "bad.key:1: the key is not 64");
    expect_bad_file("tactus-secret-key-12 @\n", "bad.key:1: the key's format");
    expect_bad_file("tactus-secret-key-1 @ atactus-secret-key-1", "a line of its own");
    expect_refusal(TACTUS_ERROR_READING_FILE, "friend.pub", "", "friend.pub:1: this is a public");
    expect_refusal(TACTUS_ERROR_READING_FILE, "hub.key", "friend.key", "this is a secret key");
    expect_refusal(TACTUS_COULD_NOT_OPEN_FILE, "none.key", "", "none.key: No such file");
    expect_refusal(TACTUS_INVALID_ARGUMENT, "", "hub.pub", "has none of its own");
    char pasted[DIGITS + 1];
    snprintf(pasted, sizeof pasted, "%s", digits_of("friend.key"));
    expect_refusal(TACTUS_COULD_NOT_OPEN_FILE, pasted, "", "looks like a key");

    char text[256];
    snprintf(text, sizeof text, "\xEF\xBB\xBF# mine\r\n\r\n  TACTUS-SECRET-KEY-1\t%s \r\n", pasted);
    write_file("friend.key", text);
    EXPECT(chmod("friend.key", 0640) == 0);
    GIVES(TACTUS_COULD_NOT_OPEN_FILE, tactus_connect(me.rti, NULL));
    EXPECT_PART(tactus_error_message(me.rti), "chmod 600");
    EXPECT(chmod("friend.key", 0600) == 0);
    OK(tactus_connect(me.rti, NULL));

    use_keys("", "");
    TACTUS(2, "serve", "--listen", "127.0.0.1:0", "--allow", "friend.pub");
    EXPECT_PART(errors, "has no key of its own");
}

Test(security, bad_key_file_is_refused_by_file_and_line_and_never_quoted)
{
    play(bad_files, "tcp", TACTUS_ROUTES_RELAY, TACTUS_GALT_NOTICE);
}

/* Makes a handshake with a port of the test's, as the holder of a key file or of none. */
static int handshake(const char *endpoint, const char *name)
{
    void *context = zmq_ctx_new();
    void *socket = zmq_socket(context, ZMQ_ROUTER), *monitor = zmq_socket(context, ZMQ_PAIR);
    const int options[] = {ZMQ_CURVE_SERVERKEY, ZMQ_CURVE_PUBLICKEY, ZMQ_CURVE_SECRETKEY};
    for (int index = 0; name && index < 3; index++) {
        char path[32];
        unsigned char key[DIGITS / 2];
        snprintf(path, sizeof path, "%s.%s", index ? name : "friend", index < 2 ? "pub" : "key");
        const char *digits = digits_of(path);
        for (size_t at = 0; at < sizeof key; at++)
            key[at] =
                (unsigned char)strtoul((char[]){digits[2 * at], digits[2 * at + 1], 0}, 0, 16);
        EXPECT(zmq_setsockopt(socket, options[index], key, sizeof key) == 0);
    }
    zmq_setsockopt(socket, ZMQ_LINGER, &(int){0}, sizeof(int));
    zmq_socket_monitor(socket, "inproc://events",
                       ZMQ_EVENT_HANDSHAKE_SUCCEEDED | ZMQ_EVENT_HANDSHAKE_FAILED_AUTH |
                           ZMQ_EVENT_DISCONNECTED);
    uint16_t event = 0;
    EXPECT(zmq_connect(monitor, "inproc://events") == 0 && zmq_connect(socket, endpoint) == 0 &&
           zmq_recv(monitor, &event, sizeof event, 0) > 0);
    zmq_socket_monitor(socket, NULL, 0);
    zmq_close(socket);
    zmq_close(monitor);
    zmq_ctx_term(context);
    return event;
}

/* The one TCP port that this process listens on for direct routes. */
static void find_own_port(char endpoint[64])
{
    for (int socket = 0; socket < 256; socket++) {
        struct sockaddr_in place = {0};
        int listening = 0;
        getsockopt(socket, SOL_SOCKET, SO_ACCEPTCONN, &listening, &(socklen_t){sizeof listening});
        getsockname(socket, (struct sockaddr *)&place, &(socklen_t){sizeof place});
        if (listening && place.sin_family == AF_INET) {
            EXPECT(ntohl(place.sin_addr.s_addr) == INADDR_LOOPBACK);
            snprintf(endpoint, 64, "tcp://127.0.0.1:%d", ntohs(place.sin_port));
            return;
        }
    }
    EXPECT(false, "no port is open");
}

ROLE(sends_a_megabyte_and_awaits_the_end)
{
    static char payload[1 << 20];
    join(REGULATING, T(1));
    OK(send_bytes(payload, sizeof payload, T(5)));
    advance(T(20));
    tell("sent");
    OK(tactus_synchronize(me.rti, "end", PATIENCE));
}

LINK_SCENARIO(security, direct_routes_admit_the_allowed_keys_alone)
{
    start_guarded_executive();
    create_federation((tactus_federation_options){.roster = WORDS("test", "sender"),
                                                  .routes = TACTUS_ROUTES_DIRECT});
    use_keys("hub.key", "");
    child *sender = START(sends_a_megabyte_and_awaits_the_end, "sender");
    use_keys("friend.key", "hub.pub");
    join(CONSTRAINED, tactus_no_time());
    await_line(sender); /* it has been admitted while this federate was not in the library */
    advance(T(5));
    EXPECT_TEXT(take_log(), "5 from sender; grant 5");

    char endpoint[64];
    find_own_port(endpoint);
    EXPECT(handshake(endpoint, "hub") == ZMQ_EVENT_HANDSHAKE_SUCCEEDED);
    EXPECT(handshake(endpoint, "stranger") == ZMQ_EVENT_HANDSHAKE_FAILED_AUTH);
    EXPECT(handshake(endpoint, NULL) == ZMQ_EVENT_DISCONNECTED);
    OK(tactus_synchronize(me.rti, "end", PATIENCE));
    finish(sender);
    EXPECT_TEXT(child_errors(sender), ""); /* a fall back to relaying would be logged */
}

ROLE(says_whether_it_has_a_key)
{
    const char *key = getenv("TACTUS_KEY_FILE");
    join_bare(NEITHER, tactus_no_time());
    tell(key && *key ? "with a key" : "with none");
}

Test(security, run_gives_its_federates_its_own_key_and_no_other)
{
    TACTUS(0, "keygen", "site");
    EXPECT(mkdir("elsewhere", 0700) == 0);
    write_file(
        "elsewhere/run.yaml",
        "federates:\n- {name: a, command: [../player, --role, says_whether_it_has_a_key]}\n");
    use_keys("", "of-another-executive.pub");
    TACTUS(0, "run", "elsewhere/run.yaml", "--key", "site.key");
    EXPECT_PART(output, "with a key");
    TACTUS(0, "run", "elsewhere/run.yaml");
    EXPECT_PART(output, "with none");
}
