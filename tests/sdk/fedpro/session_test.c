/* Sessions: their frames and numbers, resuming, credit and limits. */
#include "fedpro/served.h"
#include "fedpro/server/connection.h"
#include "fedpro/server/session.h"
#include "support/user.h"

#include <linux/tcp.h>
#include <netinet/in.h>
#include <unistd.h>

TestSuite(sessions, .timeout = SUITE_TIMEOUT, .fini = stop_serving);

static protocol_client opened(void)
{
    protocol_client client = {0};
    EXPECT(client_open(&client, server_address) == 0 && client.session);
    return client;
}

static void expect_heartbeat(protocol_client *client)
{
    uint32_t number = client->next;
    client_send(client, HEARTBEAT, NOTHING);
    protocol_frame response = client_read(client);
    EXPECT(response.type == HEARTBEAT_RESPONSE && word_at(response.payload, 0) == number);
}

/* A Note whose user tag starts with the serial number. */
static tactus_bytes note(tactus_bytes handle, uint32_t serial, size_t padding)
{
    static const char ZEROS[64 << 10];
    return FIELD(CALL_SEND_INTERACTION, bytes_field(1, handle),
                 FIELD(3, word_bytes(serial), {ZEROS, padding}));
}

static uint32_t serial_of(protocol_frame callback)
{
    return word_at(field_of(field_of(callback.payload, CALLBACK_INTERACTION), 3), 0);
}

/* Joins the two, and gives the handle of the class that one sends to the other. */
static tactus_bytes pair(protocol_client *sender, protocol_client *receiver)
{
    tactus_bytes handle = client_join(receiver, "f", "receiver");
    client_call(receiver, CALL_SUBSCRIBE_INTERACTION, bytes_field(1, handle));
    client_join(sender, "f", "sender");
    client_call(sender, CALL_PUBLISH_INTERACTION, bytes_field(1, handle));
    return handle;
}

Test(sessions, control_frames_are_numbered_but_not_told_as_received)
{
    SERVE();
    protocol_client client = opened(), other = opened();
    EXPECT(client.session != other.session);
    client_send(&client, HEARTBEAT, NOTHING);
    client_send(&client, CALL, FIELD(CALL_CONNECT, NOTHING));
    protocol_frame first = client_read(&client), second = client_read(&client);
    EXPECT(first.type == HEARTBEAT_RESPONSE && first.number == 1 && word_at(first.payload, 0) == 1);
    EXPECT(first.session == client.session && first.last_received == NO_NUMBER);
    EXPECT(second.type == CALL_RESPONSE && second.number == 2 && word_at(second.payload, 0) == 2);
    EXPECT(second.last_received == 2);
    client_terminate(&client);
    client_terminate(&other);
}

Test(sessions, pipelined_calls_are_answered_in_order_across_the_wrap_however_they_are_split)
{
    SERVE();
    protocol_client client = {.next = NO_NUMBER - 100};
    EXPECT(client_open(&client, server_address) == 0);
    client_join(&client, "f", "a");
    uint32_t first = client.next;
    tac_buffer calls = {0};
    for (int i = 0; i < 300; i++) {
        tactus_bytes call = client_compose(
            &client, CALL, FIELD(CALL_GET_FEDERATE_HANDLE, text_field(1, i % 3 ? "a" : "nobody")));
        tac_buffer_append(&calls, call.data, call.size);
    }
    for (size_t at = 0, size = 1; at < calls.size; at += size++)
        client_write(&client, (tactus_bytes){calls.data + at,
                                             size < calls.size - at ? size : calls.size - at});
    for (uint32_t i = 0; i < 300; i++) {
        protocol_frame response = client_read(&client);
        EXPECT(word_at(response.payload, 0) == (first + i) % NO_NUMBER);
        EXPECT(first_number((tactus_bytes){(const char *)response.payload.data + 4, 2}) ==
               (i % 3 ? CALL_GET_FEDERATE_HANDLE + 1 : 1));
    }
    tac_buffer_release(&calls);
    client_terminate(&client);
}

static void feed(tool_session *session, tactus_bytes bytes)
{
    size_t size;
    uint8_t *room = tool_session_room(session, &size);
    EXPECT(size >= bytes.size);
    memcpy(room, bytes.data, bytes.size);
    tool_session_received(session, bytes.size);
    tool_session_serve(session);
}

