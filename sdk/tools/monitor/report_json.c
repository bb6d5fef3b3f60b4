#include "tools/monitor/report_json.h"

#include "base/memory.h"
#include "support/output.h"

const char *cli_request_name(tactus_request_kind request)
{
    static const char *const names[] = {NULL,   "TAR",  "TARA",   "NMR",
                                        "NMRA", "step", "policy", "FQR"};
    return (size_t)request < TAC_COUNT(names) ? names[request] : "other";
}

const char *cli_link_name(tactus_link_kind link)
{
    return link == TACTUS_LINK_SHARED_MEMORY ? "shm" : "tcp";
}

static json_t *json_of_names(tactus_names list)
{
    return cli_json_list(list.names, list.count);
}

json_t *cli_json_federate(const tactus_federate_report *federate)
{
    /* clang-format off */
    return json_pack("{s:o, s:o, s:I, s:s, s:b, s:b, s:o, s:s?, s:o, s:o, s:o, s:o, s:I, s:I, s:I}",
        "name", cli_json_text(federate->name),
        "type", cli_json_text(federate->type),
        "handle", (json_int_t)federate->handle.id,
        "link", cli_link_name(federate->link),
        "regulating", federate->regulating,
        "constrained", federate->constrained,
        "time", cli_json_time(federate->time),
        "request", cli_request_name(federate->request),
        "requested", cli_json_time(federate->requested),
        "lookahead", cli_json_time(federate->lookahead),
        "galt", cli_json_time(federate->galt),
        "held_by", json_of_names(federate->held_by),
        "frames_received", (json_int_t)federate->frames_received,
        "frames_sent", (json_int_t)federate->frames_sent,
        "queued_bytes", (json_int_t)federate->queued_bytes);
    /* clang-format on */
}

json_t *cli_json_federation(const tactus_federation_report *federation)
{
    json_t *federates = json_array(), *points = json_array();
    for (size_t index = 0; index < federation->federate_count; index++)
        json_array_append_new(federates, cli_json_federate(federation->federates[index]));
    for (size_t index = 0; index < federation->point_count; index++) {
        const tactus_point_report *point = federation->points[index];
        json_array_append_new(points, json_pack("{s:o, s:o}", "label", cli_json_text(point->label),
                                                "waiting_for", json_of_names(point->waiting_for)));
    }
    /* clang-format off */
    return json_pack("{s:o, s:s, s:o, s:o, s:s, s:s, s:I, s:o, s:o, s:o}",
        "name", cli_json_text(federation->name),
        "time_type", cli_time_type_name(federation->time_type),
        "resolution", federation->resolution ? json_real(federation->resolution) : json_null(),
        "until", cli_json_time(federation->until),
        "routes", cli_routes_name(federation->routes),
        "galt_algorithm", cli_galt_name(federation->galt),
        "objects", (json_int_t)federation->object_count,
        "not_ready", json_of_names(federation->not_ready),
        "federates", federates,
        "synchronization_points", points);
    /* clang-format on */
}
