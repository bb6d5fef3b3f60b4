/* /state.json: what `tactus status --json` gives, and the measurements beside it. */
#include "support/output.h"
#include "tools/monitor/report_json.h"
#include "tools/monitor/views.h"

double tool_share_of_run(const tactus_federation_observation *federation, double seconds)
{
    return federation->seconds > 0 ? seconds / federation->seconds : 0;
}

const tactus_federate_observation *tool_bottleneck(const tactus_federation_observation *federation)
{
    const tactus_federate_observation *worst = NULL;
    for (size_t index = 0; index < federation->federate_count; index++)
        if (federation->federates[index]->bottleneck_seconds >
            (worst ? worst->bottleneck_seconds : 0))
            worst = federation->federates[index];
    return worst;
}

static json_t *json_of_latency(const tactus_latency *latency)
{
    if (!latency->count)
        return json_null();
    return json_pack("{s:I, s:f, s:f, s:f, s:f, s:f}", "count", (json_int_t)latency->count, "total",
                     latency->total, "p50", latency->p50, "p90", latency->p90, "p99", latency->p99,
                     "longest", latency->longest);
}

static json_t *json_of_flow(tactus_flow flow)
{
    return json_pack("{s:I, s:f}", "total", (json_int_t)flow.total, "per_second", flow.per_second);
}

json_t *tool_add_measurements(json_t *object, const tactus_federation_observation *federation,
                              const tactus_federate_observation *federate)
{
    /* clang-format off */
    json_object_update_new(object, json_pack(
        "{s:o, s:o, s:f, s:f, s:f, s:f, s:o, s:o, s:o, s:o, s:o, s:o}",
        "name", tac_json_text(federate->name),
        "time", tac_json_time(federate->time),
        "bottleneck_seconds", federate->bottleneck_seconds,
        "bottleneck_share", tool_share_of_run(federation, federate->bottleneck_seconds),
        "blocked_seconds", federate->blocked_seconds,
        "blocked_share", tool_share_of_run(federation, federate->blocked_seconds),
        "grant_latency", json_of_latency(&federate->grant_latency),
        "step_latency", json_of_latency(&federate->step_latency),
        "requests", json_of_flow(federate->requests),
        "sent", json_of_flow(federate->sent),
        "received", json_of_flow(federate->received),
        "bytes_sent", json_of_flow(federate->bytes_sent)));
    /* clang-format on */
    return object;
}

static json_t *json_of_departure(tactus_departure departure)
{
    static const char *const names[] = {NULL, "resigned", "lost", "dismissed"};
    return tac_json_text(names[departure]);
}

static json_t *json_of_federation(const tactus_federation_observation *federation)
{
    json_t *federates = json_array();
    for (size_t index = 0; index < federation->federate_count; index++) {
        const tactus_federate_observation *federate = federation->federates[index];
        json_t *object = federate->report ? tool_json_federate(federate->report) : json_object();
        json_object_set_new(object, "joined", json_boolean(federate->report));
        json_object_set_new(object, "departure", json_of_departure(federate->departure));
        json_object_set_new(object, "is_bottleneck", json_boolean(federate->is_bottleneck));
        json_array_append_new(federates, tool_add_measurements(object, federation, federate));
    }
    json_t *object = json_object();
    if (federation->report) {
        tactus_federation_report without_federates = *federation->report;
        without_federates.federate_count = 0;
        json_object_update_new(object, tool_json_federation(&without_federates));
    }
    const tactus_federate_observation *worst = tool_bottleneck(federation);
    json_object_update_new(
        object,
        json_pack("{s:o, s:b, s:f, s:o, s:o}", "name", tac_json_text(federation->name), "destroyed",
                  !federation->report, "seconds", federation->seconds, "bottleneck",
                  tac_json_text(worst ? worst->name : NULL), "federates", federates));
    return object;
}

json_t *tool_json_state(const tactus_observation *observation)
{
    json_t *federations = json_array();
    for (size_t index = 0; index < observation->federation_count; index++)
        json_array_append_new(federations, json_of_federation(observation->federations[index]));
    return json_pack("{s:i, s:o}", "version", TOOL_MONITOR_VERSION, "federations", federations);
}
