/* The seeded simulation of flush queue requests and retraction, beside all the other requests. The
 * oracle keeps each federate's time and each message's history from calls and callbacks alone. */
#include "sim/relive.h"

#include <criterion/criterion.h>
#include <string.h>

TestSuite(optimists, .timeout = 120);

enum { SEEDS = 1800, TURNS = 400, MOST = 5, END = 100000 };
enum { TAR, TARA, NMR, NMRA, FLUSH, KINDS };
enum { FLUSHES, EARLY, AT_GALT, RECALLS, VANISHED, HELD, REFUSED, COUNTERS };

static const struct {
    unsigned least;
    const char *what;
} COVERAGE[COUNTERS] = {{8000, "flushes"},
                        {4000, "messages delivered before they were safe"},
                        {2000, "flushes granted at GALT"},
                        {2000, "retraction callbacks"},
                        {2000, "messages that vanished from a queue"},
                        {50, "grants held by a retraction"},
                        {1000, "retractions that came too late"}};

static const char MODEL[] = "(FED (objects (class ObjectRoot))"
                            " (interactions (class InteractionRoot reliable receive"
                            "  (class Event reliable timestamp))))";

typedef struct optimist {
    tactus_federate *rti;
    world_link *link;
    bool constrained, regulating, flushes, advancing, killed;
    int kind;
    int64_t now, lookahead, requested;
    int64_t promise;      /* doubled, plus one for "only after" */
    int64_t closed;       /* the same, for what may still come */
    int64_t known_galt;   /* from a query */
    int64_t least, most;  /* of the messages that came with this request */
    int64_t least_recall; /* of the retractions that did */
} optimist;

typedef struct letter {
    const optimist *sender;
    int64_t time;
    tactus_retraction handle;
    bool retracted, delivered[MOST], recalled[MOST];
} letter;

static world *stage;
static uint64_t seed;
static optimist all[MOST];
static int count;
static letter letters[TURNS];
static uint32_t letter_count;
static tactus_interaction_class event;
static unsigned covered[COUNTERS];

#define DEMAND(holds, rule) ((holds) ? (void)0 : fail(rule))

static void fail(const char *rule)
{
    cr_assert_fail("seed %llu: %s", (unsigned long long)seed, rule);
}

static void must(const optimist *self, tactus_status status)
{
    DEMAND(status == TACTUS_OK, tactus_error_message(self->rti));
}

static int pick(int limit)
{
    return (int)world_random(stage, (uint64_t)limit);
}

