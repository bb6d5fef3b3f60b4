/* What the files behind fmu_federates.h share. */
#ifndef TOOL_LAUNCHER_FMU_FEDERATE_H
#define TOOL_LAUNCHER_FMU_FEDERATE_H

#include "base/map.h"
#include "tools/launcher/fmu_federates.h"
#include "tools/launcher/fmu_graph.h"
#include "tools/launcher/fmu_options.h"

/* Positions in TOOL_FMU_KEYS. */
enum { FMU, OPTIONS, START = OPTIONS + TOOL_FMU_OPTION_COUNT, INPUT_FILE, VARIABLES, CSV };
enum { INPUTS = CSV + 1, OUTPUTS, SIGNAL_UNITS, FEEDTHROUGH };

typedef struct tool_fmu_federate {
    tool_federate_entry *entry;
    yaml_node_t *values[TOOL_FMU_KEY_COUNT];
    tactus_fmu
        *fmu; /* it checks all that the federate's own process will be given; null for a program */
    tactus_fmu_options options;
    tac_words columns;
    char *csv;
    tac_map shared; /* the variables that are its signals, by name */
    tool_fmu_node node;
} federate;

/* A clock travels as the count of its ticks. */
static inline tactus_fmu_type tool_signal_type(const tactus_fmu_variable *variable)
{
    return variable->type == TACTUS_FMU_CLOCK ? TACTUS_FMU_INT64 : variable->type;
}

#define FAIL(self, node, ...) TAC_YAML_FAIL((self)->yaml, (node), __VA_ARGS__)

/* The FMUs come first, and then the programs. */
static inline federate *tool_federate_at(const tool_fmu_federates *self, size_t index)
{
    return index < self->list.count ? self->list.items[index]
                                    : self->programs.items[index - self->list.count];
}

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
/* Makes the variable one of the FMU's signals. */
bool tool_fmu_share(tool_fmu_federates *self, federate *source, const yaml_node_t *node,
                    const tactus_fmu_variable *output);
/* The federate whose name, and a dot, start the text; of two, the one with the longer name. */
federate *tool_find_source(const tool_fmu_federates *self, const char *text);
/* If there is none: "; did you mean ...?", or nothing. */
tac_error tool_hint_of_source(const tool_fmu_federates *self, const char *text);
/* Whether an input with one source names that, and not an attribute of the user's FOM. */
bool tool_is_signal_input(const tool_fmu_port *input);

/* program_signals.c */

bool tool_program_add(tool_fmu_federates *self, tool_federate_entry *entry,
                      yaml_node_t *const *values);
bool tool_program_read_outputs(tool_fmu_federates *self, federate *program);
/* Makes the signal one of its outputs, unless the file lists those. */
bool tool_program_share(tool_fmu_federates *self, federate *program, const yaml_node_t *node,
                        const char *signal);
tac_unit tool_program_unit(tool_fmu_federates *self, const federate *program, const char *signal);
/* Gives it its plan. `rounds` are those of the FMUs' start-up. */
bool tool_program_complete(tool_fmu_federates *self, federate *program, uint32_t rounds);

/* result_columns.c: fills the file's `results`. `list` is that key's value. */
bool tool_choose_results(tool_fmu_federates *self, yaml_node_t *list);

/* fmu_coupling.c: orders the FMUs, and completes their commands. */
bool tool_fmu_plan_coupling(tool_fmu_federates *self);

#endif
