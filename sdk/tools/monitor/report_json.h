/* The executive's report as `tactus status --json` gives it. */
#ifndef TOOL_MONITOR_REPORT_JSON_H
#define TOOL_MONITOR_REPORT_JSON_H

#include <jansson.h>
#include <tactus/report.h>

/* Such as "TAR"; null for no request. */
const char *tool_request_name(tactus_request_kind request);
const char *tool_link_name(tactus_link_kind link);

json_t *tool_json_federate(const tactus_federate_report *federate);
json_t *tool_json_federation(const tactus_federation_report *federation);

#endif
