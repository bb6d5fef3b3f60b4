/* The Federate Protocol: bytes into a session, and calls into the ambassadors of a live federation.
 */
#include "fuzz.h"

#include "federate/core/federate.h"
#include "fedpro/calls/state.h"
#include "fedpro/server/session.h"
#include "support/world.h"

enum { SESSION_ID = 7, LARGEST_FRAME = 4096, MOST_STEPS = 48 };
enum { CREATE = 6, LIST = 13, JOIN = 17, PUBLISH = 38, SEND = 64 };

static tactus_status refuse(void *context, const char *type, tactus_bytes data, tac_error *error)
{
    (void)context;
    fuzz_touch(type, strlen(type));
    fuzz_touch(data.data, data.size);
    return TAC_FAIL(error, TACTUS_UNAUTHORIZED, "no input may open a socket");
}

static void ignore_line(tactus_log_level level, const char *line, void *context)
{
    (void)level, (void)context;
    fuzz_touch(line, strlen(line));
}

/* It is connected already, to the world. */
static tool_ambassador *new_ambassador(world *scene)
{
    tool_ambassador *self = tool_ambassador_new(&(tool_ambassador_options){.authorize = refuse});
    tactus_federate *federate = world_connect(scene, NULL);
    federate->standard = true;
    federate->callbacks = self->federate->callbacks;
    federate->callbacks.log = ignore_line;
    tactus_federate_free(self->federate);
    self->federate = federate;
    self->connected = true;
    return self;
}

/* Sessions. A step is a byte that says what to do, and one that says how much. */

enum { RECEIVE, SERVE, SEND_SOME, RESUME, STEP_KINDS };

/* What waits to be sent is whole frames, in the order of their numbers. */
static void check_outbox(const tool_outbox *outbox)
{
    uint32_t last = TOOL_NO_SEQUENCE;
    size_t at = outbox->oldest;
    FUZZ_CHECK(at <= outbox->sent && outbox->sent <= outbox->frames.size);
    while (at < outbox->frames.size) {
        tool_frame_header header = tool_read_frame_header(outbox->frames.data + at);
        FUZZ_CHECK(header.size >= TOOL_FRAME_HEADER_SIZE && header.session == SESSION_ID);
        FUZZ_CHECK(!tool_is_sequence(last) || tool_sequence_precedes(last, header.sequence));
        last = header.sequence;
        at += header.size;
    }
    FUZZ_CHECK(at == outbox->frames.size);
}

static void take_step(tool_session *session, tactus_bytes *input)
{
    uint64_t kind = fuzz_take_number(input, 1) % STEP_KINDS;
    size_t amount = fuzz_take_number(input, 1), room;
    size_t unsent = tool_outbox_unsent(&session->outbox).size;
    if (kind == RECEIVE && tool_session_wants_input(session)) {
        tactus_bytes bytes = fuzz_take(input, amount);
        memcpy(tool_session_room(session, &room), bytes.data, bytes.size);
        tool_session_received(session, bytes.size);
    } else if (kind == SERVE) {
        tool_session_serve(session);
        tool_session_take_callbacks(session);
    } else if (kind == SEND_SOME) {
        tool_session_sent(session, amount < unsent ? amount : unsent);
    } else if (kind == RESUME) {
        uint32_t last_received = (uint32_t)fuzz_take_number(input, 4);
        tool_session_resume(session, last_received, (uint32_t)fuzz_take_number(input, 4));
    }
}

bool fuzz_session(tactus_bytes input)
{
    world *scene = world_new(1);
    tool_session session;
    /* Both sides' numbers wrap after two frames. */
    tool_session_open(&session, SESSION_ID, new_ambassador(scene), LARGEST_FRAME,
                      TOOL_NO_SEQUENCE - 3, TOOL_NO_SEQUENCE - 2);
    while (input.size && !tool_session_is_over(&session)) {
        take_step(&session, &input);
        check_outbox(&session.outbox);
    }
    bool terminated = session.end == TOOL_SESSION_TERMINATED;
    FUZZ_CHECK(session.end != TOOL_SESSION_FAULTY || *session.fault.message);
    tool_session_close(&session);
    check_outbox(&session.outbox);
    tool_session_release(&session);
    world_free(scene);
    return terminated;
}

