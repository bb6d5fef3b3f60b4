#include "workloads/protocol_client.h"

#include "fedpro/server/frame.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <unistd.h>

enum { READ_SIZE = 64 << 10, EXCEPTION = 1 };

int bench_dial(bench_member *member, const char *address)
{
    uint16_t port = (uint16_t)strtoul(strrchr(address, ':') + 1, NULL, 10);
    struct sockaddr_in hub = {AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
    int dialled = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (dialled < 0 || setsockopt(dialled, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int)) != 0 ||
        connect(dialled, (struct sockaddr *)&hub, sizeof hub) != 0)
        BENCH_FAIL(member, "cannot connect to %s: %s", address, strerror(errno));
    return dialled;
}

static void queue(bench_client *self, uint32_t type, const uint32_t *word, tactus_bytes rest)
{
    tool_frame_header header = {0, self->next, self->session, self->last_received, type};
    tool_append_frame(&self->output, header, word, word != NULL, rest);
    self->next = tool_sequence_after(self->next);
    self->unanswered += type != TOOL_FRAME_CALLBACK_RESPONSE;
}

void bench_client_ask(bench_client *self, uint32_t call, const ProtobufCMessage *arguments)
{
    self->message.size = 0;
    tool_put_envelope(&self->message, call, arguments);
    queue(self, TOOL_FRAME_CALL, NULL, tac_buffer_bytes(&self->message));
}

static void take_frame(bench_client *self, const tool_frame_header *header, const uint8_t *frame)
{
    self->session = header->session;
    self->unanswered -= header->type != TOOL_FRAME_CALLBACK;
    if (header->type < TOOL_FRAME_CALL)
        return;
    self->last_received = header->sequence;
    size_t head = TOOL_FRAME_HEADER_SIZE + (header->type == TOOL_FRAME_CALLBACK ? 0 : 4);
    uint32_t number;
    tactus_bytes body;
    if (!tool_open_envelope((tactus_bytes){frame + head, header->size - head}, &number, &body) ||
        number >= TAC_COUNT(self->callbacks))
        BENCH_FAIL(self->member, "a frame is malformed");
    if (number == EXCEPTION) { /* or connectionLost, which also starts with a text */
        const Pb__TwoTexts *texts = tool_unpack(&self->scratch, &pb__two_texts__descriptor, body);
        BENCH_FAIL(self->member, "%s %s", texts ? texts->first : "", texts ? texts->second : "");
    }
    if (header->type == TOOL_FRAME_CALL_RESPONSE) {
        self->result.size = 0;
        tac_buffer_append(&self->result, body.data, body.size);
        return;
    }
    self->callbacks[number]++;
    if (self->on_callback)
        self->on_callback(self, number, body);
    queue(self, TOOL_FRAME_CALLBACK_RESPONSE, &header->sequence, (tactus_bytes){"\x0a\0", 2});
}

void bench_client_exchange(bench_client *self)
{
    tac_buffer *input = &self->input;
    if (self->output.size && send(self->socket, self->output.data, self->output.size,
                                  MSG_NOSIGNAL) != (ssize_t)self->output.size)
        BENCH_FAIL(self->member, "cannot send: %s", strerror(errno));
    self->output.size = 0;
    ssize_t count = recv(self->socket, tac_buffer_reserve(input, READ_SIZE), READ_SIZE, 0);
    if (count <= 0)
        BENCH_FAIL(self->member, "the server has closed the connection");
    input->size += (size_t)count;
    size_t at = 0;
    while (input->size - at >= TOOL_FRAME_HEADER_SIZE &&
           input->size - at >= tool_read_word(input->data + at)) {
        tool_frame_header header = tool_read_frame_header(input->data + at);
        take_frame(self, &header, input->data + at);
        at += header.size;
    }
    memmove(input->data, input->data + at, input->size -= at);
    bench_note_progress(self->member);
}

static void await_answers(bench_client *self)
{
    while (self->unanswered)
        bench_client_exchange(self);
}

tactus_bytes bench_client_call(bench_client *self, uint32_t call, const ProtobufCMessage *arguments)
{
    bench_client_ask(self, call, arguments);
    await_answers(self);
    return tac_buffer_bytes(&self->result);
}

void bench_client_await(bench_client *self, uint32_t callback, uint64_t count)
{
    while (self->callbacks[callback] < count)
        bench_client_exchange(self);
}

void bench_client_open(bench_client *self)
{
    self->socket = bench_dial(self->member, bench_await_address(self->member));
    self->last_received = TOOL_NO_SEQUENCE;
    queue(self, TOOL_FRAME_NEW_SESSION, &(uint32_t){TOOL_PROTOCOL_VERSION}, (tactus_bytes){0});
    await_answers(self);
}

void bench_client_close(bench_client *self)
{
    queue(self, TOOL_FRAME_TERMINATE, NULL, (tactus_bytes){0});
    await_answers(self);
    close(self->socket);
    tac_buffer_release(&self->input);
    tac_buffer_release(&self->output);
    tac_buffer_release(&self->message);
    tac_buffer_release(&self->result);
    tool_scratch_release(&self->scratch);
}
