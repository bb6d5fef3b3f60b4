/* tactus-bench protocol: calls, sends and lock step through the Federate Protocol's server. */
#include "harness/lockstep.h"
#include "harness/options.h"
#include "harness/progress.h"
#include "harness/spread.h"
#include "workloads/commands.h"
#include "workloads/protocol_client.h"

#include "base/clock.h"
#include "fedpro/server/server.h"
#include "support/command.h"
#include "support/output.h"
#include "support/process.h"

#include <errno.h>
#include <inttypes.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sched.h>
#include <tactus/tactus.h>
#include <unistd.h>

enum { PAYLOAD_SIZE = 64, ECHO_SIZE = 40, MESSAGES_IN_STEP = 2 };
enum { MOST_UNANSWERED = 2000 }; /* as many as Pitch's clients can send again */

static const char MODULE[] =
    "<objectModel xmlns='http://standards.ieee.org/IEEE1516-2010'><interactions>"
    "<interactionClass><name>HLAinteractionRoot</name>"
    "<interactionClass><name>Note</name><order>TimeStamp</order>"
    "<parameter><name>data</name></parameter></interactionClass>"
    "</interactionClass></interactions></objectModel>";

/* What the processes of a run share. */
typedef struct protocol_marks {
    _Atomic uint64_t ready; /* federates */
    _Atomic uint64_t last;  /* of a stream's messages */
    bool pinned;
    int client_processor, server_processor;
} protocol_marks;

/* A round trip takes several times as long between two processors as on one, and the scheduler's
 * choice between those would drown the comparison. */
static void pin(const bench_member *member)
{
    const protocol_marks *marks = member->context;
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(member->index < 0 ? marks->server_processor : marks->client_processor, &one);
    if (marks->pinned && sched_setaffinity(0, sizeof one, &one) != 0)
        BENCH_FAIL(member, "cannot choose a processor: %s", strerror(errno));
}

/* The first that may be used after `other`, or else that one. */
static int next_processor(int other)
{
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        for (int processor = other + 1; processor < CPU_SETSIZE; processor++)
            if (CPU_ISSET(processor, &allowed))
                return processor;
    return other < 0 ? 0 : other;
}

static sigset_t block_dismissal(void)
{
    sigset_t dismissal;
    sigemptyset(&dismissal);
    sigaddset(&dismissal, SIGTERM);
    sigprocmask(SIG_BLOCK, &dismissal, NULL);
    return dismissal;
}

static void create_federation(bench_member *hub, const char *address)
{
    tactus_federate *creator = tactus_federate_new();
    tactus_fom *fom = tactus_fom_new();
    tactus_connect_options connection = {.size = sizeof connection, .address = address};
    tactus_federation_options federation = {.size = sizeof federation, .name = "bench", .fom = fom};
    if (tactus_fom_load_text(fom, MODULE, strlen(MODULE), "bench") ||
        tactus_connect(creator, &connection) ||
        tactus_create_federation_execution(creator, &federation))
        BENCH_FAIL(hub, "%s%s", tactus_fom_error_message(fom), tactus_error_message(creator));
    tactus_federate_free(creator);
    tactus_fom_free(fom);
}

static void run_server(bench_member *hub)
{
    sigset_t dismissal = block_dismissal();
    pin(hub);
    tac_prepare_descriptors();
    tactus_executive *executive = tactus_executive_new();
    tactus_executive_options listening = {.size = sizeof listening, .address = "tcp://127.0.0.1:0"};
    if (tactus_executive_listen(executive, &listening) || tactus_executive_start(executive))
        BENCH_FAIL(hub, "%s", tactus_executive_error_message(executive));
    tool_protocol_options options = {
        .settings = {.address = "127.0.0.1:0", .sessions = BENCH_MOST_FEDERATES},
        .executive_address = tactus_executive_address(executive)};
    create_federation(hub, options.executive_address);
    tool_protocol_server *server;
    tac_error error;
    if (tool_protocol_server_start(&options, &server, &error))
        BENCH_FAIL(hub, "%s", error.message);
    bench_publish_address(hub, tool_protocol_server_address(server));
    sigwait(&dismissal, &(int){0});
    tool_protocol_server_stop(server);
    tactus_executive_free(executive);
}

