/* Federates pass a few names from object to object, with every kind of deletion, while their times
 * drift apart and the federation is saved and restored. None may know two objects by one name, nor
 * hear of an object that it does not know, and in the end all know the same. */
#include "sim/relive.h"

#include <criterion/criterion.h>
#include <inttypes.h>
#include <string.h>

TestSuite(names, .timeout = 120);

enum { SEEDS = 150, TURNS = 150, PLAYERS = 3, NAMES = 2, END = 1000 };

static const char MODEL[] =
    "(FED (objects (class ObjectRoot (class Thing"
    " (attribute due reliable timestamp) (attribute now reliable receive)))))";
static const char *const NAME[NAMES] = {"0", "1"};

typedef struct player {
    tactus_federate *federate;
    tactus_object known[NAMES];
    bool owns[NAMES], advancing;
    int64_t now;
    uint64_t greetings; /* each object has one receive-ordered update, straight after its birth */
    uint64_t discoveries;
} player;

static uint64_t seed, births, refusals, early_removals;
static tactus_object_class thing;
static tactus_attribute due, now;

static void require(bool holds, const char *rule)
{
    if (!holds)
        cr_assert_fail("%s (seed %" PRIu64 ")", rule, seed);
}
#define SUCCEEDS(call) require((call) == TACTUS_OK, #call)

static void on_discovery(tactus_federate *federate, const tactus_discovery *it, void *context)
{
    (void)federate;
    player *self = context;
    require(!self->known[*it->name - '0'].id, "a name has one object at a time");
    self->known[*it->name - '0'] = it->object;
    self->discoveries++;
}

static void on_removal(tactus_federate *federate, const tactus_removal *it, void *context)
{
    (void)federate;
    player *self = context;
    require(self->known[*it->name - '0'].id == it->object.id, "what is removed was known");
    self->known[*it->name - '0'].id = 0;
}

static void on_reflection(tactus_federate *federate, const tactus_reflection *it, void *context)
{
    (void)federate;
    player *self = context;
    require(self->known[0].id == it->object.id || self->known[1].id == it->object.id,
            "what is reflected is known");
    self->greetings += it->values->attribute.id == now.id;
}

static void on_grant(tactus_federate *federate, tactus_time time, void *self)
{
    (void)federate, (void)time;
    ((player *)self)->advancing = false;
}

static void on_line(tactus_log_level level, const char *line, void *context)
{
    (void)level, (void)context;
    early_removals += strstr(line, "is removed early") != NULL;
}

static void join(world *stage, player *self, const char *name, const tactus_fom *model)
{
    tactus_federate *federate = self->federate = world_connect(stage, NULL);
    SUCCEEDS(tactus_join(federate,
                         &(tactus_setup){.size = sizeof(tactus_setup),
                                         .name = name,
                                         .fom = model,
                                         .lookahead = tactus_int64(1),
                                         .time_type = TACTUS_TIME_INT64,
                                         .regulating = true,
                                         .constrained = true},
                         1));
    SUCCEEDS(tactus_set_callbacks(federate,
                                  &(tactus_callbacks){.size = sizeof(tactus_callbacks),
                                                      .context = self,
                                                      .discover_object_instance = on_discovery,
                                                      .remove_object_instance = on_removal,
                                                      .reflect_attribute_values = on_reflection,
                                                      .time_advance_grant = on_grant,
                                                      .log = on_line}));
    SUCCEEDS(tactus_get_object_class_handle(federate, "Thing", &thing));
    SUCCEEDS(tactus_get_attribute_handle(federate, thing, "due", &due));
    SUCCEEDS(tactus_get_attribute_handle(federate, thing, "now", &now));
    SUCCEEDS(tactus_publish_object_class_attributes(federate, thing, NULL, 0));
    SUCCEEDS(tactus_subscribe_object_class_attributes(federate, thing, NULL, 0));
}

static void update(const player *self, int name, tactus_attribute attribute, tactus_time time)
{
    SUCCEEDS(tactus_update_attribute_values(self->federate, self->known[name],
                                            &(tactus_attribute_value){attribute, "v", 1}, 1, time,
                                            NULL));
}

