#include "tools/monitor/report_json.h"

#include "base/memory.h"
#include "base/time_value.h"
#include "support/output.h"
#include "tools/monitor/live.h"

const char *tool_request_name(tactus_request_kind request)
{
    static const char *const names[] = {NULL,   "TAR",  "TARA",   "NMR",
                                        "NMRA", "step", "policy", "FQR"};
    return (size_t)request < TAC_COUNT(names) ? names[request] : "other";
}

const char *tool_link_name(tactus_link_kind link)
{
    return link == TACTUS_LINK_SHARED_MEMORY ? "shm" : link == TACTUS_LINK_RELAY ? "relay" : "tcp";
}

static json_t *json_of_names(tactus_names list)
{
    return tac_json_list(list.names, list.count);
}

json_t *tool_json_federate(const tactus_federate_report *federate)
{
    /* clang-format off */
    json_t *object = json_pack("{s:o, s:o, s:I, s:s, s:b, s:b, s:o, s:s?, s:o, s:o, s:o, s:o, s:I, s:I, s:I}",
        "name", tac_json_text(federate->name),
        "type", tac_json_text(federate->type),
        "handle", (json_int_t)federate->handle.id,
        "link", tool_link_name(federate->link),
        "regulating", federate->regulating,
        "constrained", federate->constrained,
        "time", tac_json_time(federate->time),
        "request", tool_request_name(federate->request),
        "requested", tac_json_time(federate->requested),
        "lookahead", tac_json_time(federate->lookahead),
        "galt", tac_json_time(federate->galt),
        "held_by", json_of_names(federate->held_by),
        "frames_received", (json_int_t)federate->frames_received,
        "frames_sent", (json_int_t)federate->frames_sent,
        "queued_bytes", (json_int_t)federate->queued_bytes);
    /* clang-format on */
    return tool_add_live_federate(object, federate);
}

json_t *tool_json_federation(const tactus_federation_report *federation)
{
    json_t *federates = json_array(), *points = json_array();
    for (size_t index = 0; index < federation->federate_count; index++)
        json_array_append_new(federates, tool_json_federate(federation->federates[index]));
    for (size_t index = 0; index < federation->point_count; index++) {
        const tactus_point_report *point = federation->points[index];
        json_array_append_new(points, json_pack("{s:o, s:o}", "label", tac_json_text(point->label),
                                                "waiting_for", json_of_names(point->waiting_for)));
    }
    /* clang-format off */
    json_t *object = json_pack("{s:o, s:s, s:o, s:o, s:s, s:s, s:I, s:o, s:o, s:o}",
        "name", tac_json_text(federation->name),
        "time_type", tac_time_type_name(federation->time_type),
        "resolution", federation->resolution ? json_real(federation->resolution) : json_null(),
        "until", tac_json_time(federation->until),
        "routes", tac_routes_name(federation->routes),
        "galt_algorithm", tac_galt_name(federation->galt),
        "objects", (json_int_t)federation->object_count,
        "not_ready", json_of_names(federation->not_ready),
        "federates", federates,
        "synchronization_points", points);
    /* clang-format on */
    return tool_add_live_federation(object, federation);
}
