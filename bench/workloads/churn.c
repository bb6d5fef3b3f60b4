/* The cost of a change of structure, against the size of the model in which it is made. */
#include "harness/spread.h"
#include "workloads/commands.h"

#include "base/clock.h"
#include "support/command.h"
#include "support/output.h"

#include <inttypes.h>
#include <malloc.h>
#include <stdio.h>
#include <tactus/devs.h>

enum { SLICES = 10 };

typedef struct request {
    long long small, large, changes;
} request;

/* It stays for a random time, and says so when it goes. */
typedef struct guest {
    uint64_t number;
    double stay;
} guest;

static void guest_start(void *state, tactus_devs_context *self)
{
    ((guest *)state)->stay = tactus_devs_exponential(self, 1);
}

static double guest_ta(const void *state)
{
    return ((const guest *)state)->stay;
}

static void guest_lambda(const void *state, tactus_devs_context *self)
{
    tactus_devs_emit(self, 0, &((const guest *)state)->number, sizeof(uint64_t));
}

static const tactus_devs_atomic guest_kind = {
    .size = sizeof guest_kind,
    .name = "guest",
    .inputs = TACTUS_DEVS_PORTS(TACTUS_DEVS_EVENT_PORT("alarm")),
    .outputs = TACTUS_DEVS_PORTS(TACTUS_DEVS_PORT("leave", uint64_t)),
    .state_size = sizeof(guest),
    .start = guest_start,
    .ta = guest_ta,
    .lambda = guest_lambda,
};

/* The executive, which replaces each guest that leaves. Both its ports are coupled to them all. */
typedef struct host {
    uint64_t live, arrived, departed;
    uint64_t leaving; /* zero for none */
    tactus_devs_simulator *simulator;
    uint64_t pause_at;
} host;

static void host_delta_ext(void *state, double elapsed, const tactus_devs_message *inputs,
                           size_t count, tactus_devs_context *self)
{
    (void)elapsed, (void)count, (void)self;
    ((host *)state)->leaving = TACTUS_DEVS_VALUE(inputs[0], uint64_t);
}

static void host_restructure(void *state, tactus_devs_model *hotel, tactus_devs_context *self)
{
    host *me = state;
    tactus_devs_model *own = (tactus_devs_model *)tactus_devs_self(self), *added;
    char name[32];
    if (me->leaving) {
        (void)snprintf(name, sizeof name, "guest[%08" PRIu64 "]", me->leaving);
        tactus_devs_remove(hotel, name);
        if (++me->departed % me->pause_at == 0)
            tactus_devs_pause(me->simulator);
    }
    while (me->arrived - me->departed < me->live) {
        (void)snprintf(name, sizeof name, "guest[%08" PRIu64 "]", ++me->arrived);
        tactus_devs_add_atomic(hotel, name, &guest_kind, &(guest){me->arrived}, &added);
        tactus_devs_couple_models(hotel, added, "leave", own, "leave");
        tactus_devs_couple_models(hotel, own, "alarm", added, "alarm");
    }
}

static const tactus_devs_atomic host_kind = {
    .size = sizeof host_kind,
    .name = "host",
    .inputs = TACTUS_DEVS_PORTS(TACTUS_DEVS_PORT("leave", uint64_t)),
    .outputs = TACTUS_DEVS_PORTS(TACTUS_DEVS_EVENT_PORT("alarm")),
    .state_size = sizeof(host),
    .delta_ext = host_delta_ext,
    .restructure = host_restructure,
};

typedef struct side {
    long long live;
    tactus_devs_simulator *simulator;
    double nanoseconds[SLICES]; /* for one departure and one arrival */
    int64_t heap, early_heap;   /* the bytes that it holds now, and held after the first slice */
} side;

static int64_t heap_in_use(void)
{
    struct mallinfo2 heap = mallinfo2();
    return (int64_t)(heap.uordblks + heap.hblkhd);
}

