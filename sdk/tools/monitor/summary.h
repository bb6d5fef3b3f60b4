/* The table that ends a run, and names its bottleneck. */
#ifndef TOOL_MONITOR_SUMMARY_H
#define TOOL_MONITOR_SUMMARY_H

#include <jansson.h>
#include <tactus/executive.h>
#include <tactus/observation.h>

/* Null if the executive measures nothing, or no federate has joined. The caller frees it with
 * tactus_observation_free. */
tactus_observation *tool_summary_take(tactus_executive *executive, const char *federation);

/* Prints on standard error; nothing for null. */
void tool_summary_print(const tactus_observation *summary);

/* JSON's null for null. */
json_t *tool_summary_json(const tactus_observation *summary);

#endif