/* The numbers of the frames that the session has to send, such as "- 0 1". */
static const char *drain(tool_session *session)
{
    tactus_bytes unsent = tool_outbox_unsent(&session->outbox), numbers = NOTHING;
    for (size_t at = 0; at < unsent.size;) {
        tactus_bytes frame = {(const char *)unsent.data + at, unsent.size - at};
        char text[16];
        (void)snprintf(text, sizeof text, word_at(frame, 1) == NO_NUMBER ? " -" : " %x",
                       word_at(frame, 1));
        numbers = MESSAGE(numbers, tac_text_bytes(text + !at));
        at += word_at(frame, 0);
    }
    tool_session_sent(session, unsent.size);
    return text_of(numbers);
}

static void open_bare(tool_session *session, protocol_client *client, uint32_t first)
{
    tool_session_open(session, 7, tool_ambassador_new(&(tool_ambassador_options){0}), 1000, 0,
                      first);
    *client = (protocol_client){.socket = -1, .session = 7, .next = 1, .last_received = NO_NUMBER};
}

static void close_bare(tool_session *session, protocol_client *client)
{
    tool_session_close(session);
    tool_session_release(session);
    client_release(client);
}

Test(sessions, the_servers_numbers_wrap_and_a_resumption_spans_the_wrap)
{
    tool_session session;
    protocol_client client;
    open_bare(&session, &client, NO_NUMBER - 3);
    for (int i = 0; i < 5; i++)
        feed(&session, i == 3 ? client_compose(&client, HEARTBEAT, NOTHING)
                              : client_compose(&client, CALL, FIELD(CALL_RESIGN, NOTHING)));
    EXPECT_TEXT(drain(&session), "7ffffffd 7ffffffe 7fffffff 0 1 2");
    EXPECT(tool_session_resume(&session, NO_NUMBER - 2, 1));
    EXPECT_TEXT(drain(&session), "- 7fffffff 0 2");
    EXPECT(tool_session_resume(&session, 0, 1));
    EXPECT_TEXT(drain(&session), "- 2");
    /* A call that comes twice is served once. */
    feed(&session, frame_bytes(client.sent.items[3]));
    EXPECT_TEXT(drain(&session), "");
    EXPECT(!tool_session_resume(&session, NO_NUMBER - 1, 1));
    close_bare(&session, &client);
}

Test(sessions, what_a_client_never_confirms_is_kept_only_up_to_a_bound)
{
    static const char BODY[1000];
    tool_outbox outbox = {.forgotten = TOOL_NO_SEQUENCE};
    for (int i = 0; i < 1000; i++) {
        tool_outbox_add(&outbox, (tool_frame_header){.type = CALL_RESPONSE}, NULL, 0,
                        (tactus_bytes){BODY, sizeof BODY});
        outbox.sent = outbox.frames.size;
        tool_outbox_forget(&outbox, TOOL_NO_SEQUENCE, 10 << 10);
    }
    EXPECT(outbox.frames.size < 100 << 10);
    EXPECT(tool_outbox_has_all_after(&outbox, 989) && !tool_outbox_has_all_after(&outbox, 988));
    EXPECT(!tool_outbox_has_all_after(&outbox, TOOL_NO_SEQUENCE));
    EXPECT(!tool_outbox_has_all_after(&outbox, 1000));
    tac_buffer_release(&outbox.frames);
}

static unsigned seed;

static uint32_t below(uint32_t bound)
{
    return (uint32_t)rand_r(&seed) % bound;
}

/* Sends a frame, or now and then only a part of it, and then resumes. */
static void send_or_cut(protocol_client *client, uint32_t type, tactus_bytes payload)
{
    tactus_bytes bytes = client_compose(client, type, payload);
    bool cuts = below(25) == 0;
    client_write(client,
                 (tactus_bytes){bytes.data, cuts ? below((uint32_t)bytes.size + 1) : bytes.size});
    if (cuts && below(2)) /* a reset, which also loses what was on its way */
        setsockopt(client->socket, SOL_SOCKET, SO_LINGER, &(struct linger){1, 0},
                   sizeof(struct linger));
    if (cuts)
        EXPECT(client_resume(client) == 0);
}

