/* tactus-bench delays: what a --delay stands for, with no federation. */
#include "base/histogram.h"
#include "injector/plan.h"
#include "support/command.h"
#include "support/output.h"
#include "workloads/commands.h"

enum { DRAWS = 100000, SMALL_MESSAGE_BYTES = 200 };

/* Gives the least, of which the histogram knows only the bucket. */
static double draw_all(const bench_plan *plan, tac_histogram *drawn)
{
    double least = INFINITY;
    bench_delay_stream stream = {{plan->seed}};
    size_t count = plan->delay.trace.delays.count ? plan->delay.trace.delays.count : DRAWS;
    for (size_t i = 0; i < count; i++) {
        bench_wan_path idle = {plan->profile, {bench_random_next(&stream.random)}};
        int64_t delay = plan->profile ? bench_wan_send(&idle, 0, SMALL_MESSAGE_BYTES)
                                      : bench_delay_draw(&plan->delay, &stream);
        tac_histogram_add(drawn, (uint64_t)delay);
        least = fmin(least, (double)delay);
    }
    return least;
}

static void print(const bench_plan *plan, const tac_histogram *drawn, double least, bool json)
{
    double median = fmax(least, tac_histogram_quantile(drawn, 0.5));
    double high = fmax(least, tac_histogram_quantile(drawn, 0.99)),
           longest = (double)drawn->longest;
    double mean = (double)drawn->total / (double)drawn->count;
    if (json) {
        tac_print_json(json_pack("{s:I, s:b, s:f, s:f, s:f, s:f, s:f}", "count",
                                 (json_int_t)drawn->count, "from_ping", plan->delay.trace.from_ping,
                                 "min_us", least / 1e3, "p50_us", median / 1e3, "mean_us",
                                 mean / 1e3, "p99_us", high / 1e3, "max_us", longest / 1e3));
        return;
    }
    const bench_wan_profile *profile = plan->profile;
    if (profile)
        printf("%s: %g ms one way, %g ms of jitter, %g Mbit/s, %g%% of segments lost\n",
               profile->name, profile->latency_ms, profile->jitter_ms, profile->megabits,
               profile->loss * 100);
    printf("%llu %s\n", (unsigned long long)drawn->count,
           profile                                 ? "small messages, each on an idle path"
           : plan->delay.trace.from_ping           ? "delays, each half of a ping's round trip"
           : plan->delay.kind == BENCH_DELAY_TRACE ? "delays"
                                                   : "draws");
    printf("  least %.3g ms, p50 %.3g ms, mean %.3g ms, p99 %.3g ms, longest %.4g ms\n",
           least / 1e6, median / 1e6, mean / 1e6, high / 1e6, longest / 1e6);
}

static int act(const tac_arguments *arguments, void *context)
{
    (void)context;
    bench_plan plan = {.texts[BENCH_PLAN_DELAY] = arguments->operands[0]};
    tac_histogram drawn = {0};
    tac_error error;
    int status = bench_plan_read(&plan, &error)
                     ? TAC_EXIT_OK
                     : tac_fail_with(TAC_EXIT_USAGE, "%s", error.message);
    if (status == TAC_EXIT_OK) {
        double least = draw_all(&plan, &drawn);
        print(&plan, &drawn, least, arguments->json);
    }
    bench_plan_release(&plan);
    return status;
}

int bench_delays(int argc, const char **argv)
{
    static const tac_syntax syntax = {
        .name = "tactus-bench delays",
        .operands = "SPEC",
        .least = 1,
        .most = 1,
        .summary = "Shows the delays that a value of --delay gives: a distribution, a profile, or\n"
                   "a trace file as it is read. It runs no federation.",
        .example = "tactus-bench delays pareto:2ms,1.5"};
    return tac_parse_and_run(&syntax, argc, argv, act, NULL);
}