static void give_birth(player *self, int name)
{
    tactus_object object;
    tactus_status status =
        tactus_register_named_object(self->federate, thing, NAME[name], 1, &object);
    if (status == TACTUS_OBJECT_INSTANCE_NAME_IN_USE) {
        refusals++;
        (void)tactus_release_object_instance_name(self->federate, NAME[name]);
        return;
    }
    SUCCEEDS(status);
    require(!self->known[name].id, "a federate registers no namesake of what it knows");
    self->known[name] = object;
    self->owns[name] = true;
    self->discoveries++;
    self->greetings++;
    births++;
    update(self, name, now, tactus_no_time());
}

static void advance(player *self, int64_t time)
{
    self->advancing = true;
    SUCCEEDS(tactus_time_advance_request(self->federate, tactus_int64(self->now = time)));
}

static void act(world *stage, player *self)
{
    int name = (int)world_random(stage, NAMES);
    uint64_t action = world_random(stage, 8);
    tactus_time later = tactus_int64(self->now + 1 + (int64_t)world_random(stage, 3));
    if (action < 2) {
        (void)tactus_evoke_callback(self->federate, 0);
    } else if (action < 4) {
        if (!self->advancing)
            advance(self, self->now + 1);
    } else if (!self->owns[name]) {
        give_birth(self, name);
    } else if (action < 6) {
        update(self, name, due, later);
    } else {
        SUCCEEDS(tactus_delete_object_instance(self->federate, self->known[name],
                                               action == 6 ? later : tactus_no_time(), NULL));
        self->known[name].id = self->owns[name] = false;
        if (world_random(stage, 2))
            SUCCEEDS(tactus_release_object_instance_name(self->federate, NAME[name]));
    }
}

static void finish(world *stage, player *players)
{
    for (int round = 0; round < 6; round++) {
        for (player *self = players; self < players + PLAYERS; self++) {
            world_settle(stage);
            while (tactus_evoke_callback(self->federate, 0) == TACTUS_OK)
                continue;
            if (!self->advancing)
                advance(self, END + round);
        }
    }
    for (const player *self = players; self < players + PLAYERS; self++) {
        require(self->now >= END, "time goes on");
        require(self->discoveries == births && self->greetings == births, "nothing is lost");
        require(memcmp(self->known, players->known, sizeof self->known) == 0, "all know the same");
    }
}

Test(names, no_federate_knows_two_objects_by_one_name)
{
    tactus_fom *model = tactus_fom_new();
    SUCCEEDS(tactus_fom_load_text(model, MODEL, sizeof MODEL - 1, "model.fed"));
    for (seed = 0; seed < SEEDS; seed++) {
        world *stage = world_new(seed);
        player players[PLAYERS] = {0};
        births = 0;
        for (int i = 0; i < PLAYERS; i++)
            join(stage, &players[i], (char[]){(char)('a' + i), 0}, model);
        for (int turn = 0; turn < TURNS; turn++) {
            act(stage, &players[world_random(stage, PLAYERS)]);
            for (uint64_t moves = world_random(stage, 4); moves; moves--)
                world_step(stage);
            if (world_random(stage, 50) == 0)
                relive(stage);
        }
        finish(stage, players);
        for (int i = 0; i < PLAYERS; i++)
            tactus_federate_free(players[i].federate);
        world_free(stage);
    }
    tactus_fom_free(model);
    cr_expect(refusals > SEEDS && early_removals > 0);
}

Test(names, a_name_stays_in_use_through_a_restore)
{
    tactus_fom *model = tactus_fom_new();
    SUCCEEDS(tactus_fom_load_text(model, MODEL, sizeof MODEL - 1, "model.fed"));
    world *stage = world_new(0);
    player self = {0};
    join(stage, &self, "a", model);
    give_birth(&self, 0);
    SUCCEEDS(tactus_delete_object_instance(self.federate, self.known[0], tactus_int64(5), NULL));
    relive(stage);
    cr_expect_eq(tactus_register_object_instance(self.federate, thing, NAME[0], self.known),
                 TACTUS_OBJECT_INSTANCE_NAME_IN_USE);
    tactus_federate_free(self.federate);
    world_free(stage);
    tactus_fom_free(model);
}