static protocol_frame read_past_heartbeats(protocol_client *client)
{
    protocol_frame frame;
    while ((frame = client_read(client)).type == HEARTBEAT_RESPONSE)
        continue;
    return frame;
}

Test(sessions, cuts_at_any_byte_lose_nothing_and_double_nothing)
{
    SERVE();
    protocol_client sender = {.next = NO_NUMBER - 500}, receiver = opened();
    EXPECT(client_open(&sender, server_address) == 0);
    tactus_bytes handle = pair(&sender, &receiver);
    size_t answered = sender.sent.count;
    for (uint32_t round = 0, sent = 0, received = 0; round < 40; round++) {
        seed = round;
        for (uint32_t burst = below(50); burst-- > 0;) {
            send_or_cut(&sender, CALL, note(handle, sent++, below(2000)));
            if (below(10) == 0)
                send_or_cut(&sender, HEARTBEAT, NOTHING);
        }
        for (; answered < sender.sent.count; answered++)
            EXPECT(word_at(read_past_heartbeats(&sender).payload, 0) ==
                       sender.sent.items[answered].number,
                   "seed %u", round);
        while (received < sent) {
            protocol_frame callback = client_read(&receiver);
            EXPECT(serial_of(callback) == received++, "seed %u", round);
            send_or_cut(&receiver, CALLBACK_RESPONSE,
                        MESSAGE(word_bytes(callback.number), FIELD(1, NOTHING)));
        }
    }
    client_release(&sender);
    client_terminate(&receiver);
}

static uint32_t segments_sent(int socket)
{
    struct tcp_info info;
    EXPECT(getsockopt(socket, IPPROTO_TCP, TCP_INFO, &info, &(socklen_t){sizeof info}) == 0);
    return info.tcpi_segs_out;
}

Test(sessions, tcp_does_not_put_off_its_receipt_for_bytes_that_have_no_answer)
{
    struct sockaddr_in own = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    int listener = socket(AF_INET, SOCK_STREAM, 0), client = socket(AF_INET, SOCK_STREAM, 0);
    EXPECT(!bind(listener, (struct sockaddr *)&own, sizeof own) && !listen(listener, 1) &&
           !getsockname(listener, (struct sockaddr *)&own, &(socklen_t){sizeof own}) &&
           !connect(client, (struct sockaddr *)&own, sizeof own));
    tool_connection connection;
    tool_connection_open(&connection, accept(listener, NULL, NULL), NULL);
    /* As after some calls and their answers. */
    setsockopt(connection.socket, IPPROTO_TCP, TCP_QUICKACK, &(int){0}, sizeof(int));
    uint32_t before = segments_sent(connection.socket);
    EXPECT(write(client, "x", 1) == 1 && tool_connection_read(&connection, &(char){0}, 1) == 1);
    tool_connection_give_receipt(&connection);
    EXPECT(segments_sent(connection.socket) > before);
    tool_connection_close(&connection);
    close(client);
    close(listener);
}

Test(sessions, a_resumption_takes_over_from_a_connection_that_seems_alive)
{
    SERVE();
    protocol_client client = opened();
    client_join(&client, "f", "a");
    protocol_client old = {.socket = client.socket};
    client.socket = -1;
    EXPECT(client_resume(&client) == 0 && client_read(&old).type == 0);
    client_call(&client, CALL_RESIGN, NOTHING);
    client_release(&old);
    client_terminate(&client);
}

Test(sessions, a_resumption_that_would_lose_a_frame_is_refused)
{
    SERVE();
    protocol_client client = opened();
    client_call(&client, CALL_CONNECT, NOTHING);
    client_compose(&client, CALL, FIELD(CALL_RESIGN, NOTHING));
    client.sent.count = 0;
    client_compose(&client, CALL, FIELD(CALL_RESIGN, NOTHING));
    EXPECT(client_resume(&client) == 2);
    await_logged("the client no longer has its frame 2");
    EXPECT(client_resume(&client) == 1);
    client.session = 0;
    EXPECT(client_resume(&client) == 1);
    client_release(&client);
}

