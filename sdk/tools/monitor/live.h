/* What a report says of real time and of receivers that are behind, as text and as JSON. */
#ifndef TOOL_MONITOR_LIVE_H
#define TOOL_MONITOR_LIVE_H

#include <jansson.h>
#include <tactus/report.h>

/* Each adds its keys to the object, and returns that. */
json_t *tool_add_live_federate(json_t *object, const tactus_federate_report *federate);
json_t *tool_add_live_federation(json_t *object, const tactus_federation_report *federation);

/* Prints an indented sentence for each thing that is so. */
void tool_print_live(const tactus_federation_report *federation);

#endif
