#include "fedpro/client.h"

#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <openssl/ssl.h>
#include <signal.h>
#include <unistd.h>

static TAC_VECTOR(void *) kept;

static uint8_t *keep(size_t size)
{
    uint8_t *bytes = tac_allocate(size + 1, 1);
    TAC_PUSH(kept, bytes);
    return bytes;
}

tactus_bytes joined(const tactus_bytes *parts, size_t count)
{
    size_t size = 0;
    for (size_t i = 0; i < count; i++)
        size += parts[i].size;
    uint8_t *bytes = keep(size);
    for (size_t i = 0, at = 0; i < count; at += parts[i++].size)
        if (parts[i].size)
            memcpy(bytes + at, parts[i].data, parts[i].size);
    return (tactus_bytes){bytes, size};
}

static tactus_bytes varint(uint8_t bytes[10], uint64_t value)
{
    size_t size = 0;
    for (; value > 127; value >>= 7)
        bytes[size++] = (uint8_t)(value | 128);
    bytes[size++] = (uint8_t)value;
    return (tactus_bytes){bytes, size};
}

tactus_bytes bytes_field(unsigned number, tactus_bytes content)
{
    uint8_t key[10], size[10];
    return MESSAGE(varint(key, number << 3 | 2), varint(size, content.size), content);
}

tactus_bytes text_field(unsigned number, const char *text)
{
    return bytes_field(number, tac_text_bytes(text));
}

tactus_bytes number_field(unsigned number, uint64_t value)
{
    uint8_t key[10], digits[10];
    return MESSAGE(varint(key, number << 3), varint(digits, value));
}

tactus_bytes word_bytes(uint32_t word)
{
    word = htonl(word);
    return MESSAGE({&word, sizeof word});
}

tactus_bytes time_field(unsigned number, double time)
{
    uint64_t bits;
    memcpy(&bits, &time, sizeof bits);
    return FIELD(number, FIELD(1, word_bytes((uint32_t)(bits >> 32)), word_bytes((uint32_t)bits)));
}

static tactus_bytes take(tactus_bytes *rest, size_t size)
{
    EXPECT(size <= rest->size, "a message is cut short");
    tactus_bytes front = {rest->data, size};
    *rest = (tactus_bytes){(const uint8_t *)rest->data + size, rest->size - size};
    return front;
}

static uint64_t take_varint(tactus_bytes *rest)
{
    uint64_t value = 0;
    for (unsigned shift = 0, byte = 128; byte > 127; shift += 7) {
        byte = *(const uint8_t *)take(rest, 1).data;
        value |= (uint64_t)(byte & 127) << shift;
    }
    return value;
}

unsigned first_number(tactus_bytes message)
{
    return (unsigned)(take_varint(&message) >> 3);
}

tactus_bytes field_of(tactus_bytes message, unsigned number)
{
    while (message.size) {
        uint64_t key = take_varint(&message), type = key & 7;
        uint64_t size = type == 1 ? 8 : type == 5 ? 4 : take_varint(&message);
        tactus_bytes content = take(&message, type ? size : 0);
        if (key >> 3 == number)
            return content;
    }
    return NOTHING;
}

const char *text_of(tactus_bytes bytes)
{
    return MESSAGE(bytes).data;
}

uint32_t word_at(tactus_bytes bytes, size_t index)
{
    uint32_t word;
    take(&bytes, 4 * index);
    memcpy(&word, take(&bytes, 4).data, 4);
    return ntohl(word);
}

tactus_bytes frame_bytes(protocol_frame frame)
{
    uint32_t head[] = {htonl((uint32_t)frame.payload.size + 24),
                       htonl(frame.number),
                       htonl((uint32_t)(frame.session >> 32)),
                       htonl((uint32_t)frame.session),
                       htonl(frame.last_received),
                       htonl(frame.type)};
    return MESSAGE({head, sizeof head}, frame.payload);
}

