/* The federates of a federation file that are FMUs. Each becomes a `tactus fmu federate` command,
 * and the connections between them become FOM classes. docs/modelling/fmi-federates.md describes
 * the keys. */
#ifndef CLI_FMU_FEDERATES_H
#define CLI_FMU_FEDERATES_H

#include "support/yaml_file.h"
#include "tools/launcher/federation_file.h"

/* A federate's keys that are for an FMU. The file comes first, and then those of cli_fmu_option. */
#define CLI_FMU_KEYS                                                                               \
    "fmu", "kind", "step", "tolerance", "solver", "solver_step", "log", "start", "input_file",     \
        "variables", "csv", "inputs", "outputs"
enum { CLI_FMU_KEY_COUNT = 13 };

/* Set the first three, and zero the rest. */
typedef struct cli_fmu_federates {
    cli_yaml *yaml;
    cli_federation_file *file;
    const char *folder;
    TAC_VECTOR(struct cli_fmu_federate *) list;
} cli_fmu_federates;

/* Takes a federate and the values of those keys. If it has an FMU, loads that and gives the entry
 * its program and command; if not, refuses the other keys. */
bool cli_fmu_federates_add(cli_fmu_federates *self, cli_federate_entry *entry,
                           yaml_node_t *const *values);

/* Once all federates and modules are read: resolves the connections, orders the start-up, warns of
 * algebraic loops, and settles the end time. */
bool cli_fmu_federates_connect(cli_fmu_federates *self);

void cli_fmu_federates_release(cli_fmu_federates *self);

#endif