Test(sessions, a_federate_that_falls_silent_and_does_not_resume_is_lost)
{
    SERVE(.resume_timeout = 0.01);
    protocol_client client = opened();
    client_join(&client, "f", "mortal");
    client_hang_up(&client);
    await_logged("it did not resume within 0.01 s");
    await_logged("mortal was lost");
    EXPECT(client_resume(&client) == 1);
    client_release(&client);
    stop_serving();

    SERVE(.silence_timeout = 0.05);
    client = opened();
    EXPECT(client_read(&client).type == 0);
    await_logged("may resume: it has been silent for too long");
    EXPECT(client_resume(&client) == 0);
    client_release(&client);
}

Test(sessions, a_malformed_frame_closes_that_one_session_with_the_reason)
{
    const struct {
        protocol_frame frame; /* its numbers are added to the right ones */
        uint32_t size;
        const char *reason;
    } cases[] = {
        {{CALL}, 23, "a size of 23 bytes, less than its header"},
        {{CALL}, 0xffffffff, "over the limit of 285212672"},
        {{99}, 0, "the type 99"},
        {{CALLBACK}, 0, "the type 22"},
        {{NEW_SESSION, .payload = {"\0\0\0\1", 4}}, 0, "the type 1"},
        {{HEARTBEAT, .payload = {"x", 1}}, 0, "type 3 cannot have 1 bytes"},
        {{CALLBACK_RESPONSE, .payload = {"xyz", 3}}, 0, "type 23 cannot have 3 bytes"},
        {{HEARTBEAT, .session = 1}, 0, "the id of another session"},
        {{HEARTBEAT, .number = 1}, 0, "sequence number 3, where 2 is due"},
        {{HEARTBEAT, .number = -1U}, 0, "sequence number 1, where 2 is due"},
        {{HEARTBEAT, .last_received = 1}, 0, "number 2 has come, which was never sent"},
        {{CALL, .payload = {"\xff\xff", 2}}, 0, "frame 2: a call is no CallRequest"},
        {{CALLBACK_RESPONSE, .payload = {"\0\0\0\1", 4}}, 0, "frame 2 answers number 1"},
    };
    SERVE();
    protocol_client bystander = opened();
    for (size_t i = 0; i < TAC_COUNT(cases); i++) {
        protocol_client client = opened();
        client_call(&client, CALL_CONNECT, NOTHING);
        protocol_frame frame = cases[i].frame;
        frame.number += client.next;
        frame.session += client.session;
        frame.last_received += client.last_received;
        client_write(&client, cases[i].size ? word_bytes(cases[i].size) : frame_bytes(frame));
        const char *reason = client_reason(&client);
        EXPECT_PART(reason, cases[i].reason);
        await_logged(cases[i].reason);
        EXPECT(client_resume(&client) == 1);
        client_release(&client);
        expect_heartbeat(&bystander);
    }
    client_terminate(&bystander);
}

static protocol_frame answer_to_first(tactus_bytes bytes, const char *logged)
{
    protocol_client client = {0};
    client_dial(&client, server_address);
    client_write(&client, bytes);
    protocol_frame answer = client_read(&client);
    EXPECT(client_read(&client).type == 0);
    await_logged(logged);
    client_release(&client);
    return answer;
}

Test(sessions, a_first_frame_must_open_or_resume_and_come_in_time)
{
    SERVE();
    protocol_frame status = answer_to_first(
        frame_bytes((protocol_frame){NEW_SESSION, .payload = word_bytes(2)}), "version 2");
    EXPECT(status.type == SESSION_STATUS && word_at(status.payload, 0) == 1);
    EXPECT(!answer_to_first(frame_bytes((protocol_frame){CALL, .payload = word_bytes(1)}),
                            "the type 20 and 28 bytes")
                .type);
    EXPECT(!answer_to_first(word_bytes(1 << 30), "a size of 1073741824 bytes").type);
    EXPECT(!answer_to_first(tac_text_bytes("GET / HTTP/1.1\r\n"), "WebSocket is not served").type);
    EXPECT(!answer_to_first(tac_text_bytes("\x16\3\1\2"), "it speaks TLS").type);
    stop_serving();
    SERVE(.first_frame_timeout = 0.01);
    EXPECT(!answer_to_first(word_bytes(28), "did not come within 0.01 s").type);
}