bool client_dial(protocol_client *self, const char *address)
{
    EXPECT(strncmp(address, "127.0.0.1:", 10) == 0, "%s", address);
    memmove(self->address, address, strlen(address) + 1);
    struct sockaddr_in server = {.sin_family = AF_INET,
                                 .sin_port = htons((uint16_t)strtol(address + 10, NULL, 10)),
                                 .sin_addr = {htonl(INADDR_LOOPBACK)}};
    (void)signal(SIGPIPE, SIG_IGN);
    self->socket = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    setsockopt(self->socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    EXPECT(connect(self->socket, (struct sockaddr *)&server, sizeof server) == 0);
    if (!self->context)
        return true;
    self->tls = SSL_new(self->context);
    return SSL_set_fd(self->tls, self->socket) && SSL_connect(self->tls) == 1;
}

/* That the server has gone shows in the next read. */
void client_write(protocol_client *self, tactus_bytes bytes)
{
    for (ssize_t count = 1; bytes.size && count > 0; take(&bytes, count > 0 ? (size_t)count : 0))
        count = self->tls ? SSL_write(self->tls, bytes.data, (int)bytes.size)
                          : write(self->socket, bytes.data, bytes.size);
}

static tactus_bytes read_bytes(protocol_client *self, size_t size)
{
    uint8_t *bytes = keep(size);
    size_t have = 0;
    for (ssize_t count = 1; have < size && count > 0; have += count > 0 ? (size_t)count : 0)
        count = self->tls ? SSL_read(self->tls, bytes + have, (int)(size - have))
                          : read(self->socket, bytes + have, size - have);
    return (tactus_bytes){bytes, have};
}

protocol_frame client_read(protocol_client *self)
{
    tactus_bytes head = read_bytes(self, 24);
    if (head.size < 24)
        return (protocol_frame){0};
    protocol_frame frame = {word_at(head, 5), word_at(head, 1),
                            (uint64_t)word_at(head, 2) << 32 | word_at(head, 3), word_at(head, 4),
                            read_bytes(self, word_at(head, 0) - 24)};
    EXPECT(frame.payload.size + 24 == word_at(head, 0));
    if (frame.type >= CALL) {
        EXPECT(frame.session == self->session && frame.number < NO_NUMBER);
        self->last_received = frame.number;
    }
    return frame;
}

void client_hang_up(protocol_client *self)
{
    SSL_free(self->tls);
    close(self->socket);
    self->tls = NULL;
    self->socket = -1;
}

void client_release(protocol_client *self)
{
    client_hang_up(self);
    TAC_RELEASE(self->sent);
    TAC_RELEASE(self->callbacks);
}

tactus_bytes client_compose(protocol_client *self, uint32_t type, tactus_bytes payload)
{
    protocol_frame frame = {type, self->next, self->session, self->last_received, payload};
    self->next = (self->next + 1) % NO_NUMBER;
    if (type >= CALL)
        TAC_PUSH(self->sent, frame);
    return frame_bytes(frame);
}

void client_send(protocol_client *self, uint32_t type, tactus_bytes payload)
{
    client_write(self, client_compose(self, type, payload));
}

uint32_t client_open(protocol_client *self, const char *address)
{
    EXPECT(client_dial(self, address));
    self->session = 0;
    self->last_received = NO_NUMBER;
    client_send(self, NEW_SESSION, word_bytes(1));
    protocol_frame status = client_read(self);
    EXPECT(status.type == SESSION_STATUS && status.number == 0, "type %u", status.type);
    self->session = status.session;
    return word_at(status.payload, 0);
}

uint32_t client_resume(protocol_client *self)
{
    client_hang_up(self);
    EXPECT(client_dial(self, self->address));
    uint32_t oldest = self->sent.count ? self->sent.items[0].number : NO_NUMBER;
    client_write(self, frame_bytes((protocol_frame){
                           RESUME, NO_NUMBER, self->session, self->last_received,
                           MESSAGE(word_bytes(self->last_received), word_bytes(oldest))}));
    protocol_frame status = client_read(self);
    EXPECT(status.type == RESUME_STATUS && status.payload.size == 8, "type %u", status.type);
    if (word_at(status.payload, 0))
        return word_at(status.payload, 0);
    size_t first = self->sent.count;
    while (first && self->sent.items[first - 1].number != word_at(status.payload, 1))
        first--;
    EXPECT(first || word_at(status.payload, 1) == NO_NUMBER);
    for (; first < self->sent.count; first++)
        client_write(self, frame_bytes(self->sent.items[first]));
    return 0;
}

static protocol_frame read_past_callbacks(protocol_client *self)
{
    protocol_frame frame;
    while ((frame = client_read(self)).type == CALLBACK)
        TAC_PUSH(self->callbacks, frame);
    return frame;
}

void client_terminate(protocol_client *self)
{
    client_send(self, TERMINATE, NOTHING);
    EXPECT(read_past_callbacks(self).type == TERMINATED);
    EXPECT(client_read(self).type == 0);
    client_release(self);
}

static tactus_bytes respond(protocol_client *self, unsigned call, tactus_bytes arguments)
{
    uint32_t number = self->next;
    client_send(self, CALL, bytes_field(call, arguments));
    protocol_frame response = read_past_callbacks(self);
    EXPECT(response.type == CALL_RESPONSE && word_at(response.payload, 0) == number,
           "call %u has a frame of type %u for an answer", call, response.type);
    take(&response.payload, 4);
    EXPECT(first_number(response.payload) == 1 || first_number(response.payload) == call + 1);
    return response.payload;
}

tactus_bytes client_try(protocol_client *self, unsigned call, tactus_bytes arguments)
{
    tactus_bytes response = respond(self, call, arguments);
    return first_number(response) == 1 ? MESSAGE({"!", 1}, field_of(field_of(response, 1), 1))
                                       : field_of(response, call + 1);
}

tactus_bytes client_call(protocol_client *self, unsigned call, tactus_bytes arguments)
{
    tactus_bytes response = respond(self, call, arguments), exception = field_of(response, 1);
    EXPECT(!exception.size, "call %u: %s: %s", call, text_of(field_of(exception, 1)),
           text_of(field_of(exception, 2)));
    return field_of(response, call + 1);
}

protocol_frame client_next_callback(protocol_client *self)
{
    protocol_frame frame = self->callbacks.count ? self->callbacks.items[0] : client_read(self);
    if (self->callbacks.count)
        TAC_REMOVE(self->callbacks, 0);
    EXPECT(frame.type == CALLBACK, "type %u", frame.type);
    return frame;
}

void client_acknowledge(protocol_client *self, protocol_frame callback)
{
    client_send(self, CALLBACK_RESPONSE, MESSAGE(word_bytes(callback.number), FIELD(1, NOTHING)));
}

tactus_bytes client_await(protocol_client *self, unsigned callback)
{
    for (;;) {
        protocol_frame frame = client_next_callback(self);
        client_acknowledge(self, frame);
        if (first_number(frame.payload) == callback)
            return field_of(frame.payload, callback);
    }
}

const char *client_reason(protocol_client *self)
{
    EXPECT(read_past_callbacks(self).type == 0 && self->callbacks.count);
    tactus_bytes last = self->callbacks.items[self->callbacks.count - 1].payload;
    client_release(self);
    return text_of(field_of(field_of(last, CALLBACK_CONNECTION_LOST), 1));
}

const char NOTE_MODULE[] =
    "<objectModel xmlns='http://standards.ieee.org/IEEE1516-2010'><interactions>"
    "<interactionClass><name>HLAinteractionRoot</name>"
    "<interactionClass><name>Note</name><order>Receive</order></interactionClass>"
    "</interactionClass></interactions></objectModel>";

tactus_bytes client_join(protocol_client *self, const char *federation, const char *name)
{
    client_try(self, CALL_CONNECT, NOTHING);
    client_try(self, CALL_CREATE,
               MESSAGE(text_field(1, federation),
                       FIELD(2, FIELD(1, text_field(1, "note.xml"), text_field(2, NOTE_MODULE)))));
    client_call(self, CALL_JOIN_WITH_NAME,
                MESSAGE(text_field(1, name), text_field(2, "test"), text_field(3, federation)));
    return field_of(client_call(self, CALL_GET_INTERACTION_HANDLE, text_field(1, "Note")), 1);
}
