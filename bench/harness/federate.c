#include "harness/federate.h"

#include "base/limit_table.h"
#include "base/memory.h"
#include "harness/hosts.h"
#include "harness/watcher.h"
#include "injector/proxy.h"

#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <tactus/executive.h>
#include <tactus/fom.h>

enum { NUMBER_BITS = 48, USER_TAG = 't' };

static void run_executive(bench_member *hub)
{
    sigset_t dismissal;
    sigemptyset(&dismissal);
    sigaddset(&dismissal, SIGTERM);
    sigprocmask(SIG_BLOCK, &dismissal, NULL);
    tactus_executive *executive = tactus_executive_new();
    tactus_executive_options options = {.size = sizeof options, .address = "tcp://127.0.0.1:0"};
    size_t federates = (size_t)hub->settings->federates;
    tactus_limits limits = {
        .size = sizeof limits, .federates = federates, .unjoined = 2 * federates};
    if (federates > TAC_DEFAULT_LIMITS.federates)
        options.limits = &limits;
    if (hub->settings->hosts) {
        options.address = BENCH_HUB_ADDRESS;
        options.insecure = true; /* nobody else is on that network */
    }
    options.observe = bench_observing(hub->settings);
    const bench_plan *plan = &hub->settings->plan;
    bench_proxy *proxy = NULL;
    tac_error error;
    if (plan->profile && !(proxy = bench_proxy_new(plan->profile, plan->seed, &error)))
        BENCH_FAIL(hub, "%s", error.message);
    options.stream_port = proxy ? bench_proxy_stream_port(proxy) : 0;
    if (tactus_executive_listen(executive, &options) || tactus_executive_start(executive))
        BENCH_FAIL(hub, "%s", tactus_executive_error_message(executive));
    const char *address = tactus_executive_address(executive);
    if (proxy && !bench_proxy_start(proxy, address, &error))
        BENCH_FAIL(hub, "%s", error.message);
    bench_publish_address(hub, proxy ? bench_proxy_address(proxy) : address);
    bench_watch(hub, executive, &dismissal);
    bench_proxy_free(proxy);
    tactus_executive_free(executive);
}

void bench_run_federation(void (*member)(bench_member *), void *context,
                          const bench_settings *settings, bench_result *result)
{
    bench_run(&(bench_workload){"executive", BENCH_SERVER, run_executive, member, context},
              settings, result);
}

void bench_require(bench_federate *federate, tactus_status status)
{
    if (status != TACTUS_OK)
        BENCH_FAIL(federate->member, "%s: %s", tactus_status_name(status),
                   tactus_error_message(federate->rti));
}

static void write_class(FILE *module, const char *name, const char *order, const char *dimensions)
{
    (void)fprintf(module,
                  "<interactionClass><name>%s</name><transportation>HLAreliable</transportation>"
                  "<order>%s</order>%s<parameter><name>data</name>"
                  "<dataType>HLAopaqueData</dataType></parameter></interactionClass>\n",
                  name, order, dimensions);
}

static tactus_fom *make_fom(const bench_federate *federate)
{
    bench_member *member = federate->member;
    bool by_region = member->settings->by_region;
    char *text = NULL;
    size_t size = 0;
    FILE *module = open_memstream(&text, &size);
    if (!module)
        BENCH_FAIL(member, "out of memory");
    (void)fputs("<objectModel xmlns=\"http://standards.ieee.org/IEEE1516-2010\"><interactions>"
                "<interactionClass><name>HLAinteractionRoot</name>\n",
                module);
    write_class(module, "Stamped", "TimeStamp", "");
    write_class(module, "Plain", "Receive", "");
    if (by_region)
        write_class(module, "Token", "TimeStamp",
                    "<dimensions><dimension>Place</dimension></dimensions>");
    for (int i = 0; federate->tokens && !by_region && i < member->settings->federates; i++) {
        char name[32];
        (void)snprintf(name, sizeof name, "Token%d", i);
        write_class(module, name, "TimeStamp", "");
    }
    (void)fputs("</interactionClass></interactions>", module);
    if (by_region)
        (void)fprintf(module,
                      "<dimensions><dimension><name>Place</name><upperBound>%d</upperBound></"
                      "dimension></dimensions>",
                      member->settings->federates);
    (void)fprintf(module, "%s</objectModel>\n", federate->tables ? federate->tables : "");
    (void)fclose(module);
    tactus_fom *fom = tactus_fom_new();
    if (tactus_fom_load_text(fom, text, size, "benchmark FOM"))
        BENCH_FAIL(member, "%s", tactus_fom_error_message(fom));
    free(text);
    return fom;
}