static tactus_status open_side(side *self, uint64_t slice)
{
    int64_t before = heap_in_use();
    self->simulator = tactus_devs_simulator_new();
    tactus_devs_model *hotel = tactus_devs_model_new("hotel");
    host state = {.live = (uint64_t)self->live, .simulator = self->simulator, .pause_at = slice};
    tactus_devs_add_atomic(hotel, "host", &host_kind, &state, NULL);
    tactus_status status = tactus_devs_start(self->simulator, hotel, NULL);
    tactus_devs_model_free(hotel);
    self->heap = heap_in_use() - before;
    return status;
}

static bool run_slice(side *self, int number, uint64_t slice)
{
    if (!self->simulator && open_side(self, slice) != TACTUS_OK)
        return tac_fail_with(false, "%s", tactus_devs_error_message(self->simulator));
    int64_t before = heap_in_use(), started = tac_clock();
    if (tactus_devs_run(self->simulator, TACTUS_DEVS_NEVER) != TACTUS_OK)
        return tac_fail_with(false, "%s", tactus_devs_error_message(self->simulator));
    self->nanoseconds[number] = (double)(tac_clock() - started) / (double)slice;
    self->heap += heap_in_use() - before;
    self->early_heap = number ? self->early_heap : self->heap;
    tactus_devs_statistics counted = {.size = sizeof counted};
    tactus_devs_get_statistics(self->simulator, &counted);
    return (counted.atomics == (uint64_t)self->live + 1 &&
            counted.steps == slice * (uint64_t)(number + 1)) ||
           tac_fail_with(false, "the model has lost count of its guests");
}

static void print(side *self, uint64_t changes, bool json)
{
    double median = bench_spread_of(self->nanoseconds, SLICES).median;
    if (json)
        tac_print_json(
            json_pack("{ss sI sI sf sI sI}", "workload", "churn", "live", (json_int_t)self->live,
                      "changes", (json_int_t)changes, "change_ns", median, "early_heap_bytes",
                      (json_int_t)self->early_heap, "heap_bytes", (json_int_t)self->heap));
    else
        printf("%9lld live: %5.0f ns a departure and an arrival; heap %" PRId64
               " KiB after a tenth of the %" PRIu64 ", %" PRId64 " KiB after all\n",
               self->live, median, self->early_heap / 1024, changes, self->heap / 1024);
}

static int run(const tac_arguments *arguments, void *context)
{
    const request *asked = context;
    if (asked->small < 1 || asked->large < 1 || asked->changes < SLICES)
        return tac_fail_with(TAC_EXIT_USAGE, "--small and --large are 1 or more, and --changes %d",
                             SLICES);
    side sides[] = {{asked->small}, {asked->large}};
    uint64_t slice = (uint64_t)asked->changes / SLICES;
    bool ok = true;
    for (int i = 0; i < 2 * SLICES && ok; i++)
        ok = run_slice(&sides[i % 2], i / 2, slice);
    for (int i = 0; i < 2; i++) {
        if (ok)
            print(&sides[i], slice * SLICES, arguments->json);
        tactus_devs_simulator_free(sides[i].simulator);
    }
    return ok ? TAC_EXIT_OK : TAC_EXIT_FAILED;
}

int bench_churn(int argc, const char **argv)
{
    request asked = {1000, 100000, 1000000};
    const struct poptOption options[] = {
        {"small", 0, POPT_ARG_LONGLONG, &asked.small, 0, "live components (default: 1000)", "N"},
        {"large", 0, POPT_ARG_LONGLONG, &asked.large, 0, "likewise (default: 100000)", "N"},
        {"changes", 0, POPT_ARG_LONGLONG, &asked.changes, 0,
         "departures, and as many arrivals, in each (default: 1000000)", "N"},
        POPT_TABLEEND,
    };
    const tac_syntax syntax = {
        .name = "tactus-bench churn",
        .summary = "Replaces random components of a small and a large DEVS model, in turns.",
        .example = "tactus-bench churn --large 1000000 --json",
        .options = options,
    };
    return tac_parse_and_run(&syntax, argc, argv, run, &asked);
}
