/* tactus-bench regions: moving objects, with and without data distribution management. */
#include "harness/federate.h"
#include "harness/lockstep.h"
#include "harness/options.h"
#include "harness/progress.h"
#include "harness/spread.h"
#include "workloads/commands.h"

#include "harness/compare.h"
#include "support/command.h"
#include "support/output.h"

#include <inttypes.h>

/* The map is a square that wraps round. In a step, an object moves up to a thousandth of a side. */
enum { SIDE = 1 << 16, TOP_SPEED = 64 };

static const char MODULE[] =
    "<objects><objectClass><name>Mover</name><attribute><name>state</name><order>TimeStamp</order>"
    "<dimensions><dimension>X</dimension><dimension>Y</dimension></dimensions></attribute>"
    "</objectClass></objects><dimensions>"
    "<dimension><name>X</name><upperBound>65536</upperBound></dimension>"
    "<dimension><name>Y</name><upperBound>65536</upperBound></dimension></dimensions>";

typedef struct scene {
    uint32_t objects; /* object n belongs to federate n modulo their count */
    double percent;   /* of the map, that each federate watches */
    bool regions;
} scene;

typedef struct mover {
    uint16_t start[2], speed[2];
} mover;

typedef struct watcher {
    const scene *scene;
    bench_lockstep loop;
    tactus_range view[2];
    uint64_t seen; /* reflections from within the view */
    tactus_object_class object_class;
    tactus_attribute attribute;
    tactus_dimension dimensions[2];
    size_t count; /* of its own objects, and of each of the next three */
    mover *movers;
    tactus_object *objects;
    tactus_region *regions;
} watcher;

/* The start of each payload. */
typedef struct report {
    uint16_t place[2];
    uint32_t step;
} report;

static uint64_t scramble(uint64_t number)
{
    for (int round = 0; round < 3; round++)
        number = ((number ^ number >> 32) + 1) * UINT64_C(0x9e3779b97f4a7c15);
    return number ^ number >> 32;
}

static mover mover_of(uint64_t object)
{
    uint64_t bits = scramble(object);
    return (mover){{(uint16_t)bits, (uint16_t)(bits >> 16)},
                   {(uint16_t)((uint16_t)(bits >> 32) % (2 * TOP_SPEED + 1) - TOP_SPEED),
                    (uint16_t)((uint16_t)(bits >> 48) % (2 * TOP_SPEED + 1) - TOP_SPEED)}};
}

static report report_at(const mover *object, uint64_t step)
{
    return (report){{(uint16_t)(object->start[0] + object->speed[0] * step),
                     (uint16_t)(object->start[1] + object->speed[1] * step)},
                    (uint32_t)step};
}

static bool is_in_view(const watcher *self, report given)
{
    return given.place[0] >= self->view[0].lower && given.place[0] < self->view[0].upper &&
           given.place[1] >= self->view[1].lower && given.place[1] < self->view[1].upper;
}

static void reflect(tactus_federate *rti, const tactus_reflection *reflection, void *context)
{
    (void)rti;
    const bench_federate *federate = context;
    watcher *self = federate->state;
    bench_member *member = federate->member;
    report given;
    if (reflection->count != 1 || reflection->values->size != member->settings->bytes)
        BENCH_FAIL(member, "a reflection came without its one value");
    memcpy(&given, reflection->values->data, sizeof given);
    if (given.step != (uint32_t)self->loop.step)
        BENCH_FAIL(member, "an update of step %" PRIu32 " came in another step", given.step);
    member->tally->received++;
    if (is_in_view(self, given))
        self->seen++;
    else if (self->scene->regions)
        BENCH_FAIL(member, "an update came from outside the region that is subscribed to");
}

static void move_regions(bench_federate *federate, uint64_t step)
{
    const watcher *self = federate->state;
    for (size_t i = 0; i < self->count; i++) {
        report now = report_at(&self->movers[i], step);
        for (int axis = 0; axis < 2; axis++)
            bench_require(federate, tactus_set_range_bounds(
                                        federate->rti, self->regions[i], self->dimensions[axis],
                                        (tactus_range){now.place[axis], now.place[axis] + 1U}));
    }
    bench_require(federate,
                  tactus_commit_region_modifications(federate->rti, self->regions, self->count));
}

static void watch(bench_federate *federate)
{
    watcher *self = federate->state;
    tactus_federate *rti = federate->rti;
    uint64_t side = (uint64_t)ceil(SIDE * sqrt(self->scene->percent / 100));
    for (uint64_t axis = 0; axis < 2; axis++) {
        uint64_t bits = scramble(~(2 * (uint64_t)federate->member->index + axis));
        self->view[axis].lower = bits % (SIDE - side + 1);
        self->view[axis].upper = self->view[axis].lower + side;
    }
    if (!self->scene->regions) {
        bench_require(federate, tactus_subscribe_object_class_attributes(rti, self->object_class,
                                                                         &self->attribute, 1));
        return;
    }
    tactus_attribute_region pair = {0};
    bench_require(federate, tactus_create_region(rti, self->dimensions, 2, &pair.region));
    for (int axis = 0; axis < 2; axis++)
        bench_require(federate, tactus_set_range_bounds(rti, pair.region, self->dimensions[axis],
                                                        self->view[axis]));
    bench_require(federate, tactus_commit_region_modifications(rti, &pair.region, 1));
    bench_require(federate, tactus_subscribe_object_class_attributes_with_regions(
                                rti, self->object_class, &pair, 1));
}