static void receive_interaction(tactus_federate *rti, const tactus_interaction *interaction,
                                void *context)
{
    (void)rti;
    bench_federate *federate = context;
    bench_member *member = federate->member;
    if (interaction->count != 1 || interaction->values->size != member->settings->bytes)
        BENCH_FAIL(member, "a message came without its one value of %zu bytes",
                   member->settings->bytes);
    if (interaction->user_tag.size != 1 || *(const char *)interaction->user_tag.data != USER_TAG)
        BENCH_FAIL(member, "a message came without its user tag");
    uint64_t word;
    memcpy(&word, interaction->values->data, sizeof word);
    bench_label label = {(int)(word >> NUMBER_BITS), word & ((UINT64_C(1) << NUMBER_BITS) - 1)};
    if (label.sender >= member->settings->federates || label.sender == member->index)
        BENCH_FAIL(member, "a message is labelled as from federate %d", label.sender);
    member->tally->received++;
    federate->receive(federate, interaction, label);
}

enum { NAME_SIZE = 16 };
#define FEDERATION "bench"

static void create_with_roster(bench_federate *federate)
{
    const bench_settings *settings = federate->member->settings;
    char(*names)[NAME_SIZE] = tac_allocate((size_t)settings->federates, NAME_SIZE);
    const char **roster = tac_allocate((size_t)settings->federates + 1, sizeof *roster);
    for (int i = 0; i < settings->federates; i++) {
        (void)snprintf(names[i], sizeof names[i], "f%d", i);
        roster[i] = names[i];
    }
    tactus_fom *fom = make_fom(federate);
    tactus_federation_options federation = {
        .size = sizeof federation,
        .name = FEDERATION,
        .fom = fom,
        .roster = roster,
        .routes = settings->routes,
        .galt = settings->galt == BENCH_GALT_CUT ? TACTUS_GALT_CUT : TACTUS_GALT_NOTICE};
    bench_require(federate, tactus_create_federation_execution(federate->rti, &federation));
    bench_publish_federation(federate->member);
    tactus_fom_free(fom);
    free(roster);
    free(names);
}

static void join(bench_federate *federate)
{
    char name[NAME_SIZE];
    (void)snprintf(name, sizeof name, "f%d", federate->member->index);
    tactus_callbacks callbacks = {
        .size = sizeof callbacks, .context = federate, .receive_interaction = receive_interaction};
    tactus_setup setup = {.size = sizeof setup,
                          .federation = FEDERATION,
                          .name = name,
                          .type = "bench",
                          .callbacks = &callbacks,
                          .regulating = true,
                          .constrained = true,
                          .lookahead = tactus_float64(federate->member->settings->lookahead)};
    bench_require(federate, tactus_join(federate->rti, &setup, TACTUS_FOREVER));
}

