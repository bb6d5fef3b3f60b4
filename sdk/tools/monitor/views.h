/* An observation in each form that the monitor serves. */
#ifndef CLI_MONITOR_VIEWS_H
#define CLI_MONITOR_VIEWS_H

#include "base/buffer.h"

#include <jansson.h>
#include <tactus/observation.h>

enum { CLI_MONITOR_VERSION = 1 };

/* state.c */

/* From 0 to 1. */
double cli_share_of_run(const tactus_federation_observation *federation, double seconds);

/* The federate with the greatest share; null if nobody has been held back. */
const tactus_federate_observation *cli_bottleneck(const tactus_federation_observation *federation);

/* Adds a federate's measurements to an object, and returns it. */
json_t *cli_add_measurements(json_t *object, const tactus_federation_observation *federation,
                             const tactus_federate_observation *federate);

json_t *cli_json_state(const tactus_observation *observation);

/* objects.c */

json_t *cli_json_objects(const tactus_observation *observation);

/* metrics.c */

/* Appends Prometheus's text format, version 0.0.4. */
void cli_write_metrics(const tactus_observation *observation, tac_buffer *text);

#endif