static void populate(bench_federate *federate)
{
    watcher *self = federate->state;
    tactus_federate *rti = federate->rti;
    size_t stride = (size_t)federate->member->settings->federates;
    size_t most = self->scene->objects / stride + 1;
    self->movers = tac_allocate(most, sizeof *self->movers);
    self->objects = tac_allocate(most, sizeof *self->objects);
    self->regions = tac_allocate(most, sizeof *self->regions);
    for (size_t n = (size_t)federate->member->index; n < self->scene->objects; n += stride)
        self->movers[self->count++] = mover_of(n);
    for (size_t i = 0; self->scene->regions && i < self->count; i++)
        bench_require(federate, tactus_create_region(rti, self->dimensions, 2, &self->regions[i]));
    if (self->scene->regions)
        move_regions(federate, 0);
    for (size_t i = 0; i < self->count; i++) {
        tactus_attribute_region pair = {.region = self->regions[i]};
        bench_require(federate, tactus_register_object_instance_with_regions(
                                    rti, self->object_class, &pair, self->scene->regions, NULL,
                                    &self->objects[i]));
        bench_note_progress(federate->member);
    }
}

static void prepare(bench_federate *federate)
{
    watcher *self = federate->state;
    tactus_federate *rti = federate->rti;
    tactus_callbacks callbacks = {
        .size = sizeof callbacks, .context = federate, .reflect_attribute_values = reflect};
    bench_require(federate, tactus_set_callbacks(rti, &callbacks));
    bench_require(federate, tactus_get_object_class_handle(rti, "Mover", &self->object_class));
    bench_require(federate,
                  tactus_get_attribute_handle(rti, self->object_class, "state", &self->attribute));
    bench_require(federate, tactus_get_dimension_handle(rti, "X", &self->dimensions[0]));
    bench_require(federate, tactus_get_dimension_handle(rti, "Y", &self->dimensions[1]));
    bench_require(federate, tactus_publish_object_class_attributes(rti, self->object_class,
                                                                   &self->attribute, 1));
    watch(federate);
    populate(federate);
}

/* By brute force, once the clock has stopped. */
static void check_seen(const bench_federate *federate, uint64_t steps)
{
    const watcher *self = federate->state;
    bench_member *member = federate->member;
    uint64_t due = 0;
    for (uint32_t n = 0; n < self->scene->objects; n++) {
        mover other = mover_of(n);
        bool own = (int)(n % (uint32_t)member->settings->federates) == member->index;
        for (uint64_t step = 1; !own && step <= steps; step++)
            due += is_in_view(self, report_at(&other, step));
        bench_note_progress(member);
    }
    if (self->seen != due)
        BENCH_FAIL(member, "had %" PRIu64 " updates from its view, not %" PRIu64, self->seen, due);
}

static void run_federate(bench_member *member)
{
    watcher self = {member->context, {member}};
    bench_federate federate = {.member = member, .state = &self, .tables = MODULE};
    bench_join(&federate);
    prepare(&federate);
    bench_start(&federate);
    tactus_attribute_value value = {self.attribute, federate.payload, member->settings->bytes};
    while (bench_lockstep_next(&self.loop)) {
        tactus_time end = tactus_float64((double)self.loop.step);
        if (self.scene->regions)
            move_regions(&federate, self.loop.step);
        for (size_t i = 0; i < self.count; i++) {
            report now = report_at(&self.movers[i], self.loop.step);
            memcpy(federate.payload, &now, sizeof now);
            bench_require(&federate, tactus_update_attribute_values(federate.rti, self.objects[i],
                                                                    &value, 1, end, NULL));
        }
        bench_require(&federate, tactus_advance_to(federate.rti, end, TACTUS_FOREVER));
    }
    bench_require(&federate, tactus_synchronize(federate.rti, "measured", TACTUS_FOREVER));
    check_seen(&federate, self.loop.step - 1);
    bench_leave(&federate);
    free(self.movers);
    free(self.objects);
    free(self.regions);
}

typedef struct command_line {
    bench_options options;
    char *objects, *percent, *rounds;
} command_line;

/* With regions, and without. */
typedef struct figures {
    double rates[2][BENCH_MOST_ROUNDS];
    uint64_t received[2], steps[2];
} figures;