/* Repeats an action through the warm-up and the measurement. */
static void repeat(bench_member *member, void (*action)(void *context), void *context)
{
    uint64_t done = 0;
    pin(member);
    for (int phase = 0; phase < 2; phase++) {
        int64_t end =
            tac_deadline_after(phase ? member->settings->seconds : member->settings->warm_up);
        if (phase)
            bench_begin_measurement(member, done);
        do {
            action(context);
            bench_note_progress(member);
        } while (++done % 16 || !tac_deadline_passed(end));
    }
    bench_end_measurement(member, done);
}

/* The echo: one blocking read and one write on each side. */

static void run_echo_server(bench_member *hub)
{
    struct sockaddr_in own = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    pin(hub);
    int listener = socket(AF_INET, SOCK_STREAM, 0);
    if (listener < 0 || bind(listener, (struct sockaddr *)&own, sizeof own) ||
        listen(listener, 1) ||
        getsockname(listener, (struct sockaddr *)&own, &(socklen_t){sizeof own}))
        BENCH_FAIL(hub, "cannot listen: %s", strerror(errno));
    char bytes[ECHO_SIZE];
    (void)snprintf(bytes, sizeof bytes, "127.0.0.1:%u", ntohs(own.sin_port));
    bench_publish_address(hub, bytes);
    int peer = accept(listener, NULL, NULL);
    if (peer < 0 || setsockopt(peer, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int)))
        BENCH_FAIL(hub, "cannot accept: %s", strerror(errno));
    for (ssize_t count; (count = recv(peer, bytes, sizeof bytes, 0)) > 0;)
        (void)send(peer, bytes, (size_t)count, MSG_NOSIGNAL);
}

static void echo(void *context)
{
    bench_client *client = context;
    char bytes[ECHO_SIZE] = {0};
    if (send(client->socket, bytes, sizeof bytes, MSG_NOSIGNAL) != sizeof bytes ||
        recv(client->socket, bytes, sizeof bytes, MSG_WAITALL) != sizeof bytes)
        BENCH_FAIL(client->member, "the echo has failed");
}

static void run_echo(bench_member *member)
{
    bench_client client = {member, .socket = bench_dial(member, bench_await_address(member))};
    repeat(member, echo, &client);
    close(client.socket);
}

/* The protocol's federates. */

typedef struct protocol_federate {
    bench_client client; /* first, for its callback */
    Pb__Handle note, data;
    uint8_t handles[2][16];
    uint64_t sent;
    protocol_marks *marks;
} protocol_federate;

static Pb__Handle handle_in(protocol_federate *self, tactus_bytes result, uint8_t bytes[16])
{
    const Pb__OneHandle *one =
        tool_unpack(&self->client.scratch, &pb__one_handle__descriptor, result);
    if (!one || !one->handle || one->handle->data.len > 16)
        BENCH_FAIL(self->client.member, "a result has no handle");
    Pb__Handle handle = *one->handle;
    handle.data.data = memcpy(bytes, handle.data.data, handle.data.len);
    return handle;
}

static void look_up(void *context)
{
    bench_client_call(context,
                      BENCH_CALL(GET_INTERACTION_CLASS_HANDLE, Text, text, .text = "Note"));
}

