/* The federates of a federation file that are FMUs. Each becomes a `tactus fmu federate` command,
 * and the connections between them become FOM classes, as do those of programs with named signals.
 * docs/modelling/fmi-federates.md and signals.md describe the keys. */
#ifndef TOOL_LAUNCHER_FMU_FEDERATES_H
#define TOOL_LAUNCHER_FMU_FEDERATES_H

#include "support/yaml_file.h"
#include "tools/launcher/federation_file.h"
#include "tools/launcher/signals.h"

/* A federate's keys that are for an FMU. The file comes first, and then those of tool_fmu_option.
 */
#define TOOL_FMU_KEYS                                                                              \
    "fmu", "kind", "step", "tolerance", "solver", "solver_step", "log", "event_mode", "start",     \
        "input_file", "variables", "csv", "inputs", "outputs", "units", "feedthrough"
enum { TOOL_FMU_KEY_COUNT = 16 };

/* The file's own keys that are for its FMUs. */
#define TOOL_COUPLING_KEYS                                                                         \
    "coupling", "coupling_tolerance", "coupling_iterations", "units", "start_time", "processes",   \
        "results"
enum { TOOL_COUPLING_KEY_COUNT = 7 };

typedef enum tool_coupling {
    TOOL_PARALLEL,
    TOOL_ORDERED,
    TOOL_ITERATIVE,
    TOOL_JOINT
} tool_coupling;

/* Set the first three, and zero the rest. */
typedef struct tool_fmu_federates {
    tac_yaml *yaml;
    tool_federation_file *file;
    const char *folder;
    TAC_VECTOR(struct tool_fmu_federate *) list, programs; /* the FMUs, and the others */
    yaml_node_t *values[TOOL_COUPLING_KEY_COUNT];
    tool_coupling coupling;
    bool is_one_process;
    tool_units units;
    double tolerance, iterations, start_time;
} tool_fmu_federates;

/* Takes the values of the file's own keys, before any federate. */
bool tool_fmu_federates_configure(tool_fmu_federates *self, yaml_node_t *const *values);

/* Takes a federate and the values of those keys. If it has an FMU, loads that and gives the entry
 * its program and command; if not, reads the keys of its named signals. */
bool tool_fmu_federates_add(tool_fmu_federates *self, tool_federate_entry *entry,
                            yaml_node_t *const *values);

/* Once all federates and modules are read: resolves the connections, settles the end time, orders
 * the FMUs, and warns of what lags. The entries of FMUs that must share a process become the
 * `members` of one. */
bool tool_fmu_federates_connect(tool_fmu_federates *self);

void tool_fmu_federates_release(tool_fmu_federates *self);

#endif
