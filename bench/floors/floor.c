#include "floors/floors.h"
#include "harness/measure.h"

static void run(const bench_settings *settings, bench_result *result)
{
    if (settings->link == TACTUS_LINK_TCP)
        bench_run_tcp_floor(settings, result);
    else if (settings->link == TACTUS_LINK_ZEROMQ)
        bench_run_zeromq_floor(settings, result);
    else
        bench_run_shared_memory_floor(settings, result);
}

const bench_measurement BENCH_FLOOR = {
    .name = "floor",
    .summary = "Times a bare barrier through a hub, with no RTI: the cost of the link alone,\n"
               "to set beside `tar --messages 0`.",
    .example = "tactus-bench floor --federates 8 --link tcp",
    .unit = "steps",
    .run = run,
    .federates = 4,
    .bare = true,
};

int bench_floor(int argc, const char **argv)
{
    return bench_measure(&BENCH_FLOOR, argc, argv);
}
