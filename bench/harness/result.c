/* A run's result, as JSON and as text. */
#include "harness/measure.h"

#include "harness/injection.h"
#include "support/output.h"

#include <inttypes.h>
#include <stdio.h>

static double quantile_us(const bench_result *result, double fraction)
{
    return tac_histogram_quantile(&result->latency, fraction) / 1000;
}

static double mib(int64_t kib)
{
    return (double)kib / 1024;
}

static double request_us(const bench_result *result)
{
    return result->hub_seconds * 1e6 / (double)result->requests;
}

static void set_integer(json_t *object, const char *key, uint64_t value)
{
    json_object_set_new(object, key, json_integer((json_int_t)value));
}

static void set_real(json_t *object, const char *key, double value)
{
    json_object_set_new(object, key, json_real(value));
}

void bench_add_quantiles(json_t *object, const char *prefix, const tac_histogram *durations)
{
    static const struct {
        const char *name;
        double fraction;
    } quantiles[] = {{"p50_us", 0.5}, {"p99_us", 0.99}, {"max_us", 1}};
    for (size_t i = 0; durations->count && i < TAC_COUNT(quantiles); i++) {
        char *key = tac_format("%s%s", prefix, quantiles[i].name);
        set_real(object, key, tac_histogram_quantile(durations, quantiles[i].fraction) / 1000);
        free(key);
    }
}

void bench_add_plan(json_t *object, const bench_plan *plan)
{
    json_object_set_new(object, "model", json_string(bench_model_name(plan->model)));
    json_object_set_new(object, "delay", tac_json_text(plan->texts[BENCH_PLAN_DELAY]));
    if (plan->per_step != BENCH_EVERY_MESSAGE)
        set_integer(object, "transient", plan->per_step);
}

void bench_add_holds(json_t *object, const bench_holds *holds)
{
    set_integer(object, "injected", holds->victims);
    bench_add_quantiles(object, "held_", &holds->times);
    set_real(object, "held_total_us", (double)holds->times.total / 1000);
    set_integer(object, "overdue", holds->overdue);
    set_integer(object, "lost_segments", holds->losses);
}

void bench_print_holds(const bench_holds *holds)
{
    const tac_histogram *times = &holds->times;
    printf("  held       %" PRIu64 " of %" PRIu64 " direct messages", holds->victims,
           holds->messages);
    if (times->count)
        printf(", for p50 %.1f us, p99 %.1f us, longest %.1f us",
               tac_histogram_quantile(times, 0.5) / 1000,
               tac_histogram_quantile(times, 0.99) / 1000, (double)times->longest / 1000);
    putchar('\n');
    if (holds->overdue)
        printf("  overdue    %" PRIu64 " second copies left at the safety limit\n", holds->overdue);
    if (holds->losses)
        printf("  lost       %" PRIu64 " of their segments, each sent again\n", holds->losses);
}

static void add_figures(json_t *object, const bench_result *result, bool bare)
{
    set_real(object, "rate", result->rate);
    set_integer(object, "count", result->count);
    set_real(object, "seconds", result->seconds);
    set_integer(object, "total", result->total);
    bench_add_quantiles(object, "", &result->latency);
    if (result->latency.count)
        set_integer(object, "samples", result->latency.count);
    if (bare)
        return;
    set_integer(object, "received", result->received);
    set_real(object, "executive_peak_mib", mib(result->hub_peak_kib));
    set_real(object, "executive_growth_mib", mib(result->hub_growth_kib));
    if (!result->requests)
        return;
    set_real(object, "join_seconds", result->join_seconds);
    set_integer(object, "requests", result->requests);
    set_real(object, "executive_us_per_request", request_us(result));
}

static const char *due_name(const bench_settings *settings)
{
    return settings->steps_ahead > 1 ? "later" : "now";
}

