#include "fedpro/script.h"

#include "fedpro/calls/protocol.pb-c.h"
#include "support/scratch.h"

#define SHARED "<order>TimeStamp</order><dimensions><dimension>Lane</dimension></dimensions>"
#define RELIABLE "<transportation>HLAreliable</transportation>"

const char CAR_MODULE[] =
    "<objectModel xmlns='http://standards.ieee.org/IEEE1516-2025'><objects><objectClass>"
    "<name>HLAobjectRoot</name><objectClass><name>Car</name>"
    "<directedInteraction><name>HLAinteractionRoot.Order</name></directedInteraction>"
    "<attribute><name>x</name>" SHARED RELIABLE "</attribute>"
    "<attribute><name>y</name>" SHARED RELIABLE "</attribute>"
    "</objectClass></objectClass></objects><interactions><interactionClass>"
    "<name>HLAinteractionRoot</name><interactionClass><name>Horn</name>" SHARED RELIABLE
    "<parameter><name>pitch</name></parameter></interactionClass>"
    "<interactionClass><name>Order</name>" SHARED RELIABLE "</interactionClass>"
    "</interactionClass></interactions>"
    "<dimensions><dimension><name>Lane</name><upperBound>100</upperBound></dimension></dimensions>"
    "<updateRates><updateRate><name>Slow</name><rate>2</rate></updateRate></updateRates>"
    "</objectModel>";

enum { CLIENTS = 3, MOST_NAMES = 64, WORD_SIZE = 64, MOST_NUMBERS = 256 };

static protocol_client clients[CLIENTS];
static protocol_frame kept[CLIENTS];
static struct {
    char name[WORD_SIZE];
    tactus_bytes bytes;
} names[MOST_NAMES];
static bool called[MOST_NUMBERS], heard[MOST_NUMBERS];
static const char *line, *rest;

void give_name(const char *name, tactus_bytes bytes)
{
    size_t i = 0;
    while (*names[i].name && strcmp(names[i].name, name) != 0)
        EXPECT(++i < MOST_NAMES);
    snprintf(names[i].name, WORD_SIZE, "%s", name);
    names[i].bytes = bytes;
}

tactus_bytes named(const char *name)
{
    size_t i = 0;
    while (strcmp(names[i].name, name) != 0)
        EXPECT(++i < MOST_NAMES, "nothing is named '%s' in: %s", name, line);
    return names[i].bytes;
}

static bool is_at_end(void)
{
    rest += strspn(rest, " ");
    return strchr("]=!", *rest) != NULL;
}

/* It lasts until the next one is read. */
static const char *read_word(void)
{
    static char word[WORD_SIZE];
    rest += strspn(rest, " ");
    size_t length = *rest == '[' || *rest == ']' ? 1 : strcspn(rest, " ]");
    snprintf(word, sizeof word, "%.*s", (int)length, rest);
    rest += length;
    return word;
}

static tactus_bytes spell(const ProtobufCMessageDescriptor *shape, tactus_bytes actual);

static tactus_bytes spell_time(unsigned number, const char *word)
{
    if (!strchr(word, 'i'))
        return time_field(number, strtod(word, NULL));
    return FIELD(number, FIELD(1, word_bytes(0), word_bytes((uint32_t)strtoul(word, NULL, 10))));
}

static tactus_bytes spell_field(const ProtobufCFieldDescriptor *field, tactus_bytes actual)
{
    const char *word = read_word();
    if (*word == '>')
        give_name(word + 1, actual);
    if (*word == '>' || *word == '*')
        return bytes_field(field->id, actual);
    if (*word == '-')
        return NOTHING;
    if (field->type == PROTOBUF_C_TYPE_STRING || field->type == PROTOBUF_C_TYPE_BYTES)
        return text_field(field->id, word);
    double real = strtod(word, NULL);
    if (field->type == PROTOBUF_C_TYPE_DOUBLE)
        return MESSAGE({&(uint8_t){(uint8_t)(field->id << 3 | 1)}, 1}, {&real, sizeof real});
    if (field->type != PROTOBUF_C_TYPE_MESSAGE)
        return real != 0 ? number_field(field->id, (uint64_t)real) : NOTHING;
    if (*word != '[')
        return field->descriptor == &pb__time__descriptor ? spell_time(field->id, word)
                                                          : bytes_field(field->id, named(word));
    tactus_bytes inner = spell(field->descriptor, actual);
    EXPECT(*read_word() == ']', "%s", line);
    return bytes_field(field->id, inner);
}

static tactus_bytes spell(const ProtobufCMessageDescriptor *shape, tactus_bytes actual)
{
    tactus_bytes bytes = NOTHING;
    for (size_t i = 0; !is_at_end();) {
        EXPECT(i < shape->n_fields, "too many fields in: %s", line);
        const ProtobufCFieldDescriptor *field = &shape->fields[i];
        bytes = MESSAGE(bytes, spell_field(field, field_of(actual, field->id)));
        i += field->label != PROTOBUF_C_LABEL_REPEATED;
    }
    return bytes;
}

