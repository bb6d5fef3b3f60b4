/* An observation in each form that the monitor serves. */
#ifndef TOOL_MONITOR_VIEWS_H
#define TOOL_MONITOR_VIEWS_H

#include "base/buffer.h"

#include <jansson.h>
#include <tactus/observation.h>

enum { TOOL_MONITOR_VERSION = 1 };

/* state.c */

/* From 0 to 1. */
double tool_share_of_run(const tactus_federation_observation *federation, double seconds);

/* The federate with the greatest share; null if nobody has been held back. */
const tactus_federate_observation *tool_bottleneck(const tactus_federation_observation *federation);

/* Adds a federate's measurements to an object, and returns it. */
json_t *tool_add_measurements(json_t *object, const tactus_federation_observation *federation,
                              const tactus_federate_observation *federate);

json_t *tool_json_state(const tactus_observation *observation);

/* objects.c */

json_t *tool_json_objects(const tactus_observation *observation);

/* explanation.c */

json_t *tool_json_explanations(const tactus_observation *observation);

/* metrics.c */

/* Appends Prometheus's text format, version 0.0.4. */
void tool_write_metrics(const tactus_observation *observation, tac_buffer *text);

#endif
