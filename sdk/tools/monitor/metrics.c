/* /metrics: the text format of Prometheus, in which all samples of a metric stand together. */
#include "base/number.h"
#include "base/time_text.h"
#include "support/output.h"
#include "tools/monitor/views.h"

#include <math.h>

/* Where a sample goes, and whose it is. */
typedef struct sample {
    tac_buffer *text;
    const char *metric;
    const tactus_federation_observation *federation;
    const tactus_federate_observation *federate; /* null in a federation's metric */
} sample;

typedef struct metric {
    const char *name, *type, *help;
    void (*write)(const sample *at);
} metric;

/* Names that differ must stay different, or Prometheus refuses the page for a repeated series. So
 * a byte that is not UTF-8 is spelled \xNN, and not replaced. */
static void put_label(tac_buffer *text, const char *before, const char *label, const char *value)
{
    tac_append_format(text, "%s%s=\"", before, label);
    json_t *valid = json_string(value);
    char *spelled = valid ? tac_copy_text(value) : tac_printable(value);
    for (const char *next = spelled; *next; next++) {
        if (strchr("\\\"\n", *next))
            tac_buffer_append(text, "\\", 1);
        tac_buffer_append(text, *next == '\n' ? "n" : next, 1);
    }
    tac_buffer_append(text, "\"", 1);
    free(spelled);
    json_decref(valid);
}

/* `label` may be null. */
static void put_sample(const sample *at, const char *suffix, const char *label, const char *value,
                       double number)
{
    char digits[TAC_NUMBER_TEXT_SIZE];
    tac_append_format(at->text, "%s%s", at->metric, suffix);
    put_label(at->text, "{", "federation", at->federation->name);
    if (at->federate)
        put_label(at->text, ",", "federate", at->federate->name);
    if (label)
        put_label(at->text, ",", label, value);
    tac_append_format(at->text, "} %s\n",
                      isinf(number)   ? "+Inf"
                      : isnan(number) ? "NaN"
                                      : tac_format_double(number, digits));
}

static void put(const sample *at, double number)
{
    put_sample(at, "", NULL, NULL, number);
}

static void put_time(const sample *at, tactus_time time)
{
    if (time.type)
        put(at, tac_is_final(time)               ? INFINITY
                : time.type == TACTUS_TIME_INT64 ? (double)time.i64
                                                 : time.f64);
}

static void put_latency(const sample *at, const tactus_latency *latency)
{
    put_sample(at, "", "quantile", "0.5", latency->count ? latency->p50 : NAN);
    put_sample(at, "", "quantile", "0.9", latency->count ? latency->p90 : NAN);
    put_sample(at, "", "quantile", "0.99", latency->count ? latency->p99 : NAN);
    put_sample(at, "", "quantile", "1", latency->count ? latency->longest : NAN);
    put_sample(at, "_sum", NULL, NULL, latency->total);
    put_sample(at, "_count", NULL, NULL, (double)latency->count);
}

static void write_running(const sample *at)
{
    put(at, at->federation->seconds);
}

static void write_federates(const sample *at)
{
    put(at, at->federation->report ? (double)at->federation->report->federate_count : 0);
}

static void write_objects(const sample *at)
{
    put(at, at->federation->report ? (double)at->federation->report->object_count : 0);
}

static void write_points(const sample *at)
{
    const tactus_federation_report *report = at->federation->report;
    for (size_t index = 0; report && index < report->point_count; index++)
        put_sample(at, "", "label", report->points[index]->label,
                   (double)report->points[index]->waiting_for.count);
}

static void write_joined(const sample *at)
{
    put(at, at->federate->report != NULL);
}

static void write_lost(const sample *at)
{
    put(at, at->federate->departure == TACTUS_DEPARTURE_LOST);
}

static void write_time(const sample *at)
{
    put_time(at, at->federate->time);
}

static void write_lookahead(const sample *at)
{
    if (at->federate->report)
        put_time(at, at->federate->report->lookahead);
}

static void write_galt(const sample *at)
{
    if (at->federate->report)
        put_time(at, at->federate->report->galt);
}

static void write_holders(const sample *at)
{
    const tactus_federate_report *report = at->federate->report;
    for (size_t index = 0; report && index < report->held_by.count; index++)
        put_sample(at, "", "holder", report->held_by.names[index], 1);
}

