/* Runs the simulation of data distribution, and judges its callbacks. */
#include "sim/regions/regions_run.h"

#include "sim/relive.h"

#include <criterion/criterion.h>
#include <inttypes.h>
#include <string.h>

TestSuite(regions, .timeout = 120);

enum { SEEDS = 200, STEPS = 10 };

void region_require(const sailor *self, bool holds, const char *rule)
{
    if (!holds)
        cr_assert_fail("%s (seed %" PRIu64 ", time %" PRId64 ", federate %d; last error: %s)", rule,
                       self->run->seed, self->run->now, self->index,
                       tactus_error_message(self->federate));
}

static int ship_index(const sailor *self, tactus_object object)
{
    int index = 0;
    while (index < SHIPS - 1 && self->run->objects[index].id != object.id)
        index++;
    region_require(self, self->run->objects[index].id == object.id, "an object does not exist");
    return index;
}

static unsigned mask_of(const sailor *self, const tactus_attribute *attributes, size_t count)
{
    unsigned mask = 0;
    for (size_t i = 0; i < count; i++)
        for (int a = 0; a < ATTRIBUTES; a++)
            mask |= self->run->attributes[a].id == attributes[i].id ? BIT(a) : 0;
    return mask;
}

static void take(const sailor *self, unsigned *due, unsigned given, const char *rule)
{
    region_require(self, given && (*due & given) == given, rule);
    *due &= ~given;
}

static void on_discovery(tactus_federate *federate, const tactus_discovery *it, void *context)
{
    (void)federate;
    sailor *self = context;
    int index = ship_index(self, it->object), at = self->run->ships[index].known_as[self->index];
    region_require(self,
                   at != UNKNOWN && !self->knows[index] &&
                       it->object_class.id == self->run->classes[at].id,
                   "discovery: an object is discovered once, in scope, and at the right class");
    self->knows[index] = true;
}

static void on_removal(tactus_federate *federate, const tactus_removal *it, void *self)
{
    (void)federate;
    ((sailor *)self)->knows[ship_index(self, it->object)] = false;
}

static void on_reflection(tactus_federate *federate, const tactus_reflection *it, void *context)
{
    (void)federate;
    sailor *self = context;
    region_require(self, self->knows[ship_index(self, it->object)], "discovery: it comes first");
    for (const tactus_attribute_value *value = it->values; value < it->values + it->count; value++)
        take(self, &self->due.reflected[*(const uint8_t *)value->data],
             mask_of(self, &value->attribute, 1), "stray: a value comes once, and only in scope");
    self->run->counts->reflected++;
}

static void on_interaction(tactus_federate *federate, const tactus_interaction *it, void *context)
{
    (void)federate;
    sailor *self = context;
    take(self, &self->due.received[*(const uint8_t *)it->user_tag.data],
         BIT(it->interaction_class.id == self->run->interactions[DERIVED].id),
         "stray: an interaction comes once, at the right class, and only where regions overlap");
    self->run->counts->received++;
}

static void on_request(tactus_federate *federate, const tactus_update_request *it, void *context)
{
    (void)federate;
    sailor *self = context;
    take(self, &self->due.provided[ship_index(self, it->object)],
         mask_of(self, it->attributes, it->count), "stray: a request only where regions overlap");
    self->run->counts->provided++;
}

static void on_in_scope(tactus_federate *federate, const tactus_object_attributes *it,
                        void *context)
{
    (void)federate;
    sailor *self = context;
    int index = ship_index(self, it->object);
    unsigned entered = mask_of(self, it->attributes, it->count);
    region_require(self,
                   self->advised && self->knows[index] && entered && !(self->told[index] & entered),
                   "scope: what comes in was out");
    self->told[index] |= entered;
    self->run->counts->entered++;
}

static void on_out_of_scope(tactus_federate *federate, const tactus_object_attributes *it,
                            void *context)
{
    (void)federate;
    sailor *self = context;
    take(self, &self->told[ship_index(self, it->object)], mask_of(self, it->attributes, it->count),
         "scope: what goes out was in");
    self->run->counts->left++;
}

static void on_grant(tactus_federate *federate, tactus_time time, void *context)
{
    (void)federate, (void)time;
    sailor *self = context;
    for (int number = 0; number < MOST_MESSAGES; number++)
        region_require(self, !(self->due.reflected[number] & (BIT(PLACE) | BIT(SOUND))),
                       "causality: a timestamp-ordered update precedes its grant");
    self->granted = true;
}

