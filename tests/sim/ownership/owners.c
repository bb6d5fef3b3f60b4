/* The scheduler of the ownership simulation, and what must hold once all is quiet. */
#include "sim/ownership/owners_state.h"

#include "sim/model.h"
#include "sim/relive.h"

#include <inttypes.h>
#include <stdarg.h>

enum { TURNS = 700, TURNS_PER_PAUSE = 150, TURNS_PER_EXIT = 250, END_TIME = 1000000 };

const owners_counter OWNERS_COUNTER[OWNERS_COUNTERS] = {
#define OWNERS_FACTS(constant, least, what) {least, what},
    OWNERS_COVERAGE(OWNERS_FACTS)};

void demand(const trader *self, bool holds, const char *format, ...)
{
    market *all = self->market;
    if (holds || *all->fault)
        return;
    va_list arguments;
    va_start(arguments, format);
    char text[sizeof all->fault / 2];
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    (void)snprintf(all->fault, sizeof all->fault, "%s (federate %td)", text, self - all->traders);
}

void demand_status(const trader *self, tactus_status given, tactus_status expected)
{
    if (given != expected)
        demand(self, false, "%s: %s, not %s: %s",
               given == TACTUS_CONNECTION_LOST ? "dropped" : "refusal", tactus_status_name(given),
               tactus_status_name(expected), tactus_error_message(self->federate));
}

void trace_step(const trader *self, const char *what, const view *seen, mask attributes)
{
    if (self->market->trace && !*self->market->fault)
        (void)fprintf(self->market->trace, "federate %td: %s, object %td, attributes %#x\n",
                      self - self->market->traders, what, seen ? seen - self->views : -1,
                      attributes);
}

static void join(market *all, trader *self, bool timed)
{
    bool witness = self == all->traders;
    *self = (trader){.market = all, .life = all->lives++, .timed = timed};
    self->federate = world_connect(all->stage, &self->link);
    trader_set_callbacks(self);
    tactus_setup setup = {.size = sizeof setup,
                          .federation = "owners",
                          .regulating = timed,
                          .constrained = timed,
                          .lookahead = tactus_int64(1)};
    demand_status(self, tactus_join(self->federate, &setup, TACTUS_FOREVER), TACTUS_OK);
    tactus_get_federate_handle(self->federate, NULL, &self->handle);
    if (pick(all, 2))
        tactus_set_automatic_resign_directive(self->federate, TACTUS_RESIGN_NO_ACTION);
    for (int i = 0; i < CLASSES; i++) {
        trader_publish(self, i, attributes_of(i));
        if (witness || i == 0 || pick(all, 2))
            trader_subscribe(self, i, attributes_of(i), witness || pick(all, 3) == 0);
    }
    world_slow(self->link, pick(all, 3) ? 1 : 10);
}

static void leave(trader *self)
{
    market *all = self->market;
    bool killed = all->killed[self->life] = pick(all, 3);
    mask in_transfer = 0;
    for (int i = 0; i < MOST_WARES; i++)
        in_transfer |= self->views[i].asked | self->views[i].acquiring | self->views[i].willing;
    trace_step(self, killed ? "dies" : "resigns", NULL, 0);
    TALLY(self, DEATHS_IN_TRANSFER, killed && in_transfer);
    if (killed)
        world_kill(self->link);
    tactus_federate_free(self->federate);
    *self = (trader){.market = all};
}

/* Returns whether a callback ran. */
static bool listen(trader *self)
{
    tactus_status status =
        self->federate ? tactus_evoke_callback(self->federate, 0) : TACTUS_TIMED_OUT;
    if (status != TACTUS_TIMED_OUT)
        demand_status(self, status, TACTUS_OK);
    return status == TACTUS_OK;
}

static void unsilence(trader *self)
{
    if (self->silenced)
        tactus_enable_callbacks(self->federate);
    self->silenced = false;
}

/* It also takes everyone to the time `until`. */
static void drain(market *all, int64_t until)
{
    all->closing = true;
    for (bool moved = true; moved && !*all->fault;) {
        world_settle(all->stage);
        moved = false;
        for (int i = 0; i < all->trader_count; i++) {
            unsilence(&all->traders[i]);
            trader_advance(&all->traders[i], until);
            while (listen(&all->traders[i]))
                moved = true;
        }
        moved |= world_step(all->stage);
    }
    all->closing = false;
}

static void check_attribute(market *all, int index, uint32_t attribute)
{
    mask bit = 1U << (attribute - 1);
    const trader *owner = NULL;
    for (int i = 0; i < all->trader_count; i++)
        owner = all->traders[i].views[index].owned & bit ? &all->traders[i] : owner;
    const view *held = owner ? &owner->views[index] : &(view){0};
    bool wanted = false;
    for (const trader *each = all->traders; each < all->traders + all->trader_count; each++) {
        const view *seen = &each->views[index];
        demand(each, !(seen->cancelling & bit), "stall: a cancellation has no answer");
        demand(each, !(seen->acquiring & bit & ~held->asked), "stall: no owner has been asked");
        demand(each, !(seen->willing & bit & ~(held->asked & held->divesting)),
               "stall: it waits for an attribute that is not on offer");
        wanted |= each != owner && seen->known &&
                  each->subscribed[seen->class_index] & ~each->passive[seen->class_index] & bit;
    }
    if (owner && owner->advised && bit != PRIVILEGE)
        demand(owner, wanted == !!(held->turned_on & bit), "advisory: object %d, attribute %#x",
               index, bit);
    trader *witness = all->traders;
    all->answer.id = UINT32_MAX;
    demand_status(witness,
                  tactus_query_attribute_ownership(witness->federate, all->wares[index].handle,
                                                   (tactus_attribute){attribute}),
                  TACTUS_OK);
    tactus_evoke_callback(witness->federate, TACTUS_FOREVER);
    demand(witness, all->answer.id == (owner ? owner->handle.id : 0),
           "owners: the executive names %u for object %d, attribute %#x", all->answer.id, index,
           bit);
}

