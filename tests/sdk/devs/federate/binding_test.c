/* A DEVS federate beside a hand-written one, which is the test itself. The expected bytes are
 * worked out from IEEE 1516.2. */
#include "devs/crew.h"

#include <stdio.h>
#include <string.h>
#include <tactus/tactus.h>

DEVS_SUITE(binding);

#define STAMPED "<order>TimeStamp</order>"
#define INTERACTION(name, order)                                                                   \
    "<interactionClass><name>" name "</name>" order "<parameter><name>A</name></parameter>"        \
    "<parameter><name>B</name></parameter></interactionClass>"

static const char fom_text[] =
    "<objectModel xmlns='http://standards.ieee.org/IEEE1516-2010'><objects><objectClass>"
    "<name>HLAobjectRoot</name><objectClass><name>Tank</name>"
    "<attribute><name>A</name>" STAMPED "</attribute><attribute><name>B</name>" STAMPED
    "</attribute></objectClass></objectClass></objects><interactions><interactionClass>"
    "<name>HLAinteractionRoot</name>" INTERACTION("Ask", STAMPED) INTERACTION("Answer", STAMPED)
        INTERACTION("Rumour", "<order>Receive</order>") "</interactionClass></interactions>"
                                                        "</objectModel>";

/* Emits what it was last given, one unit of time later. */
typedef struct echo {
    double sigma;
    size_t size;
    char value[32];
} echo;

static double echo_ta(const void *state)
{
    return ((const echo *)state)->sigma;
}

static void echo_lambda(const void *state, tactus_devs_context *self)
{
    tactus_devs_emit(self, 0, ((const echo *)state)->value, ((const echo *)state)->size);
}

static void echo_delta_int(void *state, tactus_devs_context *self)
{
    (void)self;
    ((echo *)state)->sigma = NEVER;
}

static void echo_delta_ext(void *state, double elapsed, const tactus_devs_message *inputs,
                           size_t count, tactus_devs_context *self)
{
    (void)elapsed, (void)self;
    echo *e = state;
    *e = (echo){1, inputs[count - 1].size};
    memcpy(e->value, inputs[count - 1].value, e->size);
}

static struct {
    tactus_executive *executive;
    tactus_federate *rti;
    member devs;
    tactus_devs_binding bindings[2];
    char log[256]; /* of what the test's federate has received */
} stage;

static void log_value(tactus_time time, const void *data, size_t size)
{
    char *end = stage.log + strlen(stage.log);
    end += sprintf(end, " %g:", time.f64);
    for (size_t i = 0; i < size; i++)
        end += sprintf(end, "%02x", ((const unsigned char *)data)[i]);
}

static void on_interaction(tactus_federate *rti, const tactus_interaction *given, void *context)
{
    (void)rti, (void)context;
    for (size_t i = 0; i < given->count; i++)
        log_value(given->time, given->values[i].data, given->values[i].size);
    if (!given->count)
        log_value(given->time, NULL, 0);
}

static void on_reflection(tactus_federate *rti, const tactus_reflection *given, void *context)
{
    (void)context;
    const char *name = NULL;
    OK(tactus_get_object_instance_name(rti, given->object, &name));
    cr_assert_str_eq(name, "copy");
    for (size_t i = 0; i < given->count; i++)
        log_value(given->time, given->values[i].data, given->values[i].size);
}

static void start_echo(tactus_devs_port port, tactus_devs_binding input, tactus_devs_binding output)
{
    tactus_devs_atomic kind = {
        sizeof kind, "echo",      TACTUS_DEVS_PORTS(port), TACTUS_DEVS_PORTS(port), sizeof(echo),
        echo_ta,     echo_lambda, echo_delta_int,          echo_delta_ext};
    tactus_devs_model *top = tactus_devs_model_new("m");
    tactus_devs_add_atomic(top, "echo", &kind, &(echo){NEVER}, NULL);
    input.size = output.size = sizeof input;
    input.input = output.output = "echo.p";
    stage.bindings[0] = input;
    stage.bindings[1] = output;
    stage.log[0] = '\0';
    stage.executive = serve(NULL);
    static const char *const roster[] = {"devs", "hand", NULL};
    stage.devs = (member){top, .federate = {.name = "devs",
                                            .roster = roster,
                                            .fom_text = fom_text,
                                            .bindings = stage.bindings,
                                            .binding_count = 2}};
    start_member(&stage.devs, stage.executive);
}

