/* tactus-bench objects: the whole life of many objects that all exist at once. */
#include "harness/federate.h"
#include "harness/lockstep.h"
#include "harness/measure.h"
#include "workloads/commands.h"

#include "base/clock.h"

#include <inttypes.h>

static const char MODULE[] =
    "<objects><objectClass><name>Entity</name><attribute><name>state</name><order>TimeStamp</order>"
    "</attribute><attribute><name>name</name></attribute></objectClass></objects>";

typedef struct census {
    tactus_object_class entity;
    tactus_attribute state;
    tactus_object *objects; /* the owner's */
    uint64_t count;         /* in a round */
    uint64_t discovered, removed;
} census;

static void discover(tactus_federate *rti, const tactus_discovery *discovery, void *context)
{
    (void)rti, (void)discovery;
    const bench_federate *federate = context;
    ((census *)federate->state)->discovered++;
}

static void reflect(tactus_federate *rti, const tactus_reflection *reflection, void *context)
{
    (void)rti;
    const bench_federate *federate = context;
    bench_member *member = federate->member;
    uint64_t due = ++member->tally->received;
    if (reflection->count != 1 || reflection->values->size != member->settings->bytes ||
        memcmp(reflection->values->data, &due, sizeof due) != 0)
        BENCH_FAIL(member, "update %" PRIu64 " is missing or damaged", due);
}

static void remove_one(tactus_federate *rti, const tactus_removal *removal, void *context)
{
    (void)rti, (void)removal;
    const bench_federate *federate = context;
    ((census *)federate->state)->removed++;
}

static void prepare(bench_federate *federate)
{
    census *self = federate->state;
    tactus_federate *rti = federate->rti;
    tactus_callbacks callbacks = {.size = sizeof callbacks,
                                  .context = federate,
                                  .discover_object_instance = discover,
                                  .reflect_attribute_values = reflect,
                                  .remove_object_instance = remove_one};
    bench_require(federate, tactus_set_callbacks(rti, &callbacks));
    bench_require(federate, tactus_get_object_class_handle(rti, "Entity", &self->entity));
    bench_require(federate, tactus_get_attribute_handle(rti, self->entity, "state", &self->state));
    bench_require(federate, (self->objects ? tactus_publish_object_class_attributes
                                           : tactus_subscribe_object_class_attributes)(
                                rti, self->entity, NULL, 0));
}

static void populate(bench_federate *owner, uint64_t done, tactus_time time)
{
    const census *self = owner->state;
    tactus_attribute_value value = {self->state, owner->payload, owner->member->settings->bytes};
    for (uint64_t i = 0; i < self->count; i++) {
        bench_require(owner, tactus_register_object_instance(owner->rti, self->entity, NULL,
                                                             &self->objects[i]));
        bench_note_progress(owner->member);
    }
    for (uint64_t i = 0; i < self->count; i++) {
        memcpy(owner->payload, &(uint64_t){done + i + 1}, sizeof done);
        bench_require(owner, tactus_update_attribute_values(owner->rti, self->objects[i], &value, 1,
                                                            time, NULL));
        bench_note_progress(owner->member);
    }
}

static void take_round(bench_federate *federate, uint64_t round)
{
    const census *self = federate->state;
    bench_member *member = federate->member;
    tactus_time middle = tactus_float64(2.0 * (double)round - 1),
                end = tactus_float64(middle.f64 + 1);
    if (self->objects)
        populate(federate, (round - 1) * self->count, middle);
    bench_require(federate, tactus_advance_to(federate->rti, middle, TACTUS_FOREVER));
    for (uint64_t i = 0; self->objects && i < self->count; i++) {
        bench_require(federate,
                      tactus_delete_object_instance(federate->rti, self->objects[i], end, NULL));
        bench_note_progress(member);
    }
    bench_require(federate, tactus_advance_to(federate->rti, end, TACTUS_FOREVER));
    uint64_t due = self->objects ? 0 : round * self->count;
    if (self->discovered != due || member->tally->received != due || self->removed != due)
        BENCH_FAIL(member,
                   "had %" PRIu64 " discoveries, %" PRIu64 " updates and %" PRIu64
                   " removals, not %" PRIu64 " of each",
                   self->discovered, member->tally->received, self->removed, due);
    bench_require(federate, tactus_synchronize(federate->rti, "round", TACTUS_FOREVER));
}

/* The owner names the last round before it starts it, so every other learns of it in time. A round
 * is not started if it is likely to end past the time that was asked for. */
static void lead(bench_federate *owner)
{
    bench_member *member = owner->member;
    uint64_t count = ((census *)owner->state)->count, round = 0;
    int64_t warm = tac_deadline_after(member->settings->warm_up), began;
    do {
        began = tac_clock();
        take_round(owner, ++round);
    } while (!tac_deadline_passed(warm));
    int64_t length = tac_clock() - began;
    bench_end_warm_up(member);
    bench_begin_measurement(member, round * count);
    while (!member->pace->end) {
        if (bench_is_long_enough(member, tac_clock() + length))
            member->pace->end = round + 2;
        take_round(owner, ++round);
    }
    bench_end_measurement(member, round * count);
}

static void run_federate(bench_member *member)
{
    census self = {.count = (uint64_t)member->settings->messages};
    bench_federate federate = {.member = member, .state = &self, .tables = MODULE};
    if (self.count == 0)
        BENCH_FAIL(member, "--messages is the number of objects, and must be 1 or more");
    if (member->index == 0)
        self.objects = tac_allocate(self.count, sizeof *self.objects);
    bench_join(&federate);
    prepare(&federate);
    bench_start(&federate);
    if (self.objects)
        lead(&federate);
    for (uint64_t round = 1; !self.objects && bench_lockstep_has(member, round); round++)
        take_round(&federate, round);
    bench_leave(&federate);
    free(self.objects);
}

static void run(const bench_settings *settings, bench_result *result)
{
    bench_run_federation(run_federate, NULL, settings, result);
}

int bench_objects(int argc, const char **argv)
{
    static const bench_measurement OBJECTS = {
        .name = "objects",
        .summary =
            "Times the life of M objects that all exist at once. In each round one federate\n"
            "registers them, updates each and deletes them, and the others see it all.",
        .example = "tactus-bench objects --messages 1000000 --against messages=100000",
        .unit = "objects",
        .run = run,
        .federates = 2,
        .messages_help = "the objects, each of which gets one update (default 100000)",
        .messages = 100000,
        .most_lookahead = 1,
    };
    return bench_measure(&OBJECTS, argc, argv);
}