static void check_message(bench_client *client, uint32_t number, tactus_bytes arguments)
{
    if (number != TOOL_CALLBACK_receive_interaction &&
        number != TOOL_CALLBACK_receive_interaction_with_time)
        return;
    const Pb__Message *message = tool_unpack(&client->scratch, &pb__message__descriptor, arguments);
    if (!message || !message->values || message->values->n_items != 1 ||
        message->values->items[0]->data.len != PAYLOAD_SIZE)
        BENCH_FAIL(client->member, "a message is malformed");
    uint64_t serial, received = ++client->member->tally->received;
    memcpy(&serial, message->values->items[0]->data.data, sizeof serial);
    if (!message->time && serial != received)
        BENCH_FAIL(client->member, "message %" PRIu64 " came as number %" PRIu64, serial, received);
    tool_scratch_clear(&client->scratch);
}

static void join(protocol_federate *self, bench_member *member)
{
    *self = (protocol_federate){{member, check_message}, .marks = member->context};
    bench_client *client = &self->client;
    bench_client_open(client);
    bench_client_call(client, BENCH_CALL(CONNECT, Empty, empty, ));
    bench_client_call(client, BENCH_CALL(JOIN_FEDERATION_EXECUTION, Join, join, .type = "bench",
                                         .federation = "bench"));
    look_up(client);
    self->note = handle_in(self, tac_buffer_bytes(&client->result), self->handles[0]);
    tactus_bytes result = bench_client_call(
        client, BENCH_CALL(GET_PARAMETER_HANDLE, Named, named, .of = &self->note, .name = "data"));
    self->data = handle_in(self, result, self->handles[1]);
    bench_client_call(client, BENCH_CALL(PUBLISH_INTERACTION_CLASS, OneHandle, one_handle,
                                         .handle = &self->note));
    bench_client_call(client, BENCH_CALL(SUBSCRIBE_INTERACTION_CLASS, OneHandle, one_handle,
                                         .handle = &self->note));
}

static void await_the_others(protocol_federate *self)
{
    self->marks->ready++;
    while (self->marks->ready < (uint64_t)self->client.member->settings->federates)
        usleep(10000);
}

/* `time` may be null. */
static void ask_to_send(protocol_federate *self, Pb__Time *time)
{
    uint64_t payload[PAYLOAD_SIZE / sizeof(uint64_t)] = {++self->sent};
    Pb__Value value = {.base.descriptor = &pb__value__descriptor,
                       .member = &self->data,
                       .data = {sizeof payload, (uint8_t *)payload}};
    Pb__Values values = {
        .base.descriptor = &pb__values__descriptor, .n_items = 1, .items = &(Pb__Value *){&value}};
    Pb__Send send = {.base.descriptor = &pb__send__descriptor,
                     .of = &self->note,
                     .values = &values,
                     .time = time};
    bench_client_ask(&self->client,
                     time ? PB__CALL_REQUEST__CALL_SEND_INTERACTION_WITH_TIME
                          : PB__CALL_REQUEST__CALL_SEND_INTERACTION,
                     &send.base);
}

static void run_caller(bench_member *member)
{
    protocol_federate self;
    join(&self, member);
    repeat(member, look_up, &self.client);
    bench_client_close(&self.client);
}

/* The clock runs from the first send to the last receipt. */
static void run_stream(bench_member *member)
{
    protocol_federate self;
    join(&self, member);
    await_the_others(&self);
    if (member->index == 0) {
        bench_begin_measurement(member, 0);
        for (int64_t end = tac_deadline_after(member->settings->seconds); !tac_deadline_passed(end);
             bench_client_exchange(&self.client))
            while (self.client.unanswered < MOST_UNANSWERED)
                ask_to_send(&self, NULL);
        self.marks->last = self.sent + 1;
        ask_to_send(&self, NULL);
    } else {
        while (!self.marks->last || member->tally->received < self.marks->last)
            bench_client_exchange(&self.client);
        bench_end_measurement(member, member->tally->received);
    }
    bench_client_close(&self.client);
}

static Pb__Time time_in(uint64_t *bits, double time)
{
    memcpy(bits, &time, sizeof time);
    *bits = htobe64(*bits);
    return (Pb__Time){.base.descriptor = &pb__time__descriptor, .data = {8, (uint8_t *)bits}};
}