static void join_by_hand(void)
{
    tactus_fom *fom = tactus_fom_new();
    OK(tactus_fom_load_text(fom, fom_text, strlen(fom_text), "fom"));
    tactus_callbacks callbacks = {.size = sizeof callbacks,
                                  .receive_interaction = on_interaction,
                                  .reflect_attribute_values = on_reflection};
    tactus_setup setup = {sizeof setup,
                          tactus_executive_address(stage.executive),
                          .name = "hand",
                          .fom = fom,
                          .roster = stage.devs.federate.roster,
                          .callbacks = &callbacks,
                          .regulating = true,
                          .constrained = true,
                          .lookahead = tactus_float64(1)};
    stage.rti = tactus_federate_new();
    OK(tactus_join(stage.rti, &setup, PATIENCE));
    tactus_fom_free(fom);
    tactus_interaction_class answer;
    tactus_object_class tank;
    OK(tactus_get_interaction_class_handle(stage.rti, "Answer", &answer));
    OK(tactus_subscribe_interaction_class(stage.rti, answer));
    OK(tactus_get_object_class_handle(stage.rti, "Tank", &tank));
    OK(tactus_subscribe_object_class_attributes(stage.rti, tank, NULL, 0));
    OK(tactus_publish_object_class_attributes(stage.rti, tank, NULL, 0));
    OK(tactus_wait_until_ready(stage.rti, PATIENCE));
}

static void send_by_hand(const char *class_name, const char *data, size_t size)
{
    tactus_interaction_class handle;
    tactus_parameter_value value = {.data = data, .size = size};
    OK(tactus_get_interaction_class_handle(stage.rti, class_name, &handle));
    OK(tactus_publish_interaction_class(stage.rti, handle));
    OK(tactus_get_parameter_handle(stage.rti, handle, "A", &value.parameter));
    OK(tactus_send_interaction(stage.rti, handle, &value, 1, tactus_float64(2), NULL));
}

static void expect_end(const char *log, tactus_status status, const char *part)
{
    if (stage.rti)
        OK(tactus_advance_to(stage.rti, tactus_float64(20), PATIENCE));
    tactus_federate_free(stage.rti);
    stage.rti = NULL;
    await_member(&stage.devs);
    expect_outcome(&stage.devs, status, part);
    cr_assert_str_eq(stage.log, log, "the log is \"%s\"", stage.log);
    free_members(&stage.devs, 1);
    tactus_executive_free(stage.executive);
}

#define ASK(...) ((tactus_devs_binding){.interaction_class = "Ask", __VA_ARGS__})
#define ANSWER(...) ((tactus_devs_binding){.interaction_class = "Answer", __VA_ARGS__})

