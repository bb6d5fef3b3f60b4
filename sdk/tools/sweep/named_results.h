/* The file that $TACTUS_RESULTS names, to which a federate appends lines NAME,VALUE. */
#ifndef TOOL_SWEEP_NAMED_RESULTS_H
#define TOOL_SWEEP_NAMED_RESULTS_H

#include "base/error.h"

#include <jansson.h>

#define TOOL_RESULTS_VARIABLE "TACTUS_RESULTS"

bool tool_results_are_wanted(void);

/* Appends an object's values as PREFIX.NAME, and an array's elements as PREFIX.NAME[1] and on. */
bool tool_report_values(const char *prefix, json_t *values, tac_error *error);

/* Adds the last value of each name to an object, as text. */
bool tool_read_named_results(const char *path, json_t *values, tac_error *error);

#endif
