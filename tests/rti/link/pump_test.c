/* The real pump, on the simulated world's links, with rings that are often full. While one is, the
 * world moves on and the federate reads what comes, as it does on shared memory. The rule: no
 * federate sleeps while it has something to deliver. */
#include "federate/core/delivery.h"
#include "federate/core/io.h"
#include "federate/services/tap.h"
#include "link/link.h"
#include "support/world.h"

#include <criterion/criterion.h>
#include <poll.h>

TestSuite(pump, .timeout = 60);

enum { SEEDS = 120, PLAYERS = 4, LAST_TIME = 12, LARGEST = 150000 };
#define PATIENCE 50.0

typedef struct player {
    tac_link_operations operations; /* first, so that the link leads here */
    const tac_link_operations *inner;
    tactus_federate *rti;
    world_link *link;
    unsigned full_for;  /* the waits that it takes until the ring has room */
    unsigned full_odds; /* one send in so many finds it full; zero for none */
    int descriptor;     /* -1 unless it has a foreign loop */
    bool awaits;        /* it is in a call that is there to deliver */
    bool advancing, ends;
    double time;
    tactus_interaction_class stamped;
    tactus_parameter data;
} player;

static world *the_world;
static uint64_t seed;
static struct {
    unsigned sleeps, reads_while_full, quiet_descriptors, departures;
} seen;

#define HOLDS(rule) ((rule) ? (void)0 : broken(#rule, __LINE__))
#define OK(call) HOLDS((call) == TACTUS_OK)

static void broken(const char *rule, int line)
{
    cr_assert_fail("seed %d, line %d: %s", (int)seed, line, rule);
}

static bool one_in(uint64_t odds)
{
    return odds && world_random(the_world, odds) == 0;
}

static player *player_of(tac_link *link)
{
    return (player *)link->operations;
}

static void ring_send(tac_link *link, tactus_bytes batch)
{
    player *self = player_of(link);
    self->inner->send(link, batch);
    if (one_in(self->full_odds))
        self->full_for = 1 + (unsigned)world_random(the_world, 4);
}

static bool ring_drain(tac_link *link)
{
    return player_of(link)->full_for == 0;
}

static bool ring_receive(tac_link *link, tactus_bytes *batch)
{
    player *self = player_of(link);
    bool received = self->inner->receive(link, batch);
    seen.reads_while_full += received && self->full_for;
    return received;
}

static bool ring_wait(tac_link *link, int64_t deadline, int other)
{
    player *self = player_of(link);
    if (self->full_for) {
        for (uint64_t steps = world_random(the_world, 16); steps--;)
            world_step(the_world);
        self->full_for--;
        return true;
    }
    const tactus_federate *rti = self->rti;
    if (self->awaits && deadline != TAC_AT_ONCE) {
        seen.sleeps++;
        HOLDS(!(rti->member && tac_may_deliver(rti->member)));
        HOLDS(!tac_tap_has_events(rti->tap));
        HOLDS(rti->outbox.size == 0);
    }
    return self->inner->wait(link, deadline, other);
}

static void on_grant(tactus_federate *rti, tactus_time time, void *context)
{
    (void)rti;
    player *self = context;
    self->advancing = false;
    self->time = time.f64;
}

static void ignore_line(tactus_log_level level, const char *line, void *context)
{
    (void)level, (void)line, (void)context;
}

static void connect_player(player *self)
{
    *self = (player){.descriptor = -1};
    self->rti = world_connect(the_world, &self->link);
    self->inner = self->rti->link->operations;
    self->operations = *self->inner;
    self->operations.send = ring_send;
    self->operations.drain = ring_drain;
    self->operations.receive = ring_receive;
    self->operations.wait = ring_wait;
    self->rti->link->operations = &self->operations;
    OK(tactus_set_callbacks(self->rti, &(tactus_callbacks){.size = sizeof(tactus_callbacks),
                                                           .time_advance_grant = on_grant,
                                                           .log = ignore_line,
                                                           .context = self}));
}

