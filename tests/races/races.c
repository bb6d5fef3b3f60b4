/* Every path on which threads meet, for TSan to judge: a ring, and federations whose executive and
 * federates are threads of this process, on each link and route, with heartbeats, keys and resets;
 * and federates that threads share. */
#include "link/keys.h"
#include "link/shm/channel.h"
#include "races/require.h"
#include "races/sharing.h"
#include "support/cutter.h"

#include <pthread.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <tactus/executive.h>
#include <tactus/tactus.h>
#include <unistd.h>

enum { BATCHES = 2000, FEDERATES = 3, STEPS = 40, LARGEST = 2 * TAC_RING_BYTES };

#define OK(call)                                                                                   \
    ((call) == TACTUS_OK ? (void)0 : fail(__FILE__, __LINE__, tactus_error_message(federate)))

static uint8_t pattern[LARGEST + BATCHES];

/* Mostly small, and now and then larger than a ring. */
static tactus_bytes payload(size_t number)
{
    return (tactus_bytes){pattern + number, number % 16 ? number : LARGEST - number};
}

/* Sends and receives at once, and sleeps whenever it can, so that a lost wake-up is a hang. */
static void *use_channel(void *channel)
{
    for (size_t sent = 0, received = 0;;) {
        bool worked = tac_channel_push(channel);
        bool drained = ((tac_channel *)channel)->backlog.size == 0;
        if (drained && sent == BATCHES && received == BATCHES)
            return NULL;
        if (drained && sent < BATCHES)
            tac_channel_send(channel, payload(sent++)), worked = true;
        worked |= tac_channel_pull(channel);
        for (tactus_bytes batch; tac_channel_next(channel, &batch);)
            REQUIRE(tac_bytes_equal(batch, payload(received++)));
        if (!worked && tac_channel_arm(channel))
            REQUIRE(tac_channel_answer(channel, true));
        tac_channel_disarm(channel);
    }
}