Test(sessions, a_client_that_does_not_acknowledge_holds_back_its_sender_who_can_still_resume)
{
    enum { SIZE = 60 << 10, MOST = 300 };
    SERVE();
    protocol_client sender = opened(), receiver = opened();
    tactus_bytes handle = pair(&sender, &receiver);
    /* A heartbeat that follows a call is answered first only if it came with it, or it is blocked.
     * The third in a row cannot have come with it. */
    uint32_t sent = 0;
    for (int overtaken = 0; overtaken < 3;) {
        EXPECT(sent < MOST);
        client_send(&sender, CALL, note(handle, sent++, SIZE));
        bool answered = false;
        for (overtaken = 0; !answered && overtaken < 3; overtaken += !answered) {
            client_send(&sender, HEARTBEAT, NOTHING);
            while (client_read(&sender).type == CALL_RESPONSE)
                answered = true;
        }
    }
    EXPECT(sent * SIZE > TOOL_MOST_UNANSWERED_BYTES);
    client_send(&sender, CALL, note(handle, sent++, SIZE));
    EXPECT(client_resume(&sender) == 0);
    for (uint32_t serial = 0; serial < sent; serial++) {
        protocol_frame callback = client_next_callback(&receiver);
        EXPECT(serial_of(callback) == serial);
        client_acknowledge(&receiver, callback);
    }
    EXPECT(client_read(&sender).type == CALL_RESPONSE &&
           client_read(&sender).type == CALL_RESPONSE);
    client_terminate(&sender);
    client_terminate(&receiver);
}

Test(sessions, listings_do_not_pile_up_for_a_client_that_does_not_acknowledge)
{
    enum { MOST = TOOL_MOST_UNANSWERED + 1024 };
    SERVE();
    protocol_client client = opened();
    client_call(&client, CALL_CONNECT, NOTHING);
    size_t taken = 0;
    tactus_bytes result;
    while (!(result = client_try(&client, CALL_LIST_FEDERATIONS, NOTHING)).size)
        EXPECT(++taken <= MOST);
    EXPECT_TEXT(text_of(result), "!RTIinternalError");
    EXPECT(taken == MOST);
    while (taken--)
        client_acknowledge(&client, client_next_callback(&client));
    client_call(&client, CALL_LIST_FEDERATIONS, NOTHING);
    client_terminate(&client);
}

Test(sessions, a_grant_counts_for_a_call_only_once_the_client_may_have_seen_it)
{
    SERVE();
    protocol_client client = opened();
    client_join(&client, "f", "a");
    uint32_t before = client.last_received;
    client_call(&client, CALL_ADVANCE, time_field(1, 1));
    uint32_t responded = client.last_received;
    protocol_frame grant = client_next_callback(&client);
    client.last_received = before;
    EXPECT_TEXT(text_of(client_try(&client, CALL_ADVANCE, time_field(1, 2))),
                "!InTimeAdvancingState");
    /* Pitch's clients start a callback's handler before they count the callback as received. */
    client.last_received = responded;
    client_call(&client, CALL_ADVANCE, time_field(1, 2));
    client_acknowledge(&client, grant);
    client_terminate(&client);
}

Test(sessions, five_hundred_work_at_once_and_one_past_the_limit_is_refused)
{
    enum { COUNT = 500, GROUP = 10 };
    static protocol_client clients[COUNT];
    SERVE(.sessions = COUNT);
    tactus_bytes handle = NOTHING;
    for (size_t i = 0; i < COUNT; i++) {
        char name[16], federation[16];
        (void)snprintf(federation, sizeof federation, "g%zu", i / GROUP);
        (void)snprintf(name, sizeof name, "f%zu", i);
        clients[i] = opened();
        handle = client_join(&clients[i], federation, name);
        client_call(&clients[i], i % GROUP ? CALL_SUBSCRIBE_INTERACTION : CALL_PUBLISH_INTERACTION,
                    bytes_field(1, handle));
    }
    for (uint32_t i = 0; i < COUNT; i++) {
        if (i % GROUP == 0)
            client_send(&clients[i], CALL, note(handle, i / GROUP, 0));
        else
            EXPECT(serial_of(client_next_callback(&clients[i])) == i / GROUP);
    }

    protocol_client extra = {0};
    EXPECT(client_open(&extra, server_address) == 2);
    client_release(&extra);
    client_terminate(&clients[1]);
    extra = opened();
    stop_serving();
    EXPECT_TEXT(client_reason(&extra), "the server is stopping");
    for (size_t i = 0; i < COUNT; i++)
        client_release(&clients[i]);
}