/* Each call waits for its answer, as through the standard API. */
static void run_lock_step(bench_member *member)
{
    protocol_federate self;
    bench_client *client = &self.client;
    uint64_t bits;
    join(&self, member);
    Pb__Time time = time_in(&bits, 1);
    bench_client_call(client, BENCH_CALL(ENABLE_TIME_REGULATION, OneTime, one_time, .time = &time));
    bench_client_await(client, TOOL_CALLBACK_time_regulation_enabled, 1);
    bench_client_call(client, BENCH_CALL(ENABLE_TIME_CONSTRAINED, Empty, empty, ));
    bench_client_await(client, TOOL_CALLBACK_time_constrained_enabled, 1);
    await_the_others(&self);
    uint64_t messages = (uint64_t)member->settings->messages;
    for (bench_lockstep loop = {member}; bench_lockstep_next(&loop);) {
        time = time_in(&bits, 20 * (double)loop.step);
        for (uint64_t count = 0; count < messages; count++)
            for (ask_to_send(&self, &time); client->unanswered;)
                bench_client_exchange(client);
        bench_lockstep_ask(&loop);
        bench_client_call(client,
                          BENCH_CALL(TIME_ADVANCE_REQUEST, OneTime, one_time, .time = &time));
        bench_client_await(client, TOOL_CALLBACK_time_advance_grant, loop.step);
        bench_lockstep_granted(&loop);
        if (member->tally->received !=
            loop.step * messages * (uint64_t)(member->settings->federates - 1))
            BENCH_FAIL(member, "step %" PRIu64 " has the wrong number of messages", loop.step);
    }
    bench_client_close(client);
}

/* The command. */

enum { ECHO, CALL, ECHO_APART, CALL_APART, STREAM, LOCK_STEP, SIDES };

typedef struct protocol_line {
    bench_options options;
    char *rounds;
} protocol_line;

static bool run_side(int side, bench_settings settings, double *rate, tac_error *error)
{
    void (*const members[SIDES])(bench_member *) = {run_echo,   run_caller, run_echo,
                                                    run_caller, run_stream, run_lock_step};
    settings.federates = side == LOCK_STEP ? settings.federates : side == STREAM ? 2 : 1;
    protocol_marks *marks = bench_share(sizeof *marks);
    marks->pinned = side < STREAM;
    marks->client_processor = next_processor(-1);
    marks->server_processor =
        side < ECHO_APART ? marks->client_processor : next_processor(marks->client_processor);
    bool echoes = members[side] == run_echo;
    bench_workload workload = {"server", echoes ? BENCH_WORKER : BENCH_SERVER,
                               echoes ? run_echo_server : run_server, members[side], marks};
    bench_result result;
    bench_run(&workload, &settings, &result);
    bench_unshare(marks, sizeof *marks);
    *rate = result.rate;
    *error = result.error;
    return result.outcome == BENCH_COMPLETED;
}

/* Prints a line, or adds a key to `json` if that is not null. */
static void tell_call(json_t *json, const char *key, const char *place, const double *echoes,
                      const double *calls, size_t rounds)
{
    double echo_us = 1e6 / bench_spread_of(echoes, rounds).median;
    double call_us = 1e6 / bench_spread_of(calls, rounds).median;
    bench_spread ratio = bench_spread_of_ratios(echoes, calls, rounds);
    if (json)
        json_object_set_new(json, key,
                            json_pack("{s:f, s:f, s:f, s:f, s:f}", "echo_us", echo_us, "call_us",
                                      call_us, "ratio", ratio.median, "least_ratio", ratio.least,
                                      "most_ratio", ratio.most));
    else
        printf("  a call     %.1f us on %s: %.2f times an echo's %.1f us (%.2f to %.2f)\n", call_us,
               place, ratio.median, echo_us, ratio.least, ratio.most);
}

