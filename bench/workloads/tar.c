#include "harness/federate.h"
#include "harness/lockstep.h"
#include "harness/measure.h"
#include "workloads/commands.h"
#include "workloads/workloads.h"

#include <inttypes.h>

static double end_of_step(const bench_lockstep *loop)
{
    return (double)loop->step * BENCH_TAR_STEP;
}

static void receive(bench_federate *federate, const tactus_interaction *interaction,
                    bench_label label)
{
    bench_check_stamp(federate, interaction, label, end_of_step(federate->state));
    bench_check_sequence(federate, label);
}

static void check_grant(bench_member *member, const bench_lockstep *loop, double granted)
{
    const bench_settings *settings = member->settings;
    uint64_t due = loop->step * (uint64_t)settings->messages * (uint64_t)(settings->federates - 1);
    if (granted != end_of_step(loop))
        BENCH_FAIL(member, "asked for %.17g and was granted %.17g", end_of_step(loop), granted);
    if (member->tally->received != due)
        BENCH_FAIL(member, "had %" PRIu64 " messages at the grant of %.17g, not %" PRIu64,
                   member->tally->received, granted, due);
}

static void run_federate(bench_member *member)
{
    bench_lockstep loop = {member};
    bench_federate federate = {member, receive, &loop, .silent = !member->settings->messages};
    bench_join(&federate);
    bench_channel stamped = bench_publish(&federate, "Stamped");
    bench_subscribe(&federate, "Stamped");
    bench_start(&federate);
    for (uint64_t sent = 0; bench_lockstep_next(&loop);) {
        tactus_time target = tactus_float64(end_of_step(&loop)), granted;
        for (int64_t i = 0; i < member->settings->messages; i++)
            bench_send(&federate, stamped, ++sent, target);
        bench_lockstep_ask(&loop);
        bench_require(&federate, tactus_time_advance_request(federate.rti, target));
        bench_require(&federate, tactus_wait_for_grant(federate.rti, TACTUS_FOREVER, &granted));
        bench_lockstep_granted(&loop);
        check_grant(member, &loop, granted.f64);
    }
    bench_leave(&federate);
}

void bench_run_tar(const bench_settings *settings, bench_result *result)
{
    bench_run_federation(run_federate, NULL, settings, result);
    result->requests = result->count * (uint64_t)settings->federates;
}

const bench_measurement BENCH_TAR = {
    .name = "tar",
    .summary = "Times federates that advance in lock step. In each step of 20, each sends M\n"
               "timestamped interactions to all the others and makes a time advance request.\n"
               "Latency is from the request to its grant.",
    .example = "tactus-bench tar --federates 8 --messages 2 --link tcp",
    .unit = "steps",
    .run = bench_run_tar,
    .federates = 4,
    .messages_help = "that each federate sends in a step (default 2)",
    .messages = 2,
    .most_lookahead = BENCH_TAR_STEP,
    .scales = true,
};

int bench_tar(int argc, const char **argv)
{
    return bench_measure(&BENCH_TAR, argc, argv);
}