static void check_quiet(market *all, bool at_the_end)
{
    drain(all, at_the_end ? END_TIME : 0);
    if (at_the_end) /* a removal that waited behind a dropped update comes with the next advance */
        drain(all, END_TIME + 1);
    for (int index = 0; index < all->ware_count; index++) {
        const ware *object = &all->wares[index];
        const view *witnessed = &all->traders[0].views[index];
        for (uint32_t i = 0; witnessed->known && attributes_of(witnessed->class_index) >> i; i++)
            if (!object->deleted)
                check_attribute(all, index, i + 1);
        for (int life = 0; at_the_end && witnessed->known && life < all->lives; life++)
            demand(all->traders, all->killed[life] || object->sent[life] == object->witnessed[life],
                   "lost: %u of %u updates came", object->witnessed[life], object->sent[life]);
        for (int i = 0; at_the_end && !witnessed->known && i < all->trader_count; i++)
            demand(&all->traders[i], !all->traders[i].views[index].known, "lost: a removal");
    }
    for (int i = 0; at_the_end && i < all->trader_count; i++)
        demand(&all->traders[i], !all->traders[i].advancing, "deadlock: it has no grant");
}

static void take_turn(market *all)
{
    trader *self = &all->traders[pick(all, (unsigned)all->trader_count)];
    if (!self->federate) {
        if (all->lives < MOST_LIVES && pick(all, 10) == 0)
            join(all, self, false);
    } else if (self == all->traders || pick(all, 2)) {
        if (!listen(self) && pick(all, 3) == 0)
            unsilence(self);
    } else if (pick(all, TURNS_PER_EXIT / 2) == 0) {
        leave(self);
    } else if (pick(all, TURNS) == 0) {
        world_firewall(self->link);
    } else {
        trader_act(self);
    }
}

static void play(market *all)
{
    tactus_federation_options options = {
        .size = sizeof options, .name = "owners", .fom = all->fom, .time_type = TACTUS_TIME_INT64};
    options.routes = (tactus_routes)pick(all, 2);
    options.galt = (tactus_galt_algorithm)pick(all, 2);
    tactus_federate *founder = world_connect(all->stage, NULL);
    tactus_create_federation_execution(founder, &options);
    tactus_federate_free(founder);
    int count = 3 + (int)pick(all, MOST_TRADERS - 2);
    for (; all->trader_count < count; all->trader_count++)
        join(all, &all->traders[all->trader_count], all->trader_count && pick(all, 2));
    unsigned activity = 1 + pick(all, 6);
    for (int turn = 1; turn <= TURNS && !*all->fault; turn++) {
        for (unsigned steps = pick(all, activity + 1); steps > 0; steps--)
            world_step(all->stage);
        take_turn(all);
        if (pick(all, 2 * TURNS) == 0)
            relive(all->stage);
        if (pick(all, TURNS_PER_PAUSE) == 0)
            check_quiet(all, false);
    }
    check_quiet(all, true);
    for (int i = 0; i < all->trader_count; i++)
        tactus_federate_free(all->traders[i].federate);
}

uint64_t simulate_owners(uint64_t first, uint64_t count, uint64_t covered[OWNERS_COUNTERS],
                         FILE *report, FILE *trace)
{
    tactus_fom *fom = model_load().fom;
    uint64_t failures = 0;
    for (uint64_t seed = first; seed - first < count; seed++) {
        market all = {.stage = world_new(seed), .fom = fom, .trace = trace};
        all.covered = covered;
        play(&all);
        world_free(all.stage);
        if (!*all.fault)
            continue;
        failures++;
        (void)fprintf(report,
                      "%s; replay with tactus-sim --ownership --first %" PRIu64
                      " --seeds 1 --trace\n",
                      all.fault, seed);
    }
    tactus_fom_free(fom);
    return failures;
}

int report_on_owners(uint64_t first, uint64_t count, bool trace, bool show_coverage)
{
    uint64_t covered[OWNERS_COUNTERS] = {0};
    uint64_t failures = simulate_owners(first, count, covered, stdout, trace ? stdout : NULL);
    for (int i = 0; show_coverage && i < OWNERS_COUNTERS; i++)
        printf("%12" PRIu64 "  %s\n", covered[i], OWNERS_COUNTER[i].what);
    printf("%" PRIu64 " of %" PRIu64 " seeds failed\n", failures, count);
    return failures > 0;
}