static void print(const bench_settings *settings, double rates[SIDES][BENCH_MOST_ROUNDS],
                  size_t rounds, bool as_json)
{
    double sends = bench_spread_of(rates[STREAM], rounds).median;
    double steps = bench_spread_of(rates[LOCK_STEP], rounds).median;
    json_t *json = NULL;
    if (as_json)
        json =
            json_pack("{s:s, s:b, s:i, s:I, s:i, s:f, s:f}", "workload", "protocol", "ok", true,
                      "federates", settings->federates, "messages", (json_int_t)settings->messages,
                      "rounds", (int)rounds, "sends_per_second", sends, "steps_per_second", steps);
    else
        printf("protocol: sessions over loopback TCP, in %zu round%s\n", rounds,
               rounds == 1 ? "" : "s");
    tell_call(json, "one_processor", "one processor", rates[ECHO], rates[CALL], rounds);
    if (next_processor(next_processor(-1)) != next_processor(-1))
        tell_call(json, "two_processors", "two processors", rates[ECHO_APART], rates[CALL_APART],
                  rounds);
    if (json) {
        tac_print_json(json);
        return;
    }
    printf("  sends      %.0f a second, pipelined to one receiver\n", sends);
    printf("  lock step  %.1f steps a second, of %d federates with %" PRId64 " messages each\n",
           steps, settings->federates, settings->messages);
}

static int act(const tac_arguments *arguments, void *context)
{
    const protocol_line *line = context;
    bench_measurement measurement = BENCH_TAR;
    measurement.federates = 2;
    measurement.messages = MESSAGES_IN_STEP;
    double rounds = 5, rates[SIDES][BENCH_MOST_ROUNDS];
    bench_settings settings;
    if (!bench_read_settings(&measurement, &line->options, &settings) ||
        !bench_read_number(
            &(bench_number_rule){"rounds", line->rounds, &rounds, 1, BENCH_MOST_ROUNDS, true}))
        return TAC_EXIT_USAGE;
    tac_error error;
    bool ok = true;
    for (size_t round = 0; ok && round < (size_t)rounds; round++) {
        bench_show_progress((double)round / rounds, "round %zu of %.0f", round + 1, rounds);
        for (int side = 0; ok && side < SIDES; side++)
            ok = run_side(side, settings, &rates[side][round], &error);
        bench_erase_progress();
    }
    if (ok)
        print(&settings, rates, (size_t)rounds, arguments->json);
    else if (arguments->json)
        tac_print_json(json_pack("{s:s, s:b, s:o}", "workload", "protocol", "ok", false, "error",
                                 tac_json_text(error.message)));
    return ok ? TAC_EXIT_OK : tac_fail_with(TAC_EXIT_FAILED, "%s", error.message);
}

int bench_protocol(int argc, const char **argv)
{
    protocol_line line = {0};
    bench_options *shared = &line.options;
    struct poptOption options[] = {
        bench_option_entry(shared, BENCH_FEDERATES, "in lock step (default 2)"),
        bench_option_entry(shared, BENCH_MESSAGES, "that each sends in a step (default 2)"),
        bench_option_entry(shared, BENCH_SECONDS, NULL),
        bench_option_entry(shared, BENCH_WARM_UP, NULL),
        bench_option_entry(shared, BENCH_TIMEOUT, NULL),
        {"rounds", 0, POPT_ARG_STRING, &line.rounds, 0, "runs of each side (default 5)", "R"},
        POPT_TABLEEND};
    tac_syntax syntax = {
        .name = "tactus-bench protocol",
        .summary = "Times the Federate Protocol's server with a lean client. Runs of a bare TCP\n"
                   "echo alternate with runs of one call, of pipelined sends and of lock step.",
        .example = "tactus-bench protocol --federates 8",
        .options = options};
    return tac_parse_and_run(&syntax, argc, argv, act, &line);
}