static int64_t lesser(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static int64_t greater(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static int64_t promise_at(const optimist *self, int64_t time)
{
    bool after = self->lookahead == 0 && (self->kind == TAR || self->kind == NMR);
    return greater(self->promise, 2 * (time + self->lookahead) + after);
}

static int64_t floor_of(const optimist *self)
{
    return self->advancing ? promise_at(self, self->requested) : self->promise;
}

static void on_message(tactus_federate *rti, const tactus_interaction *message, void *context)
{
    (void)rti;
    optimist *self = context;
    uint32_t index = 0;
    memcpy(&index, message->user_tag.data, sizeof index);
    letter *it = &letters[index];
    DEMAND(!it->delivered[self - all], "doubled: a message");
    DEMAND(message->retraction.id == it->handle.id &&
               message->retraction.sender.id == it->handle.sender.id,
           "contents: the handle is not the sender's");
    it->delivered[self - all] = true;
    if (!self->constrained)
        return;
    DEMAND(self->advancing && 2 * it->time >= self->closed, "causality: a message in the past");
    DEMAND(it->time >= self->most || self->kind == FLUSH, "order: timestamps fall");
    DEMAND(self->kind == FLUSH || !it->retracted || it->sender->killed,
           "retraction: a cautious request got it");
    self->least = lesser(self->least, it->time);
    self->most = greater(self->most, it->time);
}

static void on_retraction(tactus_federate *rti, tactus_retraction handle, tactus_time time,
                          void *context)
{
    (void)rti;
    optimist *self = context;
    letter *it = letters;
    while (it < letters + letter_count - 1 &&
           (it->handle.id != handle.id || it->handle.sender.id != handle.sender.id))
        it++;
    DEMAND(it->handle.id == handle.id && it->retracted && it->time == time.i64,
           "retraction: nobody made it");
    DEMAND(it->delivered[self - all] && !it->recalled[self - all],
           "retraction: of a message that was not delivered, or twice");
    DEMAND(!self->constrained || (self->flushes && it->time >= self->now),
           "causality: a retraction in the past");
    it->recalled[self - all] = true;
    self->least_recall = lesser(self->least_recall, it->time);
    covered[RECALLS]++;
}

static void check_grant(const optimist *self, int64_t time)
{
    int64_t due = self->requested;
    if (self->constrained && self->kind >= NMR)
        due = lesser(due, lesser(self->least, self->least_recall));
    covered[HELD] += due < lesser(self->requested, self->least);
    if (self->kind != FLUSH || !self->constrained) {
        DEMAND(time == due && self->most <= time, "grant: not where the request puts it");
        return;
    }
    DEMAND(time <= due, "grant: a flush passes its request, a message or a retraction");
    DEMAND(time >= lesser(due, self->known_galt), "grant: a flush falls short of GALT");
    covered[FLUSHES]++;
    covered[EARLY] += self->most > time;
    covered[AT_GALT] += time < due;
}

static void on_grant(tactus_federate *rti, tactus_time granted, void *context)
{
    (void)rti;
    optimist *self = context;
    DEMAND(self->advancing && granted.i64 >= self->now, "grant: unasked, or in the past");
    check_grant(self, granted.i64);
    self->now = granted.i64;
    self->promise = promise_at(self, self->now);
    self->closed = greater(self->closed, 2 * self->now + (self->kind == TAR || self->kind == NMR));
    self->advancing = false;
}

static void ignore(tactus_log_level level, const char *line, void *context)
{
    (void)level, (void)line, (void)context;
}

static void request(optimist *self, int kind, int64_t time)
{
    static tactus_status (*const CALLS[KINDS])(tactus_federate *, tactus_time) = {
        tactus_time_advance_request, tactus_time_advance_request_available,
        tactus_next_message_request, tactus_next_message_request_available,
        tactus_flush_queue_request};
    self->advancing = true;
    self->kind = kind;
    self->requested = time;
    self->least = self->least_recall = INT64_MAX;
    self->most = 0;
    must(self, CALLS[kind](self->rti, tactus_int64(time)));
}

static void send(const optimist *self)
{
    uint32_t index = letter_count++;
    letter *it = &letters[index];
    *it = (letter){.sender = self, .time = (floor_of(self) + 1) / 2 + (pick(3) ? pick(20) : 0)};
    for (const optimist *other = all; other < all + count; other++)
        DEMAND(other == self || !other->constrained || 2 * it->time >= other->closed,
               "causality: a grant has passed a promise");
    tactus_send_options options = {
        sizeof options, {&index, sizeof index}, pick(4) ? &it->handle : NULL};
    must(self,
         tactus_send_interaction(self->rti, event, NULL, 0, tactus_int64(it->time), &options));
}

/* While it advances, the federate may know of a grant that the oracle has yet to hear of. */
static void retract(const optimist *self)
{
    int back = pick(16);
    letter *it = back < (int)letter_count ? &letters[(int)letter_count - 1 - back] : NULL;
    if (!it || it->sender != self || !it->handle.id)
        return;
    bool allowed = !it->retracted && it->time > floor_of(self) / 2;
    bool may_be = !it->retracted && self->advancing && it->time > self->promise / 2;
    tactus_status status = tactus_retract(self->rti, it->handle);
    DEMAND(status == TACTUS_OK ? allowed || may_be
                               : !allowed && status == TACTUS_MESSAGE_CAN_NO_LONGER_BE_RETRACTED,
           "promise: a retraction is wrongly accepted or refused");
    covered[REFUSED] += status != TACTUS_OK;
    it->retracted |= status == TACTUS_OK;
}

static bool listen(const optimist *self)
{
    tactus_status status = self->rti ? tactus_evoke_callback(self->rti, 0) : TACTUS_TIMED_OUT;
    if (status != TACTUS_TIMED_OUT)
        must(self, status);
    return status == TACTUS_OK;
}

static void leave(optimist *self)
{
    self->killed = pick(2);
    if (self->killed)
        world_kill(self->link);
    tactus_federate_free(self->rti);
    self->rti = NULL;
    self->constrained = self->advancing = false;
}

static void act(optimist *self)
{
    int choice = pick(20);
    tactus_time galt;
    if (choice < 8) {
        while (listen(self) && pick(4))
            continue;
    } else if (choice < 11 && self->regulating) {
        send(self);
    } else if (choice < 16 && self->regulating) {
        retract(self);
    } else if (choice == 16 && pick(40) == 0) {
        leave(self);
    } else if (choice == 17 && pick(4) == 0) {
        must(self, tactus_query_galt(self->rti, &galt));
        if (!self->advancing)
            self->known_galt = galt.type ? galt.i64 : INT64_MAX;
    } else if (!self->advancing) {
        request(self, self->flushes && pick(3) ? FLUSH : pick(FLUSH),
                self->now + pick(pick(4) ? 4 : 30));
    }
}

static void join(optimist *self)
{
    *self = (optimist){.constrained = pick(6), .regulating = pick(6), .flushes = pick(3)};
    self->lookahead = pick(3);
    self->promise = 2 * self->lookahead;
    self->rti = world_connect(stage, &self->link);
    tactus_callbacks callbacks = {.size = sizeof callbacks,
                                  .context = self,
                                  .receive_interaction = on_message,
                                  .request_retraction = on_retraction,
                                  .time_advance_grant = on_grant,
                                  .log = ignore};
    tactus_setup setup = {.size = sizeof setup,
                          .federation = "optimists",
                          .callbacks = &callbacks,
                          .regulating = self->regulating,
                          .constrained = self->constrained,
                          .lookahead = tactus_int64(self->lookahead)};
    must(self, tactus_join(self->rti, &setup, TACTUS_FOREVER));
    must(self, tactus_get_interaction_class_handle(self->rti, "Event", &event));
    must(self, tactus_publish_interaction_class(self->rti, event));
    must(self, tactus_subscribe_interaction_class(self->rti, event));
    world_slow(self->link, pick(3) ? 1 : 10);
}

/* With `to_the_end`, it also takes everyone past every timestamp. */
static void drain(bool to_the_end)
{
    for (bool moved = true; moved;) {
        world_settle(stage);
        moved = false;
        for (optimist *self = all; self < all + count; self++) {
            if (to_the_end && self->rti && !self->advancing && self->now < END)
                request(self, pick(2) ? TAR : NMR, END);
            while (listen(self))
                moved = true;
        }
        moved |= world_step(stage);
    }
    for (const optimist *self = all; self < all + count; self++)
        DEMAND(!self->advancing || (!to_the_end && self->kind != FLUSH),
               "deadlock: a flush waits, or the run does not end");
}

static void check_letters(void)
{
    for (const letter *it = letters; it < letters + letter_count; it++) {
        for (int i = 0; i < count && !it->sender->killed; i++) {
            if (!all[i].rti || &all[i] == it->sender)
                continue;
            DEMAND((it->delivered[i] && !it->recalled[i]) == !it->retracted,
                   "lost: a message or its retraction");
            covered[VANISHED] += !it->delivered[i];
        }
    }
}

static void play(const tactus_fom *fom)
{
    tactus_federation_options options = {
        .size = sizeof options, .name = "optimists", .fom = fom, .time_type = TACTUS_TIME_INT64};
    options.routes = (tactus_routes)pick(2);
    options.galt = (tactus_galt_algorithm)pick(2);
    tactus_federate *founder = world_connect(stage, NULL);
    DEMAND(tactus_create_federation_execution(founder, &options) == TACTUS_OK, "no federation");
    tactus_federate_free(founder);
    count = 2 + pick(MOST - 1);
    letter_count = 0;
    for (int i = 0; i < count; i++)
        join(&all[i]);
    drain(false);
    for (int turn = 0, activity = 2 + pick(6); turn < TURNS; turn++) {
        for (int steps = pick(activity); steps > 0; steps--)
            world_step(stage);
        optimist *self = &all[pick(count)];
        if (self->rti)
            act(self);
        if (pick(100) == 0)
            drain(false);
        if (pick(2 * TURNS) == 0)
            relive(stage);
    }
    drain(true);
    check_letters();
    for (int i = 0; i < count; i++)
        tactus_federate_free(all[i].rti);
}

Test(optimists, every_rule_of_flush_and_retraction_holds_in_every_seed)
{
    tactus_fom *fom = tactus_fom_new();
    cr_assert_eq(tactus_fom_load_text(fom, MODEL, strlen(MODEL), "model.fed"), TACTUS_OK);
    for (seed = 0; seed < SEEDS; seed++) {
        stage = world_new(seed);
        play(fom);
        world_free(stage);
    }
    tactus_fom_free(fom);
    for (int i = 0; i < COUNTERS; i++)
        cr_expect_geq(covered[i], COVERAGE[i].least, "too few %s: %u", COVERAGE[i].what,
                      covered[i]);
}