static void sow_frame(tac_buffer *seed, uint32_t sequence, uint32_t type, tactus_bytes payload)
{
    fuzz_put_number(seed, RECEIVE | (TOOL_FRAME_HEADER_SIZE + payload.size) << 8, 2);
    tool_append_frame(seed, (tool_frame_header){0, sequence, SESSION_ID, TOOL_NO_SEQUENCE, type},
                      NULL, 0, payload);
    fuzz_put_number(seed, SERVE, 2);
    fuzz_put_number(seed, SEND_SOME | 40 << 8, 2);
}

void sow_session(fuzz_sink *sink)
{
    tac_buffer seed = {0};
    sow_frame(&seed, TOOL_NO_SEQUENCE - 2, TOOL_FRAME_CALL,
              (tactus_bytes){(uint8_t[]){LIST << 3 | 2, 0}, 2});
    sow_frame(&seed, TOOL_NO_SEQUENCE - 1, TOOL_FRAME_HEARTBEAT, (tactus_bytes){0});
    fuzz_put_number(&seed, RESUME, 2);
    fuzz_put_number(&seed, TOOL_NO_SEQUENCE - 1, 4);
    fuzz_put_number(&seed, TOOL_NO_SEQUENCE - 2, 4);
    sow_frame(&seed, 0, TOOL_FRAME_CALLBACK_RESPONSE, (tactus_bytes){"\0\0\0\0\x0a\0", 6});
    sow_frame(&seed, 1, TOOL_FRAME_TERMINATE, (tactus_bytes){0});
    sink(tac_buffer_bytes(&seed));
    tac_buffer_release(&seed);
}

/* Calls. A step is a byte that picks the caller, a call's number, and its arguments after two bytes
 * of size. */

static void put_varint(tac_buffer *message, size_t value)
{
    for (; value > 127; value >>= 7)
        fuzz_put_number(message, value | 128, 1);
    fuzz_put_number(message, value, 1);
}

static void put_field(tac_buffer *message, size_t number, tactus_bytes content)
{
    put_varint(message, number << 3 | 2);
    put_varint(message, content.size);
    tac_buffer_append(message, content.data, content.size);
}

/* Gives whether it had a result, and no exception. */
static bool call(tool_ambassador *self, uint32_t number, tactus_bytes arguments)
{
    tac_buffer request = {0}, response = {0};
    tac_error error;
    put_field(&request, number, arguments);
    bool understood = tool_ambassador_call(self, tac_buffer_bytes(&request), &response, &error);
    Pb__CallResponse *read = pb__call_response__unpack(NULL, response.size, response.data);
    FUZZ_CHECK(read && understood == (response.size > 0));
    bool succeeded = understood && (uint32_t)read->result_case == number + 1;
    FUZZ_CHECK(succeeded || !understood || *read->exception->first);
    pb__call_response__free_unpacked(read, NULL);
    tac_buffer_release(&request);
    tac_buffer_release(&response);
    return succeeded;
}

static void run_callbacks(tool_ambassador *self)
{
    tac_buffer request = {0};
    for (tac_error error; tool_ambassador_next_callback(self, &request); request.size = 0) {
        Pb__CallbackRequest *read = pb__callback_request__unpack(NULL, request.size, request.data);
        FUZZ_CHECK(read && tool_ambassador_acknowledge(self, (tactus_bytes){"\x0a\0", 2}, &error));
        pb__callback_request__free_unpacked(read, NULL);
    }
    tac_buffer_release(&request);
}

static void join(tool_ambassador *self, const char *name)
{
    tac_buffer file = {0}, module = {0}, creation = {0}, joining = {0};
    put_field(&file, 1, tac_text_bytes("module"));
    put_field(&file, 2, tac_text_bytes(FUZZ_MODULE));
    put_field(&module, 1, tac_buffer_bytes(&file));
    put_field(&creation, 1, tac_text_bytes("f"));
    put_field(&creation, 2, tac_buffer_bytes(&module));
    put_field(&joining, 1, tac_text_bytes(name));
    put_field(&joining, 3, tac_text_bytes("f"));
    FUZZ_CHECK(*name != 'a' || call(self, CREATE, tac_buffer_bytes(&creation)));
    FUZZ_CHECK(call(self, JOIN, tac_buffer_bytes(&joining)));
    tac_buffer_release(&file);
    tac_buffer_release(&module);
    tac_buffer_release(&creation);
    tac_buffer_release(&joining);
}