static void create(const player *creator, tactus_routes routes, tactus_galt_algorithm galt)
{
    static const char MODEL[] =
        "<objectModel><interactions><interactionClass><name>HLAinteractionRoot</name>"
        "<interactionClass><name>Stamped</name><order>TimeStamp</order>"
        "<parameter><name>data</name></parameter></interactionClass>"
        "</interactionClass></interactions></objectModel>";
    tactus_fom *fom = tactus_fom_new();
    OK(tactus_fom_load_text(fom, MODEL, strlen(MODEL), "model.xml"));
    tactus_federation_options options = {
        .size = sizeof options, .fom = fom, .routes = routes, .galt = galt};
    OK(tactus_create_federation_execution(creator->rti, &options));
    tactus_fom_free(fom);
}

static void join(player *self, const char *name)
{
    tactus_setup setup = {.size = sizeof setup,
                          .name = name,
                          .regulating = true,
                          .constrained = true,
                          .lookahead = tactus_float64(1)};
    OK(tactus_join(self->rti, &setup, PATIENCE));
    OK(tactus_get_interaction_class_handle(self->rti, "Stamped", &self->stamped));
    OK(tactus_get_parameter_handle(self->rti, self->stamped, "data", &self->data));
    OK(tactus_publish_interaction_class(self->rti, self->stamped));
    OK(tactus_subscribe_interaction_class(self->rti, self->stamped));
}

static void send_some(const player *self)
{
    static const char BYTES[LARGEST];
    tactus_parameter_value value = {self->data, BYTES, one_in(2) ? LARGEST : 1};
    tactus_status status = tactus_send_interaction(self->rti, self->stamped, &value, 1,
                                                   tactus_float64(self->time + 2), NULL);
    HOLDS(status == TACTUS_OK || status == TACTUS_TIMED_OUT); /* nobody reads meanwhile */
}

static void request(player *self)
{
    self->advancing = true;
    OK((one_in(2) ? tactus_time_advance_request
                  : tactus_next_message_request)(self->rti, tactus_float64(self->time + 1)));
}

static void await(player *self)
{
    self->awaits = true;
    tactus_status status = one_in(3)   ? tactus_evoke_callback(self->rti, PATIENCE)
                           : one_in(2) ? tactus_evoke_multiple_callbacks(self->rti, PATIENCE)
                                       : tactus_wait_for_grant(self->rti, PATIENCE, NULL);
    self->awaits = false;
    HOLDS(status == TACTUS_OK || status == TACTUS_TIMED_OUT);
}

static bool is_readable(int descriptor)
{
    return poll(&(struct pollfd){descriptor, POLLIN, 0}, 1, 0) > 0;
}

/* The world's links ring no descriptor, so this holds only just after a call of the federate's. */
static void check_descriptor(player *self)
{
    if (self->descriptor < 0 || is_readable(self->descriptor))
        return;
    unsigned odds = self->full_odds;
    self->full_odds = 0;
    HOLDS(tactus_evoke_callback(self->rti, 0) == TACTUS_TIMED_OUT);
    self->full_odds = odds;
    seen.quiet_descriptors++;
}

static void depart(player *self)
{
    if (one_in(2))
        world_kill(self->link);
    tactus_federate_free(self->rti);
    self->rti = NULL;
}

static void take_turn(player *self)
{
    if (self->time >= LAST_TIME || (!self->ends && one_in(80))) {
        seen.departures += self->time < LAST_TIME;
        depart(self);
        return;
    }
    if (one_in(200))
        world_firewall(self->link);
    if (self->advancing)
        await(self);
    else if (one_in(2))
        send_some(self);
    else
        request(self);
    check_descriptor(self);
}