static void ignore_line(tactus_log_level level, const char *line, void *context)
{
    (void)level, (void)line, (void)context;
}

/* Has the oracle make the discoveries that are due. */
static void judge(region_run *run)
{
    for (ship *it = run->ships; it < run->ships + SHIPS; it++)
        for (int i = 0; it->afloat && i < SAILORS; i++)
            if (it->known_as[i] == UNKNOWN)
                it->known_as[i] = discovery_class(run->charts, it, i);
}

/* Moves every batch, and runs every callback. */
static void settle(region_run *run)
{
    for (int calm = 0; calm < 2; calm++) {
        for (sailor *self = run->sailors; self < run->sailors + SAILORS; self++) {
            tactus_status status = TACTUS_TIMED_OUT;
            while (self->federate && (status = tactus_evoke_callback(self->federate, 0)) == 0)
                calm = 0;
            region_require(self, status == TACTUS_TIMED_OUT, "dropped: a connection is lost");
        }
        if (world_step(run->world))
            calm = -1;
        world_settle(run->world);
    }
}

static void check_at_rest(region_run *run)
{
    judge(run);
    settle(run);
    for (const sailor *self = run->sailors; self < run->sailors + SAILORS; self++) {
        region_require(self, memcmp(&self->due, &(dues){0}, sizeof self->due) == 0,
                       "lost: all that is in scope comes");
        for (int index = 0; index < SHIPS; index++) {
            const ship *it = &run->ships[index];
            int at = it->afloat ? it->known_as[self->index] : UNKNOWN;
            region_require(self, self->knows[index] == (at != UNKNOWN),
                           "discovery: what has been in scope is known");
            region_require(self,
                           !self->advised || at == UNKNOWN ||
                               self->told[index] ==
                                   attributes_in_scope(run->charts, it, self->index, at),
                           "scope: the advisories add up to what is in scope");
        }
    }
}

static void find_handles(sailor *self)
{
    static const char *const NAMES[] = {"X",    "Y",     "Band",  "Ship", "Tug", "Ping",
                                        "Echo", "place", "sound", "name", "pull"};
    const char *const *name = NAMES;
    region_run *run = self->run;
    for (int d = 0; d < DIMENSIONS; d++)
        SUCCEEDS(self, tactus_get_dimension_handle(self->federate, *name++, &run->dimensions[d]));
    for (int at = 0; at < CLASSES; at++)
        SUCCEEDS(self, tactus_get_object_class_handle(self->federate, *name++, &run->classes[at]));
    for (int at = 0; at < CLASSES; at++)
        SUCCEEDS(self, tactus_get_interaction_class_handle(self->federate, *name++,
                                                           &run->interactions[at]));
    for (int a = 0; a < ATTRIBUTES; a++)
        SUCCEEDS(self, tactus_get_attribute_handle(self->federate, run->classes[DERIVED], *name++,
                                                   &run->attributes[a]));
    SUCCEEDS(self, tactus_get_attribute_handle(self->federate, run->classes[BASE],
                                               "HLAprivilegeToDeleteObject", &run->privilege));
}