bool fuzz_calls(tactus_bytes input)
{
    world *scene = world_new(1);
    tool_ambassador *callers[] = {new_ambassador(scene), new_ambassador(scene)};
    join(callers[0], "a");
    join(callers[1], "b");
    bool succeeded = false;
    for (int step = 0; input.size && step < MOST_STEPS; step++) {
        uint64_t choice = fuzz_take_number(&input, 1);
        uint32_t number = (uint32_t)fuzz_take_number(&input, 1);
        succeeded =
            call(callers[choice & 1], number, fuzz_take(&input, fuzz_take_number(&input, 2)));
        world_settle(scene);
        for (size_t i = 0; i < TAC_COUNT(callers) && !(choice & 2); i++)
            run_callbacks(callers[i]);
    }
    tool_ambassador_free(callers[0]);
    tool_ambassador_abandon(callers[1]);
    world_free(scene);
    return succeeded;
}

/* Sets every field, with a handle or a time that may well be valid. */
// NOLINTNEXTLINE(misc-no-recursion): the schema is a few levels deep
static void fill(tac_buffer *message, const ProtobufCMessageDescriptor *shape)
{
    for (unsigned i = 0; i < shape->n_fields; i++) {
        const ProtobufCFieldDescriptor *field = &shape->fields[i];
        tac_buffer part = {0};
        if (field->type == PROTOBUF_C_TYPE_MESSAGE)
            fill(&part, field->descriptor);
        else if (shape == &pb__handle__descriptor)
            tac_buffer_append(&part, "\0\0\0\x08\0\0\0\0\0\0\0\2", 12);
        else if (shape == &pb__time__descriptor)
            tac_buffer_append(&part, "\x40\0\0\0\0\0\0\0", 8);
        else
            tac_buffer_append(&part, "f", 1);
        if (field->type == PROTOBUF_C_TYPE_UINT32 || field->type == PROTOBUF_C_TYPE_BOOL)
            fuzz_put_number(message, field->id << 3 | 1 << 8, 2);
        else if (shape != &pb__value__descriptor || field->id != 1)
            put_field(message, field->id, tac_buffer_bytes(&part));
        else
            put_field(message, 1, (tactus_bytes){"\x0a\x0c\0\0\0\x08\0\0\0\0\0\0\0\1", 14});
        tac_buffer_release(&part);
    }
}

static void sow_call(tac_buffer *seed, uint64_t caller, uint32_t number)
{
    tac_buffer arguments = {0};
    fill(&arguments, pb__call_request__descriptor.fields[number - 1].descriptor);
    fuzz_put_number(seed, caller | number << 8 | arguments.size << 16, 4);
    tac_buffer_append(seed, arguments.data, arguments.size);
    tac_buffer_release(&arguments);
}

void sow_calls(fuzz_sink *sink)
{
    enum { PUBLISH_OBJECTS = 35, SUBSCRIBE_OBJECTS = 43, SUBSCRIBE = 49, CALLS_IN_SEED = 12 };
    uint32_t count = pb__call_request__descriptor.n_fields;
    /* The first seed has none but the opening calls. */
    for (uint32_t first = 0; first <= count; first += first ? CALLS_IN_SEED : 1) {
        tac_buffer seed = {0};
        sow_call(&seed, 1, SUBSCRIBE_OBJECTS);
        sow_call(&seed, 1, SUBSCRIBE);
        sow_call(&seed, 0, PUBLISH_OBJECTS);
        sow_call(&seed, 0, PUBLISH);
        sow_call(&seed, 0, SEND);
        for (uint32_t number = first; first && number < first + CALLS_IN_SEED && number <= count;
             number++)
            sow_call(&seed, 0, number);
        sink(tac_buffer_bytes(&seed));
        tac_buffer_release(&seed);
    }
}