static void write_queued(const sample *at)
{
    if (at->federate->report)
        put(at, (double)at->federate->report->queued_bytes);
}

static void write_overruns(const sample *at)
{
    if (at->federate->report)
        put(at, (double)at->federate->report->overruns);
}

static void write_dropped(const sample *at)
{
    if (at->federate->report)
        put(at, (double)at->federate->report->dropped);
}

static void write_bottleneck(const sample *at)
{
    put(at, at->federate->bottleneck_seconds);
}

static void write_blocked(const sample *at)
{
    put(at, at->federate->blocked_seconds);
}

static void write_grant_latency(const sample *at)
{
    put_latency(at, &at->federate->grant_latency);
}

static void write_step_latency(const sample *at)
{
    put_latency(at, &at->federate->step_latency);
}

static void write_requests(const sample *at)
{
    put(at, (double)at->federate->requests.total);
}

static void write_sent(const sample *at)
{
    put(at, (double)at->federate->sent.total);
}

static void write_received(const sample *at)
{
    put(at, (double)at->federate->received.total);
}

static void write_bytes(const sample *at)
{
    put(at, (double)at->federate->bytes_sent.total);
}

static const metric of_federations[] = {
    {"tactus_federation_running_seconds_total", "counter",
     "Wall time with federates joined and the roster ready.", write_running},
    {"tactus_federation_federates", "gauge", "Federates that are joined.", write_federates},
    {"tactus_federation_objects", "gauge", "Object instances.", write_objects},
    {"tactus_synchronization_point_waiting_federates", "gauge",
     "Federates that have yet to achieve the point.", write_points},
};

static const metric of_federates[] = {
    {"tactus_federate_joined", "gauge", "1 while it is joined.", write_joined},
    {"tactus_federate_lost", "gauge", "1 if it has gone without resigning.", write_lost},
    {"tactus_federate_logical_time", "gauge", "Its logical time.", write_time},
    {"tactus_federate_lookahead", "gauge", "Its lookahead, if it regulates.", write_lookahead},
    {"tactus_federate_galt", "gauge", "Its GALT, where that is defined.", write_galt},
    {"tactus_federate_held_by", "gauge", "1 while the holder holds it back.", write_holders},
    {"tactus_federate_queued_bytes", "gauge", "Sent to it and not known to be read.", write_queued},
    {"tactus_federate_overruns_total", "counter", "Paced grants that came late.", write_overruns},
    {"tactus_federate_dropped_total", "counter", "Best-effort values dropped for it.",
     write_dropped},
    {"tactus_federate_bottleneck_seconds_total", "counter", "Wall time as the bottleneck.",
     write_bottleneck},
    {"tactus_federate_blocked_seconds_total", "counter", "Wall time spent waiting for grants.",
     write_blocked},
    {"tactus_federate_grant_latency_seconds", "summary", "From a time request to its grant.",
     write_grant_latency},
    {"tactus_federate_step_latency_seconds", "summary", "From a grant to the next time request.",
     write_step_latency},
    {"tactus_federate_requests_total", "counter", "Time requests.", write_requests},
    {"tactus_federate_sent_messages_total", "counter", "Messages that it has sent.", write_sent},
    {"tactus_federate_received_messages_total", "counter", "Messages routed to it.",
     write_received},
    {"tactus_federate_sent_bytes_total", "counter", "Bytes of the messages that it has sent.",
     write_bytes},
};

static void write_metric(const metric *kind, bool for_each_federate,
                         const tactus_observation *observation, tac_buffer *text)
{
    tac_append_format(text, "# HELP %s %s\n# TYPE %s %s\n", kind->name, kind->help, kind->name,
                      kind->type);
    for (size_t index = 0; index < observation->federation_count; index++) {
        const tactus_federation_observation *federation = observation->federations[index];
        if (!for_each_federate)
            kind->write(&(sample){text, kind->name, federation});
        for (size_t item = 0; for_each_federate && item < federation->federate_count; item++)
            kind->write(&(sample){text, kind->name, federation, federation->federates[item]});
    }
}

void tool_write_metrics(const tactus_observation *observation, tac_buffer *text)
{
    for (size_t index = 0; index < TAC_COUNT(of_federations); index++)
        write_metric(&of_federations[index], false, observation, text);
    for (size_t index = 0; index < TAC_COUNT(of_federates); index++)
        write_metric(&of_federates[index], true, observation, text);
}
