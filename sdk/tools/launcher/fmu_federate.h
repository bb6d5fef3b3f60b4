/* What the files behind fmu_federates.h share. */
#ifndef TOOL_LAUNCHER_FMU_FEDERATE_H
#define TOOL_LAUNCHER_FMU_FEDERATE_H

#include "base/map.h"
#include "tools/launcher/fmu_federates.h"
#include "tools/launcher/fmu_graph.h"
#include "tools/launcher/fmu_options.h"

/* Positions in TOOL_FMU_KEYS. */
enum { FMU, OPTIONS, START = OPTIONS + TOOL_FMU_OPTION_COUNT, INPUT_FILE, VARIABLES, CSV };
enum { INPUTS = CSV + 1, OUTPUTS };

typedef struct tool_fmu_federate {
    tool_federate_entry *entry;
    yaml_node_t *values[TOOL_FMU_KEY_COUNT];
    tactus_fmu *fmu; /* it checks all that the federate's own process will be given */
    tactus_fmu_options options;
    tac_words columns;
    char *csv;
    tac_map shared; /* the variables that are its signals, by name */
    tool_fmu_node node;
} federate;

#define FAIL(self, node, ...) TAC_YAML_FAIL((self)->yaml, (node), __VA_ARGS__)

/* fmu_federates.c. False or null has left a message on the file. */

bool tool_fmu_accepted(tool_fmu_federates *self, const federate *unit, const yaml_node_t *node,
                       tactus_status status);
/* Adds an option to its command. */
void tool_fmu_pass(federate *unit, const char *flag, const char *value);
const char *tool_fmu_text_of(tool_fmu_federates *self, const yaml_node_t *node, const char *key);
bool tool_fmu_is_mapping(tool_fmu_federates *self, const federate *unit, size_t key);
/* The variable `name` or, if that is null, the one that the node names. */
const tactus_fmu_variable *tool_fmu_variable_at(tool_fmu_federates *self, federate *unit,
                                                const yaml_node_t *node, const char *name);

/* fmu_connections.c: its `inputs` and `outputs`. */
bool tool_fmu_read_connections(tool_fmu_federates *self, federate *unit);

/* fmu_coupling.c: orders the FMUs, and completes their commands. */
bool tool_fmu_plan_coupling(tool_fmu_federates *self);

#endif