static const char *shown(tactus_bytes bytes)
{
    tactus_bytes text = NOTHING;
    for (const uint8_t *byte = bytes.data; bytes.size--; byte++) {
        char piece[8];
        snprintf(piece, sizeof piece, *byte > ' ' && *byte < 127 ? "%c" : " %02x", *byte);
        text = MESSAGE(text, tac_text_bytes(piece));
    }
    return text_of(text);
}

static void expect_bytes(tactus_bytes actual, tactus_bytes expected)
{
    EXPECT(tac_bytes_equal(actual, expected), "%s\n     got %s\nexpected %s", line, shown(actual),
           shown(expected));
}

static const ProtobufCFieldDescriptor *find(const ProtobufCMessageDescriptor *in, const char *name)
{
    const ProtobufCFieldDescriptor *field =
        protobuf_c_message_descriptor_get_field_by_name(in, name);
    EXPECT(field, "%s has no %s, in: %s", in->short_name, name, line);
    return field;
}

tactus_bytes request_of(const char *text)
{
    line = rest = text;
    const ProtobufCFieldDescriptor *call = find(&pb__call_request__descriptor, read_word());
    return bytes_field(call->id, spell(call->descriptor, NOTHING));
}

static void make_call(protocol_client *client, const char *name)
{
    const ProtobufCFieldDescriptor *call = find(&pb__call_request__descriptor, name);
    tactus_bytes result = client_try(client, call->id, spell(call->descriptor, NOTHING));
    if (*read_word() == '!') {
        expect_bytes(result, MESSAGE({"!", 1}, tac_text_bytes(read_word())));
        return;
    }
    EXPECT(!result.size || *(const char *)result.data != '!', "%s: %s", line, shown(result));
    expect_bytes(result,
                 spell(find(&pb__call_response__descriptor, call->name)->descriptor, result));
    called[call->id] = true;
}

static protocol_frame hear(protocol_client *client)
{
    const ProtobufCFieldDescriptor *callback = find(&pb__callback_request__descriptor, read_word());
    protocol_frame frame = client_next_callback(client);
    unsigned number = first_number(frame.payload);
    EXPECT(number == callback->id, "%s\ngot %s", line,
           pb__callback_request__descriptor.fields[number - 1].name);
    tactus_bytes arguments = field_of(frame.payload, number);
    expect_bytes(arguments, spell(callback->descriptor, arguments));
    heard[number] = true;
    return frame;
}

void play_script(const char *const *lines)
{
    for (; *lines; lines++) {
        line = *lines;
        rest = line + 1;
        protocol_client *client = &clients[*line - 'a'];
        if (!client->session)
            EXPECT(client_open(client, server_address) == 0);
        const char *word = read_word();
        if (strcmp(word, "<") == 0)
            client_acknowledge(client, hear(client));
        else if (strcmp(word, "<<") == 0)
            kept[*line - 'a'] = hear(client);
        else
            make_call(client, word);
    }
}

void acknowledge_kept(char client)
{
    client_acknowledge(&clients[client - 'a'], kept[client - 'a']);
}

void lose_client(char client)
{
    client_terminate(&clients[client - 'a']);
    clients[client - 'a'] = (protocol_client){0};
}

void begin_scripts(void)
{
    enter_scratch_folder();
    setenv("TACTUS_SAVE_FOLDER", "saves", 1);
    SERVE();
    give_name("fom", FIELD(1, text_field(1, "cars.xml"), text_field(2, CAR_MODULE)));
    give_name("old", text_field(3, "API.version=IEEE 1516-2010\n"));
    give_name("reliable", FIELD(1, word_bytes(1)));
    give_name("best_effort", FIELD(1, word_bytes(2)));
}

void end_scripts(void)
{
    stop_serving();
    for (size_t i = 0; i < CLIENTS; i++)
        if (clients[i].session)
            client_release(&clients[i]);
    remove_scratch_folder();
}

void join_two(void)
{
    SCRIPT("a connect = []", "b connect = []", "a create_federation_execution f fom",
           "a join_federation_execution_with_name A kind f = [>A HLAfloat64Time]",
           "b join_federation_execution_with_name B kind f = [>B HLAfloat64Time]",
           "a get_object_class_handle Car = >Car", "a get_attribute_handle Car x = >x",
           "a get_attribute_handle Car y = >y", "a get_interaction_class_handle Horn = >Horn",
           "a get_interaction_class_handle Order = >Order",
           "a get_parameter_handle Horn pitch = >pitch", "a get_dimension_handle Lane = >Lane");
}

static void expect_played(const ProtobufCMessageDescriptor *in, const bool *played,
                          const unsigned *lasts, service_group group)
{
    unsigned last = group == SUPPORT ? in->n_fields : lasts[group];
    for (unsigned number = group ? lasts[group - 1] + 1 : 1; number <= last; number++)
        EXPECT(played[number], "the test lacks %s", in->fields[number - 1].name);
}

void expect_all_played(service_group group)
{
    static const unsigned LAST_CALLS[SUPPORT] = {22, 34, 55, 77, 88, 108, 123};
    static const unsigned LAST_CALLBACKS[SUPPORT] = {9, 21, 25, 48, 57, 62, 62};
    expect_played(&pb__call_request__descriptor, called, LAST_CALLS, group);
    expect_played(&pb__callback_request__descriptor, heard, LAST_CALLBACKS, group);
}