json_t *bench_result_json(const bench_measurement *measurement, const bench_settings *settings,
                          const bench_result *result)
{
    bool ok = result->outcome == BENCH_COMPLETED;
    json_t *object =
        json_pack("{s:s, s:b, s:s, s:i}", "workload", measurement->name, "ok", ok, "link",
                  BENCH_LINK_NAMES[settings->link], "federates", settings->federates);
    if (measurement->scales)
        set_integer(object, "per_process", settings->per_process ? settings->per_process : 1);
    if (measurement->messages_help)
        set_integer(object, "messages", (uint64_t)settings->messages);
    if (!measurement->bare) {
        set_integer(object, "bytes", settings->bytes);
        set_real(object, "lookahead", settings->lookahead);
        json_object_set_new(object, "routes", json_string(tac_routes_name(settings->routes)));
        json_object_set_new(object, "galt", json_string(BENCH_GALT_NAMES[settings->galt]));
        json_object_set_new(object, "monitor", json_string(BENCH_MONITOR_NAMES[settings->monitor]));
    }
    if (measurement->injects) {
        bench_add_plan(object, &settings->plan);
        json_object_set_new(object, "due", json_string(due_name(settings)));
        set_integer(object, "violations", result->violations);
        bench_add_holds(object, &result->holds);
    }
    json_object_set_new(object, "unit", json_string(measurement->unit));
    if (ok)
        add_figures(object, result, measurement->bare);
    else
        json_object_set_new(object, "error", tac_json_text(result->error.message));
    return object;
}

static void print_method(const bench_measurement *measurement, const bench_settings *settings)
{
    if (!settings->routes && !settings->galt && !measurement->injects)
        return;
    printf("\n  method     %s routes, GALT by %s", tac_routes_name(settings->routes),
           BENCH_GALT_NAMES[settings->galt]);
    if (!measurement->injects)
        return;
    char *plan = bench_describe_plan(&settings->plan);
    printf(", due %s, K = %" PRIu64, due_name(settings), settings->plan.per_step);
    if (settings->plan.per_step || settings->plan.profile)
        printf(", %s", plan);
    free(plan);
}

void bench_print_result(const bench_measurement *measurement, const bench_settings *settings,
                        const bench_result *result)
{
    printf("%s over %s: %d %s", measurement->name,
           settings->link == TACTUS_LINK_TCP      ? "TCP"
           : settings->link == TACTUS_LINK_ZEROMQ ? "ZeroMQ"
                                                  : "shared memory",
           settings->federates, measurement->bare ? "processes and a hub" : "federates");
    if (settings->per_process)
        printf(", %d in a process", settings->per_process);
    if (settings->messages)
        printf(", M = %" PRId64, settings->messages);
    if (!measurement->bare)
        printf(", payloads of %zu bytes, lookahead %g", settings->bytes, settings->lookahead);
    if (settings->work.apart)
        printf(", apart");
    if (settings->monitor)
        printf(", monitor %s", BENCH_MONITOR_NAMES[settings->monitor]);
    print_method(measurement, settings);
    printf("\n  rate       %.*f %s/s (%" PRIu64 " in %.2f s)\n", result->rate < 1000 ? 1 : 0,
           result->rate, measurement->unit, result->count, result->seconds);
    if (result->latency.count)
        printf("  latency    p50 %.1f us, p99 %.1f us, longest %.1f us\n", quantile_us(result, 0.5),
               quantile_us(result, 0.99), quantile_us(result, 1));
    if (measurement->bare)
        return;
    printf("  executive  %.1f MiB at its peak, %+.1f MiB since the warm-up\n",
           mib(result->hub_peak_kib), mib(result->hub_growth_kib));
    if (result->requests)
        printf("  CPU        %.2f us of the executive's for each request\n"
               "  joining    %.3f s until all were ready\n",
               request_us(result), result->join_seconds);
    if (result->holds.messages)
        bench_print_holds(&result->holds);
    if (result->violations)
        printf("  VIOLATIONS %" PRIu64 " of %" PRIu64 " messages came in their receiver's past\n",
               result->violations, result->received);
    else if (result->received)
        printf("  checked    %" PRIu64 " messages received, none missing or out of order\n",
               result->received);
}
