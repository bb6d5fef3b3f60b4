/* Peers that do not speak the protocol. Their frames are spelled out in MessagePack here, so that a
 * change to the three frames that must never change fails these tests. */
#include "support/player.h"

#include <zmq.h>

TestSuite(protocol, .timeout = SUITE_TIMEOUT);

#define BYTES(literal)                                                                             \
    {                                                                                              \
        literal, sizeof(literal) - 1                                                               \
    }
#define HELLO(version) "\x93\x00\xa6tactus" version

/* Each message starts with its number, as a uint32 that counts from zero. */
enum { NUMBER_SIZE = 5, WELCOME = 1, CLOSE = 2 };

typedef struct raw_peer {
    void *context, *socket;
    unsigned char received[512];
    size_t size;
    unsigned char sent;
} raw_peer;

static raw_peer open_raw(int type)
{
    raw_peer peer = {.context = zmq_ctx_new()};
    peer.socket = zmq_socket(peer.context, type);
    zmq_setsockopt(peer.socket, ZMQ_LINGER, &(int){0}, sizeof(int));
    zmq_setsockopt(peer.socket, ZMQ_RCVTIMEO, &(int){(int)PATIENCE * 1000}, sizeof(int));
    if (type == ZMQ_DEALER)
        EXPECT(zmq_connect(peer.socket, getenv("TACTUS_ADDRESS")) == 0);
    return peer;
}

static void close_raw(raw_peer *peer)
{
    zmq_close(peer->socket);
    zmq_ctx_term(peer->context);
}

static void send_raw(raw_peer *peer, tactus_bytes bytes)
{
    unsigned char message[64] = {0xce, 0, 0, 0, peer->sent++};
    memcpy(message + NUMBER_SIZE, bytes.data, bytes.size);
    EXPECT(zmq_send(peer->socket, message, NUMBER_SIZE + bytes.size, 0) > 0);
}

static void receive_raw(raw_peer *peer)
{
    memset(peer->received, 0, sizeof peer->received);
    int size = zmq_recv(peer->socket, peer->received, sizeof peer->received - 1, 0);
    EXPECT(size > 0, "no answer");
    peer->size = (size_t)size;
}

/* Gives what follows the frame's number. */
static const char *expect_frame(raw_peer *peer, int number)
{
    receive_raw(peer);
    const unsigned char *frame = peer->received + NUMBER_SIZE;
    EXPECT(frame[0] == 0x93 && frame[1] == number, "%02x %02x", frame[0], frame[1]);
    return (const char *)frame + 2;
}

LINK_SCENARIO(protocol, executive_refuses_another_version_by_name)
{
    OPEN_STAGE("test");
    raw_peer peer = open_raw(ZMQ_DEALER);
    send_raw(&peer, (tactus_bytes)BYTES(HELLO("\x63")));
    const char *refusal = expect_frame(&peer, CLOSE);
    EXPECT(refusal[0] == TACTUS_PROTOCOL_VERSION_MISMATCH);
    EXPECT(strstr(refusal, "protocol version mismatch") && strstr(refusal, "version 99"), "%s",
           refusal);
    close_raw(&peer);
    join(BOTH, T(1));
    advance(T(1));
}

ROLE(meets_an_executive_of_another_version)
{
    make_federate();
    GIVES(TACTUS_PROTOCOL_VERSION_MISMATCH, tactus_connect(me.rti, NULL));
    EXPECT(strstr(tactus_error_message(me.rti), "99"), "%s", tactus_error_message(me.rti));
}

LINK_SCENARIO(protocol, federate_reports_an_executive_of_another_version)
{
    /* The executive may refuse the federate, or welcome it in a version that it does not know. */
    static const tactus_bytes answers[] = {BYTES("\x93\x02\x16\xaaversion 99"),
                                           BYTES("\x93\x01\x63\xa0")};
    char address[64];
    raw_peer mock = open_raw(ZMQ_ROUTER);
    EXPECT(zmq_bind(mock.socket, "tcp://127.0.0.1:*") == 0);
    EXPECT(zmq_getsockopt(mock.socket, ZMQ_LAST_ENDPOINT, address, &(size_t){sizeof address}) == 0);
    setenv("TACTUS_ADDRESS", address, 1);
    for (size_t index = 0; index < 2; index++) {
        child *federate = START(meets_an_executive_of_another_version, "old");
        receive_raw(&mock);
        zmq_send(mock.socket, mock.received, mock.size, ZMQ_SNDMORE);
        receive_raw(&mock);
        EXPECT(memcmp(mock.received + NUMBER_SIZE, HELLO(""), sizeof HELLO("") - 1) == 0);
        mock.sent = 0;
        send_raw(&mock, answers[index]);
        finish(federate);
    }
    close_raw(&mock);
}

static const tactus_bytes malformed[] = {
    BYTES("GET / HTTP/1.1\r\n\r\n"),
    BYTES("\xc1"),                         /* the one byte that MessagePack never uses */
    BYTES("\x93\x00\xa6tac"),              /* cut short */
    BYTES("\x91\x7f"),                     /* no such frame */
    BYTES("\xdd\xff\xff\xff\xff"),         /* an array that claims 2^32 - 1 items */
    BYTES("\x92\x0b\xdb\xff\xff\xff\xff"), /* a name that claims 4 GiB */
    BYTES("\x93\x00\x01\xa6tactus"),       /* fields of the wrong types */
    BYTES("\x91\x21"),                     /* a member's frame from one who has not joined */
};
enum { MALFORMED = sizeof malformed / sizeof malformed[0] };

ROLE(steps_beside_the_bad_frames)
{
    join(BOTH, T(1));
    for (int step = 1; step <= 2 * MALFORMED; step++) {
        OK(send_at(T(step)));
        advance(T(step));
    }
}

LINK_SCENARIO(protocol, malformed_frame_closes_that_connection_and_no_other)
{
    OPEN_STAGE("test", "bystander");
    START(steps_beside_the_bad_frames, "bystander");
    join(BOTH, T(1));
    for (size_t round = 0; round < 2 * MALFORMED; round++) {
        raw_peer peer = open_raw(ZMQ_DEALER);
        if (round >= MALFORMED) {
            send_raw(&peer, (tactus_bytes)BYTES(HELLO("\x02")));
            expect_frame(&peer, WELCOME);
        }
        send_raw(&peer, malformed[round % MALFORMED]);
        EXPECT(strstr(expect_frame(&peer, CLOSE), "frame"), "round %zu", round);
        close_raw(&peer);
        advance(T((double)round + 1));
        EXPECT(me.received == round + 1, "%zu in round %zu", me.received, round);
    }
    EXPECT(strstr(child_errors(&executive), "malformed frame"));
}

LINK_SCENARIO(protocol, gap_in_the_numbers_of_messages_closes_the_connection)
{
    OPEN_STAGE("test");
    raw_peer peer = open_raw(ZMQ_DEALER);
    send_raw(&peer, (tactus_bytes)BYTES(HELLO("\x02")));
    expect_frame(&peer, WELCOME);
    peer.sent++;
    send_raw(&peer, (tactus_bytes)BYTES("\x91\x0e")); /* a ping */
    expect_frame(&peer, CLOSE);
    close_raw(&peer);
    join(BOTH, T(1));
    advance(T(1));
}
