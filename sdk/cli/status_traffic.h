/* The parts of `tactus status` that tell why messages do or do not arrive. */
#ifndef CLI_STATUS_TRAFFIC_H
#define CLI_STATUS_TRAFFIC_H

#include <jansson.h>
#include <tactus/report.h>

/* Whether it has federates, and none of them regulates or is constrained. */
bool cli_has_no_time_management(const tactus_federation_report *federation);

/* Each federate's count of frames, from which a later report gets its rates. The caller releases
 * it. */
json_t *cli_take_counts(const tactus_report *report);

/* For a federation with no time management. `counts` were taken `seconds` before it. */
void cli_add_rates(json_t *federation, const json_t *counts, double seconds);
void cli_print_rates(const json_t *federation);

/* Prints the keys of tactus_explain_federation. Without `all`, each long list is cut short. */
void cli_print_explanation(const json_t *federation, bool all);

#endif