void bench_join(bench_federate *federate)
{
    bench_member *member = federate->member;
    federate->payload =
        memset(tac_allocate(member->settings->bytes, 1), 'x', member->settings->bytes);
    if (!federate->silent)
        federate->last_number = tac_allocate((size_t)member->settings->federates, sizeof(uint64_t));
    if (member->settings->hosts)
        bench_go_to_host(member);
    federate->rti = tactus_federate_new();
    tactus_connect_options options = {.size = sizeof options,
                                      .address = bench_await_address(member),
                                      .link = member->settings->link,
                                      .connect_timeout = member->settings->timeout};
    options.stream_address = member->settings->plan.profile ? options.address : NULL;
    bench_require(federate, tactus_connect(federate->rti, &options));
    tactus_link_kind link;
    bench_require(federate, tactus_get_link(federate->rti, &link));
    if ((link == TACTUS_LINK_SHARED_MEMORY) != (options.link == TACTUS_LINK_SHARED_MEMORY))
        BENCH_FAIL(member, "the connection is not on the link that was asked for");
    if (member->index == 0)
        create_with_roster(federate);
    bench_await_federation(member);
    join(federate);
    bench_note_progress(member);
}

static bench_channel find_channel(bench_federate *federate, const char *name)
{
    bench_channel channel;
    bench_require(federate, tactus_get_interaction_class_handle(federate->rti, name,
                                                                &channel.interaction_class));
    bench_require(federate, tactus_get_parameter_handle(federate->rti, channel.interaction_class,
                                                        "data", &channel.data));
    return channel;
}

bench_channel bench_publish(bench_federate *federate, const char *name)
{
    bench_channel channel = find_channel(federate, name);
    bench_require(federate,
                  tactus_publish_interaction_class(federate->rti, channel.interaction_class));
    return channel;
}

void bench_subscribe(bench_federate *federate, const char *name)
{
    bench_channel channel = find_channel(federate, name);
    bench_require(federate,
                  tactus_subscribe_interaction_class(federate->rti, channel.interaction_class));
}

void bench_start(bench_federate *federate)
{
    bench_require(federate, tactus_wait_until_ready(federate->rti, TACTUS_FOREVER));
    if (federate->member->index == 0)
        bench_note_ready(federate->member);
}

void bench_leave(bench_federate *federate)
{
    bench_require(federate, tactus_synchronize(federate->rti, "finish", TACTUS_FOREVER));
    bench_require(federate,
                  tactus_resign_federation_execution(federate->rti, TACTUS_RESIGN_DELETE_OBJECTS));
    tactus_federate_free(federate->rti);
    free(federate->payload);
    free(federate->last_number);
}

void bench_send(bench_federate *federate, bench_channel channel, uint64_t number, tactus_time time)
{
    static const char tag = USER_TAG;
    static const tactus_send_options options = {.size = sizeof options, .user_tag = {&tag, 1}};
    uint64_t word = (uint64_t)federate->member->index << NUMBER_BITS | number;
    memcpy(federate->payload, &word, sizeof word);
    tactus_parameter_value value = {channel.data, federate->payload,
                                    federate->member->settings->bytes};
    bench_require(federate, federate->region.id
                                ? tactus_send_interaction_with_regions(
                                      federate->rti, channel.interaction_class, &value, 1,
                                      &federate->region, 1, time, &options)
                                : tactus_send_interaction(federate->rti, channel.interaction_class,
                                                          &value, 1, time, &options));
}

void bench_check_sequence(bench_federate *federate, bench_label label)
{
    uint64_t due = ++federate->last_number[label.sender];
    if (label.number != due)
        BENCH_FAIL(federate->member,
                   "message %" PRIu64 " of federate %d came when %" PRIu64 " was due", label.number,
                   label.sender, due);
}

void bench_check_stamp(bench_federate *federate, const tactus_interaction *interaction,
                       bench_label label, double time)
{
    if (interaction->received_order != TACTUS_ORDER_TIMESTAMP)
        BENCH_FAIL(federate->member, "message %" PRIu64 " of federate %d came in receive order",
                   label.number, label.sender);
    if (interaction->time.f64 != time)
        BENCH_FAIL(federate->member,
                   "message %" PRIu64 " of federate %d is stamped %.17g, not %.17g", label.number,
                   label.sender, interaction->time.f64, time);
}