static void print(const bench_settings *settings, const scene *given, const figures *found,
                  size_t rounds, bool json)
{
    double rates[2], bytes[2];
    for (int i = 0; i < 2; i++) {
        rates[i] = bench_spread_of(found->rates[i], rounds).median;
        bytes[i] = (double)found->received[i] * (double)settings->bytes / (double)found->steps[i];
    }
    bench_spread ratio = bench_spread_of_ratios(found->rates[0], found->rates[1], rounds);
    const char *link = BENCH_LINK_NAMES[settings->link];
    if (json) {
        tac_print_json(json_pack("{ss sb ss ss ss si sI sf sI si sf sf sf sf sf sf sf}", "workload",
                                 "regions", "ok", true, "link", link, "routes",
                                 tac_routes_name(settings->routes), "galt",
                                 BENCH_GALT_NAMES[settings->galt], "federates", settings->federates,
                                 "objects", (json_int_t)given->objects, "view", given->percent,
                                 "bytes", (json_int_t)settings->bytes, "rounds", (int)rounds,
                                 "ratio", ratio.median, "least_ratio", ratio.least, "most_ratio",
                                 ratio.most, "rate", rates[0], "bytes_per_step", bytes[0],
                                 "rate_without", rates[1], "bytes_per_step_without", bytes[1]));
        return;
    }
    printf("regions over %s: %d federates that each see %g%% of %" PRIu32
           " objects, payloads of %zu bytes\n",
           link, settings->federates, given->percent, given->objects, settings->bytes);
    for (int i = 0; i < 2; i++)
        printf("  %-10s %.1f steps/s, %.0f bytes delivered in each\n", i ? "without" : "with",
               rates[i], bytes[i]);
    printf("Regions deliver %.2f%% of the bytes, at %.2f times the rate (%.2f to %.2f in %zu "
           "round%s).\n",
           100 * bytes[0] / bytes[1], ratio.median, ratio.least, ratio.most, rounds,
           rounds == 1 ? "" : "s");
}

static int compare(const bench_settings *settings, scene given, size_t rounds, bool json)
{
    figures found = {0};
    for (size_t turn = 0; turn < 2 * rounds; turn++) {
        size_t round = turn / 2, side = (turn + round) % 2; /* each goes first in turn */
        bench_result result;
        given.regions = side == 0;
        bench_show_progress((double)turn / (2.0 * (double)rounds), "round %zu of %zu", round + 1,
                            rounds);
        bench_run_federation(run_federate, &given, settings, &result);
        bench_erase_progress();
        if (result.outcome != BENCH_COMPLETED && json)
            tac_print_json(json_pack("{ss sb so}", "workload", "regions", "ok", false, "error",
                                     tac_json_text(result.error.message)));
        if (result.outcome != BENCH_COMPLETED)
            return tac_fail_with(TAC_EXIT_FAILED, "%s", result.error.message);
        found.rates[side][round] = result.rate;
        found.received[side] += result.received;
        found.steps[side] += result.total;
    }
    print(settings, &given, &found, rounds, json);
    return TAC_EXIT_OK;
}

static int act(const tac_arguments *arguments, void *context)
{
    static const bench_measurement RULES = {.name = "regions", .federates = 16};
    const command_line *line = context;
    double objects = 10000, percent = 1, rounds = 3;
    bench_settings settings;
    bool valid =
        bench_read_settings(&RULES, &line->options, &settings) &&
        bench_read_number(&(bench_number_rule){"objects", line->objects, &objects, 1, 1e7, true}) &&
        bench_read_number(&(bench_number_rule){"view", line->percent, &percent, 0.0001, 100}) &&
        bench_read_number(
            &(bench_number_rule){"rounds", line->rounds, &rounds, 1, BENCH_MOST_ROUNDS, true});
    return valid ? compare(&settings, (scene){(uint32_t)objects, percent}, (size_t)rounds,
                           arguments->json)
                 : TAC_EXIT_USAGE;
}

int bench_regions(int argc, const char **argv)
{
    command_line line = {0};
    bench_options *shared = &line.options;
    struct poptOption options[] = {
        bench_option_entry(shared, BENCH_FEDERATES, "how many, each a process (default 16)"),
        {"objects", 0, POPT_ARG_STRING, &line.objects, 0, "in all (default 10000)", "N"},
        {"view", 0, POPT_ARG_STRING, &line.percent, 0,
         "the share of the map that each federate sees (default 1)", "PERCENT"},
        bench_option_entry(shared, BENCH_BYTES, NULL),
        bench_option_entry(shared, BENCH_LINK, NULL),
        bench_option_entry(shared, BENCH_ROUTES, NULL),
        bench_option_entry(shared, BENCH_GALT, NULL),
        bench_option_entry(shared, BENCH_SECONDS, NULL),
        bench_option_entry(shared, BENCH_WARM_UP, NULL),
        bench_option_entry(shared, BENCH_TIMEOUT, NULL),
        {"rounds", 0, POPT_ARG_STRING, &line.rounds, 0, "runs of each side (default 3)", "R"},
        POPT_TABLEEND};
    tac_syntax syntax = {
        .name = "tactus-bench regions",
        .summary = "Times federates that move and update all their objects in each step, and each\n"
                   "watch one square of the map. Runs with regions and without them alternate.",
        .example = "tactus-bench regions --objects 10000 --view 1",
        .options = options};
    return tac_parse_and_run(&syntax, argc, argv, act, &line);
}