/* It is decoded one way and encoded another, so that two like faults cannot cancel. */
Test(binding, values_cross_in_the_standard_encodings)
{
    static const struct {
        tactus_devs_port port;
        tactus_devs_encoding in, out;
        const char *sent;
        size_t size;
        const char *log;
    } cases[] = {
        {TACTUS_DEVS_PORT("p", double), TACTUS_DEVS_STANDARD, TACTUS_DEVS_LITTLE_ENDIAN,
         "\x3f\xf8\0\0\0\0\0\0", 8, " 3:000000000000f83f"},
        {TACTUS_DEVS_PORT("p", int16_t), TACTUS_DEVS_LITTLE_ENDIAN, TACTUS_DEVS_STANDARD,
         "\x01\x02", 2, " 3:0201"},
        {TACTUS_DEVS_PORT("p", bool), TACTUS_DEVS_STANDARD, TACTUS_DEVS_RAW, "\0\0\0\1", 4,
         " 3:01"},
        {TACTUS_DEVS_PORT("p", bool), TACTUS_DEVS_RAW, TACTUS_DEVS_STANDARD, "\1", 1,
         " 3:00000001"},
        {TACTUS_DEVS_TEXT_PORT("p"), TACTUS_DEVS_ASCII, TACTUS_DEVS_STANDARD, "\0\0\0\2hi", 6,
         " 3:0000000200680069"},
        {TACTUS_DEVS_TEXT_PORT("p"), TACTUS_DEVS_STANDARD, TACTUS_DEVS_RAW, "\0\0\0\1\0\xe9", 6,
         " 3:c3a9"},
        {TACTUS_DEVS_BYTES_PORT("p"), TACTUS_DEVS_RAW, TACTUS_DEVS_STANDARD, "\7", 1,
         " 3:0000000107"},
        {TACTUS_DEVS_BYTES_PORT("p"), TACTUS_DEVS_STANDARD, TACTUS_DEVS_RAW, "\0\0\0\1\7", 5,
         " 3:07"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        start_echo(cases[i].port, ASK(.member = "A", .encoding = cases[i].in),
                   ANSWER(.member = "B", .encoding = cases[i].out));
        join_by_hand();
        send_by_hand("Ask", cases[i].sent, cases[i].size);
        expect_end(cases[i].log, TACTUS_OK, "");
    }
}

Test(binding, event_needs_no_parameter_and_a_delay_is_added_to_its_time)
{
    start_echo((tactus_devs_port)TACTUS_DEVS_EVENT_PORT("p"), ASK(.member = NULL),
               ANSWER(.delay = 4));
    join_by_hand();
    send_by_hand("Ask", "x", 1);
    expect_end(" 7:", TACTUS_OK, "");
}

typedef struct reading {
    int32_t level;
    uint32_t valve;
} reading;

static void update_by_hand(tactus_object object, const char *attribute, char last, double time)
{
    tactus_object_class tank;
    tactus_attribute_value value = {.data = (char[]){0, 0, 0, last}, .size = 4};
    OK(tactus_get_known_object_class_handle(stage.rti, object, &tank));
    OK(tactus_get_attribute_handle(stage.rti, tank, attribute, &value.attribute));
    OK(tactus_update_attribute_values(stage.rti, object, &value, 1, tactus_float64(time), NULL));
}

Test(binding, struct_follows_the_attributes_of_one_object_and_updates_another)
{
    const tactus_devs_field *fields =
        TACTUS_DEVS_FIELDS(TACTUS_DEVS_FIELD("A", reading, level, int32_t),
                           TACTUS_DEVS_FIELD("B", reading, valve, uint32_t));
    start_echo((tactus_devs_port)TACTUS_DEVS_PORT("p", reading),
               (tactus_devs_binding){.object_class = "Tank", .object = "north", .fields = fields},
               (tactus_devs_binding){.object_class = "Tank", .object = "copy", .fields = fields});
    join_by_hand();
    tactus_object_class tank;
    tactus_object north, south;
    OK(tactus_get_object_class_handle(stage.rti, "Tank", &tank));
    OK(tactus_register_named_object(stage.rti, tank, "north", PATIENCE, &north));
    OK(tactus_register_named_object(stage.rti, tank, "south", PATIENCE, &south));
    update_by_hand(north, "A", 5, 2);
    update_by_hand(south, "A", 6, 4);
    update_by_hand(north, "B", 7, 6);
    expect_end(" 3:00000005 3:00000000 7:00000005 7:00000007", TACTUS_OK, "");
}

Test(binding, message_that_cannot_be_an_input_fails_the_run)
{
    tactus_devs_port port = INT_PORT("p");
    start_echo(port, ASK(.member = "A"), ANSWER(.member = "A"));
    join_by_hand();
    send_by_hand("Ask", "abc", 3);
    expect_end("", TACTUS_COULD_NOT_DECODE, "m.echo at time 0: 3 bytes came in A of Ask");

    start_echo(port, (tactus_devs_binding){.interaction_class = "Rumour", .member = "A"},
               ANSWER(.member = "A"));
    join_by_hand();
    send_by_hand("Rumour", "abcd", 4);
    expect_end("", TACTUS_INVALID_LOGICAL_TIME, "Rumour came for \"p\" in receive order");
}

Test(binding, wrong_binding_is_refused_at_the_join)
{
    tactus_devs_port port = INT_PORT("p");
    start_echo(port, ASK(.member = NULL), ANSWER(.member = "A"));
    expect_end("", TACTUS_INVALID_ARGUMENT, "the binding of m.echo.p needs a member or fields");
    start_echo(port, ASK(.member = "C"), ANSWER(.member = "A"));
    expect_end("", TACTUS_NAME_NOT_FOUND, "has no parameter \"C\"");
    start_echo(port, ASK(.fields = TACTUS_DEVS_FIELDS(TACTUS_DEVS_FIELD("A", reading, valve, int))),
               ANSWER(.member = "A"));
    expect_end("", TACTUS_INVALID_ARGUMENT, "lies outside the port's value");
}