static void join(region_run *run, int index, tactus_fom *model)
{
    sailor *self = &run->sailors[index];
    *self = (sailor){.run = run, .index = index};
    tactus_federate *federate = self->federate = world_connect(run->world, &self->link);
    tactus_callbacks callbacks = {.size = sizeof callbacks,
                                  .context = self,
                                  .discover_object_instance = on_discovery,
                                  .remove_object_instance = on_removal,
                                  .reflect_attribute_values = on_reflection,
                                  .receive_interaction = on_interaction,
                                  .provide_attribute_value_update = on_request,
                                  .attributes_in_scope = on_in_scope,
                                  .attributes_out_of_scope = on_out_of_scope,
                                  .time_advance_grant = on_grant,
                                  .log = ignore_line};
    tactus_federation_options options = {
        .size = sizeof options,
        .name = "harbour",
        .fom = model,
        .time_type = TACTUS_TIME_INT64,
        .routes = run->seed % 2 ? TACTUS_ROUTES_DIRECT : TACTUS_ROUTES_RELAY,
        .galt = run->seed / 2 % 2 ? TACTUS_GALT_CUT : TACTUS_GALT_NOTICE};
    if (index == 0 && run->now == 0)
        SUCCEEDS(self, tactus_create_federation_execution(federate, &options));
    SUCCEEDS(self, tactus_set_callbacks(federate, &callbacks));
    tactus_join_options joining = {.size = sizeof joining,
                                   .federation = options.name,
                                   .name = (char[]){(char)('a' + index), 0}};
    SUCCEEDS(self, tactus_join_federation_execution(federate, &joining));
    find_handles(self);
    for (int at = 0; at < CLASSES; at++) {
        SUCCEEDS(self, tactus_publish_object_class_attributes(federate, run->classes[at], NULL, 0));
        SUCCEEDS(self, tactus_publish_interaction_class(federate, run->interactions[at]));
    }
    for (int region = 0; region < REGIONS; region++)
        make_region(self, region);
    SUCCEEDS(self, tactus_enable_time_constrained(federate));
    SUCCEEDS(self, tactus_enable_asynchronous_delivery(federate));
    settle(run);
    if (run->now) {
        SUCCEEDS(self, tactus_time_advance_request(federate, tactus_int64(run->now)));
        settle(run);
    }
    SUCCEEDS(self, tactus_enable_time_regulation(federate, tactus_int64(1)));
    settle(run);
}

/* It dies with its ships, or leaves them behind as it dies or resigns. */
static void leave_and_rejoin(region_run *run, sailor *self, tactus_fom *model)
{
    const tactus_resign_action divest = TACTUS_RESIGN_UNCONDITIONALLY_DIVEST_ATTRIBUTES;
    int way = pick(self, 3);
    if (way == 1)
        SUCCEEDS(self, tactus_set_automatic_resign_directive(self->federate, divest));
    if (way == 2)
        SUCCEEDS(self, tactus_resign_federation_execution(self->federate, divest));
    world_kill(self->link);
    tactus_federate_free(self->federate);
    self->federate = NULL;
    run->charts[self->index] = (chart){0};
    abandon_ships(run, self->index, way == 0);
    judge(run);
    settle(run);
    join(run, self->index, model);
    run->counts->deaths++;
}

static sailor *anyone(region_run *run)
{
    return &run->sailors[world_random(run->world, SAILORS)];
}

static void take_step(region_run *run)
{
    for (int turn = 0; turn < 12; turn++) {
        act_alone(anyone(run));
        check_at_rest(run);
    }
    for (run->messages = 0; run->messages < MOST_MESSAGES;) {
        act_among_others(anyone(run));
        judge(run);
        for (uint64_t moves = world_random(run->world, 3); moves; moves--)
            world_step(run->world);
    }
    if (world_random(run->world, 4) == 0)
        relive(run->world);
    run->now++;
    for (sailor *self = run->sailors; self < run->sailors + SAILORS; self++) {
        self->granted = false;
        SUCCEEDS(self, tactus_time_advance_request(self->federate, tactus_int64(run->now)));
    }
    check_at_rest(run);
    for (const sailor *self = run->sailors; self < run->sailors + SAILORS; self++)
        region_require(self, self->granted, "stall: every step ends");
}

Test(regions, every_callback_is_what_brute_force_says_on_both_routes_and_both_algorithms)
{
    tactus_fom *model = tactus_fom_new();
    cr_assert_eq(tactus_fom_load_text(model, REGIONS_MODEL, strlen(REGIONS_MODEL), "model"), 0);
    region_counts counts = {0};
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        region_run run = {.seed = seed, .world = world_new(seed), .counts = &counts};
        for (int index = 0; index < SAILORS; index++)
            join(&run, index, model);
        for (int step = 0; step < STEPS; step++) {
            take_step(&run);
            if (world_random(run.world, STEPS) == 0)
                leave_and_rejoin(&run, anyone(&run), model);
        }
        for (int index = 0; index < SAILORS; index++)
            tactus_federate_free(run.sailors[index].federate);
        world_free(run.world);
    }
    tactus_fom_free(model);
    const uint64_t found[] = {counts.reflected,   counts.withheld,  counts.split,
                              counts.received,    counts.missed,    counts.entered,
                              counts.left,        counts.provided,  counts.deaths,
                              counts.handed_over, counts.passed_on, counts.orphaned};
    for (size_t i = 0; i < sizeof found / sizeof *found; i++)
        cr_expect_geq(found[i], SEEDS / 2, "count %zu is only %" PRIu64, i, found[i]);
}