/* A real link maps its memory twice, and TSan takes the two addresses for different memory. */
static void share_one_mapping(void)
{
    tac_channel_memory *memory =
        mmap(NULL, sizeof *memory, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    int sockets[2];
    REQUIRE(memory != MAP_FAILED && socketpair(AF_UNIX, SOCK_STREAM, 0, sockets) == 0);
    tac_channel ends[2];
    for (int i = 0; i < 2; i++)
        tac_channel_open(&ends[i], memory, sockets[i], i, LARGEST);
    pthread_t other;
    REQUIRE(pthread_create(&other, NULL, use_channel, &ends[1]) == 0);
    use_channel(&ends[0]);
    pthread_join(other, NULL);
    tac_channel_close(&ends[0]);
    tac_channel_close(&ends[1]);
}

static const char MODEL[] =
    "<objectModel><interactions><interactionClass name='Event' order='TimeStamp'>"
    "<parameter name='data'/></interactionClass></interactions></objectModel>";
static const char *const ROSTER[FEDERATES + 1] = {"a", "b", "c"};

typedef struct member {
    tactus_connect_options connection;
    tactus_routes routes;
    const char *name;
    size_t received;
    pthread_t thread;
} member;

static void receive(tactus_federate *federate, const tactus_interaction *it, void *context)
{
    (void)federate;
    size_t step = 1 + ((member *)context)->received++ / (FEDERATES - 1);
    REQUIRE(tac_bytes_equal((tactus_bytes){it->values->data, it->values->size}, payload(step)));
}

static void join(tactus_federate *federate, member *self)
{
    tactus_fom *fom = tactus_fom_new();
    OK(tactus_fom_load_text(fom, MODEL, sizeof MODEL - 1, "races.xml"));
    OK(tactus_connect(federate, &self->connection));
    tactus_federation_options federation = {sizeof federation, "races", .fom = fom,
                                            .roster = ROSTER, .routes = self->routes};
    tactus_status created = tactus_create_federation_execution(federate, &federation);
    REQUIRE(created == TACTUS_OK || created == TACTUS_FEDERATION_EXECUTION_ALREADY_EXISTS);
    tactus_fom_free(fom);
    tactus_callbacks callbacks = {sizeof callbacks, self, .receive_interaction = receive};
    tactus_setup setup = {sizeof setup,
                          .federation = "races",
                          .name = self->name,
                          .callbacks = &callbacks,
                          .regulating = true,
                          .constrained = true,
                          .lookahead = tactus_int64(1)};
    OK(tactus_join(federate, &setup, TACTUS_FOREVER));
}

static void *take_part(void *context)
{
    member *self = context;
    tactus_federate *federate = tactus_federate_new();
    tactus_interaction_class event;
    tactus_parameter_value value;
    join(federate, self);
    OK(tactus_get_interaction_class_handle(federate, "Event", &event));
    OK(tactus_get_parameter_handle(federate, event, "data", &value.parameter));
    OK(tactus_publish_interaction_class(federate, event));
    OK(tactus_subscribe_interaction_class(federate, event));
    OK(tactus_wait_until_ready(federate, TACTUS_FOREVER));
    for (int step = 1; step <= STEPS; step++) {
        value.data = payload(step).data, value.size = payload(step).size;
        OK(tactus_send_interaction(federate, event, &value, 1, tactus_int64(step), NULL));
        OK(tactus_advance_to(federate, tactus_int64(step), TACTUS_FOREVER));
    }
    REQUIRE(self->received == (size_t)STEPS * (FEDERATES - 1));
    tactus_federate_free(federate);
    return NULL;
}

/* Behind a proxy that cuts, the heartbeat's thread shares the streams with their callers. */
static void run_federation(tactus_link_kind link, tactus_routes routes, const char *key_file,
                           cutter *proxy)
{
    tactus_executive *executive = tactus_executive_new();
    tactus_executive_options options = {
        sizeof options,          "127.0.0.1:0",   .key_file = key_file,
        .allowed_keys_file = "", .heartbeat = 60, .stream_port = proxy ? proxy->stream_port : 0};
    REQUIRE(tactus_executive_listen(executive, &options) == TACTUS_OK);
    REQUIRE(tactus_executive_start(executive) == TACTUS_OK);
    tactus_connect_options connection = {sizeof connection,
                                         tactus_executive_address(executive),
                                         link,
                                         .connect_timeout = 60,
                                         .key_file = key_file,
                                         .executive_key_file = "",
                                         .stream_address = proxy ? proxy->address : ""};
    member members[FEDERATES];
    for (int i = 0; i < FEDERATES; i++) {
        members[i] = (member){connection, routes, ROSTER[i]};
        REQUIRE(pthread_create(&members[i].thread, NULL, take_part, &members[i]) == 0);
    }
    for (int i = 0; i < FEDERATES; i++)
        pthread_join(members[i].thread, NULL);
    tactus_executive_stop(executive);
    tactus_executive_free(executive);
}

int main(void)
{
    for (size_t i = 0; i < sizeof pattern; i++)
        pattern[i] = (uint8_t)(i % 251);
    share_one_mapping();

    char folder[] = "/tmp/tactus-races-XXXXXX";
    REQUIRE(mkdtemp(folder));
    char *key_file = tac_format("%s/key", folder);
    tac_key_pair pair;
    tac_error error;
    REQUIRE(!tac_key_pair_make(&pair, &error) && !tac_write_secret_key(key_file, &pair, &error));
    run_federation(TACTUS_LINK_SHARED_MEMORY, TACTUS_ROUTES_RELAY, "", NULL);
    run_federation(TACTUS_LINK_SHARED_MEMORY, TACTUS_ROUTES_DIRECT, "", NULL);
    run_federation(TACTUS_LINK_TCP, TACTUS_ROUTES_RELAY, "", NULL);
    run_federation(TACTUS_LINK_TCP, TACTUS_ROUTES_DIRECT, key_file, NULL);
    run_federation(TACTUS_LINK_ZEROMQ, TACTUS_ROUTES_RELAY, "", NULL);
    cutter *proxy = cutter_new(3, LARGEST, 2 * FEDERATES);
    run_federation(TACTUS_LINK_TCP, TACTUS_ROUTES_RELAY, key_file, proxy);
    REQUIRE(proxy->cuts > 0);
    cutter_free(proxy);
    REQUIRE(unlink(key_file) == 0 && rmdir(folder) == 0);
    free(key_file);

#define LIST(name) name,
    static void (*const SCENARIOS[])(void) = {SHARING_SCENARIOS(LIST)};
    for (size_t i = 0; i < TAC_COUNT(SCENARIOS); i++) {
        play_sharing(SCENARIOS[i], TACTUS_LINK_SHARED_MEMORY, TACTUS_ROUTES_RELAY);
        play_sharing(SCENARIOS[i], TACTUS_LINK_TCP, TACTUS_ROUTES_DIRECT);
    }
    puts("a ring, six federations and the shared federates ran to their end");
    return 0;
}