static void run_federation(tactus_routes routes, tactus_galt_algorithm galt)
{
    enum { MOST_TURNS = 20000 };
    player players[PLAYERS];
    the_world = world_new(seed);
    for (int i = 0; i < PLAYERS; i++) {
        player *self = &players[i];
        connect_player(self);
        if (i == 0)
            create(self, routes, galt);
        join(self, (char[]){(char)('a' + i), '\0'});
        self->ends = i < 2;
        self->full_odds = 1 + (unsigned)world_random(the_world, 3);
        if (one_in(3))
            OK(tactus_get_descriptor(self->rti, &self->descriptor));
    }
    for (int turn = 0, left = PLAYERS; left; turn++) {
        HOLDS(turn < MOST_TURNS);
        player *self = &players[world_random(the_world, PLAYERS)];
        if (!self->rti)
            continue;
        take_turn(self);
        left -= !self->rti;
    }
    world_free(the_world);
}

static void run_seeds(tactus_routes routes, tactus_galt_algorithm galt)
{
    for (seed = 1; seed <= SEEDS; seed++)
        run_federation(routes, galt);
    cr_assert(seen.sleeps > SEEDS && seen.reads_while_full > SEEDS &&
              seen.quiet_descriptors > SEEDS && seen.departures > SEEDS / 4);
}

Test(pump, no_federate_sleeps_with_something_to_deliver_on_relayed_routes)
{
    run_seeds(TACTUS_ROUTES_RELAY, TACTUS_GALT_NOTICE);
}

Test(pump, no_federate_sleeps_with_something_to_deliver_on_direct_routes)
{
    run_seeds(TACTUS_ROUTES_DIRECT, TACTUS_GALT_NOTICE);
}

Test(pump, no_federate_sleeps_with_something_to_deliver_under_cuts)
{
    run_seeds(TACTUS_ROUTES_DIRECT, TACTUS_GALT_CUT);
}

/* The hold is what waits in its outbox. */
Test(pump, no_tap_sleeps_or_has_a_quiet_descriptor_with_events_to_read)
{
    for (seed = 1; seed <= SEEDS / 4; seed++) {
        player tap, sender;
        the_world = world_new(seed);
        connect_player(&tap);
        connect_player(&sender);
        create(&tap, TACTUS_ROUTES_RELAY, TACTUS_GALT_NOTICE);
        OK(tactus_open_tap(tap.rti, NULL));
        if (seed % 2)
            OK(tactus_get_descriptor(tap.rti, &tap.descriptor));
        join(&sender, "sender");
        tap.full_odds = 1;
        for (int round = 0; round < 20; round++) {
            send_some(&sender);
            OK(tac_catch_up(sender.rti));
            OK(tactus_hold_time(tap.rti, tactus_float64(round), 0));
            for (const tactus_tap_event *event = NULL;
                 !event || event->kind != TACTUS_TAP_INTERACTION;) {
                if (tap.descriptor >= 0 && tac_tap_has_events(tap.rti->tap))
                    HOLDS(is_readable(tap.descriptor));
                tap.awaits = true;
                OK(tactus_read_tap(tap.rti, PATIENCE, &event));
                tap.awaits = false;
            }
        }
        tactus_federate_free(sender.rti);
        tactus_federate_free(tap.rti);
        world_free(the_world);
    }
    cr_assert(seen.reads_while_full > 0);
}

/* As a Python signal handler does that calls a service. */
static bool read_the_link(void *context)
{
    player *self = context;
    self->awaits = false;
    OK(tac_catch_up(self->rti));
    self->awaits = true;
    return false;
}

Test(pump, a_wait_delivers_what_its_interrupt_check_has_read)
{
    player early, late;
    the_world = world_new(seed);
    connect_player(&early);
    connect_player(&late);
    create(&early, TACTUS_ROUTES_RELAY, TACTUS_GALT_NOTICE);
    join(&early, "early");
    join(&late, "late");
    OK(tactus_time_advance_request(early.rti, tactus_float64(5)));
    OK(tactus_time_advance_request(late.rti, tactus_float64(5)));
    world_settle(the_world);
    OK(tactus_set_interrupt_check(early.rti, read_the_link, &early));
    OK(tactus_wait_for_grant(early.rti, PATIENCE, NULL));
    cr_assert(early.time == 5);
    tactus_federate_free(early.rti);
    tactus_federate_free(late.rti);
    world_free(the_world);
}
